"""The marks of a slab's section, and which of them lie at a station."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from checker.drawing.members.absence import doubt_of_gap, lines_across, uncovered
from checker.drawing.members.detailed import NO_CALLOUT
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.shapes import Shape, inner_lines, lines_at, shape_of
from checker.drawing.texts.notation import Spec
from checker.drawing.texts.survey import Callout
from checker.model.details import BarRun
from checker.model.members import Member
from checker.model.plates import Layer
from checker.model.sheets import XY
from checker.model.values import Number, Unknown, between, bounds, known

FACE = 0.55  # of the thickness: a single mat in the middle may serve either face


@dataclass(eq=False)
class SlabBars:
    spec: Spec
    role: str
    callouts: list[Callout]
    pulled: list[Shape] = field(default_factory=list)
    run: BarRun = field(default_factory=BarRun)
    partners: list["SlabBars"] = field(default_factory=list)  # those that it alternates with, and itself
    layers: list[Layer] = field(default_factory=list)  # one for each face that it is pointed at in

    @property
    def reaches(self) -> list[XY]:
        """Where its pulled-out bars lie along the section."""
        return [shape.box.range(0) for shape in self.pulled]

    @property
    def area(self) -> float:
        """For each metre."""
        return math.pi / 4 * self.spec.diameter**2 * 1000 / (known(self.run.spacing) or math.inf)


def any_depth(slab: Member) -> Number:
    """The effective depth of bars that may lie anywhere in their half."""
    thin, thick = bounds(slab.h)
    return between(thin / 2, thick, "layers")


def half_at(view: Elevation, point: XY) -> str:
    panel = view.band.panel(point[0])
    return "top" if point[1] > panel.bottom + panel.depth / 2 else "bottom"


def tips_of(view: Elevation, bars: SlabBars) -> list[XY]:
    return [tip for callout in bars.callouts for tip in callout.tips if view.band.holds(tip)]


class SlabSteel:
    """The bars that run along the section."""

    def __init__(self, view: Elevation, marks: Sequence[SlabBars]) -> None:
        self.view, self.marks = view, marks
        self.lines = [
            line for path in inner_lines(view.band) for line in self.runs_of(shape_of(path, view.band))
        ]
        self.bent = any(line.inclines(view.band.main.depth) for line in self.lines)
        self.reaches = {
            bars: bars.reaches or [line.box.range(0) for line, _ in self.in_place(bars)]
            for bars in marks
            if bars.role != "horizontal"
        }
        callouts = [*view.band.callouts, *view.band.pulled]
        self.unread = view.band.unparsed or any(not c.read and (c.landed or not c.bare) for c in callouts)

    def runs_of(self, shape: Shape) -> list[Shape]:
        """A top bar's leg may touch the bottom bar, which makes one path of the two."""
        depth = self.view.band.main.depth
        if shape.inclines(depth):
            return [shape]
        return [Shape(sorted(leg)) for leg in pairwise(shape.points) if abs(leg[1][0] - leg[0][0]) > depth]

    def in_place(self, bars: SlabBars) -> list[tuple[Shape, Shape]]:
        """The lines that its leaders point at, each with all that is joined to it."""
        paths = [path for callout in bars.callouts for path in lines_at(self.view.band, callout)[0]]
        return [
            (line, whole)
            for whole in (shape_of(path, self.view.band) for path in paths)
            for line in self.runs_of(whole)
            if any(self.cuts(line, x, bars.role) for x, _ in tips_of(self.view, bars))
        ]

    def cuts(self, line: Shape, x: float, face: str) -> bool:
        y = line.level(x)
        return y is not None and half_at(self.view, (x, y)) == face

    def _there(self, x: float) -> list[SlabBars]:
        return [bars for bars, found in self.reaches.items() if any(a <= x <= b for a, b in found)]

    def sure(self, x: float, face: str) -> list[SlabBars]:
        return [bars for bars in self._there(x) if bars.role == face and not self.bent]

    def area(self, x: float, face: str) -> Number:
        """For each metre at one face. A line with no callout may be any bars."""
        there, sure, slack = self._there(x), self.sure(x, face), 3 * self.view.slack
        maybe = [
            bars
            for bars, found in self.reaches.items()
            if bars not in sure and (self.bent or bars.role in (face, "other"))
            if bars in there or not found
        ]
        named = [pair for bars in sure + maybe for pair in self.reaches[bars]]
        unnamed = any(
            not any(a - slack <= line.box.x0 and line.box.x1 <= b + slack for a, b in named)
            for line in self.lines
            if self.cuts(line, x, face)
        )
        low = sum(bars.area for bars in sure)
        if unnamed or self.view.band.unparsed or not all(bars.area for bars in sure + maybe):
            return Unknown((NO_CALLOUT,), low)
        return between(low, low + sum(bars.area for bars in maybe), "bar_ends")

    def gaps(self, low: float, high: float, face: str) -> list[XY]:
        """The stretches of a face with neither a line nor a pulled-out bar."""
        reaches = [pair for bars, found in self.reaches.items() if bars.role == face for pair in found]
        for line in self.lines:
            legs = [Shape(sorted(leg)) for leg in pairwise(line.points)]
            bent = len(legs) > 1 and any(self.cuts(leg, leg.box.centre[0], face) for leg in legs)
            if bent or self.cuts(line, line.box.centre[0], face):
                reaches.append(line.box.range(0))
        return uncovered(reaches, low, high, self.view.slack)

    def doubt(self, gap: XY, face: str) -> str:
        """Why a gap may have bars all the same."""
        area = self.area(sum(gap) / 2, face)
        if self.unread:
            return "unread"
        return area.missing[0] if isinstance(area, Unknown) else doubt_of_gap(self.view, gap, face, FACE)

    def doubt_over(self, x: float) -> str:
        """Why a support that no top bars were found over may have some."""
        panel = self.view.band.panel(x)
        drawn = lines_across(self.view.band, x, panel.top - FACE * panel.depth, panel.top - self.view.slack)
        return "unread" if self.unread else NO_CALLOUT if drawn else ""
