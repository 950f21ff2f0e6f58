"""What must hold in any solution, exact or not."""

import numpy as np
import pytest


def assert_consistent(solution):
    """Finite, not negative, Little's law, and the sums over stations and classes."""
    for table in (solution.classes, solution.stations, solution.detail):
        assert np.isfinite(table.to_numpy()).all()
        assert (table.to_numpy() >= 0).all()
    detail = solution.detail
    np.testing.assert_allclose(detail.queue_length, detail.throughput * detail.response_time, rtol=1e-9)
    for column in ("queue_length", "throughput", "utilization"):
        by_station = detail[column].groupby("station", sort=False).sum()
        np.testing.assert_allclose(by_station, solution.stations[column], rtol=1e-9)
    for each in solution.model.classes:
        row, own = solution.classes.loc[each.name], detail.xs(each.name, level="class")
        assert own.queue_length.sum() == pytest.approx(row.jobs, rel=1e-9)
        assert row.throughput * own.residence_time.sum() == pytest.approx(row.jobs, rel=1e-9)
        if each.is_open:
            assert row.throughput == pytest.approx(each.arrival_rate * (1 - row.loss_probability), rel=1e-9)
        else:
            assert row.jobs == pytest.approx(each.population, rel=1e-9)
    for station in solution.model.stations:
        assert station.is_delay or solution.stations.utilization[station.name] <= 1
