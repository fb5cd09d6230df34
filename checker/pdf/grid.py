"""The grid that a plot's coordinates are rounded to."""

import numpy as np

from checker.pdf.shapes import POINT, Shape

_FINEST, _COARSEST = 0.005 * POINT, 0.5 * POINT
_SAMPLED = 5000  # shapes
_CORNERS = 5  # a shape with more may be a curve, whose points were worked out here
_TRIED = 50  # of the smallest steps
_MULTIPLES = 8.5  # beyond so many, the error in a step hides whether another is a multiple of it
_MOSTLY = 0.8


def grain_of(shapes: list[Shape]) -> float:
    """The coarsest step that the distances between neighbouring coordinates are multiples of."""
    sample = shapes[:: len(shapes) // _SAMPLED + 1]
    points = np.array([point for shape in sample if len(shape.points) <= _CORNERS for point in shape.points])
    if len(points) == 0:
        return _FINEST
    steps = np.concatenate([np.diff(np.unique(points[:, axis])) for axis in (0, 1)])
    steps = steps[steps > _FINEST / 2]
    for grain in np.unique(np.round(steps[steps < _COARSEST], 4))[:_TRIED][::-1].tolist():
        times = steps[steps < _MULTIPLES * grain] / grain
        misses = np.abs(times - np.maximum(np.round(times), 1)) * grain
        if np.mean(misses < _FINEST / 2 + grain / 50) > _MOSTLY:
            return float(grain)
    return _FINEST
