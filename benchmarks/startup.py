"""From the command to the first chart in Chromium, beside an empty Streamlit app's first line of text.

The browser is already running, and asks as soon as the server listens. A first start has no compiled kernels, and
an address that the browser has never seen. On later starts it has each app's scripts in its cache; these are the
medians of five rounds, in which the apps take turns.
"""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.measure import ROOT, Row, shown
from benchmarks.serving import PATIENCE, QNET, free_port, server, streamlit_run
from tests.browser.driver import CHROMIUM_FLAGS

ROUNDS, LIMIT = 5, 2.0
_CHART = ".js-plotly-plot .bars .point"
_EMPTY = "import streamlit as st\nst.title('Empty')"
_ONE_CHART = "import streamlit as st\nst.plotly_chart({'data': [{'type': 'bar', 'y': [1]}]})"


def run():
    chromium = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if chromium is None:
        yield Row("Every start", "skipped: Chromium isn't on PATH")
        return
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        folder = Path(name)
        browser = playwright.chromium.launch_persistent_context(
            folder / "profile",
            executable_path=chromium,
            args=CHROMIUM_FLAGS,
            viewport={"width": 1400, "height": 1000},
        )
        (folder / "empty.py").write_text(_EMPTY)
        (folder / "chart.py").write_text(_ONE_CHART)
        # Bytecode is kept, as pip leaves it after an install.
        kept = {"PYTHONPYCACHEPREFIX": str(folder / "bytecode"), "PYTHONDONTWRITEBYTECODE": ""}
        apps = {
            "empty": (streamlit_run(folder / "empty.py"), "h1"),
            "`qnet`": (QNET, _CHART),
            "`streamlit run app.py`": (streamlit_run(ROOT / "app.py"), _CHART),
            "a Streamlit app of one Plotly chart": (streamlit_run(folder / "chart.py"), _CHART),
        }
        ports = {app: free_port() for app in apps}

        def start(app, kernels="kernels", then=lambda: None):
            port = ports[app] if kernels == "kernels" else None
            return _seconds(browser, *apps[app], port, then, NUMBA_CACHE_DIR=str(folder / kernels), **kept)

        for app in apps:
            start(app)
        first, ready = start("`qnet`", "none yet", lambda: _wait_for_simulator(folder / "none yet"))
        rounds = [{app: start(app)[0] for app in apps} for _ in range(ROUNDS)]
        browser.close()
    later = {app: statistics.median(each[app] for each in rounds) for app in apps}
    empty = later.pop("empty")
    yield Row("An empty Streamlit app", shown(empty))
    yield Row("First start of `qnet`", f"{shown(first)}, {first / empty:.2f}×")
    yield Row("First start, until every kernel is cached", f"{shown(ready)}, {ready / empty:.2f}×")
    for app, seconds in later.items():
        target = (f"{LIMIT:g}×", seconds <= LIMIT * empty) if app == "`qnet`" else ()
        yield Row(f"Later starts of {app}", f"{shown(seconds)}, {seconds / empty:.2f}×", *target)


def _seconds(browser, command, selector, port, then, **environment):
    """Until the selector shows, and until `then()` has returned as well."""
    with browser.new_page() as page:
        begun = time.perf_counter()
        with server(command, port, **environment) as (port, _):
            page.goto(f"http://127.0.0.1:{port}", wait_until="commit")
            page.wait_for_function(
                "selector => document.querySelector(selector)",
                arg=selector,
                polling=20,
                timeout=1000 * PATIENCE,
            )
            showing = time.perf_counter() - begun
            then()
            return showing, time.perf_counter() - begun


def _wait_for_simulator(cache):
    """Its event loop is the last kernel to be compiled."""
    deadline = time.monotonic() + 3 * PATIENCE
    while not any(cache.rglob("events.advance*.nbc")):
        assert time.monotonic() < deadline, "The simulator was never compiled."
        time.sleep(0.2)
