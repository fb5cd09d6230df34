"""Reads the sketch of a bar in its row of a schedule: its legs, or the hooks of a stirrup."""

from dataclasses import dataclass
from itertools import pairwise

from checker.cad.sheet import Segment, Text
from checker.drawing.tables.bars import Row, Table
from checker.drawing.texts.measures import number_in
from checker.model.sheets import Box, Region

_HALF_ROW = 2.2  # text heights from the middle of a row to the top of its sketch
_NARROWEST = 8.0  # text heights: of a column of sketches
_LONGEST_TAIL = 20.0  # bar diameters


@dataclass(frozen=True)
class BarShape:
    """In mm."""

    region: Region
    legs: tuple[float, float] = (0.0, 0.0)  # at its left and its right end
    tail: float | None = None  # of a stirrup's hooks
    slanted: bool = False  # those hooks are drawn turned into the stirrup


def shape_in(table: Table, row: Row) -> BarShape | None:
    """In the widest gap between the row's figures. None where no leg and no hook has a figure."""
    survey, height = table.survey, row.cells["diameter"].height
    cells = sorted(t.box.range(0) for name, t in row.cells.items() if name not in ("shape", "member"))
    gaps = [(before[1], after[0]) for before, after in pairwise(cells)]
    left, right = max(gaps, key=lambda gap: gap[1] - gap[0], default=(0.0, 0.0))
    if right - left < _NARROWEST * height:
        return None
    pitch = min(
        (abs(other.y - row.y) for other in table.rows if other is not row), default=_HALF_ROW * height * 2
    )
    box = Box(left, row.y, right, row.y).grown(-height / 4, 0.48 * pitch)
    lines = [line for line in survey.lines(box) if box.holds(line.a) and box.holds(line.b)]
    texts = [t for t in survey.sheet.texts_in(box) if box.holds(t.centre) and number_in(t.plain)]
    if not (lines and texts):
        return None
    region = Region(survey.sheet, box, table.box)
    unit = table.units.get("length") or survey.unit
    outline = Box.of(line.box for line in lines)
    levels = {round(s.a[1] / height * 4) for s in lines if s.axis == 0 and s.length > outline.width / 2}
    if len(levels) > 1:
        return _stirrup(region, lines, texts, unit, number_in(row.cells["diameter"].plain.lstrip("ø")) or 0.0)
    legs = (_leg(lines, texts, outline, 0, unit), _leg(lines, texts, outline, 1, unit))
    return BarShape(region, legs) if any(legs) else None


def _stirrup(
    region: Region, lines: list[Segment], texts: list[Text], unit: float, diameter: float
) -> BarShape | None:
    """Of three figures, two are its sides and the least is the tail."""
    figures = sorted((number_in(text.plain) or 0.0) * unit for text in texts)
    if len(figures) != 3 or figures[0] > _LONGEST_TAIL * diameter:
        return None
    slanted = any(line.axis is None and line.length > texts[0].height / 2 for line in lines)
    return BarShape(region, tail=figures[0], slanted=slanted)


def _leg(lines: list[Segment], texts: list[Text], outline: Box, end: int, unit: float) -> float:
    x, height = outline.range(0)[end], texts[0].height
    upright = any(s.axis == 1 and abs(s.a[0] - x) < height / 4 and s.length > height / 2 for s in lines)
    beside = [text for text in texts if text.box.gap(Box(x, outline.y0, x, outline.y1)) < 1.5 * height]
    beside = [text for text in beside if abs(text.centre[0] - x) < abs(text.centre[0] - outline.centre[0])]
    return (number_in(beside[0].plain) or 0.0) * unit if upright and len(beside) == 1 else 0.0
