"""Sections that cut no elevation: in a table of columns by storey, or each under its own title."""

import math
from collections import defaultdict
from dataclasses import dataclass

from checker.cad.sheet import Dimension, Index
from checker.drawing.texts.titles import Title, names_storey, size_in
from checker.drawing.views.scale import UNITS
from checker.drawing.views.sections import Section
from checker.drawing.views.views import Views
from checker.model.sheets import Box

# In text heights.
_TABLE = 400.0
_NEAR = 16.0


@dataclass(eq=False)
class Cell:
    section: Section
    box: Box  # what is written in here is about the section
    storey: str = ""
    height: float | None = None  # of the storey, in mm
    unparsed: bool = False  # as for a Band


def find_cells(views: Views) -> dict[Title, list[Cell]]:
    survey, height = views.survey, views.survey.sheet.height
    titles = [t for t in views.titles if t.name and t.kind in ("beam", "column") and not t.used]
    titles = [t for t in titles if t.firm or t.texts[0] not in survey.claimed]
    strips = {title: _strip(views, title) for title in titles}
    index = Index(titles, lambda title: Box.of([title.box, strips[title] or title.box]))
    inside = Index(views.bands, lambda band: band.box)
    found: dict[Title, list[Cell]] = defaultdict(list)
    for section in views.sections:
        box = section.box
        if section.owned or any(band.holds(box.centre) for band in inside(box)):
            continue
        offers = []
        for title in index(box.grown(_NEAR * height)):
            strip, gap = strips[title], title.box.gap(box)
            if strip and strip.holds(box[:2]) and strip.holds(box[2:]):
                offers.append((min(gap, _NEAR * height) + (title.box.y1 < box.y0) * height, title))
            elif gap < _NEAR * height and title.box.overlap(box, 0) > -2 * height:
                offers.append((gap + 4 * height * (not title.firm), title))
        if section.title and section.title.name:
            offers = [(0.0, section.title)]
        if offers:
            title = min(offers, key=lambda offer: offer[0])[1]
            found[title].append(Cell(section, _cell(views, section, strips.get(title))))
            title.used = section.owned = True
    for title, own in found.items():
        if strip := strips.get(title):
            _take_rows_under(views, own, strip)
    cells = [cell for own in found.values() for cell in own]
    _fill(views, cells)
    return found


def _take_rows_under(views: Views, cells: list[Cell], strip: Box) -> None:
    """The rows under a section's own may list its bars."""
    rules = _across(views, strip)
    for cell in cells:
        floor = max((other.box.y1 for other in cells if other.box.y1 <= cell.box.y0), default=strip.y0)
        floor = max(floor, cell.box.y0 - 2 * _NEAR * views.survey.sheet.height)
        cell.box = cell.box._replace(y0=min((at for at in rules if at >= floor), default=floor))


def _strip(views: Views, title: Title) -> Box | None:
    """The ruled column of a table that a title heads."""
    height = views.survey.sheet.height
    x, y = title.box.centre
    probe = Box(x - 100 * height, y - title.height, x + 100 * height, y + title.height)
    rules = [edge for edge in views.linework.edges(1, probe) if edge.length > 12 * height]
    left, right = [e for e in rules if e.at < x], [e for e in rules if e.at > x]
    if not (left and right):
        return None
    strip = Box(left[-1].at, max(left[-1].low, right[0].low), right[0].at, min(left[-1].high, right[0].high))
    heads = (
        min(strip.y1 - y, y - strip.y0) < 6 * title.height and abs(x - strip.centre[0]) < 0.35 * strip.width
    )
    return strip if heads and strip.height < _TABLE * height else None


def _across(views: Views, strip: Box) -> list[float]:
    """The rules between its rows."""
    edges = views.linework.edges(0, strip.grown(views.linework.slack))
    return [edge.at for edge in edges if edge.shares(strip.x0, strip.x1) > 0.95 * strip.width]


def _cell(views: Views, section: Section, strip: Box | None) -> Box:
    box, height = section.box, views.survey.sheet.height
    if strip is None:
        return box.grown(10 * height)
    across = _across(views, strip)
    top = min((at for at in across if at > box.y1), default=strip.y1)
    return Box(strip.x0, max((at for at in across if at < box.y0), default=strip.y0), strip.x1, top)


def _fill(views: Views, cells: list[Cell]) -> None:
    survey, height = views.survey, views.survey.sheet.height
    index = Index(cells, lambda cell: cell.box)

    def owner(box: Box) -> Cell | None:
        near = index(Box.at(box.centre))
        return min(near, key=lambda c: c.section.box.gap(box), default=None)

    for callout in survey.callouts:
        if not (callout.taken or callout.prose or callout.bare) and (cell := owner(callout.box)):
            cell.section.callouts.append(callout)
            callout.taken = True
    for text in survey.free_texts() if cells else ():
        if (sizes := size_in(text.plain)) and len(text.plain) < 20 and (cell := owner(text.box)):
            cell.section.size = sizes[0][:2]
        elif (
            survey.notation.looks_like_bars(text.plain) and len(text.plain) < 25 and (cell := owner(text.box))
        ):
            cell.unparsed = True
    dimensions = Index(survey.sheet.dimensions if cells else (), lambda dimension: dimension.box)
    from_right = sorted((cell.box for cell in cells), key=lambda box: -box.x0)
    for cell in cells:
        cell.unparsed |= survey.sheet.damaged(cell.box)
        first = cell.box.x0
        for other in from_right:
            first = min(first, other.x0) if other.x1 > first - height else first
        row = Box(first - 45 * height, cell.box.y0, first, cell.box.y1)
        names = [t for t in survey.sheet.texts_in(row) if row.holds(t.centre) and names_storey(survey, t)]
        cell.storey = max(names, key=lambda text: text.centre[1]).text if names else ""
        cell.height = _storey_height(views, row, dimensions)


def _storey_height(views: Views, row: Box, dimensions: Index[Dimension]) -> float | None:
    slack = 4 * views.linework.slack
    chain = [
        d
        for d in dimensions(row.grown(slack))
        if d.axis == 1
        and d.value
        and row.holds(d.a, slack)
        and row.holds(d.b, slack)
        and d.drawn > 0.2 * row.height
    ]
    if not chain or abs(sum(dimension.drawn for dimension in chain) - row.height) > 2 * slack:
        return None
    written = sum(dimension.value or 0.0 for dimension in chain)
    return min((written * unit for unit in UNITS), key=lambda length: abs(math.log(length / 3000)))
