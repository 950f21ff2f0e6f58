"""The stated limits on input. Each lies well above what real models need."""

from qnet_core.errors import TooLargeError

FILE_BYTES = 10_000_000
LINK_BYTES = 2_000_000  # once inflated
WORKBOOK_BYTES = 50_000_000  # once inflated
WORKBOOK_PARTS = 1_000
SHEETS = 100
NESTING = 20
XML_NESTING = 40
VALUES = 1_000_000  # in one document: JSON values, XML elements, or cells
YAML_VALUES = 500_000  # keys too, and with aliases expanded
STATIONS = 5_000
CLASSES = 500
NAME_LENGTH = 200
POPULATION = 100_000_000
SERVERS = 100_000  # also the length of a table by queue length
SWEEP_POINTS = 100_000
SWEEP_ROWS = 20_000_000  # points × stations × classes
RESULT_CELLS = 2_000_000  # in a workbook of results
# Products and squares of a few such numbers stay within the range of doubles.
SMALLEST = 1e-30
LARGEST = 1e30


def require(amount: float, limit: int, what: str) -> None:
    """Refuse an amount past its limit. `what` is plural: "stations", "bytes in the file"."""
    if amount > limit:
        raise TooLargeError(f"Too many {what}: {amount:,.0f}, where the limit is {limit:,}.")


class Tally:
    """A running total of what a small file can multiply."""

    def __init__(self, limit: int, what: str) -> None:
        self._limit, self._what, self._total = limit, what, 0

    def add(self, more: int) -> None:
        self._total += more
        require(self._total, self._limit, self._what)
