"""The outside of all the concrete, and where bars pass through it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from checker.geometry.parts import Bar
from checker.geometry.vectors import Array, Indexes, Mask, box_of, boxes_meeting, unit
from checker.measure.bodies import Body, Site
from checker.measure.cages import Cage
from checker.measure.cover.skins import TOUCH, Skin, skins_of
from checker.measure.sharing import Share, each

_LONG_GAP = 100.0
_NUDGE = TOUCH * unit(np.array([0.57, 0.59, 0.58]))
_CHUNK = 500_000  # pairs of a point and a face at a time

_Crossing = tuple[float, Skin | None]  # along a bar; no skin at its own ends
_Told = tuple[float, tuple[int, int] | None]  # the same, with the numbers of the body and of its skin


@dataclass(frozen=True)
class Exit:
    """A stretch of a bar outside the concrete, and the faces where it leaves and comes back."""

    start: float
    end: float
    through: tuple[Skin, ...]
    starter: bool


class Outside:
    def __init__(self, site: Site) -> None:
        self.site = site
        self._numbers = {body: number for number, body in enumerate(site.bodies)}
        self._skins: dict[Body, tuple[list[Skin], Array]] = {}
        self.exits: dict[Bar, list[Exit]] = {}
        self.starters: dict[Body, list[tuple[Array, Skin]]] = {}  # where they leave each body

    def skins(self, box: Array, margin: float) -> list[Skin]:
        skins, boxes = [], [np.empty((0, 2, 3))]
        for body in self.site.near(box, margin):
            own, their_boxes = self._skins_of(body)
            skins += own
            boxes.append(their_boxes)
        return [skins[i] for i in boxes_meeting(np.concatenate(boxes), box, margin).tolist()]

    def _skins_of(self, body: Body) -> tuple[list[Skin], Array]:
        if body not in self._skins:
            own = skins_of(body, self.site)
            self._skins[body] = own, np.array([skin.face.box for skin in own]).reshape(-1, 2, 3)
        return self._skins[body]

    def in_concrete(self, points: Array, likeliest: Body | None = None) -> Mask:
        inside = likeliest.element.contains(points) if likeliest else np.zeros(len(points), dtype=bool)
        for nudge in (0 * _NUDGE, _NUDGE, -_NUDGE):
            for body in [] if inside.all() else self.site.near(box_of(points[~inside]), TOUCH):
                if not inside.all():
                    inside[~inside] = body.element.contains(points[~inside] + nudge)
        return inside

    def follow(self, cages: dict[Body, Cage], share: Share) -> None:
        """Finds where each cage's own bars are outside the concrete."""

        def stretches_out(body: Body) -> list[tuple[int, _Told, _Told]]:
            with body.guarded():
                bars = _may_leave(cages[body], body)
                found = self._stretches_out([cages[body].bars[i].bar for i in bars], body)
                return [(bars[owner], a, b) for owner, a, b in found]
            return []

        for body, found in each(share, stretches_out, list(cages)).items():
            with body.guarded():
                for owner, a, b in found:
                    self._leave(cages[body].bars[owner].bar, self._heard(*a), self._heard(*b))

    def _told(self, at: float, skin: Skin | None) -> _Told:
        return at, (self._numbers[skin.body], self._skins_of(skin.body)[0].index(skin)) if skin else None

    def _heard(self, at: float, skin: tuple[int, int] | None) -> _Crossing:
        return at, self._skins_of(self.site.bodies[skin[0]])[0][skin[1]] if skin else None

    def _stretches_out(self, bars: list[Bar], host: Body) -> list[tuple[int, _Told, _Told]]:
        if not bars:
            return []
        points = np.concatenate([bar.line.points for bar in bars])
        stations = np.concatenate([bar.line.stations for bar in bars])
        counts = np.array([len(bar.line.points) for bar in bars])
        owners, lengths = np.arange(len(bars)).repeat(counts), stations[counts.cumsum() - 1]
        crossings = self._crossings(points, stations, owners)
        stretches: list[tuple[int, _Crossing, _Crossing]] = []
        for owner, length in enumerate(lengths.tolist()):
            found: list[_Crossing] = [(0.0, None), (length, None), *crossings.get(owner, ())]
            if len(found) > 2:
                found.sort(key=lambda crossing: crossing[0])
            stretches += [(owner, a, b) for a, b in pairwise(found) if b[0] - a[0] > 0.1]

        # The bars are laid end to end, so that one interpolation serves them all.
        before = (lengths + 1).cumsum() - lengths
        at = before[[owner for owner, _, _ in stretches]] + [(a[0] + b[0]) / 2 for _, a, b in stretches]
        middles = np.array([np.interp(at, stations + before[owners], column) for column in points.T]).T
        out = [stretches[i] for i in (~self.in_concrete(middles, host)).nonzero()[0].tolist()]
        return [(owner, self._told(*a), self._told(*b)) for owner, a, b in out]

    def _crossings(self, points: Array, stations: Array, owners: Indexes) -> dict[int, list[_Crossing]]:
        crossings: dict[int, list[_Crossing]] = {}
        skins, joined = self.skins(box_of(points), TOUCH), owners[:-1] == owners[1:]
        step = max(1, _CHUNK // len(points))
        for some in (skins[first : first + step] for first in range(0, len(skins), step)):
            normals = np.array([skin.face.normal for skin in some])
            levels = ((np.array([skin.face.plane.origin for skin in some]) - points[0]) * normals).sum(axis=1)
            heights = normals @ (points - points[0]).T - (levels[:, None] + 0.01)
            above = heights > 0
            k, i = np.divmod(np.flatnonzero((above[:, :-1] != above[:, 1:]) & joined), len(joined))
            share = heights[k, i] / (heights[k, i] - heights[k, i + 1])
            spots = points[i] + share[:, None] * (points[i + 1] - points[i])
            boxes = np.array([skin.face.box for skin in some]).take(k, axis=0)
            near = ((spots > boxes[:, 0] - 0.1) & (spots < boxes[:, 1] + 0.1)).all(axis=1)
            for number in sorted(set(k[near].tolist())):
                face, rows = some[number].face, np.flatnonzero(near & (k == number))
                for row in rows[face.holds(*face.plane.local(spots[rows]).T[:2])].tolist():
                    a, b = stations[i[row] : i[row] + 2]
                    crossing = float(a + share[row] * (b - a)), some[number]
                    crossings.setdefault(int(owners[i[row]]), []).append(crossing)
        return crossings

    def _leave(self, bar: Bar, a: _Crossing, b: _Crossing) -> None:
        faces = [(at, skin) for at, skin in (a, b) if skin]
        starter = _is_starter(bar, a[0], b[0], faces)
        self.exits.setdefault(bar, []).append(Exit(a[0], b[0], tuple(skin for _, skin in faces), starter))
        for at, skin in faces if starter else ():
            skin.joint |= skin.is_end
            self.starters.setdefault(skin.body, []).append((bar.line.at(np.array([at]))[0], skin))


def _may_leave(cage: Cage, host: Body) -> list[int]:
    """Its own bars, less the stirrups that lie well within it."""
    snug = {}
    for like in cage.like_stirrups if host.is_block else ():
        (x0, y0, z0), (x1, y1, z1) = like.line.box.tolist()
        if min(y0, z0, host.size[1] - y1, host.size[2] - z1) > TOUCH and len(like.stations) == 1:
            snug[like] = (host.length - (x1 - x0)) / 2 - TOUCH  # how far from the middle it may stand
    return [
        i
        for i, held in enumerate(cage.bars)
        if held.primary
        and not (held.like in snug and abs(held.stations[0] - host.length / 2) < snug[held.like])
    ]


def _is_starter(bar: Bar, start: float, end: float, faces: list[tuple[float, Skin]]) -> bool:
    """A starter leaves squarely, by enough to be meant, through a face that more can be cast against."""
    if not faces:
        return False
    for at, skin in faces:
        behind, ahead = bar.line.at(np.array([at - 0.5, at + 0.5]))
        soffit = skin.face.normal[2] < -0.7 and not skin.is_end
        if soffit or abs(unit(ahead - behind) @ skin.face.normal) < 0.5:
            return False
    if len(faces) == 2 and not faces[0][1].level_with(faces[1][1]):
        # From one member to the next, across something that is not modelled as concrete.
        meant = end - start >= _LONG_GAP or all(skin.is_end for _, skin in faces)
        return meant and faces[0][1].body is not faces[1][1].body
    face = faces[0][1].face
    height = ((bar.line.between(start, end) - face.plane.origin) @ face.normal).max()
    return bool(height >= 50 and end - start >= max(100.0, 5 * bar.diameter))
