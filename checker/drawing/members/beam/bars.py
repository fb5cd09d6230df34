"""Ties the callouts of an elevation to the lines of its longitudinal bars."""

import math
from collections.abc import Sequence
from itertools import pairwise

from checker.drawing.members.beam.pulled import add_pulled, read_hooks
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.shapes import (
    DrawnBars,
    Shape,
    face_at,
    inner_lines,
    lines_at,
    role_of,
    same_bars,
    shape_of,
)
from checker.drawing.members.zones import Cut
from checker.drawing.shapes.bands import Band
from checker.drawing.shapes.linework import Path
from checker.drawing.texts.survey import Callout
from checker.model.details import ROLES
from checker.model.sheets import Box

_TOUCHED = 0.35  # text heights from the tip of a leader to its bar


def find_bars(view: Elevation, callouts: list[Callout], cuts: Sequence[Cut]) -> tuple[list[DrawnBars], bool]:
    """Also whether every line that looks like a top or bottom bar is accounted for."""
    band, lines = view.band, inner_lines(view.band)
    led = [callout for callout in callouts if callout.tips and (callout.landed or not callout.rests_on)]
    bars = _in_place(band, led, cuts)
    read_hooks(view, bars)
    for callout in band.pulled:
        if not (callout.spaced or callout.words & {"stirrup", "link"}) and callout.specs[0].diameter:
            add_pulled(view, callout, bars, lines)
    for callout in callouts:
        if not callout.read:
            _add_unled(band, callout, bars, lines)
    for callout in callouts:
        if not callout.read:
            _add_unplaced(band, callout, bars)
    unnamed = [path for path in lines if not _accounted(band, path, bars)]
    unnamed = _name_from_sections(band, unnamed, bars, cuts)
    pens = {path.parts[0].stroke.pen for path in lines if path not in unnamed}
    # A slab's soffit may lie as high as a second layer, but is drawn with another pen.
    unnamed = [path for path in unnamed if not pens or path.parts[0].stroke.pen in pens]
    unnamed = [
        path for path in unnamed if role_of(band, shape_of(path, band)) != "side" and not _is_slab(band, path)
    ]
    bars.sort(key=lambda bar: (ROLES.index(bar.role), bar.low, -bar.spec.diameter))
    return bars, not unnamed and all(bar.shape or not bar.in_place for bar in bars)


def _is_slab(band: Band, path: Path) -> bool:
    """It runs up to the concrete's outline, which no bar does."""
    slack = 2 * band.linework.slack
    box = path.box.turned(band.axis)
    ends = [band.low, band.high, *(end for panel in band.panels for end in (panel.low, panel.high))]
    return box.height < slack and all(any(abs(x - end) < slack for end in ends) for x in box.range(0))


def _in_place(band: Band, callouts: list[Callout], cuts: Sequence[Cut]) -> list[DrawnBars]:
    bars: list[DrawnBars] = []
    owners: dict[tuple[int, ...], list[DrawnBars]] = {}

    def key(path: Path) -> tuple[int, ...]:
        return tuple(round(v / (2 * band.linework.slack)) for v in path.box)

    def open_to(callout: Callout) -> list[Path]:
        """Of lines drawn over one another: its own, or else those that no other callout has."""
        own = [
            p
            for p in hits[callout]
            if any(same_bars(callout.specs[0], one.spec) for one in owners.get(key(p), ()))
        ]
        return own[:1] or [path for path in hits[callout] if key(path) not in owners] or hits[callout]

    hits = {}
    for callout in callouts:
        paths = list({key(path): path for path in lines_at(band, callout)[0]}.values())
        # Where its own line is missing, a leader ends near another bar's.
        paths = [path for path in paths if _is_touched(path, callout)]
        if paths:
            hits[callout] = [path for path in paths if _fits_sections(band, callout, path, cuts)] or paths
    while hits:
        callout = min(hits, key=lambda callout: len(open_to(callout)))
        paths = open_to(callout)
        path = max(paths, key=lambda path: path.length)
        shape, others = shape_of(path, band), owners.get(key(path), [])
        # A leader with several tips shows several bars; one tip on several lines is a doubt.
        unsure = len(paths) > len(callout.tips)
        added = []
        for spec in callout.specs:
            if twin := next((one for one in others if same_bars(spec, one.spec)), None):
                twin.callouts.append(callout)
            elif spec.diameter:
                role = "side" if "side" in callout.words else role_of(band, shape)
                added.append(DrawnBars(spec, [callout], role, shape, doubt="bar_ends" * unsure))
        # Two callouts on one line: some of the bars may stop short of its ends.
        for one in others + added if others and added else ():
            one.doubt = "bar_ends"
        if not unsure:
            owners[key(path)] = others + added
        bars += added
        callout.read = all(spec.diameter for spec in callout.specs)
        del hits[callout]
    for shared in owners.values():
        _part_at_ticks(band, shared)
        # Straight bars may lie behind a bent one, and nothing shows which callout is whose.
        if len({bar.callouts[0] for bar in shared}) > 1 and shared[0].role == "bent-up":
            for bar in shared:
                bar.role, bar.shape = "other", None
    return bars


def _is_touched(path: Path, callout: Callout) -> bool:
    return any(part.distance(tip) < _TOUCHED * callout.height for part in path.parts for tip in callout.tips)


def _part_at_ticks(band: Band, bars: list[DrawnBars]) -> None:
    """Shorter bars may be drawn on a through bar's line, as slashes that lean back from their ends."""
    shape = bars[0].shape if len(bars) > 1 else None
    if shape is None or not all(bar.doubt for bar in bars):
        return
    (low, y), (high, _) = shape.points[shape.main : shape.main + 2]
    slack, ticks = 2 * band.linework.slack, [(low, 0), (high, 0)]
    for line in band.survey.lines(Box(low, y, high, y).grown(-slack, slack)):
        foot, head = sorted((line.a, line.b), key=lambda point: abs(point[1] - y))
        if line.axis is None and line.length < 0.25 * band.main.depth and abs(foot[1] - y) < slack / 2:
            ticks.append((foot[0], 1 if head[0] > foot[0] else -1))
    short = [
        (a, b) for (a, right), (b, left) in pairwise(sorted(ticks)) if right >= 0 >= left and right != left
    ]
    stretches = {
        bar: {
            next(((a, b) for a, b in short if a < tip[0] < b), None) for c in bar.callouts for tip in c.tips
        }
        for bar in bars
    }
    through = [bar for bar in bars if None in stretches[bar]]
    if len(through) != 1:
        return
    through[0].doubt = ""
    for bar, (stretch, *more) in stretches.items():
        if (
            stretch
            and not more
            and sum(stretch in other for one, other in stretches.items() if one not in through) == 1
        ):
            a, b = stretch
            before = shape.points[: shape.main] if a == low else []
            after = shape.points[shape.main + 2 :] if b == high else []
            bar.shape, bar.doubt = Shape([*before, (a, y), (b, y), *after]), ""


def _fits_sections(band: Band, callout: Callout, path: Path, cuts: Sequence[Cut]) -> bool:
    """Every section that cuts the line shows these bars."""
    low, high = path.box.range(band.axis)
    spec = callout.specs[0]
    return all(
        any(one.spec.diameter == spec.diameter and one.spec.mark in (spec.mark, "") for one in section.called)
        for x, section in cuts
        if x is not None and low < x < high and section.called
    )


def _add_unled(band: Band, callout: Callout, bars: list[DrawnBars], lines: list[Path]) -> None:
    """With no leader: the bars that it repeats, or else the nearest line that has no callout."""
    x, y = band.local(callout.box.centre)
    spec, depth = callout.specs[0], band.main.depth
    if not (spec.diameter and spec.count) or callout.prose:
        return
    twins = [one for one in bars if same_bars(spec, one.spec) and one.low - depth < x < one.high + depth]
    faces = {face_at(band, *band.local(tip)) for tip in callout.tips if band.holds(tip)}
    twins = [one for one in twins if one.role not in {"top", "bottom"} - (faces or {face_at(band, x, y)})]
    shapes = [shape_of(path, band) for path in lines if not _accounted(band, path, bars)]
    levels = [(abs(level - y), shape) for shape in shapes if (level := shape.level(x)) is not None]
    gap, shape = min(levels, key=lambda pair: pair[0], default=(math.inf, None))
    if shape and gap < 0.3 * depth + 4 * callout.height and not (twins and twins[0].role == "other"):
        role = role_of(band, shape)
        if (role == "top") == (y > band.panel(x).bottom + depth / 2) or band.holds(callout.box.centre):
            bars += [DrawnBars(one, [callout], role, shape) for one in callout.specs]
            callout.read = True
    elif twins:
        twins[0].callouts.append(callout)
        callout.read = True


def _add_unplaced(band: Band, callout: Callout, bars: list[DrawnBars]) -> None:
    """It points into the member, or is written in it, at no known line. That gives only the face."""
    tips = [band.local(tip) for tip in (*callout.tips, callout.box.centre) if band.holds(tip)]
    if tips and all(spec.diameter and spec.count for spec in callout.specs):
        role = min(callout.words & {"top", "bottom", "side"}, default=face_at(band, *tips[0]))
        for spec in callout.specs:
            there = [bar for bar in bars if bar.role == role and bar.low <= tips[0][0] <= bar.high]
            if not any(same_bars(spec, bar.spec) for bar in there):
                bars.append(DrawnBars(spec, [callout], role, doubt="bar_ends"))
        callout.read = True


def _accounted(band: Band, path: Path, bars: list[DrawnBars]) -> bool:
    slack = 6 * band.linework.slack
    shape = shape_of(path, band)
    role = role_of(band, shape)
    for one in (one for one in bars if one.shape):
        assert one.shape
        if one.in_place and one.shape.box.overlap(shape.box, 0) > shape.box.width - slack:
            level = one.shape.level(shape.box.centre[0])
            own = shape.level(shape.box.centre[0])
            if (
                level is not None
                and own is not None
                and abs(level - own) < slack / 3
                and abs(one.shape.box.width - shape.box.width) < slack
            ):
                return True
        elif (
            not one.in_place
            and one.role in (role, "other")
            and abs(one.low - shape.box.x0) + abs(one.high - shape.box.x1) < 2 * slack
        ):
            return True
    return False


def _name_from_sections(
    band: Band, unnamed: list[Path], bars: list[DrawnBars], cuts: Sequence[Cut]
) -> list[Path]:
    """Where a section cuts one line with no callout, the bars that it adds are that line's."""
    shapes = {path: shape_of(path, band) for path in unnamed}
    for _ in range(2):
        for x, section in cuts:
            x = (band.low + band.high) / 2 if x is None else x
            for role in ("top", "bottom", "side"):
                cut = [
                    p
                    for p, s in shapes.items()
                    if (y := s.level(x)) is not None and face_at(band, x, y) == role
                ]
                present = [one for one in bars if one.low <= x <= one.high and one.role in (role, "bent-up")]
                added = [
                    one
                    for one in section.called
                    if one.role == role
                    and one.spec.total
                    and not any(same_bars(one.spec, bar.spec) for bar in present)
                ]
                added = list({one.spec: one for one in added}.values())
                if added and (len(cut) == 1 or (role == "side" and cut)):
                    shape = shapes[cut[0]]
                    role = role_of(band, shape)
                    bars += [
                        DrawnBars(one.spec, [one.callout], role, shape, doubt="bar_ends" * (len(added) > 1))
                        for one in added
                    ]
                    shapes = {path: shape for path, shape in shapes.items() if path not in cut}
    return list(shapes)
