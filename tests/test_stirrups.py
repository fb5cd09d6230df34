"""10.3.4. The portal has h0 = 550, so the limits are 0.5·h0 = 275 and 0.75·h0 = 412.5."""

import math

import numpy as np
import pytest
from building import MATERIALS, column, every, portal
from modelling import Concrete, Model, rectangle


@pytest.mark.parametrize(
    ("spacing", "shear", "verdict"),
    [
        (275, None, "pass"),
        (276, None, "unknown"),
        (412, None, "unknown"),
        (414, None, "fail"),
        # Qb,1 = 0.5 × 1.05 × 300 × 550 = 86.6 kN
        (412, 86, "pass"),
        (414, 86, "fail"),
        (275, 87, "pass"),
        (276, 87, "fail"),
    ],
)
def test_beam_spacing(run, spacing, shear, verdict):
    model, _ = portal(stations=every(50, 5950, spacing))
    checked = run(model, forces=shear and f"B,0,{shear},50", **MATERIALS)
    finding = checked.worst("beam-stirrup-spacing")
    assert (finding["verdict"], finding["actual"]) == (verdict, spacing)
    assert finding["missing"] == (["Q"] if verdict == "unknown" else [])


def test_zones(run):
    model, _ = portal(stations=every(50, 1450, 100) + every(1650, 4250, 200) + every(4450, 5950, 100))
    assert run(model).zones("B") == [(50, 1450, 100), (1450, 4450, 200), (4450, 5950, 100)]


def test_one_missing_stirrup_is_a_zone_of_its_own(run):
    checked = run(portal(stations=[x for x in every(125, 5875, 250) if x != 2125])[0])
    assert checked.zones("B") == [(125, 1875, 250), (1875, 2375, 500), (2375, 5875, 250)]
    assert [f["limit"] for f in checked.findings("beam-stirrup-spacing", verdict="fail")] == [412.5]


@pytest.mark.parametrize(("first", "verdict"), [(275, "pass"), (414, "fail")])
def test_gap_from_the_support(run, first, verdict):
    assert (
        run(portal(stations=every(first, 5990, 150))[0], **MATERIALS).verdict("beam-stirrup-spacing")
        == verdict
    )


def test_a_gap_at_an_end_with_no_support_is_not_a_sure_failure(run):
    model, _ = portal(stations=every(500, 5900, 150), columns=False, top=-25, bottom=-25)
    assert run(model, **MATERIALS).worst("beam-stirrup-spacing")["missing"] == ["Q", "support"]


def test_no_stirrups_fail(run):
    assert run(portal(stations=[])[0]).worst("beam-stirrup-spacing")["actual"] == 6000


def test_legs_of_a_set_add_up_and_cross_ties_do_not_halve_the_spacing(run):
    model, beam = portal(b=500, stations=every(100, 5900, 200))
    model.stirrups(beam, every(108, 5908, 200), box=(-110, -300, 110, 300))
    for x in every(200, 5800, 200):
        model.bar(beam, [(x, 60, 260), (x, 0, 260), (x, 0, -260), (x, 60, -260)], 8)
    (zone,) = run(model).member("B")["stirrup_zones"]
    assert (zone["spacing"], zone["legs"], zone["area"]) == (200, 4, pytest.approx(4 * 50.27, abs=0.1))


@pytest.mark.parametrize(
    ("diameter", "concrete", "verdict"),
    [
        (6, "B60", "pass"),
        (5.5, "B60", "fail"),
        (8, "B70", "pass"),
        (7.5, "B70", "fail"),
        (6, None, "unknown"),
    ],
)
def test_beam_stirrup_diameter(run, diameter, concrete, verdict):
    assert run(portal(stirrup=diameter)[0], concrete=concrete).verdict("beam-stirrup-diameter") == verdict


@pytest.mark.parametrize(
    ("size", "d", "spacing", "verdict"),
    [
        (400, 16, 240, "pass"),
        (400, 16, 241, "fail"),
        # 2Ø25 on a face of 250 × 199.5 is 1.97 %, so 10d.
        (250, 25, 250, "pass"),
        (250, 25, 251, "fail"),
        (800, 40, 500, "pass"),
        (800, 40, 501, "fail"),
    ],
)
def test_tie_spacing(run, size, d, spacing, verdict):
    model = Model()
    column(model, "C", 0, size=size, d=d, ties=every(50, 2950, spacing), tie=10)
    assert run(model, **MATERIALS).verdict("tie-spacing") == verdict


@pytest.mark.parametrize(("d", "verdict"), [(24, "pass"), (25, "fail")])
def test_tie_diameter(run, d, verdict):
    model = Model()
    column(model, "C", 0, d=d, tie=6)
    assert run(model, **MATERIALS).verdict("tie-diameter") == verdict


def test_a_column_is_measured_between_floors(run):
    model = Model()
    column(model, "C", 0, top=6000, ties=every(100, 2300, 200) + every(3100, 5900, 200))
    model.member("IfcBeam", "B", (200, 0, 2700), (3000, 0, 2700), 200, 600)
    checked = run(model)
    assert [(s["start"], s["end"]) for s in checked.member("C")["storeys"]] == [(0, 2400), (3000, 6000)]
    assert checked.verdict("tie-spacing") == "pass"


@pytest.mark.parametrize(("pitch", "verdict"), [(240, "pass"), (242, "fail")])
def test_a_spiral_is_spaced_at_its_pitch(run, pitch, verdict):
    pile = Concrete("IfcPile", "P", (0, 0, 0), (0, 0, 3000), 600.0)
    model = Model([pile])
    turns = np.arange(0, 2850 / pitch, 1 / 36)
    helix = [(75 + pitch * t, 245 * math.cos(math.tau * t), 245 * math.sin(math.tau * t)) for t in turns]
    model.bar(pile, helix, 10, mandrel=None)
    for angle in np.arange(6) * math.tau / 6:
        model.bar(pile, [(x, 232 * math.cos(angle), 232 * math.sin(angle)) for x in (60, 2940)], 16)
    checked = run(model, **MATERIALS)
    finding = checked.worst("tie-spacing")
    assert (finding["verdict"], finding["actual"]) == (verdict, pytest.approx(pitch, abs=0.3))
    assert (checked.member("P")["h"], checked.member("P")["cover"]) == pytest.approx((600, 50), abs=0.3)
    assert checked.verdict("mandrel-diameter") == "pass"


def test_ties_between_side_bars_are_not_stirrups(run):
    model, beam = portal(stations=every(300, 5700, 600))
    for x in every(600, 5400, 600):
        model.bar(beam, [(x, -120, -50), (x, -120, 20), (x, 120, 20), (x, 120, -50)], 6)
    assert run(model).worst("beam-stirrup-spacing")["actual"] == 600


def test_two_lapped_u_bars_are_one_stirrup(run):
    model, beam = portal(stations=[])
    for x in every(100, 5900, 200):
        for at, up in ((x, 1), (x + 8, -1)):
            corners = [(-121, 100), (-121, -271), (121, -271), (121, 100)]
            model.bar(beam, [(at, y, up * z) for y, z in corners], 8)
    assert [(zone["spacing"], zone["legs"]) for zone in run(model).member("B")["stirrup_zones"]] == [(200, 2)]


@pytest.mark.parametrize(("spacing", "verdict"), [(80, "pass"), (200, "unknown")])
def test_chord_stirrups_bridge_an_opening_in_the_web(run, spacing, verdict):
    """The chords are 220 deep, so half their h0 is 85."""
    model, beam = portal(stations=every(180, 1980, 200) + every(2620, 5900, 200))
    beam.openings.append(Concrete("", "duct", (2000, 0, 2700), (2600, 0, 2700), rectangle(400, 160)))
    for box in ((-150, -300, 150, -80), (-150, 80, 150, 300)):
        model.stirrups(beam, every(2060, 2540, spacing), box=box)
    assert run(model, **MATERIALS).verdict("beam-stirrup-spacing") == verdict


def test_inner_ties_do_not_stand_in_for_the_outer_ones(run):
    model = Model()
    member = column(model, "C", 0, ties=every(100, 2900, 400))
    model.stirrups(member, every(300, 2700, 400), box=(-90, -200, 90, 200))
    assert run(model).worst("tie-spacing")["actual"] == 400
