"""A member's bars, in the member's own axes."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from checker.geometry.centreline import Centreline
from checker.geometry.parts import Bar
from checker.geometry.vectors import Array, Frame
from checker.measure.bodies import Body
from checker.measure.forms import Form
from checker.model.details import TRANSVERSE
from checker.model.places import Place
from checker.model.values import Flag, Number, Stated, Unknown, between, unknown

T = TypeVar("T")

# A sharp corner stands for a bend on a mandrel of up to 8 diameters (centreline radius 4.5 d).
_UNDRAWN_RADIUS = 4.5
_ANY_FUNCTION = unknown("bar_function")


class Held:
    """A bar as one member holds it. A bar through several members is held by each."""

    __slots__ = (
        *("_line", "bar", "form", "frame", "legs", "like", "load_bearing"),
        *("primary", "role", "size", "stations", "stretch"),
    )

    def __init__(self, bar: Bar, form: Form, frame: Frame | None, role: str) -> None:
        self.bar, self.form, self.frame, self.role = bar, form, frame, role
        self.size = bar.diameter if bar.declared is None else _size(bar.diameter, bar.declared)
        self.load_bearing: Flag = _ANY_FUNCTION
        self.primary = True  # this member answers for its bends and counts it
        self.stretch: tuple[float, float] | None = None  # the part whose cover this member answers for
        self.stations: tuple[float, ...] = ()  # a stirrup's place along the member; each turn of a spiral
        self.legs: tuple[int, ...] = (0, 0, 0)  # a stirrup's legs low in the section, at mid-depth, and high
        # The first of the stirrups that differ from it only in their station. It stands for them in section.
        self.like = self
        self._line: Centreline | None = None

    @property
    def line(self) -> Centreline:
        """In the member's axes. Most bars are never asked for it."""
        if self._line is None:
            line = self.bar.line
            points = self.frame.local(line.points) if self.frame else line.points
            self._line = Centreline(points, line.stations, line.turns)
        return self._line

    @property
    def pose(self) -> Centreline:
        """`line` moved to the origin, which like bars share."""
        assert self.frame
        return self.form.posed(self.frame)

    @property
    def likeness(self) -> tuple[Hashable, ...]:
        return self.role, self.size, self.bar.grade, self.bar.ribbed

    def length_along(self, start: float, end: float) -> Number:
        """Bends that are drawn as sharp corners make the real bar shorter than its centreline."""
        radius = _UNDRAWN_RADIUS * self.bar.diameter
        lost = 0.0
        for turn in self.bar.line.turns:
            if turn.radius is None and start - 0.01 <= turn.start <= end + 0.01:
                angle = np.radians(min(turn.angle, 150))
                back = radius * np.tan(angle / 2)
                at_limit = min(turn.start - start, end - turn.start) < 0.01
                lost += back if at_limit else 2 * back - radius * angle
        return between(max(0.0, end - start - float(lost)), end - start, "bend_radius", drawn=end - start)


def _size(drawn: float, declared: float) -> Number:
    """Where the file gives two plausible diameters, a verdict must hold for both."""
    if not 1 / 3 < declared / drawn < 3:
        return drawn
    return between(min(drawn, declared), max(drawn, declared), "diameter", drawn=drawn)


@dataclass(eq=False)
class Cage:
    body: Body | None  # None for the bars in no concrete
    bars: list[Held] = field(default_factory=list)
    along: list[Held] = field(default_factory=list)  # those of them that run along a linear member
    stirrups: list[Held] = field(default_factory=list)  # those of them that have stations
    boxes: Array = field(init=False)  # round each of its bars, in the world; set when it is complete

    @property
    def like_stirrups(self) -> list[Held]:
        """One stirrup of each form and place in the section."""
        return [held for held in self.stirrups if held.like is held]

    @property
    def stirrups_top(self) -> float:
        """Above its member's own top where they rise into a slab. Zero without any."""
        return max([held.line.box.item(1, 2) for held in self.like_stirrups], default=0.0)

    def hold(self, bar: Bar, form: Form, role: str) -> Held:
        self.bars.append(Held(bar, form, self.body.frame if self.body else None, role))
        return self.bars[-1]

    def points(self, bars: Iterable[Held]) -> Array:
        """All the points of these bars, in the member's axes."""
        points = np.concatenate([held.bar.line.points for held in bars])
        return self.body.frame.local(points) if self.body else points


def reach(line: Centreline, start: float, end: float) -> tuple[float, float]:
    """The least and the greatest x between two lengths along a line."""
    xs = line.points[:, 0]
    first, last = line.stations.searchsorted((start, end)).tolist()
    found = np.interp((start, end), line.stations, xs).tolist() + xs[first:last].tolist()
    return min(found), max(found)


def alike(
    items: Iterable[T], key: Callable[[T], Hashable], value: Callable[[T], float] = lambda _: 0.0
) -> list[list[T]]:
    """Groups of the same key whose values lie within 0.5 of the group's first, which is the least."""
    if len(items := list(items)) < 2:
        return [items] if items else []
    groups: dict[Hashable, list[list[T]]] = {}
    firsts: dict[int, float] = {}
    values = np.array(list(map(value, items))).round(4)  # so that ties keep their order, whatever the noise
    order = values.argsort(kind="stable")
    for i, figure in zip(order.tolist(), values[order].tolist(), strict=True):
        series = groups.setdefault(key(item := items[i]), [])
        if series and figure - firsts[id(series)] < 0.49:
            series[-1].append(item)
        else:
            series.append([item])
            firsts[id(series)] = figure
    return [group for series in groups.values() for group in series]


def described(bars: Sequence[Held], **instead: object) -> dict[str, Any]:
    """The fields of a `Bars` detail for bars that are alike."""
    first, grades, ribs = bars[0], {held.bar.grade for held in bars}, {held.bar.ribbed for held in bars}
    return {
        "role": first.role,
        "diameter": first.size,
        "count": len(set(bars)),
        "steel": _written(grades.pop() if len(grades) == 1 else None, first.role),
        "ribbed": _written(ribs.pop() if len(ribs) == 1 else None, first.role),
        **instead,
    }


@lru_cache(maxsize=256)
def _written(value: str | bool | None, role: str) -> Stated[str | bool] | Unknown:
    if value is None:
        return unknown("stirrup_steel" if role in TRANSVERSE else "steel")
    return Stated(value, "written")


def placed(
    what: str,
    bars: Sequence[Held],
    start: float | None = None,
    end: float | None = None,
    point: Array | None = None,
    detail: str = "",
    other: str = "",
) -> Place:
    spot = None if point is None else (point.item(0), point.item(1), point.item(2))
    indexes = tuple(dict.fromkeys([held.bar.index for held in bars]))
    ids = tuple(dict.fromkeys([held.bar.id for held in bars]))
    return Place(what, start, end, spot, detail, other, indexes, ids)
