"""Reads the texts of one sheet and sorts it into views, before any member is made."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from statistics import median

from checker import bugs
from checker.cad.sheet import Broken, Sheet
from checker.drawing.members.detailed import Detailed
from checker.drawing.notes.details import read_sketches, take_own_covers
from checker.drawing.notes.notes import Notes, read_notes
from checker.drawing.tables.bars import Table, find_tables
from checker.drawing.tables.ruling import Ruling
from checker.drawing.tables.stirrups import find_stirrup_tables
from checker.drawing.tables.summaries import Summary, find_summaries
from checker.drawing.texts.callouts import find_bubbles, find_callouts
from checker.drawing.texts.dimensions import read_dimensions, tie_to_dimensions
from checker.drawing.texts.leaders import follow_leaders
from checker.drawing.texts.notation import Notation
from checker.drawing.texts.strays import discard_strays
from checker.drawing.texts.survey import Survey
from checker.drawing.texts.titles import Title, find_titles
from checker.drawing.views.layouts import Layout, find_layouts
from checker.drawing.views.pictures import Picture, find_pictures
from checker.drawing.views.plates import set_slab_plans_aside
from checker.drawing.views.profiles import find_profile
from checker.drawing.views.sorting import find_views
from checker.drawing.views.views import Views
from checker.model.sheets import Box


@dataclass(eq=False)
class Surveyed:
    views: Views
    notes: Notes
    ruling: Ruling
    tables: list[Table]
    summaries: list[Summary]
    pictures: list[Picture] = field(default_factory=list)  # but for the layouts
    frames: dict[Title, Box] = field(default_factory=dict)  # round each heading
    layouts: list[Layout] = field(default_factory=list)
    details: list[Detailed] = field(default_factory=list)

    @contextmanager
    def contained(self, box: Box) -> Iterator[None]:
        """A bug in reading one view does not stop the others."""
        try:
            yield
        except Exception as error:
            self.give_up(box, error)

    def give_up(self, box: Box, error: Exception) -> None:
        sheet = self.views.survey.sheet
        where = sheet.where(box.centre)
        bugs.note(error, where)
        sheet.broken.append(Broken(where, bugs.NOT_READ))


def survey_sheet(sheet: Sheet, notation: Notation) -> Surveyed:
    survey = Survey(sheet, notation)
    sheet.height = median(
        [t.height for t in sheet.texts if notation.looks_like_bars(t.plain)] or [sheet.height]
    )
    discard_strays(survey)
    tables = find_tables(survey)
    ruling = Ruling(survey)
    summaries = find_summaries(ruling)
    notes = read_notes(survey, ruling)
    bubbles = find_bubbles(survey)
    titles = find_titles(survey, bubbles)
    bubbles = {text: circle for text, circle in bubbles.items() if text not in survey.claimed}
    survey.callouts += find_stirrup_tables(ruling)
    find_callouts(survey, bubbles)
    survey.unit = _usual_unit(survey, titles)
    read_dimensions(survey, set(bubbles), {title.label for title in titles})
    follow_leaders(survey, bubbles)
    tie_to_dimensions(survey)
    read_sketches(survey, titles, notes)
    surveyed = Surveyed(
        find_views(survey, ruling, titles, set(bubbles.values())), notes, ruling, tables, summaries
    )
    if _may_show_plates(surveyed.views):
        with surveyed.contained(sheet.box):
            _add_pictures(surveyed)
    return surveyed


def _add_pictures(surveyed: Surveyed) -> None:
    views, height = surveyed.views, surveyed.views.survey.sheet.height
    pictures, surveyed.frames = find_pictures(views)
    set_slab_plans_aside(views, pictures)
    surveyed.layouts = find_layouts(views, pictures)
    surveyed.pictures = [p for p in pictures if all(p is not layout.picture for layout in surveyed.layouts)]
    for picture in surveyed.pictures if surveyed.notes.provisions else ():
        if picture.spaced and (profile := find_profile(picture, views.dots)) and profile.stub:
            picture.covers = take_own_covers(surveyed.notes, picture.box, height)


def _may_show_plates(views: Views) -> bool:
    named = any(
        {title.kind, title.subject} & {"plan", "foundation", "stair", "slab"} for title in views.titles
    )
    return named or any(
        callout.spaced and not (callout.taken or callout.tabled) for callout in views.survey.callouts
    )


def _usual_unit(survey: Survey, titles: list[Title]) -> float:
    """$INSUNITS cannot be trusted. A sheet is in cm if its spacings are, and nothing else is in mm."""
    specs = [spec for callout in survey.callouts for spec in callout.specs]
    units = {title.unit for title in titles if title.unit}
    spacings = [spacing for spec in specs for spacing in spec.spacings]
    in_cm = median(spacings) < 50 if spacings else units == {10.0}
    in_cm &= not survey.in_inches
    return 10.0 if in_cm and 1.0 not in units and all((spec.length or 0) < 2500 for spec in specs) else 1.0
