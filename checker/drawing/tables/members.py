"""Reads schedules of beams and columns, whether their marks head the rows or the columns."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import groupby

from checker.cad.sheet import Dimension, Index
from checker.drawing.shapes.sections import Section
from checker.drawing.tables.entries import Entry, Field, Listing
from checker.drawing.tables.footings import footing_row
from checker.drawing.tables.parts import joined, part_of, side_in
from checker.drawing.tables.ruling import Cell, Ruling
from checker.drawing.tables.strips import Strip, headings_of
from checker.drawing.texts.measures import UNITS, sizes_in
from checker.drawing.texts.notation import Spec
from checker.drawing.texts.survey import Callout
from checker.drawing.texts.titles import names_storey, speaks_of_storey
from checker.model.sheets import Box

_MARGIN = 45.0  # text heights left of a table, where its storeys may be named
_USUAL_STOREY = 3000.0  # mm, to tell the unit of its height
_ROLES = frozenset(("top", "bottom", "side", "stirrup", "link"))


def read_strips(ruling: Ruling, strips: list[Strip], sections: list[Section]) -> list[Listing]:
    reader = _Reader(ruling, sections)
    in_order = sorted(strips, key=lambda strip: (-strip.axis, strip.box.x0 if strip.axis else -strip.box.y1))
    return [listing for strip in in_order for listing in reader.listings(strip)]


class _Reader:
    def __init__(self, ruling: Ruling, sections: list[Section]) -> None:
        self.ruling, self.survey, self.words = ruling, ruling.survey, ruling.survey.words
        self.sections = Index(sections, lambda section: section.box)
        self.callouts = Index(self.survey.callouts, lambda callout: callout.texts[0].box)
        self.dimensions = self.survey.dimensions_in
        self._headings: dict[tuple[int, int, int], list[Cell]] = {}
        self._last: dict[tuple[int, int], Field] = {}  # at each place along the strips, for ditto marks
        self._read: set[object] = set()  # the callouts and sections that have a member

    def listings(self, strip: Strip) -> list[Listing]:
        kind = self._kind(strip)
        if not kind:
            return []
        # A mark may stand once for the rows of several storeys.
        lines = self.ruling.divide(self._body(strip), 1) if kind == "column" and strip.axis == 0 else []
        groups, footing = [], list[Field]()
        remarked = False
        for line in lines if len(lines) > 1 else [strip.box]:
            fields = [self._field(strip, box) for box in self.ruling.divide(line, strip.axis)]
            remarked |= any(self._remarks_on_spacing(one) for one in fields)
            fields, of_footing = self._of_the_member(fields)
            footing += of_footing
            groups += self._storeys(fields) if kind == "column" else [fields]
        entries = [entry for fields in groups if fields and (entry := self._entry(strip, fields))]
        if not entries:
            return []
        for entry in entries:
            entry.unparsed |= remarked
        for title in strip.titles:
            title.used = True
            self.survey.claimed.update(title.texts)
        return [
            Listing(
                self.survey,
                strip.title,
                kind,
                entries[::-1] if strip.axis else entries,
                table=(strip.axis, strip.table_edge),
                footing=footing_row(self.ruling, strip.title, footing) if kind == "column" else None,
            )
        ]

    def _body(self, strip: Strip) -> Box:
        """The last cell of a row shows how it is ruled."""
        last = self.ruling.divide(strip.box, 0)[-1]
        rules = self.ruling.rules(0, last.grown(-self.ruling.slack))
        return strip.box._replace(x0=max(strip.box.x0, min((rule.low for rule in rules), default=-math.inf)))

    def _kind(self, strip: Strip) -> str:
        """The heading over the marks tells it better than their letters do."""
        heading = " ".join(cell.plain for cell in self._headings_of(strip, strip.titles[0].box))
        said = [kind for kind in ("beam", "column") if self.words.says(kind, heading)]
        if not said and any(self.words.says(kind, heading) for kind in ("foundation", "slab", "wall")):
            return ""
        kind = strip.title.kind if strip.title.worded else said[0] if len(said) == 1 else strip.usual_kind
        return kind if kind in ("beam", "column") else ""

    def _headings_of(self, strip: Strip, box: Box) -> list[Cell]:
        along = box.centre[strip.axis]
        key = (strip.axis, round(along / self.ruling.slack), round(strip.table_edge / self.ruling.slack))
        if key not in self._headings:
            self._headings[key] = headings_of(self.ruling, strip, box)
        return self._headings[key]

    def _field(self, strip: Strip, box: Box) -> Field:
        found = Field(self.ruling.cell(box), self._headings_of(strip, box))
        found.sections = [s for s in self.sections(box) if box.holds(s.box.centre) and s not in self._read]
        pointing = {callout for section in self.sections(box) for callout in section.callouts}
        found.callouts = [
            callout
            for callout in self.callouts(box)
            if box.holds(callout.texts[0].centre) and not callout.bare
            if callout not in pointing and callout not in self._read
        ]
        place = (strip.axis, round(box.centre[strip.axis] / self.ruling.slack))
        if self.words.names("ditto", found.cell.plain) and (before := self._last.get(place)):
            found.cell = Cell(box, before.cell.texts)
            found.callouts = [
                replace(callout, specs=list(callout.specs), cell=box) for callout in before.callouts
            ]
        self._last[place] = found
        return found

    def _of_the_member(self, fields: list[Field]) -> tuple[list[Field], list[Field]]:
        """Its own, and those that describe a column's footing. Remarks are neither."""
        own, footing, in_footing = list[Field](), list[Field](), False
        for one in fields:
            if self._storey_cell(one) or one.sections or self.words.says("stirrup", one.heading):
                in_footing = False
            if self.words.says("footing_heading", one.heading) and not self._storey_cell(one):
                in_footing = True
            if not self.words.says("remark_heading", one.heading):
                (footing if in_footing else own).append(one)
        return own, footing

    def _remarks_on_spacing(self, one: Field) -> bool:
        spaced = any(callout.spaced for callout in one.callouts)
        said = spaced or self.survey.notation.speaks_of_spacing(one.cell.plain)
        return said and self.words.says("remark_heading", one.heading)

    def _storey_cell(self, one: Field) -> Cell | None:
        return next((cell for cell in one.headings if speaks_of_storey(self.words, cell.plain)), None)

    def _storeys(self, fields: list[Field]) -> list[list[Field]]:
        common = self._common_ties(fields)
        groups: list[list[Field]] = []
        for one in (one for one in fields if one not in common):
            if not groups or self._starts_storey(groups[-1], one):
                groups.append([])
            groups[-1].append(one)
        return [group + common for group in groups]

    def _common_ties(self, fields: list[Field]) -> list[Field]:
        """The ties may be given once for all the storeys, under a heading of their own."""
        ties = [one for one in fields if any(callout.spaced for callout in one.callouts)]
        apart = len(ties) == 1 and not ties[0].sections and not self._storey_cell(ties[0])
        return ties if apart and any(self._storey_cell(one) for one in fields) else []

    def _starts_storey(self, group: list[Field], one: Field) -> bool:
        """Under another storey's heading; or else where the table begins to repeat itself."""
        storeys = [cell.box for other in group if (cell := self._storey_cell(other))]
        if storeys and (storey := self._storey_cell(one)):
            return storey.box not in storeys
        if one.sections and any(other.sections for other in group):
            return True
        if one.heading:
            return any(other.heading == one.heading and other.headings != one.headings for other in group)
        said = {callout.spaced for other in group for callout in other.callouts}
        return len(said) == 2 and any(not callout.spaced for callout in one.callouts)

    def _entry(self, strip: Strip, fields: list[Field]) -> Entry | None:
        entry = Entry(Box.of(one.cell.box for one in fields))
        entry.sections = [section for one in fields for section in one.sections]
        entry.sizes = self._sizes(fields)
        made = self._from_figures(fields)
        replaced = {text for callout in made for text in callout.texts}
        entry.callouts = [c for one in fields for c in one.callouts if c.texts[0] not in replaced] + made
        if misplaced := self._misplaced(fields):
            entry.callouts, entry.unparsed = [c for c in entry.callouts if c not in misplaced], True
        ties = [one for one in fields if "stirrup" in self.survey.notation.remarks(one.heading)]
        entry.blank = any(not (one.cell.texts or one.sections) for one in ties)
        if not _is_member(entry, tied=bool(entry.sections) and any(one.callouts for one in ties)):
            return None
        for one in fields:
            own = [c for c in entry.callouts if one.cell.box.holds((c.cell or c.texts[0].box).centre)]
            for callout in own:
                callout.words |= self._roles(one, callout)
                callout.taken, callout.cell = True, one.cell.box
        if made:
            kept = [c for c in self.survey.callouts if c.taken or c.texts[0] not in replaced]
            self.survey.callouts[:] = kept + made
        self._read.update(entry.sections, entry.callouts)
        for section in entry.sections:
            section.owned = True
        self._name_storey(entry, strip, fields)
        return entry

    def _misplaced(self, fields: list[Field]) -> list[Callout]:
        """Loose beside a section or a size, with other bars than the member's own cell for them lists."""
        apart = [one for one in fields if one.sections or self._sizes([one])]
        listed = [callout for one in fields if one not in apart for callout in one.callouts]
        found = []
        for callout in (c for one in apart for c in one.callouts if not c.landed):
            alike = {_size_of(spec) for c in listed if c.spaced == callout.spaced for spec in c.specs}
            if alike and not callout.words and any(_size_of(spec) not in alike for spec in callout.specs):
                found.append(callout)
        return found

    def _roles(self, one: Field, callout: Callout) -> frozenset[str]:
        """One cell may hold the headings of several lines. Then the one level with the callout is its own."""
        said = self.survey.notation.remarks(one.heading) & _ROLES
        if not one.sections and len(said) < 2:
            return said
        level = [t for cell in one.headings for t in cell.texts if t.box.overlap(callout.box, 1) > 0]
        return self.survey.notation.remarks(" ".join(text.plain for text in level)) & _ROLES

    def _sizes(self, fields: list[Field]) -> list[tuple[float, float]]:
        sizes, sides = [], defaultdict(list)
        for one in fields:
            short = [text for text in one.cell.texts if len(text.text) < 30 and not text.dimension]
            for text in (text for text in short if not self.survey.notation.parse(text.plain)):
                sizes += [(size.b, size.h) for size in sizes_in(text.plain, self.survey.in_inches)]
            part = part_of(self.survey, one.cell.plain, one.headings[0].plain if one.headings else "")
            if part and part[0] in ("width", "depth") and (side := side_in(self.survey, part[1])):
                sides[part[0]].append(side)
        return list(dict.fromkeys([*sizes, *zip(sides["width"], sides["depth"], strict=False)]))

    def _from_figures(self, fields: list[Field]) -> list[Callout]:
        """A count, a diameter and a spacing may each have a cell, under a heading that they share."""
        made: list[Callout] = []
        for _, under_one in groupby(fields, key=lambda one: self.survey.notation.remarks(one.heading)):
            parts = [
                (*part, one.cell)
                for one in under_one
                if (part := part_of(self.survey, one.cell.plain, self._figure_heading(one)))
                if part[0] not in ("width", "depth")
            ]
            made += joined(self.survey, parts)
        return made

    def _figure_heading(self, one: Field) -> str:
        """The nearest that says what a figure is. Under SPACING, a lower one may say only where."""
        telling = (cell.plain for cell in one.headings if part_of(self.survey, "1", cell.plain))
        return next(telling, "")

    def _name_storey(self, entry: Entry, strip: Strip, fields: list[Field]) -> None:
        box = entry.box
        if strip.axis:
            box = box._replace(x0=strip.table_edge - _MARGIN * self.survey.sheet.height, x1=strip.table_edge)
        names = [text for text in self.ruling.cell(box).texts if names_storey(self.survey, text)]
        cells = [cell for one in fields if (cell := self._storey_cell(one))]
        if names:
            entry.storey = max(names, key=lambda text: text.centre[1]).text
        elif cells:
            entry.storey = " ".join(text.text for text in cells[0].texts)
        if strip.axis:
            entry.height = storey_height(box, self.dimensions, self.ruling.slack / 2)


def _is_member(entry: Entry, tied: bool) -> bool:
    """It has two things of a beam or a column. One is counted bars, unless it is a section with ties."""
    specs = [spec for callout in entry.every_callout for spec in callout.specs]
    counted = any(spec.count and not spec.spacings for spec in specs)
    return (counted or tied) and len(specs) + len(entry.sizes) + len(entry.sections) > 1


def _size_of(spec: Spec) -> tuple[float, tuple[float, ...]]:
    return spec.diameter, spec.spacings


def storey_height(row: Box, dimensions: Index[Dimension], slack: float) -> float | None:
    """From upright dimensions that run from the bottom of a row to its top."""
    chain = {
        round(d.box.y0 / slack): d
        for d in dimensions(row.grown(slack))
        if d.axis == 1 and d.value and row.holds(d.a, slack) and row.holds(d.b, slack)
        if d.drawn > 0.2 * row.height
    }.values()
    if not chain or abs(sum(dimension.drawn for dimension in chain) - row.height) > 2 * slack:
        return None
    written = sum(dimension.value or 0.0 for dimension in chain)
    return min((written * unit for unit in UNITS), key=lambda length: abs(math.log(length / _USUAL_STOREY)))
