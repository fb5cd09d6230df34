"""Which bars are continuous steel, stretch by stretch along a linear member."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from checker.measure.linear.strands import BUTTED, Strand, Strands

_SHORTEST_LAP = 10.0  # diameters: bars that overlap by less pass no force to each other
_HAIR = 1.0  # mm

Coupler = Callable[[float, float], bool]  # whether one may join two bars in line that end at these stations


@dataclass(frozen=True)
class Stretch:
    """A length over which the same bars run."""

    start: float
    end: float
    bars: list[Strand]
    coupled: list[Strand]  # those that run on only if a coupler or a weld joins them to the next

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


@dataclass(frozen=True)
class _Break:
    """`first` ends where `second` starts, without a lap between them."""

    first: Strand
    second: Strand
    coupled: bool

    @property
    def start(self) -> float:
        return min(self.first.end, self.second.start) - _HAIR

    @property
    def end(self) -> float:
        return max(self.first.end, self.second.start) + _HAIR


def butted(end: float, start: float) -> bool:
    return abs(start - end) <= BUTTED


def sweep(
    strands: Strands,
    start: float,
    end: float,
    cuts: Iterable[float] = (),
    face_depth: float = math.inf,
    coupler: Coupler = butted,
) -> list[Stretch]:
    """Also cut at `cuts`. Bars whose levels differ by over `face_depth` do not carry each other on."""
    present = strands.meeting(start, end)
    starts, ends = {bar: bar.start for bar in present}, {bar: bar.end for bar in present}
    couplers: dict[Strand, _Break] = {}
    for one in _breaks(present, face_depth, coupler):
        if start < one.start and one.end < end:
            ends[one.first] = min(ends[one.first], one.start)
            starts[one.second] = max(starts[one.second], one.end)
            if one.coupled:
                couplers[one.first] = one
    stations = {*cuts, *starts.values(), *ends.values(), *(x for bar in present for x in bar.xs[1:-1])}
    found = []
    for low, high in pairwise([start, *sorted(x for x in stations if start < x < end), end]):
        if high - low > _HAIR:
            x = (low + high) / 2
            bars = [bar for bar in present if starts[bar] < x < ends[bar]]
            coupled = [bar for bar, one in couplers.items() if ends[bar] < x < starts[one.second]]
            found.append(Stretch(low, high, bars, coupled))
    return found


def _breaks(bars: Sequence[Strand], face_depth: float, coupler: Coupler) -> Iterator[_Break]:
    last_start = max((bar.start for bar in bars), default=0.0)
    for first in bars:
        if first.end - _SHORTEST_LAP * first.diameter > last_start:
            continue
        for second in bars:
            follows = first.start < second.start and first.end < second.end and first.held is not second.held
            overlap = first.end - second.start
            if not follows or overlap >= _SHORTEST_LAP * min(first.diameter, second.diameter):
                continue
            may_be_coupled = coupler(first.end, second.start)
            if overlap > -2 * _HAIR or may_be_coupled:
                a, b = first.at(first.end), second.at(second.start)
                coupled = may_be_coupled and a.clear_of(b) < -max(a.radius, b.radius)
                if coupled or (overlap > -2 * _HAIR and abs(a.z - b.z) <= face_depth):
                    yield _Break(first, second, coupled)
