"""Laps of a wall's bars, and of the bottom bars of a slab or a footing."""

from collections import defaultdict

import numpy as np
import shapely

from checker.geometry.vectors import Indexes
from checker.measure.cages import Held, described, placed
from checker.measure.plate.legs import Mat
from checker.measure.plate.plan import Plan
from checker.measure.plate.rows import area_of, effective_depth, role_of
from checker.model.layout import Lap, Splice
from checker.model.values import assumed, greatest, least

_HOOK = 20.0  # diameters; a bar that goes on further past a bend does not end there


def laps_of(mat: Mat, plan: Plan) -> list[Lap]:
    a, b = mat.lapped
    ends = np.maximum(mat.tails[a, 1] / mat.diameter[a], mat.tails[b, 0] / mat.diameter[b]) < _HOOK
    a, b = a[ends], b[ends]
    if not len(a):
        return []
    panels = plan.panel_at(mat.axis, (mat.start[b] + mat.end[a]) / 2, mat.across[a])
    # Bars that overlap on a beam or a wall are anchored there, not lapped.
    supports = [area for body, area in plan.carriers.items() if body.kind != "column"]
    if supports:
        lines = np.array([[mat.start[b] + 1, mat.across[a]], [mat.end[a] - 1, mat.across[a]]])
        overlaps = shapely.linestrings(lines.transpose(2, 0, 1)[:, :, [mat.axis, 1 - mat.axis]])
        panels[shapely.STRtree(supports).query(overlaps, predicate="intersects")[0]] = -1

    rows: dict[int, dict[tuple[float, ...], list[tuple[int, int]]]] = defaultdict(lambda: defaultdict(list))
    for i, j, panel in zip(a.tolist(), b.tolist(), panels.tolist(), strict=True):
        if panel >= 0 and mat.held[i] is not mat.held[j]:
            hook = min(_hook(mat.held[i], mat.tails[i, 1]), _hook(mat.held[j], mat.tails[j, 0]))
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


def _hook(held: Held, tail: float) -> float:
    """The bend within `tail` of one end of a bar. Where both ends have one, the lesser."""
    line = held.bar.line
    ends = (
        sum(turn.angle for turn in line.turns if turn.end <= tail + 1),
        sum(turn.angle for turn in line.turns if turn.start >= line.length - tail - 1),
    )
    return min(filter(None, ends), default=0.0) if tail > 1 else 0.0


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
        length=end - start,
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
    if plan.carriers and mat.face == "bottom" and not plan.body.element.foundation:
        (low,), (high,) = plan.free.chords(mat.axis, np.array([centre]), mat.across[[middle]])
        if abs(centre - (low + high) / 2) < (high - low) / 4:
            lap.tension = assumed(True, "support_kind")
    return lap
