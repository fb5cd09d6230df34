"""Lengths along a drawn bar: whole, past a face, and past a bend."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from checker.cad.sheet import axis_of
from checker.drawing.members.detailed import NO_CALLOUT
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.shapes import DrawnBars, Shape, long_legs
from checker.drawing.shapes.scale import NO_SCALE
from checker.model.provisions import NOTED_LENGTH
from checker.model.sheets import XY, Box
from checker.model.values import Number, Unknown, between, bounds, known, total

_CORNERS = 5  # a line with more points than this is a curve


def leg_length(view: Elevation, a: XY, b: XY) -> Number:
    run = view.ruler.length(*sorted((a[0], b[0])))
    if axis_of(a, b) == 0:
        return run
    rise = view.rise(b[1] - a[1], a[0])
    if axis_of(a, b) == 1:
        return rise
    low, high = (math.hypot(bounds(run)[side], bounds(rise)[side]) for side in (0, 1))
    return low if high - low < 1e-6 else Unknown((NO_SCALE,), low, high)


def length_along(view: Elevation, shape: Shape, legs: Sequence[int]) -> Number:
    return total(shape.legs.get(i) or leg_length(view, *shape.points[i : i + 2]) for i in legs)


def settle_length(view: Elevation, bar: DrawnBars) -> Number:
    """Its whole length. Where that is written and is not what is drawn, its ends are in doubt."""
    survey = view.band.survey
    if not bar.shape:
        return survey.length(bar.spec.length) if bar.spec.length else Unknown((NO_CALLOUT,))
    shape = bar.shape
    length = length_along(view, shape, range(len(shape.points) - 1))
    main = known(leg_length(view, *shape.points[shape.main : shape.main + 2]))
    if shape.main in shape.legs and main is not None:
        bar.surplus = shape.legs[shape.main] - main
    if bar.spec.length:
        stated = survey.length(bar.spec.length, known(length))
        # A cut length allows for the bends, and for hooks that are not drawn to scale.
        allowance = 3 * bar.spec.diameter * (len(long_legs(view, shape)) - 1) + 0.004 * stated
        if (drawn := known(length)) is not None and abs(stated - drawn) > allowance + 15:
            bar.surplus += stated - drawn
        length = stated
    if abs(bar.surplus) < 15 + bar.spec.diameter:
        bar.surplus = 0.0
    return length


def past_face(view: Elevation, bar: DrawnBars, face: float, sign: int) -> tuple[Number, Number]:
    """The length of a bar beyond a face, in the direction of `sign`, and how far it turns there."""
    shape = bar.shape
    assert shape
    order = list(range(len(shape.points) - 1))[::sign]
    legs = [tuple(shape.points[i : i + 2][::sign]) for i in order]
    crossing = next(
        (k for k, (a, b) in enumerate(legs) if sign * (a[0] - face) <= 0 < sign * (b[0] - face)), None
    )
    if crossing is None:
        return 0.0, 0.0
    a, b = legs[crossing]
    start = (face, a[1] + (b[1] - a[1]) * (face - a[0]) / (b[0] - a[0]))
    first = symbolic(view, face, b[0], bar.spec.diameter) or leg_length(view, start, b)
    length = total([first, length_along(view, shape, order[crossing + 1 :])])
    headings = [math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in legs[crossing:]]
    turns = [
        abs(math.degrees(math.remainder(after - before, math.tau))) for before, after in pairwise(headings)
    ]
    hook: Number = min(180.0, round(sum(turns)))
    if _curve_at_end(view, bar, sign):
        return Unknown(("bar_ends",), bounds(in_doubt(view, bar, length, sign))[0]), Unknown(
            ("bar_ends",), 0.0, 180.0
        )
    if shape.ticked[sign > 0]:
        hook = Unknown(("bar_ends",), 0.0, 180.0)
    return in_doubt(view, bar, length, sign), hook


def _curve_at_end(view: Elevation, bar: DrawnBars, sign: int) -> bool:
    """An arc that starts there and was not followed may be a hook, as on a bar drawn with two lines."""
    assert bar.shape
    band = view.band
    tip, before = (band.local(point) for point in bar.shape.points[::-sign][:2])
    near = {line.stroke for line in band.survey.lines(Box.at(tip, band.linework.slack))}
    curves = [
        stroke for stroke in near if len(stroke.points) > _CORNERS and stroke.points[0] != stroke.points[-1]
    ]
    return any(
        min(math.dist(tip, stroke.points[end]) for end in (0, -1)) < band.linework.slack
        and not stroke.box.holds(before, band.linework.slack)
        for stroke in curves
    )


def in_doubt(view: Elevation, bar: DrawnBars, length: Number, sign: int) -> Number:
    """Widens a length to the bar's end by what is not sure of that end."""
    low, high = bounds(length)
    missing = set(length.missing) if isinstance(length, Unknown) else set()
    if bar.surplus:
        low, high, missing = (
            max(0.0, low + min(0.0, bar.surplus)),
            high + max(0.0, bar.surplus),
            missing | {"bar_ends"},
        )
    if bar.doubt:
        low, missing = 0.0, missing | {bar.doubt}
    end = view.band.high - bar.high if sign > 0 else bar.low - view.band.low
    if end < view.slack and bar.shape and axis_of(*bar.shape.points[::-sign][:2]) == 0:
        high, missing = math.inf, missing | {"bar_ends"}  # it runs on past the break line
    return Unknown(tuple(sorted(missing)), low, high) if high == math.inf else between(low, high, *missing)


def symbolic(view: Elevation, face: float, end: float, diameter: float) -> Number | None:
    """A dimension such as "30d" or "Ld" says that the line is only a symbol."""
    low, high = sorted((face, end))
    for dimension in view.band.dimensions:
        a, b = dimension.box.range(view.band.axis)
        if (
            dimension.symbol
            and dimension.axis == view.band.axis
            and min(b, high) - max(a, low) > 0.5 * (high - low)
        ):
            times = re.fullmatch(r"[>=≥ ]*(\d+) ?(?:d|db|ø)", dimension.symbol)
            exact = times and abs(a - low) + abs(b - high) < 4 * view.slack
            if times and exact:
                return int(times[1]) * diameter
            words = view.band.survey.words
            named = any(words.names(f"noted_{topic}", dimension.symbol) for topic in ("anchorage", "lap"))
            return Unknown((NOTED_LENGTH if named else "bar_ends",))
    return None
