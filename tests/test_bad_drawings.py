"""DXF files that are saved oddly, cut short, damaged in one place, or beyond the limits."""

import io
import math
import random
from pathlib import Path

import ezdxf
import pytest
from capped import complaints
from ezdxf.lldxf.tagger import ascii_tags_loader, tag_compiler
from sheets import drawn, simple

from checker import InputError
from checker.cad.files import open_dxf
from checker.cad.flatten import flatten
from checker.cad.tags import read_tags

PATH = Path("nowhere", "KC-01.DXF")


def saved(doc, binary=False):
    stream = io.BytesIO() if binary else io.StringIO()
    doc.write(stream, fmt="bin" if binary else "asc")
    return stream.getvalue() if binary else doc.encode(stream.getvalue())


def lettered(text, version="R2000", encoding="cp1252"):
    doc = ezdxf.new(version)
    doc.encoding = encoding
    doc.modelspace().add_text(text)
    return doc


def texts_of(data):
    return [text.text for text in flatten(open_dxf(PATH, data), PATH.name)[0].texts]


def test_the_tags_are_those_that_ezdxf_reads():
    text = (
        "999\na comment\n" + saved(drawn(simple()).doc).decode(errors="replace") + "rubbish\nafter the end\n"
    )
    theirs = tag_compiler(ascii_tags_loader(io.StringIO(text)))
    assert [(type(t), *t) for t in read_tags(io.StringIO(text))] == [(type(t), *t) for t in theirs]


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
@pytest.mark.parametrize(
    ("text", "encoding"), [("Pręt łączący", "cp1250"), ("Балка", "cp1251"), ("梁", "gbk")]
)
def test_however_it_was_saved_it_reads_the_same(version, text, encoding):
    doc = lettered(text, version, encoding)
    data = saved(doc)
    edited = data.decode(doc.output_encoding)
    for variant in (
        data,
        data.replace(b"\n", b"\r\n"),
        data + b"\0" * 8192,
        b"\xef\xbb\xbf" + data,
        edited.encode("utf-8-sig"),
        edited.encode("utf-16"),
        saved(doc, binary=True),
    ):
        assert texts_of(variant) == [text]


@pytest.mark.parametrize("version", ["R12", "R2018"])
@pytest.mark.parametrize("binary", [False, True])
def test_a_file_cut_at_any_point_is_refused(version, binary):
    data = saved(lettered("2Ø16", version), binary)
    eof = (b"\0" if version == "R12" else b"\0\0") + b"EOF\0" if binary else b"  0\nEOF\n"
    last = data.rindex(b"ENDSEC")
    seams = [at + step for at in range(last) if data.startswith(b"ENDSEC", at) for step in range(-6, 24)]
    for at in [*seams, *random.Random(1).sample(range(1, last), 300)]:
        for end in (b"", eof, b"\n" + eof):
            with pytest.raises(InputError, match=r"KC-01.DXF: .*(cut short|very start)"):
                open_dxf(PATH, data[:at] + end)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: b"\xef\xbb\xbf \r\n", "empty"),
        (lambda data: b"\n" * 100_000 + b"x", "not a DXF"),
        (lambda data: random.Random(1).randbytes(5000), "not a DXF"),
        (lambda data: data.replace(b"\nTEXT\n", b"\nTEXT\n" + b"\0" * 4096), "damaged"),
    ],
)
def test_other_files_that_are_refused(damage, cause):
    with pytest.raises(InputError, match=f"KC-01.DXF: .*{cause}"):
        open_dxf(PATH, damage(saved(lettered("2Ø16"))))


def test_a_coordinate_that_is_no_number_is_not_guessed():
    doc = lettered("2Ø16")
    doc.modelspace().add_line((0, 0), (123.5, 0))
    (sheet,) = flatten(open_dxf(PATH, saved(doc).replace(b"123.5", b"1.#QNAN")), PATH.name)
    assert not sheet.strokes and [one.what.split()[0] for one in sheet.broken] == ["LINE"]


def test_a_curve_with_no_place_is_listed():
    doc = lettered("2Ø16")
    doc.modelspace().add_arc((0, math.nan), 50, 0, 90)
    doc.modelspace().add_ellipse((math.inf, 0), (50, 0), 0.5)
    (sheet,) = flatten(open_dxf(PATH, saved(doc)), PATH.name)
    assert [one.what.split()[0] for one in sheet.broken] == ["ARC", "ELLIPSE"]


def block(sheet, at, **unchecked):
    sheet.doc.blocks.new("TAG").add_text("9Ø32", height=75)
    vars(sheet.space.add_blockref("TAG", at).dxf).update(unchecked)


def nested(doc, depth, copies, bottom=None):
    """Each block holds copies of the one before."""
    first = doc.blocks.new("B0")
    first.add_line((0, 0), (1, 1))
    if bottom:
        first.add_blockref(bottom, (0, 0))
    for level in range(1, depth):
        outer = doc.blocks.new(f"B{level}")
        for _ in range(copies):
            outer.add_blockref(f"B{level - 1}", (0, 0))
    return f"B{depth - 1}"


BREAKAGES = {
    "is not in this file": lambda sheet, at: sheet.space.add_blockref("GONE", at),
    "no scale": lambda sheet, at: block(sheet, at, xscale=0.0),
    "nested too deeply": lambda sheet, at: sheet.space.add_blockref(nested(sheet.doc, 2000, 1), at),
    "not a number": lambda sheet, at: sheet.space.add_line(at, (math.nan, 0)),
    "too large": lambda sheet, at: sheet.space.add_lwpolyline([at, (1e14, at[1])]),
    "no height": lambda sheet, at: vars(sheet.space.add_text("9Ø32").set_placement(at).dxf).update(height=0),
    "4,000 characters": lambda sheet, at: sheet.space.add_text("9Ø32" * 2000).set_placement(at),
    "100,000 characters": lambda sheet, at: sheet.space.add_mtext("9Ø32\\P" * 20_000).set_location(at),
}


def two_beams():
    sheet = drawn(simple("D1"), notes=None)
    sheet.y -= 5000
    sheet.beam(simple("D2", label="2"))
    sheet.notes("Bê tông B25", "Thép CB400-V")
    return sheet


def verdicts(checked, name):
    return [(f["rule"], f["verdict"]) for f in checked.findings(member=name)]


@pytest.mark.parametrize("why", BREAKAGES)
def test_a_broken_entity_is_listed_and_only_its_member_is_in_doubt(read, why):
    sheet = two_beams()
    sound = read(sheet)
    BREAKAGES[why](sheet, sound.result.members[0].region.box.centre)
    checked = read(sheet)
    assert [why in unread["why"] for unread in checked.json["unread"]] == [True]
    assert sound.verdict("beam-stirrup-spacing", "D1") == "pass"
    assert checked.verdict("beam-stirrup-spacing", "D1") == "unknown"
    assert checked.failures() == sound.failures()
    assert verdicts(checked, "D2") == verdicts(sound, "D2")


def test_a_callout_with_no_position_may_be_any_members(read):
    sheet = two_beams()
    sheet.space.add_text("Ø8a400", dxfattribs={"insert": (math.nan, math.nan)})
    checked = read(sheet)
    assert [checked.verdict("beam-stirrup-spacing", name) for name in ("D1", "D2")] == ["unknown"] * 2


def test_a_broken_viewport_does_not_stop_the_model(read):
    sheet = drawn(simple())
    layout = sheet.doc.layouts.new("KC-01")
    port = layout.add_viewport((200, 100), (400, 200), view_center_point=(5000, -2500), view_height=8000)
    port.dxf.view_twist_angle = math.inf
    layout.add_text("Ø8a400").set_placement((200, 100))
    checked = read(sheet)
    assert checked.member("D1")["b"] == 220
    assert "Ø8a400" in [unread["what"] for unread in checked.json["unread"]]


def tangle(sheet):
    """Every block holds every other."""
    for i in range(12):
        inside = sheet.doc.blocks.new(f"T{i}")
        for j in range(12):
            inside.add_blockref(f"T{j}", (0, 0))
    sheet.space.add_blockref("T0", (0, 9000))


def array(sheet, rows, columns, spacing):
    block(sheet, (0, 9000), row_count=rows, column_count=columns, row_spacing=spacing, column_spacing=100)


def dimension_within_itself(sheet):
    dimension = sheet.space.add_linear_dim((0, 9000), (0, 9100), (500, 9100)).render().dimension
    for _ in range(2):
        dimension.get_geometry_block().add_linear_dim(
            (0, 9), (0, 0), (5, 0)
        ).dimension.dxf.geometry = dimension.dxf.geometry


def write(text):
    return lambda sheet: sheet.space.add_text(text, height=75).set_placement((2000, -1500))


TOO_MANY, NOT_KNOWN = "more than 2,000,000 entities", "the notation is not known"
EXCESSES = [
    (lambda sheet: sheet.space.add_blockref(nested(sheet.doc, 30, 2), (0, 0)), TOO_MANY),
    (lambda sheet: sheet.space.add_blockref(nested(sheet.doc, 30, 2, "B29"), (0, 0)), TOO_MANY),
    (lambda sheet: sheet.space.add_blockref(nested(sheet.doc, 15, 2), (0, 0)), "on top of one another"),
    (lambda sheet: array(sheet, 30_000, 30_000, 100), TOO_MANY),
    (lambda sheet: array(sheet, 10**9, 2, 0), TOO_MANY),
    (tangle, "holds itself"),
    (dimension_within_itself, "holds itself"),
    (write("999999999Ø20"), NOT_KNOWN),
    (write("Ø8a0"), NOT_KNOWN),
    (write("Ø8a0.001"), NOT_KNOWN),
    *((write("thép CB400-V, bảo vệ, cốt treo 2Ø8 " + run * 1900), "") for run in ("11", "Ø1", "  ", "1.")),
]


def test_the_limits_hold_under_a_cap_on_memory_and_time(tmp_path):
    paths = [tmp_path / f"{number}.dxf" for number in range(len(EXCESSES))]
    for path, (exceed, _) in zip(paths, EXCESSES, strict=True):
        sheet = drawn(simple())
        exceed(sheet)
        sheet.save(path)
    for said, (_, expected) in zip(complaints(paths), EXCESSES, strict=True):
        assert expected in said and "internal error" not in said
