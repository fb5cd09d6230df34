"""Which bars of a column's section its ties and links hold."""

import math

from checker.cad.sheet import Circle, Segment
from checker.drawing.members.cross_section import CrossSection
from checker.drawing.members.rows import LAYOUT
from checker.model.members import Member
from checker.model.sheets import Box
from checker.model.values import Flag, bounds, unknown


def held_dots(member: Member, section: CrossSection) -> dict[Circle, Flag]:
    """A bar is loose only where the sheet plainly has one ring and no link."""
    dots = section.section.dots
    if section.section.round:
        return dict.fromkeys(dots, True)
    cage = Box.around(dot.centre for dot in dots)
    radius = max(dot.radius for dot in dots)
    core = cage.grown(-min(radius, 0.2 * min(cage.width, cage.height)))
    inner = [
        line
        for line in section.survey.sheet.segments_in(core)
        if line.stroke.kind == "line"
        and line not in section.survey.annotation
        and line.length > 0.3 * min(cage.width, cage.height)
        and core.holds(line.box.centre)
        and all(section.box.holds(end, -section.slack) for end in (line.a, line.b))
    ]
    caught = {dot for line in inner if not line.stroke.dash for dot in _caught(line, dots, cage)}
    plain = section.closed and not inner and _one_ring(member, section)
    held: dict[Circle, Flag] = {}
    for dot in dots:
        corner = all(_on_edge(dot, cage, axis) for axis in (0, 1))
        held[dot] = True if corner or dot in caught else False if plain else unknown(LAYOUT)
    return held


def _on_edge(dot: Circle, cage: Box, axis: int) -> bool:
    return min(abs(dot.centre[axis] - end) for end in cage.range(axis)) < 1.5 * dot.radius


def _caught(line: Segment, dots: list[Circle], cage: Box) -> list[Circle]:
    """A link, or a leg of an inner tie, runs from one bar to another."""
    ends = [min(dots, key=lambda dot: math.dist(dot.centre, end)) for end in (line.a, line.b)]
    reach = 0.15 * min(cage.width, cage.height)
    near = all(
        math.dist(dot.centre, end) < max(3 * dot.radius, reach)
        for dot, end in zip(ends, (line.a, line.b), strict=True)
    )
    return ends if near and ends[0] is not ends[1] else []


def _one_ring(member: Member, section: CrossSection) -> bool:
    """Nothing that is written tells of a second tie, or of a link."""
    marks = {one.spec.mark for one in section.stirrups} - {""}
    return not (
        len(marks) > 1
        or any(one.role == "link" or one.spec.times > 1 for one in section.called if one.spec.spacings)
        or any(run.role == "link" for run in member.bars)
        or any(bounds(zone.legs)[0] > 2 for zone in member.stirrup_zones)
        or member.unmeasured.get("stirrup_zones") == "unread"
    )
