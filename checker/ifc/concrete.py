"""Decides which IFC elements are concrete, and reads them."""

from contextlib import suppress
from typing import Literal

import numpy as np

from checker.geometry.faults import Unreadable
from checker.geometry.parts import Element
from checker.geometry.solid import Solid
from checker.geometry.vectors import UP, Array
from checker.ifc import words
from checker.ifc.attributes import Attributes
from checker.ifc.entities import Entity, identity_of
from checker.ifc.meshes import Mesher
from checker.ifc.placement import DAMAGED, Placer, body_of, direction

_CLASSES = {
    "IfcBeam": "beam",
    "IfcColumn": "column",
    "IfcSlab": "slab",
    "IfcWall": "wall",
    "IfcFooting": "footing",
    "IfcPile": "pile",
    "IfcDeepFoundation": "pile",
    "IfcStairFlight": "slab",
    "IfcRampFlight": "slab",
}
_OPEN_CLASSES = (
    *("IfcMember", "IfcPlate", "IfcStair", "IfcRamp", "IfcRoof", "IfcChimney", "IfcCivilElement"),
    *("IfcBuildingElementProxy", "IfcBuildingElementPart", "IfcElementAssembly"),
)
_PREDEFINED = {"PILE_CAP": "pile_cap", "BASESLAB": "footing", "FOOTING_BEAM": "beam"}
# A name may sharpen a class only in these ways: "Dầm móng" is still a beam.
_REFINED = {"slab": ("pile_cap", "footing"), "footing": ("pile_cap",), "column": ("pile",)}
_STEEL_PROFILES = tuple(f"Ifc{shape}ProfileDef" for shape in ("IShape", "UShape", "CShape", "ZShape"))
_CLASS_PROPERTIES = ("strengthclass", "concreteclass", "concretegrade")
_METHOD_PROPERTIES = ("castingmethod", "constructionmethod", "castunittype")
_PROPERTIES = (*_CLASS_PROPERTIES, *_METHOD_PROPERTIES, "exposureclass", "loadbearing", "grade")

Certainty = Literal["stated", "likely", "if reinforced"]


class ConcreteReader:
    def __init__(self, model: Entity, placer: Placer, mesher: Mesher, attributes: Attributes) -> None:
        self.model, self.placer, self.mesher, self.attributes = model, placer, mesher, attributes

    def candidates(self) -> list[Entity]:
        found: dict[int, Entity] = {}
        for name in (*_CLASSES, *_OPEN_CLASSES):
            with suppress(RuntimeError):  # not in this schema
                found |= {element.id(): element for element in self.model.by_type(name)}
        return [found[number] for number in sorted(found)]

    def read(self, product: Entity) -> Element | None:
        """None for what is not concrete, and for a parent whose parts hold the geometry."""
        body = body_of(product)
        lineage = self.attributes.lineage(product)
        properties: dict[str, object] = {}
        for element in reversed(lineage):
            properties |= self.attributes.properties(element, _PROPERTIES)
        layers = self.attributes.materials(product)
        materials = [name for name, _ in layers]
        certainty = self._certainty(product, materials, properties)
        if certainty and product.id() in self.placer.damaged:
            raise Unreadable(DAMAGED)
        if certainty is None or (body is None and (product.IsDecomposedBy or certainty != "stated")):
            return None
        if body is None:
            raise Unreadable("it has no geometry")
        items = list(self.placer.items(body, self.placer.place_of(product)))
        if certainty == "likely" and any(_rolled_section(item) for item, _ in items):
            certainty = "if reinforced"
        solids = [Solid(*mesh) for mesh in self.mesher.product(product, body)]
        solids = [solid for solid in solids if not solid.flat]
        if not solids:
            if certainty == "stated":
                raise Unreadable("its geometry encloses no volume")
            return None

        names = [name for element in lineage for name in self.attributes.names(element)]
        predefined = self.attributes.predefined_type(product)
        exposure = properties.get("exposureclass")
        methods = [str(properties.get(name, "")) for name in _METHOD_PROPERTIES]
        return Element(
            id=identity_of(product),
            name=str(product.Name or ""),
            solids=solids,
            kind=self._kind(lineage),
            is_concrete=certainty,
            storey=self.attributes.storey(product),
            concrete=_concrete_class(materials, properties),
            exposure=None if exposure is None else str(exposure),
            precast=True
            if any(words.says("precast", text) for text in methods + materials + names)
            else None,
            foundation=product.is_a("IfcFooting") or predefined == "BASESLAB",
            finish=self.placer.units.mm * sum(t for name, t in layers if words.is_concrete(name) is False),
            heading=self._heading(product, items),
        )

    def _certainty(
        self, product: Entity, materials: list[str], properties: dict[str, object]
    ) -> Certainty | None:
        verdicts = {words.is_concrete(name) for name in materials}
        if words.says("blinding", product.Name or ""):
            return None  # it is often given the same material as the footing
        if True in verdicts:
            return "stated"
        if verdicts == {False}:
            return None
        if any(name in properties for name in _CLASS_PROPERTIES):
            return "stated"
        kind = _class_kind(product)
        if kind is None or any(words.is_concrete(name) is False for name in self.attributes.names(product)):
            return "if reinforced"
        if kind == "wall" and not properties.get("loadbearing"):
            return "if reinforced"
        return "likely"

    def _kind(self, lineage: list[Entity]) -> str | None:
        """A part is what its parent is, unless it has a class of its own."""
        for element in lineage:
            named = [kind for name in self.attributes.names(element) for kind in words.kinds_in(name)]
            if kind := _class_kind(element):
                kind = _PREDEFINED.get(str(self.attributes.predefined_type(element)), kind)
                return next((better for better in named if better in _REFINED.get(kind, ())), kind)
            if named:
                return named[0]
            if element.is_a("IfcStair") or element.is_a("IfcRamp"):
                return "slab"
        return None

    def _heading(self, product: Entity, items: list[tuple[Entity, Array]]) -> Array:
        """From the start to the end: by its axis, else its extrusion, else its own x."""
        matrix = self.placer.place_of(product)
        for shape in product.Representation.Representations:
            if shape.RepresentationIdentifier == "Axis":
                for curve, inner in self.placer.items(shape, matrix):
                    if curve.is_a("IfcPolyline"):
                        points = np.array([self.placer.point(point) for point in curve.Points])
                    elif curve.is_a("IfcIndexedPolyCurve"):
                        points = self.placer.points(curve.Points.CoordList)
                    else:
                        continue
                    return np.asarray(inner[:3, :3] @ (points[-1] - points[0]))
        item, inner = items[0]
        while item.is_a("IfcBooleanResult"):
            item = item.FirstOperand
        own_x = matrix[:3, 0]
        if not item.is_a("IfcExtrudedAreaSolid"):
            return own_x
        swept = (inner @ self.placer.axes(item.Position))[:3, :3] @ direction(item.ExtrudedDirection, UP)
        return np.asarray(swept + 0.01 * own_x)  # x decides where the extrusion runs across the member


def _class_kind(product: Entity) -> str | None:
    return next((kind for name, kind in _CLASSES.items() if product.is_a(name)), None)


def _rolled_section(item: Entity) -> bool:
    return item.is_a("IfcSweptAreaSolid") and any(item.SweptArea.is_a(name) for name in _STEEL_PROFILES)


def _concrete_class(materials: list[str], properties: dict[str, object]) -> str | None:
    """Never from the member's name: "B25" is as likely to be a beam's mark."""
    stated = [str(properties[name]) for name in _CLASS_PROPERTIES if name in properties]
    named = [name for name in materials if words.is_concrete(name)]
    grade = words.grade_in("concrete", [*stated, *named, str(properties.get("grade", ""))])
    return grade or next(iter(stated), None)
