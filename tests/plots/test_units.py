import math

import pytest

from qnet_core.plots import units


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (units.duration(0.012345, "s"), "12.3 ms"),
        (units.duration(0.99996, "s"), "1 s"),
        (units.duration(2500, "ms"), "2.5 s"),
        (units.duration(0.5, "min"), "30 s"),
        (units.duration(1.5, "min"), "1.5 min"),
        (units.duration(600, "s"), "10 min"),
        (units.duration(3e-5, "s"), "30 µs"),
        (units.duration(0, "h"), "0 h"),
        (units.duration(math.nan, "s"), "–"),
        (units.rate(0.0123, "ms"), "12.3/s"),
        (units.number(1234.4), "1,234"),
        (units.number(999.7), "1,000"),
        (units.percent(0.1234), "12.3%"),
        (units.percent(0.9997), "99.97%"),
    ],
)
def test_numbers_have_few_digits_and_a_fitting_unit(shown, expected):
    assert shown == expected
