"""Top bars, which lie in strips over the supports and need not cover the plate."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from checker.geometry.vectors import Indexes, components
from checker.measure.plate.amounts import area_of, per_metre
from checker.measure.plate.groups import are_trimmers, layer_of, legs_of, main_if_outermost, widest_gap
from checker.measure.plate.legs import Mat
from checker.measure.plate.plan import Plan
from checker.measure.plate.regions import Region
from checker.measure.plate.rows import Row, Sweep
from checker.model.plates import Layer
from checker.model.values import Number, between, least

_MARGIN = 150.0  # mm from a support, an edge or an opening within which bars may be curtailed
_STRIP_GAP = 800.0  # mm; top bars further apart lie in different strips
_MISSING, _BREAK = 2.5, 3.5  # usual gaps: up to the first, bars are missing; from the second, a strip ends
_WIDEST_SPACING = 500.0  # mm
_FEW = 4  # bars beside an opening, which are not the strip


def strips_of(mat: Mat, plan: Plan, region: Region, outermost: float) -> list[Layer]:
    layers = []
    for rows, own in _strips(mat, plan, Sweep(mat, plan, region, _MARGIN, among=~mat.minor).rows()):
        layer = layer_of(mat, plan, rows, own, widest_gap(mat, plan, rows))
        station = rows[0].stations[0]
        passing = np.intersect1d(legs_of([row for row in rows if station in row.stations]), own)
        enough = min(_FEW, max(len(row.legs) for row in rows))
        layer.area = layer.at_peak = least(
            per_metre(mat, row.legs) for row in rows if len(row.legs) >= enough
        )
        layer.count, layer.total = len(passing), area_of(mat, passing)
        layer.spacing, layer.main = _spacing(mat, rows), main_if_outermost(mat, own, outermost)
        layers.append(layer)
    return layers


def has_break(mat: Mat, legs: Indexes, low: float, high: float) -> bool:
    """Whether their strip stops somewhere between `low` and `high`, for more than any code's spacing."""
    if len(legs) < 3:
        return False
    gaps = np.diff([low, *mat.across[legs], high])
    return bool(gaps.max() > max(_WIDEST_SPACING, _break(mat, legs)))


def _break(mat: Mat, legs: Indexes) -> float:
    return min(_STRIP_GAP, _BREAK * _usual(mat, legs))


def _strips(mat: Mat, plan: Plan, rows: list[Row]) -> list[tuple[list[Row], Indexes]]:
    """Each strip where most of its bars pass. Its rows include any other top bars that lie between."""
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
            limit = _break(mat, row.legs[mine])
            for part in np.split(legs, breaks) if len(breaks := (gaps > limit).nonzero()[0] + 1) else [legs]:
                own = part[strip[part] == label]
                if len(own) > 2 and not are_trimmers(mat, plan, own):
                    parts[label].append(replace(row, legs=part))
                    for station in row.stations:
                        passing[label][station] += len(own)
    found = []
    for label, some in parts.items():
        most = max(passing[label].values())
        full = [replace(row, stations=[x for x in row.stations if passing[label][x] == most]) for row in some]
        full = [row for row in full if row.stations]
        legs = legs_of(full)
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


def _spacing(mat: Mat, rows: list[Row]) -> Number:
    """A gap far wider than the others may be the end of one strip and the start of the next."""
    widest, sure = 0.0, 0.0
    for row in rows:
        gaps = mat.gaps(row.legs)
        widest = max(widest, float(gaps.max()))
        sure = max(sure, float(gaps[gaps <= _MISSING * _usual(mat, row.legs)].max(initial=0)))
    return between(sure, widest, "shape", drawn=widest)
