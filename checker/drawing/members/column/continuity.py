"""Whether the lines of a column's bars run on: from the storey below, and up to the floor above."""

from collections.abc import Sequence

from checker.drawing.members.absence import BROKEN, uncovered
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.framing import Bay
from checker.drawing.members.shapes import Shape
from checker.model.members import Member

_INTO = 0.25  # of the column's side: how far past a joint a bar must be drawn to cross it


def note_breaks(member: Member, view: Elevation, bay: Bay, lines: Sequence[Shape], lowest: bool) -> None:
    """Elevations often show a column's bars only as symbols, so a break is never more than unknown."""
    if not lines:
        return  # the bars are pulled out, or only in the sections
    floor, margin = bay.ends[0], _INTO * view.band.main.depth
    low = bay.low if floor is None else bay.low - margin if lowest else floor.low - margin
    reaches = [line.box.range(0) for line in lines]
    gaps = uncovered(reaches, low, bay.high, view.slack)
    # With nothing drawn at an end, the bars stop at their cover.
    if any(high < bay.high or high - start > margin for start, high in gaps if floor or start > low):
        member.unmeasured["cross_sections"] = BROKEN
