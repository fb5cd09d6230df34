"""The supports along a beam or a slab, and the ends of the bars that are anchored in them."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from careless.codes import mandrel

SPARE = 1.05  # On every anchorage and lap.
USED = 0.7  # A design moment, over the yield force of the bars times their depth.


class Face(NamedTuple):
    """The face of a support, from which a span or an overhang of `length` leaves in the direction `way`."""

    x: float
    way: int
    length: float
    overhang: bool
    must_hog: bool

    def stretch(self, share):
        return tuple(sorted((self.x, self.x + self.way * share * self.length)))


@dataclass(frozen=True)
class Spans:
    """Supports of one width. The first has its inner face at 0, and an overhang may follow the last."""

    support: float
    lengths: tuple
    overhang: float = 0

    @property
    def supports(self):
        found = [(-self.support, 0)]
        for length in self.lengths:
            start = found[-1][1] + length
            found.append((start, start + self.support))
        return found

    @property
    def clear(self):
        return [(left[1], right[0]) for left, right in pairwise(self.supports)]

    @property
    def root(self):
        return self.supports[-1][1]

    @property
    def end(self):
        """The tip, or the far side of the last support."""
        return self.root + self.overhang

    @property
    def inner_end(self):
        """The tip, or the near side of the last support."""
        return self.end if self.overhang else self.root - self.support

    @property
    def faces(self):
        found = []
        for start, end in self.clear:
            found.append(Face(start, 1, end - start, False, start > 0))
            found.append(Face(end, -1, end - start, False, end < self.inner_end))
        if self.overhang:
            found.append(Face(self.root, 1, self.overhang, True, True))
        return found

    def strips(self, share):
        """Top bars over each support: `share` of the longest span each way, and all of an overhang."""
        reach = share * max(self.lengths, default=0)
        found = [(start - reach, end + reach) for start, end in self.supports]
        if self.overhang:
            found[-1] = (self.supports[-1][0] - max(reach, self.overhang), self.end)
        return found


def leg(anchorage, embedded, diameter):
    """The leg that completes an anchorage, allowing for the corner that the bend cuts."""
    radius = (mandrel(diameter) + diameter) / 2
    return max(SPARE * anchorage - embedded + radius / 2, radius + 5 * diameter)


def middle(start, end, share):
    margin = (end - start) * (1 - share) / 2
    return start + margin, end - margin
