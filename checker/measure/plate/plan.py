"""A slab, a wall or a footing seen square on: its outline, what crosses it, and its panels.

Axes 0 and 1 lie in the plate, along its bars, and axis 2 goes through it.
"""

from functools import cached_property

import numpy as np
import shapely

from checker.geometry.areas import Area, edges_of, hull_of
from checker.geometry.vectors import Array, Frame, Indexes, box_of
from checker.measure.bodies import Body, Site
from checker.measure.linear.framing import GAP

_FAR = 1e7  # mm, beyond any plate
_FEW = 4  # panels, which are as quickly tried one by one
_SLIVER = 123.0  # mm: a narrower strip outside a beam does not join two panels
_THICKEST_WALL = 1000.0  # mm; a wall whose box is thicker is curved, or turns a corner


class Region:
    """An area that answers many questions about lines through it at once."""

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
        low, high = ends.take(keys.searchsorted(line * _FAR + along), axis=1)
        return low, high

    def _crossings(self, axis: int, lines: Array) -> tuple[Array, Array]:
        """Where lines cross the edges, laid end to end for one search; and the chord that ends at each."""
        x, y = self._edges[:, :, axis], self._edges[:, :, 1 - axis]
        i, j = ((y[:, 0] < lines[:, None]) != (y[:, 1] < lines[:, None])).nonzero()
        hits = x[j, 0] + (lines[i] - y[j, 0]) / (y[j, 1] - y[j, 0]) * (x[j, 1] - x[j, 0])
        order = np.lexsort((hits, i))
        ends = np.full((2, len(hits) + 1), np.nan)
        ends[:, 1::2] = hits[order].reshape(-1, 2).T
        return (i * _FAR + hits)[order], ends


class Plan:
    def __init__(self, body: Body, axes: Array, site: Site) -> None:
        """`axes` are the plan's own, in the body's."""
        self.body, self.site, self._axes = body, site, axes
        self.frame = Frame(body.frame.origin, axes @ body.frame.axes)
        self.box = box_of(self.frame.local(body.element.vertices))
        self.size: Array = self.box[1] - self.box[0]
        self.thickness = float(self.size[2])
        cuts = [self.cut(body, share * self.thickness) for share in (0.107, 0.503, 0.893)]
        self.outline: Area = max(cuts, key=lambda cut: round(cut.area, -3))
        self.even = all(cut.area > 0.98 * self.outline.area for cut in cuts)

    def cut(self, body: Body, level: float) -> Area:
        return body.element.section(self.frame.plane(2, level))

    def point(self, axis: int, along: float, across: float, level: float) -> Array:
        """In the member's own axes."""
        return np.asarray(np.array([along, across, level])[[axis, 1 - axis, 2]] @ self._axes)

    def faces_at(self, spot: Array, level: float) -> tuple[float, float]:
        """The levels of the two faces, where the thickness varies."""
        through = Frame(self.frame.origin, self.frame.axes[[2, 0, 1]])
        found = self.body.element.intervals(through, spot[None])
        return next(((a, b) for a, b in found if a < level < b), (0.0, self.thickness))

    @cached_property
    def carriers(self) -> dict[Body, Area]:
        """The beams, walls and columns under a slab or in it, in plan."""
        found = {}
        for other in self.site.neighbours(self.body, GAP) if self.body.kind == "slab" else []:
            if other.kind not in ("beam", "wall", "column"):
                continue
            corners = self.frame.local(other.element.vertices)
            low, high = corners[:, 2].min(), corners[:, 2].max()
            # What only stands on the slab carries nothing, unless it is an upstand beam.
            foot = self.thickness + GAP if other.kind == "beam" else self.thickness / 2
            if low < foot and high > -GAP:
                if other.straight or (other.kind == "wall" and other.size[1] < _THICKEST_WALL):
                    found[other] = hull_of(corners[:, :2])
                else:
                    found[other] = self.cut(other, max(high - 50, (low + high) / 2))
        return found

    @cached_property
    def free(self) -> Region:
        """The concrete that its own bars must fill."""
        taken = list(self.carriers.values())
        if self.body.kind == "wall":
            taken = [self.cut(other, self.thickness / 2) for other in self.site.neighbours(self.body, 0.0)]
        # Beams may stop short of columns; closing those slits keeps the panels apart.
        closed = shapely.union_all(shapely.buffer(taken, GAP, join_style="mitre"))
        left = self.outline.difference(closed.buffer(-GAP, join_style="mitre"))
        return Region(left.buffer(-_SLIVER / 2, join_style="mitre").buffer(_SLIVER / 2, join_style="mitre"))

    @cached_property
    def panels(self) -> list[Region]:
        parts = shapely.get_parts(self.free.area)
        shapely.prepare(parts)
        return [Region(part) for part in parts]

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree([panel.area for panel in self.panels])

    def panel_at(self, axis: int, along: Array, across: Array) -> Indexes:
        """-1 for a point in none."""
        xy = (across, along) if axis else (along, across)
        found = np.full(len(along), -1)
        if len(self.panels) <= _FEW:
            for number, panel in enumerate(self.panels):
                found[shapely.intersects_xy(panel.area, *xy)] = number
        else:
            which, numbers = self._tree.query(shapely.points(*xy), predicate="intersects")
            found[which] = numbers
        return found
