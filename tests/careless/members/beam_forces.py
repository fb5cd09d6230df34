"""Forces from a uniform load that a sound beam carries, and what they ask of its steel."""

from itertools import pairwise

import numpy as np

from careless.codes import area
from careless.members.spans import USED
from careless.needs import Bending, Shear, Zone

ROWS = 9


def load_beam(building, run, links, spans, section):
    code = building.code
    lever = USED * code.steel_strength * section.depth
    sagging = lever * section.bottom_count * area(section.bottom)
    # The hogging stays near the supports, where the extra top bar is fully anchored.
    hogging = min(lever * 3 * area(section.top), 1.5 * sagging)
    diagrams = [span_diagram(start, end, sagging, hogging) for start, end in spans.clear]
    if spans.overhang:
        diagrams.append(overhang_diagram(spans.root, spans.end, hogging))

    safe = 0.9 * code.safe_shear(section.b, section.depth, 2 * area(links.diameter) / section.close)
    scale = min(1, safe / max(abs(shear).max() for _, shear, _ in diagrams))
    for stations, shears, moments in diagrams:
        shears, moments = scale * shears, scale * moments
        for x, shear, moment in zip(stations, shears, moments, strict=True):
            row = {"member": run.members[0], "x (mm)": x, "Q (kN)": shear / 1e3, "M (kNm)": moment / 1e6}
            building.forces.append(row)
        run.needs += bending_needs(code, stations, moments)
        links.needs += shear_needs(code, section, stations, shears)


def span_diagram(start, end, sagging, hogging):
    t = np.linspace(0, 1, ROWS)
    free = sagging + hogging
    return start + t * (end - start), 4 * free * (1 - 2 * t) / (end - start), 4 * free * t * (1 - t) - hogging


def overhang_diagram(root, tip, hogging):
    t = np.linspace(0, 1, ROWS)
    return root + t * (tip - root), 2 * hogging * (1 - t) / (tip - root), -hogging * (1 - t) ** 2


def bending_needs(code, stations, moments):
    rows = list(zip(stations, moments, strict=True))
    needs = [Bending(Zone("bending", (x, x)), moment, code) for x, moment in rows if moment]
    for (start, first), (end, last) in pairwise(rows):
        if first * last > 0:
            needs.append(Bending(Zone("bending", (start, end)), min(first, last, key=abs), code))
    return needs


def shear_needs(code, section, stations, shears):
    crack = 2 * section.depth
    needs = []
    for start in np.arange(stations[0], stations[-1] - crack, section.depth / 2):
        first, last = np.interp((start, start + crack), stations, shears)
        if first * last > 0:
            force = min(abs(first), abs(last))
            needs.append(Shear((start, start + crack), force, section.b, section.depth, code))
    return needs
