"""Reads bar schedules: loose text in a grid, or a block for each row."""

import re
from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from checker.cad.sheet import Index, Text
from checker.drawing.tables.arithmetic import are_diameters, mass_holds, name_columns
from checker.drawing.texts.measures import number_in
from checker.drawing.texts.notation import DIAMETERS, is_mark, tidy_mark
from checker.drawing.texts.survey import Survey
from checker.drawing.texts.titles import Title, read_title
from checker.model.sheets import XY, Box

# In the order of grammar/drawing.toml, where the first heading that fits wins.
_COLUMNS = (
    "shape", "unit_mass", "partial", "mass", "total_length", "length", "members", "total_count", "count",
    "diameter", "mark", "member", "steel", "serial",
)  # fmt: skip
_TAGS = ("mark", "diameter", "count", "length", "members", "total_count", "total_length", "mass", "member")
_UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0}
_UNNAMED = "column "
_WIDEST = 35.0  # a cell, in text heights


@dataclass(eq=False)
class Row:
    cells: dict[str, Text]
    member: Title | None = None

    @property
    def box(self) -> Box:
        return Box.of(text.box for name, text in self.cells.items() if name != "member")

    @property
    def y(self) -> float:
        return self.cells["diameter"].centre[1]

    @property
    def mark(self) -> str:
        return tidy_mark(self.cells["mark"].plain) if "mark" in self.cells else ""


@dataclass(eq=False)
class Table:
    survey: Survey
    rows: list[Row]
    box: Box
    units: dict[str, float] = field(default_factory=dict)  # by column, where its heading says
    marked: bool = True  # else its rows have serial numbers, which may or may not be the marks


def find_tables(survey: Survey) -> list[Table]:
    tables = _block_tables(survey)
    for text in survey.free_texts():
        if text not in survey.claimed and _heads_diameters(survey, text) and (table := _grid(survey, text)):
            tables.append(_claimed(table))
    # Beside a heading for the mass, a column may show by its figures that it holds the diameters.
    for mass in (text for text in survey.free_texts() if survey.words.says("mass_heading", text.plain)):
        for text in survey.free_texts(mass.box.grown(5 * _WIDEST * mass.height, mass.height)):
            table = None if {text, mass} & survey.claimed or number_in(text.plain) else _grid(survey, text)
            if table and _weighs_as_steel(table):
                tables.append(_claimed(table))
    return tables


def _claimed(table: Table) -> Table:
    survey = table.survey
    survey.claimed.update(t for t in survey.sheet.texts_in(table.box) if table.box.holds(t.centre))
    return table


def _figures(rows: list[Row]) -> list[dict[str, float]]:
    return [
        {name: value for name, text in row.cells.items() if (value := number_in(text.plain))} for row in rows
    ]


def _weighs_as_steel(table: Table) -> bool:
    rows = _figures(table.rows)
    sizes = [row.get("diameter", 0.0) for row in rows]
    return are_diameters(sizes) and sum(bool(mass_holds(row)) for row in rows) > len(rows) / 2


def _name_by_arithmetic(rows: list[Row]) -> None:
    unnamed = sorted({name for row in rows for name in row.cells if name.startswith(_UNNAMED)})
    names = name_columns(_figures(rows), unnamed) if unnamed else {}
    for row in rows:
        row.cells = {names.get(name, name): text for name, text in row.cells.items()}


def diameter_in(survey: Survey, text: Text) -> float | None:
    match = survey.words.pattern(r"(?:ø|<diameter_sign>)? ?(\d\d?(?:[.,]\d)?)(?: ?mm)?").fullmatch(text.plain)
    value = float(match[1].replace(",", ".")) if match else 0.0
    return value if DIAMETERS[0] <= value <= DIAMETERS[1] else None


def _block_tables(survey: Survey) -> list[Table]:
    blocks: dict[int, dict[str, Text]] = defaultdict(dict)
    for text in survey.free_texts():
        if text.tag:
            name = next((n for n in _TAGS if survey.words.names(f"{n}_tag", text.tag.lower())), None)
            blocks[text.owner].setdefault(name or text.tag, text)
    rows = [
        Row(cells)
        for cells in blocks.values()
        if {"mark", "diameter"} <= cells.keys()
        and len(cells.keys() & {"count", "length", "total_length", "mass"}) > 1
        and diameter_in(survey, cells["diameter"])
    ]
    stacks: list[list[Row]] = []
    for row in sorted(rows, key=lambda row: -row.y):
        cell = row.cells["diameter"]
        survey.claimed.update(row.cells.values())
        for stack in stacks:
            last = stack[-1].cells["diameter"]
            if (
                abs(last.centre[0] - cell.centre[0]) < 4 * cell.height
                and stack[-1].y - row.y < 16 * cell.height
            ):
                stack.append(row)
                break
        else:
            stacks.append([row])
    tables = []
    for stack in stacks:
        height, box = stack[0].cells["diameter"].height, Box.of(row.box for row in stack)
        beside = Box(box.x0 - 14 * height, box.y0 - 2 * height, box.x1, box.y1 + 4 * height)
        marks = min(row.cells["mark"].box.x0 for row in stack)
        names = [
            t for t in survey.free_texts(beside) if t.box.x0 < marks or t.centre[1] > stack[0].y + height
        ]
        _name_rows(survey, stack, names + [row.cells["member"] for row in stack if "member" in row.cells])
        tables.append(Table(survey, stack, box.grown(2 * height)))
    return tables


def _rules(survey: Survey, axis: int, box: Box) -> list[float]:
    """Where the ruled lines along `axis` lie, that cross a box."""
    return sorted({s.a[1 - axis] for s in survey.lines(box) if s.axis == axis})


def _heads_diameters(survey: Survey, text: Text) -> bool:
    heading = r"[(\s]*<diameter_heading>[\s.]*(?:thep|ø|d)?\s*(?:[(\[]? ?mm ?[)\]]?)?"
    return bool(survey.words.pattern(heading).fullmatch(text.plain))


def _diameters_under(survey: Survey, anchor: Text) -> list[Text]:
    """Down to a wide gap, or to the heading of the next table."""
    height, floor = anchor.height, anchor.centre[1]
    left, right = _cell(survey, anchor, _WIDEST * height) or (anchor.box.x0 - height, anchor.box.x1 + height)
    column: list[Text] = []
    while True:
        strip = Box(left, floor - 12 * height, right, floor - 0.6 * height)
        below = [text for text in survey.free_texts(strip) if strip.holds(text.centre)]
        if not below:
            return column
        text = max(below, key=lambda text: text.centre[1])
        passed = Box(left - 25 * height, text.box.y0, right + 25 * height, floor - 0.6 * height)
        if column and any(_heads_diameters(survey, other) for other in survey.free_texts(passed)):
            return column
        floor = text.centre[1]
        if diameter_in(survey, text):
            column.append(text)
        elif not column and anchor.centre[1] - floor > 8 * height:
            return column


def _grid(survey: Survey, anchor: Text) -> Table | None:
    """`anchor` may head the column of diameters."""
    height, (x, y) = anchor.height, anchor.centre
    if not (column := _diameters_under(survey, anchor)):
        return None
    first = column[0]
    pitch = median([a.centre[1] - b.centre[1] for a, b in pairwise(column)] or [2.5 * height])
    band = Box(
        x - 200 * height, first.centre[1] + max(0.45 * pitch, height), x + 200 * height, y + 4.5 * height
    )
    headings = _headings(survey, anchor, band)
    columns, units = _columns(survey, anchor, headings, first)
    marked = "mark" in columns
    if not marked and "serial" in columns:
        columns["mark"] = columns.pop("serial")
    named = [name for name in columns if not name.startswith(_UNNAMED)]
    if "diameter" not in named or len(named) < 3 or not (marked or {"length", "count"} <= set(named)):
        return None
    low, high = min(a for a, _ in columns.values()), max(b for _, b in columns.values())
    rows = []
    for text in column:
        level = Box(low, text.centre[1], high, text.centre[1]).grown(0, min(0.45 * pitch, 1.2 * height))
        cells = {"diameter": text}
        for other in sorted(survey.free_texts(level), key=lambda t: abs(t.centre[1] - text.centre[1])):
            name = next((n for n, (a, b) in columns.items() if a <= other.centre[0] <= b), None)
            if name and level.holds(other.centre):
                cells.setdefault(name, other)
        if (
            is_mark(tidy_mark(cells["mark"].plain))
            if "mark" in cells
            else "mark" not in columns and "length" in cells
        ):
            rows.append(Row(cells))
        elif rows and len(cells) < len(rows[-1].cells) - 2:
            break  # a summary by diameter follows
    if not rows:
        return None
    _name_by_arithmetic(rows)
    top = max(text.box.y1 for text in headings)
    box = Box(min(low, *(t.box.x0 for t in headings)), rows[-1].y - 0.5 * pitch, high, top)
    # Members are named in a column of their own, or on a line over their rows.
    wide = Box(box.x0 - 12 * height * ("member" not in columns), box.y0, columns["diameter"][0], y - height)
    cells_used = {text for row in rows for name, text in row.cells.items() if name != "member"}
    shape = columns.get("shape", (0.0, 0.0))
    names = [t for t in survey.free_texts(wide) if t not in cells_used and t not in headings]
    if frame := _rules(survey, 1, Box(wide.x0 - 10 * height, y, box.x0 + height, y)):
        names = [text for text in names if text.centre[0] > frame[0]]
    _name_rows(survey, rows, [t for t in names if not shape[0] < t.centre[0] < shape[1]])
    return Table(survey, rows, box, units, marked)


def _cell(survey: Survey, text: Text, reach: float) -> XY | None:
    """The ruled lines to the left and the right of a text."""
    x, y = text.centre
    rules = _rules(survey, 1, Box(x - reach, y, x + reach, y))
    before, after = [at for at in rules if at < x], [at for at in rules if at > x]
    return (before[-1], after[0]) if before and after else None


def _headings(survey: Survey, anchor: Text, band: Box) -> list[Text]:
    """The texts of the heading: within the table's top rule, or else with no wide gap between."""
    x, y = anchor.centre
    height = anchor.height
    texts = [t for t in survey.free_texts(band) if band.holds(t.centre) and t.height < 1.5 * height]
    under = [at for at in _rules(survey, 0, Box(x, band.y0 - 2 * height, x, y)) if at > band.y0 - height]
    if under and _cell(survey, anchor, _WIDEST * height):
        floor = (
            under[0]
            if under[-1] - under[0] > 2.2 * height and _spans(survey, anchor, under[-1], under[0])
            else under[-1]
        )
        rule = [
            s for s in survey.lines(Box(band.x0, floor, band.x1, floor).grown(0.1 * height)) if s.axis == 0
        ]
        low = high = x
        for _ in rule:
            touching = [
                s.box for s in rule if s.box.x0 <= high + 0.2 * height and s.box.x1 >= low - 0.2 * height
            ]
            reach = min(box.x0 for box in touching), max(box.x1 for box in touching)
            if reach == (low, high):
                break
            low, high = reach
        return [t for t in texts if low < t.centre[0] < high and t.centre[1] > floor]
    chain = [anchor]
    for text in sorted(texts, key=lambda text: abs(text.centre[0] - x)):
        if text is not anchor and any(text.box.gap(other.box) < 14 * height for other in chain):
            chain.append(text)
    return [text for text in chain if re.search(r"[^-=_\s]", text.text)]


def _spans(survey: Survey, anchor: Text, top: float, bottom: float) -> bool:
    """A second tier of the heading lies between two rules, such as a row of units."""
    x = anchor.centre[0]
    return bool(survey.sheet.texts_in(Box(x - anchor.height, bottom, x + anchor.height, top)))


def _columns(
    survey: Survey, anchor: Text, headings: list[Text], first: Text
) -> tuple[dict[str, XY], dict[str, float]]:
    height, y = anchor.height, first.centre[1]
    low, high = min(t.box.x0 for t in headings), max(t.box.x1 for t in headings)
    ruled = _cell(survey, first, _WIDEST * height) is not None
    spans: dict[Text, XY] = {text: text.box.range(0) for text in headings}
    if ruled:
        spans = {text: _cell(survey, text, 2 * _WIDEST * height) or spans[text] for text in headings}
        # The lowest tier gives the columns; the lines of a bar's sketch must not.
        bounds = sorted({round(at / (0.3 * height)): at for span in spans.values() for at in span}.values())
    else:
        cells = sorted(survey.free_texts(Box(low, y, high, y)), key=lambda text: text.box.x0)
        taken = sorted([t.box.range(0) for t in cells] + list(spans.values()))
        bounds, end = [taken[0][0] - height], taken[0][1]
        for start, stop in taken[1:]:
            bounds += [(end + start) / 2] if start > end + 0.3 * height else []
            end = max(end, stop)
        bounds.append(end + 2 * height)
    columns: dict[str, XY] = {}
    units = {}
    for a, b in pairwise(bounds):
        above = [t for t, (start, end) in spans.items() if min(b, end) - max(a, start) > 0.4 * height]
        above.sort(key=lambda t: -t.centre[1] if t.axis == 0 else t.centre[0])
        heading = " ".join(text.plain for text in above)
        name = next((name for name in _COLUMNS if survey.words.says(f"{name}_heading", heading)), None)
        if name == "total_count" and re.search(r"[(\[]c?m?m[)\]]", heading):
            name = "total_length"
        if a < first.centre[0] < b and name is None:
            name = "diameter"
        if name in columns and name == "count":
            name = "members"  # or the total count: the rows' arithmetic tells
        if heading and (name is None or name in columns):
            columns[f"{_UNNAMED}{len(columns):02}"] = (a, b)
        elif name:
            columns[name] = (a, b)
            if unit := re.search(r"[(\[ ](mm|cm|m)\b", heading):
                units[name] = _UNITS[unit[1]]
    return columns, units


def _name_rows(survey: Survey, rows: list[Row], texts: list[Text]) -> None:
    titles = []
    for text in texts:
        if (
            (title := read_title(survey, text))
            and title.name
            and (title.kind or title.marked)
            and title.kind != "schedule"
        ):
            titles.append(title)
            survey.claimed.add(text)
    if not titles:
        return
    slack = 0.7 * rows[0].cells["diameter"].height
    # Marks start again for each member. Its name is anywhere beside its rows, or just over them.
    runs = [[rows[0]]]
    for before, row in pairwise(rows):
        if _order(row.mark) <= _order(before.mark):
            runs.append([])
        runs[-1].append(row)
    tops = [max(title.box.y1 for title in titles), *(run[-1].y - slack for run in runs)]
    index, (left, _, right, _) = Index(titles, lambda t: Box.at(t.box.centre)), Box.of(t.box for t in titles)
    named = [
        [t for t in index(Box(left, bottom, right, top)) if bottom < t.box.centre[1] <= top]
        for top, bottom in pairwise(tops)
    ]
    if all(len({title.name for title in found}) == 1 for found in named):
        for run, found in zip(runs, named, strict=True):
            for row in run:
                row.member = found[0]
        return
    # Else a name holds from the top of its cell, down to the next name.
    starts = {}
    for title in titles:
        x, y = title.box.centre
        top = rows[0].y + 4 * slack
        # A long table has thousands of rules, and the one that is wanted is mostly near.
        over = _rules(survey, 0, Box(x, y, x, min(top, y + 100 * slack))) or _rules(
            survey, 0, Box(x, y, x, top)
        )
        starts[title] = max(over[0] if over else y, y + slack)
    titles.sort(key=starts.__getitem__)
    for row in rows:
        above = bisect_right(titles, row.y, key=starts.__getitem__)
        row.member = titles[above] if above < len(titles) else None


def _order(mark: str) -> tuple[int, str]:
    return int(re.sub(r"\D", "", mark) or 0), mark
