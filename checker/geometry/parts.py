"""What a 3D model holds: bars and concrete elements, in mm with z upwards."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any, Literal

import numpy as np
import shapely

from checker.geometry.centreline import Centreline
from checker.geometry.solid import Area, Interval, Solid, merged
from checker.geometry.vectors import Array, Frame, Mask, box_of

_NO_SHIFT = np.full(3, np.nan)


@dataclass(eq=False, slots=True)
class Bar:
    index: int
    id: str
    name: str
    line: Centreline
    diameter: float  # as drawn
    declared: float | None = None  # only where it disagrees with the drawn one
    grade: str | None = None
    ribbed: bool | None = None


@dataclass(eq=False)
class Element:
    id: str
    name: str
    solids: list[Solid]
    kind: str | None = None  # what its class and name suggest
    # "stated": the file says so. "likely": nothing says otherwise. "if reinforced": only if bars lie in it.
    is_concrete: Literal["stated", "likely", "if reinforced"] = "stated"
    storey: str | None = None
    concrete: str | None = None
    exposure: str | None = None
    precast: bool | None = None
    foundation: bool = False
    finish: float = 0.0  # thickness of its layers that are not concrete
    heading: Array | None = None  # from its start towards its end

    @cached_property
    def vertices(self) -> Array:
        return np.concatenate([solid.vertices for solid in self.solids])

    @cached_property
    def box(self) -> Array:
        return box_of(self.vertices)

    def contains(self, points: Array) -> Mask:
        return reduce(np.logical_or, [solid.contains(points) for solid in self.solids])

    def section(self, plane: Frame) -> Area:
        cuts = [solid.section(plane) for solid in self.solids]
        return cuts[0] if len(cuts) == 1 else shapely.union_all(cuts)

    def intervals(self, frame: Frame, across: Array) -> list[Interval]:
        return merged(found for solid in self.solids for found in solid.intervals(frame, across))


@dataclass
class Structure:
    bars: list[Bar]
    elements: list[Element]
    # For each bar that could not be read, a box round where it is, if even that is known.
    lost_bars: list[Array | None] = field(default_factory=list)

    def __reduce__(self) -> tuple[Callable[..., "Structure"], tuple[object, ...]]:
        """Column by column, and a shifted line as its shift, which is many times smaller and quicker."""
        columns = {name: [getattr(bar, name) for bar in self.bars] for name in Bar.__slots__}
        lines = columns["line"]
        columns["line"] = [line.original or line for line in lines]
        shifts = np.array([_NO_SHIFT if line.shift is None else line.shift for line in lines])
        return _unpickled, (columns, shifts, self.elements, self.lost_bars)


def _unpickled(columns: dict[str, list[Any]], shifts: Array, *rest: Any) -> Structure:
    columns["line"] = [
        line if math.isnan(shift[0]) else line.shifted(shift)
        for line, shift in zip(columns["line"], shifts, strict=True)
    ]
    return Structure(list(map(Bar, *columns.values())), *rest)
