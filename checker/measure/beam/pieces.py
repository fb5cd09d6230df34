"""Cuts a beam's longitudinal bars into straight pieces, from which any section can be taken."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from checker.geometry.centreline import Centreline
from checker.geometry.vectors import Array, norm, snapped
from checker.measure.cages import Held, described, placed
from checker.measure.linear.anchorage import turns_early
from checker.measure.linear.sections import BeamSection
from checker.measure.linear.strands import STEEPEST
from checker.model.details import Support
from checker.model.layout import Piece
from checker.model.values import Number, Unknown, bounds, either, total

_WIDEST = 20.0  # diameters of radius: a wider arc is a curve, and is followed
_CHORD = 3.0  # degrees of such a curve in one piece

_Leg = tuple[float, float, Array, Array]  # from one length along the bar to another, and their two points


def find_pieces(section: BeamSection, coupled: set[tuple[Held, int]], supports: list[Support]) -> list[Piece]:
    """Like bars side by side make one piece. `coupled` has the ends that butt: 0 for the lower x, else 1."""
    groups: dict[object, list[tuple[Held, Piece]]] = defaultdict(list)
    known: dict[object, list[tuple[object, Piece]]] = {}
    for held in section.bars:
        x, _, z = held.line.points[0].tolist()
        butts = (held, 0) in coupled, (held, 1) in coupled
        if (place := (held.form, snapped(x), snapped(z), butts)) not in known:
            whole = [_doubt_hooks(piece, held, supports) for piece in _pieces(held, section, butts)]
            known[place] = [(_figures(part), part) for piece in whole for part in _split(piece, section)]
        for figures, piece in known[place]:
            groups[held.likeness, figures].append((held, piece))
    pieces = [
        replace(group[0][1], place=placed("bars", bars), **described(bars, count=len(bars)))
        for group in groups.values()
        for bars in [[held for held, _ in group]]
    ]
    return sorted(pieces, key=lambda p: (round(p.start), round(p.end), round(bounds(p.rise[0])[0])))


def _figures(piece: Piece) -> tuple[int, ...]:
    figures = (piece.start, piece.end, *piece.rise, piece.before, piece.after, *piece.hooks)
    return tuple([round(min(end, 1e9) + 0.013) for figure in figures for end in bounds(figure)])


def depths_along(section: BeamSection) -> tuple[tuple[float, Number], ...]:
    depths = tuple((x, section.depth(x)) for x in section.changes)
    return depths if len(depths) > 1 and np.ptp([depth for _, depth in depths]) > 0.5 else ()


def _pieces(held: Held, section: BeamSection, butts: tuple[bool, bool]) -> Iterator[Piece]:
    line, (legs, tips) = held.line, _legs_along(held.pose, held.bar.diameter)
    for start, end, a, b in legs:
        a, b = a + line.points[0], b + line.points[0]
        forwards = int(b[0] > a[0])
        ends = [
            (a, _beyond(held, 0.0, start, butts[1 - forwards]), tips[0]),
            (b, _beyond(held, end, line.length, butts[forwards]), tips[1]),
        ]
        (first, before, hook), (last, after, other_hook) = ends if forwards else ends[::-1]
        if first[0] < section.body.length and last[0] > 0:
            yield Piece(
                start=float(first[0]),
                end=float(last[0]),
                rise=(float(first[2] - section.soffit(first[0])), float(last[2] - section.soffit(last[0]))),
                before=before,
                after=after,
                hooks=(hook, other_hook),
                slope=float((last[2] - first[2]) / (last[0] - first[0])),
            )


def _doubt_hooks(piece: Piece, held: Held, supports: list[Support]) -> Piece:
    """What follows a bend just inside a support may hold nothing."""
    for support in supports:
        start, end, diameter = bounds(support.start)[0], bounds(support.end)[0], held.bar.diameter
        hooks = [bounds(hook)[0] for hook in piece.hooks]
        if piece.start < end < piece.end and turns_early(end - piece.start, end - start, hooks[0], diameter):
            piece.before = either([piece.before, 0.0], "early_hook")
        if piece.start < start < piece.end and turns_early(
            piece.end - start, end - start, hooks[1], diameter
        ):
            piece.after = either([piece.after, 0.0], "early_hook")
    return piece


def _split(piece: Piece, section: BeamSection) -> list[Piece]:
    """Where the soffit bends, since a piece's height above it is taken to change evenly."""
    stations = [piece.start, *(x for x in section.changes if piece.start + 1 < x < piece.end - 1), piece.end]
    if len(stations) == 2:
        return [piece]
    ends = (piece.start, piece.end)
    levels = [bounds(rise)[0] + section.soffit(x) for rise, x in zip(piece.rise, ends, strict=True)]
    rises = [float(np.interp(x, ends, levels)) - section.soffit(x) for x in stations]
    slope = math.hypot(1, piece.slope or 0.0)
    return [
        replace(
            piece,
            start=start,
            end=end,
            rise=rise,
            before=total([piece.before, slope * (start - piece.start)]),
            after=total([piece.after, slope * (piece.end - end)]),
        )
        for (start, end), rise in zip(pairwise(stations), pairwise(rises), strict=True)
    ]


@lru_cache(maxsize=4096)
def _legs_along(line: Centreline, diameter: float) -> tuple[list[_Leg], list[float]]:
    """With the hook at each end."""
    legs = _legs(line, diameter)
    along = [(s, e, a, b) for s, e, a, b in legs if abs(b[0] - a[0]) >= max(1.0, STEEPEST * norm(b - a))]
    return along, [_hook(line, diameter, end) for end in (0, -1)]


def _legs(line: Centreline, diameter: float) -> Iterator[_Leg]:
    legs = line.legs()
    for i, (start, end) in enumerate(legs):
        turns = (line.turns[i - 1] if i else None, line.turns[i] if i < len(line.turns) else None)
        # The tail of a hook is anchorage, and no second bar in the section.
        tail = sum(map(bool, turns)) == 1 and any(t and t.angle > 80 for t in turns)
        if end - start > 1 and not (tail and end - start < min(15 * diameter, line.length / 4)):
            a, b = line.at(np.array([start, end]))
            # A leg runs on to the corner that its bend rounds off, and takes its share of the arc.
            shares, reaches = [0.0, 0.0], [0.0, 0.0]
            for side, turn in enumerate(turns):
                if turn and turn.radius and turn.radius <= _WIDEST * diameter:
                    half = math.radians(min(turn.angle, 90.0)) / 2
                    shares[side], reaches[side] = turn.radius * half, turn.radius * math.tan(half)
            way = (b - a) / norm(b - a)
            yield start - shares[0], end + shares[1], a - reaches[0] * way, b + reaches[1] * way
        if (curve := turns[1]) and (curve.radius or 0.0) > _WIDEST * diameter:
            cuts = np.linspace(curve.start, curve.end, 2 + int(curve.angle / _CHORD))
            points = line.at(cuts)
            yield from zip(cuts[:-1].tolist(), cuts[1:].tolist(), points[:-1], points[1:], strict=True)


def _hook(line: Centreline, diameter: float, end: int) -> float:
    """The bend at one end. The far bend of an L-bar, with the whole bar between, is not this end's."""
    if not line.turns or line.turns[end].angle <= 80:
        return 0.0
    a, b = line.at(np.array(line.legs()[end]))
    runs_along = abs(b[0] - a[0]) > max(15 * diameter, STEEPEST * norm(b - a))
    return 0.0 if runs_along else line.turns[end].angle


def _beyond(held: Held, start: float, end: float, coupled: bool) -> Number:
    length = held.length_along(start, end) if end - start > 0.01 else 0.0
    return Unknown(("coupler",), bounds(length)[0]) if coupled else length
