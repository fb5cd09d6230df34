"""Recognises a bar as a stirrup, tie or spiral of a linear member."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from checker.geometry.solid import merged
from checker.geometry.vectors import Array, Mask, Vector, box_of
from checker.measure.bodies import Body
from checker.measure.forms import GRAIN, Form, Row

ACROSS = 0.7  # cosine between a stirrup's normal and its member's axis, at least
_SLAB = 400.0  # mm that it may rise above a beam that stops under its slab
_COIL = 630.0  # degrees
_OVERSIZE = 60.0  # mm that a stirrup may stick out and still be the member's
_WHOLE = 0.7  # of a beam's depth: a deeper stirrup is no chord's


class Ring(NamedTuple):
    x: float
    fill: float  # its size over the section's
    stations: tuple[float, ...]  # each turn of a spiral; none for a link, which is no leg across the section
    legs: tuple[int, ...]  # low in the section, at mid-depth, and high


class Rings(NamedTuple):
    """Bars of one form that are this ring, but for their x."""

    ring: Ring
    place: tuple[int, int]  # in the section
    bars: list[tuple[int, float]]  # each with its x


def facing(forms: list[Form]) -> tuple[Array, Mask]:
    """Of each form, the normal to its plane (zero if it is straight), and whether it may be a spiral."""
    normals = [np.zeros(3) if (normal := form.line.normal) is None else normal for form in forms]
    return np.array(normals).reshape(-1, 3), np.array([form.turned > _COIL for form in forms], dtype=bool)


def rings_round(row: Row, body: Body) -> list[Rings]:
    """The bars that are stirrups of `body`."""
    points, found = row.form.posed(body.frame).points, []
    alike: dict[tuple[int, int], list[tuple[int, Vector]]] = {}
    for bar, start in zip(row.bars, body.frame.local(row.starts).tolist(), strict=True):
        alike.setdefault((round(start[1] / GRAIN), round(start[2] / GRAIN)), []).append((bar, start))
    for place, bars in alike.items():
        first = bars[0][1]
        ring = _ring(row.form, points + first, body)
        if ring is None:
            continue
        if len(ring.stations) <= 1 and body.levels and not _may_be_in_chord(points, body):
            found.append(Rings(ring, place, [(bar, ring.x - first[0] + start[0]) for bar, start in bars]))
            continue
        for bar, start in bars:
            if own := _ring(row.form, points + start, body):
                found.append(Rings(own, place, [(bar, own.x)]))
    return found


def _ring(form: Form, points: Array, body: Body) -> Ring | None:
    """The bar as a stirrup of `body`, if it lies across it and within its section."""
    low, high = box_of(points)
    (x0, y0, z0), (x1, y1, z1), (_, b, h) = low.tolist(), high.tolist(), body.size.tolist()
    headroom = _SLAB if body.kind == "beam" else 0.0
    if min(y0, z0) < -_OVERSIZE or y1 > b + _OVERSIZE or z1 > h + _OVERSIZE + headroom:
        return None
    if z0 > h or y1 < 0 or y0 > b:
        return None
    x, fill = (x0 + x1) / 2, (y1 - y0) / b * ((z1 - z0) / h)
    if form.turned > _COIL and x1 - x0 > 4 * form.diameter:
        around = points[:, 1:] - (low[1:] + high[1:]) / 2
        angles = np.unwrap(np.arctan2(around[:, 1], around[:, 0]))
        wound = np.maximum.accumulate((angles - angles[0]) * np.sign(angles[-1] - angles[0])) / math.tau
        if wound[-1] >= 1.75:
            turns = np.interp([*range(math.ceil(wound[-1] - 0.01)), wound[-1]], wound, points[:, 0])
            middle = float(np.clip(body.length / 2, low[0], high[0]))
            return Ring(middle, fill, tuple(sorted(turns.tolist())), (2, 2, 2))
    if form.line.normal is None or abs(form.line.normal @ body.axis) < ACROSS:
        return None

    soffit, top = body.soffit(x), body.top(x)
    if _may_be_in_chord(points, body):
        soffit, top = _chord(body, x, (z0 + z1) / 2) or (soffit, top)
    top = max(top, z1)
    depth, middle = top - soffit, (top + soffit) / 2
    inset = min(max(0.25 * depth, 80.0), 0.4 * depth)
    legs = [_legs(points, level, form.diameter) for level in (soffit + inset, middle, top - inset)]
    if body.kind != "beam":
        return Ring(x, fill, (x,), tuple(legs))
    if z1 - z0 < 0.15 * depth or not (legs[0] or legs[2]):
        return Ring(x, fill, (), (0, 0, 0))  # a cap, or a tie between side bars
    return Ring(x, fill, (x,), tuple(legs))


def _may_be_in_chord(points: Array, body: Body) -> bool:
    return body.kind == "beam" and not body.is_block and np.ptp(points[:, 2]) < _WHOLE * body.size[2]


def _chord(beam: Body, x: float, level: float) -> tuple[float, float] | None:
    """The soffit and the top of the concrete at this level, which an opening or a notch may bound."""
    spans = merged(part.bounds[1::2] for part in shapely.get_parts(beam.section(x)) if part.area)
    return next(((low, high) for low, high in spans if low < level < high), None)


def _legs(points: Array, level: float, diameter: float) -> int:
    """Legs that cross a level. The two ends of one bar that overlap there are one leg."""
    places = leg_places(points[:, 1:], level)
    return len(places) and 1 + sum(b - a > 1.5 * diameter for a, b in pairwise(places))


def leg_places(points: Array, level: float) -> list[float]:
    """Where a bar's legs cross a level, in order across the section. `points` are (y, z)."""
    heights = points[:, 1] - level - 0.013
    places = []
    for i in (heights[:-1] * heights[1:] < 0).nonzero()[0].tolist():
        low, high = heights[i : i + 2].tolist()
        # The tails of hooks may reach the level, but are no legs.
        tail = len(points) > 5 and i in (0, len(points) - 2)
        if not tail or abs(high - low) > (heights.max() - heights.min()) / 2:
            a, b = points[i : i + 2, 0].tolist()
            places.append(a + low / (low - high) * (b - a))
    return sorted(places)
