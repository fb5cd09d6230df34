"""The slab that a beam's sections show beside it."""

from collections.abc import Sequence

from checker.drawing.members.cross_section import CrossSection
from checker.drawing.shapes.scale import NO_SCALE, Ruler
from checker.model.layout import Flange
from checker.model.members import Member
from checker.model.sheets import Box
from checker.model.values import Unknown, bounds, known, least, total, unknown

NO_FLANGE = "flange"


def add_flanges(member: Member, sections: Sequence[CrossSection]) -> None:
    """A plain rectangle does not say that there is no slab. The beam has what its poorest section shows."""
    shown = [[flange for sign in (-1, 1) if (flange := _flange(section, sign))] for section in sections]
    member.flanges = min(shown, key=lambda found: sum(bounds(f.thickness)[0] + 1 for f in found), default=[])
    if not member.flanges or len({len(found) for found in shown}) > 1:
        member.unmeasured["flanges"] = NO_FLANGE
    if member.flanges:
        member.hf = least(flange.thickness for flange in member.flanges)
        member.bf = total([member.b, *(flange.overhang for flange in member.flanges)])
    else:
        member.hf, member.bf = unknown(NO_FLANGE), Unknown((NO_FLANGE,), bounds(member.b)[0])


def _flange(section: CrossSection, sign: int) -> Flange | None:
    """The top runs on past the side of the web, and a soffit leaves that side under it."""
    box, slack, linework = section.box, section.slack, section.section.linework
    side = box.x1 if sign > 0 else box.x0
    out = side + sign * 0.15 * box.width
    edges = linework.edges(0, Box(out, box.y1 - 0.6 * box.height, out, box.y1 + slack))
    tops = [e for e in edges if abs(e.at - box.y1) < slack and e.low < box.centre[0] < e.high]
    pens = {part.stroke.pen for top in tops for part in top.parts}
    soffits = [
        edge
        for edge in edges
        if edge.at < box.y1 - 3 * slack
        and abs((edge.low if sign > 0 else edge.high) - side) < slack
        and edge.parts[0].stroke.pen in pens
    ]
    if not soffits:
        return None
    soffit = soffits[-1]
    tip = min(edge.high for edge in (soffit, *tops)) if sign > 0 else max(e.low for e in (soffit, *tops))
    low, high = sorted((side, tip))
    across, up = (
        Ruler([d for d in section.section.dimensions if d.axis == axis], axis, section.unit, None, slack)
        for axis in (0, 1)
    )
    thickness = up.length(soffit.at, box.y1)
    if known(thickness) is None:
        drawn = round((box.y1 - soffit.at) * (section.scale or 0.0))
        thickness = drawn or Unknown((NO_SCALE,), 0.0, section.height or bounds(thickness)[1])
    # Even a closed end may only be where the drafter stopped.
    reach = known(across.length(low, high)) or round((high - low) * (section.scale or 0.0))
    return Flange(
        place=section.place("flange", Box(low, soffit.at, high, box.y1)),
        thickness=thickness,
        overhang=Unknown((NO_FLANGE,), reach),
        free=unknown("plan"),
    )
