"""The rows of bars that a slab's section calls out."""

import math
from collections.abc import Sequence

from checker.cad.sheet import Circle, Index
from checker.drawing.members.detailed import NO_CALLOUT, described
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.fit import less
from checker.drawing.members.slab.steel import SlabBars, half_at, tips_of
from checker.model.members import Member
from checker.model.plates import Layer
from checker.model.sheets import Box
from checker.model.values import Unknown, between, bounds, known, unknown


def add_layers(member: Member, view: Elevation, marks: Sequence[SlabBars], dots: Index[Circle]) -> None:
    for bars in marks:
        if bars.role == "other" or not known(bars.run.spacing):
            member.unmeasured["layers"] = NO_CALLOUT
            continue
        for face in sorted({half_at(view, tip) for tip in tips_of(view, bars)}):
            bars.layers.append(_layer(member, view, bars, face, marks, dots))
        member.layers += bars.layers
    if view.band.unparsed or not member.layers:
        member.unmeasured["layers"] = "unread" if view.band.unparsed else NO_CALLOUT


def _layer(
    member: Member, view: Elevation, bars: SlabBars, face: str, marks: Sequence[SlabBars], dots: Index[Circle]
) -> Layer:
    along, d = bars.role != "horizontal", bars.spec.diameter
    x, y = next(tip for tip in tips_of(view, bars) if half_at(view, tip) == face)
    panel = view.band.panel(x)
    near = dots(Box(x - 3 * panel.depth, panel.bottom, x + 3 * panel.depth, panel.top))
    outwards = [(dot.centre[1] - y) * (1 if face == "top" else -1) for dot in near]
    outer = along and all(step < 0 for step in outwards)
    here = [
        o for o in marks if o.role == "other" or any(half_at(view, tip) == face for tip in tips_of(view, o))
    ]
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
