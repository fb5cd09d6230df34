"""Finds what ifcopenshell left out of a file.

Without an error, it stops at a broken line, skips entities that it does not know, and drops references to
lines that are not there. A bar would then lose a corner, or move to the origin, and still be read.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import ifcopenshell

from checker.errors import InputError
from checker.ifc.entities import Entity
from checker.model.members import Unread

_DEFINITION = re.compile(rb"=\s*\w+\s*\(")
# Comments are matched only to be passed over.
_INSTANCE = re.compile(rb"(?<=[;/\r\n])[ \t]*(?:/\*.*?\*/|#(\d+)\s*=\s*(\w+))", re.DOTALL)
# From the parser's log.
_DANGLING = re.compile(r"reference #(\d+) used by instance #(\d+) at attribute index (\d+) not found")
_NO_VALUE = re.compile(r"\[SYN123\].* at offset (\d+)")
_TWICE = re.compile(r"Overwriting instance with name #(\d+)")

# What an element's shape and place do not depend on.
_IMMATERIAL = ("IfcOwnerHistory", "IfcRepresentationContext")
_GEOMETRY = ("ObjectPlacement", "Representation", "RelatedOpeningElement")
_LISTS_OF_ELEMENTS = ("RelatedElements", "RelatedObjects")


@dataclass
class Damage:
    unread: list[Unread] = field(default_factory=list)
    # The entities that lost a value, and all that are built from them, up to the elements.
    ids: set[int] = field(default_factory=set)
    absent: set[int] = field(default_factory=set)  # elements that the file lists but does not hold


def damage_of(model: Entity, text: bytes, log: str, schema: str, path: Path) -> Damage:
    if twice := _TWICE.search(log):
        raise InputError(f"{path}: the file is damaged: two lines are numbered #{twice[1]}. Export it again")
    damage, skipped, kinds = Damage(), set(), set()
    for number, kind, at in _skipped(model, text):
        skipped.add(number)
        if kind not in kinds:
            kinds.add(kind)
            line = 1 + (text.count(b"\n", 0, at) or text.count(b"\r", 0, at))
            if kind.upper() in {e.name().upper() for e in ifcopenshell.schema_by_name(schema).entities()}:
                raise InputError(
                    f"{path}: the file is damaged at or just before line {line}. Export it again"
                )
            damage.unread.append(Unread(kind, f"{path.name}, line {line}", "IFC has no such entity"))
    if not model.good():
        raise InputError(f"{path}: the file is damaged, and cannot be read to its end. Export it again")

    broken, absent = [], damage.absent
    for missing, user, index in _DANGLING.findall(log):
        entity = _numbered(model, user)
        if entity is None or int(index) >= len(entity):
            continue
        attribute = entity.attribute_name(int(index))
        if attribute in _GEOMETRY or not (entity.is_a("IfcRoot") or attribute == "ContextOfItems"):
            broken.append(entity)
        elif attribute in _LISTS_OF_ELEMENTS and int(missing) not in skipped:
            absent.add(int(missing))
    for offset in map(int, _NO_VALUE.findall(log)):  # such as NAN for a number
        end = text.rfind(b"=", 0, offset)
        entity = _numbered(model, text[text.rfind(b"#", 0, end) + 1 : end])
        if entity is not None and not entity.is_a("IfcRoot"):
            broken.append(entity)
    if absent:
        what = f"#{min(absent)}" + (f" and {len(absent) - 1} more" if len(absent) > 1 else "")
        damage.unread.append(Unread(what, path.name, "the file lists it as an element, but does not hold it"))
    damage.ids = _built_from(broken, model)
    return damage


def _numbered(model: Entity, number: str | bytes) -> Entity | None:
    try:
        return model.by_id(int(number))
    except (RuntimeError, ValueError, OverflowError, TypeError):  # no number, or none that the file has
        return None


def _skipped(model: Entity, text: bytes) -> Iterator[tuple[int, str, int]]:
    """The number, kind and offset of each entity that is in the text but not in the model."""
    numbers = model.entity_names()
    if len(numbers) >= text.count(b"=") or len(numbers) >= sum(1 for _ in _DEFINITION.finditer(text)):
        return
    read = set(numbers)
    for instance in _INSTANCE.finditer(text):
        if instance[1] and int(instance[1]) not in read:
            yield int(instance[1]), instance[2].decode(), instance.start()


def _built_from(entities: list[Entity], model: Entity) -> set[int]:
    found: set[int] = set()
    while entities:
        entity = entities.pop()
        if entity is None or entity.id() in found or any(entity.is_a(kind) for kind in _IMMATERIAL):
            continue
        found.add(entity.id())
        if entity.is_a("IfcRelVoidsElement"):
            entities.append(entity.RelatingBuildingElement)
        elif entity.is_a("IfcOpeningElement"):
            entities += entity.VoidsElements
        elif not entity.is_a("IfcRoot"):
            entities += model.get_inverse(entity)
    return found
