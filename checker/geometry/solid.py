"""A closed triangle mesh. Nothing here trusts the triangles' orientation."""

from collections.abc import Iterable
from functools import cached_property
from typing import TypeAlias

import numpy as np
import shapely

from checker.geometry.areas import NOISE, NOTHING, Area, Face, hull_of, rectangle_area
from checker.geometry.vectors import (
    Array,
    Frame,
    Indexes,
    Mask,
    Vector,
    box_of,
    components,
    cross,
    norms,
    snapped,
    square_to,
    unit,
)

Interval: TypeAlias = tuple[float, float]

# Rays run askew so that they miss the edges of anything drawn square.
_RAY = unit(np.array([0.5381, 0.2913, 0.7909]))
_RAY_FRAME = Frame(np.zeros(3), np.array([_RAY, square_to(_RAY), cross(_RAY, square_to(_RAY))]))
_OFF_EDGE = np.array([0.00137, 0.00071])
_SIDES = np.array([[0, 1], [1, 2], [2, 0]])  # of a triangle
_NEXT, _LAST = np.array([[1, 2, 0], [2, 0, 1]])  # axes, for a cross product
_CHUNK = 500_000  # pairs of a ray and a triangle at a time


class Solid:
    def __init__(self, vertices: Array, triangles: Indexes) -> None:
        firsts, welded = _welded(vertices)
        self.vertices: Array = vertices[firsts]
        triangles = welded[triangles]
        corners = self.vertices[triangles]
        u, v = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
        normals = u[:, _NEXT] * v[:, _LAST] - u[:, _LAST] * v[:, _NEXT]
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

    @property
    def convex(self) -> bool:
        return self._outwards is not None

    @cached_property
    def _outwards(self) -> Array | None:
        """The triangles' normals turned away from the solid, if it is convex."""
        if len(self.triangles) > 2000:
            return None
        heights = (self.vertices - self.vertices[0]) @ self.normals.T
        heights -= heights[self.triangles[:, 0], np.arange(len(self.triangles))]
        below, above = heights.max(axis=0) < 0.01, heights.min(axis=0) > -0.01
        return np.where(below[:, None], self.normals, -self.normals) if (below | above).all() else None

    @cached_property
    def _planes(self) -> tuple[Array, Array] | None:
        """Of a closed, convex solid: each face's normal, and its height above the box's lowest corner."""
        normals = self._outwards
        if normals is None or self.flat or np.abs(self.areas @ normals).max() > 1e-6 * self.areas.sum():
            return None
        largest = self._largest
        corners = self.vertices[self.triangles[largest, 0]] - self.box[0]
        return normals[largest], (corners * normals[largest]).sum(axis=1)

    @cached_property
    def _block(self) -> list[Vector] | None:
        """A vertex, the step from that to its centre, and its three half edges, if it is a block."""
        if len(self.vertices) != 8 or self._planes is None or len(self._planes[0]) != 6:
            return None
        x = self._planes[0][0]
        y = square_to(x, self._planes[0][np.abs(self._planes[0].dot(x)).argmin()])
        frame = Frame(self.vertices[0], np.array([x, y, cross(x, y)]))
        local = frame.local(self.vertices)
        local.sort(axis=0)
        if max((local[3] - local[0]).max(), (local[7] - local[4]).max()) > NOISE:
            return None
        centre, halves = (local[7] + local[0]) / 2, (local[7] - local[0]) / 2
        return [
            frame.origin.tolist(),
            centre.dot(frame.axes).tolist(),
            *(halves[:, None] * frame.axes).tolist(),
        ]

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
        if self._planes and len(self._planes[0]) * len(points) < 4 * _CHUNK:
            normals, heights = self._planes
            return np.asarray((normals @ (points - self.box[0]).T < heights[:, None] + NOISE).all(axis=0))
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
        across = across + _OFF_EDGE
        if box := self.box_square_to(frame):
            (x0, y0, z0), (x1, y1, z1) = box
            return [(x0, x1)] if any(y0 <= y <= y1 and z0 <= z <= z1 for y, z in across.tolist()) else []
        hits = np.sort(self._hits(frame, across), axis=1)
        starts, ends = hits[:, :-1:2], hits[:, 1::2]
        real = ~np.isnan(ends)
        return merged(zip(starts[real].tolist(), ends[real].tolist(), strict=True))

    def box_square_to(self, frame: Frame) -> tuple[list[float], list[float]] | None:
        """Its lowest and highest corner in the frame, if it is a block that lies square to it. Most do."""
        if self._block is None:
            return None
        (x, y, z), (cx, cy, cz), (ux, uy, uz), (vx, vy, vz), (wx, wy, wz) = self._block
        x0, y0, z0 = frame.origin.tolist()
        x, y, z = x - x0 + cx, y - y0 + cy, z - z0 + cz
        low, high = [], []
        for a, b, c in frame.axes.tolist():
            u, v, w = (
                abs(a * ux + b * uy + c * uz),
                abs(a * vx + b * vy + c * vz),
                abs(a * wx + b * wy + c * wz),
            )
            middle, half = a * x + b * y + c * z, u + v + w
            if half - max(u, v, w) > NOISE / 2:
                return None
            low.append(snapped(middle - half))
            high.append(snapped(middle + half))
        return low, high

    def section(self, plane: Frame) -> Area:
        """The cut by the frame's x-y plane."""
        if box := self.box_square_to(plane):
            (x0, y0, z0), (x1, y1, z1) = box
            return rectangle_area((x0, y0, x1, y1)) if z0 < 0 <= z1 else NOTHING
        local = plane.local(self.vertices)
        above = local[:, 2] >= 0
        if above.all() or not above.any():
            return NOTHING
        edges = self.triangles[:, _SIDES].reshape(-1, 2)
        edges = edges[above[edges[:, 0]] != above[edges[:, 1]]]
        # From below to above, so that two triangles find the very same point on their shared edge.
        edges = np.where(above[edges[:, :1]], edges[:, ::-1], edges)
        low, high = local[edges[:, 0]], local[edges[:, 1]]
        cuts = (low + (high - low) * (low[:, 2] / (low[:, 2] - high[:, 2]))[:, None])[:, :2]
        if self.convex:
            hull = hull_of(cuts)
            return hull if hull.area > 0 else NOTHING
        outline = shapely.multilinestrings(cuts.reshape(-1, 2, 2))
        area = shapely.build_area(shapely.union_all([outline], grid_size=0.01))
        return area if area.area > 0 else NOTHING

    @cached_property
    def _facets(self) -> tuple[Indexes, Indexes]:
        """The flat face that each triangle belongs to, and the edges between faces."""
        edges = np.sort(self.triangles[:, _SIDES].reshape(-1, 2), axis=1)
        order = np.lexsort(edges.T)
        edges, owners = edges[order], order // 3
        twin = np.flatnonzero((edges[:-1] == edges[1:]).all(axis=1))
        level = np.abs((self.normals[owners[twin]] * self.normals[owners[twin + 1]]).sum(axis=1))
        smooth = twin[level > 1 - 1e-7]
        sharp = np.ones(len(edges), dtype=bool)
        sharp[smooth] = sharp[twin + 1] = False
        return components(len(self.triangles), owners[smooth], owners[smooth + 1]), edges[sharp]

    @cached_property
    def _largest(self) -> Indexes:
        """The largest triangle of each flat face."""
        labels = self._facets[0]
        order = np.lexsort((-self.areas, labels))
        return np.asarray(order[labels[order].searchsorted(np.flatnonzero(labels == np.arange(len(labels))))])

    @property
    def edges(self) -> Array:
        return self.vertices[self._facets[1]]

    @property
    def faces(self) -> list[Face]:
        labels, largest = self._facets[0], self._largest
        centres, normals = self.vertices[self.triangles[largest]].mean(axis=1), self.normals[largest]
        normals = np.where(self.contains(centres + 0.05 * normals)[:, None], -normals, normals)
        xs = np.eye(3)[np.abs(normals).argmin(axis=1)]
        xs -= (xs * normals).sum(axis=1)[:, None] * normals
        xs /= norms(xs)[:, None]
        faces = []
        for label, centre, x, normal in zip(labels[largest], centres, xs, normals, strict=True):
            plane = Frame(centre, np.array([x, cross(normal, x), normal]))
            if box := self.box_square_to(plane):
                faces.append(Face(plane, (*box[0][:2], *box[1][:2])))
                continue
            flat = plane.local(self.vertices[self.triangles[labels == label]])[..., :2]
            area = hull_of(flat.reshape(-1, 2)) if self._planes else shapely.union_all(shapely.polygons(flat))
            if (area := area.simplify(1e-3)).area > 0:
                faces.append(Face(plane, area))
        return faces


def _welded(vertices: Array) -> tuple[Indexes, Indexes]:
    """The first vertex at each place, and each vertex's number among those."""
    rounded = (vertices - vertices[0]).round(3)
    order = np.lexsort(rounded.T[::-1])
    new = np.ones(len(order), dtype=bool)
    new[1:] = (rounded[order[1:]] != rounded[order[:-1]]).any(axis=1)
    numbers = np.empty_like(order)
    numbers[order] = new.cumsum() - 1
    return order[new], numbers


def merged(intervals: Iterable[Interval], gap: float = 1.0) -> list[Interval]:
    result: list[Interval] = []
    for start, end in sorted(intervals):
        if result and start <= result[-1][1] + gap:
            result[-1] = (result[-1][0], max(result[-1][1], end))
        else:
            result.append((start, end))
    return result
