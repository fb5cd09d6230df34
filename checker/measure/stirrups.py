"""Recognises stirrups, ties and spirals, and sorts them into sets and zones."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from checker.geometry.parts import Bar
from checker.geometry.vectors import Array, box_of, norm
from checker.measure.bodies import Body
from checker.measure.cages import Held, described, placed
from checker.model.details import StirrupZone
from checker.model.places import Place
from checker.model.values import Number, between, least, steel_area

_OVERSIZE = 60.0  # mm that a stirrup may stick out and still be the member's
_SAME_SPACING = 1.0
HIDDEN_SUPPORT = 0.25  # the most of a member that a support left out of the model is taken to cover


@dataclass(frozen=True)
class Ring:
    x: float
    fill: float  # its size over the section's
    stations: tuple[float, ...]  # none for a link that is no leg across the section
    legs: tuple[int, int]


def is_loop(bar: Bar) -> bool:
    """A closed stirrup or a coil, by its shape alone."""
    line = bar.line
    turned = sum(turn.angle for turn in line.turns)
    return turned > 900 or (turned > 260 and norm(line.points[0] - line.points[-1]) < 0.15 * line.length)


def ring_round(bar: Bar, body: Body, headroom: float) -> Ring | None:
    """The bar as a stirrup of `body`, if it lies across it and within its section."""
    normal = bar.line.normal
    coiled = sum(turn.angle for turn in bar.line.turns) > 630
    if normal is None or (abs(normal @ body.axis) < 0.7 and not coiled):
        return None
    points = body.frame.local(bar.line.points)
    low, high = box_of(points)
    if (low[1:] < -_OVERSIZE).any() or (high[1:] > body.size[1:] + _OVERSIZE + [0, headroom]).any():
        return None
    if low[2] > body.size[2] or high[1] < 0 or low[1] > body.size[1]:
        return None
    x = float(low[0] + high[0]) / 2
    fill = float(np.prod((high - low)[1:] / body.size[1:]))
    if coiled and high[0] - low[0] > 4 * bar.diameter:
        around = points[:, 1:] - (low[1:] + high[1:]) / 2
        angles = np.unwrap(np.arctan2(around[:, 1], around[:, 0]))
        wound = np.maximum.accumulate((angles - angles[0]) * np.sign(angles[-1] - angles[0])) / math.tau
        if wound[-1] >= 1.75:
            turns = np.interp([*range(math.ceil(wound[-1] - 0.01)), wound[-1]], wound, points[:, 0])
            return Ring(float(np.clip(body.length / 2, low[0], high[0])), fill, tuple(sorted(turns)), (2, 2))
    if abs(normal @ body.axis) < 0.7:
        return None
    middle = [0.0, body.size[1] / 2, (body.soffit(x) + max(body.top(x), high[2])) / 2]
    along_z, along_y = (_legs(points, axis, middle[axis], bar.diameter) for axis in (2, 1))
    crosses = along_z > 0 or (along_y > 0 and body.kind != "beam")
    return Ring(x, fill, (x,) if crosses else (), (along_z, along_y))


def _legs(points: Array, axis: int, level: float, diameter: float) -> int:
    """Legs that cross a level. The two ends of one bar that overlap there are one leg."""
    other = 3 - axis
    heights = points[:, axis] - level - 0.013
    i = np.flatnonzero(heights[:-1] * heights[1:] < 0)
    # The tails of hooks may reach the middle of a small section, but are no legs.
    tails = (0, len(points) - 2) if len(points) > 5 else ()
    span = np.ptp(points[:, axis])
    i = np.array([k for k in i if k not in tails or abs(heights[k + 1] - heights[k]) > span / 2], dtype=int)
    share = heights[i] / (heights[i] - heights[i + 1])
    places = np.sort(points[i, other] + share * (points[i + 1, other] - points[i, other]))
    return int(len(places) and 1 + (np.diff(places) > 1.5 * diameter).sum())


@dataclass(eq=False)
class StirrupSet:
    """The stirrups at one station."""

    bars: list[Held]
    first: float
    last: float

    @property
    def x(self) -> float:
        return (self.first + self.last) / 2

    @cached_property
    def legs(self) -> int:
        return sum(held.legs[0] for held in self.bars)

    @cached_property
    def area(self) -> Number:
        return steel_area((held.size, held.legs[0]) for held in self.bars)

    @cached_property
    def diameter(self) -> float:
        return min(held.bar.diameter for held in self.bars)

    def gap_to(self, later: "StirrupSet") -> float:
        return min(later.first - self.first, later.last - self.last)


def stirrup_sets(stations: list[tuple[float, Held]], kind: str) -> list[StirrupSet]:
    sets: list[StirrupSet] = []
    for x, held in sorted(stations, key=lambda pair: pair[0]):
        if sets and x - sets[-1].last <= held.bar.diameter + sets[-1].bars[-1].bar.diameter + 0.3:
            sets[-1].last = x
            if held not in sets[-1].bars:
                sets[-1].bars.append(held)
        else:
            sets.append(StirrupSet([held], x, x))
    # A cross-tie between two stirrups does not halve their spacing.
    sides = 1 if kind == "beam" else 2
    whole = [s for s in sets if all(sum(held.legs[i] for held in s.bars) >= 2 for i in range(sides))]
    return whole or sets


@dataclass(frozen=True)
class Limit:
    """One end of a stretch that needs stirrups."""

    x: float
    hidden: float = 0.0  # how much of the member a support that is not modelled may take up
    face: bool = False  # of a support: a stirrup centred on it is the joint's, not the span's


def stirrup_zones(sets: list[StirrupSet], start: Limit, end: Limit) -> list[StirrupZone]:
    first, last = (0.5 if limit.face else -0.5 for limit in (start, end))
    sets = [s for s in sets if start.x + first <= s.x <= end.x - last]
    if not sets:
        length = end.x - start.x
        spacing = between(max(0.0, length - start.hidden - end.hidden), length, "support", drawn=length)
        place = Place("no_stirrups", start.x, end.x)
        return [
            StirrupZone(
                place=place,
                role="stirrup",
                start=start.x,
                end=end.x,
                spacing=spacing,
                count=0,
                legs=0,
                area=0,
            )
        ]

    runs: list[list[StirrupSet]] = []
    before: tuple[float, float, int] | None = None
    for a, b in pairwise(sets):
        now = (a.gap_to(b), min(a.diameter, b.diameter), min(a.legs, b.legs))
        if before and abs(now[0] - before[0]) <= _SAME_SPACING and now[1:] == before[1:]:
            runs[-1].append(b)
        else:
            runs.append([a, b])
        before = now
    spacings = [max(a.gap_to(b) for a, b in pairwise(run)) for run in runs]
    zones = [_zone("zone", run, run[0].x, run[-1].x, s) for run, s in zip(runs, spacings, strict=True)]

    for limit, nearest, side in ((start, sets[0], 0), (end, sets[-1], -1)):
        gap = abs(limit.x - (nearest.last if side else nearest.first))
        if not spacings or gap > spacings[side] + 0.3:
            spacing = between(max(0.0, gap - limit.hidden), gap, "support", drawn=gap)
            low, high = sorted((limit.x, nearest.x))
            zones.insert(len(zones) if side else 0, _zone("end_gap", [nearest], low, high, spacing))
    return zones


def _zone(what: str, sets: list[StirrupSet], start: float, end: float, spacing: Number) -> StirrupZone:
    bars = [held for s in sets for held in s.bars]
    fields = described(bars) | {"diameter": least(held.size for held in bars), "count": len(sets)}
    return StirrupZone(
        place=placed(what, bars, start, end),
        start=start,
        end=end,
        spacing=spacing,
        legs=min(s.legs for s in sets),
        area=least(s.area for s in sets),
        **fields,
    )
