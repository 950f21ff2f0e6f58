"""Picks a method and runs it. Each method says for itself which models it covers and what it would cost."""

from qnet_core.approximate import fpm
from qnet_core.errors import ModelError, NotApplicableError, TooLargeError, suggest
from qnet_core.exact import convolution, mva
from qnet_core.method import DEFAULT_BUDGET, Budget, Cost, Method, Request
from qnet_core.model import Model
from qnet_core.model.network import Network
from qnet_core.results.answer import Answer
from qnet_core.results.solution import Solution

METHODS = {each.name: each for each in (mva.METHOD, convolution.METHOD, fpm.METHOD)}
CHOICES = ("auto", "exact", *METHODS)


def solve(model: Model, method: str = "auto", *, budget: Budget = DEFAULT_BUDGET) -> Solution:
    """The model's steady state.

    `auto` and `exact` take the cheapest exact method that covers the model within the budget.
    Raises UnstableError, NotApplicableError or TooLargeError.
    """
    network = Network(model)
    return answer(Request(network, network.population[None], budget=budget), method).solution(0, network)


def answer(request: Request, method: str) -> Answer:
    check_method(method)
    request.network.check_stable()
    chosen = choose(request, method)
    return Answer.of(request.network, chosen.run(request), chosen.name, chosen.title)


def check_method(method: str) -> None:
    if method not in CHOICES:
        raise ModelError(f"There is no method '{method}'. {suggest(str(method), CHOICES)}")


def choose(request: Request, method: str) -> Method:
    candidates = [METHODS[method]] if method in METHODS else [each for each in METHODS.values() if each.exact]
    covering = [each for each in candidates if each.uncovered(request) is None]
    if not covering:
        subject = f"The method '{method}' doesn't cover" if method in METHODS else "No exact method covers"
        raise NotApplicableError(f"{subject} {candidates[-1].uncovered(request)}. {_advice(request)}")
    costs = sorted(((each.cost(request), each) for each in covering), key=lambda pair: pair[0].seconds)
    for cost, each in costs:
        if cost.fits(request.budget):
            return each
    raise TooLargeError(f"{_too_dear(*costs[0], request.budget)} Raise the budget. {_advice(request)}")


def _too_dear(cost: Cost, method: Method, budget: Budget) -> str:
    if cost.seconds > budget.seconds:
        need = (
            "years"
            if cost.seconds > 1e8
            else f"about {cost.seconds:,.0f} s"
            if cost.seconds > 10
            else f"about {cost.seconds:.2g} s"
        )
        return f"Solving this by {method.title} would take {need}, and the budget is {budget.seconds:g} s."
    need, have = cost.memory / 1e9, budget.memory / 1e9
    return f"Solving this by {method.title} would need about {need:.2g} GB, and the budget is {have:.2g} GB."


def _advice(request: Request) -> str:
    for each in METHODS.values():
        if each.uncovered(request) is None and each.cost(request).fits(request.budget):
            return f"The method '{each.name}' covers this model."
    return "No method of this version covers it."
