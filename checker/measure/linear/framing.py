"""How beams and columns meet: what carries each beam, and what it carries."""

from dataclasses import dataclass, field
from functools import cache, lru_cache

import numpy as np
import shapely

from checker.geometry.areas import Area
from checker.geometry.solid import Interval, merged
from checker.geometry.vectors import Array, box_of
from checker.measure.bodies import Body, Site
from checker.measure.hosting.hosts import ALONG

GAP = 26.0  # mm between members that still frame into each other; Revit sets beams back by up to an inch
_SUPPORTS = {
    "column": "column",
    "pile": "column",
    "wall": "wall",
    "footing": "footing",
    "pile_cap": "footing",
}
_SAME_DEPTH = 10.0
# Where a beam is probed, in shares of its size.
_HEIGHTS = np.linspace(0.1, 0.9, 5)
_ACROSS = np.array([(0.0, y, z) for y in (0.2, 0.5, 0.8) for z in (0.2, 0.5, 0.8)])


@dataclass
class Bearing:
    """Other members, where they lie along this one."""

    start: float
    end: float
    kind: str
    bodies: list[Body]
    sides: set[int] = field(default_factory=set)  # of a beam that meets this one: -1, 1 or both
    through: bool = False  # one element passes from side to side
    certain: bool = True


class Framing:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.uprights = cache(self._uprights)
        self.meetings = cache(self._meetings)
        self.next_beam = cache(self._next_beam)
        self.on_columns = cache(self._on_columns)
        self.bearings = cache(self._bearings)
        self.floors = cache(self._floors)

    def _touching(self, beam: Body, other: Body, ys: list[float], zs: list[float]) -> list[Interval]:
        found = other.element.intervals(beam.frame, np.array([(y, z) for y in ys for z in zs]))
        return [(a, b) for a, b in found if a < beam.length + GAP and b > -GAP and b - a > 20]

    def _uprights(self, beam: Body) -> list[Bearing]:
        """The columns, walls and footings under the beam or across its path."""
        ys = np.linspace(5, beam.size[1] - 5, 2 * int(beam.size[1] // 200) + 3).tolist()
        level = abs(beam.axis[2]) < 0.03
        bearings: list[Bearing] = []
        for other in self.site.neighbours(beam, GAP):
            if kind := _SUPPORTS.get(other.kind):
                across = self._touching(beam, other, ys, [beam.size[2] / 2])
                under = [
                    interval
                    for z in {round(beam.soffit(x), 1) for x in (0.0, beam.length)}
                    for interval in self._touching(beam, other, ys, [z - 10])
                ]
                for start, end in merged(across + under) if level or not across else across:
                    # A wall or a raft under the whole beam leaves it no span to measure from.
                    if kind == "column" or min(end, beam.length) - max(start, 0) < 0.6 * beam.length:
                        bearings.append(Bearing(start, end, kind, [other]))
        return _joined(bearings)

    def _meetings(self, beam: Body) -> list[Bearing]:
        """The beams that meet this one at an angle, away from any column."""
        width = beam.size[1]
        meetings = []
        for other in self.site.neighbours(beam, GAP):
            if other.kind != "beam" or abs(other.axis @ beam.axis) > 0.94:
                continue
            zs = _HEIGHTS * beam.size[2]
            left, middle, right = (
                self._touching(beam, other, [y], zs.tolist()) for y in (-GAP, width / 2, width + GAP)
            )
            if found := left + middle + right:
                sides = {side for side, hit in ((-1, left), (1, right)) if hit}
                start, end = np.mean(
                    [(hit[0][0], hit[-1][1]) for hit in (left, middle, right) if hit], axis=0
                )
                meetings.append(Bearing(float(start), float(end), "beam", [other], sides, len(sides) == 2))
            elif found := self._touching(beam, other, [width / 2], [-10.0]):
                meetings.append(Bearing(*found[0], "beam", [other]))  # this one rests on top of it
        uprights = self.uprights(beam)
        return [m for m in _joined(meetings) if not any(_overlap(m, upright) for upright in uprights)]

    def _next_beam(self, beam: Body, at_end: bool) -> Body | None:
        """The beam that goes on in line from one end, directly or beyond what this one meets there."""
        tip, sign = (beam.length, 1) if at_end else (0.0, -1)
        for bearing in self.uprights(beam) + self.meetings(beam):
            if bearing.start - GAP <= tip <= bearing.end + GAP:
                tip = max(tip, bearing.end) if at_end else min(tip, bearing.start)
        probes = beam.frame.world(_ACROSS * beam.size + (tip + sign * 2 * GAP, 0.0, 0.0))
        for other in self.site.near(box_of(probes)):
            in_line = other is not beam and other.kind == "beam" and abs(other.axis @ beam.axis) > ALONG
            if in_line and other.element.contains(probes).any():
                return other
        return None

    def _on_columns(self, beam: Body) -> bool:
        line, waiting = {beam}, [beam]
        while waiting:
            one = waiting.pop()
            if self.uprights(one):
                return True
            for following in (self.next_beam(one, False), self.next_beam(one, True)):
                if following and following not in line:
                    line.add(following)
                    waiting.append(following)
        return False

    def goes_on(self, beam: Body, bearing: Bearing) -> tuple[bool, bool]:
        """Whether the beam, or another in line with it, goes on before and after a bearing."""
        stub = beam.size[2] / 2
        return (
            bearing.start > stub or self.next_beam(beam, False) is not None,
            bearing.end < beam.length - stub or self.next_beam(beam, True) is not None,
        )

    def carries(self, beam: Body, meeting: Bearing) -> bool | None:
        """Whether `beam` carries the beams that it meets here. None where only an analysis could tell."""
        if not meeting.sides:
            return False
        mine, theirs = all(self.goes_on(beam, meeting)), len(meeting.sides) == 2
        deeper = beam.size[2] - max(other.size[2] for other in meeting.bodies)
        deeper = 0 if abs(deeper) <= _SAME_DEPTH else int(np.sign(deeper))
        held = int(self.on_columns(beam)) - int(any(map(self.on_columns, meeting.bodies)))
        if mine != theirs:
            sign = 1 if mine else -1
            # An edge beam across the tips of cantilevers is continuous, and yet is the one carried.
            return None if held == -sign and deeper != sign else mine
        if deeper and held != -deeper:
            return deeper > 0
        if held and not deeper:
            return held > 0
        whole = meeting.start > 0 and meeting.end < beam.length
        return whole if mine and not deeper and whole != meeting.through else None

    def _bearings(self, beam: Body) -> list[Bearing]:
        """All that carries the beam, in order along it."""
        found = list(self.uprights(beam))
        for meeting in self.meetings(beam):
            carries = self.carries(beam, meeting)
            if carries is False or (carries is None and not all(self.goes_on(beam, meeting))):
                meeting.certain = carries is False
                found.append(meeting)
        return sorted(found, key=lambda bearing: bearing.start)

    def _floors(self, column: Body) -> list[Bearing]:
        """Where beams, slabs and footings meet a column."""
        probes = np.vstack([_round_about(column.typical_section), column.size[1:] / 2])
        floors = []
        for other in self.site.neighbours(column, GAP):
            if other.kind in ("beam", "slab", "footing", "pile_cap"):
                kind = _SUPPORTS.get(other.kind, other.kind)
                for start, end in other.element.intervals(column.frame, probes):
                    if start < column.length + GAP and end > -GAP:
                        floors.append(Bearing(start, end, kind, [other]))
        return _joined(floors)


@lru_cache(maxsize=256)
def _round_about(section: Area) -> Array:
    outline = section.convex_hull.buffer(GAP, join_style="mitre").exterior
    return np.asarray(shapely.get_coordinates(shapely.segmentize(outline, 90.0)))


def _overlap(a: Bearing, b: Bearing) -> bool:
    return a.start < b.end - 1 and b.start < a.end - 1


def _joined(bearings: list[Bearing]) -> list[Bearing]:
    order = ("column", "wall", "footing", "beam", "slab")
    joined: list[Bearing] = []
    for bearing in sorted(bearings, key=lambda bearing: bearing.start):
        if joined and bearing.start <= joined[-1].end + 1:
            last = joined[-1]
            last.end = max(last.end, bearing.end)
            last.kind = min(last.kind, bearing.kind, key=order.index)
            last.bodies = sorted([*last.bodies, *bearing.bodies], key=lambda body: body.element.id)
            last.sides |= bearing.sides
            last.through |= bearing.through
        else:
            joined.append(bearing)
    return joined
