"""Reading attributes quickly.

Whatever runs for every bar says `entity.get_argument("Name")`, which is five times as fast as `entity.Name`.
"""

from collections.abc import Iterator
from typing import Any, TypeAlias

from ifcopenshell import entity_instance

Entity: TypeAlias = Any

_FORWARD = 1


def has(entity: Entity, name: str) -> bool:
    return entity is not None and entity.get_attribute_category(name) == _FORWARD


def optional(entity: Entity, name: str) -> Any:
    """None where its class has no such attribute. `getattr` would search the schema's rules for it."""
    return entity.get_argument(name) if has(entity, name) else None


def identity_of(product: Entity) -> str:
    return str(product.get_argument("GlobalId") or f"#{product.id()}")


def references(value: Any) -> Iterator[int]:
    """The numbers of the entities that an entity's attributes name."""
    for inner in value:
        if isinstance(inner, tuple):
            yield from references(inner)
        elif isinstance(inner, entity_instance) and inner.id():
            yield inner.id()
