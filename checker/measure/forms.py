"""Sorts bars into forms. Bars of one form differ only by a shift, so most questions are asked once."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from checker.geometry.centreline import Centreline
from checker.geometry.parts import Bar
from checker.geometry.vectors import Array, Frame, Indexes, box_of, norm, unit
from checker.measure.nearby import BoxIndex

GRAIN = 1e-4  # mm: what differs by less is rounding noise
_SNAP = 384.0  # adding this, and taking it away, rounds the noise off a direction


class Segment(NamedTuple):
    """A straight piece of a form, in some axes."""

    start: float  # the lower x
    end: float
    y: float  # of its middle
    z: float
    length: float
    along: float  # cosine to x


class Form:
    """What its bars share. Points are measured from a bar's first one, in the world's axes."""

    def __init__(self, bar: Bar) -> None:
        self.line, self.diameter = bar.line, bar.diameter
        self.turned = sum(turn.angle for turn in bar.line.turns)
        self.box = self.offsets(box_of(bar.line.points))
        self._poses: dict[bytes, Centreline] = {}

    def offsets(self, points: Array) -> Array:
        return np.asarray(points - self.line.points[0])

    def samples(self, count: int) -> Array:
        return self.offsets(self.line.samples(count))

    def posed(self, frame: Frame) -> Centreline:
        """From the origin, along the frame's axes. Members that face one way get the same object."""
        if (key := (frame.axes + _SNAP - _SNAP).tobytes()) not in self._poses:
            points = self.offsets(self.line.points).dot(np.frombuffer(key).reshape(3, 3).T)
            self._poses[key] = Centreline(points, self.line.stations, self.line.turns)
        return self._poses[key]

    @cached_property
    def is_loop(self) -> bool:
        """A closed stirrup or a coil, by its shape alone."""
        gap = norm(self.line.points[0] - self.line.points[-1])
        return self.turned > 900 or (self.turned > 260 and gap < 0.15 * self.line.length)

    @cached_property
    def middle(self) -> Array:
        """Of its longest segment."""
        return self.offsets(self.line.longest_segment.sum(axis=0) / 2)

    @cached_property
    def direction(self) -> Array:
        """Of its longest segment."""
        start, end = self.line.longest_segment
        return unit(end - start)


@lru_cache(maxsize=4096)
def segments_along(line: Centreline, cosine: float) -> list[Segment]:
    """Those that head along x by at least this much."""
    found = []
    for a, b in pairwise(line.points.tolist()):
        run, length = abs(b[0] - a[0]), math.dist(a, b)
        if length and run >= cosine * length:
            y, z = (a[1] + b[1]) / 2, (a[2] + b[2]) / 2
            found.append(Segment(min(a[0], b[0]), max(a[0], b[0]), y, z, length, run / length))
    return found


@dataclass(slots=True)
class Row:
    """Some bars of one form."""

    form: Form
    bars: list[int]  # their places in the stock
    starts: Array


class Stock:
    """The bars of one model, with their forms and their places."""

    def __init__(self, bars: list[Bar]) -> None:
        self.bars = bars
        self.forms: list[Form] = []
        numbers: dict[Hashable, int] = {}
        known: dict[tuple[Centreline, float], tuple[int, list[float]]] = {}  # its form and its first point
        found, firsts, shifts = [], [], []
        for bar in bars:
            line = bar.line
            if (shape := (line.original, bar.diameter)) not in known:
                number = numbers.setdefault((_rounded(line), bar.diameter), len(numbers))
                known[shape] = number, line.original.points[0].tolist()
                if number == len(self.forms):
                    self.forms.append(Form(bar))
            number, first = known[shape]
            found.append(number)
            firsts.append(first)
            shifts.append(line.shift)
        self.numbers: Indexes = np.array(found, dtype=int)  # of each bar's form
        self.starts: Array = np.add(firsts, shifts).reshape(-1, 3)
        boxes = np.array([form.box for form in self.forms]).reshape(-1, 2, 3)
        self.boxes: Array = boxes[self.numbers] + self.starts[:, None]
        self.index = BoxIndex(self.boxes)
        self.middles = self.spots(form.middle for form in self.forms)  # of each bar's longest segment
        self.directions: Array = np.array([form.direction for form in self.forms])

    def form_of(self, i: int) -> Form:
        return self.forms[self.numbers.item(i)]

    def spots(self, offsets: Iterable[Array]) -> Array:
        """One point of each bar, given one of each form."""
        return np.asarray(np.array(list(offsets)).reshape(-1, 3)[self.numbers] + self.starts)

    def rows(self, some: Indexes) -> list[Row]:
        by_form: dict[int, list[int]] = {}
        for i, number in zip(some.tolist(), self.numbers[some].tolist(), strict=True):
            by_form.setdefault(number, []).append(i)
        return [
            Row(self.forms[number], row, self.starts.take(row, axis=0)) for number, row in by_form.items()
        ]


def _rounded(line: Centreline) -> Hashable:
    bends = [(turn.start, turn.end, turn.angle, turn.radius or -1.0, turn.error) for turn in line.turns]
    return tuple(
        np.rint(figures / GRAIN).astype(np.int64).tobytes()
        for figures in (line.points - line.points[0], np.array(bends))
    )
