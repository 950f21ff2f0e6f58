"""What each sample's description says is true, and so are the examples in the format's manual."""

import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import qnet_core as qn
from qnet_core.approximate import fpm
from qnet_core.formats.yaml_file import from_yaml
from qnet_core.planning.blocking import MaxJobs, with_fixed_routing
from qnet_core.planning.landmarks import knee

ROOT = Path(__file__).resolve().parents[1]
SAMPLES = {path.stem: qn.load(path) for path in sorted((ROOT / "sample_models").glob("*.yaml"))}


@pytest.mark.parametrize("stem", SAMPLES)
def test_a_sample_is_described_and_solves_exactly_unless_it_says_otherwise(stem):
    model = SAMPLES[stem]
    assert model.name and len(model.description) > 80
    assert qn.solve(model).exact == ("approximate" not in model.description)


def test_the_api_squeezes_out_the_terminals():
    rates = [4, 12, 24]
    speeds = (
        qn.sweep(SAMPLES["mixed_network"], {qn.ArrivalRate("API"): rates}).classes["throughput"].unstack()
    )
    assert speeds["API"].tolist() == approx(rates)
    for name in ("Clerks", "Analysts"):
        assert speeds[name].is_monotonic_decreasing and speeds[name][24] < speeds[name][4] / 5


def test_the_slow_disk_limits_the_central_server():
    model = SAMPLES["central_server"]
    solution = qn.solve(model)
    accesses = solution.stations["throughput"]
    assert solution.bottleneck == "Slow disk"
    assert accesses["Slow disk"] / (accesses["Slow disk"] + accesses["Fast disk"]) == approx(5 / 19)
    assert knee(model, qn.Population("Users")) == approx((5 + 0.1 + 0.112 + 0.15) / 0.15)


def test_the_database_fills_before_the_slower_application_pool():
    model = SAMPLES["web_service"]
    assert qn.solve(model).bottleneck == "Database"
    service = model.job_class("Partner feed").service
    assert max(service, key=service.get) == "App"
    assert min(service, key=lambda name: model.station(name).servers) == "Database"


def test_reports_slow_orders_through_the_shared_disks():
    sweep = qn.sweep(SAMPLES["shared_disks"], {qn.Population("Reports"): [0, 10, 20, 30]})
    assert (np.diff(sweep.classes["response_time"].unstack()["Orders"]) > 0.05).all()


def test_the_queue_builds_at_the_plain_disk():
    stations = qn.solve(SAMPLES["adaptive_disk"].with_class("Users", population=60)).stations
    assert stations["throughput"]["Plain disk"] == approx(stations["throughput"]["Sorting disk"])
    assert stations["queue_length"]["Plain disk"] > 10 * stations["queue_length"]["Sorting disk"]


def test_the_contact_centre_has_a_long_tail():
    wait = qn.solve(SAMPLES["contact_centre"]).waiting_time("Agents", "Calls")
    assert wait.sf(0) < 0.5
    assert wait.ppf(0.99) > 10 * wait.mean()


def test_least_loaded_routing_beats_chance_on_the_finite_disks():
    model = SAMPLES["finite_disks"]
    steered, fixed = qn.solve(model), qn.solve(with_fixed_routing(model))
    assert (steered.classes["throughput"] > 1.05 * fixed.classes["throughput"]).all()
    assert steered.stations["repeated_utilization"]["Controller"] > 0.01


def test_more_sales_lines_lose_fewer_calls_and_lengthen_all_waits():
    classes = qn.sweep(SAMPLES["trunk_groups"], {MaxJobs("Sales"): [8, 10, 14]}).classes
    assert (np.diff(classes["loss_probability"].unstack()["Sales"]) < 0).all()
    assert (np.diff(classes["response_time"].unstack(), axis=0) > 0).all()


@pytest.mark.parametrize("solve", [qn.solve, qn.simulate])
def test_priority_helps_the_users_at_little_cost(solve):
    model = SAMPLES["priorities"]
    ratio = solve(model).classes / qn.solve(model.with_station("CPU", discipline="ps")).classes
    assert ratio["response_time"]["Interactive"] < 2 / 3
    assert ratio["throughput"]["Batch"] == approx(0.95, abs=0.025)


@pytest.mark.parametrize("solve", [qn.solve, qn.simulate])
def test_steady_fitting_raises_the_throughput(solve):
    model = SAMPLES["variable_service"]
    erratic, steady = (solve(each).classes for each in (model, model.with_station("Fitting", scv=0)))
    assert steady["throughput"]["Pallets"] > 1.1 * erratic["throughput"]["Pallets"]


def test_zahorjan_and_wong():
    solution = qn.solve(SAMPLES["zahorjan_wong"])
    open_share = solution.detail["utilization"].unstack()[["D", "E"]].sum(axis=1)
    assert open_share[["C2", "C3"]].tolist() == approx([0.75, 0.5])
    assert solution.classes["response_time"]["A"] == approx(48.2033734746)


def test_casale():
    queue = qn.solve(SAMPLES["casale"]).queue_length("Queue")
    assert (round(queue.mean(), 2), round(queue.var(), 2)) == (1.85, 0.95)


def fpm_errors(model, values):
    exact, quick = (qn.sweep(model, values, method).classes["throughput"] for method in ("exact", "fpm"))
    return quick / exact - 1


def test_fpm_is_a_close_bound_for_one_class():
    model = SAMPLES["whitt_one_class"]
    errors = fpm_errors(model, {qn.Population("Jobs"): range(20, 501, 20)})
    assert fpm.verdict(model)[0] and errors.between(-0.03, 0).all()
    assert knee(model, qn.Population("Jobs")) == approx(241)
    assert 241 < errors.idxmin()[0] < 290


def test_fpm_is_a_close_estimate_for_two_classes():
    model = SAMPLES["whitt_two_classes"]
    assert not fpm.verdict(model)[0]
    assert fpm_errors(model, {qn.PopulationScale(): [1]}).abs().max() < 0.003


def test_the_manuals_examples():
    blocks = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/model-format.md").read_text("utf-8"), re.DOTALL)
    shop, three_ways, stages = (qn.solve(from_yaml(block)) for block in blocks)
    assert shop.exact and stages.exact
    for column in ("throughput", "response_time"):
        assert np.ptp(three_ways.classes[column]) == approx(0, abs=1e-12)
