"""Where in a member something is, and how to draw it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeAlias

from checker.model.sheets import Region

Point: TypeAlias = Sequence[float]
Line: TypeAlias = Sequence[Point]


@dataclass(frozen=True)
class Place:
    """`start` and `end` are along the member; `point` is in the member's own axes."""

    what: str = "member"
    start: float | None = None
    end: float | None = None
    point: tuple[float, float, float] | None = None
    detail: str = ""  # a face or an end, as a key of the translations
    other: str = ""  # the name of a neighbouring member
    bars: tuple[int, ...] = ()  # indexes into the input's bars
    ids: tuple[str, ...] = ()  # their GlobalIds, or the handles of their callouts
    region: Region | None = None  # on a drawing
    beside: Region | None = None  # what it is compared with there


class Stroke(NamedTuple):
    """A bar in a view. One point is a bar seen end on."""

    points: Line
    diameter: float
    marked: bool = False


@dataclass(frozen=True)
class Dimension:
    start: Point
    end: Point


@dataclass
class View:
    """A drawing to scale, in mm, y upwards. Only what lies in `window` (x0, y0, x1, y1) is shown."""

    title: str
    window: tuple[float, float, float, float]
    station: float | None = None
    concrete: list[list[Line]] = field(default_factory=list)  # each an outline, then its holes
    neighbours: list[list[Line]] = field(default_factory=list)
    beside: list[list[Line]] = field(default_factory=list)  # in front of the cut, or behind it
    bars: list[Stroke] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    marked_box: tuple[float, float, float, float] | None = None
    marked_point: Point | None = None


@dataclass(frozen=True)
class Footprint:
    """A member seen from above, in the model's coordinates."""

    rings: list[Line]  # outlines and holes
    top: float


class Sketch(Protocol):
    def views(self, place: Place) -> list[View]: ...

    def overview(self, stations: Sequence[float]) -> list[View]:
        """The whole member, then its sections; those of a beam or a column at `stations`."""

    def footprint(self) -> Footprint | None: ...
