"""A closed triangle mesh. Nothing here trusts the triangles' orientation."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import shapely
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from checker.geometry.vectors import Array, Frame, Indexes, Mask, box_of, cross, norms, square_to, unit

Area: TypeAlias = Any  # a shapely polygon, or several
Interval: TypeAlias = tuple[float, float]

# Rays run askew so that they miss the edges of anything drawn square.
_RAY = unit(np.array([0.5381, 0.2913, 0.7909]))
_RAY_FRAME = Frame(np.zeros(3), np.array([_RAY, square_to(_RAY), cross(_RAY, square_to(_RAY))]))
_OFF_EDGE = np.array([0.00137, 0.00071])
_CHUNK = 500_000  # pairs of a ray and a triangle at a time


@dataclass(frozen=True, eq=False)
class Face:
    """A flat area in the x-y plane of `plane`, whose z points out of the concrete."""

    plane: Frame
    area: Area

    @property
    def normal(self) -> Array:
        return np.asarray(self.plane.axes[2])

    @cached_property
    def edges(self) -> Array:
        rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(self.area))]
        flat = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
        return np.asarray(flat @ self.plane.axes[:2] + self.plane.origin)

    @cached_property
    def box(self) -> Array:
        return box_of(self.edges[:, 0])

    def holds(self, local: Array) -> Mask:
        return np.asarray(shapely.intersects_xy(self.area, local[:, 0], local[:, 1]))


class Solid:
    def __init__(self, vertices: Array, triangles: Indexes) -> None:
        rounded = np.round(vertices - vertices[0], 3)
        _, firsts, welded = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
        self.vertices: Array = vertices[firsts]
        triangles = welded.reshape(-1)[triangles]
        corners = self.vertices[triangles]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        sizes = norms(normals)
        real = sizes > 1e-4
        self.triangles: Indexes = triangles[real]
        self.normals: Array = normals[real] / sizes[real, None]
        self.areas: Array = sizes[real] / 2
        self.box = box_of(self.vertices)

    @cached_property
    def flat(self) -> bool:
        """A sheet, such as a coating: it encloses nothing."""
        centred = self.vertices - self.vertices.mean(axis=0)
        return len(self.triangles) < 4 or np.linalg.svd(centred, compute_uv=False)[2] < 0.5

    @cached_property
    def convex(self) -> bool:
        if len(self.triangles) > 2000:
            return False
        heights = (self.vertices - self.vertices[0]) @ self.normals.T
        heights -= heights[self.triangles[:, 0], np.arange(len(self.triangles))]
        return bool(((heights.max(axis=0) < 0.01) | (heights.min(axis=0) > -0.01)).all())

    def _hits(self, frame: Frame, across: Array) -> Array:
        """(lines, triangles): the x at which each line along the frame's x meets each triangle, or NaN."""
        corners = frame.local(self.vertices)[self.triangles]
        u, v = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
        det = u[:, 1] * v[:, 2] - u[:, 2] * v[:, 1]
        seen = np.abs(det) > 1e-7 * self.areas
        first, u, v, det = corners[seen, 0], u[seen], v[seen], det[seen]
        y, z = across[:, :1] - first[:, 1], across[:, 1:] - first[:, 2]
        s, t = (y * v[:, 2] - z * v[:, 1]) / det, (z * u[:, 1] - y * u[:, 2]) / det
        return np.where((s >= 0) & (t >= 0) & (s + t <= 1), first[:, 0] + s * u[:, 0] + t * v[:, 0], np.nan)

    def contains(self, points: Array) -> Mask:
        inside = np.zeros(len(points), dtype=bool)
        near = np.flatnonzero(((points >= self.box[0]) & (points <= self.box[1])).all(axis=1))
        frame = Frame(self.box[0], _RAY_FRAME.axes)
        step = max(1, _CHUNK // len(self.triangles))
        for i in range(0, len(near), step):
            local = frame.local(points[near[i : i + step]])
            inside[near[i : i + step]] = (self._hits(frame, local[:, 1:]) > local[:, :1]).sum(axis=1) % 2
        return inside

    def intervals(self, frame: Frame, across: Array) -> list[Interval]:
        """Where any of the lines along the frame's x, through the (y, z) in `across`, is inside."""
        found: list[Interval] = []
        for row in self._hits(frame, across + _OFF_EDGE):
            xs = np.sort(row[~np.isnan(row)]).tolist()
            found += zip(xs[::2], xs[1::2], strict=False)
        return merged(found)

    def section(self, plane: Frame) -> Area:
        """The cut by the frame's x-y plane."""
        local = plane.local(self.vertices)
        above = local[:, 2] >= 0
        if above.all() or not above.any():
            return shapely.Polygon()
        edges = self.triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)
        edges = edges[above[edges[:, 0]] != above[edges[:, 1]]]
        # From below to above, so that two triangles find the very same point on their shared edge.
        edges = np.where(above[edges[:, :1]], edges[:, ::-1], edges)
        low, high = local[edges[:, 0]], local[edges[:, 1]]
        cuts = (low + (high - low) * (low[:, 2] / (low[:, 2] - high[:, 2]))[:, None])[:, :2]
        if self.convex:
            hull = shapely.convex_hull(shapely.multipoints(cuts))
            return hull if hull.area > 0 else shapely.Polygon()
        outline = shapely.multilinestrings(cuts.reshape(-1, 2, 2))
        area = shapely.build_area(shapely.union_all([outline], grid_size=0.01))
        return area if area.area > 0 else shapely.Polygon()

    @cached_property
    def _facets(self) -> tuple[Indexes, Indexes]:
        """The flat face that each triangle belongs to, and the edges between faces."""
        edges = np.sort(self.triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2), axis=1)
        order = np.lexsort(edges.T)
        edges, owners = edges[order], order // 3
        twin = np.flatnonzero((edges[:-1] == edges[1:]).all(axis=1))
        level = np.abs((self.normals[owners[twin]] * self.normals[owners[twin + 1]]).sum(axis=1))
        smooth = twin[level > 1 - 1e-7]
        count = len(self.triangles)
        links = coo_matrix((np.ones(len(smooth)), (owners[smooth], owners[smooth + 1])), (count, count))
        sharp = np.ones(len(edges), dtype=bool)
        sharp[smooth] = sharp[twin + 1] = False
        return connected_components(links, directed=False)[1], edges[sharp]

    @property
    def edges(self) -> Array:
        return self.vertices[self._facets[1]]

    @cached_property
    def faces(self) -> list[Face]:
        labels = self._facets[0]
        groups = [np.flatnonzero(labels == label) for label in range(labels.max() + 1)]
        largest = np.array([group[np.argmax(self.areas[group])] for group in groups])
        centres = self.vertices[self.triangles[largest]].mean(axis=1)
        inward = self.contains(centres + 0.05 * self.normals[largest])
        faces = []
        for group, triangle, centre, flip in zip(groups, largest, centres, inward, strict=True):
            normal = self.normals[triangle] * (-1 if flip else 1)
            x = square_to(normal)
            plane = Frame(centre, np.array([x, cross(normal, x), normal]))
            flat = plane.local(self.vertices[self.triangles[group]])[..., :2]
            area = shapely.union_all(shapely.polygons(flat)).simplify(1e-3)
            if area.area > 0:
                faces.append(Face(plane, area))
        return faces


def merged(intervals: Iterable[Interval], gap: float = 1.0) -> list[Interval]:
    result: list[Interval] = []
    for start, end in sorted(intervals):
        if result and start <= result[-1][1] + gap:
            result[-1] = (result[-1][0], max(result[-1][1], end))
        else:
            result.append((start, end))
    return result
