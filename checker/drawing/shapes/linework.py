"""The lines of a sheet without its annotation: as straight edges, and as the paths of bars."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from checker.cad.sheet import Index, Segment, axis_of, distance_to
from checker.drawing.texts.survey import Survey
from checker.model.sheets import XY, Box
from checker.vocabulary import plain


@dataclass(eq=False)
class Edge:
    """Level or upright lines that run on from one another. It lies `at`, from `low` to `high`."""

    axis: int
    at: float
    low: float
    high: float
    parts: list[Segment]

    @property
    def length(self) -> float:
        return self.high - self.low

    @cached_property
    def box(self) -> Box:
        return Box(self.low, self.at, self.high, self.at).turned(self.axis)

    @cached_property
    def dashed(self) -> bool:
        return all(part.stroke.dash for part in self.parts)

    def shares(self, low: float, high: float) -> float:
        return min(self.high, high) - max(self.low, low)


@dataclass(eq=False)
class Path:
    """Lines joined end to end."""

    points: list[XY]
    parts: list[Segment]

    @cached_property
    def box(self) -> Box:
        return Box.around(self.points)

    @property
    def length(self) -> float:
        return sum(math.dist(a, b) for a, b in pairwise(self.points))


class Linework:
    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.slack = max(0.05 * survey.sheet.height, 1.1 * survey.sheet.grain)  # lines this close are one
        layers = {stroke.layer for stroke in survey.sheet.strokes}
        hinted = {
            key: {name for name in layers if survey.words.says(f"{key}_layer", plain(name))}
            for key in ("axis", "bar", "ignored")
        }
        self.bar_layers = hinted["bar"]
        self.axis_layers = hinted["axis"]
        segments = [
            segment
            for segment in survey.sheet.segments_in.items
            if segment.stroke.kind == "line"
            and segment not in survey.annotation
            and segment.stroke.dash != "chain"
            and segment.stroke.layer not in hinted["ignored"]
        ]
        self._edges = [
            Index(self._merged([s for s in segments if s.axis == axis], axis), lambda edge: edge.box)
            for axis in (0, 1)
        ]
        self._paths: dict[Segment, Path] = {}

    def _merged(self, segments: list[Segment], axis: int) -> list[Edge]:
        if not segments:
            return []
        boxes = np.array([segment.box.turned(axis) for segment in segments])
        at = (boxes[:, 1] + boxes[:, 3]) / 2
        reach = 1.5 * self.slack
        shapes = shapely.box(
            boxes[:, 0] - reach, at - self.slack / 2, boxes[:, 2] + reach, at + self.slack / 2
        )
        groups = connected(len(shapes), shapely.STRtree(shapes).query(shapes))
        lows, highs, levels = boxes[:, 0].tolist(), boxes[:, 2].tolist(), at.tolist()
        return [
            Edge(
                axis,
                levels[max(group, key=lambda i: highs[i] - lows[i])],
                min(lows[i] for i in group),
                max(highs[i] for i in group),
                [segments[i] for i in group],
            )
            for group in groups
        ]

    def edges(self, axis: int, box: Box) -> list[Edge]:
        """Those along `axis` that touch the box, in order across it."""
        return sorted(self._edges[axis](box), key=lambda edge: edge.at)

    def path(self, segment: Segment) -> Path:
        """All that is joined to a line, as far as it runs on without doubt."""
        if segment not in self._paths:
            parts = list(segment.stroke.segments)
            points = list(segment.stroke.points)
            for _ in range(2):
                while len(parts) < 400 and (onward := self._onward(points, parts)):
                    points += onward[0][1:]
                    parts += onward[1]
                points.reverse()
            path = Path(points, parts)
            self._paths |= dict.fromkeys(segment.stroke.segments, path)
            for part in parts:
                self._paths.setdefault(part, path)
        return self._paths[segment]

    def _onward(self, points: list[XY], parts: list[Segment]) -> tuple[list[XY], list[Segment]] | None:
        end, pen, annotation = points[-1], parts[0].stroke.pen, self.survey.annotation
        if len(points) > 3 and math.dist(end, points[0]) < self.slack:
            return None
        found = {}
        for other in self.survey.sheet.segments_in(Box.at(end, 6 * self.slack)):
            stroke = other.stroke
            if stroke.pen == pen and other not in parts and (other in annotation) == (parts[0] in annotation):
                for run in (stroke.points, stroke.points[::-1]):
                    if self._meet(points[-2], end, run[0], run[1]):
                        found[tuple(round(v / self.slack) for v in run[-1])] = (run, stroke.segments)
        return next(iter(found.values())) if len(found) == 1 else None

    def _meet(self, before: XY, end: XY, start: XY, after: XY) -> bool:
        """One line ends, and the next starts there or as good as there."""
        gap, slack = math.dist(start, end), self.slack
        if after == end or _retraces(before, end, after):
            return False
        corner = {axis_of(before, end), axis_of(start, after)} == {0, 1}
        # Two long lines that overlap a little look like one.
        long = min(math.dist(before, end), math.dist(start, after)) > 240 * slack
        in_line = max(distance_to(end, start, after), distance_to(start, before, end)) < slack / 2
        return gap < slack * (30 if long and in_line else 6 if corner else 2)


def connected(count: int, pairs: NDArray[np.intp]) -> list[list[int]]:
    """The groups that the pairs make. scipy takes longer to import than a sheet takes to read."""
    parents = list(range(count))

    def root(i: int) -> int:
        while parents[i] != i:
            parents[i] = parents[parents[i]]
            i = parents[i]
        return i

    for first, second in pairs[:, pairs[0] < pairs[1]].T.tolist():
        parents[root(second)] = root(first)
    groups: dict[int, list[int]] = {}
    for i in range(count):
        groups.setdefault(root(i), []).append(i)
    return list(groups.values())


def _retraces(before: XY, end: XY, after: XY) -> bool:
    ahead = (end[0] - before[0]) * (after[0] - end[0]) + (end[1] - before[1]) * (after[1] - end[1])
    return ahead < -0.9 * math.dist(before, end) * math.dist(end, after)
