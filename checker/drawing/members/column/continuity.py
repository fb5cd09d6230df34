"""Whether the lines of a column's bars run on: from the storey below, and up to the floor above."""

from collections.abc import Sequence

from checker.drawing.members.absence import BROKEN, uncovered
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.framing import Bay
from checker.drawing.members.shapes import Shape
from checker.model.members import Member
from checker.model.sheets import Box

_INTO = 0.25  # of the column's side: how far past a joint a bar must be drawn to cross it


def note_breaks(member: Member, view: Elevation, bay: Bay, lines: Sequence[Shape], lowest: bool) -> None:
    """Elevations often show a column's bars only as symbols, so a break is never more than unknown."""
    margin, middle = _INTO * view.band.main.depth, view.band.panel(bay.centre).box.centre[1]
    floor = bay.ends[0]
    if floor and not lowest:
        low = floor.low - margin
    elif floor or _stands_on_something(view, bay):
        low = bay.low - margin
    else:
        low = bay.low + margin  # the view stops here
    for left in (True, False):
        # A side with no lines at all has its bars pulled out, or only in the sections.
        own = [line.box.range(0) for line in lines if (line.points[line.main][1] < middle) == left]
        if own and uncovered(own, low, bay.high - margin, view.slack):
            member.unmeasured["cross_sections"] = BROKEN


def _stands_on_something(view: Elevation, bay: Bay) -> bool:
    """A line leaves each side of its foot, as the top of a footing does."""
    panel, reach = view.band.panel(bay.low), _INTO * view.band.main.depth
    beside = (Box.at((bay.low, y), view.slack) for y in (panel.bottom - reach, panel.top + reach))
    return all(view.band.edges(box, across=True) for box in beside)
