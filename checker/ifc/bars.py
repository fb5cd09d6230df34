"""IfcReinforcingBar and IfcReinforcingMesh -> one Bar for each physical bar or wire."""

import math
import re
from functools import lru_cache

import numpy as np

from checker.geometry.centreline import JOIN, Centreline, Shifted
from checker.geometry.faults import Unreadable
from checker.geometry.parts import Bar
from checker.geometry.vectors import Array, box_of, transform
from checker.ifc import limits
from checker.ifc.attributes import Attributes
from checker.ifc.entities import Entity
from checker.ifc.meshes import Mesher
from checker.ifc.placement import DAMAGED, Placer, bodies_of
from checker.ifc.shapes import THICKEST, Shape, Shapes
from checker.ifc.words import grade_in

_DIAMETERS = ("NominalDiameter", "LongitudinalBarNominalDiameter", "TransverseBarNominalDiameter")
_ATTRIBUTES = (*_DIAMETERS, "SteelGrade", "BarSurface")
_DIAMETER_PROPERTIES = ("nominaldiameter", "bardiameter", "diameter", "size")
_PROPERTIES = (*_DIAMETER_PROPERTIES, "steelgrade", "grade")
_SIZE = re.compile(r"\s*[A-Za-zØø]?(\d+(?:\.\d+)?)\s*(?:mm)?\s*")
_AGREES = 0.25  # mm


class BarReader:
    def __init__(self, placer: Placer, mesher: Mesher, attributes: Attributes) -> None:
        self.placer, self.mesher, self.attributes = placer, mesher, attributes
        self._shapes = Shapes(placer, mesher)
        self._points = 0

    def read(self, product: Entity, identity: str, name: str) -> list[Bar]:
        """Not yet numbered. Nothing for a parent whose parts hold the geometry."""
        if product.id() in self.placer.damaged:
            raise Unreadable(DAMAGED)
        bodies = bodies_of(product)
        if not bodies and product.IsDecomposedBy:
            return []
        shapes: list[Shape] = []
        for body in bodies:
            shapes += _not_among(shapes, _chained(self._placed(product, body)))
        if not shapes:
            raise Unreadable("it has no geometry")

        stated = self.attributes.attributes(product, _ATTRIBUTES)
        properties = self.attributes.properties(product, _PROPERTIES)
        declarations = self._declarations(stated, properties)
        grade = self._grade(product, stated, properties)
        ribbed = stated["BarSurface"] == "TEXTURED" if "BarSurface" in stated else None
        return [
            Bar(
                0,
                identity,
                name,
                line,
                _rounded(diameter),
                _disagreeing(declarations, diameter) if declarations else None,
                grade,
                ribbed,
            )
            for line, diameter in shapes
        ]

    def _placed(self, product: Entity, body: Entity) -> list[Shape]:
        placed = []
        for item, matrix in self.placer.items(body, self.placer.place_of(product)):
            shapes, shift = self._shapes.of(item, matrix)
            for line, diameter in shapes:
                self._points += len(line.points)
                if self._points > limits.POINTS:
                    raise limits.Exceeded(f"its bars have more than {limits.POINTS:,} points")
                placed.append(Shape(Shifted(line, shift), diameter))
        return placed

    def whereabouts(self, product: Entity) -> Array | None:
        """A box round a bar that could not be read, if its mesh or its points show one."""
        place = self.placer.place_of(product)
        items = [item for body in bodies_of(product) for item in self.placer.items(body, place)]
        points = [transform(self._points_of(item), matrix) for item, matrix in items]
        return box_of(np.concatenate(points)) if points and all(map(len, points)) else None

    def _points_of(self, item: Entity) -> Array:
        if not item.is_a("IfcSweptDiskSolid"):
            return self.mesher.item(item)[0]
        points = [np.empty((0, 3))]
        for part in self.mesher.model.traverse(item):
            if part.is_a("IfcCartesianPoint"):
                points.append(self.placer.point(part)[None])
            elif part.is_a("IfcCartesianPointList"):
                points.append(self.placer.points(part.CoordList))
        return np.concatenate(points)

    def _declarations(self, stated: dict[str, object], properties: dict[str, object]) -> list[list[float]]:
        """Each statement of the diameter, as the values in mm that it may mean."""
        if not stated and not properties:
            return []
        mm = self.placer.units.mm
        declarations = [[value * mm for value in map(stated.get, _DIAMETERS) if isinstance(value, float)]]
        for value in map(properties.get, _DIAMETER_PROPERTIES):
            if isinstance(value, str) and mm in (1, 10, 1000) and (size := _SIZE.fullmatch(value)):
                declarations.append([float(size[1])])
            elif isinstance(value, float):
                # Properties are often in mm whatever the file's unit.
                declarations.append([value * mm, value] if value * mm <= THICKEST else [value])
        return [values for values in declarations if values and max(values) > 0]

    def _grade(self, product: Entity, stated: dict[str, object], properties: dict[str, object]) -> str | None:
        values = stated.get("SteelGrade"), properties.get("steelgrade"), properties.get("grade")
        texts = [value for value in values if isinstance(value, str)]
        return (
            grade_in("steel", texts + [name for name, _ in self.attributes.materials(product)])
            or grade_in("steel", self.attributes.names(product))
            or next(iter(texts), None)
        )


@lru_cache(maxsize=256)
def _rounded(diameter: float) -> float:
    return round(diameter, 2)


def _disagreeing(declarations: list[list[float]], drawn: float) -> float | None:
    for values in declarations:
        if min([abs(value - drawn) for value in values]) > _AGREES:
            return round(values[0], 2)
    return None


def _not_among(earlier: list[Shape], shapes: list[Shape]) -> list[Shape]:
    """A further body may show the same bars in another form, such as a mesh."""
    if not earlier:
        return shapes
    boxes = np.array([shape.line.box for shape in earlier])

    def is_repeated(shape: Shape) -> bool:
        alike = np.flatnonzero(np.abs(boxes - shape.line.box).max(axis=(1, 2)) < shape.diameter / 2)
        # Crossed diagonals have the same box.
        spots = shape.line.samples(4)
        return any(earlier[i].line.distances(spots).max() < shape.diameter / 2 for i in alike)

    return [shape for shape in shapes if not is_repeated(shape)]


def _chained(shapes: list[Shape]) -> list[Shape]:
    """Some exporters write each leg and each bend of one bar as a solid of its own."""
    chained = shapes[:1]
    for shape in shapes[1:]:
        last = chained[-1]
        if abs(last.diameter - shape.diameter) < 0.01 and _runs_on(last.line, shape.line):
            chained[-1] = Shape(last.line.followed_by(shape.line), last.diameter)
        else:
            chained.append(shape)
    return chained


def _runs_on(a: Centreline, b: Centreline) -> bool:
    a_ends_curved = bool(a.turns) and a.turns[-1].end > a.length - JOIN
    b_is_a_bend = len(b.turns) == 1 and b.turns[0].end > b.length - JOIN
    return (a_ends_curved or b_is_a_bend) and math.dist(a.points[-1], b.points[0]) < JOIN
