"""Beams and columns that are given in a ruled table."""

import pytest
from offices import ROW, cage, stated, table
from sheets import drawn

BEAMS = [
    ["BEAM NO.", "SIZE", "<", "BOTTOM STEEL", "<", "TOP STEEL", "<", "STIRRUPS", "<", "<"],
    ["^", "B", "D", "NO.", "DIA", "NO.", "DIA", "DIA", "SPACING", "<"],
    ["^", "^", "^", "^", "^", "^", "^", "^", "ENDS", "MID"],
    ["PB1", "230", "380", "3", "16", "2", "12", "8", "100", "150"],
    ["PB2", '"', "450", "4", "20", "2", "16", "-do-", "125", "200"],
]
COLUMNS = [
    ["TẦNG", "CỘT", "C1", "C2"],
    ["TẦNG 2", "TIẾT DIỆN", cage(220, 300, 2, 2), cage(300, 300, 3, 3)],
    ["^", "KÍCH THƯỚC", "220x300", "300x300"],
    ["^", "THÉP DỌC", "4%%c18", "8%%c16"],
    ["^", "THÉP ĐAI", "%%c6a200", "%%c6a150"],
    ["TẦNG 1", "TIẾT DIỆN", cage(220, 400, 2, 3), cage(300, 300, 3, 3)],
    ["^", "KÍCH THƯỚC", "220x400", "300x300"],
    ["^", "THÉP DỌC", "6%%c20", "4%%c20+4%%c16"],
    ["^", "THÉP ĐAI", "%%c8a100/200", "%%c8a150"],
]


def column_table(rows=COLUMNS, **style):
    heights = [1200 if any(map(callable, row)) else ROW for row in rows]
    return table(drawn(notes=None, **style), rows, [1000, 1200, 1600, 1600], heights)


def changed(rows, old, new):
    return [[new if cell == old else cell for cell in row] for row in rows]


def test_marks_in_rows_under_three_levels_of_headings(read):
    checked = read(table(drawn(notes=None), BEAMS, [1000, *[650] * 9]))
    assert {member["id"]: stated(member) for member in checked.members} == {
        "beam:PB1": (230, 380, [(8, 100), (8, 150)], [("bottom", 3, 16), ("top", 2, 12)]),
        "beam:PB2": (230, 450, [(8, 125), (8, 200)], [("bottom", 4, 20), ("top", 2, 16)]),
    }
    # A table shows no bar's end.
    assert {finding["verdict"] for finding in checked.findings("anchorage")} == {"unknown"}


def test_cells_are_told_by_their_contents_under_unknown_headings(read):
    rows = [
        ["?", "I", "II", "III"],
        *([f"C{i}", "300x450", f"{4 + 2 * i}-16T", "8T @ 150 c/c"] for i in (1, 2)),
    ]
    checked = read(table(drawn(notes=None), rows, [800, 1200, 1200, 1500]))
    assert [stated(member) for member in checked.members] == [
        (300, 450, [(8, 150)], [("vertical", count, 16)]) for count in (6, 8)
    ]


@pytest.mark.parametrize("encoding", ["unicode", "tcvn3", "vni"])
def test_marks_in_columns_with_a_section_for_each_storey(read, encoding):
    checked = read(column_table(encoding=encoding))
    assert {member["id"].upper(): stated(member) for member in checked.members} == {
        "COLUMN:C1:TẦNG 1": (220, 400, [(8, 100), (8, 200)], [("vertical", 6, 20)]),
        "COLUMN:C1:TẦNG 2": (220, 300, [(6, 200)], [("vertical", 4, 18)]),
        "COLUMN:C2:TẦNG 1": (300, 300, [(8, 150)], [("vertical", 4, 16), ("vertical", 4, 20)]),
        "COLUMN:C2:TẦNG 2": (300, 300, [(6, 150)], [("vertical", 8, 16)]),
    }
    assert checked.json["unread"] == []


@pytest.mark.parametrize("ties", ["", "%%c6a2OO"])
def test_ties_that_are_missing_or_misspelt_are_unknown_and_not_a_neighbours(read, ties):
    checked = read(column_table(changed(COLUMNS, "%%c6a200", ties)))
    assert checked.member("column:C1:TẦNG 2")["stirrup_zones"] == []
    assert checked.verdict("tie-spacing", "column:C1:TẦNG 2") == "unknown"
    assert checked.verdict("tie-spacing", "column:C2:TẦNG 2") == "pass"


@pytest.mark.parametrize(
    ("ties", "verdict"),
    [
        ("%%c6a100 (2 đầu cột)", "unknown"),
        ("%%c6a100 (giữa cột 350)", "fail"),
        ("%%c6a100 (ngoài nút 350)", "unknown"),
    ],
)
def test_words_that_limit_a_spacing_are_heeded(read, ties, verdict):
    checked = read(column_table(changed(COLUMNS, "%%c6a200", ties)))
    assert checked.verdict("tie-spacing", "column:C1:TẦNG 2") == verdict


@pytest.mark.parametrize("note", ["Khoảng cách đai giữa cột C2 là 350.", "Đai cột C2 đoạn giữa: %%c8a350."])
def test_a_note_on_one_members_ties_keeps_it_from_passing(read, note):
    sheet = column_table()
    sheet.notes(note)
    checked = read(sheet)
    assert [checked.verdict("tie-spacing", f"column:{mark}:TẦNG 2") for mark in ("C1", "C2")] == [
        "pass",
        "unknown",
    ]


def test_a_storey_with_no_bars_listed_is_still_a_member(read):
    checked = read(column_table(changed(COLUMNS, "4%%c18", "")))
    assert stated(checked.member("column:C1:TẦNG 2")) == (220, 300, [(6, 200)], [])
    assert [checked.json["inputs"][0][f"members_in_{how}"] for how in ("full", "part")] == [3, 1]


@pytest.mark.parametrize(
    ("middle", "remark"), [("", ""), ("150", "T8@450C/C"), ("150", "TIES @400 IN MIDDLE")]
)
def test_an_empty_cell_or_a_remark_keeps_stirrups_from_passing(read, middle, remark):
    rows = [[*row, last] for row, last in zip(BEAMS, ("REMARKS", "^", "^", remark, ""), strict=True)]
    rows[3][-2], rows[4][-2] = middle, "150"
    checked = read(table(drawn(notes=None), rows, [1000, *[650] * 9, 2000]))
    assert [checked.verdict("beam-stirrup-spacing", mark) for mark in ("PB1", "PB2")] == ["unknown", "pass"]


def test_ties_that_are_given_once_for_all_storeys(read):
    rows = [["COLUMN", "GROUND FLOOR", "FIRST FLOOR", "TIES"]]
    rows += [
        [mark, "8-20%%c", "8-16%%c", f"8%%c @ {spacing} c/c"] for mark, spacing in (("C1", 150), ("C2", 200))
    ]
    checked = read(table(drawn(notes=None), rows, [1000, 1600, 1600, 1600]))
    assert [stated(member)[2:] for member in checked.members] == [
        ([(8, spacing)], [("vertical", 8, diameter)]) for spacing in (150, 200) for diameter in (20, 16)
    ]


def test_a_schedule_of_footings_gives_no_column(read):
    rows = [
        ["FOOTING", "COLUMNS", "SIZE", "STEEL"],
        *([f"F{i}", f"C{i}", "1500x1500", "10-12T"] for i in (1, 2)),
    ]
    checked = read(table(drawn(notes=None), rows, [1200] * 4), column_table())
    assert {member["b"] for member in checked.members} == {220, 300}
