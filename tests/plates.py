"""Sound slabs, stair flights, walls and footings for the tests, and what a careless modeller does to them.

Each bar is named after its group.
"""

import math

import numpy as np
from building import every
from modelling import Concrete, Model, Rebar


def row(model, name, d, corners, step, count):
    """`count` like bars, each `step` on from the last."""
    for number in range(count):
        points = np.array(corners, float) + number * np.array(step)
        model.bars.append(Rebar(name, list(map(tuple, points)), d, mandrel=5 * d))


def beam(model, name, start, end, b=250, h=500):
    member = model.member("IfcBeam", name, start, end, b, h)
    length = math.dist(start, end)
    model.stirrups(member, every(50, length - 50, 200), cover=30)
    return member


def floor(*, spans=(3600, 3000), balcony=1200, width=5000):
    """150 thick, along x over beams 250 wide, with a balcony past the last. Its soffit is z = 0."""
    model, lines = Model(), np.cumsum([0, *spans]).tolist()
    tip = lines[-1] + 125 + balcony
    model.member("IfcSlab", "P", (-125, width / 2, 75), (tip, width / 2, 75), width, 150)
    for x in lines:
        beam(model, f"B{x}", (x, 0, -100), (x, width, -100))
    count, along_y, along_x = width // 200, (0, 200, 0), (200, 0, 0)
    row(model, "bottom", 10, [(-95, 100, 30), (lines[-1] + 95, 100, 30)], along_y, count)
    row(model, "across", 8, [(200, 30, 39), (200, width - 30, 39)], along_x, int(lines[-1] / 200) - 1)
    for x in lines[1:-1]:
        row(model, "top", 10, [(x - 1000, 100, 120), (x + 1000, 100, 120)], along_y, count)
    if balcony:
        row(model, "balcony", 10, [(lines[-1] - 1200, 100, 120), (tip - 30, 100, 120)], along_y, count)
        first = (lines[-1] + 200, 30, 111), (lines[-1] + 200, width - 30, 111)
        row(model, "balcony across", 8, first, along_x, balcony // 200)
    return model


def flat_slab():
    """220 thick on nine columns, 5 m apart."""
    model = Model()
    model.member("IfcSlab", "P", (-200, 5000, 110), (10200, 5000, 110), 10400, 220)
    for x in (0, 5000, 10000):
        for y in (0, 5000, 10000):
            model.member("IfcColumn", "C", (x, y, -3000), (x, y, 0), 400, 400)
    for name, low, high in (("bottom", 32, 44), ("top", 188, 176)):
        row(model, f"{name} x", 12, [(-170, -100, low), (10170, -100, low)], (0, 200, 0), 52)
        row(model, f"{name} y", 12, [(-100, -170, high), (-100, 10170, high)], (200, 0, 0), 52)
    return model


def stair(*, steps=True, ifc_class="IfcStairFlight", rise=1500):
    """A flight 1200 wide with a waist of 140, over a run of 2700 between two landings."""
    model, slope = Model(), rise / 2700
    cos = 1 / math.hypot(1, slope)
    drop = 140 / cos
    treads = (
        [(x, (x + back) * slope) for x in range(0, 2700, 300) for back in (0, 300)] if steps else [(0, 0)]
    )
    outline = [(0, -drop), *treads, (2700, rise), (2700, rise - drop)]
    model.concrete.append(Concrete(ifc_class, "P", (0, 1200, 0), (0, 0, 0), outline, across=(1, 0, 0)))
    for x, z in ((-1200, 0), (2700, rise)):
        model.member("IfcSlab", "L", (x, 600, z - 90), (x + 1200, 600, z - 90), 1200, 180)
        row(model, "landing", 10, [(x + 30, 40, z - 150), (x + 1170, 40, z - 150)], (0, 160, 0), 8)
    z = 31 / cos - drop
    corners = [(-500, 60, z), (0, 60, z), (2850, 60, z + 2850 * slope), (3300, 60, z + 2850 * slope)]
    row(model, "main", 12, corners, (0, 180, 0), 7)
    z = 41 / cos - drop + 100 * slope
    row(model, "across", 8, [(100, 30, z), (100, 1170, z)], (200, 0, 200 * slope), 13)
    return model


def wall(length=4000):
    """200 thick and 3000 high, lapped with the starters of a strip footing 500 deep."""
    model = Model()
    model.member("IfcWall", "P", (0, 0, 1500), (length, 0, 1500), 200, 3000)
    model.member("IfcFooting", "F", (0, 0, -250), (length, 0, -250), 1400, 500)
    count, along_x = length // 200, (200, 0, 0)
    row(model, "footing", 12, [(100, -650, -444), (100, 650, -444)], along_x, count)
    row(model, "footing along", 12, [(50, -600, -432), (length - 50, -600, -432)], (0, 200, 0), 7)
    for side, y in (("front", -58), ("back", 58)):
        row(model, f"{side} vertical", 12, [(100, y, 0), (100, y, 2970)], along_x, count)
        foot = [(112, 6 * y, -420), (112, y, -420), (112, y, 850)]
        row(model, f"{side} starter", 12, foot, along_x, count)
        level = [(30, 1.19 * y, 100), (length - 30, 1.19 * y, 100)]
        row(model, f"{side} horizontal", 10, level, (0, 0, 200), 15)
    return model


def pad(length=2400, width=2000):
    """500 deep, under a column 400 square."""
    model = Model()
    model.member("IfcFooting", "P", (0, width / 2, 250), (length, width / 2, 250), width, 500)
    model.member("IfcColumn", "C", (length / 2, width / 2, 500), (length / 2, width / 2, 2000), 400, 400)
    row(model, "x", 14, [(50, 100, 57), (length - 50, 100, 57)], (0, 200, 0), width // 200)
    row(model, "y", 14, [(100, 50, 71), (100, width - 50, 71)], (200, 0, 0), length // 200)
    return model


def remove(model, *names, axis=0, low=-math.inf, high=math.inf):
    """The bars of these groups that start between `low` and `high` along an axis."""
    model.bars = [
        bar for bar in model.bars if not (bar.name in names and low <= bar.corners[0][axis] <= high)
    ]
    return model


def cut(model, name, axis, low, high, aside=(0, 0, 0)):
    """Takes out what lies between `low` and `high`; with `low` > `high` the two parts overlap."""
    kept = []
    for bar in model.bars:
        if bar.name != name:
            kept.append(bar)
            continue
        points = np.array(bar.corners, float)
        for part in (_clipped(points, axis, low, 1), _clipped(points, axis, high, -1) + aside):
            if len(part) > 1:
                kept.append(Rebar(name, list(map(tuple, part)), bar.diameter, bar.mandrel))
    model.bars = kept
    return model


def _clipped(points, axis, at, sign):
    inside, part = sign * points[:, axis] < sign * at, []
    for number, point in enumerate(points):
        if number and inside[number] != inside[number - 1]:
            before = points[number - 1]
            part.append(before + (point - before) * (at - before[axis]) / (point[axis] - before[axis]))
        if inside[number]:
            part.append(point)
    return np.array(part).reshape(-1, 3)
