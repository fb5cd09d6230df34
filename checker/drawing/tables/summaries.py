"""Reads the summary of a bar schedule: a length or a mass for each diameter, in rows or in columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from checker.cad.sheet import Text
from checker.drawing.tables.bars import diameter_in
from checker.drawing.tables.ruling import Cell, Ruling
from checker.drawing.texts.survey import Survey
from checker.model.sheets import Box

_MOST_CELLS = 24
_MOST_HEADINGS = 5
_UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "kg": 1.0, "kgf": 1.0, "t": 1000.0, "tan": 1000.0}


@dataclass(eq=False)
class Total:
    diameter: float
    box: Box
    figures: dict[str, tuple[Text, float]]  # "length" and "mass", each with the mm or kg in its unit


@dataclass(eq=False)
class Summary:
    survey: Survey
    totals: list[Total]
    box: Box


def find_summaries(ruling: Ruling) -> list[Summary]:
    """Among the texts that no bar schedule has claimed."""
    survey, found = ruling.survey, []
    heading = survey.words.pattern(r"[(\s]*(?:<diameter_heading>|ø|loai thep)(?![a-z])\D{0,12}")
    for text in survey.free_texts():
        cell = (
            ruling.cell_at(text.centre)
            if text not in survey.claimed and heading.fullmatch(text.plain)
            else None
        )
        for axis in (0, 1) if cell else ():
            assert cell
            if summary := _read(ruling, cell, axis):
                found.append(summary)
                survey.claimed.update(ruling.cell(summary.box).texts)
                break
    return found


def _following(ruling: Ruling, cell: Cell, axis: int) -> Iterator[Cell]:
    """To the right, or downwards."""
    x, y = cell.box.centre
    return ruling.onward((x, cell.box.y0), 1, -1) if axis else ruling.onward((cell.box.x1, y), 0, 1)


def _read(ruling: Ruling, corner: Cell, axis: int) -> Summary | None:
    """The diameters run along `axis` from their heading."""
    survey, sizes = ruling.survey, []
    for cell in islice(_following(ruling, corner, axis), _MOST_CELLS):
        if len(cell.texts) != 1 or not (diameter := diameter_in(survey, cell.texts[0])):
            break
        sizes.append((diameter, cell))
    headings: dict[str, Cell] = {}
    for cell in islice(_following(ruling, corner, 1 - axis), _MOST_HEADINGS):
        if name := _name(survey, cell.plain):
            headings.setdefault(name, cell)
        elif any(survey.words.says(f"{key}_heading", cell.plain) for key in ("count", "spacing", "mark")):
            return None
    if not (sizes and headings) or len({diameter for diameter, _ in sizes}) < len(sizes):
        return None
    totals = []
    for diameter, size in sizes:
        total = Total(diameter, size.box, {})
        for name, heading in headings.items():
            along, across = size.box.centre[axis], heading.box.centre[1 - axis]
            entry = ruling.cell_at((across, along) if axis else (along, across))
            if entry and len(entry.texts) == 1:
                unit = re.search(r"[(\[ ](mm|cm|m|kgf?|t|tan)\b", heading.plain)
                total.figures[name] = (
                    entry.texts[0],
                    _UNITS[unit[1] if unit else "m" if name == "length" else "kg"],
                )
                total.box = Box.of([total.box, entry.box])
        totals += [total] if total.figures else []
    boxes = [corner.box, *(cell.box for cell in headings.values()), *(total.box for total in totals)]
    return Summary(survey, totals, Box.of(boxes)) if totals else None


def _name(survey: Survey, heading: str) -> str:
    """A mass with an allowance for waste is no sum of the rows."""
    words = survey.words
    if words.says("mass_heading", heading):
        return "" if "%" in heading or words.says("unit_mass_heading", heading) else "mass"
    lengths = ("total_length_heading", "length_heading")
    is_length = any(words.says(key, heading) for key in lengths) and not words.says("noted_lap", heading)
    return "length" if is_length and not words.says("noted_anchorage", heading) else ""
