"""The ends of stirrups, ties and links."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from checker.geometry.centreline import Turn
from checker.geometry.vectors import norm, unit
from checker.measure.cages import Cage, Held, described, placed
from checker.measure.linear.loops import drawn_shut, shape_of
from checker.measure.linear.stirrups import stirrup_sets
from checker.model.details import TRANSVERSE
from checker.model.layout import Hook
from checker.model.values import Number, Unknown, bounds, known, least, unknown

_SLIGHT = 20.0  # degrees: a lesser bend only lets the two ends pass each other
_WIDEST = 10.0  # diameters of radius: a wider arc is the curve of a hoop
_LONGEST_TAIL = 20.0  # diameters: a longer end that runs across the whole of an open bar is a leg


class _End(NamedTuple):
    """One end of a bar, and of those like it."""

    held: Held
    tip: int  # 0 or -1
    angle: Number
    tail: Number


def find_hooks(cage: Cage) -> list[Hook]:
    sets = stirrup_sets([(held.stations[0], held) for held in cage.stirrups if len(held.stations) == 1])
    pieced = {held for one in sets if len(one.bars) > 1 and one.makeup.shape.pieced for held in one.bars}
    rows: dict[tuple[Held, bool], list[Held]] = {}
    for held in cage.bars:
        if held.role in TRANSVERSE and len(held.stations) <= 1 and _lies_across(held):
            rows.setdefault((held.like, held in pieced), []).append(held)
    groups: dict[object, list[tuple[_End, list[Held]]]] = {}
    for (_, lapped), row in rows.items():
        first = min(row, key=lambda held: held.stations)
        for tip in (0, -1):
            end = _end(first, tip)
            # Two U-bars that close a ring are lapped, and need no hooks if the lap is long enough.
            if end.angle == 0 and lapped:
                end = _End(first, tip, unknown("lap"), unknown("lap"))
            bend = end.angle if isinstance(end.angle, Unknown) else round(bounds(end.angle)[0] / 5)
            groups.setdefault((first.likeness, bend, known(end.tail) is None), []).append((end, row))
    hooks = []
    for group in groups.values():
        ends = [end for end, _ in group]
        worst = min(ends, key=lambda e: (round(bounds(e.tail)[0], 1), round(e.held.line.box[0, 0], 1)))
        every = sorted((held for _, row in group for held in row), key=lambda held: held.bar.index)
        bars = list(dict.fromkeys([worst.held, *every]))
        place = placed("hook", bars, point=worst.held.line.points[worst.tip])
        angle = worst.angle if isinstance(worst.angle, Unknown) else least(end.angle for end in ends)
        hooks.append(Hook(place=place, angle=angle, tail=worst.tail, **described(bars)))
    return sorted(hooks, key=lambda h: (str(h.role), bounds(h.diameter), round(bounds(h.angle)[0])))


def _lies_across(held: Held) -> bool:
    """Not so a lifting loop, or a ring that belongs to a corbel."""
    if held.stations:
        return True
    size = np.ptp(held.line.box, axis=0)
    return bool(size[0] < 0.3 * size[1:].max())


def _end(held: Held, tip: int) -> _End:
    line, diameter = held.line, held.bar.diameter
    turns = [turn for turn in line.turns if turn.angle >= _SLIGHT]
    turns = turns[::-1] if tip else turns
    hoop = bool(turns) and (turns[0].radius or 0.0) > _WIDEST * diameter
    if drawn_shut(held) or (hoop and shape_of([held]).closed is True):
        return _End(held, tip, unknown("hooks"), unknown("hooks"))
    if hoop or not turns:
        return _End(held, tip, 0.0, 0.0)
    start, end = (turns[0].end, line.length) if tip else (0.0, turns[0].start)
    if end - start > _LONGEST_TAIL * diameter and _is_leg(held, start, end):
        return _End(held, tip, 0.0, 0.0)
    return _End(held, tip, _angle(turns, diameter), held.length_along(start, end))


def _is_leg(held: Held, start: float, end: float) -> bool:
    a, b = held.line.at(np.array([start, end]))
    across = np.ptp(held.line.points @ unit(b - a))
    return bool(norm(b - a) > 0.6 * across) and shape_of([held]).closed is not True


def _angle(turns: list[Turn], diameter: float) -> float:
    """One hook may be drawn as two bends, or as two sharp corners."""
    angle = turns[0].angle
    for last, turn in pairwise(turns):
        leg = max(turn.start - last.end, last.start - turn.end)
        longest = diameter if turn.radius or last.radius else 6 * diameter
        if leg > longest or angle + turn.angle > 190 or (turn.radius or 0.0) > _WIDEST * diameter:
            break
        angle += turn.angle
    return round(float(angle), 1)
