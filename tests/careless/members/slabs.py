"""Slabs that span one way or two, with top strips over their supports. An overhang is a balcony."""

from dataclasses import dataclass, replace

from careless.members import mats
from careless.members.mats import Mesh
from careless.members.spans import USED, leg, middle
from careless.needs import AreaPerMetre, Bending, Cover, Zone
from careless.parts import BOTTOM, TOP, Bar, spread

COVER = 28
END_COVER = 40
TOP_LEG = 80  # From the far side of an end support, inside its own bars.
STRIP_SHARE = 0.28
EDGE = 60  # From a free edge or a support to the first bar along it.


@dataclass(frozen=True)
class Way:
    """One direction of a slab. `under` is the thickness of the layer that lies outside it."""

    spans: object
    width: float
    thickness: float
    bottom: Mesh
    top: Mesh
    under: float = 0
    opening: object = None

    def level(self, side):
        mesh = self.top if side == TOP else self.bottom
        return side * (self.thickness / 2 - COVER - self.under - mesh.diameter / 2)

    def moment(self, code, side):
        """For each metre."""
        mesh = self.top if side == TOP else self.bottom
        return USED * code.steel_strength * mesh.per_metre * (self.thickness / 2 + abs(self.level(side)))

    def places(self, mesh, opening=None):
        return mats.positions(EDGE, self.width - EDGE, mesh.spacing, opening)


def choose_way(building, spans, width, thickness, **more):
    bottom, top = (mats.choose_mesh(building, thickness, (8, 10, 12)) for _ in range(2))
    return Way(spans, width, thickness, bottom, top, **more)


def one_way(building, names, place, way):
    """`place` is on the slab's top, at the inner face of the first support. Gives the main bars."""
    axes = place.moved(0, 0, -way.thickness / 2)
    main = spanning(building, names, "main bars", axes, way)
    distribution(building, names, axes.crosswise(), way)
    return main


def two_way(building, names, place, short, long):
    """Gives the bars of the short span."""
    axes = place.moved(0, 0, -short.thickness / 2)
    spanning(building, names, "long-span bars", axes.crosswise(), long, short.spans.strips(STRIP_SHARE))
    return spanning(building, names, "short-span bars", axes, short, long.spans.strips(STRIP_SHARE))


def spanning(building, names, name, axes, way, crossing_strips=()):
    """Top bars that lie within `crossing_strips` run from end to end, as the distribution bars of those."""
    code, spans = building.code, way.spans
    run = building.run("slab", names, name, axes, way.thickness)
    bar = Bar(END_COVER - spans.support, spans.end - END_COVER, 0, way.level(BOTTOM), way.bottom.diameter)
    run.add(
        "bottom layer", mats.layer(bar, way.places(way.bottom, way.opening), way.opening), may_thicken=True
    )
    if way.opening:
        run.add("trimmers", mats.trimmers(code, bar, way.opening))

    bar, places = top_bar(code, way), way.places(way.top)
    through = [at for at in places if any(start < at < end for start, end in crossing_strips)]
    run.add("top bars along the edges", mats.layer(bar, through))
    for number, strip in enumerate(spans.strips(STRIP_SHARE), 1):
        others = [at for at in places if at not in through]
        run.add(f"top strip over support {number}", mats.layer(bar.cut(*strip), others))
    run.needs += spanning_needs(code, way)
    return run


def top_bar(code, way):
    spans, d = way.spans, way.top.diameter
    down = ((0, -leg(code.anchorage(d), spans.support - TOP_LEG, d)),)
    bar = Bar(TOP_LEG - spans.support, spans.end - TOP_LEG, 0, way.level(TOP), d, down, down)
    if spans.overhang:
        return replace(bar, end=spans.end - END_COVER - d, end_bend=((0, 2 * COVER + 15 - way.thickness),))
    return bar


def distribution(building, names, axes, way):
    code, spans = building.code, way.spans
    run = building.run("slab", names, "distribution bars", axes, way.thickness)
    mesh = mats.choose_mesh(building, way.thickness, (8, 10), (175, 190))
    opening = way.opening and way.opening.crosswise()
    stretches = [*spans.clear, (spans.root, spans.end)] if spans.overhang else spans.clear

    level = way.level(BOTTOM) + (way.bottom.diameter + mesh.diameter) / 2
    turned_up = ((0, way.thickness / 2 - COVER - level),)
    bar = Bar(END_COVER, way.width - END_COVER, 0, level, mesh.diameter, turned_up, turned_up)
    places = [at for a, b in stretches for at in mats.positions(a + EDGE, b - EDGE, mesh.spacing, opening)]
    run.add("bottom layer", mats.layer(bar, places, opening))
    if opening:
        run.add("trimmers", mats.trimmers(code, bar, opening))

    level = way.level(TOP) - (way.top.diameter + mesh.diameter) / 2
    bar = Bar(END_COVER + 20, way.width - END_COVER - 20, 0, level, mesh.diameter)
    for number, (start, end) in enumerate(spans.strips(STRIP_SHARE), 1):
        parts = [
            (max(start, a) + EDGE, min(end, b) - EDGE - 20) for a, b in stretches if a < end and start < b
        ]
        places = [at for first, last in parts for at in spread(first, last, mesh.spacing)]
        run.add(f"top layer over support {number}", mats.layer(bar, places), may_thicken=True)

    most = code.slab_spacing(way.thickness, main=False)
    for clear in spans.clear:
        zone = Zone("bottom distribution bars", (300, way.width - 300), middle(*clear, 0.8), BOTTOM)
        run.needs += mats.mat_needs(zone, 0, most, opening)
    run.needs.append(Cover(15))


def spanning_needs(code, way):
    least = code.least_ratio * 1000 * (way.thickness - 2 * COVER)
    most = code.slab_spacing(way.thickness, main=not way.under)
    width = (0, way.width)
    needs = [Cover(15)]
    for start, end in way.spans.clear:
        zone = Zone("bottom steel in the span", middle(start, end, 0.6), width, BOTTOM)
        needs += mats.mat_needs(zone, least, most, way.opening)
        zone = Zone("bottom steel into the supports", (start, end), width, BOTTOM, code.least_bearing)
        share = code.slab_share_into_support
        needs += [AreaPerMetre(part, share * least) for part in mats.clear_of(zone, way.opening)]
    for face in way.spans.faces:
        if face.must_hog:
            stretch = face.stretch(0.6 if face.overhang else 0.05)
            needs += mats.mat_needs(
                Zone("anchored top steel", stretch, width, TOP, code.least_anchorage), least, most
            )
    return needs


def load_slab(building, run, ways):
    """The rows name no place or direction, so every way carries them. The oracle asks it only of the first,
    in the middle of its longest span, and where it is sure to hog."""
    code, way = building.code, ways[0]
    sagging, hogging = (min(each.moment(code, side) for each in ways) for side in (BOTTOM, TOP))
    width = middle(0, way.width, 0.5 if len(ways) > 1 else 1)
    if way.spans.clear:
        longest = max(way.spans.clear, key=lambda span: span[1] - span[0])
        zone = Zone("sagging", middle(*longest, 0.2), width)
        run.needs += [Bending(part, sagging, code) for part in mats.clear_of(zone, way.opening)]
        add_row(building, run.members[0], sagging)
    faces = [face for face in way.spans.faces if face.must_hog]
    run.needs += [Bending(Zone("hogging", face.stretch(0), width), -hogging, code) for face in faces[-1:]]
    for name in run.members:
        add_row(building, name, -hogging)


def add_row(building, name, moment):
    building.forces.append({"member": name, "M (kNm/m)": moment / 1e6})
