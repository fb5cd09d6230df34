"""How far a beam's bars run past the faces of its supports."""

import numpy as np

from checker.measure.beam.bent_up import Incline
from checker.measure.cover.outside import Outside
from checker.measure.linear.anchorage import Entry, Laps, SupportFace, anchorages, entries
from checker.measure.linear.sections import BeamSection, area_of
from checker.measure.linear.spans import Bay
from checker.model.details import Anchorage, Support
from checker.model.places import Place
from checker.model.values import bounds, known, unknown


def beam_anchorages(
    bay: Bay, section: BeamSection, inclines: list[Incline], outside: Outside, laps: Laps
) -> list[Anchorage]:
    result = []
    for side, support in enumerate(bay.supports):
        if support:
            start, end = bounds(support.start)[0], bounds(support.end)[0]
            face = SupportFace(*((start, end) if side else (end, start)), support.place.other)
            result += _at_support(bay, support, face, section, inclines, outside, laps)
    return result


def _at_support(
    bay: Bay,
    support: Support,
    face: SupportFace,
    section: BeamSection,
    inclines: list[Incline],
    outside: Outside,
    laps: Laps,
) -> list[Anchorage]:
    # A bar bent up to this support is anchored by its tail, which is checked as such.
    bent_up = {one.held for one in inclines if one.bay is bay and one.towards == face.sign}
    result = []
    every = section.passing(face.before)
    for role, bars in section.layers(face.before, every).items():
        if role == "bottom" and section.is_dapped(face.x, -face.sign):
            continue
        found = entries(bars, every, face, bay.length, outside, laps) or _stopping_short(
            bay, face, section, role
        )
        if not found and role == "top":
            # No top steel at all: a fault if the moments show hogging, but a simple beam needs none.
            tension = support.hogging if known(support.hogging) is False else unknown("M")
            place = Place("no_top_bars", face.x, face.x, other=face.name)
            bare = Anchorage(
                place=place, role=role, count=0, at=face.x, length=0.0, ends_here=False, tension=tension
            )
            bare.support, bare.free = support, support.free
            result.append(bare)
        for anchorage in anchorages([e for e in found if e.bar.held not in bent_up], face, role):
            anchorage.support, anchorage.free = support, support.free
            anchorage.As = area_of([entry.bar for entry in found])
            anchorage.h0 = section.h0(face.x - face.sign * min(100.0, bay.length / 2), role)
            if role == "top":
                anchorage.tension = support.hogging
            else:
                anchorage.tension = support.free if known(support.free) else unknown("M")
            result.append(anchorage)
    return result


def _stopping_short(bay: Bay, face: SupportFace, section: BeamSection, role: str) -> list[Entry]:
    """Where no bar reaches the support, those that come nearest are anchored by nothing."""
    needed = role == ("top" if bay.cantilever else "bottom")
    for back in np.arange(25.0, bay.length if needed else min(section.h, bay.length), 50.0):
        if bars := section.layers(face.x - face.sign * back)[role]:
            return [Entry(bar, 0.0, 0.0, True) for bar in bars]
    return []
