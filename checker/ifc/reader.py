"""Reads one IFC file. What cannot be read is listed, and the rest goes on."""

from collections.abc import Sequence
from contextlib import suppress
from operator import attrgetter, itemgetter
from pathlib import Path

from checker.errors import InputError
from checker.geometry.faults import Unreadable
from checker.geometry.parts import LostBar, Structure
from checker.ifc import limits
from checker.ifc.attributes import Attributes
from checker.ifc.bars import BarReader
from checker.ifc.concrete import ConcreteReader
from checker.ifc.entities import MALFORMED, Entity, identity_of
from checker.ifc.files import open_ifc, units_of
from checker.ifc.lost import Beside
from checker.ifc.meshes import Mesher
from checker.ifc.placement import Placer, body_of
from checker.model.members import Unread


def read_ifc(path: Path, data: bytes) -> tuple[Structure, list[Unread]]:
    """Nothing that is returned holds on to the model, which is most of the memory."""
    try:
        return _read(path, data)
    except limits.Exceeded as error:
        raise InputError(f"{path}: the model is too large: {error}. Export it in parts") from None


def _read(path: Path, data: bytes) -> tuple[Structure, list[Unread]]:
    model, damage = open_ifc(path, data)
    products = model.by_type("IfcReinforcingBar") + model.by_type("IfcReinforcingMesh")
    if not products:
        raise InputError(
            f"{path}: no reinforcement found (no IfcReinforcingBar or IfcReinforcingMesh). "
            "Export the model again with its rebar included"
        )
    placer = Placer(units_of(model, path), damage.ids)
    mesher, attributes = Mesher(model, placer), Attributes(model)
    structure, unread = Structure([], []), damage.unread

    def give_up(product: Entity, error: Exception) -> None:
        why = str(error) if isinstance(error, Unreadable) else "its geometry is incomplete or malformed"
        unread.append(_unread(product, path, why))

    bars, counted = BarReader(placer, mesher, attributes), False
    lost: list[tuple[Entity, Exception]] = []
    # Sorting makes the result the same whatever the order of the file's lines. The bars of a set have like
    # names and lie together in memory, so this is also a quick order to read in.
    for name, identity, product in sorted(map(_labelled, products), key=itemgetter(0, 1)):
        try:
            structure.bars += bars.read(product, identity, name)
        except MALFORMED as error:
            lost.append((product, error.with_traceback(None)))
        # Counting takes time, and a file with one bar to each entity needs none.
        if not counted and len(structure.bars) > len(products):
            _refuse_more_than(limits.BARS, "bars", products, placer)
            counted = True
    structure.bars.sort(key=attrgetter("id"))
    for index, bar in enumerate(structure.bars):
        bar.index = index
    beside = Beside(products, structure.bars)
    for product, fault in sorted(lost, key=lambda pair: identity_of(pair[0])):
        give_up(product, fault)
        box = bars.whereabouts(product)
        structure.lost_bars.append(beside.guess(product.id()) if box is None else LostBar([box], True))
    structure.lost_bars += map(beside.guess, sorted(damage.absent))  # any of them may be a bar
    if not structure.bars:
        example = f" ({unread[0].what}: {unread[0].why})" if unread else ""
        raise InputError(f"{path}: no reinforcement found that can be read{example}")

    concrete = ConcreteReader(model, placer, mesher, attributes)
    candidates = sorted(concrete.candidates(), key=identity_of)
    _refuse_more_than(limits.SOLIDS, "solids", candidates, placer)
    for product in candidates:
        try:
            if element := concrete.read(product):
                structure.elements.append(element)
        except MALFORMED as error:
            give_up(product, error)
    unread += [_unread(tendon, path, "prestressing is not checked") for tendon in model.by_type("IfcTendon")]
    return structure, unread


def _refuse_more_than(most: int, things: str, products: Sequence[Entity], placer: Placer) -> None:
    total = 0
    for product in products:
        with suppress(*MALFORMED):  # it is listed when it is read
            total += placer.count(body_of(product))
        if total > most:
            raise limits.Exceeded(f"it has more than {most:,} {things}")


def _labelled(product: Entity) -> tuple[str, str, Entity]:
    return str(product.get_argument("Name") or ""), identity_of(product), product


def _unread(product: Entity, path: Path, why: str) -> Unread:
    what = f"{product.is_a()} {product.Name or ''}".strip()
    return Unread(what, f"{path.name}, #{product.id()}, {product.GlobalId}", why)
