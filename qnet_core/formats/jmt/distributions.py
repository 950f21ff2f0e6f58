"""JSIM's service strategies as a mean and an `scv`."""

import ast
import math
import operator
from collections.abc import Callable
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from qnet_core import limits
from qnet_core.errors import ModelError
from qnet_core.formats.jmt import common
from qnet_core.formats.jmt.nodes import Node, kind_of, parts, value

Moments = tuple[float, float]  # the mean and the scv

_MOST_PHASES = 200
_OPERATORS: dict[type[ast.AST], Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
}


class Law(NamedTuple):
    family: str
    mean: float
    scv: float

    @property
    def is_exponential(self) -> bool:
        exact_at_1 = ("Exponential", "Erlang", "Gamma", "Weibull", "HyperExp")
        return self.family in exact_at_1 and math.isclose(self.scv, 1)

    @property
    def keeps_its_shape(self) -> bool:
        """Whether a model's `scv` stands for this very distribution."""
        return self.is_exponential or not self.scv or (self.family in ("Erlang", "Gamma") and self.scv < 1)


def _of_square(mean: float, square: float) -> Moments:
    return mean, max(square / mean**2 - 1, 0.0)


def _normal(mean: float, deviation: float) -> Moments:
    """JMT draws again in place of a negative time. Past four deviations that moves the mean by under 0.004%."""
    if mean >= 4 * deviation:
        return mean, (deviation / mean) ** 2
    z = mean / deviation
    hazard = math.exp(-z * z / 2) / math.sqrt(math.pi / 2) / math.erfc(-z / math.sqrt(2))
    return mean + deviation * hazard, (1 - z * hazard - hazard**2) / (z + hazard) ** 2


_FAMILIES: dict[str, tuple[str, Callable[..., Moments]]] = {
    "Exponential": ("lambda", lambda rate: (1 / rate if rate else math.inf, 1.0)),
    "Deterministic": ("t", lambda t: (t, 0.0)),
    "Constant": ("t", lambda t: (t, 0.0)),
    "Erlang": ("alpha r", lambda rate, r: (r / rate, 1 / r)),
    "Gamma": ("alpha beta", lambda shape, scale: (shape * scale, 1 / shape)),
    "HyperExp": (
        "p lambda1 lambda2",
        lambda p, a, b: _of_square(p / a + (1 - p) / b, 2 * (p / a**2 + (1 - p) / b**2)),
    ),
    "Coxian": (
        "lambda0 lambda1 phi0",
        lambda a, b, p: _of_square(1 / a + (1 - p) / b, 2 * (1 / a**2 + (1 - p) * (1 / (a * b) + 1 / b**2))),
    ),
    "Uniform": ("min max", lambda a, b: ((a + b) / 2, ((b - a) / (a + b)) ** 2 / 3)),
    "Normal": ("mean standardDeviation", _normal),
    "Lognormal": ("mu sigma", lambda mu, sigma: (math.exp(mu + sigma**2 / 2), math.expm1(sigma**2))),
    "Pareto": ("alpha k", lambda a, k: (a * k / (a - 1), 1 / (a * (a - 2)) if a > 2 else math.inf)),
    "Weibull": ("alpha r", lambda a, r: _of_square(a * math.gamma(1 + 1 / r), a**2 * math.gamma(1 + 2 / r))),
}


def law_of(strategy: Element | None, node: Node, cls: str) -> Law | None:
    """None where the class is disabled, or has no distribution."""
    kind = kind_of(strategy)
    if kind == "ZeroServiceTimeStrategy":
        return Law("Exponential", 0.0, 1.0)
    if strategy is None or kind == "DisabledServiceTimeStrategy" or value(strategy) == "null":
        return None
    if kind != "ServiceTimeStrategy":
        raise node.refusal(f"has the strategy '{kind}' for class '{cls}'")
    return _law(parts(strategy), node, cls)


def by_load(
    strategy: Element, node: Node, cls: str, most_jobs: float, tally: limits.Tally
) -> tuple[Law, list[float]]:
    """The law with one job there, and the mean with 1, 2, … jobs, up to where it stops changing."""
    where, ranges = f"Node '{node.name}', class '{cls}'", {}
    for entry in strategy.findall("subParameter/subParameter"):
        named = {each.get("name"): value(each) for each in parts(entry)}
        law = _law(parts(entry)[1:3], node, cls)
        formula = (named.get("function") or named.get("mean") or "null").lower()
        start = max(1, int(common.amount(named.get("from"), f"{where}: the start of a range")))
        ranges[start] = law, repr(law.mean) if formula == "null" else formula
    if 1 not in ranges or len({f"{law.family} {law.scv:.6g}" for law, _ in ranges.values()}) > 1:
        raise node.refusal(
            f"has load-dependent ranges for '{cls}' that differ in shape, or don't start at 1 job"
        )
    last = max(ranges)
    if "n" in ranges[last][1]:
        if math.isinf(most_jobs):
            raise node.refusal(
                f"has a time for '{cls}' that changes with the load without end, and open arrivals"
            )
        last = max(last, int(most_jobs))
    tally.add(last * max(len(formula) for _, formula in ranges.values()))
    means, formula, tree = [], "", ast.expr()
    try:
        for jobs in range(1, last + 1):
            if jobs in ranges:
                formula = ranges[jobs][1]
                limits.require(len(formula), limits.NAME_LENGTH, "characters")
                tree = ast.parse(formula.replace("^", "**"), mode="eval").body
            means.append(_evaluated(tree, jobs))
            if not 0 <= means[-1] < math.inf:
                raise ValueError
    except (SyntaxError, ValueError, ArithmeticError, KeyError, RecursionError):
        raise ModelError(
            f"{where}: the formula '{formula[:60]}' gives no time. It may hold numbers, n, brackets and + - * / ^."
        ) from None
    return ranges[1][0]._replace(mean=means[0]), means


def _evaluated(tree: ast.AST, jobs: int) -> float:
    match tree:
        case ast.Constant(int() | float() as number):
            return float(number)
        case ast.Name("n"):
            return float(jobs)
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](_evaluated(left, jobs), _evaluated(right, jobs))
        case ast.UnaryOp(sign, operand):
            return _OPERATORS[type(sign)](_evaluated(operand, jobs))
    raise ValueError


def _law(pair: list[Element], node: Node, cls: str) -> Law:
    """From the distribution's element and that of its parameters."""
    family = kind_of(pair[0] if pair else None).removesuffix("Distr")
    if family not in (*_FAMILIES, "PhaseType") or len(pair) != 2:
        raise node.refusal(f"has the distribution '{family}' for class '{cls}'", "Choose another in JMT.")
    given, where = (
        {each.get("name", ""): each for each in parts(pair[1])},
        f"Node '{node.name}', class '{cls}'",
    )
    try:
        if family == "PhaseType":
            mean, scv = _phase_type(given["alpha"], given["T"], where)
        else:
            names, moments = _FAMILIES[family]
            numbers = {
                name: common.number(value(given.get(name)), f"{where}: '{name}'") for name in names.split()
            }
            negative = any(number < 0 for name, number in numbers.items() if name != "mu")
            if negative or numbers.get("p", numbers.get("phi0", 0)) > 1:
                raise ArithmeticError
            mean, scv = moments(*numbers.values())
    except ModelError:
        raise
    except (ArithmeticError, ValueError, KeyError):
        mean = scv = math.nan
    if not (mean >= 0 and scv >= 0):
        raise ModelError(
            f"{where}: the parameters of its {family} distribution give no mean time. Correct them."
        )
    return Law(family, mean, 1.0 if math.isclose(scv, 1, rel_tol=1e-12) else scv)


def _phase_type(initial: Element, generator: Element, where: str) -> Moments:
    """The k-th moment is k! α (−T)⁻ᵏ 1."""
    start, rates = (
        np.array([common.number(each.text, f"{where}: each rate") for each in element.iter("value")])
        for element in (initial, generator)
    )
    limits.require(len(start), _MOST_PHASES, "phases")
    with np.errstate(all="raise"):
        leaving = -rates.reshape(len(start), len(start))
        remaining = np.linalg.solve(leaving, np.ones(len(start)))
        return _of_square(float(start @ remaining), 2 * float(start @ np.linalg.solve(leaving, remaining)))
