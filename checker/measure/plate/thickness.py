"""The thickness of a plate that is not a plain block: the waist of a stair flight, steps and recesses."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from checker.geometry.parts import Element
from checker.geometry.solid import Interval
from checker.geometry.vectors import Array, Frame, box_of

_PROBES = 41  # along a flight
_STRAIGHT = 0.7  # of its length that has one soffit, unless it includes a landing
_ENDS = 0.2  # of that length at each end, where the flight is cut off upright or level
_NOTCH = 20.0  # mm above the soffit, below which a corner is the soffit's own


@dataclass(frozen=True)
class Waist:
    """The slab under the steps."""

    soffit: float
    thickness: float
    whole: bool  # the element is one straight flight


def through(element: Element, frame: Frame, spot: Array) -> list[Interval]:
    """The levels between which there is concrete at a spot of the plan."""
    return element.intervals(Frame(frame.origin, frame.axes[[2, 0, 1]]), spot[None])


def waist_of(element: Element, frame: Frame, axis: int) -> Waist | None:
    """Of a plate that slopes along `axis`. None if its middle line misses the concrete."""
    corners = frame.local(element.vertices)
    low, high = box_of(corners)
    spots = np.tile((low + high)[:2] / 2, (_PROBES, 1))
    spots[:, axis] = np.linspace(low[axis], high[axis], _PROBES + 2)[1:-1]
    probes = [(spot[axis], *found[0]) for spot in spots if (found := through(element, frame, spot))]
    if not probes:
        return None
    ((usual, _),) = Counter(round(soffit) for _, soffit, _ in probes).most_common(1)
    along, soffits, tops = np.array([probe for probe in probes if abs(probe[1] - usual) < 1]).T
    first, last = np.quantile(along, [_ENDS, 1 - _ENDS], method="nearest")
    soffit = float(np.median(soffits))
    # The waist is at the notches between the steps, which the probes may miss.
    notches = corners[(corners[:, axis] > first) & (corners[:, axis] < last), 2]
    levels = np.concatenate([tops[(along >= first) & (along <= last)], notches[notches > soffit + _NOTCH]])
    return Waist(soffit, float(levels.min()) - soffit, len(along) >= _STRAIGHT * len(probes))
