"""Blocks, layouts and dimensions; and files that cannot be read."""

import ezdxf
import pytest
from sheets import drawn, simple

import checker
from checker.cad.flatten import flatten


def sheet_of(doc):
    return flatten(doc, "x.dxf")[0]


def test_nested_mirrored_and_scaled_blocks():
    doc = ezdxf.new()
    inner = doc.blocks.new("INNER")
    inner.add_line((1, 0), (3, 0))
    inner.add_circle((1, 1), 0.5)
    inner.add_text("2Ø16", height=1).set_placement((1, 2))
    doc.blocks.new("OUTER").add_blockref("INNER", (10, 0), {"xscale": -2, "yscale": 2})
    doc.modelspace().add_blockref("OUTER", (100, 100), {"xscale": 5, "yscale": 5, "layer": "BARS"})
    sheet = sheet_of(doc)
    assert [(s.points, s.layer) for s in sheet.strokes] == [([(140, 100), (120, 100)], "BARS")]
    assert [(c.centre, c.radius) for c in sheet.circles] == [((140, 110), 5)]
    (text,) = sheet.texts
    assert (text.text, text.height, text.angle % 360, text.box.x1) == ("2Ø16", 10, 0, pytest.approx(140))


def test_a_dynamic_block_hides_what_is_invisible():
    doc = ezdxf.new()
    block = doc.blocks.new_anonymous_block("U")
    block.add_text("2Ø16")
    block.add_text("9Ø32", dxfattribs={"invisible": 1})
    doc.modelspace().add_blockref(block.name, (0, 0))
    assert [text.text for text in sheet_of(doc).texts] == ["2Ø16"]


def test_an_attribute_may_hold_mtext_and_the_font_may_change_in_it():
    doc = ezdxf.new("R2018")
    doc.blocks.new("TAG")
    attribute = doc.modelspace().add_blockref("TAG", (0, 0)).add_attrib("DK", "")
    content = "{\\f.VnTime;dÇm} {\\fVNI-Times;daàm} 2{\\fSymbol;f}16\\Pa150"
    attribute.embed_mtext(doc.modelspace().add_mtext(content))
    assert [(text.text, text.tag) for text in sheet_of(doc).texts] == [("dầm dầm 2Ø16", "DK"), ("a150", "DK")]


@pytest.mark.parametrize(("typed", "shown"), [("<>", "250"), ("L=<>", "L=250"), ("900", "900")])
@pytest.mark.parametrize("rendered", [True, False])
def test_a_dimension_shows_its_measurement_or_its_override(typed, shown, rendered):
    doc = ezdxf.new()
    dimension = doc.modelspace().add_linear_dim(
        (0, 9), (0, 0), (500, 0), text=typed, override={"dimlfac": 0.5, "dimdec": 0}, dimstyle="Standard"
    )
    dimension.render() if rendered else dimension.commit()
    assert [text.text for text in sheet_of(doc).texts] == [shown]


def test_a_block_that_holds_itself_is_listed_and_the_rest_is_read(read):
    sheet = drawn(simple())
    sheet.doc.blocks.new("LOOP").add_blockref("LOOP", (1, 1))
    sheet.space.add_blockref("LOOP", (0, 0))
    checked = read(sheet)
    assert checked.member("D1")["b"] == 220
    assert ["holds itself" in unread["why"] for unread in checked.json["unread"]] == [True]


def test_a_layer_that_is_off_is_listed_but_not_if_all_are(read):
    sheet = drawn(simple())
    sheet.doc.layers.add("OLD").off()
    sheet.space.add_text("9Ø32", height=75, dxfattribs={"layer": "OLD"}).set_placement((2000, -1500))
    assert [(u["what"], u["why"]) for u in read(sheet).json["unread"]] == [
        ("9Ø32", "its layer is switched off or frozen")
    ]
    sheet = drawn(simple())
    for layer in sheet.doc.layers:
        layer.off()
    assert read(sheet).member("D1")["cover"] == 25


def test_details_drawn_in_a_layout(read):
    sheet = drawn(notes=None)
    sheet.space = sheet.doc.layouts.new("KC-01")
    sheet.beam(simple())
    checked = read(sheet)
    assert checked.zones("D1") == [(500, 1700, 100), (1700, 4300, 200), (4300, 5500, 100)]
    assert "KC-01" in checked.worst("beam-stirrup-spacing")["place"]["sheet"]


def test_texts_over_a_viewport_annotate_the_model(read):
    sheet = drawn(simple(), dimensions="ticks")
    layout = sheet.doc.layouts.new("KC-01")
    layout.add_viewport((200, 100), (400, 200), view_center_point=(5000, -2500), view_height=8000)
    for text in list(sheet.space.query("TEXT")):
        sheet.space.move_to_layout(
            text.translate(-5000, 2500, 0).scale_uniform(1 / 40).translate(200, 100, 0), layout
        )
    assert read(sheet).zones("D1") == [(500, 1700, 100), (1700, 4300, 200), (4300, 5500, 100)]


def test_a_sheet_that_lies_on_its_side(read):
    sheet = drawn(notes=None)
    sheet.space = sheet.doc.blocks.new("SHEET")
    sheet.doc.modelspace().add_blockref("SHEET", (0, 0), {"rotation": 90})
    sheet.beam(simple(bottom=50))
    assert [f["actual"] for f in read(sheet).findings(verdict="fail")] == [50, 50]


@pytest.mark.parametrize(
    ("name", "damage", "cause"),
    [
        ("a.dwg", lambda data: b"AC1032\0\0", "SAVEAS"),
        ("renamed.dxf", lambda data: b"AC1032\0\0", "SAVEAS"),
        ("a.pdf", lambda data: b"%PDF-1.7", "cut short"),
        ("a.dxf", lambda data: b"", "empty"),
        ("a.dxf", lambda data: b"member,x\n", "not a DXF"),
        ("a.DXF", lambda data: data[: len(data) // 2], "cut short"),
    ],
)
def test_files_that_cannot_be_read(tmp_path, name, damage, cause):
    drawn(simple()).save(tmp_path / "good.dxf")
    (tmp_path / name).write_bytes(damage((tmp_path / "good.dxf").read_bytes()))
    with pytest.raises(checker.InputError, match=f"{name}: .*{cause}"):
        checker.check(tmp_path / name)


def test_a_sheet_with_no_reinforcement_or_no_member_is_refused(read, tmp_path):
    with pytest.raises(checker.InputError, match="no reinforcement found"):
        read(drawn(notes=["Mặt bằng tầng 1"]))
    with pytest.raises(checker.InputError, match="no member was recognised"):
        read(drawn(notes=["2Ø16"]), out=tmp_path / "out")
    assert "2Ø16" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
