"""Works the canvas by mouse and keyboard. It waits for the server only when told to."""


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


def middle(place):
    if isinstance(place, tuple):
        return place
    box = place.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
