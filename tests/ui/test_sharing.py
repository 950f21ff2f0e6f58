"""The cache, the budget and the host's settings."""

import sys
import tomllib
from dataclasses import replace

import numpy as np
import pytest

import qnet_core as qn
from benchmarks import workloads
from qnet_core import jit, limits
from qnet_ui import budget, compute, serve, warm_up
from qnet_ui.memory import Memory, size_of
from qnet_ui.site_files import SITE
from tests.support.models import model, terminals

MB = 1_000_000
# Exact in a few tenths of a second.
WEIGHTY = replace(workloads.W3, populations=(62,) * 4).model()
MORE_TIME = "Allow more time for the exact answer"


def labels(app):
    return [button.label for button in app.main.button]


def badges(app):
    return " ".join(each.value for each in app.main.markdown if "badge[" in each.value)


def kept(memory, key):
    """An answer that isn't there gives way to one too large to be kept."""
    return not isinstance(memory.recall(key, lambda: bytes(20 * MB)), bytes)


def test_the_least_recently_used_go_when_the_bytes_run_out():
    memory = Memory(10 * MB, 100)
    for key in "abacd":
        memory.recall(key, lambda: np.zeros(3 * MB, np.uint8))
    assert [kept(memory, key) for key in "abcd"] == [True, False, True, True]


def test_a_result_that_grows_is_weighed_again():
    now = 0
    memory = Memory(10 * MB, 100, lambda: now)
    memory.recall("grows", list).append(bytes(11 * MB))
    now = 60
    memory.recall("next", list)
    assert [kept(memory, key) for key in ("grows", "next")] == [False, True]


def test_size_counts_what_a_result_keeps_alive_once():
    whole = np.zeros(MB)
    assert size_of([whole[:1], lambda: whole]) == pytest.approx(8 * MB, rel=0.001)
    sweep = qn.sweep(workloads.W1.model(), {qn.Population("C0"): range(1, 2001)})
    before = size_of(sweep)
    table = sweep.detail.to_numpy().nbytes
    assert table <= size_of(sweep) - before < 2 * table


def test_only_the_whole_model_finds_a_result():
    mine = terminals(1, 4.0)
    others = [mine.replace(name="Theirs"), mine.replace(description="Secret"), terminals(1, 9.0)]
    assert compute.solve(mine) is compute.solve(terminals(1, 4.0))
    assert [compute.solve(each).model for each in others] == others
    assert compute.solve(others[-1]).classes["throughput"]["A"] == pytest.approx(1 / 10)


def test_a_remembered_refusal_keeps_its_details():
    overloaded = model(["CPU"], {"arrival_rate": 4, "service": {"CPU": 1}})
    for _ in range(2):
        with pytest.raises(qn.UnstableError) as refusal:
            compute.solve(overloaded)
        assert (refusal.value.station, refusal.value.scale) == ("CPU", pytest.approx(0.25))


@pytest.mark.parametrize("page", ["overview", "delays"])
def test_one_click_allows_the_time_for_the_exact_answer(open_app, page):
    app = open_app(WEIGHTY, page, seconds="0.1")
    app.main.button[labels(app).index(MORE_TIME)].click().run()
    assert float(app.sidebar.number_input[-1].value) >= budget.needed(WEIGHTY) > 0.1
    assert "Exact" in badges(open_app(WEIGHTY, seconds=app.query_params["seconds"]))


def test_a_link_cannot_pass_the_hosts_ceiling(open_app, monkeypatch):
    monkeypatch.setenv("QNET_MAX_SECONDS", "0.12")
    app = open_app(WEIGHTY.replace(name="Capped"), seconds="1e9")
    assert "Approximate" in badges(app) and MORE_TIME not in labels(app)
    assert app.sidebar.number_input[-1].value == 0.12


@pytest.mark.parametrize("text", ["nan", "-1", "0", "soon"])
def test_a_senseless_budget_gives_way_to_the_usual_one(open_app, text):
    assert open_app(terminals(3, 4.0), seconds=text).sidebar.number_input[-1].value == budget.USUAL_SECONDS


def test_no_time_is_offered_where_no_exact_method_exists(open_app):
    app = open_app(terminals(3, 4.0, scv=4, discipline="fcfs"))
    assert "Approximate" in badges(app) and MORE_TIME not in labels(app)


def test_a_sweep_shares_its_budget_among_its_passes(monkeypatch):
    whole, jobs, speeds = qn.Budget(3), {qn.Population("C0"): range(1, 11)}, {qn.Speed("Q0"): range(1, 5)}
    small, vast = workloads.W2.model(), workloads.W6.model()
    cases = [(small, jobs), (small, speeds), (small, jobs | speeds), (vast, jobs | speeds)]
    assert [budget.passes(each, axes, "auto", False, whole) for each, axes in cases] == [1, 4, 4, 40]
    monkeypatch.setattr(budget, "current", lambda: qn.Budget(2 * budget.needed(WEIGHTY)))
    sweep = compute.sweep(WEIGHTY, speeds)
    assert compute.solve(WEIGHTY).exact and not sweep.exact and "among 4 solves" in sweep.notes[0]


def test_delays_says_why_no_formula_answers(open_app):
    network = model(
        ["One", {"name": "Two", "capacity": 2}], {"arrival_rate": 0.5, "service": {"One": 1, "Two": 1}}
    )
    assert any("No formula covers" in each.value for each in open_app(network, "delays").main.caption)


def test_a_senseless_setting_stops_the_server_with_its_name(monkeypatch, capsys):
    monkeypatch.setenv("QNET_CACHE_MB", "plenty")
    assert serve.serve([]) == 2
    assert "QNET_CACHE_MB must be a number above 0" in capsys.readouterr().err


def test_the_server_takes_every_file_that_the_readers_do():
    settings = tomllib.loads((SITE / ".streamlit" / "config.toml").read_text())
    assert settings["server"]["maxUploadSize"] * MB == limits.FILE_BYTES


def test_the_warm_up_reaches_every_kernel(monkeypatch):
    """A kernel that another one calls is compiled as part of it."""
    used, inner = set(), {name for each in jit.KERNELS for name in each.py_func.__code__.co_names}
    outer = {each for each in jit.KERNELS if each.__name__ not in inner}
    for module in [module for name, module in sys.modules.items() if name.startswith("qnet_core")]:
        for name, value in vars(module).items():
            if any(value is each for each in outer):
                monkeypatch.setattr(module, name, lambda *given, run=value: used.add(run) or run(*given))
    warm_up.run_kernels()
    assert used == outer and len(outer) > 5


def test_curves_too_slow_to_set_up_are_explained_and_offered(open_app):
    app = open_app(
        workloads.Workload(60, (20,) * 60).model().replace(name="Wide"), "load_curves", seconds="0.5"
    )
    assert "so large that the curves" in app.main.info[0].value
    assert labels(app) == ["Allow more time for an answer"]
