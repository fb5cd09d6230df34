"""Makes a slab or a footing from its row of a schedule."""

import math
import re

from checker.drawing.members.detailed import Detailed, written
from checker.drawing.members.plate import thickness
from checker.drawing.members.plate.mats import (
    FUNCTION,
    Mat,
    add_bars,
    add_covers,
    add_layers,
    add_uncalled_directions,
    face_said,
)
from checker.drawing.members.plate.reading import finish_member
from checker.drawing.notes.notes import Notes
from checker.drawing.tables.entries import Field, PlateRow
from checker.drawing.texts.measures import IMPERIAL, imperial_mm, plain_quotes
from checker.model.members import Member
from checker.model.sheets import Region
from checker.model.values import between, bounds, either

# mm, to tell the unit of a figure
_USUAL_THICKNESS = {"slab": 130.0, "foundation": 450.0}
_USUAL_SIDE = 1800.0
_FIGURES = r"\d+(?:[.,]\d+)?"


def read_plate_row(row: PlateRow, notes: Notes) -> Detailed:
    words = row.survey.words
    is_cap = words.says("pile_cap", row.caption) or re.match("đ|pc", row.title.name.lower())
    kind = "slab" if row.subject == "slab" else "pile_cap" if is_cap else "footing"
    detailed = Detailed.titled(row.survey, row.title)
    member = detailed.add(kind, Region(row.survey.sheet, row.box, row.table))
    member.foundation = kind != "slab"
    fields = [one for one in row.fields if not words.says("not_plate_heading", one.heading)]
    _set_size(member, row, fields)
    mats = _mats(row, [one for one in fields if one.callouts])
    add_bars(member, detailed, mats)
    notes = notes.about(row.title.name)
    add_covers(member, mats, notes)
    add_layers(member, mats)
    if any("bent_up" in mat.callout.words for mat in mats):
        for layer in (layer for layer in member.layers if layer.face == "top"):  # they lie between those
            layer.spacing = between(bounds(layer.spacing)[0] / 2, bounds(layer.spacing)[1], "bar_ends")
    add_uncalled_directions(member, mats)
    if not all(mat.spacings for mat in mats):
        member.unmeasured.setdefault("layers", "bar_spacing")
    member.unmeasured |= dict.fromkeys(("edges", "anchorages") if kind == "slab" else ("anchorages",), "plan")
    free = [t for one in fields for t in one.cell.texts if t not in row.survey.claimed]
    finish_member(member, detailed, notes, any(row.survey.notation.looks_like_bars(t.plain) for t in free))
    return detailed


def _lengths(row: PlateRow, text: str, usual: float) -> list[float]:
    """In mm. All the figures of a cell are in one unit, which the first tells."""
    if inches := IMPERIAL.findall(plain_quotes(text)):
        return [imperial_mm(length) for length in inches]
    figures = [value for figure in re.findall(_FIGURES, text) if (value := float(figure.replace(",", ".")))]
    if not figures:
        return []
    unit = min(row.survey.units, key=lambda unit: abs(math.log(figures[0] * unit / usual)))
    return [round(figure * unit, 1) for figure in figures]


def _set_size(member: Member, row: PlateRow, fields: list[Field]) -> None:
    words, depths, sides = row.survey.words, list[float](), list[float]()
    for one in (one for one in fields if not one.callouts):
        text = re.sub(r"\bt0\b", "to", one.cell.plain)  # SHX fonts draw O and 0 alike
        nearest = one.headings[0].plain if one.headings else ""
        if re.search(r"\d['\"]? ?[x×*] ?\d", plain_quotes(text)):
            figures = _lengths(row, text, _USUAL_SIDE)
            sides, depths = sides or figures[:2], depths + figures[2:]
        elif words.says("thickness", f"{nearest} {text}") or words.says("plate_depth_heading", nearest):
            depths += _lengths(row, text, _USUAL_THICKNESS[row.subject])
        elif words.says("plate_side_heading", nearest) and len(sides) < 2:
            sides += _lengths(row, text, _USUAL_SIDE)[:1]
    if row.subject == "slab":
        member.h = thickness.one_thickness(depths or thickness.noted(row.survey, "slab"))
        return
    ordered = sorted(set(depths), reverse=True)
    member.h = (
        either(ordered, "position") if len(ordered) > 1 else written(max(depths, default=None), "thickness")
    )
    member.b = written(min(sides) if len(sides) == 2 else None, "size")
    member.length = written(max(sides) if len(sides) == 2 else None, "size")


def _mats(row: PlateRow, fields: list[Field]) -> list[Mat]:
    """The headings give the face and the direction. Without them, two cells of one face are its two ways."""
    survey, words, mats = row.survey, row.survey.words, list[Mat]()
    two_way = row.subject != "slab" or any(words.says("two_way", one.cell.plain) for one in row.fields)
    for one in fields:
        said = survey.notation.remarks(one.heading)
        over_support = words.says("support_heading", one.heading) and "bottom" not in said
        face = "top" if "top" in said or over_support else "side" if said & {"side", "stirrup"} else "bottom"
        for callout, spec in ((c, spec) for c in one.callouts for spec in c.specs if spec.diameter):
            mat = Mat(spec, callout, survey, row.table, face_said(callout) or face)
            ties = "distribution" in said | callout.words
            ways = _ways(row, one.heading) or ["y" if ties or _has_way(mats, mat.face, "x") else "x"]
            for way in ("x", "y") if "both_ways" in said | callout.words else ways:
                carries = mat.face == "bottom" and (two_way or words.says("short_heading", one.heading))
                main = False if ties else True if carries else FUNCTION
                mats.append(Mat(spec, callout, survey, row.table, mat.face, way, main))
    return mats


def _ways(row: PlateRow, heading: str) -> list[str]:
    """A slab's x is along its short span, and a footing's along its length."""
    words = row.survey.words
    short, long = ("x", "y") if row.subject == "slab" else ("y", "x")
    named = {short: words.says("short_heading", heading), long: words.says("long_heading", heading)}
    lettered = [way for way in "xy" if re.search(rf"(?<![a-z])(?:as?|l)?{way}(?![a-z])", heading)]
    return [way for way, said in named.items() if said] or lettered


def _has_way(mats: list[Mat], face: str, direction: str) -> bool:
    return any(mat.face == face and mat.direction == direction for mat in mats)
