"""Sorts a column's ties into the sets that hold all its bars."""

from functools import cache

import numpy as np

from checker.measure.column.held_bars import outside_of
from checker.measure.linear.sections import Cut, Longitudinal
from checker.measure.linear.stirrups import Makeup, StirrupSet

_BESIDE = 30.0  # mm that a carelessly placed bar may lie outside its tie


class _Staggered(StirrupSet):
    """Ties at different heights that hold all the bars between them, such as two overlapping hoops."""

    __slots__ = ("parts",)

    def __init__(self, parts: list[StirrupSet], makeup: Makeup) -> None:
        super().__init__(
            [held for part in parts for held in part.bars], parts[0].first, parts[-1].last, makeup
        )
        self.parts = {part.makeup: part for part in parts}

    def gap_to(self, later: StirrupSet) -> float:
        """Each hoop has its own spacing."""
        if isinstance(later, _Staggered) and later.parts.keys() == self.parts.keys():
            return max(part.gap_to(later.parts[makeup]) for makeup, part in self.parts.items())
        return max(later.first - self.first, later.last - self.last)


def whole_sets(every: list[StirrupSet], bars: Longitudinal) -> list[StirrupSet]:
    """Inner ties by themselves do not hold the corner bars."""
    holds_all, makeup_of = cache(_holds_all), cache(_makeup_of)
    sets: list[StirrupSet] = []
    waiting: list[StirrupSet] = []
    for one in every:
        cut = bars.parallel(one.x)
        if holds_all(one.makeup, cut):
            sets.append(one)
            waiting = []
            continue
        waiting = [*(other for other in waiting if other.makeup is not one.makeup), one]
        for count in range(2, len(waiting) + 1):
            makeup = makeup_of(frozenset(part.makeup for part in waiting[-count:]))
            if holds_all(makeup, cut):
                sets.append(_Staggered(waiting[-count:], makeup))
                waiting = []
                break
    return sets


def _makeup_of(parts: frozenset[Makeup]) -> Makeup:
    return Makeup(
        tuple(sorted((held for part in parts for held in part.bars), key=lambda held: held.bar.index))
    )


def _holds_all(ties: Makeup, bars: Cut) -> bool:
    if not bars:
        return ties.legs >= 2
    spots = np.array([(bar.y, bar.z) for bar in bars])
    return bool(np.min([outside_of(tie, spots) for tie in ties.bars], axis=0).max() < _BESIDE)
