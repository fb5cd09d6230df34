"""Cuts a mat into rows of neighbouring bars, and measures a row."""

from dataclasses import dataclass, field

import numpy as np

from checker.geometry.vectors import Array, Indexes
from checker.measure.plate.legs import Mat
from checker.measure.plate.plan import Plan
from checker.model.values import Number, between

_STEP = 251.3  # mm between cuts; not round, so that they miss the ends of bars
_CUTS = 160
_NARROW = 600.0  # mm: a shorter strip, as between an opening and an edge, needs no bars along it
_WINDOW = 6  # gaps, which holds whole repeats of two or three unlike bars


@dataclass(eq=False)
class Row:
    """Bars with nothing but concrete between them."""

    legs: Indexes
    panel: int
    stations: list[float] = field(default_factory=list)  # the cuts that find this very row
    bare: float = 0.0  # the most concrete without bars beyond its ends


def rows_of(mat: Mat, plan: Plan, margin: float) -> list[Row]:
    """Bars may be curtailed within `margin` of a support, an edge or an opening, so no gap counts there."""
    axis, length = mat.axis, float(plan.size[mat.axis])
    step = max(min(_STEP, length / 12.3), length / (_CUTS + 0.3))
    half = int(length / 2 / step + 0.5)
    stations = plan.box[:, axis].sum() / 2 + (np.arange(-half, half) + 0.5) * step
    cut, legs = mat.passes(stations).nonzero()
    at = stations[cut]
    low, high = plan.free.chords(1 - axis, mat.across[legs], at)
    keep = ~np.isnan(low) & ~mat.minor[legs]
    legs, at, low, high = legs[keep], at[keep], low[keep], high[keep]
    if len(legs) < 2:
        return []

    def counts(at: Array, across: Array) -> Array:
        start, end = plan.free.chords(axis, at, across)
        inner = np.minimum(at - start, end - at) > np.minimum(margin, 0.3 * (end - start))
        return np.asarray(inner & (end - start > min(_NARROW, length / 2)))

    across = mat.across[legs]
    # For the gap before each leg, and the one after the last.
    same, joined = np.zeros((2, len(legs) + 1), dtype=bool)
    same[1:-1] = (at[1:] == at[:-1]) & (low[1:] == low[:-1])
    joined[1:-1] = same[1:-1] & counts(at[1:], (across[1:] + across[:-1]) / 2)
    bare = np.zeros(len(legs))
    for outermost, edges in ((~same[:-1], low), (~same[1:], high)):
        own, edge = across[i := outermost.nonzero()[0]], edges[i]
        bare[i] = np.maximum(bare[i], np.abs(own - edge) * counts(at[i], (own + edge) / 2))
    changes = (joined[1:] != joined[:-1]).nonzero()[0]
    panels = plan.panel_at(axis, at[changes[::2]], across[changes[::2]])
    rows: dict[tuple[int, bytes], Row] = {}
    for (first, last), panel in zip(changes.reshape(-1, 2).tolist(), panels.tolist(), strict=True):
        some = legs[first : last + 1]
        if (row := rows.get(key := (panel, some.tobytes()))) is None:
            row = rows[key] = Row(some, panel)
        row.stations.append(at.item(first))
        row.bare = max(row.bare, bare.item(first), bare.item(last))
    return list(rows.values())


def per_metre(mat: Mat, legs: Indexes) -> Number:
    """The area of two or more bars where it is least, with one odd gap left out."""
    areas = _thinnest(mat, legs)
    if not mat.one_size:
        sizes = mat.diameter[legs].round().astype(int)
        usual = legs[sizes == np.bincount(sizes, sizes**2).argmax()]
        # A few other bars among the usual ones upset the count, but cannot make the row weaker.
        if 1 < len(usual) < len(legs) and np.ptp(mat.across[usual]) > 0.9 * np.ptp(mat.across[legs]):
            areas = np.maximum(areas, _thinnest(mat, usual))
    return between(areas.item(0), areas.item(1), "diameter")


def _thinnest(mat: Mat, legs: Indexes) -> Array:
    gaps = mat.gaps(legs)
    if len(gaps) > 3:
        gaps = np.minimum(gaps, sorted(gaps.tolist())[-2])
    window = np.ones(max(1, min(_WINDOW, len(gaps) // 2 * 2)))
    widths = np.maximum(np.correlate(gaps, window), 1.0)
    areas = mat.areas.take(legs, axis=0).T
    return np.array(
        [1000 * (np.correlate(row, window) / widths).min() for row in (areas[:, 1:] + areas[:, :-1]) / 2]
    )


def area_of(mat: Mat, legs: Indexes, share: float = 1.0) -> Number:
    low, high = (share * mat.areas[legs].sum(axis=0)).tolist()
    return between(low, high, "diameter")


def effective_depth(mat: Mat, legs: Indexes) -> float:
    depths = mat.inset[legs] if mat.face == "middle" else mat.depth[legs] - mat.inset[legs]
    weights = mat.diameter[legs] ** 2
    return float((depths * weights).sum() / weights.sum())


def role_of(mat: Mat, plan: Plan) -> str:
    if plan.body.kind == "wall":
        return ("horizontal", "vertical")[mat.axis]
    return "top" if mat.face == "top" else "bottom"
