"""A method's results at one or more points, ready to become a solution or rows of a sweep."""

from collections.abc import Sequence
from dataclasses import dataclass

from qnet_core.model.network import Network
from qnet_core.results.means import Means
from qnet_core.results.queues import Queues
from qnet_core.results.solution import Solution
from qnet_core.results.tables import Columns, columns_of


@dataclass(frozen=True)
class Answer:
    columns: dict[str, Columns]
    queues: Sequence[Queues]
    method: str
    method_title: str
    exact: bool
    notes: tuple[str, ...]

    @staticmethod
    def of(network: Network, means: Means, method: str, method_title: str) -> "Answer":
        return Answer(
            columns_of(network, means), means.queues, method, method_title, means.exact, means.notes
        )

    def solution(self, point: int, network: Network) -> Solution:
        """`network` is the one of that point."""
        return Solution(
            network,
            {
                name: {key: values[point] for key, values in table.items()}
                for name, table in self.columns.items()
            },
            self.queues[point],
            method=self.method,
            method_title=self.method_title,
            exact=self.exact,
            notes=self.notes,
        )
