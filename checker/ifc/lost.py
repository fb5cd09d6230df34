"""Guesses where a bar lies that has lost even its place. Exporters write a member's bars together."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from operator import itemgetter

import numpy as np

from checker.geometry.parts import Bar, LostBar
from checker.geometry.vectors import box_of
from checker.ifc.entities import Entity, identity_of


class Beside:
    def __init__(self, products: Sequence[Entity], bars: list[Bar]) -> None:
        self._products, self._bars = products, bars

    @cached_property
    def _read(self) -> list[tuple[int, list[Bar]]]:
        """The bars of each entity, in the order of the entities' numbers."""
        bars = defaultdict(list)
        for bar in self._bars:
            bars[bar.id].append(bar)
        every = ((product.id(), bars[identity_of(product)]) for product in self._products)
        return sorted(((number, own) for number, own in every if own), key=itemgetter(0))

    def guess(self, number: int) -> LostBar:
        at = bisect(self._read, number, key=itemgetter(0))
        nearest = self._read[max(0, at - 1) : at + 1]
        return LostBar([box_of(np.concatenate([bar.line.box for bar in own])) for _, own in nearest], False)
