"""Where a beam's web lacks concrete: holes, ducts, notches and steps."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely

from checker.geometry.areas import Area
from checker.measure.bodies import Body, Site

_SLIGHT = 0.1  # of the web: a lesser hole or step changes nothing
_SMALL = 0.25  # of the depth: the size of a service hole, and the least that it leaves above and below it
_BESIDE = 2.0  # mm from a corner to the sections that are compared across it
_SEAM = 1.0  # mm


@dataclass(frozen=True)
class Void:
    start: float
    end: float
    low: float
    high: float
    share: float  # the most that it takes of the web's section
    across: bool  # it passes from side to side
    face: str  # "bottom" or "top" where it is a notch in that face

    def is_slight(self, beam: Body) -> bool:
        slit = self.across and not self.face and self.end - self.start > beam.size[2] / 2
        return self.share <= _SLIGHT + 0.005 and not slit

    def is_small(self, beam: Body) -> bool:
        """A service hole, which the web arches round."""
        x = (self.start + self.end) / 2
        soffit, top = beam.soffit(x), beam.top(x)
        most = _SMALL * (top - soffit) + _SEAM
        if self.share > _SMALL + 0.01 or self.end - self.start > most:
            return False
        return not self.across or min(self.low - soffit, top - self.high) >= most / 2

    def holds(self, x: float, z: float) -> bool:
        return self.across and self.start < x < self.end and self.low < z < self.high


def corners_along(beam: Body) -> list[float]:
    return np.unique(beam.frame.local(beam.element.vertices)[:, 0].round()).tolist()  # type: ignore[no-any-return]


def concrete_at(beam: Body, x: float, site: Site) -> Area:
    """With that of the members that it is cut back for, which are cast with it."""
    kinds = ("slab",) if beam.element.precast else ("slab", "beam", "wall")
    plane = beam.frame.plane(0, x)
    others = [other.element.section(plane) for other in site.neighbours(beam, _SEAM) if other.kind in kinds]
    return shapely.union_all([beam.section(x), *others])


def find_voids(beam: Body, web: tuple[float, float], site: Site) -> list[Void]:
    if beam.is_block or len(corners := corners_along(beam)) < 3:
        return []
    slices = [_slice(beam, web, start, end, site) for start, end in pairwise(corners)]
    # Chamfers, or a core that runs all along, belong to the section.
    usual = min((one.share for one in slices if one.end - one.start > 0.01 * beam.length), default=0.0)
    voids: list[Void] = []
    for one in slices:
        if one.share > usual + 0.01:
            voids.append(replace(one, share=one.share - usual))
            while len(voids) > 1 and _act_as_one(*voids[-2:]):
                voids[-2:] = [_joined(*voids[-2:])]
    return [void for void in voids if not void.is_slight(beam) and not _is_skew_end(void, beam)]


def _slice(beam: Body, web: tuple[float, float], start: float, end: float, site: Site) -> Void:
    x = (start + end) / 2
    soffit, top = beam.soffit(x), beam.top(x)
    whole = shapely.box(web[0], soffit, web[1], top)
    lacking = whole.difference(beam.section(x))
    if lacking.area > 0.01 * whole.area:
        lacking = whole.difference(concrete_at(beam, x, site))
    # Hairlines along the faces are no part of it.
    parts = shapely.get_parts(lacking.buffer(-_SEAM, join_style="mitre").buffer(_SEAM, join_style="mitre"))
    largest = max(parts, key=lambda part: part.area, default=lacking)
    if largest.is_empty:
        return Void(start, end, soffit, soffit, 0.0, False, "")
    left, low, right, high = largest.bounds
    across = right - left > web[1] - web[0] - 4 * _SEAM
    face = "bottom" if low < soffit + 2 * _SEAM else "top" if high > top - 2 * _SEAM else ""
    return Void(start, end, low, high, lacking.area / whole.area, across, face if across else "")


def _act_as_one(first: Void, second: Void) -> bool:
    """They touch, or the post between two holes is narrower than they are deep."""
    post = second.start - first.end
    holes = first.across and second.across and not (first.face or second.face)
    return post < _SEAM or (holes and post < min(first.high - first.low, second.high - second.low))


def _joined(first: Void, second: Void) -> Void:
    largest = max(first, second, key=lambda void: void.share)
    low, high = min(first.low, second.low), max(first.high, second.high)
    return replace(largest, start=first.start, end=second.end, low=low, high=high)


def _is_skew_end(void: Void, beam: Body) -> bool:
    """The section dwindles to the tip, where a dapped end keeps its depth."""
    if void.start > _SEAM and void.end < beam.length - _SEAM:
        return False
    inner, outwards = (void.end, -1) if void.start <= _SEAM else (void.start, 1)
    return bool(
        beam.section(inner + outwards * _BESIDE).area > 0.9 * beam.section(inner - outwards * _BESIDE).area
    )


def find_steps(beam: Body, site: Site) -> Iterator[float]:
    """Where the soffit or the top jumps."""
    for x in corners_along(beam)[1:-1] if not beam.is_block else ():
        sides = (x - _BESIDE, x + _BESIDE)
        before, after = cuts = [beam.section(side) for side in sides]
        if before.is_empty or after.is_empty or not _jumps(before, after, beam):
            continue
        left, low, right, high = shapely.total_bounds(cuts)
        whole = shapely.box(left, low, right, high)
        before, after = (concrete_at(beam, side, site).intersection(whole) for side in sides)
        if _jumps(before, after, beam):
            yield x


def _jumps(before: Area, after: Area, beam: Body) -> bool:
    levels = np.subtract(before.bounds[1::2], after.bounds[1::2])
    wide = min(before.area, after.area) > 0.2 * max(before.area, after.area)  # not so at a skew end's tip
    return bool(wide and np.abs(levels).max() > _SLIGHT * beam.size[2] + _SEAM)
