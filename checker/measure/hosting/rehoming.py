"""Bars that belong to another member than the one that holds most of their length."""

from collections.abc import Mapping, Sequence

import numpy as np

from checker.measure.bodies import Body
from checker.measure.forms import Stock
from checker.model.members import FOUNDATIONS

_GOOD_PART = 0.25  # of a bar's length
_ACROSS = 0.7  # of a slab's shorter side that a bar of its own runs in it


def rehomed(
    homes: Mapping[int, Body | None], shares: Sequence[Mapping[Body, float]], stock: Stock
) -> dict[int, Body]:
    """`shares` are those of each bar's length in each body."""
    reinforced, moved = set(homes.values()), {}
    for bar, home in homes.items():
        for body, share in shares[bar].items() if home and len(shares[bar]) > 1 else ():
            if body is home or share < _GOOD_PART:
                continue
            if body in reinforced:
                # A starter has its least cover in the wall, where the footing's limit does not hold.
                belongs = body.kind == "wall" and home is not None and home.kind in FOUNDATIONS
            else:
                # A balcony's bars may run further back into the floor than they run out.
                inside = share * stock.bars[bar].line.length
                belongs = body.kind == "slab" and inside >= _ACROSS * float(np.min(body.size[:2]))
            if belongs:
                moved[bar] = body
    return moved
