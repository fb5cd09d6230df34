"""Placements and mapped items as 4×4 matrices, in mm. The matrices are shared: never change one."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from checker.geometry.faults import Unreadable
from checker.geometry.vectors import UP, Array, cross, square_to, unit
from checker.ifc import limits
from checker.ifc.entities import Entity, optional
from checker.ifc.files import Units

Ratios = tuple[float, ...] | None

DAMAGED = "a line of the file that it needs is missing or damaged"
_X = np.array([1.0, 0.0, 0.0])
_IDENTITY = np.eye(4)
_NOT_BODIES = {"axis", "box", "footprint", "cog", "annotation", "profile", "clearance", "surveypoints"}


def _padded(values: tuple[float, ...]) -> Array:
    return np.array((*values, 0.0)[:3], dtype=float)


def _ratios(entity: Entity) -> Ratios:
    return None if entity is None else tuple(entity.get_argument("DirectionRatios"))


def _towards(ratios: Ratios, default: Array) -> Array:
    return default if ratios is None else unit(_padded(ratios))


def direction(entity: Entity, default: Array) -> Array:
    return _towards(_ratios(entity), default)


@lru_cache(maxsize=4096)
def _turned(towards_x: Ratios, towards_y: Ratios, towards_z: Ratios) -> Array:
    """A building has few directions, and very many placements."""
    z = _towards(towards_z, UP)
    x = square_to(z, _towards(towards_x, _X))
    y = cross(z, x)
    if _towards(towards_y, y) @ y < 0:  # mirrored
        y = -y
    matrix = np.eye(4)
    matrix[:3, :3] = np.array([x, y, z]).T
    return matrix


def bodies_of(product: Entity) -> list[Entity]:
    """Every representation named Body; or else the first that may be one."""
    definition = product.get_argument("Representation")
    bodies, others = [], []
    for shape in () if definition is None else definition.get_argument("Representations"):
        name = (shape.get_argument("RepresentationIdentifier") or "").lower()
        if name == "body":
            bodies.append(shape)
        elif name not in _NOT_BODIES:
            others.append(shape)
    if len(bodies) > 1:  # a box beside a body only stands for it
        bodies = [one for one in bodies if one.get_argument("RepresentationType") != "BoundingBox"] or bodies
    return bodies or others[:1]


def body_of(product: Entity) -> Entity | None:
    """The first of its bodies."""
    return next(iter(bodies_of(product)), None)


class Placer:
    def __init__(self, units: Units, damaged: set[int]) -> None:
        self.units, self.damaged = units, damaged
        self._placements: dict[str, Array] = {}
        self._sources: dict[int, list[tuple[Entity, Array]]] = {}
        self._counts: dict[int, int] = {}

    def point(self, entity: Entity) -> Array:
        return _padded(entity.get_argument("Coordinates")) * self.units.mm

    def points(self, coordinates: tuple[tuple[float, ...], ...]) -> Array:
        points = np.array(coordinates, dtype=float) * self.units.mm
        return points if points.shape[1] == 3 else np.column_stack([points, np.zeros(len(points))])

    def axes(self, placement: Entity) -> Array:
        if placement is None:
            return _IDENTITY
        x, z = _ratios(placement.get_argument("RefDirection")), _ratios(optional(placement, "Axis"))
        return self._moved(_turned(x, None, z), placement.get_argument("Location"))

    def _moved(self, turned: Array, origin: Entity) -> Array:
        matrix, mm = turned.copy(), self.units.mm
        x, y, z = [*origin.get_argument("Coordinates"), 0.0][:3]
        matrix[0, 3], matrix[1, 3], matrix[2, 3] = x * mm, y * mm, z * mm
        return matrix

    def place_of(self, product: Entity) -> Array:
        placement = product.get_argument("ObjectPlacement")
        if self.damaged and (product if placement is None else placement).id() in self.damaged:
            raise Unreadable(DAMAGED)
        return _IDENTITY if placement is None else self._placement(placement, 0)

    def _placement(self, placement: Entity, depth: int) -> Array:
        # Revit gives each bar of a set a placement of its own, all from the same two parts.
        key = placement.to_string().partition("=")[2]
        if (matrix := self._placements.get(key)) is None:
            matrix = self._placements[key] = self._worked_out(placement, depth)
        return matrix

    def _worked_out(self, placement: Entity, depth: int) -> Array:
        if placement.is_a() != "IfcLocalPlacement":
            if position := optional(placement, "CartesianPosition"):
                return self.axes(position)
            raise Unreadable(f"its placement is an {placement.is_a()}, which is not supported")
        parent, own = placement.get_argument("PlacementRelTo"), placement.get_argument("RelativePlacement")
        if parent is None:
            return self.axes(own)
        if depth >= limits.NESTED_PLACEMENTS:
            raise Unreadable(f"its placement refers to itself, or is nested over {depth} deep")
        return self._placement(parent, depth + 1) @ self.axes(own)

    def _operator(self, operator: Entity) -> Array:
        get = operator.get_argument
        axes = _ratios(get("Axis1")), _ratios(get("Axis2")), _ratios(optional(operator, "Axis3"))
        matrix = self._moved(_turned(*axes), get("LocalOrigin"))
        scale = get("Scale") or 1.0
        if scale != 1 or operator.is_a().endswith("nonUniform"):
            matrix[:3, :3] *= [scale, *(optional(operator, name) or scale for name in ("Scale2", "Scale3"))]
        return matrix

    def count(self, shape: Entity, depth: int = 0) -> int:
        """How many items `items` would give, without making them."""
        total = 0
        for item in shape.get_argument("Items"):
            if item.is_a() != "IfcMappedItem":
                total += 1
                continue
            source = item.get_argument("MappingSource")
            if (number := source.id()) not in self._counts:
                if depth >= limits.NESTED_MAPS:
                    raise Unreadable(f"its mapped items refer to themselves, or are nested over {depth} deep")
                self._counts[number] = self.count(source.get_argument("MappedRepresentation"), depth + 1)
            total += self._counts[number]
        if total > limits.ITEMS_OF_A_PRODUCT:
            raise Unreadable(f"it is made of more than {limits.ITEMS_OF_A_PRODUCT:,} solids")
        return total

    def items(self, shape: Entity, matrix: Array) -> Iterator[tuple[Entity, Array]]:
        """Each geometric item of a representation, through any mapped items, and where it stands."""
        counted = False
        for item in shape.get_argument("Items"):
            if item.is_a() != "IfcMappedItem":
                yield item, matrix
                continue
            if not counted:
                self.count(shape)  # raises beyond the limits
                counted = True
            outer = matrix.dot(self._operator(item.get_argument("MappingTarget")))
            for leaf, inner in self._mapped(item.get_argument("MappingSource")):
                yield leaf, outer.dot(inner)

    def _mapped(self, source: Entity) -> list[tuple[Entity, Array]]:
        if (number := source.id()) not in self._sources:
            self._sources[number] = list(
                self.items(source.MappedRepresentation, self.axes(source.MappingOrigin))
            )
        return self._sources[number]
