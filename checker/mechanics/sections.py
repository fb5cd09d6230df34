"""Every section of a span in every load case, with its steel."""

from typing import Any

import numpy as np

from checker.mechanics.cracks import force_at, rows_note, turning_point
from checker.mechanics.reaches import HAIR, Reach, middle
from checker.mechanics.steel import Steel, series
from checker.model.loading import Array, Loading
from checker.model.places import Place
from checker.model.series import Picks, Series
from checker.model.strength import Section
from checker.model.values import greatest, least, unknown

_STEPS = 100
_PINNED = 0.05  # an end moment under this share of the member's largest is a simple support's


def bending_sections(reach: Reach, loading: Loading) -> list[Section]:
    x = stations_of(reach, loading)
    # At a step the bars of one level hand over to those of another, which plane sections do not show.
    for step in reach.steps:
        x = x[np.abs(x - step) > middle(reach.member.h) / 2]
    if not len(x):
        return []
    index, cases = (grid.ravel() for grid in np.meshgrid(np.arange(len(x)), np.arange(len(loading.cases))))
    steel, families = Steel(reach.member, x), []
    centre = reach.start + reach.length / 2
    # The top is judged at each support by itself.
    for face, origin, own in (
        ("bottom", centre, x == x),
        ("top", reach.start, x < centre),
        ("top", reach.end, x >= centre),
    ):
        if reach.cantilever and face == "top":
            own = own == own if reach.held[origin == reach.end] else own != own
        if own.any():
            chosen = own[index]
            hogging = np.full((2, chosen.sum()), float(face == "top"))
            values = _forces(reach, loading, cases[chosen], x[index[chosen]], hogging[0])
            values |= _stirrups(reach, x[index[chosen]]) | _steel(steel, index[chosen], hogging)
            families.append(Section(place=Place("section", detail=face), origin=origin, face=face, **values))
    return families


def shear_sections(reach: Reach, loading: Loading) -> list[Section]:
    member, x = reach.member, stations_of(reach, loading, to_the_ends=True)
    turns = np.array([turning_point(reach, case.forces["Q"]) for case in loading.cases])
    steel, families = Steel(member, np.clip(x, *stations_of(reach, loading)[[0, -1]])), []
    for heading in (1, -1):
        cases, index = np.nonzero(heading * (turns[:, None] - x) > 0)
        if not len(index):
            continue
        at = x[index]
        hogging = np.array([np.zeros(len(at)), np.ones(len(at))])
        face: Any = unknown("M")
        if loading.has("M"):
            hogging[:] = force_at(loading, "M", cases, at) < -1e-3 * loading.peak("M")
            face = Picks(["bottom", "top"], hogging[0].astype(int))
        values = (
            _forces(reach, loading, cases, at, hogging[0]) | _stirrups(reach, at) | _bent(reach, at, heading)
        )
        values["Q_beyond"] = Series.exact(_beyond(reach, loading, cases, at, heading))
        if member.kind != "beam":
            values |= _of_column(reach)
        elif "pieces" not in member.unmeasured:
            values |= _steel(steel, index, hogging)
        else:
            values["h"] = member.h
        values["h0"] = reach.depth_over(at, at)
        family = Section(place=Place("section"), origin=reach.face(heading), face=face, **values)
        if member.kind != "beam" or "pieces" in member.unmeasured:
            family.unmeasured = {"bars": member.unmeasured.get("pieces", "bar_layout")}
        families.append(family)
    return families


def stations_of(reach: Reach, loading: Loading, to_the_ends: bool = False) -> Array:
    """Closely spaced, and on both sides of every change."""
    member, ends = reach.member, [reach.start + HAIR, reach.end - HAIR]
    for side, sign in ((0, 1), (1, -1)):
        # At a free end, or a simple one whose support is not modelled, bars and moment start together.
        unloaded = not loading.has("M") or loading.peak(
            "M", ends[side], ends[side]
        ) <= _PINNED * loading.peak("M")
        if unloaded and not (reach.held[side] or to_the_ends):
            ends[side] += sign * min(middle(member.h) / 2, reach.length / 4)
    changes = np.concatenate(
        [
            loading.stations() if loading.cases else [],
            [x for piece in member.pieces for x in (piece.start, piece.end)],
            [middle(zone.start) for zone in reach.zones],
            [x for x, _ in member.depths],
            [(start + end) / 2 for start, end, _ in reach.holes],
        ]
    )
    x = np.concatenate([np.linspace(*ends, _STEPS + 1), changes - HAIR, changes + HAIR])  # type: ignore[call-overload]
    return np.unique(x[(x >= ends[0]) & (x <= ends[1])])


def _forces(reach: Reach, loading: Loading, cases: Any, x: Array, hogging: Array) -> dict[str, Any]:
    def force(name: str) -> Array:
        return force_at(loading, name, cases, x)

    faces = [face for face, held in zip((reach.start, reach.end), reach.held, strict=True) if held]
    values: dict[str, Any] = {
        "extent": (x, x),
        "at": Series.exact(x),
        "case": Picks([case.name for case in loading.cases], cases),
        "N": Series.exact(force("N")),
        "T": Series.exact(np.abs(force("T"))),
        "span": reach.length,
        "distance": Series.exact(
            np.min([np.abs(x - face) for face in faces or (reach.start, reach.end)], axis=0)
        ),
    }
    if loading.has("M"):
        moment = np.maximum(force("M") * (1 - 2 * hogging), 0.0)
        implied = _implied_sagging(reach, loading, cases, x) * (1 - hogging)
        high = np.maximum(moment, implied) if implied.any() else moment
        values["M"] = Series(moment, high, ("mid_span_moment",), rows_note(reach, loading))
    if loading.has("Q"):
        values["Q"] = values["Q_beyond"] = Series.exact(np.abs(force("Q")))
    return values


def _implied_sagging(reach: Reach, loading: Loading, cases: Any, x: Array) -> Array:
    """Rows at the ends alone miss the sagging that a shear which changes sign between them implies."""
    implied = np.zeros(len(x))
    for number in np.unique(cases) if loading.has("Q") and reach.member.kind == "beam" else ():
        shear, moment = (loading.cases[number].forces[name] for name in ("Q", "M"))
        if moment.within(reach.start, reach.end).max() > 0:
            continue
        for i in np.flatnonzero(shear.values[:-1] * shear.values[1:] < 0):
            start, end = shear.stations[i : i + 2]
            if min(end, reach.end) - max(start, reach.start) > reach.length / 2:
                load = abs(shear.values[i + 1] - shear.values[i]) / (end - start) / 1000
                own = cases == number
                implied[own] = np.maximum(moment.at(x) + load * (x - start) * (end - x) / 2, 0.0)[own]
    return implied


def _beyond(reach: Reach, loading: Loading, cases: Any, x: Array, heading: int) -> Array:
    """Only the spread load within h0 of a support goes straight into it: a point load there still counts."""
    shear = np.abs(force_at(loading, "Q", cases, x))
    if not reach.held[heading < 0]:
        return shear
    limit = reach.face(heading) + heading * min(reach.h0, reach.length / 2)
    beyond = np.abs(force_at(loading, "Q", cases, np.full(len(x), limit)))
    for number in np.unique(cases):
        diagram = loading.cases[number].forces["Q"]
        for i in np.flatnonzero(np.diff(diagram.stations) < reach.h0 / 10):
            ahead = (heading * (diagram.stations[i] - x) > 0) & (heading * (limit - diagram.stations[i]) > 0)
            beyond += (cases == number) * ahead * abs(diagram.values[i + 1] - diagram.values[i])
    return np.where(heading * (limit - x) > 0, np.minimum(beyond, shear), shear)


def _stirrups(reach: Reach, x: Array) -> dict[str, Any]:
    index = reach.zone_at(x)
    names = {"Asw": "area", "stirrup_diameter": "diameter", "stirrup_steel": "steel"}
    names |= {name: name for name in ("spacing", "legs", "closed")}
    return {name: reach.stirrups(of_zone, index) for name, of_zone in names.items()}


def _steel(steel: Steel, index: Any, hogging: Array) -> dict[str, Any]:
    undecided = {"M"} if (hogging[0] != hogging[1]).any() else set()

    def of_face(measure: Any, missing: set[str], other: bool = False) -> Series:
        bottom, top = (measure(upper != other)[:, index] for upper in (False, True))
        options = np.array([np.where(end, top, bottom) for end in hogging])
        return series(np.array([options[:, 0].min(axis=0), options[:, 1].max(axis=0)]), missing | undecided)

    return {
        "h": series(steel.h[:, index], steel.h_missing),
        "h0": of_face(lambda upper: steel.h - steel.inset(upper)[::-1], steel.levels),
        "h0_outer": of_face(lambda upper: steel.h - steel.outer(upper)[::-1], steel.levels),
        "a": of_face(steel.inset, steel.levels, other=True),
        "As": of_face(steel.area, steel.areas),
        "As_other": of_face(steel.area, steel.areas, other=True),
        "d_other": of_face(steel.thinnest, steel.areas, other=True),
        "As_side": series(steel.side_area()[:, index], steel.areas),
        "As_total": series(steel.total_area()[:, index], steel.areas),
        "count": series(steel.count()[:, index], steel.areas),
        "bars": steel.bars(index, hogging),
    }


def _of_column(reach: Reach) -> dict[str, Any]:
    values: dict[str, Any] = {"h": reach.member.h}
    for section in reach.member.cross_sections:
        if abs(middle(section.start) - reach.start) < reach.length / 2:
            values |= {"As_total": section.area, "count": section.count}
            if areas := [side.area for side in section.sides[:2]]:
                values |= {"As": least(areas), "As_other": greatest(areas)}
    return values


def _bent(reach: Reach, x: Array, heading: int) -> dict[str, Any]:
    member, face = reach.member, reach.face(heading)
    if "pieces" in member.unmeasured and member.bent_bars:
        return {}
    planes = [plane for plane in reach.planes if plane.heading == heading][::heading]
    if not planes:
        return dict.fromkeys(("bent_area", "bent_angle", "bent_gap", "bent_pitch"), 0.0)
    heads, feet = np.sort([[heading * (end - face) for end in (p.start, p.end)] for p in planes], axis=1).T
    distance, before = heading * (x - face), np.array([0.0, *feet[:-1]])
    index = np.minimum(np.searchsorted(np.maximum.accumulate(feet), distance), len(planes) - 1)
    gap = np.where(distance < heads[index], (heads - before)[index], np.maximum(distance - feet[index], 0.0))
    pitch = np.maximum(feet[index], distance) - np.minimum(before, heads)[index]
    return {
        "bent_area": Series.of([plane.area for plane in planes], index),
        "bent_angle": Series.of([plane.angle for plane in planes], index),
        "bent_gap": Series.exact(gap),
        "bent_pitch": Series.exact(pitch),
    }
