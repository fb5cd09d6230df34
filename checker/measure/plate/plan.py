"""A slab, a wall or a footing seen square on: its outline, what crosses it, and its panels.

Axes 0 and 1 lie in the plate, along its bars, and axis 2 goes through it.
"""

import math
from functools import cached_property

import numpy as np
import shapely

from checker.geometry.areas import Area, hull_of
from checker.geometry.vectors import Array, Frame, Indexes, box_of
from checker.measure.bodies import Body, Site
from checker.measure.linear.framing import GAP
from checker.measure.plate.regions import Region
from checker.measure.plate.thickness import through, waist_of
from checker.model.values import Number, between

_SLOPING = math.sin(math.radians(12))
_ALONG = math.cos(math.radians(12))
_PROBES = 7  # each way, for the thickness
_FEW = 4  # panels, which are as quickly tried one by one
_SLIVER = 123.0  # mm: a narrower strip outside a beam does not join two panels
THICKEST_WALL = 1000.0  # mm; a wall whose box is thicker is curved, or turns a corner


class Plan:
    def __init__(self, body: Body, axes: Array, site: Site) -> None:
        """`axes` are the plan's own, in the body's."""
        self.body, self.site, self._axes = body, site, axes
        self.frame = Frame(body.frame.origin, axes @ body.frame.axes)
        rises = np.abs(self.frame.axes[:2, 2])
        sloping = body.kind == "slab" and rises.max() > _SLOPING
        self.waist = waist_of(body.element, self.frame, int(rises.argmax())) if sloping else None
        self._soffit = self.waist.soffit if self.waist else 0.0
        self.frame = Frame(self.frame.origin + self._soffit * self.frame.axes[2], self.frame.axes)
        self.box = box_of(self.frame.local(body.element.vertices))
        self.size: Array = self.box[1] - self.box[0]
        self.thickness = self.waist.thickness if self.waist else float(self.size[2])
        # The axis along which it rises, if it is a stair flight: it has steps, or is long and narrow.
        self.flight: int | None = None
        if self.waist and (self.size[2] > self.thickness + GAP or rises.argmax() == self.size[:2].argmax()):
            self.flight = int(rises.argmax())
        cuts = [self.cut(body, share * self.thickness) for share in (0.107, 0.503, 0.893)]
        if self.flight is not None:
            cuts = cuts[:1]  # its ends are cut off at a slant, and its main bars lie low
        self.outline: Area = max(cuts, key=lambda cut: round(cut.area, -3))
        self.even = all(cut.area > 0.98 * self.outline.area for cut in cuts)

    def cut(self, body: Body, level: float) -> Area:
        return body.element.section(self.frame.plane(2, level))

    def point(self, axis: int, along: float, across: float, level: float) -> Array:
        """In the member's own axes."""
        return np.asarray(np.array([along, across, level + self._soffit])[[axis, 1 - axis, 2]] @ self._axes)

    def faces_at(self, spot: Array, level: float) -> tuple[float, float]:
        """The levels of the two faces, where the thickness varies."""
        found = through(self.body.element, self.frame, spot)
        return next(((a, b) for a, b in found if a < level < b), (0.0, self.thickness))

    @cached_property
    def thickness_range(self) -> Number:
        """From its thinnest part to its thickest."""
        if self.even:
            return self.thickness
        xs, ys, _ = np.linspace(self.box[0], self.box[1], 2 * _PROBES + 1)[1::2].T
        spots = [np.array([x, y]) for x in xs for y in ys]
        found = [b - a for spot in spots for a, b in through(self.body.element, self.frame, spot)]
        if not found or np.ptp(found) < 1:  # only its edges differ
            return max(found, default=self.thickness)
        return between(min(found), max(found), "shape", drawn=float(np.median(found)))

    @cached_property
    def carriers(self) -> dict[Body, Area]:
        """The beams, walls and columns under a slab or in it, in plan."""
        found = {}
        for other in self.site.neighbours(self.body, GAP) if self.body.kind == "slab" else []:
            if other.kind not in ("beam", "wall", "column") or not self._may_carry(other):
                continue
            corners = self.frame.local(other.element.vertices)
            low, high = corners[:, 2].min(), corners[:, 2].max()
            # What only stands on the slab carries nothing, unless it is an upstand beam.
            foot = self.thickness + GAP if other.kind == "beam" else self.thickness / 2
            if low < foot and high > -GAP:
                if other.straight or (other.kind == "wall" and other.size[1] < THICKEST_WALL):
                    found[other] = hull_of(corners[:, :2])
                else:
                    found[other] = self.cut(other, max(high - 50, (low + high) / 2))
        return found

    def _may_carry(self, other: Body) -> bool:
        """A flight has only stringers: a wall beside it may just touch it, and its ends are taken apart."""
        if self.flight is None:
            return True
        return other.kind == "beam" and abs(other.axis @ self.frame.axes[self.flight]) > _ALONG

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
