"""Gives the dots of a section their written diameters, and sorts a beam's into rows."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from checker.cad.sheet import Circle
from checker.drawing.members.cross_section import Called, CrossSection
from checker.drawing.texts.notation import Spec
from checker.model.values import Number, between, total

LAYOUT = "bar_layout"
_EVEN = 0.15  # of their mean: steps that differ by less are meant to be equal


@dataclass(frozen=True)
class Row:
    """One layer of a beam's top or bottom bars, from the left."""

    dots: list[Circle]
    sizes: list[Number]
    filled: Number  # the sum of the diameters

    @property
    def level(self) -> float:
        return sum(dot.centre[1] for dot in self.dots) / len(self.dots)


@dataclass(frozen=True)
class Shown:
    """A face whose dots are as many as is written. Its rows run inwards."""

    section: CrossSection
    face: str
    diameters: list[float]
    rows: list[Row]


def diameters_of(specs: Iterable[Spec]) -> list[float]:
    """One for each bar; none if a count or a diameter is not written."""
    specs = list(specs)
    if not all(spec.total and spec.diameter for spec in specs):
        return []
    return sorted(spec.diameter for spec in specs for _ in range(spec.total or 0))


def readings(called: Sequence[Called]) -> list[list[float]]:
    """A mark may be labelled twice for the same bars, or once for each of its rows."""
    once = {(one.spec.mark, one.spec.diameter, one.spec.total): one.spec for one in called}
    return [diameters_of(one.spec for one in called), diameters_of(once.values())]


def is_even(positions: Sequence[float]) -> bool:
    steps = [b - a for a, b in pairwise(sorted(positions))]
    return not steps or max(steps) - min(steps) <= _EVEN * sum(steps) / len(steps)


def touch(a: Circle, b: Circle) -> bool:
    return math.dist(a.centre, b.centre) < 1.15 * (a.radius + b.radius)


def size_dots(section: CrossSection, dots: list[Circle], diameters: list[float]) -> dict[Circle, Number]:
    """Mixed diameters go to the dots that their leaders point at, and to the mirror images of those."""
    left, sizes = Counter(diameters), dict[Circle, Number]()
    single = [one for one in section.called if len(one.callout.specs) == 1] if len(left) > 1 else []
    for mirrored in (False, True):
        for one in single:
            pointed = [dot for dot in section.dots_at(one.callout) if dot in dots]
            if mirrored:
                pointed = [dot for dot in dots if any(_mirrors(section, dot, other) for other in pointed)]
            fresh = [dot for dot in dict.fromkeys(pointed) if dot not in sizes]
            if len(fresh) <= left[one.spec.diameter]:
                sizes |= dict.fromkeys(fresh, one.spec.diameter)
                left[one.spec.diameter] -= len(fresh)
    rest = list(left.elements())
    return {dot: sizes[dot] if dot in sizes else between(min(rest), max(rest), LAYOUT) for dot in dots}


def _mirrors(section: CrossSection, a: Circle, b: Circle) -> bool:
    centre = section.box.centre
    return all(abs(abs(a.centre[i] - centre[i]) - abs(b.centre[i] - centre[i])) < a.radius for i in (0, 1))


def dots_of(section: CrossSection, face: str) -> list[Circle]:
    return [dot for dot in section.section.dots if section.face_of(dot.centre[1]) == face]


def show(section: CrossSection, face: str, elsewhere: Iterable[list[float]] = ()) -> Shown | None:
    """`elsewhere` are the bars that the elevation may have at the cut."""
    dots = dots_of(section, face)
    own = readings([one for one in section.called if one.role == face])
    diameters = next((found for found in (*own, *elsewhere) if dots and len(found) == len(dots)), None)
    if not diameters or section.section.round:
        return None
    sizes = size_dots(section, dots, diameters)
    levels: list[list[Circle]] = []
    for dot in sorted(dots, key=lambda dot: dot.centre[1], reverse=face == "top"):
        if levels and abs(dot.centre[1] - levels[-1][0].centre[1]) < 0.75 * (
            dot.radius + levels[-1][0].radius
        ):
            levels[-1].append(dot)
        else:
            levels.append([dot])
    rows = []
    for level in levels:
        level.sort(key=lambda dot: dot.centre[0])
        found = [sizes[dot] for dot in level]
        rows.append(Row(level, found, sum(diameters) if len(levels) == 1 else total(found)))
    return Shown(section, face, diameters, rows)
