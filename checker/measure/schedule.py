"""What can be said of a member's bars one by one: sizes, bends and modelling faults."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from checker.geometry.centreline import Turn
from checker.geometry.parts import Bar
from checker.measure.bodies import Site
from checker.measure.cages import Cage, Held, alike, described, placed
from checker.measure.forms import Form
from checker.model.details import BarRun, Bend, Fault
from checker.model.values import Number, between, bounds, steel_area

_NEARBY = 1000.0  # mm: a stray bar is described by the member within this


def bar_runs(cage: Cage) -> list[BarRun]:
    runs = []
    for bars in alike(cage.bars, key=lambda held: held.likeness, value=lambda held: held.bar.line.length):
        xs = cage.points(_outermost(bars))[:, 0]
        start, end = float(xs.min()), float(xs.max())
        run = BarRun(
            place=placed("bars", bars, start, end) if cage.body else placed("bars", bars),
            length=bars[0].length_along(0.0, bars[0].bar.line.length),
            area=steel_area(Counter([held.size for held in bars]).items()),
            **described(bars),
        )
        if cage.body:
            run.start, run.end = start, end
        runs.append(run)
    return runs


def _outermost(bars: list[Held]) -> list[Held]:
    """Of like stirrups, only the first and the last."""
    rows: dict[Held, list[Held]] = {}
    for held in bars:
        rows.setdefault(held.like, []).append(held)
    if len(rows) == len(bars):
        return bars
    return [pick(row, key=lambda held: held.stations) for row in rows.values() for pick in (min, max)]


def bends(cage: Cage) -> list[Bend]:
    """For each bar its tightest bend, and apart from that any corner that is drawn sharp."""
    found: list[tuple[Held, Turn]] = []
    chosen: dict[Form, list[int]] = {}
    for held in cage.bars:
        if held.primary and (turns := held.bar.line.turns):
            if held.form not in chosen:
                chosen[held.form] = _notable(turns)
            found += [(held, turns[i]) for i in chosen[held.form]]
    result = []
    for group in alike(
        found, lambda f: (f[0].likeness, f[1].radius is None), lambda f: 2 * (f[1].radius or 0.0)
    ):
        (held, turn), bars = group[0], [held for held, _ in group]
        point = held.line.at(np.array([(turn.start + turn.end) / 2]))[0]
        bend = Bend(place=placed("bend", bars, point=point), angle=turn.angle, **described(bars))
        if turn.radius:
            bend.mandrel = _mandrel(held, turn.radius, turn)
        result.append(bend)
    return result


def _notable(turns: tuple[Turn, ...]) -> list[int]:
    rounded = sorted((round(turn.radius, 1), i) for i, turn in enumerate(turns) if turn.radius)
    return [i for _, i in rounded[:1]] + [i for i, turn in enumerate(turns) if not turn.radius][:1]


def _mandrel(held: Held, radius: float, turn: Turn) -> Number:
    thin, thick = bounds(held.size)
    # Points that are off by e move the radius of a short arc by far more than e.
    sagitta = 1 - math.cos(math.radians(min(turn.angle, 180.0)) / 2)
    error = 2 * turn.error / max(sagitta, 0.01)
    error = error if error > 0.4 else 0.0
    missing = ["diameter"] * (thick > thin) + ["bend_radius"] * (error > 0)
    drawn = 2 * radius - held.bar.diameter
    return between(2 * radius - thick - error, 2 * radius - thin + error, *missing, drawn=drawn)


def _fault(what: str, bars: list[Held], other: str = "") -> Fault:
    first = bars[0]
    return Fault(
        place=placed(what, bars, point=first.line.samples(1)[0], other=other),
        drawn=first.bar.diameter,
        declared=first.bar.declared or first.bar.diameter,
        **described(bars),
    )


def copies_in(cage: Cage, copies: dict[Bar, list[Bar]]) -> list[Held]:
    found = []
    for held in cage.bars:
        for copy in copies.get(held.bar, ()) if held.primary else ():
            # It is shown where the bar that is kept lies.
            found.append(Held(replace(copy, line=held.bar.line), held.form, held.frame, held.role))
    return found


def doubled(copies: list[Held]) -> list[Fault]:
    return [_fault("doubled", bars) for bars in alike(copies, key=lambda held: held.likeness)]


def misdeclared(cage: Cage) -> list[Fault]:
    wrong = [held for held in cage.bars if held.primary and held.bar.declared]
    return [_fault("bars", bars) for bars in alike(wrong, key=lambda h: (h.bar.diameter, h.bar.declared))]


def stray(bars: list[Held], site: Site) -> list[Fault]:
    nearest = {}
    for held in bars:
        centre = held.bar.line.samples(8).mean(axis=0)
        gaps = []
        for body in site.near(np.array([centre, centre]), _NEARBY):
            local = body.frame.local(centre)
            gap = float(np.linalg.norm(np.maximum(0, np.maximum(-local, local - body.size))))
            gaps.append((round(gap), body.element.id, body.element.name))
        nearest[held] = min((gap for gap in gaps if gap[0] < _NEARBY), default=(0, "", ""))[1:]
    groups = alike(bars, key=lambda held: (held.likeness, nearest[held]))
    return [_fault("stray", group, nearest[group[0]][1]) for group in groups]
