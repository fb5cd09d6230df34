"""Measures the laps of a beam, a column or a pile."""

import numpy as np

from checker.measure.bodies import Body
from checker.measure.cages import alike, described, placed
from checker.measure.linear.anchorage import SHORTEST
from checker.measure.linear.arrangement import Arrangement
from checker.measure.linear.pairing import Pair
from checker.measure.linear.sections import area_of, centroid
from checker.measure.linear.spans import Bay
from checker.measure.linear.strands import BUTTED, Spot, from_surfaces
from checker.model.framing import in_tension
from checker.model.layout import Lap, Splice
from checker.model.members import Member
from checker.model.values import Flag, Number, Unknown, bounds, greatest, known, least, steel_area, unknown

_REACH = 6000.0  # mm between centres, beyond which two laps have nothing to do with each other


def find_laps(member: Member, bars: Arrangement, bays: list[Bay]) -> list[Lap]:
    pairs = [pair for pair in bars.pairs if not in_support(pair, member) and _owner(pair, bars)]
    groups = [
        group
        for level in alike(pairs, key=_likeness, value=lambda pair: pair.start)
        for group in alike(level, key=lambda _: 0, value=lambda pair: pair.end)
    ]
    areas = [steel_area((_thinner(pair), 1) for pair in group) for group in groups]
    middles = np.array([group[0].middle for group in groups])
    laps = []
    for group in groups:
        if any(_owner(pair, bars) is bars.body for pair in group):
            lap = _lap(group, member, bars, bays)
            offsets = np.abs(middles - group[0].middle)
            lap.splices = [
                Splice(offset=float(offsets[i]), area=areas[i])
                for i in np.flatnonzero(offsets <= _REACH)
                if groups[i][0].role == group[0].role
            ]
            laps.append(lap)
    return sorted(laps, key=lambda lap: (round(bounds(lap.start)[0]), str(lap.role)))


def in_support(pair: Pair, member: Member) -> bool:
    """The bars of two spans that are each anchored in the support between them."""
    faces = ((bounds(support.start)[0], bounds(support.end)[0]) for support in member.supports)
    return any(
        near - SHORTEST < pair.start < far + 0.5 and near - 0.5 < pair.end < far + SHORTEST
        for near, far in faces
    )


def stands_unjoined(bars: Arrangement) -> bool:
    """A column on another, with no bar that passes from one to the other."""
    body = bars.body
    below = [other for other in bars.in_line if body.frame.local(other.frame.world(other.size / 2))[0] < 0]
    passing = any(strand.start < -BUTTED and strand.end > BUTTED for strand in bars.strands.all)
    return bool(below) and not passing and not any(pair.start < BUTTED for pair in bars.pairs)


def _owner(pair: Pair, bars: Arrangement) -> Body | None:
    """Of the members in line that hold the bars, the one that the lap's centre is in or nearest to."""
    body, spot = bars.body, pair.first.at(pair.middle)
    centre = body.frame.world(np.array([pair.middle, spot.y, spot.z]))
    claims = []
    for one in (body, *bars.in_line):
        held = sum(bars.neighbours.holds(one, strand.held.bar) for strand in (pair.first, pair.second))
        x = float(one.frame.local(centre)[0])
        if held:
            claims.append(((-held, round(max(0.0, -x, x - one.length)), one.element.id), one))
    return min(claims, key=lambda claim: claim[0])[1] if claims else None


def _thinner(pair: Pair) -> Number:
    return min(pair.first, pair.second, key=lambda strand: strand.diameter).held.size


def _hook(pair: Pair) -> float:
    return min(pair.first.hooks[1] or 0.0, pair.second.hooks[0] or 0.0)


def _likeness(pair: Pair) -> tuple[object, ...]:
    kinds = frozenset(strand.held.likeness[1:] for strand in (pair.first, pair.second))
    return pair.role, kinds, round(_hook(pair) / 15), pair.butted, pair.doubtful


def _lap(group: list[Pair], member: Member, bars: Arrangement, bays: list[Bay]) -> Lap:
    first = group[0]
    start, end, x = max(p.start for p in group), min(p.end for p in group), first.middle
    strands = [strand for pair in group for strand in (pair.first, pair.second)]
    held, spots = [strand.held for strand in strands], [strand.at(x) for strand in strands]
    length: Number = end - start
    if first.butted:
        length = unknown("coupler")
    elif first.doubtful:
        length = Unknown(("bar_function",), end - start, drawn=end - start)
    # Butted bars leave a hole in the section.
    at = min(x, first.first.end - 1) if first.butted else x
    face = bars.once(bars.face(at, first.role), at)
    inside = {at}
    if not first.butted:
        inside |= {start + 0.1 * (end - start), end - 0.1 * (end - start)}
    lap = Lap(
        place=placed("lap", held, start, end, np.array([x, spots[0].y, spots[0].z])),
        d_max=greatest(one.size for one in held),
        start=start,
        end=end,
        length=length,
        hook=min(map(_hook, group)),
        apart=greatest(_apart(pair) for pair in group),
        gap=least(bars.gap_beside(strand.at(station), station) for station in inside for strand in strands),
        cover=bars.cover(spots, x),
        As=area_of(list(face)),
        h0=member.h0,
        tension=unknown("column_stress"),
        **described(held, role=first.role, diameter=_thinner(first), count=len(group)),
    )
    if bars.section:
        _in_beam(lap, bars, bays, face or spots, spots)
    return lap


def _apart(pair: Pair) -> Number:
    """Bars that are drawn on one line will be tied side by side."""
    return from_surfaces(pair.apart, pair.first.held, pair.second.held) if pair.apart > 0.5 else 0.0


def _in_beam(lap: Lap, bars: Arrangement, bays: list[Bay], face: list[Spot], spots: list[Spot]) -> None:
    assert bars.section
    start, end = bounds(lap.start)[0], bounds(lap.end)[0]
    x = (start + end) / 2
    soffit, top = bars.section.soffit(x), bars.section.top(x)
    lap.height = max(spot.z for spot in spots) - soffit
    upper = lap.role == "top" or (lap.role == "side" and lap.height > (top - soffit) / 2)
    lap.h0 = centroid(list(face)) - soffit if upper else top - centroid(list(face))
    states: list[Flag] = []
    for at in (start + 1, x, end - 1) if bays else ():
        bay = min(bays, key=lambda bay: max(bay.start - at, at - bay.end))
        states.append(in_tension(bay.hogging(min(max(at, bay.start), bay.end)), upper))
    # In tension if any of it is, and in compression only if all of it is.
    order = {True: 0, None: 1, False: 2}
    lap.tension = min(states, key=lambda state: order[known(state)], default=unknown("M"))
