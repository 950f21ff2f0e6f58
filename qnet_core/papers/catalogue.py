"""Every table that can be recomputed, by a short name."""

from collections.abc import Callable
from functools import partial

from qnet_core.papers import whitt_examples, whitt_tables, whitt_waiting_room, worked_examples
from qnet_core.papers.printed import Table

TABLES: dict[str, tuple[str, Callable[[], Table]]] = {
    "whitt-1": ("Whitt, Table I", whitt_tables.table_1),
    "whitt-2": ("Whitt, Table II", whitt_tables.table_2),
    "whitt-3": ("Whitt, Table III", whitt_tables.table_3),
    "whitt-4": ("Whitt, Table IV", whitt_tables.table_4),
    **{f"whitt-5{p}": (f"Whitt, Table V({p})", partial(whitt_waiting_room.table_5, p)) for p in "abc"},
    "whitt-6": ("Whitt, Table VI", whitt_tables.table_6),
    "whitt-example-1": ("Whitt, Example 1", whitt_examples.example_1),
    "whitt-example-2": ("Whitt, Example 2", whitt_examples.example_2),
    "whitt-section-3.4": ("Whitt, section 3.4", whitt_examples.section_3_4),
    "whitt-section-12.1": ("Whitt, section 12.1", whitt_examples.section_12_1),
    "zahorjan-wong": ("Zahorjan and Wong's example", worked_examples.zahorjan_wong),
    "casale": ("Casale's example", worked_examples.casale),
}


def recompute(name: str) -> Table:
    return TABLES[name][1]()
