"""Writes frame.dxf: the frame of make_frame.py as a drawing, with the same five planted faults."""

import sys
from itertools import pairwise
from pathlib import Path

import ezdxf
from drafting import Bar, Beam, Column, Secondary, Sheet, Zone, scheduled
from pens import Style
from plate_drafting import Footing, Grid, PlateSheet, SlabPlan

NOTES = (
    "- Bê tông cấp độ bền B25.",
    "- Thép %%c<10: CB240-T; thép %%c>=10: CB400-V.",
    "- Lớp bê tông bảo vệ: móng 50mm; sàn 20mm.",
    "- Chiều dài neo 35d; chiều dài nối chồng 45d.",
    "- Đường kính gối uốn: 2.5d với thép tròn trơn; 5d với thép có gờ d<20; 8d với thép có gờ d>=20.",
)
GRID = Grid(xs=(0, 5400, 9600), ys=(0, 3600))
PLACES = [
    (f"{i}-{frame}", (x, y)) for frame, y in zip("AB", GRID.ys, strict=True) for i, x in enumerate(GRID.xs, 1)
]


def main_beams(frame: str, labels: str, faulty: bool) -> Beam:
    bent = [
        (50, 150),
        (50, 457),
        (700, 457),
        (1114, 43),
        (4686, 43),
        (5100, 457),
        (5250 if faulty else 6800, 457),
    ]
    return Beam(
        [f"D1-{frame}", f"D2-{frame}"],
        220,
        500,
        supports=[400, 400, 400],
        spans=[
            [Zone(1200, 100), Zone(2600, 200), Zone(1200, 100)],
            [Zone(850, 100), Zone(2100, 350 if faulty else 200), Zone(850, 100)],
        ],
        bars=[
            Bar("1", 2, 18, [(50, 50), (50, 457), (9950, 457), (9950, 50)], tag=8700),
            Bar("2", 2, 18, [(75, 350), (75, 43), (9925, 43), (9925, 350)], tag=8900),
            Bar("3", 1, 18, bent, tag=4900),
            Bar("4", 1, 16, [(5500, 43), (9900, 43)], tag=7400),
        ],
        secondaries=[Secondary(2900, name="DP1"), Secondary(7700, 0 if faulty else 4, name="DP2")],
        cuts={labels[0]: 2200, labels[1]: 7100},
    )


def secondary_beam(name: str, label: str, bearing: int) -> Beam:
    bars = [
        Bar("1", 2, 12, [(40, 240), (3780, 240)], tag=1200),
        Bar("2", 2, 14, [(220 - bearing, 39), (3600 + bearing, 39)], tag=2400),
    ]
    return Beam(
        [name], 200, 300, [220, 220], [[Zone(3380, 150)]], bars, cuts={label: 1900}, stirrup=6, girders=True
    )


def plans(sheet: PlateSheet) -> None:
    beams = [
        (f"D{i}-{frame} (220x500)", (start + 200, y), (end - 200, y), 220)
        for frame, y in zip("AB", GRID.ys, strict=True)
        for i, (start, end) in enumerate(pairwise(GRID.xs), 1)
    ]
    beams += [(f"{name} (200x300)", (x, 110), (x, 3490), 200) for name, x in (("DP1", 2700), ("DP2", 7500))]
    columns = [(f"C{name}", (x + 230, y - 350)) for name, (x, y) in PLACES]
    sheet.framing_plan("MẶT BẰNG KẾT CẤU", GRID, beams, columns)
    slab = SlabPlan((2700, 7500), GRID.ys, title="MẶT BẰNG THÉP SÀN S1", x_bars=(10, 200), y_bars=(10, 200))
    sheet.slab_plan(slab, columns=[(5400, y) for y in GRID.ys])
    sheet.foundation_plan(GRID, [(f"M{name}", centre) for name, centre in PLACES])
    marks = ", ".join(f"M{name}" for name, _ in PLACES)
    sheet.footing(
        Footing(
            f"MÓNG {marks}", 1500, 1500, 700, (12, 150), (12, 150), column=400, starters=(6, 18), ties=False
        )
    )


def drawing(style: Style | None = None, faulty: bool = True) -> Sheet:
    sheet = PlateSheet(style)
    secondaries = [secondary_beam("DP1", "5", 180), secondary_beam("DP2", "6", 50 if faulty else 180)]
    for beam in (main_beams("A", "12", False), main_beams("B", "34", faulty), *secondaries):
        sheet.beam(beam)
    for frame, labels in (("A", "ABC"), ("B", "DEF")):
        covers = (25, 25, 10 if faulty and frame == "B" else 25)
        sheet.columns(
            [
                Column(f"C{i}-{frame}", 300, 400, (6, 18), [[Zone(3600, 200)]], label, cover=cover)
                for i, (label, cover) in enumerate(zip(labels, covers, strict=True), 1)
            ]
        )
    plans(sheet)
    sheet.schedule([row for beam in secondaries for row in scheduled(beam)])
    sheet.notes(*NOTES)
    return sheet


if __name__ == "__main__":
    ezdxf.options.write_fixed_meta_data_for_testing = (
        True  # no dates, so the file changes only with its content
    )
    drawing().save(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("frame.dxf"))
