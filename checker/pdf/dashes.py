"""Rejoins dashed lines. The dashes of one are painted one after the other, with like gaps between them."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import shapely

from checker.model.sheets import XY
from checker.pdf.rounds import Round
from checker.pdf.shapes import Dash, Pen, Shape, heading, offsets, points_of, without_straights

# In text heights.
_WIDEST_GAP = 2.0
_SLACK = 0.03

_SAME_GAP = 0.15
_FINE = 3.0  # times the slack: a shorter dash has no direction of its own
_BROKEN = 30.0  # likewise: longer lines with hardly a gap between them are one solid line
_CHAIN = 2.0  # a chain line's long dashes over its short ones


@dataclass
class _Run:
    dashes: list[Shape]
    points: list[XY]
    gaps: list[float] = field(default_factory=list)  # but for those of no length


def join_dashes(figures: list[Shape | Round], height: float, grain: float) -> list[Shape | Round]:
    slack = max(_SLACK * height, 1.5 * grain)
    lines = [figure for figure in figures if isinstance(figure, Shape) and not figure.filled]
    runs = list(_runs(lines, _WIDEST_GAP * height, slack))
    usual: dict[Pen, set[float]] = defaultdict(set)
    for run in (run for run in runs if len(run.gaps) > 1):
        usual[run.dashes[0].pen].add(round(run.gaps[0], 2))
    joined = [figure for figure in figures if isinstance(figure, Round) or figure.filled]
    for run in runs:
        first = run.dashes[0]
        # A line of two dashes is one only if longer lines have the same gap.
        if run.gaps and any(_same_gap(run.gaps[0], gap, slack) for gap in usual[first.pen]):
            points = without_straights(points_of(shapely.linestrings(run.points).simplify(slack)), slack)
            joined.append(Shape(points, first.pen._replace(dash=_pattern(run, len(points) > 2)), first.order))
        else:
            joined += run.dashes
    return sorted(joined, key=lambda figure: figure.order)


def _runs(lines: list[Shape], widest: float, slack: float) -> Iterator[_Run]:
    run = None
    for line in lines:
        if run and line.pen == run.dashes[0].pen and _extend(run, line, widest, slack):
            continue
        yield from filter(None, [run])
        run = _Run([line], list(line.points))
    yield from filter(None, [run])


def _extend(run: _Run, line: Shape, widest: float, slack: float) -> bool:
    """With the line, if that is its next dash."""
    last = run.dashes[-1]
    gap, corner = math.dist(last.points[-1], line.points[0]), None
    if gap > widest:
        return False
    if gap == 0:  # a dash that turns a corner may be painted as two
        fits = (
            bool(run.gaps) and math.dist(*line.points[:2]) < max(one.size for one in run.dashes[-3:]) + slack
        )
    elif _is_straight_on(last, line, gap, slack):
        fits = not run.gaps or _same_gap(gap, run.gaps[0], slack)
    else:
        corner = _corner(last, line, run.gaps[0], slack) if run.gaps else None
        fits = corner is not None
    if fits:
        run.gaps += [gap] if gap and not corner else []
        run.points += [corner, *line.points] if corner else line.points
        run.dashes.append(line)
    return fits


def _same_gap(first: float, second: float, slack: float) -> bool:
    return abs(first - second) < slack + _SAME_GAP * second


def _is_straight_on(last: Shape, line: Shape, gap: float, slack: float) -> bool:
    (before, end), (start, after) = last.points[-2:], line.points[:2]
    lengths = math.dist(before, end), math.dist(start, after)
    if max(lengths) < _FINE * slack:
        return len(last.points) == len(line.points) == 2
    direction = heading(before, after)
    (to_end, off_end), (to_start, off_start) = (offsets(point, before, direction) for point in (end, start))
    in_order = -slack < to_end < to_start < math.dist(before, after) + slack
    return (
        in_order
        and max(abs(off_end), abs(off_start)) < slack
        and (gap > slack or max(lengths) < _BROKEN * slack)
    )


def _corner(last: Shape, line: Shape, gap: float, slack: float) -> XY | None:
    """Where a line turns square within a gap."""
    (before, end), (start, after) = last.points[-2:], line.points[:2]
    direction = heading(before, end)
    along, aside = offsets(start, end, direction)
    onward, across = offsets(after, start, direction)
    if along > -slack and abs(onward) < slack < abs(across) and _same_gap(along + abs(aside), gap, slack):
        return end[0] + along * direction[0], end[1] + along * direction[1]
    return None


def _pattern(run: _Run, is_bent: bool) -> Dash:
    """The dashes at its ends are cut to fit. Chain lines are axes, and so are straight."""
    sizes = [dash.size for dash in run.dashes]
    if len(sizes) <= 3:
        alternates = len(sizes) == 3 and _CHAIN * sizes[1] < min(sizes[0], sizes[2])
    else:
        changes = [max(a, b) > _CHAIN * min(a, b) for a, b in pairwise(sizes[1:-1])]
        alternates = sum(changes) > len(changes) / 2
    return "chain" if alternates and not is_bent else "dashed"
