"""Writes small IFC models of concrete and bars, for the example and the tests. Lengths in mm."""

import hashlib
import math
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.guid
import numpy as np

Point = tuple[float, float, float]


@dataclass
class Concrete:
    """A prism from `start` to `end`. `outline` is (across, up) about that line; a number is a diameter."""

    ifc_class: str
    name: str
    start: Point
    end: Point
    outline: list[tuple[float, float]] | float
    material: str | None = "Concrete"
    properties: dict[str, Any] = field(default_factory=dict)
    openings: list["Concrete"] = field(default_factory=list)
    across: Point | None = None


@dataclass
class Rebar:
    """`corners` are on the centreline, before the bends are rounded. No mandrel leaves them sharp."""

    name: str
    corners: list[Point]
    diameter: float
    mandrel: float | None = None
    grade: str | None = None
    declared: float | None = None


def rectangle(b: float, h: float) -> list[tuple[float, float]]:
    return [(-b / 2, -h / 2), (b / 2, -h / 2), (b / 2, h / 2), (-b / 2, h / 2)]


def _unit(vector: Any) -> Any:
    return np.asarray(vector, float) / np.linalg.norm(vector)


def section_axes(member: Concrete) -> tuple[Any, Any, Any]:
    """Along, across and up."""
    along = _unit(np.subtract(member.end, member.start))
    level = np.cross((0, 0, 1), along) if abs(along[2]) < 0.99 else (1, 0, 0)
    across = _unit(member.across or level)
    return along, across, np.cross(along, across)


def rounded(bar: Rebar) -> list[list[Any]]:
    """The centreline as pieces: two points for a line, three for an arc."""
    corners = np.array(bar.corners, float)
    if bar.mandrel is None:
        return [[a, b] for a, b in pairwise(corners)]
    radius = (bar.mandrel + bar.diameter) / 2
    pieces, last = [], corners[0]
    for before, corner, after in zip(corners, corners[1:], corners[2:], strict=False):
        u, v = _unit(corner - before), _unit(after - corner)
        half = math.acos(np.clip(u @ v, -1, 1)) / 2
        back = radius * math.tan(half)
        middle = corner + _unit(v - u) * radius * (1 / math.cos(half) - 1)
        if np.linalg.norm(corner - back * u - last) > 1e-6:
            pieces.append([last, corner - back * u])
        pieces.append([corner - back * u, middle, last := corner + back * v])
    return [*pieces, [last, corners[-1]]]


@dataclass
class Model:
    concrete: list[Concrete] = field(default_factory=list)
    bars: list[Rebar] = field(default_factory=list)

    def member(
        self, ifc_class: str, name: str, start: Point, end: Point, b: float, h: float, **more: Any
    ) -> Concrete:
        self.concrete.append(Concrete(ifc_class, name, start, end, rectangle(b, h), **more))
        return self.concrete[-1]

    def bar(self, member: Concrete, corners: list[Point], diameter: float, **more: Any) -> Rebar:
        """`corners` are (along, across, up) from the start of the member's axis."""
        points = np.array(corners, float) @ np.array(section_axes(member)) + member.start
        more.setdefault("mandrel", (5 if diameter < 20 else 8) * diameter)
        self.bars.append(Rebar(f"{member.name} Ø{diameter:g}", list(map(tuple, points)), diameter, **more))
        return self.bars[-1]

    def stirrups(
        self, member: Concrete, stations: Any, diameter: float = 8, cover: float = 25, **more: Any
    ) -> list[Rebar]:
        """Closed, with two 135° hooks. `box` is (left, soffit, right, top) if not the member's own."""
        (y0, z0), (y1, z1) = np.reshape(more.pop("box", None) or np.array(member.outline)[[0, 2]], (2, 2))
        inset = cover + diameter / 2
        y0, z0, y1, z1 = y0 + inset, z0 + inset, y1 - inset, z1 - inset
        more.setdefault("mandrel", 4 * diameter)
        radius = ((more["mandrel"] or 0) + diameter) / 2
        over, tail = radius * math.sqrt(2), (radius * 2.42 + 5 * diameter) / math.sqrt(2)
        shape = [(y0 + tail, z1 + over - tail), (y0, z1 + over), (y0, z0), (y1, z0), (y1, z1)]
        shape += [(y0 - over, z1), (y0 - over + tail, z1 - tail)]
        return [self.bar(member, [(x, y, z) for y, z in shape], diameter, **more) for x in stations]

    def write(self, path: Path, **options: Any) -> Path:
        Writer(**options).write(self, path)
        return path


class Writer:
    """`matrix` moves the whole model; `unit` is mm, m or ft."""

    def __init__(self, schema: str = "IFC4", unit: str = "mm", matrix: Any = None) -> None:
        self.file = ifcopenshell.file(schema=schema)
        self.unit, self.scale = unit, {"mm": 1, "m": 1000, "ft": 304.8}[unit]
        self.matrix = np.eye(4) if matrix is None else matrix
        self.count = 0

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("Ifc"):
            raise AttributeError(name)
        return lambda *values, **named: self.file.create_entity(name, *values, **named)

    def rooted(self, ifc_class: str, key: str | None = None, **named: Any) -> Any:
        self.count += 1
        guid = ifcopenshell.guid.compress(hashlib.sha256(str(key or self.count).encode()).hexdigest()[:32])
        return self.file.create_entity(ifc_class, GlobalId=guid, **named)

    def coordinates(self, point: Any) -> list[float]:
        moved = (self.matrix[:3, :3] @ point + self.matrix[:3, 3]) / self.scale
        return [round(value, 9) for value in moved.tolist()]

    def point(self, point: Any) -> Any:
        return self.IfcCartesianPoint(self.coordinates(point))

    def direction(self, vector: Any) -> Any:
        return self.IfcDirection((self.matrix[:3, :3] @ vector).tolist())

    def origin(self) -> Any:
        return self.IfcAxis2Placement3D(self.IfcCartesianPoint((0.0, 0.0, 0.0)))

    def product(self, ifc_class: str, key: str, name: str, kind: str, items: list[Any], **named: Any) -> Any:
        shape = self.IfcShapeRepresentation(self.context, "Body", kind, items)
        return self.rooted(
            ifc_class,
            key,
            Name=name,
            ObjectPlacement=self.IfcLocalPlacement(None, self.origin()),
            Representation=self.IfcProductDefinitionShape(None, None, [shape]),
            **named,
        )

    def prism(self, member: Concrete) -> Any:
        along, across, _ = section_axes(member)
        if isinstance(member.outline, list):
            hand = float(np.sign(np.linalg.det(self.matrix[:3, :3])))
            ring = [
                self.IfcCartesianPoint((y / self.scale, hand * z / self.scale)) for y, z in member.outline
            ]
            profile = self.IfcArbitraryClosedProfileDef("AREA", None, self.IfcPolyline([*ring, ring[0]]))
        else:
            centre = self.IfcAxis2Placement2D(self.IfcCartesianPoint((0.0, 0.0)))
            profile = self.IfcCircleProfileDef("AREA", None, centre, member.outline / 2 / self.scale)
        axes = self.IfcAxis2Placement3D(
            self.point(member.start), self.direction(along), self.direction(across)
        )
        depth = math.dist(member.start, member.end) / self.scale
        return self.IfcExtrudedAreaSolid(profile, axes, self.IfcDirection((0.0, 0.0, 1.0)), depth)

    def directrix(self, bar: Rebar) -> Any:
        pieces = rounded(bar)
        points, segments = [pieces[0][0]], []
        for piece in pieces:
            indexes = list(range(len(points), len(points) + len(piece)))
            segments.append((self.IfcArcIndex if len(piece) == 3 else self.IfcLineIndex)(indexes))
            points += piece[1:]
        listed = self.IfcCartesianPointList3D([self.coordinates(point) for point in points])
        return self.IfcIndexedPolyCurve(listed, segments, False)

    def bar_items(self, bar: Rebar) -> list[Any]:
        return [self.IfcSweptDiskSolid(self.directrix(bar), bar.diameter / 2 / self.scale)]

    def units(self) -> list[Any]:
        length = self.IfcSIUnit(None, "LENGTHUNIT", "MILLI" if self.unit == "mm" else None, "METRE")
        if self.unit == "ft":
            factor = self.IfcMeasureWithUnit(self.IfcLengthMeasure(0.3048), length)
            exponents = self.IfcDimensionalExponents(1, 0, 0, 0, 0, 0, 0)
            length = self.IfcConversionBasedUnit(exponents, "LENGTHUNIT", "FOOT", factor)
        return [length, self.IfcSIUnit(None, "PLANEANGLEUNIT", None, "RADIAN")]

    def element(self, member: Concrete) -> Any:
        key = f"{member.name} {member.start}"
        element = self.product(member.ifc_class, key, member.name, "SweptSolid", [self.prism(member)])
        if member.material:
            material = self.IfcMaterial(member.material)
            self.rooted("IfcRelAssociatesMaterial", RelatedObjects=[element], RelatingMaterial=material)
        if member.properties:
            values = [
                self.IfcPropertySingleValue(k, None, self.IfcLabel(v)) for k, v in member.properties.items()
            ]
            group = self.rooted("IfcPropertySet", Name="Pset_ConcreteElementGeneral", HasProperties=values)
            self.rooted(
                "IfcRelDefinesByProperties", RelatedObjects=[element], RelatingPropertyDefinition=group
            )
        for hole in member.openings:
            void = self.product(
                "IfcOpeningElement", f"{key} {hole.start}", hole.name, "SweptSolid", [self.prism(hole)]
            )
            self.rooted("IfcRelVoidsElement", RelatingBuildingElement=element, RelatedOpeningElement=void)
        return element

    def write(self, model: Model, path: Path) -> None:
        self.context = self.IfcGeometricRepresentationContext(
            None, "Model", 3, 1e-5 / self.scale, self.origin()
        )
        units = self.IfcUnitAssignment(self.units())
        project = self.rooted(
            "IfcProject", Name="Example", RepresentationContexts=[self.context], UnitsInContext=units
        )
        building = self.rooted("IfcBuilding", Name="Nhà A")
        storey = self.rooted("IfcBuildingStorey", Name="Tầng 1")
        self.rooted("IfcRelAggregates", RelatingObject=project, RelatedObjects=[building])
        self.rooted("IfcRelAggregates", RelatingObject=building, RelatedObjects=[storey])
        products = [self.element(member) for member in model.concrete]
        for number, bar in enumerate(model.bars):
            named = {"SteelGrade": bar.grade, "NominalDiameter": (bar.declared or bar.diameter) / self.scale}
            items = self.bar_items(bar)
            products.append(
                self.product(
                    "IfcReinforcingBar", f"bar {number}", bar.name, "AdvancedSweptSolid", items, **named
                )
            )
        self.rooted("IfcRelContainedInSpatialStructure", RelatedElements=products, RelatingStructure=storey)
        text = self.file.to_string()
        # The header has the time of writing; leave it out so that the same model gives the same file.
        lines = [
            "FILE_NAME('','',(''),(''),'','','');" if t.startswith("FILE_NAME") else t
            for t in text.splitlines()
        ]
        path.write_text("\n".join(lines) + "\n", encoding="ascii", newline="\n")
