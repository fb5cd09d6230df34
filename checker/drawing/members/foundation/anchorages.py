"""How far the starters run into a drawn footing, and its bottom bars past the face of the column."""

import math

from checker.cad.sheet import Segment
from checker.drawing.members.detailed import described
from checker.drawing.members.plate.mats import Mat
from checker.drawing.members.plate.scale import PictureScale
from checker.drawing.texts.survey import Callout
from checker.drawing.views.pictures import Picture
from checker.drawing.views.profiles import Profile
from checker.model.details import Anchorage
from checker.model.layout import Lap
from checker.model.places import Place
from checker.model.sheets import XY, Box, Region
from checker.model.values import Number, Unknown, assumed, bounds, least, total, unknown

_PROJECTION = 300.0  # mm past the column, from which a footing's bars need anchorage, as in a model
_UNSURE_END = Unknown(("bar_ends",), 0.0, 180.0)


def starter_anchorage(
    callout: Callout, picture: Picture, line: Segment, profile: Profile, scale: PictureScale
) -> Anchorage | None:
    """None if the line does not enter the footing, as that of a column bar which laps the starter."""
    points = picture.linework.path(line).points
    points = points if points[0][1] > points[-1][1] else points[::-1]
    lowest = min(y for _, y in points)
    if lowest > profile.top - picture.survey.sheet.height:
        return None
    foot = points[-1]
    leg = scale.length(0, line.a[0], foot[0])
    length = total([scale.length(1, lowest, profile.top), leg])
    hook: Number = 90.0 if abs(foot[0] - line.a[0]) > picture.survey.sheet.height / 2 else 0.0
    if _may_run_on(picture, line, foot) or any(dimension.symbol for dimension in picture.dimensions):
        length, hook = Unknown(("bar_ends",), bounds(length)[0]), _UNSURE_END
    box = Box.around([(line.a[0], profile.top), (foot[0], lowest)])
    return Anchorage(
        place=Place("anchorage", ids=callout.handles, region=Region(picture.survey.sheet, box, picture.view)),
        length=length,
        hook=hook,
        ends_here=True,
        free=False,
        tension=unknown("column_stress"),
        **described(callout.specs[0], "vertical"),
    )


def starter_lap(
    callout: Callout, picture: Picture, line: Segment, profile: Profile, scale: PictureScale
) -> Lap | None:
    """No lap is longer than the starters stand out of the concrete, where a dimension gives that."""
    head = max(y for _, y in picture.linework.path(line).points)
    faces = [
        edge
        for x in profile.stub or ()
        for edge in picture.linework.edges(1, Box.at((x, profile.top), scale.slack))
    ]
    stub = max((edge.high for edge in faces), default=profile.top)
    # A stub that is drawn higher than the bars' heads is the column, which is cast round the lap.
    joint = stub if stub < head - scale.slack else profile.top
    dimension = scale.written(1, joint, head)
    if not (dimension and dimension.value) or abs(stub - head) <= scale.slack:
        return None
    spec, region = callout.specs[0], Region(picture.survey.sheet, dimension.box, picture.view)
    return Lap(
        place=Place("lap", ids=callout.handles, region=region),
        length=Unknown(("lap",), 0.0, dimension.value),
        d_max=spec.diameter,
        hook=0.0,
        apart=assumed(0.0, "contact_lap"),
        tension=unknown("column_stress"),
        **described(spec, "vertical"),
    )


def _may_run_on(picture: Picture, line: Segment, end: XY) -> bool:
    """Another line of the same pen starts where this one ends, and may be its foot."""
    own, reach = picture.linework.path(line).parts, picture.survey.sheet.height / 2
    others = [
        s for s in picture.lines(Box.at(end, reach)) if s not in own and s.stroke.pen == line.stroke.pen
    ]
    return any(min(math.dist(end, s.a), math.dist(end, s.b)) < reach for s in others)


def mat_anchorage(mat: Mat, picture: Picture, profile: Profile, scale: PictureScale) -> Anchorage | None:
    """At least the straight part of its line. None where the footing hardly projects."""
    assert profile.stub
    tip = next(tip for tip in mat.callout.tips if profile.box.holds(tip, mat.callout.height))
    lines = [line for line in picture.lines(Box.at(tip, mat.callout.height / 2)) if profile.is_bar(line)]
    bar = min(lines, key=lambda line: line.distance(tip), default=None)
    reaches = []
    for side, face, sign in ((profile.left, profile.stub[0], -1), (profile.right, profile.stub[1], 1)):
        if bounds(scale.length(0, side, face))[1] >= _PROJECTION:
            end = bar.box.range(0)[sign > 0] if bar else face
            reaches.append(scale.length(0, face, end) if sign * (end - face) > 0 else 0.0)
    if not reaches:
        return None
    return Anchorage(
        place=mat.place("anchorage"),
        length=Unknown(("bar_ends",), bounds(least(reaches))[0]),
        hook=_UNSURE_END,
        ends_here=True,
        free=False,
        tension=True,
        gap=mat.spacing - mat.spec.diameter if mat.spacings else unknown("callout"),
        **described(mat.spec, "bottom"),
    )
