"""The bar schedule, against its own arithmetic and against the details."""

import pytest
from drafting import Sheet, scheduled
from pens import Style
from sheets import drawn, simple

MARK, DIAMETER, LENGTH, COUNT, MEMBERS, METRES, MASS = range(1, 8)
HEADINGS = {
    "diameter": "ĐƯỜNG KÍNH (mm)",
    "length": "CHIỀU DÀI (mm)",
    "members": "SỐ CẤU KIỆN",
    "total": "TỔNG CHIỀU DÀI (m)",
    "mass": "TRỌNG LƯỢNG (kg)",
}


def with_schedule(rows, style="grid"):
    sheet = drawn(simple(), schedule=style)
    sheet.schedule(rows)
    return sheet


def failed(checked):
    return [(f["rule"], f["actual"]) for f in checked.findings(verdict="fail")]


@pytest.mark.parametrize("style", ["grid", "blocks"])
def test_a_right_schedule_passes(read, style):
    checked = read(with_schedule(scheduled(simple(), members=3), style))
    assert {f["verdict"] for f in checked.findings("schedule")} == {"pass"}
    # 3 × 3 bars of 5900 are 53.1 m, at 2.466 kg/m.
    row = checked.member("D1")["schedule"][1]
    assert [row[name] for name in ("mark", "count", "total_length", "mass")] == [
        "2",
        9,
        53100,
        pytest.approx(130.9, abs=0.1),
    ]


@pytest.mark.parametrize(
    ("row", "cells", "expected"),
    [
        (1, {MASS: "44.2"}, []),  # 17.7 m at a rounded 2.5 kg/m, against 43.65
        (1, {MASS: "44.5"}, [("schedule-mass", 44.5)]),
        (1, {METRES: "17,70", MASS: "43,65"}, []),
        (1, {METRES: "18.70", MASS: "46.11"}, [("schedule-length", 18700)]),
        (1, {DIAMETER: 22, MASS: "52.82"}, [("schedule-diameter", 22)]),
        (1, {COUNT: 2, METRES: "11.80", MASS: "29.10"}, [("schedule-bars", 2)]),
        (1, {MARK: "7"}, [("schedule-marks", None), ("unscheduled-marks", 0)]),
        # The zones hold 12 + 13 + 12 spacings, less one or plus two in each.
        (2, {COUNT: 34, METRES: "45.56", MASS: "17.98"}, []),
        (2, {COUNT: 33, METRES: "44.22", MASS: "17.45"}, [("schedule-bars", 33)]),
        (2, {COUNT: 44, METRES: "58.96", MASS: "23.26"}, [("schedule-bars", 44)]),
    ],
)
def test_slips(read, row, cells, expected):
    rows = scheduled(simple())
    for column, value in cells.items():
        rows[row][column] = value
    assert failed(read(with_schedule(rows))) == expected


def test_a_schedule_on_a_sheet_of_its_own(read):
    rows = scheduled(simple()) + scheduled(simple("D9"))
    rows[0][DIAMETER], rows[0][MASS], rows[3][MASS] = 16, "18.62", "1.00"
    table = Sheet(Style())
    table.schedule(rows)
    checked = read(drawn(simple()), table)
    assert checked.failures() == [("schedule-diameter", "D1"), ("schedule-mass", "D9")]
    assert "sheet1.dxf" in checked.worst("schedule-diameter")["place"]["sheet"]
    assert checked.worst("cover", "D9")["missing"] == ["detail"]


@pytest.mark.parametrize(("first", "expected"), [("1", "fail"), ("5", "unknown")])
def test_serial_numbers_stand_for_marks_only_if_they_are_the_details_marks(read, first, expected):
    rows = scheduled(simple())
    rows[0][MARK], rows[1][DIAMETER] = first, 22
    sheet = with_schedule(rows)
    sheet.space.query('TEXT[text == "SỐ HIỆU"]')[0].dxf.text = "STT"
    checked = read(sheet)
    assert (checked.verdict("schedule-diameter"), checked.verdict("schedule-mass")) == (expected, "fail")


def reworded(sheet, **headings):
    for old, new in headings.items():
        sheet.space.query(f'TEXT[text == "{HEADINGS[old]}"]')[0].dxf.text = new
    return sheet


@pytest.mark.parametrize("heading", HEADINGS)
def test_a_column_under_an_unknown_heading_is_told_by_its_figures(read, heading):
    checked = read(reworded(with_schedule(scheduled(simple(), members=3)), **{heading: "CỠ"}))
    row = checked.member("D1")["schedule"][1]
    assert [row[name] for name in ("diameter", "count", "length", "total_length")] == [20, 9, 5900, 53100]
    assert {f["verdict"] for f in checked.findings("schedule")} == {"pass"}


def test_sums_that_fail_in_every_row_are_our_misreading_and_no_error(read):
    rows = scheduled(simple())
    for row in rows:
        row[MASS] = f"{1.1 * float(row[MASS]):.2f}"  # with an allowance for waste
    checked = read(with_schedule(rows))
    assert (checked.failures(), checked.worst("schedule-mass")["missing"]) == ([], ["contradiction"])


def test_a_schedule_that_is_not_recognised_is_listed(read):
    sheet = reworded(with_schedule(scheduled(simple())), diameter="CỠ", mass="NẶNG")
    assert [unread["what"] for unread in read(sheet).json["unread"]] == ["BẢNG THỐNG KÊ CỐT THÉP"]


def test_the_graduation_projects_rows(read):
    """Ø20, 2 × 3710 is 7.42 m and 18.3 kg. Its next row gives 2 × 2480 as 4960, in the column of metres."""
    rows = scheduled(simple())
    for row, (length, metres, mass) in zip(
        rows, ((3710, "7.42", "18.3"), (2480, "4960", "12.2")), strict=False
    ):
        row[DIAMETER], row[LENGTH], row[COUNT], row[METRES], row[MASS] = 20, length, 2, metres, mass
    checked = read(with_schedule(rows))
    wrong = [
        f for rule in ("schedule-length", "schedule-mass") for f in checked.findings(rule, verdict="fail")
    ]
    assert [f["limit"] for f in wrong if f["rule"] == "schedule-length"] == [4960]
    assert all("mark 2" in f["place"]["text"] for f in wrong)
