"""What a member cannot do without, worked out on the generator's own bars.

Each need yields a `Share` for every place that it looks at: what is there, over what is needed.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from careless.codes import area

STRIP = 1000  # The width over which a mat's steel is averaged.
MIDDLE = 20  # A bar this near the middle plane counts for both faces.
SHORT = 0.8  # An anchorage or a lap is missed only if it is under this share of the code's least.
KINDEST_ANCHORAGE = 0.5  # Hooks, cover and pressure together shorten an anchorage no further.
EVERYWHERE = (-math.inf, math.inf)


class Share(NamedTuple):
    ratio: float
    why: str


@dataclass(frozen=True)
class Zone:
    """A part of a run. `side` is a face, or 0 for both. A bar counts from `hold` diameters past its tips."""

    name: str
    along: tuple
    across: tuple = EVERYWHERE
    side: int = 0
    hold: float = 0

    def reach(self, bar):
        first, last = bar.tips()
        hold = SHORT * self.hold * bar.diameter
        return max(bar.start, first + hold), min(bar.end, last - hold)

    def cuts(self, run):
        """A station in each stretch over which the steel stays the same, and the bars that are there."""
        low, high = self.across
        bars = [bar for bar in run.bars if low <= bar.at <= high and bar.level * self.side > -MIDDLE]
        reaches = [self.reach(bar) for bar in bars]
        start, end = self.along
        changes = {x for reach in reaches for x in reach if start < x < end}
        for a, b in pairwise([start, *sorted(changes), end]):
            x = (a + b) / 2
            yield x, [bar for bar, (first, last) in zip(bars, reaches, strict=True) if first <= x <= last]

    def least_per_metre(self, bars, amount):
        """The least of `amount` in any strip from bar to bar, in which the two outer bars count by half."""
        low, high = self.across
        points = [(low, 0), *sorted((bar.at, amount(bar)) for bar in bars), (high, 0)]
        strips = [sum(value for _, value in points) / (high - low)]
        for first, (start, _) in enumerate(points):
            last = next((i for i, (at, _) in enumerate(points) if at >= start + STRIP), None)
            if last is not None:
                values = [value for _, value in points[first : last + 1]]
                strips.append((sum(values) - (values[0] + values[-1]) / 2) / (points[last][0] - start))
        return 1000 * min(strips)


@dataclass(frozen=True)
class Area:
    zone: Zone
    least: float

    def shares(self, run):
        for x, bars in self.zone.cuts(run):
            found = sum(bar.area for bar in bars)
            yield Share(
                found / self.least, f"{self.zone.name}: {found:.0f} mm² at {x:.0f}, needs {self.least:.0f}"
            )


@dataclass(frozen=True)
class Count:
    zone: Zone
    least: int

    def shares(self, run):
        for x, bars in self.zone.cuts(run):
            yield Share(
                len(bars) / self.least, f"{self.zone.name}: {len(bars)} bars at {x:.0f}, needs {self.least}"
            )


@dataclass(frozen=True)
class AreaPerMetre:
    zone: Zone
    least: float

    def shares(self, run):
        for x, bars in self.zone.cuts(run):
            found = self.zone.least_per_metre(bars, lambda bar: bar.area)
            yield Share(
                found / self.least, f"{self.zone.name}: {found:.0f} mm²/m at {x:.0f}, needs {self.least:.0f}"
            )


@dataclass(frozen=True)
class Spacing:
    zone: Zone
    most: float

    def shares(self, run):
        for x, bars in self.zone.cuts(run):
            gap = widest_gap([bar.at for bar in bars], *self.zone.across)
            yield Share(
                self.most / gap, f"{self.zone.name}: no bar for {gap:.0f} at {x:.0f}, limit {self.most:.0f}"
            )


@dataclass(frozen=True)
class Bending:
    """More than the section can carry: every bar yields, and its lever reaches to the compressed face.

    `moment` is sagging positive, and for each metre if the zone has a width.
    """

    zone: Zone
    moment: float
    code: object

    def carried(self, run, bar, x):
        first, last = bar.tips()
        bond = min(x - first, last - x) / (KINDEST_ANCHORAGE * self.code.anchorage(bar.diameter))
        lever = run.thickness / 2 - math.copysign(1, self.moment) * bar.level
        return min(bond, 1) * self.code.steel_strength * bar.area * max(lever, 0)

    def shares(self, run):
        for x, bars in self.zone.cuts(run):
            carried = {bar: self.carried(run, bar, x) for bar in bars}
            if self.zone.across == EVERYWHERE:
                most = sum(carried.values())
            else:
                most = self.zone.least_per_metre(bars, carried.get)
            why = f"{self.zone.name}: at most {most / 1e6:.1f} of {self.moment / 1e6:.1f} kNm at {x:.0f}"
            yield Share(most / abs(self.moment), why)


@dataclass(frozen=True)
class Cover:
    least: float

    def shares(self, run):
        for bar in run.bars:
            cover = run.thickness / 2 - abs(bar.level) - bar.diameter / 2
            yield Share(max(cover, 0) / self.least, f"cover of {cover:.0f}, needs {self.least:.0f}")


@dataclass(frozen=True)
class LinkSpacing:
    along: tuple
    most: float

    def shares(self, links):
        gap = widest_gap(links.stations, *self.along)
        yield Share(self.most / gap, f"no link for {gap:.0f}, limit {self.most:.0f}")


@dataclass(frozen=True)
class LinkDiameter:
    least: float

    def shares(self, links):
        yield Share(links.diameter / self.least, f"links of Ø{links.diameter:g}, needs Ø{self.least:g}")


@dataclass(frozen=True)
class LinkArea:
    along: tuple
    least_per_mm: float

    def shares(self, links):
        found = legs_per_mm(links, *self.along)
        why = f"links of {1000 * found:.0f} mm²/m, needs {1000 * self.least_per_mm:.0f}"
        yield Share(found / self.least_per_mm, why)


@dataclass(frozen=True)
class Shear:
    """`force` is the least shear over a crack that spans `along`."""

    along: tuple
    force: float
    width: float
    depth: float
    code: object

    def shares(self, links):
        most = self.code.most_shear(self.width, self.depth, legs_per_mm(links, *self.along))
        why = f"carries at most {most / 1e3:.0f} of {self.force / 1e3:.0f} kN from {self.along[0]:.0f}"
        yield Share(most / self.force, why)


def widest_gap(positions, low, high):
    inside = sorted(at for at in positions if low < at < high)
    return max(b - a for a, b in pairwise([low, *inside, high]))


def legs_per_mm(links, start, end):
    return 2 * area(links.diameter) * sum(start <= x <= end for x in links.stations) / (end - start)
