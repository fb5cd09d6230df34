"""Reads the drawings of one job together: notes, sections and schedules may be on sheets of their own."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from checker import bugs
from checker.cad.files import open_dxf
from checker.cad.flatten import flatten
from checker.cad.sheet import Broken, Index, Sheet
from checker.drawing.ledger import Ledger, is_sentence
from checker.drawing.members.beam.beams import read_beams
from checker.drawing.members.column.columns import read_column
from checker.drawing.members.confirmation import confirm
from checker.drawing.members.copies import without_copies
from checker.drawing.members.detailed import Detailed
from checker.drawing.members.framing import find_bays, is_understood
from checker.drawing.members.remarks import heed_remarks
from checker.drawing.members.schedule.bars import add_schedules
from checker.drawing.members.slab.slabs import is_slab, read_slab
from checker.drawing.members.stated import read_listing
from checker.drawing.shapes.bands import Band
from checker.drawing.tables.bars import Table, find_tables
from checker.drawing.tables.ruling import Ruling
from checker.drawing.tables.stirrups import find_stirrup_tables
from checker.drawing.texts.callouts import find_bubbles, find_callouts
from checker.drawing.texts.dimensions import read_dimensions, tie_to_dimensions
from checker.drawing.texts.leaders import follow_leaders
from checker.drawing.texts.notation import Notation
from checker.drawing.texts.notes import Notes, read_notes
from checker.drawing.texts.strays import discard_strays
from checker.drawing.texts.survey import Survey
from checker.drawing.texts.titles import Title, find_titles
from checker.drawing.views.cuts import find_cuts
from checker.drawing.views.gathering import gather, listings_of
from checker.drawing.views.loose import share_loose_callouts
from checker.drawing.views.sorting import find_views
from checker.drawing.views.typical import take_typical_hangers
from checker.drawing.views.views import Views
from checker.errors import InputError
from checker.model.members import Coverage, Reading
from checker.model.sheets import Box
from checker.vocabulary import Vocabulary


@dataclass(eq=False)
class _Surveyed:
    views: Views
    notes: Notes
    tables: list[Table]
    details: list[Detailed] = field(default_factory=list)


class Drawings:
    def __init__(self, words: Mapping[str, Sequence[str]]) -> None:
        self._notation = Notation(Vocabulary(words))
        self._files: dict[Path, tuple[str, list[_Surveyed]]] = {}

    def add(self, path: Path, data: bytes) -> None:
        sheets = [_survey(sheet, self._notation) for sheet in flatten(open_dxf(path, data), path.name)]
        self._files[path] = hashlib.sha256(data).hexdigest(), sheets

    def read(self) -> dict[Path, Reading | InputError]:
        sheets = [sheet for _, found in self._files.values() for sheet in found]
        find_cuts([sheet.views for sheet in sheets])
        for sheet in sheets:
            take_typical_hangers(sheet.views, sheet.notes)
        every = [sheet.notes for sheet in sheets]
        for sheet in sheets:
            sheet.details = without_copies(list(_members(sheet.views, sheet.notes.over(every))))
        details = [detailed for sheet in sheets for detailed in sheet.details]
        listed = add_schedules(
            [table for sheet in sheets for table in sheet.tables], details, Notes().over(every)
        )
        for sheet in sheets:
            heed_remarks(sheet.views, sheet.details, details)
        for sheet in sheets:
            confirm(sheet.details, [c.box for c in sheet.views.loose_callouts])
        names = {detailed.name for detailed in details}

        readings: dict[Path, Reading | InputError] = {}
        for path, (checksum, own) in self._files.items():
            coverage = Coverage()
            reading = readings[path] = Reading(path.name, checksum, 0, [], [], coverage=coverage)
            for sheet in own:
                found = sheet.details + [one for one in listed if one.survey is sheet.views.survey]
                ledger = Ledger(sheet.views, coverage)
                ledger.account(found, sheet.tables, sheet.notes.over(every), names)
                reading.members += [member for detailed in found for member in detailed.members]
                reading.unread += ledger.unread
                reading.pages.append(ledger.page)
            noted = any(s.notes.concrete or s.notes.steel or s.notes.cover for s in own) and details
            if not (reading.members or coverage.texts or noted or any(sheet.tables for sheet in own)):
                hint = f" {reading.unread[0].what}: {reading.unread[0].why}" if reading.unread else ""
                readings[path] = InputError(f"no reinforcement found in model space or in any layout.{hint}")
        return readings


def _survey(sheet: Sheet, notation: Notation) -> _Surveyed:
    survey = Survey(sheet, notation)
    sheet.height = median(
        [t.height for t in sheet.texts if notation.looks_like_bars(t.plain)] or [sheet.height]
    )
    discard_strays(survey)
    tables = find_tables(survey)
    notes = read_notes(survey)
    bubbles = find_bubbles(survey)
    titles = find_titles(survey, bubbles)
    bubbles = {text: circle for text, circle in bubbles.items() if text not in survey.claimed}
    ruling = Ruling(survey)
    survey.callouts += find_stirrup_tables(ruling)
    find_callouts(survey, bubbles)
    survey.unit = _usual_unit(survey, titles)
    read_dimensions(survey, set(bubbles))
    follow_leaders(survey, bubbles)
    tie_to_dimensions(survey)
    return _Surveyed(find_views(survey, ruling, titles, set(bubbles.values())), notes, tables)


def _usual_unit(survey: Survey, titles: list[Title]) -> float:
    """$INSUNITS cannot be trusted. A sheet is in cm if its spacings are, and nothing else is in mm."""
    specs = [spec for callout in survey.callouts for spec in callout.specs]
    units = {title.unit for title in titles if title.unit}
    spacings = [spacing for spec in specs for spacing in spec.spacings]
    in_cm = median(spacings) < 50 if spacings else units == {10.0}
    in_cm &= not survey.in_inches
    return 10.0 if in_cm and 1.0 not in units and all((spec.length or 0) < 2500 for spec in specs) else 1.0


def _members(views: Views, notes: Notes) -> Iterator[Detailed]:
    gather(views)
    share_loose_callouts(views)
    _note_unparsed(views)
    rows = 8 * views.survey.sheet.height
    for band in sorted(views.bands, key=lambda band: (band.axis, -round(band.box.y1 / rows), band.box.x0)):
        try:
            yield from _of_elevation(views, band, notes)
        except Exception as error:
            _give_up(views.survey.sheet, band.box, error)
            band.unparsed = True
            yield from _stated(views, band, notes)
    for listing in views.listings:
        try:
            yield read_listing(listing, notes)
        except Exception as error:
            _give_up(views.survey.sheet, Box.of([entry.box for entry in listing.entries]), error)


def _give_up(sheet: Sheet, box: Box, error: Exception) -> None:
    """A bug in reading one view does not stop the others."""
    where = sheet.where(box.centre)
    bugs.note(error, where)
    sheet.broken.append(Broken(where, bugs.NOT_READ))


def _of_elevation(views: Views, band: Band, notes: Notes) -> list[Detailed]:
    name = "" if band.titles else band.name_in_frame
    if band.axis == 0 and is_slab(band, views.dots):
        return [read_slab(band, views.dots, notes)] if band.titles else []
    if not _is_member(band):
        return []
    bays = find_bays(band)
    if not is_understood(band, bays):
        return _stated(views, band, notes)
    return [read_column(band, bays, notes, name)] if band.axis else read_beams(band, bays, notes, name)


def _is_member(band: Band) -> bool:
    """With nothing to name it, only a beam that has both its stirrups and its bars is taken for one."""
    if band.name_in_frame or any(title.worded or title.sizes for title in band.titles):
        return True
    if not any(title.name for title in band.titles):
        return band.axis == 0 and band.looks_whole
    # A bare mark may be a neighbour's, or the sheet's number. Slabs and walls have only bars at a spacing.
    callouts = [*band.callouts, *band.pulled, *(c for _, section in band.cuts for c in section.callouts)]
    return any(callout.dimension or not callout.spaced for callout in callouts if not callout.bare)


def _stated(views: Views, band: Band, notes: Notes) -> list[Detailed]:
    return [read_listing(listing, notes) for listing in listings_of(views, band)] if _is_member(band) else []


def _note_unparsed(views: Views) -> None:
    """A broken entity, or a text about bars that cannot be parsed, keeps its member from passing."""
    survey, index = views.survey, Index(views.bands, lambda band: band.view)
    for text in survey.free_texts():
        if survey.notation.looks_like_bars(text.plain) and (near := index(text.box.grown(2 * text.height))):
            min(near, key=lambda band: band.box.gap(text.box)).unparsed = True
    for entry in (entry for listing in views.listings for entry in listing.entries):
        texts = (text for text in survey.free_texts(entry.box) if entry.box.holds(text.centre))
        odd = any(survey.notation.looks_like_bars(text.plain) and not is_sentence(text) for text in texts)
        entry.unparsed |= odd or survey.sheet.damaged(entry.box)
    for band in views.bands:
        band.unparsed |= survey.sheet.damaged(band.view)
        band.unparsed |= any(section.survey.sheet.damaged(section.view) for _, section in band.cuts)
