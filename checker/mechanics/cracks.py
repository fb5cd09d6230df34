"""Every inclined crack of a span, with the shear at its far end."""

import math
from typing import Any

import numpy as np

from checker.mechanics.reaches import HAIR, Reach, middle
from checker.mechanics.steel import Steel, series
from checker.model.details import StirrupZone
from checker.model.loading import Array, Diagram, LoadCase, Loading
from checker.model.places import Place
from checker.model.series import Picks, Series
from checker.model.strength import Crack, CrackStirrups
from checker.model.values import Unknown, bounds, unknown

_LONGEST = 4  # times h0; no code gives a longer crack less than this one
_EVEN = 1e-6  # kN


def cracks_of(reach: Reach, loading: Loading) -> list[Crack]:
    return [family for heading in (1, -1) if (family := _family(reach, loading, heading))]


def turning_point(reach: Reach, shear: Diagram) -> float:
    """Where the shear is least. Cracks run from the supports towards it."""
    if reach.cantilever:
        return reach.end if reach.held[0] else reach.start
    xs = np.linspace(reach.start + HAIR, reach.end - HAIR, 201)
    values = shear.at(xs)
    if values.min() < 0 < values.max() and np.count_nonzero(np.diff(values > 0)) == 1:
        # Exactly at a jump, and half-way along a stretch with no shear.
        fine = np.union1d(xs, np.clip([shear.stations - HAIR, shear.stations + HAIR], xs[0], xs[-1]))
        sides = sorted((fine[sign * shear.at(fine) > 0] for sign in (1, -1)), key=np.mean)
        return float(sides[0][-1] + sides[1][0]) / 2
    return float(xs[np.abs(values) <= np.abs(values).min() + _EVEN].mean())


def _candidates(reach: Reach, loading: Loading, heading: int) -> tuple[Array, Array]:
    """Roots and tips, as distances from the face.

    Between the stations where the shear or the stirrups change, a crack's margin varies steadily,
    so the worst has an end at one of them, or its last h0 or 2·h0 starting at one.
    """
    h0, face = reach.h0, reach.face(heading)

    def inside(stations: Any) -> Array:
        distances = heading * (np.asarray(stations, float) - face)
        return np.unique(distances[(distances > 1) & (distances < reach.length - 1)])

    changes = inside(
        [middle(zone.start) for zone in reach.zones] + [x for p in reach.planes for x in (p.start, p.end)]
    )
    rows = inside(loading.stations())
    tips = np.concatenate(
        [
            np.arange(0, reach.length, h0 / 6)[1:],
            rows,
            [reach.length],
            changes,
            changes + h0,
            changes + 2 * h0,
        ]
    )
    tips = np.unique(np.round(tips, 2))
    lengths = h0 * np.arange(1, 6 * _LONGEST + 1) / 6
    # From the face, the lengths are finer, and follow the depth that is there.
    first = reach.zones[0 if heading > 0 else -1].h0
    fine = np.concatenate(
        [depth * np.arange(1, 60 * _LONGEST + 1) / 60 for depth in {bounds(first)[0] or h0, h0}]
    )
    fine = np.concatenate([fine, tips[tips <= _LONGEST * h0]])
    spans = np.subtract.outer(rows, rows)
    to_row, from_row = np.nonzero((spans > 1) & (spans <= _LONGEST * h0))
    roots = np.concatenate([np.zeros(len(fine)), np.subtract.outer(tips, lengths).ravel(), rows[from_row]])
    tips = np.concatenate([fine, np.repeat(tips, len(lengths)), rows[to_row]])
    within = (roots >= 0) & (tips <= reach.length + HAIR)
    return roots[within], tips[within]


def _shear(reach: Reach, case: LoadCase, roots: Array, tips: Array, heading: int) -> Array:
    """At the tips; −1 for a crack that this case does not open."""
    shear = case.forces["Q"]
    near, far = shear.at(roots + heading * HAIR), shear.at(tips - heading * HAIR)
    before_turn = heading * (turning_point(reach, shear) - (roots + tips) / 2) > 0
    fall = np.abs(near) - np.abs(far)
    opens = (near * far >= 0) & ((fall > _EVEN) | ((fall >= -_EVEN) & before_turn))
    # A shear given without its sign rises again past its least.
    sizes = np.abs(shear.values)
    for i in np.flatnonzero((sizes[1:-1] <= sizes[:-2]) & (sizes[1:-1] < sizes[2:])) + 1:
        passed = (heading * (shear.stations[i] - roots) > HAIR) & (
            heading * (tips - shear.stations[i]) > HAIR
        )
        opens &= ~(passed & (sizes[i] < np.abs(far)))
    return np.where(opens, np.abs(far), -1.0)


def _governing(reach: Reach, loading: Loading, shears: Array) -> tuple[Any, Any]:
    """Cases and cracks. A case is left out where another has more shear and a worse axial force."""
    axial = np.array(
        [
            case.forces["N"].at(reach.start + reach.length / 2) if loading.has("N") else 0.0
            for case in loading.cases
        ]
    )
    keep = np.zeros(shears.shape, bool)
    if reach.member.twisted:
        keep[:] = True
    elif np.ptp(axial) == 0:
        keep[shears.argmax(axis=0), np.arange(shears.shape[1])] = True
    else:
        # Heavy compression lowers the capacity again, so either end of the range may govern.
        for order in (np.argsort(axial), np.argsort(-axial)):
            keep[order] |= np.diff(np.maximum.accumulate(shears[order]), axis=0, prepend=-2.0) > 0
    cases, cracks = np.nonzero(keep & (shears >= 0))
    return cases, cracks


def rows_note(reach: Reach, loading: Loading) -> str:
    """Names the assumption, where the rows stop well short of an end of the span."""
    rows = loading.stations()
    short = max(rows[0] - reach.start, reach.end - rows[-1]) > reach.length / 4
    return "constant_beyond" if short else ""


def force_at(loading: Loading, force: str, cases: Any, x: Array) -> Array:
    """0 where the file does not give it."""
    values = np.zeros(len(x))
    for number in np.unique(cases) if loading.has(force) else ():
        own = cases == number
        values[own] = loading.cases[number].forces[force].at(x[own])
    return values


def _family(reach: Reach, loading: Loading, heading: int) -> Crack | None:
    face = reach.face(heading)
    roots, tips = (face + heading * distances for distances in _candidates(reach, loading, heading))
    shears = np.array([_shear(reach, case, roots, tips, heading) for case in loading.cases])
    cases, kept = _governing(reach, loading, shears)
    if not len(kept):
        return None
    roots, tips = roots[kept], tips[kept]
    inner = tips - heading * HAIR
    at_tip = reach.zone_at(inner)
    sagging = Series.exact(force_at(loading, "M", cases, inner) > 0) if loading.has("M") else unknown("M")
    values: dict[str, Any] = {
        "at": Series.exact(tips),
        "case": Picks([case.name for case in loading.cases], cases),
        "C": Series.exact(np.abs(tips - roots)),
        "Q": Series.exact(shears[cases, kept], rows_note(reach, loading)),
        "N": Series.exact(force_at(loading, "N", cases, inner)) if loading.has("N") else 0.0,
        "h0": reach.depth_over(roots + heading * HAIR, inner),
        "flange": sagging if reach.member.kind == "beam" else False,
        "Asw": reach.stirrups("area", at_tip),
        "stirrup_diameter": reach.stirrups("diameter", at_tip),
        "stirrup_steel": reach.stirrups("steel", at_tip),
        "bent_area": _bent_area(reach, np.minimum(roots, tips), np.maximum(roots, tips), heading),
    }
    values["spacing"] = reach.stirrups("spacing", at_tip)
    values["T"] = Series.exact(np.abs(force_at(loading, "T", cases, inner))) if loading.has("T") else 0.0
    if reach.member.twisted and reach.member.pieces and "pieces" not in reach.member.unmeasured:
        # Near a free end the bars have not begun.
        margin = [0.0 if held else reach.h0 / 2 for held in reach.held]
        steel = Steel(reach.member, np.clip(inner, reach.start + margin[0], reach.end - margin[1]))
        values["As_side"] = series(steel.side_area(), steel.areas)
    zones = [_seen(zone, loading, tips, heading) for zone in reach.zones]
    return Crack(
        place=Place("crack"), extent=(roots, tips), origin=face, zones=list(filter(None, zones)), **values
    )


def _seen(zone: StirrupZone, loading: Loading, tips: Array, heading: int) -> CrackStirrups | None:
    start, end = middle(zone.start), middle(zone.end)
    near, far = (np.maximum(heading * (tips - x), 0.0) for x in (end, start)[::heading])
    if not far.any():
        return None
    values: dict[str, Any] = {"near": Series.exact(near), "far": Series.exact(far)}
    return CrackStirrups(
        role="stirrup",
        diameter=zone.diameter,
        steel=zone.steel,
        area=zone.area,
        spacing=zone.spacing,
        Q=loading.peak("Q", start + HAIR, end - HAIR),
        **values,
    )


def _bent_area(reach: Reach, low: Array, high: Array, heading: int) -> Series | float | Unknown:
    if reach.member.kind == "beam" and "pieces" in reach.member.unmeasured and reach.member.bent_bars:
        return unknown(reach.member.unmeasured["pieces"])
    planes = [plane for plane in reach.planes if plane.heading == heading]
    if not planes:
        return 0.0
    # The crack rises and the bar falls, so they cross wherever the two overlap.
    least, most = (
        sum(
            ((low < p.end) & (high > p.start)) * bounds(p.area)[i] * math.sin(math.radians(p.angle))
            for p in planes
        )
        for i in (0, 1)
    )
    return Series(np.asarray(least), np.asarray(most), ("bar_ends",))
