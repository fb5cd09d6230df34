"""Keeps a member's stirrups from passing while the sheet says more about them than was read."""

import re

from checker.cad.sheet import Index, Text
from checker.drawing.members.detailed import NO_CALLOUT, Detailed
from checker.drawing.texts.marks import MARKS
from checker.drawing.texts.survey import Survey
from checker.drawing.views.views import Views
from checker.model.members import Member
from checker.vocabulary import marks_of

_BESIDE = 4.0  # text heights from a member's view to a remark that is about it


def heed_remarks(views: Views, details: list[Detailed], job: list[Detailed]) -> None:
    """`details` are those of this sheet. A remark may name a member of any sheet of the `job`."""
    survey = views.survey
    members = [member for detailed in details for member in detailed.members]
    drawn = Index(((member, member.region.view) for member in members if member.region), lambda pair: pair[1])
    for text in _unread_spacings(views):
        near = drawn(text.box.grown(_BESIDE * survey.sheet.height))
        least = min((view.gap(text.box) for _, view in near), default=0.0)
        nearest = [member for member, view in near if view.gap(text.box) == least]
        for member in _named_in(survey, text, job) or nearest:
            _doubt(member, "unread")
    at_ends = _only_for_ends(survey)
    for member in members:
        if member.stirrup_zones and all(at_ends.intersection(z.place.ids) for z in member.stirrup_zones):
            _doubt(member, NO_CALLOUT)


def _unread_spacings(views: Views) -> list[Text]:
    survey = views.survey
    aside = views.callouts_aside
    texts = [text for text in survey.free_texts() if survey.notation.speaks_of_spacing(text.plain)]
    unread = (c for c in survey.callouts if c.spaced and not (c.read or c.taken or c in aside))
    return texts + [callout.texts[0] for callout in unread]


def _named_in(survey: Survey, text: Text, job: list[Detailed]) -> list[Member]:
    written = survey.words.pattern(rf"(?<![a-z\dø]){MARKS}").finditer(text.plain)
    marks = {mark for match in written for mark in marks_of(re.sub(" (?:and|va) ", ",", match[0]))}
    named = [detailed for detailed in job if marks & marks_of(detailed.name)] if marks else []
    return [member for detailed in named for member in detailed.members]


def _only_for_ends(survey: Survey) -> set[str]:
    """The handles of callouts such as "Ø8a100 (2 đầu cột)", which leave the middle open."""
    return {
        handle
        for callout in survey.callouts
        if len(callout.specs[0].spacings) == 1 and not callout.dimension
        if any(survey.words.says("ends", text.plain) for text in callout.texts)
        for handle in callout.handles
    }


def _doubt(member: Member, why: str) -> None:
    if member.kind in ("beam", "column"):
        member.unmeasured.setdefault("stirrup_zones", why)
