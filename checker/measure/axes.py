"""Finds a concrete element's kind and its own axes."""

import math
from functools import lru_cache

import numpy as np

from checker.geometry.parts import Element
from checker.geometry.vectors import UP, Array, Frame, box_of, cross, norms, square_to
from checker.measure.bodies import Body
from checker.model.members import LINEAR

_PARALLEL = math.cos(math.radians(1))
_UPRIGHT = math.cos(math.radians(40))
_FLATTEST_FLIGHT, _STEEPEST_FLIGHT = math.cos(math.radians(15)), math.cos(math.radians(55))
_SOFFIT_SHARE = 0.5  # of the level faces' area; a haunch or a chamfer has less
_TALL, _TALL_SOFFIT_SHARE = 1000.0, 0.2  # mm high, and that share for a flight with both its landings


def body_of(element: Element) -> Body:
    low, high = element.box
    plain = Body(element, element.kind or "other", Frame(low, np.eye(3)), high - low)
    with plain.guarded():
        return _oriented(element)
    return plain


def _oriented(element: Element) -> Body:
    directions = _edge_directions(element)
    kind = _kind(element, directions)
    axes = (
        _linear_axes(element, kind, directions) if kind in LINEAR else _flat_axes(element, kind, directions)
    )
    low, high = box_of((element.vertices - element.vertices[0]) @ axes.T)
    return Body(element, kind, Frame(element.vertices[0] + low @ axes, axes), high - low)


def _tally(directions: Array, weights: Array) -> list[tuple[float, Array]]:
    """The few directions that carry the most weight, heaviest first."""
    found: list[tuple[float, Array]] = []
    while len(weights) and len(found) < 8:
        leader = directions[weights.argmax()]
        alike = np.abs(directions @ leader) > _PARALLEL
        found.append((float(weights[alike].sum()), leader))
        directions, weights = directions[~alike], weights[~alike]
    return sorted(found, key=lambda pair: -pair[0])


def _edge_directions(element: Element) -> list[tuple[float, Array]]:
    edges = np.concatenate([solid.edges for solid in element.solids])
    steps = edges[:, 1] - edges[:, 0]
    lengths = norms(steps)
    return _tally(steps / lengths[:, None], lengths**2)


@lru_cache(maxsize=1)  # each element asks several times
def _face_directions(element: Element) -> list[tuple[float, Array]]:
    normals = np.concatenate([solid.normals for solid in element.solids])
    return _tally(normals, np.concatenate([solid.areas for solid in element.solids]))


def _extent(element: Element, direction: Array) -> float:
    heights = (element.vertices - element.vertices[0]) @ direction
    return float(heights.max() - heights.min())


def _across(element: Element, axis: Array) -> Array:
    """The normal of the largest faces that run along `axis`."""
    normals = (normal for _, normal in _face_directions(element) if abs(normal @ axis) < 0.3)
    return square_to(axis, next(normals, UP))


def _kind(element: Element, directions: list[tuple[float, Array]]) -> str:
    """Classes are only hints: Tekla writes columns and slabs as IfcBeam."""
    hint = element.kind
    if hint not in (None, "beam", "column"):
        return str(hint)
    axis = directions[0][1]
    across = _across(element, axis)
    sides = sorted([across, cross(axis, across)], key=lambda side: _extent(element, side))
    length, thin, wide = (_extent(element, direction) for direction in (axis, *sides))
    upright = abs(axis[2]) > _UPRIGHT
    level = abs(sides[0][2]) > _UPRIGHT
    if hint == "column":
        return "beam" if abs(axis[2]) < 0.3 and length > 3 * wide else "column"
    if hint == "beam":
        if wide > (5 if level else 10) * thin:
            return "slab" if level else "wall"
        return "column" if abs(axis[2]) > 0.95 and length > 2 * wide else "beam"
    if wide > 4 * thin:
        return "slab" if level else "wall"
    if length >= 2 * wide:
        return "column" if upright else "beam"
    return "other"


def _linear_axes(element: Element, kind: str, directions: list[tuple[float, Array]]) -> Array:
    beam = kind == "beam"
    fitting = [(w, d) for w, d in directions if (abs(d[2]) < 0.95 if beam else abs(d[2]) > 0.5)]
    fitting = fitting or directions
    # A tapered member has rival edges: take the most level (for a column, the most plumb).
    rivals = [d for w, d in fitting if w > 0.4 * fitting[0][0] and abs(d @ fitting[0][1]) > 0.9]
    x = min(rivals, key=lambda d: round(abs(d[2]) * (1 if beam else -1), 4))
    forwards = element.heading if beam and element.heading is not None else UP
    x = x if x @ forwards >= 0 else -x
    z = _across(element, x)
    if beam:
        up = square_to(x, UP)
        normals = np.array([normal for _, normal in _face_directions(element)])
        plumb = (np.abs(normals @ np.array([up, cross(up, x)]).T) > _PARALLEL).any()
        z = up if plumb or len(normals) > 4 else max(z, cross(x, z), key=lambda side: abs(side @ up))
        z = z if z @ up > 0 else -z
    elif _extent(element, cross(z, x)) > _extent(element, z) + 0.5:
        z = cross(z, x)
    return np.array([x, cross(z, x), z])


def _slab_normal(element: Element) -> Array:
    """A stair flight lies in the plane of its soffit, even if its treads and landings are larger."""
    faces = [
        (area, normal) for area, normal in _face_directions(element) if abs(normal[2]) > _STEEPEST_FLIGHT
    ]
    share = _TALL_SOFFIT_SHARE if _extent(element, UP) > _TALL else _SOFFIT_SHARE
    for area, normal in faces:
        if abs(normal[2]) < _FLATTEST_FLIGHT and area > share * faces[0][0]:
            return normal
    return faces[0][1] if faces else UP


def _flat_axes(element: Element, kind: str, directions: list[tuple[float, Array]]) -> Array:
    normals = [normal for _, normal in _face_directions(element)]
    if kind == "wall":
        y = next((n for n in normals if abs(n[2]) < _UPRIGHT), normals[0])
        z = square_to(y, UP)
        return np.array([cross(y, z), y, z])
    z = _slab_normal(element) if kind == "slab" else UP
    z = z if z[2] > 0 else -z
    x = square_to(z, next((d for _, d in directions if abs(d @ z) < 0.1), None))
    if _extent(element, cross(z, x)) > _extent(element, x) + 0.5:
        x = cross(z, x)
    return np.array([x, cross(z, x), z])
