"""A planner uploads a model, moves its load, reads every page, and sends the link."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

import qnet_core as qn
from qnet_ui.shell import PAGES
from tests.browser.driver import running_server

SHOP = """
name: Repair shop
stations: [{name: Floor, kind: delay}, {name: Bench}]
classes:
  - {name: Machines, population: 1, service: {Floor: 4, Bench: 1}}
  - {name: Walk-ins, arrival_rate: 0.5, service: {Bench: 1}}
"""


@pytest.fixture
def shop(tmp_path):
    (path := tmp_path / "shop.yaml").write_text(SHOP)
    return path


def drawn(visitor):
    """The numbers in every chart on the page."""
    return visitor.page.evaluate(
        "[...document.querySelectorAll('.js-plotly-plot')].map(p => p.data.map(t => [t.name, t.x, t.y]))"
    )


def test_upload_turn_a_knob_read_every_page_and_reopen_the_link(server, visit, shop, tmp_path):
    planner = visit(server)
    expect(planner.main).to_contain_text("bottleneck")
    planner.upload(shop)
    # The open class leaves half of the bench: a lone machine takes 1 / 0.5 s there, and 6 s a cycle.
    expect(planner.main.get_by_test_id("stMetricValue").first).to_have_text("0.167/s")

    planner.sidebar.get_by_role("slider").first.press("ArrowRight")
    planner.wait_until_idle()
    assert planner.model() == qn.load(shop).with_class("Machines", population=2)
    # MVA's second step: R = 2 (1 + 1/3), and X = 2 / (4 + R).
    expect(planner.main.get_by_test_id("stMetricValue").first).to_have_text("0.3/s")
    planner.click("By class", role="radio")

    for page in (*PAGES[1:], PAGES[2]):
        planner.go_to(page.title)
        expect(planner.main.locator("h1")).to_have_text(page.question)
        if page.path == "blocking":
            expect(planner.main).to_contain_text("This model has no limits")
        else:
            expect(planner.main.locator(".js-plotly-plot, .network").first).to_be_visible()
        assert urlsplit(planner.page.url).path == f"/{page.path}"
        assert planner.model().job_class("Machines").population == 2
        assert planner.settings() == {"table": ["classes"]}

    planner.page.go_back()
    expect(planner.main.locator("h1")).to_have_text(PAGES[-1].question)
    planner.go_to(PAGES[2].title)

    planner.click("Share")
    link = planner.page.get_by_test_id("stPopoverBody").locator("code").inner_text()
    assert link == planner.page.url
    with running_server(tmp_path) as fresh:
        colleague = visit(link.replace(server, fresh))
        assert colleague.main.inner_text() == planner.main.inner_text()
        assert drawn(colleague) == drawn(planner) != []
        colleague.go_to("Overview")
        expect(colleague.page.get_by_role("radio", name="By class")).to_be_checked()
        expect(colleague.page.get_by_role("button", name="Deploy")).to_have_count(0)
        assert colleague.hosts() == {urlsplit(fresh).netloc}
    assert planner.hosts() == {urlsplit(server).netloc}


def test_a_bad_upload_keeps_the_model_and_saving_gives_it_back(server, visit, shop, tmp_path):
    model = qn.load(shop)
    planner = visit(f"{server}/overview?m={qn.to_link(model)}")
    expect(planner.page.get_by_role("dialog")).to_have_count(0)
    shop.write_text(SHOP.replace("population", "populaton"))
    planner.upload(shop)
    expect(planner.main).to_contain_text("Line 5: Class 'Machines': there is no field 'populaton'")
    assert planner.model() == model

    planner.click("Save")
    for extension in ("yaml", "json"):
        with planner.page.expect_download() as download:
            planner.page.get_by_role("button", name=f"Download as {extension}").click()
        download.value.save_as(saved := tmp_path / download.value.suggested_filename)
        assert (saved.name, qn.load(saved)) == (f"repair-shop.{extension}", model)


def test_edits_in_a_table_reach_the_model_and_the_yaml(server, visit, shop):
    planner = visit(f"{server}/model?editor=tables&m={qn.to_link(qn.load(shop))}")

    def type_into(table, row, text):
        grid = planner.main.get_by_test_id("stDataFrame").nth(table)
        grid.click(position={"x": 70, "y": 50 + 33 * row})
        planner.page.keyboard.press("Enter")
        planner.page.locator(".gdg-input").fill(text)
        planner.page.keyboard.press("Enter")
        planner.wait_until_idle()

    type_into(0, 1, "Floor")
    expect(planner.main).to_contain_text("Two stations are named 'Floor'")
    assert planner.model() == qn.load(shop)
    type_into(0, 1, "Lathe")
    type_into(1, 0, "Presses")
    assert planner.model().job_class("Presses").service == {"Floor": 4, "Lathe": 1}
    planner.click("YAML", role="radio")
    assert "Lathe: 1" in planner.main.get_by_role("textbox").input_value()


def test_names_stay_text(server, visit):
    name = "![x](/x.png) <b>*b*</b> $1$ :red[r] :smile: a->b www.x.test :material/home:"
    model = qn.Model.from_dict(
        {
            "name": name,
            "stations": [{"name": name}],
            "classes": [{"name": name, "population": 2, "service": {name: 1}, "routing": {name: {name: 1}}}],
        }
    )
    reader = visit(f"{server}/?m={qn.to_link(model)}")
    for place in (
        reader.sidebar.locator("h2"),
        reader.main.locator("h3"),
        reader.main.locator(".legendtext"),
    ):
        assert name in place.first.text_content().replace("\u2060", "")
    assert name in reader.main.locator(".network").inner_text().replace("\u2060", "")
    assert not [url for url in reader.requests if "x.png" in url]
