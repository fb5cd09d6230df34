"""The centre line of a wide line, from the triangles that it is painted with."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import shapely

from checker.model.sheets import XY
from checker.pdf.shapes import middle, points_of, without_straights

Side: TypeAlias = tuple[XY, XY]

SLENDER = 4.0  # the least length of a wide line over its width
_SPUR = 1.5  # line widths; a shorter branch of a centre line only runs into a corner


def area_of(triangle: Sequence[XY]) -> float:
    a, b, c = triangle[:3]
    return abs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2


class Strip:
    def __init__(self, triangles: list[list[XY]]) -> None:
        self._sides = [[(min(p, q), max(p, q)) for p, q in ((a, b), (b, c), (c, a))] for a, b, c in triangles]
        self._uses = Counter(side for three in self._sides for side in three)
        outline = sum(math.dist(*side) for side, uses in self._uses.items() if uses == 1)
        self.width = 2 * sum(map(area_of, triangles)) / outline if outline else 0.0
        self.length = outline / 2 - 2 * self.width

    @property
    def is_plain(self) -> bool:
        """Each triangle shares a side with the next, and none lies over another."""
        shared = sum(uses - 1 for uses in self._uses.values())
        return max(self._uses.values(), default=0) == 2 and len(self._sides) - shared in (0, 1)

    def centre_lines(self) -> Iterator[list[XY]]:
        """Through the middles of the sides that its triangles share."""
        lines = _merged([link for three in self._sides for link in self._links(three)])
        if len(lines) > 1:
            ends = Counter(line[i] for line in lines for i in (0, -1))
            lines = _merged([line for line in lines if not self._is_spur(line, ends)])
        for line in lines:
            corners = points_of(shapely.linestrings(line).simplify(self.width / 2))
            yield without_straights(self._squared(corners, line), self.width / 10)

    def _links(self, sides: list[Side]) -> list[list[XY]]:
        """Across one triangle. A line ends in the shortest side of its last one."""
        shared = [side for side in sides if self._uses[side] > 1]
        if len(shared) == 1:
            shared.append(
                min((side for side in sides if side not in shared), key=lambda side: math.dist(*side))
            )
        shared.sort(key=lambda side: -math.dist(*side))
        return [[middle(*shared[0]), middle(*other)] for other in shared[1:]]

    def _is_spur(self, line: list[XY], ends: Counter[XY]) -> bool:
        is_free = min(ends[line[0]], ends[line[-1]]) == 1
        return is_free and sum(math.dist(a, b) for a, b in pairwise(line)) < _SPUR * self.width

    def _squared(self, corners: list[XY], traced: list[XY]) -> list[XY]:
        """A centre line cuts its corners, which would tilt the level and upright runs between them."""
        squared = [list(corner) for corner in corners]
        if corners[0] == corners[-1]:
            squared[-1] = squared[0]
        middles = [middle(a, b) for a, b in pairwise(traced)]
        for i, (a, b) in enumerate(pairwise(corners)):
            for across in (0, 1):
                if abs(a[across] - b[across]) < self.width and math.dist(a, b) > SLENDER * self.width:
                    squared[i][across] = squared[i + 1][across] = _level(middles, a, b, across, self.width)
        return [(x, y) for x, y in squared]


def _level(points: list[XY], a: XY, b: XY, across: int, width: float) -> float:
    """Of the point that lies nearest to the middle of a run."""
    centre = middle(a, b)
    on_run = [point for point in points if abs(point[across] - centre[across]) < width]
    return min(on_run or [centre], key=lambda point: math.dist(point, centre))[across]


def _merged(lines: list[list[XY]]) -> list[list[XY]]:
    if not lines:
        return []
    points = [point for line in lines for point in line]
    parts: Any = shapely.linestrings(points, indices=[i for i, line in enumerate(lines) for _ in line])
    return [
        points_of(part) for part in shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts)))
    ]
