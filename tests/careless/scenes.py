"""Small parts of buildings. Each has one kind of member that is changed, and whatever supports it."""

from dataclasses import replace

from careless.members import beams, columns, foundations, slabs, stairs, uprights, walls
from careless.members.beam_forces import load_beam
from careless.members.foundations import Base
from careless.members.mats import Opening
from careless.members.spans import Spans, middle
from careless.parts import Axes, upright_prism

GROUND = Axes()
STUB = 1800  # The height of a column or a wall that is only there as a support.


def size(building, least, most, step=50):
    return building.rng.randrange(least, most + 1, step)


def frame(building, name, place, spans, column, section):
    """A beam with its top at `place`, on its columns."""
    for number, support in enumerate(spans.supports, 1):
        foot = place.moved(sum(support) / 2, 0, -STUB)
        columns.column(building, f"{name}-C{number}", foot, column, (0, STUB))
    return beams.beam(building, name, place, spans, section)


def beam_scene(building, count, overhang):
    column = columns.choose_section(building.rng)
    lengths = tuple(size(building, 4000, 6000) for _ in range(count))
    spans = Spans(column.h, lengths, size(building, 1300, 2000) if overhang else 0)
    section = beams.choose_section(building, spans, size(building, 500, 650))
    run, links = frame(building, "B", GROUND, spans, column, section)
    if building.loaded:
        load_beam(building, run, links, spans, section)


def single_beam(building):
    beam_scene(building, 1, overhang=False)


def continuous_beam(building):
    beam_scene(building, building.rng.choice((2, 2, 3)), overhang=False)


def cantilever_beam(building):
    beam_scene(building, building.rng.choice((0, 1)), overhang=True)


def pad(building, name, column):
    width = size(building, 1700, 2100)
    depth = uprights.foundation_depth(building.code, column.diameter)
    return Base(name, width + size(building, 100, 400), width, depth)


def two_storeys(building):
    column = columns.choose_section(building.rng)
    first = size(building, 3000, 3900)
    floors = (0, first, first + size(building, 3000, 3600))
    spans = Spans(column.h, (size(building, 3000, 4000),))
    in_storeys = building.loaded or building.rng.random() < 0.5
    for number, support in enumerate(spans.supports, 1):
        place, base = GROUND.moved(sum(support) / 2, 0, 0), pad(building, f"F{number}", column)
        foundations.footing(building, place, base)
        footing = (base.name, base.depth)
        names = columns.column(
            building, f"C{number}", place, column, floors, footing=footing, in_storeys=in_storeys
        )
        if building.loaded:
            columns.load_column(building, names, column)
    section = beams.choose_section(building, spans, size(building, 500, 600))
    for number, floor in enumerate(floors[1:], 1):
        beams.beam(building, f"B{number}", GROUND.moved(0, 0, floor), spans, section)


def walls_under(building, name, place, spans, width, thickness):
    shape = walls.Wall(width, spans.support, (0, 1200))
    for number, support in enumerate(spans.supports, 1):
        foot = place.moved(sum(support) / 2, 0, -thickness - shape.floors[-1]).turned()
        walls.wall(building, f"{name}{number}", foot, shape)


def frame_across(building, name, place, width, section=None):
    """A beam whose clear span runs `width` to the left of `place`. Gives its section."""
    column = columns.Section(400, 400, 18)
    spans = Spans(column.h, (width,))
    section = section or beams.choose_section(building, spans, size(building, 550, 650))
    frame(building, name, place.turned(), spans, column, section)
    return section


def slab_scene(building, count, overhang=False, holed=False):
    rng = building.rng
    width, thickness = size(building, 2600, 3400), size(building, 140, 200, 10)
    # A balcony with no span behind it would twist a beam.
    on_walls = count == 0 or rng.random() < 0.4
    section = beams.choose_section(building, Spans(400, (width,)), size(building, 500, 600))
    span = size(building, 3300, 4200)
    reach = size(building, 900, 1500) if overhang else 0
    spans = Spans(rng.choice((220, 250)) if on_walls else section.b, (span,) * count, reach)
    if on_walls:
        walls_under(building, "W", GROUND, spans, width, thickness)
    else:
        for number, support in enumerate(spans.supports, 1):
            frame_across(building, f"B{number}", GROUND.moved(sum(support) / 2, 0, 0), width, section)

    start, end = (-spans.support, spans.end) if on_walls or rng.random() < 0.5 else (0, spans.inner_end)
    pours = {"S": (start, end)}
    if overhang and count and rng.random() < 0.5:
        pours = {"S": (start, spans.root), "Balcony": (spans.root, end)}
    for name, stretch in pours.items():
        concrete = building.block("IfcSlab", name, GROUND, stretch, (0, width), (-thickness, 0))
    opening = None
    if holed:
        opening = Opening(
            middle(0, span, rng.uniform(0.14, 0.22)), middle(0, width - size(building, 0, 600), 0.2)
        )
        hole = upright_prism("IfcOpeningElement", "Shaft", GROUND, opening.along, opening.across, (-300, 100))
        concrete.openings.append(hole)

    way = slabs.choose_way(building, spans, width, thickness, opening=opening)
    run = slabs.one_way(building, tuple(pours), GROUND, way)
    if building.loaded:
        slabs.load_slab(building, run, [way])


def one_way_slab(building):
    slab_scene(building, building.rng.choice((1, 2)))


def balcony(building):
    slab_scene(building, building.rng.choice((0, 1)), overhang=True)


def slab_with_opening(building):
    slab_scene(building, 1, holed=True)


def two_way_slab(building):
    column = columns.choose_section(building.rng, square=True)
    x = size(building, 3200, 3800)
    y, thickness = x + size(building, 200, 900), size(building, 150, 190, 10)
    section = beams.choose_section(building, Spans(column.h, (y,)), 500)
    lower = replace(section, h=550, top=max(section.top, 18), bottom_count=3, drop=20)
    b, proud = section.b, (column.h - section.b) / 2
    for number, at in enumerate((-b / 2, x + b / 2), 1):
        spans = Spans(column.h, (y - 2 * proud,))
        frame(building, f"BY{number}", GROUND.moved(at, proud, 0).turned(), spans, column, section)
    for number, at in enumerate((-b / 2, y + b / 2), 1):
        beams.beam(
            building, f"BX{number}", GROUND.moved(proud, at, 0), Spans(column.h, (x - 2 * proud,)), lower
        )

    over = building.rng.choice((0, b))
    building.block("IfcSlab", "S", GROUND, (-over, x + over), (-over, y + over), (-thickness, 0))
    short = slabs.choose_way(building, Spans(b, (x,)), y, thickness)
    under = max(short.bottom.diameter, short.top.diameter)
    long = slabs.choose_way(building, Spans(b, (y,)), x, thickness, under=under)
    run = slabs.two_way(building, ("S",), GROUND, short, long)
    if building.loaded:
        slabs.load_slab(building, run, [short, long])


def wall_scene(building, length, storeys, **features):
    height = size(building, 2900, 3300)
    floors = tuple(height * number for number in range(storeys + 1))
    shape = walls.Wall(
        length, size(building, 200, 250, 10), floors, building.rng.choice((175, 200)), **features
    )
    depth = uprights.foundation_depth(building.code, walls.CAGE_BAR if shape.cages else walls.VERTICAL)
    base = Base("F", length + 600, size(building, 1200, 1500), depth)
    foundations.strip_footing(building, GROUND.moved(length / 2, 0, 0), base)
    walls.wall(building, "W", GROUND, shape, (base.name, base.depth))


def plain_wall(building):
    wall_scene(building, size(building, 2800, 3800), building.rng.choice((1, 2)))


def wall_with_cages(building):
    wall_scene(building, size(building, 3000, 4000), 1, cages=True)


def wall_with_door(building):
    jamb, width = size(building, 2200, 2500), size(building, 800, 1000)
    door = Opening((-1, 2100), (jamb, jamb + width))
    wall_scene(building, jamb + width + size(building, 2200, 2500), 1, door=door)


def choose_flight(building):
    steps, going, rise = (
        building.rng.randint(8, 12),
        size(building, 260, 300, 10),
        size(building, 150, 175, 5),
    )
    width, waist = size(building, 1100, 1500), size(building, 140, 170, 10)
    return stairs.Flight(steps, going, rise, width, waist, stepped=building.rng.random() < 0.5)


def stair_on_beams(building):
    shape = choose_flight(building)
    section = beams.choose_section(building, Spans(400, (shape.width,)), 700)
    section = replace(section, b=300, top=20, bottom=16, bottom_count=3)
    for name, x, z in (("B1", -section.b / 2, 0), ("B2", shape.plan + section.b / 2, shape.height)):
        frame_across(building, name, GROUND.moved(x, -600, z), shape.width + 1200, section)
    stairs.flight(building, "Flight", shape, room=section.b - 70, diameters=(8, 10))


def stair_on_landings(building):
    shape = choose_flight(building)
    width, thickness = size(building, 1300, 1600), 250
    spans = Spans(220, (shape.width + size(building, 1200, 1500),))
    for name, x, z in (("L1", 0, 0), ("L2", shape.plan + width, shape.height)):
        place = GROUND.moved(x, -100, z).turned()
        walls_under(building, f"{name}-W", place, spans, width, thickness)
        building.block("IfcSlab", name, place, (-spans.support, spans.end), (0, width), (-thickness, 0))
        slabs.one_way(building, (name,), place, slabs.choose_way(building, spans, width, thickness))
    stairs.flight(building, "Flight", shape, room=width - 100, diameters=(10, 12))


def column_on(building, name, place, column, base):
    columns.column(building, name, place, column, (0, 2600), footing=(base.name, base.depth))


def pad_footing(building):
    column = columns.choose_section(building.rng)
    base = pad(building, "F", column)
    foundations.footing(building, GROUND, base, column.h / 2 if building.loaded else None)
    column_on(building, "C", GROUND, column, base)


def pile_cap(building):
    column = columns.choose_section(building.rng)
    base = pad(building, "Cap", column)
    held = uprights.foundation_depth(building.code, foundations.PILE.diameter) + 130
    base = replace(base, depth=max(base.depth, held))
    foundations.pile_cap(building, GROUND, base, edge=350)
    column_on(building, "C", GROUND, column, base)


def raft(building):
    column, edge = columns.choose_section(building.rng), 800
    depth = uprights.foundation_depth(building.code, column.diameter)
    base = Base("Raft", size(building, 4600, 5400), size(building, 4200, 4600), depth)
    foundations.raft(building, GROUND, base, edge, building.rng.choice(("IfcFooting", "IfcSlab")))
    x, y = base.length / 2 - edge, base.width / 2 - edge
    for number, corner in enumerate(((-x, -y), (x, -y), (x, y), (-x, y)), 1):
        column_on(building, f"C{number}", GROUND.moved(*corner, 0), column, base)


SCENES = {
    "beam": (single_beam, continuous_beam, cantilever_beam),
    "column": (two_storeys,),
    "slab": (one_way_slab, two_way_slab, balcony, slab_with_opening),
    "wall": (plain_wall, wall_with_cages, wall_with_door),
    "stair": (stair_on_beams, stair_on_landings),
    "foundation": (pad_footing, pile_cap, raft),
}
