"""What a slab's section shows of how it is carried: its cantilevers, and where it hogs."""

from collections.abc import Sequence

from checker.cad.sheet import Circle, Index
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.framing import Bay, Bearing
from checker.drawing.members.slab.steel import SlabSteel, half_at
from checker.model.plates import LONGEST_SLAB_CANTILEVER
from checker.model.sheets import Box
from checker.model.values import Flag, assumed, unknown

BY_SUPPORTS = "support_kind"
_SHORTEST_CANTILEVER = 2.0  # times the thickness; a shorter overhang is a nib


def is_cantilever(steel: SlabSteel, bay: Bay) -> bool:
    """Its tip is closed by a plain line that the bars stop short of, and nothing is drawn under it."""
    band, slack = steel.view.band, steel.view.slack
    tip = bay.high if bay.ends[0] else bay.low
    panel = band.panel(tip)
    slenderness = (bay.high - bay.low) / panel.depth
    if sum(map(bool, bay.ends)) != 1 or not _SHORTEST_CANTILEVER < slenderness <= LONGEST_SLAB_CANTILEVER:
        return False
    closed = any(
        abs(edge.low - panel.bottom) < slack and edge.high > panel.top - slack
        for edge in band.edges(Box.at((tip, panel.box.centre[1]), slack), across=True)
    )
    cut_off = any(abs(end - tip) < slack for line in steel.lines for end in line.box.range(0))
    under = Box(tip - panel.depth, panel.bottom - panel.depth, tip + panel.depth, panel.bottom - slack)
    return closed and not cut_off and not band.survey.lines(under)


def is_outer(view: Elevation, bearing: Bearing, bays: Sequence[Bay], sign: int) -> Flag:
    """`sign` points from the support into the panel. Past the end of the view the slab may go on."""
    if sum(bearing in bay.ends for bay in bays) > 1:
        return False
    x = bearing.low if sign > 0 else bearing.high
    past = Box.at((x - sign * 3 * view.slack, view.band.panel(x).top), view.slack)
    return not view.band.edges(past) or unknown("plan")


def hogging_over(steel: SlabSteel, bearing: Bearing, bay: Bay, outer: Flag, dots: Index[Circle]) -> Flag:
    """A slab hogs where it runs on over a support that its main bars span to."""
    if is_cantilever(steel, bay):
        return assumed(True, BY_SUPPORTS)
    if outer is True:
        return assumed(False, BY_SUPPORTS)
    if outer is False and _is_drawn(steel.view, bearing) and not _spans_across(steel, bay, dots):
        return assumed(True, BY_SUPPORTS)
    return unknown("M")


def _is_drawn(view: Elevation, bearing: Bearing) -> bool:
    """Lines leave the soffit there. Where the soffit only stops, the slab may have an opening."""
    y = view.band.panel(bearing.low).bottom - 2 * view.slack
    return bool(view.band.edges(Box(bearing.low, y, bearing.high, y).grown(view.slack, 0), across=True))


def _spans_across(steel: SlabSteel, bay: Bay, dots: Index[Circle]) -> bool:
    """The dots are the outer layer at the bottom."""
    view, x = steel.view, bay.centre
    levels = [y for line in steel.lines if (y := line.level(x)) is not None]
    lowest = [dot.centre[1] for dot in dots(view.stretch(bay.low, bay.high))]
    return any(y < min(levels, default=y) and half_at(view, (x, y)) == "bottom" for y in lowest)
