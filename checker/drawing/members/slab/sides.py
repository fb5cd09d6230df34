"""The bars that a plan carries into each beam round a panel, and over it."""

from collections.abc import Sequence

from checker.drawing.members.detailed import NO_CALLOUT, described
from checker.drawing.members.fit import less
from checker.drawing.members.plate.mats import effective_depth
from checker.drawing.members.slab.floor import Floor, Side
from checker.drawing.members.slab.groups import HOOKED, BarGroup
from checker.drawing.members.slab.panels import HABIT, bottom_bars, spans
from checker.drawing.members.slab.steel import any_depth
from checker.drawing.members.slab.supports import BY_SUPPORTS
from checker.model.details import Anchorage
from checker.model.framing import HOGGING_TO
from checker.model.members import Member
from checker.model.plates import Edge
from checker.model.values import (
    Flag,
    Number,
    Unknown,
    assumed,
    between,
    bounds,
    greatest,
    known,
    least,
    unknown,
)

_TAIL = 250.0  # mm: a bar that enters a panel by less ends there, and is the next panel's, as in a model
_AT_FACE = 30.0  # mm that a line may stop short of a face, and still be drawn up to it


def add_sides(member: Member, floor: Floor, doubt: str) -> None:
    """`doubt` is why any bars may be on the sheet, unread."""
    sides = [Side(panel, axis, sign) for panel in floor.panels for axis in (0, 1) for sign in (1, -1)]
    tops = {side: _top_bars(floor, side) for side in sides if side.panel.regular}
    shown = bool(floor.showing("top")) and sum(map(bool, tops.values())) >= HABIT * len(tops)
    anchored: set[tuple[BarGroup, bool, int]] = set()
    for side, top in tops.items():
        bottom = bottom_bars(floor, side.panel, side.axis)
        edge = _edge(member, floor, side, bottom, top)
        if not top:
            unsure = any(g.cranked or not g.mat.face for g in bottom) or _has_other_lines(floor, side)
            edge.top_area = unknown(doubt or NO_CALLOUT) if doubt or unsure or not shown else 0.0
            edge.top_reach = edge.top_area
        if known(edge.hogging) and top:
            max(top, key=lambda group: group.mat.area).mat.main = edge.hogging
        member.edges.append(edge)
        carried = [
            group for group in bottom if known(edge.carries) is not False and _enters(floor, group, side)
        ]
        for group in (*carried, *(top if known(edge.hogging) is not False else ())):
            anchorage = _anchorage(member, floor, side, group, edge)
            key = (group, bool(known(edge.hogging)), round(bounds(anchorage.length)[0]))
            member.anchorages += [anchorage] if key not in anchored else []
            anchored.add(key)
        if known(edge.hogging) is not False and not top and isinstance(edge.top_area, Unknown):
            member.unmeasured.setdefault("layers", edge.top_area.missing[0])
    if len(tops) < len(sides):
        member.unmeasured |= dict.fromkeys(("edges", "anchorages"), "shape")


def _into_panel(group: BarGroup, side: Side) -> float:
    return side.sign * (group.along[side.sign > 0] - side.face)


def _enters(floor: Floor, group: BarGroup, side: Side) -> bool:
    """Its line reaches the beam."""
    return side.sign * (group.along[side.sign < 0] - side.face) * floor.scale < _AT_FACE


def _top_bars(floor: Floor, side: Side) -> list[BarGroup]:
    return [
        group
        for group in floor.groups
        if group.axis == side.axis and group.mat.face == "top" and group not in floor.ties
        if group.lies_in(*side.panel.box.range(1 - side.axis))
        if _enters(floor, group, side) and _into_panel(group, side) * floor.scale > _TAIL / 2
    ]


def _has_other_lines(floor: Floor, side: Side) -> bool:
    """A line in a bar's pen crosses the face, and has no callout."""
    drawn = {line for plan in floor.plans for group in plan.groups for line in group.lines}
    return any(
        line.axis == side.axis and line not in drawn and line.stroke.pen in plan.bar_pens
        for plan in floor.showing("top")
        for line in plan.picture.lines(
            floor.on(plan, side.box.turned(side.axis).grown(0, -_TAIL / floor.scale).turned(side.axis))
        )
    )


def _area(groups: Sequence[BarGroup]) -> Number:
    """Several may lie between each other, or side by side."""
    areas = [group.mat.area for group in groups]
    return between(min(areas), sum(areas), "bar_ends") if areas else unknown(NO_CALLOUT)


def _edge(member: Member, floor: Floor, side: Side, bottom: list[BarGroup], top: list[BarGroup]) -> Edge:
    box, axis = side.panel.box, side.axis
    lengths = [floor.length(way, *box.range(way)) for way in (0, 1)]
    outer, carries = floor.beyond(side) is None, spans(side.panel, axis)
    hogging: Flag = assumed(not outer, BY_SUPPORTS) if outer or known(carries) else unknown("M")
    entering = [group for group in bottom if _enters(floor, group, side)]
    ends = [min(max(g.along[side.sign > 0], box[axis]), box[axis + 2]) for g in top]
    handles = tuple(handle for group in top for handle in group.mat.callout.handles)
    edge = Edge(
        place=floor.place("edge", side.box, "top", handles),
        direction="xy"[axis],
        span=lengths[axis],
        short_span=least(lengths),
        long_span=greatest(lengths),
        outer=outer,
        carries=carries,
        hogging=hogging,
        hogging_length=assumed(HOGGING_TO * bounds(least(lengths))[1], BY_SUPPORTS),
        span_area=_area(bottom),
        bottom_area=_area(entering) if entering == bottom else unknown("bar_ends"),
        top_area=_area(top),
        top_reach=greatest([0.0, *(floor.length(axis, side.face, end, "top") for end in ends)]),
        top_h0=least([effective_depth(member, g.mat.spec.diameter) for g in top] or [any_depth(member)]),
    )
    if top and bounds(edge.top_reach)[1] < _TAIL:
        edge.top_reach = Unknown(("bar_ends",), bounds(edge.top_reach)[0])
    return edge


def _anchorage(member: Member, floor: Floor, side: Side, group: BarGroup, edge: Edge) -> Anchorage:
    """A plan's lines are seldom drawn to their very ends, so the length is at least what is drawn."""
    mat, end = group.mat, group.along[side.sign < 0]
    past = floor.length(side.axis, side.face, end, mat.face) if side.sign * (side.face - end) > 0 else 0.0
    simple: Flag = assumed(True, BY_SUPPORTS) if known(edge.hogging) is False else False
    hooked = group.turns[side.sign < 0] > HOOKED
    h0 = effective_depth(member, mat.spec.diameter)
    return Anchorage(
        place=floor.place("anchorage", side.box, mat.face, mat.callout.handles),
        length=Unknown(("bar_ends",), bounds(past)[0]),
        hook=180.0 if hooked else Unknown(("bar_ends",), 0.0, 180.0),
        ends_here=edge.outer,
        height=h0 if mat.face == "top" else less(member.h, h0),
        cover=member.cover,
        gap=mat.spacing - mat.spec.diameter,
        h0=h0,
        free=simple,
        tension=edge.hogging if mat.face == "top" else simple,
        **described(mat.spec, mat.role),
    )
