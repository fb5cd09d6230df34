"""How each panel of a slab is carried: which way it spans, where it hogs, and what is a cantilever."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from checker.geometry.areas import NOTHING, Area, hull_of, union_of
from checker.geometry.vectors import Array, Mask
from checker.measure.bodies import Body
from checker.measure.linear.framing import GAP
from checker.measure.plate.plan import Plan
from checker.measure.plate.regions import Region
from checker.model.plates import LONGEST_SLAB_CANTILEVER, ONE_WAY, TWO_WAY
from checker.model.values import Flag, assumed, known, unknown

SMALLEST = 500.0  # mm: a narrower panel is a ledge, and a shorter contact a corner
INSIDE = GAP + 15  # mm from a support's face, where the slab surely is
PROBE = 100.0  # mm between the places that are tried along a support
_BEYOND = 300.0  # mm past a support at which a slab goes on
_SQUARE = 1.15  # the longer span over the shorter, up to which neither carries clearly more
_ONE_WAY_OVERHANG = 3.0  # its length along the support over its reach, from which its sides do not help it
_PARALLEL = 0.98  # cosine of the angle between two slabs that lie in one plane
BY_SUPPORTS = "support_kind"


@dataclass(frozen=True, eq=False)
class Side:
    """One face of a beam or a wall, along one panel."""

    axis: int  # of the bars that run towards it
    sign: int  # towards the panel
    face: float
    back: float  # the support's other face
    number: int  # the panel's
    panel: Region
    probes: Array  # places along the face
    name: str

    @cached_property
    def far(self) -> Array:
        """The panel's other edge, opposite each probe."""
        inside = np.array([self.face + self.sign * INSIDE])
        far = self.panel.filled.chords(self.axis, inside, self.probes)[self.sign > 0]
        return np.asarray(np.where(np.isnan(far), inside, far))

    @cached_property
    def span(self) -> float:
        return float(np.median(np.abs(self.far - self.face)))

    @cached_property
    def front(self) -> Area:
        """The part of the panel that lies before it."""
        along = sorted((self.face, self.face + self.sign * self.span))
        across = (self.probes[0] - PROBE / 2, self.probes[-1] + PROBE / 2)
        (x0, x1), (y0, y1) = (across, along) if self.axis else (along, across)
        return self.panel.area.intersection(shapely.box(x0, y0, x1, y1))

    def within(self, area: Area, along: Array | float, across: Array | float) -> Mask:
        return np.asarray(shapely.contains_xy(area, *((across, along) if self.axis else (along, across))))


class Supports:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.sides: list[Side] = []
        self.skew: list[Area] = []  # supports that are skew or curved, and so give no sides
        for body, footprint in plan.carriers.items():
            if body.kind == "column" or not footprint.area:
                continue
            heading = np.abs(plan.frame.axes[:2] @ body.axis)
            if heading.min() < 0.02 and footprint.area > 0.8 * footprint.envelope.area:
                self.sides += _sides(plan, footprint, int(heading.argmin()), body.element.name)
            elif footprint.buffer(INSIDE).intersection(plan.free.area).area > GAP * SMALLEST:
                self.skew.append(footprint)
        lines = [area for body, area in plan.carriers.items() if body.kind != "column"]
        self._lines = union_of(frozenset(lines)) if lines else NOTHING
        columns = [area for body, area in plan.carriers.items() if body.kind == "column"]
        # Those that carry the slab by themselves, with no beam or wall.
        self.columns = [area for area in columns if not shapely.dwithin(area, self._lines, 2 * GAP)]
        self.cantilever = {side: self._is_cantilever(side) for side in self.sides}
        self.roots = [side for side in self.sides if known(self.cantilever[side])]
        self._spans: dict[tuple[int, int], float] = {}  # by panel and axis
        for side in self.sides:
            if self._is_opposed(side):
                self._spans[side.number, side.axis] = max(
                    side.span, self._spans.get((side.number, side.axis), 0)
                )

    @cached_property
    def sagging(self) -> Region:
        """The panels, less ledges, cantilevers and the corners between cantilevers."""
        panels = self.plan.panels
        rooted = {side.number for side in self.roots}
        kept = []
        for number, panel in enumerate(panels):
            is_ledge = len(panels) > 1 and panel.area.buffer(-SMALLEST / 2).is_empty
            if not is_ledge and (number not in rooted or self._has_span(number)):
                kept.append(panel.area)
        if len(kept) == len(panels) and not rooted:
            return self.plan.free
        return Region(shapely.union_all(kept).difference(self.overhangs))

    @cached_property
    def overhangs(self) -> Area:
        return shapely.union_all([side.front for side in self.roots])

    def is_main(self, panel: int, axis: int) -> Flag | None:
        """Whether the bottom bars along `axis` carry the load. None where the supports do not tell."""
        if self.is_flat(panel):
            return assumed(True, BY_SUPPORTS)
        own, other = self._spans.get((panel, axis)), self._spans.get((panel, 1 - axis))
        if own is None and other is None:
            flight = self.plan.flight
            return None if flight is None else _main_if(axis == flight)
        if own is not None and other is not None and TWO_WAY * other < own <= ONE_WAY * other:
            return None
        return _main_if(own is not None and (other is None or own <= TWO_WAY * other))

    def leads(self, panel: int, axis: int) -> bool:
        """Whether the panel's greater moment surely acts along `axis`."""
        own, other = self._spans.get((panel, axis)), self._spans.get((panel, 1 - axis))
        if own is None:
            return other is None and axis == self.plan.flight
        return not self.is_flat(panel) and (other is None or _SQUARE * own < other)

    def is_flat(self, panel: int) -> bool:
        """It rests directly on columns."""
        return panel in self._flat

    def sags(self, panel: int) -> bool:
        """Whether the supports show that the panel needs bottom bars."""
        return self._has_span(panel) or self.plan.flight is not None

    def goes_on(self, side: Side) -> Mask:
        """At each probe, whether there is slab behind the support."""
        return side.within(self._level_slabs, side.back - side.sign * _BEYOND, side.probes)

    def is_free_at(self, side: Side, across: Array) -> Mask:
        """Whether there is neither slab nor support at these places beside the panel's span."""
        middle = side.face + side.sign * side.span / 2
        return ~(side.within(self._level_slabs, middle, across) | side.within(self._lines, middle, across))

    def hogging(self, side: Side) -> Flag:
        """Whether the top is in tension at the support."""
        if known(self.cantilever[side]) is not False:
            return self.cantilever[side]
        behind = side.back - side.sign * SMALLEST
        if not _most(side.within(self._level_slabs, behind, side.probes)):
            return assumed(False, BY_SUPPORTS)
        # Two elements may have been meant to work apart, as precast ones do.
        one_piece = _most(side.within(self.plan.outline, behind, side.probes))
        spans = known(self.is_main(side.number, side.axis) or False)
        monolithic = one_piece and not self.plan.body.element.precast
        return assumed(True, BY_SUPPORTS) if monolithic and spans else unknown("M")

    @cached_property
    def _flat(self) -> set[int]:
        if not self.columns:
            return set()
        tree = shapely.STRtree([panel.area for panel in self.plan.panels])
        return set(tree.query(self.columns, predicate="dwithin", distance=INSIDE)[1].tolist())

    def _has_span(self, panel: int) -> bool:
        return self.is_flat(panel) or (panel, 0) in self._spans or (panel, 1) in self._spans

    def _is_opposed(self, side: Side) -> bool:
        return _most(side.within(self._lines, side.far + side.sign * INSIDE, side.probes))

    def _is_cantilever(self, side: Side) -> Flag:
        if self._is_opposed(side) or self.plan.flight is not None:
            return False
        front = side.front.buffer(INSIDE)
        if any(front.intersects(column) for column in self.columns):
            return False
        if _most(side.within(self._touching, side.far + side.sign * INSIDE, side.probes)):
            return False
        middle, across = side.face + side.sign * side.span / 2, np.median(side.probes, keepdims=True)
        (low,), (high,) = side.panel.filled.chords(1 - side.axis, across, np.array([middle]))
        flanks = np.array([low - INSIDE, high + INSIDE])
        held = side.within(self._lines, middle, flanks) | side.within(self._touching, middle, flanks)
        helped = high - low < _ONE_WAY_OVERHANG * side.span
        if helped and held.all():
            return False
        # Its other supports may be of masonry or steel, or left out of the model.
        too_long = side.span > LONGEST_SLAB_CANTILEVER * self.plan.thickness
        if too_long or (helped and held.any()) or any(front.intersects(area) for area in self.skew):
            return unknown("support")
        return assumed(True, "cantilever_slab")

    @cached_property
    def _touching(self) -> Area:
        """The slabs and flights that it is cast against."""
        plan = self.plan
        others = [other for other in plan.site.neighbours(plan.body, GAP) if other.kind == "slab"]
        return shapely.union_all([self._level_cut(other) for other in others])

    @cached_property
    def _level_slabs(self) -> Area:
        """This slab and those beside it, which may be a step higher or lower."""
        plan = self.plan
        others = [other for other in plan.site.neighbours(plan.body, 4 * _BEYOND) if other.kind == "slab"]
        return union_of(frozenset([plan.outline, *map(self._level_cut, others)]))

    def _level_cut(self, other: Body) -> Area:
        corners = self.plan.frame.local(other.element.vertices)
        low, high = corners[:, 2].min(), corners[:, 2].max()
        if low > self.plan.thickness + GAP or high < -GAP:
            return NOTHING
        sloping = abs(other.frame.axes[2] @ self.plan.frame.axes[2]) < _PARALLEL
        return hull_of(corners[:, :2]) if sloping else self.plan.cut(other, (low + high) / 2)


def _main_if(carries: bool) -> Flag:
    """Bars across a span may still have been designed for a load of their own."""
    return assumed(True, BY_SUPPORTS) if carries else unknown("bar_function")


def _most(probes: Mask) -> bool:
    return bool(np.count_nonzero(probes) >= len(probes) / 2)


def _sides(plan: Plan, footprint: Area, axis: int, name: str) -> Iterator[Side]:
    box = np.round(footprint.bounds, 2).reshape(2, 2)
    low, high = box[:, 1 - axis]
    count = int((high - low) / PROBE + 0.63) + 1
    probes = low + (np.arange(count) + 0.5) * (high - low) / count
    for sign, (face, back) in ((-1, box[:, axis]), (1, box[::-1, axis])):
        panels = plan.panel_at(axis, np.full(count, face + sign * INSIDE), probes)
        for i, length in sorted(Counter(panels.tolist()).items()):
            if i >= 0 and min(*plan.panels[i].size, length * PROBE) > SMALLEST - 1:
                yield Side(axis, sign, float(face), float(back), i, plan.panels[i], probes[panels == i], name)
