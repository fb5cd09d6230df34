"""Finds properties by name. A model has dozens on every bar, and only a few are wanted."""

import re
from collections import defaultdict
from functools import lru_cache

from checker.ifc.entities import Entity, optional
from checker.ifc.validity import unless_malformed

Names = tuple[str, ...]
Values = dict[str, object]


@lru_cache(maxsize=4096)
def _key(name: object) -> str:
    return re.sub(r"[^a-z]", "", name.lower()) if isinstance(name, str) else ""


class Properties:
    """Names are in lower case, letters only."""

    def __init__(self, model: Entity) -> None:
        self._model = model
        self._named: dict[str, list[int]] = defaultdict(list)
        for kind in ("IfcPropertySingleValue", "IfcPropertyEnumeratedValue"):
            for item in model.by_type(kind):
                self._named[_key(item.get_argument("Name"))].append(item.id())
        self._found: dict[Names, dict[int, Values]] = {}

    def of(self, product: Entity, its_type: Entity | None, names: Names) -> Values:
        """The product's own win over its type's."""
        if names not in self._found:
            self._found[names] = self._by_owner(self._by_set(names))
        found = self._found[names]
        own = found.get(product.id(), {})
        return own if its_type is None else found.get(its_type.id(), {}) | own

    def _by_set(self, names: Names) -> dict[int, Values]:
        held: dict[int, tuple[str, object]] = {}
        sets: dict[int, Entity] = {}
        for name in names:
            for number in self._named[name]:
                item = self._model.by_id(number)
                if (value := _value(item)) is not None:
                    held[number] = name, value
                    sets |= {user.id(): user for user in self._model.get_inverse(item)}
        found = {}
        for number, group in sets.items():
            with unless_malformed(group):
                members = (item.id() for item in optional(group, "HasProperties") or ())
                found[number] = dict(held[member] for member in members if member in held)
        return found

    def _by_owner(self, sets: dict[int, Values]) -> dict[int, Values]:
        model = self._model
        users = {user.id(): user for number in sets for user in model.get_inverse(model.by_id(number))}
        found: dict[int, Values] = {}
        for _, user in sorted(users.items()):
            with unless_malformed(user):
                if user.is_a() == "IfcRelDefinesByProperties":
                    definition = user.get_argument("RelatingPropertyDefinition")
                    # One with no number of its own is a list of sets.
                    groups = (definition,) if definition.id() else definition.get_argument(0)
                    owners = user.get_argument("RelatedObjects")
                else:
                    groups, owners = optional(user, "HasPropertySets") or (), (user,)
                values = {name: value for group in groups for name, value in sets.get(group.id(), {}).items()}
                for owner in owners:
                    found[owner.id()] = found.get(owner.id(), {}) | values
        return found


def _value(item: Entity) -> object:
    with unless_malformed(item):
        held = optional(item, "NominalValue") or next(iter(optional(item, "EnumerationValues") or ()), None)
        if held and not held.id() and (value := held.get_argument(0)) is not None and str(value).strip():
            return value
    return None
