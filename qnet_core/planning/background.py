"""The class that stands for work which no traffic explains. It takes up capacity, but is nobody's request.

So a plan doesn't grow it with the rest, and holds it to no target unless one names it.
"""

from qnet_core.model import Model
from qnet_core.model.parts import JobClass

BACKGROUND = "Background (fitted)"  # unlike plain "Background", nobody names real traffic so by chance


def traffic(model: Model) -> list[JobClass]:
    """The classes that have jobs, without the background."""
    return [each for each in model.classes if each.load and each.name != BACKGROUND]
