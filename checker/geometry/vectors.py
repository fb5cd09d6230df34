"""Small vector helpers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from checker.geometry.faults import Unreadable

Array: TypeAlias = NDArray[np.float64]
Indexes: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Vector: TypeAlias = Sequence[float]  # in plain floats, which for a few numbers are faster than arrays

UP: Array = np.array([0.0, 0.0, 1.0])
_AXES = np.eye(3)
_CORNERS = np.array([(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)], dtype=bool)
_OTHERS_FIRST = np.array([[1, 2, 0], [0, 2, 1], [0, 1, 2]])
_SNAP = 1.5 * 2**26  # adding this, and taking it away, rounds to 2**-26


def snapped(length: float) -> float:
    """Without its rounding noise, so that equal shapes in different places are equal."""
    return length + _SNAP - _SNAP


def norm(vector: Array) -> float:
    return math.sqrt(vector.dot(vector))


def dots(a: Array, b: Array) -> Array:
    """Row by row, broadcast."""
    found: Array = np.einsum("...i,...i->...", a, b)
    return found


def norms(vectors: Array) -> Array:
    return np.sqrt(dots(vectors, vectors))


def unit(vector: Array) -> Array:
    size = norm(vector)
    if size < 1e-12:
        raise Unreadable("a direction has no length")
    return vector / size


def cross(a: Array, b: Array) -> Array:
    """For single vectors, where np.cross is ten times slower."""
    (ax, ay, az), (bx, by, bz) = a.tolist(), b.tolist()
    return np.array([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def angle_between(a: Array, b: Array) -> float:
    """Degrees between two unit vectors."""
    return math.degrees(math.acos(max(-1.0, min(1.0, float(a @ b)))))


def square_to(axis: Array, hint: Array | None = None) -> Array:
    """A unit vector at right angles to `axis`, as near to `hint` as can be."""
    if hint is None or abs(unit(hint) @ axis) > 1 - 1e-9:
        hint = _AXES[np.abs(axis).argmin()]
    return unit(hint - (hint @ axis) * axis)


def transform(points: Array, matrix: Array) -> Array:
    return np.asarray(points @ matrix[:3, :3].T + matrix[:3, 3])


def box_of(points: Array) -> Array:
    """(2, 3): the lowest corner, then the highest."""
    columns = points.T.copy()  # many times quicker to search than rows
    return np.array([np.minimum.reduce(columns, axis=1), np.maximum.reduce(columns, axis=1)])


def boxes_meeting(boxes: Array, box: Array, margin: float = 0.0) -> Indexes:
    """Which of `boxes` (n, 2, 3) come within `margin` of `box` on every axis."""
    x, y, z = ((boxes[:, 0] <= box[1] + margin) & (boxes[:, 1] >= box[0] - margin)).T
    near: Mask = x & y & z
    return near.nonzero()[0]


def ranges(starts: Indexes, counts: Indexes) -> tuple[Indexes, Indexes]:
    """The numbers of many ranges, end to end: which range each is in, and the number itself."""
    which = np.arange(len(counts)).repeat(counts)
    return which, np.arange(len(which)) + (starts + counts - counts.cumsum())[which]


def components(count: int, a: Indexes, b: Indexes) -> Indexes:
    """For each of `count` items, the lowest one that the links from `a` to `b` join it to."""
    labels = np.arange(count)
    while ((first := labels[a]) != (second := labels[b])).any():
        np.minimum.at(labels, np.maximum(first, second), np.minimum(first, second))
        while ((lower := labels[labels]) != labels).any():
            labels = lower
    return labels


def segment_distances(a0: Array, a1: Array, b0: Array, b1: Array) -> tuple[Array, Array]:
    """Least distances between segments a and b (broadcast), and how far along a (0 to 1) each is."""
    u, v, w = a1 - a0, b1 - b0, a0 - b0
    uu, vv = np.maximum(dots(u, u), 1e-12), np.maximum(dots(v, v), 1e-12)
    uv, uw, vw = dots(u, v), dots(u, w), dots(v, w)
    s = _share((uv * vw - vv * uw) / np.maximum(uu * vv - uv * uv, 1e-12 * uu * vv))
    t = _share((uv * s + vw) / vv)
    s = _share((uv * t - uw) / uu)
    return norms(w + s[..., None] * u - t[..., None] * v), s


def _share(values: Array) -> Array:
    return np.minimum(np.maximum(values, 0.0), 1.0)


@dataclass(eq=False, slots=True)
class Frame:
    """Axes at an origin; the rows of `axes` are x, y and z."""

    origin: Array
    axes: Array

    def local(self, points: Array) -> Array:
        local: Array = (points - self.origin).dot(self.axes.T)
        return local

    def world(self, points: Array) -> Array:
        world: Array = points.dot(self.axes) + self.origin
        return world

    def plane(self, axis: int, at: float) -> "Frame":
        """The plane square to one of the axes, with the other two, in order, as its x and y."""
        return Frame(self.origin + at * self.axes[axis], self.axes.take(_OTHERS_FIRST[axis], axis=0))

    def world_box(self, box: Array) -> Array:
        return box_of(self.world(np.where(_CORNERS, box[1], box[0])))
