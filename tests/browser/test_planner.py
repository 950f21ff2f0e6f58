"""A planner goes from a monitoring export to a model, a p99 target, the largest load, and the report."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import linalg, optimize

from tests.browser.driver import PATIENCE
from tests.browser.test_importing import downloaded

DEMAND, CORES, TARGET = 0.1, 2, 0.8
SLOWLY = {"timeout": PATIENCE * 1000}


def late_share(rate, most=80):
    """P(response time > TARGET) at an M/M/2 queue with processor sharing, from the chain of the other jobs."""
    others = np.arange(most)
    each = np.minimum(1, CORES / (others + 1)) / DEMAND  # a job's speed
    chain = np.diag(np.full(most - 1, rate), 1) + np.diag((others * each)[1:], -1)
    chain -= np.diag(chain.sum(axis=1) + each)
    found = np.cumprod([1, *(rate * DEMAND / np.minimum(others[1:], CORES))])
    return found @ linalg.expm(chain * TARGET).sum(axis=1) / found.sum()


def write_export(path):
    rates = np.tile([2.0, 3.5, 5.0, 6.0, 4.5, 3.0], 8)
    rows = [
        f"2025-03-03 {k // 2:02}:{k % 2 * 30:02},{60 * rate},{rate * DEMAND / CORES:.3f},71"
        for k, rate in enumerate(rates)
    ]
    rows[5] = "2025-03-03 02:30,,,"
    path.write_text("\n".join(["timestamp,Orders/min,cpu_util,Memory %", *rows]))
    return path


def enter(planner, label, value):
    box = planner.page.get_by_role("spinbutton", name=label)
    box.fill(str(value))
    box.press("Enter")
    planner.wait_until_idle()


def test_from_monitoring_to_the_report(server, visit, tmp_path):
    planner = visit(f"{server}/calibrate")
    expect(planner.main).to_contain_text("Example with simulated data", **SLOWLY)
    planner.click("Open your monitoring table")
    planner.page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(
        write_export(tmp_path / "march.csv")
    )
    expect(planner.main).to_contain_text("With 1, Orders needs 50 ms a job", **SLOWLY)
    planner.wait_until_idle()
    enter(planner, "Servers at CPU", CORES)
    expect(planner.main).to_contain_text("With 2, Orders needs 100 ms a job", **SLOWLY)

    planner.go_to("Overview")
    planner.go_to("Calibrate")
    expect(planner.main).to_contain_text("march.csv", **SLOWLY)
    stranger = visit(planner.page.url)
    expect(stranger.main).to_contain_text("Example with simulated data", **SLOWLY)
    expect(stranger.main).not_to_contain_text("march.csv")
    stranger.page.close()

    planner.click("Make the model")
    expect(planner.main).to_contain_text("This is now your model", **SLOWLY)
    (orders,) = planner.model().classes
    assert (orders.name, orders.arrival_rate, orders.service) == ("Orders", 6, {"CPU": DEMAND})
    assert planner.model().station("CPU").servers == CORES

    planner.go_to("Plan")
    planner.click("Add a target")
    planner.page.get_by_role("spinbutton", name="Within").fill(str(TARGET))
    planner.click("Add “99% of Orders within")  # without Enter, as people do
    headline = planner.main.get_by_role("heading", name="The most that fits is Orders at about")
    expect(headline).to_be_visible(**SLOWLY)
    assert planner.settings()["target"] == ["response_time:99:0.8:Orders:"]
    most = re.search(r"about ([\d.]+)/s", headline.inner_text())
    # The page's answer is simulated. It is good to a few percent.
    assert float(most[1]) == pytest.approx(optimize.brentq(lambda x: late_share(x) - 0.01, 1, 18), rel=0.1)

    report = downloaded(planner, "Download the report", tmp_path)
    assert planner.hosts() == {server.removeprefix("http://")}
    planner.page.context.set_offline(True)
    planner.requests.clear()
    errors = []
    planner.page.on("pageerror", errors.append)
    planner.page.goto(report.as_uri())
    for fact in ("march", "99% of Orders within 800 ms", most[0]):
        expect(planner.page.locator("body")).to_contain_text(fact, **SLOWLY)
    expect(planner.page.locator(".chart .cartesianlayer")).to_have_count(2, **SLOWLY)
    expect(planner.page.locator(".drawing svg")).to_be_visible()
    assert planner.requests == [report.as_uri()] and not errors
