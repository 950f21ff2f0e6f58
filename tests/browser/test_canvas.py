"""A teacher draws a network, and a planner edits one, in Chromium."""

from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import qnet_core as qn
from qnet_core.formats.yaml_file import from_yaml
from qnet_core.plots import units
from qnet_ui.editing.starters import central_server, mixed_network
from tests.browser.drawing_hand import Hand, SlowLine
from tests.browser.driver import PATIENCE, Visitor

PROJECTOR = {"width": 1280, "height": 720}
WRITTEN = from_yaml("""
stations: [{name: Terminals, kind: delay}, {name: CPU, discipline: ps}, {name: Disk 1}, {name: Disk 2}]
classes:
  - name: Clerks
    population: 25
    service: {Terminals: 5, CPU: 0.01, Disk 1: 0.02, Disk 2: 0.03}
    routing:
      Terminals: {CPU: 1}
      CPU: {Terminals: 0.1, Disk 1: 0.45, Disk 2: 0.45}
      Disk 1: {CPU: 1}
      Disk 2: {CPU: 1}
  - name: API
    arrival_rate: 4
    service: {CPU: 0.03, Disk 1: 0.02}
    routing: {source: {CPU: 1}, CPU: {Disk 1: 0.5, sink: 0.5}, Disk 1: {CPU: 1}}
""")
TAB, ENTER = ["Tab"], ["Enter"]


def shows(locator, text):
    expect(locator).to_contain_text(text, timeout=PATIENCE * 1000)


@pytest.fixture
def draw(server, visit):
    return lambda model, **options: Hand(
        visit(f"{server}/model?m={qn.to_link(model)}", **{"viewport": PROJECTOR} | options)
    )


def test_a_central_server_is_drawn_from_nothing_undone_and_reopened(draw, visit):
    hand = draw(central_server(1))
    hand.start_empty()
    frame = hand.canvas.bounding_box()
    assert frame["y"] + frame["height"] <= PROJECTOR["height"]

    hand.drag(hand.canvas.get_by_role("button", name="Delay", exact=True), hand.spot(0.2, 0.45))
    hand.keys("Terminals", TAB, "5", ENTER)
    hand.press("Queue")
    hand.keys("CPU", ENTER, "q", "Disk 1", TAB, "20 ms", ENTER)
    hand.connect("Terminals", "CPU")
    hand.connect("CPU", "Disk 1")
    shows(hand.node("CPU"), "needs a time")
    shows(hand.node("Disk 1"), "needs an arrow out")

    hand.visitor.go_to("Overview")
    assert hand.visitor.model() == central_server(1)
    hand.visitor.go_to("Model")
    hand.connect("Disk 1", "CPU")
    hand.connect("CPU", "Terminals")
    shows(hand.arrow("CPU", "Disk 1"), "0.5")
    hand.select("CPU")
    hand.fill("Time per visit, Jobs", "0.01")
    hand.fill("Probability to Terminals, Jobs", "10%")
    hand.choose("Discipline", "All share it at once (PS)")
    hand.select("Disk 1")
    hand.keys(["Control+d"], ENTER, TAB, "0.03", ENTER)
    hand.press("Jobs")
    hand.fill("Name", "Clerks")
    hand.fill("Population", "25")

    hand.press("+ Open class")
    hand.keys("API", TAB, "4", ENTER)
    for start, end in (("arrive", "CPU"), ("CPU", "Disk 1"), ("Disk 1", "CPU"), ("CPU", "leave")):
        hand.settle()  # the source and sink move to suit each arrow
        hand.connect(start, end)
    for station, time in (("Disk 1", "0.02"), ("CPU", "0.03")):
        hand.settle()
        hand.select(station)
        hand.fill("Time per visit, API", time)
    drawn, expected = hand.model(), qn.solve(WRITTEN)
    for table in ("classes", "stations", "detail"):
        numbers = getattr(qn.solve(drawn), table).to_numpy(float)
        assert numbers == pytest.approx(getattr(expected, table).to_numpy(float), rel=1e-12, nan_ok=True)
    shows(hand.status, "Exact")
    shows(hand.node("CPU"), units.percent(expected.stations["utilization"]["CPU"]))
    shows(hand.node("CPU"), f"{units.number(expected.stations['queue_length']['CPU'])} jobs")

    hand.select("Disk 2")
    hand.keys(["Delete"])
    assert hand.model().job_class("Clerks").routing["CPU"] == {"Disk 1": 0.9, "Terminals": 0.1}
    hand.keys(["Control+z"])
    assert hand.model() == drawn
    hand.keys(*[["Control+z"]] * 40)
    shows(hand.status, "Add a queue or a delay")
    hand.keys(*[["Control+y"]] * 40)
    hand.press("Undo")
    assert hand.model() == drawn

    colleague = Hand(visit(hand.page.url, viewport=PROJECTOR))
    assert colleague.picture() == hand.picture()
    colleague.visitor.click("YAML", role="radio")
    assert from_yaml(colleague.visitor.main.get_by_role("textbox").input_value()) == drawn


def test_looking_changes_nothing_and_the_download_is_the_drawing(draw, tmp_path):
    hand = draw(model := mixed_network())
    link = hand.page.url
    hand.select("CPU")
    hand.inspector.get_by_label("Name").click()
    hand.keys(TAB, TAB, ["Escape"], "rc+f")  # r and c are Streamlit's own keys
    hand.drag(hand.spot(0.1, 0.1), hand.spot(0.15, 0.2))
    assert (hand.model(), hand.page.url) == (model, link)
    assert not hand.page.get_by_role("dialog").count()

    with hand.page.expect_download() as download:
        hand.visitor.main.get_by_role("button", name="SVG").first.click()
    download.value.save_as(saved := tmp_path / "network.svg")
    lines = {each.get("points") for each in ElementTree.parse(saved).findall(".//{*}polyline")}
    assert lines == set(
        hand.stage.locator("polyline").evaluate_all("all => all.map(e => e.getAttribute('points'))")
    )


def test_no_edit_is_lost_while_the_answers_are_held_up(browser, server):
    with browser.new_context(viewport=PROJECTOR) as context:
        line = SlowLine(context)
        hand = Hand(Visitor(context, f"{server}/model?m={qn.to_link(central_server())}"))
        hand.press("Jobs")
        hand.settle()
        line.hold()
        hand.fill("Population", "33")
        line.wait_for_a_run(hand.page)  # the sidebar's slider still says 20, and the next edit sends that too
        hand.select("CPU")
        hand.fill("Servers", "3")
        line.wait_for_a_run(hand.page)
        for count in range(5):
            hand.press("Queue")
            hand.keys(f"Extra {count}", ENTER)
        line.release()
        model = hand.model()
    assert (model.classes[0].population, model.station("CPU").servers) == (33, 3)
    assert [each.name for each in model.stations[4:]] == [f"Extra {count}" for count in range(5)]


def test_awkward_names_stay_text(draw):
    hand = draw(central_server(4))
    names = ['<b>"it\'s"</b><img src=x.png>', "__proto__", "a@b 🐢", "long " * 39 + "name"]
    for count, name in enumerate(names, 1):
        hand.select(f"Disk {count}")
        hand.fill("Name", name)
    hand.fill("Name", "CPU")
    shows(hand.canvas.get_by_role("alert"), "already a station")
    hand.press("Jobs")
    hand.fill("Name", "__proto__")
    model = hand.model()
    assert list(model.job_class("__proto__").routing["CPU"]) == [*names, "Terminals"]
    shows(hand.node(names[0]).locator(".name"), "<b>")
    assert not hand.canvas.locator("img").count()


def test_the_inspector_reaches_the_rarer_fields(draw):
    hand = draw(central_server(2, terminals=False))
    hand.select("Disk 1")
    hand.unfold()
    for label, text in {
        "Variability": "2",
        "Variability, Jobs": "1/2",
        "Most jobs let in": "4",
        "Most jobs let in, Jobs": "3",
        "Chance of entry": "1, 0.5",
        "Chance of entry, Jobs": "1 1 0.25",
        "Stage 1, Jobs": "read",
    }.items():
        hand.fill(label, text)
    hand.choose("Speed", "A table by queue length")
    hand.fill("Speed with 1, 2, … jobs", "1, 1.8")
    hand.press("Jobs")
    hand.unfold()
    hand.fill("Priority", "2")
    hand.fill("Routing slope", "0.5")
    hand.choose("Count jobs at", "Disk 2")
    hand.select("CPU")
    hand.fill("Weight to Disk 2, Jobs", "3")
    model = hand.model()
    assert model.station("Disk 1").to_dict() == {
        "name": "Disk 1",
        "rates": [1, 1.8],
        "scv": 2,
        "capacity": 4,
        "class_capacity": {"Jobs": 3},
        "accept": [1, 0.5],
        "class_accept": {"Jobs": [1, 1, 0.25]},
    }
    [jobs] = model.classes
    assert (jobs.priority, jobs.routing_slope, jobs.reference) == (2, 0.5, "Disk 2")
    assert (jobs.scv, jobs.routing["CPU"]) == ({"Disk 1@read": 0.5}, {"Disk 1@read": 0.5, "Disk 2": 3})


def test_loops_moves_tidying_and_visits(draw):
    hand = draw(start := central_server())
    hand.drag(
        hand.node("Disk 1").locator(".knob"), hand.spot(0.5, 0.05), hand.node("Disk 1").locator(".backing")
    )
    looped = hand.model()
    assert looped.classes[0].routing["Disk 1"] == {"CPU": 0.5, "Disk 1": 0.5}
    hand.drag(hand.node("Terminals").locator(".backing"), hand.spot(0.2, 0.8))
    assert hand.model().station("Terminals").position[1] > looped.station("Terminals").position[1] + 100
    hand.arrow("Disk 1", "Disk 1").locator(".label").click()
    hand.keys(["Delete"], "t")
    assert hand.model() == start

    hand.press("Jobs")
    hand.press("Turn into visits")
    shows(hand.node("CPU"), "10 visits")
    hand.press("Turn into arrows")
    assert hand.model() == start
    hand.keys(["Control+z"])
    assert hand.model().classes[0].visits == {"Terminals": 1, "CPU": 10, "Disk 1": 4.5, "Disk 2": 4.5}


def test_a_swipe_scrolls_the_page_on_a_phone(draw):
    hand = draw(
        model := central_server(), viewport={"width": 390, "height": 760}, has_touch=True, is_mobile=True
    )
    box = hand.node("CPU").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    screen = hand.page.context.new_cdp_session(hand.page)
    for kind, rise in (("touchStart", 0), *(("touchMove", 25 * step) for step in range(1, 8))):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y - rise}]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    hand.page.wait_for_function("document.querySelector('[data-testid=stMain]').scrollTop > 50")
    assert hand.model() == model
