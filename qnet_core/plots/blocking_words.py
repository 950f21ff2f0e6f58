"""What limits cost, in plain text."""

import numpy as np

from qnet_core.plots import units
from qnet_core.results.solution import Solution
from qnet_core.simulation.result import Simulation

_UNFELT = 1e-5  # a share of the throughput too small to mention


def turned_away(solution: Solution) -> str:
    """The worst loss, or else the worst refusal. Empty if every job is let in."""
    lost = solution.classes["loss_probability"][[c.name for c in solution.model.open_classes if c.load]]
    if lost.max() > 0:
        return f"{lost.idxmax()} loses {_share(lost.max(), solution)} of its arrivals."
    refused = solution.stations.get("refusal_probability")
    if refused is None or not refused.max() > 0:
        return ""
    worst = [str(name) for name in refused.index[refused >= refused.max() * (1 - 1e-9)]]
    who = f"{worst[0]} refuses" if len(worst) == 1 else f"{len(worst)} stations each refuse"
    return f"{who} {_share(refused.max(), solution)} of the jobs that come."


def repeated_work(solution: Solution) -> str:
    """Where most time goes to serving jobs again. Empty if none does."""
    queues = [each.name for each in solution.model.stations if not each.is_delay]
    again = solution.stations.get("repeated_utilization")
    if again is None or not (again := again[queues]).max() > 0:
        return ""
    return f"{again.idxmax()} spends {_share(again.max(), solution)} of its time serving jobs again."


def finding(solution: Solution, unlimited: Solution | None) -> tuple[str, str]:
    """Who is turned away, and then what that costs against the same model without limits."""
    if not (headline := turned_away(solution)):
        when = (
            "turned no job away in this run" if isinstance(solution, Simulation) else "turn no job away today"
        )
        return f"The limits {when}.", "Raise the load, or lower a limit, to see their cost."
    return headline, f"{repeated_work(solution)} {_cost(solution, unlimited) if unlimited else ''}".strip()


def routing_finding(fixed: Solution, steered: Solution) -> str:
    name, change = _largest_change(steered, fixed)
    if abs(change) <= _noise(fixed, steered):
        return "At today's load, the routing makes no measurable difference to throughput."
    return (
        f"At today's load, state-dependent routing gives {name} {_share(abs(change), fixed, steered)} "
        f"{'more' if change > 0 else 'less'} throughput than fixed routing."
    )


def _cost(solution: Solution, unlimited: Solution) -> str:
    name, change = _largest_change(solution, unlimited)
    now, without = (
        units.duration(each.classes["response_time"][name], solution.model.time_unit)
        for each in (solution, unlimited)
    )
    times = f"is {now}, against {without} without them."
    if abs(change) <= _noise(solution, unlimited):
        return f"The limits make no measurable difference to throughput. The response time of {name} {times}"
    effect = (
        f"The limits {'lower' if change < 0 else 'raise'} the throughput of {name} by "
        f"{_share(abs(change), solution, unlimited)}. Its response time {times}"
    )
    return effect + " Limits can help a class, by steering work elsewhere or holding others back." * (
        change > 0
    )


def _largest_change(solution: Solution, base: Solution) -> tuple[str, float]:
    """The class whose throughput differs most, and by what share of the base's."""
    after, before = (each.classes["throughput"].to_numpy() for each in (solution, base))
    changes = np.divide(after - before, before, where=before > 0, out=np.zeros(len(before)))
    r = int(np.abs(changes).argmax())
    return solution.model.classes[r].name, float(changes[r])


def _noise(*solutions: Solution) -> float:
    return max(sum(each.precision for each in solutions if isinstance(each, Simulation)), _UNFELT)


def _share(share: float, *sources: Solution) -> str:
    return ("" if all(each.exact for each in sources) else "about ") + units.percent(share)
