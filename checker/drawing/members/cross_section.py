"""What a cross-section says: its size, its bars and stirrups, and their cover."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

from checker.cad.sheet import Circle
from checker.drawing.shapes.scale import Ruler, agrees
from checker.drawing.shapes.sections import Section
from checker.drawing.texts.measures import SIDES, number_in
from checker.drawing.texts.notation import Spec
from checker.drawing.texts.survey import Callout
from checker.model.details import TRANSVERSE
from checker.model.places import Place
from checker.model.sheets import Box, Region
from checker.model.values import Number, Stated, between, bounds, known

_FACE = 0.24  # of the depth: bars this near the top or the bottom belong to it
_LINK = 0.6  # of the length of the longest tie: a shorter one does not ring the section
_BESIDE = 6.0  # text heights from a section to its callouts
_COVERS = (5.0, 100.0)  # mm; a figure outside these is no cover


@dataclass(frozen=True)
class Called:
    """One part of a callout, with what its bars do."""

    callout: Callout
    spec: Spec
    role: str

    @property
    def counts(self) -> bool:
        """With a length, it orders the bars of its mark, so it counts them all."""
        return bool(self.spec.length and self.spec.total and not self.spec.inferred)


def sort_out_ties(called: list[Called], dots: int) -> list[Called]:
    """Of several ties, the longest rings the bars and the rest are links. `dots` is 0 if not a column's.

    A sketch of a tie or a link may have no spacing. It is known by a count that goes with the ties' own.
    """
    spaced = [one.spec for one in called if one.spec.spacings]

    def is_sketch(spec: Spec) -> bool:
        alike = [other for other in spaced if other.diameter == spec.diameter]
        in_step = any(other.total and spec.total and spec.total % other.total == 0 for other in alike)
        return bool(dots and spec.length and (in_step or (alike and (spec.total or 0) > dots)))

    called = [
        replace(one, role="link") if one.role not in TRANSVERSE and is_sketch(one.spec) else one
        for one in called
    ]
    ties = [one.spec for one in called if one.role == "stirrup"]
    longest = max((spec.length or 0.0 for spec in ties), default=0.0)
    inner = {spec.mark for spec in ties if spec.length and spec.length < _LINK * longest}
    inner -= {""} | {spec.mark for spec in ties if spec.length == longest}
    return [
        replace(one, role="link") if one.role == "stirrup" and one.spec.mark in inner else one
        for one in called
    ]


class CrossSection:
    def __init__(self, section: Section, size: tuple[float, float] | None, of_beam: bool) -> None:
        """`size` is the width and the height that its member's title gives."""
        self.of_beam = of_beam
        self.section, self.box, self.survey = section, section.box, section.survey
        self.slack = 2 * section.linework.slack
        written = [self._across(axis, 1.0) for axis in (0, 1)]
        figures = [value for value in written if value]
        self.unit = (
            min(self.survey.units, key=lambda u: abs(math.log(u * min(figures) / 300)))
            if figures
            else self.survey.unit
        )
        self.dimensioned = [
            v * self.unit if v and SIDES[0] <= v * self.unit <= SIDES[1] else None for v in written
        ]
        own = section.title.sizes[0] if section.title and section.title.sizes else None
        size = own or size
        if size and (size[0] - size[1]) * (self.box.width - self.box.height) < 0 and not section.round:
            size = size[1], size[0]
        self.width, self.height = (self.dimensioned[i] or (size[i] if size else None) for i in (0, 1))
        if section.round:
            self.width = self.height = self.width or self.height
        self.scale = None
        if (
            self.width
            and self.height
            and agrees(self.height, self.box.height * self.width / self.box.width, 10)
        ):
            self.scale = self.width / self.box.width

    def _across(self, axis: int, unit: float) -> float | None:
        dimensions = [d for d in self.section.dimensions if d.axis == axis]
        return known(Ruler(dimensions, axis, unit, None, self.slack).length(*self.box.range(axis)))

    def place(self, what: str, box: Box | None = None, callouts: tuple[Callout, ...] = ()) -> Place:
        ids = tuple(handle for callout in callouts for handle in callout.handles)
        title = self.section.title
        name = f"{title.label}-{title.label}".upper() if title and title.label else ""
        return Place(
            what, other=name, ids=ids, region=Region(self.survey.sheet, box or self.box, self.section.view)
        )

    @cached_property
    def _levels(self) -> list[float]:
        """Of the dots, as shares of the depth."""
        return sorted((dot.centre[1] - self.box.y0) / self.box.height for dot in self.section.dots)

    def face_of(self, y: float) -> str:
        share, rows = (y - self.box.y0) / self.box.height, self._levels or [0.0, 1.0]
        # In a shallow beam the cover alone takes up much of the depth.
        if share < max(_FACE, rows[0] + 0.12):
            return "bottom"
        return "top" if share > min(1 - _FACE, rows[-1] - 0.12) else "side"

    def dots_at(self, callout: Callout) -> list[Circle]:
        """Those that its leaders end on."""
        found = []
        for tip in callout.tips if self.section.dots else ():
            dot = min(self.section.dots, key=lambda dot: math.dist(dot.centre, tip))
            if math.dist(dot.centre, tip) < 1.3 * dot.radius + 0.25 * callout.height:
                found.append(dot)
        return found

    def is_firm(self, called: list[Called]) -> bool:
        """Each of these callouts surely counts some of its dots, and no other beside it is left over."""
        beside = self.survey.sheet.texts_in(self.box.grown(_BESIDE * self.survey.sheet.height))
        own = {text for callout in self.section.callouts for text in callout.texts}
        left = [
            t
            for t in beside
            if t not in own
            and (self.survey.notation.partial(t.plain) or self.survey.notation.looks_like_bars(t.plain))
        ]
        tied = all(
            (self.dots_at(one.callout) or one.callout.tabled) and not one.spec.inferred for one in called
        )
        return tied and not left

    def _on_line(self, callout: Callout) -> bool:
        return callout.landed and any(self.box.holds(tip) for tip in callout.tips)

    def _on_ring(self, callout: Callout) -> bool:
        ring = self.section.ring
        return ring is not None and any(
            self.box.holds(tip) and not ring.holds(tip, -0.3 * callout.height) for tip in callout.tips
        )

    @cached_property
    def called(self) -> list[Called]:
        found = []
        for callout in self.section.callouts:
            dots = self.dots_at(callout)
            for spec in callout.specs:
                across = spec.spacings or callout.words & {"stirrup", "link"}
                few = spec.total and spec.total <= (len(self.section.dots) or math.inf)
                if (
                    (across and not (few and dots))
                    or spec.spacings
                    or (self._on_line(callout) and not dots and not few)
                ):
                    role = "link" if "link" in callout.words else "stirrup"
                elif said := callout.words & {"top", "bottom", "side"} if not dots else None:
                    role = min(said)
                elif dots:
                    role = self.face_of(dots[0].centre[1])
                elif self._on_line(callout):
                    role = self.face_of(callout.tips[0][1])
                elif not spec.count:
                    continue  # a diameter alone, with no leader, may be any bar's
                elif self.box.gap(callout.box) < 4.5 * callout.height and callout.texts[0].axis == 0:
                    role = self.face_of(callout.box.centre[1])
                else:
                    role = "other"
                found.append(Called(callout, spec, role))
        found = self._face_by_face(found) if self.of_beam else found
        # Of several stirrups, the one round all the bars is the member's; the rest are links.
        rings = [one for one in found if one.role == "stirrup"]
        outer = [one for one in rings if self._on_ring(one.callout)]
        longest = max((one.spec.length or 0.0 for one in rings), default=0.0)
        outer = outer or [one for one in rings if not longest or one.spec.length in (None, longest)]
        marks = {one.spec.mark for one in outer} - {""}
        return [
            replace(one, role="link")
            if one in rings and one not in outer and one.spec.mark not in marks
            else one
            for one in found
        ]

    def _face_by_face(self, called: list[Called]) -> list[Called]:
        """One callout may count all the bars of a beam, though it points at one face."""
        bars = [one for one in called if one.role not in TRANSVERSE]
        faces = Counter(self.face_of(dot.centre[1]) for dot in self.section.dots)
        if len(bars) != 1 or bars[0].spec.total != faces.total() or len(faces) < 2:
            return called
        return [one for one in called if one is not bars[0]] + [
            replace(bars[0], spec=replace(bars[0].spec, count=count, times=1), role=face)
            for face, count in faces.items()
        ]

    @property
    def stirrups(self) -> list[Called]:
        return [one for one in self.called if one.role == "stirrup"]

    def rows(self, face: str) -> int:
        levels = sorted(dot.centre[1] for dot in self.section.dots if self.face_of(dot.centre[1]) == face)
        radius = max((dot.radius for dot in self.section.dots), default=0.0)
        return sum(i == 0 or y - levels[i - 1] > 1.5 * radius for i, y in enumerate(levels))

    def legs(self, both_ways: bool) -> int | None:
        """The upright ones; or, for a column, those of the way that has fewer."""
        if not self.section.ring or self.section.round:
            return None
        count = min(len(self.uprights(axis)) for axis in (1, 0)[: 1 + both_ways])
        return max(2, count // 2 if self.section.double else count)

    def uprights(self, axis: int) -> list[float]:
        """Where the lines of the stirrups that run along `axis` lie."""
        if not self.section.ring:
            return []
        box = self.section.ring.turned(axis)
        strip = Box(box.centre[0], box.y0, box.centre[0], box.y1).grown(self.slack).turned(axis)
        return [edge.at for edge in self.section.linework.edges(axis, strip) if edge.length > 0.6 * box.width]

    @property
    def closed(self) -> bool:
        return self._stirrup_sides == 4

    @property
    def is_open(self) -> bool:
        """The stirrup is drawn as a U."""
        return self._stirrup_sides == 3

    @cached_property
    def _stirrup_sides(self) -> int:
        """How many of its four sides have a line. Where it is open, the nearest line is the concrete's."""
        ring = self.section.ring
        if not ring or self.section.round:
            return 4 if ring else 0
        found = 0
        for side in range(4):
            axis = 1 - side % 2
            low, high = ring.range(axis)
            probe = Box.at(((low + high) / 2, ring[side]), self.slack / 2).turned(axis)
            outside = self.box.turned(axis).width - self.slack
            found += any(edge.length < outside for edge in self.section.linework.edges(axis, probe))
        return found

    def written_cover(self, stirrup: float, main: float) -> tuple[Number, Box] | None:
        """To the outside of the stirrups: from a dimension, or else from the stirrup's sketch."""
        found = [cover for side in range(4) for cover in self._cover_dimensions(side, stirrup, main)]
        if found:
            cover, box = min(found, key=lambda cover: bounds(cover[0])[0])
            return self._on_other_sides(
                cover, [side for side in range(4) if self._cover_dimensions(side, stirrup, main)]
            ), box
        return self._sketched_cover()

    def _on_other_sides(self, cover: Number, dimensioned: list[int]) -> Number:
        """A dimension holds for the other faces too, unless the stirrup is drawn nearer to one of them."""
        if not (self.scale and self.section.ring):
            return cover
        gaps = [abs(a - b) * self.scale for a, b in zip(self.box, self.section.ring, strict=True)]
        less, written = min(gaps[side] for side in dimensioned) - min(gaps), bounds(cover)[0]
        return between(max(0.0, written - less), written, "cover", drawn=written) if less > 3 else cover

    def _cover_dimensions(self, side: int, stirrup: float, main: float) -> list[tuple[Number, Box]]:
        if not self.section.dots:
            return []
        axis, sign = side % 2, 1 if side < 2 else -1
        face, radius = self.box[side], self.section.dots[0].radius
        bar = min(sign * (dot.centre[axis] - face) for dot in self.section.dots)
        ring = sign * (self.section.ring[side] - face) if self.section.ring else bar - radius
        found: list[tuple[Number, Box]] = []
        for dimension in self.section.dimensions:
            near, far = sorted(sign * (end - face) for end in dimension.box.range(axis))
            value = (dimension.value or 0.0) * self.unit
            if dimension.axis == axis and abs(near) < self.slack and far < bar + radius / 2 and value:
                # It may run to the stirrup, to the bar's surface or to its centre.
                ends = [(ring, 0.0), (bar - radius, stirrup), (bar, stirrup + main / 2)]
                less = (
                    0.0
                    if far < ring + self.slack / 2 and self.section.ring
                    else min(ends, key=lambda e: abs(e[0] - far))[1]
                )
                if _COVERS[0] <= value <= _COVERS[1]:
                    found.append((Stated(value - less, "written"), Box.of([self.box, dimension.box])))
        return found

    def _sketched_cover(self) -> tuple[Number, Box] | None:
        if not (self.width and self.height):
            return None
        height, box = self.survey.sheet.height, self.box
        around = box.grown(1.5 * box.width + 12 * height, 1.5 * box.height + 10 * height)
        sides: tuple[list[tuple[float, Box]], ...] = ([], [])
        labels = [(t.box, number_in(t.plain)) for t in self.survey.free_texts(around)]
        labels += [(d.box, d.value) for d in self.survey.sheet.dimensions_in(around)]
        for label, value in labels:
            for axis, size in enumerate((self.width, self.height)) if value else ():
                cover = (size - self.survey.length(value or 0.0, size)) / 2
                for edge in self.section.linework.edges(axis, label.grown(2 * height)):
                    beside = edge.low < label.centre[axis] < edge.high and edge.box.gap(box) > height
                    if beside and _COVERS[0] <= cover <= _COVERS[1]:
                        sides[axis].append((cover, edge.box))
        pairs = [(a, b) for a in sides[0] for b in sides[1] if a[1].gap(b[1]) < height]
        # With bars in it, it is another section.
        pairs = [(a, b) for a, b in pairs if len(self.survey.sheet.circles_in(Box.of([a[1], b[1]]))) < 4]
        if not pairs:
            return None
        (across, top), (up, side) = min(
            pairs, key=lambda p: (round(p[0][1].gap(box) / box.height), abs(p[0][0] - p[1][0]))
        )
        return Stated(min(across, up), "written"), Box.of([box, top, side])

    def drawn_cover(self, stirrup: float) -> Number | None:
        """A single line may be the stirrup's middle or its outside."""
        if not (self.scale and self.section.ring and any(self.dimensioned)):
            return None
        gap = round(min(abs(a - b) for a, b in zip(self.box, self.section.ring, strict=True)) * self.scale, 1)
        if self.section.double:
            return gap
        inner = gap - stirrup / 2
        drawn = gap if abs(math.remainder(gap, 5)) < 0.3 < abs(math.remainder(inner, 5)) else inner
        return between(inner, gap, "cover", drawn=drawn)
