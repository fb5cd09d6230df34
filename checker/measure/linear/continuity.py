"""Which bars are continuous steel, stretch by stretch along a linear member."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from checker.measure.linear.pairing import Pair
from checker.measure.linear.strands import BUTTED, Strand, Strands

_SHORTEST_LAP = 10.0  # diameters: bars that overlap by less pass no force to each other
_AMPLE_OVERLAP = 30.0  # diameters: bars that lie apart and overlap by more are taken to carry each other on
_HAIR = 1.0  # mm

Coupler = Callable[[float, float], bool]  # whether one may join two bars in line that end at these stations


@dataclass(frozen=True)
class Stretch:
    """A length over which the same bars run."""

    start: float
    end: float
    bars: list[Strand]
    doubtful: list[Strand]  # those that end here, and may or may not be joined to the next
    doubt: str  # what would tell

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


@dataclass(frozen=True)
class _Break:
    """`first` ends where `second` starts, without a lap between them."""

    first: Strand
    second: Strand
    doubt: str = ""  # what would tell whether they are joined all the same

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
    laps: Sequence[Pair] | None = None,
) -> list[Stretch]:
    """Also cut at `cuts`. Bars whose levels differ by over `face_depth` do not carry each other on.

    With `laps`, a short overlap that is none of them is in doubt, since no rule for laps will judge it.
    """
    present = strands.meeting(start, end)
    starts, ends = {bar: bar.start for bar in present}, {bar: bar.end for bar in present}
    breaks = list(_breaks(present, face_depth, coupler))
    if laps is not None:
        breaks += _loose_overlaps(present, face_depth, laps)
    joints: dict[Strand, _Break] = {}
    for one in breaks:
        if start < one.start and one.end < end:
            ends[one.first] = min(ends[one.first], one.start)
            starts[one.second] = max(starts[one.second], one.end)
            if one.doubt:
                joints.setdefault(one.first, one)
    stations = {*cuts, *starts.values(), *ends.values(), *(x for bar in present for x in bar.xs[1:-1])}
    found = []
    for low, high in pairwise([start, *sorted(x for x in stations if start < x < end), end]):
        if high - low > _HAIR:
            x = (low + high) / 2
            bars = [bar for bar in present if starts[bar] < x < ends[bar]]
            open_ = [one for bar, one in joints.items() if ends[bar] < x < starts[one.second]]
            doubt = open_[0].doubt if open_ else ""
            found.append(Stretch(low, high, bars, [one.first for one in open_], doubt))
    return found


def _handovers(bars: Sequence[Strand], diameters: float) -> Iterator[tuple[Strand, Strand]]:
    """Each two bars of which the second starts and ends later, and which overlap by less than so much."""
    last_start = max((bar.start for bar in bars), default=0.0)
    for first in bars:
        for second in bars if first.end - diameters * first.diameter < last_start else ():
            follows = first.start < second.start and first.end < second.end and first.held is not second.held
            if follows and first.end - second.start < diameters * min(first.diameter, second.diameter):
                yield first, second


def _breaks(bars: Sequence[Strand], face_depth: float, coupler: Coupler) -> Iterator[_Break]:
    for first, second in _handovers(bars, _SHORTEST_LAP):
        meet, may_be_coupled = second.start - first.end < 2 * _HAIR, coupler(first.end, second.start)
        if meet or may_be_coupled:
            a, b = first.at(first.end), second.at(second.start)
            if may_be_coupled and a.clear_of(b) < -max(a.radius, b.radius):
                yield _Break(first, second, "coupler")
            elif meet and abs(a.z - b.z) <= face_depth:
                yield _Break(first, second)


def _loose_overlaps(bars: Sequence[Strand], face_depth: float, laps: Sequence[Pair]) -> Iterator[_Break]:
    ended, started = {lap.first for lap in laps}, {lap.second for lap in laps}
    for first, second in _handovers(bars, _AMPLE_OVERLAP):
        enough = first.end - second.start >= _SHORTEST_LAP * min(first.diameter, second.diameter)
        loose = enough and first not in ended and second not in started
        if loose and abs(first.at(first.end).z - second.at(second.start).z) <= face_depth:
            yield _Break(first, second, "lap")
