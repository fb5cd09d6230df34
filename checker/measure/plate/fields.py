"""The bars that fill a panel at one face in one direction: its field, and the heavy strips in it."""

from collections import defaultdict

import numpy as np

from checker.geometry.vectors import Indexes
from checker.measure.plate.amounts import area_of, densities, per_metre
from checker.measure.plate.groups import are_trimmers, layer_of, legs_of, widest_gap
from checker.measure.plate.legs import Mat
from checker.measure.plate.plan import Plan
from checker.measure.plate.rows import Row
from checker.model.plates import Layer
from checker.model.values import Number, bounds, greatest, least

_HEAVY = 1.5  # times the field's area, from which a strip is a region of its own
_BUNCH = 100.0  # mm: bars that lie closer together are no strip
_NARROW = 600.0  # mm: the bars of a narrower row, as beside an opening, do not give the field's area
_MIDDLE = 0.15  # of a row's width from its middle, where the moment across a panel is greatest
_RARE, _FEW = 0.2, 6  # a size with a smaller share of a panel's bars, and no more in a row, is a trimmer's


def regular_bars(mat: Mat, plan: Plan, rows: list[Row], filled: bool) -> Indexes:
    """Not the trimmers, ties and starters among them, unless these alone fill the panel."""
    sizes, size = np.unique(mat.diameter.round(1), return_inverse=True)
    ordinary = ~mat.starter & ~mat.minor
    counts = np.array([np.bincount(size[row.legs], ordinary[row.legs], len(sizes)) for row in rows])
    seen = np.array([len(row.stations) for row in rows]) @ counts
    regular = (seen >= _RARE * seen.sum()) | (counts.max(axis=0) > _FEW)
    legs = legs_of(rows)
    own: Indexes = legs[regular[size[legs]] & ordinary[legs]]
    if filled:
        return own if len(own) else legs
    return own[:0] if are_trimmers(mat, plan, own) else own


def field_of(mat: Mat, plan: Plan, rows: list[Row], own: Indexes, uneven_moments: bool) -> list[Layer]:
    """The field where it is weakest, then its heaviest strip, if it has one.

    With `uneven_moments` the greatest moment may act anywhere across the panel, and not only in its middle.
    """
    wide = min(_NARROW, max(row.high - row.low for row in rows))
    counted = [row for row in rows if row.high - row.low >= wide]
    area = least(_area(mat, row) for row in counted)
    strips = _heavy_strips(mat, counted, own, bounds(area)[1])
    light = np.setdiff1d(own, np.concatenate(strips)) if strips else own
    strips = strips if len(light) else []

    field = layer_of(mat, plan, rows, light if strips else own, widest_gap(mat, plan, rows))
    field.area, field.spacing = area, max(_spacing(mat, row) for row in rows)
    at_peak = [row for row in counted if row.at_peak] or counted
    field.at_peak = greatest([area, least(_most(mat, row, uneven_moments) for row in at_peak)])
    passing = np.intersect1d(_weakest_cut(mat, rows), own)
    field.count, field.total = len(passing), area_of(mat, passing)
    return [field, _heaviest(mat, plan, strips, rows[0].panel)] if strips else [field]


def _heaviest(mat: Mat, plan: Plan, strips: list[Indexes], panel: int) -> Layer:
    legs = max(strips, key=lambda legs: round(bounds(per_metre(mat, legs))[0]))
    middle = float(mat.start[legs].max() + mat.end[legs].min()) / 2
    rows = [Row(legs, panel, mat.across[legs[0]], mat.across[legs[-1]], [middle])]
    strip = layer_of(mat, plan, rows, legs, widest_gap(mat, plan, rows))
    strip.spacing, strip.heavy = float(mat.gaps(legs).max()), True
    strip.area, strip.total = per_metre(mat, legs), area_of(mat, legs)
    return strip


def _to_edge(mat: Mat, row: Row) -> float:
    """From an outer bar to the edge of the concrete, where that is well over the spacing; else 0."""
    across = mat.across[row.legs]
    widest = max(across.item(0) - row.low, row.high - across.item(-1))
    return widest if len(across) == 1 or widest > 1.5 * mat.gaps(row.legs).max() + 100 else 0.0


def _spacing(mat: Mat, row: Row) -> float:
    return max(float(mat.gaps(row.legs).max(initial=0)), _to_edge(mat, row))


def _area(mat: Mat, row: Row) -> Number:
    if not _to_edge(mat, row):
        return per_metre(mat, row.legs)
    spread = area_of(mat, row.legs, 1000 / (row.high - row.low))
    return least([spread, per_metre(mat, row.legs)]) if len(row.legs) > 1 else spread


def _most(mat: Mat, row: Row, anywhere: bool) -> Number:
    """The most area for each metre that may lie where the moment is greatest."""
    if len(row.legs) < 2:
        return _area(mat, row)
    middles, areas = densities(mat, row.legs)
    aside = np.abs(middles - (row.low + row.high) / 2)
    near = np.inf if anywhere else max(_MIDDLE * (row.high - row.low), aside.min())
    return float(areas[1, aside <= near].max())


def _weakest_cut(mat: Mat, rows: list[Row]) -> Indexes:
    """Of the cuts across the whole panel where the moment is near its greatest."""
    cuts: dict[float, list[Row]] = defaultdict(list)
    any_peak = any(row.at_peak for row in rows)
    for row in rows:
        for station in row.at_peak if any_peak else row.stations:
            cuts[station].append(row)
    distinct = list({tuple(cut): cut for cut in cuts.values()}.values())
    widths = [sum(row.high - row.low for row in cut) for cut in distinct]
    whole = [legs_of(cut) for cut, width in zip(distinct, widths, strict=True) if width >= 0.98 * max(widths)]
    return min(whole, key=lambda legs: round(mat.areas[legs, 0].sum()))


def _heavy_strips(mat: Mat, rows: list[Row], own: Indexes, field: float) -> list[Indexes]:
    """Runs of three or more bars that are much thicker or closer than the field's."""
    legs = max((np.intersect1d(row.legs, own) for row in rows), key=len)
    areas = mat.areas[legs, 0]
    heavy = 1000 * np.minimum(areas[1:], areas[:-1]) >= _HEAVY * field * mat.gaps(legs)
    if not heavy.any():
        return []
    runs = np.split(legs, np.flatnonzero(~heavy) + 1)
    return [run for run in runs if len(run) > 2 and np.ptp(mat.across[run]) >= _BUNCH]
