"""Monitoring exports and load tests as tools write them, and whatever is done to them."""

import random

import numpy as np
import pandas as pd
import pytest

import qnet_core as qn
from benchmarks.calibration import exact_test, monitored, terminals
from qnet_core.formats import load_test, monitoring, xlsx
from qnet_core.planning.calibration.load_test import fit_load_test
from qnet_core.planning.calibration.monitoring import fit_monitoring
from qnet_core.plots import load_test as load_test_plots
from qnet_core.plots import monitoring as monitoring_plots
from tests.formats.test_mutations import mutated_text


def csv(*lines):
    return "\n".join(lines).encode()


@pytest.mark.parametrize(
    ("heading", "cells", "name", "per_second"),
    [
        ("Orders/s", "3 6", "Orders", 3),
        ("orders_per_sec", "3 6", "orders", 3),
        ("OrdersPerMinute", "180 6", "Orders", 3),
        ("Orders (req/min)", "180 6", "Orders", 3),
        ("Orders per 5 min", "900 6", "Orders", 3),
        ("checkout_tps", "3 6", "checkout", 3),
        ("Orders", "180/min 6/min", "Orders", 3),
        ("Orders per interval", "1800 6", "Orders", 3),
        ("Throughput", "3 6", "Jobs", 3),
    ],
)
def test_throughputs(heading, cells, name, per_second):
    first, second = cells.split()
    data = monitoring.read(
        csv(f"Time,{heading},CPU %", f"2025-01-01 10:00,{first},62", f"2025-01-01 10:10,{second},30")
    )
    assert data.throughput.iloc[0].to_dict() == {name: pytest.approx(per_second)}


@pytest.mark.parametrize(
    ("heading", "cells", "role"),
    [
        ("CPU %", "62 30", None),
        ("cpu_util", "0.62 0.3", None),
        ("cpuUtil", "62 30", None),
        ("CPU", "62% 0.3", None),
        ("CPU utilisation (%)", "62% 30", None),
        ("%idle", "38 70", None),
        ("CPU %", "0.62 0.3", "fraction"),
        ("CPU %", "248 120", "summed percent"),
        ("cpu usage", "2.48 1.2", "busy servers"),
    ],
)
def test_utilizations(heading, cells, role):
    table = csv(f"Orders/s,{heading}", *(f"3,{cell}" for cell in cells.split()))
    data = monitoring.read(table, {"CPU": 4}, {heading: role} if role else None)
    assert data.utilization["CPU"].tolist() == pytest.approx([0.62, 0.3])


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (("Orders/s,CPU %", "3,0.62", "2,0.3"), r"'CPU %' is 0\.62, which could be 0\.62% or 62%"),
        (("Orders/s,cpu_util,disk_util", "3,62,0.8", "2,30,0.4"), r"'disk_util' is 0\.8, which could be"),
        (("Orders/s,cpu_usage", "3,2.48", "2,1.2"), r"2\.48% or 2\.48 busy servers"),
        (("Orders/s,CPU %", "3,62", "2,248"), "Cell B3: .*'summed percent'"),
        (
            ("time,Orders,CPU %", "2025-01-01 10:00,900,62", "2025-01-01 10:05,600,40"),
            "count for each interval",
        ),
        (("Orders per interval,CPU %", "900,62"), "how long an interval is"),
        (("Orders/s,CPU %", "3,62", "about 2,30", "1,20"), "Cell A3: 'about 2' isn't a number"),
        (("Orders/s,Latency ms", "3,62"), "No column is read as a station's utilization"),
        (("CPU %,Disk %", "30,62"), "No column is read as a class's throughput"),
        (("Orders/s,CPU %",), "no rows"),
    ],
)
def test_what_is_unclear_is_refused(lines, message):
    with pytest.raises(qn.ModelError, match=message):
        monitoring.read(csv(*lines))


def test_an_untidy_export():
    data = monitoring.read(
        csv(
            "Exported from the dashboard",
            "timestamp;host;Web/s;Orders/s;Total/s;Errors/s;CPU user %;CPU sys %;CPU iowait %;Disk %;Disk reads/s;"
            "Memory %;p99 latency (ms);Net %",
            "1740996000000;a;20,5;3;23,5;0;40;10,5;9;0,8;90;70;120;",
            "1740996060000;a;null;3;3;0;30;10;9;0,5;90;70;120;",
            "1740996120000;a;10;-1;10;0;20;5;9;N/A;90;70;120;",
            "Average;;15;3;12;0;30;8;9;0,6;90;70;120;",
        )
    )
    assert (list(data.throughput), list(data.utilization)) == (["Web", "Orders"], ["CPU", "Disk"])
    np.testing.assert_allclose(data.throughput, [[20.5, 3], [np.nan, 3], [10, np.nan]])
    np.testing.assert_allclose(data.utilization, [[0.505, 0.008], [0.4, 0.005], [0.25, np.nan]])
    assert data.times.iloc[1] == pd.Timestamp("2025-03-03 10:01")
    said = " ".join(data.notes + data.warnings)
    for fact in (
        "row 6",
        "'Memory %'",
        "'CPU' is the sum",
        "Negative",
        "no numbers under 'Net %'",
        "One server",
    ):
        assert fact in said


@pytest.mark.parametrize(
    ("stamp", "day"), [("13/04/2025", 13), ("4/13/2025", 13), ("03.04.2025", 3), ("03/04/2025", None)]
)
def test_day_and_month_are_never_guessed(stamp, day):
    data = monitoring.read(csv("Date,Time,Orders/s,CPU %", f"{stamp},9:00,3,62", f"{stamp},9:05,2,40"))
    if day:
        assert data.times.iloc[1] == pd.Timestamp(2025, 4, day, 9, 5)
    else:
        assert data.times is None and "can't be read for sure" in " ".join(data.notes)


def test_a_frame_a_csv_file_and_a_workbook_read_alike(tmp_path):
    frame = monitored(rows=8).round(3).set_axis(pd.date_range("2025-01-01", periods=8, freq="h"))
    frame.to_csv(tmp_path / "a.csv", index_label="time", sep=";", decimal=",", encoding="utf-16")
    (tmp_path / "a.xlsx").write_bytes(xlsx.write({"Data": [list(frame), *frame.to_numpy().tolist()]}))
    for source in (frame, tmp_path / "a.csv", str(tmp_path / "a.xlsx")):
        data = monitoring.read(source)
        np.testing.assert_allclose(data.throughput, frame.iloc[:, :2])
        np.testing.assert_allclose(data.utilization["CPU"], frame["CPU %"] / 100)
    assert monitoring.read(frame).times.tolist() == frame.index.tolist()


@pytest.mark.parametrize(
    ("header", "row", "presumed"),
    [
        ("Users,Requests/s,Mean response time (ms)", "1200,40,250", 0),
        ("vus,throughput (req/min),latency_s", '"1,200",2400,0.25', 0),
        ("Threads,Median,90% Line,Average,Error %,Throughput", "1200,1,2,250,0%,40/sec", 1),
        ("User Count,Failures/s,Requests/s,50%,99%,Total Average Response Time", "1200,1,40,3,9,250", 1),
        ("N,X,R", "1200,40,0.25", 2),
    ],
)
def test_load_tests(header, row, presumed):
    test = load_test.read(csv(header, row))
    assert test.points.iloc[0, :3].tolist() == pytest.approx([1200, 40, 0.25])
    assert len(test.warnings) == presumed


@pytest.mark.parametrize(
    ("lines", "columns", "message"),
    [
        (("Users,tps", "2.5,3"), None, "Cell A2: .*whole number"),
        (("Users,tps", "2,-3"), None, "Cell B2: .*negative"),
        (("Users,Latency", "2,3"), None, "No column is read as the throughput"),
        (("Users,tps", "0,0"), None, "No row has both"),
        (("Users,tps", "2,3"), {"tsp": "users"}, "no column 'tsp'"),
        (("Users,tps", "2,3"), {"tps": "per secnd"}, "Did you mean 'per second'"),
        (("Users,tps", "2,3"), {"tps": "users", "Users": "users"}, "Both 'Users' and 'tps'"),
    ],
)
def test_bad_load_tests(lines, columns, message):
    with pytest.raises(qn.ModelError, match=message):
        load_test.read(csv(*lines), columns)


def through_monitoring(data, rng):
    fit = fit_monitoring(data)
    assert np.isfinite(fit.demands).all(axis=None) and fit.demands.eval("0 <= low <= demand <= high").all()
    if rng.random() < 0.2:
        monitoring_plots.finding(fit), monitoring_plots.utilization_figure(fit, fit.stations.index[0])
    return fit.model()


def through_load_test(data, rng):
    if load_test.read(data).points["users"].max() > 10_000:
        return terminals()
    fit = fit_load_test(terminals(), data, ["CPU"] * (rng.random() < 0.1))
    assert load_test_plots.finding(fit)[0]
    return fit.model


@pytest.mark.parametrize("use", [through_monitoring, through_load_test])
def test_a_mutated_table_gives_a_result_or_a_model_error(use):
    times = pd.date_range("2025-01-01", periods=6, freq="h", name="Time")
    table = (
        monitored(rows=6).set_axis(times).reset_index()
        if use is through_monitoring
        else exact_test((1, 20, 60))
    )
    rng, sound, refused = random.Random(5), table.to_csv(index=False, float_format="%.3g").encode(), []
    for _ in range(150):
        try:
            assert isinstance(use(mutated_text(sound, rng), rng), qn.Model)
        except qn.ModelError as error:
            refused.append(str(error))
    assert 15 < len(refused) < 135 and all(0 < len(each) < 1500 for each in refused)
