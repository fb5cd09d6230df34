"""Products with several Body representations, and disks that are swept along a part of their curve."""

import math

import ifcopenshell
import pytest
from building import MATERIALS, Checked, portal
from modelling import Concrete, Writer, rectangle
from test_ifc_files import read, with_product


def as_second_body(path, keeper, giver):
    model = ifcopenshell.open(path)
    kept, gone = (next(one for one in model.by_type("IfcElement") if one.Name == n) for n in (keeper, giver))
    kept.Representation.Representations += gone.Representation.Representations
    model.remove(gone)
    model.write(path)
    return Checked(path, **MATERIALS)


@pytest.mark.parametrize(
    ("y", "more", "cover"), [(-140, 1, "fail"), (0, 0, "pass")], ids=["another", "the same"]
)
def test_a_bar_in_a_second_body(tmp_path, y, more, cover):
    model, beam = portal()
    model.bar(beam, [(500, 0, 0), (5500, 0, 0)], 12).name = "first"
    model.bar(beam, [(500, y, 0), (5500, y, 0)], 12).name = "second"
    checked = as_second_body(model.write(tmp_path / "m.ifc"), "first", "second")
    assert checked.json["inputs"][0]["bars"] == len(model.bars) - 1 + more
    assert checked.verdict("cover", "B") == cover and not checked.findings("doubled-bars")


@pytest.mark.parametrize("holed", [False, True])
@pytest.mark.parametrize(("start", "end"), [(2500, 6000), (0, 2500)], ids=["the rest", "the same"])
def test_concrete_in_a_second_body(tmp_path, holed, start, end):
    model, beam = portal()
    beam.end = (2500, 0, 2700)
    if holed:
        beam.openings.append(Concrete("", "duct", (1150, 0, 2700), (1250, 0, 2700), rectangle(400, 100)))
    model.member("IfcBeam", "more", (start, 0, 2700), (end, 0, 2700), 300, 600, material=None)
    Writer().write(model, tmp_path / "m.ifc")
    assert as_second_body(tmp_path / "m.ifc", "B", "more").member("B")["length"] == end


POINTS = [f"#{90010 + i}=IFCCARTESIANPOINT(({xy},0.))" for i, xy in enumerate(("900.,600.", "2900.,600."))]
CURVES = {
    "line": ["IFCPOLYLINE((#80001,#80002))"],
    "three legs": ["IFCPOLYLINE((#80001,#80002,#90010,#90011))"],
    "indexed": [
        "IFCINDEXEDPOLYCURVE(#90003,$,$)",
        "#90003=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(900.,0.,0.),(900.,600.,0.)),$)",
    ],
    "composite": [
        "IFCCOMPOSITECURVE((#90003,#90004),.F.)",
        "#90003=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#80004)",
        "#90004=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#90005)",
        "#90005=IFCPOLYLINE((#80002,#90010))",
    ],
    "arc": [
        "IFCTRIMMEDCURVE(#90003,(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(2.)),.T.,.PARAMETER.)",
        "#90003=IFCCIRCLE(#80003,500.)",
    ],
}


@pytest.mark.parametrize(
    ("curve", "limits", "length"),
    [
        ("line", "0.,0.5", 450),
        ("line", "0.25,1.", 675),
        ("line", "0.5,$", 450),
        ("line", "0.,1.", 900),
        ("line", "0.,900.", 900),
        ("line", "0.,400.", None),
        ("three legs", "0.,1.", 3500),
        ("three legs", "0.,3.", 3500),
        ("three legs", "0.,2.", 1500),
        ("three legs", "1.,2.5", 1600),
        ("three legs", "0.,0.5", None),
        ("indexed", "0.,2.", 1500),
        ("indexed", "0.,1.5", None),
        ("composite", "0.,1500.", 1500),
        ("composite", "0.,3500.", 1500),
        ("composite", "1.,2.", None),
        ("arc", "0.,2.", 1000),
        ("arc", f"0.,{math.degrees(2)}", 1000),
        ("arc", "0.,1.2", None),
    ],
)
def test_a_trimmed_sweep_has_its_length_or_is_listed(tmp_path, curve, limits, length):
    """The whole curve is swept too, by another bar, which must not lend this one its shape."""
    text = portal()[0].write(tmp_path / "m.ifc", schema="IFC4X3_ADD2").read_text()
    first, *more = CURVES[curve]
    lines = [f"#90001=IFCSWEPTDISKSOLID(#90002,6.,$,{limits})", f"#90002={first}", *more, *POINTS]
    lines += [
        "#90020=IFCSWEPTDISKSOLID(#90002,6.,$,$,$)",
        "#90021=IFCSHAPEREPRESENTATION($,'Body','',(#90020))",
        "#90022=IFCPRODUCTDEFINITIONSHAPE($,$,(#90021))",
        "#90023=IFCREINFORCINGBAR('whole',$,'A',$,$,$,#90022,$,$,$,$,$,$,$)",
    ]
    structure, unread = read(with_product(text, lines))
    found = [bar.line.length for bar in structure.bars if bar.name == "X"]
    assert found == ([pytest.approx(length, abs=0.5)] if length else [])
    assert ["only a part of its centreline" in one.why for one in unread] == ([] if length else [True])
