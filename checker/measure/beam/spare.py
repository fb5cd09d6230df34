"""Tells the extra stirrups in a span from the regular ones.

Even runs of sets are regular, unless they are a cluster at a secondary beam. Between two regular
runs, the sets beyond those that the regular spacing needs are spare. Where that spacing is in
doubt, what is spare has a least and a greatest value.
"""

import math
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from checker.measure.linear.stirrups import StirrupSet
from checker.model.values import bounds

_CLOSE = 70.0  # mm: a short run that is closer than this is hangers
_SAME = 0.02  # spacings that differ by less than this share are one spacing


@dataclass(frozen=True)
class Load:
    """Where a secondary beam bears. No hanger of its own lies further from `x` than `reach`."""

    x: float
    width: float
    reach: float


@dataclass(frozen=True)
class _Run:
    first: int
    last: int
    spacing: float
    area: float


def spare_areas(sets: list[StirrupSet], loads: list[Load]) -> dict[StirrupSet, tuple[float, float]]:
    xs, areas = [s.x for s in sets], [bounds(s.area)[0] for s in sets]
    runs = _even_runs(sets, areas)
    regular = [run for run in runs if not _is_cluster(run, runs, xs, loads)]
    if not regular:
        return {s: (0.0, area) for s, area in zip(sets, areas, strict=True)}
    spare: dict[StirrupSet, tuple[float, float]] = {}
    # The first and last sets of the span stand in for runs where there are none.
    start, end = (
        _Run(i, i, run.spacing, run.area) for i, run in ((0, regular[0]), (len(sets) - 1, regular[-1]))
    )
    for before, after in pairwise([start, *regular, end]):
        inner = range(before.last + 1, after.first)
        stations = xs[before.last : after.first + 1]
        if not inner:
            continue
        most = _needed(stations, before.spacing, after.spacing, loads, strictly=True)
        fewest = _needed(stations, before.spacing, after.spacing, loads, strictly=False)
        held = [areas[i] for i in inner]
        low = _left_over(stations, held, most, max(before.area, after.area))
        high = _left_over(stations, held, min(most, fewest, key=len), min(before.area, after.area))
        spare |= {sets[i]: (a, max(a, b)) for i, a, b in zip(inner, low, high, strict=True)}
    return spare


def _even_runs(sets: list[StirrupSet], areas: list[float]) -> list[_Run]:
    gaps = [a.gap_to(b) for a, b in pairwise(sets)]
    like = [abs(a - b) < 1 for a, b in pairwise(areas)]
    goes_on = [
        like[i] and like[i + 1] and abs(gaps[i] - gaps[i + 1]) <= max(2.0, _SAME * gaps[i])
        for i in range(len(gaps) - 1)
    ]
    runs = []
    for even, group in groupby(range(len(goes_on)), key=goes_on.__getitem__):
        if even:
            indexes = list(group)
            first, last = indexes[0], indexes[-1] + 2
            runs.append(_Run(first, last, max(gaps[first:last]), areas[first]))
    return runs


def _is_cluster(run: _Run, runs: list[_Run], xs: list[float], loads: list[Load]) -> bool:
    start, end = xs[run.first], xs[run.last]
    near = [load for load in loads if start < load.x + load.reach and end > load.x - load.reach]
    if not near or start < near[0].x - near[0].reach or end > near[-1].x + near[-1].reach:
        return False
    if run.spacing < _CLOSE:
        return True
    if run.first == 0 or run.last == len(xs) - 1:
        return False  # the close spacing next to a support
    window = near[0].x - near[0].reach, near[-1].x + near[-1].reach
    return any(
        other.area / other.spacing < 0.85 * run.area / run.spacing
        and xs[other.first] - other.spacing < window[1]
        and xs[other.last] + other.spacing > window[0]
        for other in runs
    )


def _needed(xs: list[float], before: float, after: float, loads: list[Load], strictly: bool) -> list[float]:
    """Where regular sets belong between the first and the last of `xs`."""
    close, wide = sorted((before, after))
    gaps = list(pairwise(xs))
    across = [
        next((load for load in loads if a < load.x < b and b - a > max(load.width, 1.1 * wide)), None)
        for a, b in gaps
    ]
    length, dense = xs[-1] - xs[0], 0.0
    if strictly:
        # The closer spacing may go on until the first gap that is wider.
        for (a, b), load in list(zip(gaps, across, strict=True))[:: 1 if before < after else -1]:
            if b - a > close * (1 + _SAME) and not load:
                break
            dense += b - a
    else:
        # Some offices stop the regular stirrups at the secondary beam.
        length -= sum(load.width for load in across if load)
    count = max(0, math.ceil(dense / close + (length - dense) / wide - 0.05) - 1)
    steps = min(count, int(dense / close + 0.05)) if close < wide else 0
    offsets = [
        *close * np.arange(1, steps + 1),
        *np.linspace(close * steps, xs[-1] - xs[0], count - steps + 2)[1:-1],
    ]
    return [xs[0] + offset if before < after else xs[-1] - offset for offset in offsets]


def _left_over(xs: list[float], areas: list[float], regular: list[float], area: float) -> list[float]:
    """Takes each regular set from the sets nearest to where it would stand."""
    left = list(areas)
    for x in regular:
        wanted = area
        for i in np.argsort(np.round(np.abs(np.array(xs[1:-1]) - x), 1), kind="stable"):
            taken = min(wanted, left[i])
            left[i] -= taken
            wanted -= taken
    return left
