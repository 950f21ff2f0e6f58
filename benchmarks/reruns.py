"""A knob's rerun on each page: the median CPU time of five moves to new values, on the page's slowest sample."""

import logging
import statistics
import time

from streamlit.runtime.scriptrunner.script_cache import ScriptCache
from streamlit.testing.v1 import AppTest, app_test, local_script_runner

import qnet_core as qn
from benchmarks.measure import ROOT, Row, shown
from qnet_ui.shell import PAGES

LIMIT = 0.150


def run():
    logging.disable(logging.WARNING)
    # A server compiles each script once, where AppTest would on every run.
    scripts = ScriptCache()
    app_test.ScriptCache = local_script_runner.ScriptCache = lambda: scripts
    samples = {path.stem: qn.load(path) for path in sorted((ROOT / "sample_models").glob("*.yaml"))}
    for place, page in enumerate(PAGES):
        # The app's caches are keyed by the model, so a name of its own keeps each page from using another's work.
        times = {
            name: _rerun(model.replace(name=f"{name} {place}"), page.path) for name, model in samples.items()
        }
        slowest = max(times, key=times.get)
        yield Row(page.title, f"{shown(times[slowest])} ({slowest})", shown(LIMIT), times[slowest] < LIMIT)


def _rerun(model, page):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params["m"] = qn.to_link(model)
    app.switch_page(f"pages/{page}.py").run()
    first, times = model.classes[0], []
    for move in range(1, 6):
        app.sidebar.slider[0].set_value(first.load * (1 - move / 50) if first.is_open else first.load + move)
        start = time.process_time()
        app.run()
        times.append(time.process_time() - start)
        assert not app.exception, app.exception
    return statistics.median(times)
