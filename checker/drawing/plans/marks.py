"""The marks and sizes on plans, set against the details."""

import re
from collections import defaultdict
from collections.abc import Sequence

from checker.drawing.members.detailed import Detailed
from checker.drawing.texts.marks import kind_of_mark
from checker.drawing.texts.titles import Title
from checker.drawing.views.layouts import Layout
from checker.drawing.views.views import Views
from checker.model.members import FOUNDATIONS, Member
from checker.model.places import Place
from checker.model.sheets import Box, Region
from checker.model.statements import Counterpart, PlanMark
from checker.model.values import Flag, bounds, shown, unknown
from checker.vocabulary import marks_of, plain

_KINDS = ("beam", "column", "foundation")


def compare_plans(
    layouts: Sequence[Layout], details: Sequence[Detailed], sheets: Sequence[Views]
) -> list[Detailed]:
    """Returns a member for each plan, which holds its marks."""
    drawn = [one for one in details if one.members[0].kind != "other"]
    by_mark: dict[str, list[Detailed]] = defaultdict(list)
    for detailed in drawn:
        for mark in marks_of(detailed.name):
            by_mark[mark].append(detailed)
    planned = {title for layout in layouts for title in layout.marks}
    # A title that was not read from may still be the mark's detail.
    titled = {
        m for views in sheets for t in views.titles if t.firm and t not in planned for m in marks_of(t.name)
    }
    plans = []
    for layout in layouts:
        found = []
        for title in {frozenset(marks_of(title.name)): title for title in layout.marks[::-1]}.values():
            if (detailed_flag := _is_detailed(title, drawn, by_mark, titled)) is not None:
                place = Place("mark", detail=title.name, region=_region(layout, title))
                found.append(PlanMark(place=place, mark=title.name, on_plan=True, detailed=detailed_flag))
        for title in (title for title in layout.marks if title.sizes):
            _compare_size(layout, title, [d for mark in marks_of(title.name) for d in by_mark.get(mark, ())])
        plans += [_plan(layout, found[::-1])] if found else []
    _look_for_details(layouts, drawn, sheets)
    return plans


def _region(layout: Layout, title: Title) -> Region:
    return Region(layout.picture.survey.sheet, title.box, layout.box)


def _plan(layout: Layout, marks: list[PlanMark]) -> Detailed:
    detailed = Detailed(layout.picture.survey, layout.title.texts[0].text)
    member = detailed.add("other", Region(detailed.survey.sheet, layout.picture.core, layout.box))
    member.id, member.stands_for, member.marks = f"plan:{detailed.name}", "plan", marks
    return detailed


def _kind(member: Member) -> str:
    return "foundation" if member.kind in FOUNDATIONS else str(member.kind)


def _is_detailed(
    title: Title, drawn: list[Detailed], by_mark: dict[str, list[Detailed]], titled: set[str]
) -> Flag | None:
    """None where the job has no details of that kind, which are then surely on sheets that were left out."""
    marks = marks_of(title.name)
    if marks <= by_mark.keys() or any(mark.rstrip("abcdef") in by_mark for mark in marks):
        return True
    words = drawn[0].survey.words if drawn else None
    alike = [d for d in drawn if words and title.kind in _KINDS and _kind(d.members[0]) == title.kind]
    if not any(words and kind_of_mark(words, detailed.name) == title.kind for detailed in alike):
        return None
    # The members of a frame, and others with no mark, may be these.
    unmarked = any(not detailed.marked and detailed.members[0].kind != "pile" for detailed in alike)
    return unknown("detail") if unmarked or marks & titled else False


def _compare_size(layout: Layout, title: Title, namesakes: list[Detailed]) -> None:
    """With whichever of its storeys or spans comes nearest."""
    offers = []
    for detailed, member in ((d, member) for d in namesakes for member in d.members):
        for size in title.sizes:
            sides = _sides(detailed, member, size)
            offers += [(sum(abs(here - there) for _, here, there in sides), member, sides)] if sides else []
    if not offers:
        return
    _, member, sides = min(offers, key=lambda offer: offer[0])
    for subject, here, there in sides:
        place = Place(f"planned_{subject}", region=member.region, beside=_region(layout, title))
        found = Counterpart(place=place, against="plan", subject=subject, here=here, elsewhere=there)
        if all((one.subject, one.elsewhere) != (subject, there) for one in member.counterparts):
            member.counterparts.append(found)


def _sides(detailed: Detailed, member: Member, size: tuple[float, float]) -> list[tuple[str, float, float]]:
    """Each with what the detail gives that is nearest to the plan's figure."""
    flat = member.kind in ("footing", "pile_cap")
    second = ("length", member.length) if flat else ("depth", member.h)
    if member.kind == "slab" or not (shown(member.b) and shown(second[1])):
        return []
    if member.kind != "beam" or (size[0] > size[1] and bounds(member.b)[0] < bounds(member.h)[0]):
        size = (min(size), max(size))
    depths = [second[1], *(depth for _, depth in member.depths), *(h for _, h in detailed.sizes if not flat)]
    widths = [member.b, *(b for b, _ in detailed.sizes if member.kind == "beam")]
    sides = []
    for subject, values, there in (("width", widths, size[0]), (second[0], depths, size[1])):
        nearest = [min(max(there, low), high) for low, high in map(bounds, values)]
        sides.append((subject, min(nearest, key=lambda here: abs(here - there)), there))
    return sides


def _stem(mark: str) -> str:
    """What the marks of one plan share: "d2-" of D2-4, and "m" of M2."""
    return re.sub(r"\d+[a-z]?['*]?$", "", plain(mark).replace(" ", ""))


def _look_for_details(layouts: Sequence[Layout], drawn: list[Detailed], sheets: Sequence[Views]) -> None:
    """A detail is missed only on a plan that shows most of the other marks like its own."""
    views: list[tuple[Views, Box]] = [
        (v, p.box) for v in sheets for p in layouts if p.picture.survey is v.survey
    ]
    written = [re.sub(r"[\s-]", "", t.plain) for v, box in views for t in v.survey.sheet.texts_in(box)]
    for detailed in (one for one in drawn if one.marked and _kind(one.members[0]) in _KINDS):
        marks = marks_of(detailed.name)
        family = [
            d for d in drawn if d.marked and _stem(d.name) == _stem(detailed.name) and d.name != detailed.name
        ]
        for layout in layouts:
            shown_marks = {mark for title in layout.marks for mark in marks_of(title.name)}
            if family and 2 * sum(bool(marks_of(d.name) & shown_marks) for d in family) >= len(family):
                anywhere = any(
                    re.search(rf"(?<![a-z]){re.escape(m)}(?!\d)", text) for m in marks for text in written
                )
                plan = Region(layout.picture.survey.sheet, layout.title.box, layout.box)
                place = Place("mark", detail=detailed.name, region=detailed.members[0].region, beside=plan)
                detailed.members[0].marks = [
                    PlanMark(place=place, mark=detailed.name, on_plan=anywhere, detailed=True)
                ]
                break
