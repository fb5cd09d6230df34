"""Where an entity lies on the sheet, even if it is damaged."""

import re
from contextlib import suppress
from typing import Any, Literal, NamedTuple

from ezdxf.math import Matrix44

from checker.cad.limits import FARTHEST
from checker.cad.sheet import Broken, Dimension
from checker.model.sheets import XY

_ANCHORS = ("insert", "align_point", "start", "end", "center", "defpoint", "defpoint2", "defpoint3", "vtx0")
_CARRIERS = ("INSERT", "MULTILEADER", "MLEADER", "ACAD_PROXY_ENTITY")  # which may hold a callout


class Context(NamedTuple):
    """What an entity takes from the blocks that it is in."""

    matrix: Matrix44
    handle: str = ""
    layer: str = "0"
    colour: int = 7
    linetype: str = ""
    blocks: tuple[str, ...] = ()
    hidden: bool = False
    kind: Literal["line", "leader", "trim"] = "line"
    owner: int = 0
    dimension: Dimension | None = None

    def at(self, point: Any) -> XY:
        x, y, _ = self.matrix.transform(point).xyz
        if not abs(x) + abs(y) < FARTHEST:
            raise ValueError("a coordinate is not a number, or is too large")
        return x, y


def broken(entity: Any, context: Context, error: Exception) -> Broken:
    kind, own = entity.dxftype(), vars(entity.dxf)
    found = Broken(f"{kind} {context.handle or entity.dxf.handle}", str(error) or type(error).__name__)
    if context.hidden:
        return found
    for point in [own[name] for name in _ANCHORS if name in own] + _vertices(entity):
        with suppress(ValueError, TypeError):
            found.spots.append(context.at(point))
    words = entity.text if kind == "MTEXT" else own.get("text", "")
    found.anywhere = not found.spots and (kind in _CARRIERS or bool(re.search(r"\d", words)))
    return found


def _vertices(entity: Any) -> list[Any]:
    kind = entity.dxftype()
    with suppress(Exception):
        if kind == "LWPOLYLINE":
            return list(entity.vertices_in_wcs())
        if kind == "POLYLINE":
            return list(entity.points())
        if kind == "LEADER":
            return list(entity.vertices)
    return []
