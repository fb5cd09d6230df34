"""Cover: from a bar's surface to the outside of all the concrete."""

import math
from dataclasses import dataclass

import numpy as np

from checker.geometry.vectors import Array, Indexes, box_of, norms, segment_distances, unit
from checker.measure.cages import Cage, Held, alike, described, placed
from checker.measure.outside import Outside, Skin
from checker.model.details import Cover
from checker.model.values import Number, Unknown, between

SIDE, END, JOINT = range(3)
_SEARCH = 300.0  # mm: further faces are not looked at, and the cover is "at least" this


@dataclass(frozen=True)
class _Strand:
    """A stretch of a bar that is wholly inside, or wholly outside, the concrete."""

    owner: int
    points: Array
    cut: tuple[bool, bool]  # whether its first and last points are the bar's own ends


class _Strands:
    """Strands as flat arrays, one row for each point."""

    def __init__(self, strands: list[_Strand], radii: Array) -> None:
        counts = np.array([len(strand.points) for strand in strands])
        self.points = np.concatenate([strand.points for strand in strands])
        self.owners = np.repeat([strand.owner for strand in strands], counts)
        self.radii = radii[self.owners]
        lasts = np.cumsum(counts) - 1
        self.starts = np.setdiff1d(np.arange(len(self.points)), lasts)  # of segments
        self.outwards = np.zeros_like(self.points)  # along the bar, at its cut ends only
        self.core = self.points.copy()  # shortened by a radius, so that a ball on it stays in the bar
        for strand, last in zip(strands, lasts, strict=True):
            first = last - len(strand.points) + 1
            for cut, end, inner in ((strand.cut[0], first, first + 1), (strand.cut[1], last, last - 1)):
                if cut:
                    step = self.points[end] - self.points[inner]
                    self.outwards[end] = unit(step)
                    self.core[end] -= min(self.radii[end], norms(step) / 2) * self.outwards[end]

    def towards(self, normals: Array) -> tuple[Array, Indexes]:
        """How far the bar's surface reaches from each point towards a face, and whether by its end."""
        facing = (self.outwards * normals).sum(axis=1)
        return self.radii * np.sqrt(np.maximum(0, 1 - facing**2)), np.where(facing > 0.7, END, SIDE)


class _Least:
    """The least cover of each bar so far: at its side, at its ends, and to joints."""

    def __init__(self, count: int) -> None:
        self.depths = np.full((count, 3), math.inf)
        self.found: dict[tuple[int, int], tuple[Array, Skin]] = {}

    def offer(self, owners: Indexes, kinds: Indexes, depths: Array, points: Array, skin: Skin) -> None:
        order = np.argsort(depths, kind="stable")
        for i in order[np.unique((3 * owners + kinds)[order], return_index=True)[1]]:
            if depths[i] < self.depths[owners[i], kinds[i]] - 1e-3:
                self.depths[owners[i], kinds[i]] = depths[i]
                self.found[int(owners[i]), int(kinds[i])] = points[i], skin


def measure_covers(cage: Cage, outside: Outside) -> list[Cover]:
    bars = cage.bars
    radii = np.array([held.bar.diameter / 2 for held in bars])
    inner: list[_Strand] = []
    outer: list[_Strand] = []
    starters: dict[Held, Array] = {}
    passes: dict[Skin, list[int]] = {}
    for owner, held in enumerate(bars):
        line = held.bar.line
        at, last = held.stretch or (0.0, line.length)
        for out in outside.exits.get(held.bar, ()):
            for skin in out.through:
                passes.setdefault(skin, []).append(owner)
            start, end = max(at, out.start), min(last, out.end)
            if end > start:
                inner += _strand(owner, held, at, start)
                at = end
                if out.starter:
                    starters[held] = held.line.at(np.array([start or end]))[0]
                else:
                    outer += _strand(owner, held, start, end, step=20.0)
        inner += _strand(owner, held, at, last)

    least = _Least(len(bars))
    if inner:
        _embedded(_Strands(inner, radii), outside, passes, least)
    if outer:
        _protruding(_Strands(outer, radii), outside, least)
    covers = _grouped(cage, least)
    for group in alike(starters, key=lambda held: held.likeness):
        place = placed("starter", group, point=starters[group[0]])
        covers.append(
            Cover(place=place, at_end=False, load_bearing=group[0].load_bearing, **described(group))
        )
    return covers


def _strand(owner: int, held: Held, start: float, end: float, step: float | None = None) -> list[_Strand]:
    line = held.bar.line
    if end - start < 0.05:
        return []
    points = line.between(start, end)
    if step:
        even = np.linspace(start, end, 2 * min(100, math.ceil((end - start) / step)) + 1)
        points = line.at(np.union1d(even.round(2), line.stations.clip(start, end).round(2)))
    return [_Strand(owner, points, (start < 0.01, end > line.length - 0.01))]


def _embedded(strands: _Strands, outside: Outside, passes: dict[Skin, list[int]], least: _Least) -> None:
    """A segment is nearest to a flat face at one of its own ends, or at one of the face's edges."""
    skins = outside.skins(box_of(strands.points), _SEARCH)
    owners, starts = strands.owners, strands.starts
    excused = {}  # a bar has no cover to the face that it passes through
    for skin in skins:
        excused[skin] = np.zeros(len(least.depths), dtype=bool)
        for crossed, bars in passes.items():
            excused[skin][bars] |= skin.level_with(crossed)
        local = skin.face.plane.local(strands.points)
        reach, kinds = strands.towards(skin.face.normal)
        kinds = np.full_like(kinds, JOINT) if skin.joint else kinds
        depths = np.abs(local[:, 2]) - reach
        i = np.flatnonzero((depths < least.depths[owners, kinds] - 1e-3) & ~excused[skin][owners])
        i = i[skin.face.holds(local[i])]
        if len(i):
            least.offer(owners[i], kinds[i], depths[i], strands.points[i], skin)

    a, b = strands.core[starts], strands.core[starts + 1]
    lows, highs = np.minimum(a, b), np.maximum(a, b)
    owners, radii = owners[starts], strands.radii[starts]
    for skin in skins:
        kind = JOINT if skin.joint else SIDE
        within = np.minimum(least.depths[owners, [[SIDE], [kind]]].min(axis=0), _SEARCH) + radii - 0.01
        ha, hb = ((ends - skin.face.plane.origin) @ skin.face.normal for ends in (a, b))
        near = (np.minimum(ha, hb) < within) & (np.maximum(ha, hb) > -within) & ~excused[skin][owners]
        candidates = np.flatnonzero(near)
        edges = skin.face.edges
        for i in np.array_split(candidates, 1 + len(candidates) * len(edges) // 200_000):
            gaps = np.maximum(edges.min(axis=1) - highs[i, None], lows[i, None] - edges.max(axis=1))
            rows, k = np.nonzero((gaps < within[i, None, None]).all(axis=2))
            i = i[rows]
            if len(i):
                apart, share = segment_distances(a[i], b[i], edges[k, 0], edges[k, 1])
                spots = a[i] + share[:, None] * (b[i] - a[i])
                tips = starts[i] + np.round(share).astype(int)
                beyond = ((edges[k] - spots[:, None]) * strands.outwards[tips, None]).sum(axis=2)
                ahead = beyond.min(axis=1) > radii[i] / 2
                by_end = (share % 1 == 0) & ahead
                kinds = np.where(by_end & (kind == SIDE), END, kind)
                least.offer(owners[i], kinds, apart - radii[i], spots, skin)


def _protruding(strands: _Strands, outside: Outside, least: _Least) -> None:
    points = strands.points
    skins = outside.skins(box_of(points), _SEARCH)
    distances, nearest = np.full(len(points), math.inf), np.zeros(len(points), dtype=int)
    for number, skin in enumerate(skins):
        local = skin.face.plane.local(points)
        i = np.flatnonzero(np.abs(local[:, 2]) < distances)
        apart = np.abs(local[i, 2])
        beside = ~skin.face.holds(local[i])
        spots, edges = points[i[beside], None], skin.face.edges
        apart[beside] = segment_distances(spots, spots, edges[:, 0], edges[:, 1])[0].min(axis=1)
        closer = apart < distances[i] - 1e-3
        distances[i[closer]], nearest[i[closer]] = apart[closer], number
    steps = np.diff(points, axis=0)[strands.starts]
    tangents = np.zeros_like(points)
    tangents[strands.starts + 1] = tangents[strands.starts] = steps / np.maximum(norms(steps), 1e-9)[:, None]
    for number in np.unique(nearest) if skins else ():
        skin, i = skins[number], np.flatnonzero(nearest == number)
        reach = strands.radii[i] * np.sqrt(np.maximum(0, 1 - (tangents[i] @ skin.face.normal) ** 2))
        kinds = np.full(len(i), JOINT if skin.joint else SIDE)
        least.offer(strands.owners[i], kinds, -distances[i] - reach, points[i], skin)


def _grouped(cage: Cage, least: _Least) -> list[Cover]:
    assert cage.body
    found = [
        (cage.bars[owner], kind, float(least.depths[owner, kind]), point, skin)
        for (owner, kind), (point, skin) in sorted(least.found.items(), key=lambda entry: entry[0])
        if kind == SIDE or least.depths[owner, kind] < least.depths[owner, SIDE] - 0.05
    ]
    covers = []
    for group in alike(found, key=lambda f: (f[0].likeness, f[0].load_bearing, f[1]), value=lambda f: f[2]):
        held, kind, depth, point, skin = group[0]
        bars = [entry[0] for entry in group]
        what = ("cover", "end_cover", "joint_cover")[kind]
        covers.append(
            Cover(
                place=placed(what, bars, point=cage.body.frame.local(point), detail=_face_name(skin)),
                depth=_depth(depth, skin, held, kind),
                at_end=kind == END,
                load_bearing=held.load_bearing,
                **described(bars),
            )
        )
    measured = {held for held, kind, *_ in found if kind == SIDE}
    for bars in alike((held for held in cage.bars if held not in measured), key=lambda held: held.likeness):
        deep = Unknown(("measurement",), _SEARCH - bars[0].bar.diameter)
        covers.append(Cover(place=placed("cover", bars), depth=deep, at_end=False, **described(bars)))
    return covers


def _depth(depth: float, skin: Skin, held: Held, kind: int) -> Number:
    if skin.joint:
        return Unknown(("host",), depth)
    slack = {
        "finish": (-skin.body.element.finish, 0.0),
        "facets": (0.0, 0.0 if skin.is_end else skin.body.facet_depth),
    }
    if isinstance(held.size, Unknown) and kind == SIDE:
        drawn = held.bar.diameter
        slack["diameter"] = ((drawn - held.size.high) / 2, (drawn - held.size.low) / 2)
    slack = {name: (less, more) for name, (less, more) in slack.items() if more - less > 0.25}
    low, high = (depth + sum(pair[side] for pair in slack.values()) for side in (0, 1))
    return between(low, high, *slack, drawn=depth)


def _face_name(skin: Skin) -> str:
    rise = skin.face.normal[2]
    if abs(rise) > 0.7:
        return "top_face" if rise > 0 else "bottom_face"
    return "end_face" if skin.is_end else "side_face"
