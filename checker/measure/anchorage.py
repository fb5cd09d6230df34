"""How far longitudinal bars run past the faces of supports."""

import math
from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from checker.measure.bent_up import Incline
from checker.measure.cages import Held, alike, described, placed, reach
from checker.measure.outside import Outside
from checker.measure.sections import BeamSection, Longitudinal, Passing, area_of
from checker.measure.spans import Bay
from checker.model.details import Anchorage, Support
from checker.model.places import Place
from checker.model.values import Number, Unknown, between, bounds, known, unknown

SHORTEST = 300.0  # mm in the span; a shorter end belongs to the span beyond the support

Laps = Container[frozenset[Held]]  # pairs of bars


@dataclass(frozen=True)
class Entry:
    """A bar that enters a support."""

    bar: Passing
    length: Number
    hook: float
    ends_here: bool


@dataclass(frozen=True)
class SupportFace:
    x: float
    far: float  # the support's other face
    name: str

    @property
    def sign(self) -> int:
        return 1 if self.far > self.x else -1

    @property
    def before(self) -> float:
        return self.x - 0.3 * self.sign


def entries(
    bars: list[Passing],
    every: list[Passing],
    face: SupportFace,
    span: float,
    outside: Outside,
    laps: Laps = (),
) -> list[Entry]:
    """`bars` are those to measure, of `every` bar at the face."""
    found = []
    for bar in bars:
        held, line = bar.held, bar.held.line
        forwards = bar.heading * face.sign > 0
        at = min(line.length, max(0.0, bar.along + (0.3 if forwards else -0.3)))
        # A loop that comes back into the span is anchorage only as far as the face.
        again = [other.along for other in every if other.held is held and other.parallel]
        start = at if forwards else max((s for s in again if s < at - 1), default=0.0)
        end = min((s for s in again if s > at + 1), default=line.length) if forwards else at
        if _extent(held, face, forwards, at) < min(SHORTEST, span / 2):
            continue
        length = held.length_along(start, end)
        exits = [out for out in outside.exits.get(held.bar, ()) if out.end > start and out.start < end]
        if exits:
            embedded = exits[0].start - start if forwards else end - exits[-1].end
            low, high = bounds(length)
            length = between(max(0.0, min(low, embedded)), high, "host", drawn=end - start)
        hook = _hook(held, start, end)
        tip = max(face.sign * (x - face.far) for x in reach(line, start, end))
        found.append(Entry(bar, length, hook, bool(tip < SHORTEST)))
    return [_lapped(entry, found, face, span, laps) for entry in found]


def _extent(held: Held, face: SupportFace, forwards: bool, at: float) -> float:
    """How far the bar reaches back into the span."""
    behind = reach(held.line, 0.0, at) if forwards else reach(held.line, at, held.line.length)
    return max(face.sign * (face.x - x) for x in behind)


def _hook(held: Held, start: float, end: float) -> float:
    turns = [turn for turn in held.line.turns if turn.end > start and turn.start < end]
    if any(turn.angle < 82 for turn in turns):
        return max(turn.angle for turn in turns)
    return min(180.0, sum(turn.angle for turn in turns))  # two right angles make a U


def _lapped(entry: Entry, others: list[Entry], face: SupportFace, span: float, laps: Laps) -> Entry:
    """A bar that touches or laps a splice bar may be anchored through it. The lap is judged by itself."""
    bar = entry.bar
    low, high = bounds(entry.length)
    for other in others:
        apart = math.hypot(other.bar.y - bar.y, other.bar.z - bar.z)
        touching = apart <= bar.held.bar.diameter + other.bar.held.bar.diameter
        joined = touching or frozenset((bar.held, other.bar.held)) in laps
        if joined and other.bar.held is not bar.held and bounds(other.length)[1] > high + 1:
            forwards = other.bar.heading * face.sign > 0
            if _extent(other.bar.held, face, forwards, other.bar.along) < 0.5 * span:
                length = Unknown(("lap",), low, bounds(other.length)[1], drawn=high)
                return Entry(bar, length, max(entry.hook, other.hook), entry.ends_here)
    return entry


def anchorages(found: list[Entry], face: SupportFace, role: str) -> list[Anchorage]:
    result = []
    for group in alike(
        found,
        key=lambda e: (e.bar.held.likeness[1:], round(e.hook / 15), e.ends_here, type(e.length) is Unknown),
        value=lambda entry: bounds(entry.length)[1],
    ):
        first, bars = group[0], [entry.bar.held for entry in group]
        tip = float(first.bar.held.line.box[int(face.sign > 0), 0])
        point = np.array([face.x, first.bar.y, first.bar.z])
        start, end = sorted((face.x, tip))
        result.append(
            Anchorage(
                place=placed("anchorage", bars, start, end, point, other=face.name),
                at=face.x,
                length=first.length,
                hook=first.hook,
                ends_here=first.ends_here,
                **described(bars, role=role),
            )
        )
    return result


def beam_anchorages(
    bay: Bay, section: BeamSection, inclines: list[Incline], outside: Outside, laps: Laps
) -> list[Anchorage]:
    result = []
    for side, support in enumerate(bay.supports):
        if support:
            start, end = bounds(support.start)[0], bounds(support.end)[0]
            face = SupportFace(*((start, end) if side else (end, start)), support.place.other)
            result += _at_support(bay, support, face, section, inclines, outside, laps)
    return result


def _at_support(
    bay: Bay,
    support: Support,
    face: SupportFace,
    section: BeamSection,
    inclines: list[Incline],
    outside: Outside,
    laps: Laps,
) -> list[Anchorage]:
    # A bar bent up to this support is anchored by its tail, which is checked as such.
    bent_up = {one.held for one in inclines if one.bay is bay and one.towards == face.sign}
    result = []
    every = section.passing(face.before)
    for role, bars in section.layers(face.before, every).items():
        found = entries(bars, every, face, bay.length, outside, laps) or _stopping_short(
            bay, face, section, role
        )
        if not found and role == "top":
            # No top steel at all: a fault if the moments show hogging, but a simple beam needs none.
            tension = support.hogging if known(support.hogging) is False else unknown("M")
            place = Place("no_top_bars", face.x, face.x, other=face.name)
            bare = Anchorage(
                place=place, role=role, count=0, at=face.x, length=0.0, ends_here=False, tension=tension
            )
            bare.support, bare.free = support, support.free
            result.append(bare)
        for anchorage in anchorages([e for e in found if e.bar.held not in bent_up], face, role):
            anchorage.support, anchorage.free = support, support.free
            anchorage.As = area_of([entry.bar for entry in found])
            anchorage.h0 = section.h0(face.x - face.sign * min(100.0, bay.length / 2), role)
            if role == "top":
                anchorage.tension = support.hogging
            else:
                anchorage.tension = support.free if known(support.free) else unknown("M")
            result.append(anchorage)
    return result


def _stopping_short(bay: Bay, face: SupportFace, section: BeamSection, role: str) -> list[Entry]:
    """Where no bar reaches the support, those that come nearest are anchored by nothing."""
    needed = role == ("top" if bay.cantilever else "bottom")
    for back in np.arange(25.0, bay.length if needed else min(section.h, bay.length), 50.0):
        if bars := section.layers(face.x - face.sign * back)[role]:
            return [Entry(bar, 0.0, 0.0, True) for bar in bars]
    return []


def column_anchorages(
    bars: Longitudinal, face: SupportFace, height: float, outside: Outside
) -> list[Anchorage]:
    every = [bar for bar in bars.passing(face.before) if bar.parallel]
    found = entries(every, every, face, height, outside)
    result = anchorages(found, face, "vertical")
    for anchorage in result:
        anchorage.free, anchorage.tension = False, unknown("column_stress")
    return result
