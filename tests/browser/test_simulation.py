"""A long simulation shows its progress, and stops when asked."""

from playwright.sync_api import expect

import qnet_core as qn
from tests.browser.driver import PATIENCE
from tests.support.models import single_queue


def test_a_long_run_can_be_stopped(server, visit):
    visitor = visit(f"{server}/delays?m={qn.to_link(single_queue(0.98, discipline='ps'))}")
    visitor.main.get_by_role("button", name="Simulate longer").first.click()
    expect(visitor.main.get_by_role("progressbar")).to_be_visible(timeout=PATIENCE * 1000)
    visitor.main.get_by_role("button", name="Stop").first.click()
    visitor.wait_until_idle()
    expect(visitor.main.get_by_text("quick run").first).to_be_visible()
    expect(visitor.main.get_by_role("progressbar")).to_have_count(0)
    assert "simulate" not in visitor.settings()
