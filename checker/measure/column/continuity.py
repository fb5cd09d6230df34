"""How much of a column's steel runs on unbroken: across the joint at its foot, and up each storey."""

import math
from dataclasses import dataclass, replace

import numpy as np

from checker.geometry.vectors import Array, box_of, boxes_meeting
from checker.measure.bodies import Body
from checker.measure.cages import Cage
from checker.measure.column.sections import END, LONGEST_COUPLER
from checker.measure.linear.continuity import Stretch, butted, sweep
from checker.measure.linear.framing import GAP, Bearing, Framing
from checker.measure.linear.stirrups import Limit
from checker.measure.linear.strands import Strand, Strands, strands_of
from checker.model.layout import CrossSection
from checker.model.values import Number, Unknown, between, bounds, least

_INTO = 100.0  # mm past a joint that a bar must reach to cross it; the anchorage rules ask for more
_TRANSFER = 1000.0  # mm: in a deeper floor, the columns above and below may each be anchored by themselves
_ASIDE = 30.0  # mm that a misplaced bar may lie outside its column
_UPRIGHT = 0.7  # cosine; a crank is still a column bar
_ACROSS = np.array([(0.0, y, z) for y in (0.2, 0.5, 0.8) for z in (0.2, 0.5, 0.8)])  # shares of the section
_COVERED = 3  # of those probes, in a member that the column stands on


@dataclass(frozen=True)
class _Base:
    """What a storey stands on."""

    start: float  # from where its bars must run on
    bodies: list[Body]
    doubt: str = ""  # what the model lacks to tell whether the two are joined


def add_continuity(
    sections: list[CrossSection],
    heights: list[tuple[Limit, Limit]],
    body: Body,
    cages: dict[Body, Cage],
    framing: Framing,
) -> None:
    if not heights:
        return
    bases = [_base(body, foot, cages, framing) for foot, _ in heights] if body.kind == "column" else []
    strands = _upright_strands(body, bases, cages, framing)
    joints = [0.0, body.length, *(limit.x for height in heights for limit in height)]

    def coupler(end: float, start: float) -> bool:
        """Bars that stop at their cover on the two sides of a joint are not coupled."""
        at_joint = any(end - 1 < x < start + 1 for x in joints)
        return butted(end, start) or (0 < start - end <= LONGEST_COUPLER and not at_joint)

    stretches = sweep(
        strands, min([0.0, *(base.start for base in bases)]) - END, body.length, coupler=coupler
    )
    for number, (section, (foot, head)) in enumerate(zip(sections, heights, strict=True)):
        margin, full = min(END, (head.x - foot.x) / 4), bounds(section.area)[0]
        section.unbroken = _share(stretches, foot.x + margin, head.x - margin, full)
        # Some bars may stop short of the floor above, but not all.
        if head.face and _share(stretches, head.x - margin, head.x - min(_INTO, margin), full) == 0:
            section.unbroken = 0.0
        if bases:
            share, doubt = _share(stretches, bases[number].start, foot.x + margin, full), bases[number].doubt
            section.starters = between(0.0, 100.0, doubt) if doubt and share != 100 else share


def _base(column: Body, foot: Limit, cages: dict[Body, Cage], framing: Framing) -> _Base:
    floor = next((floor for floor in framing.floors(column) if foot.face and floor.end == foot.x), None)
    start, bodies = _on_column(column, floor, framing) or _on_other(column, floor, framing)
    if not bodies:
        return _Base(start, bodies, "support")
    if bodies != [column] and any(one.element.precast for one in (column, *bodies)):
        return _Base(start, bodies, "precast_joint")
    reinforced = any(held.primary for one in bodies for held in cages[one].bars)
    return _Base(start, bodies, "" if reinforced else "bars")


def _on_column(column: Body, floor: Bearing | None, framing: Framing) -> tuple[float, list[Body]] | None:
    """The column under the floor, which may be the same element. Its bars must run on through the joint."""
    if floor and (floor.kind == "footing" or floor.end - floor.start > _TRANSFER):
        return None
    underside = floor.start if floor else 0.0
    below = [one for one in _bodies_at(column, underside - 2 * GAP, framing) if one.kind == "column"]
    return (underside - _INTO, below) if below else None


def _on_other(column: Body, floor: Bearing | None, framing: Framing) -> tuple[float, list[Body]]:
    """The lowest member under the column's middle: the footing, and not the ground beams that lie on it."""
    if floor is None:
        return -_INTO, _bodies_at(column, -2 * GAP, framing)
    middle, under = column.size[1:] / 2, []
    for body in floor.bodies:
        low, high = box_of(column.frame.local(body.element.vertices))
        if (low[1:] < middle).all() and (middle < high[1:]).all():
            top = min(high.item(0), floor.end)
            under.append((top - min(_INTO, (top - low.item(0)) / 2), body))
    if under and floor.start < GAP:
        start, lowest = min(under, key=lambda one: one[0])
        return start, [lowest]
    start = floor.end - min(_INTO, (floor.end - floor.start) / 2)
    return start, [column] if floor.start >= GAP else _bodies_at(column, -2 * GAP, framing)


def _bodies_at(column: Body, x: float, framing: Framing) -> list[Body]:
    probes = column.frame.world(_ACROSS * column.size + (x, 0.0, 0.0))
    near = framing.site.near(box_of(probes))
    return [body for body in near if body.element.contains(probes).sum() >= _COVERED]


def _upright_strands(body: Body, bases: list[_Base], cages: dict[Body, Cage], framing: Framing) -> Strands:
    """Its own bars, and those of any member that stand in it or in the column under it."""
    lower = [one for base in bases for one in base.bodies if one.kind == "column"]
    box = box_of(np.concatenate([body.frame.local(one.element.vertices) for one in (body, *lower)]))
    box[:, 0] = min([0.0, *(base.start for base in bases)]), body.length
    world = body.frame.world_box(box)
    guests, seen = Cage(body), {held.bar for held in cages[body].along}
    for other in framing.site.near(world, GAP):
        cage = cages[other]
        near = boxes_meeting(cage.boxes, world, _ASIDE)
        for i in near[cage.boxes[near, 1, 2] - cage.boxes[near, 0, 2] > _INTO].tolist():
            held = cage.bars[i]
            if not (held.stations or held.form.is_loop or held.bar in seen or _is_beam_bar(held.role, other)):
                seen.add(held.bar)
                guests.hold(held.bar, held.form, "other")
    strands = [strand for held in cages[body].along + guests.bars for strand in strands_of(held)]
    return Strands([strand for strand in strands if _stands_in(strand, box)])


def _is_beam_bar(role: str, host: Body) -> bool:
    """Its hook lies in the column, but carries on none of the column's bars."""
    return host.kind == "beam" and role != "other"


def _stands_in(strand: Strand, box: Array) -> bool:
    spot = strand.at(min(max((strand.start + strand.end) / 2, box.item(0, 0)), box.item(1, 0)))
    (_, y0, z0), (_, y1, z1) = box.tolist()
    within = y0 - _ASIDE < spot.y < y1 + _ASIDE and z0 - _ASIDE < spot.z < z1 + _ASIDE
    return within and math.dist(strand.points[0], strand.points[-1]) * _UPRIGHT < strand.end - strand.start


def _share(stretches: list[Stretch], start: float, end: float, full: float) -> Number:
    """The least steel between two stations, in per cent of `full`, up to 100."""

    def share(bars: list[Strand]) -> float:
        area = sum(math.pi / 4 * bar.diameter**2 for bar in bars)
        return min(100.0, round(100 * area / max(full, 1.0), 1))

    shares = [
        between(share(one.bars), share(one.bars + one.doubtful), one.doubt)
        for one in stretches
        if one.end > start and one.start < end
    ]
    fewest = least(shares or [100.0])
    return replace(fewest, low=0.0) if isinstance(fewest, Unknown) else fewest
