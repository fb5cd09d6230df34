"""How much steel a row of bars has, where it has least."""

import numpy as np

from checker.geometry.vectors import Array, Indexes
from checker.measure.plate.legs import Mat
from checker.measure.plate.plan import Plan
from checker.model.values import Number, between

# Areas are taken over six gaps, which hold whole repeats of two or three unlike bars, or fewer wide ones.
_WINDOWS = (2, 4, 6)
_WIDEST_WINDOW = 1300.0  # mm
_ONE_MISSING = 2.2  # times the next widest gap, up to which one gap is an odd one
_NEIGHBOURS = 6  # bars whose depths are averaged


def per_metre(mat: Mat, legs: Indexes) -> Number:
    """The area of two or more bars where it is least, with one odd gap left out."""
    areas = densities(mat, legs)[1].min(axis=1)
    if not mat.one_size:
        # A few thin bars among regular thick ones upset the count, but cannot make the row weaker.
        sizes = mat.diameter[legs].round()
        for size in np.unique(sizes):
            if _is_regular(mat, some := legs[sizes == size], legs):
                areas = np.maximum(areas, densities(mat, some)[1].min(axis=1))
    return between(areas.item(0), areas.item(1), "diameter")


def _is_regular(mat: Mat, some: Indexes, legs: Indexes) -> bool:
    """They are evenly spread over the whole row."""
    if not 3 < len(some) < len(legs) or np.ptp(mat.across[some]) < 0.9 * np.ptp(mat.across[legs]):
        return False
    gaps = mat.gaps(some)
    return bool(gaps.max() <= _ONE_MISSING * np.median(gaps))


def densities(mat: Mat, legs: Indexes) -> tuple[Array, Array]:
    """The middle of each window along a row, and the least and the most area for each metre in it: (2, n)."""
    gaps = mat.gaps(legs)
    if len(gaps) > 3:
        next_widest, widest = np.sort(gaps)[-2:]
        gaps = np.minimum(gaps, next_widest) if widest <= _ONE_MISSING * next_widest else gaps
    areas = mat.areas[legs]
    widths = np.append(0.0, gaps.cumsum())
    amounts = np.vstack([np.zeros(2), ((areas[1:] + areas[:-1]) / 2).cumsum(axis=0)])
    counts = [count for count in _WINDOWS if count <= len(gaps)] or [1]
    first = np.arange(len(gaps) - counts[0] + 1)
    low, high = first, first + counts[0]
    for count in counts[1:]:
        start = np.minimum(first, len(gaps) - count)
        fits = widths[start + count] - widths[start] <= _WIDEST_WINDOW
        low, high = np.where(fits, start, low), np.where(fits, start + count, high)
    across = mat.across[legs]
    found = 1000 * (amounts[high] - amounts[low]).T / np.maximum(widths[high] - widths[low], 1.0)
    return (across[low] + across[high]) / 2, found


def area_of(mat: Mat, legs: Indexes, share: float = 1.0) -> Number:
    low, high = (share * mat.areas[legs].sum(axis=0)).tolist()
    return between(low, high, "diameter")


def effective_depth(mat: Mat, legs: Indexes) -> float:
    """Where a few neighbours together have the least."""
    depths = mat.inset[legs] if mat.face == "middle" else mat.depth[legs] - mat.inset[legs]
    weights, window = mat.diameter[legs] ** 2, np.ones(min(_NEIGHBOURS, len(legs)))
    return float((np.correlate(depths * weights, window) / np.correlate(weights, window)).min())


def role_of(mat: Mat, plan: Plan) -> str:
    if plan.body.kind == "wall":
        return ("horizontal", "vertical")[mat.axis]
    return "top" if mat.face == "top" else "bottom"


def direction_of(mat: Mat, plan: Plan) -> str:
    return role_of(mat, plan) if plan.body.kind == "wall" else "xy"[mat.axis]
