"""The bars where a slab's panels meet the beams and walls that carry them."""

from statistics import median

import numpy as np

from checker.geometry.vectors import Array, Indexes
from checker.measure.cages import placed
from checker.measure.plate.amounts import area_of, direction_of, effective_depth, per_metre
from checker.measure.plate.legs import Mat
from checker.measure.plate.merging import merged
from checker.measure.plate.rows import END_ZONE, has_bare_stretch
from checker.measure.plate.strips import has_break
from checker.measure.plate.supports import BY_SUPPORTS, INSIDE, PROBE, SMALLEST, Side, Supports
from checker.model.plates import Edge
from checker.model.values import Number, Unknown, assumed, bounds, known

_CORNER = 0.25  # of the shorter span from each corner, where top bars may be left out
_HOGS = 0.2  # of the span from an inner support, as in beams

Stretch = tuple[float, float]


def edges_of(mats: list[Mat], supports: Supports) -> list[Edge]:
    return merged(_edge(side, mats, supports) for side in supports.sides)


def mats_towards(side: Side, mats: list[Mat]) -> tuple[Mat, Mat]:
    """The bottom and the top bars that run towards a support. A single mat in the middle is both."""
    faces = {mat.face: mat for mat in mats if mat.axis == side.axis}
    single = faces.get("middle") if len(faces) == 1 else None
    bottom = faces.get("bottom") or faces.get("middle") or Mat.empty("bottom", side.axis)
    return bottom, faces.get("top") or single or Mat.empty("top", side.axis)


def entering(mat: Mat, side: Side) -> Indexes:
    """The legs that pass the support's face. The ends of the next panel's bars are not this one's."""
    legs = np.flatnonzero((mat.start < side.face - side.sign * 0.5) & (mat.end > side.face - side.sign * 0.5))
    reach = side.sign * ((mat.end if side.sign > 0 else mat.start)[legs] - side.face)
    across = mat.across[legs]
    beside = (across > side.probes[0] - PROBE) & (across < side.probes[-1] + PROBE)
    return np.asarray(legs[(reach > END_ZONE) & beside])


def _edge(side: Side, mats: list[Mat], supports: Supports) -> Edge:
    plan, sign, face = supports.plan, side.sign, side.face
    bottom, top = mats_towards(side, mats)
    span = max(INSIDE, float(np.abs(side.far - face).max()))
    short, long = sorted(side.panel.size)
    goes_on, cantilever = supports.goes_on(side), known(supports.cantilever[side])

    middle = face + sign * (span / 2 - 0.3)
    span_area, spanning = _weakest(bottom, bottom.passing(middle), _widest(side, middle, side.probes))
    # An opening close to the support cuts the bars, and leaves nothing for them to carry.
    inside = face + sign * INSIDE
    start, end = side.panel.chords(side.axis, np.array([inside]), side.probes)
    solid = end - start > min(SMALLEST, span / 2)
    at_face = _widest(side, inside, side.probes[solid])
    bottom_area, _ = _weakest(bottom, _once(bottom, entering(bottom, side)), at_face)

    behind = solid & goes_on if np.count_nonzero(goes_on) >= len(goes_on) / 2 else solid
    corner = 0.0 if cantilever else _CORNER * short
    stretches = [
        _without_corners(stretch, corner, side, supports)
        for stretch in _widest(side, inside, side.probes[behind])
    ]
    top_area, crossing = _weakest(top, _once(top, entering(top, side)), stretches)
    held = [mat.held[i] for mat, legs in ((bottom, spanning), (top, crossing)) for i in legs.tolist()]
    point = plan.point(side.axis, face, median(side.probes.tolist()), plan.thickness / 2)
    main = supports.is_main(side.number, side.axis)
    return Edge(
        place=placed("edge", held, point=point, other=side.name),
        direction=direction_of(top, plan),
        span=span,
        short_span=short,
        long_span=long,
        outer=bool(np.count_nonzero(goes_on) < len(goes_on) / 2),
        carries=False if cantilever else True if main is None else main,
        hogging=supports.hogging(side),
        hogging_length=assumed((0.5 * side.span if cantilever else _HOGS * short), BY_SUPPORTS),
        span_area=span_area,
        bottom_area=bottom_area,
        top_area=top_area,
        top_reach=min(span, _reach(top, crossing, side)),
        top_h0=effective_depth(top, crossing)
        if len(crossing)
        else Unknown(("bars",), plan.thickness / 2, plan.thickness),
    )


def _once(mat: Mat, legs: Indexes) -> Indexes:
    """Of two that lap each other at the face, one."""
    a, b = mat.lapped
    return np.setdiff1d(legs, b[np.isin(a, legs)]) if len(a) else legs


def _reach(top: Mat, crossing: Indexes, side: Side) -> float:
    """What a quarter of them attain. Distribution bars and trimmers that run on are too few to count."""
    reaches = np.sort(side.sign * ((top.end if side.sign > 0 else top.start)[crossing] - side.face))
    return float(reaches[-1 - len(reaches) // 4]) if len(reaches) else 0.0


def _without_corners(stretch: Stretch, corner: float, side: Side, supports: Supports) -> Stretch:
    """A free edge makes no corner: the slab hogs right up to it."""
    low, high = stretch
    corner = min(corner, (high - low) / 4)
    free_low, free_high = supports.is_free_at(side, np.array([low - INSIDE, high + INSIDE]))
    return low if free_low else low + corner, high if free_high else high - corner


def _widest(side: Side, at: float, probes: Array) -> list[Stretch]:
    """The longest stretches of the panel that lie along these probes, on the line at `at`."""
    parts = set()
    for run in np.split(probes, np.flatnonzero(np.diff(probes) > 1.5 * PROBE) + 1) if len(probes) else []:
        lows, highs = side.panel.chords(1 - side.axis, run, np.array([at]))
        first, last = run.item(0) - PROBE, run.item(-1) + PROBE
        chords = zip(lows.tolist(), highs.tolist(), strict=True)
        parts |= {(max(low, first), min(high, last)) for low, high in chords if high >= low}
    most = max((high - low for low, high in parts), default=0.0)
    return sorted((low, high) for low, high in parts if high - low > most - 1)


def _weakest(mat: Mat, legs: Indexes, stretches: list[Stretch]) -> tuple[Number, Indexes]:
    found = [_area(mat, legs, low, high) for low, high in stretches]
    return min(found, key=lambda one: bounds(one[0]), default=(0.0, legs[:0]))


def _area(mat: Mat, legs: Indexes, low: float, high: float) -> tuple[Number, Indexes]:
    """For each metre of those between `low` and `high`, where it is least."""
    across = mat.across[legs]
    legs = legs[(across > low) & (across < high)]
    if has_bare_stretch(mat.across[legs], low, high) or (
        mat.face == "top" and has_break(mat, legs, low, high)
    ):
        return 0.0, legs
    return per_metre(mat, legs) if len(legs) > 1 else area_of(mat, legs, 1000 / (high - low)), legs
