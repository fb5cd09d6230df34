"""Decides which files make up one model.

Files complete each other where the concrete of one holds the bars of another, or where they repeat the same
concrete. They are rivals, and never measured together, where they have different members, or bars, in one
place: two revisions would otherwise add up to twice the steel.
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations

import numpy as np

from checker.geometry.parts import Structure
from checker.geometry.vectors import Indexes, Mask
from checker.measure.federation.files import ModelFile

_HELD = 0.5  # of what a file's bars have outside its own concrete, the share that other files must hold
_ENTERING = 0.9  # or the share of those bars that must enter them, as dowels and lifting loops do
_AS_GOOD = 0.9  # of what the best concrete holds: another revision of that concrete


def group_models(structures: Sequence[Structure]) -> list[list[int]]:
    """The numbers of the files of each model. A file may serve several; concrete with no bars is in none."""
    files = {n: ModelFile(one) for n, one in enumerate(structures) if one.bars or one.elements}
    if len(files) < 2:
        return [[number] for number, file in files.items() if file.bars]
    relations, groups = _Relations(files), list[list[int]]()
    # Concrete alone comes last: by then it is in a group, unless it is a rival of other concrete.
    for seed in sorted(files, key=lambda number: not files[number].bars):
        if not any(seed in group for group in groups):
            groups.append(relations.grown_from(seed))
    groups = [group for group in groups if any(files[number].bars for number in group)]
    for group in groups:
        for number in [number for number in group if relations.adds_nothing(number, group)]:
            if sum(number in other for other in groups) > 1:
                group.remove(number)
    return groups


def _is_held(inside: Mask, bars: Indexes) -> bool:
    """For each spot, whether it is in concrete, and its bar."""
    entering = len(np.unique(bars[inside])) / len(np.unique(bars))
    return bool(inside.mean() >= _HELD or entering >= _ENTERING)


class _Relations:
    def __init__(self, files: dict[int, ModelFile]) -> None:
        self._files = files
        self._are_rivals = cache(self._find_rivalry)
        self._links: dict[int, set[int]] = {number: set() for number in files}
        neighbours: dict[int, list[int]] = {number: [] for number in files}
        for a, b in combinations(files, 2):
            if files[a].meets(files[b]) and self._agree(a, [b]):
                neighbours[a].append(b)
                neighbours[b].append(a)
                if any(map(files[a].repeats, files[b].elements)):
                    self._link(a, b)
        for number, others in neighbours.items():
            for host in self._hosts(number, others):
                self._link(number, host)

    def _link(self, a: int, b: int) -> None:
        self._links[a].add(b)
        self._links[b].add(a)

    def _agree(self, number: int, others: list[int]) -> bool:
        return not any(self._are_rivals(*sorted((number, other))) for other in others)

    def _find_rivalry(self, first: int, second: int) -> bool:
        a, b = self._files[first], self._files[second]
        if not a.meets(b):
            return False
        differ = any(map(a.contradicts, b.elements)) or any(map(b.contradicts, a.elements))
        return differ or a.has_twins_in(b) or b.has_twins_in(a)

    def _hosts(self, number: int, others: list[int]) -> list[int]:
        """The files whose concrete holds what this one's bars have outside its own."""
        others = [other for other in others if self._files[other].elements]
        if not others:
            return []
        spots, bars = self._files[number].bare_spots
        held = {other: self._files[other].holds(spots) for other in others}
        hosts: list[int] = []
        left = np.ones(len(spots), dtype=bool)
        for other in sorted(others, key=lambda other: (-held[other].sum(), bool(self._files[other].bars))):
            if (held[other] & left).any() and self._agree(other, hosts):
                hosts.append(other)
                left &= ~held[other]
        if not hosts or not _is_held(~left, bars):
            return []
        enough = _AS_GOOD * held[hosts[0]].sum()
        return hosts + [
            other for other in others if not self._files[other].bars and held[other].sum() >= enough
        ]

    def grown_from(self, seed: int) -> list[int]:
        group = [seed]
        for member in group:  # which grows meanwhile
            for other in sorted(self._links[member]):
                if other not in group and self._agree(other, group):
                    group.append(other)
        return sorted(group)

    def adds_nothing(self, number: int, group: list[int]) -> bool:
        """It has no bars, and the files with bars repeat all its concrete."""
        file, reinforced = self._files[number], [self._files[n] for n in group if self._files[n].bars]
        return not file.bars and all(any(f.repeats(one) for f in reinforced) for one in file.elements)
