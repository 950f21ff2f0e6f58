"""Long work shows a bar, leaves the server free for others, and ends when a knob moves."""

import time

import psutil
import pytest
from playwright.sync_api import expect

import qnet_core as qn
from benchmarks.crowd import HEAVY
from tests.browser.driver import PATIENCE
from tests.support.models import single_queue, terminals


def rests(address):
    """Whether the server spends a moment of the next few without computing."""
    port = address.rpartition(":")[2]
    process = next(each for each in psutil.Process().children() if port in each.cmdline())
    deadline = time.monotonic() + 4
    while time.monotonic() < deadline:
        if process.cpu_percent(0.5) < 5:
            return True
    return False


def start_solve(server, visit):
    visitor = visit(f"{server}/overview?m={qn.to_link(HEAVY.model())}")
    visitor.main.get_by_role("button", name="Allow more time for the exact answer").click()
    return visitor, "Solving the model…", "2"


def start_simulation(server, visit):
    visitor = visit(f"{server}/delays?m={qn.to_link(single_queue(0.99, discipline='ps'))}")
    visitor.click("Simulate longer")
    visitor.main.get_by_role("button", name="Simulate longer").first.click()
    return visitor, "Simulating…", "0.5"


@pytest.mark.parametrize("start", [start_solve, start_simulation])
def test_a_knob_ends_the_work_that_it_made_stale(server, visit, start):
    other = visit(f"{server}/overview?m={qn.to_link(terminals(3, 4.0))}")
    visitor, doing, load = start(server, visit)
    bar = visitor.main.get_by_test_id("stProgress")
    expect(bar).to_contain_text(doing, timeout=PATIENCE * 1000)
    other.sidebar.get_by_role("spinbutton").first.fill("1")
    other.page.keyboard.press("Enter")
    expect(other.main.get_by_test_id("stMetricValue").first).to_have_text("0.2/s", timeout=PATIENCE * 1000)
    expect(bar).to_contain_text(doing)
    visitor.sidebar.get_by_role("spinbutton").first.fill(load)
    visitor.page.keyboard.press("Enter")
    visitor.wait_until_idle()
    expect(bar).to_have_count(0)
    assert visitor.model().classes[0].load == float(load) and rests(server)
