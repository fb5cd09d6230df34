"""What a set of stirrups looks like in the section: whether it is closed, and where its legs are."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from checker.geometry.areas import Area
from checker.geometry.vectors import norm
from checker.measure.cages import Held
from checker.measure.hosting.rings import leg_places
from checker.model.values import Flag, unknown

_MEETING = 5.0  # diameters between two ends that meet at a corner
_MOST = 0.8  # of the set's width and depth, for a ring that holds the whole section

_Drawn = tuple[bytes, float]  # a bar's points in the section, and its diameter


@dataclass(frozen=True)
class Shape:
    closed: Flag
    pieced: bool  # open bars make a ring between them
    leg_spacing: float


def drawn_shut(held: Held) -> bool:
    """A ring that goes round once and whose ends just meet, without hooks."""
    line = held.bar.line
    meet = norm(line.points[0] - line.points[-1]) <= _MEETING * held.bar.diameter
    return meet and 230 < held.form.turned < 380


def shape_of(bars: Sequence[Held]) -> Shape:
    if spirals := [held for held in bars if len(held.stations) > 1]:
        return Shape(True, False, max(float(np.ptp(held.line.box[:, 1])) for held in spirals))
    drawn = []
    for held in bars:
        points = held.line.points[:, 1:].round(2) + 0.0
        points = np.vstack([points, points[:1]]) if drawn_shut(held) else points
        drawn.append((points.tobytes(), held.bar.diameter))
    return _shape(tuple(drawn))


@lru_cache(maxsize=256)  # many members have the same stirrups
def _shape(drawn: tuple[_Drawn, ...]) -> Shape:
    bars = [(np.frombuffer(points).reshape(-1, 2), diameter) for points, diameter in drawn]
    every = np.concatenate([points for points, _ in bars])
    size, middle = np.ptp(every, axis=0), float(every[:, 1].min() + every[:, 1].max()) / 2
    legs = np.sort(np.concatenate([leg_places(points, middle) for points, _ in bars]))
    spacing = float(np.diff(legs).max(initial=0.0))

    bands = [shapely.linestrings(points).simplify(0.5).buffer(d, quad_segs=2) for points, d in bars]
    margin = 2 * max(diameter for _, diameter in bars)
    alone = (_enclosed(bands) + margin) >= _MOST * size
    if alone.all():
        return Shape(True, False, spacing)
    pieced = len(bands) > 1 and bool((_enclosed([shapely.union_all(bands)]) + margin >= _MOST * size).all())
    return Shape(unknown("shape") if pieced or alone[1] else False, pieced, spacing)


def _enclosed(bands: list[Area]) -> np.ndarray:
    """The width and depth of all that these enclose. The eye of a hook is too small to count."""
    holes = [
        hole
        for band in bands
        for part in shapely.get_parts(band)
        for ring in part.interiors
        if (hole := shapely.Polygon(ring)).area > 0.05 * band.convex_hull.area
    ]
    return np.ptp(shapely.total_bounds(holes).reshape(2, 2), axis=0) if holes else np.full(2, -np.inf)
