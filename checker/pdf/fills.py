"""Refits the dots and the wide lines that a plot paints as meshes of triangles."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import Any

import numpy as np
import shapely

from checker.model.sheets import XY
from checker.pdf.rounds import Round, as_round
from checker.pdf.shapes import Shape, middle

# In text heights.
_WIDEST_LINE = 0.8
_LARGEST_DOT = 6.0

_SLENDER = 4.0  # the least length of a wide line over its width
_SOLID = 0.55  # of a round shape that is inked, if it is a dot and not a ring
_SPUR = 1.5  # line widths; a shorter branch of a centre line only runs into a corner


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
    if np.ptp(corners, axis=0).max() < _LARGEST_DOT * height:
        hull = shapely.convex_hull(shapely.multipoints(corners))
        if hull.geom_type == "Polygon" and (disc := as_round(list(hull.exterior.coords), first, grain)):
            inked = _inked(mesh) / hull.area
            if inked > _SOLID or _is_ring(corners, disc, grain):
                disc.filled = inked > _SOLID
                return [disc]
    area = _union(mesh)
    if area.is_empty:
        return []
    width = 2 * area.area / area.length
    if width < _WIDEST_LINE * height and area.length / 2 > (_SLENDER + 2) * width:
        return [Shape(line, first.pen, first.order) for line in _centre_lines(area, width, grain)]
    outlines = (part.exterior.simplify(grain / 2) for part in shapely.get_parts(area))
    return [Shape(list(outline.coords), first.pen, first.order, filled=True) for outline in outlines]


def _are_triangles(mesh: list[Shape]) -> bool:
    return all(len(fill.points) <= 4 for fill in mesh)


def _inked(mesh: list[Shape]) -> float:
    if not _are_triangles(mesh):
        return float(_union(mesh).area)
    triangles = (fill.points for fill in mesh if len(fill.points) == 4)
    return (
        sum(abs((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) for a, b, c, _ in triangles)
        / 2
    )


def _is_ring(corners: Any, disc: Round, grain: float) -> bool:
    """Its corners all lie on two circles, unlike those of a cross or a letter."""
    radii = np.hypot(*(corners - disc.centre).T)
    off = np.minimum(radii - radii.min(), radii.max() - radii)
    return bool(off.max() < max(1.5 * grain, 0.1 * disc.radius))


def _union(mesh: list[Shape]) -> Any:
    rings = [fill for fill in mesh if len(fill.points) >= 4]
    parts = shapely.make_valid(
        [shapely.Polygon(fill.points) for fill in rings], method="structure", keep_collapsed=False
    )
    if len(rings) > 1 and _is_hole(rings[1], rings[0]):
        return shapely.symmetric_difference(parts[0], shapely.union_all(parts[1:]))
    return shapely.union_all(parts)


def _centre_lines(area: Any, width: float, grain: float) -> Iterator[list[XY]]:
    """Through the middles of the sides that its triangles share."""
    triangles = shapely.get_parts(
        shapely.constrained_delaunay_triangles(area.simplify(min(grain, width / 4)))
    )
    corners = [
        list(map(tuple, ring[:3])) for ring in shapely.get_coordinates(triangles).reshape(-1, 4, 2).tolist()
    ]
    sides = [
        [(min(a, b), max(a, b)) for a, b in zip(three, three[1:] + three[:1], strict=True)]
        for three in corners
    ]
    uses: dict[Any, int] = defaultdict(int)
    for side in (side for three in sides for side in three):
        uses[side] += 1
    links = [link for three in sides for link in _links(three, [side for side in three if uses[side] > 1])]
    lines = list(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(links)))) if links else []
    if len(lines) > 1:
        ends = [end for line in lines for end in (line.coords[0], line.coords[-1])]
        kept = [
            line
            for line in lines
            if line.length > _SPUR * width or min(ends.count(line.coords[i]) for i in (0, -1)) > 1
        ]
        lines = list(shapely.get_parts(shapely.line_merge(shapely.multilinestrings(kept)))) if kept else []
    for line in lines:
        yield _squared(list(line.simplify(width / 2).coords), list(line.coords), width)


def _squared(corners: list[XY], traced: list[XY], width: float) -> list[XY]:
    """A centre line cuts its corners, which would tilt the level and upright runs between them."""
    squared, places = [list(corner) for corner in corners], {point: i for i, point in enumerate(traced[:-1])}
    if corners[0] == corners[-1]:
        squared[-1] = squared[0]
    for i, (a, b) in enumerate(pairwise(corners)):
        run = traced[places.get(a, 0) : len(traced) if b == traced[-1] else places.get(b, 0) + 1]
        for across in (0, 1):
            if abs(a[across] - b[across]) < width and math.dist(a, b) > _SLENDER * width and len(run) > 1:
                middles = [middle(*step) for step in pairwise(run)]
                level = min(middles, key=lambda point: math.dist(point, middle(a, b)))[across]
                squared[i][across] = squared[i + 1][across] = level
    return [(x, y) for x, y in squared]


def _links(sides: list[Any], shared: list[Any]) -> list[tuple[XY, XY]]:
    """Across one triangle. A line ends in the shortest side of its last one."""
    if len(shared) == 1:
        shared = [
            *shared,
            min((side for side in sides if side not in shared), key=lambda side: math.dist(*side)),
        ]
    if not shared:
        return []
    longest, *others = sorted(shared, key=lambda side: -math.dist(*side))
    return [(middle(*longest), middle(*other)) for other in others]
