"""Where a stair flight is folded into a landing."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from checker.geometry.areas import hull_of
from checker.geometry.vectors import box_of, norms
from checker.measure.bodies import Body
from checker.measure.hosting.hosts import ALONG
from checker.measure.linear.framing import GAP
from checker.measure.plate.legs import Mat
from checker.measure.plate.plan import Plan
from checker.measure.plate.supports import SMALLEST, Supports

_ARM = 5.0  # diameters on each side of a bend, which give the direction of its thrust
_HELD = 4.0  # diameters of concrete inside a bend, with less of which it may burst out


@dataclass(frozen=True)
class Fold:
    """The edge of a landing at a flight, in the landing's plan."""

    flight: Body
    axis: int  # along the flight
    at: float
    sign: int  # towards the landing
    low: float  # the flight's two sides
    high: float


def folds_of(supports: Supports) -> Iterator[Fold]:
    """Those with no support under them, at which the landing spans the same way as the flight."""
    plan = supports.plan
    for other in plan.site.neighbours(plan.body, GAP) if plan.flight is None else []:
        normal = plan.frame.axes @ other.frame.axes[2]
        if other.kind != "slab" or abs(normal[2]) > ALONG:
            continue
        axis = int(np.abs(normal[:2]).argmax())
        low, high = np.reshape(hull_of(plan.frame.local(other.element.vertices)[:, :2]).bounds, (2, 2))
        sign = 1 if (low + high)[axis] < plan.box[:, axis].sum() else -1
        at = plan.box.item(int(sign < 0), axis)
        carried = any(
            side.axis != axis or (side.sign == sign and abs(side.face - at) < SMALLEST)
            for side in supports.sides
        )
        if supports.sides and not carried:
            yield Fold(other, axis, at, sign, float(low[1 - axis]), float(high[1 - axis]))


def follows_inner_corner(mat: Mat, plan: Plan, leg: int, end: int) -> bool:
    """Whether the bar bends, at that end of the leg, so near a face that it would tear off the cover."""
    line, diameter = mat.held[leg].bar.line, mat.diameter[leg]
    turns = line.turns
    middles = line.at(np.array([(turn.start + turn.end) / 2 for turn in turns]))
    tangent = mat.tangents[leg, end]
    nearest = int(np.abs(plan.frame.local(middles)[:, mat.axis] - tangent).argmin())
    arms = line.at(np.array([turns[nearest].start - _ARM * diameter, turns[nearest].end + _ARM * diameter]))
    pulls = arms - middles[nearest]
    thrust = (pulls / norms(pulls)[:, None]).sum(axis=0)
    spot = (middles[nearest] + _HELD * diameter * thrust / np.linalg.norm(thrust))[None]
    return not any(body.element.contains(spot).any() for body in plan.site.near(box_of(spot)))
