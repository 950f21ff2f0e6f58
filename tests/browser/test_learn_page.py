"""The lessons on a projector."""

import qnet_core as qn
from qnet_ui.lessons.course import LESSONS
from qnet_ui.samples import samples

PROJECTOR = {"width": 1280, "height": 720}


def test_every_lesson_fits_and_its_model_opens(server, visit):
    link = qn.to_link(samples()["central_server"])
    visitor = visit(f"{server}/learn?m={link}", viewport=PROJECTOR)
    for lesson in LESSONS.values():
        visitor.main.get_by_role("heading", name=lesson.question).wait_for()
        takeaway = visitor.main.get_by_test_id("stAlert").bounding_box()
        assert takeaway["y"] + takeaway["height"] <= PROJECTOR["height"], lesson.title
        assert not visitor.main.locator(".katex-error").count()
        visitor.click("Next")
    assert visitor.main.locator("td.misprint").count() == 4  # two in Table I, each beside ours
    visitor.click("Open this model")
    assert visitor.model().name == "Whitt's Table I"
    visitor.main.get_by_text("is the bottleneck").wait_for()
    assert visitor.hosts() == {server.removeprefix("http://")}
