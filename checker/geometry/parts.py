"""What a 3D model holds: bars and concrete elements, in mm with z upwards."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any, Literal

import numpy as np
import shapely

from checker.geometry.areas import Area
from checker.geometry.centreline import Centreline, Shifted
from checker.geometry.solid import Interval, Solid, merged
from checker.geometry.vectors import Array, Frame, Mask, box_of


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
class LostBar:
    """One that could not be read."""

    boxes: list[Array]  # round where it is; or, if that is not known, round the bars beside it in the file
    located: bool


@dataclass
class Structure:
    bars: list[Bar]
    elements: list[Element]
    lost_bars: list[LostBar] = field(default_factory=list)

    def __reduce__(self) -> tuple[Callable[..., "Structure"], tuple[object, ...]]:
        """Bars as plain rows, and each line as its shift, which is many times smaller and quicker."""
        rows = [
            (b.id, b.name, b.line.original, b.line.shift, b.diameter, b.declared, b.grade, b.ribbed)
            for b in self.bars
        ]
        return _unpickled, (rows, self.elements, self.lost_bars)


def _unpickled(rows: list[tuple[Any, ...]], *others: Any) -> Structure:
    bars = [
        Bar(index, id_, name, Shifted(original, shift), *rest)
        for index, (id_, name, original, shift, *rest) in enumerate(rows)
    ]
    return Structure(bars, *others)
