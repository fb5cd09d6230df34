"""Turns the lines of an ASCII DXF into ezdxf's tags, in a third of the time that ezdxf takes."""

import math
from collections.abc import Callable, Iterator
from typing import TextIO, TypeVar

from ezdxf.lldxf.const import DXFStructureError
from ezdxf.lldxf.types import BINARY_DATA, POINT_CODES, TYPE_TABLE, DXFBinaryTag, DXFTag, DXFVertex

Value = TypeVar("Value")

_COMMENT = 999


def read_tags(stream: TextIO) -> Iterator[DXFTag]:
    # Most pairs of lines recur, and a tag cannot be changed, so each is made once.
    made: dict[tuple[str, str], DXFTag] = {}
    codes: dict[str, int] = {}
    point: list[float] = []
    point_code = 0
    for pair in zip(stream, stream, strict=False):
        if not point and (tag := made.get(pair)) is not None:
            yield tag
            continue
        if (code := codes.get(pair[0])) is None:
            code = codes[pair[0]] = _converted(int, pair[0])
        if code == _COMMENT:
            continue
        if point:
            if len(point) < 3 and code == point_code + 10 * len(point):
                point.append(_number(pair[1]))
                continue
            if len(point) < 2:
                raise DXFStructureError("a point has no y")
            yield DXFVertex(point_code, point)
            point = []
        if code in POINT_CODES:
            point_code, point = code, [_number(pair[1])]
            continue
        if (tag := made.get(pair)) is None:
            tag = made[pair] = _tag(code, pair[1].rstrip("\n"))
        yield tag
        if code == 0 and tag.value == "EOF":
            return


def _tag(code: int, value: str) -> DXFTag:
    kind = TYPE_TABLE.get(code)
    if code in BINARY_DATA:
        return DXFBinaryTag(code, _converted(bytes.fromhex, value))
    if kind is float:
        return DXFTag(code, _number(value))
    if kind is int:
        return DXFTag(code, _converted(_whole, value))
    return DXFTag(code, value if code else value.strip())


def _whole(written: str) -> int:
    return int(float(written) if "." in written else written)


def _converted(convert: Callable[[str], Value], written: str) -> Value:
    try:
        return convert(written)
    except (ValueError, OverflowError) as error:
        raise DXFStructureError(str(error)) from None


def _number(written: str) -> float:
    """Not a number where it is damaged, so that its entity is listed. ezdxf would take "1.#QNAN" for 1."""
    try:
        return float(written)
    except ValueError:
        return math.nan
