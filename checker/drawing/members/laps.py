"""Laps in the elevation of a beam or a column."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import permutations

from checker.drawing.members.beam.placing import Placing
from checker.drawing.members.beam.presence import Overlap
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.fit import Fit, one_of
from checker.drawing.members.framing import Bay
from checker.drawing.members.lengths import in_doubt, past_face, symbolic
from checker.drawing.members.rows import LAYOUT
from checker.drawing.members.shapes import Shape
from checker.model.framing import in_tension
from checker.model.layout import Lap, Splice
from checker.model.members import Member
from checker.model.values import (
    Number,
    Unknown,
    assumed,
    between,
    bounds,
    known,
    least,
    steel_area,
    total,
    unknown,
)

NO_LAP = "lap"
_LONGEST_BAR = 12_000.0  # mm; a longer line stands for bars whose laps are not drawn
_BESIDE = 0.12  # of a column's width: lines this close are drawn as a lapped pair


def _length(view: Elevation, low: float, high: float, diameters: Sequence[float]) -> Number:
    """The d of "40d" may be either bar's."""
    written = [length for d in diameters if (length := symbolic(view, low, high, d)) is not None]
    return one_of(written, NO_LAP) if written else view.ruler.length(low, high)


def _lap(view: Elevation, low: float, high: float, fit: Fit) -> Lap:
    return Lap(
        place=view.place("lap", view.stretch(low, high)),
        start=view.station(low),
        end=view.station(high),
        # The two lines are drawn apart only so that both can be seen.
        apart=assumed(0.0, "contact_lap"),
        gap=Unknown((LAYOUT,), -math.inf),
        cover=Unknown((LAYOUT,), bounds(total([fit.member.cover, fit.stirrup]))[0]),
    )


def add_beam_laps(placing: Placing, cantilevers: set[Bay]) -> None:
    member, view = placing.member, placing.view
    places: dict[object, list[Overlap]] = defaultdict(list)
    for overlap in placing.overlaps:
        if overlap.lap:
            places[overlap.face, round(overlap.low / view.slack), round(overlap.high / view.slack)].append(
                overlap
            )
    laps = []
    for alike in places.values():
        x = (alike[0].low + alike[0].high) / 2
        if bay := next((bay for bay in placing.bays if bay.low <= x <= bay.high), None):
            lap = _beam_lap(placing, alike)
            lap.tension = in_tension(placing.cage.hogging(bay, x, bay in cantilevers), lap.role == "top")
            laps.append((x, lap))
    for x, lap in laps:
        lap.splices = [
            Splice(
                place=other.place,
                offset=view.ruler.length(*sorted((x, at))) if at != x else 0.0,
                area=_area(other),
            )
            for at, other in laps
            if other.role == lap.role
        ]
    member.laps = [lap for _, lap in laps]
    bars = placing.cage.bars
    # With other bars running on, two groups that overlap may be lapped or only curtailed.
    unsure = any(not (o.lap or o.at_support or _beside_lap(o, placing.overlaps)) for o in placing.overlaps)
    long = any(bounds(view.ruler.length(bar.low, bar.high))[0] > _LONGEST_BAR for bar in bars if bar.shape)
    if placing.lacking or not bars:
        member.unmeasured["laps"] = placing.lacking or "callout"
    elif unsure or long or any(bar.doubt or not bar.shape for bar in bars if bar.role != "side"):
        member.unmeasured["laps"] = NO_LAP


def _beside_lap(overlap: Overlap, every: list[Overlap]) -> bool:
    """It lies within a lap, whose own bars are the ones that run on."""
    return any(
        o.lap and o.face == overlap.face and o.low <= overlap.low and overlap.high <= o.high for o in every
    )


def _area(lap: Lap) -> Number:
    low, high = (steel_area([(lap.diameter, count)]) for count in bounds(lap.count))
    return one_of([low, high], NO_LAP)


def _beam_lap(placing: Placing, alike: list[Overlap]) -> Lap:
    """Where several groups end together, any two of them may be the lapped ones."""
    view, low, high, face = placing.view, alike[0].low, alike[0].high, alike[0].face
    x = (low + high) / 2
    lengths, hooks, thin, thick = [], [], [], []
    for overlap in alike:
        a, b = overlap.first, overlap.second
        sizes = sorted((a.spec.diameter, b.spec.diameter))
        lengths.append(in_doubt(view, b, in_doubt(view, a, _length(view, low, high, sizes), 1), -1))
        hooks.append(least([past_face(view, a, x, 1)[1], past_face(view, b, x, -1)[1]]))
        thin.append(sizes[0])
        thick.append(sizes[1])
    sides = [list(dict.fromkeys(o.first for o in alike)), list(dict.fromkeys(o.second for o in alike))]
    bars = sides[0] + sides[1]
    counts = [min(sum(bar.spec.total or none for bar in side) for side in sides) for none in (1, math.inf)]
    present = placing.at(x, face)
    lap = _lap(view, low, high, placing.fit)
    lap.place = view.place("lap", placing.cage.box(bars[0], low, high), [c for b in bars for c in b.callouts])
    lap.role, lap.count = face, between(counts[0], counts[1], "callout")
    lap.diameter, lap.d_max = one_of(thin, LAYOUT), one_of(thick, LAYOUT)
    lap.length, lap.hook = one_of(lengths, NO_LAP), one_of(hooks, NO_LAP)
    lap.height = one_of([placing.rise(bar, x, face) for bar in bars], LAYOUT)
    lap.As, lap.h0 = present.area, placing.h0(x, face, present)
    return lap


def add_column_laps(
    member: Member, view: Elevation, bay: Bay, lines: Sequence[Shape], fit: Fit, diameters: Sequence[float]
) -> None:
    """`diameters` are those of this storey's bars, and of those that come up from below."""
    slack, found = view.slack, dict[tuple[int, int], tuple[float, float]]()
    for a, b in permutations(lines, 2):
        low, high = b.box.x0, a.box.x1
        if a.box.x0 + slack < low < high - slack and high < b.box.x1 - slack and bay.low < high < bay.high:
            first, second = (line.level((low + high) / 2) for line in (a, b))
            if (
                first is not None
                and second is not None
                and abs(first - second) < _BESIDE * view.band.main.depth
            ):
                found[round(low / slack), round(high / slack)] = (low, high)
    for dimension in view.band.dimensions if not found else ():
        low, high = dimension.box.range(1)
        # A length in diameters, up from the floor, can only be a lap.
        if dimension.axis == 1 and dimension.symbol and abs(low - bay.low) < slack and high < bay.high:
            found[0, 0] = (low, high)
    area = member.cross_sections[0].area
    if not (found and diameters):
        member.unmeasured["laps"] = NO_LAP
        return
    for low, high in found.values():
        lap = _lap(view, low, high, fit)
        lap.role, lap.length = "vertical", _length(view, low, high, diameters)
        lap.diameter = lap.d_max = between(min(diameters), max(diameters), LAYOUT)
        lap.hook, lap.As, lap.h0 = Unknown(("bar_ends",), 0.0, 180.0), area, member.h0
        lap.tension, lap.height = unknown("column_stress"), unknown(LAYOUT)
        every = len(found) == 1 and not any(s.box.x0 < low - slack and high + slack < s.box.x1 for s in lines)
        lap.count = member.cross_sections[0].count if every else Unknown((NO_LAP,), 1.0)
        member.laps.append(lap)
        lap.splices = [
            Splice(
                place=lap.place,
                offset=view.ruler.length(*sorted(((low + high) / 2, (a + b) / 2))) if a != low else 0.0,
                area=area if every else Unknown((NO_LAP,), 0.0, bounds(area)[1]),
            )
            for a, b in found.values()
        ]
        if known(lap.diameter) and all(len(line.points) == 2 for line in lines if _ends_at(line, low, high)):
            lap.hook = 0.0


def _ends_at(line: Shape, low: float, high: float) -> bool:
    return line.box.x0 == low or line.box.x1 == high
