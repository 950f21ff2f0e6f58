"""Every page gives a result or an explanation, for every sample and for awkward models."""

import re

import pytest

from qnet_ui.planning import searching
from qnet_ui.samples import samples
from qnet_ui.shell import PAGES
from tests.support.awkward import AWKWARD, LARGE, MARKUP

MODELS = samples() | AWKWARD | LARGE
RAW_NUMBER = re.compile(r"\d\.\d{9}|\b(nan|inf)\b")
# The models that a page may decline. It must answer for all the others.
DECLINED = {
    "overview": {"overloaded", "no room"},
    "load_curves": {"no formula", "no room"},
    "queues": {"overloaded", "no room"},
    "delays": {"overloaded", "no room", "no jobs", "no queue", "no service", "only delays", "no work"},
    "bounds": set(MODELS) - {"mixed_network", "central_server", "casale", "too large for exact"},
    "blocking": set(MODELS) - {"finite_disks", "trunk_groups", "blocking", "no formula", "lost calls"},
    "plan": {"no room"},
}


@pytest.mark.parametrize("name", MODELS)
def test_every_page_answers_or_says_why_not(open_app, monkeypatch, name):
    monkeypatch.setitem(searching.EVENTS, "Quick", 20_000)
    monkeypatch.setattr(searching, "tries", lambda: 30)
    app = open_app(MODELS[name], "model", editor="tables", fields="1", upgrades="1", seconds="0.5")
    for page in PAGES:
        main = app.switch_page(f"pages/{page.path}.py").run().main
        assert not app.exception, page.title
        assert main.title[0].value == page.question
        answered = main.get("plotly_chart") or main.dataframe or main.metric
        explained = main.info or main.error or main.warning
        assert answered or (explained and name in DECLINED.get(page.path, ())), page.title
        parts = [*main.subheader, *main.markdown, *main.caption, *main.metric, *main.info, *main.error]
        text = " ".join(part.value for part in parts if "<svg" not in part.value)
        assert MARKUP not in text and not RAW_NUMBER.search(text.replace("\\", "")), page.title
        if page.path in ("overview", "model") and name in samples():
            assert any("<svg" in part.value for part in main.markdown) and not main.error, page.title
