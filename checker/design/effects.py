"""Puts a member's forces on its details, in place of what the kinds of support suggested."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from checker.design.stations import at
from checker.model.details import Support
from checker.model.loading import Array, LoadCase, Loading
from checker.model.members import UPRIGHT, Member
from checker.model.values import Flag, Number, Stated, Unknown, between, bounds, known, least, unknown

_PINNED = 0.05  # an end moment under this share of the member's largest is a simple support's
_FAR = 1e12
_Effect: TypeAlias = Callable[[LoadCase, Array], Array]


def load_details(member: Member, loading: Loading) -> None:
    if loading.has("Q"):
        _shear(member, loading)
    if loading.has("M") and member.kind == "beam":
        _moments(member, loading)
        _faces_and_laps(member, loading)
    if member.kind == "slab" and any(loading.has(m) and loading.envelope(m)[0] < 0 for m in ("M", "M2")):
        _outer_hogging(member)
    if loading.has("N") and member.kind in UPRIGHT:
        _axial(member, loading)


def _outer_hogging(slab: Member) -> None:
    """With no inner support or cantilever to act at, a hogging moment is at one of the outer edges."""
    if all(known(edge.hogging) is False for edge in slab.edges):
        for edge in (edge for edge in slab.edges if known(edge.carries)):
            edge.hogging = unknown("position")
        for anchorage in (anchorage for anchorage in slab.anchorages if anchorage.role == "top"):
            anchorage.tension = unknown("position")


def _given(value: float) -> Number:
    return Stated(value, "given")


def _force(name: str, sign: float = 1.0) -> _Effect:
    return lambda case, xs: sign * case.forces[name].at(xs) if name in case.forces else 0 * xs


def _sampled(loading: Loading, effect: _Effect, start: float, end: float) -> Array:
    """One row for each case, on both sides of every jump."""
    stations = loading.stations()
    inside = stations[(stations >= start) & (stations <= end)]
    xs = np.concatenate([np.clip([start, end], -_FAR, _FAR), inside - 1e-9, inside])
    return np.array([effect(case, xs) for case in loading.cases])


def _largest(loading: Loading, effects: list[_Effect], start: Number, end: Number) -> Number:
    """The largest of the effects over a stretch, or 0. A drawing may give only a range for each end."""
    (first, surely_from), (surely_to, last) = bounds(start), bounds(end)
    outer = np.concatenate([_sampled(loading, effect, first, last) for effect in effects])
    high = round(max(float(outer.max()), 0.0), 6)
    missing = [name for x in (start, end) if isinstance(x, Unknown) for name in x.missing]
    if not missing:
        return _given(high)
    if surely_from <= surely_to:
        low = max(_sampled(loading, effect, surely_from, surely_to).max() for effect in effects)
    else:
        low = outer.min(axis=1).max()
    value = between(round(max(float(low), 0.0), 6), high, *missing)
    return value if isinstance(value, Unknown) else _given(high)


def _positive(value: Number) -> Flag:
    low, high = bounds(value)
    return (
        Unknown(value.missing) if isinstance(value, Unknown) and low <= 0 < high else Stated(low > 0, "given")
    )


def _shear(member: Member, loading: Loading) -> None:
    for zone in member.stirrup_zones:
        zone.Q = _given(loading.peak("Q", at(zone.start), bounds(zone.end)[1]))
        if isinstance(zone.start, Unknown) or isinstance(zone.end, Unknown):
            zone.Q = between(0.0, at(zone.Q), "zone_length")
    for anchorage in member.anchorages:
        anchorage.Q = _given(loading.peak("Q", at(anchorage.at), at(anchorage.at)))
    for end in member.span_ends:
        end.Q = _largest(loading, [_force("Q"), _force("Q", -1)], end.at, end.at)


def _moments(beam: Member, loading: Loading) -> None:
    peak = loading.peak("M")

    def settle(support: Support) -> None:
        start, end = at(support.start), at(support.end)
        centre = (start + end) / 2
        free = bool(known(support.outer)) and loading.peak("M", centre, centre) <= _PINNED * peak
        support.free = Stated(free, "given")
        support.hogging = Stated(not free and loading.envelope("M", start, end)[0] < 0, "given")

    for support in beam.supports:
        settle(support)
    for anchorage in beam.anchorages:
        assert anchorage.support
        low, high = loading.envelope("M", at(anchorage.at), at(anchorage.at))
        sagging, hogging = max(high, 0.0), max(-low, 0.0)
        top = anchorage.role == "top"
        anchorage.M, anchorage.M_reverse = map(_given, (hogging, sagging) if top else (sagging, hogging))
        anchorage.free = anchorage.support.free
        pulled = known(anchorage.support.hogging) if top else sagging > 0 or known(anchorage.free)
        anchorage.tension = Stated(bool(pulled), "given")
    for bent in beam.bent_bars:
        if bent.support:
            bent.free = bent.support.free
    for tail in beam.tails:
        low, high = loading.envelope("M", tail.place.start or 0.0, tail.place.end or 0.0)
        stretch = -low if known(tail.upper) else high
        tail.tension = Stated(stretch > 0.01 * peak, "given")
    for zone in beam.stirrup_zones:
        low, high = loading.envelope("M", at(zone.start), bounds(zone.end)[1])
        depths = [zone.h0_bottom] * (high > 0) + [zone.h0_top] * (low < 0)
        measured = [depth for depth in depths if not isinstance(depth, Unknown)]
        if depths:
            zone.h0 = least(measured or depths)


def _faces_and_laps(beam: Member, loading: Loading) -> None:
    signs: dict[object, float] = {"bottom": 1.0, "top": -1.0}
    arm = 0.4 * at(beam.h) / 1000  # from the axis to the bars of a face, in m

    def pull(sign: float) -> list[_Effect]:
        """A tie is stretched at both faces. Compression is not counted on."""
        moment, axial = _force("M", sign), _force("N", -arm)
        return [lambda case, xs: moment(case, xs) + np.maximum(axial(case, xs), 0.0)]

    for face in beam.faces:
        if sign := signs.get(known(face.role)):
            pinned = sign < 0 and face.support is not None and known(face.support.free)
            face.tension = _positive(0.0 if pinned else _largest(loading, pull(sign), face.at, face.at))
    for lap in beam.laps:
        if sign := signs.get(known(lap.role)):
            lap.M = _largest(loading, [_force("M", sign)], lap.start, lap.end)
            lap.M_reverse = _largest(loading, [_force("M", -sign)], lap.start, lap.end)
            lap.tension = _positive(_largest(loading, pull(sign), lap.start, lap.end))


def _axial(column: Member, loading: Loading) -> None:
    for section in column.cross_sections:
        # N jumps at a floor, and the other side of the jump is the next storey's.
        start, end = _inside(section.start, 0.5), _inside(section.end, -0.5)
        section.N = _largest(loading, [_force("N")], start, end)
    for lap in column.laps:
        lap.tension = _column_tension(column, loading, lap.start, lap.end)
    for anchorage in column.anchorages:
        anchorage.tension = _column_tension(column, loading, anchorage.at, anchorage.at)


def _inside(station: Number, by: float) -> Number:
    return station if isinstance(station, Unknown) else at(station) + by


def _column_tension(column: Member, loading: Loading, start: Number, end: Number) -> Flag:
    if at(_largest(loading, [_force("N", -1)], start, end)) > 0:
        return Stated(True, "given")
    b, h, circle = at(column.b) / 1000, at(column.h) / 1000, known(column.round)
    # The kern of an L or a T is not that of the rectangle round it.
    notched = not circle and any(bounds(s.Ac)[1] < 0.98e6 * b * h for s in column.cross_sections)
    if not (loading.has("M") and b > 0 and h > 0) or notched:
        return unknown("column_stress")

    def margin(case: LoadCase, xs: Array) -> Array:
        """What is left of N when the moments have used up the kern."""
        n, m, m2 = (_force(name)(case, xs) for name in ("N", "M", "M2"))
        in_circle, in_box = 8 * np.hypot(m, m2) / b, 6 * (abs(m) / h + abs(m2) / b)
        used = in_circle if circle else in_box if circle is False else np.maximum(in_circle, in_box)
        return np.where(n > 0, n - used, -1.0)

    inside = _sampled(loading, margin, at(start), bounds(end)[1]).min() >= -1e-6
    return Stated(False, "given") if inside else unknown("column_stress")
