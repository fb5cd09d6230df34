"""Makes a footing or a pile cap from its plan and sections."""

import math
import re
from dataclasses import replace

from checker.cad.sheet import Circle, Index
from checker.drawing.members.confirmation import CONTRADICTION
from checker.drawing.members.detailed import NO_CALLOUT, Detailed, bar_run, described, written
from checker.drawing.members.foundation.anchorages import mat_anchorage, starter_anchorage, starter_lap
from checker.drawing.members.foundation.pointed import Pointed, sort_callouts
from checker.drawing.members.marks import complete_mats
from checker.drawing.members.plate.mats import (
    FUNCTION,
    Mat,
    add_bars,
    add_covers,
    add_layers,
    add_uncalled_directions,
)
from checker.drawing.members.plate.reading import finish_member, has_unread_bars, start_member
from checker.drawing.members.plate.scale import PictureScale
from checker.drawing.notes.notes import Notes
from checker.drawing.shapes.scale import agrees
from checker.drawing.texts.measures import sizes_in
from checker.drawing.views.pictures import Picture
from checker.drawing.views.plates import PlateDetail
from checker.drawing.views.profiles import Profile, find_profile
from checker.model.details import Anchorage
from checker.model.members import Member
from checker.model.places import Place
from checker.model.sheets import Box, Region
from checker.model.values import Number, Unknown, bounds, either, known, shown, unknown

USUAL_DEPTH = 500.0  # mm, to tell the unit of a section's dimensions
_COVERS = (10.0, 150.0)  # mm: a dimension under the bars that is outside these is of something else


def kind_of(detail: PlateDetail) -> str:
    words, text = detail.survey.words, detail.words
    if words.says("pile_cap", text) or re.match("đ|pc", detail.name.lower()):
        return "pile_cap"
    return "pile" if words.says("pile", text) else "footing"


def read_footing(detail: PlateDetail, dots: Index[Circle], notes: Notes) -> Detailed | None:
    """None if it has neither mats nor a section with a depth."""
    complete_mats(detail.callouts)
    profiles = {picture: found for picture in detail.pictures if (found := find_profile(picture, dots))}
    scales = {p: PictureScale(p, profile.box.height, USUAL_DEPTH) for p, profile in profiles.items()}
    pointed = sort_callouts(detail.pictures, profiles, dots)
    depth = _depth(profiles, scales)
    drawn = any(profile.dotted for profile in profiles.values()) and shown(depth)
    if not (any(mat.spacings or mat.face for mat in pointed.mats) or drawn):
        return None
    kind = "footing" if kind_of(detail) == "footing" else "pile_cap"
    detailed, member = start_member(detail, kind, next(iter(profiles), detail.pictures[0]))
    member.foundation, member.h = True, depth
    _set_sides(member, detail, profiles, scales)
    strip = detail.survey.words.says("strip_footing", detail.words)
    for mat in (mat for mat in pointed.mats if mat.face == "bottom"):
        across = any(mat in along for along in pointed.along.values())
        mat.main = True if across or not strip else FUNCTION
    add_bars(member, detailed, pointed.mats)
    notes = notes.about(detail.name)
    add_covers(member, pointed.mats, notes, _dimensioned_cover(profiles, scales))
    add_layers(member, pointed.mats)
    add_uncalled_directions(member, pointed.mats)
    if any(mat.face == "bottom" and not mat.spacings for mat in pointed.mats):
        member.unmeasured.setdefault("layers", "bar_spacing")
    if any(_falls_short(mat, member.b) for mat in pointed.mats if mat.face == "bottom" and not strip):
        member.unmeasured.setdefault("layers", CONTRADICTION)
    _add_starters(member, detailed, pointed, profiles, scales)
    _add_mat_anchorages(member, pointed, profiles, scales, 1 if strip else 2)
    for callout in pointed.of_column:
        callout.of_stub = not callout.read
    finish_member(member, detailed, notes, has_unread_bars(detail.pictures, pointed.of_column))
    return detailed


def _falls_short(mat: Mat, side: Number) -> bool:
    """So many bars at that spacing cannot cover even the shorter side."""
    count = mat.spec.total
    return bool(count and mat.spacings and (count + 1) * mat.spacing < bounds(side)[0] - 2 * _COVERS[1])


def _depth(profiles: dict[Picture, Profile], scales: dict[Picture, PictureScale]) -> Number:
    """Of a sloping one, from that at the column to that at the edge."""
    depths = [
        scales[picture].length(1, profile.soffit, level)
        for picture, profile in profiles.items()
        for level in (profile.top, profile.edge)
    ]
    distinct = {round(figure): depth for depth in depths[::-1] if (figure := known(depth))}
    ordered = [distinct[figure] for figure in sorted(distinct, reverse=True)]
    sloping = any(profile.top - profile.edge > scales[p].slack for p, profile in profiles.items())
    if sloping and len(ordered) == 1:
        ordered += depths  # one of the two is not known
    return either(ordered, "position") if len(ordered) > 1 else next(iter(ordered), unknown("thickness"))


def _set_sides(
    member: Member, detail: PlateDetail, profiles: dict[Picture, Profile], scales: dict[Picture, PictureScale]
) -> None:
    """From the title, from two sections, or from one section and the plan."""
    titled = [size for title in detail.titles for size in sizes_in(title.plain, detail.survey.in_inches)]
    widths = [w for p, one in profiles.items() if (w := known(scales[p].length(0, one.left, one.right)))]
    sides = sorted(titled[0][:2]) if titled else sorted({round(width) for width in widths})
    if len(sides) < 2:
        drawn = [profile.box.width * scale for p, profile in profiles.items() if (scale := scales[p].scale)]
        plans = (picture for picture in detail.pictures if picture not in profiles)
        found = (_sides_in(plan, width) for plan in plans for width in (widths or drawn)[:1])
        sides = next(filter(None, found), [])
    member.b = member.length = unknown("size")
    if len(sides) == 2:
        member.b, member.length = map(written, sides)


def _sides_in(plan: Picture, width: float) -> list[float]:
    """Of the rectangle whose one side is dimensioned so."""
    scale = PictureScale(plan, plan.core.width, width)
    for dimension in (d for d in scale.dimensions if d.axis is not None and agrees(d.value or 0.0, width)):
        axis = dimension.axis or 0
        start, (low, high) = dimension.box[axis], plan.core.range(1 - axis)
        probe = Box(start - scale.slack, low, start + scale.slack, high).turned(axis)
        side = max(plan.linework.edges(1 - axis, probe), key=lambda edge: edge.length, default=None)
        if side and (other := scale.written(1 - axis, side.low, side.high)) and other.value:
            return sorted([dimension.value or 0.0, other.value])
    return []


def _dimensioned_cover(
    profiles: dict[Picture, Profile], scales: dict[Picture, PictureScale]
) -> tuple[float, Place] | None:
    """From the soffit to the line of the lowest bars."""
    found = []
    for picture, profile in profiles.items():
        scale = scales[picture]
        inside = profile.box.grown(-scale.slack / 2)
        bars = [line for line in picture.lines(inside) if profile.is_bar(line) and inside.holds(line.a)]
        lowest = min((line.a[1] for line in bars), default=math.inf)
        for dimension in (d for d in scale.dimensions if d.axis == 1 and d.value):
            low, high = dimension.box.range(1)
            # It may end at the bar's surface, while the line is its centre.
            to_bars = -scale.slack <= lowest - high <= max(scale.slack, (high - low) / 4)
            value = dimension.value or 0.0
            if abs(low - profile.soffit) <= scale.slack and to_bars and _COVERS[0] <= value <= _COVERS[1]:
                region = Region(picture.survey.sheet, dimension.box, picture.view)
                found.append((value, Place("section_cover", region=region)))
    return min(found, key=lambda pair: pair[0], default=None)


def _add_starters(
    member: Member,
    detailed: Detailed,
    pointed: Pointed,
    profiles: dict[Picture, Profile],
    scales: dict[Picture, PictureScale],
) -> None:
    measured: dict[float, Anchorage] = {}
    for callout, picture, line in (one for one in pointed.starters if one[0].specs[0].diameter):
        spec = callout.specs[0]
        place = Place(
            "bars", ids=callout.handles, region=Region(picture.survey.sheet, callout.box, picture.view)
        )
        if not any(run.role == "vertical" and known(run.diameter) == spec.diameter for run in member.bars):
            member.bars.append(bar_run(spec, "vertical", place, picture.survey))
        detailed.mention(spec, (0, math.inf), place, repeats=True)
        callout.read = True
        if line and (found := starter_anchorage(callout, picture, line, profiles[picture], scales[picture])):
            measured.setdefault(spec.diameter, found)
        if line and not member.laps:
            member.laps += filter(
                None, [starter_lap(callout, picture, line, profiles[picture], scales[picture])]
            )
    member.anchorages += measured.values()
    if not measured or len(measured) < sum(run.role == "vertical" for run in member.bars):
        member.unmeasured["anchorages"] = "starters"


def _add_mat_anchorages(
    member: Member,
    pointed: Pointed,
    profiles: dict[Picture, Profile],
    scales: dict[Picture, PictureScale],
    directions: int,
) -> None:
    """In a pile cap they start at the piles, which are not read."""
    shown_ways = set()
    for picture, profile in profiles.items():
        for mat in pointed.along.get(picture, []) if profile.stub and member.kind == "footing" else ():
            if mat.face == "bottom" and mat.direction not in shown_ways:
                shown_ways.add(mat.direction)
                member.anchorages += filter(None, [mat_anchorage(mat, picture, profile, scales[picture])])
    if len(shown_ways) == 1 and not isinstance(member.b, Unknown) and member.b == member.length:
        _repeat_across(member, [mat for mat in pointed.mats if mat.direction not in shown_ways])
    elif len(shown_ways) < directions:
        member.unmeasured.setdefault("anchorages", "bar_ends" if pointed.mats else NO_CALLOUT)


def _repeat_across(member: Member, mats: list[Mat]) -> None:
    """A square footing's other bars are taken to project as far as those of its one section."""
    measured = [anchorage for anchorage in member.anchorages if anchorage.role == "bottom"]
    for mat in [mat for mat in mats if mat.face == "bottom"][:1] if measured else ():
        member.anchorages.append(
            replace(measured[0], place=mat.place("anchorage"), **described(mat.spec, "bottom"))
        )
