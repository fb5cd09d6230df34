"""The bars that a slab's section carries into its supports, and over them."""

from collections.abc import Sequence

from checker.cad.sheet import Circle, Index
from checker.drawing.members.framing import Bay, Bearing
from checker.drawing.members.slab.anchorages import add_anchorages
from checker.drawing.members.slab.steel import SlabSteel, any_depth
from checker.drawing.members.slab.supports import BY_SUPPORTS, hogging_over, is_cantilever, is_outer
from checker.drawing.shapes.scale import NO_SCALE
from checker.model.framing import HOGGING_TO
from checker.model.members import Member
from checker.model.plates import Edge
from checker.model.values import Number, Unknown, assumed, between, bounds, greatest, known, least

_AT_SUPPORTS = ("edges", "anchorages")


def add_edges(member: Member, steel: SlabSteel, bays: Sequence[Bay], dots: Index[Circle]) -> None:
    if not bays:
        member.unmeasured |= dict.fromkeys(_AT_SUPPORTS, "drawn_support")
    for bay in bays:
        if not (all(bay.ends) or is_cantilever(steel, bay)):
            member.unmeasured |= dict.fromkeys(_AT_SUPPORTS, "drawn_support")
        elif not steel.view.ruler.to_scale(bay.low, bay.high):
            member.unmeasured |= dict.fromkeys(_AT_SUPPORTS, NO_SCALE)
        else:
            for bearing, sign in zip(bay.ends, (1, -1), strict=True):
                if bearing:
                    edge = _edge(member, steel, bay, bearing, sign)
                    edge.outer = is_outer(steel.view, bearing, bays, sign)
                    edge.hogging = hogging_over(steel, bearing, bay, edge.outer, dots)
                    member.edges.append(edge)
                    add_anchorages(member, steel, edge, bay.low if sign > 0 else bay.high, sign)
                    if known(edge.hogging) is not False and isinstance(edge.top_area, Unknown):
                        # The strength cannot rest on the bars of the other supports.
                        member.unmeasured.setdefault("layers", edge.top_area.missing[0])


def _edge(member: Member, steel: SlabSteel, bay: Bay, bearing: Bearing, sign: int) -> Edge:
    """`sign` points from the support into the panel."""
    view, face = steel.view, bay.low if sign > 0 else bay.high
    x, span = face - sign * view.slack, view.ruler.length(bay.low, bay.high)
    longest = bounds(span)[1]
    depths = [layer.h0 for bars in steel.sure(x, "top") for layer in bars.layers if layer.face == "top"]
    top = steel.area(x, "top")
    if top == 0 and (doubt := steel.doubt_over(x)):
        top = Unknown((doubt,))
    h0 = any_depth(member)
    return Edge(
        place=view.place("edge", view.stretch(face, face), other=bearing.name),
        span=span,
        short_span=Unknown(("plan",), 0.0, longest),
        long_span=Unknown(("plan",), bounds(span)[0]),
        carries=all(bay.ends),
        hogging_length=between(0.0, HOGGING_TO * longest, "plan")
        if all(bay.ends)
        else assumed(longest / 2, BY_SUPPORTS),
        span_area=steel.area(bay.centre, "bottom"),
        bottom_area=steel.area(x, "bottom"),
        top_area=top,
        top_reach=_top_reach(steel, bay, face, sign),
        top_h0=h0 if isinstance(top, Unknown) else least(depths or [h0]),
    )


def _top_reach(steel: SlabSteel, bay: Bay, face: float, sign: int) -> Number:
    view, x = steel.view, face - sign * steel.view.slack
    crossing = [line for line in steel.lines if steel.cuts(line, x, "top")]
    ends = [pair for bars, found in steel.reaches.items() if bars.role == "top" for pair in found]
    ends += [line.box.range(0) for line in crossing]
    tips = [min(max(pair[sign > 0], bay.low), bay.high) for pair in ends if pair[0] <= x <= pair[1]]
    reach = greatest([0.0, *(view.ruler.length(*sorted((face, tip))) for tip in tips)])
    if any(line.inclines(view.band.main.depth) for line in crossing):
        return between(0.0, bounds(reach)[1], "bar_ends")
    if bounds(steel.area(x, "top"))[1] > 0 and (not tips or not all(steel.reaches.values())):
        return Unknown(("bar_ends",), bounds(reach)[0])
    return reach
