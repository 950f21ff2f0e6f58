"""What a solution method must say about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from qnet_core.arrays import Ints
from qnet_core.errors import ModelError
from qnet_core.model import Model
from qnet_core.model.features import Feature, Kind, features_of
from qnet_core.model.network import Network
from qnet_core.results.means import Means


@dataclass(frozen=True)
class Budget:
    """The most that one solve may take, by the estimate made before it starts. Memory is in bytes."""

    seconds: float = 10.0
    memory: float = 2e9

    def __post_init__(self) -> None:
        if not (self.seconds > 0 and self.memory > 0):
            raise ModelError("A budget's seconds and memory must both be above 0.")


DEFAULT_BUDGET = Budget()


@dataclass(frozen=True)
class Cost:
    seconds: float
    memory: float = 0.0

    def fits(self, budget: Budget) -> bool:
        return self.seconds <= budget.seconds and self.memory <= budget.memory


@dataclass(frozen=True, eq=False)
class Request:
    """A network to solve at one or more populations [point, class]. The network holds their maximum."""

    network: Network
    populations: Ints
    variance: bool
    budget: Budget
    auto: Callable[["Request"], Means]

    def solve(self, model: Model) -> Means:
        """The means of another model by the best method, for approximations that build on one."""
        network = Network(model)
        return self.auto(Request(network, network.population[None], False, self.budget, self.auto))

    @cached_property
    def features(self) -> list[Feature]:
        return features_of(self.network)

    def uncovered(self, *covered: Kind) -> str | None:
        """The first feature of the model that isn't among those covered."""
        return next((each.phrase for each in self.features if each.kind not in covered), None)

    def uncovered_closed(self, *covered: Kind) -> str | None:
        """The same, for a method that needs closed jobs."""
        return self.uncovered(*covered) or (
            None if self.network.population.any() else "a model with no closed jobs"
        )


@dataclass(frozen=True)
class Method:
    name: str
    title: str  # reads after "by"
    run: Callable[[Request], Means]
    uncovered: Callable[[Request], str | None]  # what it doesn't cover in this model, if anything
    cost: Callable[[Request], Cost] = lambda request: Cost(0.0)
    exact: bool = False
    one_pass: bool = False  # whether it takes several populations at once
