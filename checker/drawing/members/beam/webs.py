"""The side faces of a drawn beam, and the bars along them."""

import math
from collections.abc import Sequence
from itertools import pairwise

from checker.drawing.members.beam.placing import FACES, Placing
from checker.drawing.members.cross_section import CrossSection
from checker.drawing.members.detailed import NO_CALLOUT
from checker.drawing.members.fit import Fit, evenly, less, spanning
from checker.drawing.members.framing import Bay
from checker.drawing.members.rows import LAYOUT, dots_of, is_even, readings
from checker.model.layout import Web
from checker.model.values import Number, Unknown, between, bounds, scaled, steel_area, unknown


def _between_corners(fit: Fit, depth: Number) -> Number:
    insets = []
    for face in FACES:
        runs = [run for run in fit.member.bars if run.role == face]
        sizes = [bounds(run.diameter)[0] for run in runs]
        insets.append(fit.outer(face, between(min(sizes), max(sizes), LAYOUT) if sizes else _any_bar(depth)))
    return less(depth, *insets)


def _any_bar(depth: Number) -> Number:
    return Unknown((NO_CALLOUT,), 0.0, bounds(depth)[0] / 10)


def web_of(section: CrossSection, fit: Fit, depth: Number, offered: Sequence[float] = ()) -> Web:
    """`offered` are the diameters of the side bars in the elevation."""
    dots, side = section.section.dots, dots_of(section, "side")
    xs = [dot.centre[0] for dot in dots]
    edges = [[d for d in dots if abs(d.centre[0] - x) < 2 * d.radius] for x in (min(xs), max(xs))]
    count = min(sum(dot in side for dot in edge) for edge in edges)
    reach = _between_corners(fit, depth)
    levels = min((sorted(dot.centre[1] for dot in edge) for edge in edges), key=len)
    steps = [b - a for a, b in pairwise(levels)] or [1.0]
    spacing = scaled(reach, 1 / len(steps))
    if is_even(levels):
        spacing = evenly(spacing, len(levels))
    elif section.scale:
        spacing = scaled(reach, max(steps) / sum(steps))
    else:
        spacing = spanning(spacing, reach, LAYOUT)
    # A side bar that lies near a corner looks like one of a second layer.
    inner = [d for d in min(edges, key=len) if d not in side and levels[0] < d.centre[1] < levels[-1]]
    far = sum(min(d.centre[1] - levels[0], levels[-1] - d.centre[1]) > 0.6 * max(steps) for d in inner)
    called = [one for one in section.called if one.role == "side"]
    sizes = [one.spec.diameter for one in called if one.spec.diameter] or offered
    web = Web(
        place=section.place("web", callouts=tuple(one.callout for one in called)),
        at=Unknown(("elevation",)),
        h=depth,
        count=between(count, count + far, LAYOUT),
        spacing=spacing,
        bar_area=0.0,
        area=0.0,
    )
    if (side or far) and sizes:
        thin, thick = (math.pi / 4 * pick(sizes) ** 2 for pick in (min, max))
        web.bar_area = thin
        web.area = between(len(side) * thin, (len(side) + 2 * far) * thick, LAYOUT)
        if exact := next((found for found in readings(called) if len(found) == len(side) and not far), None):
            web.area = steel_area((d, 1) for d in exact)
    elif side or far:
        web.bar_area = web.area = unknown(NO_CALLOUT)
    return web


def add_web(placing: Placing, bay: Bay) -> None:
    """From the span's own section; another span's serves if the elevation shows the same side bars there."""
    view, member, x = placing.view, placing.member, bay.centre
    depth = placing.depth(x)

    def sides(at: float) -> list[tuple[float, int | None]]:
        bars = [bar for bar in placing.cage.bars if bar.role == "side" and bar.low <= at <= bar.high]
        return [(bar.spec.diameter, bar.spec.total) for bar in bars]

    here = sides(x)
    cuts = [
        (math.inf if at is None else abs(at - x), section)
        for at, section in placing.cuts
        if at is None or (sides(at) == here and bounds(placing.depth(at)) == bounds(depth))
        if section.section.dots and (dots_of(section, "side") or not here)
    ]
    if cuts:
        web = web_of(min(cuts, key=lambda cut: cut[0])[1], placing.fit, depth, [d for d, _ in here])
    else:
        # A callout may count the bars of one side or of both, and each row may have its own.
        fewest = max(((count or 1) // 2 for _, count in here), default=0)
        thin = math.pi / 4 * min((d for d, _ in here), default=0.0) ** 2
        web = Web(
            place=view.place("web", view.stretch(x, x)),
            h=depth,
            count=Unknown((LAYOUT,), fewest),
            spacing=Unknown((LAYOUT,), 0.0, bounds(_between_corners(placing.fit, depth))[1]),
            bar_area=thin or unknown(LAYOUT),
            area=Unknown((LAYOUT,), 2 * fewest * thin),
        )
    web.at, web.As = view.station(x), placing.at(x, "bottom").area
    member.webs.append(web)
