"""A flattened sheet: lines, circles, texts and dimensions in one plane, with no blocks left."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from statistics import median
from typing import Generic, Literal, TypeVar

import numpy as np
import shapely

from checker.model.sheets import XY, Box, Ink
from checker.vocabulary import plain

T = TypeVar("T")

_SKEW = math.tan(math.radians(1.5))  # a line drawn by hand is still level within this
_MOSTLY = 0.6
_FEW_LINES = 10
_DOUBTED = 12.0  # text heights round a broken entity: as far as a callout lies from its view


def axis_of(a: XY, b: XY) -> int | None:
    """0 for a level line, 1 for an upright one."""
    dx, dy = abs(b[0] - a[0]), abs(b[1] - a[1])
    return 0 if dy <= _SKEW * dx else 1 if dx <= _SKEW * dy else None


def distance_to(point: XY, a: XY, b: XY) -> float:
    dx, dy = b[0] - a[0], b[1] - a[1]
    share = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy or 1.0)
    share = min(1.0, max(0.0, share))
    return math.dist(point, (a[0] + share * dx, a[1] + share * dy))


class Index(Generic[T]):
    """Finds things by their boxes."""

    def __init__(self, items: Iterable[T], box: Callable[[T], Box]) -> None:
        self.items = list(items)
        corners = np.array([box(item) for item in self.items], dtype=float).reshape(-1, 4)
        self._tree = shapely.STRtree(shapely.box(*corners.T))
        self._probe = np.empty(1, dtype=object)  # shapely takes an array faster than one shape

    def __call__(self, box: Box) -> list[T]:
        items = self.items
        if not items:
            return []
        self._probe[0] = shapely.box(*box)
        return [items[i] for i in sorted(self._tree.query(self._probe)[1].tolist())]


@dataclass(eq=False)
class Stroke:
    points: list[XY]
    layer: str
    handle: str
    colour: int = 0
    dash: Literal["", "dashed", "chain"] = ""
    # "trim" is only shown: the lines of a DIMENSION, say. A "leader" starts at its arrow.
    kind: Literal["line", "leader", "fill", "trim"] = "line"

    @cached_property
    def box(self) -> Box:
        return Box.around(self.points)

    @property
    def pen(self) -> tuple[str, int, str]:
        return self.layer, self.colour, self.dash

    @cached_property
    def segments(self) -> list["Segment"]:
        return [Segment(a, b, self) for a, b in pairwise(self.points)]


class Segment:
    __slots__ = ("a", "axis", "b", "box", "length", "stroke")

    def __init__(self, a: XY, b: XY, stroke: Stroke) -> None:
        self.a, self.b, self.stroke = a, b, stroke
        self.axis, self.length = axis_of(a, b), math.dist(a, b)
        (x0, y0), (x1, y1) = a, b
        self.box = Box(
            x1 if x1 < x0 else x0, y1 if y1 < y0 else y0, x1 if x1 > x0 else x0, y1 if y1 > y0 else y0
        )

    def distance(self, point: XY) -> float:
        return distance_to(point, self.a, self.b)


@dataclass(eq=False)
class Circle:
    centre: XY
    radius: float
    layer: str
    handle: str
    filled: bool = False

    @property
    def box(self) -> Box:
        return Box.at(self.centre, self.radius)


@dataclass(eq=False)
class Dimension:
    """A DIMENSION, an exploded one, or a range arrow. `a` and `b` end its line."""

    a: XY
    b: XY
    handle: str
    value: float | None = None  # as written, in the view's unit
    step: float = 1.0  # what the written value is rounded to
    symbol: str = ""  # what is written in place of a value: "Ld", "30d"
    feet: tuple[XY, ...] = ()  # the points that it measures
    grain: float = 0.0  # by which its drawn length may be out, on a plot

    @cached_property
    def axis(self) -> int | None:
        return axis_of(self.a, self.b)

    @cached_property
    def box(self) -> Box:
        return Box.around((self.a, self.b))

    @property
    def drawn(self) -> float:
        return math.dist(self.a, self.b)


@dataclass(eq=False)
class Text:
    """One line of text."""

    text: str
    origin: XY
    height: float
    width: float  # estimated, since the font is not at hand
    angle: float
    layer: str
    handle: str
    owner: int = 0  # shared by the lines of one MTEXT, and by the attributes of one block
    tag: str = ""
    dimension: Dimension | None = None
    underlined: bool = False

    @cached_property
    def plain(self) -> str:
        return plain(self.text)

    @cached_property
    def _direction(self) -> XY:
        return math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))

    def point(self, along: float, up: float) -> XY:
        cos, sin = self._direction
        return self.origin[0] + along * cos - up * sin, self.origin[1] + along * sin + up * cos

    def local(self, point: XY) -> XY:
        """Along the baseline from its start, and up from it."""
        (cos, sin), dx, dy = self._direction, point[0] - self.origin[0], point[1] - self.origin[1]
        return dx * cos + dy * sin, dy * cos - dx * sin

    @cached_property
    def box(self) -> Box:
        return Box.around(self.point(u, v) for u in (0, self.width) for v in (0, self.height))

    @cached_property
    def centre(self) -> XY:
        return self.point(self.width / 2, self.height / 2)

    @cached_property
    def axis(self) -> int | None:
        return axis_of((0.0, 0.0), self._direction)


@dataclass(eq=False)
class Broken:
    """An entity or a view that could not be read."""

    what: str
    why: str
    spots: list[XY] = field(default_factory=list)  # those of its points that are sound
    anywhere: bool = False  # it may be about bars, and nothing tells where it lies


def box_of(texts: list[Text]) -> Box:
    return texts[0].box if len(texts) == 1 else Box.of([text.box for text in texts])


@dataclass(eq=False)
class Sheet:
    file: str
    name: str
    strokes: list[Stroke] = field(default_factory=list)
    circles: list[Circle] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    hidden: list[Text] = field(default_factory=list)  # on layers that are off or frozen
    leftovers: list[Text] = field(default_factory=list)  # outside every viewport
    broken: list[Broken] = field(default_factory=list)
    turn: float = 0.0  # degrees that it was turned by, to stand upright
    height: float = 1.0
    grain: float = 0.0  # the step that a plot's coordinates are rounded to

    def finish(self) -> None:
        self.height = median([text.height for text in self.texts] or [1.0])
        # Hidden and centre lines are the lesser part of any drawing. If not, its line types mean nothing.
        lines = [stroke for stroke in self.strokes if stroke.kind == "line"]
        for dash in ("dashed", "chain"):
            alike = [stroke for stroke in lines if stroke.dash == dash]
            if len(alike) > _MOSTLY * len(lines) > _FEW_LINES:
                for stroke in alike:
                    stroke.dash = ""

    @cached_property
    def segments_in(self) -> Index[Segment]:
        drawn = (stroke for stroke in self.strokes if stroke.kind != "trim")
        return Index((s for stroke in drawn for s in stroke.segments), lambda s: s.box)

    @cached_property
    def texts_in(self) -> Index[Text]:
        return Index(self.texts, lambda text: text.box)

    @cached_property
    def circles_in(self) -> Index[Circle]:
        return Index(self.circles, lambda circle: circle.box)

    @cached_property
    def dimensions_in(self) -> Index[Dimension]:
        """Those that are DIMENSION entities."""
        return Index((d for d in self.dimensions if d.feet), lambda dimension: dimension.box)

    @cached_property
    def _strokes_in(self) -> Index[Stroke]:
        return Index(self.strokes, lambda stroke: stroke.box)

    @cached_property
    def _broken_in(self) -> Index[Box]:
        spots = [Box.at(spot, _DOUBTED * self.height) for one in self.broken for spot in one.spots]
        return Index([self.box] if any(one.anywhere for one in self.broken) else spots, lambda box: box)

    def damaged(self, view: Box) -> bool:
        """Something that could not be read may belong to the view."""
        return bool(self._broken_in(view))

    @property
    def box(self) -> Box:
        boxes = [s.box for s in self.strokes] + [t.box for t in self.texts] + [c.box for c in self.circles]
        return Box.of(boxes or [Box(0, 0, 1, 1)])

    def ink(self, window: Box) -> Ink:
        leftovers = [text for text in self.leftovers if text.box.gap(window) == 0]
        ink = Ink(texts=[*self.texts_in(window), *leftovers])
        for stroke in self._strokes_in(window):
            # Large fills only shade the concrete, and would show as the triangles that they are made of.
            if stroke.kind != "fill" or max(stroke.box.width, stroke.box.height) < 2 * self.height:
                (ink.dashed if stroke.dash else ink.lines).append(stroke.points)
        ink.circles = [(c.centre, c.radius, c.filled) for c in self.circles_in(window)]
        return ink

    def where(self, point: XY) -> str:
        """In the drawing's own coordinates, to a tenth of a letter."""
        cos, sin = math.cos(math.radians(self.turn)), math.sin(math.radians(self.turn))
        x, y = point[0] * cos + point[1] * sin, point[1] * cos - point[0] * sin
        digits = max(0, 1 - math.floor(math.log10(self.height)))
        return f"{self.file}, {self.name}, ({x:.{digits}f}, {y:.{digits}f})"
