"""A colleague opens a link on a phone, changes one number, and sends it back."""

import qnet_core as qn
from qnet_ui.editing.starters import central_server

PHONE = {
    "viewport": {"width": 390, "height": 844},
    "has_touch": True,
    "is_mobile": True,
    "user_agent": "Mozilla/5.0 (Linux; Android 14) AppleWebKit/537.36 Chrome/130.0 Mobile Safari/537.36",
}


def test_read_a_chart_change_a_number_and_share(server, visit):
    model = central_server()
    colleague = visit(f"{server}/load_curves?m={qn.to_link(model)}", **PHONE)
    page = colleague.page
    menu = page.get_by_test_id("stMainMenu").bounding_box()
    assert menu["x"] + menu["width"] <= PHONE["viewport"]["width"]

    chart = page.locator(".js-plotly-plot").first.bounding_box()
    finger, start = page.context.new_cdp_session(page), chart["y"] + chart["height"] / 2
    for step, kind in enumerate(["touchStart", *["touchMove"] * 10]):
        finger.send(
            "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": 220, "y": start - 12 * step}]}
        )
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    colleague.wait_until_idle()
    assert colleague.main.evaluate("main => main.scrollTop") > 50, "a swipe on a chart scrolls the page"

    page.get_by_test_id("stExpandSidebarButton").tap()
    box = colleague.sidebar.get_by_role("spinbutton").first
    box.fill("40")
    box.press("Enter")
    colleague.wait_until_idle()
    colleague.click("Share")
    link = page.get_by_test_id("stPopoverBody").locator("code").inner_text()
    assert "/load_curves?" in link and qn.from_link(link) == model.with_class("Jobs", population=40)
