"""One file's bars and concrete, and how they lie against another file's."""

from functools import cached_property

import numpy as np

from checker.geometry.centreline import Centreline
from checker.geometry.parts import Bar, Element, Structure
from checker.geometry.vectors import Array, Indexes, Mask, box_of
from checker.measure.nearby import BoxIndex

_SAME_PLACE = 2.0  # mm to which the boxes of two copies of an element agree
_SAME_SURFACE = 0.01  # and the share to which their surfaces do
_SPOTS = np.array([0.01, 0.25, 0.5, 0.75, 0.99])  # shares of a bar's length, where it is looked for
# mm. Separate bars lie farther apart, centre to centre, since the concrete must pass between them.
_TWIN = 25.0
_TWINS_OF_RIVALS = 0.05  # of the length of the bars; files that only adjoin may repeat a few
_MOST_COMPARED = 300  # bars of one file


class ModelFile:
    def __init__(self, structure: Structure) -> None:
        self.bars, self.elements = structure.bars, structure.elements

    @cached_property
    def _element_index(self) -> BoxIndex:
        return BoxIndex(np.array([element.box for element in self.elements]).reshape(-1, 2, 3))

    @cached_property
    def _bar_boxes(self) -> Array:
        return np.array([bar.line.original.box + bar.line.shift for bar in self.bars]).reshape(-1, 2, 3)

    @cached_property
    def _bar_index(self) -> BoxIndex:
        return BoxIndex(self._bar_boxes)

    @cached_property
    def _box(self) -> Array:
        corners = [self._bar_boxes.reshape(-1, 3), *(element.box for element in self.elements)]
        return box_of(np.concatenate(corners))

    def meets(self, other: "ModelFile") -> bool:
        return bool((self._box[0] <= other._box[1]).all() and (other._box[0] <= self._box[1]).all())

    @cached_property
    def bare_spots(self) -> tuple[Array, Indexes]:
        """The points along its bars that lie in none of its own concrete, and the bar of each."""
        of_shape: dict[Centreline, Array] = {}
        for line in dict.fromkeys(bar.line.original for bar in self.bars):
            of_shape[line] = line.at(_SPOTS * line.length)
        spots = np.array([of_shape[bar.line.original] + bar.line.shift for bar in self.bars]).reshape(-1, 3)
        bare = np.flatnonzero(~self.holds(spots))
        return spots[bare], bare // len(_SPOTS)

    def holds(self, spots: Array) -> Mask:
        inside = np.zeros(len(spots), dtype=bool)
        index = BoxIndex(np.stack([spots, spots], axis=1))
        for element in self.elements:
            near = index.meeting(element.box)
            if len(near := near[~inside[near]]):
                inside[near] = element.contains(spots[near])
        return inside

    def _near(self, element: Element) -> list[Element]:
        return [self.elements[i] for i in self._element_index.meeting(element.box).tolist()]

    def repeats(self, element: Element) -> bool:
        """It has this element of another file too. GlobalIds do not tell: each program gives its own."""
        return any(_are_copies(own, element) for own in self._near(element))

    def contradicts(self, element: Element) -> bool:
        """It has another member of the same kind in the place of this one."""
        if element.is_concrete == "if reinforced" or self.repeats(element):
            return False
        centre = element.box.mean(axis=0)[None]
        return any(
            own.kind == element.kind
            and own.is_concrete != "if reinforced"
            and (own.contains(centre)[0] or _fill_one_box(own, element))
            for own in self._near(element)
        )

    def has_twins_in(self, other: "ModelFile") -> bool:
        """Its bars lie where the other's do, as those of two revisions mostly will."""
        if not (self.bars and other.bars):
            return False
        compared = self.bars[:: 1 + len(self.bars) // _MOST_COMPARED]
        twins = sum(bar.line.length for bar in compared if other._has_twin_of(bar))
        return twins >= _TWINS_OF_RIVALS * sum(bar.line.length for bar in compared)

    def _has_twin_of(self, bar: Bar) -> bool:
        spots = bar.line.at(_SPOTS[1:-1] * bar.line.length)  # laps touch only near their ends
        near = set.intersection(
            *(set(self._bar_index.meeting(np.array([spot, spot]), _TWIN).tolist()) for spot in spots)
        )
        return any(self.bars[i].line.distances(spots).max() < _TWIN for i in near)


def _fill_one_box(a: Element, b: Element) -> bool:
    return bool(np.abs(a.box - b.box).max() <= _SAME_PLACE)


def _are_copies(a: Element, b: Element) -> bool:
    if not _fill_one_box(a, b) or (a.concrete and b.concrete and a.concrete != b.concrete):
        return False
    first, second = (sum(float(solid.areas.sum()) for solid in element.solids) for element in (a, b))
    return abs(first - second) <= _SAME_SURFACE * first
