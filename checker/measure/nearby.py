"""Finds what lies near what, without comparing everything with everything."""

import math
from itertools import product

import numpy as np

from checker.geometry.vectors import Array, Indexes, Mask, norms, ranges

_FEW = 3000  # boxes, which are as quickly searched one by one


class BoxIndex:
    """Boxes (n, 2, 3), packed into groups that lie close together."""

    def __init__(self, boxes: Array) -> None:
        # With the highest corner negated, one comparison serves for all six sides.
        sides, count = np.concatenate([boxes[:, 0], -boxes[:, 1]], axis=1), len(boxes)
        groups = _packed(sides, np.arange(count), math.isqrt(count) // 2 if count > _FEW else count)
        # Short groups are filled up with a box that meets nothing.
        self._numbers = np.full((len(groups), max(1, *map(len, groups))), count)
        for row, group in zip(self._numbers, groups, strict=True):
            row[: len(group)] = group
        self._sides = np.vstack([sides, np.full(6, np.nan)])[self._numbers].transpose(0, 2, 1).copy()
        self._outer = np.fmin.reduce(self._sides, axis=2).T.copy()

    def meeting(self, box: Array, margin: float = 0.0) -> Indexes:
        """Those that come within `margin` of `box` on every axis, in their own order."""
        (x0, y0, z0), (x1, y1, z1) = box.tolist()
        limits = np.array([side + margin for side in (x1, y1, z1, -x0, -y0, -z0)])[:, None]
        if len(self._numbers) == 1:
            return _within(self._sides[0], limits).nonzero()[0]
        groups = _within(self._outer, limits).nonzero()[0]
        near: Indexes = self._numbers.take(groups, axis=0)[_within(self._sides.take(groups, axis=0), limits)]
        near.sort()
        return near


def _within(sides: Array, limits: Array) -> Mask:
    below: Mask = np.logical_and.reduce(sides <= limits, axis=-2)
    return below


def _packed(sides: Array, some: Indexes, size: int) -> list[Indexes]:
    if len(some) <= size:
        return [some]
    sample, half = sides[some[:: 1 + len(some) // 100]], len(some) // 2
    widest = (sample.max(axis=0) - sample.min(axis=0)).argmax()
    some = some[sides[some, widest].argpartition(half)]
    return _packed(sides, some[:half], size) + _packed(sides, some[half:], size)


def close_pairs(points: Array, radius: float) -> tuple[Indexes, Indexes]:
    """Each two points, in a plane or in space, that are at most `radius` apart. The earlier comes first."""
    if len(points) < 2:
        return np.empty(0, dtype=int), np.empty(0, dtype=int)
    # Cells are numbered row by row, so the three that follow each other are one range.
    side = max(radius, float(np.ptp(points)) / 2**19)
    strides = 2 ** (20 * np.arange(points.shape[1], dtype=np.int64))
    cells = ((points - points.min()) // side).astype(np.int64) @ strides
    order = cells.argsort()
    cells = cells[order]
    pairs = []
    for step in np.array(list(product((-1, 0, 1), repeat=len(strides) - 1))) @ strides[1:]:
        starts = cells.searchsorted(cells + step - 1)
        a, b = (order[i] for i in ranges(starts, cells.searchsorted(cells + step + 2) - starts))
        a, b = a[a < b], b[a < b]
        pairs.append((a * len(points) + b)[norms(points[a] - points[b]) <= radius])
    return np.divmod(np.sort(np.concatenate(pairs)), len(points))
