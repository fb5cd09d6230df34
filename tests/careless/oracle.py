"""Says whether a building is deficient, from the needs that its members were generated with."""

from typing import NamedTuple

DEFICIENT = 0.85  # Between this share of a need and the whole of it, nothing is asserted.


class Shortfall(NamedTuple):
    ratio: float
    why: str
    members: tuple


def worst(building):
    return min(
        Shortfall(share.ratio, share.why, steel.members)
        for steel in building.runs + building.links
        for need in steel.needs
        for share in need.shares(steel)
    )


def judge(shortfall, meant_harmless):
    """A careless change that meets every need is undecided, since the needs are not the whole code."""
    if shortfall.ratio < DEFICIENT:
        return "deficient"
    return "harmless" if meant_harmless and shortfall.ratio >= 1 else "undecided"
