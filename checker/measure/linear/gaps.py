"""The clear distances between longitudinal bars."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from checker.geometry.vectors import Array, Mask
from checker.measure.cages import described, placed
from checker.measure.linear.arrangement import Arrangement, layer_numbers
from checker.measure.linear.strands import TOUCHING, Spot, clear_distances, from_surfaces
from checker.model.details import Anchorage
from checker.model.layout import Gap
from checker.model.values import Number, between, bounds, greatest, least

_BUNDLE_WIDTH = 1.5  # diameters between centres: four bars in a square, but not three in a row
_OPPOSITE = 60.0  # mm clear, within which a top and a bottom bar are neighbours


@dataclass
class _Unit:
    """What acts as one bar: a bar, a lapped pair or a bundle."""

    spots: list[Spot]
    bundled: list[Spot]  # lapped pairs once; empty unless it is a bundle
    role: str
    layer: int = 1

    def diameter(self, spot: Spot) -> Number:
        if not self.bundled:
            return spot.held.size
        low, high = (math.hypot(*(bounds(s.held.size)[side] for s in self.bundled)) for side in (0, 1))
        return between(low, high, "diameter")


@dataclass
class _Found:
    x: float
    clear: float
    spots: tuple[Spot, Spot]
    units: tuple[_Unit, _Unit]
    diameter: Number


_Key = tuple[str, int, bool]


def find_gaps(bars: Arrangement, clear_lengths: list[tuple[float, float]]) -> list[Gap]:
    found: dict[_Key, list[_Found]] = {}
    for start, end in clear_lengths:
        for a, b in bars.strands.stretches(start, end):
            middle = (a + b) / 2
            askew = any(spot.heading < 1 - 1e-8 for spot in bars.roles(middle))
            for x in (middle, a + 1, b - 1) if askew else (middle,):
                for key, gap in _at(bars, x):
                    found.setdefault(key, []).append(gap)
    gaps = []
    for key, every in sorted(found.items(), key=lambda entry: entry[0]):
        tightest = min(every, key=lambda f: (round(f.clear, 1), -round(bounds(f.diameter)[1], 1)))
        gaps.append(_gap(key, tightest))
        # A wider gap between thicker bars may be the worse one.
        thicker = [f for f in every if bounds(f.diameter)[1] > bounds(tightest.diameter)[1] + 0.1]
        if thicker and 0 < _share(worst := min(thicker, key=_share)) < _share(tightest):
            gaps.append(_gap(key, worst))
    return gaps


def _share(found: _Found) -> float:
    return round(found.clear / bounds(found.diameter)[1], 3)


def _at(bars: Arrangement, x: float) -> Iterator[tuple[_Key, _Found]]:
    """From each bar to its nearest neighbour in each layer."""
    spots = [spot for spot in bars.roles(x) if spot.strand.xs[0] <= x <= spot.strand.xs[-1]]
    if len(spots) < 2:
        return
    clear = clear_distances(spots)
    units = _units(bars, spots, clear, x)
    unit_of = {spot: unit for unit in units for spot in unit.spots}
    numbers = {spot: i for i, unit in enumerate(units) for spot in unit.spots}
    owners = np.array([numbers[spot] for spot in spots])
    apart = np.where(owners[:, None] == owners, np.inf, clear)
    rows: dict[tuple[str, int], list[int]] = {}
    for i, spot in enumerate(spots):
        rows.setdefault((unit_of[spot].role, unit_of[spot].layer), []).append(i)
    for row in rows.values():
        for i, k in enumerate(apart[:, row].argmin(axis=1).tolist()):
            a, b, gap = spots[i], spots[row[k]], float(apart[i, row[k]])
            first, second = unit_of[a], unit_of[b]
            if gap < math.inf and (key := _key(first, second, a.level_with(b), gap)):
                diameter = greatest([first.diameter(a), second.diameter(b)])
                yield key, _Found(x, gap, (a, b), (first, second), diameter)


def _key(a: _Unit, b: _Unit, level: bool, clear: float) -> _Key | None:
    if "side" in (a.role, b.role):
        return "side", 1, not level
    if a.role != b.role:
        return ("top", 1, True) if clear < _OPPOSITE else None
    return a.role, max(a.layer, b.layer), a.layer != b.layer


def _units(bars: Arrangement, spots: list[Spot], clear: Array, x: float) -> list[_Unit]:
    index = {spot.strand: i for i, spot in enumerate(spots)}
    lapped = np.eye(len(spots), dtype=bool)
    for i, spot in enumerate(spots):
        for other in bars.partners(spot.strand):
            if other in index:
                lapped[i, index[other]] = True
    roles, units = bars.roles(x), []
    for cluster in _clusters(lapped | (clear <= TOUCHING + 0.01)):
        group = [spots[i] for i in cluster]
        # With a lap in it, a bundle must be one both before the lap and after it.
        if len(group) > 1 and all(_is_bundle(bars.once(group, side)) for side in (-math.inf, math.inf)):
            units.append(_Unit(group, bars.once(group, x), roles[group[0]]))
            continue
        for line in _clusters(lapped[np.ix_(cluster, cluster)]) if len(group) > 1 else [[0]]:
            units.append(_Unit([group[i] for i in line], [], roles[group[line[0]]]))
    for role in ("bottom", "top"):
        face = [unit for unit in units if unit.role == role]
        for unit, layer in zip(face, layer_numbers([unit.spots for unit in face], role), strict=True):
            unit.layer = layer
    return units


def _clusters(linked: Mask) -> list[list[int]]:
    if np.count_nonzero(linked) == len(linked):  # each only to itself
        return [[i] for i in range(len(linked))]
    labels = np.arange(len(linked))
    while ((lowest := np.where(linked, labels, len(labels)).min(axis=1)) != labels).any():
        labels = lowest
    clusters: dict[int, list[int]] = {}
    for i, label in enumerate(labels.tolist()):
        clusters.setdefault(label, []).append(i)
    return list(clusters.values())


def _is_bundle(spots: list[Spot]) -> bool:
    if not 2 <= len(spots) <= 4:
        return False
    widest = _BUNDLE_WIDTH * 2 * max(spot.radius for spot in spots) + TOUCHING
    return all(
        a.clear_of(b) >= -TOUCHING - 0.01 and math.hypot(a.y - b.y, a.z - b.z) <= widest
        for i, a in enumerate(spots)
        for b in spots[:i]
    )


def _gap(key: _Key, found: _Found) -> Gap:
    (role, layer, between_layers), (a, b) = key, found.spots
    held = [spot.held for unit in found.units for spot in unit.spots]
    point = np.array([found.x, (a.y + b.y) / 2, (a.z + b.z) / 2])
    clear = min(found.clear, 0.0) if found.clear <= TOUCHING + 0.01 else found.clear
    return Gap(
        place=placed("gap", held, point=point),
        at=found.x,
        clear=from_surfaces(clear, a.held, b.held),
        layer=layer,
        between_layers=between_layers,
        bundle=max(1, *(len(unit.bundled) for unit in found.units)),
        **described(held, role=role, diameter=found.diameter),
    )


def surround(anchorage: Anchorage, bars: Arrangement, inwards: int) -> None:
    """Sets the worst height, cover and gap of its bars, on the side of the face that `inwards` gives."""
    own, x = set(anchorage.place.bars), bounds(anchorage.at)[0] + inwards
    strands = [strand for strand in bars.strands.all if strand.held.bar.index in own]
    # Bars that stop short of the face are taken where they end.
    ends = (min(max(x, strand.start + 1), strand.end - 1) for strand in strands)
    for at in (x, min(ends, key=lambda end: abs(end - x), default=x)):
        if spots := [spot for spot in bars.face(at, str(anchorage.role)) if spot.held.bar.index in own]:
            anchorage.cover = bars.cover(spots, at)
            anchorage.gap = least(bars.gap_beside(spot, at) for spot in spots)
            if bars.section:
                anchorage.height = max(spot.z for spot in spots) - bars.body.soffit(at)
            return
