"""Accounts for every text about bars on a sheet: it is in a member, or it is listed with the reason."""

from checker.cad.sheet import Index, Text
from checker.drawing.members.detailed import Detailed
from checker.drawing.notes.notes import Notes
from checker.drawing.tables.bars import Table
from checker.drawing.texts.survey import Callout
from checker.drawing.texts.titles import Title
from checker.drawing.views.titling import NEAR
from checker.drawing.views.views import View, Views
from checker.model.members import PLATES, Coverage, Unread
from checker.model.sheets import Box, Overlay, Page
from checker.model.values import shown
from checker.vocabulary import marks_of

# reports/vi.toml translates these word for word.
UNKNOWN_NOTATION = "the notation is not known"
IN_A_NOTE = "it is part of a note, and is tied to no bar"
NO_VIEW = "it belongs to no elevation or section that was recognised"
NO_TITLE = "its view has no title that names a member"
NO_BAR = "it could not be tied to a bar or a zone of its member"
NO_SIZE = "no callout gives the diameter for this mark"
HIDDEN = "its layer is switched off or frozen"
OUT_OF_SIGHT = "it cannot be seen on the plot: it is covered, white, or on a layer that is off"
UNTITLED = "it was checked, but has no title that names it"
DISAGREE = "the notes give different grades, so neither is used"
NO_TABLE = "no table with a column of diameters was recognised here"
NO_DETAIL = "no elevation or section was recognised for this title"


OF_STUB = "it is of the column or the rib on a foundation, which is not checked from this detail"
LEFTOVER = "it lies outside every viewport, so is taken for a leftover"
SET_ASIDE = {
    "plan": "no slab and no marks of members were read from this plan",
    "joint": "joint details are not read",
    "typical": "of typical details, only hangers, laps, anchorage and bends are read",
    "foundation": "no foundation was read from this view",
    "stair": "no stair was read from this view",
    "wall": "walls are not read",
    "schedule": "this table is no bar schedule, and lists no member that was read",
}
_MEMBERS = ("beam", "column", "slab", "foundation", "stair", "wall")


class Ledger:
    """The account of one sheet. Its counts go to `coverage`, which the sheets of a file share."""

    def __init__(self, views: Views, coverage: Coverage, layouts: list[Box]) -> None:
        """`layouts` are the plans whose marks were read."""
        self.views, self.coverage, self.sheet = views, coverage, views.survey.sheet
        self.layouts = layouts
        # The views that were set aside, and from which no other reader took anything either.
        self.aside = [view for view in views.set_aside if not any(callout.read for callout in view.callouts)]
        self.page = Page(self.sheet, self.sheet.box)
        self.unread: list[Unread] = []

    def account(self, details: list[Detailed], tables: list[Table], notes: Notes, names: set[str]) -> None:
        """`names` are those of all the job's members."""
        drawn = [m.region.box for one in details for m in one.members if m.region and m.kind != "other"]
        self.aside = [
            v for v in self.aside if not any(v.box.holds(box.centre) for box in (*drawn, *self.layouts))
        ]
        self.page.overlays += [Overlay("view", view.box, view.kind) for view in self.aside]
        self.page.overlays += [Overlay("view", box, "layout") for box in self.layouts]
        _overlay(self.page, self.views, details)
        self._callouts(details)
        self._other_texts(tables, any(m.kind in PLATES or m.summary for one in details for m in one.members))
        self._members(details, names)
        self._notes(notes)
        self.page.overlays += [Overlay("read", row.box) for table in tables for row in table.rows]
        self.coverage.views += _count_views(self.views) + len(tables)
        for one in {(one.what, one.why): one for one in self.sheet.broken}.values():
            where = self.sheet.where(one.spots[0]) if one.spots else f"{self.sheet.file}, {self.sheet.name}"
            self.unread.append(Unread(one.what, where, one.why))

    def _count(self, box: Box, why: str) -> None:
        self.coverage.texts += 1
        self.coverage.texts_read += not why
        self.page.overlays.append(Overlay("unread" if why else "read", box, why))

    def _list(self, text: Text, why: str, what: str = "", box: Box | None = None) -> None:
        where = f"{self.sheet.where((box or text.box).centre)}, handle {text.handle}"
        self.unread.append(Unread(what or text.text, where, why))

    def _callouts(self, details: list[Detailed]) -> None:
        """Those of a view that is set aside are listed once, by its title."""
        views = self.views
        titled = {c for band in views.bands if band.is_titled for c in (*band.callouts, *band.pulled)}
        titled |= {c for section in views.sections if section.owned for c in section.callouts}
        titled |= {c for listing in views.listings for entry in listing.entries for c in entry.callouts}
        aside = views.callouts_aside
        listed: set[View] = set()
        for callout in views.survey.callouts:
            if not callout.read:
                _match_by_mark(callout, details)
            # A number in a circle that points at no member is a grid line's, or a detail's.
            if callout.bare and not callout.read and not (callout.landed and callout in titled):
                continue
            view = aside[callout] if aside.get(callout) in self.aside and not callout.of_stub else None
            of_member = callout in titled or (callout in aside and not view)
            why = "" if callout.read else SET_ASIDE[view.kind] if view else _why(callout, of_member)
            self._count(callout.box, why)
            self.coverage.callouts += not callout.prose and any(s.count or s.spacings for s in callout.specs)
            if why and not view:
                self._list(callout.texts[0], why, callout.written, callout.box)
            elif why and view and view not in listed:
                listed.add(view)
                self._list((view.titles[0] if view.titles else callout).texts[0], why)

    def _other_texts(self, tables: list[Table], plates: bool) -> None:
        survey = self.views.survey
        texts = [(text, IN_A_NOTE if is_sentence(text) else UNKNOWN_NOTATION) for text in survey.free_texts()]
        texts += [(text, OUT_OF_SIGHT if self.sheet.grain else HIDDEN) for text in self.sheet.hidden]
        texts += [(text, LEFTOVER) for text in self.sheet.leftovers]
        for text, why in texts:
            if survey.notation.looks_like_bars(text.plain):
                self._count(text.box, why)
                self._list(text, why)
        tabled = tables or plates or any(listing.tabled for listing in self.views.listings)
        for title in self.views.titles if not tabled else ():
            if title.kind == "schedule" and title.large and not title.used:
                self._list(title.texts[0], NO_TABLE)

    def _members(self, details: list[Detailed], names: set[str]) -> None:
        members = [(one, member) for one in details for member in one.members if member.kind != "other"]
        for detailed, member in members:
            in_full = detailed.is_read_in_full(member) and bool(shown(member.h))
            self.coverage.in_full += in_full
            self.coverage.in_part += not in_full
            if not detailed.name and member.region:
                self.unread.append(Unread(member.id, self.sheet.where(member.region.box.centre), UNTITLED))
        labels = {part.place.other for _, member in members for part in (*member.supports, *member.junctions)}
        accounted = {mark for name in names | labels for mark in marks_of(name)}
        aside = Index(self.views.set_aside, lambda view: view.box)
        missed = {
            title.name: title
            for title in self.views.titles
            if title.marked
            and (title.worded or title.sizes or (title.large and self._heads_unread(title)))
            and title.kind in _MEMBERS
            if not (title.used and title.kind not in ("beam", "column")) and not aside(title.box)
            if not marks_of(title.name) <= accounted
            and not any(box.holds(title.box.centre) for box in self.layouts)
        }
        others = {
            (view.kind, view.titles[0].name) for view in self.aside if view.kind in _MEMBERS and view.titles
        }
        missed = {name: title for name, title in missed.items() if (title.kind, name) not in others}
        for title in missed.values():
            self._list(title.texts[0], NO_DETAIL, box=title.box)
            self.page.overlays.append(Overlay("unread", title.box, NO_DETAIL))
        self.coverage.not_read += len(missed) + len(others)

    def _heads_unread(self, title: Title) -> bool:
        near = title.box.grown(NEAR * self.sheet.height)
        callouts = (c for c in self.views.survey.callouts if c.specs[0].count and not c.read)
        return title.kind in ("beam", "column") and any(
            near.holds(callout.box.centre) for callout in callouts
        )

    def _notes(self, notes: Notes) -> None:
        for grades in notes.disagreements():
            if grades[0].region.paper is self.sheet:
                where = "; ".join(note.region.paper.where(note.region.box.centre) for note in grades)
                self.unread.append(Unread(" / ".join(note.name for note in grades), where, DISAGREE))
        self.page.overlays += [
            Overlay("read", region.box) for region in notes.regions() if region.paper is self.sheet
        ]


def _count_views(views: Views) -> int:
    """A frame is one view, and so is a schedule of members."""
    elevations = [
        figure for figure in views.figures if any(c.read for band in figure.bands for c in band.callouts)
    ]
    unlined = [
        one
        for one in views.listings
        if one.lines_left and not one.tabled and not any(one.box.holds(f.box.centre) for f in elevations)
    ]
    tabled = {listing.table for listing in views.listings if listing.tabled}
    return (
        len(elevations)
        + len(unlined)
        + len(tabled)
        + sum(s.owned for s in views.sections)
        + len(views.set_aside)
    )


def is_sentence(text: Text) -> bool:
    return sum(word.isalpha() and len(word) > 1 for word in text.plain.split()) >= 4


def _why(callout: Callout, titled: bool) -> str:
    if callout.of_stub:
        return OF_STUB
    if titled:
        return NO_BAR if all(spec.diameter for spec in callout.specs) else NO_SIZE
    return NO_TITLE if callout.taken else IN_A_NOTE if callout.prose else NO_VIEW


def _match_by_mark(callout: Callout, details: list[Detailed]) -> None:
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
