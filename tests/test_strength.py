"""How forces meet the steel: cut-offs, changes of spacing, load cases, both axes, and what stays unknown."""

import math
import re
from functools import partial

import numpy as np
import pytest
from building import MATERIALS, every, portal, secondary
from designs import column, point_loads, simple_beam, spread_load, table, two_faces
from modelling import Model

from checker.dsl.evaluate import Evaluation
from checker.dsl.judge import judge
from checker.model.series import pick
from checker.outputs.language import Language
from checker.outputs.report import render

near = partial(pytest.approx, rel=0.005)
STRENGTH = ("flexure", "shear", "column")


def Mu(area, b, h0, Rs=350, Rb=14.5):
    return Rs * area * (h0 - Rs * area / (Rb * b) / 2) / 1e6


def test_nothing_passes_without_forces(run):
    checked = run(portal()[0], **MATERIALS)
    assert {f["verdict"] for topic in STRENGTH for f in checked.findings(topic)} == {"unknown"}
    assert all(checked.findings(topic) for topic in STRENGTH)
    assert not checked.findings("torsion")


def test_a_concrete_that_the_pack_lacks_is_never_guessed(run):
    checked = run(portal()[0], forces=spread_load(20), **MATERIALS | {"concrete": "C25/30"})
    for topic in ("flexure", "shear"):
        found = checked.worst(topic, "B")
        assert (found["verdict"], found["missing"]) == ("unknown", ["concrete"])
        assert "C25/30" in found["notes"][0]


@pytest.mark.parametrize(("start", "verdict"), [(700, "pass"), (1500, "fail")])
def test_a_bar_counts_as_far_as_it_is_anchored(run, start, verdict):
    # Two bars carry 114 kNm, which a parabola of 200 kNm passes 1030 mm from the support.
    model = simple_beam(300, 600, [(2, 20, 45), (1, 25, 45, start, 6000 - start)])
    found = run(model, forces=spread_load(190), **MATERIALS).worst("flexure", "B")
    assert found["verdict"] == verdict
    if verdict == "fail":
        assert found["place"]["start"] in (near(start), near(6000 - start))
        assert (found["actual"], found["limit"]) == (near(142.5), near(Mu(200 * math.pi, 300, 555)))


def test_hogging_needs_top_bars(run):
    forces = table([(0, 50, -80), (3000, 0, 40), (6000, -50, -10)])
    checked = run(simple_beam(300, 600, [(3, 20, 45)], top=[(2, 12, 45)]), forces=forces, **MATERIALS)
    (found,) = checked.findings("flexure", "B", "fail")
    assert (found["place"]["start"], found["limit"]) == (
        pytest.approx(0, abs=1),
        near(Mu(72 * math.pi, 300, 555)),
    )


@pytest.mark.parametrize("step", [200, 350])
def test_compression_bars_count_where_stirrups_hold_them(run, step):
    # x = (1963 − 628) × 350 / (14.5 × 220) = 146.5; or, alone, 215.4 of the 242.7 allowed.
    area, pushed = 625 * math.pi, 200 * math.pi
    expected = Mu(area - pushed, 220, 455) + 350 * pushed * 410 / 1e6 if step == 200 else Mu(area, 220, 455)
    model = simple_beam(220, 500, [(4, 25, 45)], top=[(2, 20, 45)], step=step)
    assert run(model, forces=spread_load(150), **MATERIALS).worst("flexure", "B")["limit"] == near(expected)


def test_axial_tension_lowers_the_moment_capacity(run):
    rows = [(x, 0, M, -100) for x, M in ((0, 0), (3000, 90), (6000, 0))]
    forces = table(rows, "member,x (mm),Q (kN),M (kNm),N (kN)")
    found = run(simple_beam(300, 600, [(2, 20, 45)], top=[(2, 16, 45)]), forces=forces, **MATERIALS).worst(
        "flexure", "B"
    )
    pull = 350 * 200 * math.pi - 100e3
    expected = pull * (555 - pull / (14.5 * 300) / 2) + 100e3 * 255
    assert (found["verdict"], found["limit"]) == ("pass", near(expected / 1e6))


def test_a_beam_whose_supports_are_not_modelled_does_not_fail_at_its_bars_ends(run):
    model = simple_beam(300, 600, [(3, 20, 45, 25, 5975)])
    model.concrete = model.concrete[2:]
    assert run(model, forces=spread_load(150), **MATERIALS).verdict("flexure", "B") == "pass"


def test_a_crack_finds_the_wider_spacing_beyond_the_support_zone(run):
    # 170 kN holds to 2500. Ø8 at 250 from 1000 on: 87.4 kN of concrete and 56.9 kN of stirrups.
    stations = every(50, 950, 100) + every(1000, 5000, 250) + every(5050, 5950, 100)
    model = simple_beam(300, 600, [(3, 20, 45)], top=[(2, 20, 45)], stations=stations)
    checked = run(model, forces=point_loads(150, 2500, 6000), **MATERIALS)
    # Ø8 at 250 gives 68.4 N/mm, under 0.25·Rbt·b; at 3·h0 Qb is at its floor either way.
    expected = 0.5 * 1.05 * 300 * 555 + 0.75 * 170 * 32 * math.pi / 250 * 2 * 555
    failures = checked.findings("shear-strength", "B", "fail")
    assert [f["limit"] for f in failures] == [near(expected / 1000)] * 2
    spacing = int(re.search(r"Ø8 at (\d+) passes", failures[0]["fix"])[1])
    for step, verdict in ((spacing, "pass"), (spacing + 20, "fail")):
        mended = simple_beam(300, 600, [(3, 20, 45)], top=[(2, 20, 45)], step=step)
        assert (
            run(mended, forces=point_loads(150, 2500, 6000), **MATERIALS).verdict("shear-strength", "B")
            == verdict
        )


def test_hangers_do_not_count_as_shear_steel(run):
    hangers = [2750, 2790, 2830, 2870, 3130, 3170, 3210, 3250]
    model, _ = portal(stations=sorted(every(100, 2700, 200) + hangers + every(3300, 5900, 200)))
    secondary(model)
    # The shear is high only over the last 3·h0 before the secondary beam.
    rows = [(0, 20), (1350, 20), (1350, 150), (3000, 150), (3000, -20), (6000, -20)]
    found = run(model, forces=table(rows, "member,x (mm),Q (kN)"), **MATERIALS).worst("shear-strength", "B")
    assert found["limit"] == near((0.5 * 1.05 * 300 * 550 + 0.75 * 170 * 32 * math.pi / 200 * 1100) / 1000)


def test_the_worst_load_case_is_named(run):
    rows = [
        (case, x, 0, M * (x == 3000))
        for case, M in (("TH1", 80), ("TH2", 130), ("TH3", 60))
        for x in (0, 3000, 6000)
    ]
    forces = table(rows, "member,case,x (mm),Q (kN),M (kNm)")
    found = run(simple_beam(300, 600, [(2, 20, 45)]), forces=forces, **MATERIALS).worst("flexure", "B")
    assert (found["verdict"], found["actual"]) == ("fail", 130) and "TH2" in found["place"]["text"]


@pytest.mark.parametrize(("T", "verdict"), [(17.3, "pass"), (17.8, "fail")])
def test_torsion(run, T, verdict):
    model = simple_beam(300, 400, [(3, 20, 40)], top=[(3, 20, 40)], stirrup=10, step=150)
    forces = table([(0, 0, 0, T), (6000, 0, 0, T)], "member,x (mm),Q (kN),M (kNm),T (kNm)")
    found = run(model, forces=forces, **MATERIALS | {"stirrup_steel": "CB300-V"}).worst(
        "torsion-with-bending", "B"
    )
    assert (found["verdict"], found["limit"]) == (verdict, near(17.53))


def column_verdict(run, model, N, M, M2=0, **options):
    forces = table([(0, N, M, M2)], "member,x (mm),N (kN),M (kNm),M2 (kNm)", "C")
    return run(model, forces=forces, **MATERIALS, **options).worst("column", "C")


@pytest.mark.parametrize(
    ("N", "M", "M2", "verdict", "missing"),
    [
        (800, 200, 0, "pass", []),
        (800, 200, 5, "pass", []),
        (800, 200, 60, "pass", []),
        (800, 600, 60, "fail", []),
        (800, 100, 400, "fail", []),
        (5000, 0, 0, "fail", []),
        (-1000, 0, 0, "pass", []),
        (-1100, 0, 0, "fail", []),
    ],
)
def test_columns(run, N, M, M2, verdict, missing):
    found = column_verdict(run, column(400, 600, two_faces(400, 600, 4, 22, 40)), N, M, M2)
    assert found["verdict"] == verdict and set(missing) <= set(found["missing"])


def test_a_slender_column_needs_its_effective_length(run):
    model = column(250, 250, two_faces(250, 250, 2, 18, 40), height=5000)
    found = column_verdict(run, model, 600, 15)
    assert found["verdict"] == "unknown" and "effective_length_factor" in found["missing"]
    assert (
        column_verdict(run, model, 600, 15, parameters={"effective_length_factor": 0.7})["verdict"] == "pass"
    )
    assert (
        "buckles" in column_verdict(run, model, 600, 15, parameters={"effective_length_factor": 2.0})["fix"]
    )


def test_a_round_column_against_a_sum_over_its_area(run):
    bars = [(200 * math.sin(a), 200 * math.cos(a), 20) for a in np.arange(12) * math.pi / 6]
    # The neutral axis through the centre, on a grid of 1 mm.
    y, z = np.mgrid[-249.5:250, 0.5:250]
    stress = 14.5 * np.minimum(z / 250 * 0.0035 / 0.0015, 1) * (np.hypot(y, z) < 250)
    levels = np.array([level for _, level, _ in bars])
    forces = 100 * math.pi * np.clip(200000 * 0.0035 * levels / 250, -350, 350)
    N, M = (stress.sum() + forces.sum()) / 1e3, ((stress * z).sum() + forces @ levels) / 1e6
    model = column(500, 500, bars, round_=True)
    found = column_verdict(run, model, N, 0.6 * 150, 0.8 * 150, parameters={"column_casting_factor": 1.0})
    assert (found["verdict"], found["limit"]) == ("pass", pytest.approx(M, rel=0.01))


def slab(spacing):
    model = Model()
    plate = model.member("IfcSlab", "S", (0, 0, 0), (5000, 0, 0), 3000, 150)
    for x in every(50, 4950, spacing):
        model.bar(plate, [(x, -1480, -55), (x, 1480, -55)], 10)
    for y in every(-1450, 1450, 200):
        model.bar(plate, [(20, y, -46), (4980, y, -46)], 8)
    return model


@pytest.mark.parametrize(("M", "verdict"), [(22.5, "pass"), (23.2, "fail"), (-1, "fail")])
def test_slab_bending(run, M, verdict):
    checked = run(slab(150), forces=table([(0, M)], "member,x (mm),M (kNm/m)", "S"), **MATERIALS)
    found = checked.worst("flexure", "S")
    assert (found["verdict"], found["limit"]) == (
        verdict,
        near(Mu(25e3 * math.pi / 150, 1000, 130) * (M > 0)),
    )


@pytest.mark.parametrize(
    ("cells", "failing"),
    [
        ("940,0,300,600", []),
        ("960,0,300,600", ["steel-against-calculation"]),
        ("900,1100,300,600", ["stirrups-against-calculation"]),
        ("900,1000,250,600", ["size-against-calculation"]),
    ],
)
def test_against_the_calculation(run, cells, failing):
    forces = f"member,x (mm),M (kNm),As (mm2),Asw (mm2/m),b (mm),h (mm)\nB,3000,10,{cells}\n"
    checked = run(simple_beam(300, 600, [(3, 20, 45)], top=[(2, 25, 45)]), forces=forces, **MATERIALS)
    assert [f["rule"] for f in checked.findings("calculation", "B", "fail")] == failing
    assert checked.findings("calculation", "B", "pass")


@pytest.mark.parametrize("materials", [MATERIALS, {}], ids=["known", "unknown"])
def test_the_sweep_finds_what_judging_each_place_finds(run, materials):
    stations = every(50, 1250, 100) + every(1400, 4600, 200) + every(4750, 5950, 150)
    model = simple_beam(250, 500, [(2, 20, 45), (2, 18, 95, 900, 4700)], top=[(2, 16, 45)], stations=stations)
    rows = [(0, 140, -60, 10, 4), (2000, 90, 170, 10, 4), (2000, 10, 170, 10, 1), (6000, -110, -30, 10, 1)]
    forces = table(rows, "member,x (mm),Q (kN),M (kNm),N (kN),T (kNm)")
    swept = 0
    for finding in run(model, forces=forces, **materials).result.findings:
        rule, beam, item = finding.judgement.rule, finding.subject, finding.judgement.item
        if beam.name != "B" or not hasattr(item, "origin"):
            continue
        swept += 1
        for family in getattr(beam, rule.collection.name):
            if finding.verdict != "fail" or (family.origin, family.place.detail) == (
                item.origin,
                item.place.detail,
            ):
                for place in np.linspace(0, len(family.extent[0]) - 1, 12).astype(int):
                    other = judge(
                        rule,
                        Evaluation.of(finding.judgement.evaluation.rules, rule, beam),
                        pick(family, place),
                    )
                    assert other is None or other.gravity <= (
                        finding.judgement.gravity[0],
                        finding.judgement.gravity[1] + 1e-3,
                    )
    assert swept >= 6


def test_the_report_draws_demand_over_capacity(run):
    model = simple_beam(300, 600, [(2, 20, 45)])
    page = render(run(model, forces=spread_load(150), **MATERIALS).result, Language("en"))
    assert page.count('class="excess"') == 2 and "M (kNm)" in page and "Q (kN)" in page
    forces = table([(0, 800, 600)], "member,x (mm),N (kN),M (kNm)", "C")
    page = render(
        run(column(400, 600, two_faces(400, 600, 4, 22, 40)), forces=forces, **MATERIALS).result,
        Language("vi"),
    )
    assert "Biểu đồ tương tác" in page and 'class="over"' in page


@pytest.mark.parametrize(("M", "verdict"), [(80, "unknown"), (180, "fail")])
def test_a_moment_at_an_end_whose_support_is_not_modelled(run, M, verdict):
    model = simple_beam(300, 600, [(3, 20, 45, 25, 5975)])
    model.concrete = model.concrete[2:]
    checked = run(model, forces=f"member,x (mm),M (kNm),As (mm2)\nB,0,{M},900\n", **MATERIALS)
    assert (checked.verdict("flexure", "B"), checked.verdict("calculation", "B")) == (verdict, "pass")


@pytest.mark.parametrize(("d", "verdict"), [(12, "unknown"), (25, "pass")])
def test_rows_at_the_ends_alone_do_not_pass_the_sagging_between_them(run, d, verdict):
    # 300 kN over 6 m is 225 kNm, less the 80 at the ends.
    model = simple_beam(300, 600, [(2, d, 45)], top=[(2, 20, 45)])
    forces = table([(0, 150, -80), (6000, -150, -80)])
    assert run(model, forces=forces, **MATERIALS).verdict("flexure", "B") == verdict


def test_a_crack_between_two_point_loads(run):
    rows = [(0, 20), (2500, 20), (2500, 190), (3000, 190), (3000, -20), (6000, -20)]
    model = simple_beam(220, 500, [(2, 20, 50)], top=[(2, 20, 50)], step=150)
    found = run(model, forces=table(rows, "member,x (mm),Q (kN)"), **MATERIALS).worst("shear-strength", "B")
    expected = 1.5 * 1.05 * 220 * 450**2 / 500 + 0.75 * 170 * 32 * math.pi / 150 * 500
    assert (found["verdict"], found["limit"]) == ("fail", near(expected / 1000))


def test_a_beam_in_heavy_compression_is_not_failed_by_the_formula_for_bending(run):
    forces = table([(0, 30, 1400)], "member,x (mm),M (kNm),N (kN)")
    found = run(simple_beam(220, 500, [(2, 20, 50)]), forces=forces, **MATERIALS).worst("flexure", "B")
    assert (found["verdict"], found["missing"]) == ("unknown", ["strut"])


@pytest.mark.parametrize(
    ("corner_top", "extra_top", "moments", "verdict"),
    [(2975, 2000, (130, 0), "pass"), (2975, 500, (130, 0), "fail"), (2400, None, (0, 100), "fail")],
)
def test_a_column_is_judged_with_the_bars_that_it_has_at_each_height(
    run, corner_top, extra_top, moments, verdict
):
    # At 300 kN: 95 kNm with 4Ø16, 201 with 4Ø25 more, and 51 with no bars.
    model = column(350, 400, [])
    model.member("IfcBeam", "floor", (175, 0, 2800), (4000, 0, 2800), 250, 400)
    for z in (-155, 155):
        for y in (-130, 130):
            model.bar(model.concrete[0], [(-600, y, z), (corner_top, y, z)], 16)
        for y in (-42, 42) if extra_top else ():
            model.bar(model.concrete[0], [(-600, y, z), (extra_top, y, z)], 25)
    forces = table(zip((0, 3000), (300, 300), moments, strict=True), "member,x (mm),N (kN),M (kNm)", "C")
    checked = run(model, forces=forces, parameters={"effective_length_factor": 0.7}, **MATERIALS)
    assert checked.verdict("column-bending", "C") == verdict
