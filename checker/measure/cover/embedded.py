"""The cover of bars where they are inside the concrete."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from checker.geometry.solid import merged
from checker.geometry.vectors import Array, Frame, Indexes, dots, ranges, segment_distances
from checker.measure.cover.depths import END, EQUAL, JOINT, SEARCH, SIDE, Least, Stretch, Stretches
from checker.measure.cover.skins import Skin
from checker.measure.forms import GRAIN

_CHUNK = 100_000  # pairs at a time
_USUAL = 65.0  # mm of cover


class Embedded:
    """A segment is nearest to a flat face at one of its own ends, or at one of the face's edges.

    Only the cover at a bar's side, and any that is less, is reported. So a face or an edge is looked at
    only if the box round it, in the member's axes, is as near to the box round the stretch as that.
    """

    def __init__(self, skins: list[Skin], frame: Frame, passes: dict[Skin, list[int]], least: Least) -> None:
        self.skins, self.frame, self.passes, self.least = skins, frame, passes, least
        self.by_face, self.by_edge = least.numbered(skins), least.numbered(skins)
        figures = np.array([skin.face.figures for skin in skins])
        self.origins, self.normals, self.bounds = figures[:, :3], figures[:, 3:6], figures[:, 6:]
        self.in_plane = np.abs(frame.axes @ self.normals.T) < 1e-10  # which of the member's axes lie in each
        self.kinds = np.array([JOINT if skin.joint else SIDE for skin in skins])
        self.edges = np.concatenate([skin.face.edges for skin in skins])
        self.counts = np.array([len(skin.face.edges) for skin in skins])
        self.firsts = self.counts.cumsum() - self.counts
        local = frame.local(self.edges.reshape(-1, 3)).T
        self.edge_boxes = np.minimum(local[:, ::2], local[:, 1::2]), np.maximum(local[:, ::2], local[:, 1::2])
        self.boxes = _boxes(local, 2 * self.firsts)

    def changes(self, margin: float) -> list[float]:
        """The starts and ends of the stretches of x, grown by `margin`, in which the section changes."""
        low, high = self.edge_boxes
        across = (high - low)[1:].max(axis=0) > GRAIN
        spans = zip((low[0, across] - margin).tolist(), (high[0, across] + margin).tolist(), strict=True)
        return [x for span in merged(set(spans)) for x in span]

    def measure(self, stretches: list[Stretch], radii: Array) -> None:
        step = max(1, _CHUNK // len(self.skins))
        for first in range(0, len(stretches), step):
            some = Stretches(stretches[first : first + step], radii)
            local = self.frame.axes @ some.columns + self.frame.local(some.points[0])[:, None]
            low, high = _boxes(local, some.firsts)
            # (skins, stretches): the cover cannot be less than this.
            gaps = _gaps(low[:, None], high[:, None], *(side[:, :, None] for side in self.boxes))
            floors = _length(gaps) - (radii[some.bars] + 2 * EQUAL)
            for crossed, bars in self.passes.items():  # a bar has no cover to the face that it passes through
                level = np.array([skin.level_with(crossed) for skin in self.skins])
                floors[np.ix_(level, np.isin(some.bars, bars))] = math.inf
            # A stretch that lies beside a face has no point over it.
            beside = ((gaps > GRAIN) & self.in_plane[:, :, None]).any(axis=0)
            # Most bars lie near the outside, so what is further off is looked at only for the others.
            for reach in (_USUAL, math.inf):
                limits = np.minimum(self.least.depths[some.bars, SIDE], reach)
                faces, rows = ((floors < limits) & ~beside).nonzero()
                for pairs, points in _chunks(some.firsts[rows], some.counts[rows]):
                    self._to_faces(some, points, faces[pairs], limits[rows[pairs]] + EQUAL)
                self._near_edges(some, local, (low, high), floors, reach)
                floors[:, self.least.depths[some.bars, SIDE] < reach - 1] = math.inf
                if floors.min() == math.inf:
                    break

    def _near_edges(
        self, some: Stretches, local: Array, boxes: tuple[Array, Array], floors: Array, reach: float
    ) -> None:
        (low, high), radii = boxes, some.radii[some.firsts]
        limits = np.minimum(self.least.depths[some.bars, SIDE], reach) - 0.01
        faces, rows = (floors < limits).nonzero()
        for pairs, edges in _chunks(self.firsts[faces], self.counts[faces]):
            row, face = rows[pairs], faces[pairs]
            floor = self._floors(low.take(row, axis=1), high.take(row, axis=1), edges) - radii[row]
            near = floor < limits[row]
            self._along(some, local, row[near], face[near], edges[near])

    def _floors(self, low: Array, high: Array, edges: Indexes) -> Array:
        return _length(_gaps(low, high, *(side.take(edges, axis=1) for side in self.edge_boxes)))

    def _along(self, some: Stretches, local: Array, rows: Indexes, faces: Indexes, edges: Indexes) -> None:
        """Takes stretches apart. The segment and edge that seem nearest go first, and rule the most out."""
        for which, starts in _chunks(some.firsts[rows], some.counts[rows] - 1):
            a, b, owners = local.take(starts, axis=1), local.take(starts + 1, axis=1), some.owners[starts]
            floors = self._floors(np.minimum(a, b), np.maximum(a, b), edges[which]) - some.radii[starts]
            lowest = np.full(len(self.least.depths), math.inf)
            np.minimum.at(lowest, owners, floors)
            likeliest = floors < lowest[owners] + EQUAL
            for turn in (likeliest, ~likeliest):
                if len(i := (turn & (floors < self.least.depths[:, SIDE][owners] - 0.01)).nonzero()[0]):
                    self._to_edges(some, starts[i], faces[which[i]], edges[which[i]])

    def _to_faces(self, some: Stretches, points: Indexes, faces: Indexes, limits: Array) -> None:
        """Each row is a point and a face, in the order of the faces."""
        normals = self.normals.take(faces, axis=0)
        levels = dots(self.origins - some.points[0], self.normals)
        heights = np.abs(dots(normals, some.columns.take(points, axis=1).T) - levels[faces])
        near = (heights - some.radii[points] < limits).nonzero()[0]
        if not len(near):
            return
        points, faces = points[near], faces[near]
        spots = some.points.take(points, axis=0)
        cuts = [0, *((faces[1:] != faces[:-1]).nonzero()[0] + 1).tolist(), len(faces)]
        rows = [(self.skins[faces.item(start)].face, start, end) for start, end in pairwise(cuts)]
        x, y, heights = np.concatenate([face.plane.local(spots[start:end]) for face, start, end in rows]).T
        x0, y0, x1, y1 = self.bounds.take(faces, axis=0).T
        over = (x > x0) & (x < x1) & (y > y0) & (y < y1)
        for face, start, end in rows:
            if not face.rectangle and np.count_nonzero(over[start:end]):
                over[start:end] = face.holds(x[start:end], y[start:end])
        points, faces = points[over], faces[over]
        facing = dots(some.outwards.take(points, axis=0), self.normals.take(faces, axis=0))
        depths = np.abs(heights[over]) - some.radii[points] * np.sqrt(np.maximum(0, 1 - facing**2))
        kinds = np.maximum(self.kinds[faces], np.where(facing > 0.7, END, SIDE))
        self.least.offer(some.owners[points], kinds, depths, spots[over], self.by_face + faces)

    def _to_edges(self, some: Stretches, starts: Indexes, faces: Indexes, numbers: Indexes) -> None:
        """Each row is a segment, by its first point, and an edge of a face."""
        a, b = some.core.take(starts, axis=0), some.core.take(starts + 1, axis=0)
        edges, owners, radii = self.edges.take(numbers, axis=0), some.owners[starts], some.radii[starts]
        kinds = self.kinds[faces]
        known = np.minimum(self.least.depths[owners, SIDE], self.least.depths[owners, kinds])
        within = np.minimum(known, SEARCH) + radii - 0.01
        p, q = edges[:, 0], edges[:, 1]
        gaps = np.maximum(np.minimum(p, q) - np.maximum(a, b), np.minimum(a, b) - np.maximum(p, q))
        normals = self.normals.take(faces, axis=0)
        ha, hb = dots(a - p, normals), dots(b - p, normals)
        apart = np.maximum(np.minimum(ha, hb), -np.maximum(ha, hb))
        i = (
            np.maximum(np.maximum(gaps[:, 0], gaps[:, 1]), np.maximum(gaps[:, 2], apart)) < within
        ).nonzero()[0]
        a, b, p, q = (rows.take(i, axis=0) for rows in (a, b, p, q))
        apart, share = segment_distances(a, b, p, q)
        spots = a + share[:, None] * (b - a)
        outwards = some.outwards.take(starts[i] + share.round().astype(int), axis=0)
        beyond = np.minimum(dots(p - spots, outwards), dots(q - spots, outwards))
        by_end = (share % 1 == 0) & (beyond > radii[i] / 2)
        kinds = np.where(by_end & (kinds[i] == SIDE), END, kinds[i])
        self.least.offer(owners[i], kinds, apart - radii[i], spots, self.by_edge + faces[i])


def _boxes(columns: Array, firsts: Indexes) -> tuple[Array, Array]:
    """The lowest and highest corners (3, n) of the runs of points that start at `firsts`."""
    columns = np.ascontiguousarray(columns)
    return np.minimum.reduceat(columns, firsts, axis=1), np.maximum.reduceat(columns, firsts, axis=1)


def _gaps(low: Array, high: Array, other_low: Array, other_high: Array) -> Array:
    return np.asarray(np.maximum(np.maximum(low - other_high, other_low - high), 0))


def _length(columns: Array) -> Array:
    return np.asarray(np.sqrt((columns * columns).sum(axis=0)))


def _chunks(starts: Indexes, counts: Indexes) -> Iterator[tuple[Indexes, Indexes]]:
    """As `ranges`, but a limited number at a time."""
    step = max(1, _CHUNK // int(counts.max(initial=1)))
    for first in range(0, len(counts), step):
        which, numbers = ranges(starts[first : first + step], counts[first : first + step])
        yield which + first, numbers
