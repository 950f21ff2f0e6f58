"""Compares a simulation with what theory says."""

import numpy as np

import qnet_core as qn

# Half-widths. With 13 degrees of freedom or more, a right simulator is this far off once in 10⁵ numbers.
FAR = 3.2


def simulated(model, events=400_000, seed=0):
    return qn.simulate(model, seed, precision=None, max_events=events)


def assert_near(result, table, at, column, expected, sharp=0.1):
    """Within the run's own error, which must be small enough for that to mean something."""
    value, width = (getattr(each, table).loc[at, column] for each in (result, result.half_width))
    assert abs(value - expected) <= FAR * width + 1e-9, (value, width, expected)
    assert width <= sharp * expected + 1e-9, (value, width, expected)


def assert_agrees(result, exact):
    """In every cell of every table. An empty class has no simulated times."""
    assert exact.exact
    for name in ("classes", "stations", "detail", "stops"):
        values, widths, truth = (getattr(each, name) for each in (result, result.half_width, exact))
        assert values.index.equals(truth.index) and values.columns.equals(truth.columns)
        wrong = (values - truth).abs() > FAR * widths + 1e-4 * truth + 1e-9
        assert not wrong.any(axis=None), f"{values[wrong]}\n{truth[wrong]}"
    loaded = [each.name for each in exact.model.classes if each.load]
    assert np.isfinite(result.classes.loc[loaded]).all(axis=None)
    assert result.precision < 0.15


def assert_tail(time, expected, at):
    low, high = time.sf_interval(at, confidence=0.9999)
    truth = expected(np.asarray(at, dtype=float))
    assert ((low <= truth) & (truth <= high)).all(), (low, truth, high)
    assert (high - low < 0.6 * truth).all(), (low, truth, high)
