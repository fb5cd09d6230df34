"""Decides which bar carries on from the end of another."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby

from checker.measure.linear.strands import BUTTED, TOUCHING, Spot, Strand, Strands

Roles = Callable[[float], dict[Spot, str]]

_NEAR = 4.0  # diameters clear
_FAR = 8.0  # the same, where nothing else runs on
_BEYOND = 100.0  # mm that each bar must run on past the other
_LONGEST = {True: 150.0, False: 100.0}  # diameters of overlap, for bars in contact and apart


@dataclass(frozen=True, eq=False)
class Pair:
    """`first` ends where `second` starts."""

    first: Strand
    second: Strand
    role: str
    apart: float  # clear, as drawn
    doubtful: bool = False  # they may be two extra bars that only happen to overlap

    @property
    def start(self) -> float:
        return min(self.second.start, self.first.end)

    @property
    def end(self) -> float:
        return max(self.second.start, self.first.end)

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    @property
    def diameter(self) -> float:
        return max(self.first.diameter, self.second.diameter)

    @property
    def butted(self) -> bool:
        return self.end - self.start <= BUTTED and self.apart < -self.diameter / 2


def find_pairs(strands: Strands, roles: Roles) -> list[Pair]:
    """Each end is matched once, the nearest first."""
    candidates, last = [], strands.starts.max(initial=-math.inf)
    for first in strands.all:
        if first.hooks[1] is not None and last > first.start + _BEYOND:
            later = (strands.starts > first.start + _BEYOND) & (strands.ends > first.end + _BEYOND)
            for i in (later & (strands.starts <= first.end + BUTTED + 0.01)).nonzero()[0].tolist():
                if strands.all[i].hooks[0] is not None and (pair := _pair(first, strands.all[i], roles)):
                    candidates.append(pair)

    pairs: list[Pair] = []
    ended: set[Strand] = set()
    started: set[Strand] = set()
    for _, group in groupby(sorted(candidates, key=_rank), key=_rank):
        equals = list(group)
        while equals := [p for p in equals if p.first not in ended and p.second not in started]:
            # In an evenly spaced row, begin at the edge, or the outermost bars are left over.
            firsts, seconds = Counter(p.first for p in equals), Counter(p.second for p in equals)
            pairs.append(min(equals, key=lambda p: min(firsts[p.first], seconds[p.second])))
            ended.add(pairs[-1].first)
            started.add(pairs[-1].second)
    return pairs


def _rank(pair: Pair) -> tuple[float, ...]:
    """A splice bar in contact outranks the butt that it bridges."""
    tier = 1 if pair.butted else 0 if pair.apart <= pair.diameter / 2 else 2
    return tier, round(pair.apart + 0.013), round(abs(pair.first.diameter - pair.second.diameter), 1)


def _pair(first: Strand, second: Strand, roles: Roles) -> Pair | None:
    overlap, diameter = first.end - second.start, max(first.diameter, second.diameter)
    if first.held is second.held:
        return None
    x = (first.end + second.start) / 2
    a, b = first.at(x), second.at(x)
    apart = a.clear_of(b)
    if apart > _FAR * diameter + 0.01 or not (a.parallel and b.parallel):
        return None
    in_line, close = apart < -diameter / 2, apart <= diameter / 2
    if overlap < 1 and not in_line:
        return None
    # Bars that lie side by side for most of their length are a bundle, or are cut off in turn.
    most = (0.75 if close else 0.5) * max(first.end - first.start, second.end - second.start)
    if not in_line and overlap > min(most, _LONGEST[close] * diameter):
        return None

    before = roles(min(x, first.end - 1))
    after = before if overlap > 2 else roles(max(x, second.start + 1))
    role, other_role = _role(first, before), _role(second, after)
    if role is None or other_role is None or (role != other_role and not close):
        return None
    reach = (second.start - _BEYOND, first.end + _BEYOND)
    through = [
        s for s, r in before.items() if r == role and s.strand.start < reach[0] < reach[1] < s.strand.end
    ]
    if close:
        # Extra bars over two supports are drawn on one line too, and may meet in a short span.
        extra = in_line and role == "top" and _between(a, through)
        return Pair(first, second, role, apart, doubtful=extra)
    if through and apart > _NEAR * diameter + 0.01:
        return None
    if role == "vertical":
        return Pair(first, second, role, apart, doubtful=bool(through))
    if through and not (a.level_with(b) and any(a.level_with(spot) for spot in through)):
        return None
    return Pair(first, second, role, apart, doubtful=_between(a, through) and _between(b, through))


def _role(strand: Strand, roles: dict[Spot, str]) -> str | None:
    return next((role for spot, role in roles.items() if spot.strand is strand), None)


def _between(spot: Spot, through: list[Spot]) -> bool:
    """Bars run on at both sides of it, or in another layer."""
    beside = [other.y for other in through if other.level_with(spot)]
    return min(beside) + TOUCHING < spot.y < max(beside) - TOUCHING if beside else bool(through)
