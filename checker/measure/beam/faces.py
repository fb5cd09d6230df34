"""A beam's bars where detailing rules look: at mid-span, at supports, and wherever they are weaker."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from checker.measure.beam.sweep import Part, sweep_faces
from checker.measure.cages import described, placed
from checker.measure.linear.anchorage import SHORTEST
from checker.measure.linear.arrangement import Arrangement, layer_numbers
from checker.measure.linear.laps import in_support
from checker.measure.linear.sections import BeamSection, area_of, centroid
from checker.measure.linear.spans import Bay
from checker.measure.linear.strands import Spot, Strand
from checker.model.details import Support
from checker.model.framing import HOGGING_TO, SAGGING_FROM
from checker.model.layout import Face, SpanEnd, Web
from checker.model.members import Member
from checker.model.places import Place
from checker.model.values import (
    Flag,
    Number,
    Unknown,
    assumed,
    between,
    bounds,
    either,
    greatest,
    known,
    least,
    unknown,
)

_SKIN = 50.0  # mm behind the outermost bar, within which a bar still lies at a side face


def measure_faces(member: Member, bay: Bay, bars: Arrangement, section: BeamSection) -> None:
    if bay.open_end(0) or bay.open_end(1):
        member.unmeasured |= dict.fromkeys(("faces", "span_ends"), "support")
    parts = sweep_faces(bay, bars, section)
    if not bay.cantilever:
        member.faces += _bottom_faces(bay, parts["bottom"], bars, section)
    member.webs.append(_web(bars, (bay.start + bay.end) / 2, section))
    for support, x, inwards in zip(bay.supports, (bay.start, bay.end), (1, -1), strict=True):
        if not support:
            continue
        member.faces += _top_faces(bay, support, inwards, parts["top"], bars, section)
        if not (bay.cantilever or section.is_dapped(x, inwards)):
            member.span_ends.append(_span_end(member, bay, support, inwards, parts["bottom"], bars, section))


def _bottom_faces(bay: Bay, parts: list[Part], bars: Arrangement, section: BeamSection) -> list[Face]:
    """At mid-span, and where there is less steel for another reason than curtailment."""
    middle = (bay.start + bay.end) / 2
    # Without both supports it may be a cantilever, or only a part of its span.
    tension: Flag = assumed(True, "support_kind") if all(bay.supports) else unknown("M")
    nearest = min(parts, key=lambda part: max(part.start - middle, middle - part.end), default=None)
    if nearest is None or (not nearest.spots and (bay.open_end(0) or bay.open_end(1))):
        return []
    # No part of a span may be bare, though one of its several elements need not sag.
    bare: Flag = assumed(True, "support_kind") if bay.spanning and _are_reinforced(bay, bars) else tension
    faces = [_face(nearest, middle, "bottom", tension if nearest.spots else bare, section)]
    for part in parts:
        if _is_weaker(part, nearest) and not _is_curtailed(part, parts, bay):
            at = min(max(middle, part.start), part.end)
            faces.append(_over(part, _face(part, at, "bottom", tension if part.spots else bare, section)))
    return faces


def _are_reinforced(bay: Bay, bars: Arrangement) -> bool:
    """The other elements of its span have bars, so those that stop at their ends really stop."""
    return all(bars.neighbours.cages[other].along for other in bay.following if other)


def _is_weaker(part: Part, usual: Part) -> bool:
    return part.steel < usual.steel or len(part.spots) < len(usual.spots)


def _is_curtailed(part: Part, parts: list[Part], bay: Bay) -> bool:
    """It lies towards a support, and there is no more of this span's steel between the two."""
    if part.end <= bay.start + SAGGING_FROM * bay.length:
        support, nearer = bay.supports[0], [other for other in parts if other.start < part.start]
    elif part.start >= bay.end - SAGGING_FROM * bay.length:
        support, nearer = bay.supports[1], [other for other in parts if other.start > part.start]
    else:
        return False
    if not support:
        return bool(part.spots)
    if nearer and not part.spots:
        return False
    own = {spot.strand for other in nearer for spot in other.spots if not _is_next_spans(spot, support, bay)}
    return all(other.only(own).steel <= part.steel for other in nearer)


def _is_next_spans(spot: Spot, support: Support, bay: Bay) -> bool:
    centre = (spot.strand.start + spot.strand.end) / 2
    return not (known(support.outer) or bay.start < centre < bay.end)


def _top_faces(
    bay: Bay, support: Support, inwards: int, parts: list[Part], bars: Arrangement, section: BeamSection
) -> list[Face]:
    """At the support's face, and where there is less steel while the beam hogs."""
    x = bay.start if inwards > 0 else bay.end
    at, shortest, name = x + 0.3 * inwards, min(SHORTEST, bay.length / 2), support.place.other
    spots = bars.once([s for s in bars.face(at, "top") if _reach(s.strand, x, inwards) >= shortest], at)
    sloping = [s for part in parts[::inwards][:1] for s in part.spots if not s.parallel]
    first = Part(x, x, spots + sloping, [])
    faces = [_face(first, x, "top", bay.hogging(x), section, name)]
    faces[0].support = support
    for part in parts[::inwards] if first.spots else ():
        near = part.start if inwards > 0 else part.end
        share = abs(near - x) / bay.length
        # Beyond the length that is taken to hog, bars may be curtailed; but the moments may still need some.
        due = bay.cantilever or share < HOGGING_TO or (not part.spots and share < SAGGING_FROM)
        if due and _is_weaker(part, first):
            faces.append(_over(part, _face(part, near, "top", bay.hogging(near), section, name)))
            faces[-1].support = support
    return faces


def _over(part: Part, face: Face) -> Face:
    face.place = replace(face.place, start=part.start, end=part.end)
    return face


def _reach(strand: Strand, x: float, inwards: int) -> float:
    return strand.end - x if inwards > 0 else x - strand.start


def _place(what: str, spots: list[Spot], x: float, other: str = "") -> Place:
    if not spots:
        return Place(what, x, x, other=other)
    point = np.array([x, sum([spot.y for spot in spots]) / len(spots), centroid(list(spots))])
    return placed(what, [spot.held for spot in spots], point=point, other=other)


def _face(part: Part, x: float, role: str, tension: Flag, section: BeamSection, other: str = "") -> Face:
    spots = [spot.strand.at(x) for spot in part.spots + part.doubtful]
    place = _place("face", spots, x, other)
    if not spots:
        h0, none = Unknown(("bars",), section.depth(x) / 2, section.depth(x)), unknown("bars")
        face = Face(place=place, role=role, at=x, count=0, area=0.0, h0=h0, spacing=0.0, tension=tension)
        face.diameter = face.d_max = none
        return face
    held = [spot.held for spot in spots]
    layers = layer_numbers([[spot] for spot in spots], role)
    ys = sorted(spot.y for spot, layer in zip(spots, layers, strict=True) if layer == 1)
    level = centroid(spots)
    return Face(
        place=place,
        at=x,
        d_max=greatest(one.size for one in held),
        area=part.area,
        h0=section.top(x) - level if role == "bottom" else level - section.soffit(x),
        spacing=_widest(ys),
        tension=tension,
        **described(held, role=role, diameter=least(one.size for one in held), count=part.count),
    )


def _widest(places: list[float]) -> float:
    return max((b - a for a, b in pairwise(sorted(places))), default=0.0)


def _span_end(
    member: Member,
    bay: Bay,
    support: Support,
    inwards: int,
    parts: list[Part],
    bars: Arrangement,
    section: BeamSection,
) -> SpanEnd:
    x, middle = bay.start if inwards > 0 else bay.end, (bay.start + bay.end) / 2
    own = _span_bars(member, bay, bars, section)
    passing = {strand for strand in own if _reach(strand, x, -inwards) > 0.5}
    at_face = Part(x, x, [], [])
    if parts:
        at_face = parts[::inwards][0].only(passing)
    # No more is carried into the support than the weakest place on the way there has.
    on_the_way = [p for p in parts[::inwards] if (p.start < middle if inwards > 0 else p.end > middle)]
    weakest = min([at_face, *on_the_way], key=lambda part: part.steel[::-1])
    place = _place("span_end", weakest.spots, x, support.place.other)
    return SpanEnd(
        place=place if weakest is at_face else replace(place, start=weakest.start, end=weakest.end),
        at=x,
        count=least([at_face.count, weakest.count]),
        area=least(part.area for part in (at_face, *on_the_way)),
        span_area=_span_area(bay, [part.only(own) for part in parts], section),
        outer=support.outer,
    )


def _span_area(bay: Bay, parts: list[Part], section: BeamSection) -> Number:
    most = greatest([0.0, *(area_of([s for s in part.spots if s.parallel]) for part in parts)])
    if any(bay.following):
        return Unknown(("shape",), bounds(most)[0])
    if not section.changes:
        return most
    # Where the soffit changes, the bars of two stretches cross, which may be all that adds to the area.
    quarter = bay.length / 4
    inner = [part.area for part in parts if part.end > bay.start + quarter and part.start < bay.end - quarter]
    return either([most, least([most, *inner])], "shape")


def _span_bars(member: Member, bay: Bay, bars: Arrangement, section: BeamSection) -> set[Strand]:
    """Those in its middle half, and those lapped on to them. The ends of the next span's bars are not."""
    # The bars of a haunch, or of the deeper side of a step, need not come so far.
    margin = min(SHORTEST, bay.length / 4) if section.changes else bay.length / 4
    own = set(bars.strands.meeting(bay.start + margin, bay.end - margin))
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
    soffit, top = section.soffit(x), section.top(x)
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
