"""Makes a slab from the plans of its bars, and from any section through them."""

from collections.abc import Sequence

from checker.drawing.members.detailed import NO_CALLOUT, Detailed
from checker.drawing.members.marks import complete_mats
from checker.drawing.members.plate import thickness
from checker.drawing.members.plate.mats import (
    Mat,
    add_bars,
    add_covers,
    add_uncalled_directions,
    face_said,
    layer_of,
)
from checker.drawing.members.plate.reading import finish_member, has_unread_bars, start_member
from checker.drawing.members.slab.floor import Floor
from checker.drawing.members.slab.panels import add_panels
from checker.drawing.members.slab.sides import add_sides
from checker.drawing.notes.notes import Notes
from checker.drawing.shapes.grillage import WIDEST_BEAM
from checker.drawing.texts.survey import Callout
from checker.drawing.views.pictures import Picture
from checker.drawing.views.plates import PlateDetail
from checker.model.members import Member
from checker.model.sheets import Overlay
from checker.model.values import Number, known

_FEWEST_CALLOUTS = 2  # one for each way
_TO_NOTE = 80.0  # text heights


def read_slab_plans(detail: PlateDetail, notes: Notes) -> Detailed | None:
    """None if its plans call out no mat."""
    complete_mats(detail.callouts)
    plans = [plan for plan in detail.plans if any(callout.specs[0].diameter for callout in plan.spaced)]
    if sum(len(plan.spaced) for plan in plans) < _FEWEST_CALLOUTS:
        return None
    floor = Floor(plans)
    sections = [picture for picture in detail.pictures if picture not in plans]
    detailed, member = start_member(detail, "slab", floor.main.picture)
    member.h = _thickness(detail, sections)
    shown = _of_sections(sections, floor.mats) + _noted_ties(detail)
    trimmers = [m for plan in plans for m in _trimmers(plan)]
    add_bars(member, detailed, [*floor.mats, *shown, *trimmers])
    notes = notes.about(detail.name)
    add_covers(member, floor.mats, notes)
    unread = has_unread_bars(plans)
    doubt = "unread" if unread or _has_general_bars(plans) else NO_CALLOUT if floor.unplaced else ""
    in_panels = add_panels(member, floor, doubt)
    add_sides(member, floor, doubt)
    _add_other_layers(member, floor, [group.mat for group in floor.groups if group not in in_panels], shown)
    # Only the panels have shown which bars carry load.
    member.covers.clear()
    add_covers(member, floor.mats, notes)
    if not (floor.panels and floor.showing("bottom")):
        add_uncalled_directions(member, floor.mats)
    if not floor.panels or floor.unplaced or _has_bars_outside(floor):
        for name in ("layers", "edges", "anchorages"):
            member.unmeasured.setdefault(name, "panels")
    own = [group for plan in floor.plans if plan.picture.survey is detail.survey for group in plan.groups]
    detailed.overlays += [Overlay("bar", group.box) for group in own]
    if floor.main.picture.survey is detail.survey:
        detailed.overlays += [Overlay("zone", panel.box) for panel in floor.panels]
    detailed.understood = member.unmeasured.get("layers") != "panels"
    finish_member(member, detailed, notes, unread)
    return detailed


def _thickness(detail: PlateDetail, sections: Sequence[Picture]) -> Number:
    """Tags come first, then a section, then the notes."""
    tags = [t for p in detail.pictures for t in thickness.tagged(p.survey, p.survey.sheet.texts_in(p.core))]
    tags += [value for title in detail.titles for value in thickness.stated_in(detail.survey, title.plain)]
    dimensioned = [value for section in sections for value in thickness.dimensioned(section)]
    surveys = dict.fromkeys(picture.survey for picture in detail.pictures)
    noted = [value for survey in surveys for value in thickness.noted(survey, "slab")]
    # A tag may mark only the panel that differs from the note.
    return thickness.one_thickness([*noted[:1], *tags] if tags else dimensioned or noted)


def _of_sections(sections: Sequence[Picture], planned: Sequence[Mat]) -> list[Mat]:
    """What sections call out. Those that a plan shows too have its face."""
    faces = {(mat.spec.mark, mat.size): mat.face for mat in planned}
    mats = [
        Mat(callout.specs[0], callout, picture.survey, picture.view, face_said(callout))
        for picture in sections
        for callout in picture.spaced
        if callout.specs[0].diameter and not callout.words & {"stirrup", "link"}
    ]
    for mat in mats:
        mat.face = mat.face or faces.get((mat.spec.mark, mat.size), "")
    return mats


def _noted_ties(detail: PlateDetail) -> list[Mat]:
    """The distribution bars under the top bars are seldom drawn. A note beside the plan gives them."""
    survey, words, mats = detail.survey, detail.survey.words, []
    pattern = words.pattern(r"(?<![a-z\d])(?:ø|<diameter_sign>) ?\d+ ?<spacing_sign> ?\d+")
    loose = [c.texts[0] for c in survey.callouts if not (c.read or c.landed or c.rests_on)]
    for text in (*survey.free_texts(), *loose):
        said, found = survey.notation.remarks(text.plain), pattern.findall(text.plain)
        near = min(plan.view.gap(text.box) for plan in detail.plans) < _TO_NOTE * survey.sheet.height
        wording = survey.notation.parse(found[0]) if len(found) == 1 and near else None
        if (
            wording
            and said & {"distribution", "side"}
            and "stirrup" not in said
            and not words.says("beam", text.plain)
        ):
            callout = Callout([text], list(wording.specs), said)
            survey.callouts[:] = [*(other for other in survey.callouts if text not in other.texts), callout]
            survey.claimed.add(text)
            mats.append(Mat(wording.specs[0], callout, survey, detail.box, "top", main=False))
    return mats


def _trimmers(plan: Picture) -> list[Mat]:
    """Bars that are counted, as round an opening. They are listed, and are no layer."""
    counted = (c for c in plan.callouts if not c.spaced and c.specs[0].count and c.specs[0].diameter)
    return [Mat(spec, callout, plan.survey, plan.view) for callout in counted for spec in callout.specs]


def _has_general_bars(plans: Sequence[Picture]) -> bool:
    """A note such as "thép không ghi chú: Ø8a200" gives bars for whatever the plan leaves out."""
    for survey in {plan.survey for plan in plans}:
        texts = [text for text in survey.free_texts() if len(text.plain.split()) > 3]
        texts += [c.texts[0] for c in survey.callouts if c.prose and not (c.read or c.landed)]
        spaced = survey.words.pattern(r"\d ?(?:mm)? ?(?:<spacing_sign>) ?\d")
        for text in (text for text in texts if spaced.search(text.plain)):
            if not any(survey.words.says(key, text.plain) for key in ("distribution", "stirrup", "side")):
                return True
    return False


def _add_other_layers(member: Member, floor: Floor, outside: Sequence[Mat], shown: Sequence[Mat]) -> None:
    """Top bars, and those that only a section has. Each size is a layer once."""
    for group in floor.ties:
        group.mat.main = False
    planned = {mat.size for mat in floor.mats}
    mats = [*outside, *floor.unplaced, *(mat for mat in shown if mat.size not in planned)]
    distinct = {(mat.size, mat.face, mat.direction, known(mat.main)): mat for mat in mats[::-1]}
    member.layers += [layer_of(member, mat) for mat in distinct.values()][::-1]
    if not all(mat.face for mat in floor.mats):
        member.unmeasured.setdefault("layers", "layers")


def _has_bars_outside(floor: Floor) -> bool:
    """As in a cantilever, or in a part of the floor whose beams were not found."""
    reach = floor.main.picture.survey.sheet.height
    extent = floor.main.extent.grown(WIDEST_BEAM / floor.scale)
    beyond = any(not (extent.holds(g.box[:2]) and extent.holds(g.box[2:])) for g in floor.groups)
    return beyond or any(all(p.box.gap(g.box) > reach for p in floor.panels) for g in floor.groups)
