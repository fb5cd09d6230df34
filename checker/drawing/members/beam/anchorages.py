"""Where the bars of a drawn beam end: in supports, and past their bends."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from checker.drawing.members.beam.junctions import dips_under
from checker.drawing.members.detailed import described
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.framing import Bay, Bearing
from checker.drawing.members.lengths import in_doubt, length_along, past_face
from checker.drawing.members.shapes import DrawnBars, face_at
from checker.drawing.shapes.scale import NO_SCALE
from checker.model.details import Anchorage, BentBar, Support, Tail
from checker.model.framing import hogging_at, in_tension
from checker.model.hooks import turns_early
from checker.model.members import Member
from checker.model.sheets import Box
from checker.model.values import (
    Flag,
    Number,
    Unknown,
    assumed,
    bounds,
    either,
    known,
    least,
    steel_area,
    unknown,
)

_AT_FACE = 30.0  # mm past a face within which a bar is only cut off there


@dataclass
class Cage:
    """A beam's bars, with what is needed to judge their ends."""

    view: Elevation
    bars: list[DrawnBars]
    supports: dict[Bearing, Support]
    h0: Callable[[float, str], Number]
    whole: bool  # no bar's line is left without a callout
    anchored: list[tuple[Anchorage, DrawnBars, float]] = field(default_factory=list)  # with where each enters

    def role_at(self, bar: DrawnBars, x: float) -> str:
        if bar.role != "bent-up" or not bar.shape or (y := bar.shape.level(x)) is None:
            return bar.role
        if bar.in_place:
            return face_at(self.view.band, x, y)
        share = (y - bar.shape.box.y0) / bar.shape.box.height
        return "top" if share > 0.8 else "bottom" if share < 0.2 else "side"

    def passing(self, x: float, role: str) -> list[DrawnBars]:
        return [
            bar
            for bar in self.bars
            if bar.shape and bar.low <= x <= bar.high and self.role_at(bar, x) == role
        ]

    def hogging(self, bay: Bay, x: float, cantilever: bool) -> Flag:
        first, second = (self.supports[end] if end else None for end in bay.ends)
        return hogging_at((x - bay.low) / (bay.high - bay.low), (first, second), cantilever)

    def box(self, bar: DrawnBars, low: float, high: float) -> Box:
        """The part of a bar's line between two points along the beam."""
        assert bar.shape
        levels = [y for x, y in bar.shape.points if low <= x <= high]
        levels += [y for x in (low, high) if (y := bar.shape.level(x)) is not None]
        return Box(low, min(levels), high, max(levels)) if levels else self.view.stretch(low, high)


def area_of(bars: list[DrawnBars]) -> Number:
    if all(bar.spec.total for bar in bars):
        return steel_area((bar.spec.diameter, bar.spec.total or 0) for bar in bars)
    return unknown("callout")


def add_anchorages(member: Member, cage: Cage, bay: Bay, cantilever: bool) -> None:
    view = cage.view
    for bearing, face, sign in ((bay.ends[0], bay.low, -1), (bay.ends[1], bay.high, 1)):
        if bearing is None:
            continue
        support, inside = cage.supports[bearing], face - sign * view.slack
        for role in ("top", "bottom"):
            # A shorter end belongs to the span beyond the support.
            shortest = min(0.5 * view.band.main.depth, (bay.high - bay.low) / 2)
            bars = [
                b
                for b in cage.passing(inside, role)
                if sign * (face - (b.low if sign > 0 else b.high)) > shortest
            ]
            entries = [(bar, *past_face(view, bar, face, sign)) for bar in bars]
            entries = [entry for entry in entries if bounds(entry[1])[1] > _AT_FACE] or entries
            if not entries:
                entries = _stopping_short(
                    member, cage, bay, (face, sign), role, role == ("top" if cantilever else "bottom")
                )
            for bar, length, hook in entries:
                if not _bent_up_to(view, bar, bay, sign):
                    tip = bar.high if sign > 0 else bar.low
                    box = cage.box(
                        bar, *sorted((face, max(bearing.low - shortest, min(tip, bearing.high + shortest))))
                    )
                    anchorage = Anchorage(
                        place=view.place("anchorage", box, bar.callouts, bearing.name),
                        at=view.station(face),
                        length=_unless_early(view, bar, bearing, sign, length, hook),
                        hook=hook,
                        ends_here=bearing.low - shortest < tip < bearing.high + shortest,
                        free=support.free,
                        tension=support.hogging
                        if role == "top"
                        else support.free
                        if known(support.free)
                        else unknown("M"),
                        As=area_of([entry[0] for entry in entries]),
                        h0=cage.h0(inside, role),
                        support=support,
                        **described(bar.spec, role),
                    )
                    member.anchorages.append(anchorage)
                    cage.anchored.append((anchorage, bar, inside))


def hooks_early(view: Elevation, bar: DrawnBars, bearing: Bearing, sign: int, hook: Number) -> bool:
    """Its end, in the direction of `sign`, turns just inside the support."""
    tip, face = (bar.high, bearing.low) if sign > 0 else (bar.low, bearing.high)
    if not (bearing.low < tip < bearing.high and view.ruler.to_scale(bearing.low, bearing.high)):
        return False
    straight = bounds(view.ruler.length(*sorted((face, tip))))[0]
    width = bounds(view.ruler.length(bearing.low, bearing.high))[0]
    return turns_early(straight, width, bounds(hook)[0], bar.spec.diameter)


def _unless_early(
    view: Elevation, bar: DrawnBars, bearing: Bearing, sign: int, length: Number, hook: Number
) -> Number:
    """What follows a bend just inside a support may hold nothing."""
    if not hooks_early(view, bar, bearing, sign, hook):
        return length
    straight = view.ruler.length(*((bearing.low, bar.high) if sign > 0 else (bar.low, bearing.high)))
    return either([length, least([straight, length])], "early_hook")


def _stopping_short(
    member: Member, cage: Cage, bay: Bay, end: tuple[float, int], role: str, needed: bool
) -> list[tuple[DrawnBars, Number, Number]]:
    """Where no bar reaches a support, those that come nearest are anchored by nothing."""
    face, sign = end
    view = cage.view
    gaps = {
        bar: sign * (face - (bar.high if sign > 0 else bar.low))
        for bar in cage.bars
        if bar.role == role and bar.shape and bar.low < bay.high and bar.high > bay.low
    }
    gaps = {
        bar: gap for bar, gap in gaps.items() if gap > -view.slack and (needed or gap < view.band.main.depth)
    }
    unplaced = any(bar.role == "other" and bar.low < face < bar.high for bar in cage.bars)
    if not gaps or not cage.whole or unplaced or not view.ruler.scale:
        bearing = bay.ends[sign > 0]
        if needed or not (bearing and known(cage.supports[bearing].hogging) is False):
            member.unmeasured["anchorages"] = "callout"
        return []
    nearest = [bar for bar, gap in gaps.items() if gap < min(gaps.values()) + view.slack]
    return [(bar, in_doubt(view, bar, 0.0, sign), 0.0) for bar in nearest]


def _bent_up_to(view: Elevation, bar: DrawnBars, bay: Bay, sign: int) -> bool:
    """Then its tail is what anchors it."""
    legs = (
        [bar.shape.points[i : i + 2] for i in bar.shape.inclines(view.band.main.depth)] if bar.shape else []
    )
    return any(bay.low < a[0] < bay.high and sign * (b[1] - a[1]) > 0 for a, b in legs)


def add_bent_bars(member: Member, cage: Cage, bays: list[Bay], cantilevers: set[Bay]) -> None:
    view = cage.view
    legs = [
        (bar, i, bay)
        for bar in cage.bars
        if bar.shape
        for i in bar.shape.inclines(view.band.main.depth)
        for bay in bays
        if bay.low <= (bar.shape.points[i][0] + bar.shape.points[i + 1][0]) / 2 <= bay.high
    ]
    hangers = {
        bar for bar, _, bay in legs if any(dips_under(view, bar, crossing) for crossing in bay.crossings)
    }
    for bar, i, bay in legs:
        assert bar.shape
        rivals = [(other, j) for other, j, its in legs if its is bay and other not in hangers]
        member.bent_bars.append(_bent_bar(cage, bar, i, bay, bar in hangers, rivals))
        inclines = bar.shape.inclines(view.band.main.depth)
        for sign in (-1, 1):
            if i == inclines[-(sign > 0)]:
                member.tails.append(_tail(cage, bar, i, sign, bay, bay in cantilevers))


def _ends(bar: DrawnBars, i: int) -> tuple[tuple[float, float], tuple[float, float], int]:
    """The foot and the head of an incline, and the way that it rises."""
    assert bar.shape
    low, high = bar.shape.foot_and_head(i)
    return low, high, 1 if high[0] > low[0] else -1


def _bent_bar(
    cage: Cage, bar: DrawnBars, i: int, bay: Bay, hanger: bool, rivals: list[tuple[DrawnBars, int]]
) -> BentBar:
    view = cage.view
    low, high, sign = _ends(bar, i)
    face, bearing = (bay.high if sign > 0 else bay.low), bay.ends[sign > 0]
    others = [(other, *_ends(other, j)) for other, j in rivals]
    plane = [
        o for o, foot, _, way in others if way == sign and abs(foot[0] - low[0]) < 0.1 * view.band.main.depth
    ] or [bar]
    staying = [
        o for o in cage.passing(low[0] + sign * 0.1 * view.band.main.depth, "bottom") if o not in plane
    ]
    bent = BentBar(
        place=view.place("bent_bar", Box.around((low, high)), bar.callouts),
        hanger=hanger,
        out_of_plane=unknown("bar_layout"),
        asymmetry=unknown("bar_layout"),
        corner=unknown("bar_layout"),
        angle=Unknown((NO_SCALE,), 0.0, 90.0),
        share=Unknown(("callout",), 0.0, 100.0),
        first=bearing is not None
        and all(sign * (head[0] - high[0]) < view.slack for _, _, head, way in others if way == sign),
        h0=cage.h0(bay.centre, "bottom"),
        **described(bar.spec, "bent-up"),
    )
    if (
        view.rise_scale
        and view.ruler.to_scale(low[0], high[0])
        and not (bar.shape and bar.shape.legs and not bar.in_place)
    ):
        bent.angle = round(math.degrees(math.atan2(high[1] - low[1], abs(high[0] - low[0]))), 1)
    moved, kept = known(area_of(plane)), known(area_of(staying))
    if sum(other.spec.total or 0 for other in staying) >= 2:
        bent.corner = assumed(False, "corner_bars")
    elif cage.whole and kept is not None and not hanger:
        bent.corner = True
    if moved and kept is not None:
        share = 100 * moved / (moved + kept)
        bent.share = share if cage.whole else Unknown(("callout",), 0.0, share)
    if bearing:
        bent.support, bent.free = cage.supports[bearing], cage.supports[bearing].free
        bent.distance = view.ruler.length(*(high[0], face)[::sign])
        bent.reaches_support = sign * ((bar.high if sign > 0 else bar.low) - face) > view.slack
    return bent


def _tail(cage: Cage, bar: DrawnBars, i: int, sign: int, bay: Bay, cantilever: bool) -> Tail:
    view, shape = cage.view, bar.shape
    assert shape
    bend, other = shape.points[i : i + 2][::-sign]
    legs = range(i + 1, len(shape.points) - 1) if sign > 0 else range(i)
    upper = bend[1] > other[1]
    hogging = cage.hogging(bay, bend[0], cantilever)
    return Tail(
        place=view.place(
            "tail", cage.box(bar, *sorted((bend[0], bar.high if sign > 0 else bar.low))), bar.callouts
        ),
        at=view.station(bend[0]),
        length=in_doubt(view, bar, length_along(view, shape, legs), sign),
        upper=upper,
        tension=in_tension(hogging, upper),
        **described(bar.spec, "bent-up"),
    )
