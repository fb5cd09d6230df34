"""Makes a stair from its sections: the waist, the bars at each face, and the stretches that have none."""

import math
from dataclasses import dataclass

from checker.cad.sheet import Circle, Index, Segment
from checker.drawing.members.detailed import NO_CALLOUT, Detailed
from checker.drawing.members.marks import complete_mats
from checker.drawing.members.plate import thickness
from checker.drawing.members.plate.mats import (
    FUNCTION,
    Mat,
    add_bars,
    add_covers,
    add_uncalled_directions,
    bare_layer,
    face_said,
    layer_of,
)
from checker.drawing.members.plate.reading import finish_member, has_unread_bars, start_member
from checker.drawing.members.plate.scale import PictureScale
from checker.drawing.notes.notes import Notes
from checker.drawing.texts.survey import Callout
from checker.drawing.views.pictures import Picture
from checker.drawing.views.plates import PlateDetail
from checker.model.members import Member
from checker.model.places import Place
from checker.model.sheets import XY, Box, Region
from checker.model.values import assumed, known, unknown

_SLOPES = (15.0, 50.0)  # degrees: of any flight
_SHORTEST_FLIGHT = 12.0  # text heights
_USUAL_FLIGHT = 3000.0  # mm along its slope, to tell the unit of its dimensions
_SLENDERNESS = 22.0  # a usual flight's length over its waist, where no dimension gives that
_WAISTS = (70.0, 350.0)  # mm
_PROBES = 20  # along a flight
_TOUCH = 0.3  # text heights from a leader's tip to what it points at


@dataclass(eq=False)
class _Flight:
    picture: Picture
    soffit: Segment
    scale: PictureScale
    waist: float  # as drawn

    @property
    def cosine(self) -> float:
        return self.soffit.box.width / self.soffit.length

    def levels_at(self, x: float, low: float, high: float) -> list[float]:
        """Of the lines that cross a station between two levels, and are not upright."""
        near = self.picture.survey.sheet.segments_in(Box(x, low, x, high))
        leaders = {
            line
            for callout in self.picture.callouts
            for line in callout.leader
            if line.length < self.soffit.length / 2
        }
        crossing = (
            s
            for s in near
            if s.axis != 1 and s.stroke.kind == "line" and not s.stroke.dash and s not in leaders
        )
        return sorted(y for line in crossing if low <= (y := _level(line, x)) <= high)

    def face_at(self, tip: XY) -> str:
        """By how far the soffit, of the flight or of a landing, lies under it."""
        on_slope = self.soffit.box.x0 < tip[0] < self.soffit.box.x1
        depth = self.waist / (self.cosine if on_slope else 1.0)
        under = self.levels_at(tip[0], tip[1] - 1.15 * depth, tip[1])
        return ("bottom" if tip[1] - under[0] < depth / 2 else "top") if under else ""


def read_stair(detail: PlateDetail, dots: Index[Circle], notes: Notes) -> Detailed | None:
    complete_mats(detail.callouts)
    survey = detail.survey
    stated = thickness.tagged(survey, survey.sheet.texts_in(detail.box)) or thickness.noted(survey, "stair")
    flights = [flight for picture in detail.pictures if (flight := _find_flight(picture, stated))]
    sloping = {flight.picture: flight for flight in flights}
    mats = [
        mat
        for picture in detail.pictures
        for callout in picture.spaced
        if callout.specs[0].diameter and not _is_of_beam(picture, callout)
        for mat in _mats(picture, sloping.get(picture), callout, dots)
    ]
    if not mats:
        return None
    main = flights[0].picture if flights else detail.pictures[0]
    detailed, member = start_member(detail, "slab", main)
    waists = [waist for flight in flights for waist in _dimensioned_waists(flight.soffit, flight.scale)]
    member.h = thickness.one_thickness([value for value, _ in waists] or stated)
    add_bars(member, detailed, mats)
    notes = notes.about(detail.name, "stair")
    add_covers(member, mats, notes)
    _add_layers(member, mats)
    unread = has_unread_bars(detail.pictures)
    for flight in flights:
        _add_bare_stretch(member, flight, mats, dots, unread)
    add_uncalled_directions(member, mats)
    member.unmeasured |= dict.fromkeys(("edges", "anchorages"), "stair_supports")
    finish_member(member, detailed, notes, unread)
    return detailed


def _level(line: Segment, x: float) -> float:
    return line.a[1] + (line.b[1] - line.a[1]) * (x - line.a[0]) / (line.b[0] - line.a[0])


def _find_flight(picture: Picture, stated: list[float]) -> _Flight | None:
    """The soffit is the lowest of the long sloping lines."""
    shortest = _SHORTEST_FLIGHT * picture.survey.sheet.height
    sloping = [
        line
        for line in picture.lines()
        if line.length > shortest and not line.stroke.dash
        if _SLOPES[0] < math.degrees(math.atan2(line.box.height, line.box.width)) < _SLOPES[1]
    ]
    if not sloping or (picture.title and picture.title.kind == "plan"):
        return None
    longest = max(sloping, key=lambda line: line.length)
    x, near = longest.box.centre[0], longest.length / _SLENDERNESS * 3
    beside = [line for line in sloping if line.distance(longest.box.centre) < near]
    soffit = min((line for line in beside if line.length > longest.length / 2), key=lambda s: _level(s, x))
    scale = PictureScale(picture, soffit.length, _USUAL_FLIGHT)
    drawn = [length for _, length in _dimensioned_waists(soffit, scale)]
    drawn += [waist / scale.scale for waist in stated if scale.scale]
    return _Flight(picture, soffit, scale, next(iter(drawn), soffit.length / _SLENDERNESS))


def _dimensioned_waists(soffit: Segment, scale: PictureScale) -> list[tuple[float, float]]:
    """As written and as drawn, of the dimensions that stand square on the soffit."""
    along = ((soffit.b[0] - soffit.a[0]) / soffit.length, (soffit.b[1] - soffit.a[1]) / soffit.length)
    found = []
    for d in (d for d in scale.dimensions if d.value and _WAISTS[0] <= d.value <= _WAISTS[1]):
        square = abs((d.b[0] - d.a[0]) * along[0] + (d.b[1] - d.a[1]) * along[1]) < 0.2 * d.drawn
        if square and min(map(soffit.distance, (d.a, d.b, *d.feet))) < d.drawn / 4:
            found.append((d.value or 0.0, d.drawn))
    return found


def _is_of_beam(picture: Picture, callout: Callout) -> bool:
    """The stirrups of a landing's beam, which the section cuts."""
    upright = [
        line.axis == 1
        for tip in callout.tips
        for line in picture.lines(Box.at(tip, _TOUCH * callout.height / 3))
        if line.length > callout.height
    ]
    return bool(callout.words & {"stirrup", "link"}) or (bool(upright) and all(upright))


def _mats(picture: Picture, flight: _Flight | None, callout: Callout, dots: Index[Circle]) -> list[Mat]:
    """Bars along the section span with the flight. Dots are the bars across it."""
    placed = {("", "")}
    if flight and callout.landed:
        placed = {
            (flight.face_at(tip), "y" if _is_on_dot(flight, tip, dots) else "x") for tip in callout.tips
        }
    mats = []
    for face, direction in sorted(placed):
        mat = Mat(
            callout.specs[0], callout, picture.survey, picture.view, face_said(callout) or face, direction
        )
        if "distribution" in callout.words:
            mat.direction, mat.main = "y", False
        elif direction == "x" and mat.face == "bottom":
            mat.main = assumed(True, "support_kind")
        elif direction == "y" and flight and all(_is_on_slope(flight, tip) for tip in callout.tips):
            mat.main = assumed(False, "support_kind")
        else:
            mat.main = FUNCTION
        mats.append(mat)
    return mats


def _is_on_slope(flight: _Flight, tip: XY) -> bool:
    return flight.soffit.distance(tip) < 1.2 * flight.waist


def _is_on_dot(flight: _Flight, tip: XY, dots: Index[Circle]) -> bool:
    """A dot touches the line of the main bars, so the tip must be nearer to its centre."""
    reach = _TOUCH * flight.picture.survey.sheet.height
    to_line = min((line.distance(tip) for line in flight.picture.lines(Box.at(tip, reach))), default=reach)
    return any(math.dist(dot.centre, tip) < max(to_line, dot.radius / 2) for dot in dots(Box.at(tip, reach)))


def _add_layers(member: Member, mats: list[Mat]) -> None:
    """Each mark of a stair lies over a stretch of its own."""
    distinct = {(mat.size, mat.face, mat.direction, known(mat.main)): mat for mat in mats[::-1]}
    member.layers += [layer_of(member, mat) for mat in distinct.values()][::-1]
    if not all(mat.face for mat in mats):
        member.unmeasured["layers"] = "layers"


def _add_bare_stretch(
    member: Member, flight: _Flight, mats: list[Mat], dots: Index[Circle], unread: bool
) -> None:
    """Where no line runs along the lower half of the waist."""
    soffit, depth = flight.soffit, flight.waist / flight.cosine
    step = soffit.box.width / _PROBES
    stations = [soffit.box.x0 + step * (i + 0.5) for i in range(1, _PROBES - 1)]
    above = flight.scale.slack / 4
    bare = [
        x
        for x in stations
        if not flight.levels_at(x, _level(soffit, x) + above, _level(soffit, x) + depth / 2)
    ]
    if len(bare) < 2:
        return
    box = Box.around((x, _level(soffit, x) + rise) for x in (bare[0], bare[-1]) for rise in (0, depth))
    # Dots show that bars are drawn here at all.
    firm = flight.scale.scale and len(dots(box)) > 1 and all(mat.face for mat in mats)
    doubt = "unread" if unread else "" if firm else NO_CALLOUT
    width = flight.scale.length(0, bare[0] - step / 2, bare[-1] + step / 2) if firm else unknown("scale")
    place = Place(region=Region(flight.picture.survey.sheet, box, flight.picture.view))
    member.layers.append(bare_layer(member, place, "bottom", "x", width, doubt))
