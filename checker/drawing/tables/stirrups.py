"""Stirrups that are listed in a small table under each span: a diameter, over a spacing, over a count."""

from dataclasses import replace
from itertools import islice

from checker.drawing.tables.parts import joined, part_of
from checker.drawing.tables.ruling import Cell, Ruling
from checker.drawing.texts.measures import number_in
from checker.drawing.texts.survey import Callout
from checker.model.sheets import Box

_TALLEST_ROW = 4.0  # text heights
_SPACINGS = (50.0, 600.0)  # mm: what a bare figure under a diameter must be, to be its spacing
_MOST_LEGS = 12


def find_stirrup_tables(ruling: Ruling) -> list[Callout]:
    survey = ruling.survey
    found = []
    for text in survey.free_texts():
        part = None if text.dimension or text in survey.claimed else part_of(survey, text.plain, "")
        if not (part and part[0] == "diameter"):
            continue
        # The table's top may be left open, so it is known by the closed cells under its first row.
        x, y = text.centre
        rules = ruling.rules(0, Box(x, y - _TALLEST_ROW * text.height, x, y))
        under = list(islice(ruling.onward((x, rules[-1].at), 1, -1), 3)) if rules else []
        if (
            under
            and under[0].box.height < _TALLEST_ROW * text.height
            and (spacing := _spacing(ruling, under[0]))
        ):
            cell = Cell(under[0].box._replace(y0=under[0].box.y1, y1=text.box.y1), (text,))
            parts = [
                ("diameter", text.plain, cell),
                ("spacing", spacing, under[0]),
                *_more(ruling, under[1:]),
            ]
            for callout in joined(survey, parts):
                # The cell's width is only a symbol, so the count cannot be set against a length.
                callout.specs = [replace(callout.specs[0], count=None)]
                callout.texts = [one for one in callout.texts if cell.box.overlap(one.box, 0) > 0]
                found.append(callout)
    return found


def _spacing(ruling: Ruling, cell: Cell) -> str:
    part = part_of(ruling.survey, cell.plain, "")
    if part and part[0] == "spacing":
        return part[1]
    return cell.plain if _SPACINGS[0] <= (number_in(cell.plain) or 0.0) <= _SPACINGS[1] else ""


def _more(ruling: Ruling, cells: list[Cell]) -> list[tuple[str, str, Cell]]:
    """A count or the word for all the rest, and under that the legs."""
    words = ruling.survey.words
    if not cells or not words.pattern(r"<rest>|\d+ ?<count_word>?").fullmatch(cells[0].plain):
        return []
    legs = [cell for cell in cells[1:] if 2 <= (number_in(cell.plain) or 0.0) <= _MOST_LEGS]
    return [("count", "", cells[0]), *(("legs", cell.plain, cell) for cell in legs)]
