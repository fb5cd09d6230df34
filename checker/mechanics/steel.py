"""A beam's longitudinal steel at many stations at once. Each value is an array of its two ends."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from checker.mechanics.reaches import area_of, middle
from checker.model.layout import Piece
from checker.model.loading import Array
from checker.model.members import Member
from checker.model.series import Series
from checker.model.strength import SectionBars
from checker.model.values import Number, Unknown, bounds, steel_area

_HOOKED_END = 1.5  # a straight end up to this much further off may govern over a hooked one


def _ends(value: Number) -> Array:
    return np.array([[min(end, 1e9)] for end in bounds(value)], float)


def _missing(*values: Number) -> set[str]:
    return {name for value in values if isinstance(value, Unknown) for name in value.missing}


def series(ends: Array, missing: set[str]) -> Series:
    low, high = ends
    return Series.exact(low) if np.allclose(low, high, 0, 1e-6) else Series(low, high, tuple(sorted(missing)))


@dataclass
class _Passing:
    piece: Piece
    area: Array
    rise: Array
    upper: Any
    edge: Array  # from the face that it lies at
    reach: Array
    hook: Array


class Steel:
    def __init__(self, member: Member, x: Array) -> None:
        self.member, self.x = member, x
        depths = member.depths or ((0.0, member.h),)
        self.h = np.array(
            [np.interp(x, [at for at, _ in depths], [bounds(h)[i] for _, h in depths]) for i in (0, 1)]
        )
        self.h_missing = _missing(*(h for _, h in depths))
        self.passing = [self._passing(p) for p in member.pieces if ((p.start <= x) & (x <= p.end)).any()]
        self.main = [bars for bars in self.passing if bars.piece.role != "side"]
        self.areas = set[str]().union(*(_missing(area_of(bars.piece)) for bars in self.passing))
        self.levels = self.h_missing.union(*(_missing(*bars.piece.rise) for bars in self.passing))

    def _passing(self, piece: Piece) -> _Passing:
        x, run = self.x, piece.end - piece.start
        share = np.clip((x - piece.start) / run, 0, 1)
        rise = _ends(piece.rise[0]) * (1 - share) + _ends(piece.rise[1]) * share
        climb = (middle(piece.rise[1]) - middle(piece.rise[0])) / run if piece.slope is None else piece.slope
        slope = float(np.hypot(1, climb))
        area = _ends(area_of(piece)) / slope * ((piece.start <= x) & (x < piece.end))
        upper = rise.mean(axis=0) > self.h.mean(axis=0) / 2
        before = _ends(piece.before) + share * run * slope
        after = _ends(piece.after) + (1 - share) * run * slope
        hooks = [_ends(hook) for hook in piece.hooks]
        hook = np.where(before[0] * _HOOKED_END < after[0], hooks[0], np.minimum(*hooks))
        hook = np.where(after[0] * _HOOKED_END < before[0], hooks[1], hook)
        edge = np.where(upper, np.maximum(self.h - rise[::-1], 0), rise)
        return _Passing(piece, area, rise, upper, edge, np.minimum(before, after), hook)

    def _sum(self, terms: Any) -> Array:
        return sum(terms, np.zeros((2, len(self.x))))

    @cached_property
    def _spliced(self) -> dict[bool, Array]:
        """The area that a lap has twice, at the top and at the bottom."""
        laps = [lap for lap in self.member.laps if bounds(lap.count)[0] and bounds(lap.end)[1] < np.inf]
        return {
            upper: self._sum(
                _ends(steel_area([(lap.diameter, bounds(lap.count)[0])]))
                * ((middle(lap.start) <= self.x) & (self.x < middle(lap.end)))
                for lap in laps
                if lap.role == ("top" if upper else "bottom")
            )
            for upper in (False, True)
        }

    def area(self, upper: bool) -> Array:
        passing = self._sum(bars.area * (bars.upper == upper) for bars in self.main)
        return np.maximum(passing - self._spliced[upper], passing / 2)

    def inset(self, upper: bool) -> Array:
        """From a face to the centroid of its bars. Where it has none, as in the rest of the beam."""
        weights = [bars.area[1] * (bars.upper == upper) for bars in self.main]
        moment = self._sum(bars.edge * weight for bars, weight in zip(self.main, weights, strict=True))
        total = self._sum(weights)
        usual = max(middle(self.member.h) - middle(self.member.h0), 0.0)
        return np.where(total > 0, moment / np.maximum(total, 1e-9), usual)

    def outer(self, upper: bool) -> Array:
        edges = [
            np.where((bars.area[1] > 0) & (bars.upper == upper), bars.edge, np.inf) for bars in self.main
        ]
        return np.min([self.inset(upper), *edges], axis=0)  # type: ignore[no-any-return]

    def thinnest(self, upper: bool) -> Array:
        sizes = [
            np.where((bars.area[1] > 0) & (bars.upper == upper), _ends(bars.piece.diameter), np.inf)
            for bars in self.main
        ]
        return np.nan_to_num(np.min([self._sum([np.inf]), *sizes], axis=0), posinf=0.0)  # type: ignore[no-any-return]

    def side_area(self) -> Array:
        """Half the side bars, and the bars of the top and the bottom that lie in the corners."""
        corners = [
            np.minimum(np.pi / 4 * self.thinnest(upper) ** 2, self.area(upper) / 2) for upper in (False, True)
        ]
        for upper, corner in zip((False, True), corners, strict=True):
            for bars in self.main:
                # The corner bars are a pair in the outer layer that is not bent up: the thickest, as a rule.
                pair = bounds(bars.piece.count)[0] >= 2 and bars.piece.role != "bent-up"
                outermost = (bars.upper == upper) & (bars.edge[0] < self.outer(upper)[0] + 10)
                corner[:] = np.maximum(
                    corner, pair * outermost * bars.area / max(bounds(bars.piece.count)[0], 1)
                )
        return self._sum(bars.area / 2 for bars in self.passing if bars.piece.role == "side") + sum(corners)

    def total_area(self) -> Array:
        sides = self._sum(bars.area for bars in self.passing if bars.piece.role == "side")
        return self.area(False) + self.area(True) + sides

    def count(self) -> Array:
        return self._sum(_ends(bars.piece.count) * (bars.area > 0) for bars in self.passing)

    def bars(self, index: Any, hogging: Array) -> list[SectionBars]:
        """At the stations `index`. `hogging` has two ends too."""
        outer = {upper: self.outer(upper) for upper in (False, True)}
        found = []
        for bars in self.main:
            piece, upper = bars.piece, bars.upper[index]
            inset = np.sort(
                np.maximum(bars.edge - np.where(bars.upper, outer[True], outer[False]), 0), axis=0
            )
            values: dict[str, Any] = {
                "area": series(bars.area[:, index], _missing(area_of(piece))),
                "tension": series(np.where(upper, hogging, 1 - hogging[::-1]), {"M"}),
                "inset": series(inset[:, index], self.levels),
                "height": series(bars.rise[:, index], self.levels),
                "reach": series(bars.reach[:, index], _missing(piece.before, piece.after)),
                "hook": series(bars.hook[:, index], _missing(*piece.hooks)),
            }
            own = {
                name: getattr(piece, name)
                for name in ("role", "mark", "diameter", "count", "steel", "ribbed")
            }
            found.append(SectionBars(place=piece.place, **own, **values))
        return found
