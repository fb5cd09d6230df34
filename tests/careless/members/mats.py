"""Layers of parallel bars in slabs, walls and foundations, and the openings that interrupt them."""

from dataclasses import dataclass, replace

from careless.codes import area
from careless.members.spans import SPARE
from careless.needs import AreaPerMetre, Spacing
from careless.parts import spread

OPENING_COVER = 40
TRIMMERS = (45, 110)  # From the side of an opening.
FIRST_WHOLE_BAR, FIRST_CUT_BAR = 175, 20  # Outside and inside that side.
SHORTEST = 200


@dataclass(frozen=True)
class Mesh:
    diameter: float
    spacing: float

    @property
    def per_metre(self):
        return 1000 * area(self.diameter) / self.spacing


@dataclass(frozen=True)
class Opening:
    along: tuple
    across: tuple

    def crosswise(self):
        return Opening(self.across, self.along)


def choose_mesh(building, thickness, diameters, spacings=(125, 150, 175, 190)):
    least = 1.1 * building.code.least_ratio * 1000 * thickness
    meshes = [Mesh(d, spacing) for d in diameters for spacing in spacings]
    return building.rng.choice([mesh for mesh in meshes if mesh.per_metre >= least])


def positions(first, last, spacing, opening=None):
    if opening is None:
        return spread(first, last, spacing)
    low, high = opening.across
    before, after = (
        spread(first, low - FIRST_WHOLE_BAR, spacing),
        spread(high + FIRST_WHOLE_BAR, last, spacing),
    )
    if low < first:
        return spread(first, high - FIRST_CUT_BAR, spacing) + after
    return before + spread(low + FIRST_CUT_BAR, high - FIRST_CUT_BAR, spacing) + after


def layer(bar, places, opening=None):
    return [piece for at in places for piece in around(replace(bar, at=at), opening)]


def around(bar, opening):
    if opening is None or not opening.across[0] < bar.at < opening.across[1]:
        return [bar]
    start, end = opening.along
    pieces = bar.cut(bar.start, start - OPENING_COVER), bar.cut(end + OPENING_COVER, bar.end)
    return [piece for piece in pieces if piece.end - piece.start > SHORTEST]


def trimmers(code, bar, opening):
    """Two bars on each side of an opening, which run a lap past it. A door has none under it."""
    past = SPARE * code.lap(bar.diameter)
    trimmer = bar.cut(opening.along[0] - past, opening.along[1] + past)
    low, high = opening.across
    places = [high + step for step in TRIMMERS] + [low - step for step in TRIMMERS if low > 0]
    return layer(trimmer, places)


def clear_of(zone, opening):
    """The parts of a zone before, after and beside an opening."""
    if opening is None:
        return [zone]
    (start, end), (low, high) = zone.along, zone.across
    near, far = opening.along[0] - SHORTEST, opening.along[1] + SHORTEST
    beside = max(start, near), min(end, far)
    parts = [
        replace(zone, along=(start, min(end, near))),
        replace(zone, along=(max(start, far), end)),
        replace(zone, along=beside, across=(low, opening.across[0])),
        replace(zone, along=beside, across=(opening.across[1], high)),
    ]
    return [part for part in parts if part.along[0] <= part.along[1] and part.across[0] < part.across[1]]


def mat_needs(zone, least, most_spacing, opening=None):
    parts = clear_of(zone, opening)
    return [Spacing(part, most_spacing) for part in parts] + [
        AreaPerMetre(part, least) for part in parts if least
    ]
