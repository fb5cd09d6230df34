"""What a footing carries, and so whether it is a pad, a strip or a raft."""

from dataclasses import dataclass

import numpy as np
import shapely

from checker.geometry.areas import Area, hull_of
from checker.measure.bodies import Body
from checker.measure.hosting.hosts import ALONG
from checker.measure.linear.framing import GAP
from checker.measure.plate.plan import Plan
from checker.model.values import Flag, assumed, unknown

_PAD, _RAFT = 3000.0, 4000.0  # mm: a narrower footing is a pad or a strip, and a wider one a raft
_RAFT_COLUMNS = 3  # which make one between those widths a raft
STRIP = 3.0  # a footing's length over its width, from which it may work one way only
_MOST_OF_IT = 0.8  # of a strip's length that its wall or its rib covers
_LOW = 1 / 3  # of the thickness: a beam that comes down so far has its bars in the footing's bottom mat


@dataclass(frozen=True)
class StripFooting:
    """A footing that bends across the one wall or rib that runs along it."""

    across: int  # the axis of its main bars
    projection: float  # from the face of the wall or the rib


def standing_on(plan: Plan, kinds: tuple[str, ...] = ("column", "wall")) -> dict[Body, Area]:
    """The members of these kinds on a footing, in plan."""
    found = {}
    for other in plan.site.neighbours(plan.body, GAP):
        corners = plan.frame.local(other.element.vertices)
        if other.kind in kinds and corners[:, 2].max() > plan.thickness + GAP:
            foot = hull_of(corners[:, :2]).intersection(plan.outline)
            if foot.area:
                found[other] = foot
    return found


def is_raft(plan: Plan) -> Flag:
    """A foundation slab is wide, and carries more than one column or wall."""
    shorter, carried = float(plan.size[:2].min()), len(standing_on(plan))
    if carried == 1 or shorter < _PAD:
        return False
    return assumed(True, "raft") if shorter >= _RAFT or carried >= _RAFT_COLUMNS else unknown("support")


def as_strip(plan: Plan) -> StripFooting | None:
    """None for a pad, whose ground beams pass over it, and for a raft or a cap."""
    along = int(plan.size[:2].argmax())
    carried = standing_on(plan, ("wall",))
    if not carried and plan.size[along] >= STRIP * plan.size[1 - along]:
        carried = standing_on(plan, ("beam",))
    feet = [foot for body, foot in carried.items() if _runs_along(plan, body, along)]
    if plan.body.kind == "pile_cap" or not feet:
        return None
    line = shapely.union_all(feet)
    low, high = np.reshape(line.bounds, (2, 2))
    in_one_line = line.area > _MOST_OF_IT * line.envelope.area
    if not in_one_line or (high - low)[along] < _MOST_OF_IT * plan.size[along]:
        return None
    across = 1 - along
    return StripFooting(
        across, float(max(low[across] - plan.box[0, across], plan.box[1, across] - high[across]))
    )


def ribs_along(plan: Plan, axis: int) -> Area:
    """The beams whose own bottom bars stand in for the footing's along `axis`, in plan."""
    ribs = [
        plan.cut(other, _LOW * plan.thickness)
        for other in plan.site.neighbours(plan.body, 0.0)
        if other.kind == "beam" and _runs_along(plan, other, axis)
    ]
    return shapely.union_all(ribs)


def _runs_along(plan: Plan, body: Body, axis: int) -> bool:
    return bool(abs(body.axis @ plan.frame.axes[axis]) > ALONG)
