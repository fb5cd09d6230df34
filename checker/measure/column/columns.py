"""Measures a straight column, storey by storey, or a pile."""

import numpy as np
import shapely

from checker.geometry.vectors import box_of
from checker.measure.bodies import Body
from checker.measure.cages import Cage
from checker.measure.column.continuity import add_continuity
from checker.measure.column.joints import joints_of
from checker.measure.column.sections import END, cross_section, upright_bars
from checker.measure.column.ties import whole_sets
from checker.measure.cover.outside import Outside
from checker.measure.linear.anchorage import SupportFace, column_anchorages
from checker.measure.linear.framing import GAP, Framing
from checker.measure.linear.sections import Cut, Longitudinal, Passing, area_of, centroid
from checker.measure.linear.stirrups import HIDDEN_SUPPORT, Limit, stirrup_sets, stirrup_zones, with_legs
from checker.model.details import Span
from checker.model.members import Member
from checker.model.places import Place
from checker.model.values import Number, between, bounds, greatest, least, unknown


def measure_column(
    member: Member, body: Body, cages: dict[Body, Cage], framing: Framing, outside: Outside
) -> None:
    cage = cages[body]
    y0, z0, y1, z1 = body.typical_section.bounds
    member.b, member.h = sorted((y1 - y0, z1 - z0))
    if body.round and abs(y1 - y0 - z1 + z0) <= 2 * body.facet_depth + 0.1:
        member.b = member.h = 2 * shapely.minimum_bounding_radius(body.typical_section)
    bars = Longitudinal(cage)
    if middle := bars.parallel(body.length / 2):
        member.h0 = min(h0 for _, h0 in _faces(middle, body)[:2])
    heights = _storeys(body, framing) if body.kind == "column" else _caged(body, cage)
    if body.kind == "column":
        member.storeys = [
            Span(place=Place("storey", a.x, b.x), start=a.x, end=b.x, length=b.x - a.x, cantilever=False)
            for a, b in heights
        ]
    _cut(member, body, cages, framing, heights)
    if not cage.bars:
        return

    if body.kind == "column":
        member.joints = joints_of(body, cages, framing)
    every = stirrup_sets([(x, held) for held in cage.stirrups for x in held.stations])
    sets = whole_sets(every, bars)
    if every and not sets:
        sets, member.unmeasured["stirrup_zones"] = with_legs(every), "shape"
    for start, end in heights:
        cuts = _cuts(bars, start.x, end.x, 8)
        # The least of several sections, since a lap doubles the steel without doubling what is counted on.
        ratios = [_face_ratio(cut, body) for cut in cuts if cut]
        for zone in stirrup_zones(sets, start, end):
            cuts = _cuts(bars, bounds(zone.start)[0], bounds(zone.end)[0], 6)
            if sizes := [bar.held.size for cut in cuts for bar in cut]:
                zone.d_min, zone.d_max = least(sizes), greatest(sizes)
            if ratios:
                zone.face_ratio = least(ratios)
            zone.h0 = member.h0
            member.stirrup_zones.append(zone)
    if not heights:
        member.unmeasured["stirrup_zones"] = "shape"
    if body.kind == "column":
        _anchor(member, body, bars, framing, outside)


def _cut(
    member: Member, body: Body, cages: dict[Body, Cage], framing: Framing, heights: list[tuple[Limit, Limit]]
) -> None:
    bars = upright_bars(body, cages, framing.site)
    for foot, head in heights:
        section = cross_section(body, cages[body], bars, foot.x, head.x)
        top = (
            next(floor.end for floor in framing.floors(body) if floor.start == head.x)
            if head.face
            else head.x
        )
        section.H = top - foot.x if body.kind == "column" else body.length
        section.framed = (foot.face and head.face) or unknown("support")
        member.cross_sections.append(section)
    add_continuity(member.cross_sections, heights, body, cages, framing)
    if not heights:
        member.unmeasured["cross_sections"] = "shape"


def _cuts(bars: Longitudinal, start: float, end: float, parts: int) -> list[Cut]:
    """The different ones between so many equal parts."""
    return list(dict.fromkeys(bars.parallel(start + i * ((end - start) / parts)) for i in range(1, parts)))


def _storeys(column: Body, framing: Framing) -> list[tuple[Limit, Limit]]:
    hidden = HIDDEN_SUPPORT * column.length
    limits = [Limit(0.0, hidden)]
    for floor in framing.floors(column):
        limits += [Limit(floor.start, face=True), Limit(floor.end, face=True)]
    limits.append(Limit(column.length, hidden))
    return [(a, b) for a, b in zip(limits[::2], limits[1::2], strict=True) if b.x - a.x > 100]


def _caged(pile: Body, cage: Cage) -> list[tuple[Limit, Limit]]:
    """A pile's cage may stop well above its toe, but runs up to its head."""
    bars = cage.along + cage.stirrups
    xs = box_of(cage.points(bars))[:, 0].tolist() if bars else [0.0, pile.length]
    hidden = HIDDEN_SUPPORT * pile.length
    return [(Limit(max(0.0, min(xs)), hidden), Limit(_head(pile, max(xs)), hidden))]


def _head(pile: Body, cage_top: float) -> float:
    return min(pile.length, cage_top) if cage_top > pile.length - END else pile.length


def _faces(bars: Cut, body: Body) -> list[tuple[list[Passing], float]]:
    """The bars at each of the four faces, with their effective depth. The two across h come first."""
    y0, z0, y1, z1 = body.typical_section.bounds
    turned = tuple(Passing(bar.held, bar.along, bar.z, bar.y, bar.heading) for bar in bars)
    faces = []
    for row, low, high in ((bars, z0, z1), (turned, y0, y1)):
        for sign, opposite in ((1, low), (-1, high)):
            outer = max(sign * bar.z for bar in row)
            face = [bar for bar in row if sign * bar.z > outer - 1.2 * bar.held.bar.diameter]
            faces.append((face, sign * (centroid(face) - opposite)))
    return faces


def _face_ratio(bars: Cut, body: Body) -> Number:
    section = body.typical_section
    if body.round:  # it has no faces: from a quarter to half of the bars act as one
        low, high = bounds(area_of(bars))
        return between(25 * low / section.area, 50 * high / section.area, "shape")
    y0, z0, y1, z1 = section.bounds
    ratios = []
    for (face, h0), depth in zip(_faces(bars, body), (z1 - z0, z1 - z0, y1 - y0, y1 - y0), strict=True):
        effective = section.area * max(h0 / depth, 0.5)
        low, high = bounds(area_of(face))
        ratios.append(between(100 * low / effective, 100 * high / effective, "diameter"))
    return greatest(ratios)


def _anchor(member: Member, column: Body, bars: Longitudinal, framing: Framing, outside: Outside) -> None:
    """Column bars in the footing that the column stands on."""
    base = next((floor for floor in framing.floors(column) if floor.start < GAP), None)
    if base and base.kind == "footing":
        face = SupportFace(base.end, base.start, base.bodies[0].element.name)
        member.anchorages = column_anchorages(bars, face, column.length, outside)
        if not member.anchorages:
            member.unmeasured["anchorages"] = "bars"
    elif base is None:
        below = column.frame.world(np.array([[-2 * GAP, *column.size[1:] / 2]]))
        if not outside.in_concrete(below)[0]:
            member.unmeasured["anchorages"] = "support"
