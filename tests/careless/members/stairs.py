"""A stair flight that spans along its slope between two beams or landings."""

import math
from dataclasses import dataclass
from itertools import pairwise

from modelling import Concrete

from careless.members import mats
from careless.members.slabs import COVER, EDGE, END_COVER, add_row
from careless.members.spans import SPARE, USED, leg, middle
from careless.needs import AreaPerMetre, Bending, Cover, Zone
from careless.parts import BOTTOM, Axes, Bar, spread


@dataclass(frozen=True)
class Flight:
    """The top of its waist runs from the origin to (`plan`, 0, `height`)."""

    steps: int
    going: float
    rise: float
    width: float
    waist: float
    stepped: bool

    @property
    def plan(self):
        return self.steps * self.going

    @property
    def height(self):
        return self.steps * self.rise

    @property
    def slope(self):
        return math.atan2(self.rise, self.going)

    @property
    def length(self):
        return math.hypot(self.plan, self.height)

    def outline(self):
        below = self.waist / math.cos(self.slope)
        points = [(0, 0), (0, -below), (self.plan, self.height - below), (self.plan, self.height)]
        if self.stepped:
            for step in range(self.steps, 0, -1):
                points.append(((step - 1) * self.going, step * self.rise))
                points.append(((step - 1) * self.going, (step - 1) * self.rise))
            points.pop()
        return points

    def axes(self):
        cos, sin = math.cos(self.slope), math.sin(self.slope)
        return Axes((0, 0, 0), (cos, 0, sin), (0, 1, 0), (-sin, 0, cos)).moved(0, 0, -self.waist / 2)

    def station_at_height(self, level, z):
        return (z - self.axes().point(0, 0, level)[2]) / math.sin(self.slope)

    def station_in_plan(self, level, x):
        return (x - self.axes().point(0, 0, level)[0]) / math.cos(self.slope)

    def sloped(self, x, z):
        """A level and a vertical step, as (along, normal)."""
        cos, sin = math.cos(self.slope), math.sin(self.slope)
        return x * cos + z * sin, z * cos - x * sin


def flight(building, name, shape, room, diameters):
    """`room` is how far a bar may run level into a support before it must turn down."""
    code = building.code
    ends = (0, shape.width, 0), (0, 0, 0)
    building.concrete.append(Concrete("IfcStairFlight", name, *ends, shape.outline(), across=(1, 0, 0)))
    mesh = mats.choose_mesh(building, shape.waist, diameters)
    d, level = mesh.diameter, shape.waist / 2 - COVER - mesh.diameter / 2
    places = spread(EDGE, shape.width - EDGE, mesh.spacing)

    main = building.run("stair", (name,), "main bars", shape.axes(), shape.waist)
    # At a re-entrant corner the bars run on to the far face before they turn, so that they cannot burst out.
    bottom = anchored(code, shape, room, -level, d, (-160, shape.height - 95))
    top = anchored(code, shape, room, level, d, (-min(160, room / 2.5), shape.height - 95))
    main.add("bottom layer", mats.layer(bottom, places))
    reach = 0.3 * shape.length
    whole = building.rng.random() < 0.4
    strips = [(-math.inf, math.inf)] if whole else [(-math.inf, reach), (shape.length - reach, math.inf)]
    between = [(a + b) / 2 for a, b in pairwise(places)]
    for number, strip in enumerate(strips, 1):
        main.add(f"top layer {number}", mats.layer(top.cut(*strip), between))
    main.needs += main_needs(code, shape, -level)
    distribution(building, name, shape, level - d / 2, strips)

    if building.loaded:
        moment = USED * code.steel_strength * mesh.per_metre * (shape.waist / 2 + level)
        add_row(building, name, moment)
        main.needs.append(
            Bending(Zone("sagging", middle(0, shape.length, 0.2), (0, shape.width)), moment, code)
        )


def anchored(code, shape, room, level, diameter, heights):
    """A bar that turns level at `heights`, and has a whole anchorage in each support."""
    start, end = (shape.station_at_height(level, z) for z in heights)
    anchorage = code.anchorage(diameter, poor_bond=True)
    bends = []
    for station, face, way in ((start, 0, -1), (end, shape.plan, 1)):
        inside = way * (shape.axes().point(station, 0, level)[0] - face)
        if SPARE * anchorage <= room:
            bends.append((shape.sloped(way * (SPARE * anchorage - inside), 0),))
        else:
            run = way * (room - inside)
            bends.append((shape.sloped(run, 0), shape.sloped(run, -leg(anchorage, room, diameter))))
    return Bar(start, end, 0, level, diameter, *bends)


def distribution(building, name, shape, inside, strips):
    mesh = mats.choose_mesh(building, shape.waist, (8, 10), (175, 190))
    run = building.run("stair", (name,), "distribution bars", shape.axes().crosswise(), shape.waist)
    bar = Bar(END_COVER, shape.width - END_COVER, 0, 0, mesh.diameter)
    level = inside - mesh.diameter / 2
    places = spread(EDGE, shape.length - EDGE, mesh.spacing)
    run.add("bottom layer", mats.layer(bar.shifted(normal=-level), places), may_thicken=True)
    under_top = [at for at in places if any(start < at < end for start, end in strips)]
    run.add("top layer", mats.layer(bar.shifted(normal=level), under_top), may_thicken=True)
    zone = Zone("bottom distribution bars", (250, shape.width - 250), middle(0, shape.length, 0.8), BOTTOM)
    run.needs += mats.mat_needs(zone, 0, building.code.slab_spacing(shape.waist, main=False))


def main_needs(code, shape, level):
    least = code.least_ratio * 1000 * (shape.waist - 2 * COVER)
    width = (0, shape.width)
    span = Zone("bottom steel in the span", middle(0, shape.length, 0.6), width, BOTTOM)
    # A little inside the faces, since a bar may turn before it reaches them.
    faces = shape.station_in_plan(level, 100), shape.station_in_plan(level, shape.plan - 100)
    run_on = Zone("bottom steel into the supports", faces, width, BOTTOM)
    needs = mats.mat_needs(span, least, code.slab_spacing(shape.waist, main=True))
    needs.append(AreaPerMetre(run_on, code.slab_share_into_support * least))
    if not shape.stepped:
        needs.append(Cover(15))
    return needs
