"""The faces of a body, less what other concrete lies against."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from checker.geometry.areas import NOISE, Area, Face, Rectangle, rectangle_area, union_of
from checker.geometry.solid import Solid
from checker.geometry.vectors import Frame, boxes_meeting
from checker.measure.bodies import Body, Site
from checker.model.members import LINEAR

TOUCH = 1.0  # mm: faces this close are one pour
_SLIVER = 1.2 * TOUCH


@dataclass(eq=False)
class Skin:
    """The part of a face that no other concrete lies against."""

    face: Face
    body: Body
    joint: bool = False  # concrete that the model leaves out will be cast against it

    @cached_property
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


def skins_of(body: Body, site: Site) -> list[Skin]:
    skins = []
    # Something must be under a column or a wall, and on a pile.
    rests = {"column": -1, "wall": -1, "pile": 1}.get(body.kind, 0)
    near = site.near(body.element.box, 2 * TOUCH)
    boxes = np.array([other.element.box for other in near])
    for solid in body.element.solids:
        for whole in solid.faces:
            touching = boxes_meeting(boxes, whole.box, 2 * TOUCH).tolist()
            others = [s for i in touching for s in near[i].element.solids if s is not solid]
            if face := _exposed(whole, others):
                skins.append(Skin(face, body))
                if rests * face.normal[2] > 0.7:
                    height = body.frame.local(face.plane.origin)[2 if body.kind == "wall" else 0]
                    skins[-1].joint = bool(height < 100 or rests > 0)
    return skins


def _exposed(face: Face, others: list[Solid]) -> Face | None:
    if not others:
        return face
    beyond = Frame(face.plane.origin + 1.01 * TOUCH * face.normal, face.plane.axes)
    blocks, cuts = [], []
    for other in others:
        if face.rectangle and (box := other.box_square_to(beyond)):
            (x0, y0, z0), (x1, y1, z1) = box
            blocks += [(x0, y0, x1, y1)] if z0 < 0 <= z1 else []
        elif not (cut := other.section(beyond)).is_empty:
            cuts.append(cut)
    if face.rectangle and blocks:
        left, blocks = _trimmed(face.rectangle, blocks)
        if min(left[2] - left[0], left[3] - left[1]) <= _SLIVER:
            return None
        face = face if left == face.rectangle else Face(face.plane, left)
        cuts += map(rectangle_area, blocks)
    if not cuts:
        return face
    area = _less(face.area, frozenset(cuts))
    return None if area is None else Face(face.plane, area)


@lru_cache(maxsize=2048)  # the same members meet in many places
def _less(area: Area, cuts: frozenset[Area]) -> Area | None:
    area = area.difference(union_of(cuts))
    # Shrinking and growing again removes the slivers between neighbours that just meet.
    area = area.buffer(-_SLIVER / 2, join_style="mitre").buffer(_SLIVER / 2, join_style="mitre")
    return area if area.area > 0 else None


def _trimmed(face: Rectangle, blocks: list[Rectangle]) -> tuple[Rectangle, list[Rectangle]]:
    """Less the blocks that cover one whole side of it; and the others that overlap what is left."""
    x0, y0, x1, y1 = face
    for a0, b0, a1, b1 in blocks:
        left, right, low, high = a0 < x0 + NOISE, a1 > x1 - NOISE, b0 < y0 + NOISE, b1 > y1 - NOISE
        if low and high:
            x0, x1 = max(x0, a1) if left else x0, min(x1, a0) if right else x1
        if left and right:
            y0, y1 = max(y0, b1) if low else y0, min(y1, b0) if high else y1
    rest = [b for b in blocks if min(b[2] - x0, x1 - b[0], b[3] - y0, y1 - b[1]) > NOISE]
    return (x0, y0, x1, y1), rest
