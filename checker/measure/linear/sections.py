"""A linear member's cross-section: its web and flange, and the bars that pass a station."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from checker.geometry.areas import NOTHING, Area, union_of
from checker.measure.bodies import Body, Site
from checker.measure.cages import Cage, Held
from checker.measure.hosting.hosts import ALONG
from checker.measure.hosting.slopes import follows_face
from checker.measure.linear.flanges import find_flanges
from checker.measure.linear.framing import GAP
from checker.measure.linear.voids import find_steps, find_voids
from checker.model.values import Number, Unknown, bounds, steel_area

_LAYER_GAP = 100.0  # mm between centres; a bar further from the outer layers is a side bar
_DEEPEST_LAYER = 200.0  # mm from a face; where its own bars are missing, side bars do not stand in for them
_STRAIGHT = 1 - 1e-14  # cosine of a bar that drifts by 0.001 mm in 7 m


@dataclass(eq=False, slots=True)
class Passing:
    """A bar where it passes a station."""

    held: Held
    along: float  # the length along the bar
    y: float
    z: float
    heading: float  # cosine of the bar's direction to the member's axis

    @property
    def parallel(self) -> bool:
        return abs(self.heading) >= ALONG


# The bars in a section. Their `along` may be that of another station.
Cut = tuple[Passing, ...]


def area_of(bars: Sequence[Passing]) -> Number:
    return steel_area([(bar.held.size, 1) for bar in bars])


def centroid(bars: Sequence[Passing]) -> float:
    weights = [bar.held.bar.diameter**2 for bar in bars]
    return sum(bar.z * weight for bar, weight in zip(bars, weights, strict=True)) / sum(weights)


class Longitudinal:
    """The bars that run along a member."""

    def __init__(self, cage: Cage) -> None:
        self.bars = cage.along
        lines = [held.line for held in self.bars]
        self._owners = [held for held in self.bars for _ in range(len(held.line.stations))]
        self._stations = np.concatenate([np.empty(0), *(line.stations for line in lines)])
        self._points = np.concatenate([np.empty((0, 3)), *(line.points for line in lines)])
        xs = self._points[:, 0]
        # No segment runs from the end of one bar to the start of the next.
        self._lows = np.where(self._stations[1:] > 0, np.minimum(xs[:-1], xs[1:]), np.inf)
        self._highs = np.maximum(xs[:-1], xs[1:])
        self._breaks = sorted(set(xs.tolist()))
        self._steady: dict[int, Cut] = {}

    def passing(self, x: float) -> list[Passing]:
        found = []
        for i in ((self._lows < x) & (self._highs >= x)).nonzero()[0].tolist():
            held, station, (a, b) = self._owners[i], self._stations.item(i), self._points[i : i + 2].tolist()
            length, share = math.dist(a, b), (x - a[0]) / (b[0] - a[0])
            y, z = a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])
            found.append(Passing(held, station + share * length, y, z, (b[0] - a[0]) / length))
        return found

    def parallel(self, x: float) -> Cut:
        """The bars there that run parallel: the same object for as long as none moves in the section."""
        stretch = bisect_left(self._breaks, x)
        if stretch in self._steady:
            return self._steady[stretch]
        every = self.passing(x)
        cut = tuple(bar for bar in every if self._runs_along(bar))
        if all(abs(bar.heading) > _STRAIGHT for bar in every):
            self._steady[stretch] = cut
        return cut

    def _runs_along(self, bar: Passing) -> bool:
        return bar.parallel


def _slab_above(own: Area, slab: Area, reach: float) -> float:
    """Revit cuts a beam back to its slab. The slab above is the beam's too if the stirrups reach into it."""
    y0, _, y1, z1 = own.bounds
    on_top = slab.intersection(shapely.box(y0 + 1, z1, y1 - 1, max(z1, reach) + 2))
    over = [part for part in shapely.get_parts(slab) if on_top.area > 0 and part.intersects(on_top)]
    column = shapely.union_all(over).intersection(shapely.box(y0, z1, y1, z1 + 1000))
    return float(column.bounds[3] - z1) if column.area > 0 else 0.0


@lru_cache(maxsize=512)  # many beams have the same section
def _web(own: Area, slab: Area, added: float) -> tuple[float, tuple[float, float], float]:
    """Its width, its two faces, and its top."""
    y0, z0, y1, z1 = own.bounds
    whole = shapely.union_all([own, slab.intersection(shapely.box(y0, z0, y1, z1 + added))])
    levels = [z0 + share * (z1 - z0) for share in (0.15, 0.3, 0.5, 0.7, 0.85)]
    chords = shapely.intersection(whole, shapely.linestrings([[(-1e5, z), (1e5, z)] for z in levels]))
    web = min(chords, key=lambda chord: round(chord.length) or np.inf)
    return float(web.length), web.bounds[0::2] if web.length else (y0, y1), z1 + added


class BeamSection(Longitudinal):
    def __init__(self, body: Body, cage: Cage, site: Site) -> None:
        super().__init__(cage)
        self.body = body
        self._layers: dict[tuple[Cut, float, float], dict[str, list[Passing]]] = {}
        middle = body.length / 2
        own, plane = body.typical_section, body.frame.plane(0, middle)
        cuts = [other.element.section(plane) for other in site.neighbours(body, 2.0) if other.kind == "slab"]
        self.slab = union_of(frozenset([cut for cut in cuts if cut is not NOTHING]))
        reach = cage.stirrups_top
        self.added = _slab_above(own, self.slab, reach) if reach > body.size[2] else 0.0
        self.h = body.top(middle) + self.added - body.soffit(middle)
        self.b, self.web, top = _web(own, self.slab, self.added)
        self.flanges = find_flanges(body, union_of(frozenset((own, self.slab))), self.web, top, site)
        self.hf = min((bounds(flange.thickness)[0] for flange in self.flanges), default=0.0)
        self.bf = self.b + sum(bounds(flange.overhang)[0] for flange in self.flanges)
        # Without bars nothing is checked that they would change, and they are slow to find.
        self.voids = find_voids(body, self.web, site) if cage.bars else []
        self.steps = list(find_steps(body, site)) if cage.bars else []
        self.ducts = [v for v in self.voids if v.across and not v.face and not v.is_small(body)]
        self._notches = [void for void in self.voids if void.face]
        edges = [x + side for notch in self._notches for x in (notch.start, notch.end) for side in (-2, 2)]
        # The stations between which the soffit and the top are straight. None where they are so all along.
        self.changes = sorted([*body.changes, *edges]) if edges or not body.levels else []
        self._usual_faces: dict[Held, str] = {}
        self._usual_faces = self._faces_at_usual_depth()

    def soffit(self, x: float) -> float:
        cut = [
            notch.high for notch in self._notches if notch.face == "bottom" and notch.start < x < notch.end
        ]
        return max(cut) if cut else self.body.soffit(x)

    def top(self, x: float) -> float:
        cut = [notch.low for notch in self._notches if notch.face == "top" and notch.start < x < notch.end]
        return min(cut) if cut else self.body.top(x) + self.added

    def embeds(self, x: float, z: float) -> bool:
        """Not so where a bar at this level lies bare in an opening or a notch."""
        if not (self.voids or self.steps):
            return True
        within = self.soffit(x) < z < self.top(x)
        return within and not any(duct.holds(x, z) for duct in self.ducts)

    def is_dapped(self, face: float, inwards: int) -> bool:
        """The soffit steps up to a nib just before this end of a span."""
        return any(
            -GAP < inwards * (x - face) < self.h
            and self.soffit(x - 5 * inwards) > self.soffit(x + 5 * inwards)
            for x in self.steps
        )

    def _runs_along(self, bar: Passing) -> bool:
        return bar.parallel or follows_face(self.body, bar.heading)

    def _faces_at_usual_depth(self) -> dict[Held, str]:
        """A bottom bar that runs straight on through a haunch is still a bottom bar."""
        if not (self.changes and self.bars):
            return {}
        xs = (self.body.length * np.arange(0.025, 1, 0.05)).tolist()
        usual = sorted(map(self.depth, xs))[len(xs) // 2 - 1]
        return {
            bar.held: role
            for x in xs
            if abs(self.depth(x) - usual) < 1
            for role, bars in self.layers(x, self.parallel(x)).items()
            for bar in bars
        }

    def depth(self, x: float) -> float:
        return self.top(x) - self.soffit(x)

    def layers(self, x: float, bars: Sequence[Passing] | None = None) -> dict[str, list[Passing]]:
        """The bottom and the top steel at a station: the outer layer, and those close behind it."""
        if bars is not None:
            return self._sorted(bars, self.soffit(x), self.top(x))
        key = (self.parallel(x), self.soffit(x), self.top(x))
        if key not in self._layers:
            self._layers[key] = self._sorted(*key)
        return self._layers[key]

    def _sorted(self, bars: Sequence[Passing], soffit: float, top: float) -> dict[str, list[Passing]]:
        half, depth = float(self.body.size[1]) / 2, top - soffit
        bars = [bar for bar in bars if abs(bar.y - half) <= half + 30]
        layers: dict[str, list[Passing]] = {}
        for role, face, sign in (("bottom", soffit, 1), ("top", top, -1)):
            layers[role], reached = [], min(0.45 * depth, max(0.25 * depth, _DEEPEST_LAYER))
            for bar in sorted(bars, key=lambda bar: sign * bar.z):
                inset = sign * (bar.z - face)
                if inset > reached:
                    break
                layers[role].append(bar)
                reached = max(inset + 10, min(inset + _LAYER_GAP, 0.35 * depth))
        for bar in bars if self._usual_faces else ():
            usual = self._usual_faces.get(bar.held)
            if usual and bar.parallel and not any(bar in layer for layer in layers.values()):
                layers[usual].append(bar)
        return layers

    def h0(self, x: float, role: str) -> Number:
        bars = self.layers(x)[role]
        if not bars:
            return Unknown(("bars",), self.depth(x) / 2, self.depth(x))
        return self.top(x) - centroid(bars) if role == "bottom" else centroid(bars) - self.soffit(x)
