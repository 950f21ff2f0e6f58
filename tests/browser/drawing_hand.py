"""Works the canvas by mouse and keyboard. It waits for the server only when told to."""

import time

from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.browser.driver import PATIENCE


class Hand:
    def __init__(self, visitor):
        self.visitor, self.page = visitor, visitor.page
        self.canvas = self.page.locator(".canvas")
        self.stage = self.canvas.get_by_role("application")
        self.inspector = self.canvas.locator("aside")
        self.status = self.canvas.get_by_role("status")
        self.settle()

    def settle(self):
        """Until the server has taken every edit."""
        self.page.locator(".canvas[aria-busy=false]").wait_for()
        self.visitor.wait_until_idle()

    def model(self):
        self.settle()
        return self.visitor.model()

    def picture(self):
        """Each node with its place and words, and each arrow with its curve."""
        return sorted(
            self.stage.locator(".node, .arrow").evaluate_all(
                """all => all.map(each => [each.textContent, each.getAttribute('transform')
                    ?? each.querySelector('polyline').getAttribute('points')])"""
            )
        )

    def unfold(self):
        for _ in range(self.inspector.locator("details:not([open])").count()):
            self.inspector.locator("details:not([open]) summary").first.click()

    def start_empty(self):
        self.visitor.click("Start a new model")
        self.visitor.click("Empty canvas")
        self.canvas.locator(".welcome").wait_for()

    def node(self, name):
        return self.stage.get_by_role("button", name=name, exact=True)

    def arrow(self, start, end):
        return self.stage.get_by_label(f"{start} → {end}", exact=True)

    def press(self, name):
        self.canvas.get_by_role("button", name=name, exact=True).click()

    def select(self, name):
        self.node(name).locator(".backing").click(force=True)

    def keys(self, *steps):
        """Each step is a key's name in a list, or text to type."""
        for step in steps:
            self.page.keyboard.press(*step) if isinstance(step, list) else self.page.keyboard.type(step)

    def fill(self, label, text):
        box = self.inspector.get_by_label(label, exact=True)
        box.fill(text)
        box.press("Enter")

    def choose(self, label, words):
        self.inspector.get_by_label(label, exact=True).select_option(label=words)

    def spot(self, across, down):
        """A point of the stage, by shares of its size."""
        box = self.stage.bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def drag(self, start, *stops):
        """Each place is a point or an element. An element is found only when the pointer sets out for it."""
        self.page.mouse.move(*middle(start))
        self.page.mouse.down()
        for stop in stops:
            self.page.mouse.move(*middle(stop), steps=2)
        self.page.mouse.up()

    def connect(self, start, end):
        self.drag(self.node(start).locator(".knob"), self.node(end).locator(".backing"))


class SlowLine:
    """Stands between the tab and the test's server, and can hold back the server's answers."""

    def __init__(self, context):
        self.held = None
        context.route_web_socket("**/_stcore/stream", self._join)

    def _join(self, tab):
        self.tab = tab
        tab.connect_to_server().on_message(
            lambda message: tab.send(message) if self.held is None else self.held.append(message)
        )

    def hold(self):
        self.held, self.runs = [], 0

    def wait_for_a_run(self, page):
        deadline = time.monotonic() + PATIENCE
        while sum(ForwardMsg.FromString(each).HasField("script_finished") for each in self.held) <= self.runs:
            assert time.monotonic() < deadline
            page.wait_for_timeout(50)
        self.runs += 1

    def release(self):
        while self.held:
            self.tab.send(self.held.pop(0))
        self.held = None


def middle(place):
    if isinstance(place, tuple):
        return place
    box = place.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
