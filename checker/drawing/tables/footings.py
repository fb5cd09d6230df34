"""The rows of a column schedule that describe each column's footing."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from checker.cad.sheet import Text
from checker.drawing.tables.entries import Field, PlateRow
from checker.drawing.tables.ruling import Cell, Ruling
from checker.drawing.texts.titles import Title
from checker.model.sheets import Box

_FEWEST_LINES = 3  # in a heading that names the lines of its cells, one by one


def footing_row(ruling: Ruling, title: Title, fields: list[Field]) -> PlateRow | None:
    """It takes its column's mark. None if the rows give no bars, as where they refer to a raft."""
    lines = [line for one in fields for line in _lines(ruling, one)]
    words = ruling.survey.words
    own = [one for one in lines if not words.says("not_plate_heading", one.heading)]
    if not any(one.callouts for one in own):
        return None
    table = Box.of(cell.box for one in fields for cell in (one.cell, *one.headings))
    return PlateRow(ruling.survey, title, "foundation", "", own, table)


def _lines(ruling: Ruling, one: Field) -> Iterator[Field]:
    """One cell may give the size, the depth and the bars, each on a line that is level with its heading."""
    heading = one.headings[0].texts if one.headings else ()
    if len(heading) < _FEWEST_LINES or any(a.box.overlap(b.box, 1) > 0 for a, b in pairwise(heading)):
        yield one
        return
    if ruling.survey.words.says("pedestal", heading[0].plain):
        return

    def named_by(text: Text) -> Text:
        return min(heading, key=lambda name: abs(name.centre[1] - text.centre[1]))

    # A second cell beside it is of another footing.
    cell = ruling.cell(ruling.divide(one.cell.box, 0)[0])
    for name in heading:
        texts = tuple(text for text in cell.texts if named_by(text) is name)
        callouts = [callout for callout in one.callouts if callout.texts[0] in texts]
        if texts:
            yield Field(Cell(cell.box, texts), [replace(one.headings[0], texts=(name,))], callouts)
