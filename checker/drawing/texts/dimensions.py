"""Reads the values of dimensions, and finds the exploded ones and the range arrows."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

from checker.cad.sheet import Circle, Dimension, Segment, Text
from checker.drawing.texts.measures import INCH, imperial_in, number_in
from checker.drawing.texts.survey import Callout, Survey
from checker.model.sheets import XY, Box

_SYMBOL = 2.6  # the longest tick or arrow, in text heights
_CUT_LABEL = 1.1  # text heights: a cut's number is written larger than a dimension


@dataclass
class _Stop:
    """A tick, an arrowhead or a dot on a dimension line."""

    at: float
    parts: list[Segment | Circle]
    dot: bool = False

    @property
    def layers(self) -> set[str]:
        return {part.layer if isinstance(part, Circle) else part.stroke.layer for part in self.parts}


def read_dimensions(survey: Survey, circled: set[Text], cuts: set[str]) -> None:
    """`cuts` are the labels of the sheet's sections."""
    for text in survey.sheet.texts:
        if text.dimension and text not in survey.claimed and _write(text.dimension, text.plain):
            survey.claimed.add(text)
        elif text.dimension and text not in survey.claimed:
            text.dimension.symbol += text.plain
    for callout in survey.callouts:
        callout.dimension = callout.texts[0].dimension if not callout.bare else None

    labels: list[tuple[Text, Box, Callout | None]] = [
        (text, text.box, None)
        for text in survey.free_texts()
        if text not in circled and not text.dimension and _value(text.plain)
        if not (text.plain in cuts and text.height > _CUT_LABEL * survey.sheet.height)
    ]
    labels += [(c.texts[0], c.box, c) for c in survey.callouts if c.spaced and not (c.dimension or c.tabled)]
    offers = [
        (cost, text, callout, found, parts)
        for text, box, callout in labels
        if text.axis is not None
        for cost, found, parts in _exploded(survey, text, box, callout is not None, _line_axis(survey, text))
    ]
    made: dict[tuple[int, ...], Dimension] = {}
    for _, text, owner, found, parts in sorted(offers, key=lambda offer: offer[0]):
        if owner.dimension if owner else text in survey.claimed:
            continue
        key = tuple(round(v / (0.2 * survey.sheet.height)) for v in found.box)
        dimension = made.setdefault(key, found)
        if owner:
            owner.dimension = dimension
        elif dimension.value is None and _write(dimension, text.plain):
            survey.claimed.add(text)
        survey.annotation.update(parts)
    survey.sheet.dimensions += made.values()
    for callout in survey.callouts:
        if (line := callout.dimension) and line.value is None:
            spec = callout.specs[0]
            line.value = spec.extent
            if spec.length and not spec.extent and spec.spacings and not spec.mark:
                line.value, callout.specs[0] = spec.length, replace(spec, length=None)


def _value(text: str) -> tuple[float, float] | None:
    """With what it is rounded to. "1.200" stays 1.2: the view's scale tells metres from mm."""
    if inches := imperial_in(text):
        return inches, INCH / 4
    text = re.sub(r"^(\d+ ?[x@a] ?\d+ ?=|l ?=|[ød](?=\d{3})) ?| ?(mm|cm|m)$", "", text)
    text = re.sub(r"(?<=\d) (?=\d{3}\b)", "", text)
    value = number_in(text)
    decimals = len(re.split("[.,]", text.strip("() "))[1]) if value and re.search("[.,]", text) else 0
    return (value, 10.0**-decimals) if value else None


def _write(dimension: Dimension, text: str) -> bool:
    if dimension.value is None and (found := _value(text)):
        dimension.value, dimension.step = found
        return True
    return False


def tie_to_dimensions(survey: Survey) -> None:
    """A spacing with no leader, written over or under a dimension, holds for that stretch."""
    for callout in survey.callouts:
        axis, box = callout.texts[0].axis, callout.box
        if callout.spaced and not (callout.dimension or callout.tips or callout.tabled) and axis is not None:
            near = [d for d in survey.dimensions_in(box.grown(2.6 * callout.height)) if d.axis == axis]
            near = [d for d in near if d.box[axis] < box.centre[axis] < d.box[axis + 2]]
            near = [d for d in near if d.drawn > 0.6 * (box[axis + 2] - box[axis])]
            callout.dimension = min(near, key=lambda dimension: dimension.drawn, default=None)


def _line_axis(survey: Survey, text: Text) -> int:
    """That of the text, unless it is written level in a gap of an upright line."""
    x, reach = text.centre[0], 1.5 * text.height
    if text.axis == 0 and _value(text.plain):
        near = survey.lines(Box.at(text.centre).grown(text.height / 3, reach + text.height / 2))
        upright = [line.box for line in near if line.axis == 1 and abs(line.a[0] - x) < text.height / 3]
        if any(box.y0 > text.box.y1 for box in upright) and any(box.y1 < text.box.y0 for box in upright):
            return 1
    return text.axis or 0


def _exploded(
    survey: Survey, text: Text, box: Box, is_range: bool, axis: int
) -> list[tuple[float, Dimension, list[Segment | Circle]]]:
    """The stretches between stops that a label may belong to, each with a cost and its lines."""
    height = text.height
    reach = Box(*box.turned(axis).grown(3 * height, 1.5 * height)).turned(axis)
    levels: dict[int, list[Segment]] = defaultdict(list)
    for segment in survey.lines(reach):
        if segment.axis == axis:
            levels[round(segment.a[1 - axis] / (0.1 * height))].append(segment)
    offers = []
    centre = box.centre[axis]
    for segments in levels.values():
        level = segments[0].a[1 - axis]
        low, high = (f(v for s in segments for v in s.box.range(axis)) for f in (min, max))
        layers = {segment.stroke.layer for segment in segments} | {"0"}  # of an exploded arrow block
        stops = _stops(survey, axis, level, low, high, height)
        stops = [
            s
            for s in stops
            if s.layers & layers or _is_extended(survey, _point(axis, s.at, level), axis, layers)
        ]
        if is_range and len(segments) == 1 and not _other_labels(survey, box, segments[0]):
            # A dot along a range arrow marks the one bar that is drawn.
            stops = [stop for stop in stops if not (stop.dot and low + height < stop.at < high - height)]
        # A bar may have ticks on it too, but it runs on far past them.
        past = text.width + 4 * height
        if not stops or stops[0].at - low > past or high - stops[-1].at > past:
            continue
        across = max(box[1 - axis] - level, level - box[3 - axis], 0.0) / height
        under = text.local(_point(axis, centre, level))[1] < 0.6 * height
        for first, second in pairwise(stops):
            aside = max(first.at - centre, centre - second.at, 0.0) / height
            small = second.at - first.at < box[axis + 2] - box[axis] + 3 * height
            if len(text.text) == 1 and not small:
                continue  # the label of a cut
            if aside == 0 or (small and aside < 4 and not is_range):
                a, b = _point(axis, first.at, level), _point(axis, second.at, level)
                parts = first.parts + second.parts + _own_lines(survey, segments, a, b, height)
                cost = across + aside + (not under) * 0.7
                offers.append((cost, Dimension(a, b, text.handle, grain=survey.sheet.grain), parts))
    return offers


def is_range_line(survey: Survey, line: Segment) -> bool:
    """It has a tick or an arrowhead at each end, as the line that bars are spread along has."""
    axis, height = line.axis or 0, survey.sheet.height
    low, high = line.box.range(axis)
    stops = [stop.at for stop in _stops(survey, axis, line.a[1 - axis], low, high, height) if not stop.dot]
    return all(any(abs(stop - end) < _SYMBOL * height for stop in stops) for end in (low, high))


def _is_extended(survey: Survey, point: XY, axis: int, layers: set[str]) -> bool:
    """An extension line crosses there, so a tick on another layer is the dimension's all the same."""
    lines = survey.lines(Box.at(point, 0.1 * survey.sheet.height))
    return any(line.axis == 1 - axis and line.stroke.layer in layers - {"0"} for line in lines)


def _other_labels(survey: Survey, box: Box, line: Segment) -> bool:
    near = survey.sheet.texts_in(line.box.grown(1.2 * survey.sheet.height))
    return any(text.box.gap(box) > 0 for text in near)


def _point(axis: int, along: float, across: float) -> XY:
    return (across, along) if axis else (along, across)


def _own_lines(
    survey: Survey, segments: list[Segment], a: XY, b: XY, height: float
) -> list[Segment | Circle]:
    """The dimension line, and the extension lines, which end just past it."""
    span = Box.around((a, b)).grown(0.1 * height)
    own: list[Segment | Circle] = [s for s in segments if s.box.gap(span) == 0]
    for end in (a, b):
        crossing = [
            (min(Box.at(end).gap(Box.at(tip)) for tip in (s.a, s.b)), s)
            for s in survey.lines(Box.at(end, 0.1 * height))
            if s.axis == 1 - (segments[0].axis or 0) and s.stroke.layer == segments[0].stroke.layer
        ]
        near = [segment for past, segment in crossing if past < 2 * height]
        shortest = min((segment.length for segment in near), default=0.0)
        own += [segment for segment in near if segment.length < 1.5 * shortest]
    return own


def _stops(survey: Survey, axis: int, level: float, low: float, high: float, height: float) -> list[_Stop]:
    slack = 0.12 * height
    strip = Box(low - _SYMBOL * height, level - slack, high + _SYMBOL * height, level + slack).turned(axis)
    stops = [
        _Stop(circle.centre[axis], [circle], dot=True)
        for circle in survey.sheet.circles_in(strip)
        if circle.radius < 0.6 * height and abs(circle.centre[1 - axis] - level) < 0.3 * circle.radius
    ]
    wings: dict[tuple[int, bool], dict[bool, Segment]] = defaultdict(dict)
    for segment in survey.sheet.segments_in(strip):
        if segment.axis is not None or segment.length > _SYMBOL * height or len(segment.stroke.points) > 6:
            continue
        near, far = sorted((segment.a, segment.b), key=lambda point: abs(point[1 - axis] - level))
        rise, fall = far[1 - axis] - level, near[1 - axis] - level
        if abs(rise + fall) < 0.3 * abs(rise) and segment.stroke.kind == "line":
            stops.append(_Stop(segment.box.centre[axis], [segment]))
        elif abs(fall) < 0.2 * abs(rise):
            pair = wings[round(2 * near[axis] / slack), far[axis] > near[axis]]
            pair[rise > 0] = segment
            if len(pair) == 2:
                stops.append(_Stop(near[axis], list(pair.values())))
    merged: list[_Stop] = []
    for stop in sorted(stops, key=lambda stop: stop.at):
        if merged and stop.at - merged[-1].at < slack / 2:
            merged[-1].parts += stop.parts
        elif (
            low - _SYMBOL * height * (not stop.dot) - slack
            < stop.at
            < high + _SYMBOL * height * (not stop.dot) + slack
        ):
            merged.append(stop)
    return merged
