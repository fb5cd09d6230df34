"""Where an elevation shows no bars, and whether that can be relied on."""

from collections.abc import Iterable

from checker.cad.sheet import Segment
from checker.drawing.members.elevation import Elevation
from checker.drawing.shapes.bands import Band
from checker.drawing.shapes.scale import NO_SCALE
from checker.model.sheets import XY, Box
from checker.model.values import bounds

BROKEN = "broken_bars"
_LONGEST_COUPLER = 100.0  # mm between the ends of two bars


def uncovered(reaches: Iterable[XY], low: float, high: float, slack: float) -> list[XY]:
    """The stretches that no bar covers. Bars that only meet end to end leave one with no length."""
    found, end = [], None
    for start, stop in sorted(pair for pair in reaches if pair[1] > low + slack and pair[0] < high - slack):
        if end is None and start > low + slack:
            found.append((low, start))
        elif end is not None and start > end - slack and end < high - slack:
            found.append((min(end, start), start))
        end = stop if end is None else max(end, stop)
    if end is None or end < high - slack:
        found.append((low if end is None else end, high))
    return found


def doubt_of_gap(view: Elevation, gap: XY, face: str, share: float) -> str:
    """Why a stretch with no bars that were read may have some. `share` of the depth belongs to the face."""
    low, high = gap
    if not view.ruler.to_scale(low, high):
        return NO_SCALE
    if bounds(view.ruler.length(low, high))[0] <= _LONGEST_COUPLER:
        return "coupler"
    x = (low + high) / 2
    panel = view.band.panel(x)
    if not panel.low <= x <= panel.high:
        return BROKEN  # the concrete is not drawn either, as at a break line
    bottom, top = panel.bottom + view.slack, panel.top - view.slack
    if face == "top":
        bottom = panel.top - share * panel.depth
    else:
        top = panel.bottom + share * panel.depth
    return BROKEN if lines_across(view.band, x, bottom, top) else ""


def lines_across(band: Band, x: float, bottom: float, top: float) -> list[Segment]:
    """The lines that pass a station between two levels, whether or not they were taken for bars."""
    found = []
    for line in band.survey.lines(Box(x, bottom, x, top).turned(band.axis)):
        (x0, y0), (x1, y1) = sorted(map(band.local, (line.a, line.b)))
        along = x1 - x0 > band.linework.slack and line.stroke.dash != "chain"
        if along and bottom <= y0 + (y1 - y0) * (x - x0) / (x1 - x0) <= top:
            found.append(line)
    return found
