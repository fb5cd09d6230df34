"""The steps that begin and end the reading of any plate's detail."""

from collections.abc import Sequence

from checker.drawing.members.detailed import Detailed, finish
from checker.drawing.members.marks import mark_diameters
from checker.drawing.notes.notes import Notes
from checker.drawing.texts.survey import Callout
from checker.drawing.texts.titles import Title
from checker.drawing.views.pictures import Picture
from checker.drawing.views.plates import PlateDetail
from checker.model.members import Member
from checker.model.sheets import Region


def start_member(detail: PlateDetail, kind: str, main: Picture) -> tuple[Detailed, Member]:
    """One with no mark goes by its title."""
    named = [title for title in detail.titles if title.marked or title.subject] or detail.titles
    title = max(named, key=lambda title: title.marked, default=None)
    detailed = Detailed.titled(
        detail.survey, title, detail.name or (_without_face(detail, title) if title else "")
    )
    member = detailed.add(kind, Region(main.survey.sheet, main.core, main.view))
    others = (p for p in detail.pictures if p is not main and (p.titles or p.dimensions) and p.callouts)
    member.section_views = tuple(Region(p.survey.sheet, p.core, p.view) for p in others)
    for title in detail.titles:
        title.used = True
    return detailed, member


def _without_face(detail: PlateDetail, title: Title) -> str:
    """One slab has a plan for each face."""
    text = title.texts[0].text
    face = detail.survey.words.pattern(r"(?<![a-z])(?:<top>|<bottom>)(?![a-z])").search(title.plain)
    if face and len(text) == len(title.plain):
        text = " ".join((text[: face.start()] + text[face.end() :]).split())
    return text.strip(" -–:,") or title.texts[0].text


def has_unread_bars(pictures: Sequence[Picture], excused: Sequence[Callout] = ()) -> bool:
    for picture in pictures:
        survey = picture.survey
        if any(not (c.read or c.bare or c in excused) for c in picture.callouts):
            return True
        texts = survey.free_texts(picture.box)
        if survey.sheet.damaged(picture.box) or any(survey.notation.looks_like_bars(t.plain) for t in texts):
            return True
    return False


def finish_member(member: Member, detailed: Detailed, notes: Notes, unread: bool) -> None:
    if unread:
        member.unmeasured["layers"] = "unread"
    detailed.understood &= not unread
    member.unmeasured["laps"] = "lap"
    member.restatements += mark_diameters(detailed)
    finish(member, notes)
