"""Lengths in a view. What is written wins; lines are measured only where dimensions vouch for them."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from checker.cad.sheet import Dimension
from checker.model.values import Number, Stated, Unknown, between

NO_SCALE = "scale"
ROUNDED = "plot"
_GRAINS = 2  # in a length from a plot: one from its two ends, and one from the scale


def agrees(written: float, measured: float, step: float = 1.0, blur: float = 0.0) -> bool:
    """`step` is what the written length is rounded to, and `blur` how far out a plot may put the other."""
    return abs(written - measured) <= max(min(step, 10.0), 0.004 * written, 2.5) + blur


def is_to_scale(dimension: Dimension, unit: float, scale: float) -> bool:
    """`unit` is the mm in a unit of its value, and `scale` those in a drawing unit."""
    blur = _GRAINS * dimension.grain * scale
    return agrees((dimension.value or 0.0) * unit, dimension.drawn * scale, dimension.step * unit, blur)


def common_scale(dimensions: Sequence[Dimension], unit: float) -> tuple[float, list[Dimension]]:
    """The mm in a drawing unit that most of the dimensions agree on, and those that do."""

    def agreeing(scale: float) -> list[Dimension]:
        return [d for d in dimensions if d.value and is_to_scale(d, unit, scale)]

    longest_first = sorted(dimensions, key=lambda dimension: -dimension.drawn)[:40]
    scales = [(d.value or 0.0) * unit / d.drawn for d in longest_first]
    scale = max(scales, key=lambda scale: len(agreeing(scale)))
    return scale, agreeing(scale)


class Ruler:
    """Along one axis of one view. `scale` is None where the lines cannot be trusted."""

    def __init__(
        self, dimensions: Sequence[Dimension], axis: int, unit: float, scale: float | None, slack: float
    ) -> None:
        self.scale, self.slack = scale, slack
        self._blur = _GRAINS * max((d.grain for d in dimensions), default=0.0) * (scale or 0.0)
        self._nodes: list[float] = []
        for end in sorted(end for dimension in dimensions for end in dimension.box.range(axis)):
            if not self._nodes or end - self._nodes[-1] > slack:
                self._nodes.append(end)
        # Nodes whose distances are known share a group; each has a position in its group.
        self._group = list(range(len(self._nodes)))
        self._position = [0.0] * len(self._nodes)
        self._written: dict[tuple[int, int], float] = {}
        self._warped: set[int] = set()  # gaps after these nodes are not to scale
        vouched: set[int] = set()
        for dimension in sorted(dimensions, key=lambda dimension: dimension.drawn):
            i, j = (bisect_left(self._nodes, end - slack) for end in dimension.box.range(axis))
            if i == j or not dimension.value:
                continue
            value = self._written.setdefault((i, j), dimension.value * unit)
            if scale and not agrees(value, self._expected(i, j), dimension.step * unit, self._blur):
                self._warped |= (set(range(i, j)) - vouched) or set(range(i, j))
            vouched |= set(range(i, j))
            self._join(i, j, value)
        self._chain = list(self._group)  # nodes that written lengths alone join
        for i, (low, high) in enumerate(pairwise(self._nodes)):
            if scale and i not in self._warped:
                self._join(i, i + 1, (high - low) * scale)

    def _expected(self, i: int, j: int) -> float:
        """From the shorter dimensions within, and the lines between them."""
        total = 0.0
        while i < j:
            k = max(k for k in range(i, j + 1) if self._group[k] == self._group[i])
            if k == i:
                k = i + 1
                total += (self._nodes[k] - self._nodes[i]) * (self.scale or 0.0)
            else:
                total += self._position[k] - self._position[i]
            i = k
        return total

    def _join(self, i: int, j: int, distance: float) -> None:
        keep, drop = self._group[i], self._group[j]
        shift = self._position[i] + distance - self._position[j]
        for k, group in enumerate(self._group):
            if group == drop != keep:
                self._group[k] = keep
                self._position[k] += shift

    def _node(self, x: float) -> int | None:
        i = bisect_left(self._nodes, x - self.slack)
        return i if i < len(self._nodes) and self._nodes[i] <= x + self.slack else None

    def _locate(self, x: float) -> tuple[int, float, float] | None:
        """A group, and the least and the greatest position in it."""
        if (i := self._node(x)) is not None:
            return self._group[i], self._position[i], self._position[i]
        after = bisect_left(self._nodes, x)
        around = range(max(after - 1, 0), min(after + 1, len(self._nodes)))
        if self.scale and around and after - 1 not in self._warped:
            i = min(around, key=lambda i: abs(self._nodes[i] - x))
            position = self._position[i] + (x - self._nodes[i]) * self.scale
            return self._group[i], position, position
        if len(around) == 2 and self._group[after - 1] == self._group[after]:
            low, high = sorted(self._position[i] for i in around)
            return self._group[after], low, high
        return None

    def to_scale(self, a: float, b: float) -> bool:
        a, b = sorted((a, b))
        gaps = ((self._nodes[i], self._nodes[i + 1]) for i in self._warped)
        return bool(self.scale) and all(min(b, high) - max(a, low) <= self.slack for low, high in gaps)

    def rounded(self, length: float) -> Number:
        """A length that is taken from the lines. On a plot that is a range."""
        if not self._blur:
            return length
        low, high = round(max(0.0, length - self._blur), 1), round(length + self._blur, 1)
        return between(low, high, ROUNDED, drawn=length)

    def length(self, a: float, b: float) -> Number:
        """From `a` to `b`, in mm; negative if `b` comes first."""
        if b < a:
            back = self.length(b, a)
            if isinstance(back, Unknown):
                return Unknown(back.missing, -back.high, -back.low, back.drawn and -back.drawn)
            return -(back.value if isinstance(back, Stated) else back)
        i, j = self._node(a), self._node(b)
        if i is not None and j is not None and (i, j) in self._written:
            return Stated(self._written[i, j], "written")
        first, second = self._locate(a), self._locate(b)
        if first and second and first[0] == second[0] and second[2] < first[1]:
            return Unknown((NO_SCALE,), 0.0, math.inf)  # the dimensions contradict each other
        if first and second and first[0] == second[0] and first[1] == first[2] and second[1] == second[2]:
            chained = i is not None and j is not None and self._chain[i] == self._chain[j]
            length = round(second[1] - first[1], 1)
            return length if chained or a == b else self.rounded(length)
        if self.to_scale(a, b):
            return self.rounded(round((b - a) * (self.scale or 0.0), 1))
        if b - a < self.slack / 10:
            return 0.0
        if first and second and first[0] == second[0]:
            return Unknown((NO_SCALE,), max(0.0, second[1] - first[2]), max(0.0, second[2] - first[1]))
        return Unknown((NO_SCALE,), 0.0, math.inf)
