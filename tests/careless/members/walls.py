"""A wall with two mats, U-bars at its ends and cross ties, and perhaps boundary cages or a door."""

from dataclasses import dataclass
from itertools import pairwise

from modelling import Rebar

from careless.codes import mandrel
from careless.members import mats, uprights
from careless.members.spans import SPARE
from careless.needs import AreaPerMetre, Cover, Zone
from careless.parts import BOTTOM, TOP, Axes, Bar, Links, upright_prism

COVER = 30
END_COVER = 40
VERTICAL, HORIZONTAL, CAGE_BAR, HOOP, CROSS_TIE = 12, 10, 16, 8, 6
CAGE = (65, 210, 355)  # The bars of a boundary cage, from the end of the wall.
LEAST_RATIO = 0.001  # Of vertical steel at each face: TCVN 10.3.3.1 and EN 9.6.2.
FACES = {"front": TOP, "back": BOTTOM}


@dataclass(frozen=True)
class Wall:
    """The door's `along` is its height, as the vertical bars meet it."""

    length: float
    thickness: float
    floors: tuple
    spacing: float = 200
    cages: bool = False
    door: object = None

    @property
    def horizontal_level(self):
        return self.thickness / 2 - COVER - HORIZONTAL / 2

    def level(self, diameter):
        return self.thickness / 2 - COVER - HORIZONTAL - diameter / 2

    def web_places(self):
        edge = CAGE[-1] + 150 if self.cages else CAGE[0]
        return mats.positions(edge, self.length - edge, self.spacing, self.door)

    def heights(self):
        door = self.door and self.door.crosswise()
        return [
            z for foot, head in pairwise(self.floors) for z in mats.positions(foot + 80, head - 80, 200, door)
        ]

    def in_door(self, x, z):
        return bool(self.door) and self.door.across[0] < x < self.door.across[1] and z < self.door.along[1]


def wall(building, name, place, shape, footing=None):
    """`place` is at the foot of one end, in the middle plane. `footing` is a name and a depth."""
    faces = (-shape.thickness / 2, shape.thickness / 2)
    pours = list(pairwise(shape.floors))
    names = tuple(f"{name}.{n}" for n in range(1, len(pours) + 1)) if len(pours) > 1 else (name,)
    for pour_name, heights in zip(names, pours, strict=True):
        concrete = building.block("IfcWall", pour_name, place, (0, shape.length), faces, heights)
    if shape.door:
        through = (-shape.thickness, shape.thickness)
        door = upright_prism("IfcOpeningElement", "Door", place, shape.door.across, through, shape.door.along)
        concrete.openings.append(door)

    axes = Axes(place.origin, place.normal, place.along, place.across)
    members = (*names, footing[0]) if footing else names
    run = building.run("wall", members, "vertical bars", axes, shape.thickness)
    add_verticals(run, building.code, shape, footing)
    run.needs += vertical_needs(building.code, shape, footing)
    if shape.cages:
        add_cages(building, run, place, shape, footing)
    add_horizontals(building, names, axes.crosswise(), shape)
    add_cross_ties(building, axes.crosswise(), shape)


def add_verticals(run, code, shape, footing):
    for face, side in FACES.items():
        level = side * shape.level(VERTICAL)
        standing = [at for at in shape.web_places() if not shape.in_door(at, 0)]
        uprights.add_storeys(
            run, code, f"{face} layer", [(at, level) for at in standing], VERTICAL, shape.floors
        )
        if shape.door:
            bar = Bar(END_COVER, shape.floors[-1] - END_COVER, 0, level, VERTICAL)
            over = [at for at in shape.web_places() if shape.in_door(at, 0)]
            run.add(f"{face} bars over the door", mats.layer(bar, over, shape.door))
            trimmers = mats.trimmers(code, bar, shape.door)
            run.add(f"{face} trimmers", trimmers)
            standing += [trimmer.at for trimmer in trimmers]
        if footing:
            places = [(at, level) for at in standing]
            uprights.add_starters(run, code, f"{face} starters", places, VERTICAL, footing[1])


def add_cages(building, run, place, shape, footing):
    code, level = building.code, shape.level(CAGE_BAR) - 2
    half = shape.thickness / 2 - COVER
    for end, row in (("first", CAGE), ("second", [shape.length - at for at in CAGE])):
        places = [(at, side * level) for at in row for side in (TOP, BOTTOM)]
        uprights.add_storeys(run, code, f"{end} cage", places, CAGE_BAR, shape.floors)
        uprights.add_starters(run, code, f"starters of the {end} cage", places, CAGE_BAR, footing[1])
        reach = (max(row) - min(row) + CAGE_BAR) / 2 + HOOP + 4
        guide = upright_prism(
            "IfcWall", "Cage", place, (min(row), max(row)), (-half, half), (0, shape.floors[-1])
        )
        stations = [(below + above) / 2 for below, above in pairwise(shape.heights())]
        building.links.append(Links("cage", run.members, guide, (-reach, -half, reach, half), HOOP, stations))


def vertical_needs(code, shape, footing):
    least = LEAST_RATIO * 1000 * (shape.thickness - 2 * COVER)
    length = (0, shape.length)
    needs = [Cover(15)]
    for face, side in FACES.items():
        zone = Zone(f"vertical steel at the {face}", (200, shape.floors[-1] - 300), length, side)
        needs += mats.mat_needs(zone, least, code.wall_spacing(shape.thickness), shape.door)
    for zone in uprights.joints(code, shape.floors, footing, length):
        needs += [AreaPerMetre(part, 2 * least) for part in mats.clear_of(zone, shape.door)]
    return needs


def add_horizontals(building, names, axes, shape):
    code = building.code
    run = building.run("wall", names, "horizontal bars", axes, shape.thickness)
    door = shape.door and shape.door.crosswise()
    leg = SPARE * code.lap(HORIZONTAL, poor_bond=True)
    for face, side in FACES.items():
        bar = Bar(END_COVER, shape.length - END_COVER, 0, side * shape.horizontal_level, HORIZONTAL)
        run.add(f"{face} layer", mats.layer(bar, shape.heights(), door))
        if door:
            run.add(f"{face} trimmers", mats.trimmers(code, bar, door))

    piers = [(0, door.along[0]), (door.along[1], shape.length)] if door else [(0, shape.length)]
    for z in shape.heights():
        for start, end in piers if door and z < door.across[1] else [(0, shape.length)]:
            add_end_bars(building, axes, shape, (start + END_COVER, end - END_COVER), z, leg)

    least = code.least_horizontal_ratio * 1000 * shape.thickness
    for start, end in piers:
        between_legs = start + END_COVER + leg, end - END_COVER - leg
        if between_legs[0] < between_legs[1]:
            for face, side in FACES.items():
                zone = Zone(f"horizontal steel at the {face}", between_legs, (0, shape.floors[-1]), side)
                run.needs += mats.mat_needs(zone, least, 400)
    run.needs.append(Cover(15))


def add_end_bars(building, axes, shape, ends, height, leg):
    """A U-bar at each end, one above and one below the horizontal bars that they lap."""
    level = shape.horizontal_level
    for x, way in zip(ends, (1, -1), strict=True):
        tip, z = x + way * leg, height + way * HORIZONTAL
        corners = [(tip, z, level), (x, z, level), (x, z, -level), (tip, z, -level)]
        points = [axes.point(*corner) for corner in corners]
        building.fittings.append(Rebar("U-bar", points, HORIZONTAL, mandrel(HORIZONTAL)))


def add_cross_ties(building, axes, shape):
    reach = shape.level(VERTICAL) + (VERTICAL + CROSS_TIE) / 2 + 4
    half = (mandrel(CROSS_TIE) + CROSS_TIE) / 2 + 1
    hook = [(half, reach - 50), (half, reach), (-half, reach)]
    outline = hook + [(x, -y) for x, y in reversed(hook)]
    for at in shape.web_places()[1:-1:3]:
        for z in shape.heights()[1:-1:3]:
            if not any(shape.in_door(at + step, z - 100) for step in (-100, 100)):
                points = [axes.point(at + x, z + 30, y) for x, y in outline]
                building.fittings.append(Rebar("Cross tie", points, CROSS_TIE, mandrel(CROSS_TIE)))
