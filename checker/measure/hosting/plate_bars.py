"""Which bars are a slab's or a wall's, and what they do there."""

from functools import cache

import numpy as np

from checker.geometry.vectors import Indexes, norms
from checker.measure.bodies import Body
from checker.measure.cages import Cage
from checker.measure.forms import Stock
from checker.measure.nearby import BoxIndex
from checker.model.members import LINEAR
from checker.model.values import assumed

_REACH = 1000.0  # mm between the middles of bars of one row
_OUTER = assumed(True, "outer_layer")


def name_roles(cage: Cage, stock: Stock) -> None:
    """Of a flat member's bars. In a slab the outer layer carries the load, and in a wall the upright bars."""
    body, bars = cage.body, [held for held in cage.bars if held.role == "other"]
    if body is None or body.kind in (*LINEAR, "other") or not bars:
        return
    some = np.array([held.bar.index for held in bars])
    directions = np.abs(stock.directions[stock.numbers[some]] @ body.frame.axes.T)
    levels = body.frame.local(stock.middles[some])[:, 2].tolist()
    middle = float(body.size[2]) / 2
    for held, (_, y, z), level in zip(bars, directions.tolist(), levels, strict=True):
        if body.kind == "wall":
            held.role = "link" if y > 0.7 else "vertical" if z > 0.7 else "horizontal"
            held.load_bearing = held.role == "vertical" or held.load_bearing
        else:
            held.role = "vertical" if z > 0.7 else "bottom" if level < middle else "top"
    for role, sign in (("bottom", 1), ("top", -1)):
        layer = [(sign * level, held) for level, held in zip(levels, bars, strict=True) if held.role == role]
        outermost = min((level for level, _ in layer), default=0.0)
        for level, held in layer:
            if level < outermost + held.bar.diameter / 2:
                held.load_bearing = _OUTER


class PlateRows:
    """The bars of slabs and walls. One of their row that happens to lie along a beam is still theirs."""

    def __init__(self, stock: Stock, homes: dict[int, Body | None]) -> None:
        self._stock = stock
        self._homes = {bar: home for bar, home in homes.items() if home and home.kind not in LINEAR}
        self._bars = np.array(list(self._homes), dtype=int)
        self._diameters = np.array([stock.bars[bar].diameter for bar in self._homes])
        self._of_size = cache(self._indexed)

    def _indexed(self, diameter: float) -> tuple[Indexes, BoxIndex]:
        bars = self._bars[np.abs(self._diameters - diameter) < 0.1]
        return bars, BoxIndex(self._stock.middles[bars, None].repeat(2, axis=1))

    def family_of(self, bar: int) -> Body | None:
        stock, form, middle = self._stock, self._stock.form_of(bar), self._stock.middles[bar]
        bars, index = self._of_size(form.diameter)
        near = bars[index.meeting(np.array([middle, middle]), _REACH)] if len(bars) else bars
        if len(near) < 2:
            return None
        near = near[np.abs(stock.directions[stock.numbers[near]] @ form.direction) > 0.9999]
        offsets = stock.middles[near] - middle
        along = offsets @ form.direction
        aside = norms(offsets - along[:, None] * form.direction)
        family = []
        for i in (norms(offsets) <= _REACH).nonzero()[0].tolist():
            line, home = stock.bars[near[i]].line, self._homes[near[i]]
            through = home.frame.axes[1 if home.kind == "wall" else 2]
            if len(line.turns) == len(form.line.turns) and abs(offsets[i] @ through) < 1.5:
                family.append((aside[i], abs(line.length - form.line.length) < 5 and abs(along[i]) < 5, home))
        family.sort(key=lambda sibling: sibling[0])
        gaps = [gap for gap, _, _ in family if gap > form.diameter]
        regular = any(abs(gap - 2 * gaps[0]) < 3 for gap in gaps)
        return family[0][2] if regular or sum(twin for _, twin, _ in family) >= 2 else None
