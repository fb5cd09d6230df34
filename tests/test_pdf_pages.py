"""What is painted on a page becomes a Sheet's lines and texts. The pages are written out here, in points."""

import math

import pytest
from plotting import POINTS, one_page, text_at

from checker.pdf.pages import read_pages

TEXT = text_at(300, 400, "2D18")


def sheet_of(content, **entries):
    (sheet,) = read_pages(one_page(content, **entries), "a.pdf")
    return sheet


def strokes(sheet, kind):
    found = (stroke for stroke in sheet.strokes if stroke.kind == kind)
    return [(s.dash, [(round(x * POINTS), round(y * POINTS)) for x, y in s.points]) for s in found]


def triangles(corners):
    return " ".join(f"{a[0]} {a[1]} m {b[0]} {b[1]} l {c[0]} {c[1]} l h b" for a, b, c in corners)


def dot(x, y, radius):
    rim = [
        (round(x + radius * math.cos(i / 2), 2), round(y + radius * math.sin(i / 2), 2)) for i in range(13)
    ]
    return triangles(((x, y), rim[i - 1], rim[i]) for i in range(len(rim)))


def test_a_leader_is_rebuilt_though_its_arrowhead_touches_a_dot():
    arrow = triangles([((249, 358), (251, 358), (250, 350))])
    sheet = sheet_of(f"{dot(250, 350, 2)} {arrow} 250 358 m 250 398 l S 250 398 m 325 398 l S {TEXT}")
    assert strokes(sheet, "leader") == [("", [(250, 350), (250, 398), (325, 398)])]
    assert [(c.filled, round(c.radius * POINTS)) for c in sheet.circles] == [(True, 2)]


def test_a_wide_bar_is_its_centre_line():
    a, b, c, d, e, f = (100, 99), (100, 101), (301, 99), (299, 101), (301, 140), (299, 140)
    sheet = sheet_of(triangles([(a, b, c), (b, c, d), (c, d, e), (d, e, f)]) + TEXT)
    assert strokes(sheet, "line") in [[("", [(100, 100), (300, 100), (300, 140)][::way])] for way in (1, -1)]


@pytest.mark.parametrize(("pattern", "dash"), [((8, 8), "dashed"), ((20, 2), "chain")])
def test_dashes_are_one_line(pattern, dash):
    x, dashes = 100, []
    for length in pattern * 5:
        dashes.append(f"{x} 100 m {x + length} 100 l S")
        x += length + 3
    assert strokes(sheet_of(" ".join(dashes) + TEXT), "line") == [(dash, [(100, 100), (x - 3, 100)])]


def test_hatching_is_set_aside_and_stirrups_are_not():
    hatch = " ".join(f"{x} 100 m {x + 30} 130 l S" for x in range(100, 160, 6))
    stirrups = " ".join(f"{x} 200 m {x} 230 l S" for x in range(100, 160, 6))
    sheet = sheet_of(f"{hatch} {stirrups} {TEXT}")
    assert (len(strokes(sheet, "trim")), len(strokes(sheet, "line"))) == (10, 10)


def test_a_dimension_has_its_text_and_its_feet():
    lines = "100 150 m 100 97 l S 300 150 m 300 97 l S 100 100 m 300 100 l S"
    lines += " 98 98 m 102 102 l S 298 98 m 302 102 l S"
    sheet = sheet_of(f"{lines} {text_at(188, 102, '6000')}")
    (dimension,) = sheet.dimensions
    assert sheet.texts[0].dimension is dimension and strokes(sheet, "line") == []
    assert [round(value * POINTS) for foot in dimension.feet for value in foot] == [100, 150, 300, 150]


def test_what_is_clipped_or_masked_is_not_read():
    lines = "100 100 m 400 100 l S 240 300 m 300 240 l S"
    window = f"q 50 50 200 200 re W n {lines} {text_at(100, 150, 'SEEN')} {TEXT} Q"
    masked = f"{text_at(400, 100, '3D20')} 1 g 390 90 60 30 re f"
    sheet = sheet_of(f"{window} {masked}")
    assert strokes(sheet, "line") == [("", [(100, 100), (250, 100)])]
    assert ([text.text for text in sheet.texts], [text.text for text in sheet.hidden]) == (["SEEN"], ["3D20"])


def test_a_form_is_placed_by_its_matrix():
    sheet = sheet_of(f"q 2 0 0 2 100 50 cm /X Do Q {TEXT}", form="10 10 m 60 10 l S")
    assert strokes(sheet, "line") == [("", [(120, 70), (220, 70)])]


def test_texts_are_joined_in_a_line_but_not_across_a_rule():
    row = text_at(100, 100, "150") + text_at(121, 100, "thk") + text_at(142, 100, "M25")
    assert [text.text for text in sheet_of(f"140.5 90 m 140.5 120 l S {row}").texts] == ["150 thk", "M25"]


def test_a_wrapped_note_is_one_sentence():
    lines = ("1. Cover to the bars of all beams is", "25mm, and of slabs 15mm.", "2. Laps 40d.")
    sheet = sheet_of("".join(text_at(100, 200 - 10 * i, line) for i, line in enumerate(lines)))
    assert [text.text for text in sheet.texts] == [" ".join(lines[:2]), lines[2]]


def test_a_reviewers_comment_is_no_part_of_the_drawing():
    comment = {"/Subtype": "/Square", "/Rect": [90, 90, 130, 115], "/T": "Reviewer", "/Contents": "4D25"}
    sheet = sheet_of(f"100 100 m 105 107 l 110 100 l S {TEXT}", annotations=[comment])
    assert [text.text for text in sheet.texts] == ["2D18"]


@pytest.mark.parametrize(
    ("cover", "new", "seen"),
    [
        ("1 g 99 97 44 14 re f 0 g", text_at(100, 100, "D8a550"), "D8a550"),
        ("1 g 118 97 24 14 re f 0 g", text_at(118, 100, "550"), "550"),
    ],
)
def test_a_callout_that_is_whited_out_and_typed_again(cover, new, seen):
    sheet = sheet_of(f"{text_at(100, 100, 'D8a200')} {cover} {new}")
    assert ([text.text for text in sheet.texts], [text.text for text in sheet.hidden]) == ([seen], ["D8a200"])


def test_a_picture_that_is_pasted_over_a_callout_hides_it():
    sheet = sheet_of(f"{TEXT} q 40 0 0 14 295 397 cm BI /W 1 /H 1 /CS /G /BPC 8 ID x EI Q")
    assert (sheet.texts, [text.text for text in sheet.hidden]) == ([], ["2D18"])


def test_a_markup_with_a_figure_is_listed_and_casts_doubt_on_its_place():
    markup = {"/Subtype": "/FreeText", "/Rect": [295, 395, 340, 412], "/Contents": "3D20"}
    sheet = sheet_of(TEXT, annotations=[markup])
    assert [one.what for one in sheet.broken] == ["3D20"] and sheet.damaged(sheet.texts[0].box)
