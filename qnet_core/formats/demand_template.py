"""A small demand table to fill in."""

from qnet_core.formats import xlsx

_ROWS = (
    ("station", "servers", "Web", "Batch"),
    ("CPU", 4, 0.02, 0.5),
    ("Disk", 1, 0.01, 0.2),
    ("think time", None, 5, None),
    ("population", None, 40, None),
    ("arrival rate", None, None, 0.5),
)
_GUIDE = (
    "How to fill in the sheet 'Demands'",
    "Give each station (a CPU, a disk, a team) a row, and each class of work a column.",
    "A cell holds the demand: the total time that one job needs at that station. Leave it empty for none.",
    "Times are in seconds, unless you write a unit: 12 ms. Rates are per second, unless you write one: 30/min.",
    "Under 'servers', write how many work side by side, or 'delay' where nobody ever waits.",
    "A fixed number of users has a population and a think time. Work that comes from outside has an arrival rate.",
)


def template(extension: str) -> bytes:
    """The file, as ".csv" or ".xlsx"."""
    if extension == ".xlsx":
        return xlsx.write({"Demands": _ROWS, "Guide": [[line] for line in _GUIDE]})
    return "".join(",".join(str(cell or "") for cell in row) + "\n" for row in _ROWS).encode()
