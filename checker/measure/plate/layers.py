"""A plate's layers: a mat in one panel, or a strip of top bars."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from checker.geometry.vectors import Indexes, components
from checker.measure.cages import described, placed
from checker.measure.plate.legs import Mat
from checker.measure.plate.plan import Plan
from checker.measure.plate.rows import Row, area_of, effective_depth, per_metre, role_of, rows_of
from checker.model.plates import Layer
from checker.model.values import Flag, Number, Unknown, assumed, between, bounds, greatest, least, unknown

# mm from a support, an edge or an opening within which bars may be curtailed
_SPAN_MARGIN, _MARGIN, _TOP_MARGIN = 1500.0, 500.0, 150.0
_STRIP_GAP = 800.0  # mm; top bars further apart lie in different strips
_MISSING, _BREAK = 2.5, 3.5  # usual gaps: up to the first, bars are missing; from the second, a strip ends
_TRIMMERS = 300.0  # mm that a group of them may be wide
_TOUCHING = 2.0


def layers_of(mats: list[Mat], plan: Plan) -> list[Layer]:
    alike: dict[Hashable, Layer] = {}
    for mat in mats:
        insets = [other.inset[~other.minor] for other in mats if other.face == mat.face]
        outermost = np.concatenate(insets).min(initial=np.inf)
        for rows, own in (_strips if mat.face == "top" else _panels)(mat, plan):
            layer = _layer(mat, plan, rows, own, outermost)
            figures = (
                layer.diameter,
                layer.d_max,
                layer.spacing,
                layer.clear,
                layer.area,
                layer.h0,
                layer.total,
            )
            key = (mat.face, mat.axis, str(layer.main), *(round(bounds(n)[0], 0) for n in figures))
            key += (layer.steel, layer.ribbed, round(bounds(layer.spacing)[1], 0))
            if (first := alike.setdefault(key, layer)) is not layer:
                a, b = first.place, layer.place
                bars, ids = tuple(dict.fromkeys(a.bars + b.bars)), tuple(dict.fromkeys(a.ids + b.ids))
                first.place = replace(a, bars=bars, ids=ids)
    return list(alike.values())


def _panels(mat: Mat, plan: Plan) -> list[tuple[list[Row], Indexes]]:
    """The rows of each panel, with its regular bars: not the trimmers and starters among them."""
    rows = rows_of(mat, plan, _SPAN_MARGIN if plan.body.kind == "slab" else _MARGIN)
    by_panel: dict[int, list[Row]] = defaultdict(list)
    for row in rows:
        by_panel[row.panel].append(row)
    sizes = np.array(sorted(set(mat.diameter.round(1).tolist())))
    size = sizes.searchsorted(mat.diameter.round(1))
    found = []
    for some in by_panel.values():
        counts = np.array([np.bincount(size[row.legs], ~mat.starter[row.legs], len(sizes)) for row in some])
        seen = np.array([len(row.stations) for row in some]) @ counts
        regular = (seen >= 0.2 * seen.sum()) | (counts.max(axis=0) > 6)
        legs = _legs_of(some)
        own = legs[regular[size[legs]] & ~mat.starter[legs]]
        if len(own) > 1 and not _trimmers(mat, plan, own):
            found.append((some, own))
    return found


def _legs_of(rows: list[Row]) -> Indexes:
    return np.bincount(np.concatenate([row.legs for row in rows])).nonzero()[0]


def _trimmers(mat: Mat, plan: Plan, legs: Indexes) -> bool:
    """A few bars close together, or two such groups, in a plate that has room for more."""
    if len(legs) > 6 or plan.size[1 - mat.axis] < 3 * _TRIMMERS:
        return False
    gaps = mat.gaps(legs)
    return bool(gaps.sum() - gaps.max() < min(_TRIMMERS, 125 * (len(gaps) - 1) + 1))


def _strips(mat: Mat, plan: Plan) -> list[tuple[list[Row], Indexes]]:
    """Each strip where most of its bars pass. Its rows include any other top bars that lie between."""
    rows = rows_of(mat, plan, _TOP_MARGIN)
    strip = _strip_of(mat, rows)
    parts: dict[int, list[Row]] = defaultdict(list)
    passing: dict[int, dict[float, int]] = defaultdict(lambda: defaultdict(int))
    for row in rows:
        for label in sorted(set(strip[row.legs].tolist())):
            mine = (strip[row.legs] == label).nonzero()[0]
            if len(mine) < 3:
                continue
            legs = row.legs[mine[0] : mine[-1] + 1]
            gaps = mat.gaps(legs)
            limit = min(_STRIP_GAP, _BREAK * _usual(mat, row.legs[mine]))
            for part in np.split(legs, breaks) if len(breaks := (gaps > limit).nonzero()[0] + 1) else [legs]:
                own = part[strip[part] == label]
                if len(own) > 2 and not _trimmers(mat, plan, own):
                    parts[label].append(replace(row, legs=part))
                    for station in row.stations:
                        passing[label][station] += len(own)
    found = []
    for label, some in parts.items():
        most = max(passing[label].values())
        full = [replace(row, stations=[x for x in row.stations if passing[label][x] == most]) for row in some]
        full = [row for row in full if row.stations]
        legs = _legs_of(full)
        found.append((full, legs[strip[legs] == label]))
    return found


def _strip_of(mat: Mat, rows: list[Row]) -> Indexes:
    """Near neighbours that run together for about half their length lie in one strip."""
    pairs = [np.array([row.legs[:-n], row.legs[n:]]) for row in rows for n in (1, 2, 3)]
    a, b = np.concatenate([np.empty((2, 0), dtype=int), *pairs], axis=1)
    shared = np.minimum(mat.end[a], mat.end[b]) - np.maximum(mat.start[a], mat.start[b])
    lengths = mat.end - mat.start
    keep = (shared > 0.45 * np.maximum(lengths[a], lengths[b])) & (mat.across[b] - mat.across[a] < _STRIP_GAP)
    return components(len(lengths), a[keep], b[keep])


def _usual(mat: Mat, legs: Indexes) -> float:
    """The usual gap. Bars of a bundle, or one behind another, have none."""
    gaps = mat.gaps(legs)
    gaps = np.sort(gaps[gaps > 2 * mat.diameter[legs].max()])
    return float(gaps[len(gaps) // 2]) if len(gaps) else np.inf


def _layer(mat: Mat, plan: Plan, rows: list[Row], own: Indexes, outermost: float) -> Layer:
    held = [mat.held[i] for i in own.tolist()]
    sizes = {bar.size for bar in held}
    widest = max(rows, key=lambda row: mat.gaps(row.legs).round(1).max())
    gap = int(mat.gaps(widest.legs).round(1).argmax())
    beside = widest.legs[gap : gap + 2]
    station = widest.stations[len(widest.stations) // 2]
    point = plan.point(mat.axis, station, mat.across[beside].sum() / 2, mat.level[beside].sum() / 2)

    at: dict[float, list[Indexes]] = defaultdict(list)
    for row in rows:
        for x in row.stations:
            at[x].append(row.legs)
    cuts = sorted(at.values(), key=lambda cut: sum(map(len, cut)))
    typical = np.array(
        sorted(set(np.concatenate(cuts[len(cuts) // 2]).tolist()).intersection(own.tolist())), int
    )
    # A few bars beside an opening are not the mat.
    enough = min(4, max(len(row.legs) for row in rows))
    return Layer(
        place=placed("layer", held, point=point),
        face=mat.face,
        direction=role_of(mat, plan) if plan.body.kind == "wall" else "xy"[mat.axis],
        d_max=greatest(sizes),
        spacing=_spacing(mat, rows),
        clear=_clear(mat, rows, own),
        area=least(per_metre(mat, row.legs) for row in rows if len(row.legs) >= enough),
        total=area_of(mat, typical),
        h0=effective_depth(mat, own),
        main=_main(mat, plan, own, outermost),
        **described(held, role=role_of(mat, plan), diameter=least(sizes), count=len(typical)),
    )


def _spacing(mat: Mat, rows: list[Row]) -> Number:
    gaps = [mat.gaps(row.legs) for row in rows]
    widest = max(float(some.max()) for some in gaps)
    if mat.face == "top":
        limits = (_MISSING * _usual(mat, row.legs) for row in rows)
        sure = max(
            float(some[some <= limit].max(initial=0)) for some, limit in zip(gaps, limits, strict=True)
        )
        return between(sure, widest, "shape", drawn=widest)
    # Where a mat stops well short of the edge, bars may be missing or just not modelled.
    bare = max(row.bare for row in rows)
    return between(widest, bare, "bars", drawn=widest) if bare > 1.5 * widest + 100 else widest


def _clear(mat: Mat, rows: list[Row], own: Indexes) -> Number:
    mine = np.zeros(len(mat.held), dtype=bool)
    mine[own] = True
    kept = [row.legs[mine[row.legs]] for row in rows]
    a, b = np.concatenate([[legs[:-1], legs[1:]] for legs in kept], axis=1)
    clear = mat.clear(a, b)
    lapped = (mat.follows(a, b) | mat.follows(b, a)) & (clear < 4 * mat.diameter[a])
    clear = clear[~lapped & (clear > _TOUCHING)]
    return float(clear.min()) if len(clear) else Unknown(("shape",))


def _main(mat: Mat, plan: Plan, own: Indexes, outermost: float) -> Flag:
    """As `Held.load_bearing`, but by leg: one bar may be at the bottom in the span and on top at its ends."""
    if plan.body.kind == "wall":
        return mat.axis == 1 or unknown("bar_function")
    if plan.body.kind != "slab" and mat.face == "bottom":
        return True
    outer = mat.inset[own] - mat.diameter[own] / 2 < outermost
    return (
        assumed(True, "outer_layer") if np.count_nonzero(outer) >= len(own) / 2 else unknown("bar_function")
    )
