"""Every load point of a column's storey, for bending about each axis."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from checker.mechanics.cracks import force_at
from checker.mechanics.reaches import middle
from checker.model.cross_sections import area_of, centroid, face_row
from checker.model.layout import CrossSection, Dot
from checker.model.loading import Array, Loading
from checker.model.members import Member
from checker.model.places import Place
from checker.model.series import Picks, Series
from checker.model.strength import ColumnLoad
from checker.model.values import Number, Unknown, between, bounds, either, known, unknown


def loads_of(member: Member, section: CrossSection, loading: Loading) -> list[ColumnLoad]:
    whole = ((bounds(section.start)[0], bounds(section.end)[1], section.dots),)
    stretches: list[tuple[float, float, tuple[Dot, ...]]] = []
    for start, end, dots in section.stretches or whole:
        if stretches and len(stretches[-1][2]) == len(dots) and area_of(stretches[-1][2]) == area_of(dots):
            start, _, dots = stretches.pop()
        stretches.append((start, end, dots))
    return [
        family
        for start, end, dots in stretches
        for family in _loads(member, section, loading, dots, (start, end))
    ]


def _loads(
    member: Member,
    section: CrossSection,
    loading: Loading,
    bars: tuple[Dot, ...],
    stretch: tuple[float, float],
) -> list[ColumnLoad]:
    start, end = stretch
    rows = loading.stations()
    stations = np.unique(np.clip([start, end, *rows], start, min(end, max(start, rows[-1]))))
    # A hair inside, so that a jump at a floor gives this storey its own forces.
    stations = np.unique(np.clip([*(stations - 0.01), *(stations + 0.01)], start + 0.01, end - 0.01))
    x, cases = (grid.ravel() for grid in np.meshgrid(stations, np.arange(len(loading.cases))))

    b, h, round_ = middle(member.b), middle(member.h), known(member.round) is True
    turned = [Dot(dot.z, dot.y, dot.diameter) for dot in bars]
    axes = [(list(bars), b, h), (turned, h, b)]
    stiffness = [middle(_second_moment(dots, 0.0, "")) for dots, _, _ in axes]
    if abs(b - h) < 1 and stiffness[1] > stiffness[0]:
        axes.reverse()
    alike = round_ or (abs(b - h) < 1 and math.isclose(*stiffness, rel_tol=0.01))
    families = []
    for (dots, width, depth), names in list(zip(axes, (("M", "M2"), ("M2", "M")), strict=True))[: 2 - round_]:
        values = _forces(loading, cases, x, names, round_, "" if alike else "strong_axis")
        values |= _steel(section, dots, depth, turned if round_ else [])
        values["Ic"] = width * depth**3 / 12
        if round_:
            values |= {"Ic": math.pi * depth**4 / 64, "inner_bars": True}
        families.append(
            ColumnLoad(
                place=Place("load", detail="" if round_ else names[0], region=section.place.region),
                extent=(x, x),
                origin=start,
                b=width,
                h=depth,
                H=section.H,
                framed=section.framed,
                Ac=section.Ac,
                As_total=area_of(bars) if section.stretches else section.area,
                diameter=section.d_max,
                steel=section.steel,
                round=round_,
                **values,
            )
        )
    return families


def _forces(
    loading: Loading, cases: Any, x: Array, names: tuple[str, str], round_: bool, note: str
) -> dict[str, Any]:
    def force(name: str) -> Array:
        return force_at(loading, name, cases, x)

    own, other = names
    moment, across, lasting = force(own), np.abs(force(other)), force(f"{own}_long")
    lasting = np.where(moment < 0, -lasting, lasting)
    if round_:
        moment, across, lasting = (
            np.hypot(moment, across),
            0 * across,
            np.hypot(lasting, force(f"{other}_long")),
        )
    axial, moment = force("N"), np.abs(moment)
    values: dict[str, Any] = {
        "at": Series.exact(x),
        "case": Picks([case.name for case in loading.cases], cases),
        "N": Series.exact(axial),
        "M": Series.exact(moment, note if moment.any() or across.any() else ""),
        "M_other": Series.exact(across),
        "N_long": Series(np.minimum(axial, 0), np.maximum(axial, 0), ("long_term",)),
        "M_long": Series(0 * moment, moment, ("long_term",)),
    }
    if loading.has("N_long"):
        values["N_long"] = Series.exact(force("N_long"))
    if loading.has(f"{own}_long"):
        values["M_long"] = Series.exact(lasting)
    if not loading.has("M"):
        values["M" if own == "M" else "M_other"] = unknown("M")
    return values


def _inside(z: float, inward: float) -> float:
    return math.copysign(max(abs(z) - inward, 0.0), z)


def _second_moment(dots: Sequence[Dot], inward: float, doubt: str) -> Number:
    low, high = (
        sum(math.pi / 4 * bounds(dot.diameter)[i] ** 2 * _inside(dot.z, moved) ** 2 for dot in dots)
        for i, moved in enumerate((inward, 0.0))
    )
    return between(low, high, doubt or "diameter")


def _steel(section: CrossSection, dots: list[Dot], depth: float, turned: list[Dot]) -> dict[str, Any]:
    """No forces file tells which face its sign means, so unequal faces give a range."""
    if not dots:
        plain = dict.fromkeys(("Is", "As", "As_other", "a", "a_other"), 0.0)
        return plain | {"inner_bars": False, "layouts": (((0.0, 0.0),),)}
    rows = [face_row(dots, sign) for sign in (1, -1)]
    areas = [area_of(row) for row in rows]
    edges = [depth / 2 - abs(centroid(row)) for row in rows]
    inset = between(min(edges), max(edges) + section.inward, section.doubt or "moment_side")
    if max(edges) - min(edges) < 0.5 and not section.inward:
        inset = max(edges)
    layouts = {
        tuple(
            sorted(
                (round(sign * _inside(dot.z, moved), 1), math.pi / 4 * bounds(dot.diameter)[i] ** 2)
                for dot in some
            )
        )
        for some in filter(None, (dots, turned))
        for sign in (1, -1)
        for i, moved in enumerate((section.inward, 0.0))
    }
    doubts = [section.doubt] * bool(section.inward)
    doubts += section.area.missing if isinstance(section.area, Unknown) else ()
    area = either(areas, "moment_side")
    return {
        "Is": _second_moment(dots, section.inward, section.doubt),
        "As": area,
        "As_other": area,
        "a": inset,
        "a_other": inset,
        "inner_bars": len(dots) > sum(map(len, rows)),
        "layouts": tuple(sorted(layouts)),
        "doubt": tuple(doubts or ["moment_side"]),
    }
