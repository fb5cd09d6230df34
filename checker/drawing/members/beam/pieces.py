"""Cuts the bars of an elevation into straight pieces, from which any section can be taken."""

import math
from collections.abc import Iterator
from itertools import pairwise

from checker.cad.sheet import axis_of
from checker.drawing.members.beam.anchorages import hooks_early
from checker.drawing.members.beam.placing import FACES, Placing
from checker.drawing.members.detailed import NO_CALLOUT, described
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.lengths import in_doubt, length_along, past_face
from checker.drawing.members.shapes import DrawnBars, face_at, long_legs
from checker.drawing.shapes.scale import NO_SCALE
from checker.model.layout import Piece
from checker.model.values import Number, Unknown, bounds, either, known, scaled, total

_STEEPEST = 0.4  # cosine to the axis; a steeper leg is a hook
_HOOK = 80.0  # degrees; a lesser turn is no hook


def add_pieces(placing: Placing) -> None:
    member, view = placing.member, placing.view
    if placing.lacking or not placing.cage.bars:
        member.unmeasured["pieces"] = placing.lacking or NO_CALLOUT
    steps = _steps(placing)
    for bar in placing.cage.bars:
        if not (legs := _legs(view, bar)):
            if not bar.shape or bar.role != "other":
                member.unmeasured.setdefault("pieces", "bar_ends")
            continue
        member.pieces += _pieces(placing, bar, legs, steps)
    _add_side_bars(placing)
    ends = [placing.bays[0].reach[0], *steps, placing.bays[-1].reach[1]]
    stations = [known(view.station(x)) for x in ends]
    if steps and None in stations:
        member.unmeasured.setdefault("pieces", NO_SCALE)
    elif steps:
        depths = [placing.depth((a + b) / 2) for a, b in pairwise(ends)]
        stretches = zip(pairwise(stations), depths, strict=True)
        member.depths = tuple((x or 0.0, depth) for pair, depth in stretches for x in pair)


def _steps(placing: Placing) -> list[float]:
    """Where the depth changes."""
    panels = sorted(placing.view.band.panels, key=lambda panel: panel.low)
    return [
        x
        for a, b in pairwise(panels)
        if placing.bays[0].low < (x := (a.high + b.low) / 2) < placing.bays[-1].high
        and bounds(placing.depth(a.box.centre[0])) != bounds(placing.depth(b.box.centre[0]))
    ]


def _legs(view: Elevation, bar: DrawnBars) -> list[int]:
    """Those that run along the beam. Of a hairpin, none."""
    if not bar.shape:
        return []
    points = bar.shape.points
    legs = [
        i
        for i in long_legs(view, bar.shape)
        if points[i + 1][0] - points[i][0] > _STEEPEST * math.dist(*points[i : i + 2])
    ]
    return legs if bar.shape.main in legs else []


def _pieces(placing: Placing, bar: DrawnBars, legs: list[int], steps: list[float]) -> Iterator[Piece]:
    view, member, shape = placing.view, placing.member, bar.shape
    assert shape
    points = shape.points
    # A rounded bend is shared between the legs on its two sides.
    joints = [(points[i + 1][0] + points[j][0]) / 2 for i, j in pairwise(legs)]
    xs = [points[legs[0]][0], *joints, points[legs[-1] + 1][0]]
    first, last = (
        past_face(view, bar, (points[i][0] + points[i + 1][0]) / 2, sign)[1]
        for i, sign in ((legs[0], -1), (legs[-1], 1))
    )
    early = [
        any(hooks_early(view, bar, bearing, sign, hook) for bearing in placing.cage.supports)
        for sign, hook in ((-1, first), (1, last))
    ]
    symbolic = [_ends_in_symbol(view, x) for x in (bar.low, bar.high)]
    doubt = bar.doubt or "bar_ends" * (bool(bar.surplus) or any(symbolic))
    if bar.role in FACES and axis_of(*points[shape.main : shape.main + 2]) is None:
        doubt = member.unmeasured.setdefault("pieces", "size")  # it follows a sloping face
    elif bar.role == "other":
        doubt = doubt or "bar_layout"  # it may be drawn in plan
    for leg, (low, high) in zip(legs, pairwise(xs), strict=True):
        cuts = [low, *(x for x in steps if low < x < high), high]
        for a, b in pairwise(cuts):
            if b < placing.bays[0].reach[0] or a > placing.bays[-1].reach[1]:
                continue
            start, end = view.station(a), view.station(b)
            vague = known(start) is None or known(end) is None
            if vague:
                member.unmeasured.setdefault("pieces", NO_SCALE)
            if bounds(start)[0] == -math.inf or bounds(end)[1] == math.inf:
                continue
            before, after = (
                Unknown(("bar_ends",)) if symbolic[sign > 0] else _beyond(view, bar, leg, stretch, sign)
                for stretch, sign in (((low, a), -1), ((b, high), 1))
            )
            if early[0]:
                before = either([before, view.ruler.length(bar.low, a)], "early_hook")
            if early[1]:
                after = either([after, view.ruler.length(b, bar.high)], "early_hook")
            longer = max(bar.surplus, 0.0)
            yield Piece(
                place=view.place("bars", placing.cage.box(bar, a, b), bar.callouts),
                start=bounds(start)[0] - longer * (a == xs[0]),
                end=bounds(end)[1] + longer * (b == xs[-1]),
                rise=_rises(placing, bar, leg, (a, b)),
                before=before,
                after=after,
                hooks=(_hook(first), _hook(last)),
                doubt=doubt or NO_SCALE * vague,
                **described(bar.spec, bar.role),
            )


def _hook(turn: Number) -> Number:
    return turn if bounds(turn)[1] > _HOOK else 0.0


def _ends_in_symbol(view: Elevation, x: float) -> bool:
    """A dimension such as "30d" says that the line need not end where the bar does."""
    return any(
        d.symbol and d.axis == 0 and min(abs(x - end) for end in d.box.range(0)) < view.slack
        for d in view.band.dimensions
    )


def _beyond(view: Elevation, bar: DrawnBars, leg: int, rest: tuple[float, float], sign: int) -> Number:
    """`rest` is the part of the piece's own leg that lies beyond it."""
    assert bar.shape
    legs = range(leg) if sign < 0 else range(leg + 1, len(bar.shape.points) - 1)
    own = view.ruler.length(*rest) if rest[0] < rest[1] else 0.0
    return in_doubt(view, bar, total([own, length_along(view, bar.shape, legs)]), sign)


def _rises(placing: Placing, bar: DrawnBars, leg: int, ends: tuple[float, float]) -> tuple[Number, Number]:
    assert bar.shape
    view, middle = placing.view, sum(ends) / 2
    a, b = bar.shape.points[leg : leg + 2]
    if leg in bar.shape.inclines(view.band.main.depth):
        low, high = (placing.rise(bar, x, placing.cage.role_at(bar, x)) for x in (a[0], b[0]))
        shares = [min(1.0, max(0.0, (x - a[0]) / (b[0] - a[0]))) for x in ends]
        first, second = (
            low if s < 0.1 else high if s > 0.9 else total([scaled(low, 1 - s), scaled(high, s)])
            for s in shares
        )
        return first, second
    face = placing.cage.role_at(bar, middle)
    if bar.in_place and face in FACES and (y := bar.shape.level(middle)) is not None:
        # The bars of a shallow span keep their level in a deeper one.
        own = view.band.panel(bar.shape.box.centre[0])
        here = view.band.panel(middle)
        moved = abs(getattr(own, face) - getattr(here, face)) > view.slack
        face = "side" if moved or face_at(view.band, middle, y) != face else face
    rise = placing.rise(bar, middle, face)
    return rise, rise


def _add_side_bars(placing: Placing) -> None:
    """Those that only a section calls out may run the whole length."""
    member = placing.member
    drawn = {bar.spec.diameter for bar in placing.cage.bars if bar.role == "side"}
    for run in member.bars:
        if run.role == "side" and known(run.diameter) not in drawn and (length := known(member.length)):
            rise = Unknown(("bar_layout",), 0.0, bounds(member.h)[1])
            piece = Piece(place=run.place, end=length, rise=(rise, rise), doubt="bar_ends")
            piece.role, piece.mark, piece.diameter, piece.count = "side", run.mark, run.diameter, run.count
            member.pieces.append(piece)
