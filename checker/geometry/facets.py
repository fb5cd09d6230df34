"""Finds the bends that a polyline draws as short facets, and fits their radii."""

from dataclasses import dataclass

import numpy as np

from checker.geometry.vectors import Array, norms

LARGEST_TURN = 50.0  # degrees at one vertex; more is a corner, not a facet
RADIUS_JUMP = 2.5  # between neighbouring facets of one bend
ON_CIRCLE = 0.15  # mm


@dataclass(frozen=True)
class FacetedBend:
    first: int
    last: int
    radius: float
    turn: float
    error: float


def faceted_bends(points: Array, diameter: float) -> list[FacetedBend]:
    """A bend needs two facets or more: one chord across a corner fits any radius."""
    if len(points) < 4:
        return []
    steps = np.diff(points, axis=0)
    lengths = norms(steps)
    directions = steps / lengths[:, None]
    twist = np.zeros_like(points)
    twist[1:-1] = np.cross(directions[:-1], directions[1:])
    turns = np.zeros(len(points))
    turns[1:-1] = np.arctan2(norms(twist[1:-1]), (directions[:-1] * directions[1:]).sum(axis=1))

    ends = np.array([turns[:-1], turns[1:]])
    ends[0, 0], ends[1, -1] = turns[1], turns[-2]  # a bar may stop in mid-bend
    spread = ends.mean(axis=0)
    radii = lengths / np.maximum(spread, 1e-9)
    facet = (ends.min(axis=0) > 1e-3) & (ends.max(axis=0) <= np.radians(LARGEST_TURN))
    facet &= lengths * spread / 8 <= diameter / 2  # a polygon's side leaves its circle by more
    facet &= (twist[:-1] * twist[1:]).sum(axis=1) >= 0.5 * norms(twist[:-1]) * norms(twist[1:])
    facet[0] &= lengths[0] < 1.1 * lengths[1]
    facet[-1] &= lengths[-1] < 1.1 * lengths[-2]

    runs: list[list[int]] = []
    for i in np.flatnonzero(facet).tolist():
        if runs and runs[-1][1] == i and 1 / RADIUS_JUMP < radii[i] / radii[i - 1] < RADIUS_JUMP:
            runs[-1][1] = i + 1
        else:
            runs.append([i, i + 1])
    return [bend for first, last in runs if last - first >= 2 for bend in _fit(points, turns, first, last)]


def _fit(points: Array, turns: Array, first: int, last: int) -> list[FacetedBend]:
    turn = float(np.degrees(turns[first : last + 1].sum()))
    run = points[first : last + 1]
    if turn > 300:
        return [FacetedBend(first, last, _coil_radius(run, turn), turn, 0.0)]
    radius, error = _circle(run)
    if error > ON_CIRCLE and last - first >= 5:
        # Two bends with next to no straight between them.
        cut = min(
            range(first + 2, last - 2),
            key=lambda i: max(_circle(points[first : i + 1])[1], _circle(points[i + 1 : last + 1])[1]),
        )
        return _fit(points, turns, first, cut) + _fit(points, turns, cut + 1, last)
    return [FacetedBend(first, last, radius, turn, error if error > ON_CIRCLE else 0.0)]


def _circle(points: Array) -> tuple[float, float]:
    """The least-squares radius, and the largest distance of a point from that circle."""
    centred = points - points.mean(axis=0)
    flat = centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
    design = np.column_stack([2 * flat, np.ones(len(flat))])
    centre = np.linalg.lstsq(design, (flat**2).sum(axis=1), rcond=None)[0][:2]
    distances = norms(flat - centre)
    return float(distances.mean()), float(np.abs(distances - distances.mean()).max())


def _coil_radius(points: Array, turn: float) -> float:
    """Hoops and spirals: circles through points some 30° apart."""
    stride = max(1, round(30 * len(points) / turn))
    a, b = points[stride:-stride] - points[: -2 * stride], points[2 * stride :] - points[: -2 * stride]
    radii = norms(a) * norms(b) * norms(a - b) / np.maximum(2 * norms(np.cross(a, b)), 1e-9)
    return float(np.median(radii))
