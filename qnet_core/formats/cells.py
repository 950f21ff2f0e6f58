"""One cell of a table. It knows its address, so that every complaint can name it."""

import datetime as dt
import math
import re
import unicodedata
from dataclasses import dataclass, field

from qnet_core.errors import ModelError
from qnet_core.formats import quantities
from qnet_core.formats.quantities import Quantity
from qnet_core.model.fields import shown

Value = str | float | dt.datetime | dt.timedelta

_BLANKS = ("", "-", "–", "—")
_CLOCK = re.compile(r"([0-9]{1,6}):([0-5][0-9]):([0-5][0-9](?:[.,][0-9]{1,9})?)")
_WANTED = {"": "a plain number", "time": "a time", "rate": "a rate", "share": "a share"}


@dataclass
class Notation:
    """What the cells of one sheet share."""

    sheet: str = ""  # named only where the workbook has several
    marks: set[str] = field(default_factory=set)  # the decimal marks that some cell proves
    presume_point: bool = True  # for 1.234, where no cell proves a mark


@dataclass(frozen=True, slots=True)
class Cell:
    value: Value  # text comes without outer spaces
    row: int  # from 1, as a spreadsheet counts
    column: int  # from 0, so that it indexes its row
    notation: Notation = field(repr=False, compare=False)

    @property
    def address(self) -> str:
        letters, rest = "", self.column + 1
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row}" + (f" of sheet '{self.notation.sheet}'" if self.notation.sheet else "")

    @property
    def text(self) -> str:
        """The cell on one line, as a name."""
        if isinstance(self.value, float):
            return f"{self.value:.15g}"
        return unicodedata.normalize("NFC", " ".join(str(self.value).split()))

    @property
    def key(self) -> str:
        """The text for matching a keyword."""
        return quantities.folded(self.text)

    @property
    def empty(self) -> bool:
        """A lone dash is empty too."""
        return self.value in _BLANKS

    @property
    def numeric(self) -> bool:
        """Whether it holds a number, with or without a unit, be it ambiguous or not."""
        if isinstance(self.value, str):
            return bool(quantities.readings(self.value) or _CLOCK.fullmatch(self.value))
        return not isinstance(self.value, dt.datetime)

    def error(self, complaint: str) -> ModelError:
        return ModelError(f"Cell {self.address}: {complaint}")

    def quantity(self) -> Quantity:
        """The number with the unit that the cell itself gives, if any."""
        if isinstance(self.value, dt.datetime):
            raise self.error(
                f"the date {self.value:%Y-%m-%d} stands where a number belongs. "
                "The spreadsheet may have changed what was typed: format the cell as a number and type it again."
            )
        if isinstance(self.value, dt.timedelta):
            found = Quantity(self.value.total_seconds(), "s")
        elif isinstance(self.value, float):
            found = Quantity(self.value, "")
        elif clock := _CLOCK.fullmatch(self.value):
            found = Quantity(
                3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3].replace(",", ".")), "s"
            )
        else:
            found = self._reading(quantities.readings(self.value))
        if not math.isfinite(found.value):
            raise self.error(f"{shown(self.text)} is too large a number.")
        return found

    def number(self) -> float:
        return self._as("", "", "s")

    def time(self, time_unit: str = "s", bare: str = "") -> float:
        """In `time_unit`. `bare` is the unit of a number that has none of its own, such as its header's."""
        return self._as("time", bare, time_unit)

    def rate(self, time_unit: str = "s", bare: str = "") -> float:
        """Per `time_unit`. `bare` is as for `time`: "/min"."""
        return self._as("rate", bare, time_unit)

    def share(self, bare: str = "") -> float:
        """0.62 for `62%`, and for `62` where `bare` is "%"."""
        return self._as("share", bare, "s")

    def count(self) -> int:
        """A whole number. Since it has no decimals, `1,000` and `1.200` need no other cell to explain them."""
        options = quantities.readings(self.text) if isinstance(self.value, str) else {}
        if len(set(options.values())) == 2 and len(self.notation.marks) != 1 and not options["."].unit:
            if options["."].value.is_integer() and "." in self.text:
                raise self._ambiguous(options)
            return int(max(options.values(), key=lambda each: abs(each.value)).value)
        if not (number := self.number()).is_integer():
            raise self.error(f"{shown(self.text)} must be a whole number.")
        return int(number)

    def moment(self) -> dt.datetime:
        """A date cell, or a date and time with the year first. A time zone is converted to UTC."""
        if isinstance(self.value, dt.datetime):
            return self.value
        try:
            moment = dt.datetime.fromisoformat(self.text.replace("/", "-").removesuffix(" UTC"))
            return moment.astimezone(dt.UTC).replace(tzinfo=None) if moment.tzinfo else moment
        except (ValueError, OverflowError):
            raise self.error(
                f"{shown(self.text)} isn't a date with the year first. Write it like 2025-03-31 14:05:00."
            ) from None

    def _as(self, kind: str, bare: str, time_unit: str) -> float:
        value, unit = self.quantity()
        unit = unit or bare
        if unit and quantities.kind_of(unit) != kind:
            raise self.error(f"{_WANTED[kind]} belongs here, but {shown(self.text)} has the unit '{unit}'.")
        return quantities.converted(Quantity(value, unit), time_unit)

    def _reading(self, options: dict[str, Quantity]) -> Quantity:
        if not options:
            what = "it is empty" if self.empty else f"{shown(self.text)} isn't a number"
            raise self.error(f"{what}. Write a number, such as 40, 0.012 or 12 ms.")
        if len(set(options.values())) == 1:
            return next(iter(options.values()))
        marks = self.notation.marks
        if len(marks) == 1:
            return options[next(iter(marks))]
        if not marks and self.notation.presume_point and "." in self.text:
            return options["."]
        raise self._ambiguous(options)

    def _ambiguous(self, options: dict[str, Quantity]) -> ModelError:
        small, large = sorted((each.value for each in options.values()), key=abs)
        cause = "other cells use both" if self.notation.marks else "no other cell shows which"
        return self.error(
            f"{shown(self.text)} could be {small:g} or {large:g}, since the mark may set off decimals or "
            f"thousands, and {cause}. Write {small:.4f} or {large:.0f}."
        )
