"""Gives a straight column or pile the layout of its bars: gaps, laps and hooks."""

from checker.measure.bodies import Body
from checker.measure.linear.arrangement import Arrangement, Neighbours
from checker.measure.linear.gaps import find_gaps, surround
from checker.measure.linear.hooks import find_hooks
from checker.measure.linear.laps import find_laps, stands_unjoined
from checker.model.members import Member
from checker.model.values import bounds


def column_layout(member: Member, body: Body, neighbours: Neighbours) -> None:
    cage = neighbours.cages[body]
    member.hooks = find_hooks(cage)
    if not cage.along:
        member.unmeasured |= dict.fromkeys(("gaps", "laps"), "bars")
        return
    bars = Arrangement(body, neighbours)
    heights = [(bounds(storey.start)[0], bounds(storey.end)[0]) for storey in member.storeys]
    member.gaps = find_gaps(bars, heights or [(0.0, body.length)])
    member.laps = find_laps(member, bars, [])
    for anchorage in member.anchorages:
        surround(anchorage, bars, 1)
    if body.kind == "column" and stands_unjoined(bars):
        member.unmeasured["laps"] = "bars"
