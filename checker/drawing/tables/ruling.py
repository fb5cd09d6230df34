"""The ruled lines of tables, and the cells and strips that they make."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from checker.cad.sheet import Text
from checker.drawing.shapes.linework import Edge, Linework
from checker.drawing.texts.survey import Survey
from checker.model.sheets import XY, Box

_WIDEST = 130.0  # text heights: a cell may hold a whole section


@dataclass(frozen=True)
class Cell:
    box: Box
    texts: tuple[Text, ...]  # in reading order

    @property
    def plain(self) -> str:
        return " ".join(text.plain for text in self.texts)


class Ruling:
    """A strip is a row (along axis 0) or a column (along axis 1) of a table."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey

    @cached_property
    def _lines(self) -> Linework:
        return Linework(self.survey)

    @property
    def slack(self) -> float:
        """How far a rule drawn by hand may miss another."""
        return 0.5 * self.survey.sheet.height

    def rules(self, axis: int, box: Box) -> list[Edge]:
        """Those along `axis` that touch the box, in order across it."""
        return self._lines.edges(axis, box)

    def beside(self, point: XY, axis: int, shortest: float = 0.0) -> tuple[Edge, Edge] | None:
        """The nearest rule along `axis` on each side of a point."""
        along, across = point[axis], point[1 - axis]
        for share in (0.1, 1.0):  # most are near, and a long table has thousands of rules
            reach = share * _WIDEST * self.survey.sheet.height
            rules = self.rules(axis, Box(along, across - reach, along, across + reach).turned(axis))
            rules = [rule for rule in rules if rule.length > shortest]
            before, after = [r for r in rules if r.at < across], [r for r in rules if r.at > across]
            if before and after:
                return before[-1], after[0]
        return None

    def strip(self, text: Text, axis: int) -> Box | None:
        """Between the rules on the two sides of a text, as far as both run."""
        # A shorter line underlines the text, or rings it.
        shortest = text.box.turned(axis).width + 6 * self.survey.sheet.height
        if not (sides := self.beside(text.centre, axis, shortest)):
            return None
        first, second = sides
        strip = Box(max(first.low, second.low), first.at, min(first.high, second.high), second.at).turned(
            axis
        )
        return strip if len(self._crossing(strip, axis)) > 1 else None

    def _crossing(self, strip: Box, axis: int) -> list[Edge]:
        low, high = strip.range(1 - axis)
        return [
            rule
            for rule in self.rules(1 - axis, strip.grown(self.slack))
            if rule.shares(low, high) > high - low - 2 * self.slack
        ]

    def cell_at(self, point: XY) -> Cell | None:
        """None unless four rules close round the point."""
        rows, columns = self.beside(point, 0), self.beside(point, 1)
        if not (rows and columns):
            return None
        box = Box(columns[0].at, rows[0].at, columns[1].at, rows[1].at)
        for rule in (*rows, *columns):
            low, high = box.range(rule.axis)
            if rule.shares(low, high) < high - low - 2 * self.slack:
                return None
        return self.cell(box)

    def cell(self, box: Box) -> Cell:
        texts = [text for text in self.survey.sheet.texts_in(box) if box.holds(text.centre)]
        return Cell(box, tuple(sorted(texts, key=_reading_order)))

    def divide(self, strip: Box, axis: int) -> list[Box]:
        """At the rules that cross the whole strip: from the left, or from the top."""
        low, high = strip.range(1 - axis)
        start, end = strip.range(axis)
        stops = [start]
        for rule in self._crossing(strip, axis):
            if stops[-1] + self.slack < rule.at < end - self.slack:
                stops.append(rule.at)
        parts = [Box(a, low, b, high).turned(axis) for a, b in pairwise([*stops, end])]
        return parts[::-1] if axis else parts

    def onward(self, start: XY, axis: int, sign: int) -> Iterator[Cell]:
        """The cells that follow one another from a point on a rule, as far as the table goes."""
        along, across = start[axis], start[1 - axis]
        while True:
            inside = along + sign * self.slack
            cell = self.cell_at((across, inside) if axis else (inside, across))
            if cell is None:
                return
            yield cell
            along = cell.box.range(axis)[sign > 0]


def _reading_order(text: Text) -> tuple[float, float]:
    x, y = text.centre
    return (-round(y / text.height), x) if text.axis == 0 else (round(x / text.height), y)
