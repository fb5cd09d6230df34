"""10.3.1.2, Table 19."""

import random

import pytest
import shapely
from building import MATERIALS, column, every, portal
from modelling import Concrete, Model, Rebar, rectangle
from test_invariance import elsewhere


def plate(ifc_class, cover, d=10, **more):
    """200 thick, with bars `cover` from one face. A wall stands; the others lie flat."""
    model = Model()
    wall = ifc_class == "IfcWall"
    start, end = ((0, 0, 0), (0, 0, 3000)) if wall else ((0, 0, 0), (3000, 0, 0))
    member = model.member(ifc_class, "P", start, end, 2000, 200, **more)
    for y in every(-900, 900, 300):
        model.bar(member, [(60, y, cover + d / 2 - 100), (2940, y, cover + d / 2 - 100)], d)
    return model, member


@pytest.mark.parametrize(
    ("ifc_class", "exposure", "d", "limit"),
    [
        ("IfcSlab", None, 10, 20),
        ("IfcSlab", "humid", 10, 25),
        ("IfcWall", "outdoor", 10, 30),
        ("IfcWall", "soil", 10, 40),
        ("IfcFooting", None, 10, 40),
        ("IfcSlab", None, 28, 28),
    ],
)
def test_limits(run, ifc_class, exposure, d, limit):
    for cover, verdict in ((limit, "pass"), (limit - 1, "fail")):
        finding = run(plate(ifc_class, cover, d)[0], exposure=exposure).worst("cover")
        assert (finding["verdict"], finding["actual"], finding["limit"]) == (verdict, cover, limit)


@pytest.mark.parametrize(("cover", "verdict"), [(15, "pass"), (14.9, "pass"), (14, "fail")])
def test_stirrups_need_5_less(run, cover, verdict):
    model, beam = portal(stations=[])
    model.stirrups(beam, every(100, 5900, 200), cover=cover)
    assert run(model).verdict("cover", "B") == verdict


def test_precast_needs_5_less(run):
    assert run(plate("IfcSlab", 15, properties={"CastingMethod": "PRECAST"})[0]).verdict("cover") == "pass"


def test_the_default_exposure_is_shown_as_an_assumption(run):
    model, _ = plate("IfcSlab", 25)
    assert any("indoors" in text for text in run(model).worst("cover")["assumptions"])
    assert not any("indoors" in text for text in run(model, exposure="indoor").worst("cover")["assumptions"])


def test_an_exposure_of_another_code_is_not_taken_for_indoors(run):
    finding = run(plate("IfcSlab", 25, properties={"ExposureClass": "XC4"})[0]).worst("cover")
    assert (finding["verdict"], finding["missing"]) == ("unknown", ["exposure"])


def test_a_face_shared_with_a_neighbour_is_not_outside(run):
    model, _ = plate("IfcSlab", 2)
    model.member("IfcSlab", "under", (0, 0, -150), (3000, 0, -150), 2000, 100)
    assert run(model).member("P")["cover"] == 60


@pytest.mark.parametrize("material", ["Bê tông lót M100", "Concrete"])
def test_blinding_gives_no_cover(run, material):
    model, _ = plate("IfcFooting", 10)
    model.member("IfcSlab", "under", (0, 0, -150), (3000, 0, -150), 2200, 100, material=material)
    assert run(model).member("P")["cover"] == 10


@pytest.mark.parametrize(("edge", "cover"), [(35, 30), (13, 8), (-20, -25)])
def test_openings_are_outside(run, edge, cover):
    model, slab = plate("IfcSlab", 40)
    slab.openings.append(
        Concrete("", "hole", (1000, edge + 75, 0), (1200, edge + 75, 0), rectangle(150, 400))
    )
    assert run(model).member("P")["cover"] == pytest.approx(cover, abs=0.1)


@pytest.mark.parametrize("past", [-18, 0, 30])
def test_cover_at_a_cut_end(run, past):
    model, slab = plate("IfcSlab", 40)
    model.bar(slab, [(100, 50, -55), (3000 + past, 50, -55)], 10)
    finding = run(model).worst("cover")
    assert (finding["verdict"], finding["actual"]) == ("fail", -past)


def test_starter_bars_are_not_failures_and_nor_is_a_tie_at_their_joint(run):
    model = Model()
    member = column(model, "C", 0, ties=every(8, 2992, 149.2))
    model.bar(member, [(2000, 0, 140), (3800, 0, 140)], 20)
    checked = run(model, **MATERIALS)
    assert (checked.verdict("cover"), checked.worst("cover")["missing"]) == ("unknown", ["host"])
    assert checked.member("C")["cover"] == 25


def test_a_hook_through_the_soffit_is_no_starter(run):
    model, beam = portal()
    model.bar(beam, [(1000, 0, 250), (2000, 0, 250), (2000, 0, -450)], 16)
    assert run(model).worst("cover", "B")["actual"] == -150


def test_a_bar_through_two_beams_fails_in_the_one_where_it_is_exposed(run):
    model = Model()
    wide = model.member("IfcBeam", "wide", (0, 0, 0), (4000, 0, 0), 300, 500)
    model.member("IfcColumn", "C", (4200, 0, -3000), (4200, 0, 250), 400, 400)
    model.member("IfcBeam", "narrow", (4400, 0, 0), (6000, 0, 0), 200, 500)
    model.bar(wide, [(50, 80, -200), (5950, 80, -200)], 16)
    assert [f for f in run(model).failures() if f[0] == "cover"] == [("cover", "narrow")]


@pytest.mark.parametrize("seed", range(20))
def test_cover_in_joined_members_equals_the_distance_in_their_common_section(run, seed):
    rng, model, boxes = random.Random(seed), Model(), []
    for i in range(4):
        y, z, b, h = (
            rng.randrange(*limits, 100) for limits in ((-300, 1), (-300, 1), (200, 600), (200, 600))
        )
        boxes.append(shapely.box(y, z, y + b, z + h))
        model.member("IfcBeam", f"M{i}", (0, y + b / 2, z + h / 2), (5000, y + b / 2, z + h / 2), b, h)
    section = shapely.union_all(boxes)
    y0, z0, y1, z1 = boxes[0].bounds
    y, z = rng.uniform(y0, y1), rng.uniform(z0, z1)
    model.bars.append(Rebar("bar", [(900, y, z), (4100, y, z)], 16))
    covers = [m["cover"] for m in run(model, writer=elsewhere(rng)).members if m["bar_count"]]
    assert covers == [pytest.approx(section.boundary.distance(shapely.Point(y, z)) - 8, abs=0.1)]
