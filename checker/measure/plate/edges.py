"""The bars where a slab's panels meet the beams and walls that carry them."""

from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from statistics import median

import numpy as np
import shapely

from checker.geometry.areas import Area, union_of
from checker.geometry.vectors import Array, Indexes
from checker.measure.cages import placed
from checker.measure.linear.framing import GAP
from checker.measure.plate.legs import Mat
from checker.measure.plate.plan import Plan, Region
from checker.measure.plate.rows import area_of, per_metre
from checker.model.facts import facts_of
from checker.model.plates import Edge
from checker.model.values import Number, bounds

_SMALLEST = 500.0  # mm: a narrower panel is a ledge, and a shorter contact a corner
_INSIDE = GAP + 15  # mm from the face, where the slab surely is
_BEYOND = 300.0  # mm past a support at which a slab goes on
_PROBE = 100.0


@dataclass(frozen=True)
class _Side:
    """One face of a support, along one panel."""

    axis: int  # of the bars that run towards it
    sign: int  # towards the panel
    face: float
    back: float  # the support's other face
    panel: Region
    probes: Array  # places along the face
    name: str


def edges_of(mats: list[Mat], plan: Plan) -> tuple[list[Edge], bool]:
    """With whether that is all: a skew or curved support gives none."""
    sides: list[_Side] = []
    complete = True
    for body, footprint in plan.carriers.items():
        if body.kind == "column" or not footprint.area:
            continue
        heading = np.abs(plan.frame.axes[:2] @ body.axis)
        if heading.min() < 0.02 and footprint.area > 0.8 * footprint.envelope.area:
            sides += _sides(plan, footprint, int(heading.argmin()), body.element.name)
        elif footprint.buffer(_INSIDE).intersection(plan.free.area).area > GAP * _SMALLEST:
            complete = False
    slabs = _slabs(plan) if sides else None
    alike: dict[Hashable, Edge] = {}
    for side in sides:
        edge = _edge(side, {mat.face: mat for mat in mats if mat.axis == side.axis}, plan, slabs)
        key = tuple(round(bounds(getattr(edge, name))[0], 0) for name in facts_of(Edge))
        if (first := alike.setdefault(key, edge)) is not edge:
            a, b = first.place, edge.place
            bars, ids = tuple(dict.fromkeys(a.bars + b.bars)), tuple(dict.fromkeys(a.ids + b.ids))
            first.place = replace(a, bars=bars, ids=ids)
    return list(alike.values()), complete


def _sides(plan: Plan, footprint: Area, axis: int, name: str) -> Iterator[_Side]:
    box = np.round(footprint.bounds, 2).reshape(2, 2)
    low, high = box[:, 1 - axis]
    count = int((high - low) / _PROBE + 0.63) + 1
    probes = low + (np.arange(count) + 0.5) * (high - low) / count
    for sign, (face, back) in ((-1, box[:, axis]), (1, box[::-1, axis])):
        panels = plan.panel_at(axis, np.full(count, face + sign * _INSIDE), probes)
        for i, length in sorted(Counter(panels.tolist()).items()):
            if i >= 0 and min(*plan.panels[i].size, length * _PROBE) > _SMALLEST - 1:
                yield _Side(axis, sign, float(face), float(back), plan.panels[i], probes[panels == i], name)


def _slabs(plan: Plan) -> Area:
    """This slab and those beside it, which may be a step higher or lower."""
    found = [plan.outline]
    for other in plan.site.neighbours(plan.body, 4 * _BEYOND):
        if other.kind == "slab":
            levels = plan.frame.local(other.element.vertices)[:, 2].tolist()
            if min(levels) < plan.thickness + GAP and max(levels) > -GAP:
                found.append(plan.cut(other, (min(levels) + max(levels)) / 2))
    return union_of(frozenset(found))


def _edge(side: _Side, mats: dict[str, Mat], plan: Plan, slabs: Area) -> Edge:
    axis, sign, face, probes = side.axis, side.sign, side.face, side.probes
    inside, beyond = face + sign * _INSIDE, side.back - sign * _BEYOND
    far = side.panel.filled.chords(axis, np.array([inside]), probes)[sign > 0]
    span = float(np.fmax.reduce(np.abs(far - face), initial=_INSIDE))
    short, long = sorted(side.panel.size)
    covered = shapely.contains_xy(slabs, *((probes, beyond) if axis else (beyond, probes)))
    middle = face + sign * (span / 2 - 0.3)
    widest = {at: _widest(side, at) for at in (middle, inside)}

    def row(mat: Mat | None, station: float, seen_at: float) -> tuple[Number, Indexes]:
        """The bars that pass `station`, in the widest part of the panel at `seen_at`."""
        if mat is None or not (parts := widest[seen_at]):
            return 0.0, np.empty(0, dtype=int)
        legs = mat.passing(station)
        legs = legs[(mat.end[legs] > seen_at) if sign > 0 else (mat.start[legs] < seen_at)]
        return min((_spread(mat, legs, *part) for part in parts), key=lambda found: bounds(found[0]))

    bottom, top = mats.get("bottom") or mats.get("middle"), mats.get("top")
    span_area, spanning = row(bottom, middle, middle)
    bottom_area, _ = row(bottom, face - sign * 0.5, inside)
    top_area, crossing = row(top, face - sign * 0.5, inside)
    reach = 0.0
    if top and len(crossing):
        # Distribution bars and trimmers that run on are too few to count.
        reaches = np.sort(sign * ((top.end if sign > 0 else top.start)[crossing] - face))
        reach = min(span, float(reaches[-1 - len(reaches) // 4]))
    held = [mat.held[i] for mat, legs in ((bottom, spanning), (top, crossing)) if mat for i in legs.tolist()]
    point = plan.point(axis, face, median(probes.tolist()), plan.thickness / 2)
    return Edge(
        place=placed("edge", held, point=point, other=side.name),
        span=span,
        short_span=short,
        long_span=long,
        outer=bool(np.count_nonzero(covered) < len(probes) / 2),
        span_area=span_area,
        bottom_area=bottom_area,
        top_area=top_area,
        top_reach=reach,
    )


def _widest(side: _Side, at: float) -> list[tuple[float, float]]:
    """The longest stretches of the panel that lie along the face, on the line at `at`."""
    probes = side.probes
    lows, highs = side.panel.chords(1 - side.axis, probes, np.array([at]))
    first, last = probes.item(0) - _PROBE, probes.item(-1) + _PROBE
    chords = {(low, high) for low, high in zip(lows.tolist(), highs.tolist(), strict=True) if high >= low}
    parts = {(max(low, first), min(high, last)) for low, high in chords}
    most = max((high - low for low, high in parts), default=0.0)
    return sorted((low, high) for low, high in parts if high - low > most - 1)


def _spread(mat: Mat, legs: Indexes, low: float, high: float) -> tuple[Number, Indexes]:
    """The area for each metre of those between `low` and `high`."""
    across = mat.across[legs]
    legs = legs[(across > low) & (across < high)]
    # Bars over only part of the width are spread over all of it.
    if len(legs) < 3 or mat.across[legs[-1]] - mat.across[legs[0]] < (high - low) / 2:
        return area_of(mat, legs, 1000 / (high - low)), legs
    return per_metre(mat, legs), legs
