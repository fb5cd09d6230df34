"""DWG files: they give the sheets that their DXF gives, or advice; and formats are told by content."""

import hashlib
import os
import sys
import zipfile
from collections import Counter
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import ezdxf
import pytest
from building import Checked, not_read, portal
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Vec2
from ezdxf.render.mleader import ConnectionSide
from pens import Style
from sheets import FAULTS, drawn, office_sheet, simple

import checker
from checker.cad import dwg
from checker.cad.files import open_dxf
from checker.cad.flatten import flatten

pytestmark = pytest.mark.skipif(
    not find_spec("acadsharp_native"), reason="no DWG converter for this platform"
)

SAMPLES = Path(__file__).resolve().parents[2] / "shared" / "drawings" / "cad"
TWINS = ("bd_column_schedule", "bd_stair", "br_cype_columns", "br_eberick_beams", "vn_slab_section_b")
CODE_PAGE_AT, VIETNAMESE = 0x13, 44  # in a DWG's header


@pytest.fixture(scope="module")
def library():
    from acadsharp import native

    return native.load()


@pytest.fixture
def as_dwg(library, tmp_path_factory):
    """Saves an ezdxf drawing as a DWG. `add` puts in what ACadSharp cannot read from a DXF."""

    def save(doc, add=None):
        folder = tmp_path_factory.mktemp("dwg")
        doc.header["$DIMSTYLE"] = "Standard"  # ezdxf names one that it does not define
        for entity in list(doc.entitydb.values()):
            for attribute in getattr(entity, "attribs", ()):
                attribute.dxf.owner = entity.dxf.handle  # as AutoCAD has it
        doc.saveas(folder / "a.dxf")
        document = library.read(folder / "a.dxf")
        if add:
            add(document)
        library.write(document, folder / "a.dwg")
        return (folder / "a.dwg").read_bytes()

    return save


@pytest.fixture
def beam(as_dwg):
    return as_dwg(drawn(simple(bottom=50)).doc)


def figures(*numbers):
    # The odd offset keeps round figures off the edge between two roundings.
    return tuple(round(number + 0.000123, 2) for number in numbers)


def contents(doc, colours=True):
    """All that is on a drawing's sheets."""
    found = Counter()
    for sheet in flatten(doc, "a"):
        for kind, texts in (("text", sheet.texts), ("hidden", sheet.hidden)):
            for t in texts:
                found[sheet.name, kind, t.text, t.tag, t.layer, figures(*t.origin, t.height, t.angle)] += 1
        for d in sheet.dimensions:
            found[sheet.name, "dimension", figures(*d.a, *d.b)] += 1
        for c in sheet.circles:
            found[sheet.name, "circle", c.layer, c.filled, figures(*c.centre, c.radius)] += 1
        for s in sheet.strokes:
            pen = s.pen if colours else (s.layer, s.dash)
            found[sheet.name, s.kind, pen, tuple(figures(*point) for point in s.points)] += 1
        found[sheet.name, "broken"] += len(sheet.broken)
    return +found


def opened(data):
    return open_dxf(Path("a"), data)


def converted(data):
    conversion = dwg.convert(data)
    assert conversion.losses == []
    return opened(conversion.dxf)


@pytest.mark.parametrize("name", TWINS)
def test_real_files_give_the_sheets_of_their_dxf(name):
    if not (SAMPLES / f"{name}.dwg").is_file():
        pytest.skip("the sample drawings are not in ../shared/drawings/cad")
    # Programs differ in the index that they give a true colour.
    ours = contents(converted((SAMPLES / f"{name}.dwg").read_bytes()), colours=False)
    twin = contents(opened((SAMPLES / f"{name}.dxf").read_bytes()), colours=False)
    # Only counts are compared, so that a failure prints nothing of other people's drawings.
    lost, gained, whole = (twin - ours).total(), (ours - twin).total(), twin.total()
    assert (lost, gained) == (0, 0) and whole > 200


@pytest.mark.parametrize(
    ("seed", "version"), [(0, "R2018"), (3, "R2000"), (5, "R2004"), (6, "R2010"), (8, "R2000"), (9, "R2013")]
)
def test_each_drafters_sheet_is_the_same_as_a_dwg(as_dwg, tmp_path, seed, version):
    sheet = office_sheet(replace(Style.chosen(seed), version=version))
    data = as_dwg(sheet.doc)
    sheet.save(tmp_path / "a.dxf")
    assert contents(converted(data)) == contents(opened((tmp_path / "a.dxf").read_bytes()))


def texts(doc):
    space = doc.modelspace()
    doc.styles.add("ABC", font="").set_extended_font_data(".VnTime")
    text = space.add_text("dÇm l\xadíi", dxfattribs={"style": "ABC", "rotation": 30})
    text.set_placement((3, 4), align=TextEntityAlignment.MIDDLE_CENTER)
    space.add_text("unseen", dxfattribs={"invisible": 1})
    space.add_mtext("dầm 2Ø16\\Pa150", dxfattribs={"rotation": 90, "attachment_point": 5})
    space.add_mtext("\\P".join(f"{{\\f.VnTime;dÇm}} bê tông {line}" for line in range(60)))


def layers_and_attributes(doc):
    doc.layers.add("OFF").off()
    doc.layers.add("FROZEN").freeze()
    doc.layers.add("Thép", color=3, linetype="DASHED")
    doc.blocks.new("TAG", base_point=(1, 2)).add_circle((0, 0), 2)
    tag = doc.modelspace().add_blockref("TAG", (9, 9), {"rotation": 20, "xscale": -2, "yscale": 2})
    for layer in ("OFF", "FROZEN", "Thép"):
        doc.modelspace().add_line((0, 0), (1, 1), {"layer": layer})
        attribute = tag.add_attrib("DK", layer, dxfattribs={"layer": layer})
        attribute.set_placement((3, 3), align=TextEntityAlignment.MIDDLE_CENTER)
    doc.modelspace().add_blockref("TAG", (50, 9)).grid((2, 3), (10, 20))


def dots(doc):
    space = doc.modelspace()
    space.add_text("2Ø16")
    space.add_hatch().paths.add_edge_path().add_arc((1, 1), 3)
    space.add_hatch().paths.add_polyline_path([(20, 0, 1), (24, 0, 1)])
    wide = {"default_start_width": 2, "default_end_width": 2}
    space.add_polyline2d([(10, 0, 1), (12, 0, 1)], format="xyb", close=True, dxfattribs=wide)


def viewports(doc):
    doc.modelspace().add_text("model")
    for y in range(9):
        doc.modelspace().add_line((0, y), (9, y))
    for name, on in (("KC-01", True), ("KC-02", False)):
        layout = doc.layouts.new(name)
        layout.page_setup()
        port = layout.add_viewport((100, 100), (50, 50), (5, 5), 25, status=2 if on else 0)
        port.set_flag_state(ezdxf.const.VSF_TURN_VIEWPORT_OFF, not on)
        layout.add_text("over").set_placement((100, 100))
        layout.add_text("beside").set_placement((300, 100))


@pytest.mark.parametrize("version", ["R2004", "R2013"])
@pytest.mark.parametrize("draw", [texts, layers_and_attributes, dots, viewports])
def test_nothing_is_lost(as_dwg, draw, version):
    doc = ezdxf.new(version, setup=["linetypes"])
    draw(doc)
    assert contents(converted(as_dwg(doc))) == contents(doc)


def test_a_true_colour_keeps_a_line_apart_from_its_layer(as_dwg):
    doc = ezdxf.new()
    doc.modelspace().add_text("2Ø16")
    doc.modelspace().add_line((0, 0), (1, 1)).rgb = (255, 0, 0)
    assert [stroke.colour for stroke in flatten(converted(as_dwg(doc)), "a")[0].strokes] == [ezdxf.colors.RED]


@pytest.mark.parametrize("version", ["R2000", "R2004"])
def test_the_vietnamese_code_page(as_dwg, version):
    doc = ezdxf.new(version)
    doc.styles.add("ABC", font="vnsimli.shx")
    doc.modelspace().add_text("đai lươ\u0301i".encode("cp1258").decode("cp1252"))
    doc.modelspace().add_text("thÐp ®ai", dxfattribs={"style": "ABC"})
    data = bytearray(as_dwg(doc))
    data[CODE_PAGE_AT] = VIETNAMESE
    assert [text.text for text in flatten(converted(bytes(data)), "a")[0].texts] == ["đai lưới", "thép đai"]


def test_a_table_is_put_back(as_dwg, library):
    def add_table(document):
        table = library.ACadSharp.Entities.TableEntity(document.BlockRecords["*T1"])
        table.InsertPoint = library.CSMath.XYZ(500.0, 600.0, 0.0)
        table.Layer = document.Layers["BANG"]
        document.Entities.Add(table)

    doc = ezdxf.new("R2018")
    doc.layers.add("BANG")
    cells = doc.blocks.new("*T1")
    cells.add_line((0, -10), (40, -10))
    cells.add_text("Ø16").set_placement((2, -8))
    (sheet,) = flatten(converted(as_dwg(doc, add_table)), "a")
    assert [(stroke.points, stroke.layer) for stroke in sheet.strokes] == [([(500, 590), (540, 590)], "BANG")]
    assert [(text.text, text.origin) for text in sheet.texts] == [("Ø16", (502, 592))]


def test_the_tag_of_a_multileader_is_put_back(as_dwg, library):
    def give_tag(document):
        (leader,), block, point = document.Entities, document.BlockRecords["TAG"], library.CSMath.XYZ
        content = leader.ContextData
        content.HasTextContents, content.HasContentsBlock, content.BlockContent = False, True, block
        content.BlockContentLocation = point(100.0, 50.0, 0.0)
        content.BlockContentScale = point(2.0, 2.0, 2.0)
        leader.ContentType = "Block"
        value = library.type("ACadSharp.Entities.MultiLeader+BlockAttribute")()
        value.AttributeDefinition, value.Text = next(iter(block.AttributeDefinitions)), "7"
        leader.BlockAttributes.Add(value)

    doc = ezdxf.new("R2010")
    tag = doc.blocks.new("TAG", base_point=(10, 0))
    tag.add_attdef("SH", (9, -1), "?", dxfattribs={"height": 2})
    tag.add_circle((10, 0), 3)
    builder = doc.modelspace().add_multileader_mtext()
    builder.set_content("replaced by the tag")
    builder.add_leader_line(ConnectionSide.left, [Vec2(-20, -20)])
    builder.build(Vec2(100, 50))
    (sheet,) = flatten(converted(as_dwg(doc, give_tag)), "a")
    assert [(t.text, t.tag, t.origin, t.height) for t in sheet.texts] == [("7", "SH", (98, 48), 4)]
    assert [(circle.centre, circle.radius) for circle in sheet.circles] == [((100, 50), 6)]
    assert [stroke.points[0] for stroke in sheet.strokes if stroke.kind == "leader"] == [(-20, -20)]
    assert sheet.broken == []


def test_a_dwg_is_checked_and_marked_with_one_conversion(as_dwg, tmp_path, monkeypatch):
    path = tmp_path / "Dầm.DWG"
    path.write_bytes(as_dwg(office_sheet(Style()).doc))
    conversions, convert = [], dwg.convert
    monkeypatch.setattr(dwg, "convert", lambda data: conversions.append(data) or convert(data))
    checked = Checked(path, out=tmp_path / "out", export="dxf")
    assert set(checked.failures()) == set(FAULTS) and checked.json["unread"] == []
    assert checked.json["inputs"][0]["sha256"] == hashlib.sha256(path.read_bytes()).hexdigest()
    marked = ezdxf.readfile(tmp_path / "out" / "Dầm.marked.dxf").modelspace()
    assert len(marked.query('TEXT[layer=="REBARCHECK"]')) >= len(set(FAULTS))
    assert len(conversions) == 1


def test_objects_of_other_programs_are_counted():
    """ACadSharp cannot write them, so they are put into its model of a drawing."""
    from checker.cad.dwg_converter import Converter

    converter = Converter()
    document, proxy = converter.cad.CadDocument(), converter.cad.Entities.ProxyEntity()
    proxy.DxfClass = converter.cad.Classes.DxfClass()
    proxy.DxfClass.DxfName = "REBAR"
    document.Entities.Add(proxy)
    converter.mend(document)
    assert converter.losses == ["objects of the kind REBAR in this DWG could not be read: 1"]


def test_an_object_that_cannot_be_parsed_is_listed_and_the_rest_checked(as_dwg, tmp_path):
    sheet = drawn(simple(), version="R2000")  # a format that is neither packed nor checked by its pages
    text = "U" * 200  # 01010101, so that it is found at any offset of its bits
    sheet.space.add_text(text).set_placement((0, 9000))
    data = as_dwg(sheet.doc)
    start = max(data.find(bytes([byte]) * 190) for byte in (0b01010101, 0b10101010))
    (tmp_path / "a.dwg").write_bytes(data[:start] + b"\xff" * 205 + data[start + 205 :])
    checked = Checked(tmp_path / "a.dwg")
    (unread,) = checked.json["unread"]
    assert unread["what"] == "a.dwg" and "some objects" in unread["why"] and "SAVEAS" in unread["why"]
    assert checked.member("D1")["b"] == 220


def refused(path, lang="en"):
    with pytest.raises(checker.InputError, match=rf"{path.name}: .*SAVEAS") as error:
        checker.check(path, lang=lang)
    return str(error.value)


def with_a_bit_flipped(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


@pytest.mark.parametrize(
    ("damage", "english", "vietnamese"),
    [
        (lambda data: b"", "empty", "tệp rỗng"),
        (lambda data: b"not a drawing", "does not start as a DWG", "phần đầu tệp"),
        (lambda data: data[:6], "cut short", "thiếu phần cuối"),
        (lambda data: data[: len(data) // 2], "cut short", "thiếu phần cuối"),
        (lambda data: data[:6] + bytes(5000), "damaged", "bị hỏng"),
        (with_a_bit_flipped, "damaged", "bị hỏng"),
        (lambda data: b"AC1014" + data[6:], "older than", "cũ hơn"),
        (lambda data: b"AC2.10" + data[6:], "older than", "cũ hơn"),
        (lambda data: b"AC1040" + data[6:], "newer than", "mới hơn"),
    ],
)
def test_a_file_that_cannot_be_converted_gets_its_cause_and_advice(
    beam, tmp_path, damage, english, vietnamese
):
    (tmp_path / "a.dwg").write_bytes(damage(beam))
    assert english in refused(tmp_path / "a.dwg")
    assert vietnamese in refused(tmp_path / "a.dwg", "vi")


NONSENSE = r"""
import json, pathlib, sys
pathlib.Path(sys.argv[2]).write_bytes(b"0\nSECTION\n2\nENTITIES\n" + bytes(20) + b"\n0\nENDSEC\n0\nEOF")
print(json.dumps({"cause": "", "losses": []}))
"""


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("import os; os._exit(3)", "stopped with code 3"),
        ("import time; time.sleep(60)", "took more than 2 seconds"),
        (NONSENSE, "faulty DXF"),
    ],
    ids=["crash", "hang", "nonsense"],
)
def test_a_converter_that_goes_wrong(beam, tmp_path, monkeypatch, script, cause):
    (tmp_path / "a.dwg").write_bytes(beam)
    monkeypatch.setattr(dwg, "program", lambda module: ([sys.executable, "-c", script], dict(os.environ)))
    monkeypatch.setattr(dwg, "TIME_LIMIT", 2)
    assert cause in refused(tmp_path / "a.dwg")


def test_a_platform_without_the_converter(beam, tmp_path, monkeypatch):
    (tmp_path / "a.dwg").write_bytes(beam)
    monkeypatch.setitem(sys.modules, "acadsharp_native", None)
    assert "not available for this computer" in refused(tmp_path / "a.dwg")


@pytest.fixture
def files(beam, tmp_path):
    drawn(simple("D2")).save(tmp_path / "made.dxf")
    model = portal()[0].write(tmp_path / "made.ifc")
    return {"dwg": beam, "dxf": (tmp_path / "made.dxf").read_bytes(), "ifc": model.read_bytes()}


def handed_in(tmp_path, entries, form):
    """The inputs for these files: each by itself, their folder, or their archive."""
    folder = tmp_path / "in"
    with zipfile.ZipFile(tmp_path / "in.zip", "w") as archive:
        for name, data in entries.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(data)
            archive.writestr(name, data)
    return {"files": [folder / name for name in entries], "folder": folder, "zip": tmp_path / "in.zip"}[form]


@pytest.mark.parametrize("form", ["files", "folder", "zip"])
@pytest.mark.parametrize(
    "names", [("a.dxf", "b.dwg", "c.dxf"), ("a.ifc", "b.zip", "c.dwg"), ("a", "b.txt", "c.1")]
)
def test_formats_are_told_by_content(files, tmp_path, names, form):
    entries = dict(zip(names, files.values(), strict=True))
    result = checker.check(handed_in(tmp_path, entries, form))
    assert result.refused == []
    assert {one.name: one.sha256 for one in result.readings} == {
        name: hashlib.sha256(data).hexdigest() for name, data in entries.items()
    }
    assert [
        [member.id for member in one.members if not member.stands_for] for one in result.readings[:2]
    ] == [
        ["beam:D1"],
        ["beam:D2"],
    ]


@pytest.mark.parametrize("form", ["folder", "zip"])
def test_a_drawing_is_not_checked_twice(files, tmp_path, form):
    entries = {
        "KC01.dxf": files["dxf"],
        "kc01.DWG": files["dwg"],
        "KC01.bak": files["dwg"],
        "old/KC01.dwg": files["dwg"],
        "frame.ifc": files["ifc"],
        "frame.dwg": files["dwg"],
    }
    result = checker.check(handed_in(tmp_path, entries, form))
    assert {one.name for one in result.readings} == {"KC01.dxf", "frame.ifc", "frame.dwg"}
    assert not_read(result.unread) == ["old/KC01.dwg"] and result.refused == []
