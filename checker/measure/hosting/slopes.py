"""Tells the bars that follow a beam's haunch, or its sloping top."""

import math
from functools import lru_cache
from itertools import pairwise

from checker.measure.bodies import Body

_OFF = 6.0  # degrees between a bar and the face that it follows
_STEEPEST = 50.0  # degrees: a steeper face is a step


def follows_face(body: Body, cosine: float) -> bool:
    """Whether a bar at this cosine to the axis slopes as a stretch of the soffit or the top does."""
    if body.kind != "beam" or body.levels:
        return False
    angle = math.degrees(math.acos(min(abs(cosine), 1.0)))
    return any(abs(angle - slope) <= _OFF for slope in _slopes(body))


@lru_cache(maxsize=8)
def _slopes(beam: Body) -> set[float]:
    """In degrees."""
    slopes = {
        math.degrees(math.atan2(abs(level(end) - level(start)), end - start))
        for start, end in pairwise(beam.changes)
        for level in (beam.soffit, beam.top)
        if end - start > 50
    }
    return {slope for slope in slopes if slope <= _STEEPEST}
