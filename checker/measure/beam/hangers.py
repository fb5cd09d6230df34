"""Junctions with secondary beams, and the hangers at them."""

import math
from collections.abc import Sequence

import numpy as np

from checker.measure.beam.bent_up import Incline
from checker.measure.beam.spare import Load, spare_areas
from checker.measure.bodies import Body
from checker.measure.cages import described, placed
from checker.measure.linear.framing import Bearing
from checker.measure.linear.sections import BeamSection
from checker.measure.linear.stirrups import StirrupSet
from checker.model.details import Hanger, Junction
from checker.model.places import Place
from checker.model.values import between, bounds, steel_area, unknown

_UNDER = 60.0  # mm above the secondary beam's soffit that a bent bar still passes under its steel


def junctions(
    meetings: Sequence[tuple[Bearing, bool | None]],
    section: BeamSection,
    sets: list[StirrupSet],
    inclines: list[Incline],
) -> list[Junction]:
    """The junctions in one span. Each meeting comes with whether this beam is the one that carries."""
    loads = []
    for meeting, _ in meetings:
        x, width = (meeting.start + meeting.end) / 2, meeting.end - meeting.start
        loads.append(Load(x, width, 1.5 * width + section.depth(x)))
    sets = [s for s in sets if loads and _wraps_bottom(s, section)]
    spare = spare_areas(sets, loads)
    beam, found = section.body, []
    for (meeting, carries), load in zip(meetings, loads, strict=True):
        soffit = min(_soffit_at(beam, other, load.x) for other in meeting.bodies)
        top = section.top(load.x)
        steel = [top - h0 for h0 in bounds(section.h0(_within(beam, load.x), "bottom"))]
        hangers = _extra_stirrups(sets, spare, load, loads)
        hangers += _bent_down(inclines, load, max(soffit, steel[1]) + _UNDER)
        place = Place(
            "junction",
            meeting.start,
            meeting.end,
            (load.x, sum(section.web) / 2, (soffit + top) / 2),
            other=meeting.bodies[0].element.name,
            bars=tuple(index for hanger in hangers for index in hanger.place.bars),
        )
        junction = Junction(
            place=place,
            at=load.x,
            b=load.width,
            h=max(top - soffit, *(other.size[2] for other in meeting.bodies)),
            h1=between(max(0.0, soffit - steel[0]), max(0.0, soffit - steel[1]), "bars"),
            carries=unknown("main_beam") if carries is None else carries,
            hangers=hangers,
            secondaries=tuple(
                (other.element.id, *_faces_along(other, section, load.x)) for other in meeting.bodies
            ),
        )
        found.append(junction)
    return found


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


def _extra_stirrups(
    sets: list[StirrupSet],
    spare: dict[StirrupSet, tuple[float, float]],
    load: Load,
    loads: list[Load],
) -> list[Hanger]:
    hangers = []
    near = {s: areas for s, areas in spare.items() if areas[1] > 1 and abs(s.x - load.x) <= load.reach}
    # One odd set is how a drafter ends a run, and proves nothing.
    odd = sum(low > 1 for low, _ in near.values()) < 2
    for s, (low, high) in near.items():
        offset, low = abs(s.x - load.x), 0.0 if odd else low
        missing = ["regular_spacing"] * (high > low)
        # A hanger between two secondary beams is surely only the nearer one's.
        rival = min((abs(s.x - other.x) for other in loads if other is not load), default=math.inf)
        if rival < offset + 1:
            low, missing = low / 2 if rival > offset - 1 else 0.0, [*missing, "shared_hangers"]
        thin, thick = bounds(s.area)
        side = math.copysign(1, s.x - load.x)
        row = [load.width / 2, *(d for t in sets if load.width / 2 < (d := side * (t.x - load.x)) <= offset)]
        hanger = Hanger(
            place=placed("hanger", s.bars, s.x, s.x),
            offset=offset,
            gap=float(np.diff(sorted(row)).max(initial=0.0)) if low else 0.0,
            area=between(low, high * thick / thin, *missing, *["diameter"] * (thick > thin)),
            **described(s.bars),
        )
        hangers.append(hanger)
    return hangers


def _wraps_bottom(stirrups: StirrupSet, section: BeamSection) -> bool:
    """An inverted U with plain ends holds nothing up."""
    level = section.soffit(stirrups.x) + 0.3 * section.depth(stirrups.x)
    return stirrups.makeup.lowest_bend < level


def _bent_down(inclines: list[Incline], load: Load, lowest: float) -> list[Hanger]:
    """Bars that come down on one side, pass under the load and rise on the other (vai bò)."""
    near = [one for one in inclines if -load.width / 2 <= one.towards * (one.low[0] - load.x) <= load.reach]
    hangers = []
    for one in near:
        if any(other.held is one.held and other.towards != one.towards for other in near):
            one.hanger = True
            x = float(one.low[0])
            hanger = Hanger(
                place=placed("hanger", [one.held], x, x),
                offset=abs(x - load.x),
                gap=0.0,
                area=steel_area([(one.held.size, math.sin(math.radians(one.angle)))]),
                **described([one.held], role="bent-up"),
            )
            hangers += [hanger] if one.low[2] <= lowest else []
    return hangers
