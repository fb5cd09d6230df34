"""Sorts the callouts of a foundation's detail by what they point at: a mat, the starters, or the column."""

import math
from dataclasses import dataclass, field, replace

from checker.cad.sheet import Circle, Index, Segment
from checker.drawing.members.plate.mats import Mat, face_said
from checker.drawing.texts.survey import Callout
from checker.drawing.views.pictures import Picture
from checker.drawing.views.profiles import Profile
from checker.model.sheets import XY, Box

_TOUCH = 0.35  # text heights from a leader's tip to what it points at


@dataclass
class Pointed:
    mats: list[Mat] = field(default_factory=list)
    # Each with its section and the upright line that it points at, if it does.
    starters: list[tuple[Callout, Picture, Segment | None]] = field(default_factory=list)
    of_column: list[Callout] = field(default_factory=list)  # ties, and the bars of a rib
    along: dict[Picture, list[Mat]] = field(default_factory=dict)  # those that each section shows as lines


def sort_callouts(pictures: list[Picture], profiles: dict[Picture, Profile], dots: Index[Circle]) -> Pointed:
    """Sections come first, since only they show the faces. Marks carry that to the other pictures."""
    pointed = Pointed()
    for picture, profile in profiles.items():
        for callout in picture.callouts:
            _in_section(pointed, picture, profile, callout, dots)
    for picture in (picture for picture in pictures if picture not in profiles):
        if _is_cross_section(picture, dots):
            pointed.of_column += [callout for callout in picture.callouts if not callout.bare]
            continue
        for callout in picture.callouts:
            _elsewhere(pointed, picture, callout)
    column = {spec.mark for callout in pointed.of_column for spec in callout.specs} - {""}
    column |= {callout.specs[0].mark for callout, _, _ in pointed.starters} - {""}
    pointed.of_column += [mat.callout for mat in pointed.mats if mat.spec.mark in column]
    pointed.mats = [mat for mat in pointed.mats if mat.spec.diameter and mat.spec.mark not in column]
    _share_faces(pointed.mats)
    _name_directions(pointed, profiles)
    return pointed


def _mats(picture: Picture, callout: Callout, face: str, direction: str = "") -> list[Mat]:
    directions = ("x", "y") if "both_ways" in callout.words else (direction,)
    face = face_said(callout) or ("side" if "side" in callout.words and not face else face)
    return [
        Mat(spec, callout, picture.survey, picture.view, face, way)
        for spec in callout.specs
        for way in directions
    ]


def _line_at(picture: Picture, tip: XY) -> Segment | None:
    reach = _TOUCH * picture.survey.sheet.height
    lines = [line for line in picture.lines(Box.at(tip, reach)) if line.distance(tip) < reach]
    lines = [line for line in lines if line.length > 4 * reach]  # not the tick on the leader
    return min(lines, key=lambda line: (round(4 * line.distance(tip) / reach), -line.length), default=None)


def _is_on_dot(picture: Picture, tip: XY, dots: Index[Circle]) -> bool:
    """A leader may end in a dot of its own, but that has no like ones in a row with it."""
    height = picture.survey.sheet.height
    line = _line_at(picture, tip)
    for dot in dots(Box.at(tip, _TOUCH * height)):
        if not line or math.dist(dot.centre, tip) <= max(line.distance(tip), dot.radius / 2):
            row = dots(Box(picture.core.x0, dot.centre[1], picture.core.x1, dot.centre[1]))
            if sum(math.isclose(other.radius, dot.radius, rel_tol=0.1) for other in row) > 1:
                return True
    return False


def _in_section(
    pointed: Pointed, picture: Picture, profile: Profile, callout: Callout, dots: Index[Circle]
) -> None:
    body = profile.box.grown(_TOUCH * callout.height)
    tips = callout.tips if callout.landed else [tip for tip in callout.tips if picture.core.holds(tip)]
    if callout.dimension and not tips:
        _on_range(pointed, picture, profile, callout)
        return
    if not tips:
        _elsewhere(pointed, picture, callout)
        return
    for tip in tips:
        line, on_dot = _line_at(picture, tip), _is_on_dot(picture, tip, dots)
        upright = line is not None and line.axis == 1 and not on_dot
        face = profile.face_at(tip[1])
        in_mat = bool(line and profile.is_bar(line)) or (face == "bottom" and not (upright or on_dot))
        in_mat |= not profile.is_in_stub(tip[0]) or (on_dot and callout.spaced)
        if body.holds(tip) and in_mat and "dowel" not in callout.words:
            seen_as = "dots" if on_dot else "line"
            mats = _mats(picture, callout, "", "") if upright else _mats(picture, callout, face, seen_as)
            pointed.mats += mats
            pointed.along.setdefault(picture, []).extend(mats)
        elif callout.spaced or "stirrup" in callout.words or not (upright or "dowel" in callout.words):
            pointed.of_column.append(callout)
        else:
            pointed.starters.append((callout, picture, line if upright else None))


def _on_range(pointed: Pointed, picture: Picture, profile: Profile, callout: Callout) -> None:
    assert callout.dimension
    middle = callout.dimension.box.centre[1]
    if callout.dimension.axis != 1:
        pointed.mats += _mats(picture, callout, "")
    elif profile.soffit < middle < profile.top and not _is_beside_stub(profile, callout):
        pointed.mats += _mats(picture, callout, "side")
    else:
        pointed.of_column.append(callout)


def _is_beside_stub(profile: Profile, callout: Callout) -> bool:
    """Its range runs on above the footing."""
    assert callout.dimension
    return callout.dimension.box.y1 > profile.top + callout.height


def _elsewhere(pointed: Pointed, picture: Picture, callout: Callout) -> None:
    if callout.bare:
        return
    if "dowel" in callout.words:
        pointed.starters.append((callout, picture, None))
    elif callout.spaced and callout.words & {"stirrup", "link"}:
        pointed.of_column.append(callout)
    else:
        line = _line_at(picture, callout.tips[0]) if callout.landed else callout.rests_on
        axis = line.axis if line else None
        if callout.dimension and not callout.landed and callout.dimension.axis is not None:
            axis = 1 - callout.dimension.axis
        pointed.mats += _mats(picture, callout, "", "" if axis is None else "xy"[axis])


def _is_cross_section(picture: Picture, dots: Index[Circle]) -> bool:
    """Of the column: it has bars seen end on, and is all that its callouts are about."""
    inside = [dot.centre for dot in dots(picture.core)]
    in_plan = picture.title is not None and picture.title.kind == "plan"
    return not in_plan and len(inside) >= 4 and Box.around(inside).width > picture.core.width / 2


def _share_faces(mats: list[Mat]) -> None:
    """What no section shows lies at the bottom, unless the footing has other mats too."""
    shown = [mat for mat in mats if mat.face]
    for mat in (mat for mat in mats if not mat.face):
        alike = [other for other in shown if _are_alike(mat, other)]
        faces = {other.face for other in alike or shown}
        if len(faces) == 1 and (alike or faces == {"bottom"}):
            mat.face = faces.pop()
        elif not shown and mat.spacings:
            mat.face = "bottom"


def _are_alike(first: Mat, second: Mat) -> bool:
    if first.spec.mark and second.spec.mark:
        return first.spec.mark == second.spec.mark
    return first.size == second.size


def _name_directions(pointed: Pointed, profiles: dict[Picture, Profile]) -> None:
    """A section's lines run as the like bars of a plan do. With no plan, the first section is along x."""
    for number, picture in enumerate(profiles):
        own = [mat for mat in pointed.along.get(picture, []) if mat.direction in ("line", "dots")]
        placed = [mat for mat in pointed.mats if mat.direction in ("x", "y")]
        votes = [
            (mat.direction == "line") == (other.direction == "x")
            for mat in own
            for other in placed
            if _are_alike(mat, other) and mat.face == other.face
        ]
        for_x, for_y = votes.count(True), votes.count(False)
        along_x = for_x > for_y if for_x != for_y else number % 2 == 0
        pointed.along[picture] = [mat for mat in own if mat.direction == "line" and mat in pointed.mats]
        for mat in own:
            mat.direction = "x" if (mat.direction == "line") == along_x else "y"
    for mat in [mat for mat in pointed.mats if not mat.direction]:
        ways = {other.direction for other in pointed.mats if other.direction and _are_alike(mat, other)}
        if ways:
            pointed.mats.remove(mat)
            pointed.mats += [replace(mat, direction=way) for way in sorted(ways)]
