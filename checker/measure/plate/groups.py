"""What can be said of any group of a mat's bars: their sizes, gaps and depth, as a layer."""

import numpy as np

from checker.geometry.vectors import Array, Indexes
from checker.measure.cages import described, placed
from checker.measure.plate.amounts import direction_of, effective_depth, role_of
from checker.measure.plate.legs import Mat
from checker.measure.plate.plan import Plan
from checker.measure.plate.rows import Row
from checker.model.members import FOUNDATIONS
from checker.model.plates import Layer
from checker.model.values import Flag, Number, Unknown, assumed, between, bounds, greatest, least, unknown

_TRIMMERS = 300.0  # mm that a group of them may be wide
_TOUCHING = 2.0


def legs_of(rows: list[Row]) -> Indexes:
    return np.bincount(np.concatenate([row.legs for row in rows])).nonzero()[0]


def are_trimmers(mat: Mat, plan: Plan, legs: Indexes) -> bool:
    """A few bars close together, or two such groups, in a plate that has room for more."""
    if len(legs) > 6 or plan.size[1 - mat.axis] < 3 * _TRIMMERS:
        return False
    gaps = mat.gaps(legs)
    return bool(gaps.sum() - gaps.max(initial=0) < min(_TRIMMERS, 125 * max(len(gaps) - 1, 0) + 1))


def layer_of(mat: Mat, plan: Plan, rows: list[Row], own: Indexes, point: Array) -> Layer:
    """`own` are the layer's bars; its rows may hold others too. Spacing and areas are left to the caller."""
    held = [mat.held[i] for i in own.tolist()]
    sizes = {bar.size for bar in held}
    return Layer(
        place=placed("layer", held, point=point),
        face=mat.face,
        direction=direction_of(mat, plan),
        d_max=greatest(sizes),
        clear=_clear(mat, rows, own),
        h0=_effective_depth(mat, plan, own),
        **described(held, role=role_of(mat, plan), diameter=least(sizes)),
    )


def _effective_depth(mat: Mat, plan: Plan, own: Indexes) -> Number:
    """Where a slab or a wall is thicker in places, so may this be."""
    h0 = effective_depth(mat, own)
    if plan.even or plan.body.kind in FOUNDATIONS:
        return h0
    more = bounds(plan.thickness_range)[1] - float(mat.depth[own].min())
    return between(h0, h0 + more, "shape", drawn=h0) if more > 1 else h0


def widest_gap(mat: Mat, plan: Plan, rows: list[Row]) -> Array:
    """Its middle, in the member's axes."""
    row = max(rows, key=lambda row: mat.gaps(row.legs).round(1).max(initial=0))
    gap = int(np.append(mat.gaps(row.legs).round(1), 0).argmax())
    beside = row.legs[gap : gap + 2]
    station = row.stations[len(row.stations) // 2]
    return plan.point(mat.axis, station, mat.across[beside].mean(), mat.level[beside].mean())


def _clear(mat: Mat, rows: list[Row], own: Indexes) -> Number:
    mine = np.zeros(len(mat.held), dtype=bool)
    mine[own] = True
    kept = [row.legs[mine[row.legs]] for row in rows]
    a, b = np.concatenate([[legs[:-1], legs[1:]] for legs in kept], axis=1)
    clear = mat.clear(a, b)
    lapped = (mat.follows(a, b) | mat.follows(b, a)) & (clear < 4 * mat.diameter[a])
    clear = clear[~lapped & (clear > _TOUCHING)]
    return float(clear.min()) if len(clear) else Unknown(("shape",))


def main_if_outermost(mat: Mat, own: Indexes, outermost: float) -> Flag:
    """As `Held.load_bearing`, but by leg: one bar may be at the bottom in the span and on top at its ends."""
    outer = mat.inset[own] - mat.diameter[own] / 2 < outermost
    return (
        assumed(True, "outer_layer") if np.count_nonzero(outer) >= len(own) / 2 else unknown("bar_function")
    )
