"""What a curve looks like: its points, whether it is a circle, and its pen."""

import itertools
import math
from typing import Any, Literal

from ezdxf import path as curves
from ezdxf.math import Vec3

from checker.cad.faults import Damaged
from checker.cad.limits import FARTHEST
from checker.model.sheets import Box


def points_of(path: curves.Path) -> list[Vec3]:
    # ezdxf would divide such a curve for ever.
    if not all(point.magnitude < FARTHEST for point in path.control_vertices()):
        raise Damaged("a coordinate is not a number, or is too large")
    return list(path.flattening(math.inf, segments=4))


def as_circle(points: list[Vec3]) -> tuple[Vec3, float] | None:
    """The centre and radius, if the points go once round a circle."""
    if len(points) < 9:
        return None
    centre = Vec3(Box.around((p.x, p.y) for p in points).centre)
    radii = [centre.vec2.distance(point.vec2) for point in points]
    closed = all(a.distance(b) < 0.8 * max(radii) for a, b in itertools.pairwise([*points, points[0]]))
    return (centre, max(radii)) if closed and min(radii) > 0.93 * max(radii) else None


def pen_width(entity: Any) -> float:
    if entity.dxftype() == "LWPOLYLINE":
        return float(max(entity.dxf.const_width, *(point[2] for point in entity)))
    if entity.dxftype() == "POLYLINE":
        return float(max(entity.dxf.default_start_width, *(v.dxf.start_width for v in entity.vertices)))
    return 0.0


def dash_of(linetype: Any) -> Literal["", "dashed", "chain"]:
    lengths = [tag.value for tag in linetype.pattern_tags.tags if tag.code == 49]
    inked = {round(length, 6) for length in lengths if length >= 0}
    return "" if all(length >= 0 for length in lengths) else "chain" if len(inked) > 1 else "dashed"


def dash_named(name: str) -> Literal["", "dashed", "chain"]:
    """For a line type that the file uses and does not define."""
    return (
        "chain"
        if name.startswith(("center", "dashdot"))
        else "dashed"
        if "hidden" in name or "dash" in name
        else ""
    )
