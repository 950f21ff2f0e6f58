"""A planner stops a long search."""

from playwright.sync_api import expect

import qnet_core as qn
from tests.browser.driver import PATIENCE
from tests.support.models import single_queue


def test_a_long_search_can_be_stopped(server, visit):
    link = qn.to_link(single_queue(0.5, discipline="ps"))
    planner = visit(f"{server}/plan?growth=0&m={link}")
    planner.page.goto(f"{server}/plan?growth=0&effort=longest&target=response_time:99:30:A:&m={link}")
    expect(planner.main.get_by_role("progressbar")).to_be_visible(timeout=PATIENCE * 1000)
    planner.main.get_by_role("button", name="Stop").click()
    planner.wait_until_idle()
    expect(planner.main).to_contain_text("Stopped: finding the most load")
    planner.click("Back to quick searches")
    expect(planner.main).to_contain_text("95% sure")
