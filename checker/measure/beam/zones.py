"""The zones of a span's stirrups, with the depths and the bars that they serve."""

from dataclasses import replace

from checker.measure.beam.wrapping import add_wrapping
from checker.measure.cages import Held
from checker.measure.linear.sections import BeamSection
from checker.measure.linear.spans import Bay
from checker.measure.linear.stirrups import (
    HIDDEN_SUPPORT,
    Limit,
    StirrupSet,
    stirrup_sets,
    stirrup_zones,
    with_legs,
)
from checker.measure.linear.voids import Void
from checker.model.details import StirrupZone
from checker.model.values import Number, between, bounds, either, greatest, known, least, unknown

Stations = list[tuple[float, Held]]


def chord_of(x: float, stirrup: Held, section: BeamSection) -> str:
    """For a stirrup that lies under or over a duct, "bottom" or "top"."""
    for duct in section.ducts:
        if duct.start < x < duct.end:
            low, high = stirrup.line.box[:, 2].tolist()
            middle = (duct.low + duct.high) / 2
            return "bottom" if high < middle else "top" if low > middle else ""
    return ""


def span_zones(
    bay: Bay, sets: list[StirrupSet], stations: Stations, section: BeamSection
) -> list[StirrupZone]:
    """`sets` are those over the whole depth. Each chord at a duct has zones of its own."""
    start, end = (_limit(bay, side, sets) for side in (0, 1))
    zones: list[StirrupZone] = []
    for duct, before, after in _ducts(section, sets, start, end):
        if before.x > start.x + 1:
            zones += _solid_zones(bay, sets, start, before, section)
        for chord in ("bottom", "top"):
            hoops = with_legs(stirrup_sets([s for s in stations if chord_of(*s, section) == chord]))
            for zone in stirrup_zones(sorted(sets + hoops, key=lambda one: one.x), before, after):
                _in_chord(zone, bay, duct, chord, section)
                zones.append(zone)
        start = after
    if end.x > start.x + 1:
        zones += _solid_zones(bay, sets, start, end, section)
    return zones


def _limit(bay: Bay, side: int, sets: list[StirrupSet]) -> Limit:
    x = bay.end if side else bay.start
    beyond = [s.x for s in sets if (s.x > x if side else s.x < x)]
    if bay.following[side] and beyond:
        return Limit(min(beyond) if side else max(beyond))
    firm = bay.supports[side] or bay.cantilever
    return Limit(x, 0.0 if firm else HIDDEN_SUPPORT * bay.length, face=bool(bay.supports[side]))


def _ducts(
    section: BeamSection, sets: list[StirrupSet], start: Limit, end: Limit
) -> list[tuple[Void, Limit, Limit]]:
    """Each with the whole stirrups on its two sides. Ducts with none between them count as one."""
    found: list[tuple[Void, Limit, Limit]] = []
    for duct in section.ducts:
        if duct.end <= start.x or duct.start >= end.x:
            continue
        before = [start, *(Limit(s.x) for s in sets if start.x < s.x <= duct.start)][-1]
        after = next((Limit(s.x) for s in sets if duct.end <= s.x < end.x), end)
        if found and before.x < found[-1][2].x:
            earlier, before, _ = found.pop()
            duct = replace(duct, low=min(duct.low, earlier.low), high=max(duct.high, earlier.high))
        found.append((duct, before, after))
    return found


def _solid_zones(
    bay: Bay, sets: list[StirrupSet], start: Limit, end: Limit, section: BeamSection
) -> list[StirrupZone]:
    zones = stirrup_zones(sets, start, end)
    for zone in zones:
        _add_depths(zone, bay, section)
        low, high = max(bay.start, bounds(zone.start)[0]), min(bay.end, bounds(zone.end)[0])
        if own := [one for one in sets if low <= one.x <= high and zone.count]:
            add_wrapping(zone, own, section)
        else:
            zone.wraps = bool(zone.count)  # those of the next element are judged there
    return zones


def _in_chord(zone: StirrupZone, bay: Bay, duct: Void, chord: str, section: BeamSection) -> None:
    """The codes do not say whether the depth of the chord or that of the beam sets the limits."""
    _add_depths(zone, bay, section)
    x = (duct.start + duct.end) / 2
    lost = section.top(x) - duct.low if chord == "bottom" else duct.high - section.soffit(x)

    def ranged(h0: Number) -> Number:
        low, high = bounds(h0)
        return between(max(low - lost, 1.0), high, "opening")

    zone.h0, zone.h0_bottom, zone.h0_top = map(ranged, (zone.h0, zone.h0_bottom, zone.h0_top))
    zone.wraps = known(zone.closed) or unknown("opening")


def _add_depths(zone: StirrupZone, bay: Bay, section: BeamSection) -> None:
    start, end = max(bay.start + 1, bounds(zone.start)[0]), min(bay.end - 1, bounds(zone.end)[0])
    xs = [start + (end - start) * share for share in (0, 0.25, 0.5, 0.75, 1)]
    xs += [x for x in section.changes if start < x < end]
    hogging = {known(bay.hogging(x)) for x in xs}
    # Stations with the very same layers have the same depths too.
    xs = list({id(section.layers(x)): x for x in xs}.values())
    layers = {x: section.layers(x) for x in xs}
    for role in ("bottom", "top"):
        present = [x for x in xs if layers[x][role]] or xs
        setattr(zone, f"h0_{role}", least(section.h0(x, role) for x in present))
    if bay.cantilever:
        zone.h0 = zone.h0_top
    elif hogging == {False} or not any(layers[x]["top"] for x in xs):
        zone.h0 = zone.h0_bottom
    else:
        surely = zone.h0_bottom if False in hogging else greatest([zone.h0_bottom, zone.h0_top])
        zone.h0 = either([least([zone.h0_bottom, zone.h0_top]), surely], "M")
    sizes = [bar.held.size for x in xs for bars in layers[x].values() for bar in bars]
    if sizes:
        zone.d_min, zone.d_max = least(sizes), greatest(sizes)
