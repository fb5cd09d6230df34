"""A member's bars, in the member's own axes."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from checker.geometry.centreline import Centreline
from checker.geometry.parts import Bar
from checker.geometry.vectors import Array
from checker.measure.bodies import Body
from checker.model.details import TRANSVERSE
from checker.model.places import Place
from checker.model.values import Flag, Number, Stated, between, unknown

T = TypeVar("T")

# A sharp corner stands for a bend on a mandrel of up to 8 diameters (centreline radius 4.5 d).
_UNDRAWN_RADIUS = 4.5


@dataclass(eq=False)
class Held:
    """A bar as one member holds it. A bar through several members is held by each."""

    bar: Bar
    line: Centreline  # in the member's axes
    role: str
    load_bearing: Flag = field(default_factory=lambda: unknown("bar_function"))
    primary: bool = True  # this member answers for its bends and counts it
    stretch: tuple[float, float] | None = None  # the part whose cover this member answers for
    stations: tuple[float, ...] = ()  # a stirrup's place along the member; each turn of a spiral
    legs: tuple[int, ...] = (0, 0, 0)  # a stirrup's legs low in the section, at mid-depth, and high

    @cached_property
    def size(self) -> Number:
        """Where the file gives two plausible diameters, a verdict must hold for both."""
        drawn, declared = self.bar.diameter, self.bar.declared
        if declared is None or not 1 / 3 < declared / drawn < 3:
            return drawn
        return between(min(drawn, declared), max(drawn, declared), "diameter", drawn=drawn)

    @property
    def likeness(self) -> tuple[Hashable, ...]:
        return self.role, self.size, self.bar.grade, self.bar.ribbed

    def length_along(self, start: float, end: float) -> Number:
        """Bends that are drawn as sharp corners make the real bar shorter than its centreline."""
        radius = _UNDRAWN_RADIUS * self.bar.diameter
        lost = 0.0
        for turn in self.line.turns:
            if turn.radius is None and start - 0.01 <= turn.start <= end + 0.01:
                angle = np.radians(min(turn.angle, 150))
                back = radius * np.tan(angle / 2)
                at_limit = min(turn.start - start, end - turn.start) < 0.01
                lost += back if at_limit else 2 * back - radius * angle
        return between(max(0.0, end - start - float(lost)), end - start, "bend_radius", drawn=end - start)


@dataclass(eq=False)
class Cage:
    body: Body | None  # None for the bars in no concrete
    bars: list[Held] = field(default_factory=list)
    along: list[Held] = field(default_factory=list)  # those of them that run along a linear member

    @property
    def stirrups(self) -> list[Held]:
        return [held for held in self.bars if held.stations]

    def hold(self, bar: Bar, role: str) -> Held:
        line = bar.line
        if self.body:
            line = Centreline(self.body.frame.local(line.points), line.stations, line.turns)
        self.bars.append(Held(bar, line, role))
        return self.bars[-1]


def alike(
    items: Iterable[T], key: Callable[[T], Hashable], value: Callable[[T], float] = lambda _: 0.0
) -> list[list[T]]:
    """Groups of the same key whose values lie within 0.5 of the group's first, which is the least."""
    groups: dict[Hashable, list[list[T]]] = {}
    for item in sorted(items, key=value):
        series = groups.setdefault(key(item), [])
        if series and value(item) - value(series[-1][0]) < 0.49:
            series[-1].append(item)
        else:
            series.append([item])
    return [group for series in groups.values() for group in series]


def described(bars: Sequence[Held]) -> dict[str, Any]:
    """The fields of a `Bars` detail for bars that are alike."""
    first = bars[0]
    missing = unknown("stirrup_steel" if first.role in TRANSVERSE else "steel")
    grades, ribs = {held.bar.grade for held in bars}, {held.bar.ribbed for held in bars}
    grade, ribbed = (values.pop() if len(values) == 1 else None for values in (grades, ribs))
    return {
        "role": first.role,
        "diameter": first.size,
        "count": len(set(bars)),
        "steel": missing if grade is None else Stated(grade, "written"),
        "ribbed": missing if ribbed is None else Stated(bool(ribbed), "written"),
    }


def placed(
    what: str,
    bars: Sequence[Held],
    start: float | None = None,
    end: float | None = None,
    point: Array | None = None,
    detail: str = "",
    other: str = "",
) -> Place:
    spot = None if point is None else (float(point[0]), float(point[1]), float(point[2]))
    indexes = tuple(dict.fromkeys(held.bar.index for held in bars))
    ids = tuple(dict.fromkeys(held.bar.id for held in bars))
    return Place(what, start, end, spot, detail, other, indexes, ids)
