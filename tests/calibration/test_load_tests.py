"""Load tests, against mean value analysis by hand and against the simulator."""

import numpy as np
import pytest

import qnet_core as qn
from benchmarks.calibration import exact_test, load_test_coverage, terminals
from qnet_core.planning.calibration.load_test import fit_load_test
from qnet_core.plots import load_test as plots
from qnet_ui.calibration.desk import EXAMPLES
from sample_models.measurements import generate


def said(fit):
    return " ".join(fit.warnings)


def test_the_error_is_that_of_the_model_against_each_point():
    table, guess = exact_test(), exact_test(demands=(0.03, 0.02))
    fit = fit_load_test(terminals(cpu=0.03), table)
    errors = (guess / table - 1).to_numpy()[:, 1:]
    np.testing.assert_allclose(fit.points[["throughput_error", "response_time_error"]], errors, atol=1e-9)
    assert fit.errors.loc["after"].tolist() == pytest.approx(np.sqrt((errors**2).mean(axis=0)))
    assert fit.exact and not fit.warnings and fit.model == terminals(cpu=0.03)


@pytest.mark.parametrize("columns", [2, 3])
def test_free_demands_are_found_and_the_rest_stay(columns):
    fit = fit_load_test(terminals(think=9, cpu=0.001), exact_test().iloc[:, :columns], ["Think", "CPU"])
    assert fit.model == terminals() and not fit.warnings


def test_known_demands_are_recovered_from_the_simulator():
    table = generate.load_test((10, 40, 80, 120, 140, 160, 200), 3000, seed=1)
    for source in (table, EXAMPLES / "load_test.csv"):
        fit = fit_load_test(qn.load(EXAMPLES / "first_guess.yaml"), source, ["App CPU", "Database"])
        assert fit.demands.demand.tolist() == pytest.approx([0.12, 0.075], rel=0.04)
        assert not fit.warnings
    assert fit.data.points.users.max() == 200 and (EXAMPLES / "load_test.csv").read_text().startswith(
        "# Simulated"
    )


def test_the_intervals_mostly_cover():
    assert load_test_coverage(15) >= 0.83  # of 30; at 95%, fewer happens 3 times in 1,000


def test_visits_and_the_time_unit_are_kept():
    model = terminals(2000, 1, 20, time_unit="ms").with_class("Users", visits={"CPU": 8})
    found = fit_load_test(model, exact_test(), "CPU").model.job_class("Users")
    assert found.service["CPU"] == pytest.approx(5) and found.visits == {"CPU": 8}


def test_two_like_stations_cannot_be_told_apart():
    fit = fit_load_test(terminals(cpu=0.01, disk=0.03), exact_test(), ["CPU", "Disk"])
    assert sorted(fit.demands.demand) == pytest.approx([0.02, 0.04], rel=1e-3)
    assert "can't tell the demands of 'CPU', 'Disk' apart" in said(fit)
    assert (fit.demands.low <= 0.02).all() and (fit.demands.high >= 0.04).all()


def test_throughput_at_light_load_says_little_about_a_demand():
    fit = fit_load_test(terminals(), exact_test((1, 2, 3, 4, 5)).iloc[:, :2], ["Think", "Disk"])
    assert "says little about the demand of 'Disk'" in said(fit) and "short of the knee" in said(fit)
    assert fit.demands.high["Disk"] > 0.03


def test_points_that_break_littles_law_are_named_and_left_out():
    table = exact_test()
    table.iloc[-2:, 1:] = table.iloc[[5, 5], 1:].to_numpy()  # the generator never got past 40 users
    fit = fit_load_test(terminals(cpu=0.03), table, ["CPU"])
    assert "at 80, 100 users break Little's law" in said(fit) and "gives 40 for 100" in said(fit)
    assert fit.model == terminals()
    assert plots.curve_figure(fit).data[-1].x.tolist() == [80, 100]
    kept = fit_load_test(terminals(cpu=0.03), table, ["CPU"], keep_all=True)
    assert kept.points.used.all() and "Even the best fit misses" in said(kept)


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (exact_test(think=0) * [1, 1, 1.5], "Check the units"),
        (exact_test().assign(**{"Think time (s)": 4}), "break Little's law"),
        (exact_test(think=1), "thought for 1 s, but the model's think for 2 s"),
        (exact_test(think=1).iloc[:, :2], "break Little's law with the model's think time"),
    ],
)
def test_other_breaches(table, warning):
    assert warning in said(fit_load_test(terminals(), table))


def test_an_open_class_is_tested_as_users_and_stays_open():
    web = {"name": "Web", "arrival_rate": 5, "service": {"CPU": 0.01, "Disk": 0.02}}
    batch = {"name": "Batch", "arrival_rate": 1, "service": {"CPU": 0.2}}
    model = qn.Model.from_dict({"stations": [{"name": "CPU"}, {"name": "Disk"}], "classes": [web, batch]})
    fit = fit_load_test(model, exact_test(), ["CPU"], cls="Web", alone=True)
    assert fit.model == model.with_class("Web", service={"CPU": 0.04, "Disk": 0.02})
    # Beside open work that takes a fifth of the CPU, the same curve comes from four fifths of the demand.
    beside = fit_load_test(model, exact_test(), ["CPU"], cls="Web")
    assert beside.demands.demand.item() == pytest.approx(0.032) and "beside 'Batch'" in " ".join(beside.notes)
    with pytest.raises(qn.ModelError, match="which class"):
        fit_load_test(model, exact_test())


def test_refusals():
    with pytest.raises(qn.ModelError, match="Did you mean 'CPU'"):
        fit_load_test(terminals(), exact_test(), ["cpu"])
    with pytest.raises(qn.ModelError, match="too few to fit 2"):
        fit_load_test(terminals(), exact_test((5,)), ["CPU", "Think"])
