"""Finds the rows or columns of a table that members' marks head."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, pairwise
from statistics import mode

from checker.drawing.tables.ruling import Cell, Ruling
from checker.drawing.texts.titles import Title, speaks_of_storey
from checker.model.sheets import Box

# In text heights.
_MARK_CELL = 22.0  # the longest that a cell of marks is, along its strip
_OPEN_CELL = 8.0  # the same, for one that the end of the plot cuts off
_BLANK_ROWS = 14.0  # between two strips of one table
_FEWEST_IN_A_ROW = 4  # a mark, a size, bars and stirrups
_LONGEST_MARK = 14  # letters
_LEVELS = 4  # of headings
_MOST_LINES = 12  # in a heading


@dataclass(eq=False)
class Strip:
    box: Box
    axis: int  # 0 for a row
    titles: list[Title]  # the lines of its marks
    table_edge: float = 0.0  # where the strips begin and the headings end: the top, or the left
    usual_kind: str = ""  # by most of the marks of its table

    @property
    def title(self) -> Title:
        names = dict.fromkeys(title.name for title in self.titles)
        sized = next((title for title in self.titles if title.sizes), self.titles[0])
        return replace(sized, name=",".join(names))


def headings_of(ruling: Ruling, strip: Strip, box: Box) -> list[Cell]:
    """Those of one of its cells, the nearest first."""
    along = box.centre[strip.axis]
    start = (strip.table_edge, along) if strip.axis else (along, strip.table_edge)
    cells = ruling.onward(start, 1 - strip.axis, -1 if strip.axis else 1)
    return [cell for cell in islice(cells, _LEVELS) if 0 < len(cell.texts) < _MOST_LINES]


def find_strips(ruling: Ruling, titles: list[Title], kinds: tuple[str, ...]) -> list[Strip]:
    """Each may or may not hold a member: a row of marks is a strip too. `kinds` are those of the marks."""
    marks = [title for title in titles if title.name and title.kind in (*kinds, "") and not title.used]
    marks = [
        title for title in marks if title.marked or not speaks_of_storey(ruling.survey.words, title.plain)
    ]
    strips = []
    for axis in (1, 0):
        sharing: dict[Box, list[Title]] = defaultdict(list)
        for title in marks:
            box = ruling.strip(title.texts[0], axis)
            if box and (title.large or _is_in_a_cell(ruling, title, box, axis)):
                sharing[box].append(title)
        rows = [row for box, own in sharing.items() for row in _unruled_rows(ruling, box, axis, own)]
        found = [strip for box, own in rows for strip in _parted(ruling, box, axis, own)]
        for table in _tables(ruling, found):
            edge = min(strip.box.x0 for strip in table) if axis else max(strip.box.y1 for strip in table)
            marked = any(strip.title.marked for strip in table)
            if len(table) > 2 or (marked and (len(table) > 1 or _has_own_cell(ruling, table[0]))):
                kind = mode(strip.title.kind for strip in table)
                table += _oddly_marked(ruling, table)
                strips += [replace(strip, table_edge=edge, usual_kind=kind) for strip in table]
    return strips


def _is_in_a_cell(ruling: Ruling, title: Title, strip: Box, axis: int) -> bool:
    """The last cell of a strip is open where a plot's window cuts off the table's border."""
    centre, cells = title.texts[0].centre, ruling.divide(strip, axis)
    ends = [cell for cell in (cells[0], cells[-1]) if cell.holds(centre)] if len(cells) > _LEVELS else []
    is_open = any(
        cell.turned(axis).width < _OPEN_CELL * title.height and len(ruling.cell(cell).texts) == 1
        for cell in ends
    )
    return is_open or ruling.cell_at(centre) is not None


def _oddly_marked(ruling: Ruling, table: list[Strip]) -> Iterator[Strip]:
    """Whatever is written in line with the marks is a mark too."""
    axis, first = table[0].axis, table[0]
    if len(table) < 2 or not (start := ruling.cell_at(first.titles[0].texts[0].centre)):
        return
    known = {text for strip in table for title in strip.titles for text in title.texts}
    x, y = start.box.centre
    cells = ruling.onward((first.box.x1, y), 0, 1) if axis else ruling.onward((x, table[-1].box.y0), 1, -1)
    for cell in cells:
        box = ruling.strip(cell.texts[0], axis) if _may_be_mark(ruling, cell) else None
        as_long = box and abs(box.overlap(first.box, axis) - first.box.turned(axis).width) < ruling.slack
        if box and as_long and known.isdisjoint(cell.texts):
            yield Strip(box, axis, [Title([cell.texts[0]], cell.texts[0].text)])


def _may_be_mark(ruling: Ruling, cell: Cell) -> bool:
    words = ruling.survey.words
    heads = any(
        words.says(key, cell.plain) for key in ("storey", "foundation", "mark_word", "remark_heading")
    )
    short = len(cell.plain) < _LONGEST_MARK and bool(re.match("[a-z]", cell.plain))
    return short and not heads and not ruling.survey.notation.looks_like_bars(cell.plain)


def _unruled_rows(ruling: Ruling, box: Box, axis: int, titles: list[Title]) -> list[tuple[Box, list[Title]]]:
    """Marks under one another, each with callouts on its own line, are rows with no rules between them."""
    titles = sorted(titles, key=lambda title: title.box.y0)
    stacked = all(a.box.overlap(b.box, 0) > 0 > a.box.overlap(b.box, 1) for a, b in pairwise(titles))
    if axis or len(titles) < 2 or not stacked:
        return [(box, titles)]
    for title in titles:
        line = ruling.survey.sheet.texts_in(box._replace(y0=title.box.y0, y1=title.box.y1))
        if sum(bool(re.search(r"\d", text.plain)) for text in line) < _FEWEST_IN_A_ROW:
            return [(box, titles)]
    levels = [box.y0, *((a.box.y1 + b.box.y0) / 2 for a, b in pairwise(titles)), box.y1]
    return [
        (box._replace(y0=low, y1=high), [title])
        for title, (low, high) in zip(titles, pairwise(levels), strict=True)
    ]


def _parted(ruling: Ruling, box: Box, axis: int, titles: list[Title]) -> list[Strip]:
    """A table may go on under a second row of marks."""
    cells = ruling.divide(box, axis)
    plain = [t for t in titles if not ruling.survey.words.names("concrete_grade", t.texts[0].plain)]
    by_cell: dict[int, list[Title]] = defaultdict(list)
    for title in [t for t in plain if t.kind] or plain or titles:
        at = min(range(len(cells)), key=lambda i: cells[i].gap(Box.at(title.texts[0].centre)))
        by_cell[at].append(title)
    if any(_scattered(own) for own in by_cell.values()):
        return []  # the frame round a sheet
    places = sorted(by_cell)
    if len({by_cell[at][0].name for at in places}) == 1:
        return [Strip(box, axis, by_cell[places[0]])]
    if places[0] > len(cells) - 1 - places[-1]:  # each mark is under what it names
        ranges = [(a + 1, b + 1) for a, b in pairwise([-1, *places])]
    else:
        ranges = list(pairwise([*places, len(cells)]))
    return [Strip(Box.of(cells[a:b]), axis, by_cell[at]) for at, (a, b) in zip(places, ranges, strict=True)]


def _scattered(titles: list[Title]) -> bool:
    """Marks that share a detail are written as one list."""
    return any(
        all(title.box.gap(other.box) > 3 * title.height for other in titles if other is not title)
        for title in titles
        if len(titles) > 1
    )


def _tables(ruling: Ruling, strips: list[Strip]) -> list[list[Strip]]:
    """Strips that lie side by side, with their marks in line."""
    height = ruling.survey.sheet.height
    tables: list[list[Strip]] = []
    for strip in sorted(strips, key=lambda strip: strip.box[1 - strip.axis]):
        for table in reversed(tables):
            last, axis = table[-1], strip.axis
            in_line = last.titles[0].box.grown(2 * height).overlap(strip.titles[0].box, axis) > 0
            if in_line and -ruling.slack < -last.box.overlap(strip.box, 1 - axis) < _BLANK_ROWS * height:
                table.append(strip)
                break
        else:
            tables.append([strip])
    return tables


def _has_own_cell(ruling: Ruling, strip: Strip) -> bool:
    cells = ruling.divide(strip.box, strip.axis)
    own = min(cells, key=lambda cell: cell.gap(Box.at(strip.titles[0].texts[0].centre)))
    is_closed = strip.title.large or ruling.cell_at(strip.titles[0].texts[0].centre) is not None
    return (
        is_closed
        and len(cells) > 1
        and own.turned(strip.axis).width < _MARK_CELL * ruling.survey.sheet.height
    )
