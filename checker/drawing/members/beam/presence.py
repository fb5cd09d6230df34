"""Groups of an elevation's bars that overlap, and those that are at one station."""

import math
from dataclasses import dataclass

from checker.drawing.members.detailed import NO_CALLOUT
from checker.drawing.members.rows import diameters_of
from checker.drawing.members.shapes import DrawnBars
from checker.model.values import Number, between, scaled


@dataclass(frozen=True)
class Overlap:
    """One group of bars ends after the next has begun."""

    first: DrawnBars
    second: DrawnBars
    face: str
    lap: bool  # too few bars run on for it to be anything else
    at_support: bool

    @property
    def low(self) -> float:
        return self.second.low

    @property
    def high(self) -> float:
        return self.first.high


@dataclass(frozen=True)
class Present:
    """The bars of one face at one station."""

    sure: list[DrawnBars]
    maybe: list[DrawnBars]
    missing: tuple[str, ...]
    open: bool  # there may be others still

    @property
    def bars(self) -> list[DrawnBars]:
        return self.sure + self.maybe

    @property
    def diameters(self) -> list[float]:
        """One for each bar, if all is certain."""
        return [] if self.maybe or self.open else diameters_of(bar.spec for bar in self.sure)

    def _sum(self, power: int) -> Number:
        low = sum((bar.spec.total or 1) * bar.spec.diameter**power for bar in self.sure)
        high = sum((bar.spec.total or math.inf) * bar.spec.diameter**power for bar in self.bars)
        return between(low, math.inf if self.open else high, *(self.missing or (NO_CALLOUT,)))

    @property
    def count(self) -> Number:
        return self._sum(0)

    @property
    def area(self) -> Number:
        return scaled(self._sum(2), math.pi / 4)

    def extreme(self, thickest: bool) -> Number:
        pick = max if thickest else min
        every = [bar.spec.diameter for bar in self.bars]
        sure = [bar.spec.diameter for bar in self.sure]
        ends = sorted((pick(sure), pick(every))) if sure else (min(every), max(every))
        return between(ends[0], ends[1], *self.missing)
