"""A beam's top and bottom bars where they matter: at mid-span, and at its supports."""

from dataclasses import replace

from checker.drawing.members.beam.placing import Placing
from checker.drawing.members.beam.presence import Present
from checker.drawing.members.detailed import NO_CALLOUT
from checker.drawing.members.fit import Fit, less, one_of
from checker.drawing.members.framing import Bay
from checker.drawing.members.rows import Shown
from checker.drawing.members.shapes import DrawnBars
from checker.model.details import Support
from checker.model.framing import in_tension
from checker.model.layout import Face, SpanEnd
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
)


def add_faces(placing: Placing, bay: Bay, cantilever: bool) -> None:
    cage, member = placing.cage, placing.member
    if not cantilever:
        _add_face(placing, bay.centre, "bottom", in_tension(cage.hogging(bay, bay.centre, False), False))
    for bearing, face, sign in ((bay.ends[0], bay.low, -1), (bay.ends[1], bay.high, 1)):
        if bearing:
            support = cage.supports[bearing]
            tension = cage.hogging(bay, face, True) if cantilever else support.hogging
            _add_face(placing, face, "top", tension, support, -sign * placing.view.slack)
            if not cantilever:
                member.span_ends.append(_span_end(placing, bay, face, sign, support))
        elif not cantilever:
            member.unmeasured |= dict.fromkeys(("faces", "span_ends"), "drawn_support")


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
        if known(tension) is not False:
            member.unmeasured.setdefault("faces", placing.lacking or NO_CALLOUT)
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
