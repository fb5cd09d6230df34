"""Placements and mapped items as 4×4 matrices, in mm."""

from collections.abc import Iterator

import numpy as np

from checker.geometry.vectors import UP, Array, cross, square_to, unit
from checker.ifc.files import Entity, Units

_X = np.array([1.0, 0.0, 0.0])
_NOT_BODIES = {"axis", "box", "footprint", "cog", "annotation", "profile", "clearance", "surveypoints"}
_DEEPEST = 32


def _padded(values: tuple[float, ...]) -> Array:
    return np.array((*values, 0.0)[:3], dtype=float)


def direction(entity: Entity, default: Array) -> Array:
    return unit(_padded(entity.DirectionRatios)) if entity else default


def body_of(product: Entity) -> Entity | None:
    shapes = product.Representation.Representations if product.Representation else ()
    named = [((shape.RepresentationIdentifier or "").lower(), shape) for shape in shapes]
    bodies = sorted((pair for pair in named if pair[0] not in _NOT_BODIES), key=lambda p: p[0] != "body")
    return bodies[0][1] if bodies else None


class Placer:
    def __init__(self, units: Units) -> None:
        self.units = units
        self._matrices: dict[int, Array] = {}

    def point(self, entity: Entity) -> Array:
        return _padded(entity.Coordinates) * self.units.mm

    def points(self, coordinates: tuple[tuple[float, ...], ...]) -> Array:
        points = np.array(coordinates, dtype=float) * self.units.mm
        return points if points.shape[1] == 3 else np.column_stack([points, np.zeros(len(points))])

    def axes(self, placement: Entity) -> Array:
        matrix = np.eye(4)
        if placement:
            z = direction(getattr(placement, "Axis", None), UP)
            x = square_to(z, direction(placement.RefDirection, _X))
            matrix[:3] = np.column_stack([x, cross(z, x), z, self.point(placement.Location)])
        return matrix

    def placement(self, placement: Entity, depth: int = 0) -> Array:
        if placement is None:
            return np.eye(4)
        if placement.id() not in self._matrices:
            if depth > _DEEPEST:
                raise ValueError("its placement refers to itself")
            if placement.is_a("IfcLocalPlacement"):
                parent = self.placement(placement.PlacementRelTo, depth + 1)
                matrix = parent @ self.axes(placement.RelativePlacement)
            elif getattr(placement, "CartesianPosition", None):
                matrix = self.axes(placement.CartesianPosition)
            else:
                raise ValueError(f"{placement.is_a()} is not supported")
            self._matrices[placement.id()] = matrix
        return self._matrices[placement.id()]

    def _operator(self, operator: Entity) -> Array:
        z = direction(getattr(operator, "Axis3", None), UP)
        x = square_to(z, direction(operator.Axis1, _X))
        y = cross(z, x)
        if direction(operator.Axis2, y) @ y < 0:  # mirrored
            y = -y
        scale = operator.Scale or 1.0
        scales = [
            scale,
            getattr(operator, "Scale2", None) or scale,
            getattr(operator, "Scale3", None) or scale,
        ]
        matrix = np.eye(4)
        matrix[:3] = np.column_stack([x, y, z, self.point(operator.LocalOrigin)])
        matrix[:3, :3] *= scales
        return matrix

    def items(self, shape: Entity, matrix: Array, depth: int = 0) -> Iterator[tuple[Entity, Array]]:
        """Each geometric item of a representation, through any mapped items, and where it stands."""
        if depth > _DEEPEST:
            raise ValueError("its mapped items refer to themselves")
        for item in shape.Items:
            if item.is_a("IfcMappedItem"):
                source = item.MappingSource
                inner = matrix @ self._operator(item.MappingTarget) @ self.axes(source.MappingOrigin)
                yield from self.items(source.MappedRepresentation, inner, depth + 1)
            else:
                yield item, matrix
