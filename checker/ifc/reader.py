"""Reads one IFC file. What cannot be read is listed, and the rest goes on."""

from collections.abc import Sequence
from operator import attrgetter, itemgetter
from pathlib import Path

from checker import bugs
from checker.errors import NO_BARS, InputError
from checker.geometry.faults import Unreadable
from checker.geometry.parts import Bar, Element, LostBar, Structure
from checker.geometry.vectors import Array
from checker.ifc import limits
from checker.ifc.attributes import Attributes
from checker.ifc.bars import BarReader
from checker.ifc.concrete import ConcreteReader
from checker.ifc.damage import Damage
from checker.ifc.entities import Entity, identity_of
from checker.ifc.files import open_ifc, units_of
from checker.ifc.lost import Beside
from checker.ifc.meshes import Mesher
from checker.ifc.placement import Placer, bodies_of
from checker.ifc.validity import Validity
from checker.model.members import Unread


def read_ifc(path: Path, data: bytes, may_lack_bars: bool = False) -> tuple[Structure, list[Unread]]:
    """Nothing that is returned holds on to the model, which is most of the memory.

    A file of concrete alone is of use only where another may hold its bars.
    """
    model, damage = open_ifc(path, data)
    products = model.by_type("IfcReinforcingBar") + model.by_type("IfcReinforcingMesh")
    if not (products or may_lack_bars):
        raise InputError(f"{path}: {NO_BARS}")
    reader = _Reader(path, model, damage)
    try:
        bars, lost_bars = reader.bars(products)
        elements = reader.elements()
    except limits.Exceeded as error:
        raise InputError(f"{path}: the model is too large: {error}. Export it in parts") from None
    tendons = [_unread(tendon, path, "prestressing is not checked") for tendon in model.by_type("IfcTendon")]
    return Structure(bars, elements, lost_bars), reader.unread + tendons


class _Reader:
    def __init__(self, path: Path, model: Entity, damage: Damage) -> None:
        self.unread = damage.unread
        self._path, self._model, self._absent = path, model, damage.absent
        self._placer = Placer(units_of(model, path), damage.ids)
        self._mesher, self._attributes = Mesher(model, self._placer), Attributes(model)
        self._validity = Validity(model)

    def bars(self, products: Sequence[Entity]) -> tuple[list[Bar], list[LostBar]]:
        reader, counted = BarReader(self._placer, self._mesher, self._attributes), False
        bars: list[Bar] = []
        failed: list[tuple[Entity, str]] = []
        # Sorting makes the result the same whatever the order of the file's lines. The bars of a set have
        # like names and lie together in memory, so this is also a quick order to read in.
        for name, identity, product in sorted(map(_labelled, products), key=itemgetter(0, 1)):
            try:
                bars += reader.read(product, identity, name)
            except Exception as error:
                failed.append((product, self._blame(error, product)))
            # Counting takes time, and a file with one bar to each entity needs none.
            if not counted and len(bars) > len(products):
                self._refuse_more_than(limits.BARS, "bars", products)
                counted = True
        bars.sort(key=attrgetter("id"))
        for index, bar in enumerate(bars):
            bar.index = index

        beside, lost = Beside(products, bars), []
        for product, why in sorted(failed, key=lambda pair: identity_of(pair[0])):
            self.unread.append(_unread(product, self._path, why))
            box = self._whereabouts(reader, product)
            lost.append(beside.guess(product.id()) if box is None else LostBar([box], True))
        if products and not bars:
            example = f" ({self.unread[0].what}: {self.unread[0].why})" if self.unread else ""
            raise InputError(f"{self._path}: no reinforcement found that can be read{example}")
        return bars, lost + [beside.guess(number) for number in sorted(self._absent)]  # any may be a bar

    def elements(self) -> list[Element]:
        reader = ConcreteReader(self._model, self._placer, self._mesher, self._attributes)
        candidates = sorted(reader.candidates(), key=identity_of)
        self._refuse_more_than(limits.SOLIDS, "solids", candidates)
        elements = []
        for product in candidates:
            try:
                if element := reader.read(product):
                    elements.append(element)
            except Exception as error:
                self.unread.append(_unread(product, self._path, self._blame(error, product)))
        return elements

    def _blame(self, error: Exception, product: Entity) -> str:
        """Why the product is not read. An error that the file does not explain is noted as a bug."""
        if isinstance(error, limits.Exceeded):
            raise error
        if isinstance(error, Unreadable):
            return str(error)
        if self._validity.explains(error, product):
            return "its geometry is incomplete or malformed"
        bugs.note(error, f"{product.get_argument('Name') or product.is_a()} [{identity_of(product)}]")
        return bugs.NOT_READ

    def _whereabouts(self, reader: BarReader, product: Entity) -> Array | None:
        try:
            return reader.whereabouts(product)
        except Exception as error:
            self._blame(error, product)  # the bar is listed already
            return None

    def _refuse_more_than(self, most: int, things: str, products: Sequence[Entity]) -> None:
        total = 0
        for product in products:
            try:
                total += sum(map(self._placer.count, bodies_of(product)))
            except Exception as error:
                self._blame(error, product)  # it is listed when it is read
            if total > most:
                raise limits.Exceeded(f"it has more than {most:,} {things}")


def _labelled(product: Entity) -> tuple[str, str, Entity]:
    return str(product.get_argument("Name") or ""), identity_of(product), product


def _unread(product: Entity, path: Path, why: str) -> Unread:
    what = f"{product.is_a()} {product.Name or ''}".strip()
    return Unread(what, f"{path.name}, #{product.id()}, {product.GlobalId}", why)
