"""How far longitudinal bars run past the faces of supports."""

import math
from collections.abc import Container
from dataclasses import dataclass

import numpy as np

from checker.measure.cages import Held, alike, described, placed, reach
from checker.measure.cover.outside import Outside
from checker.measure.linear.sections import Longitudinal, Passing
from checker.model.details import Anchorage
from checker.model.values import Number, Unknown, between, bounds, either, unknown

SHORTEST = 300.0  # mm in the span; a shorter end belongs to the span beyond the support
_FAR_SIDE = 150.0  # mm from a support's far face, within which hooks lie behind its own bars and each other
_DEEP = 15.0  # diameters past the near face, beyond which a hook holds in a support of any width
_CRANK = 45.0  # degrees: a lesser bend is no hook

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
        straight = tip + abs(face.far - face.x)
        if turns_early(straight, abs(face.far - face.x), hook, held.bar.diameter):
            length = either([length, min(straight, bounds(length)[0])], "early_hook")
        found.append(Entry(bar, length, hook, bool(tip < SHORTEST)))
    return [_lapped(entry, found, face, span, laps) for entry in found]


def turns_early(straight: float, width: float, hook: float, diameter: float) -> bool:
    """Whether a bend that lies `straight` past the face of a support is too near it to be relied on.

    The codes count the length along the bar, and take for granted that it runs to the far side.
    """
    far_side = max(width / 2, width - _FAR_SIDE)
    return hook > _CRANK and straight < min(far_side, _DEEP * diameter) - 0.5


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


def column_anchorages(
    bars: Longitudinal, face: SupportFace, height: float, outside: Outside
) -> list[Anchorage]:
    every = [bar for bar in bars.passing(face.before) if bar.parallel]
    found = entries(every, every, face, height, outside)
    result = anchorages(found, face, "vertical")
    for anchorage in result:
        anchorage.free, anchorage.tension = False, unknown("column_stress")
    return result
