"""Checks a load test against Little's law: users = throughput × (response time + think time)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from qnet_core.errors import listing

TOLERANCE = 0.1  # of the users; short steps of a sound test are off by a few percent


class Audit(NamedTuple):
    accounted: "pd.Series[float]"  # the users that each point's throughput and times account for
    broken: "pd.Series[bool]"
    think_time: float  # as the test has it, or NaN
    warnings: list[str]


def audit(points: pd.DataFrame) -> Audit:
    """It needs no model. With no think time in the table, the lighter half of the points gives it."""
    users, rate, response = points["users"], points["throughput"], points["response_time"]
    implied = (users / rate - response).dropna()
    think = np.nan
    if points["think_time"].notna().any():
        think = float(points["think_time"].median())
    elif len(implied):
        think = max(float(implied.iloc[: max(3, len(implied) // 2)].median()), 0.0)
    accounted = rate * (response.fillna(0) + points["think_time"].fillna(think))
    over = accounted > (1 + TOLERANCE) * users
    under = (accounted < (1 - TOLERANCE) * users) & response.notna()
    warnings = []
    for wrong, cause in (
        (
            under,
            "The load generator may not have kept up, or failed requests may be missing from the counts.",
        ),
        (
            over,
            "Check the units, and that the response time is the mean and the think time was the same throughout.",
        ),
    ):
        if wrong.any():
            worst = int((accounted / users - 1).abs().where(wrong).argmax())
            counts = listing((f"{each:,}" for each in users[wrong].unique()), most=6).replace("'", "")
            warnings.append(
                f"The measurements at {counts} users break Little's law: throughput × (response time + think time) "
                f"must equal the users, but gives {accounted.iloc[worst]:,.4g} for {users.iloc[worst]:,}. "
                f"{cause}"
            )
    return Audit(accounted.where(response.notna()), over | under, think, warnings)
