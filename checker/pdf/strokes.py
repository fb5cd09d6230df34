"""Mends the lines of a plot: dashes are rejoined, arcs become circles, and hatching is set aside."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise
from statistics import median

import shapely

from checker.cad.sheet import axis_of
from checker.pdf.rounds import Round, as_round
from checker.pdf.shapes import Dash, Pen, Shape, heading, offsets, points_of, without_straights

# In text heights.
_WIDEST_GAP = 2.0  # in a dashed line
_SPECK = 0.6  # of the stipple that stands for concrete
_SPOT = 0.25  # across a dot of a dotted line
_SHORT_HATCH = 5.0
_SLACK = 0.03

_SAME_GAP = 0.15
_FINE = 3.0  # times the slack
_CHAIN = 2.0  # a chain line's long dashes over its short ones
_FEWEST_HATCHES = 5
_EVEN = 0.6  # of the steps between the lines of a hatch
_FEWEST_SPECKS = 12
_PARALLEL = 0.03  # radians


def join_arcs(figures: list[Shape | Round], grain: float) -> list[Shape | Round]:
    """A circle may be painted whole, or in pieces that follow each other."""
    joined: list[Shape | Round] = []
    run: list[Shape] = []
    for figure in figures:
        if run and not (isinstance(figure, Shape) and _runs_on(run[-1], figure)):
            joined += run
            run = []
        if isinstance(figure, Round) or figure.filled:
            joined.append(figure)
            continue
        run.append(figure)
        if figure.points[-1] == run[0].points[0]:
            ring = [run[0].points[0], *(point for one in run for point in one.points[1:])]
            circle = as_round(ring, figure, grain)
            joined += [circle] if circle else run
            run = []
    return joined + run


def _runs_on(shape: Shape, following: Shape) -> bool:
    alike = shape.pen == following.pen and not (shape.filled or following.filled or following.closed)
    return alike and shape.points[-1] == following.points[0]


def dots_as_dashes(figures: list[Shape | Round], height: float) -> Iterator[Shape | Round]:
    """A dotted line may be painted as a row of tiny discs."""
    for tiny, run in groupby(figures, key=lambda one: isinstance(one, Round) and one.size < _SPOT * height):
        spots = list(run)
        close = sum(a.box.gap(b.box) < _SPECK * height for a, b in pairwise(spots)) if tiny else 0
        if close > len(spots) / 2:
            yield from (Shape([spot.box.centre] * 2, spot.pen, spot.order) for spot in spots)
        else:
            yield from spots


def split_hatching(lines: list[Shape], height: float, grain: float) -> tuple[list[Shape], list[Shape]]:
    """The hatching, and the other lines."""
    hatching: set[Shape] = set()
    for _, run in groupby(lines, key=lambda line: line.pen):
        own = list(run)
        hatching.update(_hatches(own, height, grain), _specks(own, height))
    return [line for line in lines if line in hatching], [line for line in lines if line not in hatching]


def _hatches(lines: list[Shape], height: float, grain: float) -> Iterator[Shape]:
    """Parallel lines that follow each other, slanted or dotted. Solid upright ones may be stirrups."""
    run: list[Shape] = []
    for line in (*lines, None):
        slanted = (
            line is not None
            and len(line.points) == 2
            and (axis_of(*line.points) is None or bool(line.pen.dash))
        )
        if run and not (line and slanted and _is_parallel(line, run[-1], grain)):
            yield from run if len(run) >= _FEWEST_HATCHES and _lie_abreast(run, height, grain) else ()
            run = []
        if line and slanted:
            run.append(line)


def _is_parallel(first: Shape, second: Shape, grain: float) -> bool:
    short, long = sorted((first, second), key=lambda line: line.size)
    along, aside = offsets(short.points[1], short.points[0], heading(*long.points))
    return abs(aside) < _PARALLEL * abs(along) + 1.5 * grain


def _lie_abreast(run: list[Shape], height: float, grain: float) -> bool:
    """Closer than they are long, unlike the ticks of a dimension; and not in line, unlike dashes."""
    longest = max(run, key=lambda line: line.size)
    direction = heading(*longest.points)
    steps = [abs(offsets(b.points[0], a.points[0], direction)[1]) for a, b in pairwise(run)]
    across = [step for step in steps if step > 2 * grain]
    if len(across) < 2:
        return False
    pitch = median(across)
    # The bars and the faces of a stair are parallel too, but not evenly spaced.
    even = sum(abs(step - pitch) < 2 * grain + pitch / 20 for step in across) > _EVEN * len(across)
    is_pattern = even or bool(longest.pen.dash) or longest.size < _SHORT_HATCH * height
    return is_pattern and pitch < (longest.size if axis_of(*longest.points) is None else height)


def _specks(lines: list[Shape], height: float) -> Iterator[Shape]:
    for small, run in groupby(lines, key=lambda line: line.size < _SPECK * height):
        specks = list(run)
        if small and len(specks) >= _FEWEST_SPECKS:
            loose = sum(a.points[-1] != b.points[0] for a, b in pairwise(specks))
            yield from specks if loose > len(specks) / 2 else ()


def join_dashes(figures: list[Shape | Round], height: float, grain: float) -> list[Shape | Round]:
    """The dashes of one line are painted one after the other, with like gaps between them."""
    slack = max(_SLACK * height, 1.5 * grain)
    lines = [figure for figure in figures if isinstance(figure, Shape) and not figure.filled]
    runs = list(_runs(lines, _WIDEST_GAP * height, slack))
    patterns: dict[Pen, set[float]] = defaultdict(set)
    for run, gaps in runs:
        patterns[run[0].pen].update([round(gaps[0], 2)] if len(gaps) > 1 else [])
    joined = [figure for figure in figures if isinstance(figure, Round) or figure.filled]
    for run, gaps in runs:
        # A line of two dashes is one only if longer lines have the same gap.
        if gaps and any(_same_gap(gaps[0], gap, slack) for gap in patterns[run[0].pen]):
            line = shapely.linestrings([point for dash in run for point in dash.points]).simplify(slack)
            pen = run[0].pen._replace(dash=_pattern(run)) if any(gaps) else run[0].pen
            joined.append(Shape(without_straights(points_of(line), slack), pen, run[0].order))
        else:
            joined += run
    return sorted(joined, key=lambda figure: figure.order)


def _runs(lines: list[Shape], widest: float, slack: float) -> Iterator[tuple[list[Shape], list[float]]]:
    run: list[Shape] = []
    gaps: list[float] = []
    for line in lines:
        gap = _gap(run, line, widest, slack) if run else None
        if gap is not None and (not gaps or _same_gap(gap, gaps[0], slack)):
            run.append(line)
            gaps.append(gap)
            continue
        if run:
            yield run, gaps
        run, gaps = [line], []
    if run:
        yield run, gaps


def _same_gap(first: float, second: float, slack: float) -> bool:
    return abs(first - second) < slack + _SAME_GAP * second


def _gap(run: list[Shape], line: Shape, widest: float, slack: float) -> float | None:
    """If the line goes on from the last dash, straight ahead or round a corner that lies in the gap."""
    last = run[-1]
    end, start = last.points[-1], line.points[0]
    gap = math.dist(end, start)
    if line.pen != last.pen or gap > widest:
        return None
    if gap <= slack:  # dashes may be finer than the plot's grid
        is_fine = max(math.dist(*dash.points[:2]) for dash in (last, line)) < _FINE * slack
        return gap if is_fine and len(last.points) == len(line.points) == 2 else None
    across = heading(end, start)
    # A dot has no direction of its own.
    for (a, b), dash in ((last.points[-2:], last), (line.points[:2], line)):
        along, aside = offsets(b, a, across)
        if dash.size > slack and not (along > 0 and abs(aside) < slack * max(1.0, along / gap)):
            return None
    return gap


def _pattern(run: list[Shape]) -> Dash:
    """The dashes at its ends and corners are cut to fit."""
    sizes = (
        [dash.size for dash in run[1:-1] if len(dash.points) == 2]
        if len(run) > 3
        else [dash.size for dash in run]
    )
    changes = sum(max(a, b) > _CHAIN * min(a, b) for a, b in pairwise(sizes))
    return "chain" if changes > (len(sizes) - 1) / 2 and (len(run) > 3 or sizes[1] < sizes[0]) else "dashed"
