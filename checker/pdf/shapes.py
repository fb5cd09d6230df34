"""What is painted on a page. Lengths are in mm on the paper, from the lower left corner as it is shown."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, Literal, NamedTuple, TypeAlias

import shapely

from checker.model.sheets import XY, Box

POINT = 25.4 / 72  # mm
Dash: TypeAlias = Literal["", "dashed", "chain"]


class Matrix(NamedTuple):
    a: float
    b: float
    c: float
    d: float
    e: float
    f: float

    def apply(self, points: Iterable[XY]) -> list[XY]:
        a, b, c, d, e, f = self
        return [(a * x + c * y + e, b * x + d * y + f) for x, y in points]

    def box(self, x0: float, y0: float, x1: float, y1: float) -> Box:
        return Box.around(self.apply([(x0, y0), (x1, y0), (x1, y1), (x0, y1)]))

    def then(self, outer: "Matrix") -> "Matrix":
        turn = outer._replace(e=0.0, f=0.0)
        (a, b), (c, d) = turn.apply([(self.a, self.b), (self.c, self.d)])
        return Matrix(a, b, c, d, *outer.apply([(self.e, self.f)])[0])

    def inverse(self) -> "Matrix":
        a, b, c, d, e, f = self
        area = a * d - b * c
        return Matrix(
            d / area, -b / area, -c / area, a / area, (c * f - d * e) / area, (b * e - a * f) / area
        )


class Pen(NamedTuple):
    layer: str
    colour: int
    dash: Dash = ""


class Shape:
    """One line with its bends, or one filled outline."""

    __slots__ = ("_box", "filled", "order", "pen", "points")

    def __init__(self, points: list[XY], pen: Pen, order: int, filled: bool = False) -> None:
        self.points, self.pen, self.filled = points, pen, filled
        self.order = order  # the number of its object on the page
        self._box: Box | None = None

    @property
    def box(self) -> Box:
        if self._box is None:
            self._box = Box.around(self.points)
        return self._box

    @property
    def size(self) -> float:
        x0, y0, x1, y1 = self.box
        return max(x1 - x0, y1 - y0)

    @property
    def closed(self) -> bool:
        return self.points[0] == self.points[-1]


def heading(a: XY, b: XY) -> XY:
    """The unit vector from one point to the other."""
    length = math.dist(a, b) or 1.0
    return (b[0] - a[0]) / length, (b[1] - a[1]) / length


def offsets(point: XY, start: XY, direction: XY) -> XY:
    """Along a line from its start, and to its left."""
    dx, dy = point[0] - start[0], point[1] - start[1]
    return dx * direction[0] + dy * direction[1], dy * direction[0] - dx * direction[1]


def middle(a: XY, b: XY) -> XY:
    return (a[0] + b[0]) / 2, (a[1] + b[1]) / 2


def handle_of(page: int, order: int) -> str:
    """What stands for a DXF's handle: the page, and the number of the object on it."""
    return f"p{page}:{order}"


def without_straights(points: list[XY], slack: float) -> list[XY]:
    """Without the points at which the line does not bend."""
    kept = [points[0]]
    for point, following in pairwise(points[1:]):
        if abs(offsets(point, kept[-1], heading(kept[-1], following))[1]) > slack:
            kept.append(point)
    return [*kept, points[-1]]


def points_of(geometry: Any) -> list[XY]:
    return [(x, y) for x, y in shapely.get_coordinates(geometry).tolist()]
