"""Pad and strip footings, pile caps and rafts. Each has its top at the origin of `place`, in its middle."""

from dataclasses import dataclass

from careless.members import mats
from careless.members.columns import COVER as PILE_COVER
from careless.members.columns import TIE, Section
from careless.members.spans import SPARE, USED
from careless.needs import Area, Bending, Cover, Zone
from careless.parts import BOTTOM, TOP, Axes, Bar, Links, spread

COVER = 50
END_COVER = 70
LEAST_COVER = 35  # TCVN Table 19 for constructive bars; EN asks 40 on blinding.
PILE = Section(350, 350, 14)
PILE_LENGTH = 1500


@dataclass(frozen=True)
class Base:
    name: str
    length: float
    width: float
    depth: float

    def least(self, code):
        """For each metre."""
        return code.least_ratio * 1000 * (self.depth - 2 * COVER)


def reinforced(building, place, base, sides, ifc_class="IfcFooting"):
    """The concrete and its mats. Gives the mesh, and each direction's run, half length and half width."""
    x, y = base.length / 2, base.width / 2
    building.block(ifc_class, base.name, place, (-x, x), (-y, y), (-base.depth, 0))
    axes = place.moved(0, 0, -base.depth / 2)
    mesh = mats.choose_mesh(building, base.depth, (12, 14, 16, 18), (125, 150, 175, 200))
    d = mesh.diameter
    ways = []
    for name, way, along, across, under in (("long", axes, x, y, 0), ("cross", axes.crosswise(), y, x, d)):
        run = building.run("foundation", (base.name,), f"{name} bars", way, base.depth)
        for side in sides:
            # The legs of a top mat pass inside those of the bottom one.
            reach = along - END_COVER - (2 * d if side == TOP else 0)
            leg = ((0, -side * (base.depth - 4 * COVER)),)
            bar = Bar(-reach, reach, 0, side * (base.depth / 2 - COVER - under - d / 2), d, leg, leg)
            places = spread(100 - across, across - 100, mesh.spacing)
            run.add(
                "top layer" if side == TOP else "bottom layer", mats.layer(bar, places), may_thicken=d != 16
            )
        run.needs.append(Cover(LEAST_COVER))
        ways.append((run, along, across))
    return mesh, ways


def footing(building, place, base, loaded_face=None):
    """`loaded_face` is the station of the column's face, if the footing is to have a moment there."""
    code = building.code
    mesh, ways = reinforced(building, place, base, (BOTTOM,))
    for run, along, across in ways:
        # Within half the depth of an edge, the concrete may carry the ground's pressure alone.
        reach = along - base.depth / 2 - 100
        zone = Zone("bottom steel", (-reach, reach), (-across, across), BOTTOM)
        run.needs += mats.mat_needs(zone, base.least(code), code.slab_spacing(base.depth, main=True))
    if loaded_face:
        moment = USED * code.steel_strength * mesh.per_metre * (base.depth - 2 * COVER)
        building.forces.append({"member": base.name, "M (kNm/m)": moment / 1e6})
        run, _, across = ways[0]
        for x in (-loaded_face, loaded_face):
            run.needs.append(Bending(Zone("bending", (x, x), (-across, across)), moment, code))


def strip_footing(building, place, base):
    reinforced(building, place, base, (BOTTOM,))


def pile_cap(building, place, base, edge):
    """On four piles, `edge` from its sides. Its steel may lie in bands, so only the sum counts."""
    _, ways = reinforced(building, place, base, (BOTTOM,))
    for run, along, across in ways:
        zone = Zone("bottom steel from pile to pile", (edge - along, along - edge), side=BOTTOM)
        run.needs.append(Area(zone, base.least(building.code) * 2 * across / 1000))
    x, y = base.length / 2 - edge, base.width / 2 - edge
    for number, corner in enumerate(((-x, -y), (x, -y), (x, y), (-x, y)), 1):
        pile(building, f"P{number}", place.moved(*corner, -base.depth - PILE_LENGTH))


def pile(building, name, place):
    """The head of a square pile."""
    half = PILE.h / 2
    concrete = building.block("IfcPile", name, place, (-half, half), (-half, half), (0, PILE_LENGTH))
    run = building.run(
        "pile", (name,), "bars", Axes(place.origin, place.normal, place.across, place.along), PILE.h
    )
    top = PILE_LENGTH + SPARE * building.code.anchorage(PILE.diameter)
    # A pile lies in the ground, so its cage has a foundation's cover.
    inset = COVER - PILE_COVER
    places = Section(PILE.h - 2 * inset, PILE.b - 2 * inset, PILE.diameter).places()
    run.add("bars", [Bar(END_COVER, top, at, level, PILE.diameter) for at, level in places])
    box = (COVER - half, COVER - half, half - COVER, half - COVER)
    building.links.append(Links("pile", (name,), concrete, box, TIE, spread(100, PILE_LENGTH - 50, 160)))


def raft(building, place, base, edge, ifc_class):
    """Under four columns, whose centres are `edge` from its sides. It sags under them and hogs between."""
    code = building.code
    _, ways = reinforced(building, place, base, (BOTTOM, TOP), ifc_class)
    most = code.slab_spacing(base.depth, main=True)
    for run, along, across in ways:
        x, width = along - edge, (-across, across)
        zones = [Zone("top steel between the columns", (-x / 2, x / 2), width, TOP)]
        zones += [
            Zone("bottom steel under the columns", (at - 200, at + 200), width, BOTTOM) for at in (-x, x)
        ]
        for zone in zones:
            run.needs += mats.mat_needs(zone, base.least(code), most)
