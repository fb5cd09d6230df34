"""General notes are checked, and hold wherever a detail is silent.

The job's bars are Ø18 CB400-V in B25. They need 350 / (4 × 2.5 × 1.05) = 33.3d of anchorage at full stress,
15d at the least, 1.2 × 33.3 = 40d in a staggered lap, and a mandrel of 5d. Its Ø8 CB240-T stirrups need 2.5d.
"""

import ezdxf
import pytest
from building import Checked
from drafting import Bar, Beam, Zone
from drawn_plates import MATERIALS, SEEDS, failed, sheet

BENDS = "- Đường kính gối uốn: 2.5d với thép tròn trơn; 5d với thép có gờ."


def with_beam(drawn):
    bars = [
        Bar("1", 2, 18, [(50, 100), (50, 457), (5750, 457), (5750, 100)], tag=1500),
        Bar("2", 2, 18, [(80, 400), (80, 43), (5720, 43), (5720, 400)], tag=3500),
    ]
    drawn.beam(Beam(["D1"], 220, 500, [400, 400], [[Zone(5000, 150)]], bars, cuts={"1": 2500}))
    return drawn


def job(read, *notes, seed=None, **options):
    return read(sheet(seed, (*MATERIALS, *notes)), with_beam(sheet(seed, ())), **options)


def on_notes(checked):
    found = [f for f in checked.findings(verdict="fail") if f["member"].startswith("note:")]
    assert all(f["place"]["sheet"].startswith(("sheet0.dxf", "sheet2.dxf")) for f in found)
    return [(f["rule"], f["severity"]) for f in found]


@pytest.mark.parametrize(
    ("note", "found"),
    [
        ("- Chiều dài neo 35d.", []),
        ("- Neo 30d.", [("noted-anchorage", "warning")]),
        ("- Đoạn neo cốt thép lấy bằng 14d.", [("noted-anchorage-least", "error")]),
        ("- Neo 35d trong vùng kéo, neo 25d trong vùng nén.", []),
        ("- Thép tròn trơn: neo 10d.", []),  # the job has no such main bars
        ("- Neo thép lớp dưới vào gối 10d.", []),
        ("- Chiều dài nối chồng 40d.", []),
        ("- Nối buộc 35d.", [("noted-lap", "warning")]),
        ("- Lap length shall be 18 times the bar diameter.", [("noted-lap-least", "error")]),
        ("- Nối hàn 10d.", []),
        ("- Nối hàn, chiều dài nối 10d.", []),
        ("- Thép nối so le, chiều dài nối 15d.", [("noted-lap-least", "error")]),
        (BENDS, []),
        ("- Bán kính uốn thép có gờ R = 2.5d.", []),
        ("- Bán kính uốn thép có gờ R = 2d.", [("mandrel-diameter", "error")]),
        ("- Lớp bảo vệ: dầm 25mm, sàn 15mm.", [("cover", "error")]),
        ("- Lớp bảo vệ của móng bằng 30mm, theo bảng 19.", [("cover", "error")]),
        ("- Lớp bảo vệ móng 30mm.", [("cover", "error")]),
    ],
)
def test_a_note_gives_one_finding(read, note, found):
    checked = job(read, note)
    assert on_notes(checked) == found and len(checked.findings(verdict="fail")) == len(found)


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_a_table_by_grade_is_judged_for_the_jobs_concrete(read, seed):
    notes = sheet(seed, MATERIALS[1:])
    notes.table(
        "CHIỀU DÀI NEO",
        [["THÉP", "B20", "B25", "B30"], ["CB300-V", "29d", "25d", "23d"], ["CB400-V", "39d", "34d", "28d"]],
    )
    beam = with_beam(sheet(seed, ()))
    assert on_notes(read(notes, beam, concrete="B25")) == []
    assert on_notes(read(notes, beam, concrete="B30")) == [("noted-anchorage", "warning")]  # 30.4d is needed


def test_a_table_of_covers_serves_the_members_and_is_judged(read):
    notes = sheet(notes=MATERIALS)
    notes.table("LỚP BẢO VỆ", [["CẤU KIỆN", "DÀY (mm)"], ["Móng", 35], ["Dầm", 30]])
    checked = read(notes, with_beam(sheet(notes=())))
    assert [(f["actual"], f["limit"]) for f in checked.findings(verdict="fail")] == [(35, 40)]


def test_the_notes_settle_the_bends_and_are_named_as_the_origin(read):
    assert job(read).verdict("bend", "D1") == "unknown"
    finding = job(read, BENDS).worst("mandrel-diameter", "D1")
    assert finding["verdict"] == "pass" and "general notes hold" in " ".join(finding["assumptions"])


def test_members_that_follow_a_faulty_note_do_not_pass(read):
    checked = job(read, "- Đường kính gối uốn 2d.")
    assert checked.worst("mandrel-diameter", "D1")["missing"] == ["faulty_note"]


@pytest.mark.parametrize(("radius", "verdict"), [(45, "pass"), (40, "fail")])
@pytest.mark.parametrize("leaders", ["polyline", "lines"])
def test_a_radius_on_the_detail_wins(read, radius, verdict, leaders):
    drawn = sheet(notes=())
    drawn.style.leaders = leaders
    with_beam(drawn)
    corner = max(
        (p for e in drawn.space.query("LWPOLYLINE[layer=='KC-THEP']") for p in e.vertices() if p[0] == 50),
        key=lambda p: p[1],
    )
    drawn.line(
        [corner, (corner[0] - 400, corner[1] + 300), (corner[0] - 800, corner[1] + 300)],
        "notes",
        leaders == "polyline",
    )
    drawn.text(f"R{radius}", (corner[0] - 780, corner[1] + 325))
    checked = read(sheet(notes=(*MATERIALS, BENDS)), drawn)
    assert checked.verdict("mandrel-diameter", "D1") == verdict
    assert 2 * radius in [bend["mandrel"] for bend in checked.member("D1")["bends"]]


@pytest.mark.parametrize(
    ("note", "verdict"), [("Móc đai 135°, dài 10d.", "pass"), ("Móc đai 90°, dài 6d.", "fail")]
)
def test_the_hooks_of_stirrups(read, note, verdict):
    """EN 1992 asks for 5d after 135°, and 10d after 90°."""
    assert job(read, note, rules="en1992").verdict("link-hooks") == verdict


@pytest.mark.parametrize(("tail", "verdict"), [(50, "pass"), (45, "fail")])
def test_a_schedules_sketch_gives_the_hooks(read, tail, verdict):
    drawn, h = with_beam(sheet(notes=MATERIALS)), 75
    top = drawn.y - 1.5 * h
    heading = ["CẤU KIỆN", "SỐ HIỆU", "HÌNH DẠNG VÀ KÍCH THƯỚC", "ĐƯỜNG KÍNH", "CHIỀU DÀI", "SỐ LƯỢNG"]
    drawn.table("BẢNG THỐNG KÊ", [heading, ["D1", 9, "", 8, 1340, 34], ["", 1, "", 18, 6414, 2]])
    x, y = 29 * h, top - 5.5 * h
    drawn.box(x, y, x + 8 * h, y + 2 * h, "stirrups")
    drawn.line([(x + 8 * h, y + 2 * h), (x + 7 * h, y + h)], "stirrups")
    for figure, at in ((170, x - 3.5 * h), (450, x + 2 * h), (tail, x + 8.5 * h)):
        drawn.text(str(figure), (at, y + 0.5 * h))
    assert read(drawn, rules="en1992").worst("link-hooks", "D1")["verdict"] == verdict


def test_a_sheet_of_notes_alone_is_checked(read):
    checked = read(sheet(notes=(*MATERIALS, "- Chiều dài neo 12d.")))
    assert failed(checked) == ["noted-anchorage-least"] and checked.result.exit_code() == 1


def test_a_sheet_with_no_reinforcement_is_only_listed(tmp_path):
    with_beam(sheet()).save(tmp_path / "beams.dxf")
    cover = ezdxf.new()
    cover.modelspace().add_text("HỒ SƠ THIẾT KẾ")
    cover.saveas(tmp_path / "cover.dxf")
    checked = Checked(tmp_path)
    assert checked.result.exit_code() == 0
    assert [one["what"] for one in checked.json["unread"]] == ["cover.dxf"]


@pytest.mark.parametrize("numbers", [("3.", "4.", "5."), ("-", "-", "-")])
def test_the_notes_after_one_on_cover_give_no_cover(read, numbers):
    notes = ("Lớp bảo vệ móng là 4cm.", "Thép cột vào móng 35d.", "Móng đặt trên lớp sét, R=1.5kG/cm2.")
    checked = job(read, *map(" ".join, zip(numbers, notes, strict=True)))
    assert [m["name"][-7:] for m in checked.json["members"] if m["id"].startswith("note:cover")] == [
        "là 4cm."
    ]
    assert on_notes(checked) == []
