"""The lines of longitudinal bars in an elevation."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from checker.cad.sheet import Segment, axis_of, distance_to
from checker.drawing.members.elevation import Elevation
from checker.drawing.shapes.bands import Band
from checker.drawing.shapes.linework import Path
from checker.drawing.texts.notation import Spec
from checker.drawing.texts.survey import Callout
from checker.model.sheets import XY, Box

_RUN = 3.0  # times the depth: a leg as long as this is no hook
_FACE = 0.26  # of the depth: bars this near the top or the soffit belong to it


@dataclass(eq=False)
class Shape:
    """A bar's line in its band's axes, from its low end."""

    points: list[XY]
    ticked: tuple[bool, bool] = (False, False)  # a short slash marks that end
    legs: dict[int, float] = field(default_factory=dict)  # lengths written along it, in mm

    @cached_property
    def box(self) -> Box:
        return Box.around(self.points)

    @cached_property
    def _longest_first(self) -> list[tuple[XY, XY]]:
        return sorted(pairwise(self.points), key=lambda leg: -abs(leg[1][0] - leg[0][0]))

    def level(self, x: float) -> float | None:
        for (x0, y0), (x1, y1) in self._longest_first:
            if min(x0, x1) <= x <= max(x0, x1) and x0 != x1:
                return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
        return None

    @property
    def main(self) -> int:
        """Its longest leg along the member."""
        return max(range(len(self.points) - 1), key=lambda i: abs(self.points[i + 1][0] - self.points[i][0]))

    def foot_and_head(self, leg: int) -> tuple[XY, XY]:
        a, b = self.points[leg : leg + 2]
        return (a, b) if a[1] < b[1] else (b, a)

    def inclines(self, depth: float) -> list[int]:
        return [
            i
            for i, (a, b) in enumerate(pairwise(self.points))
            if len(self.points) > 2
            and abs(b[1] - a[1]) > 0.3 * depth
            and 0.2 < abs(b[0] - a[0]) / abs(b[1] - a[1]) < 3.1
        ]


@dataclass(eq=False)
class DrawnBars:
    spec: Spec
    callouts: list[Callout]
    role: str
    shape: Shape | None = None
    in_place: bool = True
    doubt: str = ""  # why its ends may lie short of where its line ends
    surplus: float = 0.0  # its written length over its drawn one, in mm

    @property
    def low(self) -> float:
        return self.shape.box.x0 if self.shape else -math.inf

    @property
    def high(self) -> float:
        return self.shape.box.x1 if self.shape else math.inf


def shape_of(path: Path, band: Band) -> Shape:
    points = [band.local(point) for point in path.points]
    points = points if points[0][0] <= points[-1][0] else points[::-1]
    kept = points[:1]
    for point, after in zip(points[1:], [*points[2:], None], strict=True):
        if after is None or distance_to(point, kept[-1], after) > 0.2 * band.linework.slack:
            kept.append(point)
    ticked = []
    for _ in range(2):
        slash = len(kept) > 2 and axis_of(*kept[:2]) is None and axis_of(*kept[1:3]) == 0
        ticked.append(slash and math.dist(*kept[:2]) < 0.25 * band.main.depth)
        kept = kept[ticked[-1] :][::-1]
    return Shape(kept, (ticked[0], ticked[1]))


def face_at(band: Band, x: float, y: float) -> str:
    panel = band.panel(x)
    share = (y - panel.bottom) / panel.depth
    return "bottom" if share < _FACE else "top" if share > 1 - _FACE else "side"


def role_of(band: Band, shape: Shape) -> str:
    if shape.inclines(band.main.depth):
        return "bent-up"
    (x0, y), (x1, y1) = shape.points[shape.main : shape.main + 2]
    if abs(y1 - y) > 0.35 * abs(x1 - x0):
        return "other"  # a diagonal at an opening
    return face_at(band, (x0 + x1) / 2, y)


def lines_at(band: Band, callout: Callout) -> tuple[list[Path], bool]:
    """The bars along the member that a callout points at, and whether it points at a stirrup."""
    slack, reach = band.linework.slack, 0.45 * callout.height
    tips = [tip for tip in callout.tips if band.holds(tip)]
    paths: dict[Box, Path] = {}
    across = False
    for tip in tips:
        x, _ = band.local(tip)
        panel = band.panel(x)
        near = [
            (line.distance(tip), line)
            for line in band.survey.lines(Box.at(tip, max(reach, 0.1 * panel.depth)))
            if line not in callout.leader
            and not line.stroke.dash
            and line.length > 0.15 * panel.depth
            and not (
                line.axis == band.axis
                and not panel.bottom + slack < band.local(line.a)[1] < panel.top - slack
            )
        ]
        least = min((gap for gap, _ in near), default=0.0)
        for _, line in (pair for pair in near if pair[0] < least + slack):
            path = _bar_through(band, line)
            box = path.box.turned(band.axis)
            if (
                box.width > 0.4 * panel.depth
                and box.y0 > band.extent.y0 - panel.depth
                and not _is_outline(band, path)
            ):
                paths[path.box] = path
            elif line.axis == 1 - band.axis:
                across = True
    return list(paths.values()), across and not paths


def _bar_through(band: Band, line: Segment) -> Path:
    """A top bar's hook may end on the end of the bottom bar, which makes one path of the two."""
    path = band.linework.path(line)
    runs = [part for part in path.parts if part.axis == band.axis and part.length > _RUN * band.main.depth]
    faces = {face_at(band, *band.local(run.box.centre)): run for run in runs}
    if not {"top", "bottom"} <= faces.keys() or faces["top"].stroke is faces["bottom"].stroke:
        return path
    bottom = faces["bottom"].stroke
    if faces["top"].box.overlap(bottom.box, band.axis) < _RUN * band.main.depth:
        return path  # it is bent up, and does not turn back
    if line.stroke is bottom:
        return Path(list(bottom.points), list(bottom.segments))
    parts = [part for part in path.parts if part.stroke is not bottom]
    ends = [point for part in parts for point in (part.a, part.b)]
    points = _beside(path, faces["bottom"], line, band.linework.slack)
    points = [p for p in points if any(math.dist(p, end) < band.linework.slack for end in ends)]
    # Of a closed loop, the leg that is left out must be the one that closes it.
    middles = (Box.around(leg).centre for leg in pairwise(points))
    gaps = [i for i, at in enumerate(middles, 1) if faces["bottom"].distance(at) < band.linework.slack]
    return Path(points[gaps[0] :] + points[1 : gaps[0]] if gaps else points, parts)


def _beside(path: Path, bottom: Segment, line: Segment, slack: float) -> list[XY]:
    """A bottom bar may touch a top bar at each of its ends. Gives the points on the side of `line`."""
    if math.dist(path.points[0], path.points[-1]) < 6 * slack:
        return path.points
    legs = list(pairwise(path.points))
    joint, own = (
        min(range(len(legs)), key=lambda i: distance_to(part.box.centre, *legs[i])) for part in (bottom, line)
    )
    return path.points[: joint + 1] if own < joint else path.points[joint + 1 :]


def _is_outline(band: Band, path: Path) -> bool:
    slack = 2 * band.linework.slack
    return any(
        part.axis == band.axis
        and min(abs(y - panel.bottom), abs(y - panel.top)) < slack
        and panel.low < x < panel.high
        for part in path.parts
        for x, y in [band.local(part.box.centre)]
        for panel in band.panels
    )


def inner_lines(band: Band) -> list[Path]:
    """Every line in the band that may be a bar."""
    slack, paths = 2 * band.linework.slack, {}
    for edge in band.edges(band.extent):
        for part in edge.parts:
            x, y = band.local(part.box.centre)
            panel = band.panel(x)
            if (
                panel.bottom + slack < y < panel.top - slack
                and not part.stroke.dash
                and band.holds(part.box.centre)
            ):
                path = _bar_through(band, part)
                if path.box.turned(band.axis).width > 1.2 * panel.depth and not _is_outline(band, path):
                    paths[tuple(round(v / slack) for v in path.box)] = path
    return list(paths.values())


def same_bars(spec: Spec, other: Spec) -> bool:
    if spec.mark and other.mark:
        return spec.mark == other.mark and spec.diameter == other.diameter
    return (spec.total, spec.diameter) == (other.total, other.diameter)


def long_legs(view: Elevation, shape: Shape) -> list[int]:
    """Not the chords of its bends."""
    return [
        i for i, (a, b) in enumerate(pairwise(shape.points)) if math.dist(a, b) > 0.12 * view.band.main.depth
    ]
