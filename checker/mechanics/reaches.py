"""A member's clear lengths, and the stirrups and bent-up bars that carry shear along each."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from checker.model.details import Span, StirrupZone
from checker.model.layout import Piece
from checker.model.loading import Array
from checker.model.members import Member
from checker.model.series import Picks, Series
from checker.model.values import (
    Number,
    Unknown,
    between,
    bounds,
    either,
    known,
    shown,
    steel_area,
    total,
    unknown,
)

HAIR = 0.01  # mm: beside a jump in the forces, or the end of a bar
_VAGUE = 60.0  # mm: a station that is known no better than this is not known
_SAME_PLANE = 50.0


def station(value: Number) -> float | None:
    low, high = bounds(value)
    return (low + high) / 2 if high - low <= _VAGUE else None


def middle(value: Number) -> float:
    low, high = bounds(value)
    return (low + high) / 2 if high < math.inf else low


def is_inclined(piece: Piece, member: Member) -> bool:
    return piece.role == "bent-up" and abs(middle(piece.rise[1]) - middle(piece.rise[0])) > 0.25 * middle(
        member.h
    )


def area_of(piece: Piece) -> Number:
    low, high = (
        bounds(steel_area([(piece.diameter, count)]))[i] for i, count in enumerate(bounds(piece.count))
    )
    missing = [name for v in (piece.diameter, piece.count) if isinstance(v, Unknown) for name in v.missing]
    return between(0.0 if piece.doubt else low, high, *missing, *filter(None, [piece.doubt]))


@dataclass(frozen=True)
class Plane:
    """Bars bent up at one section."""

    start: float
    end: float
    area: Number
    angle: float
    heading: int  # of the cracks that it crosses


@dataclass(eq=False)
class Reach:
    """A clear span, or a column's clear height."""

    member: Member
    start: float
    end: float
    held: tuple[bool, bool]  # by a support, at each end
    cantilever: bool
    holes: tuple[tuple[float, float, float], ...] = ()  # as in `Span`
    steps: tuple[float, ...] = ()

    @property
    def length(self) -> float:
        return self.end - self.start

    def face(self, heading: int) -> float:
        """Where the cracks that run this way start from."""
        return self.start if heading > 0 else self.end

    @cached_property
    def zones(self) -> list[StirrupZone]:
        """From end to end without a break, with known stations."""
        zones = [
            zone
            for zone in self.member.stirrup_zones
            if bounds(zone.end)[1] > self.start + 1 and bounds(zone.start)[0] < self.end - 1
        ]
        lacking = self.member.unmeasured.get("stirrup_zones", "" if zones else "bars")
        if lacking or any(None in (station(zone.start), station(zone.end)) for zone in zones):
            return [self._any_of(zones, lacking)]
        zones.sort(key=lambda zone: middle(zone.start))
        cuts = [
            self.start,
            *(min(max(middle(zone.start), self.start), self.end) for zone in zones[1:]),
            self.end,
        ]
        zones = [replace(z, start=a, end=b) for z, a, b in zip(zones, cuts, cuts[1:], strict=False) if b > a]
        for junction in self.member.junctions if not self.member.drawn else ():
            offsets = [bounds(h.offset)[1] for h in junction.hangers if h.role == "stirrup"]
            if offsets and self.start < middle(junction.at) < self.end:
                for side in (-1, 1):
                    zones = _without_hangers(
                        zones, middle(junction.at), side * max(offsets), middle(junction.b)
                    )
        return zones

    def _any_of(self, zones: list[StirrupZone], lacking: str) -> StirrupZone:
        whole = StirrupZone(role="stirrup", start=self.start, end=self.end, h0=self.member.h0)
        for name in ("area", "spacing", "diameter", "legs", *["h0"] * bool(zones)):
            if lacking and name != "h0":
                setattr(whole, name, unknown(lacking))
            else:
                setattr(whole, name, either([getattr(zone, name) for zone in zones], "zone_length"))
        whole.steel = self.member.stirrup_steel
        if not lacking and len({known(zone.closed) for zone in zones}) == 1:
            whole.closed = zones[0].closed
        return whole

    def zone_at(self, x: Array) -> Any:
        starts = [middle(zone.start) for zone in self.zones]
        return np.clip(np.searchsorted(starts, x, side="right") - 1, 0, None)

    def stirrups(self, name: str, index: Any) -> Any:
        """One value of the zones, at each place."""
        values = [getattr(zone, name) for zone in self.zones]
        if name == "steel":
            return Picks(values, index)
        if name == "closed":
            values = [
                Unknown(v.missing, 0.0, 1.0) if isinstance(v, Unknown) else float(bool(known(v)))
                for v in values
            ]
        return Series.of(values, index)

    def depth_over(self, near: Array, far: Array) -> Series:
        """The effective depth for shear between two stations, from the zone at the first."""
        h0: Series = self.stirrups("h0", self.zone_at(near))
        low, high, missing = h0.low, h0.high, set(h0.missing)
        if self.member.depths:
            # A zone has its least depth, which a haunch may add to.
            at, depths = np.array([(x, middle(h)) for x, h in self.member.depths]).T
            deepest = np.maximum(np.interp(near, at, depths), np.interp(far, at, depths))
            low = np.minimum(low, self.stirrups("h0", self.zone_at(far)).low)
            high = np.maximum(high, deepest - self._inset(at, depths))
            missing.add("shape")
        for start, end, share in self.holes:
            crossed = (np.minimum(near, far) <= end) & (np.maximum(near, far) >= start)
            low = np.where(crossed, np.minimum(low, h0.low * (1 - share)), low)
            missing.add("opening")
        return Series(low, high, tuple(sorted(missing)), h0.note)

    def _inset(self, at: Array, depths: Array) -> float:
        """From a face to its bars."""
        zone = self.zones[0]
        xs = np.clip([middle(zone.start), middle(zone.end), *at], middle(zone.start), middle(zone.end))
        return max(float(np.interp(xs, at, depths).min()) - bounds(zone.h0)[1], 0.0)

    @cached_property
    def h0(self) -> float:
        """For laying out places only."""
        depths = [shown(zone.h0) or middle(zone.h0) for zone in self.zones]
        return max(min(depths), 0.5 * middle(self.member.h), 50.0)

    @cached_property
    def planes(self) -> list[Plane]:
        member, planes = self.member, list[Plane]()
        for piece in sorted(member.pieces, key=lambda piece: piece.start):
            centre = (piece.start + piece.end) / 2
            hanger = any(b.hanger is True and b.diameter == piece.diameter for b in member.bent_bars) and any(
                abs(middle(junction.at) - centre) < 1.5 * middle(member.h) for junction in member.junctions
            )
            if not (is_inclined(piece, member) and self.start < centre < self.end) or hanger:
                continue
            drop = middle(piece.rise[0]) - middle(piece.rise[1])
            angle = math.degrees(math.atan2(abs(drop), piece.end - piece.start))
            plane = Plane(piece.start, piece.end, area_of(piece), angle, 1 if drop > 0 else -1)
            last = planes[-1] if planes else None
            if last and last.heading == plane.heading and plane.start - last.start <= _SAME_PLANE:
                planes[-1] = replace(last, area=total([last.area, plane.area]), angle=min(last.angle, angle))
            else:
                planes.append(plane)
        return planes


def _without_hangers(zones: list[StirrupZone], at: float, reach: float, width: float) -> list[StirrupZone]:
    """Hangers carry the secondary beam, not the shear: the regular stirrups are taken to run on to it."""
    edge = at + reach
    low, high = sorted((edge, edge + math.copysign(400.0, reach)))
    beyond = [zone for zone in zones if middle(zone.end) > low + 1 and middle(zone.start) < high - 1]
    if not beyond:
        return zones
    regular = max(beyond, key=lambda zone: min(middle(zone.end), high) - max(middle(zone.start), low))
    # The odd gap between the last regular stirrup and the first hanger goes too.
    low, high = sorted((at, edge + math.copysign(middle(regular.spacing), reach)))
    result = []
    for zone in zones:
        start, end = middle(zone.start), middle(zone.end)
        # A gap that the secondary beam does not explain stays a gap.
        stays = middle(zone.spacing) > max(middle(regular.spacing), width + 150)
        parts = ((zone, start, min(end, low)), (zone if stays else regular, max(start, low), min(end, high)))
        result += [replace(z, start=a, end=b) for z, a, b in (*parts, (zone, max(start, high), end)) if b > a]
    return result


def reaches_of(member: Member) -> list[Reach] | None:
    """None where the stations are not known."""
    spans: list[Span] = member.spans if member.kind == "beam" else member.storeys
    reaches = []
    for span in spans:
        start, end = station(span.start), station(span.end)
        if start is None or end is None:
            return None
        held = [
            member.kind != "beam" or any(abs(middle(getattr(s, face)) - x) <= _VAGUE for s in member.supports)
            for face, x in (("end", start), ("start", end))
        ]
        cantilever = known(span.cantilever) is True
        reaches.append(Reach(member, start, end, (held[0], held[1]), cantilever, span.holes, span.steps))
    return reaches or None
