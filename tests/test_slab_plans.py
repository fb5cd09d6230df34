"""Plans and schedules of slabs. The expected values are those that the sheets are drawn from."""

import pytest
from drawn_plates import MATERIALS, SEEDS, failed, mats, sheet
from plate_drafting import SlabPlan

MATS = [("bottom", 8, 200), ("bottom", 10, 150), ("top", 10, 200)]
BOTH = [{"two_plans": False}, {"two_plans": True, "spread": True}]


def slab(read, seed=None, notes=None, **plan):
    drawn = sheet(seed) if notes is None else sheet(seed, notes)
    drawn.slab_plan(SlabPlan(**plan))
    return read(drawn)


@pytest.mark.parametrize("manner", BOTH)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_sound_floor_is_one_slab_with_no_failure(read, seed, manner):
    checked = slab(read, seed, **manner)
    (member,) = checked.members
    assert (member["kind"], member["h"], member["cover"], mats(member)) == ("slab", 120, 20, MATS)
    assert sorted({edge["span"] for edge in member["edges"]}) == [3380, 3780]
    assert len(member["edges"]) == 24 and {edge["top_reach"] for edge in member["edges"]} == {900}
    assert failed(checked) == []
    assert checked.verdict("slab-bar-spacing") == checked.verdict("missing-top-bars") == "pass"


@pytest.mark.parametrize("manner", BOTH)
@pytest.mark.parametrize("seed", SEEDS[:5])
def test_a_panel_with_no_bottom_bars_and_a_beam_with_no_top_bars_fail(read, seed, manner):
    checked = slab(read, seed, bare=((1, 1, 0), (1, 1, 1)), no_top=((0, 1, 0),), **manner)
    assert failed(checked) == ["missing-bars", "missing-top-bars"]
    bare = checked.findings("missing-bars", verdict="fail")
    assert len(bare) == 2 and all(finding["place"]["sheet"] for finding in bare)


def test_an_opening_needs_no_bars(read):
    checked = slab(read, openings=((2, 1),))
    assert len(checked.members[0]["edges"]) == 20 and failed(checked) == []


@pytest.mark.parametrize("text", ["S1", "Xem KC-07", "Tương tự"])
def test_a_panel_that_refers_elsewhere_is_unknown(read, text):
    checked = slab(read, bare=((1, 1, 0), (1, 1, 1)), texts={(1, 1): text, (0, 1): "S1"})
    assert checked.verdict("missing-bars") == "unknown"


def test_bars_that_are_drawn_in_one_panel_for_all_are_unknown(read):
    others = tuple((i, j, axis) for i in range(3) for j in range(2) for axis in (0, 1) if (i, j) != (0, 0))
    assert slab(read, bare=others).verdict("missing-bars") == "unknown"


def test_a_note_may_give_the_bars_that_a_panel_lacks(read):
    notes = (*MATERIALS, "- Các ô sàn không ghi thép lấy %%c8a200 theo hai phương.")
    assert slab(read, notes=notes, bare=((1, 1, 0),)).verdict("missing-bars") == "unknown"


@pytest.mark.parametrize(("spacing", "verdict"), [(200, "pass"), (220, "fail")])
def test_the_spacing_of_the_bars_that_span(read, spacing, verdict):
    assert slab(read, y_bars=(10, spacing)).verdict("slab-bar-spacing") == verdict


def test_bars_along_a_one_way_panel_carry_no_load(read):
    checked = slab(read, xs=(0, 6000, 12000), ys=(0, 2400, 4800), x_bars=(6, 300), reach=600)
    assert checked.verdict("slab-bar-spacing") == "pass"


def test_the_two_faces_may_be_on_two_sheets(read):
    sheets = [sheet(), sheet(notes=())]
    for drawn, face in zip(sheets, ("bottom", "top"), strict=True):
        drawn.slab_plan(SlabPlan(two_plans=True, no_top=((0, 1, 0),)), (face,))
    checked = read(*sheets)
    assert [mats(member) for member in checked.members] == [MATS]
    assert checked.worst("missing-top-bars")["place"]["sheet"].startswith("sheet1.dxf")


def test_a_plan_of_the_bottom_bars_alone_leaves_the_top_unknown(read):
    drawn = sheet()
    drawn.slab_plan(SlabPlan(two_plans=True), ("bottom",))
    assert read(drawn).verdict("missing-top-bars") == "unknown"


@pytest.mark.parametrize(
    ("tag", "note", "thickness"),
    [("", "- Sàn dày 100mm, lớp lát dày 80.", 100), ("h=15", "", 150), ("150 THK.", "", 150), ("", "", None)],
)
def test_the_thickness_from_a_tag_or_a_note(read, tag, note, thickness):
    assert slab(read, notes=(*MATERIALS, note or "-"), tag=tag).members[0]["h"] == thickness


@pytest.mark.parametrize("seed", SEEDS[:5])
def test_slabs_in_a_schedule(read, seed):
    drawn = sheet(seed)
    bars = [drawn.size("", d) + drawn.pitch(s) for d, s in ((10, 150), (8, 200), (10, 200), (10, 250))]
    heading = ["Ô SÀN", "DÀY", "CẠNH NGẮN", "CẠNH DÀI", "THÉP GỐI"]
    drawn.table("BẢNG THÉP SÀN", [heading, ["S1", 120, *bars[:3]], ["S2", 100, bars[3], "", bars[2]]])
    checked = read(drawn)
    assert (checked.member("S1")["h"], mats(checked.member("S1"))) == (120, MATS)
    assert checked.verdict("slab-bar-spacing", "S2") == "fail"
    assert checked.verdict("missing-bars", "S2") == "unknown"
