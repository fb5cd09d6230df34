"""Refits the dots and the wide lines that a plot paints as meshes of triangles."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
import shapely

from checker.model.sheets import XY
from checker.pdf.rounds import Round, as_round
from checker.pdf.shapes import Shape, points_of
from checker.pdf.strips import SLENDER, Strip, area_of

# In text heights.
_WIDEST_LINE = 0.8
_LARGEST_DOT = 6.0

_SOLID = 0.55  # of a round shape that is inked, if it is a dot and not a ring


def refit_fills(shapes: list[Shape], height: float, grain: float) -> list[Shape | Round]:
    """In the order of painting."""
    refitted: list[Shape | Round] = []
    for (filled, _), run in groupby(shapes, key=lambda shape: (shape.filled, shape.pen)):
        if not filled:
            refitted += run
            continue
        for mesh in _meshes(list(run)):
            refitted += _refitted(mesh, height, grain)
    return refitted


def _meshes(fills: list[Shape]) -> Iterator[list[Shape]]:
    """Triangles that share corners, and the outlines of one object that lie within each other."""
    mesh_at: dict[XY, list[Shape]] = {}
    meshes: list[list[Shape]] = []
    for fill in fills:
        own: list[Shape] | None = None
        for point in fill.points:
            other = mesh_at.get(point)
            if other is not None and other is not own:
                own = other if own is None else _merged(own, other, mesh_at)
        if own is None and meshes and meshes[-1] and _is_hole(fill, meshes[-1][0]):
            own = meshes[-1]
        if own is None:
            own = []
            meshes.append(own)
        own.append(fill)
        for point in fill.points:
            mesh_at[point] = own
    return filter(None, meshes)


def _merged(first: list[Shape], second: list[Shape], mesh_at: dict[XY, list[Shape]]) -> list[Shape]:
    large, small = (first, second) if len(first) >= len(second) else (second, first)
    for fill in small:
        for point in fill.points:
            mesh_at[point] = large
    large += small
    small.clear()
    return large


def _is_hole(fill: Shape, before: Shape) -> bool:
    if fill.order != before.order or len(fill.points) <= 4:
        return False
    inner, outer = sorted((fill, before), key=lambda shape: shape.size)
    return outer.box.holds(inner.box[:2]) and outer.box.holds(inner.box[2:])


def _refitted(mesh: list[Shape], height: float, grain: float) -> list[Shape | Round]:
    first = mesh[0]
    corners = np.array(list({point for fill in mesh for point in fill.points}))
    if len(corners) > 2 and np.ptp(corners, axis=0).max() < _LARGEST_DOT * height:
        hull = shapely.convex_hull(shapely.linestrings(corners))
        if hull.geom_type == "Polygon" and (disc := as_round(points_of(hull), first, grain)):
            inked = _inked(mesh) / hull.area
            if inked > _SOLID or _is_ring(corners, disc, grain):
                disc.filled = inked > _SOLID
                return [disc]
    triangles = [fill.points[:3] for fill in mesh if len(fill.points) == 4] if _are_triangles(mesh) else []
    # Most wide lines come as a plain strip. Any other fill is merged first, which is slow.
    if (strip := Strip(triangles)).is_plain and _is_a_line(strip, height):
        return [Shape(line, first.pen, first.order) for line in strip.centre_lines()]
    area = _union(mesh)
    if area.is_empty:
        return []
    pieces = shapely.constrained_delaunay_triangles(area.simplify(min(grain, area.area / area.length / 2)))
    strip = Strip([points_of(piece)[:3] for piece in shapely.get_parts(pieces)])
    if _is_a_line(strip, height):
        return [Shape(line, first.pen, first.order) for line in strip.centre_lines()]
    outlines = (part.exterior.simplify(grain / 2) for part in shapely.get_parts(area))
    return [Shape(points_of(outline), first.pen, first.order, filled=True) for outline in outlines]


def _is_a_line(strip: Strip, height: float) -> bool:
    return 0 < strip.width < _WIDEST_LINE * height and strip.length > SLENDER * strip.width


def _are_triangles(mesh: list[Shape]) -> bool:
    return all(len(fill.points) <= 4 for fill in mesh)


def _inked(mesh: list[Shape]) -> float:
    if not _are_triangles(mesh):
        return float(_union(mesh).area)
    return sum(area_of(fill.points) for fill in mesh if len(fill.points) == 4)


def _is_ring(corners: Any, disc: Round, grain: float) -> bool:
    """Its corners all lie on two circles, unlike those of a cross or a letter."""
    radii = np.hypot(*(corners - disc.centre).T)
    off = np.minimum(radii - radii.min(), radii.max() - radii)
    return bool(off.max() < max(1.5 * grain, 0.1 * disc.radius))


def _union(mesh: list[Shape]) -> Any:
    rings = [fill for fill in mesh if len(fill.points) >= 4]
    if rings and _are_triangles(rings):
        triangles = shapely.polygons(np.array([fill.points for fill in rings]))
        return shapely.union_all(triangles[shapely.area(triangles) > 0])
    parts = shapely.make_valid(
        [shapely.Polygon(fill.points) for fill in rings], method="structure", keep_collapsed=False
    )
    if len(rings) > 1 and _is_hole(rings[1], rings[0]):
        return shapely.symmetric_difference(parts[0], shapely.union_all(parts[1:]))
    return shapely.union_all(parts)
