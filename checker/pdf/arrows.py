"""Rebuilds leaders from their arrowheads, and runs the lines of dimensions on to theirs.

This comes before fills are merged, since an arrowhead often touches the dot or the bar that it points at.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from checker.cad.sheet import Index, Text, axis_of, distance_to
from checker.model.sheets import XY, Box
from checker.pdf.shapes import Shape, heading, middle, offsets

_NEIGHBOURS = 6  # shapes before and after an arrowhead, among which its line is
_SLIM = 1.4  # the least length of an arrowhead over its width
_MOST_PIECES = 3  # that a leader is painted in
# In text heights.
_LENGTHS = (0.2, 3.5)  # of an arrowhead
_TOUCH = 0.1
_TO_TEXT = 2.5  # from a leader's tail
_SHORTEST_STRAIGHT = 4.0  # a shorter level or upright arrow shows which way a cut looks


@dataclass(eq=False)
class _Arrow:
    head: Shape
    tip: XY
    base: XY
    lines: list[Shape]  # painted with it
    line: Shape | None = None  # that it ends


@dataclass
class Arrows:
    leaders: list[Shape]  # each starts at its tip
    heads: list[Shape]  # of dimensions, ranges and cuts
    leader_heads: list[Shape]
    rest: list[Shape]


def find_arrows(shapes: list[Shape], texts: Index[Text], height: float, grain: float) -> Arrows:
    slack = max(_TOUCH * height, 1.5 * grain)
    shapes = list(_with_triangles(shapes))
    arrows = [arrow for i in range(len(shapes)) if (arrow := _arrow_at(shapes, i, height, slack))]
    paired = {one for pair in pairwise(arrows) if _face_apart(*pair, slack) for one in pair}
    single = [arrow for arrow in arrows if arrow.line and arrow not in paired]
    paths = {arrow: _path(arrow, texts, height, slack) for arrow in single}
    led = {arrow: points for arrow, (points, _) in paths.items() if _is_leader(points, texts, height)}
    stems = Index(list(led.values()), Box.around)
    for arrow in (arrow for arrow in single if arrow not in led):
        if onward := _along_stem(paths[arrow][0][-1], stems, slack):
            led[arrow] = paths[arrow][0] + onward
    others = [arrow for arrow in arrows if arrow not in led and (arrow.line or arrow in paired)]
    for arrow in others:
        _run_to_tip(arrow, slack)
    taken = {arrow.head for arrow in (*led, *others)} | {part for arrow in led for part in paths[arrow][1]}
    return Arrows(
        [Shape(points, paths[arrow][1][0].pen, arrow.head.order) for arrow, points in led.items()],
        [arrow.head for arrow in others],
        [arrow.head for arrow in led],
        [shape for shape in shapes if shape not in taken],
    )


def _with_triangles(shapes: list[Shape]) -> Iterator[Shape]:
    """A hollow arrowhead may be painted as three lines."""
    i = 0
    while i < len(shapes):
        sides = shapes[i : i + 3]
        if len(sides[0].points) == 2 and len(sides) == 3 and all(len(side.points) == 2 for side in sides):
            corners = list(dict.fromkeys(point for side in sides for point in side.points))
            if len(corners) == 3 and len({frozenset(side.points) for side in sides if not side.closed}) == 3:
                yield Shape([*corners, corners[0]], sides[0].pen, sides[0].order)
                i += 3
                continue
        yield shapes[i]
        i += 1


def as_arrowhead(head: Shape, height: float, slack: float) -> tuple[XY, XY] | None:
    """The tip of a slim triangle, and the middle of its base."""
    if len(head.points) != 4 or not head.closed:
        return None
    a, b, c = head.points[:3]
    tip, left, right = min(((a, b, c), (b, c, a), (c, a, b)), key=lambda corners: math.dist(*corners[1:]))
    base = middle(left, right)
    length = math.dist(tip, base)
    even = abs(math.dist(tip, left) - math.dist(tip, right)) < max(slack, 0.1 * length)
    sized = _LENGTHS[0] < length / height < _LENGTHS[1]
    return (tip, base) if even and sized and length > _SLIM * math.dist(left, right) else None


def _arrow_at(shapes: list[Shape], i: int, height: float, slack: float) -> _Arrow | None:
    head = shapes[i]
    if len(head.points) != 4 or _is_in_mesh(shapes, i) or not (ends := as_arrowhead(head, height, slack)):
        return None
    tip, base = ends
    near = sorted(
        range(max(i - _NEIGHBOURS, 0), min(i + _NEIGHBOURS + 1, len(shapes))), key=lambda j: abs(j - i)
    )
    arrow = _Arrow(head, tip, base, [shapes[j] for j in near if not (shapes[j].filled or shapes[j].closed)])
    arrow.line = next((line for line in arrow.lines if _from_head(arrow, line, slack)), None)
    return arrow


def _is_in_mesh(shapes: list[Shape], i: int) -> bool:
    """It shares a side with a triangle that is painted with it. Two arrowheads share at most their tips."""
    a, b, c = shapes[i].points[:3]
    for j in (i - 1, i + 1, *range(i - _NEIGHBOURS, i + _NEIGHBOURS + 1)):
        points = shapes[j].points if 0 <= j < len(shapes) and shapes[j].filled else ()
        if (a in points) + (b in points) + (c in points) == 2:
            return True
    return False


def _from_head(arrow: _Arrow, line: Shape, slack: float) -> list[XY]:
    """The line's points, if it leaves the arrowhead along its axis."""
    for points in (line.points, line.points[::-1]):
        if min(math.dist(points[0], arrow.base), math.dist(points[0], arrow.tip)) < slack:
            along, aside = offsets(arrow.base, arrow.tip, heading(arrow.tip, points[1]))
            if along > 0 and abs(aside) < max(slack, along / 5):
                return points
    return []


def _face_apart(first: _Arrow, second: _Arrow, slack: float) -> bool:
    """As at the two ends of a dimension, whether they lie inside it or outside."""
    if math.dist(first.tip, second.tip) < slack or second.head.order - first.head.order > _NEIGHBOURS:
        return False
    direction = heading(first.tip, second.tip)
    (a, off_a), (b, off_b) = (offsets(arrow.base, arrow.tip, direction) for arrow in (first, second))
    lines = [arrow.line for arrow in (first, second) if arrow.line]
    straight = all(abs(offsets(p, first.tip, direction)[1]) < slack for line in lines for p in line.points)
    # Two leaders may run from one text in opposite directions, and then they meet at its shelf.
    return a * b < 0 and max(abs(off_a), abs(off_b)) < slack and (straight or len(lines) == 1)


def _path(arrow: _Arrow, texts: Index[Text], height: float, slack: float) -> tuple[list[XY], list[Shape]]:
    """From the tip, with the lines that it is made of. Its shelf may be a line of its own."""
    assert arrow.line
    points, parts = [arrow.tip, *_from_head(arrow, arrow.line, slack)[1:]], [arrow.line]
    while len(parts) < _MOST_PIECES:
        onward = [
            (line, run)
            for line in arrow.lines
            if line not in parts and line.pen == arrow.line.pen and len(line.points) <= 3
            for run in (line.points, line.points[::-1])
            if math.dist(run[0], points[-1]) < slack and _is_at_text(run[-1], texts, height)
            if axis_of(*run[-2:]) is not None and not _is_branch(run, points)
        ]
        if not onward:
            break
        parts.append(onward[0][0])
        points += onward[0][1][1:]
    return points, parts


def _is_branch(run: list[XY], points: list[XY]) -> bool:
    """It turns back along the leader."""
    along, aside = offsets(run[1], points[-1], heading(points[-2], points[-1]))
    return along < 0 and abs(aside) < -along / 10


def _is_at_text(point: XY, texts: Index[Text], height: float) -> bool:
    return bool(texts(Box.at(point, _TO_TEXT * height)))


def _is_leader(points: list[XY], texts: Index[Text], height: float) -> bool:
    near = texts(Box.at(points[-1], _TO_TEXT * height))
    short = (
        axis_of(points[0], points[-1]) is not None
        and math.dist(points[0], points[-1]) < _SHORTEST_STRAIGHT * height
    )
    return any(len(text.text) > 2 for text in near) if short else bool(near)


def _along_stem(tail: XY, stems: Index[list[XY]], slack: float) -> list[XY]:
    """The rest of the leader that a branch ends on."""
    for points in stems(Box.at(tail, slack)):
        for i, (a, b) in enumerate(pairwise(points), 1):
            if distance_to(tail, a, b) < slack:
                return points[i:]
    return []


def _run_to_tip(arrow: _Arrow, slack: float) -> None:
    if arrow.line and (points := _from_head(arrow, arrow.line, slack)):
        arrow.line.points = [arrow.tip, *points[1:]]
