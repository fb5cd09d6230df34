"""Sorts the lines of a plot: arcs become circles, spots become dashes, and hatching is set aside."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from statistics import median

from checker.cad.sheet import axis_of
from checker.pdf.rounds import Round, as_round
from checker.pdf.shapes import Shape, heading, offsets

# In text heights.
_SPECK = 0.6  # of the stipple that stands for concrete
_SPOT = 0.25  # across a dot of a dotted line
_SHORT_HATCH = 5.0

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
