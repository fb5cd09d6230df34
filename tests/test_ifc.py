"""One bar written in every way that exporters write it."""

import math

import numpy as np
import pytest
from building import portal
from modelling import Concrete, Model, Rebar, Writer, rectangle, rounded
from pytest import approx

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


@pytest.mark.parametrize("form", ["indexed", "degrees", "radians", "points, reversed", "facets", "mapped"])
def test_equal_bars_share_their_shape_and_unequal_ones_do_not(tmp_path, form):
    def u(y, width):
        return Rebar(str(y), [(x * width / 500, y, z) for x, _, z in U.corners], 12, 60)

    WRITERS[form]().write(Model(bars=[u(0, 500), u(1000, 500), u(2000, 500.1)]), tmp_path / "m.ifc")
    structure, _ = read_ifc(tmp_path / "m.ifc", (tmp_path / "m.ifc").read_bytes())
    lines = {bar.name: bar.line for bar in structure.bars}
    assert lines["1000"].points - lines["0"].points == approx(
        np.tile((0, 1000, 0), (len(lines["0"].points), 1))
    )
    assert lines["2000"].length - lines["0"].length == approx(0.1, abs=0.02)
    # Trimmed lines are not compared.
    assert (lines["1000"].original is lines["0"].original) == (form != "radians")
