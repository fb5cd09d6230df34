"""Measures a straight beam."""

import numpy as np

from checker.measure.beam.anchorage import beam_anchorages
from checker.measure.beam.bent_up import Incline, bent_bars, find_inclines, tails
from checker.measure.beam.hangers import junctions
from checker.measure.beam.layout import beam_layout
from checker.measure.beam.zones import Stations, chord_of, span_zones
from checker.measure.bodies import Body
from checker.measure.cages import Cage
from checker.measure.cover.outside import Outside
from checker.measure.linear.arrangement import Arrangement, Neighbours
from checker.measure.linear.framing import GAP, Framing
from checker.measure.linear.sections import BeamSection
from checker.measure.linear.spans import find_bays
from checker.measure.linear.stirrups import StirrupSet, stirrup_sets, with_legs
from checker.model.members import Member
from checker.model.values import bounds, least

_SLAB_DEPTH = 160.0


def measure_beam(
    member: Member, beam: Body, neighbours: Neighbours, framing: Framing, outside: Outside
) -> None:
    cages = neighbours.cages
    cage = cages[beam]
    section = BeamSection(beam, cage, framing.site)
    member.b, member.h, member.hf, member.bf = section.b, section.h, section.hf, section.bf
    member.flanges = section.flanges
    member.supports, bays = find_bays(beam, section, framing)
    member.spans = [bay.span() for bay in bays]
    inclines = find_inclines(section, bays)
    _name_roles(section, inclines)
    spans = [bay for bay in bays if not bay.cantilever]
    depths = [section.h0((bay.start + bay.end) / 2, "bottom" if spans else "top") for bay in spans or bays]
    member.h0 = least(depths or [section.h0(beam.length / 2, "bottom")])
    _note_voids(member, section)

    stations = _stations(beam, cages, framing)
    whole = [one for one in stations if not chord_of(*one, section)] if section.ducts else stations
    sets = with_legs(stirrup_sets(whole))
    _find_junctions(member, section, sets, inclines, framing, outside)
    if not cage.bars:
        return

    member.bent_bars, member.tails = bent_bars(inclines, section, cage), tails(inclines)
    bars = Arrangement(beam, neighbours, section)
    laps = {frozenset((pair.first.held, pair.second.held)) for pair in bars.pairs}
    for bay in bays:
        member.stirrup_zones += span_zones(bay, sets, stations, section)
        member.anchorages += beam_anchorages(bay, section, inclines, outside, laps)
        if bay.open_end(0) or bay.open_end(1):
            member.unmeasured["anchorages"] = "support"
        if section.is_dapped(bay.start, 1) or section.is_dapped(bay.end, -1):
            member.unmeasured |= dict.fromkeys(("anchorages", "span_ends"), "opening")
        if not section.layers((bay.start + bay.end) / 2)["top" if bay.cantilever else "bottom"]:
            member.unmeasured["anchorages"] = "bars"
    if not bays:
        member.unmeasured["stirrup_zones"] = "shape"
    beam_layout(member, section, bays, bars)


def _find_junctions(
    member: Member,
    section: BeamSection,
    sets: list[StirrupSet],
    inclines: list[Incline],
    framing: Framing,
    outside: Outside,
) -> None:
    beam = section.body
    loads = [
        (m, carries) for m in framing.meetings(beam) if (carries := framing.carries(beam, m)) is not False
    ]
    faces = [-np.inf, *(x for b in framing.bearings(beam) if b.certain for x in (b.start, b.end)), np.inf]
    for start, end in zip(faces[::2], faces[1::2], strict=True):
        in_span = [(meeting, carries) for meeting, carries in loads if start <= meeting.start < end]
        for junction in junctions(in_span, section, [s for s in sets if start <= s.x <= end], inclines):
            if _answers_for(beam, bounds(junction.at)[0], framing):
                member.junctions.append(junction)
    # Bars that leave the web below any slab belong to a secondary beam that is not in the model.
    for point, skin in outside.starters.get(beam, ()):
        x, _, z = beam.frame.local(point)
        if abs(skin.face.normal @ beam.frame.axes[1]) > 0.7 and z < section.top(x) - _SLAB_DEPTH:
            member.unmeasured["junctions"] = "host"


def _stations(beam: Body, cages: dict[Body, Cage], framing: Framing) -> Stations:
    """The beam's stirrups, and those of the beams in line with it: a span may be several elements."""
    stations = [(x, held) for held in cages[beam].stirrups for x in held.stations]
    for other in filter(None, (framing.next_beam(beam, False), framing.next_beam(beam, True))):
        theirs = [(x, held) for held in cages[other].stirrups for x in held.stations]
        points = np.tile(other.size / 2, (len(theirs), 1))
        points[:, 0] = [x for x, _ in theirs]
        xs = beam.frame.local(other.frame.world(points))[:, 0].tolist()
        stations += [(x, held) for x, (_, held) in zip(xs, theirs, strict=True)]
    return stations


def _answers_for(beam: Body, x: float, framing: Framing) -> bool:
    """Of two elements that meet under a secondary beam, one reports the junction."""
    if 1 < x < beam.length - 1:
        return True
    other = framing.next_beam(beam, x > beam.length / 2)
    if other is None:
        return True
    along = other.frame.local(beam.frame.world(np.array([x, 0.0, 0.0])))[0]
    return not 1 < along < other.length - 1 and beam.element.id < other.element.id


def _note_voids(member: Member, section: BeamSection) -> None:
    """A service hole weakens the web by a known share. Round a larger one, or a step, beam theory fails."""
    for span in member.spans:
        start, end = bounds(span.start)[0], bounds(span.end)[0]
        voids = [void for void in section.voids if void.end > start + 1 and void.start < end - 1]
        span.holes = tuple((v.start, v.end, v.share) for v in voids if v.is_small(section.body))
        span.steps = tuple(x for x in section.steps if start - GAP < x < end + GAP)
        if span.steps or len(span.holes) < len(voids):
            member.unmeasured |= dict.fromkeys(("sections", "shear_sections", "cracks"), "opening")


def _name_roles(section: BeamSection, inclines: list[Incline]) -> None:
    bent = {incline.held for incline in inclines}
    for held in section.bars:
        start, end = (min(max(x, 0.0), section.body.length) for x in held.line.box[:, 0].tolist())
        layers = section.layers((start + end) / 2)
        roles = [role for role, bars in layers.items() if any(bar.held is held for bar in bars)]
        held.role = "bent-up" if held in bent else roles[0] if roles else "side"
        held.load_bearing = held.role != "side"
