"""An area of a plate that answers many questions about lines through it at once."""

from functools import cached_property

import numpy as np
import shapely

from checker.geometry.areas import Area, edges_of
from checker.geometry.vectors import Array, Indexes

FAR = 1e7  # mm, beyond any plate: lines that are laid end to end for one search lie this far apart


class Region:
    def __init__(self, area: Area) -> None:
        self.area = area
        self._edges = edges_of(area).round(2)
        self._square = bool((self._edges[:, 0] == self._edges[:, 1]).any(axis=1).all())
        self._bands: dict[int, tuple[Array, Array, Array]] = {}

    @cached_property
    def size(self) -> tuple[float, float]:
        x0, y0, x1, y1 = self.area.bounds
        return x1 - x0, y1 - y0

    @cached_property
    def filled(self) -> "Region":
        return Region(shapely.Polygon(self.area.exterior)) if self.area.interiors else self

    def chords(self, axis: int, along: Array, across: Array) -> tuple[Array, Array]:
        """The ends of the chord along `axis` through each point; NaN for a point outside."""
        across = across.round(1) + 0.003
        if self._square:  # one line stands for all between two corners
            if axis not in self._bands:
                lines = np.unique(self._edges[:, 0, 1 - axis])
                self._bands[axis] = lines, *self._crossings(axis, lines)
            lines, keys, ends = self._bands[axis]
            line = lines.searchsorted(across)
        else:
            lines, line = np.unique(across, return_inverse=True)
            keys, ends = self._crossings(axis, lines)
        low, high = ends.take(keys.searchsorted(line * FAR + along), axis=1)
        return low, high

    def all_chords(self, axis: int, across: Array) -> tuple[Indexes, Array, Array]:
        """Every chord along `axis` on each of these lines, in order: its line's number and its two ends."""
        keys, ends = self._crossings(axis, across.round(1) + 0.003)
        low, high = ends[:, 1::2]
        return np.rint(keys[::2] / FAR).astype(int), low, high

    def _crossings(self, axis: int, lines: Array) -> tuple[Array, Array]:
        """Where lines cross the edges, laid end to end for one search; and the chord that ends at each."""
        x, y = self._edges[:, :, axis], self._edges[:, :, 1 - axis]
        i, j = ((y[:, 0] < lines[:, None]) != (y[:, 1] < lines[:, None])).nonzero()
        hits = x[j, 0] + (lines[i] - y[j, 0]) / (y[j, 1] - y[j, 0]) * (x[j, 1] - x[j, 0])
        order = np.lexsort((hits, i))
        ends = np.full((2, len(hits) + 1), np.nan)
        ends[:, 1::2] = hits[order].reshape(-1, 2).T
        return (i * FAR + hits)[order], ends
