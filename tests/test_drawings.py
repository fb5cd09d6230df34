"""Beams and columns on generated sheets: what is read, and what stays unknown."""

from dataclasses import replace
from pathlib import Path

import pytest
from building import Checked
from drafting import Bar, Secondary, Zone
from make_drawing import NOTES, drawing
from sheets import drawn, simple

from checker.outputs.language import Language
from checker.outputs.reading import render_reading
from checker.outputs.report import render

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
CORE = ("stirrup-spacing", "anchorage", "bend", "hanger", "cover")


def lengths(checked, role, name="D1"):
    return [a["length"] for a in checked.member(name)["anchorages"] if a["role"] == role]


def soffit_of(sheet):
    """Of the first beam on a sheet in the default style."""
    return -16 * sheet.letter - 500


def test_the_example_gives_the_same_core_verdicts_as_its_model():
    def verdicts(checked):
        names = {m["id"]: m["name"] for m in checked.members}
        found = (f for f in checked.findings() if f["topic"] in CORE and f["member"] in names)
        return {(f["rule"], mark): f["verdict"] for f in found for mark in names[f["member"]].split(", ")}

    sheet, model = (Checked(EXAMPLES / f"frame.{kind}") for kind in ("dxf", "ifc"))
    assert set(sheet.failures()) == set(model.failures()) and len(set(sheet.failures())) == 5
    on_sheet, in_model = verdicts(sheet), verdicts(model)
    decided = {key: verdict for key, verdict in on_sheet.items() if verdict != "unknown"}
    assert decided == {key: in_model[key] for key in decided} and len(decided) > 50
    # What the model decides and the sheet cannot show.
    assert {
        rule
        for (rule, name), v in on_sheet.items()
        if v == "unknown" and in_model.get((rule, name)) == "pass"
    } == {
        "bent-bar-plane",
        "bent-bar-symmetry",
        "column-anchorage",
    }
    assert sheet.json["unread"] == []


def test_the_example_is_current_and_is_clean_without_its_faults(read):
    assert (
        read(drawing()).members[0]["stirrup_zones"]
        == Checked(EXAMPLES / "frame.dxf").members[0]["stirrup_zones"]
    )
    assert read(drawing(faulty=False)).failures() == []


@pytest.mark.parametrize(("bottom", "verdict"), [(100, "unknown"), (99, "fail")])
def test_bottom_bars_need_five_diameters(read, bottom, verdict):
    assert read(drawn(simple(bottom=bottom))).verdict("beam-anchorage") == verdict


def test_with_no_dimensions_no_length_is_taken_from_the_lines(read):
    checked = read(drawn(simple(bottom=20, dimensioned=False)))
    beam = checked.member("D1")
    assert (beam["b"], beam["h"], beam["length"]) == (220, 500, None)
    assert checked.zones("D1") == [(None, None, 100), (None, None, 200), (None, None, 100)]
    assert checked.verdict("beam-stirrup-spacing") == "pass"
    assert "scale" in checked.worst("beam-anchorage")["missing"] and checked.failures() == []


def test_an_overridden_dimension_wins_and_the_rest_stays_to_scale(read):
    sheet = drawn(simple(zones=[Zone(1200, 100), Zone(2600, 200, dimension="4600"), Zone(1200, 100)]))
    for dimension in sheet.space.query("DIMENSION"):
        if dimension.get_measurement() == 5500:
            dimension.dxf.text = "7500"
    checked = read(sheet)
    assert checked.zones("D1") == [(500, 1700, 100), (1700, 6300, 200), (6300, 7500, 100)]
    assert lengths(checked, "bottom") == [450, 450]


def test_legs_written_on_a_pulled_out_bar_beat_the_lines(read):
    hooked = Bar("1", 2, 18, [(300, 257), (300, 457), (5700, 457), (5700, 257)], tag=2400)
    beam = simple()
    for legs, expected in ((None, [400, 400]), ([50, 5400, 450], [250, 650])):
        checked = read(drawn(replace(beam, bars=[replace(hooked, legs=legs), beam.bars[1]])))
        assert lengths(checked, "top") == expected


def test_a_hooks_dimension_beats_its_line(read):
    beam = simple()
    hooked = Bar("1", 2, 18, [(300, 57), (300, 457), (5700, 457), (5700, 57)], tag=2400)
    sheet = drawn(replace(beam, bars=[hooked, beam.bars[1]]))
    soffit = soffit_of(sheet)
    sheet.dimension((5700, soffit + 57), (5700, soffit + 457), 6150, upright=True, text="50")
    assert lengths(read(sheet), "top") == [600, 250]


def test_a_hook_drawn_as_a_line_that_overshoots_its_corner(read):
    sheet = drawn(simple(top=200))
    sheet.line([(300, soffit_of(sheet) + 467), (300, soffit_of(sheet) + 157)], "bars")
    assert lengths(read(sheet), "top") == [pytest.approx(500, abs=10), 200]


def test_a_hook_that_is_not_followed_leaves_the_anchorage_unknown(read):
    sheet = drawn(simple(bottom=60))
    for x, start in ((440, 90), (5560, 270)):
        sheet.space.add_arc((x, -1607), 50, start, start + 180, dxfattribs={"layer": "HOOKS"})
    assert read(sheet).verdict("beam-anchorage") == "unknown"


@pytest.mark.parametrize("right_hook", [43, 200])
def test_a_top_bars_hook_that_ends_on_the_bottom_bar(read, right_hook):
    top = Bar("1", 2, 18, [(50, 43), (50, 457), (5950, 457), (5950, right_hook)], tag=2400)
    beam = simple()
    member = read(drawn(replace(beam, bars=[top, beam.bars[1]]))).member("D1")
    lengths = sorted((end["role"], end["length"]) for end in member["anchorages"])
    # Each enters its column by 450, and the top bar turns down from 457.
    assert lengths == [("bottom", 450), ("bottom", 450), ("top", 907 - right_hook), ("top", 864)]


def test_a_pile_caps_cover_is_not_the_stirrups(read):
    note = "Lớp bảo vệ: bản 20mm, dầm 30mm, đài 50mm."
    assert read(drawn(simple(cuts={}), notes=[note])).member("D1")["cover"] == 30


def test_shorter_bars_shown_by_slashes_on_a_through_bar(read):
    sheet = drawn(simple(cuts={}))
    y = soffit_of(sheet) + 457
    sheet.line([(1800, y), (1750, y - 40)], "bars")
    sheet.callout("1%%c16", "", "5", (1000, y), (1000, y + 300))
    bars = read(sheet).member("D1")["bars"]
    assert [(b["diameter"], b["start"], b["end"]) for b in bars if b["role"] == "top"] == [
        (18, 50, 5950),
        (16, 50, 1800),
    ]


def test_an_opening_is_no_secondary_beam_and_its_diagonals_are_not_bent_up(read):
    sheet = drawn(simple())
    y = soffit_of(sheet)
    sheet.box(2900, y + 175, 3200, y + 325, "concrete")
    sheet.line([(2600, y + 100), (2900, y + 400)], "bars")
    sheet.callout("2%%c12", "", "", (2750, y + 250), (2750, y + 1000))
    checked = read(sheet)
    assert (checked.member("D1")["junctions"], checked.failures()) == ([], [])


def test_a_gap_in_the_soffit_is_a_support_even_without_its_lines(read):
    spans = [[Zone(2300, 150)], [Zone(2300, 150)]]
    sheet = drawn(simple(supports=[500, 400, 500], spans=spans))
    for line in sheet.space.query('LINE[layer == "KC-BAO"]'):
        if line.dxf.start.x == line.dxf.end.x and line.dxf.start.x in (2800, 3200):
            line.destroy()
    assert [s["kind"] for s in read(sheet).member("D1")["supports"]] == ["column", None, "column"]


def test_spacings_written_loose_along_the_dimensions(read):
    sheet = drawn(simple(zones=[Zone(1200, 100, called=False), Zone(3800, 400, called=False)], cuts={}))
    for text, x in (("%%c8a100", 1100), ("%%c8a400", 3600)):
        sheet.text(text, (x, soffit_of(sheet) - 12 * 75), centred=True)
    assert read(sheet).zones("D1") == [(500, 1700, 100), (1700, 5500, 400)]


def test_a_bar_that_is_written_shorter_than_it_is_drawn_cannot_pass(read):
    beam = simple()
    short = replace(beam.bars[1], written="3Ø20 L=5200")
    checked = read(drawn(replace(beam, bars=[beam.bars[0], short])))
    assert lengths(checked, "bottom") == [None, None]
    assert checked.verdict("beam-anchorage") == "unknown"


def test_a_mark_alone_is_completed_from_the_section(read):
    beam = simple()
    sheet = drawn(replace(beam, bars=[replace(bar, written=" ") for bar in beam.bars]))
    bars = read(sheet).member("D1")["bars"]
    assert [(b["role"], b["count"], b["diameter"]) for b in bars[:2]] == [("top", 2, 18), ("bottom", 3, 20)]


def test_a_zone_with_no_callout_is_unknown_unless_a_section_cuts_it(read):
    zones = [Zone(1200, 100), Zone(2600, 400, called=False), Zone(1200, 100)]
    assert read(drawn(simple(zones=zones))).worst("beam-stirrup-spacing")["missing"] == ["callout"]
    assert read(drawn(simple(zones=zones, cuts={"1": 3000}))).worst("beam-stirrup-spacing")["actual"] == 400


def test_a_text_that_is_not_read_is_listed_and_keeps_its_beam_from_passing(read):
    sheet = drawn(simple())
    sheet.text("Ø8 ~ 3oo / 2Ø?", (3000, -1400))
    checked = read(sheet)
    (unread,) = checked.json["unread"]
    assert unread["what"] == "Ø8 ~ 3oo / 2Ø?" and "sheet0.dxf, Model, (34" in unread["where"]
    assert checked.verdict("beam-stirrup-spacing") == "unknown"
    assert (checked.json["inputs"][0]["texts_read"], checked.json["inputs"][0]["texts"]) == (8, 9)
    assert (
        "0 members read in full, 1 in part, 0 not at all; 2 views recognised; 8 of 9 texts about bars read"
        in render(checked.result, Language("en"))
    )


def test_a_plan_and_a_title_block_that_repeat_a_mark_are_no_members(read):
    sheet = drawn(simple())
    for y in (3000, 3220):
        sheet.line([(0, y), (6000, y)], "concrete")
    sheet.text("D1 (220x500)", (2500, 3300))
    sheet.text("CHI TIẾT DẦM D1", (9000, -6000), 2.5)
    checked = read(sheet)
    assert [m["name"] for m in checked.members] == ["D1"] and checked.json["unread"] == []


def test_labels_that_repeat_go_to_the_section_beside_each_beam(read):
    checked = read(drawn(simple("D1"), simple("D2", cover=12), simple("D3", cover=30)))
    assert [m["cover"] for m in checked.members] == [25, 12, 30]


@pytest.mark.parametrize(
    ("note", "cover", "verdict"),
    [
        ("Lớp bê tông bảo vệ: dầm 30mm, sàn 10mm", 30, "pass"),
        ("Lớp bảo vệ cốt đai: 14", 14, "fail"),
        ("Lớp bảo vệ 20mm", 20, "unknown"),  # 12 to the stirrups, if it is to the main bars
        ("Lớp bảo vệ cốt thép dọc a = 2 cm", 12, "fail"),
        ("Lớp bảo vệ dầm: 40 (ngoài trời), 15 (trong nhà)", None, "unknown"),
        ("Lớp bảo vệ theo TCVN 5574:2018 mục 10.3, xem bản vẽ số 12", 25, "pass"),  # from the lines
    ],
)
def test_cover_from_a_note(read, note, cover, verdict):
    checked = read(drawn(simple(cover=None), notes=[*NOTES, note]))
    assert (checked.member("D1")["cover"], checked.verdict("cover", "D1")) == (cover, verdict)


def test_cover_from_the_stirrups_sketch_and_from_nothing(read):
    sheet = drawn(simple(cover=None))
    sheet.box(8700, -1900, 8900, -1450, "stirrups")
    sheet.text("196", (8800, -1370), centred=True)
    sheet.text("476", (8620, -1700), centred=True, angle=90)
    assert read(sheet).member("D1")["cover"] == 12
    checked = read(drawn(simple(cuts={})))
    assert (checked.member("D1")["cover"], checked.worst("cover")["missing"]) == (None, ["cover"])


@pytest.mark.parametrize(
    ("notes", "materials"),
    [
        (["Bê tông lót B7.5 (M100)", "Bê tông cột B30; dầm, sàn B20"], ("B20", None, None)),
        (["Bê tông B25 (M350)", "Cốt dọc CB500V, cốt đai CB240T"], ("B25", "CB500-V", "CB240-T")),
        (["Bê tông lót móng M100", "Bê tông cấp độ bền B22.5 (M300)"], ("B22.5", None, None)),
        (["Bê tông M250", "Thép Ø<10: AI; thép Ø>=10: CII"], ("M250", "CII", "AI")),
        (["Thép CB240-T (Ø<10), CB300-V (10≤Ø≤18), CB400-V (Ø>18)"], (None, "CB400-V", "CB240-T")),
        (["Thép AI (CB240-T): Ø6, Ø8", "Thép AII (CB300-V): Ø10 trở lên"], (None, "CB300-V", "CB240-T")),
    ],
)
def test_materials_from_the_notes(read, notes, materials):
    beam = read(drawn(simple(), notes=notes)).member("D1")
    assert (beam["concrete"], beam["steel"], beam["stirrup_steel"]) == materials


def test_notes_that_disagree_give_no_grade_and_are_listed(read):
    checked = read(drawn(simple(), notes=["Bê tông B25", "Bê tông B30"]))
    assert checked.member("D1")["concrete"] is None
    assert [unread["what"] for unread in checked.json["unread"]] == ["B25 / B30"]


def test_flags_beat_the_notes_and_another_sheet_may_hold_them(read):
    checked = read(drawn(simple(), notes=None), drawn(), steel="CB300-V")
    assert [checked.member("D1")[name] for name in ("concrete", "steel")] == ["B25", "CB300-V"]


def test_hangers_drawn_typical_mentioned_and_missing(read):
    def present(hangers, *notes):
        return read(drawn(simple(secondaries=[Secondary(3000, hangers)]), notes=[*NOTES, *notes])).worst(
            "hangers-present"
        )

    # Two legs of Ø8 are 100.5 mm², and eight hangers lie within b + 2h.
    assert present(4)["actual"] == pytest.approx(804, abs=1)
    assert present(0)["verdict"] == "fail"
    typical = present(0, "Tại vị trí dầm phụ, bố trí cốt treo mỗi bên 3Ø8a50.")
    assert typical["actual"] == pytest.approx(603, abs=1) and "typical" in typical["assumptions"][0]
    assert present(0, "Cốt treo xem chi tiết điển hình ở bản vẽ KC-01.")["verdict"] == "unknown"


def test_a_bar_bent_under_a_secondary_beam_is_a_hanger(read):
    beam = simple(secondaries=[Secondary(3000, 0)])
    points = [(2100, 457), (2450, 457), (2850, 57), (3150, 57), (3550, 457), (3900, 457)]
    checked = read(drawn(replace(beam, bars=[*beam.bars, Bar("3", 2, 16, points, tag=3350)])))
    # Two legs of 2Ø16 at 45°.
    assert checked.worst("hangers-present")["actual"] == pytest.approx(2 * 402.1 * 0.7071, abs=1)
    assert [tail["length"] for tail in checked.member("D1")["tails"]] == [350, 350]


def test_forces_load_the_hangers_only_through_a_named_secondary_beam(read, tmp_path):
    forces = tmp_path / "f.csv"
    for label, verdict in (("DP", "unknown"), ("DP1", "fail")):
        forces.write_text(f"member,x (mm),Q (kN)\nD1,0,60\n{label},0,200\n", encoding="utf-8")
        main = simple(secondaries=[Secondary(3000, name="DP1")])
        # 8 × 100.5 mm² × 170 MPa is 137 kN.
        checked = read(
            drawn(main, simple(label, label="2", girders=True, supports=[500, 500])), forces=forces
        )
        assert checked.verdict("hanger-area", "D1") == verdict


@pytest.mark.parametrize(
    ("count", "rule"), [(11, None), (10, "stirrups-fill-zone"), (14, None), (15, "stirrups-fit-zone")]
)
def test_count_times_spacing_against_the_zone(read, count, rule):
    zones = [Zone(1200, 100, count), Zone(2600, 200), Zone(1200, 100)]
    assert read(drawn(simple(zones=zones))).failures() == [(rule, "D1")] * bool(rule)


def test_a_section_against_its_callouts_its_elevation_and_its_title(read):
    checked = read(drawn(simple(dots={"2": 4})))
    assert {(f["rule"], f["actual"], f["limit"]) for f in checked.findings(verdict="fail")} == {
        ("section-against-callouts", 4, 3),
        ("section-against-elevation", 4, 3),
    }
    sheet = drawn(simple())
    (title,) = sheet.space.query('TEXT[text ? ".*220x500.*"]')
    title.dxf.text = "DẦM D1 (250x500)"
    assert [(f["actual"], f["limit"]) for f in read(sheet).findings("sizes-agree")] == [(220, 250)]


def test_a_title_deeper_than_its_dimension_is_an_error_and_passes_nothing(read):
    sheet = drawn(simple(zones=[Zone(5000, 300)], cuts={}))
    (title,) = sheet.space.query('TEXT[text ? ".*220x500.*"]')
    title.dxf.text = "DẦM X1 (220x800)"
    checked = read(sheet)
    assert checked.failures() == [("sizes-agree", "X1")]
    assert checked.verdict("beam-stirrup-spacing") == "unknown"


def test_unmarked_stirrups_of_a_section_against_the_elevation(read):
    sheet = drawn(simple(stirrup_mark=""))
    sheet.space.query('TEXT[text == "%%c8a100"]')[-1].dxf.text = "%%c6a100"
    assert [(f["actual"], f["limit"]) for f in read(sheet).findings("sizes-agree")] == [(6, 8)]


def test_the_examples_forces_run_from_face_to_face_and_suit_its_drawing_too():
    sheet, model = (
        Checked(EXAMPLES / f"frame.{kind}", forces=EXAMPLES / "forces.csv") for kind in ("dxf", "ifc")
    )
    assert set(sheet.failures()) == set(model.failures())
    assert sheet.member("D1-A")["stirrup_zones"][0]["Q"] == 53.4


def test_ids_do_not_depend_on_where_a_detail_is(read):
    first, second = (read(drawn(simple(bottom=50), origin=origin)) for origin in ((0, 0), (7777, -333)))
    assert [f["id"] for f in first.findings()] == [f["id"] for f in second.findings()]


def test_a_project_file_adds_an_offices_words(read, tmp_path):
    sheet = drawn(simple(), sign="&", spacing=" rải ")
    project = tmp_path / "p.toml"
    project.write_text('[drawing]\ndiameter_sign = ["&"]\nspacing_sign = ["rải"]\n', encoding="utf-8")
    assert [spacing for *_, spacing in read(sheet, project=project).zones("D1")] == [100, 200, 100]


@pytest.mark.parametrize("language", ["en", "vi"])
def test_the_pages_show_the_sheet_and_its_text_stays_text(read, language):
    sheet = drawn(simple(bottom=50))
    sheet.text("<script>2Ø16 x9</script>", (1000, -1150))
    checked = read(sheet)
    report, reading = (page(checked.result, Language(language)) for page in (render, render_reading))
    assert 'class="mark"' in report and "DẦM D1 (220x500)" in report
    assert all(
        f'<rect class="o-{what}"' in reading for what in ("read", "unread", "member", "zone", "support")
    )
    assert "<script>2Ø16" not in report + reading and "&lt;script&gt;" in reading
