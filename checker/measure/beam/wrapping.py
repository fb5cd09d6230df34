"""Whether a beam's stirrups are anchored round its bottom and its top bars."""

from collections.abc import Sequence

import numpy as np

from checker.measure.cages import Held
from checker.measure.linear.sections import BeamSection, Passing
from checker.measure.linear.stirrups import StirrupSet
from checker.model.cross_sections import all_of
from checker.model.details import StirrupZone
from checker.model.values import Flag, between, bounds, known, least, unknown

_ON_THE_LINE = 2.0  # mm: a bar that is drawn on the stirrup's centreline is meant to lie inside it
_CARELESS = 30.0  # mm that a bar may be drawn outside a stirrup that is meant to hold it
_AT_THE_END = 4.0  # diameters from the end of a leg, within which a bend is its hook or its corner
_DOUBT = "stirrup_anchorage"


def add_wrapping(zone: StirrupZone, sets: list[StirrupSet], section: BeamSection) -> None:
    """Legs that are not anchored at both ends may carry nothing."""
    different = {(one.makeup, id(section.layers(one.x))): one for one in sets}.values()
    flags, areas = [], []
    for one in different:
        bars, layers = one.makeup.bars, section.layers(one.x)
        flags.append(flag := _wraps(bars, layers))
        anchored = bars if known(flag) else ()
        if len(anchored) > 1 and not one.makeup.shape.pieced:
            # An inner stirrup need only reach the bars of both faces, since it may hold those of any layer.
            anchored = tuple(held for held in bars if known(_wraps([held], layers)) is not False) or bars
        areas.append(bounds(one.makeup.area_of(anchored))[0])
    zone.wraps = all_of(flags)
    low, high = bounds(zone.area)
    if min(areas) < low - 0.01:
        zone.area = least([zone.area, between(min(areas), high, _DOUBT, drawn=high)])


def _wraps(stirrups: Sequence[Held], layers: dict[str, list[Passing]]) -> Flag:
    return all_of([_wraps_face(stirrups, layers["bottom"], -1), _wraps_face(stirrups, layers["top"], 1)])


def _wraps_face(stirrups: Sequence[Held], bars: list[Passing], outwards: int) -> Flag:
    boxes = np.array([held.line.box for held in stirrups])
    left, right = boxes[:, 0, 1].min(), boxes[:, 1, 1].max()
    end = float((outwards * boxes[:, :, 2]).max())
    if bars:
        between_legs = [bar for bar in bars if left - _CARELESS <= bar.y <= right + _CARELESS]
        beyond = min((outwards * bar.z - end for bar in between_legs), default=np.inf)
        if beyond > _CARELESS:
            return False
        # Top bars may lie in the slab, over the bars that the stirrups hang from.
        outside = outwards < 0 and any(
            outwards * bar.z - end > _CARELESS or not left - _ON_THE_LINE <= bar.y <= right + _ON_THE_LINE
            for bar in bars
        )
        if beyond > _ON_THE_LINE or outside:
            return unknown(_DOUBT)
    # A straight end holds only if it is welded.
    return any(_bends_at(held, end, outwards) for held in stirrups) or unknown(_DOUBT)


def _bends_at(stirrup: Held, end: float, outwards: int) -> bool:
    line = stirrup.line
    if len(stirrup.stations) > 1:
        return True
    reach = end - _AT_THE_END * stirrup.bar.diameter
    return any(
        turn.angle > 40 and (outwards * line.between(turn.start - 1, turn.end + 1)[:, 2]).max() >= reach
        for turn in line.turns
    )
