"""Rebuilds dimensions. The lines, the two end marks and the text of each are painted together."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from checker.cad.sheet import Dimension, Text
from checker.model.sheets import XY, Box
from checker.pdf.arrows import as_arrowhead
from checker.pdf.rounds import Round
from checker.pdf.shapes import Shape, handle_of, heading, middle, offsets

_NEIGHBOURS = 5  # figures before its first mark and after its second
_NEXT = 3  # objects from its lines to its text: the rest of a mark, or a mask, may come between
_SLANT = (0.3, 0.95)  # the sine of a tick's angle to its line
# In text heights.
_LARGEST_MARK = 2.6
_LARGEST_DOT = 1.2
_OVERSHOOT = 2.5  # of an extension line past the dimension line
_TO_TEXT = 2.5
_TOUCH = 0.08


class _Mark(NamedTuple):
    place: int  # among the figures
    at: XY
    tick: XY | None = None  # its direction


@dataclass(eq=False)
class Rebuilt:
    dimension: Dimension
    parts: list[Shape | Round]

    def is_labelled_at(self, box: Box, height: float) -> bool:
        """A text that does not fit stands beyond one end."""
        dimension, length = self.dimension, max(box.width, box.height)
        along, aside = offsets(box.centre, dimension.a, heading(dimension.a, dimension.b))
        beyond = length + _TO_TEXT * height if dimension.drawn < length + 2 * _LARGEST_MARK * height else 0.0
        is_near = abs(aside) < _TO_TEXT * height or dimension.box.gap(box) < _TO_TEXT * height
        return is_near and -beyond < along < dimension.drawn + beyond

    def takes(self, text: Text) -> bool:
        """It is written along the line, or level and midway along it."""
        a, b = self.dimension.a, self.dimension.b
        (u0, v0), (u1, v1) = text.local(a), text.local(b)
        is_parallel = abs(v1 - v0) < abs(u1 - u0) / 10
        is_midway = abs(offsets(text.centre, middle(a, b), heading(a, b))[0]) < text.height
        return (is_parallel or is_midway) and self.is_labelled_at(text.box, text.height)


def rebuild_dimensions(figures: list[Shape | Round], page: int, height: float, grain: float) -> list[Rebuilt]:
    """`figures` are in the order of painting."""
    slack = max(_TOUCH * height, 1.5 * grain)
    marks = [mark for i, figure in enumerate(figures) if (mark := _as_mark(i, figure, height, slack))]
    rebuilt: list[Rebuilt] = []
    start = 0  # the figures before it are taken
    for first, second in _pairs(marks, figures):
        if first.place < start:
            continue
        span = range(max(start, first.place - _NEIGHBOURS), min(len(figures), second.place + _NEIGHBOURS + 1))
        ends = figures[first.place], figures[second.place]
        near = sorted(span, key=lambda i: max(first.place - i, (i - second.place) * 2, 0))
        lines = [
            one
            for i in near
            if isinstance(one := figures[i], Shape) and one not in ends and len(one.points) == 2
        ]
        if found := _between(first, second, lines, height, slack):
            parts, feet = found
            dimension = Dimension(first.at, second.at, handle_of(page, ends[0].order), feet=feet, grain=grain)
            rebuilt.append(Rebuilt(dimension, [*ends, *parts]))
            start = second.place + 1
    return rebuilt


def _pairs(marks: list[_Mark], figures: list[Shape | Round]) -> Iterator[tuple[_Mark, _Mark]]:
    """A short stub of the dimension line may lie between the two, and pass for a tick."""
    for i, first in enumerate(marks):
        for second in marks[i + 1 : i + 4]:
            a, b = figures[first.place], figures[second.place]
            alike = type(a) is type(b) and a.pen == b.pen and math.isclose(a.size, b.size, rel_tol=0.25)
            if alike and second.place - first.place <= _NEIGHBOURS:
                yield first, second


def _as_mark(index: int, figure: Shape | Round, height: float, slack: float) -> _Mark | None:
    if isinstance(figure, Round):
        return _Mark(index, figure.centre) if figure.size < _LARGEST_DOT * height else None
    if len(figure.points) > 4 or not 2 * slack < figure.size < _LARGEST_MARK * height:
        return None
    if len(figure.points) == 2:
        return _Mark(index, middle(*figure.points), heading(*figure.points))
    if len(figure.points) == 3:  # an open arrowhead
        left, tip, right = figure.points
        return _Mark(index, tip) if abs(math.dist(left, tip) - math.dist(right, tip)) < 2 * slack else None
    arrowhead = as_arrowhead(figure, height, slack)
    return _Mark(index, arrowhead[0]) if arrowhead else None


def _between(
    first: _Mark, second: _Mark, lines: list[Shape], height: float, slack: float
) -> tuple[list[Shape], tuple[XY, ...]] | None:
    """Its lines and its feet. `lines` are those painted with the marks, the nearest first."""
    length, direction = math.dist(first.at, second.at), heading(first.at, second.at)
    sines = [abs(offsets(mark.tick, (0.0, 0.0), direction)[1]) for mark in (first, second) if mark.tick]
    if length < 2 * slack or not all(_SLANT[0] < sine < _SLANT[1] for sine in sines):
        return None
    placed = {line: [offsets(point, first.at, direction) for point in line.points] for line in lines}
    # Over a short length, the rounding of its ends turns the line.
    skew = slack / length

    def is_along(line: Shape) -> bool:
        (a, off_a), (b, off_b) = sorted(placed[line])
        within = (
            a < length - slack and b > slack
            if length > _LARGEST_MARK * height
            else a < length + 2 * height and b > -2 * height
        )
        return within and abs(off_a) < slack + skew * abs(a) and abs(off_b) < slack + skew * abs(b)

    def is_extension(line: Shape, at: float) -> bool:
        (a, low), (b, high) = sorted(placed[line], key=lambda point: point[1])
        square = all(abs(along - at) < slack + skew * abs(off) for along, off in ((a, low), (b, high)))
        return (
            square
            and low < slack
            and high > -slack
            and min(-low, high) < _OVERSHOOT * height
            and high - low > slack
        )

    along = [line for line in lines if is_along(line)][:2]
    extensions = [next((line for line in lines if is_extension(line, at)), None) for at in (0.0, length)]
    if not along or not any(extensions):
        return None
    feet = tuple(
        max(line.points, key=lambda point: math.dist(point, mark.at)) if line else mark.at
        for line, mark in zip(extensions, (first, second), strict=True)
    )
    return [*along, *filter(None, extensions)], feet


def give_texts(rebuilt: list[Rebuilt], texts: list[Text]) -> None:
    """To each the text that is painted with its lines or just after them, or else just before them."""
    texts = sorted(texts, key=lambda text: text.owner)
    owners = [text.owner for text in texts]
    lettered: set[Rebuilt] = set()
    for before in (False, True):
        for one in (one for one in rebuilt if one not in lettered):
            orders = [part.order for part in one.parts]
            first, last = (min(orders) - _NEXT, min(orders)) if before else (min(orders), max(orders) + _NEXT)
            near = texts[bisect_left(owners, first) : bisect_right(owners, last)]
            if own := next((text for text in near if not text.dimension and one.takes(text)), None):
                lettered.add(one)
                for line in (line for line in near if line.owner == own.owner):
                    line.dimension = one.dimension
