"""Flat areas, and the faces that they make in space. Equal areas are worked out once, and shared."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

import numpy as np
import shapely

from checker.geometry.vectors import Array, Frame, Mask, box_of

Area: TypeAlias = Any  # a shapely polygon, or several
Rectangle: TypeAlias = tuple[float, float, float, float]  # x0, y0, x1, y1

NOTHING: Area = shapely.Polygon()
NOISE = 1e-6  # mm
_RECTANGLE_EDGES = np.array([[(0, 1), (0, 3)], [(0, 3), (2, 3)], [(2, 3), (2, 1)], [(2, 1), (0, 1)]])


@dataclass(eq=False)
class Face:
    """A flat area in the x-y plane of `plane`, whose z points out of the concrete."""

    plane: Frame
    outline: Area | Rectangle

    def __post_init__(self) -> None:
        self.rectangle: Rectangle | None = self.outline if isinstance(self.outline, tuple) else None
        self.normal: Array = self.plane.axes[2]
        if not self.rectangle:
            shapely.prepare(self.outline)

    @property
    def area(self) -> Area:
        return rectangle_area(self.rectangle) if self.rectangle else self.outline

    @cached_property
    def edges(self) -> Array:
        flat = np.array(self.rectangle)[_RECTANGLE_EDGES] if self.rectangle else edges_of(self.area)
        return np.asarray(flat.reshape(-1, 2).dot(self.plane.axes[:2]).reshape(-1, 2, 3) + self.plane.origin)

    @cached_property
    def box(self) -> Array:
        if not self.rectangle:
            return box_of(self.edges[:, 0])
        x0, y0, x1, y1 = self.rectangle
        low, high = [], []
        for origin, (a, b, _) in zip(self.plane.origin.tolist(), self.plane.axes.T.tolist(), strict=True):
            middle, half = (
                origin + (a * (x0 + x1) + b * (y0 + y1)) / 2,
                (abs(a) * (x1 - x0) + abs(b) * (y1 - y0)) / 2,
            )
            low.append(middle - half)
            high.append(middle + half)
        return np.array([low, high])

    @cached_property
    def bounds(self) -> Rectangle:
        """In its plane, grown by the rounding noise."""
        x0, y0, x1, y1 = self.rectangle or self.area.bounds
        return x0 - NOISE, y0 - NOISE, x1 + NOISE, y1 + NOISE

    @cached_property
    def figures(self) -> Array:
        """Its origin, normal and bounds in one row."""
        return np.concatenate([self.plane.origin, self.normal, self.bounds])

    def holds(self, x: Array, y: Array) -> Mask:
        if self.rectangle:
            x0, y0, x1, y1 = self.bounds
            return (x > x0) & (x < x1) & (y > y0) & (y < y1)
        return np.asarray(shapely.intersects_xy(self.area, x, y))


@lru_cache(maxsize=4096)
def rectangle_area(rectangle: Rectangle) -> Area:
    x0, y0, x1, y1 = rectangle
    return shapely.polygons(np.array([(x0, y0), (x0, y1), (x1, y1), (x1, y0), (x0, y0)]))


@lru_cache(maxsize=2048)
def union_of(areas: frozenset[Area]) -> Area:
    if len(areas) == 1:
        return next(iter(areas))
    return shapely.union_all(sorted(areas, key=shapely.to_wkb))  # a set's own order differs between processes


def hull_of(points: Array) -> Area:
    """Of two or more. A line through them is far quicker to make than so many points."""
    return shapely.convex_hull(shapely.linestrings(points))


@lru_cache(maxsize=1024)
def edges_of(area: Area) -> Array:
    """(n, 2, 2): the two ends of each edge of its outlines and holes. Shared: never change it."""
    if type(area) is shapely.Polygon and not shapely.get_num_interior_rings(area):
        points = shapely.get_coordinates(area)
        return np.concatenate([points[:-1, None], points[1:, None]], axis=1)
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(area)), return_index=True)
    return np.asarray(points[np.flatnonzero(ring[:-1] == ring[1:])[:, None] + (0, 1)])
