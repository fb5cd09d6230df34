"""Parts of a drawing sheet, for the outputs to show. Coordinates are the sheet's own."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol, TypeAlias

XY: TypeAlias = tuple[float, float]


class Box(NamedTuple):
    x0: float
    y0: float
    x1: float
    y1: float

    @staticmethod
    def around(points: Iterable[XY]) -> "Box":
        xs, ys = zip(*points, strict=True)
        return Box(min(xs), min(ys), max(xs), max(ys))

    @staticmethod
    def of(boxes: Iterable["Box"]) -> "Box":
        x0, y0, x1, y1 = zip(*boxes, strict=True)
        return Box(min(x0), min(y0), max(x1), max(y1))

    @staticmethod
    def at(point: XY, reach: float = 0.0) -> "Box":
        return Box(point[0] - reach, point[1] - reach, point[0] + reach, point[1] + reach)

    @property
    def width(self) -> float:
        return self.x1 - self.x0

    @property
    def height(self) -> float:
        return self.y1 - self.y0

    @property
    def centre(self) -> XY:
        return (self.x0 + self.x1) / 2, (self.y0 + self.y1) / 2

    def range(self, axis: int) -> XY:
        return self[axis], self[axis + 2]

    def grown(self, dx: float, dy: float | None = None) -> "Box":
        dy = dx if dy is None else dy
        return Box(self.x0 - dx, self.y0 - dy, self.x1 + dx, self.y1 + dy)

    def holds(self, point: XY, slack: float = 0.0) -> bool:
        x, y = point
        return self.x0 - slack <= x <= self.x1 + slack and self.y0 - slack <= y <= self.y1 + slack

    def overlap(self, other: "Box", axis: int) -> float:
        """Negative where there is a gap."""
        return min(self[axis + 2], other[axis + 2]) - max(self[axis], other[axis])

    def gap(self, other: "Box") -> float:
        return math.hypot(min(0.0, self.overlap(other, 0)), min(0.0, self.overlap(other, 1)))

    def turned(self, axis: int) -> "Box":
        """With x and y exchanged if `axis` is 1, so that code for beams serves columns."""
        return Box(self.y0, self.x0, self.y1, self.x1) if axis else self


class Lettering(Protocol):
    text: str
    origin: XY  # the start of the baseline
    height: float
    width: float
    angle: float


@dataclass
class Ink:
    """What is drawn in a part of a sheet."""

    lines: list[Sequence[XY]] = field(default_factory=list)
    dashed: list[Sequence[XY]] = field(default_factory=list)
    circles: list[tuple[XY, float, bool]] = field(default_factory=list)  # centre, radius, filled
    texts: list[Lettering] = field(default_factory=list)


class Paper(Protocol):
    """Model space or one layout of a drawing."""

    name: str
    height: float  # of its usual text

    def ink(self, window: Box) -> Ink: ...

    def where(self, point: XY) -> str: ...


@dataclass(frozen=True)
class Region:
    """A place on a sheet, and the view that it is part of."""

    paper: Paper
    box: Box
    view: Box


@dataclass(frozen=True)
class Overlay:
    """Something that was understood, or was not, to draw over the sheet."""

    what: Literal["view", "member", "support", "junction", "bar", "zone", "section", "read", "unread"]
    box: Box
    label: str = ""
    line: Sequence[XY] = ()  # drawn in place of the box


@dataclass
class Page:
    paper: Paper
    box: Box
    overlays: list[Overlay] = field(default_factory=list)
