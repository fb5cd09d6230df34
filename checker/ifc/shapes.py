"""The centreline and diameter of each solid of a bar. Equal solids are worked out once."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from checker.geometry.centreline import Centreline, trace
from checker.geometry.curves import lines
from checker.geometry.faults import Unreadable
from checker.geometry.vectors import UP, Array, norms, transform
from checker.ifc import limits
from checker.ifc.directrix import directrix
from checker.ifc.entities import Entity
from checker.ifc.likeness import Point, likeness
from checker.ifc.meshes import Mesher
from checker.ifc.placement import Placer, direction

THINNEST, THICKEST = 1.0, 150.0  # mm: beyond these the file's unit is wrong, or it is no bar
_NOWHERE = (0.0, 0.0, 0.0)


class Shape(NamedTuple):
    line: Centreline
    diameter: float


class _Original:
    """The first solid met of one shape, and that solid turned in each way that has been asked for."""

    def __init__(self, shapes: list[Shape], anchor: Point) -> None:
        self.shapes, self.anchor = shapes, anchor
        self._turned: dict[tuple[float, ...], list[Shape]] = {}

    def turned(self, key: tuple[float, ...]) -> list[Shape]:
        """`key` is the nine numbers of the rotation."""
        if (shapes := self._turned.get(key)) is None:
            rotation = np.reshape(key, (3, 3))
            scales = norms(rotation.T).tolist()
            if max(scales) - min(scales) > 1e-4:
                raise Unreadable("it is stretched unevenly, so its section is not round")
            matrix = np.eye(4)
            matrix[:3, :3] = rotation
            shapes = [Shape(s.line.moved(matrix, scales[0]), s.diameter * scales[0]) for s in self.shapes]
            for shape in shapes:
                if not THINNEST <= shape.diameter <= THICKEST:
                    raise Unreadable(f"it is drawn {shape.diameter:g} mm thick. Check the file's length unit")
                if not shape.line.length <= limits.LENGTH_OF_A_BAR:
                    raise Unreadable(f"it is drawn over {limits.LENGTH_OF_A_BAR / 1e6:g} km long")
            self._turned[key] = shapes
        return shapes


class Shapes:
    def __init__(self, placer: Placer, mesher: Mesher) -> None:
        self.placer, self.mesher = placer, mesher
        self._originals: dict[Hashable, _Original] = {}
        self._items: dict[int, tuple[_Original, Point]] = {}

    def of(self, item: Entity, matrix: Array) -> tuple[list[Shape], Point]:
        """Shapes that other items share, and the shift that puts them where this one stands."""
        if (number := item.id()) not in self._items:
            self._items[number] = self._original(item)
        original, (x, y, z) = self._items[number]
        # In plain floats, which at this size are faster than arrays.
        (a, b, c, dx), (d, e, f, dy), (g, h, i, dz), _ = matrix.tolist()
        shift = a * x + b * y + c * z + dx, d * x + e * y + f * z + dy, g * x + h * y + i * z + dz
        return original.turned((a, b, c, d, e, f, g, h, i)), shift

    def _original(self, item: Entity) -> tuple[_Original, Point]:
        like = likeness(item, self.placer.units.mm) if item.is_a() == "IfcSweptDiskSolid" else None
        if like is None:
            return _Original(self._measure(item), _NOWHERE), _NOWHERE
        key, anchor = like
        original = self._originals.get(key)
        if original is None:
            original = self._originals[key] = _Original(self._measure(item), anchor)
        (x, y, z), (x0, y0, z0) = anchor, original.anchor
        return original, (x - x0, y - y0, z - z0)

    def _measure(self, item: Entity) -> list[Shape]:
        mm = self.placer.units.mm
        if item.is_a("IfcSweptDiskSolid"):
            diameter = 2 * item.Radius * mm
            return [Shape(trace(directrix(item, self.placer), diameter), diameter)]
        if item.is_a("IfcExtrudedAreaSolid") and item.SweptArea.is_a() == "IfcCircleProfileDef":
            centre = self.placer.axes(item.SweptArea.Position)[:3, 3]
            ends = np.array([centre, centre + direction(item.ExtrudedDirection, UP) * item.Depth * mm])
            diameter = 2 * item.SweptArea.Radius * mm
            return [Shape(trace(lines(transform(ends, self.placer.axes(item.Position))), diameter), diameter)]
        from checker.geometry.tubes import fit_tubes  # slow to import

        return [
            Shape(trace(lines(tube.points), tube.diameter, tube.error), round(tube.diameter, 1))
            for tube in fit_tubes(*self.mesher.item(item))
        ]
