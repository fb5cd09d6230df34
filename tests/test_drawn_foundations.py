"""Footings, pile caps and stairs. The expected values are those that the sheets are drawn from."""

import pytest
from drawn_plates import MATERIALS, SEEDS, failed, mats, sheet
from plate_drafting import Footing

BOTTOM = [("bottom", 10, 200), ("bottom", 12, 150)]


def footing(read, seed=None, notes=None, **figures):
    drawn = sheet(seed) if notes is None else sheet(seed, notes)
    drawn.footing(Footing(**figures))
    return read(drawn)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_foundation_of_a_sheet_has_its_own_pictures(read, seed):
    drawn = sheet(seed)
    drawn.footing(Footing())
    drawn.footing(Footing("MÓNG M2", 2000, 2400, 700, (16, 125), (14, 150), edge=250, label="8"))
    drawn.footing(
        Footing("ĐÀI CỌC ĐC1", 1250, 1250, 650, (16, 100), (16, 100), (12, 200), piles=True, label="9")
    )
    checked = read(drawn)
    assert [
        (m["name"].upper(), m["kind"], m["b"], m["length"], m["h"], mats(m)) for m in checked.members
    ] == [
        ("M1", "footing", 1500, 1800, 400, BOTTOM),
        ("M2", "footing", 2000, 2400, 700, [("bottom", 14, 150), ("bottom", 16, 125)]),
        ("ĐC1", "pile_cap", 1250, 1250, 650, [("bottom", 16, 100), ("top", 12, 200)]),
    ]
    assert failed(checked) == [] and checked.verdict("cover") == "pass"
    assert {one["why"][:23] for one in checked.json["unread"]} == {"it is of the column or "}


@pytest.mark.parametrize(("cover", "verdict"), [(40, "pass"), (35, "fail")])
def test_a_dimensioned_cover_wins_over_the_notes(read, cover, verdict):
    assert footing(read, cover=cover, cover_dimensioned=True).verdict("cover", "M1") == verdict


def test_a_note_for_one_footing_holds_for_no_other(read):
    drawn = sheet(notes=(*MATERIALS, "- Lớp bảo vệ móng 50mm.", "- Móng M2: lớp bảo vệ đáy móng 20mm."))
    drawn.footing(Footing())
    drawn.footing(Footing("MÓNG M2", label="8"))
    checked = read(drawn)
    assert checked.failures() == [("cover", "M2")] and checked.member("M1")["cover"] == 50


@pytest.mark.parametrize(
    ("depth", "foot", "verdict"), [(400, 200, "pass"), (300, 0, "unknown"), (230, 0, "fail")]
)
def test_the_anchorage_of_starters(read, depth, foot, verdict):
    """Ø16 CB400-V in B25: 350 × 16 / (4 × 2.5 × 1.05) = 533 mm at full stress, and at least 15d = 240."""
    checked = footing(read, length=1500, h=500, across=(12, 150), depth_in=depth, foot=foot)
    starters = [a for a in checked.members[0]["anchorages"] if a["role"] == "vertical"]
    assert [a["length"] for a in starters] == [depth + foot]
    assert checked.verdict("plate-anchorage") == verdict


def test_a_footing_with_bars_one_way_or_no_starters_does_not_pass(read):
    checked = footing(read, across=None, starters=None)
    assert checked.verdict("missing-bars") == checked.verdict("plate-anchorage") == "unknown"


@pytest.mark.parametrize("seed", SEEDS[:5])
def test_footings_in_a_schedule(read, seed):
    drawn = sheet(seed)
    bars = [drawn.size("", d) + drawn.pitch(s) for d, s in ((12, 150), (10, 200), (12, 450))]
    heading = ["MÓNG", "A", "B", "H", "THÉP X", "THÉP Y"]
    drawn.table(
        "BẢNG MÓNG", [heading, ["M1", 1800, 1500, 400, *bars[:2]], ["M2", 1200, 1200, 350, bars[2], bars[1]]]
    )
    checked = read(drawn)
    first = checked.member("M1")
    assert (first["kind"], first["b"], first["length"], first["h"], mats(first)) == (
        "footing",
        1500,
        1800,
        400,
        BOTTOM,
    )
    assert ("slab-bar-spacing", "M2") in checked.failures() and "M1" not in dict(checked.failures()).values()


def stair(read, seed=None, **figures):
    drawn = sheet(seed)
    drawn.stair(**figures)
    return read(drawn)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_flight_is_a_slab_with_its_waist(read, seed):
    checked = stair(read, seed)
    member = checked.member("VT1")
    assert (member["kind"], member["h"], member["cover"]) == ("slab", 140, 20)
    assert mats(member) == [("bottom", 8, 200), ("bottom", 12, 150), ("top", 10, 200)]
    assert failed(checked) == [] and checked.verdict("plate-anchorage") == "unknown"


def test_a_flights_main_bars_are_too_far_apart_or_broken(read):
    assert failed(stair(read, main=(12, 220))) == ["slab-bar-spacing"]
    assert failed(stair(read, gap=(1100, 1700))) == ["missing-bars"]


def test_a_mark_beside_a_size_is_no_callout(read):
    drawn = sheet()
    rows = [["F2", 1500, 1800, 400, "%%c12a150"], ["F3", 2000, 2000, 500, "%%c16a150"]]
    drawn.table("BẢNG THỐNG KÊ MÓNG", [["MÓNG", "A", "B", "H", "THÉP HAI PHƯƠNG"], *rows])
    member = read(drawn).member("F3")
    assert (member["b"], mats(member)) == (2000, [("bottom", 16, 150)])


def test_a_stub_with_a_section_of_its_own_is_a_column(read):
    drawn = sheet()
    top, left = drawn.y, 1800 + 34 * drawn.letter
    drawn.footing(Footing())
    bars = [("5", 2, 16, True, 2), ("5", 2, 16, False, 2)]
    drawn.section("A", (left + 600, top + 600), 300, 300, bars, (8, 350, "6", 25))
    checked = read(drawn)
    stub = checked.member("column:M1")
    assert (stub["b"], stub["h"], [zone["spacing"] for zone in stub["stirrup_zones"]][-1]) == (300, 300, 350)
    assert checked.verdict("tie-spacing") == "fail"  # over 15d = 240


def test_footings_in_the_rows_of_a_column_schedule(read):
    drawn = sheet()
    rows = [
        ["COLUMN MARK", "C1", "C2", "C3"],
        ["SIZE", "300x450", "300x600", "300x300"],
        ["MAIN BARS", "8-T20", "10-T20", "4-T16"],
        ["TIES", "T8@150", "T8@150", "T8@200"],
        ["FOOTING SIZE", "2000x2400", "2200x2600", "1500x1500"],
        ["DEPTH", 600, 650, 400],
        ["SHORT SPAN", "T12@150", "T16@150", "T12@200"],
        ["LONG SPAN", "T12@125", "T16@150", "T12@200"],
        ["MIX", "M25", "M25", "M25"],
    ]
    drawn.table("COLUMN SCHEDULE", rows)
    checked = read(drawn)
    assert sorted((m["kind"], m["name"], m["b"], m["h"]) for m in checked.members) == [
        ("column", "C1", 300, 450),
        ("column", "C2", 300, 600),
        ("column", "C3", 300, 300),
        ("footing", "C1", 2000, 600),
        ("footing", "C2", 2200, 650),
        ("footing", "C3", 1500, 400),
    ]
    assert mats(checked.member("footing:C1")) == [("bottom", 12, 125), ("bottom", 12, 150)]
