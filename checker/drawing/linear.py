"""Reads the beams and columns of one sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from checker.cad.sheet import Index
from checker.drawing.ledger import is_sentence
from checker.drawing.members.beam.beams import read_beams
from checker.drawing.members.column.columns import read_column
from checker.drawing.members.detailed import Detailed
from checker.drawing.members.framing import find_bays, has_lost_crossing, is_understood
from checker.drawing.members.slab.slabs import is_slab
from checker.drawing.members.stated import read_listing
from checker.drawing.notes.notes import Notes
from checker.drawing.plans.carried import Carried, add_planned_crossings, find_carried
from checker.drawing.shapes.bands import Band
from checker.drawing.surveyed import Surveyed
from checker.drawing.texts.titles import Title
from checker.drawing.views.gathering import gather, listings_of
from checker.drawing.views.loose import share_loose_callouts
from checker.drawing.views.views import Views
from checker.model.sheets import Box
from checker.vocabulary import marks_of


@dataclass
class Framing:
    """What the plans and titles of the whole job say of its secondary beams."""

    carried: list[Carried]
    depths: dict[str, float]  # by mark

    @staticmethod
    def of(sheets: Sequence[Surveyed]) -> "Framing":
        framing = Framing([], {})
        for sheet in sheets:
            for layout in sheet.layouts:
                with sheet.contained(layout.box):
                    framing.carried += find_carried(layout)
            sized = (title for title in sheet.views.titles if len(title.sizes) == 1)
            framing.depths |= {mark: title.sizes[0][1] for title in sized for mark in marks_of(title.name)}
        return framing


def read_beams_and_columns(sheet: Surveyed, notes: Notes, framing: Framing) -> Iterator[Detailed]:
    views = sheet.views
    gather(views)
    share_loose_callouts(views)
    _note_unparsed(views)
    for band in views.bands_in_order:
        try:
            yield from _of_elevation(views, band, _about(views, notes, band.titles), framing)
        except Exception as error:
            sheet.give_up(band.box, error)
            band.unparsed = True
            yield from _stated(views, band, notes)
    for listing in views.listings:
        with sheet.contained(Box.of([entry.box for entry in listing.entries])):
            yield read_listing(listing, _about(views, notes, [listing.title]))


def _about(views: Views, notes: Notes, titles: list[Title]) -> Notes:
    on_ground = any(views.survey.words.says("ground_beam", title.plain) for title in titles)
    return notes.about(",".join(title.name for title in titles), "ground_beam" if on_ground else "")


def _of_elevation(views: Views, band: Band, notes: Notes, framing: Framing) -> list[Detailed]:
    name = "" if band.titles else band.name_in_frame
    if (band.axis == 0 and is_slab(band, views.dots)) or not _is_member(band):
        return []
    bays = find_bays(band)
    if not is_understood(band, bays):
        return _stated(views, band, notes)
    if band.axis:
        return [read_column(band, bays, notes, name)]
    placed = add_planned_crossings(band, bays, framing.carried, framing.depths)
    beams = read_beams(band, bays, notes, name)
    for detailed in () if placed else beams:
        detailed.members[0].unmeasured.setdefault("junctions", "planned_beams")
    for detailed in beams if has_lost_crossing(band, bays) else ():
        detailed.members[0].unmeasured.setdefault("junctions", "dashed_lines")
    return beams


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
    # In a CAD file, what is switched off is left over. On a plot, it may have been meant to show.
    for text in (*survey.free_texts(), *(survey.sheet.hidden if survey.sheet.grain else ())):
        if survey.notation.looks_like_bars(text.plain) and (near := index(text.box.grown(2 * text.height))):
            min(near, key=lambda band: band.box.gap(text.box)).unparsed = True
    for entry in (entry for listing in views.listings for entry in listing.entries):
        texts = (text for text in survey.free_texts(entry.box) if entry.box.holds(text.centre))
        odd = any(survey.notation.looks_like_bars(text.plain) and not is_sentence(text) for text in texts)
        entry.unparsed |= odd or survey.sheet.damaged(entry.box)
    for band in views.bands:
        band.unparsed |= survey.sheet.damaged(band.view)
        band.unparsed |= any(section.survey.sheet.damaged(section.view) for _, section in band.cuts)
