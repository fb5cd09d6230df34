"""IfcReinforcingBar and IfcReinforcingMesh -> one Bar for each physical bar or wire."""

import re
from dataclasses import dataclass

import numpy as np

from checker.geometry.centreline import JOIN, Centreline, trace
from checker.geometry.curves import lines
from checker.geometry.parts import Bar
from checker.geometry.tubes import fit_tubes
from checker.geometry.vectors import UP, Array, box_of, norms, transform
from checker.ifc.attributes import Attributes
from checker.ifc.directrix import directrix
from checker.ifc.files import Entity
from checker.ifc.meshes import Mesher
from checker.ifc.placement import Placer, body_of, direction
from checker.ifc.words import grade_in

_DIAMETERS = ("NominalDiameter", "LongitudinalBarNominalDiameter", "TransverseBarNominalDiameter")
_DIAMETER_PROPERTIES = ("nominaldiameter", "bardiameter", "diameter", "size")
_GRADE_PROPERTIES = ("steelgrade", "grade")
_SIZE = re.compile(r"\s*[A-Za-zØø]?(\d+(?:\.\d+)?)\s*(?:mm)?\s*")
_AGREES = 0.25  # mm
_THINNEST, _THICKEST = 1.0, 150.0  # mm: beyond these the file's unit is wrong, or it is no bar


@dataclass(frozen=True)
class _Shape:
    line: Centreline
    diameter: float


class BarReader:
    def __init__(self, placer: Placer, mesher: Mesher, attributes: Attributes) -> None:
        self.placer, self.mesher, self.attributes = placer, mesher, attributes
        self._shapes: dict[int, list[_Shape]] = {}

    def read(self, product: Entity, first_index: int) -> list[Bar]:
        body = body_of(product)
        if body is None or not body.Items:
            raise ValueError("it has no geometry")
        shapes = []
        for item, matrix in self.placer.items(body, self.placer.placement(product.ObjectPlacement)):
            scales = norms(matrix[:3, :3].T)
            if np.ptp(scales) > 1e-4:
                raise ValueError("it is stretched unevenly, so its section is not round")
            if item.id() not in self._shapes:
                self._shapes[item.id()] = self._measure(item)
            scale = float(scales[0])
            shapes += [
                _Shape(s.line.moved(matrix, scale), s.diameter * scale) for s in self._shapes[item.id()]
            ]
        for shape in shapes:
            if not (_THINNEST <= shape.diameter <= _THICKEST and np.isfinite(shape.line.length)):
                raise ValueError(f"it is drawn {shape.diameter:g} mm thick. Check the file's length unit")

        properties = self.attributes.properties(product)
        declarations = self._declarations(product, properties)
        grade = self._grade(product, properties)
        surface = self.attributes.attribute(product, "BarSurface")
        return [
            Bar(
                index=first_index + i,
                id=product.GlobalId or f"#{product.id()}",
                name=product.Name or "",
                line=shape.line,
                diameter=round(shape.diameter, 2),
                declared=_disagreeing(declarations, shape.diameter),
                grade=grade,
                ribbed=None if surface is None else surface == "TEXTURED",
            )
            for i, shape in enumerate(_chained(shapes))
        ]

    def whereabouts(self, product: Entity) -> Array | None:
        """A box round a bar that could not be read, if its mesh or its points show one."""
        try:
            body = body_of(product)
            points = []
            for item, matrix in self.placer.items(body, self.placer.placement(product.ObjectPlacement)):
                if not item.is_a("IfcSweptDiskSolid"):
                    points.append(transform(self.mesher.item(item)[0], matrix))
                    continue
                for part in product.file.traverse(item):
                    if part.is_a("IfcCartesianPoint"):
                        points.append(transform(self.placer.point(part)[None], matrix))
                    elif part.is_a("IfcCartesianPointList"):
                        points.append(transform(self.placer.points(part.CoordList), matrix))
            return box_of(np.concatenate(points))
        except Exception:  # the bar is reported already; this only narrows down what it puts in doubt
            return None

    def _measure(self, item: Entity) -> list[_Shape]:
        mm = self.placer.units.mm
        if item.is_a("IfcSweptDiskSolid"):
            diameter = 2 * item.Radius * mm
            return [_Shape(trace(directrix(item, self.placer), diameter), diameter)]
        if item.is_a("IfcExtrudedAreaSolid") and item.SweptArea.is_a() == "IfcCircleProfileDef":
            centre = self.placer.axes(item.SweptArea.Position)[:3, 3]
            ends = np.array([centre, centre + direction(item.ExtrudedDirection, UP) * item.Depth * mm])
            diameter = 2 * item.SweptArea.Radius * mm
            return [
                _Shape(trace(lines(transform(ends, self.placer.axes(item.Position))), diameter), diameter)
            ]
        return [
            _Shape(trace(lines(tube.points), tube.diameter, tube.error), round(tube.diameter, 1))
            for tube in fit_tubes(*self.mesher.item(item))
        ]

    def _declarations(self, product: Entity, properties: dict[str, object]) -> list[list[float]]:
        """Each statement of the diameter, as the values in mm that it may mean."""
        mm = self.placer.units.mm
        values = [self.attributes.attribute(product, name) for name in _DIAMETERS]
        declarations = [[value * mm for value in values if isinstance(value, float)]]
        for name in _DIAMETER_PROPERTIES:
            value = properties.get(name)
            if isinstance(value, str) and mm in (1, 10, 1000) and (size := _SIZE.fullmatch(value)):
                declarations.append([float(size[1])])
            elif isinstance(value, float):
                # Properties are often in mm whatever the file's unit.
                declarations.append([value * mm, value] if value * mm <= _THICKEST else [value])
        return [values for values in declarations if values and max(values) > 0]

    def _grade(self, product: Entity, properties: dict[str, object]) -> str | None:
        stated = [self.attributes.attribute(product, "SteelGrade"), *map(properties.get, _GRADE_PROPERTIES)]
        texts = [value for value in stated if isinstance(value, str)]
        materials = [name for name, _ in self.attributes.materials(product)]
        return grade_in("steel", texts + materials + self.attributes.names(product)) or next(
            iter(texts), None
        )


def _disagreeing(declarations: list[list[float]], drawn: float) -> float | None:
    wrong = (values[0] for values in declarations if all(abs(v - drawn) > _AGREES for v in values))
    return next((round(value, 2) for value in wrong), None)


def _chained(shapes: list[_Shape]) -> list[_Shape]:
    """Some exporters write each leg and each bend of one bar as a solid of its own."""
    chained = shapes[:1]
    for shape in shapes[1:]:
        last = chained[-1]
        a, b = last.line, shape.line
        curved = any(len(line.turns) == 1 and line.turns[0].end > line.length - JOIN for line in (a, b))
        curved |= bool(a.turns) and a.turns[-1].end > a.length - JOIN
        if curved and abs(last.diameter - shape.diameter) < 0.01 and norms(a.points[-1] - b.points[0]) < JOIN:
            chained[-1] = _Shape(a.followed_by(b), last.diameter)
        else:
            chained.append(shape)
    return chained
