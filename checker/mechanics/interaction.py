"""The capacity of a section with bars anywhere in it: plane sections, and two-line materials. In N and mm.

Strains do not depend on scale, so a section is worked out as one of unit depth across its neutral axis.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from checker.model.loading import Array
from checker.model.strength import Layout

_STRIPS = 200
_LEVELS = (np.arange(_STRIPS) + 0.5) / _STRIPS - 0.5  # of the strips, towards the compressed edge
# Depths of the neutral axis, from even tension to even compression.
_NEUTRAL = np.concatenate([[1e-6], np.linspace(0.01, 1.2, 120), np.geomspace(1.22, 1e3, 40)])[:, None]
# Directions of the compressed edge. The slight turn keeps every strip from lying along a side.
_ANGLES = np.radians(np.arange(0, 360, 3)) + 1e-6
_NO_MOMENT = 1.0  # Nmm, so that every load has a direction


class Laws(NamedTuple):
    Rb: float
    reached: float  # the strain at which concrete reaches Rb
    uniform: float  # its greatest strain under even compression
    ultimate: float  # and where part of the section is stretched
    Es: float
    Rs: float
    Rsc: float


class Shape(NamedTuple):
    b: float
    h: float
    round: bool
    bars: Layout


def moment_capacity(shape: Shape, laws: Laws, N: Array) -> Array:
    """About the centre, in the plane of h; 0 for an axial force that the section cannot carry."""
    forces, moments = _diagram(shape, laws)
    return np.asarray(np.maximum(np.interp(N, forces, moments, left=0.0, right=0.0), 0.0))


def biaxial_capacity(shape: Shape, laws: Laws, N: Array, M: Array, M_other: Array) -> tuple[Array, Array]:
    """The M that breaks a rectangle at this N, as both moments grow in proportion.

    It is a range from 0 where uneven bars need some moment to carry N at all.
    """
    M, M_other = np.maximum(M, _NO_MOMENT)[:, None], M_other[:, None]
    own, other = _contours(shape, laws, N)
    # Each corner of a contour lies to one side of the line of the load. Edges that change side cross it.
    side = own * M_other - other * M
    next_side, next_own = np.roll(side, -1, axis=1), np.roll(own, -1, axis=1)
    crosses = (side > 0) != (next_side > 0)
    at_crossing = own + (next_own - own) * side / np.where(crosses, side - next_side, 1.0)
    ahead = crosses & (at_crossing > 0)
    capacity = np.where(ahead, at_crossing, 0.0).max(axis=1)
    return np.where(ahead.sum(axis=1) == 1, capacity, 0.0), capacity


def _contours(shape: Shape, laws: Laws, N: Array) -> tuple[Array, Array]:
    """The two moments at failure, for each axial force and each direction of the neutral axis."""
    surface = _surface(shape, laws)
    own, other = (
        np.array([np.interp(N, diagram[0], diagram[axis], left=0.0, right=0.0) for diagram in surface]).T
        for axis in (1, 2)
    )
    return own, other


def _strains(laws: Laws, levels: Array) -> Array:
    """At failure, for each depth of the neutral axis. Compression is positive."""
    edge = laws.ultimate - (laws.ultimate - laws.uniform) * np.maximum(1 - 1 / _NEUTRAL, 0)
    return np.asarray(edge * (1 - (0.5 - levels) / _NEUTRAL))


def _concrete_stresses(laws: Laws) -> Array:
    return laws.Rb * np.clip(_strains(laws, _LEVELS) / laws.reached, 0, 1)


def _bar_stresses(laws: Laws, levels: Array) -> Array:
    return np.clip(laws.Es * _strains(laws, levels), -laws.Rs, laws.Rsc)


@lru_cache(maxsize=256)
def _diagram(shape: Shape, laws: Laws) -> tuple[Array, Array]:
    _, z, areas = np.array(shape.bars).T
    widths = 2 * shape.h * np.sqrt(0.25 - _LEVELS**2) if shape.round else shape.b
    concrete = _concrete_stresses(laws) * widths * shape.h / _STRIPS
    steel = _bar_stresses(laws, z / shape.h) * areas
    forces = np.maximum.accumulate(concrete.sum(axis=1) + steel.sum(axis=1))
    return forces, concrete @ (_LEVELS * shape.h) + steel @ z


@lru_cache(maxsize=128)
def _surface(shape: Shape, laws: Laws) -> list[tuple[Array, Array, Array]]:
    """For each direction of the neutral axis: N, and the moments in the planes of h and of b."""
    y, z, areas = np.array(shape.bars).T
    stresses, surface = _concrete_stresses(laws), []
    for angle in _ANGLES:
        shares, strip_y, strip_z = _strips(angle)
        sine, cosine = np.sin(angle), np.cos(angle)
        levels = (y / shape.b * sine + z / shape.h * cosine) / (abs(sine) + abs(cosine))
        concrete = stresses * shares * shape.b * shape.h
        steel = _bar_stresses(laws, levels) * areas
        forces = np.maximum.accumulate(concrete.sum(axis=1) + steel.sum(axis=1))
        surface.append(
            (forces, concrete @ strip_z * shape.h + steel @ z, concrete @ strip_y * shape.b + steel @ y)
        )
    return surface


@lru_cache(maxsize=len(_ANGLES))
def _strips(angle: float) -> tuple[Array, Array, Array]:
    """A unit square cut along a neutral axis: each strip's share of the area, and its centre."""
    sine, cosine = np.sin(angle), np.cos(angle)
    offsets = _LEVELS * (abs(sine) + abs(cosine))
    edges = np.array([[-0.5], [0.5]])
    # How far along each strip it meets the two pairs of sides.
    at_y = np.sort((edges - offsets * sine) / cosine, axis=0)
    at_z = np.sort((offsets * cosine - edges) / sine, axis=0)
    start, end = np.maximum(at_y[0], at_z[0]), np.minimum(at_y[1], at_z[1])
    middle, lengths = (start + end) / 2, end - start
    return lengths / lengths.sum(), offsets * sine + middle * cosine, offsets * cosine - middle * sine
