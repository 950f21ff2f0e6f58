"""Picks a method and runs it. Each method says for itself which models it covers and what it would cost."""

from dataclasses import replace

from qnet_core.approximate import (
    bottleneck,
    finite_waiting_room,
    fpm_qna,
    fpm_variants,
    linearizer,
    priority,
    schweitzer,
)
from qnet_core.arrays import Ints
from qnet_core.errors import ModelError, NotApplicableError, TooLargeError, suggest
from qnet_core.exact import convolution, mva, quadrature, rate_shift_mva
from qnet_core.exact.blocking import central_server, finite_queue
from qnet_core.exact.trunks import with_trunks
from qnet_core.method import DEFAULT_BUDGET, Budget, Cost, Method, Request
from qnet_core.model import Model
from qnet_core.model.network import Network
from qnet_core.results.answer import Answer
from qnet_core.results.means import Means
from qnet_core.results.solution import Solution

# `exact` takes the cheapest of these that covers the model. Failing that, `auto` takes the first fallback.
_EXACT = [
    *map(with_trunks, (mva.METHOD, convolution.METHOD, quadrature.METHOD)),
    finite_queue.METHOD,
    central_server.METHOD,
]
_FALLBACKS = [
    *map(
        with_trunks,
        (linearizer.METHOD, schweitzer.METHOD, priority.METHOD, fpm_qna.WHERE_NEEDED, fpm_qna.METHOD),
    )
]
_ON_REQUEST = [
    rate_shift_mva.METHOD,
    *map(
        with_trunks,
        (fpm_qna.FPM, finite_waiting_room.METHOD, bottleneck.METHOD, fpm_qna.BY_IDLE_TIME, fpm_qna.BY_RATIO),
    ),
    fpm_variants.CORRECTED,
    fpm_variants.SMOOTH,
]
METHODS = {each.name: each for each in (*_EXACT, *_FALLBACKS, *_ON_REQUEST)}
CHOICES = ("auto", "exact", *METHODS)


def solve(model: Model, method: str = "auto", *, budget: Budget = DEFAULT_BUDGET) -> Solution:
    """The model's steady state.

    `exact` takes the cheapest exact method that covers the model within the budget. `auto` does too, and
    otherwise approximates and says so. Raises UnstableError, NotApplicableError or TooLargeError.
    """
    check_method(method)
    network = Network(model)
    network.check_stable()
    request = request_for(network, network.population[None], False, budget)
    return answer(request, choose(request, method), method == "auto").solution(0, network)


def request_for(network: Network, populations: Ints, variance: bool, budget: Budget) -> Request:
    return Request(network, populations, variance, budget, _auto)


def answer(request: Request, method: Method, automatic: bool) -> Answer:
    """Where `auto` chose, the notes say if only the budget stood in the way of an exact answer."""
    means = method.run(request)
    if automatic and not means.exact and (costs := _by_cost(_EXACT, request)):
        reason = f"{_too_dear(*costs[0], request.budget)} So this is an estimate, by {method.title}."
        means = replace(means, notes=(reason, *means.notes))
    return Answer.of(request.network, means, method.name, method.title)


def check_method(method: str) -> None:
    if method not in CHOICES:
        raise ModelError(f"There is no method '{method}'. {suggest(str(method), CHOICES)}")


def choose(request: Request, method: str) -> Method:
    candidates = [METHODS[method]] if method in METHODS else _EXACT
    costs = _by_cost(candidates, request)
    for cost, each in costs:
        if cost.fits(request.budget):
            return each
    if method == "auto" and (fallback := _first_able(_FALLBACKS, request)):
        return fallback
    if costs:
        raise TooLargeError(f"{_too_dear(*costs[0], request.budget)} Raise the budget. {_advice(request)}")
    subject = {"auto": "No formula covers", "exact": "No exact method covers"}.get(
        method, f"The method '{method}' doesn't cover"
    )
    raise NotApplicableError(
        f"{subject} {_reason(request, candidates + _FALLBACKS * (method == 'auto'))}. {_advice(request)}"
    )


def _by_cost(methods: list[Method], request: Request) -> list[tuple[Cost, Method]]:
    """Those that cover the model, the quickest first."""
    covering = [each for each in methods if each.uncovered(request) is None]
    return sorted(((each.cost(request), each) for each in covering), key=lambda pair: pair[0].seconds)


def _auto(request: Request) -> Means:
    request.network.check_stable()
    return choose(request, "auto").run(request)


def _first_able(methods: list[Method], request: Request) -> Method | None:
    able = (
        each
        for each in methods
        if each.uncovered(request) is None and each.cost(request).fits(request.budget)
    )
    return next(able, None)


def _reason(request: Request, methods: list[Method]) -> str:
    """That of the method that came nearest: its reason is more than the name of a feature."""
    reasons = [reason for each in methods if (reason := each.uncovered(request))]
    plain = {each.phrase for each in request.features}
    return next((reason for reason in reasons if reason not in plain), reasons[0])


def _too_dear(cost: Cost, method: Method, budget: Budget) -> str:
    how = "exactly" if method.exact else f"by {method.title}"
    if cost.seconds > budget.seconds:
        need = "years" if cost.seconds > 1e8 else f"about {float(f'{cost.seconds:.2g}'):,.10g} s"
        return f"Solving this {how} would take {need}, and the budget is {budget.seconds:.3g} s."
    need, have = f"{cost.memory / 1e9:.2g}", f"{budget.memory / 1e9:.2g}"
    return f"Solving this {how} would need about {need} GB, and the budget is {have} GB."


def _advice(request: Request) -> str:
    able = _first_able([*_EXACT, *_FALLBACKS], request)
    return f"The method '{able.name}' covers this model." if able else "Simulation covers it."
