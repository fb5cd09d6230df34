"""Sweeps a part of a plate for the bars of one mat: their rows, and the concrete that has none."""

from dataclasses import dataclass, field

import numpy as np

from checker.geometry.vectors import Array, Indexes, Mask
from checker.measure.plate.legs import COUPLER, Mat
from checker.measure.plate.plan import Plan
from checker.measure.plate.regions import FAR, Region

END_ZONE = 250.0  # mm from an edge, an opening or a support within which bars may end
_STEP = 251.3  # mm between the regular cuts; not round, so that they miss the ends of bars
_CUTS = 160
_MOST_CHANGES = 400  # cuts at the ends of bars; the widest breaks are kept
_NARROW = 600.0  # mm: a shorter strip, as between an opening and an edge, needs no bars along it
_CURTAILED = 0.3  # of the clear length from each end, within which some bars may stop
_CURTAILED_TIP = 0.5  # the same for the tip of a cantilever
_PEAK = 0.2  # of it from the middle, or from a cantilever's root, where the moment is near its greatest
_METRE = 1000.0  # mm: a wider gap has a strip with no bar in it
_LEDGE = 400.0  # mm of width that need no bar


@dataclass(eq=False)
class Row:
    """Bars with nothing but concrete between them."""

    legs: Indexes
    panel: int
    low: float  # the edges of its concrete, or its outer bars where the concrete goes on
    high: float
    stations: list[float] = field(default_factory=list)  # the cuts that find this very row
    at_peak: list[float] = field(default_factory=list)  # those of them where the moment is near its greatest


@dataclass(frozen=True)
class Patch:
    """The widest stretch of a panel that no bar of the mat crosses."""

    panel: int
    start: float
    end: float
    low: float
    high: float
    severs: bool  # it takes over half the width, where no bar may be curtailed


def _is_bare(gap: Array, width: Array | float, at_edge: Mask) -> Mask:
    """Whether a gap in a row of this width is more than a wide spacing."""
    return np.asarray((gap > _METRE) | (at_edge & (gap > np.maximum(width / 2, _LEDGE))))


def has_bare_stretch(across: Array, low: float, high: float) -> bool:
    """Of one row of bars, between the edges of its concrete."""
    gaps = np.diff(np.concatenate([[low], across, [high]]))
    at_edge = np.zeros(len(gaps), dtype=bool)
    at_edge[[0, -1]] = True
    return bool(_is_bare(gaps, high - low, at_edge).any())


@dataclass(frozen=True)
class _Gaps:
    """Each stretch of concrete between two bars, or a bar and an edge, in every cut. An edge is leg -1."""

    at: Array
    low: Array
    high: Array
    before: Indexes
    after: Indexes
    width: Array  # of the concrete that it is a part of


class Sweep:
    """Within `margin` of a support, an edge or an opening, some of the bars may stop, but not all."""

    def __init__(
        self, mat: Mat, plan: Plan, region: Region, margin: float, root: int = 0, among: Mask | None = None
    ) -> None:
        self._plan, self._axis = plan, mat.axis
        self._gaps = gaps = _gaps(mat, region, _stations(mat, plan), among)
        start, end = region.chords(mat.axis, gaps.at, (gaps.low + gaps.high) / 2)
        length, inside = end - start, np.minimum(gaps.at - start, end - gaps.at)
        long = length > min(_NARROW, plan.size[mat.axis] / 2)
        if root:
            from_root = gaps.at - start if root > 0 else end - gaps.at
            inside = length - from_root
            self._full = long & (inside > _CURTAILED_TIP * length)
            self._peak = from_root < _PEAK * length
        else:
            self._full = long & (inside > np.minimum(margin, _CURTAILED * length))
            self._peak = inside > (0.5 - _PEAK) * length
        at_edge = (gaps.before < 0) | (gaps.after < 0)
        self._bare = long & (inside > END_ZONE) & _is_bare(gaps.high - gaps.low, gaps.width, at_edge)

    def rows(self) -> list[Row]:
        gaps = self._gaps
        counts = self._full & ~self._bare & ((gaps.before >= 0) | (gaps.after >= 0))
        joined = counts[:-1] & counts[1:] & (gaps.after[:-1] >= 0)
        firsts = np.flatnonzero(counts & ~np.append(False, joined))
        lasts = np.flatnonzero(counts & ~np.append(joined, False))
        panels = self._panels(firsts)
        peaks = self._peak[(firsts + lasts) // 2]
        rows: dict[tuple[int, bytes], Row] = {}
        for first, last, panel, peak in zip(
            *(x.tolist() for x in (firsts, lasts, panels, peaks)), strict=True
        ):
            legs = np.append(gaps.before[first], gaps.after[first : last + 1])
            low, high = gaps.low.item(first), gaps.high.item(last)
            if (row := rows.get(key := (panel, legs.tobytes()))) is None:
                row = rows[key] = Row(legs[legs >= 0], panel, low, high)
            row.low, row.high = min(row.low, low), max(row.high, high)
            row.stations.append(gaps.at.item(first))
            if peak:
                row.at_peak.append(gaps.at.item(first))
        return list(rows.values())

    def patches(self) -> list[Patch]:
        """One for each panel that has any."""
        gaps, bare = self._gaps, np.flatnonzero(self._bare)
        panels = self._panels(bare)
        widths = (gaps.high - gaps.low).round()
        found = []
        for panel in np.unique(panels).tolist():
            some = bare[panels == panel]
            widest = some[widths[some].argmax()]
            along = gaps.at[some[(widths[some] == widths[widest]) & (gaps.low[some] == gaps.low[widest])]]
            severs = bool((self._full[some] & (widths[some] > gaps.width[some] / 2)).any())
            found.append(
                Patch(panel, along.min(), along.max(), gaps.low.item(widest), gaps.high.item(widest), severs)
            )
        return found

    def _panels(self, some: Indexes) -> Indexes:
        gaps = self._gaps
        return self._plan.panel_at(self._axis, gaps.at[some], (gaps.low[some] + gaps.high[some]) / 2)


def _stations(mat: Mat, plan: Plan) -> Array:
    """Regular cuts, since openings and supports come and go, and one wherever the bars change."""
    low, high = plan.box[:, mat.axis]
    step = max(min(_STEP, (high - low) / 12.3), (high - low) / (_CUTS + 0.3))
    half = int((high - low) / 2 / step + 0.5)
    regular = (low + high) / 2 + (np.arange(-half, half) + 0.5) * step
    starts, ends = np.unique(mat.start.round()), np.unique(mat.end.round())
    # The bars are fewest after one ends and before the next starts, or the concrete ends.
    ends, starts = np.append(low, ends), np.append(starts, high)
    nexts = starts[starts.searchsorted(ends).clip(max=len(starts) - 1)]
    breaks = np.flatnonzero(nexts - ends > COUPLER)
    breaks = breaks[np.argsort((ends - nexts)[breaks], kind="stable")[:_MOST_CHANGES]]
    past = COUPLER / 2 + 0.3
    return np.unique(np.concatenate([regular, ends[breaks] + past, nexts[breaks] - past]))


def _gaps(mat: Mat, region: Region, stations: Array, among: Mask | None) -> _Gaps:
    cuts, lows, highs = region.all_chords(1 - mat.axis, stations)
    passes = mat.passes(stations)
    cut, legs = (passes if among is None else passes & among).nonzero()
    # A leg lies in a chord if an odd number of the chords' ends come before it.
    ends = (cuts[:, None] * FAR + np.column_stack([lows, highs])).ravel()
    places = ends.searchsorted(cut * FAR + mat.across[legs])
    legs, places = legs[places % 2 == 1], places[places % 2 == 1]
    marks = np.insert(np.full(len(ends), -1), places, legs)
    across = np.insert(np.column_stack([lows, highs]).ravel(), places, mat.across[legs])
    chord = np.insert(np.arange(len(ends)) // 2, places, places // 2)
    first = np.flatnonzero(chord[:-1] == chord[1:])
    chord = chord[first]
    return _Gaps(
        stations[cuts[chord]],
        across[first],
        across[first + 1],
        marks[first],
        marks[first + 1],
        (highs - lows)[chord],
    )
