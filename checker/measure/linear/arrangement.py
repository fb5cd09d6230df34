"""How the longitudinal bars of one linear member lie: their faces, layers, partners and cover."""

from collections import defaultdict
from functools import cache, lru_cache

import numpy as np
import shapely

from checker.geometry.areas import Area, union_of
from checker.geometry.parts import Bar
from checker.geometry.vectors import Array, boxes_meeting, snapped
from checker.measure.bodies import Body, Site
from checker.measure.cages import Cage, Held
from checker.measure.hosting.hosts import ALONG
from checker.measure.linear.pairing import Pair, find_pairs
from checker.measure.linear.sections import BeamSection
from checker.measure.linear.strands import BUTTED, Spot, Strand, Strands, from_surfaces, strands_of
from checker.model.values import Number, Unknown, between, bounds, least

_JOINT = 1200.0  # mm between two members in line whose bars may meet
_BASES = ("footing", "pile_cap", "slab", "beam", "other")  # what a column's starter bars may belong to


class Neighbours:
    """The bars of other members that a member's own may be lapped to."""

    def __init__(self, site: Site, cages: dict[Body, Cage]) -> None:
        self.site, self.cages = site, cages
        self._starters = cache(self._upright_bars)
        self._along = {body: {held.bar for held in cage.along} for body, cage in cages.items()}

    def holds(self, body: Body, bar: Bar) -> bool:
        return bar in self._along[body]

    def in_line(self, body: Body) -> list[Body]:
        found = []
        for other in self.site.near(body.reach(_JOINT, 0.0)):
            if other is not body and other.kind == body.kind and abs(other.axis @ body.axis) > ALONG:
                corners = body.frame.local(other.element.vertices)
                low, high, grow = corners.min(axis=0), corners.max(axis=0), np.array([_JOINT, -10, -10])
                if (low < body.size + grow).all() and (high > -grow).all():
                    found.append(other)
        return found

    def bars(self, body: Body, in_line: list[Body]) -> list[Held]:
        bars = [held for other in in_line for held in self.cages[other].along]
        if body.kind != "beam":
            for other in self.site.neighbours(body, BUTTED):
                if other.kind in _BASES:
                    upright, boxes = self._starters(other)
                    bars += [upright[i] for i in boxes_meeting(boxes, body.element.box, BUTTED)]
        own = {held.bar for held in self.cages[body].bars}
        return list({held.bar: held for held in bars if held.bar not in own}.values())

    def _upright_bars(self, body: Body) -> tuple[list[Held], Array]:
        """Those that stand out of it; the bent-up ends of its own mat do not."""
        cage, (low, high) = self.cages[body], body.element.box[:, 2]
        rows = [
            i
            for i in np.flatnonzero(
                (cage.boxes[:, 1, 2] > high + 1) | (cage.boxes[:, 0, 2] < low - 1)
            ).tolist()
            if not cage.bars[i].stations and (body.kind != "beam" or cage.bars[i].role == "other")
        ]
        return [cage.bars[i] for i in rows], cage.boxes[rows]


class Arrangement:
    def __init__(self, body: Body, neighbours: Neighbours, section: BeamSection | None = None) -> None:
        self.body, self.section, self.neighbours = body, section, neighbours
        self.in_line = neighbours.in_line(body)
        cage, guests = neighbours.cages[body], Cage(body)
        # A short bar at a member's end, such as a starter, runs along it without being one of its main bars.
        others = [held for held in cage.bars if held.role == "other" and body.kind != "beam"]
        others += [guests.hold(held.bar, held.form, "other") for held in neighbours.bars(body, self.in_line)]
        own = [strand for held in cage.along for strand in strands_of(held)]
        self.strands = Strands(own + [s for held in others for s in strands_of(held) if self._enters(s)])
        self._concrete: dict[float, Area] = {}
        self._roles: dict[float, dict[Spot, str]] = {}
        self.pairs = find_pairs(self.strands, self.roles)
        self.pairs_of: dict[Strand, list[Pair]] = defaultdict(list)
        for pair in self.pairs:
            self.pairs_of[pair.first].append(pair)
            self.pairs_of[pair.second].append(pair)

    def _enters(self, strand: Strand) -> bool:
        body = self.body
        spot = strand.at(min(max(body.length / 2, strand.start), strand.end))
        top = self.section.top(body.length / 2) if self.section else body.size[2]
        near = strand.start < body.length + _JOINT and strand.end > -_JOINT
        return bool(near and 0 < spot.y < body.size[1] and 0 < spot.z < top)

    def roles(self, x: float) -> dict[Spot, str]:
        """The bars at a station, each with its face."""
        if x not in self._roles:
            spots = self.strands.cut(x)
            layers = self.section.layers(x, list(spots)) if self.section else {}
            named = {id(bar): role for role, bars in layers.items() for bar in bars}
            rest = "side" if self.section else "vertical"
            self._roles[x] = {spot: named.get(id(spot), rest) for spot in spots}
        return self._roles[x]

    def face(self, x: float, role: str) -> list[Spot]:
        return [spot for spot, its in self.roles(x).items() if its == role]

    def partners(self, strand: Strand) -> list[Strand]:
        return [p.second if p.first is strand else p.first for p in self.pairs_of.get(strand, ())]

    def once(self, spots: list[Spot], x: float) -> list[Spot]:
        """Of two lapped bars, the one that is further from its end."""
        present = {spot.strand for spot in spots}
        dropped = {
            pair.first if x > pair.middle + 0.01 else pair.second
            for strand in present
            for pair in self.pairs_of.get(strand, ())
            if pair.first in present and pair.second in present
        }
        return [spot for spot in spots if spot.strand not in dropped]

    def gap_beside(self, spot: Spot, x: float) -> Number:
        """To the next bar of its layer, or any in a column. With none, the member's larger side."""
        own = [spot.strand, *self.partners(spot.strand)]
        others = [
            o for o in self.roles(x) if o.strand not in own and (not self.section or o.level_with(spot))
        ]
        if not others:
            return float(self.body.size[1:].max())
        nearest = min(others, key=spot.clear_of)
        return from_surfaces(spot.clear_of(nearest), spot.held, nearest.held)

    def cover(self, spots: list[Spot], x: float) -> Number:
        """The least, within the member's own section and its slab."""
        body = self.body
        x = x if len(body.changes) > 1 else 0.0
        if x not in self._concrete:
            self._concrete[x] = self._section_at(x)
        depths = _depths(self._concrete[x], tuple([(snapped(spot.y), snapped(spot.z)) for spot in spots]))
        drawn = least([from_surfaces(d - s.radius, s.held) for s, d in zip(spots, depths, strict=True)])
        slack = {"finish": body.element.finish, "facets": body.facet_depth}
        names = [name for name, size in slack.items() if size > 0.25]
        if not names:
            return drawn
        low, high = bounds(drawn)
        names += drawn.missing if isinstance(drawn, Unknown) else ()
        return between(low - slack["finish"], high + slack["facets"], *names, drawn=low)

    def _section_at(self, x: float) -> Area:
        body = self.body
        own = body.typical_section
        if len(body.changes) > 1:
            cut = body.section(float(np.clip(x, 2.0, body.length - 2)))
            own = cut if cut.area > 0.3 * own.area else own
        return _with_slab(own, self.section.slab) if self.section else own


@lru_cache(maxsize=512)  # many beams have the same section
def _with_slab(own: Area, slab: Area) -> Area:
    if slab.is_empty:
        return own
    # Closes the hairline between the two.
    return union_of(frozenset((own, slab))).buffer(0.6, join_style="mitre").buffer(-0.6, join_style="mitre")


@lru_cache(maxsize=2048)
def _depths(concrete: Area, places: tuple[tuple[float, float], ...]) -> list[float]:
    """Negative outside."""
    points = shapely.points(np.array(places))
    depths = shapely.distance(points, concrete.boundary) * np.where(shapely.contains(concrete, points), 1, -1)
    return list(depths.tolist())


def layer_numbers(groups: list[list[Spot]], role: str) -> list[int]:
    """Counted from the face. A group, such as a bundle, lies in the layer of its outermost bar."""
    if role not in ("bottom", "top"):
        return [1] * len(groups)
    sign = 1 if role == "bottom" else -1
    outermost = [min(group, key=lambda spot: sign * spot.z) for group in groups]
    numbers, count, leader = [0] * len(groups), 0, None
    for i in sorted(range(len(groups)), key=lambda i: sign * outermost[i].z):
        if leader is None or not leader.level_with(outermost[i]):
            leader, count = outermost[i], count + 1
        numbers[i] = count
    return numbers
