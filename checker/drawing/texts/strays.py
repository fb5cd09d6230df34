"""Sloping lines that are no leader and no bar: exploded hatching, and lines that join nothing."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise

from checker.cad.sheet import Segment
from checker.drawing.texts.survey import Survey
from checker.model.sheets import XY, Box

# In text heights.
_SHORTEST_HATCH = 3.0  # a shorter line may be a tick
_SHORTEST_STRAY = 9.0
_LONGEST = 60.0  # of a leader, or of the slope of a bent-up bar
_TOUCHING = 0.4
_BESIDE = 5.0

_PARALLEL = math.radians(0.5)
_FEWEST_IN_A_HATCH = 10  # more than the branches of any leader


def discard_strays(survey: Survey) -> None:
    height = survey.sheet.height
    single = (s.segments[0] for s in survey.sheet.strokes if s.kind == "line" and len(s.points) == 2)
    sloping = [line for line in single if line.axis is None and line.length > _SHORTEST_HATCH * height]
    survey.annotation.update(_hatching(sloping, 0.05 * height))
    long = [line for line in sloping if line.length > _SHORTEST_STRAY * height]
    long = [line for line in long if not _has_companion(survey, line)]
    survey.annotation.update(
        [
            line
            for line in long
            if line.length > _LONGEST * height
            or not any(_meets(survey, line, end) for end in (line.a, line.b))
        ]
    )


def _has_companion(survey: Survey, line: Segment) -> bool:
    """Another runs close beside it, as a stair's bars do beside its soffit."""
    reach = _BESIDE * survey.sheet.height
    near = (other for other in survey.lines(Box.at(line.box.centre, reach)) if other is not line)
    return any(
        other.length > line.length / 4 and abs(_angle(other) - _angle(line)) < _PARALLEL
        for other in near
        if 0 < other.distance(line.box.centre) < reach
    )


def _angle(line: Segment) -> float:
    return math.atan2(line.b[1] - line.a[1], line.b[0] - line.a[0]) % math.pi


def _meets(survey: Survey, line: Segment, end: XY) -> bool:
    """A line of its own layer, as at a leader's elbow or a bar's bend; or a callout or a circle there."""
    sheet, near = survey.sheet, Box.at(end, _TOUCHING * survey.sheet.height)
    lines = (
        other for other in survey.lines(near) if other is not line and other.stroke.layer == line.stroke.layer
    )
    if any(other.distance(end) < near.width / 2 for other in lines):
        return True
    texts = [t for t in sheet.texts_in(near.grown(sheet.height)) if survey.notation.looks_like_bars(t.plain)]
    small = [circle for circle in sheet.circles_in(near) if circle.radius < 4 * sheet.height]
    far = line.a if end == line.b else line.b
    return bool(texts or small) and any(
        other is not line for other in survey.lines(Box.at(far, near.width / 2))
    )


def _hatching(lines: list[Segment], slack: float) -> Iterator[Segment]:
    """Many parallel lines of one layer, at equal steps."""
    parallel: dict[tuple[str, int], dict[int, list[Segment]]] = defaultdict(lambda: defaultdict(list))
    for line in lines:
        angle = _angle(line)
        offset = line.a[1] * math.cos(angle) - line.a[0] * math.sin(angle)
        parallel[line.stroke.layer, round(math.degrees(angle))][round(offset / slack)].append(line)
    for by_offset in parallel.values():
        steps = list(pairwise(sorted(by_offset)))
        even = [abs((b - a) - (d - c)) <= 2 for (a, b), (c, d) in pairwise(steps)]
        start = 0
        for is_even, run in groupby(even):
            count = len(list(run))
            if is_even and count + 2 >= _FEWEST_IN_A_HATCH:
                offsets = {offset for step in steps[start : start + count + 1] for offset in step}
                yield from (line for offset in offsets for line in by_offset[offset])
            start += count
