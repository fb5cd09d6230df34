"""The surface of a meshed bar: its pieces, ends and rings. `tubes` turns these into centrelines."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix, diags
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import splu
from scipy.spatial import cKDTree

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

WELD = 0.02  # mm; two copies of a vertex rounded to 0.01 mm can differ by 0.017
CREASE = np.radians(40)  # a sharper fold separates an end face from the side
MAX_ENDS = 8  # faces worth trying as an end, roundest first
MAX_SIDES = 128


def dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("...i,...i->...", a, b))


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    return a / np.maximum(norm(a), 1e-12)[..., None]


def across(a: Floats, axis: Floats) -> Floats:
    """The part of `a` square to the unit vector `axis`."""
    return a - dot(a, axis)[..., None] * axis


def _graph(count: int, pairs: Ints) -> csr_matrix:
    return csr_matrix((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(count, count))


def _components(count: int, pairs: Ints) -> Ints:
    return np.asarray(connected_components(_graph(count, pairs), directed=False)[1], dtype=np.int64)


def _sides(triangles: Ints) -> Ints:
    """Row 3t + k is the side of triangle t that faces its corner k."""
    return triangles[:, [1, 2, 2, 0, 0, 1]].reshape(-1, 2)


def weld(vertices: Floats) -> Ints:
    """For each vertex, the index of the one that stands for all that coincide with it."""
    group = _components(len(vertices), cKDTree(vertices).query_pairs(WELD, output_type="ndarray"))
    return np.unique(group, return_index=True)[1][group]


def pieces(triangles: Ints) -> list[Ints]:
    """The rows of `triangles` in each connected piece."""
    used, local = np.unique(triangles, return_inverse=True)
    local = local.reshape(-1, 3)
    piece = _components(len(used), _sides(local))[local[:, 0]]
    return np.split(np.argsort(piece, kind="stable"), np.cumsum(np.bincount(piece))[:-1])


@dataclass(frozen=True)
class End:
    rim: Ints
    inside: Ints  # such as the centre of a fan


class Surface:
    """One connected piece, with its own vertex numbers and an origin close by."""

    def __init__(self, vertices: Floats, triangles: Ints) -> None:
        used, local = np.unique(triangles, return_inverse=True)
        self.origin: Floats = vertices[used[0]]
        self.vertices: Floats = vertices[used] - self.origin
        # Sorted corners make a face that is given twice, once for each side, count once.
        rows = np.sort(local.reshape(-1, 3), axis=1)
        rows = rows[np.lexsort(rows.T)]
        self.triangles: Ints = rows[np.r_[True, np.diff(rows, axis=0).any(axis=1)]]
        self.sides = np.sort(_sides(self.triangles), axis=1)
        keys = self.sides[:, 0] * len(used) + self.sides[:, 1]
        self._by_edge = np.argsort(keys)
        _, self._first, self._uses = np.unique(keys[self._by_edge], return_index=True, return_counts=True)
        self.edges: Ints = self.sides[self._by_edge[self._first]]
        self.open_edges: Ints = self.edges[self._uses == 1]

    @cached_property
    def ends(self) -> list[End]:
        """What could be an end of the bar, likeliest first."""
        return [*self._holes(), *self._faces()]

    def _holes(self) -> list[End]:
        if not len(self.open_edges):
            return []
        rim = np.unique(self.open_edges)
        hole = _components(len(self.vertices), self.open_edges)[rim]
        return [End(rim[hole == h], rim[:0]) for h in np.unique(hole)[:MAX_ENDS]]

    def _faces(self) -> list[End]:
        """Patches bounded by creases, those most like a regular polygon first."""
        start, stop = self.vertices[self.sides.T]
        # Folds are measured between the triangles' heights, which do not depend on orientation.
        height = across(self.vertices[self.triangles.ravel()] - start, unit(stop - start))
        shared = self._first[self._uses == 2]
        pairs = self._by_edge[np.c_[shared, shared + 1]]
        smooth = pairs[dot(unit(height[pairs[:, 0]]), unit(height[pairs[:, 1]])) < -np.cos(CREASE)]
        patch = np.repeat(_components(len(self.triangles), smooth // 3), 3)
        border = np.ones(len(patch), dtype=bool)
        border[smooth] = False
        length = norm(stop - start)
        area = np.bincount(patch, length * norm(height) / 6)
        count = np.maximum(np.bincount(patch, border), 3)
        regular_area = np.bincount(patch, length * border) ** 2 / (4 * count * np.tan(np.pi / count))
        ends = []
        for p in np.argsort(np.abs(1 - regular_area / np.maximum(area, 1e-12)))[:MAX_ENDS]:
            on_rim, inside = np.zeros((2, len(self.vertices)), dtype=bool)
            on_rim[self.sides[border & (patch == p)]] = True
            inside[self.sides[patch == p]] = True
            if on_rim.any():
                ends.append(End(np.flatnonzero(on_rim), np.flatnonzero(inside & ~on_rim)))
        return ends

    def layers_from_end(self, end: End) -> Ints | None:
        """The ring number of each vertex counted from `end`; -1 inside that end face."""
        layer = self._steps(np.r_[end.rim, end.inside], self.edges)
        if layer is not None:
            layer[end.inside] = -1
        return layer

    def layers_round_hoop(self) -> Iterator[Ints]:
        """Possible ring numbers of the vertices, if the piece is a bar with no ends."""
        graph = _graph(len(self.vertices), np.r_[self.edges, self.edges[:, ::-1]])
        start = int(np.argmin(np.diff(graph.indptr)))
        near = graph.indices[graph.indptr[start] : graph.indptr[start + 1]]
        near = near[np.argsort(norm(self.vertices[near] - self.vertices[start]))]
        for before, after in combinations(near[:8], 2):
            ring = self._flat_loop(graph, [before, start, after])
            if ring is None:
                continue
            # Cut the hoop just behind the ring, so that counting goes round one way only.
            offsets = self.vertices - self.vertices[ring].mean(axis=0)
            behind = offsets @ np.linalg.svd(offsets[ring], full_matrices=False)[2][2] < 0
            behind[ring] = False
            cut = np.isin(self.edges, ring).any(axis=1) & behind[self.edges].any(axis=1)
            layer = self._steps(ring, self.edges[~cut])
            if layer is not None and cut.any():
                yield layer

    def _flat_loop(self, graph: csr_matrix, path: list[int]) -> Ints | None:
        """Follow the edges that stay in the plane of `path` until they lead back to its start."""
        while len(path) <= MAX_SIDES:
            points = self.vertices[path]
            normal = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2][2]
            near = graph.indices[graph.indptr[path[-1]] : graph.indptr[path[-1] + 1]]
            near = near[near != path[-2]]
            step = int(near[np.argmin(np.abs(unit(self.vertices[near] - points[-1]) @ normal))])
            if step in path:
                return np.array(path, dtype=np.int64) if step == path[0] else None
            path = [*path, step]
        return None

    def _steps(self, sources: Ints, edges: Ints) -> Ints | None:
        graph = _graph(len(self.vertices), edges)
        steps = dijkstra(graph, directed=False, indices=sources, unweighted=True, min_only=True)
        return np.asarray(steps, dtype=np.int64) if np.isfinite(steps).all() else None

    def stations(self, first: End, last: End) -> Floats:
        """About how far along the bar each vertex lies, in mm, however the side is triangulated.

        This is the steady temperature between a cold end and a hot one: on a tube its contours are
        cross-sections, and it cannot jump between parts of the bar that merely touch.
        """
        count = len(self.vertices)
        a, b = self.vertices[self.sides.T] - self.vertices[self.triangles.ravel()]
        double_area = np.maximum(norm(np.cross(a, b)), 1e-9)
        weights = csr_matrix((dot(a, b) / double_area / 2, tuple(self.sides.T)), shape=(count, count))
        weights = weights + weights.T
        laplacian = (diags(weights @ np.ones(count)) - weights).tocsr()
        heat = np.zeros(count)
        heat[np.r_[last.rim, last.inside]] = 1
        free = np.setdiff1d(np.arange(count), np.r_[first.rim, first.inside, last.rim, last.inside])
        if len(free):
            system = laplacian[free][:, free] + diags(np.full(len(free), 1e-12))
            heat[free] = splu(system.tocsc()).solve(-(laplacian @ heat)[free])
        # Area is girth times length, and the flow of heat is girth over length.
        flow = max(float(heat @ (laplacian @ heat)), 1e-12)
        return np.asarray(np.clip(heat, 0, 1) * np.sqrt(double_area.sum() / 6 / flow))
