"""One bar written in every way that exporters write it, and files that are damaged."""

import math
import re
import tempfile
from pathlib import Path

import ifcopenshell
import numpy as np
import pytest
from building import MATERIALS, Checked, column, every, portal
from modelling import Concrete, Model, Rebar, Writer, rectangle, rounded
from pytest import approx

from checker import InputError
from checker.ifc import files, limits
from checker.ifc.reader import read_ifc

# Ø12 on a mandrel of 60: two right angles of centreline radius 36.
U = Rebar("U", [(0, 0, 300), (0, 0, 0), (500, 0, 0), (500, 0, 300)], 12, 60)
LENGTH = 1100 - 4 * 36 + math.pi * 36


def circle_of(piece):
    a, b, c = piece
    normal = np.cross(b - a, c - a)
    centre = a + np.cross((b - a) @ (b - a) * (c - a) - (c - a) @ (c - a) * (b - a), normal) / (
        2 * normal @ normal
    )
    radius = np.linalg.norm(a - centre)
    return centre, normal / np.linalg.norm(normal), (a - centre) / radius, radius


def facets(bar, count):
    points = []
    for piece in rounded(bar):
        if len(piece) == 3:
            centre, normal, u, radius = circle_of(piece)
            angles = np.linspace(0, math.pi / 2, count + 1)
            points += [
                centre + radius * (math.cos(a) * u + math.sin(a) * np.cross(normal, u)) for a in angles
            ]
    return [np.array(bar.corners[0], float), *points, np.array(bar.corners[-1], float)]


class Composite(Writer):
    def __init__(self, trim, **options):
        super().__init__(**options)
        self.trim = trim

    def units(self):
        length, radian = super().units()
        if self.trim == "degrees":
            factor = self.IfcMeasureWithUnit(self.IfcPlaneAngleMeasure(0.01745), radian)
            exponents = self.IfcDimensionalExponents(0, 0, 0, 0, 0, 0, 0)
            radian = self.IfcConversionBasedUnit(exponents, "PLANEANGLEUNIT", "DEGREE", factor)
        return [length, radian]

    def curve(self, piece):
        if len(piece) == 2 and self.trim == "radians":
            step = self.IfcVector(self.direction(piece[1] - piece[0]), 2.0)
            half = np.linalg.norm(piece[1] - piece[0]) / 2 / self.scale
            ends = [self.IfcParameterValue(0.0)], [self.IfcParameterValue(half)]
            return self.IfcTrimmedCurve(self.IfcLine(self.point(piece[0]), step), *ends, True, "PARAMETER")
        if len(piece) == 2:
            return self.IfcPolyline([self.point(point) for point in piece])
        centre, normal, u, radius = circle_of(piece)
        axes = self.IfcAxis2Placement3D(self.point(centre), self.direction(normal), self.direction(u))
        circle = self.IfcCircle(axes, radius / self.scale)
        if self.trim == "points":
            return self.IfcTrimmedCurve(
                circle, [self.point(piece[2])], [self.point(piece[0])], False, "CARTESIAN"
            )
        ends = (360.0, 90.0) if self.trim == "degrees" else (0.0, math.pi / 2)
        return self.IfcTrimmedCurve(
            circle, *([self.IfcParameterValue(end)] for end in ends), True, "PARAMETER"
        )

    def directrix(self, bar):
        segments = [self.IfcCompositeCurveSegment("CONTINUOUS", True, self.curve(p)) for p in rounded(bar)]
        return self.IfcCompositeCurve(segments, False)


class Segments(Writer):
    def directrix(self, bar):
        segments = []
        for piece in rounded(bar):
            if len(piece) == 3:
                _, normal, u, radius = circle_of(piece)
                parent = self.IfcCircle(self.origin(), radius)
                ahead, length = np.cross(normal, u), radius * math.pi / 2
            else:
                ahead, normal, length = piece[1] - piece[0], (0, 1, 0), math.dist(*piece)
                parent = self.IfcLine(self.point((0, 0, 0)), self.IfcVector(self.direction((1, 0, 0)), 1.0))
            axes = self.IfcAxis2Placement3D(
                self.point(piece[0]), self.direction(normal), self.direction(ahead)
            )
            lengths = self.IfcLengthMeasure(0.0), self.IfcLengthMeasure(length)
            segments.append(self.IfcCurveSegment("CONTINUOUS", axes, *lengths, parent))
        return self.IfcCompositeCurve(segments, False)


class Facets(Writer):
    def bar_items(self, bar):
        line = self.IfcPolyline([self.point(point.round(2)) for point in facets(bar, 8)])
        return [self.IfcSweptDiskSolid(line, 6.0, None, 0.0, 1.0)]


class Polygonal(Writer):
    def bar_items(self, bar):
        line = self.IfcPolyline([self.point(corner) for corner in bar.corners])
        return [self.IfcSweptDiskSolidPolygonal(line, 6.0, None, None, None, 36.0)]


class Pieces(Composite):
    def bar_items(self, bar):
        return [self.IfcSweptDiskSolid(self.curve(piece), 6.0) for piece in rounded(bar)]


class Meshed(Writer):
    def __init__(self, brep):
        super().__init__()
        self.brep = brep

    def bar_items(self, bar):
        line = np.array(facets(bar, 8))
        steps = np.diff(line, axis=0)
        steps /= np.linalg.norm(steps, axis=1)[:, None]
        ahead = np.vstack([steps[0], steps[:-1] + steps[1:], steps[-1]])
        side = np.cross(ahead / np.linalg.norm(ahead, axis=1)[:, None], (0, 1, 0))
        around = [(math.cos(a), math.sin(a)) for a in np.arange(8) * math.tau / 8]
        points = [
            p + 6 * (c * s + np.array([0, k, 0])) for p, s in zip(line, side, strict=True) for c, k in around
        ]
        faces = [
            [i + k, i + (k + 1) % 8, i + 8 + (k + 1) % 8, i + 8 + k]
            for i in range(0, len(points) - 8, 8)
            for k in range(8)
        ]
        faces += [list(range(8)), list(range(len(points) - 8, len(points)))]
        if not self.brep:
            listed = self.IfcCartesianPointList3D([self.coordinates(point) for point in points])
            indexed = [self.IfcIndexedPolygonalFace([i + 1 for i in face]) for face in faces]
            return [self.IfcPolygonalFaceSet(listed, True, indexed)]
        corners = [self.point(point) for point in points]
        loops = [self.IfcFaceOuterBound(self.IfcPolyLoop([corners[i] for i in face]), True) for face in faces]
        return [self.IfcFacetedBrep(self.IfcClosedShell([self.IfcFace([loop]) for loop in loops]))]


class Mapped(Writer):
    """Three bars in one entity: one half-size shape, scaled up, mirrored and mapped twice over."""

    def mapped(self, items, **operator):
        source = self.IfcRepresentationMap(
            self.origin(), self.IfcShapeRepresentation(self.context, "Body", "", items)
        )
        return self.IfcMappedItem(source, self.IfcCartesianTransformationOperator3D(**operator))

    def bar_items(self, bar):
        half = Rebar("", [tuple(c / 2 for c in corner) for corner in bar.corners], 6, 30)
        inner = self.mapped(super().bar_items(half), LocalOrigin=self.point((0, 0, 0)), Scale=2.0)
        mirror = {"Axis1": self.direction((-1, 0, 0)), "Axis2": self.direction((0, 1, 0))}
        return [self.mapped([inner], LocalOrigin=self.point((0, y, 0)), **mirror) for y in (0, 200, 400)]


class Spline(Writer):
    """Rational quadratic pieces, which are exact for lines and for right-angle arcs."""

    def directrix(self, bar):
        points, weights, corners = [bar.corners[0]], [1.0], iter(bar.corners[1:])
        for piece in rounded(bar):
            points += [next(corners) if len(piece) == 3 else (piece[0] + piece[1]) / 2, piece[-1]]
            weights += [math.sqrt(0.5) if len(piece) == 3 else 1.0, 1.0]
        control, knots = [self.point(point) for point in points], [float(k) for k in range(6)]
        return self.IfcRationalBSplineCurveWithKnots(
            2, control, "UNSPECIFIED", False, False, [3, 2, 2, 2, 2, 3], knots, "UNSPECIFIED", weights
        )


class Trimmed(Polygonal):
    """A polyline that is too long, cut by a parameter at one end and a point at the other."""

    def bar_items(self, bar):
        line = self.IfcPolyline([self.point(p) for p in [(0, 0, 600), *bar.corners[1:3], (500, 0, 900)]])
        cut = self.IfcTrimmedCurve(line, [self.IfcParameterValue(0.5)], [self.point(bar.corners[3])], True)
        return [self.IfcSweptDiskSolidPolygonal(cut, 6.0, None, None, None, 36.0)]


WRITERS = {
    "spline": Spline,
    "trimmed polyline": Trimmed,
    "indexed": lambda: Writer(unit="ft"),
    "degrees": lambda: Composite("degrees", schema="IFC2X3"),
    "radians": lambda: Composite("radians", unit="m"),
    "points, reversed": lambda: Composite("points"),
    "curve segments": lambda: Segments(schema="IFC4X3_ADD2"),
    "facets": Facets,
    "fillet radius": Polygonal,
    "a solid for each piece": lambda: Pieces("degrees"),
    "face set": lambda: Meshed(brep=False),
    "brep": lambda: Meshed(brep=True),
    "mapped": Mapped,
}


@pytest.mark.parametrize("form", WRITERS)
def test_every_form_gives_the_same_bar(run, form):
    checked = run(Model(bars=[U]), writer=WRITERS[form]())
    (loose,) = checked.members
    (bars,), (bend,) = loose["bars"], loose["bends"]
    assert checked.json["inputs"][0]["bars"] == bars["count"] == (3 if form == "mapped" else 1)
    assert (bars["diameter"], bars["length"], bend["mandrel"]) == approx((12, LENGTH, 60), abs=0.3)
    assert loose["misdeclared"] == []


class Solids(Writer):
    """A hoop swept along a bare circle, and a straight bar as an extruded circle."""

    def bar_items(self, bar):
        hoop = self.IfcSweptDiskSolid(self.IfcCircle(self.origin(), 200.0), 6.0)
        return [hoop, self.prism(Concrete("", "", (0, 0, 100), (0, 700, 100), 12.0))]


def test_hoops_and_extruded_bars(run):
    (loose,) = run(Model(bars=[U]), writer=Solids()).members
    assert [bars["length"] for bars in loose["bars"]] == approx([700, math.tau * 200], abs=0.3)
    assert [bend["mandrel"] for bend in loose["bends"]] == [388]


class Placed(Writer):
    """Every product stands in a turned and shifted placement, within another."""

    def product(self, *values, **named):
        product = super().product(*values, **named)
        turned = self.IfcAxis2Placement3D(self.point((9000, 500, 70)), None, self.direction((3, 4, 0)))
        product.ObjectPlacement = self.IfcLocalPlacement(self.IfcLocalPlacement(None, turned), turned)
        return product


def test_nested_placements_and_an_opening(run):
    model, beam = portal()
    beam.openings.append(Concrete("", "duct", (2116, 0, 2700), (2250, 0, 2700), rectangle(400, 100)))
    checked = run(model, writer=Placed(unit="m"))
    assert (checked.member("B")["cover"], len(checked.member("B")["supports"])) == (12, 2)


def test_a_polygonal_tie_is_not_taken_for_a_circle(run):
    corners = [(250 * math.cos(a), 250 * math.sin(a), 0) for a in np.arange(10) * math.tau / 8]
    assert run(Model(bars=[Rebar("tie", corners, 8, None, "CB240-T")])).verdict("bend") == "unknown"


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


@pytest.mark.parametrize("form", ["indexed", "degrees", "radians", "points, reversed", "facets", "mapped"])
def test_equal_bars_share_their_shape_and_unequal_ones_do_not(tmp_path, form):
    def u(y, width):
        return Rebar(str(y), [(x * width / 500, y, z) for x, _, z in U.corners], 12, 60)

    WRITERS[form]().write(Model(bars=[u(0, 500), u(1000, 500), u(2000, 500.1)]), tmp_path / "m.ifc")
    lines = {bar.name: bar.line for bar in read((tmp_path / "m.ifc").read_text())[0].bars}
    assert lines["1000"].points - lines["0"].points == approx(
        np.tile((0, 1000, 0), (len(lines["0"].points), 1))
    )
    assert lines["2000"].length - lines["0"].length == approx(0.1, abs=0.02)
    # Trimmed lines are not compared.
    assert (lines["1000"].original is lines["0"].original) == (form != "radians")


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
