"""A tied column of one or two storeys."""

from dataclasses import dataclass
from itertools import pairwise

from careless.codes import area
from careless.members import uprights
from careless.members.spans import SPARE
from careless.needs import Area, Count, Cover, LinkDiameter, LinkSpacing, Zone
from careless.parts import BOTTOM, TOP, Axes, Links, spread, upright_prism

COVER, TIE = 30, 8
IN_THE_BEND = 4  # A corner bar sits this far off the legs of its link.
SLENDER_RATIO = 0.005  # TCVN 10.3.3.1, for the most slender column.
LEAST_RATIO = 0.002  # TCVN 10.3.3.1 for the stockiest, and EN 9.5.2.
JOINT = 700  # No beam or slab is deeper, and no tie is asked for within one.


@dataclass(frozen=True)
class Section:
    """`h` lies along the axes at which the column is placed."""

    h: float
    b: float
    diameter: float
    side_bars: bool = False

    def places(self):
        inset = COVER + TIE + IN_THE_BEND + self.diameter / 2
        y, z = self.b / 2 - inset, self.h / 2 - inset
        levels = (-z, 0, z) if self.side_bars else (-z, z)
        return [(at, level) for at in (-y, y) for level in levels]


def choose_section(rng, square=False):
    h = rng.choice((400, 450))
    b = h if square else rng.choice((350, 400))
    # EN 9.5.3(6) leaves a bar without a tie of its own only within 150 of a corner.
    side_bars = h == 400 and not square and rng.random() < 0.6
    count = 6 if side_bars else 4
    sizes = [d for d in (16, 18, 20) if count * area(d) >= SLENDER_RATIO * b * h]
    return Section(h, b, rng.choice(sizes), side_bars)


def column(building, name, place, section, floors, *, footing=None, in_storeys=False):
    """Stands at `place`, with `floors` from 0. `footing` is the name and depth of what it starts from."""
    code = building.code
    x, y = (-section.h / 2, section.h / 2), (-section.b / 2, section.b / 2)
    pours = list(pairwise(floors)) if in_storeys else [(floors[0], floors[-1])]
    names = tuple(f"{name}.{n}" for n in range(1, len(pours) + 1)) if len(pours) > 1 else (name,)
    for pour_name, heights in zip(names, pours, strict=True):
        building.block("IfcColumn", pour_name, place, x, y, heights)

    axes = Axes(place.origin, place.normal, place.across, place.along)
    members = (*names, footing[0]) if footing else names
    run = building.run("column", members, "vertical bars", axes, section.h)
    uprights.add_storeys(run, code, "bars", section.places(), section.diameter, floors)
    if footing:
        uprights.add_starters(run, code, "starters", section.places(), section.diameter, footing[1])
    run.needs += bar_needs(code, section, floors, footing)

    guide = upright_prism("IfcColumn", name, place, x, y, (0, floors[-1]))
    box = (x[0] + COVER, y[0] + COVER, x[1] - COVER, y[1] - COVER)
    ties = Links("column", names, guide, box, TIE, tie_stations(code, section, floors, footing))
    most = code.tie_spacing(section.diameter, section.b)
    ties.needs += [LinkSpacing((foot, head - JOINT), most) for foot, head in pairwise(floors)]
    ties.needs.append(LinkDiameter(6))
    building.links.append(ties)
    return names


def tie_stations(code, section, floors, footing):
    """At 100 along laps, and elsewhere at the 0.6 × 20 diameters that EN asks for next to a beam."""
    stations = []
    for foot, head in pairwise(floors):
        start = foot + 50
        if foot > 0 or footing:
            lap_end = start + SPARE * code.lap(section.diameter) + 100
            stations += spread(start, lap_end, 100)[:-1]
            start = lap_end
        stations += spread(start, head - 50, 180)
    return stations


def bar_needs(code, section, floors, footing):
    least = LEAST_RATIO * section.b * section.h
    height = (200, floors[-1] - JOINT)
    needs = [Area(Zone("least steel", height), least), Cover(20)]
    needs += [Area(zone, least) for zone in uprights.joints(code, floors, footing, (-section.b, section.b))]
    for side in (TOP, BOTTOM):
        for half in ((-section.b, 0), (0, section.b)):
            needs.append(Count(Zone("a bar in each corner", height, half, side), 1))
    return needs


def load_column(building, names, section):
    """Well within what the concrete alone carries, so the oracle asks nothing more of the bars."""
    force = building.rng.uniform(0.15, 0.3) * building.code.compressive * section.b * section.h
    for name in names:
        building.forces.append(
            {"member": name, "N (kN)": force / 1e3, "M (kNm)": force * 0.08 * section.h / 1e6}
        )
