"""Reads one IFC file. What cannot be read is listed, and the rest goes on."""

from pathlib import Path

from checker.errors import InputError
from checker.geometry.parts import Structure
from checker.ifc.attributes import Attributes
from checker.ifc.bars import BarReader
from checker.ifc.concrete import ConcreteReader
from checker.ifc.files import Entity, open_ifc, units_of
from checker.ifc.meshes import Mesher
from checker.ifc.placement import Placer, body_of
from checker.model.members import Unread

# A missing or mistyped attribute surfaces as any of these.
_MALFORMED = (ValueError, TypeError, AttributeError, LookupError, ArithmeticError, RuntimeError)


def read_ifc(path: Path, data: bytes) -> tuple[Structure, list[Unread]]:
    model, foreign = open_ifc(path, data)
    products = model.by_type("IfcReinforcingBar") + model.by_type("IfcReinforcingMesh")
    if not products:
        raise InputError(
            f"{path}: no reinforcement found (no IfcReinforcingBar or IfcReinforcingMesh). "
            "Export the model again with its rebar included"
        )
    placer = Placer(units_of(model, path))
    mesher, attributes = Mesher(placer), Attributes(model)
    structure = Structure([], [])
    unread = [
        Unread(name, f"{path.name}, line {line}", "IFC has no such entity") for name, line in foreign.items()
    ]

    def give_up(product: Entity, error: Exception) -> None:
        why = str(error) if isinstance(error, ValueError) else "its geometry is incomplete or malformed"
        unread.append(_unread(product, path, why))

    bars = BarReader(placer, mesher, attributes)
    for product in sorted(products, key=_identity):
        try:
            if body_of(product) or not product.IsDecomposedBy:
                structure.bars += bars.read(product, len(structure.bars))
        except _MALFORMED as error:
            give_up(product, error)
            structure.lost_bars.append(bars.whereabouts(product))
    if not structure.bars:
        example = f" ({unread[0].what}: {unread[0].why})" if unread else ""
        raise InputError(f"{path}: no reinforcement found that can be read{example}")

    concrete = ConcreteReader(model, placer, mesher, attributes)
    for product in sorted(concrete.candidates(), key=_identity):
        try:
            if element := concrete.read(product):
                structure.elements.append(element)
        except _MALFORMED as error:
            give_up(product, error)
    unread += [_unread(tendon, path, "prestressing is not checked") for tendon in model.by_type("IfcTendon")]
    return structure, unread


def _identity(product: Entity) -> str:
    """Sorting by this makes the result the same whatever the order of the file's lines."""
    return str(product.GlobalId)


def _unread(product: Entity, path: Path, why: str) -> Unread:
    what = f"{product.is_a()} {product.Name or ''}".strip()
    return Unread(what, f"{path.name}, #{product.id()}, {product.GlobalId}", why)
