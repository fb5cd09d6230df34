"""Keeps a drawing from taking all the time and memory. docs/drawings.md lists the limits."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

from ezdxf.document import Drawing

from checker.cad.sheet import Sheet
from checker.errors import InputError

DEEPEST = 32  # blocks within blocks
MOST = 2_000_000  # entities and vertices, once the blocks are expanded
FARTHEST = 1e12  # from the origin; a national grid in mm reaches 1e10
LONGEST_TEXT = 100_000  # characters, with its formatting
LONGEST_LINE = 4_000
MOST_STACKED = 500  # copies on one spot

_PICTURED = ("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "ACAD_TABLE")  # by a block


class Expansion:
    """Counts what the blocks expand to, without expanding them."""

    def __init__(self, drawing: Drawing, file: str) -> None:
        self.endless: set[str] = set()  # handles of the references that close a cycle, or lie too deep
        self._blocks = drawing.blocks
        self._sizes: dict[str, int] = {}
        if sum(self._count(layout, ()) for layout in drawing.layouts) > MOST:
            raise too_many(file)

    def _count(self, entities: Iterable[Any], within: tuple[str, ...]) -> int:
        count = 0
        for entity in entities:
            kind = entity.dxftype()
            if kind == "INSERT":
                each = 1 + len(entity.attribs) + self._size(entity, entity.dxf.get("name", ""), within)
                # ezdxf goes through every row of an array, even if they all lie in one place.
                rows, columns = (
                    (entity.dxf.row_count, entity.dxf.column_count) if entity.mcount > 1 else (1, 1)
                )
                count += each * max(rows * columns, 1)
            elif kind in _PICTURED:
                count += 1 + self._size(entity, entity.dxf.get("geometry", ""), within)
            else:
                count += len(entity) if kind in ("LWPOLYLINE", "POLYLINE") else 1
        return count

    def _size(self, reference: Any, name: str, within: tuple[str, ...]) -> int:
        name = name.lower()
        if name not in self._sizes:
            if name in within or len(within) >= DEEPEST:
                self.endless.add(reference.dxf.handle)
                return 0
            self._sizes[name] = self._count(self._blocks.get(name) or (), (*within, name))
        return self._sizes[name]


def too_many(file: str) -> InputError:
    return InputError(
        f"{file}: it has more than {MOST:,} entities, once its blocks and arrays are expanded."
        " Save the sheets to check in files of their own"
    )


def refuse_stacks(sheet: Sheet) -> None:
    """Each thing is compared with its neighbours, and in a stack all are neighbours."""
    spots = Counter([(stroke.points[0], stroke.points[1]) for stroke in sheet.strokes])
    spots.update([(text.origin, text.origin) for text in sheet.texts])
    spots.update([(circle.centre, circle.centre) for circle in sheet.circles])
    for (point, _), copies in spots.most_common(1):
        if copies > MOST_STACKED:
            raise InputError(
                f"{sheet.file}: more than {MOST_STACKED} entities lie on top of one another, at"
                f" {sheet.where(point)}. Delete the copies, with OVERKILL or the like"
            )
