"""Circles, which a plot has only as curves, polygons and meshes."""

import math
from dataclasses import dataclass
from itertools import pairwise

from checker.model.sheets import XY, Box
from checker.pdf.shapes import Pen, Shape, middle

_OUT_OF_ROUND = 0.09  # of the radius
_FEWEST_CORNERS = 6
_TINY = 4.0  # steps of the plot's grid in a radius. So small a dot is rounded to any shape


@dataclass(eq=False)
class Round:
    centre: XY
    radius: float
    pen: Pen
    order: int
    filled: bool = False

    @property
    def box(self) -> Box:
        return Box.at(self.centre, self.radius)

    @property
    def size(self) -> float:
        return 2 * self.radius


def as_round(ring: list[XY], like: Shape, grain: float) -> Round | None:
    """If the closed line goes once round a circle. It has the pen of `like`."""
    box = Box.around(ring)
    centre, radius = box.centre, (box.width + box.height) / 4
    tiny = like.filled and radius < _TINY * grain
    if len(ring) <= (4 if tiny else _FEWEST_CORNERS) or radius == 0:
        return None
    slack = _OUT_OF_ROUND * radius + min(grain, radius / 3)
    for a, b in pairwise(ring):
        if abs(math.dist(a, centre) - radius) > slack or math.dist(middle(a, b), centre) < radius - slack:
            return None
    return Round(centre, radius, like.pen, like.order, like.filled)
