"""What a reader returns."""

from dataclasses import dataclass

from qnet_core.model import Model
from qnet_core.model.parameters import Parameter


@dataclass(frozen=True)
class Document:
    """A model, what its import changed, and a stored what-if in the form that `sweep` takes."""

    model: Model
    notes: tuple[str, ...] = ()
    sweep: dict[Parameter, list[float]] | None = None
