"""A concrete element with its kind, its own axes and its size.

Beams, columns and piles have x along them, from 0. A beam has y across and z up from its soffit;
a column has z along its longer side. Slabs and footings have z up; walls have y through them.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from checker import bugs
from checker.geometry.areas import Area
from checker.geometry.faults import is_bad_shape
from checker.geometry.parts import Element
from checker.geometry.vectors import Array, Frame
from checker.measure.nearby import BoxIndex
from checker.model.members import LINEAR

_STATIONS = np.array([0.1, 0.3, 0.5, 0.7, 0.9])
_AROUND = 1200.0  # mm within which a body's neighbours are remembered


@dataclass(eq=False)
class Body:
    element: Element
    kind: str
    frame: Frame
    size: Array  # it fills at most the box from the frame's origin to here
    broken: bool = False  # its geometry could not be worked with
    lacking: str = "shape"  # what a broken body's unknowns are missing

    def guarded(self) -> "_Guard":
        """A body whose measuring raises is marked broken, and the others go on. A bug is noted, too."""
        return _Guard(self)

    def blame(self, error: Exception) -> str:
        """What the values that this error kept from being measured are missing."""
        if is_bad_shape(error):
            return "shape"
        bugs.note(error, f"{self.element.name} [{self.element.id}]".strip())
        return bugs.INTERNAL_ERROR

    @cached_property
    def length(self) -> float:
        return float(self.size[0])

    @cached_property
    def axis(self) -> Array:
        return np.asarray(self.frame.axes[0])

    def section(self, x: float) -> Area:
        return self.element.section(self.frame.plane(0, x))

    @cached_property
    def is_block(self) -> bool:
        """It just fills its box."""
        solids = self.element.solids
        return len(solids) == 1 and solids[0].box_square_to(self.frame) is not None

    @cached_property
    def sections(self) -> list[Area]:
        if self.is_block:
            return [self.section(self.length / 2)]
        cuts = [self.section(x) for x in _STATIONS * self.length]
        return [cut for cut in cuts if cut.area > 0] or [shapely.box(0, 0, *self.size[1:])]

    @cached_property
    def typical_section(self) -> Area:
        return sorted(self.sections, key=lambda cut: cut.area)[len(self.sections) // 2]

    @cached_property
    def straight(self) -> bool:
        """A linear member that follows its axis. A curved or cranked one wanders about in its box."""
        if self.kind not in LINEAR or self.broken:
            return False
        with self.guarded():
            return self.is_block or _aligned(self.sections)
        return False

    @cached_property
    def round(self) -> bool:
        if self.kind not in LINEAR or self.is_block:
            return False
        y0, z0, y1, z1 = self.typical_section.bounds
        return bool(abs(self.typical_section.area / (math.pi / 4 * (y1 - y0) * (z1 - z0)) - 1) < 0.05)

    @cached_property
    def facet_depth(self) -> float:
        """How far the facets of a round member lie inside the circle that they stand for."""
        if not self.round:
            return 0.0
        section = self.typical_section
        radius = shapely.minimum_bounding_radius(section)
        depth = radius - section.centroid.distance(section.boundary)
        return float(depth) if depth < 0.04 * radius else 0.0

    @cached_property
    def _profile(self) -> Array:
        """Rows of x, soffit and top."""
        boxes = shapely.bounds(self.sections)
        even = self.is_block or np.ptp(boxes, axis=0).max() < 0.5
        if even and boxes[0, 3] - boxes[0, 1] > self.size[2] - 0.5:
            return np.array([[0.0, boxes[0, 1], boxes[0, 3]]])
        corners = np.unique(np.round(self.frame.local(self.element.vertices)[:, 0]))
        xs = np.unique(np.concatenate([corners - 2, corners + 2]))
        cuts = [(x, self.section(x)) for x in xs[:: max(1, len(xs) // 60)]]
        # Chamfered and skewed ends are not the beam's depth.
        full = [(x, *cut.bounds[1::2]) for x, cut in cuts if cut.area > 0.3 * self.typical_section.area]
        return np.array(full or [(0.0, 0.0, self.size[2])])

    @cached_property
    def changes(self) -> list[float]:
        """The stations between which the soffit and the top are straight."""
        return [float(x) for x in self._profile[:, 0]]

    @cached_property
    def levels(self) -> tuple[float, float] | None:
        """The soffit and the top, where they are the same all along."""
        _, soffit, top = self._profile[0].tolist()
        return (soffit, top) if len(self._profile) == 1 else None

    def soffit(self, x: float) -> float:
        return (
            self.levels[0] if self.levels else float(np.interp(x, self._profile[:, 0], self._profile[:, 1]))
        )

    def top(self, x: float) -> float:
        return (
            self.levels[1] if self.levels else float(np.interp(x, self._profile[:, 0], self._profile[:, 2]))
        )

    def reach(self, along: float, across: float) -> Array:
        """A box in the world round the body, grown by these lengths."""
        grow = np.array([along, across, across])
        return self.frame.world_box(np.array([-grow, self.size + grow]))


def _aligned(sections: list[Area]) -> bool:
    boxes = shapely.bounds(sections)
    widest = (boxes[:, 2:] - boxes[:, :2]).max(axis=0)
    drifts = np.minimum(np.ptp(boxes[:, :2], axis=0), np.ptp(boxes[:, 2:], axis=0))
    return bool((drifts <= 0.1 * widest).all())


@dataclass
class _Guard:
    body: Body

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> bool:
        if not isinstance(error, Exception):
            return False
        self.body.broken, self.body.lacking = True, self.body.blame(error)
        return True


class Site:
    """All the concrete of one model."""

    def __init__(self, bodies: list[Body]) -> None:
        self.bodies = bodies
        self._boxes = np.array([body.element.box for body in bodies]).reshape(-1, 2, 3)
        self._index = BoxIndex(self._boxes)
        self._around: dict[Body, list[tuple[Body, float]]] = {}

    def near(self, box: Array, margin: float = 0.0) -> list[Body]:
        return [self.bodies[i] for i in self._index.meeting(box, margin).tolist()]

    def neighbours(self, body: Body, margin: float) -> list[Body]:
        if margin > _AROUND:
            return [other for other in self.near(body.element.box, margin) if other is not body]
        if body not in self._around:
            low, high = box = body.element.box
            near = self._index.meeting(box, _AROUND)
            gaps = np.maximum(self._boxes[near, 0] - high, low - self._boxes[near, 1]).max(axis=1)
            self._around[body] = [
                (self.bodies[i], gap) for i, gap in zip(near.tolist(), gaps.tolist(), strict=True)
            ]
        return [other for other, gap in self._around[body] if gap <= margin and other is not body]
