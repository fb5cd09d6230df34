"""A drawn column's section, rebuilt from its written size, its cover and the bars along each face."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from checker.cad.sheet import Circle
from checker.drawing.members.column.ties import held_dots
from checker.drawing.members.cross_section import CrossSection
from checker.drawing.members.detailed import NO_CALLOUT
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.fit import Fit, evenly
from checker.drawing.members.framing import Bay
from checker.drawing.members.rows import LAYOUT, diameters_of, is_even, readings, size_dots, touch
from checker.drawing.texts.notation import Spec
from checker.model import layout
from checker.model.cross_sections import arrange
from checker.model.details import TRANSVERSE
from checker.model.layout import Dot, Gap
from checker.model.members import Member
from checker.model.places import Place
from checker.model.sheets import XY, Box
from checker.model.values import Number, Unknown, between, bounds, greatest, known, steel_area, unknown

_CORNERS = 4
_MOST_CALLOUTS = 8  # of one storey, whose combinations are tried


def add_cross_section(
    member: Member, sections: Sequence[CrossSection], specs: Sequence[Spec], fit: Fit, listed: bool = False
) -> None:
    """`specs` are this storey's bars as called out beside the sections. If `listed`, they are all of them."""
    found = [_from_section(member, section, specs, fit, listed) for section in sections]
    found = found or [_from_callouts(member, Place("cross_section", region=member.region), specs, listed)]
    lightest = min(found, key=lambda one: bounds(one.area))
    low, high = bounds(greatest(one.area for one in found))
    lightest.area_max = Unknown(("lap",), low, 2 * high)
    lightest.H, lightest.framed = unknown("elevation"), unknown("elevation")
    lightest.start, lightest.end = 0.0, member.length
    member.cross_sections = [lightest]
    for one in found:
        if one.dots:
            member.gaps.append(_gap(one))
        else:
            member.unmeasured["gaps"] = LAYOUT


def frame(member: Member, view: Elevation, bay: Bay) -> None:
    """The storey's height, and what holds its ends."""
    section, above = member.cross_sections[0], bay.ends[1]
    section.framed = all(bay.ends) or unknown("drawn_support")
    section.H = Unknown(("drawn_support",), bounds(member.length)[0])
    if above:
        height = view.ruler.length(bay.low, above.high)
        section.H = greatest([height, member.length]) if isinstance(height, Unknown) else height


def _blank(member: Member, place: Place, missing: str) -> layout.CrossSection:
    section = layout.CrossSection(place=place, role="vertical")
    section.spacing = section.corners = section.corners_held = unknown(missing)
    section.symmetric = section.spread = unknown(missing)
    section.Ac = section.radius = unknown("size")
    if (b := known(member.b)) and (h := known(member.h)):
        round_ = known(member.round)
        section.Ac, section.radius = (math.pi / 4 * h**2, h / 4) if round_ else (b * h, b / math.sqrt(12))
    section.unmeasured["sides"] = missing
    return section


def _count(section: layout.CrossSection, diameters: Sequence[float]) -> None:
    section.count, section.area = len(diameters), steel_area((d, 1) for d in diameters)
    section.diameter, section.d_max = min(diameters), max(diameters)


def _from_callouts(
    member: Member, place: Place, specs: Sequence[Spec], listed: bool = False
) -> layout.CrossSection:
    """A callout may count one face only, or bars that another repeats. One with a length counts them all."""
    section = _blank(member, place, LAYOUT)
    section.count = section.area = section.diameter = section.d_max = unknown(NO_CALLOUT)
    diameters = diameters_of(specs)
    if (listed and len(diameters) >= _CORNERS) or (len(specs) == 1 and specs[0].length and diameters):
        _count(section, diameters)
    elif specs:
        sizes = [spec.diameter for spec in specs]
        section.diameter = section.d_max = between(min(sizes), max(sizes), LAYOUT)
        section.count = Unknown((LAYOUT,), min(spec.total or 1 for spec in specs))
        areas = [bounds(steel_area([(spec.diameter, spec.total or 1)]))[0] for spec in specs]
        section.area = Unknown((LAYOUT,), min(areas))
    return section


def _from_section(
    member: Member, drawn: CrossSection, specs: Sequence[Spec], fit: Fit, listed: bool
) -> layout.CrossSection:
    called = [one for one in drawn.called if one.role not in TRANSVERSE and one.spec.diameter]
    place = drawn.place("cross_section", callouts=tuple(one.callout for one in called))
    dots, own = drawn.section.dots, {one.spec.diameter for one in called}
    offered = [*readings(called), *readings([one for one in called if one.role != "other"])]
    if own and specs and not own & {spec.diameter for spec in specs}:
        return _from_callouts(member, place, [*specs, *(one.spec for one in called)])  # another storey's
    if not dots:
        return _from_callouts(member, place, specs or [one.spec for one in called], listed and bool(specs))
    offered += _filling([*(one.spec for one in called), *specs], len(dots))
    diameters = next((found for found in offered if len(found) == len(dots)), None)
    if not diameters:
        return _from_callouts(member, place, [one.spec for one in called] or specs)
    section = _blank(member, place, LAYOUT if drawn.width and drawn.height else "size")
    sizes = size_dots(drawn, dots, diameters)
    shares = _ring(drawn) if drawn.section.round else _shares(drawn)
    if (
        shares
        and not drawn.section.irregular
        and drawn.width
        and drawn.height
        and not any(touch(a, b) for a, b in combinations(dots, 2))
    ):
        insides = [fit.inside(side) for side in ("left", "bottom", "right", "top")]
        insets = [*insides, *sizes.values()]
        inside = min(bounds(one)[0] for one in insides)
        section.inward = max(bounds(one)[1] for one in insides) - inside
        section.inward += max(bounds(d)[1] - bounds(d)[0] for d in sizes.values()) / 2
        section.doubt = next((one.missing[0] for one in insets if isinstance(one, Unknown)), "")
        held, rebuilt = held_dots(member, drawn), []
        for dot in dots:
            x, y = (
                share * (side / 2 - inside - bounds(sizes[dot])[0] / 2)
                for share, side in zip(shares[dot], (drawn.width, drawn.height), strict=True)
            )
            y, z = (y, x) if drawn.width > drawn.height else (x, y)
            rebuilt.append(Dot(y, z, sizes[dot], held[dot]))
        b, h = sorted((drawn.width, drawn.height))
        section.unmeasured.clear()
        arrange(section, rebuilt, b, h, drawn.section.round)
        if any(isinstance(size, Unknown) for size in sizes.values()):
            section.symmetric = unknown(LAYOUT)
    _count(section, diameters)
    return section


def _filling(specs: Sequence[Spec], dots: int) -> list[list[float]]:
    """The bars, if only one choice among the callouts makes as many as the dots. The rest repeat them."""
    counted = [spec for spec in specs if spec.total and spec.diameter][:_MOST_CALLOUTS]
    choices = (some for size in range(1, len(counted) + 1) for some in combinations(counted, size))
    found = {tuple(diameters_of(some)) for some in choices if sum(spec.total or 0 for spec in some) == dots}
    whole = {bars for bars in found if set(bars) == {spec.diameter for spec in counted}}
    return [list(bars) for bars in whole] if len(whole) == 1 else []


def _ring(drawn: CrossSection) -> dict[Circle, XY]:
    """As shares of the radius of the bars' circle."""
    (x, y), dots = drawn.box.centre, drawn.section.dots
    angles = {dot: math.atan2(dot.centre[1] - y, dot.centre[0] - x) for dot in dots}
    order = sorted(dots, key=angles.__getitem__)
    if is_even([*angles.values(), angles[order[0]] + math.tau]):
        angles = {dot: angles[order[0]] + math.tau * i / len(dots) for i, dot in enumerate(order)}
    return {dot: (math.cos(angle), math.sin(angle)) for dot, angle in angles.items()}


def _shares(drawn: CrossSection) -> dict[Circle, XY]:
    """From −1 to 1 across the cage. None if the bars lie unevenly in a section that is not to scale."""
    dots = drawn.section.dots
    cage = Box.around(dot.centre for dot in dots)
    halves = (cage.width / 2, cage.height / 2)
    shares = {dot: [(dot.centre[i] - cage.centre[i]) / halves[i] for i in (0, 1)] for dot in dots}
    settled: set[Circle] = set()
    for side in range(4):
        across, along = side % 2, 1 - side % 2
        row = [dot for dot in dots if abs(dot.centre[across] - cage[side]) < 1.5 * dot.radius]
        row.sort(key=lambda dot: dot.centre[along])
        even = len(row) > 1 and is_even([dot.centre[along] for dot in row])
        if not (even or drawn.scale):
            return {}
        for i, dot in enumerate(row):
            shares[dot][across] = 1.0 if side > 1 else -1.0
            if even:
                shares[dot][along] = 2 * i / (len(row) - 1) - 1
        settled.update(row)
    return {dot: (x, y) for dot, (x, y) in shares.items()} if drawn.scale or len(settled) == len(dots) else {}


def _gap(section: layout.CrossSection) -> Gap:
    reach = [max(abs(dot.y) for dot in section.dots), max(abs(dot.z) for dot in section.dots)]
    # The bars close up in proportion if they lie further in.
    shrink = [max(0.0, 1 - section.inward / max(half, 1.0)) for half in reach]

    def clear(p: Dot, q: Dot, widest: bool) -> float:
        y, z = (1.0, 1.0) if widest else shrink
        bars = (bounds(p.diameter)[not widest] + bounds(q.diameter)[not widest]) / 2
        return round(math.hypot((p.y - q.y) * y, (p.z - q.z) * z) - bars, 2)

    pairs = list(combinations(section.dots, 2))
    p, q = min(pairs, key=lambda pair: clear(pair[0], pair[1], False))
    tightest: Number = between(clear(p, q, False), min(clear(a, b, True) for a, b in pairs), section.doubt)
    return Gap(
        place=replace(section.place, what="gap"),
        role="vertical",
        count=section.count,
        diameter=greatest([p.diameter, q.diameter]),
        at=Unknown(("elevation",)),
        clear=evenly(tightest, len(section.dots) - 2),
        layer=1.0,
        between_layers=False,
        bundle=1.0,
    )


def face_ratio(member: Member, sections: list[CrossSection], diameters: list[float]) -> Number:
    """The steel on the heaviest face, over b·h0."""
    b, h = known(member.b), known(member.h)
    if not (b and h):
        return unknown("size")
    bars = sum(bounds(run.count)[1] for run in member.bars if run.role == "vertical")
    counts = [2.0, bars / 2]
    sections = [section for section in sections if section.section.dots]
    if sections and not known(member.round):
        counts = []
        for section in sections:
            cage = Box.around(dot.centre for dot in section.section.dots)
            dots = section.section.dots
            counts.append(
                max(
                    sum(abs(d.centre[side % 2] - cage[side]) < 1.5 * d.radius for d in dots)
                    for side in range(4)
                )
            )
    inset = h - bounds(member.h0)[0], h - bounds(member.h0)[1]
    largest, least = b * h - inset[1] * b, max(b * h - inset[0] * h, 0.4 * b * h)
    low, high = min(counts) * min(diameters) ** 2 / largest, max(counts) * max(diameters) ** 2 / least
    return (
        between(25 * math.pi * low, 25 * math.pi * high, "bar_layout")
        if high < math.inf
        else unknown("bar_layout")
    )
