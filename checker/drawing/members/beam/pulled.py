"""Bars that are pulled out over or under their elevation, and the lengths written along bars."""

import math
from dataclasses import replace
from itertools import pairwise

from checker.cad.sheet import axis_of, distance_to
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.shapes import DrawnBars, Shape, long_legs, role_of, same_bars, shape_of
from checker.drawing.shapes.bands import Band
from checker.drawing.shapes.linework import Path
from checker.drawing.texts.measures import number_in
from checker.drawing.texts.survey import Callout
from checker.drawing.views.loose import bar_of
from checker.model.sheets import Box


def add_pulled(view: Elevation, callout: Callout, bars: list[DrawnBars], lines: list[Path]) -> None:
    band, slack = view.band, 3 * view.slack
    if not (callout.specs[0].count or callout.specs[0].length or callout.landed):
        return  # a diameter alone may be any bar's
    path = bar_of(callout, band.linework, band.axis)
    shape = shape_of(path, band) if path else None
    for spec in callout.specs:
        new = DrawnBars(spec, [callout], "other", shape, in_place=False)
        if shape:
            _read_legs(view, new)
            same_ends = [
                line
                for line in lines
                if all(
                    abs(a - b) < slack
                    for a, b in zip(line.box.range(band.axis), shape.box.range(0), strict=True)
                )
            ]
            new.role = _pulled_role(
                band, callout, shape, {role_of(band, shape_of(line, band)) for line in same_ends}
            )
        twins = [one for one in bars if one.in_place and same_bars(spec, one.spec)]
        twins = [
            one
            for one in twins
            if spec.mark or (one.role == new.role and min(one.high, new.high) > max(one.low, new.low))
        ]
        twin = min(
            twins,
            key=lambda one: abs(one.low - new.low) + abs(one.high - new.high) if shape else 0,
            default=None,
        )
        if twin is None:
            bars.append(new)
        else:
            for one in (
                twins if len(twins) > 1 and (not shape or new.spec.total != twin.spec.total) else [twin]
            ):
                _merge(view, one, new)
    callout.read = True


def _merge(view: Elevation, bar: DrawnBars, pulled: DrawnBars) -> None:
    """The line in place tells where the bar is; the one pulled out, how long its legs are."""
    bar.callouts += pulled.callouts
    bar.spec = replace(
        bar.spec, length=bar.spec.length or pulled.spec.length, mark=bar.spec.mark or pulled.spec.mark
    )
    if not (bar.shape and pulled.shape):
        return
    within = bar.low - view.slack <= pulled.low and pulled.high <= bar.high + view.slack
    if bar.doubt and within and not pulled.doubt and not pulled.surplus:
        rise = bar.shape.points[bar.shape.main][1] - pulled.shape.points[pulled.shape.main][1]
        bar.shape, bar.doubt = (
            replace(pulled.shape, points=[(x, y + rise) for x, y in pulled.shape.points]),
            "",
        )
        return
    own, other = (long_legs(view, shape) for shape in (bar.shape, pulled.shape))
    if len(own) == len(other):
        legs = bar.shape.legs | {
            i: pulled.shape.legs[j] for i, j in zip(own, other, strict=True) if j in pulled.shape.legs
        }
        bar.shape = replace(bar.shape, legs=legs)
    elif pulled.shape.legs:
        bar.spec = replace(
            bar.spec, length=bar.spec.length or sum(pulled.shape.legs.values()) / view.band.survey.unit
        )


def _pulled_role(band: Band, callout: Callout, shape: Shape, in_place: set[str]) -> str:
    if said := callout.words & {"top", "bottom", "side"}:
        return min(said)
    if shape.inclines(band.main.depth):
        return "bent-up"
    box, y = shape.box, shape.points[shape.main][1]
    turns_back = any(b[0] < a[0] - 0.3 * box.width for a, b in pairwise(shape.points))
    if turns_back or box.width < box.height or "hanger" in callout.words:
        return "other"
    if any("side" in other.words for other in band.callouts):
        in_place = in_place - {"side"}  # those lines have their own callout
    if len(in_place) == 1:
        return min(in_place)
    if y > band.extent.y1:
        return "top"
    if any(other.box.y0 > band.extent.y1 for other in band.pulled):
        return "bottom"
    if box.height > band.linework.slack:
        return "top" if y > box.centre[1] else "bottom"  # hooks turn into the beam
    return "other"


def _read_legs(view: Elevation, bar: DrawnBars) -> None:
    """The numbers written along a bar that is pulled out."""
    band, shape = view.band, bar.shape
    assert shape
    height, legs = band.survey.sheet.height, long_legs(view, shape) or [shape.main]
    for text in band.survey.free_texts(shape.box.turned(band.axis).grown(3 * height)):
        if not (value := number_in(text.plain)):
            continue
        centre = band.local(text.centre)
        gaps = {i: distance_to(centre, *shape.points[i : i + 2]) for i in legs}
        past = not shape.box.x0 < centre[0] < shape.box.x1 or text.axis == 1 - band.axis
        i = min(gaps, key=lambda i: gaps[i] + height * (past == (i == shape.main)))
        reach = (0.5 * text.width if i != shape.main else 0.0) + 1.6 * height
        # A number lies over its own bar, and under the one above.
        if (
            gaps[i] < reach
            and i not in shape.legs
            and (i != shape.main or centre[1] > shape.points[i][1] - 1.2 * height)
        ):
            drawn = math.dist(*shape.points[i : i + 2]) * (view.ruler.scale or 0.0)
            shape.legs[i] = band.survey.length(value, drawn)


def read_hooks(view: Elevation, bars: list[DrawnBars]) -> None:
    """A hook that is drawn in place may have a dimension, or a number beside it."""
    band, height = view.band, view.band.survey.sheet.height
    hooks = [
        (bar.shape, i, Box.around(leg))
        for bar in bars
        if bar.shape
        for i, leg in enumerate(pairwise(bar.shape.points))
        if axis_of(*leg) == 1
    ]
    if not hooks:
        return
    near = 0.05 * band.main.depth
    for dimension in (d for d in band.dimensions if d.axis == 1 and d.value):
        spans = [
            (box.gap(dimension.box), shape, i)
            for shape, i, box in hooks
            if abs(box.y0 - dimension.box.y0) < near > abs(box.y1 - dimension.box.y1)
        ]
        for gap, shape, i in spans:
            if gap < min(12 * height, min(other for other, _, _ in spans) + view.slack):
                shape.legs[i] = (dimension.value or 0.0) * view.unit
    for text in band.survey.free_texts(band.box.grown(3 * height, 0)):
        length = (number_in(text.plain) or 0.0) * view.unit
        gap = min(box.gap(text.box) for _, _, box in hooks)
        for shape, i, box in hooks:
            if (
                length >= 30
                and box.gap(text.box) == gap < 1.5 * height
                and box.y0 < text.centre[1] < box.y1 + height
            ):
                shape.legs.setdefault(i, length)
