"""Answers from 60-digit sums over the product form, from the balance equations, or from a root finder."""

import json
from pathlib import Path

import pytest

import qnet_core as qn

CASES = [
    pytest.param(case, id=f"{path.stem}-{case['name']}")
    for path in sorted((Path(__file__).parent / "cases").glob("*.json"))
    for case in json.loads(path.read_text())
]


def check(case, method):
    solution = qn.solve(qn.Model.from_dict(case["model"]), method)
    for row in case["expect"]:
        source = getattr(solution, row["of"])
        if callable(source):
            value = getattr(source(*row["at"]), row["get"])(*row.get("args", []))
        else:
            value = source.loc[tuple(row["at"]) if len(row["at"]) > 1 else row["at"][0], row["get"]]
        assert value == pytest.approx(row["value"], **case["tolerance"]), row
    return solution


@pytest.mark.parametrize("case", CASES)
def test_case(case):
    assert check(case, case["method"]).exact == (case["method"] == "auto")


@pytest.mark.parametrize("case", [each for each in CASES if each.id.startswith(("exact", "field"))])
def test_case_by_convolution(case):
    assert check(case, "convolution").method == "convolution"
