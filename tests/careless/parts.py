"""What a generated building is made of."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from modelling import Concrete, Model, Rebar

from careless.codes import area, mandrel

TOP, BOTTOM = 1, -1
CRANK_SLOPE = 13  # Flatter than the 1 in 12 of EN 9.5.3(5).


def spread(first, last, spacing):
    """Evenly from `first` to `last`, no further apart than `spacing`."""
    return np.linspace(first, last, math.ceil((last - first) / spacing) + 1).tolist()


@dataclass(frozen=True)
class Axes:
    origin: tuple = (0, 0, 0)
    along: tuple = (1, 0, 0)
    across: tuple = (0, 1, 0)
    normal: tuple = (0, 0, 1)

    def point(self, x, y, z):
        vectors = np.array([self.along, self.across, self.normal], float)
        return tuple((np.array([x, y, z]) @ vectors + self.origin).tolist())

    def moved(self, x, y, z):
        return replace(self, origin=self.point(x, y, z))

    def turned(self):
        """A quarter turn to the left."""
        return replace(self, along=self.across, across=tuple(-value for value in self.along))

    def crosswise(self):
        """For the other direction of a mat."""
        return replace(self, along=self.across, across=self.along)


@dataclass(frozen=True)
class Bar:
    """Straight from `start` to `end`, `at` across its run and `level` from the member's middle plane.

    A bend lists the further corners as (along, normal) from that end. Past the station `crank`, the bar
    lies one diameter further in.
    """

    start: float
    end: float
    at: float
    level: float
    diameter: float
    start_bend: tuple = ()
    end_bend: tuple = ()
    crank: float | None = None

    @property
    def area(self):
        return area(self.diameter)

    @property
    def lap_level(self):
        return self.level - self.diameter if self.level > 0 else self.level + self.diameter

    def tips(self):
        """The stations of its ends, if the bends were straightened."""
        return self.start - bend_length(self.start_bend), self.end + bend_length(self.end_bend)

    def cut(self, start, end):
        """The part between two stations. An end that is cut off takes its bend with it."""
        bar = self
        if start > bar.start:
            bar = replace(bar, start=start, start_bend=())
        if end < bar.end:
            bar = replace(bar, end=end, end_bend=())
        return bar

    def shifted(self, along=0, across=0, normal=0):
        crank = None if self.crank is None else self.crank + along
        ends = {"start": self.start + along, "end": self.end + along, "crank": crank}
        return replace(self, at=self.at + across, level=self.level + normal, **ends)

    def straight_part(self):
        if self.crank is None or self.end < self.crank + self.diameter:
            return [(self.start, self.level), (self.end, self.level)]
        knee = self.crank - CRANK_SLOPE * self.diameter
        if self.start > knee - self.diameter:
            return [(self.start, self.lap_level), (self.end, self.lap_level)]
        return [
            (self.start, self.level),
            (knee, self.level),
            (self.crank, self.lap_level),
            (self.end, self.lap_level),
        ]

    def corners(self):
        middle = self.straight_part()
        before = [np.add(middle[0], step) for step in reversed(self.start_bend)]
        after = [np.add(middle[-1], step) for step in self.end_bend]
        return [(x, self.at, z) for x, z in before + middle + after]


def bend_length(bend):
    return sum(math.dist(a, b) for a, b in pairwise([(0, 0), *bend]))


@dataclass
class Group:
    """Bars with one mark. `may_thicken` says that no lap or anchorage is sized to their diameter."""

    name: str
    bars: list
    may_thicken: bool = False


@dataclass
class Run:
    """All the bars that run one way in a member. `members` also names those that share its faults."""

    kind: str
    members: tuple
    name: str
    axes: Axes
    thickness: float
    groups: list = field(default_factory=list)
    needs: list = field(default_factory=list)

    @property
    def bars(self):
        return [bar for group in self.groups for bar in group.bars]

    def add(self, name, bars, may_thicken=False):
        if bars:
            self.groups.append(Group(name, bars, may_thicken))

    def write(self, model):
        for group in self.groups:
            for bar in group.bars:
                corners = [self.axes.point(*corner) for corner in bar.corners()]
                model.bars.append(Rebar(f"Ø{bar.diameter:g}", corners, bar.diameter, mandrel(bar.diameter)))


@dataclass
class Links:
    """Closed hoops along `guide`. `box` is their outside: left, soffit, right and top."""

    kind: str
    members: tuple
    guide: Concrete
    box: tuple
    diameter: float
    stations: list
    needs: list = field(default_factory=list)

    def write(self, model):
        for hoop in model.stirrups(self.guide, self.stations, self.diameter, cover=0, box=self.box):
            points = hoop.corners
            points[0], points[-1] = longer_tail(points[1], points[0]), longer_tail(points[-2], points[-1])


def longer_tail(corner, tip):
    """The writer's hooks have tails of 5 diameters, and EN 8.5 also asks for 50."""
    way = np.subtract(tip, corner) / math.dist(tip, corner)
    return tuple((tip + 20 * way).tolist())


@dataclass
class Building:
    """`fittings` are U-bars and cross ties, which never change and lie outside what the oracle sweeps."""

    code: object
    rng: object
    loaded: bool
    concrete: list = field(default_factory=list)
    runs: list = field(default_factory=list)
    links: list = field(default_factory=list)
    fittings: list = field(default_factory=list)
    forces: list = field(default_factory=list)
    shuffled: bool = False

    def block(self, ifc_class, name, place, x, y, z):
        """A box, extruded upwards."""
        self.concrete.append(upright_prism(ifc_class, name, place, x, y, z))
        return self.concrete[-1]

    def run(self, kind, members, name, axes, thickness):
        self.runs.append(Run(kind, members, name, axes, thickness))
        return self.runs[-1]

    def model(self):
        model = Model(list(self.concrete), list(self.fittings))
        for steel in self.runs + self.links:
            steel.write(model)
        if self.shuffled:
            self.rng.shuffle(model.concrete)
            self.rng.shuffle(model.bars)
            for bar in model.bars[::2]:
                bar.corners = bar.corners[::-1]
        return model


def upright_prism(ifc_class, name, place, x, y, z):
    middle = sum(x) / 2, sum(y) / 2
    a, b = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
    start, end = place.point(*middle, z[0]), place.point(*middle, z[1])
    return Concrete(ifc_class, name, start, end, [(-a, -b), (a, -b), (a, b), (-a, b)], across=place.along)
