"""The figures of small tables among the notes, each with the headings of its row and its column."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from checker.cad.sheet import Text
from checker.drawing.tables.ruling import Cell, Ruling
from checker.drawing.texts.accents import joined_text
from checker.model.sheets import Box, Region

# In text heights.
_WIDEST, _TALLEST = 70.0, 45.0  # from the words that name a table's subject to its figures
_CAPTION = 6.0  # from a table to the words over it

_MOST_CELLS = 20  # in a row or a column
_FIGURE = re.compile(r"""[>=≥ ]*\d[\d.,/ '"-]*(?: ?x? ?(?:d[bs]?|ø|phi|[cm]m))?""")


@dataclass(frozen=True)
class Tabled:
    text: Text
    row: list[Cell]  # those to its left, the nearest first
    column: list[Cell]  # those over it
    caption: Text  # over the table, or in its heading
    region: Region

    @property
    def headings(self) -> str:
        return "; ".join(joined_text(cell.texts) for cell in self._heading_cells)

    @property
    def subject(self) -> str:
        return joined_text([self.caption])

    @property
    def context(self) -> str:
        return f"{self.headings}; {self.subject}"

    @property
    def written(self) -> str:
        words = [" ".join(text.text for text in cell.texts) for cell in self._heading_cells]
        words = [text.text for text in self.row[-1].texts if is_figure(self.row[-1].plain)] + words
        return f"{', '.join(words)}: {self.text.text}"

    @property
    def _heading_cells(self) -> list[Cell]:
        return [cell for cell in (*self.row[::-1], *self.column[::-1]) if not is_figure(cell.plain)]


def is_figure(text: str) -> bool:
    return bool(_FIGURE.fullmatch(text))


def figures_under(ruling: Ruling, caption: Text) -> Iterator[Tabled]:
    """Of the table that a text heads, or that it is a heading in."""
    survey, height = ruling.survey, ruling.survey.sheet.height
    x, top = caption.centre[0], caption.box.y1
    window = Box(x - _WIDEST * height, top - _TALLEST * height, x + _WIDEST * height, top)
    for text in survey.free_texts(window):
        cell = ruling.cell_at(text.centre) if is_figure(text.plain) and not text.dimension else None
        if cell is None or len(cell.texts) > 1:
            continue
        x, y = cell.box.centre
        row = list(islice(ruling.onward((cell.box.x0, y), 0, -1), _MOST_CELLS))
        column = list(islice(ruling.onward((x, cell.box.y1), 1, 1), _MOST_CELLS))
        row, column = _of_the_table(row, cell, 1), _of_the_table(column, cell, 0)
        if not (row and column):
            continue  # it is itself a heading
        table = Box.of(one.box for one in (cell, *row, *column))
        inside = any(caption in one.texts for one in (*row, *column))
        over = 0 < caption.box.y0 - table.y1 < _CAPTION * height and table.overlap(caption.box, 0) > 0
        if inside or over:
            region = Region(survey.sheet, cell.box, Box.of([table, caption.box]).grown(2 * height))
            row, column = [c for c in row if c.texts], [c for c in column if c.texts]
            yield from [Tabled(text, row, column, caption, region)] if row and column else []


def _of_the_table(cells: list[Cell], start: Cell, axis: int) -> list[Cell]:
    """The space between a table and the sheet's frame is no cell of it."""
    own = []
    for cell in cells:
        if len(cell.texts) > 4 or cell.box.overlap(start.box, axis) <= 0:
            break
        own.append(cell)
    return own
