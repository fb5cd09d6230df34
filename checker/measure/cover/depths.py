"""Keeps the least cover of each bar, and measures the bars that stick out."""

import math
from typing import NamedTuple

import numpy as np

from checker.geometry.vectors import (
    Array,
    Indexes,
    box_of,
    norms,
    segment_distances,
)
from checker.measure.cover.outside import Outside
from checker.measure.cover.skins import Skin

SIDE, END, JOINT = range(3)
SEARCH = 300.0  # mm: further faces are not looked at, and the cover is "at least" this
EQUAL = 1e-3  # mm between depths, of which the one to the earlier face is kept


class Stretch(NamedTuple):
    """A part of a bar that is wholly inside, or wholly outside, the concrete."""

    owner: int
    points: Array
    cut: tuple[bool, bool]  # whether its first and last points are the bar's own ends


class Stretches:
    """Stretches as flat arrays, with a row for each point."""

    def __init__(self, stretches: list[Stretch], radii: Array) -> None:
        self.counts = np.array([len(stretch.points) for stretch in stretches])
        self.firsts = self.counts.cumsum() - self.counts
        self.points = np.concatenate([stretch.points for stretch in stretches])
        self.columns = (self.points - self.points[0]).T.copy()  # quicker than rows where all are needed
        self.bars = np.array([stretch.owner for stretch in stretches])
        self.owners = self.bars.repeat(self.counts)
        self.radii = radii[self.owners]
        lasts = self.firsts + self.counts - 1
        cut = np.array([stretch.cut for stretch in stretches]).T
        ends, inner = np.array([self.firsts, lasts])[cut], np.array([self.firsts + 1, lasts - 1])[cut]
        steps = self.points[ends] - self.points[inner]
        lengths = np.maximum(norms(steps), 1e-12)
        self.outwards = np.zeros(self.points.shape)  # along the bar, at its cut ends only
        self.outwards[ends] = steps / lengths[:, None]
        self.core = self.points.copy()  # shortened by a radius, so that a ball on it stays in the bar
        self.core[ends] -= np.minimum(self.radii[ends], lengths / 2)[:, None] * self.outwards[ends]


class Least:
    """The least cover of each bar so far: at its side, at its ends, and to joints."""

    def __init__(self, count: int) -> None:
        self.skins: list[Skin] = []
        self.depths = np.full((count, 3), math.inf)
        self.faces = np.zeros((count, 3), dtype=int)  # in `skins`
        self.points = np.zeros((count, 3, 3))

    def offer(self, owners: Indexes, kinds: Indexes, depths: Array, points: Array, faces: Indexes) -> None:
        keys, known = 3 * owners + kinds, self.depths.reshape(-1)
        lowest = known.copy()
        np.minimum.at(lowest, keys, depths)
        i = (depths < lowest[keys] + EQUAL).nonzero()[0]
        if not len(i):
            return
        i = i[np.lexsort((depths[i], faces[i], keys[i]))]
        i = i[np.concatenate([[True], keys[i[1:]] != keys[i[:-1]]])]
        i = i[(depths[i] < known[keys[i]] - EQUAL) | (faces[i] < self.faces.reshape(-1)[keys[i]])]
        at = owners[i], kinds[i]
        self.depths[at], self.faces[at], self.points[at] = depths[i], faces[i], points[i]

    def copy(self, sources: Indexes, targets: Indexes, shifts: Array) -> None:
        self.depths[targets], self.faces[targets] = self.depths[sources], self.faces[sources]
        self.points[targets] = self.points[sources] + shifts[:, None]

    def numbered(self, skins: list[Skin]) -> int:
        """The number of the first. A face that is entered later only wins by being nearer."""
        self.skins += skins
        return len(self.skins) - len(skins)


def protruding(stretches: list[Stretch], radii: Array, outside: Outside, least: Least) -> None:
    some = Stretches(stretches, radii)
    points, starts = some.points, np.delete(np.arange(len(some.points)), some.firsts + some.counts - 1)
    skins = outside.skins(box_of(points), SEARCH)
    first = least.numbered(skins)
    distances, nearest = np.full(len(points), math.inf), np.zeros(len(points), dtype=int)
    for number, skin in enumerate(skins):
        local = skin.face.plane.local(points)
        i = np.flatnonzero(np.abs(local[:, 2]) < distances)
        apart = np.abs(local[i, 2])
        beside = ~skin.face.holds(local[i, 0], local[i, 1])
        spots, edges = points[i[beside], None], skin.face.edges
        apart[beside] = segment_distances(spots, spots, edges[:, 0], edges[:, 1])[0].min(axis=1)
        closer = apart < distances[i] - 1e-3
        distances[i[closer]], nearest[i[closer]] = apart[closer], number
    steps = np.diff(points, axis=0)[starts]
    tangents = np.zeros_like(points)
    tangents[starts + 1] = tangents[starts] = steps / np.maximum(norms(steps), 1e-9)[:, None]
    for number in np.unique(nearest) if skins else ():
        skin, i = skins[number], np.flatnonzero(nearest == number)
        reach = some.radii[i] * np.sqrt(np.maximum(0, 1 - (tangents[i] @ skin.face.normal) ** 2))
        kinds = np.full(len(i), JOINT if skin.joint else SIDE)
        least.offer(some.owners[i], kinds, -distances[i] - reach, points[i], np.full(len(i), first + number))
