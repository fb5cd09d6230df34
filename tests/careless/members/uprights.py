"""The vertical bars of columns and walls: starters, and a lap above each floor."""

from dataclasses import replace
from itertools import pairwise

from careless.members.spans import SPARE, leg
from careless.needs import Zone
from careless.parts import Bar

END_COVER = 40
ABOVE_MAT = 110  # From the underside of a foundation to the feet of its starters.


def foundation_depth(code, diameter):
    """Deep enough to anchor a starter in compression, which its foot does not help."""
    return 10 * round((SPARE * code.compression_anchorage(diameter) + ABOVE_MAT) / 10)


def add_storeys(run, code, name, places, diameter, floors):
    """`places` are (at, level). Each storey's bars are cranked to lap inside those of the next."""
    for number, (foot, head) in enumerate(pairwise(floors), 1):
        bar = Bar(foot + END_COVER, head - END_COVER, 0, 0, diameter)
        if head < floors[-1]:
            bar = replace(bar, end=head + END_COVER + SPARE * code.lap(diameter), crank=head - END_COVER)
        run.add(f"{name} of storey {number}", [bar.shifted(0, at, level) for at, level in places])


def add_starters(run, code, name, places, diameter, footing):
    embedded = footing - ABOVE_MAT
    foot = max(leg(code.anchorage(diameter), embedded, diameter), 15 * diameter)
    bars = []
    for at, level in places:
        bar = Bar(-embedded, END_COVER + SPARE * code.lap(diameter), at, level, diameter)
        bars.append(replace(bar, level=bar.lap_level, start_bend=((0, foot if level > 0 else -foot),)))
    run.add(name, bars)


def joints(code, floors, footing, across):
    """Where bars must pass from one pour into the next."""
    zones = []
    if footing:
        zones.append(Zone("anchored in the foundation", (0, 0), across, hold=code.least_anchorage))
    for floor in floors[0 if footing else 1 : -1]:
        zones.append(Zone("lapped above the floor", (floor, floor + 1500), across, hold=code.least_lap / 2))
    return zones
