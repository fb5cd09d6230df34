"""What each view of a sheet is taken for: a frame, a section alone, a plan, a leftover."""

import pytest
from drafting import Bar, Beam, Secondary, Zone, scheduled
from make_drawing import NOTES
from offices import frame, section_alone, stated, table
from sheets import drawn, simple

import checker

SECTION = (220, 350, [(6, 150)], [("bottom", 3, 18), ("top", 2, 14)])
SIMPLE = (220, 500, [(8, 100), (8, 200)], [("bottom", 3, 20), ("top", 2, 18)])


def counts(checked):
    (found,) = checked.json["inputs"]
    return [found[f"members_{how}"] for how in ("in_full", "in_part", "not_read")]


def texts(sheet, words):
    return [text for text in sheet.space.query("TEXT") if words in text.dxf.text]


@pytest.mark.parametrize("dimensions", ["entity", "ticks"])
def test_a_frame_gives_a_beam_for_each_floor_and_a_column_for_each_storey(read, dimensions):
    checked = read(frame(dimensions=dimensions))
    column = (300, 400, [(6, 150)], [("vertical", 6, 22)])
    assert {member["id"]: stated(member) for member in checked.members} == {
        **{f"beam:K2-D{floor}": SIMPLE for floor in (1, 2)},
        **{f"column:K2-C{line}:{storey}": column for line in (1, 2) for storey in (1, 2)},
    }
    assert checked.zones("K2-D1") == [(400, 1650, 100), (1650, 4150, 200), (4150, 5400, 100)]
    assert checked.findings("drawing", verdict="fail") == []


def test_the_columns_of_a_frame_keep_their_own_marks(read):
    columns = [member for member in read(frame(marks=("C4", "C7"))).members if member["kind"] == "column"]
    assert [member["name"] for member in columns] == ["C4", "C4", "C7", "C7"]


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("DẦM D1", "D1"),
        ("mặt cắt dầm dp-2a", "dp-2a"),
        ("GIẰNG MÓNG GM1 (L=6800; 9 CÁI)", "GM1"),
        ("SECTION OF BEAM 2B-1", "2B-1"),
        ("VN3- 12", "VN3- 12"),
        ("DẦM TRỤC A", "TRỤC A"),
    ],
)
def test_a_section_alone_under_any_title(read, title, name):
    checked = read(section_alone(title))
    assert stated(checked.member(name)) == SECTION
    assert checked.verdict("anchorage") == "unknown"


def test_one_callout_may_count_all_the_bars_of_a_section(read):
    checked = read(section_alone("LANH TÔ LT1", bars=["4%%c12"]))
    assert stated(checked.member("LT1"))[3] == [("bottom", 2, 12), ("top", 2, 12)]
    assert checked.findings("drawing", verdict="fail") == []


@pytest.mark.parametrize(
    ("title", "why"),
    [
        ("CHI TIẾT MÓNG M1", "no foundation"),
        ("MẶT CẮT CẦU THANG", "no stair"),
        ("MẶT BẰNG SÀN TẦNG 2", "no slab"),
        ("CHI TIẾT NÚT KHUNG", "joint details"),
    ],
)
def test_other_views_yield_no_beam_and_are_listed(read, title, why):
    checked = read(section_alone(title, 6000, section_alone("DẦM D1")))
    assert [stated(member) for member in checked.members] == [SECTION]
    assert [(one["what"], one["why"][: len(why)]) for one in checked.json["unread"]] == [(title, why)]


def test_a_piles_section_yields_a_pile(read):
    checked = read(section_alone("MẶT CẮT CỌC P1", 6000, section_alone("DẦM D1")))
    assert [(m["name"], m["kind"], m["foundation"]) for m in checked.members] == [
        ("D1", "beam", False),
        ("P1", "pile", True),
    ]


def test_a_ties_sketch_is_no_main_bar(read):
    sheet = section_alone("CỘT C1", bars=["4 N2 %%c16"], stirrups="28 N1 %%c6 c/12")
    sheet.box(1900, -290, 2220, 290, "stirrups")
    sheet.text("28 N1 %%c6 C=98", (1700, -500))
    checked = read(sheet)
    assert stated(checked.member("C1")) == (220, 350, [(6, 120)], [("vertical", 4, 16)])


def test_stirrups_in_a_table_under_the_span(read):
    zones = [Zone(1200, 100, called=False), Zone(2600, 200, called=False), Zone(1200, 100, called=False)]
    sheet = drawn(simple(zones=zones, cuts={}, dimensioned=False), notes=None)
    sheet.y = -2200
    table(sheet, [["", "8T", "8T", "8T"], ["", "100", "200", "100"]], [500, 1200, 2600, 1200], [200, 200])
    assert stated(read(sheet).member("D1")) == SIMPLE


def test_spans_with_a_mark_and_a_table_each_are_members_though_no_support_is_drawn(read):
    sheet = drawn(simple(zones=[Zone(5000, 100, called=False)], cuts={}, dimensioned=False), notes=None)
    (title,) = texts(sheet, "220x500")
    title.dxf.text, sheet.y = "", -2200
    table(sheet, [["", "8T", "10T"], ["", "100", "150"]], [500, 2500, 2500], [200, 200])
    for name, x in (("B1a", 1200), ("B1b", 3700)):
        sheet.text(f"{name} (220x500)", (x, -2900), 1.6)
    checked = read(sheet)
    assert [(m["name"], stated(m)[2]) for m in checked.members] == [("B1a", [(8, 100)]), ("B1b", [(10, 150)])]
    assert checked.verdict("hangers-present") == "unknown" and checked.failures() == []


def test_a_depth_at_another_scale_than_the_length(read):
    sheet = drawn(simple(h=1000, cuts={}, dimensioned=False, bars=_deep_bars()), notes=None)
    (title,) = texts(sheet, "220x1000")
    title.dxf.text = "DẦM D1 (220x500)"
    sheet.dimension((500, -3100), (5500, -3100), -3300)
    checked = read(sheet)
    assert stated(checked.member("D1")) == SIMPLE
    assert checked.failures() == []


def _deep_bars():
    return [
        Bar("1", 2, 18, [(50, 914), (5950, 914)], tag=2400),
        Bar("2", 3, 20, [(50, 86), (5950, 86)], tag=3500),
    ]


def test_hangers_at_the_tip_of_a_cantilever(read):
    bars = [
        Bar("1", 2, 18, [(50, 457), (7350, 457)], tag=2400),
        Bar("2", 3, 20, [(50, 43), (7350, 43)], tag=3500),
    ]
    spans = [[Zone(5000, 150)], [Zone(1400, 150)]]
    sheet = drawn(Beam(["D1"], 220, 500, [500, 500, 0], spans, bars, [Secondary(7290, hangers=0, b=220)]))
    for x in (7030, 7080, 7130):
        sheet.line([(x, -1672), (x, -1228)], "stirrups")
    sheet.callout("3%%c8", "a50", "9", (7080, -1400), (7100, -700))
    checked = read(sheet)
    assert [len(junction["hangers"]) for junction in checked.member("D1")["junctions"]] == [3]
    assert {zone[2] for zone in checked.zones("D1")} == {150}


@pytest.mark.parametrize(("least", "found"), [(500, True), (600, False)])
def test_typical_hangers_for_deep_beams_only(read, least, found):
    note = f"Dầm có h >= {least}: tại vị trí dầm phụ, bố trí cốt treo mỗi bên 3Ø8a50."
    checked = read(drawn(simple(secondaries=[Secondary(3000, 0)]), notes=[*NOTES, note]))
    assert (checked.verdict("hangers-present") == "pass") == found


def test_what_no_viewport_shows_is_listed_and_is_no_members(read):
    sheet = drawn(simple(), notes=None)
    sheet.y -= 6000
    sheet.beam(simple(zones=[Zone(5000, 400)]))
    layout = sheet.doc.layouts.new("KC-01")
    layout.add_viewport((200, 100), (400, 200), view_center_point=(4500, -2000), view_height=6000)
    checked = read(sheet)
    assert [stated(member) for member in checked.members] == [SIMPLE]
    assert any("a400" in one["what"] and "leftover" in one["why"] for one in checked.json["unread"])


def test_two_sheets_at_different_scales_in_one_model_space(read):
    sheet = drawn(simple("D1"), notes=None)
    sheet.box(-1000, -5000, 10000, 1000, "notes")
    sheet.units, sheet.y = 4, -3000
    sheet.beam(simple("D2"))
    sheet.box(-1000, -8000, 10000, -2000, "notes")
    assert [stated(member) for member in read(sheet).members] == [SIMPLE, SIMPLE]


def test_members_are_counted_as_read_in_full_in_part_or_not_at_all(read):
    bare = [Zone(1200, 100), Zone(2600, 200, called=False), Zone(1200, 100)]
    sheet = drawn(simple("D1"), simple("D2", zones=bare, cuts={}))
    sheet.text("DẦM D3 (220x400)", (30000, 0), 1.7)
    sheet.schedule(scheduled(simple("D9")))
    assert counts(read(sheet)) == [1, 1, 1]


def test_callouts_with_no_member_are_exit_2_whatever_the_schedule_gave(read):
    sheet = drawn(notes=None)
    sheet.schedule(scheduled(simple()))
    assert read(sheet).result.exit_code() == 0
    sheet.text("3%%c20", (30000, 0))
    with pytest.raises(checker.InputError, match="no member"):
        read(sheet)


def test_sections_that_all_contradict_their_callouts_are_our_misreading(read):
    def verdicts(*odd):
        beams = [simple(f"D{i}", label=str(i), dots={"2": 4} if i in odd else {}) for i in (1, 2, 3)]
        checked = read(drawn(*beams))
        return [checked.verdict("section-against-callouts", beam.names[0]) for beam in beams]

    assert verdicts(2) == ["pass", "fail", "pass"]
    assert verdicts(1, 2, 3) == ["unknown"] * 3


def test_an_elevation_that_is_not_recognised_lends_nothing_to_the_next(read):
    other = simple("D1", zones=[Zone(5000, 250)], stirrup=6, cuts={})
    sheet = drawn(other, notes=None, zones="dimension")
    for line in sheet.space.query('LINE LWPOLYLINE[layer=="KC-BAO"]'):
        line.destroy()
    sheet.y += 900
    sheet.beam(simple("D2", cuts={}))
    assert stated(read(sheet).member("D2")) == SIMPLE


def test_a_spacing_in_words_beside_a_beam_keeps_it_from_passing(read):
    sheet = drawn(simple(zones=[Zone(5000, 100)]))
    assert read(sheet).verdict("beam-stirrup-spacing") == "pass"
    sheet.text("giữa nhịp đai a400", (4200, -2900))
    checked = read(sheet)
    assert (checked.verdict("beam-stirrup-spacing"), counts(checked)) == ("unknown", [0, 1, 0])


def test_half_a_beam_has_no_support_at_its_axis_of_symmetry(read):
    bars = [
        Bar("1", 2, 18, [(50, 457), (8500, 457)], tag=2400),
        Bar("2", 3, 20, [(50, 43), (8500, 43)], tag=3500),
    ]
    sheet = drawn(Beam(["D1"], 220, 500, [500, 500, 0], [[Zone(5000, 150)], [Zone(2500, 150)]], bars))
    for line in sheet.space.query("LINE"):
        if line.dxf.start.x == line.dxf.end.x == 8500 and line.dxf.layer == "KC-BAO":
            line.destroy()
    sheet.line([(8500, -2200), (8500, -600)], "axis")
    sheet.line([(9300, -6000), (9300, 1000)], "notes")  # the sheet's frame
    checked = read(sheet)
    assert len(checked.member("D1")["supports"]) == 2
    assert checked.findings("anchorage", verdict="fail") == []
