"""Ties stirrup callouts to the stretches of a bay that they hold for."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from checker.drawing.members.cross_section import CrossSection
from checker.drawing.members.detailed import Detailed, bar_run, described, written
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.framing import Bay
from checker.drawing.shapes.scale import agrees
from checker.drawing.texts.notation import Spec
from checker.drawing.texts.survey import Callout
from checker.model.details import StirrupZone
from checker.model.members import Member
from checker.model.sheets import Box, Overlay
from checker.model.statements import CountedZone
from checker.model.values import Number, Stated, Unknown, assumed, bounds, known, steel_area

NO_LENGTH = "zone_length"
Cut = tuple[float | None, CrossSection]

_BY_EYE = 0.01  # of a span: a cut so near to a zone's end may be meant to lie in it


@dataclass(eq=False)
class Zone:
    """On the sheet. Where its ends are not given, `low` and `high` are as far as it may reach."""

    callout: Callout
    spec: Spec  # with one spacing
    low: float
    high: float
    given: tuple[bool, bool] = (True, True)
    in_section: bool = False  # only a section tells of it


def position(callout: Callout, view: Elevation) -> float:
    band = view.band
    if callout.dimension:
        return callout.dimension.box.centre[band.axis]
    return next((tip for tip in callout.tips if band.holds(tip)), callout.box.centre)[band.axis]


def pick_drawn_spacing(view: Elevation, callout: Callout, sections: Iterable[CrossSection]) -> None:
    """A mark alone has one of the spacings that the sections give for it: the one that is drawn there."""
    spec, band, x = callout.specs[0], view.band, position(callout, view)
    if spec.spacings or not spec.mark or not view.ruler.scale:
        return
    offered = {
        s
        for section in sections
        for one in section.stirrups
        if one.spec.mark == spec.mark
        for s in one.spec.spacings
    }
    panel = band.panel(x)
    middle = panel.bottom + panel.depth / 2
    lines = band.edges(Box(x - panel.depth, middle, x + panel.depth, middle), across=True)
    nearest = sorted((e.at for e in lines if 0.6 < e.length / panel.depth < 1), key=lambda at: abs(at - x))[
        :2
    ]
    for spacing in offered if len(nearest) == 2 else ():
        if agrees(band.survey.spacing(spacing), abs(nearest[0] - nearest[1]) * view.ruler.scale):
            callout.specs[0] = replace(spec, spacings=(spacing,), inferred=True)


def find_zones(
    view: Elevation, bay: Bay, callouts: list[Callout], cuts: Sequence[Cut], landmarks: Sequence[float]
) -> tuple[list[Zone], bool]:
    """Also whether they fill the bay. `landmarks` are other things that dimensions may run to."""
    zones, loose = [], []
    for callout in callouts:
        if callout.dimension:
            low, high = callout.dimension.box.range(view.band.axis)
            if min(high, bay.high) - max(low, bay.low) > min(0.5 * (high - low), 0.2 * (bay.high - bay.low)):
                zones.append(Zone(callout, callout.specs[0], max(low, bay.low), min(high, bay.high)))
        elif bay.low - view.slack <= position(callout, view) <= bay.high + view.slack:
            loose.append(callout)
    _trim_to_ends(zones, view.slack)
    # A tag on a zone that has its own range only repeats it.
    for callout in list(loose):
        x, spec = position(callout, view), callout.specs[0]
        near = [z for z in zones if z.low - view.slack < x < z.high + view.slack]
        if any(spec.inferred or z.spec.spacings == spec.spacings for z in near):
            callout.read = True
            loose.remove(callout)
        elif near and not (callout.landed or callout.tabled):
            loose.remove(callout)  # nothing ties it to a stretch that has other stirrups, so it stays unread
    chain = _chain(view, bay, loose, landmarks)
    zones += _pointed(view, bay, loose, chain, zones)
    here = [
        (x, section)
        for x, section in cuts
        if x is not None and bay.low - view.slack <= x <= bay.high + view.slack
    ]
    if not zones and not here and not callouts:
        here = [(bay.centre, section) for x, section in cuts if x is None]
    zones += _from_sections(bay, here, chain, zones)
    zones = [part for zone in zones for part in _split(zone, chain, len(zones) == 1)]
    zones.sort(key=lambda zone: (zone.low, zone.high))
    return zones, _filled(view, bay, zones)


def _trim_to_ends(zones: list[Zone], slack: float) -> None:
    """A range over a whole span gives the stirrups between the closer ones at its ends."""
    for zone in (zone for zone in zones if not zone.spec.count):
        length = zone.high - zone.low
        shorter = [z for z in zones if z.high - z.low < length / 2 and z.spec.diameter == zone.spec.diameter]
        for end in (z for z in shorter if max(z.spec.spacings) < min(zone.spec.spacings)):
            if abs(end.low - zone.low) < slack:
                zone.low = end.high
            elif abs(end.high - zone.high) < slack:
                zone.high = end.low


def _chain(
    view: Elevation, bay: Bay, loose: list[Callout], landmarks: Sequence[float]
) -> list[tuple[float, float]]:
    """The row of dimensions that divides the bay into zones."""
    axis, slack = view.band.axis, view.slack
    first, last = bay.reach
    rows: dict[int, list[tuple[float, float]]] = defaultdict(list)
    for dimension in view.band.dimensions:
        low, high = dimension.box.range(axis)
        inside = (
            first - slack <= low and high <= last + slack and min(high, bay.high) - max(low, bay.low) > slack
        )
        if dimension.axis == axis and inside:
            rows[round(dimension.a[1 - axis] / (4 * slack))].append((max(low, bay.low), min(high, bay.high)))
    spots = [(position(callout, view), callout.specs[0].spacings) for callout in loose]
    offers = []
    for row in map(sorted, rows.values()):
        holds = [{spacings for x, spacings in spots if low <= x <= high} for low, high in row]
        tiles = sum(high - low for low, high in row) > 0.9 * (bay.high - bay.low)
        if tiles and all(len(found) <= 1 for found in holds):
            joints = [high for _, high in row[:-1]]
            own = sum(all(abs(joint - mark) > slack for mark in landmarks) for joint in joints)
            if own or len({spacings for _, spacings in spots}) != 1 or all(holds):
                offers.append(((sum(map(bool, holds)), own, -len(row)), row))
    return max(offers)[1] if offers else []


def _pointed(
    view: Elevation, bay: Bay, loose: list[Callout], chain: list[tuple[float, float]], ranged: list[Zone]
) -> list[Zone]:
    loose = sorted(loose, key=lambda callout: position(callout, view))
    spots = [position(callout, view) for callout in loose]
    zones: list[Zone] = []
    for i, (callout, x) in enumerate(zip(loose, spots, strict=True)):
        spec = callout.specs[0]
        if link := next(((a, b) for a, b in chain if a - view.slack <= x <= b + view.slack), None):
            zone = Zone(callout, spec, *link)
        else:
            low = max([bay.low, *(z.high for z in ranged if z.high <= x)])
            high = min([bay.high, *(z.low for z in ranged if z.low >= x)])
            before, after = (
                spots[j] if 0 <= j < len(spots) and low < spots[j] < high else None for j in (i - 1, i + 1)
            )
            zone = Zone(
                callout,
                spec,
                low if before is None else before,
                high if after is None else after,
                (before is None, after is None),
            )
        if zones and (zones[-1].low, zones[-1].spec) == (zone.low, zone.spec):
            callout.read = True
        else:
            zones.append(zone)
    return zones


def _from_sections(
    bay: Bay, cuts: Sequence[Cut], chain: list[tuple[float, float]], zones: list[Zone]
) -> list[Zone]:
    """For the stretches that the elevation has no callout for."""
    found: list[Zone] = []
    for x, section in sorted(cuts, key=lambda cut: cut[0] or 0.0):
        x = min(max(x or 0.0, bay.low), bay.high)
        for one in (one for one in section.stirrups if one.spec.spacings and _is_own(one.spec, zones)):
            near = _BY_EYE * (bay.high - bay.low)
            if any(zone.low - near <= x <= zone.high + near for zone in zones):
                continue
            low, high = next(((a, b) for a, b in chain if a <= x <= b), (bay.low, bay.high))
            if not any((z.low, z.high, z.spec.spacings) == (low, high, one.spec.spacings) for z in found):
                found.append(Zone(one.callout, replace(one.spec, count=None), low, high, in_section=True))
    for zone in found:
        if any(other is not zone and other.low == zone.low for other in found):
            zone.given = (False, False)
    return found


def _is_own(spec: Spec, zones: list[Zone]) -> bool:
    """A sketch beside a section, with a mark that no zone has, is of ties elsewhere, as in the footing."""
    return not (
        spec.length and spec.mark and zones and all(zone.spec.mark not in ("", spec.mark) for zone in zones)
    )


def _split(zone: Zone, chain: list[tuple[float, float]], alone: bool) -> list[Zone]:
    """For "100/200/100", and "100-200", which is close at both ends."""
    spacings = zone.spec.spacings
    if len(spacings) == 1:
        return [zone]
    links = [(a, b) for a, b in chain if zone.low <= (a + b) / 2 <= zone.high] if len(chain) > 1 else []
    links = chain if alone and len(chain) == 3 else links
    if len(spacings) == 2 and len(links) == 3:
        spacings = (min(spacings), max(spacings), min(spacings))
    specs = [replace(zone.spec, spacings=(spacing,), count=None) for spacing in spacings]
    if len(links) == len(specs):
        return [replace(zone, spec=spec, low=a, high=b) for spec, (a, b) in zip(specs, links, strict=True)]
    last = len(specs) - 1
    return [
        replace(
            zone, spec=spec, given=(zone.given[0] and i == 0 and last > 1, zone.given[1] and i == last > 1)
        )
        for i, spec in enumerate(specs)
    ]


def _filled(view: Elevation, bay: Bay, zones: list[Zone]) -> bool:
    """A gap may be one spacing wide, or lie at a secondary beam."""
    if not zones:
        return False
    depth, survey = view.band.main.depth, view.band.survey
    widest = max(survey.spacing(zone.spec.spacings[0]) for zone in zones)
    end = bay.low
    for low, high in [*((zone.low, zone.high) for zone in zones), (bay.high, bay.high)]:
        length = known(view.ruler.length(end, low))
        small = low - end < 0.2 * depth if length is None else length <= min(widest, 200.0)
        crossed = any(c.low - depth < end and low < c.high + depth for c in bay.crossings)
        if low > end and not (small or crossed):
            return False
        end = max(end, high)
    return True


def add_zone(
    view: Elevation, zone: Zone, section: CrossSection | None, member: Member, detailed: Detailed
) -> StirrupZone:
    spec, survey = zone.spec, view.band.survey
    spacing = survey.spacing(spec.spacings[0])
    low, high = view.station(zone.low), view.station(zone.high)
    vague = Unknown((NO_LENGTH,), bounds(low)[0], bounds(high)[1])
    ends = (low if zone.given[0] else vague, high if zone.given[1] else vague)
    length = view.ruler.length(zone.low, zone.high)
    if not all(zone.given):
        length = Unknown((NO_LENGTH,), 0.0, bounds(length)[1])
    box = view.stretch(zone.low, zone.high)
    place = view.place("zone", box, [zone.callout], between=ends)
    stirrups = StirrupZone(
        place=place, start=ends[0], end=ends[1], spacing=written(spacing), **described(spec, "stirrup")
    )
    stirrups.legs = legs(spec, section, member)
    stirrups.area = steel_area([(stirrups.diameter, bounds(stirrups.legs)[0])])
    shortest, longest = (end / spacing for end in bounds(length))
    counts = (max(1.0, shortest - 1), longest + 2)
    if spec.count and not spec.inferred:
        stirrups.count, counts = written(spec.count), (spec.count, spec.count)
        if known(length):
            counted = CountedZone(
                place=place, spacing=written(spacing), length=length, **described(spec, "stirrup")
            )
            counted.count = stirrups.count
            member.counted_zones.append(counted)
        if shortest > spec.count + 1:
            # Too few to fill the zone: spread out, they would be further apart than is written.
            stirrups.spacing = Unknown(("stirrup_count",), spacing, bounds(length)[0] / spec.count, spacing)
    else:
        stirrups.count = math.floor(shortest + 1e-6) + 1 if known(length) else Unknown((NO_LENGTH,), 1.0)
    rings = spec.times if spec.count else max(1, math.ceil(bounds(stirrups.legs)[0] / 2))
    run = bar_run(spec, "stirrup", place, survey)
    run.start, run.end, run.count = *ends, stirrups.count if not spec.total else written(spec.total)
    member.bars.append(run)
    member.stirrup_zones.append(stirrups)
    detailed.mention(spec, (counts[0] * spec.times, counts[1] * rings), place)
    # Zones whose ends are not given lie over one another.
    together = [spacing] if all(zone.given) else map(survey.spacing, zone.callout.specs[0].spacings)
    label = f"Ø{spec.diameter:g}@{'/'.join(f'{one:g}' for one in together)}"
    detailed.overlays.append(Overlay("zone", box, label))
    zone.callout.read = True
    return stirrups


def legs(spec: Spec, section: CrossSection | None, member: Member) -> Number:
    if spec.legs:
        return Stated(spec.legs, "written")
    return (section and section.legs(member.kind == "column")) or (
        2 * spec.times if spec.times > 1 else assumed(2.0, "two_legs")
    )
