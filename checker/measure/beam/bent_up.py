"""Bent-up bars: their inclined legs and their tails."""

import math
from dataclasses import dataclass

import numpy as np

from checker.geometry.vectors import Array, unit
from checker.measure.cages import Cage, Held, alike, described, placed
from checker.measure.hosting.slopes import follows_face
from checker.measure.linear.sections import BeamSection, area_of
from checker.measure.linear.spans import Bay
from checker.model.details import BentBar, Tail
from checker.model.framing import in_tension
from checker.model.values import bounds, least

_SAME_PLANE = 50.0  # mm between bends that are at one section


@dataclass(eq=False)
class Incline:
    held: Held
    bay: Bay
    start: float  # along the bar, from the start of one bend to the end of the other
    end: float
    low: Array  # the corners that the two bends round off
    high: Array
    rising: bool  # in the bar's own direction
    hanger: bool = False

    @property
    def angle(self) -> float:
        step = self.high - self.low
        return math.degrees(math.atan2(math.hypot(step[1], step[2]), abs(step[0])))

    @property
    def towards(self) -> int:
        """1 if it rises towards the beam's end, -1 if towards its start."""
        return 1 if self.high[0] > self.low[0] else -1


def find_inclines(section: BeamSection, bays: list[Bay]) -> list[Incline]:
    return [incline for held in section.bars for incline in _inclines(held, section, bays)]


def _inclines(held: Held, section: BeamSection, bays: list[Bay]) -> list[Incline]:
    line, found = held.line, []
    for i, (s0, s1) in enumerate(line.legs()):
        turns = line.turns[max(0, i - 1) : i + 1]
        if s1 - s0 < 10 or not turns or max(turn.angle for turn in turns) > 82:
            continue
        start = line.turns[i - 1].start if i else s0
        end = line.turns[i].end if i < len(line.turns) else s1
        first, a, b, last = line.at(np.array([start, s0, s1, end]))
        direction = unit(b - a)
        bay = next((bay for bay in bays if bay.start <= (a[0] + b[0]) / 2 <= bay.end), None)
        if bay is None or not 0.2 < abs(direction[0]) < math.cos(math.radians(18)):
            continue
        # A crank at a lap rises little; a bar in a haunch follows the soffit.
        rise = min(
            abs(last[2] - first[2]),
            abs(np.diff([p[2] - section.soffit(p[0]) for p in (first, last)])[0]),
        )
        in_haunch = abs(section.soffit(a[0]) - section.soffit(b[0])) > 0.1 * section.depth(a[0])
        if rise < 0.3 * section.depth(a[0]) or (in_haunch and follows_face(section.body, direction[0])):
            continue
        corners = [a + direction * (point[2] - a[2]) / direction[2] for point in (first, last)]
        rising = bool(direction[2] > 0)
        low, high = corners if rising else corners[::-1]
        found.append(Incline(held, bay, start, end, low, high, rising))
    return found


def bent_bars(inclines: list[Incline], section: BeamSection, cage: Cage) -> list[BentBar]:
    if not inclines:
        return []
    sides = [held.line.box[:, 1] for held in cage.like_stirrups if held.legs[0] >= 2]
    legs = (min(y for y, _ in sides), max(y for _, y in sides)) if sides else section.web
    planes: list[list[Incline]] = []
    for incline in sorted(inclines, key=lambda one: (one.towards, one.low[0])):
        last = planes[-1][-1] if planes else None
        if last and last.towards == incline.towards and incline.low[0] - last.low[0] <= _SAME_PLANE:
            planes[-1].append(incline)
        else:
            planes.append([incline])

    found = []
    for plane in planes:
        measured = [(one, _measure(one, plane, inclines, section, legs)) for one in plane]
        for group in alike(measured, key=lambda pair: (pair[0].held.likeness, _figures(pair[1]))):
            incline, bent = group[0]
            bars = [one.held for one, _ in group]
            start, end = sorted((float(incline.low[0]), float(incline.high[0])))
            bent.place = placed("bent_bar", bars, start, end, (incline.low + incline.high) / 2)
            bent.count = len(bars)
            found.append(bent)
    return found


def _figures(bent: BentBar) -> tuple[object, ...]:
    figures = (bent.angle, bent.out_of_plane, bent.asymmetry, bent.distance)
    return (
        bent.corner,
        bent.reaches_support,
        *(round(min(1e9, max(-1e9, bounds(f)[0])) + 0.123) for f in figures),
    )


def _measure(
    one: Incline, plane: list[Incline], every: list[Incline], section: BeamSection, legs: tuple[float, float]
) -> BentBar:
    held, y, centre = one.held, float(one.low[1]), sum(legs) / 2
    diameter = held.bar.diameter
    bent_here = {other.held for other in plane}
    past = float(one.low[0]) + one.towards * _SAME_PLANE
    staying = [bar for bar in section.layers(past)["bottom"] if bar.held not in bent_here]
    bent_area = sum(math.pi / 4 * other.held.bar.diameter**2 for other in plane)

    outwards = 1 if y > centre else -1
    at_corner = abs(legs[outwards > 0] - y) <= 2 * diameter + 25 and abs(y - centre) > diameter / 2
    replaced = any(
        outwards * (bar.y - y) > -diameter / 2 and bar.z < one.low[2] + diameter for bar in staying
    )
    twins = [other for other in plane if abs(other.held.bar.diameter - diameter) < 0.5]
    bent = BentBar(
        angle=one.angle,
        out_of_plane=abs(float(one.high[1]) - y),
        corner=bool(at_corner and not replaced),
        hanger=one.hanger,
        share=100 * bent_area / (bent_area + bounds(area_of(staying))[0]),
        asymmetry=min(abs(2 * centre - y - float(other.low[1])) for other in twins),
        h0=section.h0((one.bay.start + one.bay.end) / 2, "bottom"),
        **described([held]),
    )

    side = int(one.towards > 0)
    face = one.bay.end if side else one.bay.start
    distance = one.towards * (face - float(one.high[0]))
    rivals = [
        other for other in every if other.bay is one.bay and other.towards == one.towards and not other.hanger
    ]
    nearest = min((one.towards * (face - other.high[0]) for other in rivals), default=-math.inf)
    bent.support = one.bay.supports[side]
    bent.first = bool(distance <= nearest + _SAME_PLANE) and not (one.bay.cantilever and not bent.support)
    if bent.support:
        bent.distance, bent.free = distance, bent.support.free
        bent.reaches_support = bool(one.towards * (held.line.box[side, 0] - face) > 0)
    return bent


def tails(inclines: list[Incline]) -> list[Tail]:
    ends = []
    for held in dict.fromkeys(incline.held for incline in inclines):
        own = [incline for incline in inclines if incline.held is held]
        first, last = own[0], own[-1]
        ends.append((first, not first.rising, first.start, held.length_along(0.0, first.start)))
        ends.append((last, last.rising, last.end, held.length_along(last.end, held.line.length)))

    def section_of(incline: Incline, upper: bool) -> float:
        return float((incline.high if upper else incline.low)[0])

    found = []
    for row in alike(ends, key=lambda e: (e[0].held.likeness, e[1]), value=lambda e: section_of(e[0], e[1])):
        for group in alike(row, key=lambda _: None, value=lambda end: bounds(end[3])[1]):
            incline, upper, bend, length = group[0]
            bars = [end[0].held for end in group]
            point = incline.held.line.at(np.array([bend]))[0]
            x = float(point[0])
            tip = incline.held.line.points[0 if bend == incline.start else -1]
            start, end = sorted((x, float(tip[0])))
            found.append(
                Tail(
                    place=placed("tail", bars, start, end, point),
                    at=x,
                    length=length if len(group) == 1 else least(end[3] for end in group),
                    upper=upper,
                    tension=in_tension(incline.bay.hogging(x), upper),
                    **described(bars),
                )
            )
    return found
