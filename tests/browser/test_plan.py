"""A planner sets a target, stops a long search, and opens the report with no network."""

from playwright.sync_api import expect

import qnet_core as qn
from tests.browser.driver import PATIENCE
from tests.support.models import single_queue


def test_from_a_target_to_a_report_that_opens_offline(server, visit, browser, tmp_path):
    planner = visit(f"{server}/plan?m={qn.to_link(single_queue(20, 0.02))}")
    planner.click("Add a target")
    planner.page.get_by_label("Within").fill("800")
    planner.click("Add “99% of A within")  # without Enter, as people do
    expect(planner.main).to_contain_text("A at 44.2/s")  # 50 − ln 100 / 0.8
    assert planner.settings()["target"] == ["response_time:99:0.8:A:"]
    with planner.page.expect_download() as download:
        planner.page.get_by_role("button", name="Download the report").click()
    download.value.save_as(path := tmp_path / "report.html")
    with browser.new_context(offline=True) as context:
        page, requests, errors = context.new_page(), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", errors.append)
        page.goto(path.as_uri())
        expect(page.locator("body")).to_contain_text("A at 44.2/s")
        expect(page.locator(".chart .cartesianlayer")).to_have_count(2)
        expect(page.locator(".drawing svg")).to_be_visible()
    assert requests == [path.as_uri()] and not errors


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
