"""Laps of a wall's bars, of the bottom bars of a slab or a footing, and of a cantilever's top bars."""

from collections import defaultdict

import numpy as np
import shapely

from checker.geometry.vectors import Indexes, Mask
from checker.measure.cages import described, placed
from checker.measure.plate.amounts import area_of, effective_depth, role_of
from checker.measure.plate.legs import COUPLER, STAGGER, Mat, hook_of
from checker.measure.plate.plan import Plan
from checker.measure.plate.supports import Supports
from checker.model.layout import Lap, Splice
from checker.model.values import assumed, greatest, least, unknown

_HOOK = 20.0  # diameters; a bar that goes on further past a bend does not end there
_APART = 300.0  # mm between two bars of which one may still carry on from the other
_LONGEST_APART = 60.0  # diameters; such bars that overlap by more are each anchored by themselves


def laps_of(mat: Mat, supports: Supports) -> list[Lap]:
    plan = supports.plan
    if mat.face == "top" and not supports.roots:
        return []
    a, b = np.concatenate([mat.lapped, _carried_on(mat)], axis=1)
    ends = np.maximum(mat.tails[a, 1] / mat.diameter[a], mat.tails[b, 0] / mat.diameter[b]) < _HOOK
    if mat.face == "top":
        spots = np.array([(mat.start[b] + mat.end[a]) / 2, mat.across[a]])
        ends &= shapely.contains_xy(supports.overhangs, *spots[[mat.axis, 1 - mat.axis]])
    ends &= ~_bridged(mat, a, b)
    a, b = a[ends], b[ends]
    if not len(a):
        return []
    panels = plan.panel_at(mat.axis, (mat.start[b] + mat.end[a]) / 2, mat.across[a])
    # Bars that overlap on a beam or a wall are anchored there, not lapped.
    carriers = [area for body, area in plan.carriers.items() if body.kind != "column"]
    if carriers:
        lines = np.array([[mat.start[b] + 1, mat.across[a]], [mat.end[a] - 1, mat.across[a]]])
        overlaps = shapely.linestrings(lines.transpose(2, 0, 1)[:, :, [mat.axis, 1 - mat.axis]])
        panels[shapely.STRtree(carriers).query(overlaps, predicate="intersects")[0]] = -1

    rows: dict[int, dict[tuple[float, ...], list[tuple[int, int]]]] = defaultdict(lambda: defaultdict(list))
    for i, j, panel in zip(a.tolist(), b.tolist(), panels.tolist(), strict=True):
        if panel >= 0 and mat.held[i] is not mat.held[j]:
            hook = min(hook_of(mat.held[i], mat.tails[i, 1]), hook_of(mat.held[j], mat.tails[j, 0]))
            figures = (hook, mat.start[j], mat.end[i], mat.diameter[i], mat.diameter[j])
            rows[panel][tuple(round(figure + 0.13) for figure in figures)].append((i, j))
    found = []
    for panel, groups in rows.items():
        pairs = [np.array(groups[key]).T for key in sorted(groups)]
        laps = [
            _lap(mat, plan, panel, i, j, key[0]) for key, (i, j) in zip(sorted(groups), pairs, strict=True)
        ]
        centres = [float(mat.start[j[0]] + mat.end[i[0]]) / 2 for i, j in pairs]
        areas = [least([area_of(mat, i), area_of(mat, j)]) for i, j in pairs]
        for lap, centre in zip(laps, centres, strict=True):
            lap.splices = [
                Splice(place=other.place, offset=abs(at - centre), area=area)
                for other, at, area in zip(laps, centres, areas, strict=True)
            ]
        found += laps
    return found


def _bridged(mat: Mat, a: Indexes, b: Indexes) -> Mask:
    """A third bar beside them runs on past both, as between the U-bars at the two ends of a short wall."""
    beside = mat.clear(a[:, None], np.arange(len(mat.held))) < 2 * mat.diameter[a, None]
    past = (mat.start < mat.start[a, None] + STAGGER) & (mat.end > mat.end[b, None] - STAGGER)
    return np.asarray((beside & past).any(axis=1))


def _carried_on(mat: Mat) -> tuple[Indexes, Indexes]:
    """Pairs that lie apart: a row of bars ends, few others run on, and a row between them starts."""
    pairs = [np.empty((2, 0), dtype=int)]
    ending, starting = ~mat.minor, ~mat.minor
    ending[mat.lapped[0]] = starting[mat.lapped[1]] = False
    ends, counts = np.unique(mat.end[ending].round(), return_counts=True)
    for end in ends[(counts > 2) & (ends < mat.end.max() - STAGGER)].tolist():
        overlap = end - mat.start
        near = (overlap > -COUPLER) & (overlap < _LONGEST_APART * mat.diameter) & (mat.end > end + STAGGER)
        a, b = np.flatnonzero(ending & (mat.end.round() == end)), np.flatnonzero(starting & near)
        if len(b) > 2:
            apart = np.abs(mat.across[a, None] - mat.across[b]).round(1)
            nearest = apart.argmin(axis=1)
            # Several bars that end at an opening are not each carried on by the trimmer beside it.
            own = np.unique(nearest, return_index=True)[1]
            a, b = a[own], b[nearest[own]]
            paired = (np.abs(mat.across[a] - mat.across[b]) < _APART) & mat.follows(a, b)
            if np.count_nonzero(paired) > max(2, 2 * _running_on(mat, end, a[paired])):
                pairs.append(np.array([a[paired], b[paired]]))
    first, second = np.concatenate(pairs, axis=1)
    return first, second


def _running_on(mat: Mat, station: float, legs: Indexes) -> int:
    """How many bars among these go right through the place where they end."""
    reach = _LONGEST_APART * mat.diameter
    through = (mat.start < station - reach) & (mat.end > station + STAGGER)
    across = mat.across[legs]
    among = (mat.across >= across.min(initial=np.inf)) & (mat.across <= across.max(initial=-np.inf))
    return int(np.count_nonzero(through & among))


def _lap(mat: Mat, plan: Plan, panel: int, a: Indexes, b: Indexes, hook: float) -> Lap:
    both = np.concatenate([a, b])
    held = [mat.held[i] for i in both]
    sizes = {bar.size for bar in held}
    start, end = float(mat.start[b].max()), float(mat.end[a].min())
    centre, middle = (start + end) / 2, a[np.argsort(mat.across[a])[len(a) // 2]]
    row = mat.passing(centre)
    row = row[plan.panel_at(mat.axis, np.full(len(row), centre), mat.across[row]) == panel]
    row = row if len(row) else a
    point = plan.point(mat.axis, centre, mat.across[middle], mat.level[middle])
    lap = Lap(
        place=placed("lap", held, point=point),
        d_max=greatest(sizes),
        start=start,
        end=end,
        length=unknown("coupler") if _in_line(mat, a, b) and end - start < COUPLER else max(0.0, end - start),
        hook=hook,
        apart=max(0.0, float(mat.clear(a, b).max())),
        cover=float((mat.inset - mat.diameter / 2)[both].min()),
        As=area_of(mat, row),
        h0=effective_depth(mat, row),
        **described(held, role=role_of(mat, plan), diameter=least(sizes), count=len(a)),
    )
    beside = np.flatnonzero((mat.start < centre) & (mat.end > centre))
    others = (beside != a[:, None]) & (beside != b[:, None])
    if others.any():
        lap.gap = float(
            np.minimum(mat.clear(a[:, None], beside), mat.clear(b[:, None], beside))[others].min()
        )
    if plan.body.kind != "wall":
        lap.height = float(mat.inset[both].max())
    elif mat.axis == 0:
        lap.height = float(mat.across[both].max())
    else:
        lap.height = start
    if mat.face == "top":
        lap.height, lap.tension = float(mat.level[both].max()), assumed(True, "cantilever_slab")
    elif plan.carriers and mat.face == "bottom" and not plan.body.element.foundation:
        (low,), (high,) = plan.free.chords(mat.axis, np.array([centre]), mat.across[[middle]])
        if abs(centre - (low + high) / 2) < (high - low) / 4:
            lap.tension = assumed(True, "support_kind")
    return lap


def _in_line(mat: Mat, a: Indexes, b: Indexes) -> bool:
    return bool((mat.clear(a, b) < -mat.diameter[a] / 2).all())
