"""Gives a drawn beam the layout of its bars: from its elevation and sections, or from sections alone."""

from collections.abc import Sequence
from itertools import pairwise

from checker.drawing.members.beam.anchorages import Cage
from checker.drawing.members.beam.faces import add_faces, face_of
from checker.drawing.members.beam.flanges import add_flanges
from checker.drawing.members.beam.gaps import add_gaps, gap_beside, gaps_of
from checker.drawing.members.beam.pieces import add_pieces
from checker.drawing.members.beam.placing import FACES, Placing
from checker.drawing.members.beam.voids import allow_for_voids
from checker.drawing.members.beam.webs import add_web, web_of
from checker.drawing.members.cross_section import CrossSection
from checker.drawing.members.detailed import NO_CALLOUT, written
from checker.drawing.members.fit import Fit, less, spanning
from checker.drawing.members.framing import Bay
from checker.drawing.members.laps import add_beam_laps
from checker.drawing.members.rows import LAYOUT, show
from checker.drawing.members.zones import Cut
from checker.model.members import Member
from checker.model.values import Number, Stated, Unknown, assumed, bounds, known, least, scaled, unknown


def lay_out(
    member: Member, cage: Cage, bays: Sequence[Bay], cantilevers: set[Bay], cuts: Sequence[Cut], unread: bool
) -> None:
    """`unread` is whether a text that may be about its longitudinal bars was not read."""
    more = any(t.against == "elevation" and bounds(t.drawn)[0] > bounds(t.written)[1] for t in member.tallies)
    more |= any(run.role in FACES for run in member.bars[len(cage.bars) :])  # only a section has these
    placing = Placing(member, cage, bays, cuts, "unread" if unread else NO_CALLOUT * (more or not cage.whole))
    sections = list(dict.fromkeys(section for _, section in cuts))
    add_pieces(placing)
    for bay in bays:
        add_faces(placing, bay, bay in cantilevers)
        add_web(placing, bay)
    add_gaps(placing)
    add_beam_laps(placing, cantilevers)
    add_flanges(member, sections)
    shape_stirrups(member, sections, placing.fit)
    allow_for_voids(member, cage.view, bays)
    for anchorage, bar, x in cage.anchored:
        face, fit = str(anchorage.role), placing.fit
        anchorage.height, anchorage.gap = placing.rise(bar, x, face), gap_beside(placing, x, face)
        nearest = least(fit.inside(side) for side in (face, "left", "right"))
        anchorage.cover = spanning(nearest, less(placing.inset(bar, face), bar.spec.diameter / 2), LAYOUT)


def lay_out_sections(member: Member, sections: Sequence[CrossSection]) -> None:
    fit = Fit(member, sections)
    if not any(section.section.dots for section in sections):
        member.unmeasured |= dict.fromkeys(("faces", "gaps", "webs"), LAYOUT)
        roles = {run.role for run in member.bars}
        if not (roles.issuperset(FACES) or "other" in roles):
            member.unmeasured["faces"] = NO_CALLOUT
    for section in (section for section in sections if section.section.dots):
        depth = written(section.height, "size")
        web = web_of(section, fit, depth)
        web.As = unknown(NO_CALLOUT)
        for face in FACES:
            if shown := show(section, face):
                member.faces.append(face_of(shown, fit, depth))
                member.gaps += gaps_of(shown, fit, Unknown(("elevation",)))
                web.As = member.faces[-1].area if face == "bottom" else web.As
            else:
                member.unmeasured |= dict.fromkeys(("faces", "gaps"), NO_CALLOUT)
        member.webs.append(web)
    member.unmeasured |= dict.fromkeys(("pieces", "span_ends", "laps"), "elevation")
    add_flanges(member, sections)
    shape_stirrups(member, sections, fit)


def shape_stirrups(member: Member, sections: Sequence[CrossSection], fit: Fit) -> None:
    member.unmeasured["hooks"] = "mandrel"  # they are drawn as symbols
    closed = bool(sections) and all(section.closed for section in sections)
    if any(section.is_open for section in sections):
        member.unmeasured.setdefault("stirrup_zones", "open_stirrups")
    for zone in member.stirrup_zones:
        zone.closed = closed or unknown(LAYOUT)
        across = less(member.b, fit.cover("left"), fit.cover("right"), zone.diameter)
        legs = bounds(zone.legs)[0]
        if member.kind == "column":
            # The sheet does not say which way the column bends.
            longer = less(member.h, fit.member.cover, fit.member.cover, zone.diameter)
            zone.leg_spacing = spanning(0.0, longer, LAYOUT)
        elif legs > 2:
            widest = scaled(across, _widest_share(sections, legs))
            zone.leg_spacing = spanning(scaled(across, 1 / (legs - 1)), widest, LAYOUT)
        else:
            zone.leg_spacing = _on_assumption(across, zone.legs)


def _on_assumption(value: Number, source: Number) -> Number:
    if isinstance(source, Stated) and source.note and (figure := known(value)) is not None:
        return assumed(figure, source.note)
    return value


def _widest_share(sections: Sequence[CrossSection], legs: float) -> float:
    """Of the stirrup's width, between two legs as they are drawn to scale."""
    drawn = [section.uprights(1) for section in sections if section.scale]
    shares = [max(b - a for a, b in pairwise(xs)) / (xs[-1] - xs[0]) for xs in drawn if len(xs) == legs]
    return max(shares, default=1.0)
