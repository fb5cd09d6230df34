"""Tells which bars of a column sit in the bend of a tie, the hook of a cross-tie, or a ring."""

import math
from functools import lru_cache

import numpy as np
import shapely

from checker.geometry.areas import Area, hull_of
from checker.geometry.centreline import Centreline
from checker.geometry.vectors import Array, norms
from checker.measure.cages import Held
from checker.measure.linear.sections import Passing
from checker.model.values import Flag, unknown

_BEND = 44.0  # degrees that a tie must turn to make a corner
_CARELESS = 30.0  # mm that a bar may lie off its place in the bend
_DOUBTFUL = 45.0  # mm up to which it may still be meant to lie there
_FLAT = 150.0  # mm along the column within which a bar of no known role may be a cross-tie


def ties_near(bars: list[Held], x: float, reach: float) -> list[Held]:
    """One of each shape and place."""
    found: dict[tuple[float, ...], Held] = {}
    seen: set[Held] = set()
    for held in bars:
        like = held.like
        if like in seen or not (held.stations or held.bar.line.turns):
            continue
        shift = held.stations[0] - like.stations[0] if held.stations else 0.0
        low, high = like.line.box[:, 0].tolist()
        if (held.stations or high - low < _FLAT) and low - reach <= x - shift <= high + reach:
            seen.add(like)
            found.setdefault(tuple(np.round(like.line.points[:, 1:], 1).ravel().tolist()), like)
    return list(found.values())


def held_by(ties: list[Held], bars: list[Passing]) -> list[Flag]:
    spots = np.array([(bar.y, bar.z) for bar in bars])
    sizes = np.array([bar.held.bar.diameter for bar in bars])
    bundled = norms(spots[:, None] - spots) < (sizes[:, None] + sizes) / 2 + 3
    off = np.full(len(bars), np.inf)
    for tie in ties:
        if _is_ring(_hull(tie.pose)):
            off = np.minimum(off, outside_of(tie, spots))
            continue
        turns = np.array([(turn.start, turn.end) for turn in tie.line.turns if turn.angle >= _BEND])
        if not len(turns):
            continue
        stations = turns[:, :1] + (turns[:, 1:] - turns[:, :1]) * np.arange(7) / 6
        bends = tie.line.at(stations.ravel())[:, 1:].reshape(-1, 7, 1, 2)
        # (bends, bars). A bar that touches both legs of a sharp corner is this far from it.
        slack = norms(spots - bends).min(axis=1) - (sizes + tie.bar.diameter) / math.sqrt(2)
        nearest = slack.min(axis=1, keepdims=True)
        # A bend holds one bar or bundle, not its neighbours on the straight leg.
        inside = (slack < nearest + 1) @ bundled
        off = np.minimum(off, np.where(inside, nearest, np.inf).min(axis=0))
    return [True if n <= _CARELESS else unknown("shape") if n <= _DOUBTFUL else False for n in off.tolist()]


def outside_of(tie: Held, spots: Array) -> Array:
    """How far each (y, z) lies outside all that the tie goes round."""
    return np.asarray(shapely.distance(shapely.points(spots - tie.line.points[0, 1:]), _hull(tie.pose)))


@lru_cache(maxsize=256)
def _hull(tie: Centreline) -> Area:
    return hull_of(tie.points[:, 1:])


@lru_cache(maxsize=256)
def _is_ring(hull: Area) -> bool:
    radius = shapely.minimum_bounding_radius(hull)
    return bool(radius > 40 and hull.area > 0.93 * math.pi * radius**2)
