"""Hangers: the steel at a secondary beam beyond what the regular stirrups give."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from checker.measure.bent_up import Incline
from checker.measure.bodies import Body
from checker.measure.cages import described, placed
from checker.measure.framing import Bearing
from checker.measure.sections import BeamSection
from checker.measure.stirrups import StirrupSet
from checker.model.details import Hanger, Junction
from checker.model.places import Place
from checker.model.values import Number, between, bounds, steel_area, unknown

_SAME = 0.06  # spacings that differ by less than this share are one spacing


@dataclass(frozen=True)
class _Grid:
    """The regular stirrups on one side: the set that they start from, their spacing and their area."""

    offset: float
    spacing: float
    area: float


def junction_at(
    meeting: Bearing,
    carries: bool | None,
    section: BeamSection,
    sets: list[StirrupSet],
    inclines: list[Incline],
) -> Junction:
    beam = section.body
    x, width = (meeting.start + meeting.end) / 2, meeting.end - meeting.start
    soffit = min(_soffit_at(beam, other, x) for other in meeting.bodies)
    top = section.top(x)
    low, high = (max(0.0, soffit - (top - h0)) for h0 in bounds(section.h0(_within(beam, x), "bottom")))
    reach = 1.5 * width + section.depth(x)  # no hanger zone is wider than twice this
    return Junction(
        place=Place(
            "junction",
            meeting.start,
            meeting.end,
            (x, sum(section.web) / 2, (soffit + top) / 2),
            other=meeting.bodies[0].element.name,
        ),
        at=x,
        b=width,
        h=max(top - soffit, *(other.size[2] for other in meeting.bodies)),
        h1=between(low, high, "bars"),
        carries=unknown("main_beam") if carries is None else carries,
        hangers=_extra_stirrups(sets, x, width / 2, reach) + _bent_down(inclines, x, width / 2, reach),
        secondaries=tuple((other.element.id, *_faces_along(other, section, x)) for other in meeting.bodies),
    )


def _within(beam: Body, x: float) -> float:
    return min(max(x, 100.0), beam.length - 100.0)


def _soffit_at(beam: Body, other: Body, x: float) -> float:
    along = float(other.frame.local(beam.frame.world(np.array([x, beam.size[1] / 2, 0.0])))[0])
    point = np.array([along, other.size[1] / 2, other.soffit(along)])
    return float(beam.frame.local(other.frame.world(point))[2])


def _faces_along(other: Body, section: BeamSection, x: float) -> tuple[float, float]:
    faces = section.body.frame.world(np.array([[x, y, 0.0] for y in section.web]))
    start, end = sorted(other.frame.local(faces)[:, 0].tolist())
    return start, end


def _regular(offsets: list[float], areas: list[float], reach: float) -> _Grid | None:
    """The first even run, going outwards, that is not just a cluster at the secondary beam."""
    runs: list[list[int]] = []
    gaps = [b - a for a, b in pairwise(offsets)]
    for i, gap in enumerate(gaps):
        if runs and abs(gap - gaps[i - 1]) <= _SAME * gap:
            runs[-1].append(i)
        else:
            runs.append([i])
    even = [run for run in runs if len(run) >= 2] or sorted(runs, key=lambda run: gaps[run[0]])[-1:]
    for run, later in pairwise([*even, None]):
        assert run
        ends = offsets[run[-1] + 1]
        opens_out = later is not None and gaps[later[0]] > 1.2 * gaps[run[0]]
        if later is None or not opens_out or ends > reach:
            # A gap that happens to be like the run's own does not move the run's start inwards by much.
            spacing = float(np.median([gaps[i] for i in run]))
            return _Grid(offsets[run[0]], spacing, min(areas[i + 1] for i in run))
    return None


def _extra_stirrups(sets: list[StirrupSet], x: float, half: float, reach: float) -> list[Hanger]:
    left_over = {s: bounds(s.area)[0] for s in sets if abs(s.x - x) <= reach}
    sides = [
        sorted((s for s in sets if sign * (s.x - x) > half), key=lambda s: abs(s.x - x)) for sign in (-1, 1)
    ]
    grids = [
        _regular([abs(s.x - x) for s in side], [bounds(s.area)[0] for s in side], reach) for side in sides
    ]
    found = [grid for grid in grids if grid]
    if not found:
        return [_hanger(s, x, 0.0, between(0.0, area, "regular_spacing")) for s, area in left_over.items()]

    def use(candidates: list[StirrupSet], offset: float, area: float) -> None:
        """One regular stirrup's worth is taken from the sets nearest to where it would stand."""
        for s in sorted(candidates, key=lambda s: abs(abs(s.x - x) - offset)):
            if s in left_over:
                taken = min(area, left_over[s])
                left_over[s] -= taken
                area -= taken

    for side, grid in zip(sides, grids, strict=True):
        grid = grid or found[0]
        inner = [s for s in side if abs(s.x - x) < grid.offset - 0.5]
        for s in side[len(inner) :]:
            # Past the start of the run, only a heavier set has anything to spare.
            use([s], 0.0, grid.area)
        for k in range(1, math.ceil((grid.offset - half) / grid.spacing)):
            use(inner, grid.offset - k * grid.spacing, grid.area)
    densest = min(found, key=lambda grid: grid.spacing)
    under = [s for s in left_over if abs(s.x - x) <= half]
    use(under, 0.0, densest.area * math.floor(2 * half / densest.spacing + 1.05))

    # Where the spacing merely changes or slips near the junction, a set to spare proves nothing.
    near = sorted(left_over, key=lambda s: s.x)
    gaps = [a.gap_to(b) for a, b in pairwise(near)]
    closer = sum(gap < (1 - 2 * _SAME) * densest.spacing for gap in gaps)
    heavier = any(bounds(s.area)[0] > 1.05 * max(grid.area for grid in found) for s in near)
    hangers = []
    for side in (*sides, under):
        gap = 0.0
        for i, s in enumerate(side):
            if side is not under:
                gap = max(gap, abs(s.x - x) - (abs(side[i - 1].x - x) if i else half))
            spare = left_over.get(s, 0.0)
            if spare > 1:
                low, high = bounds(s.area)
                area = between(spare, spare * high / low, "diameter")
                sure = closer >= 2 or heavier
                hangers.append(_hanger(s, x, gap, area if sure else between(0.0, spare, "regular_spacing")))
    return sorted(hangers, key=lambda hanger: hanger.place.start or 0.0)


def _hanger(stirrups: StirrupSet, x: float, gap: float, area: Number) -> Hanger:
    place = placed("hanger", stirrups.bars, stirrups.x, stirrups.x)
    return Hanger(place=place, offset=abs(stirrups.x - x), gap=gap, area=area, **described(stirrups.bars))


def _bent_down(inclines: list[Incline], x: float, half: float, reach: float) -> list[Hanger]:
    """Bars that come down on one side, pass under the load and rise on the other (vai bò)."""
    near = [one for one in inclines if -half <= one.towards * (one.low[0] - x) <= reach]
    hangers = []
    for one in near:
        if any(other.held is one.held and other.towards != one.towards for other in near):
            one.hanger = True
            low = float(one.low[0])
            hangers.append(
                Hanger(
                    place=placed("hanger", [one.held], low, low),
                    offset=abs(low - x),
                    gap=0.0,
                    area=steel_area([(one.held.size, math.sin(math.radians(one.angle)))]),
                    **described([one.held]) | {"role": "bent-up"},
                )
            )
    return hangers
