"""A beam's bars at the sections that detailing rules ask about: mid-span and the faces of supports."""

from itertools import pairwise

import numpy as np

from checker.measure.cages import described, placed
from checker.measure.linear.anchorage import SHORTEST
from checker.measure.linear.arrangement import Arrangement, layer_numbers
from checker.measure.linear.laps import in_support
from checker.measure.linear.sections import BeamSection, area_of, centroid
from checker.measure.linear.spans import Bay
from checker.measure.linear.strands import Spot, Strand
from checker.model.details import Support
from checker.model.layout import Face, SpanEnd, Web
from checker.model.members import Member
from checker.model.places import Place
from checker.model.values import Flag, Number, Unknown, assumed, between, bounds, greatest, least, unknown

_SKIN = 50.0  # mm behind the outermost bar, within which a bar still lies at a side face


def measure_faces(member: Member, bay: Bay, bars: Arrangement, section: BeamSection) -> None:
    middle = (bay.start + bay.end) / 2
    unsupported = bay.open_end(0) or bay.open_end(1)
    if unsupported:
        member.unmeasured |= dict.fromkeys(("faces", "span_ends"), "support")
    bottom = bars.once(bars.face(middle, "bottom"), middle)
    if not bay.cantilever and (bottom or all(bay.supports)):
        # Without both supports it may be a cantilever, or only a part of its span.
        tension: Flag = assumed(True, "support_kind") if all(bay.supports) else unknown("M")
        member.faces.append(_face(bottom, middle, "bottom", tension, section))
    member.webs.append(_web(bars, middle, section))
    for support, x, inwards in zip(bay.supports, (bay.start, bay.end), (1, -1), strict=True):
        if not support:
            continue
        at, shortest = x + 0.3 * inwards, min(SHORTEST, bay.length / 2)
        top = bars.once([s for s in bars.face(at, "top") if _reach(s.strand, x, inwards) >= shortest], at)
        if top or bay.cantilever:
            face = _face(top, x, "top", bay.hogging(x), section, support.place.other)
            face.support = support
            member.faces.append(face)
        if not bay.cantilever:
            member.span_ends.append(_span_end(member, bay, support, inwards, bars))


def _reach(strand: Strand, x: float, inwards: int) -> float:
    return strand.end - x if inwards > 0 else x - strand.start


def _place(what: str, spots: list[Spot], x: float, other: str = "") -> Place:
    if not spots:
        return Place(what, x, x, other=other)
    point = np.array([x, sum([spot.y for spot in spots]) / len(spots), centroid(list(spots))])
    return placed(what, [spot.held for spot in spots], point=point, other=other)


def _face(
    spots: list[Spot], x: float, role: str, tension: Flag, section: BeamSection, other: str = ""
) -> Face:
    place = _place("face", spots, x, other)
    if not spots:
        h0, none = Unknown(("bars",), section.depth(x) / 2, section.depth(x)), unknown("bars")
        face = Face(place=place, role=role, at=x, count=0, area=0.0, h0=h0, spacing=0.0, tension=tension)
        face.diameter = face.d_max = none
        return face
    held = [spot.held for spot in spots]
    layers = layer_numbers([[spot] for spot in spots], role)
    ys = sorted(spot.y for spot, layer in zip(spots, layers, strict=True) if layer == 1)
    level = centroid(list(spots))
    return Face(
        place=place,
        at=x,
        d_max=greatest(one.size for one in held),
        area=area_of(list(spots)),
        h0=section.top(x) - level if role == "bottom" else level - section.body.soffit(x),
        spacing=_widest(ys),
        tension=tension,
        **described(held, role=role, diameter=least(one.size for one in held), count=len(spots)),
    )


def _widest(places: list[float]) -> float:
    return max((b - a for a, b in pairwise(sorted(places))), default=0.0)


def _span_end(member: Member, bay: Bay, support: Support, inwards: int, bars: Arrangement) -> SpanEnd:
    x = bay.start if inwards > 0 else bay.end
    own = _span_bars(member, bay, bars)
    at = x + 0.3 * inwards
    passing = [s for s in bars.face(at, "bottom") if s.strand in own and _reach(s.strand, x, -inwards) > 0.5]
    passing = bars.once(passing, at)
    areas: list[Number] = [0.0]
    for a, b in bars.strands.stretches(bay.start, bay.end):
        spots = [spot for spot in bars.face((a + b) / 2, "bottom") if spot.strand in own]
        areas.append(area_of(list(bars.once(spots, (a + b) / 2))))
    most = greatest(areas)
    return SpanEnd(
        place=_place("span_end", passing, x, support.place.other),
        at=x,
        count=len(passing),
        area=area_of(list(passing)),
        span_area=Unknown(("shape",), bounds(most)[0]) if any(bay.following) else most,
        outer=support.outer,
    )


def _span_bars(member: Member, bay: Bay, bars: Arrangement) -> set[Strand]:
    """Those in its middle half, and those lapped on to them. The ends of the next span's bars are not."""
    own = set(bars.strands.meeting(bay.start + bay.length / 4, bay.end - bay.length / 4))
    waiting = list(own)
    while waiting:
        for pair in bars.pairs_of.get(waiting.pop(), ()):
            if pair.end > bay.start and pair.start < bay.end and not in_support(pair, member):
                waiting += {pair.first, pair.second} - own
                own |= {pair.first, pair.second}
    return own


def _web(bars: Arrangement, x: float, section: BeamSection) -> Web:
    roles = bars.roles(x)
    spots = bars.once(list(roles), x)
    left, right = section.web
    soffit, top = section.body.soffit(x), section.top(x)
    within = [spot for spot in spots if left < spot.y < right]
    bottom, upper = ([spot for spot in spots if roles[spot] == role] for role in ("bottom", "top"))
    corners = [pick(spot.z for spot in face) for pick, face in ((min, bottom), (max, upper)) if face]
    # Where a face has no bars, the distance to it is only bounded.
    bare = [level for level, face in ((soffit, bottom), (top, upper)) if not face]
    counts, spacings, sides = [], [], []
    for face, sign in ((left, 1), (right, -1)):
        outermost = min((sign * (spot.y - face) for spot in within), default=0.0)
        near = [s for s in within if sign * (s.y - face) <= min(outermost + _SKIN, (right - left) / 2 + 1)]
        side = [spot for spot in near if roles[spot] == "side"]
        levels = corners + [spot.z for spot in near]
        counts.append(len(side))
        spacings.append(between(_widest(levels), _widest(levels + bare), "bars"))
        sides += [spot for spot in side if spot not in sides]
    return Web(
        place=placed(
            "web", [s.held for s in sides], point=np.array([x, (left + right) / 2, (soffit + top) / 2])
        ),
        at=x,
        h=top - soffit,
        count=min(counts),
        spacing=greatest(spacings),
        bar_area=least(area_of([spot]) for spot in sides) if sides else 0.0,
        area=area_of(list(sides)),
        As=area_of(list(bottom)),
    )
