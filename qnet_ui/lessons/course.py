"""The lessons in their order, by their names in the address."""

from qnet_ui.lessons import (
    emptier_disk,
    flow_equivalence,
    knee,
    open_and_closed,
    pooling,
    squeeze,
    tail,
    variability,
)

LESSONS = {
    "knee": knee.LESSON,
    "open-and-closed": open_and_closed.LESSON,
    "tail": tail.LESSON,
    "squeeze": squeeze.LESSON,
    "pooling": pooling.LESSON,
    "flow-equivalence": flow_equivalence.LESSON,
    "emptier-disk": emptier_disk.LESSON,
    "variability": variability.LESSON,
}
