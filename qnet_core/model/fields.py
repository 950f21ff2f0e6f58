"""The kinds of value that a model's fields hold, each with the message for a wrong one."""

import math
import numbers
import re
from collections.abc import Callable
from functools import cached_property
from typing import Annotated, Any, NoReturn, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from qnet_core import limits

V = TypeVar("V")

# Control characters and lone surrogates: neither XML, a sheet nor UTF-8 can carry them.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


class FrozenDict(dict[str, V]):
    """A dict that can't change, so that a model can be hashed and shared between threads."""

    def _refuse(self, *args: object, **kwargs: object) -> NoReturn:
        raise TypeError("A model can't be changed in place. Use with_class, with_station or to_dict.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    @cached_property
    def _hash(self) -> int:
        return hash(frozenset(self.items()))

    def __hash__(self) -> int:  # type: ignore[override]
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


def shown(value: object) -> str:
    """A wrong value as a message quotes it."""
    if value is None:
        return "empty"
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) > limits.LARGEST:
        return "a number that large"
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 40 else text[:40] + "…"


def _number(value: object) -> float:
    if type(value) is not float and (isinstance(value, bool) or not isinstance(value, numbers.Real)):
        raise ValueError(f"must be a number, not {shown(value)}")
    if not abs(value) <= limits.LARGEST:  # type: ignore[operator]
        raise ValueError(f"must be a finite number up to {limits.LARGEST:g}, not {shown(value)}")
    return float(value) + 0.0  # -0.0 becomes 0.0


def _amount(value: object) -> float:
    number = _number(value)
    if number < 0:
        raise ValueError(f"must not be negative, but is {number:g}")
    if 0 < number < limits.SMALLEST:
        raise ValueError(f"must be 0 or at least {limits.SMALLEST:g}, not {number:g}")
    return number


def _rate(value: object) -> float:
    if (number := _amount(value)) == 0:
        raise ValueError("must be above 0: at rate 0 no job would ever leave")
    return number


def _probability(value: object) -> float:
    if (number := _amount(value)) > 1:
        raise ValueError(f"is a probability and must be at most 1, not {number:g}")
    return number


def _whole(least: int, most: int) -> Callable[[object], int]:
    def check(value: object) -> int:
        number = _number(value)
        if number != math.floor(number):
            raise ValueError(f"must be a whole number, not {number!r}")
        if not least <= number <= most:
            raise ValueError(f"must be from {least} to {most:,}, not {number:,.0f}")
        return int(number)

    return check


def _text(value: object) -> str:
    if isinstance(value, int) and not isinstance(value, bool):
        value = shown(value)
    if not isinstance(value, str):
        raise ValueError(f"must be text, not {shown(value)}")
    text = value.replace("\r\n", "\n")
    if bad := _UNWRITABLE.search(text):
        raise ValueError(f"must not hold the control character U+{ord(bad[0]):04X}")
    return text


def _label(longest: int) -> Callable[[object], str]:
    def check(value: object) -> str:
        text = _text(value)
        if not text.strip():
            raise ValueError("must not be empty")
        if len(text) > longest or "\n" in text or "\t" in text:
            raise ValueError(f"must be one line of at most {longest} characters, without tabs")
        return text

    return check


def _keyword(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


Keyword = BeforeValidator(_keyword)
Text = Annotated[str, BeforeValidator(_text)]
Name = Annotated[str, BeforeValidator(_label(limits.NAME_LENGTH))]
StopName = Annotated[str, BeforeValidator(_label(2 * limits.NAME_LENGTH + 1))]
Number = Annotated[float, BeforeValidator(_number)]
Amount = Annotated[float, BeforeValidator(_amount)]
Count = Annotated[int, BeforeValidator(_whole(0, limits.POPULATION))]
PositiveCount = Annotated[int, BeforeValidator(_whole(1, limits.POPULATION))]
ServerCount = Annotated[int, BeforeValidator(_whole(1, limits.SERVERS))]

_BY_QUEUE_LENGTH = Field(min_length=1, max_length=limits.SERVERS)
Rates = Annotated[tuple[Annotated[float, BeforeValidator(_rate)], ...], _BY_QUEUE_LENGTH]
Chances = Annotated[tuple[Annotated[float, BeforeValidator(_probability)], ...], _BY_QUEUE_LENGTH]

Frozen = AfterValidator(lambda mapping: FrozenDict(mapping))
Amounts = Annotated[dict[StopName, Amount], Frozen]
