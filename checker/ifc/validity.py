"""Tells a file's faults from our bugs.

Checking every attribute as it is read would be slow, so the readers take the schema on trust. A missing or
mistyped value then surfaces as an ordinary error. Only then is the entity held against the schema: if it
keeps to it, the error is a bug.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import ifcopenshell
from ifcopenshell import entity_instance

from checker.geometry.faults import is_bad_shape
from checker.ifc.entities import Entity, references

# What a missing or mistyped value may surface as.
_SYMPTOMS = (ValueError, TypeError, AttributeError, LookupError, ArithmeticError, RuntimeError)
# Exporters are careless with these, and no reader depends on them. They must not hide a bug.
_NEVER_READ = (
    *("OwnerHistory", "ContextOfItems", "HasPropertySets", "GlobalId", "PredefinedType", "Priority"),
    *("SelfIntersect", "Transition", "MasterRepresentation", "ProfileType"),
)
_ABSENT = object()  # fits no type
_PLAIN: dict[str, Any] = {
    "real": float,
    "number": (int, float),
    "integer": int,
    "string": str,
    "boolean": bool,
}
# What the readers follow from a product, besides its own attributes.
_RELATIONS = {
    "IfcRelDefinesByType": "RelatingType",
    "IfcRelAssociatesMaterial": "RelatingMaterial",
    "IfcRelVoidsElement": "RelatedOpeningElement",
    "IfcRelAggregates": "RelatingObject",
}


class Validity:
    def __init__(self, model: Entity) -> None:
        self._model = model
        self._sound: set[int] = set()  # with all that they are built from

    def explains(self, error: Exception, product: Entity) -> bool:
        """Whether the error that reading a product raised is the file's fault."""
        if is_bad_shape(error):
            return True
        if not isinstance(error, _SYMPTOMS):
            return False
        users = (user for user in self._model.get_inverse(product) if user.is_a() in _RELATIONS)
        related = [user.get_argument(_RELATIONS[user.is_a()]) for user in users]
        return not all(
            isinstance(one, entity_instance) and self._is_sound(one) for one in (product, *related)
        )

    def _is_sound(self, root: Entity) -> bool:
        waiting, seen = [root.id()], set[int]()
        while waiting:
            number = waiting.pop()
            if number in seen or number in self._sound or not number:
                continue
            seen.add(number)
            entity = self._model.by_id(number)
            if not keeps_to_schema(entity):
                return False
            waiting += references(value for _, value in _attributes(entity))
        self._sound |= seen
        return True


@contextmanager
def unless_malformed(*entities: Entity) -> Iterator[None]:
    """Passes over an error, if one of these or of the entities that they name breaks the schema."""
    try:
        yield
    except _SYMPTOMS:
        named = [inner for entity in entities for inner in _named(value for _, value in _attributes(entity))]
        if all(map(keeps_to_schema, (*entities, *named))):
            raise


def _named(values: Iterable[Any]) -> Iterator[Entity]:
    for value in values:
        if isinstance(value, tuple):
            yield from _named(value)
        elif isinstance(value, entity_instance) and value.id():
            yield value


def keeps_to_schema(entity: Entity) -> bool:
    return all(
        attribute.optional() if value is None else _fits(value, attribute.type_of_attribute())
        for attribute, value in _attributes(entity)
    )


def _attributes(entity: Entity) -> Iterator[tuple[Any, Any]]:
    for position, attribute in enumerate(_declared(entity.is_a(True))):
        if attribute is not None:
            try:
                yield attribute, entity.get_argument(position)
            except (RuntimeError, IndexError):  # the line has too few values
                yield attribute, _ABSENT


@cache
def _declared(full_name: str) -> list[Any]:
    """The attributes of a class, with None for those that are derived or never read."""
    schema, name = full_name.split(".")
    declared = ifcopenshell.schema_by_name(schema).declaration_by_name(name).as_entity()
    assert declared
    return [
        None if derived or attribute.name() in _NEVER_READ else attribute
        for attribute, derived in zip(declared.all_attributes(), declared.derived(), strict=True)
    ]


def _fits(value: Any, kind: Any) -> bool:
    match type(kind).__name__:
        case "named_type":
            return _fits(value, kind.declared_type())
        case "type_declaration":
            must_be_positive = kind.name().startswith("IfcPositive")
            return _fits(value, kind.declared_type()) and not (must_be_positive and value <= 0)
        case "entity":
            return isinstance(value, entity_instance) and bool(value.is_a(kind.name()))
        case "select_type":
            return isinstance(value, entity_instance) and any(_is(value, one) for one in kind.select_list())
        case "enumeration_type":
            return value in kind.enumeration_items()
        case "aggregation_type":
            return _is_list_of(value, kind)
    finite = not isinstance(value, float) or math.isfinite(value)
    return finite and isinstance(value, _PLAIN.get(kind.declared_type(), (bool, str)))


def _is(value: Entity, choice: Any) -> bool:
    """Among choices, a plain value is wrapped in the name of its type."""
    if type(choice).__name__ in ("entity", "select_type"):
        return _fits(value, choice)
    return value.is_a() == choice.name() and _fits(value.get_argument(0), choice)


def _is_list_of(value: Any, kind: Any) -> bool:
    most = math.inf if kind.bound2() < 0 else kind.bound2()
    element = kind.type_of_element()
    sized = isinstance(value, tuple) and kind.bound1() <= len(value) <= most
    return sized and all(_fits(one, element) for one in value)
