"""Reads the drawings of one job together: notes, plans and schedules may be on sheets of their own."""

import hashlib
from collections.abc import Mapping, Sequence
from pathlib import Path

from checker.cad.files import open_dxf
from checker.cad.flatten import flatten
from checker.drawing.ledger import Ledger
from checker.drawing.linear import Framing, read_beams_and_columns
from checker.drawing.members.confirmation import confirm
from checker.drawing.members.copies import without_copies
from checker.drawing.members.detailed import Detailed, stand_in
from checker.drawing.members.radii import add_radii
from checker.drawing.members.remarks import heed_remarks
from checker.drawing.members.schedule.bars import add_schedules
from checker.drawing.members.schedule.summaries import read_summary
from checker.drawing.notes.notes import Notes, with_surfaces
from checker.drawing.plans.marks import compare_plans
from checker.drawing.plates import add_plates
from checker.drawing.surveyed import Surveyed, survey_sheet
from checker.drawing.texts.notation import Notation
from checker.drawing.views.cuts import find_cuts
from checker.drawing.views.typical import take_typical_hangers
from checker.errors import InputError, NoDrawingError
from checker.model.members import Coverage, Reading, Unread
from checker.vocabulary import Vocabulary

# reports/messages.vi.toml translates this word for word.
NO_REINFORCEMENT = "no reinforcement was found on it"
NO_DRAWING = "it holds no reinforcement drawing"


class Drawings:
    def __init__(self, words: Mapping[str, Sequence[str]]) -> None:
        self._notation = Notation(Vocabulary(words))
        self._files: dict[Path, tuple[str, list[Surveyed]]] = {}
        self._pages_left: dict[Path, list[Unread]] = {}

    def add(self, path: Path, data: bytes) -> None:
        sheets = [survey_sheet(sheet, self._notation) for sheet in flatten(open_dxf(path, data), path.name)]
        self._files[path] = hashlib.sha256(data).hexdigest(), sheets

    def add_plot(self, path: Path, data: bytes) -> None:
        # Slow to import.
        from checker.drawing.documents import drawings_among
        from checker.pdf.pages import read_pages

        plots = read_pages(data, path.name)
        pages = [(plot, survey_sheet(plot, self._notation)) for plot in plots if plot.texts]
        sheets = drawings_among(pages)
        illegible = [plot for plot in plots if plot.illegible]
        if not any(map(_speaks_of_bars, sheets)):
            causes = [plot.illegible for plot in illegible]
            causes += [one.why for plot, sheet in pages if sheet in sheets for one in plot.broken[:1]]
            raise InputError(causes[0]) if causes else NoDrawingError(NO_DRAWING)
        self._files[path] = hashlib.sha256(data).hexdigest(), sheets
        read = {sheet.views.survey.sheet for sheet in sheets}
        self._pages_left[path] = [
            Unread(plot.called, f"{plot.file}, {plot.name}", plot.illegible or NO_DRAWING)
            for plot in plots
            if plot.illegible or (plot.texts and plot not in read)
        ]

    def read(self, with_models: bool = False) -> dict[Path, Reading | InputError]:
        """A sheet with no reinforcement is a normal part of a job, unless the job has nothing else."""
        sheets = [sheet for _, found in self._files.values() for sheet in found]
        _add_members(sheets)
        listed = _compare(sheets)
        names = {detailed.name for sheet in sheets for detailed in sheet.details}
        readings = {
            path: _reading(path, checksum, own, sheets, listed, names)
            for path, (checksum, own) in self._files.items()
        }
        for path, pages in self._pages_left.items():
            readings[path].unread += pages
            readings[path].plotted = True
        empty = [
            path for path, reading in readings.items() if not _has_content(reading, self._files[path][1])
        ]
        outcomes: dict[Path, Reading | InputError] = dict(readings)
        for path in empty:
            reading = readings[path]
            if len(empty) == len(readings) and not with_models:
                hint = f" {reading.unread[0].what}: {reading.unread[0].why}" if reading.unread else ""
                error = InputError(f"no reinforcement found in model space or in any layout.{hint}")
                outcomes[path] = NoDrawingError(NO_DRAWING) if reading.plotted else error
            elif not any(_has_notes(sheet) or sheet.layouts for sheet in self._files[path][1]):
                reading.unread.append(Unread(path.name, path.name, NO_REINFORCEMENT))
        return outcomes


def _add_members(sheets: list[Surveyed]) -> None:
    find_cuts([sheet.views for sheet in sheets])
    for sheet in sheets:
        take_typical_hangers(sheet.views, sheet.notes)
    every, framing = [sheet.notes for sheet in sheets], Framing.of(sheets)
    for sheet in sheets:
        sheet.details = list(read_beams_and_columns(sheet, sheet.notes.over(every), framing))
    add_plates(sheets)
    for sheet in sheets:
        sheet.details = without_copies(sheet.details)
        with sheet.contained(sheet.views.survey.sheet.box):
            sheet.notes.provisions += add_radii(sheet.views, sheet.details)


def _compare(sheets: list[Surveyed]) -> list[Detailed]:
    """Sets the sheets against themselves and each other. Returns what only schedules and plans have."""
    details = [detailed for sheet in sheets for detailed in sheet.details]
    tables = [table for sheet in sheets for table in sheet.tables]
    listed = add_schedules(tables, details, Notes().over([sheet.notes for sheet in sheets]))
    for sheet in sheets:
        heed_remarks(sheet.views, sheet.details, details)
    for sheet in sheets:
        confirm(sheet.details, [callout.box for callout in sheet.views.loose_callouts])
        listed += filter(None, (read_summary(summary, tables) for summary in sheet.summaries))
    layouts = [layout for sheet in sheets for layout in sheet.layouts]
    return listed + compare_plans(layouts, details, [sheet.views for sheet in sheets])


def _reading(
    path: Path,
    checksum: str,
    own: list[Surveyed],
    sheets: list[Surveyed],
    listed: list[Detailed],
    names: set[str],
) -> Reading:
    coverage = Coverage()
    reading = Reading(path.name, checksum, 0, [], [], coverage=coverage)
    for sheet in own:
        notes = sheet.notes.over([other.notes for other in sheets])
        found = sheet.details + [one for one in listed if one.survey is sheet.views.survey]
        ledger = Ledger(sheet.views, coverage, [layout.box for layout in sheet.layouts])
        ledger.account(found, sheet.tables, notes, names)
        reading.members += [member for detailed in found for member in detailed.members]
        reading.unread += ledger.unread
        reading.pages.append(ledger.page)
        reading.provisions += with_surfaces(sheet.notes.provisions, notes.elsewhere)
        reading.stand_in = reading.stand_in or (stand_in(notes) if sheet.notes.provisions else None)
    return reading


def _has_notes(sheet: Surveyed) -> bool:
    return bool(sheet.notes.concrete or sheet.notes.steel or sheet.notes.provisions)


def _speaks_of_bars(sheet: Surveyed) -> bool:
    return bool(sheet.views.survey.callouts or sheet.tables or sheet.layouts or _has_notes(sheet))


def _has_content(reading: Reading, sheets: list[Surveyed]) -> bool:
    assert reading.coverage
    return bool(
        reading.members or reading.provisions or reading.coverage.texts or any(s.tables for s in sheets)
    )
