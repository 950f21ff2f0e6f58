"""What a reader returns."""

from dataclasses import dataclass, field

from qnet_core.model import Model
from qnet_core.model.parameters import Parameter

StoredResults = dict[tuple[str, str, str], float]  # by station, class and column of `detail`


@dataclass(frozen=True)
class Document:
    """A model, what its import changed, and a stored what-if in the form that `sweep` takes.

    `stored` holds a JMVA file's own results, for the model or for each point of the sweep. Other formats have None.
    """

    model: Model
    notes: tuple[str, ...] = ()
    sweep: dict[Parameter, list[float]] | None = None
    stored: list[StoredResults] | None = field(default=None, repr=False)
