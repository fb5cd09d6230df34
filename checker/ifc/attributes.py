"""What an IFC says about a product: its type, parents, properties and materials."""

import re
from collections import defaultdict
from functools import cache

from checker.ifc.files import Entity

Layer = tuple[str, float]  # a material's name, and its thickness if it is one of several layers


@cache
def _key(name: str) -> str:
    return re.sub(r"[^a-z]", "", name.lower())


class Attributes:
    """Reads each relationship once, since inverse look-ups on every bar are slow."""

    def __init__(self, model: Entity) -> None:
        self._types = _related(model, "IfcRelDefinesByType", "RelatedObjects", "RelatingType")
        self._parents = _related(model, "IfcRelAggregates", "RelatedObjects", "RelatingObject")
        self._materials = _related(model, "IfcRelAssociatesMaterial", "RelatedObjects", "RelatingMaterial")
        self._containers = _related(
            model, "IfcRelContainedInSpatialStructure", "RelatedElements", "RelatingStructure"
        )
        self._sets: dict[int, list[Entity]] = defaultdict(list)
        for relation in model.by_type("IfcRelDefinesByProperties"):
            definition = relation.RelatingPropertyDefinition
            sets = getattr(definition, "wrappedValue", definition)
            for product in relation.RelatedObjects or ():
                self._sets[product.id()] += sets if isinstance(sets, tuple) else [sets]
        self._values: dict[int, dict[str, object]] = {}

    def type_of(self, product: Entity) -> Entity | None:
        return self._types.get(product.id())

    def lineage(self, product: Entity) -> list[Entity]:
        """The product, then the elements that it is part of."""
        chain = [product]
        while (parent := self._parents.get(chain[-1].id())) and parent.is_a("IfcElement"):
            if parent in chain:
                break
            chain.append(parent)
        return chain

    def storey(self, product: Entity) -> str | None:
        for element in self.lineage(product):
            if container := self._containers.get(element.id()):
                return container.Name or None
        return None

    def attribute(self, product: Entity, name: str) -> object:
        """From the product, or else from its type."""
        values = (getattr(owner, name, None) for owner in (product, self.type_of(product)))
        return next((value for value in values if value not in (None, "", 0, "NOTDEFINED")), None)

    def properties(self, product: Entity) -> dict[str, object]:
        """By name in lower case, letters only. The product's own win over its type's."""
        found: dict[str, object] = {}
        inherited = getattr(self.type_of(product), "HasPropertySets", None) or ()
        for group in (*inherited, *self._sets.get(product.id(), ())):
            if group is not None:
                if group.id() not in self._values:
                    self._values[group.id()] = _values(group)
                found |= self._values[group.id()]
        return found

    def materials(self, product: Entity) -> list[Layer]:
        for owner in (product, self.type_of(product)):
            if owner and (material := self._materials.get(owner.id())):
                return _layers(material)
        return []

    def names(self, product: Entity) -> list[str]:
        names = (product.Name, product.ObjectType, getattr(self.type_of(product), "Name", None))
        return [name for name in names if name]


def _related(model: Entity, kind: str, many: str, one: str) -> dict[int, Entity]:
    found: dict[int, Entity] = {}
    for relation in model.by_type(kind):
        target = getattr(relation, one)
        found |= {product.id(): target for product in getattr(relation, many) or ()}
    return found


def _values(group: Entity) -> dict[str, object]:
    values = {}
    for item in getattr(group, "HasProperties", None) or ():
        held = getattr(item, "NominalValue", None) or (getattr(item, "EnumerationValues", None) or [None])[0]
        value = getattr(held, "wrappedValue", None)
        if item.Name and value is not None and str(value).strip():
            values[_key(item.Name)] = value
    return values


def _layers(material: Entity) -> list[Layer]:
    if material is None:
        return []
    if material.is_a("IfcMaterial"):
        return [(material.Name or getattr(material, "Category", None) or "", 0.0)]
    if material.is_a("IfcMaterialLayer"):
        return [(name, material.LayerThickness or 0.0) for name, _ in _layers(material.Material)]
    for name in ("ForLayerSet", "ForProfileSet", "Material"):
        if hasattr(material, name):
            return _layers(getattr(material, name))
    for name in ("MaterialLayers", "MaterialProfiles", "MaterialConstituents", "Materials"):
        if hasattr(material, name):
            return [layer for part in getattr(material, name) or () for layer in _layers(part)]
    return []
