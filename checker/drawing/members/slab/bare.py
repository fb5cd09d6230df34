"""Sweeps each panel of a slab's section for the bars that it needs and lacks."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from checker.cad.sheet import Circle, Index
from checker.drawing.members.detailed import NO_CALLOUT
from checker.drawing.members.fit import less
from checker.drawing.members.framing import Bay
from checker.drawing.members.slab.steel import FACE, SlabSteel, any_depth
from checker.drawing.members.slab.supports import BY_SUPPORTS, is_cantilever
from checker.model.framing import SAGGING_FROM
from checker.model.members import Member
from checker.model.plates import LONGEST_SLAB_CANTILEVER, Layer
from checker.model.sheets import XY, Box
from checker.model.values import Flag, Number, Unknown, assumed, known, scaled, unknown

_STUB = 8.0  # times the thickness: a shorter end of the view only shows that the slab goes on


def add_bare_layers(member: Member, steel: SlabSteel, bays: Sequence[Bay], dots: Index[Circle]) -> None:
    for bay in bays:
        if is_cantilever(steel, bay):
            _sweep_cantilever(member, steel, bay)
            _look_across(member, steel, bay, bays, dots, "top")
        elif all(bay.ends) or bay.high - bay.low > _STUB * steel.view.band.main.depth:
            _sweep_span(member, steel, bay, bays)
            _look_across(member, steel, bay, bays, dots, "bottom")
            _add_thinner_layers(member, steel, bay)
    for edge in member.edges:
        if edge.top_area == 0 and known(edge.hogging) is not False and edge.place.region:
            # The edge is judged for these bars. The layer keeps the strength from resting on those elsewhere.
            member.layers.append(_bare(member, steel, edge.place.region.box.range(0), "top_x", False, ""))


def _sweep_span(member: Member, steel: SlabSteel, bay: Bay, bays: Sequence[Bay]) -> None:
    depth = steel.view.band.main.depth
    needed: Flag = assumed(True, BY_SUPPORTS) if all(bay.ends) else unknown("drawn_support")
    # A short end panel with top bars all along may be a cantilever that carries a beam at its tip.
    short = bay.high - bay.low <= LONGEST_SLAB_CANTILEVER * depth
    if short and len(bays) > 1 and bay in (bays[0], bays[-1]) and not steel.gaps(bay.low, bay.high, "top"):
        needed = unknown("plan")
    for low, high in steel.gaps(bay.low, bay.high, "bottom"):
        # Bars that stop just short of a support are judged at that edge.
        if high - low > depth or bay.low < low <= high < bay.high:
            doubt = steel.doubt((low, high), "bottom")
            member.layers.append(_bare(member, steel, (low, high), "bottom_x", needed, doubt))


def _sweep_cantilever(member: Member, steel: SlabSteel, bay: Bay) -> None:
    """Towards its tip, the moments decide whether the top bars may stop."""
    root, tip = (bay.low, bay.high) if bay.ends[0] else (bay.high, bay.low)
    for gap in steel.gaps(bay.low, bay.high, "top"):
        if tip in gap and gap[1] - gap[0] < steel.view.band.main.depth:
            continue
        curtailed = tip in gap and min(abs(x - root) for x in gap) > abs(tip - root) / 2
        needed: Flag = unknown("M") if curtailed else assumed(True, BY_SUPPORTS)
        member.layers.append(_bare(member, steel, gap, "top_x", needed, steel.doubt(gap, "top")))


def _look_across(
    member: Member, steel: SlabSteel, bay: Bay, bays: Sequence[Bay], dots: Index[Circle], face: str
) -> None:
    """The bars across are dots. A few of them may stand for all those of a panel."""
    own = _dots_in(steel, bay, dots, face)
    called = [bars for bars in steel.marks if bars.role == "horizontal"]
    if own:
        if not any(layer.face == face for bars in called for layer in bars.layers):
            member.unmeasured.setdefault("layers", NO_CALLOUT)
        return
    rows = [(other, xs) for other in bays if (xs := _dots_in(steel, other, dots, face))]
    samples = any(max(xs) - min(xs) < (other.high - other.low) / 2 for other, xs in rows)
    # Those at the bottom of a cantilever may be meant to serve it.
    elsewhere = face == "top" and _dots_in(steel, bay, dots, "bottom")
    unsure = samples or elsewhere or "layers" in member.unmeasured or _has_small_marks(steel, bay, face)
    doubt = "unread" if steel.unread else NO_CALLOUT if unsure else ""
    needed: Flag = True if all(bay.ends) or face == "top" else unknown("drawn_support")
    member.layers.append(_bare(member, steel, (bay.low, bay.high), f"{face}_y", needed, doubt))


def _at_face(steel: SlabSteel, low: float, high: float, face: str) -> Box:
    box = steel.view.stretch(low, high).grown(0, -steel.view.slack)
    rest = (1 - FACE) * box.height
    return box._replace(y0=box.y0 + rest) if face == "top" else box._replace(y1=box.y1 - rest)


def _dots_in(steel: SlabSteel, bay: Bay, dots: Index[Circle], face: str) -> list[float]:
    return [dot.centre[0] for dot in dots(_at_face(steel, bay.low, bay.high, face))]


def _middle(bay: Bay) -> XY:
    margin = SAGGING_FROM * (bay.high - bay.low)
    return bay.low + margin, bay.high - margin


def _has_small_marks(steel: SlabSteel, bay: Bay, face: str) -> bool:
    """They may be bars that were not recognised as dots."""
    survey, box = steel.view.band.survey, _at_face(steel, *_middle(bay), face)
    lines = [line for line in survey.sheet.segments_in(box) if line not in survey.annotation]
    return any(max(line.stroke.box.width, line.stroke.box.height) < box.height for line in lines)


def _add_thinner_layers(member: Member, steel: SlabSteel, bay: Bay) -> None:
    """Of marks that alternate, some may be absent from a part of the span's middle."""
    low, high = _middle(bay)
    ends = sorted(x for found in steel.reaches.values() for pair in found for x in pair if low < x < high)
    for a, b in pairwise([low, *ends, high]):
        area, there = steel.area((a + b) / 2, "bottom"), steel.sure((a + b) / 2, "bottom")
        if isinstance(area, Unknown):
            member.unmeasured.setdefault("layers", area.missing[0])
        elif there and b - a > steel.view.slack and all(len(bars.partners) > len(there) for bars in there):
            spacing = scaled(there[0].run.spacing, 1 / len(there))
            place = steel.view.place("layer", steel.view.stretch(a, b), there[0].callouts)
            member.layers += [
                replace(layer, place=place, area=area, spacing=spacing, clear=less(spacing, layer.d_max))
                for layer in there[0].layers
            ]


def _bare(member: Member, steel: SlabSteel, gap: XY, which: str, needed: Flag, doubt: str) -> Layer:
    """`which` is the face and the direction, as in "bottom_x"."""
    view, (face, direction) = steel.view, which.split("_")
    amount: Number = unknown(doubt) if doubt else 0.0
    width, along = view.ruler.length(*gap), direction == "x"
    return Layer(
        place=replace(view.place("no_bars", view.stretch(*gap)), detail=which),
        role=face if along else "horizontal",
        face=face,
        direction=direction,
        diameter=unknown(NO_CALLOUT),
        d_max=unknown(NO_CALLOUT),
        count=amount,
        area=amount,
        total=amount,
        spacing=width,
        clear=width,
        h0=any_depth(member),
        main=needed if along else unknown("bar_function"),
        needed=needed,
        bare=True,
        leads=along and known(needed) is True,
    )
