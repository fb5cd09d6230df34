"""Generates a drawing of beam details, ten to a row, with their schedule.

python bench/details.py 500 OUT.dxf
"""

import random
import sys
from pathlib import Path

sys.path += [str(Path(__file__).resolve().parents[1] / folder) for folder in ("examples", "tests")]

from drafting import Bar, Beam, Secondary, Sheet, Zone, scheduled
from make_drawing import NOTES
from plotting import Manner, plot

IN_A_ROW, PITCH = 10, 14_000
A1 = (841, 594)


def beam(name: str, chance: random.Random) -> Beam:
    b, h = chance.choice(((220, 500), (250, 550), (300, 600)))
    middle = chance.choice((2200, 2600, 3000))
    span = middle + 2400
    bars = [
        Bar("1", 2, chance.choice((16, 18)), [(50, h - 43), (span + 950, h - 43)], tag=2400),
        Bar("2", 3, chance.choice((18, 20)), [(50, 43), (span + 950, 43)], tag=3500),
    ]
    zones = [Zone(1200, 100), Zone(middle, 200), Zone(1200, 100)]
    return Beam([name], b, h, [500, 500], [zones], bars, [Secondary(3000)], cuts={"1": 1200})


def write_details(path: Path, count: int) -> None:
    sheet, chance, rows = Sheet(), random.Random(1), []
    for first in range(0, count, IN_A_ROW):
        top = lowest = sheet.y
        for column in range(min(IN_A_ROW, count - first)):
            sheet.style.origin, sheet.y = (column * PITCH, 0), top
            sheet.beam(detail := beam(f"D{first + column + 1}", chance))
            rows += scheduled(detail)
            lowest = min(lowest, sheet.y)
        sheet.y = lowest
    sheet.style.origin = (0, 0)
    sheet.schedule(rows)
    sheet.notes(*NOTES)
    sheet.save(path)


def write_plot(path: Path, count: int) -> None:
    """As AutoCAD plots it: letters as strokes under annotations, and dots as triangles."""
    write_details(drawing := path.with_suffix(".dxf"), count)
    plot([drawing], path, Manner("shx", "rotate", grid=0.03, paper=A1))


if __name__ == "__main__":
    write_details(Path(sys.argv[2]), int(sys.argv[1]))
