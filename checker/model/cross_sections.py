"""A column's section as rules see it, from where its bars lie."""

import math
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise

from checker.model.layout import CrossSection, Dot, Side
from checker.model.values import Flag, Number, Unknown, between, bounds, greatest, known, least, steel_area

_CORNER = 0.3  # of a side: a bar further in than this is not in the corner
_COVERED = 90.0  # mm: unless cover and ties alone put it there, in a thin column
_OUT_OF_LINE = 20.0  # mm, besides a diameter, between the bars of one face
_SET_IN = 0.24  # of the cage's depth; from a quarter on, it is the next bar along that face


def arrange(section: CrossSection, dots: Sequence[Dot], b: float, h: float, round_: bool) -> None:
    """Fills in a rectangular or a round section. Its `inward` and `doubt` must be set already."""
    section.dots, section.count = tuple(dots), len(dots)
    section.area = area_of(dots)
    section.Ac, section.radius = (math.pi / 4 * h**2, h / 4) if round_ else (b * h, min(b, h) / math.sqrt(12))
    if not dots:
        section.corners = section.spread = False
        return
    section.diameter, section.d_max = (pick(dot.diameter for dot in dots) for pick in (least, greatest))
    if round_:
        apart = _round_spacing(dots)
        section.spacing = between(apart * (1 - section.inward / (0.3 * h)), apart, section.doubt)
        section.corners = section.corners_held = section.spread = True
        section.symmetric = math.hypot(sum(d.y for d in dots), sum(d.z for d in dots)) < 0.02 * h * len(dots)
        return
    turned = [Dot(dot.z, dot.y, dot.diameter, dot.held) for dot in dots]
    rows = [
        (face_row(some, sign), width, depth, sign)
        for some, width, depth in ((dots, b, h), (turned, h, b))
        for sign in (1, -1)
    ]
    section.sides = [_side(section, *row) for row in rows]
    section.spacing = greatest(side.spacing for side in section.sides)
    section.corners = all(
        min(-row[0].y, row[-1].y) > max(0.0, width / 2 - max(_CORNER * width, _COVERED))
        and sign * row[0].z > 0
        for row, width, _, sign in rows
    )
    if not section.corners:  # the rows do not meet, as with a round cage in a square column
        section.spacing = greatest([section.spacing, _round_spacing(dots, 0.0)])
    section.corners_held = all_of([dot.held for row, *_ in rows for dot in (row[0], row[-1])])
    areas = [bounds(side.area)[0] for side in section.sides]
    section.symmetric = all(math.isclose(*areas[i : i + 2], rel_tol=0.01) for i in (0, 2))
    section.spread = all(len(row) > 2 for row, *_ in rows)


def area_of(dots: Sequence[Dot]) -> Number:
    return steel_area((dot.diameter, 1) for dot in dots)


def face_row(dots: Sequence[Dot], sign: int) -> list[Dot]:
    """The bars nearest the face at +z or −z. A corner bar sits further in, in the bend of its tie."""
    outer = max(sign * dot.z for dot in dots)
    thickest = max(bounds(dot.diameter)[1] for dot in dots)
    layer = thickest + _OUT_OF_LINE
    row = [dot for dot in dots if sign * dot.z > outer - layer]
    # A corner bar may be set in along the next face. It still belongs to both.
    deepest = outer - _SET_IN * (outer - min(sign * dot.z for dot in dots))
    for side in (1, -1):
        edge = max(side * dot.y for dot in dots)
        nearest = max((dot for dot in dots if side * dot.y > edge - layer), key=lambda dot: sign * dot.z)
        if nearest not in row and sign * nearest.z > deepest:
            row.append(nearest)
    return sorted(row, key=lambda dot: dot.y)


def centroid(dots: Sequence[Dot]) -> float:
    weights = [bounds(dot.diameter)[1] ** 2 for dot in dots]
    return sum(dot.z * weight for dot, weight in zip(dots, weights, strict=True)) / sum(weights)


def _round_spacing(dots: Sequence[Dot], outer: float = 0.7) -> float:
    """Between neighbours round the centre. Bars within `outer` of the radius are an inner ring."""
    radius = max(math.hypot(dot.y, dot.z) for dot in dots)
    ring = [dot for dot in dots if math.hypot(dot.y, dot.z) >= outer * radius]
    ring.sort(key=lambda dot: math.atan2(dot.z, dot.y))
    return max(math.hypot(p.y - q.y, p.z - q.z) for p, q in pairwise([*ring, ring[0]]))


def all_of(flags: list[Flag]) -> Flag:
    if any(known(flag) is False for flag in flags):
        return False
    return next((flag for flag in flags if isinstance(flag, Unknown)), True)


def _side(section: CrossSection, row: list[Dot], width: float, depth: float, sign: int) -> Side:
    missing = [name for dot in row if isinstance(dot.held, Unknown) for name in dot.held.missing]
    # The bars close up in proportion if they lie further in.
    shrink = max(0.0, 1 - 2 * section.inward / max(row[-1].y - row[0].y, 1.0))

    def held(measure: Callable[[list[Dot], list[float]], float], scale: float = 1.0) -> Number:
        best, worst = (
            measure(row, [dot.y for dot in row if known(dot.held) in states])
            for states in ((True, None), (True,))
        )
        return between(best * scale, worst, *missing, *[section.doubt] * (scale < 1))

    spacing = max((q.y - p.y for p, q in pairwise(row)), default=0.0)
    h0 = depth / 2 + sign * centroid(row)
    return Side(
        place=section.place,
        width=width,
        depth=depth,
        count=len(row),
        area=area_of(row),
        h0=between(h0 - section.inward, h0, section.doubt),
        spacing=between(spacing * shrink, spacing, section.doubt),
        held_spacing=held(_held_spacing, shrink),
        loose=held(_loose),
        loose_distance=held(_loose_distance, shrink),
    )


def _held_spacing(row: list[Dot], held: list[float]) -> float:
    return max((b - a for a, b in pairwise(sorted({row[0].y, *held, row[-1].y}))), default=0.0)


def _loose(row: list[Dot], held: list[float]) -> float:
    runs = groupby(dot.y in held for dot in row)
    return max((len(list(run)) for is_held, run in runs if not is_held), default=0)


def _loose_distance(row: list[Dot], held: list[float]) -> float:
    return max(min((abs(dot.y - y) for y in held), default=row[-1].y - row[0].y) for dot in row)
