"""The stretches of bars that run along a linear member, and where they pass a station."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import groupby, pairwise

import numpy as np

from checker.geometry.centreline import Centreline
from checker.geometry.vectors import Array, Indexes
from checker.measure.cages import Held, reach
from checker.measure.linear.sections import Passing
from checker.model.values import Number, between, bounds

STEEPEST = 0.4  # cosine to the axis; a steeper leg is a hook
BUTTED = 30.0  # mm between two bars in line that a coupler or a weld may join
TOUCHING = 1.0  # mm between surfaces
_ASKEW = 19.0  # mm of level between bars of one layer
_LONGEST_TAIL = 15.0  # diameters; a longer leg that turns back is the second leg of a U

Hooks = tuple[float | None, float | None]  # degrees; None where the bar does not end


@dataclass(eq=False)
class Strand:
    """A bar for as long as it heads one way along the member, through any cranks. A U-bar has two."""

    held: Held
    points: list[list[float]]  # of its straight parts, by rising x
    start: float  # the furthest that it reaches, round any bend
    end: float
    hooks: Hooks

    @property
    def diameter(self) -> float:
        return self.held.bar.diameter

    @cached_property
    def xs(self) -> list[float]:
        return [point[0] for point in self.points]

    def at(self, x: float) -> "Spot":
        i = min(max(bisect_right(self.xs, x), 1), len(self.xs) - 1)
        a, b = self.points[i - 1], self.points[i]
        share = min(1.0, max(0.0, (x - a[0]) / (b[0] - a[0])))
        y, z = a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])
        return Spot(self.held, 0.0, y, z, (b[0] - a[0]) / math.dist(a, b), self)


@dataclass(eq=False, slots=True)
class Spot(Passing):
    strand: Strand

    @property
    def radius(self) -> float:
        return self.held.bar.diameter / 2

    def clear_of(self, other: "Spot") -> float:
        return math.hypot(self.y - other.y, self.z - other.z) - self.radius - other.radius

    def level_with(self, other: "Spot") -> bool:
        """In one layer. Thin bars that are placed by eye are often a diameter or two out."""
        askew = min(_ASKEW, abs(self.y - other.y) / 3)
        return abs(self.z - other.z) < max(self.radius + other.radius - TOUCHING - 0.01, askew)


def from_surfaces(drawn: float, *bars: Held) -> Number:
    """A distance from the surfaces of bars, whose diameters may be in doubt."""
    if not any(held.bar.declared for held in bars):
        return drawn
    low, high = (drawn + sum(h.bar.diameter - bounds(h.size)[side] for h in bars) / 2 for side in (1, 0))
    return between(low, high, "diameter", drawn=drawn)


def clear_distances(spots: list[Spot]) -> Array:
    rows = np.array([(spot.y, spot.z, spot.radius) for spot in spots]).reshape(-1, 3)
    apart = np.hypot(rows[:, None, 0] - rows[:, 0], rows[:, None, 1] - rows[:, 1])
    return np.asarray(apart - rows[:, None, 2] - rows[:, 2])


def strands_of(held: Held) -> list[Strand]:
    points = held.line.points
    x = points.item(0)
    return [
        Strand(held, points.take(indexes, axis=0).tolist(), x + start, x + end, hooks)
        for indexes, start, end, hooks in _runs(held.pose, held.bar.diameter)
    ]


@lru_cache(maxsize=4096)
def _runs(line: Centreline, diameter: float) -> list[tuple[Indexes, float, float, Hooks]]:
    """As `Strand`, with the numbers of its points."""
    every, stations = line.points.tolist(), line.stations.tolist()
    lengths = [math.dist(a, b) for a, b in pairwise(every)]
    steps = [b[0] - a[0] for a, b in pairwise(every)]
    ways = [
        math.copysign(1, step) if abs(step) > max(STEEPEST * length, 1e-3) else 0
        for step, length in zip(steps, lengths, strict=True)
    ]
    runs = [list(run) for way, run in groupby(range(len(ways)), key=ways.__getitem__) if way]
    totals = [sum(lengths[run[0] : run[-1] + 1]) for run in runs]
    enough = min(max(totals, default=0.0), _LONGEST_TAIL * diameter) - 0.5
    runs = [run for run, total in zip(runs, totals, strict=True) if total >= enough]
    found = []
    for run in runs:
        # The facets of a bend are left out, unless the whole run is a curve.
        straight = [i for i in run if lengths[i] >= 2 * diameter] or run
        indexes = sorted({*straight, *(i + 1 for i in straight)})
        first, last = stations[indexes[0]], stations[indexes[-1]]
        hooks = (
            _hook(line, 0.0, first) if run is runs[0] else None,
            _hook(line, last, line.length) if run is runs[-1] else None,
        )
        xs = [
            *reach(line, first - 10 * diameter, last + 10 * diameter),
            every[run[0]][0],
            every[run[-1] + 1][0],
        ]
        if ways[run[0]] < 0:
            indexes, hooks = indexes[::-1], (hooks[1], hooks[0])
        found.append((np.array(indexes), min(xs), max(xs), hooks))
    return found


def _hook(line: Centreline, start: float, end: float) -> float:
    turns = [turn for turn in line.turns if turn.end >= start - 0.01 and turn.start <= end + 0.01]
    return min(180.0, float(sum(turn.angle for turn in turns)))


class Strands:
    def __init__(self, strands: list[Strand]) -> None:
        # In an order that the file's own does not affect.
        self.all = sorted(strands, key=_order)
        self.starts = np.array([strand.start for strand in self.all])
        self.ends = np.array([strand.end for strand in self.all])

    def meeting(self, start: float, end: float) -> list[Strand]:
        return [self.all[i] for i in ((self.starts <= end) & (self.ends > start)).nonzero()[0].tolist()]

    def cut(self, x: float) -> list[Spot]:
        """Those that run parallel to the member there."""
        return [spot for strand in self.meeting(x, x) if (spot := strand.at(x)).parallel]

    def stretches(self, start: float, end: float) -> list[tuple[float, float]]:
        """Between which no bar starts, ends or bends."""
        xs = {x for s in self.meeting(start, end) for x in (s.start, *s.xs, s.end) if start < x < end}
        cuts = [start, *sorted(xs), end]
        return [(a, b) for a, b in pairwise(cuts) if b - a > 2.5]


def _order(strand: Strand) -> tuple[float, ...]:
    _, y, z = strand.points[0]
    return tuple([round(figure, 1) for figure in (strand.start, strand.end, strand.diameter, z, y)])
