"""A beam's top and bottom bars where they matter: at mid-span, at its supports, and where they are weaker."""

from dataclasses import replace

from checker.drawing.members.absence import BROKEN
from checker.drawing.members.beam.placing import Placing
from checker.drawing.members.beam.presence import Present
from checker.drawing.members.detailed import NO_CALLOUT
from checker.drawing.members.fit import Fit, less, one_of
from checker.drawing.members.framing import Bay
from checker.drawing.members.rows import Shown
from checker.drawing.members.shapes import DrawnBars
from checker.model.details import Support
from checker.model.framing import HOGGING_TO, SAGGING_FROM, in_tension
from checker.model.layout import Face, SpanEnd
from checker.model.sheets import XY
from checker.model.values import (
    Flag,
    Number,
    Unknown,
    bounds,
    greatest,
    known,
    least,
    scaled,
    steel_area,
    total,
    unknown,
)

_TIP = 0.5  # of the depth: the end of a cantilever, where its top bars may have stopped


def add_faces(placing: Placing, bay: Bay, cantilever: bool) -> None:
    cage, member = placing.cage, placing.member
    if not cantilever:
        _sweep_bottom(placing, bay)
    for bearing, face, sign in ((bay.ends[0], bay.low, -1), (bay.ends[1], bay.high, 1)):
        if bearing:
            support = cage.supports[bearing]
            tension = cage.hogging(bay, face, True) if cantilever else support.hogging
            _add_face(placing, face, "top", tension, support, -sign * placing.view.slack)
            _sweep_top(placing, bay, cantilever, face, tension)
            if not cantilever:
                member.span_ends.append(_span_end(placing, bay, face, sign, support))
        elif not cantilever:
            member.unmeasured |= dict.fromkeys(("faces", "span_ends"), "drawn_support")


def _sweep_bottom(placing: Placing, bay: Bay) -> None:
    """Mid-span, each break, and each stretch that is weaker for another reason than curtailment."""
    sagging = in_tension(placing.cage.hogging(bay, bay.centre, False), False)
    margin = SAGGING_FROM * (bay.high - bay.low)
    usual = placing.at(bay.centre, "bottom")
    if usual.bars:
        _add_face(placing, bay.centre, "bottom", sagging)
    for low, high in placing.gaps(bay, "bottom"):
        broken = bay.low < low and high < bay.high
        # Bars that only stop short of a support are judged at that end of the span.
        if broken or (high > bay.low + margin and low < bay.high - margin):
            _add_bare_face(placing, (low, high), min(max(bay.centre, low), high), "bottom", sagging)
        if broken:
            placing.member.unmeasured.setdefault("span_ends", BROKEN)  # those in a support are only stubs
    visitors = _visitors(placing, bay)
    stations = placing.stations(bay.low, bay.high)
    steel = [bounds(placing.at(x, "bottom", visitors).area)[1] for x in stations]
    for i, x in enumerate(stations):
        dip = max(steel[: i + 1]) > steel[i] < max(steel[i:])
        if 0 < steel[i] < bounds(usual.area)[0] and (dip or bay.low + margin < x < bay.high - margin):
            _add_face(placing, x, "bottom", in_tension(placing.cage.hogging(bay, x, False), False))


def _sweep_top(placing: Placing, bay: Bay, cantilever: bool, face: float, tension: Flag) -> None:
    """From a support's face, for as far as the beam is taken to hog."""
    view = placing.view
    reach = (bay.high - bay.low) * (1.0 if cantilever else HOGGING_TO)
    if cantilever:
        reach -= _TIP * view.band.panel(bay.centre).depth
    for gap in placing.gaps(bay, "top"):
        near = min(gap, key=lambda x: abs(x - face))
        if view.slack < abs(near - face) < reach:
            _add_bare_face(placing, gap, near, "top", tension)
    usual = bounds(placing.at(min(max(face, bay.low + view.slack), bay.high - view.slack), "top").area)[0]
    for x in placing.stations(max(bay.low, face - reach), min(bay.high, face + reach)):
        if 0 < bounds(placing.at(x, "top").area)[1] < usual:
            _add_face(placing, x, "top", tension)


def _add_bare_face(
    placing: Placing, gap: XY, at: float, role: str, tension: Flag, support: Support | None = None
) -> None:
    """It has an area of 0 only where the sheet shows that firmly."""
    view, member = placing.view, placing.member
    if doubt := placing.doubt(gap, role):
        if known(tension) is not False:
            member.unmeasured.setdefault("faces", doubt)
        return
    place = view.place("face", view.stretch(*gap), other=support.place.other if support else "")
    member.faces.append(
        Face(
            place=replace(place, what="no_bars", detail=role),
            role=role,
            at=view.station(at),
            count=0,
            diameter=unknown(NO_CALLOUT),
            d_max=unknown(NO_CALLOUT),
            area=0.0,
            h0=placing.cage.h0(at, role),
            spacing=0.0,
            tension=tension,
            support=support,
        )
    )


def _add_face(
    placing: Placing,
    at: float,
    role: str,
    tension: Flag,
    support: Support | None = None,
    inwards: float = 0.0,
) -> None:
    view, member, x = placing.view, placing.member, at + inwards
    present = placing.at(x, role)
    if not present.bars:
        gaps = [gap for bay in placing.bays for gap in placing.gaps(bay, role) if gap[0] <= x <= gap[1]]
        _add_bare_face(placing, gaps[0] if gaps else (x, x), at, role, tension, support)
        return
    spacing: Number = Unknown(present.missing or (NO_CALLOUT,), 0.0, bounds(member.b)[1])
    if not placing.lapped(x, role) and (shown := placing.showing(x, role)):
        spacing = placing.fit.centres(shown.section, shown.rows[0])
    elif present.diameters:
        spacing = placing.fit.unshown_centres(present.diameters)
    place = view.place("face", view.stretch(at, at), [c for bar in present.bars for c in bar.callouts])
    member.faces.append(
        Face(
            place=replace(place, other=support.place.other if support else ""),
            role=role,
            at=view.station(at),
            count=present.count,
            diameter=present.extreme(thickest=False),
            d_max=present.extreme(thickest=True),
            area=present.area,
            h0=placing.h0(x, role, present),
            spacing=spacing,
            tension=tension,
            support=support,
        )
    )


def face_of(shown: Shown, fit: Fit, depth: Number) -> Face:
    """From a section alone, which does not tell where along the beam it is cut."""
    bars = [(size, layer) for layer, row in enumerate(shown.rows) for size in row.sizes]
    insets = [fit.inset(shown, layer, size) for size, layer in bars]
    weights = [(known(size) or 0.0) ** 2 for size, _ in bars]
    inset = one_of([least(insets), greatest(insets)], "bar_layout")
    if all(weights):
        inset = total(scaled(one, w / sum(weights)) for one, w in zip(insets, weights, strict=True))
    callouts = tuple(one.callout for one in shown.section.called if one.role == shown.face)
    return Face(
        place=shown.section.place("face", callouts=callouts),
        role=shown.face,
        at=Unknown(("elevation",)),
        count=len(bars),
        diameter=min(shown.diameters),
        d_max=max(shown.diameters),
        area=steel_area((d, 1) for d in shown.diameters),
        h0=less(depth, inset),
        spacing=fit.centres(shown.section, shown.rows[0]),
    )


def _visitors(placing: Placing, bay: Bay) -> list[DrawnBars]:
    """The ends of the next spans' bars, where they only overlap bars that reach the support anyway."""
    found = []
    for overlap in placing.overlaps:
        if overlap.at_support and overlap.face == "bottom":
            found += [overlap.first] * (overlap.low < bay.low < overlap.high < bay.centre)
            found += [overlap.second] * (bay.centre < overlap.low < bay.high < overlap.high)
    return found


def _span_end(placing: Placing, bay: Bay, face: float, sign: int, support: Support) -> SpanEnd:
    view, visitors = placing.view, _visitors(placing, bay)
    inside = placing.at(face - sign * view.slack, "bottom", visitors)
    # A bar that is drawn up to the face may or may not be meant to pass it.
    short = [b for b in inside.sure if sign * ((b.high if sign > 0 else b.low) - face) < view.slack]
    # So may one that is drawn short of it, where the lines are not to scale.
    short += [
        bar
        for bar in placing.passing(bay.centre, "bottom")
        if bar.role == "bottom" and bar not in inside.bars + visitors and not bar.in_place
        if not view.ruler.to_scale(bay.low, bay.high)
    ]
    passing = Present(
        [bar for bar in inside.sure if bar not in short],
        inside.maybe + short,
        inside.missing + ("bar_ends",) * bool(short),
        inside.open or not any(placing.passing(x, "bottom") for x in placing.stations(bay.low, bay.high)),
    )
    areas = [placing.at(x, "bottom", visitors).area for x in placing.stations(bay.low, bay.high)]
    callouts = [callout for bar in passing.bars for callout in bar.callouts]
    return SpanEnd(
        place=view.place("span_end", view.stretch(face, face), callouts, support.place.other),
        at=view.station(face),
        count=passing.count,
        area=passing.area,
        span_area=greatest(areas),
        outer=support.outer,
    )
