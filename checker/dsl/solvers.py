"""Functions that no formula can express. Every coefficient is an argument."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from checker.dsl.bands import Band
from checker.mechanics.interaction import Laws, Shape, biaxial_capacity, moment_capacity
from checker.model.loading import Array
from checker.model.strength import ColumnLoad, Layout
from checker.model.values import bounds

_LAWS = ("MPa", "", "", "", "MPa", "MPa", "MPa")
_OPEN = Band(0.0, np.inf)
_Capacities: TypeAlias = Callable[..., Sequence[Array]]


@dataclass(frozen=True)
class Solver:
    item: type  # the kind of its first argument
    units: tuple[str, ...]  # of the others
    unit: str
    solve: Callable[..., Band]


def _section_moment(load: ColumnLoad, N: Band, *coefficients: Band) -> Band:
    def capacities(shape: Shape, laws: Laws, N: Array) -> list[Array]:
        return [moment_capacity(shape, laws, N)]

    # Where the bars lie across the plane of bending makes no difference here.
    layouts = {tuple(sorted((0.0, z, area) for _, z, area in bars)) for bars in load.layouts}
    return _bounded(capacities, [_shape(load, bars) for bars in layouts], N, (), coefficients)


def _biaxial_moment(load: ColumnLoad, N: Band, M: Band, M_other: Band, *coefficients: Band) -> Band:
    if load.round:
        return _OPEN
    shapes = [_shape(load, bars) for bars in load.layouts]
    return _bounded(biaxial_capacity, shapes, N, (M, M_other), coefficients)


def _shape(load: ColumnLoad, bars: Layout) -> Shape:
    return Shape(bounds(load.b)[0], bounds(load.h)[0], load.round, bars)


def _bounded(
    capacities: _Capacities, shapes: list[Shape], N: Band, moments: Sequence[Band], laws: Sequence[Band]
) -> Band:
    """From the weakest materials under the largest moments, to the strongest under the least."""
    worst = [N.low, *(moment.high for moment in moments), *(band.low for band in laws)]
    best = [N.low, *(moment.low for moment in moments), *(band.high for band in laws)]
    places = np.broadcast_shapes(*map(np.shape, worst + best))
    ends = np.array([np.broadcast_to(value, places).ravel() for value in worst + best], float)
    ends = ends.reshape(2, len(worst), -1)
    if (
        not shapes
        or np.any(N.low != N.high)
        or not np.isfinite(ends).all()
        or ends[:, -len(laws) :].min() <= 0
    ):
        return _OPEN
    distinct = ends[:1] if np.array_equal(*ends) else ends
    found = [one for end in distinct for shape in shapes for one in _at_each_place(capacities, shape, end)]
    return Band(np.min(found, axis=0).reshape(places), np.max(found, axis=0).reshape(places))


def _at_each_place(capacities: _Capacities, shape: Shape, values: Array) -> Array:
    """The least and the greatest capacity. `values` has a row for each force, then for each coefficient."""
    forces, coefficients = np.split(values, [-len(_LAWS)])
    found = np.zeros((2, values.shape[1]))
    for laws in set(map(tuple, coefficients.T.tolist())):
        own = np.equal(coefficients.T, laws).all(axis=1)
        found[:, own] = capacities(shape, Laws(*laws), *forces[:, own])
    return found


SOLVERS = {
    "section_moment": Solver(ColumnLoad, ("kN", *_LAWS), "kNm", _section_moment),
    "biaxial_moment": Solver(ColumnLoad, ("kN", "kNm", "kNm", *_LAWS), "kNm", _biaxial_moment),
}
