"""Writes frame.ifc: one storey of a Vietnamese concrete frame, with five planted faults.

Two frames of two bays (5.4 m and 4.2 m) stand 3.6 m apart on pad footings. A secondary beam
spans between them in each bay, and a slab between those two. B25, CB400-V bars, CB240-T stirrups, cover 25.

Frame A is right. The faults:
  D2-B   stirrups at 350 in mid-span; no hangers under secondary beam DP2
  D1-B   the bent-up Ø18 has a tail of 150 at one end
  DP2    the bottom bars enter the main beams by only 50
  C3-B   ties with 10 of cover
"""

import math
import sys
from pathlib import Path

import numpy as np
from modelling import Concrete, Model

MAIN, TIES = "CB400-V", "CB240-T"
CONCRETE = {"material": "Bê tông B25"}
GRID = (0, 5400, 9600)
FRAMES = {"A": 0, "B": 3600}
TOP, COLUMN = 3600, 400


def spaced(start: float, end: float, step: float) -> list[float]:
    """From `start` to `end`, evenly, at `step` or a little less."""
    return np.linspace(start, end, math.ceil((end - start) / step - 1e-9) + 1).tolist()


def column(model: Model, name: str, x: float, y: float, tie_cover: float) -> None:
    footing = model.member("IfcFooting", f"M{name[1:]}", (x, y, -1200), (x, y, -500), 1500, 1500, **CONCRETE)
    for offset in spaced(-675, 675, 150):
        model.bar(
            footing,
            [(300, -690, offset), (56, -690, offset), (56, 690, offset), (300, 690, offset)],
            12,
            grade=MAIN,
        )
        model.bar(
            footing,
            [(300, offset, -690), (68, offset, -690), (68, offset, 690), (300, offset, 690)],
            12,
            grade=MAIN,
        )
    member = model.member("IfcColumn", name, (x, y, -500), (x, y, TOP), COLUMN, 300, **CONCRETE)
    model.stirrups(member, spaced(50, 4050, 200), cover=tie_cover, grade=TIES)
    for a in (-155, 0, 155):
        for b in (-105, 105):
            model.bar(member, [(-610, a, 4 * b), (-610, a, b), (4070, a, b)], 18, grade=MAIN)


def main_beams(model: Model, frame: str, y: float, faulty: bool) -> None:
    beams = []
    for i in (0, 1):
        start, end = (GRID[i] + COLUMN / 2, y, TOP - 250), (GRID[i + 1] - COLUMN / 2, y, TOP - 250)
        beams.append(model.member("IfcBeam", f"D{i + 1}-{frame}", start, end, 220, 500, **CONCRETE))
    first, second = beams

    # Corner bars run through both spans, and turn into the end columns.
    for across in (-66, 66):
        for up, leg in ((207, -200), (-207, 100)):
            ends = (-350, 9550) if up > 0 else (-325, 9525)
            corners = [
                (ends[0], across, leg),
                (ends[0], across, up),
                (ends[1], across, up),
                (ends[1], across, leg),
            ]
            model.bar(first, corners, 18, grade=MAIN)
    # The middle bottom bar is bent up at 45° to both supports.
    bend = 5 * 18 + 18
    tail = 4700 + bend / 2 * math.tan(math.pi / 8) + 150 if faulty else 6400
    path = [
        (-350, 0, -100),
        (-350, 0, 207),
        (300, 0, 207),
        (714, 0, -207),
        (4286, 0, -207),
        (4700, 0, 207),
        (tail, 0, 207),
    ]
    model.bar(first, path, 18, grade=MAIN)
    model.bar(second, [(-300, 0, -207), (4100, 0, -207)], 16, grade=MAIN)

    for beam, span in ((first, 5000), (second, 3800)):
        wrong = faulty and beam is second
        dense = 1200 if beam is first else 850
        ends = spaced(50, dense, 100)
        stations = [
            *ends,
            *spaced(dense, span - dense, 350 if wrong else 200)[1:-1],
            *(span - x for x in ends),
        ]
        if not wrong:
            stations += [span / 2 + side * (125 + 50 * i) for side in (-1, 1) for i in range(4)]
        model.stirrups(beam, sorted(stations), grade=TIES)


def secondary_beam(model: Model, name: str, x: float, bearing: float) -> Concrete:
    beam = model.member("IfcBeam", name, (x, 110, TOP - 150), (x, 3490, TOP - 150), 200, 300, **CONCRETE)
    model.stirrups(beam, spaced(40, 3340, 150), diameter=6, grade=TIES)
    for across in (-60, 60):
        model.bar(beam, [(-bearing, across, -111), (3380 + bearing, across, -111)], 14, grade=MAIN)
        model.bar(beam, [(-180, across, 90), (3560, across, 90)], 12, grade=MAIN)
    return beam


def slab(model: Model) -> None:
    """120 thick, in the one panel that has a beam on each side. Its cover is 20."""
    member = model.member(
        "IfcSlab", "S1", (2800, 1800, TOP - 60), (7400, 1800, TOP - 60), 3380, 120, **CONCRETE
    )
    for x in spaced(100, 4500, 200):
        model.bar(member, [(x, -1870, -35), (x, 1870, -35)], 10, grade=MAIN)
        for side in (-1, 1):
            model.bar(
                member,
                [(x, side * 1870, -25), (x, side * 1870, 35), (x, side * 790, 35), (x, side * 790, -25)],
                10,
                grade=MAIN,
            )
    for y in spaced(-1600, 1600, 200):
        model.bar(member, [(-160, y, -25), (4760, y, -25)], 10, grade=MAIN)
        for edge, inner in ((-160, 900), (4760, 3700)):
            model.bar(
                member, [(edge, y, -35), (edge, y, 25), (inner, y, 25), (inner, y, -35)], 10, grade=MAIN
            )


def frame(faulty: bool = True) -> Model:
    model = Model()
    for name, y in FRAMES.items():
        wrong = faulty and name == "B"
        for i, x in enumerate(GRID, 1):
            column(model, f"C{i}-{name}", x, y, tie_cover=10 if wrong and i == 3 else 25)
        main_beams(model, name, y, wrong)
    secondary_beam(model, "DP1", 2700, 180)
    secondary_beam(model, "DP2", 7500, 50 if faulty else 180)
    slab(model)
    return model


if __name__ == "__main__":
    frame().write(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("frame.ifc"))
