"""The hangers that an elevation, or a typical detail, gives for each secondary beam."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from checker.drawing.members.detailed import NO_CALLOUT, Detailed, bar_run, described
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.framing import Crossing
from checker.drawing.members.shapes import DrawnBars, lines_at
from checker.drawing.members.zones import Zone, position
from checker.drawing.notes.notes import Notes
from checker.drawing.shapes.bands import Band
from checker.drawing.texts.notation import Spec
from checker.drawing.texts.survey import Callout
from checker.model.details import Hanger, Junction
from checker.model.members import Member
from checker.model.sheets import XY, Box
from checker.model.values import (
    Number,
    Stated,
    Unknown,
    assumed,
    between,
    bounds,
    greatest,
    scaled,
    steel_area,
    total,
    unknown,
)

_CLOSE = 75.0  # mm: regular stirrups are not this close
_AT_TIP = 0.2  # of the depth: less concrete than this beyond a beam holds no stirrup
_MOST = 12  # on one side


def are_hangers(band: Band, callout: Callout) -> bool:
    """So called, or too few and too close to be a zone of the regular stirrups."""
    spec = callout.specs[0]
    if "hanger" in callout.words:
        return True
    close = bool(spec.spacings) and band.survey.spacing(max(spec.spacings)) < _CLOSE
    own_zone = callout.dimension is not None and spec.times == 1
    return close and not own_zone and 0 < (spec.count or 0) <= _MOST


def hanger_for(view: Elevation, callout: Callout, crossings: Sequence[Crossing]) -> Crossing | None:
    """The secondary beam whose hanger stirrups a callout gives, if it does."""
    band, spec, x = view.band, callout.specs[0], position(callout, view)
    crossing = min(crossings, key=lambda one: abs(one.centre - x), default=None)
    paths, across = lines_at(band, callout)
    if crossing is None or (paths and not spec.spacings):
        return None
    apart = max(crossing.low - x, x - crossing.high) / band.panel(x).depth
    if "hanger" in callout.words:
        return crossing if apart < 3 else None
    if apart > 1 or (callout.dimension and callout.dimension.drawn > 3 * band.main.depth):
        return None
    if not spec.spacings:
        return crossing if spec.count and across else None
    spacing = band.survey.spacing(spec.spacings[0])
    few = spec.total and spec.total * spacing / 2 <= bounds(view.depth(x))[0] and not callout.dimension
    # Unless they are the stirrups of a dimensioned zone.
    lengths = [
        d.value * view.unit for d in band.dimensions if d.value and d.axis == 0 and d.box.x0 < x < d.box.x1
    ]
    few = few and all(abs(length - (spec.total or 0) * spacing) > 1.5 * spacing for length in lengths)
    return crossing if spacing <= _CLOSE or few else None


def stirrup_lines(view: Elevation, crossing: Crossing, side: int) -> list[float]:
    """How far from one face the stirrups that are drawn beside it lie, on the sheet."""
    face = crossing.high if side > 0 else crossing.low
    panel = view.band.panel(face)
    low, high = sorted((face + side * view.slack, face + side * 1.2 * panel.depth))
    middle = panel.bottom + panel.depth / 2
    edges = view.band.edges(Box(low, middle, high, middle), across=True)
    within = (
        e
        for e in edges
        if e.length > 0.55 * panel.depth
        and e.low > panel.bottom - view.slack
        and e.high < panel.top + view.slack
    )
    return sorted(abs(edge.at - face) for edge in within)


class Junctions:
    def __init__(self, view: Elevation, member: Member, detailed: Detailed, notes: Notes) -> None:
        self.view, self.member, self.detailed, self.notes = view, member, detailed, notes

    def add(
        self,
        crossing: Crossing,
        callouts: list[Callout],
        bars: list[DrawnBars],
        zones: list[Zone],
        h0: Number,
        unread: bool,
    ) -> None:
        view = self.view
        panel, depth = view.band.panel(crossing.centre), view.depth(crossing.centre)
        b, h = (
            view.ruler.length(crossing.low, crossing.high),
            view.rise(panel.top - crossing.soffit, crossing.centre),
        )
        if crossing.size:
            b, h = (Stated(size, "written") for size in crossing.size)
        elif crossing.full:
            h = depth
        elif not crossing.drawn:
            h = Unknown(("size",), 0.0, bounds(depth)[1])
        box = view.stretch(crossing.low, crossing.high).grown(0.6 * panel.depth, 0)
        faces = view.station(crossing.low), view.station(crossing.high)
        junction = Junction(
            place=replace(
                view.place("junction", box, callouts, crossing.name, faces), beside=crossing.planned
            ),
            at=view.station(crossing.centre),
            b=b,
            h=h,
            h1=greatest([0.0, total([h0, scaled(h, -1)])]),
            carries=True if not crossing.full or callouts or crossing.planned else unknown("main_beam"),
        )
        for callout in {callout.specs[0]: callout for callout in callouts}.values():
            sides = sum(other.specs[0] == callout.specs[0] for other in callouts)
            junction.hangers += self._stirrups(crossing, junction, callout, sides > 1)
        for callout in callouts:
            callout.read = True
        junction.hangers += [hanger for bar in bars for hanger in self._bent(crossing, junction, bar)]
        if not callouts and not junction.hangers and (typical := _agreed(self._typical(depth))):
            junction.hangers += self._stirrups(crossing, junction, typical, False, typical=True)
        elif not callouts and (missing := self._maybe(crossing, bars, zones, unread)):
            maybe = Hanger(place=junction.place, role="stirrup", area=unknown(missing))
            maybe.gap = maybe.offset = unknown(missing)
            junction.hangers.append(maybe)
        self.member.junctions.append(junction)

    def _typical(self, depth: Number) -> list[Callout]:
        return self.notes.hangers if bounds(depth)[0] >= self.notes.hangers_from else []

    def _stirrups(
        self, crossing: Crossing, junction: Junction, callout: Callout, each: bool, typical: bool = False
    ) -> list[Hanger]:
        view, spec = self.view, callout.specs[0]
        spacing: Number = (
            view.band.survey.spacing(spec.spacings[0])
            if spec.spacings
            else Unknown((NO_CALLOUT,), 0.0, _CLOSE)
        )
        # A beam at a cantilever's tip has hangers on one side only.
        room = {-1: crossing.low - view.band.low, 1: view.band.high - crossing.high}
        sides = [side for side in (-1, 1) if room[side] > _AT_TIP * view.band.main.depth] or [-1, 1]
        lines = [[] if typical else self._row(crossing, side) for side in sides]
        each |= len(sides) == 1
        if not spec.spacings and view.ruler.scale and len(lines[0]) > 1:
            spacing = round((lines[0][1] - lines[0][0]) * view.ruler.scale, 1)
        sure, most = _each_side(spec, each or "each_side" in callout.words, max(map(len, lines)))
        area = (
            steel_area([(Stated(spec.diameter, "written"), spec.legs or 2)])
            if spec.diameter
            else unknown(NO_CALLOUT)
        )
        hangers = []
        for drawn in lines:
            # The first lies within one spacing of the face, unless it is drawn further off.
            first = between(0.0, bounds(spacing)[1], "hanger_position")
            if drawn and view.ruler.scale:
                first = round(drawn[0] * view.ruler.scale, 1)
            for i in range(most):
                hanger = Hanger(place=junction.place, **described(spec, "stirrup", count=1))
                hanger.offset = total([scaled(junction.b, 0.5), first, scaled(spacing, i)])
                hanger.gap = spacing if i else first
                hanger.area = area if i < sure else Unknown(("hanger_count",), 0.0, bounds(area)[1])
                if typical and not isinstance(hanger.area, Unknown):
                    hanger.area = assumed(bounds(area)[0], "typical_hangers")
                hangers.append(hanger)
        run = bar_run(spec, "stirrup", junction.place, view.band.survey)
        run.count = between(len(sides) * sure, len(sides) * most, "hanger_count")
        self.member.bars.append(run)
        if typical:
            self.detailed.complete = False
        else:
            self.detailed.mention(spec, (len(sides) * sure, len(sides) * most), junction.place)
        return hangers

    def _row(self, crossing: Crossing, side: int) -> list[float]:
        """The stirrups drawn close together next to a face."""
        lines = stirrup_lines(self.view, crossing, side)
        step = (
            0.22 * self.view.band.main.depth
            if not self.view.ruler.scale
            else 1.4 * _CLOSE / self.view.ruler.scale
        )
        gaps = [b - a for a, b in pairwise(lines)]
        count = next((i for i, gap in enumerate(gaps) if gap > min(step, 1.6 * gaps[0])), len(gaps)) + 1
        return lines[:count] if count > 1 else []

    def _bent(self, crossing: Crossing, junction: Junction, bar: DrawnBars) -> list[Hanger]:
        view = self.view
        legs = dips_under(view, bar, crossing)
        hangers = []
        for low, high in legs:
            hanger = Hanger(place=junction.place, gap=0.0, **described(bar.spec, "bent-up"))
            hanger.offset = view.ruler.length(*sorted((low[0], crossing.centre)))
            area = steel_area([(bar.spec.diameter, bar.spec.total or 1)])
            sine = abs(high[1] - low[1]) / math.dist(low, high)
            hanger.area = (
                scaled(area, sine)
                if view.rise_scale
                else between(0.5 * bounds(area)[0], bounds(area)[0], "scale")
            )
            hangers.append(hanger)
        return hangers

    def _maybe(self, crossing: Crossing, bars: list[DrawnBars], zones: list[Zone], unread: bool) -> str:
        """What keeps it from being sure that there are no hanger stirrups."""
        view, survey = self.view, self.view.band.survey
        depth = view.band.main.depth
        excluded = bounds(view.depth(crossing.centre))[1] < self.notes.hangers_from
        if unread or ((self.notes.hangers or self.notes.hangers_mentioned) and not excluded):
            return NO_CALLOUT
        if any(
            bar.role == "other"
            and bar.low - depth < crossing.centre < bar.high + depth
            and bar.high - bar.low < 3 * depth
            for bar in bars
        ):
            return "hanger_position"
        here = [zone for zone in zones if zone.low - 0.3 * depth < crossing.centre < zone.high + 0.3 * depth]
        spacing = min((survey.spacing(zone.spec.spacings[0]) for zone in here), default=math.inf)
        for side in (-1, 1):
            row = self._row(crossing, side)
            if row and row[0] < 0.4 * depth and (row[1] - row[0]) * (view.ruler.scale or 0.0) < 0.8 * spacing:
                return NO_CALLOUT
        widest = max((survey.spacing(zone.spec.spacings[0]) for zone in zones), default=0.0)
        # Some programs close the regular stirrups up instead.
        closer = any(z.high - z.low < 3 * depth and survey.spacing(z.spec.spacings[0]) < widest for z in here)
        return "regular_spacing" if closer else ""


def _agreed(typical: list[Callout]) -> Callout | None:
    """A note and a detail may say the same in other words. The one that counts each side is clearest."""
    if len({(c.specs[0].diameter, c.specs[0].spacings) for c in typical}) != 1:
        return None
    readings = {c: _each_side(c.specs[0], "each_side" in c.words, 0) for c in typical}
    best = min(readings, key=lambda callout: readings[callout][1] - readings[callout][0])
    return best if all(low <= readings[best][0] <= high for low, high in readings.values()) else None


def _each_side(spec: Spec, each: bool, drawn: int) -> tuple[int, int]:
    """How many hangers lie on one side: surely, and at most. "6Ø8" may count one side or both."""
    if not spec.count:
        return min(drawn, _MOST) or 1, min(drawn, _MOST) or _MOST
    count = min(spec.count, 2 * _MOST)
    if each or spec.times == 2 or drawn == count or count % 2:
        return count, count
    return count // 2, count // 2 if drawn == count // 2 else count


def dips_under(view: Elevation, bar: DrawnBars, crossing: Crossing) -> list[tuple[XY, XY]]:
    """The foot and the head of both legs of a bar that is bent down under a secondary beam (vai bò)."""
    if not bar.shape:
        return []
    depth = view.band.main.depth
    legs = [bar.shape.foot_and_head(i) for i in bar.shape.inclines(depth)]
    near = [
        (low, high)
        for low, high in legs
        if abs(low[0] - crossing.centre) < 1.5 * (crossing.high - crossing.low) + depth
        and abs(high[0] - crossing.centre) > abs(low[0] - crossing.centre)
        and (not bar.in_place or low[1] < crossing.soffit + 0.15 * depth)
    ]
    return near if len({high[0] > crossing.centre for _, high in near}) == 2 else []
