"""Demands from monitoring, against the demands that made the data."""

import numpy as np
import pandas as pd
import pytest

import qnet_core as qn
from benchmarks.calibration import DEMANDS, NOISES, monitored, monitoring_coverage
from qnet_core.planning.calibration.intervals import half_widths
from qnet_core.planning.calibration.monitoring import fit_monitoring
from qnet_core.plots import capacity_words
from qnet_core.plots import monitoring as plots
from qnet_ui.calibration.desk import EXAMPLES
from sample_models.measurements import generate

CORES = {"CPU": 4}
TRUTH = pd.DataFrame(generate.DEMANDS).stack()


def said(fit):
    return " ".join(fit.warnings)


def test_known_demands_are_recovered_from_the_simulator():
    rates = np.random.default_rng(3).uniform(0.1, 1, (40, 3)) * [50, 14, 8]
    rows = [
        generate.interval(dict(zip(generate.DEMANDS, each, strict=True)), 1200, k)
        for k, each in enumerate(rates)
    ]
    fit = fit_monitoring(pd.DataFrame(rows), generate.SERVERS)
    assert fit.demands.demand.to_dict() == pytest.approx(TRUTH.to_dict(), rel=0.05)
    assert fit.stations.background.to_dict() == pytest.approx(generate.BACKGROUND, abs=0.005)
    assert ((fit.demands.low <= TRUTH) & (fit.demands.high >= TRUTH)).sum() >= 7
    assert not fit.warnings


def test_the_example_is_labelled_and_gives_its_demands():
    fit = fit_monitoring(EXAMPLES / "monitoring.csv", generate.SERVERS)
    assert fit.demands.demand.to_dict() == pytest.approx(TRUTH.to_dict(), rel=0.03)
    assert "simulated" in fit.model().description and not fit.warnings


@pytest.mark.parametrize("noise", NOISES)
def test_the_intervals_cover_about_95_percent(noise):
    # 240 intervals, three from each table, give a standard error of about 2%.
    assert 0.9 <= monitoring_coverage(noise, 80) <= 0.99


def test_the_jackknife_equals_refitting_without_each_group():
    random, groups = np.random.default_rng(0), np.arange(24) // 3
    design, values = random.uniform(size=(24, 3)), random.normal(size=24)
    whole = np.linalg.lstsq(design, values)[0]
    refits = np.array([np.linalg.lstsq(design[groups != k], values[groups != k])[0] for k in range(8)])
    expected = 2.364624 * np.sqrt(7 / 8 * ((refits - whole) ** 2).sum(axis=0))  # Student's t, 7 degrees
    assert half_widths(design, values - design @ whole, groups) == pytest.approx(expected)


def test_demands_grow_with_the_servers_and_one_server_is_never_presumed_in_silence():
    table = monitored(noise=0)
    assert fit_monitoring(table, CORES).demands.demand.tolist() == pytest.approx(DEMANDS)
    presumed = fit_monitoring(table)
    assert presumed.demands.demand.tolist() == pytest.approx(DEMANDS / 4)
    assert "One server is presumed at 'CPU'" in said(presumed)


def test_the_model_has_the_measured_utilization_with_its_background():
    table = monitored(noise=0).rename(columns={"Web/s": "Background/s"})
    fit = fit_monitoring(table, CORES)
    for load, percent in (("mean", table["CPU %"].mean()), ("busy", table["CPU %"].nlargest(10).mean())):
        assert qn.solve(fit.model(load)).stations.utilization["CPU"] == pytest.approx(percent / 100, rel=1e-3)
    assert fit.model().job_class("Background (fitted)").service == {"CPU": 0.4}


def test_gaps_and_saturated_intervals_are_left_out_and_named():
    table = monitored(noise=0).assign(**{"Disk %": lambda t: t["Web/s"]})
    table.iloc[3, 0], table.iloc[4, 3], table.iloc[7] = np.nan, np.nan, (200, 50, 100, 20)
    fit = fit_monitoring(table, CORES)
    assert fit.demands.demand.tolist() == pytest.approx([*DEMANDS, 0.01, 0])
    assert fit.stations.intervals.tolist() == [98, 97]
    assert fit.notes == (
        "Left out where they have gaps: rows 5, 6.",
        "Left out, with 'CPU' at 98% or more: row 9.",
    )


@pytest.mark.parametrize("wobble", [0, 0.01])
def test_a_fixed_mix_earns_a_warning_and_ranges_that_hold_the_truth(wobble):
    random, web = np.random.default_rng(1), monitored()["Web/s"]
    orders = web / 2 * random.lognormal(0, wobble, 100)
    table = pd.DataFrame({"Web/s": web, "Orders/s": orders, "cpu_util": (0.04 * web + 0.1 * orders) / 4})
    table["cpu_util"] += random.normal(0, 0.005, 100)
    fit = fit_monitoring(table, CORES)
    assert "mix varies too little" in said(fit) and "'Web', 'Orders'" in said(fit)
    assert ((fit.demands.low <= DEMANDS) & (fit.demands.high >= DEMANDS)).all()
    assert fit.demands.high.max() < 0.2 and "don't pin down" in plots.finding(fit)[1]
    merged = fit_monitoring(table, CORES, names={"Web/s": "All", "Orders/s": "All"})
    assert merged.demands.demand.item() == pytest.approx(0.06, rel=0.02) and not merged.warnings


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (lambda t: t.iloc[::8], "Only 13 intervals"),
        (lambda t: t.assign(**{"Ping/s": 2.0}), "'Ping' varies too little to tell its work from background"),
        (lambda t: t.assign(**{"CPU %": t["CPU %"].to_numpy()[np.arange(100) * 37 % 100]}), "less than 70%"),
        (lambda t: t.assign(**{"CPU %": t["CPU %"] ** 2 / 80}), "negative demand or background"),
        (lambda t: t.assign(**{"CPU %": t["CPU %"].where(t.index != 40, 95)}), "far from the fit in row 42"),
        (lambda t: t.assign(**{"CPU %": t["CPU %"] / 2 + 50}), "Most of the work at 'CPU' is background"),
        (lambda t: t.assign(time=1.7e9 + t.index // 2 * 60), "same time"),
    ],
)
def test_doubtful_data_earn_a_warning(change, warning):
    assert not fit_monitoring(monitored(), CORES).warnings
    fit = fit_monitoring(change(monitored()), CORES)
    assert warning in said(fit) and (fit.demands.demand >= 0).all()


@pytest.mark.parametrize(
    ("table", "servers", "message"),
    [
        (monitored(rows=3), CORES, "Too few intervals: 'CPU' has 3"),
        (monitored().assign(**{"Disk %": 100}), CORES, "has 0 .*'Disk' at 98% or more"),
        (monitored(), {"CPUs": 4}, "Did you mean 'CPU'"),
        (monitored(), {"CPU": 2.5}, "whole number"),
    ],
)
def test_refusals(table, servers, message):
    with pytest.raises(qn.ModelError, match=message):
        fit_monitoring(table, servers)


def test_the_stack_reaches_the_measurements_and_names_stay_text():
    table = monitored(noise=0)
    fit = fit_monitoring(table, CORES, names={"Orders/s": "<b>Orders"})
    *_, top, measured = plots.utilization_figure(fit, "CPU").data
    assert np.add(top.base, top.y) == pytest.approx(measured.y)
    assert top.name == plots.demand_figure(fit).data[1].name == "&lt;b&gt;Orders"
    assert "<b>Orders" not in fit._repr_html_()


def test_a_plan_neither_grows_the_background_nor_holds_it_to_targets():
    model = fit_monitoring(monitored(noise=0), CORES).model("mean")
    busy = qn.solve(model).stations.utilization["CPU"]
    limit = qn.max_load(model, [qn.Target("utilization", 0.8)])
    assert limit.value <= (0.8 - 0.1) / (busy - 0.1) < limit.beyond
    assert "doesn't grow" in capacity_words.presumptions(limit)[0]
    # The background's own jobs need 0.4 s each.
    verdict = qn.check_targets(model, [qn.Target("response_time", 0.3)])
    assert verdict.met and set(verdict.table.cls) == {"Web", "Orders"}
    assert not qn.check_targets(model, [qn.Target("response_time", 0.3, "Background (fitted)")]).met
    assert list(qn.rank_upgrades(model).change()) == ["Web", "Orders"]
    assert "Background (fitted)" not in qn.compare(model, model).results.index
    alone = model.with_class("Web", arrival_rate=0)
    assert qn.max_load(alone, [qn.Target("utilization", 0.8)]).load == qn.ArrivalRate("Orders")


def test_the_unit_of_a_rate_is_no_part_of_its_class_s_name():
    table = monitored().rename(columns={"Web/s": "browse req/s", "Orders/s": "Requests/s"})
    assert list(fit_monitoring(table, CORES).throughput) == ["browse", "Requests"]
