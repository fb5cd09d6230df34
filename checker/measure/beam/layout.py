"""Gives a straight beam the layout of its bars: faces, gaps, laps and hooks."""

from checker.measure.beam.faces import measure_faces
from checker.measure.beam.pieces import depths_along, find_pieces
from checker.measure.linear.arrangement import Arrangement
from checker.measure.linear.gaps import find_gaps, surround
from checker.measure.linear.hooks import find_hooks
from checker.measure.linear.laps import find_laps
from checker.measure.linear.sections import BeamSection
from checker.measure.linear.spans import Bay
from checker.model.members import Member

_OF_SPANS = ("gaps", "faces", "span_ends", "webs")


def beam_layout(member: Member, section: BeamSection, bays: list[Bay], bars: Arrangement) -> None:
    member.hooks = find_hooks(bars.neighbours.cages[section.body])
    member.depths = depths_along(section)
    if not section.bars:
        # Stirrups show that its steel is modelled, so its faces are really bare.
        for bay in bays if bars.neighbours.cages[section.body].stirrups else ():
            measure_faces(member, bay, bars, section)
        member.unmeasured |= dict.fromkeys((*_OF_SPANS, "laps", "pieces"), "bars")
        return
    member.gaps = find_gaps(bars, [(bay.start, bay.end) for bay in bays])
    member.laps = find_laps(member, bars, bays)
    butts = [pair for pair in bars.pairs if pair.butted]
    coupled = {end for p in butts for end in ((p.first.held, 1), (p.second.held, 0))}
    member.pieces = find_pieces(section, coupled, member.supports)
    for bay in bays:
        measure_faces(member, bay, bars, section)
    for anchorage in member.anchorages:
        surround(anchorage, bars, -1 if anchorage.support and anchorage.at == anchorage.support.start else 1)
    if not bays:
        member.unmeasured |= dict.fromkeys(_OF_SPANS, "shape")
