"""What an IFC says about a product: its type, parents, properties and materials."""

from checker.ifc.entities import Entity, has, optional
from checker.ifc.properties import Names, Properties
from checker.ifc.validity import unless_malformed

Layer = tuple[str, float]  # a material's name, and its thickness if it is one of several layers


class Attributes:
    """Reads the relationships that bars need once, since inverse look-ups on every bar are slow."""

    def __init__(self, model: Entity) -> None:
        self._types = _related(model, "IfcRelDefinesByType", "RelatedObjects", "RelatingType")
        self._parents = _related(model, "IfcRelAggregates", "RelatedObjects", "RelatingObject")
        self._materials = _related(model, "IfcRelAssociatesMaterial", "RelatedObjects", "RelatingMaterial")
        self._properties = Properties(model)
        self._layers: dict[int, list[Layer]] = {}
        self._positions: dict[tuple[str, Names], list[tuple[str, int]]] = {}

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
            for relation in sorted(element.ContainedInStructure, key=lambda one: -one.id()):
                with unless_malformed(relation):  # a broken relationship says nothing
                    if container := relation.RelatingStructure:
                        return str(optional(container, "Name") or "") or None
        return None

    def attributes(self, product: Entity, names: Names) -> dict[str, object]:
        """Those that have a value, from the product or else from its type."""
        found: dict[str, object] = {}
        for owner in (self.type_of(product), product):
            if owner is None:
                continue
            if (key := (owner.is_a(), names)) not in self._positions:
                self._positions[key] = [(n, owner.get_argument_index(n)) for n in names if has(owner, n)]
            for name, position in self._positions[key]:
                if (value := owner.get_argument(position)) and value != "NOTDEFINED":
                    found[name] = value
        return found

    def predefined_type(self, product: Entity) -> object:
        return self.attributes(product, ("PredefinedType",)).get("PredefinedType")

    def properties(self, product: Entity, names: Names) -> dict[str, object]:
        return self._properties.of(product, self.type_of(product), names)

    def materials(self, product: Entity) -> list[Layer]:
        material = self._materials.get(product.id())
        if material is None and (its_type := self.type_of(product)) is not None:
            material = self._materials.get(its_type.id())
        if material is None:
            return []
        if (number := material.id()) not in self._layers:
            self._layers[number] = _layers(material)
        return self._layers[number]

    def names(self, product: Entity) -> list[str]:
        own = product.get_argument("Name"), product.get_argument("ObjectType")
        return [
            name for name in (*own, optional(self.type_of(product), "Name")) if name and isinstance(name, str)
        ]


def _related(model: Entity, kind: str, many: str, one: str) -> dict[int, Entity]:
    found: dict[int, Entity] = {}
    for relation in model.by_type(kind):
        with unless_malformed(relation):  # a broken relationship says nothing
            target = relation.get_argument(one)
            if target is None or target.id():
                found |= {product.id(): target for product in relation.get_argument(many) or ()}
    return found


def _layers(material: Entity) -> list[Layer]:
    if material is None:
        return []
    if material.is_a("IfcMaterial"):
        return [(material.Name or optional(material, "Category") or "", 0.0)]
    if material.is_a("IfcMaterialLayer"):
        return [(name, material.LayerThickness or 0.0) for name, _ in _layers(material.Material)]
    for name in ("ForLayerSet", "ForProfileSet", "Material"):
        if has(material, name):
            return _layers(getattr(material, name))
    for name in ("MaterialLayers", "MaterialProfiles", "MaterialConstituents", "Materials"):
        if has(material, name):
            return [layer for part in getattr(material, name) or () for layer in _layers(part)]
    return []
