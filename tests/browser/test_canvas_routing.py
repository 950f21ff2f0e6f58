"""How the canvas's own modules mend routing, run in Chromium without a server."""

import pytest

import qnet_core as qn
from qnet_ui.canvas import component
from qnet_ui.canvas.sketch import model_of, patched, sketch_of

_LOAD = """async (script) => {
  const loader = new Blob([script + "\\nexport { addressOf };"], { type: "text/javascript" });
  const { addressOf } = await import(URL.createObjectURL(loader));
  for (const name of ["routes", "sketch", "numbers"]) Object.assign(window, await import(addressOf(`${name}.js`)));
}"""
_EDIT = """([sketch, code]) => {
  const at = (name) => all(sketch, "stop").find(([id]) => nameOf(sketch, id) === name)?.[0] ?? name;
  const route = (from, to) => all(sketch, "route", { from: at(from), to: at(to) })[0][0];
  const jobs = all(sketch, "class")[0][0];
  eval(code);
  return sketch;
}"""
STAR = {"T": {"C": 1}, "C": {"T": 0.1, "A": 0.6, "B": 0.3}, "A": {"C": 1}, "B": {"C": 1}}
FORK = {"source": {"T": 1}, "T": {"A": 0.5, "B": 0.5}, "A": {"C": 1}, "B": {"C": 1}, "C": {"sink": 1}}
CHAIN = {"source": {"T": 1}, "T": {"A": 0.8, "sink": 0.2}, "A": {"A": 0.5, "B": 0.5}, "B": {"sink": 1}}


@pytest.fixture(scope="module")
def page(browser):
    with browser.new_context() as context:
        page = context.new_page()
        page.evaluate(_LOAD, component.SCRIPT)
        yield page


@pytest.mark.parametrize(
    ("routing", "code", "stop", "row"),
    [
        (STAR, "removeStop(sketch, at('B'))", "C", {"T": 0.1, "A": 0.9}),
        (FORK, "removeStop(sketch, at('B'))", "T", {"A": 1}),
        (FORK, "removeStop(sketch, at('T'))", "source", {"A": 0.5, "B": 0.5}),
        (FORK, "removeStop(sketch, at('C'))", "A", {"sink": 1}),
        (CHAIN, "removeStop(sketch, at('A'))", "T", {"B": 0.8, "sink": 0.2}),
        (FORK, "addRoute(sketch, jobs, at('T'), at('C'))", "T", {"A": 1 / 3, "B": 1 / 3, "C": 1 / 3}),
        (
            STAR,
            "addRoute(sketch, jobs, at('C'), at('C'))",
            "C",
            {"T": 0.075, "A": 0.45, "B": 0.225, "C": 0.25},
        ),
        (CHAIN, "setChance(sketch, route('T', 'A'), 0.7)", "T", {"A": 0.7, "sink": 0.3}),
        (STAR, "removeRoute(sketch, route('C', 'A'))", "C", {"T": 0.1, "B": 0.9}),
    ],
)
def test_the_probabilities_are_mended(page, routing, code, stop, row):
    names = [name for name in routing if name != "source"]
    load = {"arrival_rate": 1} if "source" in routing else {"population": 1}
    model = qn.Model.from_dict(
        {
            "stations": [{"name": name, "kind": "delay" if name == "T" else "queue"} for name in names],
            "classes": [{"name": "Jobs", **load, "service": dict.fromkeys(names, 1), "routing": routing}],
        }
    )
    mended = model_of(patched(page.evaluate(_EDIT, [sketch_of(model), code]), {}))
    assert mended.classes[0].routing[stop] == pytest.approx(row)


def test_times_are_read_as_people_type_them(page):
    read = "(text) => { try { return time('s')(text) } catch { return null } }"
    typed = {"12 ms": 0.012, "2min": 120, "0,5": 0.5, "1/4": 0.25, "1e-3": 0.001}
    typed |= dict.fromkeys(["1,000", "-1", "fast", "0x10", "ms", "1/0"])
    assert {text: page.evaluate(read, text) for text in typed} == typed
