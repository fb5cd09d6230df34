"""The bar groups of a slab's plan: each callout's line, its ends, and the line that it is spread along."""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import mode

from checker.cad.sheet import Segment
from checker.drawing.members.plate.mats import Mat, face_said
from checker.drawing.shapes.linework import Path
from checker.drawing.texts.dimensions import is_range_line
from checker.drawing.texts.survey import Callout
from checker.drawing.views.pictures import Picture
from checker.model.sheets import XY, Box

# In text heights.
_TOUCH = 0.3
_SHORTEST_BAR = 2.5
_SHELF = 6.0  # that a leader's shelf may be longer than its text
_BESIDE = 2.5  # from a callout with no leader to the bar that it is written along

HOOKED = 120.0  # degrees that an end turns, from which it is a hook and not a leg


@dataclass(eq=False)
class BarGroup:
    """Its lengths are in the units of the sheet."""

    mat: Mat
    axis: int
    along: XY  # where its line starts and ends
    at: float  # where that lies, across
    spread: XY | None  # the ends of its distribution line
    turns: XY  # degrees, at its start and its end
    cranked: bool  # it is bent up from one face to the other
    lines: list[Segment] = field(default_factory=list)  # all that it is drawn with

    @property
    def box(self) -> Box:
        return Box(self.along[0], self.at, self.along[1], self.at).turned(self.axis)

    @property
    def has_legs(self) -> bool:
        return all(HOOKED / 2 < turn < HOOKED for turn in self.turns)

    def passes(self, station: float) -> bool:
        return self.along[0] < station < self.along[1]

    def lies_in(self, low: float, high: float) -> bool:
        """Across: its distribution line takes in much of that stretch, or else its own line lies there."""
        if self.spread is None:
            return low < self.at < high
        shared = min(high, self.spread[1]) - max(low, self.spread[0])
        return shared > min(high - low, self.spread[1] - self.spread[0]) / 3


def usual_layer(picture: Picture) -> str:
    """That of most of its bars. A leader may end where its bar crosses a beam's line."""
    layers = [line.stroke.layer for callout in picture.spaced for line, _ in _bars(picture, callout, "")]
    return mode(layers) if layers else ""


def groups_of(picture: Picture, callout: Callout, face: str, layer: str) -> list[BarGroup]:
    """One for each bar that it points at. `face` is that of the whole plan, if it shows only one."""
    groups = []
    for line, spread in _bars(picture, callout, layer):
        axis = line.axis or 0
        path = picture.linework.path(line)
        if not _is_one_bar(path, line):
            path = Path([line.a, line.b], [line])
        runs = [s for s in path.parts if s.axis == axis and s.length > _SHORTEST_BAR * callout.height]
        spread_lines = _spread_lines(picture, line) if spread is None else []
        if spread_lines:
            spread = Box.of(s.box for s in spread_lines).range(1 - axis)
        mat = Mat(
            callout.specs[0], callout, picture.survey, picture.view, face_said(callout) or face, "xy"[axis]
        )
        cranked = len({round(run.a[1 - axis] / picture.linework.slack / 2) for run in runs}) > 1
        turns = _turns(path, axis, _SHORTEST_BAR * callout.height)
        lines = [*path.parts, *spread_lines]
        groups.append(
            BarGroup(mat, axis, path.box.range(axis), line.a[1 - axis], spread, turns, cranked, lines)
        )
    return groups


def _is_one_bar(path: Path, line: Segment) -> bool:
    """A path that turns off and runs far is another line, which only touches the bar."""
    size = path.box.turned(line.axis or 0)
    return size.height < size.width / 2


def _bars(picture: Picture, callout: Callout, layer: str) -> list[tuple[Segment, XY | None]]:
    """Each line, with its spread where the callout is written on the distribution line."""
    if callout.landed and _has_leader(callout):
        lines = [line for tip in callout.tips if (line := _line_at(picture, tip, callout, layer))]
        # The hook of a bar, or the end of the next one, may pass for a leader.
        shelf = callout.rests_on
        if shelf and shelf.stroke.layer == layer and all(line.stroke.layer != layer for line in lines):
            lines = [shelf]
    elif callout.rests_on:
        lines = [callout.rests_on]
    elif callout.dimension and callout.dimension.axis is not None:
        axis = callout.dimension.axis
        bar = _crossing_bar(picture, callout.dimension.box, axis)
        return [(bar, callout.dimension.box.range(axis))] if bar else []
    else:
        near = picture.lines(callout.box.grown(_BESIDE * callout.height))
        along = [
            s for s in near if s.axis == callout.texts[0].axis and s.length > _SHORTEST_BAR * callout.height
        ]
        lines = sorted(along, key=lambda line: line.box.gap(callout.box))[:1]
    found: list[tuple[Segment, XY | None]] = []
    for line in (line for line in dict.fromkeys(lines) if line.axis is not None):
        axis = line.axis or 0
        bar = _crossing_bar(picture, line.box, axis) if is_range_line(picture.survey, line) else None
        found.append((bar, line.box.range(axis)) if bar else (line, None))
    return found


def _has_leader(callout: Callout) -> bool:
    """Else the line that it is written along is the bar, whose legs happen to touch something."""
    shelf = callout.rests_on
    if shelf is None or shelf.stroke.kind == "leader":
        return True
    if shelf not in callout.leader:
        return any(line.stroke.pen != shelf.stroke.pen for line in callout.leader) or not callout.leader
    reach = _TOUCH * callout.height
    ends = (shelf.a, shelf.b)
    if any(math.dist(c.centre, end) < c.radius + reach for c in callout.bubbles for end in ends):
        return True
    turned = [any(s is not shelf and s.distance(end) < reach for s in callout.leader) for end in ends]
    short = shelf.length < max(callout.box.width, callout.box.height) + _SHELF * callout.height
    return short and not all(turned)


def _line_at(picture: Picture, tip: XY, callout: Callout, layer: str) -> Segment | None:
    reach = _TOUCH * callout.height
    lines = [
        line
        for line in picture.lines(Box.at(tip, reach))
        if line.axis is not None
        and line.length > _SHORTEST_BAR * callout.height
        and line not in callout.leader
    ]
    return min(
        lines,
        key=lambda s: (s.stroke.layer != layer, round(3 * s.distance(tip) / reach), bool(s.stroke.dash)),
        default=None,
    )


def _dots_on(picture: Picture, line: Box) -> list[XY]:
    """The small circles that tie a bar to its distribution line."""
    height = picture.survey.sheet.height
    circles = picture.survey.sheet.circles_in(line)
    return [c.centre for c in circles if c.radius < height and line.gap(Box.at(c.centre)) < c.radius / 2]


def _across_at(picture: Picture, point: XY, axis: int) -> list[Segment]:
    height = picture.survey.sheet.height
    near = picture.survey.sheet.segments_in(Box.at(point, _TOUCH * height / 2))
    return [line for line in near if line.axis == 1 - axis and line.length > _SHORTEST_BAR * height]


def _crossing_bar(picture: Picture, spread: Box, axis: int) -> Segment | None:
    lines = [line for dot in _dots_on(picture, spread) for line in _across_at(picture, dot, axis)]
    lines = [line for line in lines if not is_range_line(picture.survey, line)]
    return max(lines, key=lambda line: line.length, default=None)


def _spread_lines(picture: Picture, bar: Segment) -> list[Segment]:
    """A DIMENSION may serve as one."""
    axis = bar.axis or 0
    for dot in _dots_on(picture, bar.box):
        if lines := [line for line in _across_at(picture, dot, axis) if line.stroke.kind != "leader"]:
            return [max(lines, key=lambda line: line.length)]
        for dimension in picture.dimensions:
            if dimension.axis == 1 - axis and dimension.box.holds(dot, _TOUCH * picture.survey.sheet.height):
                return [Segment(dimension.a, dimension.b, bar.stroke)]
    return []


def _turns(path: Path, axis: int, shortest: float) -> XY:
    """How far it turns past its first and its last straight run."""
    points = path.points if path.points[0][axis] < path.points[-1][axis] else path.points[::-1]
    legs = [(a, b) for a, b in pairwise(points) if a != b]
    runs = [i for i, (a, b) in enumerate(legs) if abs(b[axis] - a[axis]) > shortest]
    headings = [math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in legs]
    turns = [abs(math.degrees(math.remainder(b - a, math.tau))) for a, b in pairwise(headings)]
    return (sum(turns[: runs[0]]), sum(turns[runs[-1] :])) if runs else (0.0, 0.0)
