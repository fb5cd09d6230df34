"""Drops what is drawn twice on one spot, as after pasting a view over itself."""

from collections.abc import Callable, Hashable
from typing import TypeVar

from checker.cad.sheet import Sheet

T = TypeVar("T")


def drop_copies(sheet: Sheet) -> None:
    """The copies cannot be seen on the plot, so they must not be counted as more bars."""
    sheet.texts = _once(sheet.texts, lambda text: (text.text, text.origin, text.angle))
    sheet.circles = _once(sheet.circles, lambda circle: (circle.centre, circle.radius, circle.filled))
    sheet.strokes = _once(sheet.strokes, lambda stroke: (*stroke.points, stroke.pen, stroke.kind))
    lettered = {text.dimension for text in sheet.texts}
    in_order = sorted(sheet.dimensions, key=lambda dimension: dimension not in lettered)
    kept = lettered.union(_once(in_order, lambda dimension: (dimension.a, dimension.b)))
    sheet.dimensions = [dimension for dimension in sheet.dimensions if dimension in kept]


def _once(items: list[T], key: Callable[[T], Hashable]) -> list[T]:
    first: dict[Hashable, T] = {}
    for item in items:
        first.setdefault(key(item), item)
    return list(first.values())
