"""Where bars lie inside the stirrups, worked out from the written size, cover and diameters."""

import math
from collections.abc import Sequence
from itertools import pairwise

from checker.drawing.members.cover import THICKEST_COVER
from checker.drawing.members.cross_section import CrossSection
from checker.drawing.members.detailed import NO_CALLOUT
from checker.drawing.members.rows import LAYOUT, Row, Shown, is_even, touch
from checker.drawing.shapes.scale import Ruler
from checker.model.details import Bars
from checker.model.members import Member
from checker.model.values import (
    Number,
    Unknown,
    assumed,
    between,
    bounds,
    either,
    greatest,
    known,
    least,
    scaled,
    total,
)

_THICKEST_STIRRUP = 16.0  # mm, where none is called out
_WIDEST_LAYERS = 50.0  # mm clear between two layers, where the sheet does not show it
_SIDES = {"left": 0, "bottom": 1, "right": 2, "top": 3}


def less(value: Number, *others: Number) -> Number:
    return total([value, *(scaled(other, -1) for other in others)])


def one_of(values: Sequence[Number], missing: str) -> Number:
    """`missing` is named only if they differ."""
    return values[0] if len({bounds(value) for value in values}) == 1 else either(values, missing)


def spanning(low: Number, high: Number, missing: str) -> Number:
    """From the least of one value to the most of another."""
    names = [name for value in (low, high) if isinstance(value, Unknown) for name in value.missing]
    if bounds(low) != bounds(high):
        names.append(missing)
    return between(min(bounds(low)[0], bounds(high)[1]), bounds(high)[1], *names)


def evenly(value: Number, bars: float) -> Number:
    """Two bars lie in the corners; more are taken to be evenly spaced."""
    return value if isinstance(value, Unknown) or bars < 3 else assumed(bounds(value)[0], "even_spacing")


class Fit:
    def __init__(self, member: Member, sections: Sequence[CrossSection]) -> None:
        self.member = member
        runs: list[Bars] = [*member.stirrup_zones] or [run for run in member.bars if run.role == "stirrup"]
        ties = [d for run in runs if (d := known(run.diameter))] or [0.0, _THICKEST_STIRRUP]
        self.stirrup = between(min(ties), max(ties), LAYOUT if runs else NO_CALLOUT)
        self._drawn = [
            [abs(a - b) * s.scale for a, b in zip(s.box, s.section.ring, strict=True)]
            for s in sections
            if s.scale and s.section.ring
        ]

    def cover(self, side: str) -> Number:
        """The member's cover is the least; a stirrup may be drawn further from another face."""
        cover = self.member.cover
        low, high = bounds(cover)
        high = high if high < math.inf else max(low, THICKEST_COVER)
        more = max(g[_SIDES[side]] for g in self._drawn) - min(map(min, self._drawn)) if self._drawn else 0.0
        names = cover.missing if isinstance(cover, Unknown) else ("cover",)
        return between(low, high + more * (more > 3), *names)

    def inside(self, side: str) -> Number:
        """From a face to the inside of the stirrups."""
        return total([self.cover(side), self.stirrup])

    def room(self, width: Number) -> Number:
        return less(width, self.inside("left"), self.inside("right"))

    def width_of(self, section: CrossSection) -> Number:
        """Where a section and its title differ, either may be meant."""
        if not section.width:
            return self.member.b
        return one_of([section.width, self.member.b], "size") if known(self.member.b) else section.width

    def outer(self, face: str, diameter: Number) -> Number:
        """From a face to the centre of a bar in its first layer."""
        return total([self.inside(face), scaled(diameter, 0.5)])

    def inset(self, shown: Shown, layer: int, diameter: Number) -> Number:
        """Layers count from 0."""
        if layer == 0:
            return self.outer(shown.face, diameter)
        steps = [self.pitch(shown, *pair) for pair in pairwise(shown.rows[: layer + 1])]
        return total([self.outer(shown.face, greatest(shown.rows[0].sizes)), *steps])

    def pitch(self, shown: Shown, outer: Row, inner: Row) -> Number:
        bars = scaled(total([greatest(outer.sizes), greatest(inner.sizes)]), 0.5)
        clear = layer_gap(shown, outer, inner)
        return total([bars, Unknown(("layers",), 0.0, _WIDEST_LAYERS) if clear is None else clear])

    def unshown_inset(self, face: str, diameter: float, thickest: float, layers: float) -> Number:
        """A bar that may lie up to `layers` further in than the first."""
        further = between(0.0, layers * (thickest + _WIDEST_LAYERS), "layers")
        return total([self.outer(face, diameter), further])

    def clear(self, section: CrossSection, row: Row) -> Number:
        """Between the nearest two bars of a row. No spacing leaves more than an even one."""
        spare, count = less(self.room(self.width_of(section)), row.filled), len(row.dots)
        even = scaled(spare, 1 / (count - 1))
        xs = [dot.centre[0] for dot in row.dots]
        cage = [dot.centre[0] for dot in section.section.dots]
        across = xs[-1] - xs[0] > max(cage) - min(cage) - 2 * row.dots[0].radius
        if across and is_even(xs):
            return evenly(even, count)
        # Bars that are drawn touching may be bundled or lapped, which leaves fewer gaps.
        gaps = sum(not touch(a, b) for a, b in pairwise(row.dots))
        nearest: Number = 0.0
        if section.scale and gaps == count - 1:
            nearest = less(min(b - a for a, b in pairwise(xs)) * section.scale, greatest(row.sizes))
        return spanning(least([nearest, even]), scaled(spare, 1 / max(gaps, 1)), LAYOUT)

    def centres(self, section: CrossSection, row: Row) -> Number:
        """The largest distance between neighbours in a row."""
        if len(row.dots) < 2:
            return 0.0
        reach = less(self.room(self.width_of(section)), scaled(total([row.sizes[0], row.sizes[-1]]), 0.5))
        xs = [dot.centre[0] for dot in row.dots]
        even = scaled(reach, 1 / (len(xs) - 1))
        if is_even(xs):
            return evenly(even, len(xs))
        share = max(b - a for a, b in pairwise(xs)) / (xs[-1] - xs[0]) if section.scale else 1.0
        return spanning(even, scaled(reach, share), LAYOUT)

    def unshown_clear(self, diameters: Sequence[float]) -> Number:
        """From all the bars in one layer, to only two in each."""
        room = self.room(self.member.b)
        one = scaled(less(room, sum(diameters)), 1 / (len(diameters) - 1))
        return spanning(one, less(room, sum(sorted(diameters)[:2])), "layers")

    def unshown_centres(self, diameters: Sequence[float]) -> Number:
        if len(diameters) < 2:
            return 0.0
        reach = less(self.room(self.member.b), between(min(diameters), max(diameters), LAYOUT))
        return spanning(scaled(reach, 1 / (len(diameters) - 1)), reach, "layers")


def layer_gap(shown: Shown, outer: Row, inner: Row) -> Number | None:
    """The clear height between two rows, where it is dimensioned or the section is to scale."""
    section = shown.section
    low, high = sorted((outer.level, inner.level))
    bars = scaled(total([greatest(outer.sizes), greatest(inner.sizes)]), 0.5)
    radius = sum(max(dot.radius for dot in row.dots) for row in (outer, inner)) / 2
    upright = [dimension for dimension in section.section.dimensions if dimension.axis == 1]
    ruler = Ruler(upright, 1, section.unit, None, min(section.slack, radius / 2))
    if centres := known(ruler.length(low, high)):
        return less(centres, bars)
    if high - low > 2.5 * radius and (clear := known(ruler.length(low + radius, high - radius))):
        return clear
    if not section.scale:
        return None
    drawn = less(round((high - low) * section.scale, 1), bars)
    pairs = [pair for row in (outer, inner) for pair in zip(row.dots, row.sizes, strict=True)]
    if all(abs(2 * dot.radius * section.scale - (known(size) or 0.0)) < 1 for dot, size in pairs):
        return drawn
    # Dots that are not to size are symbols, and are often set closer than the bars would be.
    space = round((high - low - 2 * radius) * section.scale, 1)
    return spanning(least([drawn, space]), greatest([drawn, space, _WIDEST_LAYERS]), "layers")
