"""Measures a straight beam."""

import numpy as np

from checker.measure.beam.anchorage import beam_anchorages
from checker.measure.beam.bent_up import Incline, bent_bars, find_inclines, tails
from checker.measure.beam.hangers import junctions
from checker.measure.beam.layout import beam_layout
from checker.measure.bodies import Body
from checker.measure.cages import Cage, Held
from checker.measure.cover.outside import Outside
from checker.measure.linear.arrangement import Arrangement, Neighbours
from checker.measure.linear.framing import Framing
from checker.measure.linear.sections import BeamSection
from checker.measure.linear.spans import Bay, find_bays
from checker.measure.linear.stirrups import (
    HIDDEN_SUPPORT,
    Limit,
    StirrupSet,
    stirrup_sets,
    stirrup_zones,
    with_legs,
)
from checker.model.details import StirrupZone
from checker.model.members import Member
from checker.model.values import bounds, either, greatest, known, least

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

    sets = with_legs(stirrup_sets(_stations(beam, cages, framing)))
    _find_junctions(member, section, sets, inclines, framing, outside)
    if not cage.bars:
        return

    member.bent_bars, member.tails = bent_bars(inclines, section, cage), tails(inclines)
    bars = Arrangement(beam, neighbours, section)
    laps = {frozenset((pair.first.held, pair.second.held)) for pair in bars.pairs}
    for bay in bays:
        member.stirrup_zones += _zones(bay, sets, section)
        member.anchorages += beam_anchorages(bay, section, inclines, outside, laps)
        if bay.open_end(0) or bay.open_end(1):
            member.unmeasured["anchorages"] = "support"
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


def _stations(beam: Body, cages: dict[Body, Cage], framing: Framing) -> list[tuple[float, Held]]:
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


def _zones(bay: Bay, sets: list[StirrupSet], section: BeamSection) -> list[StirrupZone]:
    limits = []
    for side, x in enumerate((bay.start, bay.end)):
        beyond = [s.x for s in sets if (s.x > x if side else s.x < x)]
        if bay.following[side] and beyond:
            limits.append(Limit(min(beyond) if side else max(beyond)))
        else:
            firm = bay.supports[side] or bay.cantilever
            limits.append(
                Limit(x, 0.0 if firm else HIDDEN_SUPPORT * bay.length, face=bool(bay.supports[side]))
            )
    zones = stirrup_zones(sets, *limits)
    for zone in zones:
        start, end = max(bay.start + 1, bounds(zone.start)[0]), min(bay.end - 1, bounds(zone.end)[0])
        xs = [start + (end - start) * share for share in (0, 0.25, 0.5, 0.75, 1)]
        hogging = {known(bay.hogging(x)) for x in xs}
        # Stations with the very same layers have the same depths too.
        xs = list({id(section.layers(x)): x for x in xs}.values())
        layers = {x: section.layers(x) for x in xs}
        for role in ("bottom", "top"):
            present = [x for x in xs if layers[x][role]] or xs
            setattr(zone, f"h0_{role}", least(section.h0(x, role) for x in present))
        if bay.cantilever:
            zone.h0 = zone.h0_top
        elif hogging == {False} or not any(layers[x]["top"] for x in xs):
            zone.h0 = zone.h0_bottom
        else:
            surely = zone.h0_bottom if False in hogging else greatest([zone.h0_bottom, zone.h0_top])
            zone.h0 = either([least([zone.h0_bottom, zone.h0_top]), surely], "M")
        sizes = [bar.held.size for x in xs for bars in layers[x].values() for bar in bars]
        if sizes:
            zone.d_min, zone.d_max = least(sizes), greatest(sizes)
    return zones


def _name_roles(section: BeamSection, inclines: list[Incline]) -> None:
    bent = {incline.held for incline in inclines}
    for held in section.bars:
        start, end = (min(max(x, 0.0), section.body.length) for x in held.line.box[:, 0].tolist())
        layers = section.layers((start + end) / 2)
        roles = [role for role, bars in layers.items() if any(bar.held is held for bar in bars)]
        held.role = "bent-up" if held in bent else roles[0] if roles else "side"
        held.load_bearing = held.role != "side"
