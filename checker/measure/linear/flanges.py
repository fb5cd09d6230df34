"""The slab, or the flange, on each side of a beam at its middle."""

from functools import lru_cache

import numpy as np
import shapely

from checker.geometry.areas import Area
from checker.measure.bodies import Body, Site
from checker.measure.hosting.hosts import ALONG
from checker.measure.linear.framing import GAP
from checker.model.layout import Flange
from checker.model.places import Place

_SEARCH = 10_000.0
_SEAM = 0.1  # mm by which the concrete is grown, to join a beam to its slab


def find_flanges(
    beam: Body, concrete: Area, web: tuple[float, float], top: float, site: Site
) -> list[Flange]:
    flanges = []
    for face, sign, thickness, width in _wings(concrete, web, top):
        clear = _next_rib(beam, face, sign * width, top - thickness, site)
        overhang = width if clear is None else min(width, clear / 2)
        place = Place(
            "flange", point=(beam.length / 2, face + sign * min(overhang, 30.0), top - thickness / 2)
        )
        flanges.append(Flange(place=place, thickness=thickness, overhang=overhang, free=clear is None))
    return flanges


@lru_cache(maxsize=512)  # many beams have the same section
def _wings(concrete: Area, web: tuple[float, float], top: float) -> list[tuple[float, int, float, float]]:
    """For each face of the web that has one: the face, the way outwards, and its thickness and width."""
    concrete, wings = concrete.buffer(_SEAM), []
    for face, sign in zip(web, (-1, 1), strict=True):
        upright = concrete.intersection(shapely.LineString([(face + sign * 30, y) for y in (-1e4, 1e4)]))
        parts = [p for p in shapely.get_parts(upright) if p.length and p.bounds[1] < top - 5 < p.bounds[3]]
        if not parts:
            continue
        thickness = min(top, parts[0].bounds[3]) - parts[0].bounds[1] - _SEAM
        level = top - thickness / 2
        ray = shapely.LineString([(face, level), (face + sign * _SEARCH, level)])
        width = max(
            part.length - _SEAM
            for part in shapely.get_parts(concrete.intersection(ray))
            if part.distance(shapely.Point(face + sign * 30, level)) < 1
        )
        wings.append((face, sign, thickness, width))
    return wings


def _next_rib(beam: Body, face: float, reach: float, underside: float, site: Site) -> float | None:
    """The clear distance to the nearest beam or wall that carries the flange."""
    x = beam.length / 2
    ends = beam.frame.world(np.array([[x, y, underside] for y in (face, face + reach)]))
    ends.sort(axis=0)
    found = [
        _clear(other.element.section(beam.frame.plane(0, x)), other.kind, face, reach, underside)
        for other in site.near(ends, 2 * GAP)
        if other is not beam and other.kind in ("beam", "wall") and abs(other.axis @ beam.axis) >= ALONG
    ]
    return min((clear for clear in found if clear > 0), default=None)


@lru_cache(maxsize=2048)
def _clear(cut: Area, kind: str, face: float, reach: float, underside: float) -> float:
    """From the web to another member. Zero if that does not carry the flange."""
    sign, below = np.sign(reach), underside - 5
    y0, y1 = sorted((face + sign, face + reach + sign * GAP))
    rib = cut.intersection(shapely.box(-1e5, below - GAP, 1e5, below))
    # A beam within or above the slab carries it; a wall that only stands on it does not.
    rib = cut if not rib.area and kind == "beam" else rib
    if not (rib.area and cut.intersects(shapely.box(y0, underside - GAP, y1, underside + GAP))):
        return 0.0
    return float(rib.bounds[0] - face if sign > 0 else face - rib.bounds[2])
