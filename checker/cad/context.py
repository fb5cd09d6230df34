"""Where an entity lies on the sheet, even if it is damaged."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple

from ezdxf.math import Matrix44

from checker import bugs
from checker.cad.faults import Damaged, is_damage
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
            raise Damaged("a coordinate is not a number, or is too large")
        return x, y


def broken(entity: Any, context: Context, error: Exception) -> Broken:
    """An error that is not the entity's fault is noted as a bug, too."""
    kind, own = entity.dxftype(), vars(entity.dxf)
    found = Broken(f"{kind} {context.handle or entity.dxf.handle}", str(error) or type(error).__name__)
    if not is_damage(error):
        bugs.note(error, found.what)
        found.why = bugs.NOT_READ
    if context.hidden:
        return found
    for point in [own[name] for name in _ANCHORS if name in own] + _vertices(entity):
        with _past_damage():
            found.spots.append(context.at(point))
    words = entity.text if kind == "MTEXT" else own.get("text", "")
    found.anywhere = not found.spots and (kind in _CARRIERS or bool(re.search(r"\d", words)))
    return found


@contextmanager
def _past_damage() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if not is_damage(error):
            raise


def _vertices(entity: Any) -> list[Any]:
    kind = entity.dxftype()
    with _past_damage():
        if kind == "LWPOLYLINE":
            return list(entity.vertices_in_wcs())
        if kind == "POLYLINE":
            return list(entity.points())
        if kind == "LEADER":
            return list(entity.vertices)
    return []
