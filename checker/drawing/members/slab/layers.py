"""The rows of bars in a slab's section, and what they carry into its supports."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from checker.cad.sheet import Circle, Index
from checker.drawing.members.detailed import NO_CALLOUT, described
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.fit import less
from checker.drawing.members.framing import Bay
from checker.drawing.members.shapes import Shape, inner_lines, lines_at, shape_of
from checker.drawing.shapes.linework import Path
from checker.drawing.shapes.scale import NO_SCALE
from checker.drawing.texts.notation import Spec
from checker.drawing.texts.survey import Callout
from checker.model.details import BarRun
from checker.model.members import Member
from checker.model.plates import Edge, Layer
from checker.model.sheets import XY, Box
from checker.model.values import Number, Unknown, between, bounds, greatest, known, unknown


@dataclass(eq=False)
class SlabBars:
    spec: Spec
    role: str
    callouts: list[Callout]
    reaches: list[XY]  # where its bars lie along the section
    run: BarRun = field(default_factory=BarRun)
    partners: list["SlabBars"] = field(default_factory=list)  # those that it alternates with, and itself

    @property
    def area(self) -> float:
        """For each metre."""
        return math.pi / 4 * self.spec.diameter**2 * 1000 / (known(self.run.spacing) or math.inf)


def _half(view: Elevation, point: XY) -> str:
    panel = view.band.panel(point[0])
    return "top" if point[1] > panel.bottom + panel.depth / 2 else "bottom"


def _tips(view: Elevation, bars: SlabBars) -> list[XY]:
    return [tip for callout in bars.callouts for tip in callout.tips if view.band.holds(tip)]


def add_layers(member: Member, view: Elevation, marks: Sequence[SlabBars], dots: Index[Circle]) -> None:
    for bars in marks:
        if bars.role == "other" or not known(bars.run.spacing):
            member.unmeasured["layers"] = NO_CALLOUT
            continue
        for face in sorted({_half(view, tip) for tip in _tips(view, bars)}):
            member.layers.append(_layer(member, view, bars, face, marks, dots))
    if view.band.unparsed or not member.layers:
        member.unmeasured["layers"] = "unread" if view.band.unparsed else NO_CALLOUT


def _layer(
    member: Member, view: Elevation, bars: SlabBars, face: str, marks: Sequence[SlabBars], dots: Index[Circle]
) -> Layer:
    along, d = bars.role != "horizontal", bars.spec.diameter
    x, y = next(tip for tip in _tips(view, bars) if _half(view, tip) == face)
    panel = view.band.panel(x)
    near = dots(Box(x - 3 * panel.depth, panel.bottom, x + 3 * panel.depth, panel.top))
    outwards = [(dot.centre[1] - y) * (1 if face == "top" else -1) for dot in near]
    outer = along and all(step < 0 for step in outwards)
    here = [o for o in marks if o.role == "other" or any(_half(view, tip) == face for tip in _tips(view, o))]
    crossing = max((o.spec.diameter for o in here if (o.role != "horizontal") != along), default=d)
    thin, thick = bounds(member.cover)
    thick = min(thick, max(thin, bounds(member.h)[0] / 2 - d / 2))
    names = member.cover.missing if isinstance(member.cover, Unknown) else ("layers",)
    inset = between(thin + d / 2, thick + d / 2 + crossing * (not outer), *names)
    # Other marks at the face may lie between these bars, unless they are drawn over another stretch.
    others = [
        o for o in here if o.role in (bars.role, "other") and o not in bars.partners and _may_meet(bars, o)
    ]
    area = sum(one.area for one in bars.partners)
    sizes = [one.spec.diameter for one in bars.partners]
    spacing = bars.run.combined_spacing
    clear = less(spacing, max(sizes))
    if others:
        closest = 1 / sum(1 / (known(o.run.spacing) or math.inf) for o in (*bars.partners, *others))
        spacing = between(min(closest, bounds(spacing)[0]), bounds(spacing)[1], "bar_ends")
        clear = between(bounds(spacing)[0] - max(o.spec.diameter for o in here), bounds(clear)[1], "bar_ends")
    return Layer(
        place=view.place("layer", bars.callouts[0].box, bars.callouts),
        face=face,
        direction="x" if along else "y",
        d_max=max(sizes),
        spacing=spacing,
        clear=clear,
        area=between(area, area + sum(other.area for other in others), "bar_ends"),
        total=unknown("plan"),
        h0=less(member.h, inset),
        main=outer or unknown("bar_function"),
        **described(bars.spec, bars.role, diameter=min(sizes)),
    )


def _may_meet(bars: SlabBars, other: SlabBars) -> bool:
    if bars.role == "horizontal":
        return other.role == "other"  # two marks of dots are each for a stretch of their own
    if not (bars.reaches and other.reaches):
        return True
    return any(min(b, d) - max(a, c) > 0.5 * (b - a) for a, b in bars.reaches for c, d in other.reaches)


def add_edges(member: Member, view: Elevation, marks: Sequence[SlabBars], bays: Sequence[Bay]) -> None:
    band = view.band
    lines = [line for path in inner_lines(band) for line in _apart(view, path)]
    reaches = {bars: bars.reaches or _in_place(view, bars) for bars in marks if bars.role != "horizontal"}
    for bay in bays:
        if not (all(bay.ends) and view.ruler.to_scale(bay.low, bay.high)):
            member.unmeasured["edges"] = NO_SCALE if all(bay.ends) else "drawn_support"
            continue
        for bearing, face, sign in ((bay.ends[0], bay.low, 1), (bay.ends[1], bay.high, -1)):
            assert bearing
            x = face - sign * view.slack
            top = _crossing(view, reaches, lines, x, "top")
            ends = [end for bars in reaches if bars.role == "top" for end in reaches[bars]]
            ends += [line.box.range(0) for line in lines if _cuts(view, line, x, "top")]
            tips = [min(max(pair[sign > 0], bay.low), bay.high) for pair in ends if pair[0] <= x <= pair[1]]
            reach = greatest([0.0, *(view.ruler.length(*sorted((face, tip))) for tip in tips)])
            if any(line.inclines(band.main.depth) for line in lines if _cuts(view, line, x, "top")):
                reach = between(0.0, bounds(reach)[1], "bar_ends")
            elif bounds(top)[1] > 0 and (not tips or not all(reaches.values())):
                reach = Unknown(("bar_ends",), bounds(reach)[0])
            span = view.ruler.length(bay.low, bay.high)
            # Past the end of the view the slab may go on, unless an outline closes it.
            last = sum(bearing in other.ends for other in bays) < 2
            member.edges.append(
                Edge(
                    place=view.place("edge", view.stretch(face, face), other=bearing.name),
                    span=span,
                    short_span=Unknown(("plan",), 0.0, bounds(span)[1]),
                    long_span=Unknown(("plan",), bounds(span)[0]),
                    outer=last
                    and (_stops(view, bearing.low if sign > 0 else bearing.high, -sign) or unknown("plan")),
                    span_area=_crossing(view, reaches, lines, bay.centre, "bottom"),
                    bottom_area=_crossing(view, reaches, lines, x, "bottom"),
                    top_area=top,
                    top_reach=reach,
                )
            )
    if not bays:
        member.unmeasured["edges"] = "drawn_support"


def _apart(view: Elevation, path: Path) -> list[Shape]:
    """A top bar's leg may touch the bottom bar, which makes one path of the two."""
    shape, depth = shape_of(path, view.band), view.band.main.depth
    if shape.inclines(depth):
        return [shape]
    return [Shape(sorted(leg)) for leg in pairwise(shape.points) if abs(leg[1][0] - leg[0][0]) > depth]


def _in_place(view: Elevation, bars: SlabBars) -> list[XY]:
    paths = [path for callout in bars.callouts for path in lines_at(view.band, callout)[0]]
    lines = [line for path in paths for line in _apart(view, path)]
    return [
        line.box.range(0)
        for line in lines
        if any(_cuts(view, line, x, bars.role) for x, _ in _tips(view, bars))
    ]


def _stops(view: Elevation, x: float, sign: int) -> bool:
    """Its top does not run on past the far face of a support."""
    past = x + sign * 3 * view.slack
    return not view.band.edges(Box.at((past, view.band.panel(x).top), view.slack))


def _cuts(view: Elevation, line: Shape, x: float, face: str) -> bool:
    y = line.level(x)
    return y is not None and _half(view, (x, y)) == face


def _crossing(
    view: Elevation, reaches: dict[SlabBars, list[XY]], lines: Sequence[Shape], x: float, face: str
) -> Number:
    """The area for each metre at one face. A line with no callout may be any bars."""
    there = [bars for bars, found in reaches.items() if any(a <= x <= b for a, b in found)]
    bent = any(line.inclines(view.band.main.depth) for line in lines)
    sure = [bars for bars in there if bars.role == face and not bent]
    maybe = [
        b
        for b in reaches
        if b not in sure and (bent or b.role in (face, "other")) and (b in there or not reaches[b])
    ]
    named = [pair for bars in sure + maybe for pair in reaches[bars]]
    unnamed = any(
        not any(a - 3 * view.slack <= line.box.x0 and line.box.x1 <= b + 3 * view.slack for a, b in named)
        for line in lines
        if _cuts(view, line, x, face)
    )
    low = sum(bars.area for bars in sure)
    if unnamed or view.band.unparsed or not all(bars.area for bars in sure + maybe):
        return Unknown((NO_CALLOUT,), low)
    return between(low, low + sum(bars.area for bars in maybe), "bar_ends")
