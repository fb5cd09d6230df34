"""The largest forces on each face of a slab or a footing, with the bars that carry them.

A forces file does not say where on a plate its rows lie. So the steel is a range: from the weakest place
to the most that may lie where a panel's moment is greatest.
"""

import math
from dataclasses import replace
from typing import NamedTuple

from checker.mechanics.reaches import middle
from checker.model.loading import Loading
from checker.model.members import Member
from checker.model.places import Place
from checker.model.plates import Layer
from checker.model.strength import Strip
from checker.model.values import Number, assumed, either, greatest, known, least, total

_METRE = 1000.0


def face_steel(member: Member, face: str, per_metre: bool) -> list[Strip]:
    """One strip for each direction. That of M comes first: the way that it spans, or else the stronger."""
    faces = (
        (face,) if any(layer.face == face and not layer.bare for layer in member.layers) else (face, "middle")
    )
    ranked = []
    for direction, width in (("x", member.b), ("y", member.length)):
        layers = [
            layer
            for layer in member.layers
            if layer.face in faces and layer.direction == direction and _counts(layer)
        ]
        strip = Strip(place=Place("strip", detail=face), role=face, b=_METRE if per_metre else width, As=0.0)
        strip.h0, strip.steel, strip.count = member.h, member.steel, 0
        strip = _with_bars(strip, layers, per_metre)
        if face == "top" and _may_hog_at_a_bare_edge(member, direction):
            strip.As = either([0.0, strip.As], "position")
        ranked.append((_rank(member, direction, layers, strip.b), strip))
    (first, strong), (second, weak) = sorted(ranked, key=lambda pair: pair[0], reverse=True)
    strong.first, weak.first = True, False
    if first.leads == second.leads and not math.isclose(middle(strong.As), middle(weak.As), rel_tol=0.01):
        for strip in (strong, weak):
            if area := known(strip.As):
                strip.As = assumed(area, "strong_direction")
    return [strong, weak]


def _may_hog_at_a_bare_edge(member: Member, direction: str) -> bool:
    bare = [edge for edge in member.edges if edge.direction == direction and edge.top_area == 0]
    return any(known(edge.hogging) is not False for edge in bare)


def _counts(layer: Layer) -> bool:
    """Not a heavy strip, which is part of its field; nor the bars under a cantilever, which does not sag."""
    return not layer.heavy and (known(layer.main) is not False or layer.face != "bottom")


class _Rank(NamedTuple):
    leads: bool
    strength: int


def _rank(member: Member, direction: str, layers: list[Layer], width: Number) -> _Rank:
    """By the bars as they were meant, so that a break in the main bars does not hand M to the others."""
    leads = {layer.direction for layer in member.layers if layer.leads} == {direction}
    meant = [middle(layer.area) * middle(layer.h0) for layer in layers if not layer.bare]
    return _Rank(leads, round(max(meant, default=0.0) * middle(width) / _METRE))


def _with_bars(strip: Strip, layers: list[Layer], per_metre: bool) -> Strip:
    fields = [layer for layer in layers if not layer.bare]
    if not fields:
        return replace(strip, As=either([0.0, *(layer.area for layer in layers)], "position"))
    area: Number = total(layer.total for layer in fields)
    if per_metre:
        most = greatest(layer.area if layer.at_peak is None else layer.at_peak for layer in fields)
        area = either([least(layer.area for layer in layers), most], "position")
    weakest = min(fields, key=lambda layer: middle(layer.area))
    return replace(
        strip,
        place=replace(weakest.place, what="strip", detail=strip.place.detail),
        As=area,
        h0=either([layer.h0 for layer in fields], "position"),
        **{name: getattr(weakest, name) for name in ("diameter", "count", "steel", "ribbed")},
    )


def _spans_both_ways_alike(member: Member) -> bool:
    """Then the one moment that is given may act in the weaker direction too."""
    fields = [layer for layer in member.layers if layer.face == "bottom" and not layer.bare]
    carrying = {layer.direction for layer in fields if known(layer.main)}
    return member.kind == "slab" and len(carrying) == 2 and not any(layer.leads for layer in fields)


def strips_of(member: Member, loading: Loading) -> list[Strip]:
    strips = []
    for face, sign in (("bottom", 1), ("top", -1)):
        both = face_steel(member, face, member.kind == "slab" or loading.per_metre)
        if face == "bottom" and not loading.has("M2") and _spans_both_ways_alike(member):
            both[0].As = either([strip.As for strip in both], "M2")
        for strip, name in zip(both, ("M", "M2"), strict=True):
            if loading.has(name):
                strip.M = max(0.0, *(sign * end for end in loading.envelope(name)))
            if loading.has("Q"):
                strip.Q = loading.peak("Q")
            if (face, name) == ("bottom", "M") or (loading.has(name) and middle(strip.M) > 0):
                strips.append(strip)
    return strips
