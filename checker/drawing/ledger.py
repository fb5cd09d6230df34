"""Accounts for every text about bars on a sheet: it is in a member, or it is listed with the reason."""

import re
from dataclasses import dataclass, field

from checker.cad.sheet import Text
from checker.drawing.members.detailed import Detailed
from checker.drawing.tables.bars import Table
from checker.drawing.texts.notes import Notes
from checker.drawing.texts.survey import Callout
from checker.drawing.views.views import Views
from checker.model.members import Unread
from checker.model.sheets import Box, Overlay, Page
from checker.model.values import shown

# reports/vi.toml translates these word for word.
UNKNOWN_NOTATION = "the notation is not known"
IN_A_NOTE = "it is part of a note, and is tied to no bar"
NO_VIEW = "it belongs to no elevation or section that was recognised"
NO_TITLE = "its view has no title that names a member"
NO_BAR = "it could not be tied to a bar or a zone of its member"
NO_SIZE = "no callout gives the diameter for this mark"
HIDDEN = "its layer is switched off or frozen"
NO_SENSE = "the lines of this view could not be made sense of"
UNTITLED = "it was checked as a beam, but has no title that names it"
DISAGREE = "the notes give different grades, so neither is used"
NO_TABLE = "no table with a column of diameters was recognised here"
NO_DETAIL = "no elevation or section was recognised for this title"


@dataclass
class Ledger:
    page: Page
    unread: list[Unread] = field(default_factory=list)
    read: int = 0
    seen: int = 0

    def enter(self, what: str, box: Box, handle: str, why: str = "") -> None:
        self.seen += 1
        self.read += not why
        self.page.overlays.append(Overlay("unread" if why else "read", box, why))
        if why:
            self.unread.append(Unread(what, f"{self.page.paper.where(box.centre)}, handle {handle}", why))


def account(
    views: Views, details: list[Detailed], tables: list[Table], notes: Notes, names: set[str]
) -> Ledger:
    survey, sheet = views.survey, views.survey.sheet
    ledger = Ledger(Page(sheet, sheet.box))
    _overlay(ledger.page, views, details)
    titled = {c for band in views.bands if band.titles for c in (*band.callouts, *band.pulled)}
    titled |= {c for section in views.sections if section.owned for c in section.callouts}
    for callout in survey.callouts:
        if not callout.read:
            _match_by_mark(callout, details, views)
        # A number in a circle that points at no member is a grid line's, or a detail's.
        if callout.read or not callout.bare or (callout.landed and callout in titled):
            why = "" if callout.read else _why(callout, callout in titled)
            ledger.enter(callout.written, callout.box, callout.handles[0], why)
    for table in tables:
        for row in table.rows:
            ledger.enter("", row.box, "")
    for text in survey.free_texts():
        if survey.words.says("schedule", text.plain) and text.height > 1.12 * sheet.height and not tables:
            ledger.enter(text.text, text.box, text.handle, NO_TABLE)
        elif survey.notation.looks_like_bars(text.plain):
            ledger.enter(
                text.text, text.box, text.handle, IN_A_NOTE if is_sentence(text) else UNKNOWN_NOTATION
            )
    for text in sheet.hidden:
        if survey.notation.looks_like_bars(text.plain):
            ledger.enter(text.text, text.box, text.handle, HIDDEN)
    missed = {
        t.name: t
        for t in views.titles
        if t.marked and (t.worded or t.sizes) and not t.used and t.kind != "frame"
    }
    labels = {part.place.other for d in details for m in d.members for part in (*m.supports, *m.junctions)}
    for name, title in missed.items():
        if title.kind and not set(re.split(r"\s*[=,&]\s*", name)) <= names | labels and name not in names:
            where = f"{sheet.where(title.box.centre)}, handle {title.texts[0].handle}"
            ledger.unread.append(Unread(title.texts[0].text, where, NO_DETAIL))
            ledger.page.overlays.append(Overlay("unread", title.box, NO_DETAIL))
    for member in (
        m for detailed in details if not detailed.name for m in detailed.members if m.kind == "beam"
    ):
        assert member.region
        ledger.unread.append(Unread(member.id, sheet.where(member.region.box.centre), UNTITLED))
    for grades in notes.disagreements():
        if grades[0].region.paper is sheet:
            where = "; ".join(note.region.paper.where(note.region.box.centre) for note in grades)
            ledger.unread.append(Unread(" / ".join(note.value for note in grades), where, DISAGREE))
    ledger.page.overlays += [
        Overlay("read", region.box) for region in notes.regions() if region.paper is sheet
    ]
    for one in {one.what: one for one in sheet.broken}.values():
        where = sheet.where(one.spots[0]) if one.spots else f"{sheet.file}, {sheet.name}"
        ledger.unread.append(Unread(one.what, where, one.why))
    return ledger


def is_sentence(text: Text) -> bool:
    return sum(word.isalpha() and len(word) > 1 for word in text.plain.split()) >= 4


def _why(callout: Callout, titled: bool) -> str:
    if titled:
        return NO_BAR if all(spec.diameter for spec in callout.specs) else NO_SIZE
    return NO_TITLE if callout.taken else IN_A_NOTE if callout.prose else NO_VIEW


def _match_by_mark(callout: Callout, details: list[Detailed], views: Views) -> None:
    """A bar's sketch elsewhere on the sheet is of the one member that has its mark and size."""
    spec = callout.specs[0]
    if callout.taken or not (spec.mark and spec.length):
        return
    owners = [
        d for d in details if any((m.mark, m.diameter) == (spec.mark, spec.diameter) for m in d.mentions)
    ]
    callout.read = len(owners) == 1


def _overlay(page: Page, views: Views, details: list[Detailed]) -> None:
    for detailed in details:
        page.overlays += detailed.overlays
        for member in (member for member in detailed.members if member.region and member.kind != "other"):
            assert member.region
            size = "×".join(f"{value:g}" for value in map(shown, (member.b, member.h)) if value)
            page.overlays.append(Overlay("member", member.region.box, f"{detailed.name} {size}".strip()))
    page.overlays += [Overlay("read", title.box) for title in views.titles if title.used]
    for band in views.bands:
        for x, section in band.cuts:
            names = ", ".join(dict.fromkeys(title.name for title in band.titles))
            page.overlays.append(Overlay("section", section.box, f"{names} {section.label.upper()}".strip()))
            if x is not None:
                panel = band.panel(x)
                page.overlays.append(
                    Overlay(
                        "section", Box(x, panel.bottom, x, panel.top).turned(band.axis), section.label.upper()
                    )
                )
