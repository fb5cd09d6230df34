"""The outside of all the concrete, and where bars pass through it."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from checker.geometry.parts import Bar
from checker.geometry.solid import Face
from checker.geometry.vectors import Array, Frame, Mask, box_of, boxes_meeting, unit
from checker.measure.bodies import Body, Site
from checker.model.members import LINEAR

TOUCH = 1.0  # mm: faces this close are one pour
_LONG_GAP = 100.0
_NUDGE = TOUCH * unit(np.array([0.57, 0.59, 0.58]))


@dataclass(eq=False)
class Skin:
    """The part of a face that no other concrete lies against."""

    face: Face
    body: Body
    joint: bool = False  # concrete that the model leaves out will be cast against it

    @property
    def is_end(self) -> bool:
        """An end of a linear member, or an edge of a slab or wall."""
        body = self.body
        if body.kind in LINEAR:
            return bool(abs(self.face.normal @ body.axis) > 0.7)
        if body.kind in ("wall", "slab"):
            return bool(abs(self.face.normal @ body.frame.axes[1 if body.kind == "wall" else 2]) < 0.7)
        return False

    def level_with(self, other: "Skin") -> bool:
        offset = (other.face.plane.origin - self.face.plane.origin) @ self.face.normal
        return bool(self.face.normal @ other.face.normal > 0.999 and abs(offset) < TOUCH)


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
        self._skins: dict[Body, tuple[list[Skin], Array]] = {}
        self.exits: dict[Bar, list[Exit]] = {}
        self.starters: dict[Body, list[tuple[Array, Skin]]] = {}  # where they leave each body

    def skins(self, box: Array, margin: float) -> list[Skin]:
        found = []
        for body in self.site.near(box, margin):
            if body not in self._skins:
                skins = self._expose(body)
                self._skins[body] = skins, np.array([skin.face.box for skin in skins]).reshape(-1, 2, 3)
            skins, boxes = self._skins[body]
            found += [skins[i] for i in boxes_meeting(boxes, box, margin)]
        return found

    def _expose(self, body: Body) -> list[Skin]:
        skins = []
        for solid in body.element.solids:
            for face in solid.faces:
                beyond = Frame(face.plane.origin + 1.01 * TOUCH * face.normal, face.plane.axes)
                others = [s for b in self.site.near(face.box, 2 * TOUCH) for s in b.element.solids]
                cuts = [cut for s in others if s is not solid and not (cut := s.section(beyond)).is_empty]
                area = face.area
                if cuts:
                    # Shrinking and growing again removes the slivers between neighbours that just meet.
                    area = area.difference(shapely.union_all(cuts)).buffer(-0.6 * TOUCH, join_style="mitre")
                    area = area.buffer(0.6 * TOUCH, join_style="mitre")
                if area.area > 0:
                    shapely.prepare(area)
                    skin = Skin(Face(face.plane, area), body)
                    # Something must be under a column or a wall, and on a pile.
                    rests = {"column": -1, "wall": -1, "pile": 1}.get(body.kind, 0)
                    lowest = body.frame.local(face.plane.origin)[2 if body.kind == "wall" else 0] < 100
                    skin.joint = bool(rests * face.normal[2] > 0.7 and (lowest or rests > 0))
                    skins.append(skin)
        return skins

    def in_concrete(self, points: Array) -> Mask:
        inside = np.zeros(len(points), dtype=bool)
        for nudge in (0 * _NUDGE, _NUDGE, -_NUDGE):
            for body in self.site.near(box_of(points), TOUCH):
                if not inside.all():
                    inside[~inside] = body.element.contains(points[~inside] + nudge)
        return inside

    def follow(self, bars: list[Bar]) -> None:
        """Finds where these bars, which lie near each other, are outside the concrete."""
        points = np.concatenate([bar.line.points for bar in bars])
        stations = np.concatenate([bar.line.stations for bar in bars])
        owners = np.repeat(np.arange(len(bars)), [len(bar.line.points) for bar in bars])
        joined = owners[:-1] == owners[1:]
        crossings: list[list[tuple[float, Skin | None]]] = [
            [(0.0, None), (b.line.length, None)] for b in bars
        ]
        for skin in self.skins(box_of(points), TOUCH):
            heights = (points - skin.face.plane.origin) @ skin.face.normal - 0.01
            i = np.flatnonzero(joined & ((heights[:-1] > 0) != (heights[1:] > 0)))
            if len(i):
                share = heights[i] / (heights[i] - heights[i + 1])
                spots = points[i] + share[:, None] * (points[i + 1] - points[i])
                at = stations[i] + share * (stations[i + 1] - stations[i])
                for k in np.flatnonzero(skin.face.holds(skin.face.plane.local(spots))):
                    crossings[owners[i[k]]].append((float(at[k]), skin))

        stretches = [
            (bar, a, b)
            for bar, found in zip(bars, crossings, strict=True)
            for a, b in pairwise(sorted(found, key=lambda crossing: crossing[0]))
            if b[0] - a[0] > 0.1
        ]
        middles = np.concatenate([bar.line.at(np.array([(a[0] + b[0]) / 2])) for bar, a, b in stretches])
        for (bar, a, b), inside in zip(stretches, self.in_concrete(middles), strict=True):
            if not inside:
                faces = [(at, skin) for at, skin in (a, b) if skin]
                starter = _is_starter(bar, a[0], b[0], faces)
                self.exits.setdefault(bar, []).append(Exit(a[0], b[0], tuple(s for _, s in faces), starter))
                for at, skin in faces if starter else ():
                    skin.joint |= skin.is_end
                    self.starters.setdefault(skin.body, []).append((bar.line.at(np.array([at]))[0], skin))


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
