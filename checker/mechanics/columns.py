"""Every load point of a column's storey, for bending about each axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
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
from checker.model.strength import ColumnLoad, Layout
from checker.model.values import Number, Unknown, between, bounds, either, known, unknown


@dataclass(frozen=True)
class _Points:
    """Stations in load cases, each under the whole case or its long-term part alone."""

    loading: Loading
    cases: Any
    x: Array
    long_term: Any

    def force(self, name: str) -> Array:
        return force_at(self.loading, name, self.cases, self.x)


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
    # Where the file gives a case's long-term part, that part is a load point too.
    parts = (False, True) if loading.has("N_long") else (False,)
    grids = np.meshgrid(np.arange(len(loading.cases)), parts, stations)
    cases, long_term, x = (grid.ravel() for grid in grids)
    points = _Points(loading, cases, x, long_term)

    b, h, round_ = middle(member.b), middle(member.h), known(member.round) is True
    turned = [Dot(dot.z, dot.y, dot.diameter) for dot in bars]
    axes = [(list(bars), b, h), (turned, h, b)]
    stiffness = [middle(_second_moment(dots, 0.0, "")) for dots, _, _ in axes]
    if abs(b - h) < 1 and stiffness[1] > stiffness[0]:
        axes.reverse()
    alike = round_ or (abs(b - h) < 1 and math.isclose(*stiffness, rel_tol=0.01))
    steels = [_steel(section, dots, depth, turned if round_ else []) for dots, _, depth in axes]
    families = []
    for axis, names in enumerate([("M", "M2")] if round_ else [("M", "M2"), ("M2", "M")]):
        (_, width, depth), across = axes[axis], steels[1 - axis]
        values = _forces(points, names, round_, "" if alike else "strong_axis") | steels[axis]
        values |= {"Is_other": across["Is"], "a_side": across["a"]}
        values |= {"Ic": width * depth**3 / 12, "Ic_other": depth * width**3 / 12}
        if round_:
            values |= dict.fromkeys(("Ic", "Ic_other"), math.pi * depth**4 / 64) | {"inner_bars": True}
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


def _forces(points: _Points, names: tuple[str, str], round_: bool, note: str) -> dict[str, Any]:
    loading, axial = points.loading, points.force("N")
    (moment, lasting), (across, lasting_across) = (_moment(points, name) for name in names)
    if round_:
        moment, lasting = _resultant(moment, across), _resultant(lasting, lasting_across)
        across = lasting_across = Series.exact(0 * axial)
    values: dict[str, Any] = {
        "at": Series.exact(points.x),
        "case": Picks([case.name for case in loading.cases], points.cases),
        "N": Series.exact(np.where(points.long_term, points.force("N_long"), axial)),
        "M": replace(moment, note=note if moment.high.any() or across.high.any() else ""),
        "M_other": across,
        "N_long": Series(np.minimum(axial, 0), np.maximum(axial, 0), ("long_term",)),
        "M_long": lasting,
        "M_other_long": lasting_across,
    }
    if loading.has("N_long"):
        values |= {
            "N_long": Series.exact(points.force("N_long")),
            "long_term": Series.exact(points.long_term),
        }
    if not loading.has("M"):
        values["M" if names[0] == "M" else "M_other"] = unknown("M")
    return values


def _moment(points: _Points, name: str) -> tuple[Series, Series]:
    """Without its sign, and its long-term part, which is negative if it is against the moment."""
    whole, alone = points.force(name), points.long_term
    if points.loading.has(f"{name}_long"):
        part = points.force(f"{name}_long")
        moment = np.where(alone, part, whole)
        return Series.exact(np.abs(moment)), Series.exact(np.where(moment < 0, -part, part))
    size = np.abs(whole)
    least = np.where(alone, 0.0, size) if alone.any() else size
    return Series(least, size, ("long_term",)), Series(0 * size, size, ("long_term",))


def _resultant(first: Series, second: Series) -> Series:
    return Series(np.hypot(first.low, second.low), np.hypot(first.high, second.high), ("long_term",))


def _inside(z: float, inward: float) -> float:
    return math.copysign(max(abs(z) - inward, 0.0), z)


def _second_moment(dots: Sequence[Dot], inward: float, doubt: str) -> Number:
    low, high = (
        sum(math.pi / 4 * bounds(dot.diameter)[i] ** 2 * _inside(dot.z, moved) ** 2 for dot in dots)
        for i, moved in enumerate((inward, 0.0))
    )
    return between(low, high, doubt or "diameter")


def _layout(dots: Sequence[Dot], mirror: tuple[int, ...], inward: float, end: int) -> Layout:
    """`end` is 0 for the thinnest that the bars may be, and 1 for the thickest."""
    bars = (
        (
            round(mirror[0] * _inside(dot.y, inward), 1),
            round(mirror[1] * _inside(dot.z, inward), 1),
            math.pi / 4 * bounds(dot.diameter)[end] ** 2,
        )
        for dot in dots
    )
    return tuple(sorted(bars))


def _steel(section: CrossSection, dots: list[Dot], depth: float, turned: list[Dot]) -> dict[str, Any]:
    """No forces file tells which face its sign means, so unequal faces give a range."""
    if not dots:
        plain = dict.fromkeys(("Is", "As", "As_other", "a", "a_other"), 0.0)
        return plain | {"inner_bars": False, "layouts": (((0.0, 0.0, 0.0),),)}
    rows = [face_row(dots, sign) for sign in (1, -1)]
    areas = [area_of(row) for row in rows]
    edges = [depth / 2 - abs(centroid(row)) for row in rows]
    inset = between(min(edges), max(edges) + section.inward, section.doubt or "moment_side")
    if max(edges) - min(edges) < 0.5 and not section.inward:
        inset = max(edges)
    layouts = {
        _layout(some, mirror, moved, end)
        for some in filter(None, (dots, turned))
        for mirror in product((1, -1), repeat=2)
        for end, moved in enumerate((section.inward, 0.0))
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
        "doubt": tuple(doubts or (["moment_side"] if len(layouts) > 1 else [])),
    }
