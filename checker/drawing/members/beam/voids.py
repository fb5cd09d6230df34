"""Openings, notches, haunches and steps in a beam's elevation, and what they leave unknown."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from checker.drawing.members.absence import lines_across, uncovered
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.framing import Bay, Bearing
from checker.drawing.shapes.bands import Band, Panel
from checker.model.members import Member
from checker.model.places import Place
from checker.model.sheets import XY, Box
from checker.model.values import Number, Unknown, bounds

_STRENGTH = ("sections", "shear_sections", "cracks")
_SMALLEST = 0.12  # of the depth: a smaller circle or box is a bar, or a symbol
_PROBES = (0.1, 0.5, 0.9)  # shares of a stretch


def allow_for_voids(member: Member, view: Elevation, bays: Sequence[Bay]) -> None:
    for bay in bays:
        notched = any(_is_notch(view, end) for end in bay.ends if end)
        if notched or _has_opening(view.band, bay):
            # The stirrups that are called out cannot pass through it.
            member.unmeasured |= dict.fromkeys((*_STRENGTH, "stirrup_zones"), "opening")
        if _has_step(view, bay):
            member.unmeasured |= dict.fromkeys(_STRENGTH, "opening")
        level = [(panel.low, panel.high) for panel in view.band.panels]
        for stretch in uncovered(level, bay.low, bay.high, view.slack):
            if offsets := list(_offsets(view, stretch)):
                _vary_depth(member, view, stretch, offsets)


def _has_opening(band: Band, bay: Bay) -> bool:
    """A circle or a box that is clear of both faces, and is neither a label nor a secondary beam."""
    slack, survey = 2 * band.linework.slack, band.survey
    panel = band.panel(bay.centre)
    web = Box(bay.low, panel.bottom, bay.high, panel.top).grown(-slack)
    circles = [c.box for c in survey.sheet.circles_in(web) if c not in survey.annotation]
    return any(
        web.holds((box.x0, box.y0))
        and web.holds((box.x1, box.y1))
        and min(box.width, box.height) > _SMALLEST * panel.depth
        and not any(box.holds(text.centre) for text in survey.sheet.texts_in(box) if text in survey.claimed)
        and not any(box.x0 < crossing.centre < box.x1 for crossing in bay.crossings)
        for box in (*circles, *_boxes(band, web))
    )


def _boxes(band: Band, web: Box) -> Iterator[Box]:
    """Four lines that end at one another. Bars and stirrups run past their crossings."""
    slack = 2 * band.linework.slack
    level = [edge for edge in band.edges(web) if web.x0 < edge.low and edge.high < web.x1]
    for under, over in combinations(level, 2):
        if abs(under.low - over.low) < slack and abs(under.high - over.high) < slack:
            sides = (band.edges(Box.at((x, under.at), slack), across=True) for x in (under.low, under.high))
            if all(
                any(abs(edge.low - under.at) < slack and abs(edge.high - over.at) < slack for edge in side)
                for side in sides
            ):
                yield Box(under.low, under.at, under.high, over.at)


def _is_notch(view: Elevation, bearing: Bearing) -> bool:
    """What was taken for a support, since the soffit stops there, is closed by a line higher up."""
    band, panel = view.band, view.band.panel(bearing.low)
    inside = Box(bearing.low, panel.bottom, bearing.high, panel.top).grown(-view.slack)
    return not bearing.kind and any(
        abs(edge.low - bearing.low) < view.slack and abs(edge.high - bearing.high) < view.slack
        for edge in band.edges(inside)
        if not edge.dashed
    )


def _has_step(view: Elevation, bay: Bay) -> bool:
    depth = view.band.main.depth
    own = [panel for panel in view.band.panels if min(panel.high, bay.high) - max(panel.low, bay.low) > depth]
    return any(
        max(abs(a.bottom - b.bottom), abs(a.top - b.top)) > _SMALLEST * depth for a, b in pairwise(own)
    )


def _offsets(view: Elevation, stretch: XY) -> Iterator[float]:
    """How far inside its usual level a face is drawn, where it leaves that level. Outside is negative."""
    band, (low, high) = view.band, stretch
    panel = band.panel((low + high) / 2)
    for level, inwards in (
        ((panel.bottom, 1), (panel.top, -1)) if high - low > _SMALLEST * panel.depth else ()
    ):
        pens = _pens(band, panel, level)
        for x in (low + share * (high - low) for share in _PROBES):
            if lines_across(band, x, level - view.slack, level + view.slack):
                continue
            reach = sorted((level - inwards * panel.depth, level + inwards * 0.8 * panel.depth))
            for line in lines_across(band, x, *reach):
                if line.stroke.pen in pens:
                    yield from (inwards * (y - level) for _, y in (line.a, line.b))


def _pens(band: Band, panel: Panel, level: float) -> set[tuple[str, int, str]]:
    edges = band.edges(Box(panel.low, level, panel.high, level).grown(0, band.linework.slack))
    return {part.stroke.pen for edge in edges for part in edge.parts}


def _vary_depth(member: Member, view: Elevation, stretch: XY, offsets: list[float]) -> None:
    """The effective depths there lie between those of the shallowest and the deepest place."""
    scale = view.rise_scale or math.inf
    lost, gained = (
        offset * scale if offset > view.slack else 0.0 for offset in (max(offsets), -min(offsets))
    )

    def ranged(h0: Number) -> Number:
        low, high = bounds(h0)
        return Unknown(("shape",), max(low - lost, 1.0), high + gained)

    def touches(place: Place) -> bool:
        box = place.region.box if place.region else view.band.box
        return box.x0 <= stretch[1] + view.slack and stretch[0] - view.slack <= box.x1

    member.unmeasured.setdefault("pieces", "shape")
    for zone in (zone for zone in member.stirrup_zones if touches(zone.place)):
        zone.h0, zone.h0_bottom, zone.h0_top = map(ranged, (zone.h0, zone.h0_bottom, zone.h0_top))
    for face in (face for face in member.faces if touches(face.place)):
        face.h0 = ranged(face.h0)
    if lost:
        member.unmeasured.setdefault("faces", "shape")  # the bars that are drawn may not be in concrete
