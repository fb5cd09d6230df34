"""Reads the slabs, foundations and stairs of a job from what its beams and columns have left."""

from collections.abc import Sequence
from dataclasses import replace

from checker.drawing.members.detailed import Detailed
from checker.drawing.members.foundation.footings import kind_of, read_footing
from checker.drawing.members.foundation.piles import read_pile
from checker.drawing.members.foundation.stubs import stub_of
from checker.drawing.members.plate.rows import read_plate_row
from checker.drawing.members.slab.plans import read_slab_plans
from checker.drawing.members.slab.slabs import is_slab, read_slab
from checker.drawing.members.stair.flights import read_stair
from checker.drawing.members.stated import read_listing
from checker.drawing.notes.notes import Notes
from checker.drawing.surveyed import Surveyed
from checker.drawing.tables.plates import find_plate_rows
from checker.drawing.views.plates import PlateDetail, completes, find_plate_details
from checker.drawing.views.views import Views


def add_plates(sheets: Sequence[Surveyed]) -> None:
    """Schedules first, then details and plans, and last the sections of slabs that have no plan."""
    notes = {sheet: sheet.notes.over([other.notes for other in sheets]) for sheet in sheets}
    for sheet in sheets:
        for row in filter(None, (listing.footing for listing in sheet.views.listings)):
            with sheet.contained(row.box):
                sheet.details.append(read_plate_row(row, notes[sheet]))
    found: dict[PlateDetail, Surveyed] = {}
    for sheet in (sheet for sheet in sheets if sheet.pictures):
        views = sheet.views
        with sheet.contained(views.survey.sheet.box):
            sheet.details += [
                read_plate_row(row, notes[sheet]) for row in find_plate_rows(sheet.ruling, views.titles)
            ]
            taken = {title for layout in sheet.layouts for title in layout.picture.titles}
            found |= dict.fromkeys(find_plate_details(views, sheet.pictures, sheet.frames, taken), sheet)
    for detail in _with_floors_joined(list(found)):
        sheet = found[detail]
        with sheet.contained(detail.pictures[0].core):
            sheet.details += filter(None, [_read(detail, sheet.views, notes[sheet])])
            if detail.subject == "foundation" and (stub := stub_of(detail, sheet.views)):
                sheet.details.append(read_listing(stub, notes[sheet].about(detail.name)))
    for sheet in sheets:
        for band in (band for band in sheet.views.bands_in_order if band.axis == 0 and band.titles):
            if is_slab(band, sheet.views.dots) and not any(callout.read for callout in band.callouts):
                with sheet.contained(band.box):
                    sheet.details.append(
                        read_slab(band, sheet.views.dots, notes[sheet].about(band.titles[0].name))
                    )


def _with_floors_joined(details: list[PlateDetail]) -> list[PlateDetail]:
    """The bottom and the top bars of one floor may be far apart, or on two sheets."""
    kept: list[PlateDetail] = []
    for detail in details:
        mates = [other for other in kept if _are_one_floor(other, detail)]
        if len(mates) == 1:
            mates[0].pictures += detail.pictures
            mates[0].titles += detail.titles
        else:
            kept.append(detail)
    return kept


def _are_one_floor(first: PlateDetail, second: PlateDetail) -> bool:
    plans = [[plan for plan in detail.plans if plan.spaced] for detail in (first, second)]
    slabs = first.subject == second.subject == "slab" and all(plans)
    return slabs and all(completes(a, b) for a in plans[0] for b in plans[1])


def _read(detail: PlateDetail, views: Views, notes: Notes) -> Detailed | None:
    notes = replace(notes, own=[cover for picture in detail.pictures for cover in picture.covers])
    if detail.subject == "slab":
        return read_slab_plans(detail, notes)
    if detail.subject == "stair":
        return read_stair(detail, views.dots, notes)
    if kind_of(detail) == "pile":
        return read_pile(detail, views, notes)
    return read_footing(detail, views.dots, notes)
