"""IFC files as they come: in other encodings, damaged, or beyond the limits."""

import re
import tempfile
from pathlib import Path

import ifcopenshell
import pytest
from building import MATERIALS, Checked, column, every, portal
from modelling import Concrete, Model, rectangle

from checker import InputError
from checker.ifc import files, limits
from checker.ifc.reader import read_ifc


@pytest.fixture
def text(tmp_path):
    return portal()[0].write(tmp_path / "good.ifc", schema="IFC4X3_ADD2").read_text()


@pytest.mark.parametrize(
    "name", ["IFC4X3", "IFC4X3_ADD1", "IFC4X3_TC1", "IFC4X3_RC4", "IFC4x3", "IFC4X2", "IFC4X1"]
)
def test_schema_names(tmp_path, text, name):
    (tmp_path / "m.ifc").write_text(text.replace("IFC4X3_ADD2", name))
    assert Checked(tmp_path / "m.ifc").member("B")["h"] == 600


@pytest.fixture(params=["from memory", "from a copy"])
def either_way(request, tmp_path, monkeypatch):
    """A large model is parsed from a temporary copy, which must not stay behind."""
    (folder := tmp_path / "Thư mục tạm").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    if request.param == "from a copy":
        monkeypatch.setattr(files, "WORTH_A_FILE", 0)
    yield
    assert not list(folder.iterdir())


def test_a_large_model_is_read_though_no_copy_can_be_written(tmp_path, text, monkeypatch):
    monkeypatch.setattr(files, "WORTH_A_FILE", 0)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert len(read(text)[0].bars) == text.count("IFCREINFORCINGBAR(")


@pytest.mark.parametrize(("before", "after"), [("\r\n ", ""), ("", "\x1a"), ("", "\0" * 20_000)], ids=len)
def test_padding_round_the_text(text, either_way, before, after):
    structure, unread = read(before + text + after)
    assert len(structure.bars) == text.count("IFCREINFORCINGBAR(") and not unread


def test_names_in_raw_utf8(tmp_path, text, either_way):
    path = tmp_path / "Dầm tầng 2.IFC"
    path.write_text(text.replace("'B'", "'Dầm D1'"), encoding="utf-8-sig", newline="\r\n")
    assert Checked(path).member("Dầm D1")["kind"] == "beam"


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: "", "empty"),
        (lambda text: "%PDF-1.7", "not an IFC"),
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: re.sub(r"(IFCREINFORCINGBAR\('.....).*", r"\1", text, count=1), "damaged at"),
        (lambda text: text.replace("#40=", "#41="), "two lines are numbered #41"),
        (
            lambda text: text.replace("ENDSEC;\nEND", "#99999=IFCDIRECTION((1.,2.x));\nENDSEC;\nEND"),
            "damaged",
        ),
        (
            lambda text: re.sub(r"(IFCREINFORCINGBAR\('.....).*", r"\1", text, count=1).replace("\n", " "),
            "damaged",
        ),
        (lambda text: text.replace("IFC4X3_ADD2", "AP214"), "not supported"),
        (lambda text: re.sub(r".*IFCREINFORCINGBAR.*\n", "", text), "no reinforcement"),
        (lambda text: text.replace(".LENGTHUNIT.", ".AREAUNIT."), "no length unit"),
        (lambda text: text.replace(".MILLI.", "$"), "length unit"),
    ],
)
def test_bad_files_are_refused(tmp_path, text, either_way, damage, cause):
    (tmp_path / "bad.ifc").write_text(damage(text))
    with pytest.raises(InputError, match=f"bad.ifc: .*{cause}"):
        Checked(tmp_path / "bad.ifc")


def test_an_entity_that_the_parser_drops_is_listed(tmp_path, text, either_way):
    (tmp_path / "m.ifc").write_text(text.replace("IFCREINFORCINGBAR", "IFCREINFORCINGBAX", 1))
    assert [unread["what"] for unread in Checked(tmp_path / "m.ifc").json["unread"]] == ["IFCREINFORCINGBAX"]


def test_one_broken_bar_puts_only_its_member_in_doubt(run):
    model, beam = portal()
    model.bar(beam, [(2000, 0, 0), (2000, 0, 0.001)], 12)
    checked = run(model, **MATERIALS)
    (unread,) = checked.json["unread"]
    assert "IfcReinforcingBar" in unread["what"] and "no length" in unread["why"]
    assert {f["verdict"] for f in checked.findings(member="B")} == {"unknown"}
    assert checked.verdict("cover", "C1") == "pass"
    assert checked.result.exit_code(strict=True) == 1


@pytest.mark.parametrize(("lost", "whole_line"), [(1, False), (4, False), (1, True)])
def test_bars_that_have_lost_their_place_put_those_beside_them_in_doubt(run, tmp_path, lost, whole_line):
    """Without them, beam B has a gap of 400 or 1,000 between its stirrups."""
    model = Model()
    column(model, "Far", 20_000, ties=every(50, 2950, 590))
    portal(model=model)
    whole = run(model, **MATERIALS)
    damaged = ifcopenshell.open(whole.path)
    zone = whole.worst("stirrup-spacing", "B")["place"]["bars"]
    for bar in sorted(map(damaged.by_guid, zone), key=lambda bar: bar.id())[10 : 10 + lost]:
        bar.Representation = None
    text = damaged.to_string()
    (tmp_path / "damaged.ifc").write_text(re.sub(rf"#{bar.id()}=.*\n", "", text) if whole_line else text)
    checked = Checked(tmp_path / "damaged.ifc", **MATERIALS)
    assert len(checked.json["unread"]) == lost
    assert {f["verdict"] for f in checked.findings(member="B")} == {"unknown"}
    assert checked.findings(member="Far") == whole.findings(member="Far")
    assert checked.verdict("stirrup-spacing", "Far") == "fail"
    assert {f["topic"] for f in checked.findings(member="no-concrete")} <= {"bend", "cover", "model"}


def read(text, encoding="ascii"):
    return read_ifc(Path("m.ifc"), text.encode(encoding))


@pytest.mark.parametrize(
    ("encoding", "newline", "written", "name"),
    [
        ("utf-8", "\r", "Dầm 𝐀", "Dầm 𝐀"),
        ("utf-8", "\n", "Da\u0302\u0300m", "Dầm"),
        ("utf-16", "\r\n", "Dầm", "Dầm"),
        ("utf-16-le", "\r\n", "Dầm", "Dầm"),
        ("cp1258", "\r\n", "Dâ\u0300m đơn", "Dầm đơn"),
        ("cp1252", "\r\n", "Fundação – Träger", "Fundação – Träger"),
    ],
)
def test_encodings_and_line_ends(text, either_way, encoding, newline, written, name):
    structure, unread = read(text.replace("'B'", f"'{written}'").replace("\n", newline), encoding)
    assert name in [element.name for element in structure.elements] and not unread


def with_product(text, lines, item="#90001", placement="$", kind="IFCREINFORCINGBAR", copies=1):
    """Adds a product named X. Its lines may use #80001 to #80006."""
    rest = "$,$,$,$,$,$" if kind == "IFCREINFORCINGBAR" else "$"
    lines = [
        "#80001=IFCCARTESIANPOINT((0.,0.,0.))",
        "#80002=IFCCARTESIANPOINT((900.,0.,0.))",
        "#80003=IFCAXIS2PLACEMENT3D(#80001,$,$)",
        "#80004=IFCPOLYLINE((#80001,#80002))",
        "#80005=IFCSWEPTDISKSOLID(#80004,6.,$,$,$)",
        "#80006=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#80001,$,$)",
        f"#80007=IFCSHAPEREPRESENTATION($,'Body','',({item}))",
        "#80008=IFCPRODUCTDEFINITIONSHAPE($,$,(#80007))",
        *(f"#{81000 + i}={kind}('x{i}',$,'X',$,$,{placement},#80008,$,{rest})" for i in range(copies)),
        *lines,
    ]
    return text.replace("ENDSEC;\nEND", ";\n".join([*lines, "ENDSEC;\nEND"]))


def maps(depth, copies, innermost="#80005"):
    """#90001 maps `copies` of the next mapped item, and so on."""
    for n in range(90001, 90001 + 3 * depth, 3):
        inner = innermost if n == 89998 + 3 * depth else f"#{n + 3}"
        yield f"#{n}=IFCMAPPEDITEM(#{n + 1},#80006)"
        yield f"#{n + 1}=IFCREPRESENTATIONMAP(#80003,#{n + 2})"
        yield f"#{n + 2}=IFCSHAPEREPRESENTATION($,'Body','',({','.join([inner] * copies)}))"


def curves(depth, copies, innermost="#80004"):
    yield "#90001=IFCSWEPTDISKSOLID(#90002,6.,$,$,$)"
    for n in range(90002, 90002 + 2 * depth, 2):
        inner = innermost if n == 90000 + 2 * depth else f"#{n + 2}"
        yield f"#{n}=IFCCOMPOSITECURVE(({','.join([f'#{n + 1}'] * copies)}),.F.)"
        yield f"#{n + 1}=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{inner})"


def placements(depth, outermost="$"):
    last = 90000 + depth
    parents = [*(f"#{n}" for n in range(90002, last + 1)), outermost]
    lines = [f"#{n}=IFCLOCALPLACEMENT({parent},#80003)" for n, parent in enumerate(parents, 90001)]
    return {"lines": lines, "item": "#80005", "placement": "#90001"}


def swept(curve, *more):
    return {"lines": ["#90001=IFCSWEPTDISKSOLID(#90002,6.,$,$,$)", f"#90002={curve}", *more]}


BROKEN = {
    "mapped in a cycle": ({"lines": list(maps(2, 2, "#90001"))}, "refer to themselves"),
    "mapped too deep": ({"lines": list(maps(40, 1))}, "nested over 32"),
    "mapped too often": ({"lines": list(maps(30, 2))}, "more than 100,000 solids"),
    "placed in a cycle": (placements(3, "#90001"), "refers to itself"),
    "placed too deep": (placements(150), "nested over 100"),
    "placed on a missing line": (placements(2, "#70000"), "missing or damaged"),
    "curves in a cycle": ({"lines": list(curves(2, 2, "#90002"))}, "refers to itself"),
    "too many curves": ({"lines": list(curves(30, 2))}, "more than 100,000 segments"),
    "too many points": (swept("IFCCIRCLE(#80003,1.E15)"), "more than 1,000,000 points"),
    "too long": (swept("IFCPOLYLINE((#80001,#90003))", "#90003=IFCCARTESIANPOINT((1.E30,0.,0.))"), "10 km"),
    "a missing corner": (swept("IFCPOLYLINE((#80001,#70000,#80002))"), "missing or damaged"),
    "not a number": (
        swept("IFCPOLYLINE((#80001,#90003))", "#90003=IFCCARTESIANPOINT((NAN,500.,0.))"),
        "missing or damaged",
    ),
    "point number 0": (
        swept(
            "IFCINDEXEDPOLYCURVE(#90003,(IFCLINEINDEX((1,0))),$)",
            "#90003=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(900.,0.,0.)),$)",
        ),
        "names a point",
    ),
    "a member cut by itself": (
        {"lines": ["#90001=IFCBOOLEANRESULT(.DIFFERENCE.,#90001,#80005)"], "kind": "IFCBEAM"},
        "refers to itself",
    ),
    "a member cut too often": (
        {
            "lines": [
                *(f"#{n}=IFCBOOLEANRESULT(.DIFFERENCE.,#{n + 1},#80005)" for n in range(90001, 91100)),
                "#91100=IFCSPHERE(#80003,500.)",
            ],
            "kind": "IFCBEAM",
        },
        "nested over 1,000",
    ),
    "a member mapped too often": (
        {"lines": list(maps(30, 2)), "kind": "IFCBEAM"},
        "more than 100,000 solids",
    ),
    "a member on a missing line": (placements(2, "#70000") | {"kind": "IFCBEAM"}, "missing or damaged"),
}


@pytest.mark.parametrize("case", BROKEN)
def test_one_broken_product_is_listed_and_the_rest_is_read(text, case):
    product, why = BROKEN[case]
    whole, (structure, (unread,)) = read(text)[0], read(with_product(text, **product))
    assert unread.what.endswith(" X") and why in unread.why
    assert (len(structure.bars), len(structure.elements)) == (len(whole.bars), len(whole.elements))
    assert len(structure.lost_bars) == ("kind" not in product)


@pytest.mark.parametrize(
    "product", [{"lines": list(maps(30, 1))}, {"lines": list(curves(30, 1))}, placements(90)]
)
def test_nesting_within_the_limits_is_read(text, product):
    structure, unread = read(with_product(text, **product))
    assert [bar.line.length for bar in structure.bars if bar.name == "X"] == [900] and not unread


@pytest.mark.parametrize(
    ("kind", "cause"), [("IFCREINFORCINGBAR", "2,000,000 bars"), ("IFCBEAM", "500,000 solids")]
)
def test_a_file_that_expands_too_far_is_refused(text, kind, cause):
    with pytest.raises(InputError, match=f"m.ifc: the model is too large.*{cause}"):
        read(with_product(text, list(maps(12, 2)), kind=kind, copies=600))


def test_too_many_points_are_refused(text, monkeypatch):
    monkeypatch.setattr(limits, "POINTS", 1000)
    with pytest.raises(InputError, match=r"too large.*1,000 points"):
        read(text)


def test_a_bar_whose_line_is_gone_is_listed(text):
    _, (unread,) = read(re.sub(r".*IFCREINFORCINGBAR.*\n", "", text, count=1))
    assert "does not hold it" in unread.why


def test_a_missing_line_that_no_shape_needs_is_passed_over(text):
    assert read(re.sub(r"(IFCREINFORCINGBAR\('[^']*'),\$", r"\1,#70000", text))[1] == []


def test_a_member_whose_opening_is_gone_is_not_read(tmp_path):
    model, beam = portal()
    beam.openings.append(Concrete("", "duct", (2116, 0, 2700), (2250, 0, 2700), rectangle(400, 100)))
    _, (unread,) = read(re.sub(r".*IFCOPENINGELEMENT.*\n", "", model.write(tmp_path / "m.ifc").read_text()))
    assert unread.what == "IfcBeam B"
