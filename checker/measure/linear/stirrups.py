"""Sorts stirrups into sets, and sets into zones."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from checker.measure.cages import Held, described, placed
from checker.measure.linear.loops import Shape, shape_of
from checker.model.details import StirrupZone
from checker.model.places import Place
from checker.model.values import Number, between, known, least, steel_area, unknown

_SAME_SPACING = 1.0
_NESTED = 35.0  # mm between an outer and an inner stirrup that are still one set
HIDDEN_SUPPORT = 0.25  # the most of a member that a support left out of the model is taken to cover


class Makeup:
    """The stirrups of a set, wherever it stands. Most sets of a member share one."""

    def __init__(self, bars: tuple[Held, ...]) -> None:
        self.bars = bars
        # Where the legs are fewest: two lapped U-bars are one stirrup.
        self.legs, self._level = min((sum(held.legs[level] for held in bars), level) for level in range(3))
        self.area = self.area_of(bars)
        self.diameter = min(held.bar.diameter for held in bars)

    def area_of(self, bars: tuple[Held, ...]) -> Number:
        """Of the legs of some of them."""
        return steel_area((held.size, held.legs[self._level]) for held in bars)

    @cached_property
    def shape(self) -> Shape:
        return shape_of(self.bars)

    @cached_property
    def lowest_bend(self) -> float:
        lines = [held.line for held in self.bars if held.line.turns]
        middles = [line.at(np.array([(t.start + t.end) / 2 for t in line.turns])) for line in lines]
        return min((float(points[:, 2].min()) for points in middles), default=np.inf)


class StirrupSet:
    """The stirrups at one station."""

    __slots__ = ("area", "bars", "diameter", "first", "last", "legs", "makeup", "x")

    def __init__(self, bars: list[Held], first: float, last: float, makeup: Makeup) -> None:
        self.bars, self.first, self.last, self.makeup = bars, first, last, makeup
        self.x = (first + last) / 2
        self.legs, self.area, self.diameter = makeup.legs, makeup.area, makeup.diameter

    def gap_to(self, later: "StirrupSet") -> float:
        return min(later.first - self.first, later.last - self.last)


def stirrup_sets(stations: list[tuple[float, Held]]) -> list[StirrupSet]:
    groups: list[tuple[list[Held], float, float]] = []
    for x, held in sorted(stations, key=lambda pair: pair[0]):
        if groups and _together(groups[-1][0], x - groups[-1][2], held):
            bars, first, _ = groups[-1]
            groups[-1] = bars if held in bars else [*bars, held], first, x
        else:
            groups.append(([held], x, x))
    makeup = _Makeups()
    return [StirrupSet(bars, a, b, makeup[tuple([held.like for held in bars])]) for bars, a, b in groups]


class _Makeups(dict[tuple[Held, ...], Makeup]):
    def __missing__(self, bars: tuple[Held, ...]) -> Makeup:
        return self.setdefault(bars, Makeup(bars))


def makeups(sets: list[StirrupSet]) -> list[Makeup]:
    return list(dict.fromkeys([one.makeup for one in sets]))


def _together(earlier: list[Held], gap: float, held: Held) -> bool:
    if gap <= held.bar.diameter + earlier[-1].bar.diameter + 0.3:
        return True
    return gap <= _NESTED and all(
        np.abs(other.like.line.box - held.like.line.box)[:, 1:].max() > 30 for other in earlier
    )


def with_legs(sets: list[StirrupSet]) -> list[StirrupSet]:
    """A cross-tie between two stirrups does not halve their spacing."""
    return [s for s in sets if s.legs >= 2] or [s for s in sets if s.legs]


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
                closed=False,
                leg_spacing=unknown("bars"),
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
    kinds = makeups(sets)
    alike = [held for kind in kinds for held in kind.bars]
    fields = described(alike, diameter=least(held.size for held in alike), count=len(sets))
    return StirrupZone(
        place=placed(what, bars, start, end),
        start=start,
        end=end,
        spacing=spacing,
        legs=min(kind.legs for kind in kinds),
        area=least(kind.area for kind in kinds),
        closed=min(
            (kind.shape.closed for kind in kinds), key=lambda closed: (False, None, True).index(known(closed))
        ),
        leg_spacing=max(kind.shape.leg_spacing for kind in kinds),
        **fields,
    )
