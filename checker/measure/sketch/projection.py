"""Bars as a view shows them. A slab has thousands, so they are taken all at once."""

from collections.abc import Iterator
from itertools import accumulate, islice, pairwise

import numpy as np
import shapely

from checker.geometry.parts import Bar
from checker.geometry.vectors import Array, Frame
from checker.model.places import Line, Point


def within(bars: list[Bar], plane: Frame, box: Array) -> Iterator[tuple[Bar, Array, float]]:
    """Each bar that shows in `box`, its points in the plane's axes, and its distance from the plane."""
    if not bars:
        return
    starts = [0, *accumulate([len(bar.line.points) for bar in bars])]
    points = plane.local(np.concatenate([bar.line.points for bar in bars]))
    low, high = np.minimum.reduceat(points, starts[:-1]), np.maximum.reduceat(points, starts[:-1])
    away = np.maximum(low[:, 2], -high[:, 2]).tolist()
    for i in np.flatnonzero(((low[:, :2] < box[1]) & (high[:, :2] > box[0])).all(axis=1)).tolist():
        yield bars[i], points[starts[i] : starts[i + 1]], away[i]


def simplified(lines: list[Array]) -> list[Line]:
    bent = [line for line in lines if len(line) > 2]
    if not bent:
        return [line.tolist() for line in lines]
    owners = np.arange(len(bent)).repeat([len(line) for line in bent])
    simple = shapely.simplify(
        shapely.linestrings(np.concatenate(bent), indices=owners), 0.4, preserve_topology=False
    )
    points = iter(shapely.get_coordinates(simple).tolist())
    counts = iter(shapely.get_num_coordinates(simple).tolist())
    return [list(islice(points, next(counts))) if len(line) > 2 else line.tolist() for line in lines]


def sliced(points: list[list[float]], depth: float) -> list[Line]:
    """The parts of a bar that lie in a section, and a dot where it passes through."""
    parts: list[list[Point]] = []
    dots: list[Line] = []
    lying = False
    for (x0, y0, z0), (x1, y1, z1) in pairwise(points):
        dx, dy, dz, was_lying = x1 - x0, y1 - y0, z1 - z0, lying
        if lying := abs(z0) <= depth and abs(z1) <= depth and abs(dz) < abs(dx) + abs(dy):
            parts += [] if was_lying else [[(x0, y0)]]
            parts[-1].append((x1, y1))
        elif (z0 < 0) != (z1 < 0):
            dots.append([(x0 - dx * z0 / dz, y0 - dy * z0 / dz)])
    return [*parts, *dots]
