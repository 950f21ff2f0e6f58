"""All of a planner's answers together, as the report shows them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date

from qnet_core.model import Model
from qnet_core.model.parameters import Parameter
from qnet_core.planning import loads
from qnet_core.planning.background import traffic
from qnet_core.planning.capacity import LoadLimit, max_load
from qnet_core.planning.scenarios import Comparison, compare
from qnet_core.planning.sizing import Sizing, cheapest_servers
from qnet_core.planning.targets import RULE_OF_THUMB, Target
from qnet_core.planning.upgrades import Upgrades, rank_upgrades
from qnet_core.planning.verdicts import DEFAULT_EFFORT, Effort, Verdict


@dataclass(frozen=True)
class Plan:
    """`sizings` are by months from `start`. Each counts from today's servers."""

    limit: LoadLimit
    growth: float
    sizings: dict[int, Sizing]
    upgrades: Upgrades | None
    comparison: Comparison | None
    effort: Effort
    start: date = field(default_factory=date.today)

    @property
    def model(self) -> Model:
        return self.limit.today.model


def plan(
    model: Model,
    targets: Iterable[Target] = (RULE_OF_THUMB,),
    load: Parameter | None = None,
    *,
    growth: float = 0.0,
    months: int = 12,
    prices: Mapping[str, float] | None = None,
    keep: bool = True,
    baseline: Model | None = None,
    effort: Effort = DEFAULT_EFFORT,
) -> Plan:
    """The load limit, the servers needed now and after `months` of growth, the upgrades, and the comparison."""
    loads.checked_growth(growth)
    limit = max_load(model, targets, load, effort=effort)
    sizings = {
        month: cheapest_servers(
            loads.grown(model, limit.load, growth, month), limit.targets, prices, keep=keep, effort=effort
        )
        for month in sizing_months(limit.today, growth, months)
    }
    start = upgradable(limit.today, sizings)
    upgrades = rank_upgrades(start, effort=effort) if start else None
    comparison = compare(baseline, model, effort=effort) if baseline else None
    return Plan(limit, growth, sizings, upgrades, comparison, effort)


def sizing_months(today: Verdict, growth: float, months: int) -> list[int]:
    """Today needs an answer of its own if the targets are missed already."""
    return [0] if not (growth and months) else [months] if today.met else [0, months]


def upgradable(today: Verdict, sizings: Mapping[int, Sizing]) -> Model | None:
    """An overloaded model has no response times to improve, so its upgrades start from the servers it needs."""
    if not traffic(today.model):
        return None
    return today.model if today.overloaded is None else sizings[0].model if 0 in sizings else None
