"""Finds the section of a column or a pile that has the least steel in a storey."""

import math
from dataclasses import replace
from functools import cache, lru_cache
from itertools import combinations, pairwise

import numpy as np
import shapely

from checker.geometry.areas import Area, hull_of
from checker.geometry.vectors import box_of, boxes_meeting
from checker.measure.bodies import Body, Site
from checker.measure.cages import Cage, Held, described, placed
from checker.measure.column.held_bars import held_by, ties_near
from checker.measure.linear.sections import Longitudinal, Passing, area_of
from checker.model.cross_sections import arrange
from checker.model.layout import CrossSection, Dot
from checker.model.values import Unknown, bounds, greatest, least, unknown

END = 300.0  # mm at each end of a storey in which bars may start and stop
LONGEST_COUPLER = 100.0  # mm of break in a bar
_SHORT = LONGEST_COUPLER  # nor is a shorter stagger a lap
_UPRIGHT = 0.7  # cosine; a crank is still a column bar
_RECTANGLE = 0.94  # of its box that a rectangle with chamfers fills
_ASIDE = 30.0
_OFF_CENTRE = 10.0  # mm: a middle that is nearer to the line between two bars lies on it
_BARE = 100.0  # mm from a side of the ties to the nearest bar, beyond which that side has none


def upright_bars(body: Body, cages: dict[Body, Cage], site: Site) -> Longitudinal:
    """Its own bars, and the starter bars of what it stands on."""
    own = cages[body]
    cage, seen = Cage(body, along=list(own.along)), {held.bar for held in own.bars}
    for other in site.neighbours(body, _ASIDE):
        if other.kind in ("footing", "pile_cap", "slab") and (bars := cages[other].bars):
            boxes = cages[other].boxes
            for i in boxes_meeting(boxes, body.element.box).tolist():
                if bars[i].bar not in seen and boxes[i, 1, 2] - boxes[i, 0, 2] > END:
                    cage.along.append(cage.hold(bars[i].bar, bars[i].form, "vertical"))
    return Longitudinal(cage)


def cross_section(body: Body, cage: Cage, bars: Longitudinal, start: float, end: float) -> CrossSection:
    middle = (body.size[1:] / 2).tolist()

    @cache
    def cut(x: float) -> list[Passing]:
        return [
            bar
            for bar in bars.passing(x)
            if abs(bar.heading) > _UPRIGHT
            and abs(bar.y - middle[0]) < middle[0] + _ASIDE
            and abs(bar.z - middle[1]) < middle[1] + _ASIDE
        ]

    def rank(x: float) -> tuple[float, ...]:
        every = cut(x)
        cranked = sum(abs(bar.heading) < 0.9995 for bar in every)
        return (
            round(bounds(area_of(_unlapped(every)))[0]),
            len(every),
            cranked,
            round(abs(2 * x - start - end)),
        )

    margin = min(END, (end - start) / 4)
    x = min(_stations(bars, start + margin, end - margin), key=rank)
    found = _unlapped(cut(x))
    held = [bar.held for bar in found]
    outline = body.section(x)
    outline = outline if outline.area else body.typical_section
    y0, z0, y1, z1 = outline.bounds
    y, z, b, h = (y0 + y1) / 2, (z0 + z1) / 2, y1 - y0, z1 - z0
    section = CrossSection(
        place=placed("cross_section", held, start, end, np.array([x, y, z])),
        start=start,
        end=end,
        area=area_of(found),
        area_max=greatest(area_of(cut(at)) for at in (x, *_stations(bars, start, end))),
        Ac=outline.area,
        radius=_gyration(outline),
        **(described(held) if held else {"role": "vertical", "count": 0}),
    )
    if not found:
        absent = unknown("bars")
        return replace(section, diameter=absent, d_max=absent, spacing=absent, corners=False, spread=False)

    round_ = body.round and abs(b - h) <= 2 * body.facet_depth + 1
    along = set(cage.along)
    ties = ties_near([bar for bar in cage.bars if bar not in along], x, _tie_reach(cage, start, end))
    section.all_round = _lie_all_round(found, [tie for tie in ties if tie.stations], outline, round_)
    if not round_ and outline.area < _RECTANGLE * b * h:
        section.diameter, section.d_max = (pick(bar.size for bar in held) for pick in (least, greatest))
        shape = Unknown(("shape",))
        return replace(
            section, spacing=shape, corners=shape, corners_held=shape, symmetric=shape, spread=shape
        )
    if round_:
        y, z = outline.centroid.coords[0]
        b = h = 2 * float(shapely.minimum_bounding_radius(outline))
    flags = held_by(ties, found)
    dots = [Dot(bar.y - y, bar.z - z, bar.held.size, flag) for bar, flag in zip(found, flags, strict=True)]
    arrange(section, sorted(dots, key=lambda dot: (round(dot.z), dot.y)), b, h, round_)
    if not round_:
        section.Ac = outline.area
        if section.corners is False and _has_corners([tie for tie in ties if tie.stations]):
            section.all_round = False
    for low, high in _stretches(body, bars, start, end):
        passing = cut((low + high) / 2)
        own = tuple(Dot(bar.y - y, bar.z - z, bar.held.size) for bar in _unlapped(passing))
        feet, heads = np.array([bar.held.line.box[:, 0] for bar in passing]).reshape(-1, 2).T
        # Bars that start beside others that stop may be lapped, however far apart.
        lapped = len(own) > len(dots) and (feet > start - _SHORT).any() and (heads < end).any()
        section.stretches += ((low, high, section.dots if lapped else own),)
    return section


def _lie_all_round(bars: list[Passing], ties: list[Held], outline: Area, round_: bool) -> bool:
    """They surround the middle of the ties, and come near each of their sides."""
    spots = np.array([(bar.y, bar.z) for bar in bars])
    cage = np.concatenate([tie.line.points[:, 1:] for tie in ties]) if ties else None
    middle = outline.centroid if cage is None else hull_of(cage).centroid
    if len(bars) < 3 or not hull_of(spots).contains(middle.buffer(_OFF_CENTRE)):
        return False
    return cage is None or round_ or bool(np.abs(box_of(cage) - box_of(spots)).max() <= _BARE)


def _has_corners(ties: list[Held]) -> bool:
    """They are no ring or spiral, which a square column may have."""
    if not ties:
        return False
    cage = hull_of(np.concatenate([tie.line.points[:, 1:] for tie in ties]))
    return bool(cage.area >= _RECTANGLE * cage.envelope.area)


def _stretches(body: Body, bars: Longitudinal, start: float, end: float) -> list[tuple[float, float]]:
    """None if no bar starts or stops, but for those at the cover, or at an end where no floor is modelled."""
    first = start + (END if start < 1 else _SHORT)
    last = end - (END if end > body.length - 1 else _SHORT)
    cuts = [start]
    for x in sorted(x for held in bars.bars for x in held.line.box[:, 0].tolist() if first < x < last):
        cuts += [x] * (x - cuts[-1] > _SHORT)
    return list(pairwise([*cuts, end])) if len(cuts) > 1 else []


def _stations(bars: Longitudinal, start: float, end: float) -> list[float]:
    """Mid-height, and one between each two places where bars start or stop."""
    ends = {round(x, 1) for held in bars.bars for x in held.line.box[:, 0].tolist() if start < x < end}
    middle = (start + end) / 2
    stretches = [(a, b) for a, b in pairwise([start, *sorted(ends), end]) if b - a > _SHORT]
    inner = [middle for a, b in stretches if a + 1 < middle < b - 1]
    return inner + [(a + b) / 2 for a, b in stretches] or [middle]


def _unlapped(bars: list[Passing]) -> list[Passing]:
    """Of two bars side by side, one ending and one starting, the thinner or else the upper."""
    spare: set[int] = set()
    paired: set[int] = set()
    for i, j in combinations(range(len(bars)), 2):
        a, b = bars[i], bars[j]
        if math.hypot(a.y - b.y, a.z - b.z) <= a.held.bar.diameter + b.held.bar.diameter:
            later = b.held.line.box[:, 0] - a.held.line.box[:, 0]
            if not paired & {i, j} and (later.min() > _SHORT or later.max() < -_SHORT):
                paired |= {i, j}
                thicker = round(a.held.bar.diameter - b.held.bar.diameter, 1) or later[0]
                spare.add(i if thicker > 0 else j)
    return [bar for i, bar in enumerate(bars) if i not in spare]


def _tie_reach(cage: Cage, start: float, end: float) -> float:
    """Two spacings, since cross-ties may alternate."""
    xs = sorted(x for held in cage.stirrups for x in held.stations if start <= x <= end)
    return 2 * max((b - a for a, b in pairwise(xs)), default=0.0) + 1 if len(xs) > 1 else end - start


@lru_cache(maxsize=256)
def _gyration(outline: Area) -> float:
    """The least radius of gyration, about any axis."""
    moments, centre = np.zeros((2, 2)), np.array(outline.centroid.coords[0])
    for part in shapely.get_parts(outline):
        for ring in shapely.get_rings(shapely.geometry.polygon.orient(part)):
            points = shapely.get_coordinates(ring) - centre
            p, q = points[:-1], points[1:]
            weights = (p[:, 0] * q[:, 1] - p[:, 1] * q[:, 0]) / 24
            moments += sum((v.T * weights) @ v for v in (p, q, p + q))
    return math.sqrt(np.linalg.eigvalsh(moments)[0] / outline.area)
