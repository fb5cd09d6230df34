"""Known and unknown values. A bare number, text or flag was measured."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeAlias, TypeGuard, TypeVar

T = TypeVar("T")

_BARE = frozenset((float, int))


@dataclass(frozen=True)
class Unknown:
    """A value that the inputs named in `missing` would settle. A number lies from `low` to `high`."""

    missing: tuple[str, ...]
    low: float = 0.0
    high: float = math.inf
    drawn: float | None = None  # what the geometry shows, where that is one of several readings


@dataclass(frozen=True)
class Stated(Generic[T]):
    """A value that was not measured. `note` names the assumption, or the general note, that it rests on."""

    value: T
    origin: Literal["written", "given", "assumed"]
    note: str = ""


Number: TypeAlias = float | Stated[float] | Unknown
Text: TypeAlias = str | Stated[str] | Unknown
Flag: TypeAlias = bool | Stated[bool] | Unknown


def unknown(missing: str) -> Unknown:
    return Unknown((missing,))


def assumed(value: T, note: str) -> Stated[T]:
    return Stated(value, "assumed", note)


def between(low: float, high: float, *missing: str, drawn: float | None = None) -> Number:
    return low if high - low < 1e-6 else Unknown(tuple(sorted(set(missing))), low, high, drawn)


def known(value: T | Stated[T] | Unknown) -> T | None:
    if isinstance(value, Unknown):
        return None
    return value.value if isinstance(value, Stated) else value


def bounds(value: Number) -> tuple[float, float]:
    if isinstance(value, Unknown):
        return value.low, value.high
    number = value.value if isinstance(value, Stated) else value
    return number, number


def shown(value: Number) -> float | None:
    """The figure to print: the value, or the drawn one where another reading is possible."""
    return value.drawn if isinstance(value, Unknown) else bounds(value)[0]


def _missing(values: Iterable[Number]) -> list[str]:
    return [name for value in values if isinstance(value, Unknown) for name in value.missing]


def _measured(values: list[Any]) -> TypeGuard[list[float]]:
    """Most values are, and are then much quicker to work with."""
    return _BARE.issuperset(map(type, values))


def least(values: Iterable[Number]) -> Number:
    values = list(values)
    if _measured(values):
        return min(values)
    lows, highs = zip(*map(bounds, values), strict=True)
    figures = [figure for figure in map(shown, values) if figure is not None]
    drawn = min(figures) if len(figures) == len(values) else None
    return between(min(lows), min(highs), *_missing(values), drawn=drawn)


def greatest(values: Iterable[Number]) -> Number:
    values = list(values)
    if _measured(values):
        return max(values)
    lows, highs = zip(*map(bounds, values), strict=True)
    return between(max(lows), max(highs), *_missing(values))


def either(values: Iterable[Number], missing: str) -> Number:
    """One of `values`, shown as the first; `missing` would tell which."""
    values = list(values)
    lows, highs = zip(*map(bounds, values), strict=True)
    return between(min(lows), max(highs), missing, *_missing(values), drawn=shown(values[0]))


def steel_area(bars: Iterable[tuple[Number, float]]) -> Number:
    """The area of (diameter, how many) pairs."""
    low, high, missing = 0.0, 0.0, list[str]()
    for diameter, count in bars:
        (thin, thick), factor = bounds(diameter), count * math.pi / 4
        low, high = low + factor * thin**2, high + factor * thick**2
        missing += diameter.missing if isinstance(diameter, Unknown) else ()
    return between(low, high, *missing)


def total(values: Iterable[Number]) -> Number:
    values = list(values)
    low, high = (round(sum(bounds(value)[side] for value in values), 2) for side in (0, 1))
    return (
        between(low, high, *_missing(values))
        if high < math.inf
        else Unknown(tuple(sorted(set(_missing(values)))), low)
    )


def scaled(value: Number, factor: float) -> Number:
    low, high = sorted(end * factor for end in bounds(value))
    return Unknown(value.missing, low, high) if isinstance(value, Unknown) else low
