"""Where to stand to see a place. In the model's world axes and in mm: the reader shifts nothing."""

from dataclasses import dataclass

import numpy as np

from checker.geometry.vectors import UP, Array, Frame, box_of, norms, square_to, unit
from checker.measure.bodies import Body
from checker.measure.sketch.views import ModelSketch
from checker.model.members import LINEAR
from checker.model.places import Place, Sketch

_NEAREST, _FURTHEST = 1200.0, 5000.0
_STEPS = np.linspace(0.1, 1.0, 10)  # along the line of sight; the last is the eye


@dataclass(frozen=True)
class Camera:
    eye: Array
    direction: Array
    up: Array


def camera(sketch: Sketch | None, place: Place) -> Camera | None:
    """None for a member that is not from a model."""
    if not isinstance(sketch, ModelSketch):
        return None
    body = sketch.cage.body
    target = _target(sketch, place)
    ways = _ways(body, target)
    length = abs(place.end - place.start) if place.start is not None and place.end is not None else 0.0
    depth = float(np.sort(body.size)[1 if body.kind in LINEAR else 0]) if body else 0.0
    distance = float(np.clip(max(1.2 * length, 2 * depth), _NEAREST, _FURTHEST))
    while True:  # it ends, since the concrete does
        sights = target + distance * ways[:, None] * _STEPS[:, None]
        points = sights.reshape(-1, 3)
        buried = np.zeros(len(points), dtype=bool)
        for other in sketch.site.near(box_of(points)):
            buried |= other.element.contains(points)
        along = buried.reshape(len(ways), -1)
        if free := np.flatnonzero(~along[:, -1]).tolist():
            best = min(free, key=lambda i: along[i].sum())
            return Camera(sights[best, -1], -ways[best], square_to(ways[best], UP))
        distance *= 1.5


def _target(sketch: ModelSketch, place: Place) -> Array:
    body = sketch.cage.body
    if place.point is not None:
        return body.frame.world(np.array(place.point)) if body else np.array(place.point)
    bars = [sketch.every_bar[i] for i in place.bars]
    if body is None:
        return np.asarray((bars[0] if bars else sketch.cage.bars[0].bar).line.samples(8).mean(axis=0))
    spot = body.size / 2
    if place.start is not None and place.end is not None:
        spot[0] = (place.start + place.end) / 2
    elif bars:
        points = np.concatenate([bar.line.samples(9) for bar in bars])
        return np.asarray(points[np.argmin(norms(points - points.mean(axis=0)))])
    return body.frame.world(spot)


def _ways(body: Body | None, target: Array) -> Array:
    """Directions from the target to the eye, best first: aslant, and through the nearest face."""
    frame = body.frame if body else Frame(target, np.eye(3))
    offset = frame.local(target) - body.size / 2 if body else np.zeros(3)
    x, y, z = frame.axes * np.where(offset < -1, -1.0, 1.0)[:, None]
    if body and body.kind not in (*LINEAR, "wall"):
        y, z = z, y
    # Towards the middle of the member, since its end is in a support.
    slants = [(-0.35, 1, 0.25), (-0.35, 1, -0.35), (-0.35, 0.3, 1), (-0.8, 1, 0.8), (0.35, 1, 0.25)]
    return np.array([unit(a * x + side * (b * y + c * z)) for side in (1, -1) for a, b, c in slants])
