"""Reads the drawings of one job together: notes, sections and schedules may be on sheets of their own."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

from checker.cad.files import open_dxf
from checker.cad.flatten import flatten
from checker.cad.sheet import Broken, Index, Sheet
from checker.drawing.ledger import NO_SENSE, account
from checker.drawing.members.beam.beams import read_beams
from checker.drawing.members.column.columns import read_cells, read_column
from checker.drawing.members.detailed import Detailed
from checker.drawing.members.schedule.bars import add_schedules
from checker.drawing.members.slab.slabs import is_slab, read_slab
from checker.drawing.texts.callouts import find_bubbles, find_callouts
from checker.drawing.texts.dimensions import read_dimensions, tie_to_dimensions
from checker.drawing.texts.leaders import follow_leaders
from checker.drawing.texts.notation import Notation
from checker.drawing.texts.notes import Notes, read_notes
from checker.drawing.texts.survey import Callout, Survey
from checker.drawing.texts.tables import Table, find_tables
from checker.drawing.texts.titles import Title, find_titles
from checker.drawing.views.bands import Band
from checker.drawing.views.cells import find_cells
from checker.drawing.views.cuts import find_cuts
from checker.drawing.views.loose import share_loose_callouts
from checker.drawing.views.typical import take_typical_hangers
from checker.drawing.views.views import Views, find_views
from checker.errors import InputError
from checker.model.members import Reading
from checker.model.sheets import Box
from checker.vocabulary import Vocabulary

_SENSELESS = (ArithmeticError, LookupError, ValueError)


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
            sheet.details = list(_members(sheet.views, sheet.notes.over(every)))
        details = [detailed for sheet in sheets for detailed in sheet.details]
        listed = add_schedules(
            [table for sheet in sheets for table in sheet.tables], details, Notes().over(every)
        )
        names = {detailed.name for detailed in details}

        readings: dict[Path, Reading | InputError] = {}
        for path, (checksum, own) in self._files.items():
            reading = readings[path] = Reading(path.name, checksum, 0, [], [])
            read = seen = 0
            for sheet in own:
                found = sheet.details + [
                    detailed for detailed in listed if detailed.survey is sheet.views.survey
                ]
                ledger = account(sheet.views, found, sheet.tables, sheet.notes.over(every), names)
                reading.members += [member for detailed in found for member in detailed.members]
                reading.unread += ledger.unread
                reading.pages.append(ledger.page)
                read, seen = read + ledger.read, seen + ledger.seen
            reading.texts = (read, seen)
            noted = any(s.notes.concrete or s.notes.steel or s.notes.cover for s in own) and details
            if not (reading.members or seen or noted):
                hint = f" {reading.unread[0].what}: {reading.unread[0].why}" if reading.unread else ""
                readings[path] = InputError(f"no reinforcement found in model space or in any layout.{hint}")
        return readings


def _survey(sheet: Sheet, notation: Notation) -> _Surveyed:
    survey = Survey(sheet, notation)
    sheet.height = median(
        [t.height for t in sheet.texts if notation.looks_like_bars(t.plain)] or [sheet.height]
    )
    tables = find_tables(survey)
    notes = read_notes(survey)
    bubbles = find_bubbles(survey)
    titles = find_titles(survey, bubbles)
    bubbles = {text: circle for text, circle in bubbles.items() if text not in survey.claimed}
    find_callouts(survey, bubbles)
    survey.unit = _usual_unit(survey, titles)
    read_dimensions(survey, set(bubbles))
    follow_leaders(survey, bubbles)
    tie_to_dimensions(survey)
    return _Surveyed(find_views(survey, titles, set(bubbles.values())), notes, tables)


def _usual_unit(survey: Survey, titles: list[Title]) -> float:
    """$INSUNITS cannot be trusted. A sheet is in cm if its spacings are, and nothing else is in mm."""
    specs = [spec for callout in survey.callouts for spec in callout.specs]
    units = {title.unit for title in titles if title.unit}
    spacings = [spacing for spec in specs for spacing in spec.spacings]
    in_cm = median(spacings) < 50 if spacings else units == {10.0}
    return 10.0 if in_cm and 1.0 not in units and all((spec.length or 0) < 2500 for spec in specs) else 1.0


def _members(views: Views, notes: Notes) -> Iterator[Detailed]:
    cells = find_cells(views)
    framed = _in_frames(views)
    share_loose_callouts(views)
    _note_unparsed(views)
    rows = 8 * views.survey.sheet.height
    for band in sorted(views.bands, key=lambda band: (band.axis, -round(band.box.y1 / rows), band.box.x0)):
        try:
            yield from _of_elevation(views, band, notes, framed.get(band, ""))
        except _SENSELESS as error:
            in_cuts = [callout for _, section in band.cuts for callout in section.callouts]
            _give_up(views.survey.sheet, band.box, [*band.callouts, *band.pulled, *in_cuts], error)
    for title, own in sorted(cells.items(), key=lambda item: item[0].box.x0):
        try:
            yield read_cells(title, own, notes)
        except _SENSELESS as error:
            _give_up(views.survey.sheet, title.box, [c for cell in own for c in cell.section.callouts], error)


def _give_up(sheet: Sheet, view: Box, callouts: list[Callout], error: Exception) -> None:
    """Lines that make no sense in one view must not stop the others from being checked."""
    sheet.broken.append(Broken(sheet.where(view.centre), f"{NO_SENSE} ({error})"))
    for callout in callouts:
        callout.read = False


def _of_elevation(views: Views, band: Band, notes: Notes, name: str) -> list[Detailed]:
    named = name or any(title.name for title in band.titles)
    if band.axis == 1:
        return [read_column(band, notes, name)] if named else []
    if is_slab(band, views.dots):
        return [read_slab(band, views.dots, notes)] if band.titles else []
    return read_beams(band, notes, name) if named or _looks_whole(band) else []


def _looks_whole(band: Band) -> bool:
    """With no title, it must have both stirrups and bars to be taken for a beam."""
    return len({callout.spaced for callout in band.callouts if not callout.bare}) == 2


def _in_frames(views: Views) -> dict[Band, str]:
    """The beams and columns of a frame's elevation are numbered: upwards, and from the left."""
    titles = [title for title in views.titles if title.kind == "frame"]
    frames: list[list[Band]] = []
    for band in views.bands if titles else ():
        met = [frame for frame in frames if any(band.box.gap(other.box) < band.main.depth for other in frame)]
        frames = [frame for frame in frames if frame not in met] + [
            [band, *(b for frame in met for b in frame)]
        ]
    names = {}
    for frame in (frame for frame in frames if len(frame) > 1):
        box = Box.of(band.box for band in frame)
        title = min(titles, key=lambda title: title.box.gap(box))
        title.used = True
        for axis, letter in enumerate("DC"):
            bands = sorted((band for band in frame if band.axis == axis), key=lambda band: band.extent.y0)
            for number, band in enumerate(bands, 1):
                if not band.titles:
                    names[band] = f"{title.name}-{letter}{number}"
    return names


def _note_unparsed(views: Views) -> None:
    """A broken entity, or a text about bars that cannot be parsed, keeps its member from passing."""
    survey, index = views.survey, Index(views.bands, lambda band: band.view)
    for text in survey.free_texts():
        if survey.notation.looks_like_bars(text.plain) and (near := index(text.box.grown(2 * text.height))):
            min(near, key=lambda band: band.box.gap(text.box)).unparsed = True
    for band in views.bands:
        band.unparsed |= survey.sheet.damaged(band.view)
        band.unparsed |= any(section.survey.sheet.damaged(section.view) for _, section in band.cuts)
