"""Clauses of TCVN 5574 that are easily misread: laps in one section, concrete alone, hangers, and others."""

import math
from functools import partial

import pytest
from building import MATERIALS, every, portal, secondary
from designs import column, falling_shear, point_loads, simple_beam, table, two_faces
from formulas import worked

from checker.model.layout import Lap, Splice

near = partial(pytest.approx, rel=0.005)
OLD = {"rules": ["tcvn5574-2012"], "concrete": "B20", "steel": "CII", "stirrup_steel": "CI"}


def lapped(centres, length, *, hooks=False):
    """One bottom bar of Ø16 for each centre, lapped there."""
    model = simple_beam(400, 600, [], top=[(2, 16, 45)], stirrup=10)
    for i, centre in enumerate(centres):
        y = -150 + 280 * i / (len(centres) - 1)
        for far, tip, beside in ((-900, centre + length / 2, 0), (6900, centre - length / 2, 16)):
            back = tip + math.copysign(80, far)
            points = [(far, -255), (tip, -255), *[(tip, -175), (back, -175)] * hooks]
            model.bar(model.concrete[2], [(x, y + beside, z) for x, z in points], 16)
    return model


@pytest.mark.parametrize(("apart", "factor"), [(0, 2.0), (500, 2.0), (800, 2.0), (870, 1.2)])
def test_laps_anywhere_within_one_length_are_in_one_section(run, apart, factor):
    # The bars are fully used. L0,an = 350 × 16 / (4 × 2.5 × 1.05) = 533 mm, and 1.3 × 1.2 × 533 = 832 mm.
    forces = table([(0, 0, 200), (6000, 0, 200)])
    found = run(lapped([2600, 2600 + apart], 700), forces=forces, **MATERIALS).worst("lap-length", "B")
    assert (found["verdict"], found["limit"]) == ("pass" if factor < 2 else "fail", near(factor * 533.3))


@pytest.mark.parametrize(
    ("offsets", "share"),
    [((600, 600), (2 / 3, 1)), ((300, 300), 1), ((600, 1200), 2 / 3), ((1100, 2200), 1 / 3)],
)
def test_laps_that_may_lie_to_either_side_give_a_range(offsets, share):
    lap = Lap(As=900, splices=[Splice(offset=offset, area=300) for offset in (0, *offsets)])
    assert worked("tcvn5574-2018", "share_within(lap, 1 m) / 100 %", items={"lap": lap}) == near(share)


@pytest.mark.parametrize(("apart", "verdict"), [(450, "fail"), (600, "pass")])
def test_laps_in_one_section_under_the_2012_edition(run, apart, verdict):
    # A lap needs (0.9 × 280 / 11.5 + 11) × 16 = 527 mm.
    assert run(lapped([2700, 2700 + apart], 700), **OLD).verdict("lapped-share", "B") == verdict


@pytest.mark.parametrize("options", [MATERIALS | {"steel": "CB240-T"}, OLD | {"steel": "CI"}])
@pytest.mark.parametrize(("hooks", "verdict"), [(False, "fail"), (True, "pass")])
def test_plain_bars_are_lapped_with_hooks(run, options, hooks, verdict):
    assert run(lapped([3000, 3000], 1200, hooks=hooks), **options).verdict("plain-lap-hook", "B") == verdict


@pytest.mark.parametrize(
    ("concrete", "verdict"),
    [
        ("B10", "fail"),
        ("B12,5", "fail"),
        ("M150", "fail"),
        ("B15", "pass"),
        ("M300", "pass"),
        ("C8/10", "unknown"),
    ],
)
def test_the_least_class_of_concrete(run, concrete, verdict):
    checked = run(portal()[0], **MATERIALS | {"concrete": concrete})
    assert [f["verdict"] for f in checked.findings("concrete-class")] == [verdict] * 3


@pytest.mark.parametrize(("count", "verdict"), [(1, "fail"), (2, "pass")])
def test_a_narrow_beam_carries_two_bars_into_its_supports(run, count, verdict):
    model = simple_beam(150, 350, [(count, 16, 40)], span=3500)
    assert run(model, **MATERIALS).verdict("bars-into-supports", "B") == verdict


def sparse_beam():
    """h0 = 400 and Rbt·b·h0 = 105 kN. Its stirrups are between 0.5·h0 and 0.75·h0 apart."""
    return simple_beam(250, 450, [(3, 20, 50)], top=[(2, 20, 50)], span=5000, step=250)


def with_axial(Q, N):
    rows = [(0, Q, N), (1500, Q, N), (1500, 0, N), (3500, 0, N), (3500, -Q, N), (5000, -Q, N)]
    return table(rows, "member,x (mm),Q (kN),N (kN)")


@pytest.mark.parametrize(
    ("forces", "limit"),
    [
        # At 3·h0 the concrete carries 52.5 kN, and the shear has fallen by 36.
        (falling_shear(85, 30, 5000), 300),
        (falling_shear(92, 30, 5000), 200),
        # A load at 1.5·h0 meets 105 kN.
        (point_loads(100, 600, 5000), 300),
        (point_loads(110, 600, 5000), 200),
        (point_loads(55, 1500, 5000), 200),
        # φn is 1 − 0.533 / 2.1 = 0.746 under this tension, and 1.184 under this compression.
        (with_axial(45, 0), 300),
        (with_axial(45, -60), 200),
        (with_axial(60, 300), 300),
    ],
    ids=range(8),
)
def test_close_stirrups_are_due_only_where_the_concrete_fails_on_some_crack(run, forces, limit):
    found = run(sparse_beam(), forces=forces, **MATERIALS).worst("beam-stirrup-spacing", "B")
    assert (found["verdict"], found["limit"]) == ("pass" if limit > 250 else "fail", near(limit))


def test_like_beams_with_the_same_peak_shear_are_judged_by_their_own_cracks(run):
    model = sparse_beam()
    other = model.member("IfcBeam", "D", (0, 0, 1000), (5000, 0, 1000), 250, 450)
    model.stirrups(other, every(125, 4875, 250), diameter=8, cover=15)
    for z, ys in ((-175, (-85, 0, 85)), (175, (-85, 85))):
        for y in ys:
            model.bar(other, [(-900, y, z), (5900, y, z)], 20)
    forces = "member,x (mm),Q (kN)\n"
    for name, a in (("B", 600), ("D", 1500)):
        forces += point_loads(100, a, 5000).partition("\n")[2].replace("B", name)
    checked = run(model, forces=forces, **MATERIALS)
    assert [checked.verdict("beam-stirrup-spacing", name) for name in "BD"] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("N", "parameters", "verdict"),
    [(0, None, "pass"), (-30, None, "fail"), (0, {"long_term_loads_only": True}, "fail")],
)
def test_the_short_anchorage_at_a_free_support_takes_the_factors_on_Qb1(run, N, parameters, verdict):
    # Qb,1 = 52.5 kN; 47.3 with γb1, and 45.8 with this tension. The bars pass the face by 6d.
    model = simple_beam(250, 450, [(3, 20, 50)], top=[(2, 20, 50)], span=5000, past=120)
    rows = [(-500, 50, 0, N), (0, 50, 0, N), (2500, 0, 62, N), (5000, -50, 0, N), (5500, -50, 0, N)]
    forces = table(rows[1:-1], "member,x (mm),Q (kN),M (kNm),N (kN)")
    assert (
        run(model, forces=forces, parameters=parameters, **MATERIALS).verdict("beam-anchorage", "B")
        == verdict
    )


@pytest.mark.parametrize(("step", "verdict"), [(200, "pass"), (300, "unknown"), (380, "fail")])
def test_ties_round_bars_of_two_sizes(run, step, verdict):
    # 15d is 210 for the Ø14 and 330 for the Ø22.
    model = column(350, 700, [])
    model.bars = []
    member = model.concrete[0]
    model.stirrups(member, every(50, 2950, step), cover=15)
    for y, z, d in [*two_faces(350, 700, 3, 22, 40), (-135, 0, 14), (135, 0, 14)]:
        model.bar(member, [(25, y, z), (2975, y, z)], d)
    assert run(model, **MATERIALS).verdict("tie-spacing", "C") == verdict


@pytest.mark.parametrize(
    ("depth", "by_clause", "by_practice"),
    # b + 2h and Str are 700 and 1200 for the shallow beam, and 1200 and 700 for the deep one.
    [(250, 4, 8), (500, 8, 4)],
)
def test_hangers_count_in_the_zone_of_the_clause_and_in_that_of_practice(run, depth, by_clause, by_practice):
    hangers = [3000 + side * offset for offset in (150, 250, 400, 450) for side in (-1, 1)]
    model, _ = portal(stations=sorted(every(100, 5900, 200) + hangers))
    secondary(model, h=depth)
    checked = run(model, forces="member,x (mm),F (kN)\nB,3000,100\n", **MATERIALS)
    for rule, sets in (("hanger-area", by_clause), ("hanger-zone-area", by_practice)):
        found = checked.worst(rule, "B")
        assert found["actual"] == near(sets * 32 * math.pi * 0.170)
        assert found["verdict"] == ("pass" if sets == 8 else "fail")


@pytest.mark.parametrize(("T", "twisted"), [(0.0002, False), (-0.03, False), (0.5, True)])
def test_a_torque_that_is_noise_asks_for_nothing(run, T, twisted):
    forces = table([(0, 20, 0, T), (6000, -20, 0, T)], "member,x (mm),Q (kN),M (kNm),T (kNm)")
    assert bool(run(portal()[0], forces=forces, **MATERIALS).findings("torsion", "B")) == twisted
