"""The largest forces on each face of a slab or a footing, with the bars that carry them.

A forces file does not say where on a plate its rows lie, so a face with several rows of bars in one
direction has a range.
"""

import math
from dataclasses import replace

from checker.mechanics.reaches import middle
from checker.model.loading import Loading
from checker.model.members import Member
from checker.model.places import Place
from checker.model.plates import Layer
from checker.model.strength import Strip
from checker.model.values import Number, assumed, either, known, total

_METRE = 1000.0


def face_steel(member: Member, face: str, per_metre: bool) -> list[Strip]:
    """One strip for each direction, the stronger first."""
    strips = []
    for direction, width in (("x", member.b), ("y", member.length)):
        layers = [one for one in member.layers if (one.face, one.direction) == (face, direction)]
        strip = Strip(place=Place("strip", detail=face), role=face, b=_METRE if per_metre else width, As=0.0)
        strip.h0, strip.steel, strip.count = member.h, member.steel, 0
        strips.append(_with_bars(strip, layers, per_metre) if layers else strip)
    strips.sort(key=lambda strip: -round(middle(strip.As) * middle(strip.h0)))
    first, second = (middle(strip.As) for strip in strips)
    for strip in strips:
        strip.first = strip is strips[0]
        if (area := known(strip.As)) and first and not math.isclose(first, second, rel_tol=0.01):
            strip.As = assumed(area, "strong_direction")
    return strips


def _with_bars(strip: Strip, layers: list[Layer], per_metre: bool) -> Strip:
    area: Number = total(layer.total for layer in layers)
    if per_metre:
        area = either([layer.area for layer in layers], "position")
    weakest = min(layers, key=lambda layer: middle(layer.area))
    return replace(
        strip,
        place=replace(weakest.place, what="strip", detail=strip.place.detail),
        As=area,
        h0=either([layer.h0 for layer in layers], "position"),
        **{name: getattr(weakest, name) for name in ("diameter", "count", "steel", "ribbed")},
    )


def strips_of(member: Member, loading: Loading) -> list[Strip]:
    strips = []
    for face, sign in (("bottom", 1), ("top", -1)):
        both = face_steel(member, face, member.kind == "slab" or loading.per_metre)
        for strip, name in zip(both, ("M", "M2"), strict=True):
            if loading.has(name):
                strip.M = max(0.0, *(sign * end for end in loading.envelope(name)))
            if loading.has("Q"):
                strip.Q = loading.peak("Q")
            if (face, name) == ("bottom", "M") or (loading.has(name) and middle(strip.M) > 0):
                strips.append(strip)
    return strips
