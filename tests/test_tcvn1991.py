"""The 1991 pack, on examples 9.9, 9.10 and 9.11 of its course text."""

import re

import pytest
from building import Checked, column, every
from formulas import worked
from modelling import Model

PACK = "tcvn5574-1991"
FLAGS = {"rules": [PACK], "concrete": "M200", "steel": "CII", "stirrup_steel": "CI"}
SUPPORTS = pytest.mark.parametrize("supports", ["columns", "walls", "none"])


def near(value):
    return pytest.approx(value, rel=0.01)


def shows(finding, value):
    figures = re.findall(r"\d+(?:\.\d+)?", " ".join([*finding["working"], finding["fix"] or ""]))
    return any(float(figure) == near(value) for figure in figures)


def errors(checked, *topics):
    failures = [f for topic in topics for f in checked.findings(topic, "B", "fail")]
    return {f["rule"] for f in failures if f["severity"] == "error"}


def verdicts(checked, topic):
    return {f["verdict"] for f in checked.findings(topic, "B")}


def girder(b, h, a, span, stations, supports, d=16):
    """B has its top at z = 3000. Gives the station of its first support's face, too."""
    model, past = Model(), 220 if supports == "walls" else 0
    for x, side in ((0, -1), (span, 1)):
        if supports == "columns":
            column(model, f"C{x}", x + side * 200)
        elif supports == "walls":
            centre, z = x + side * 110, (3000 - h) / 2
            model.member("IfcWall", f"W{x}", (centre, -1500, z), (centre, 1500, z), 220, 3000 - h)
    beam = model.member("IfcBeam", "B", (-past, 0, 3000 - h / 2), (span + past, 0, 3000 - h / 2), b, h)
    model.stirrups(beam, [past + x for x in stations], diameter=6, cover=15)
    inset = -350 if supports == "columns" else 25
    for y in (-b / 2 + 35, b / 2 - 35):
        for z, size in ((h / 2 - a, 12), (a - h / 2, d)):
            model.bar(beam, [(inset, y, z), (span + 2 * past - inset, y, z)], size)
    return model, beam, past


def rows(past, *points):
    return "".join(f"B,{past + x},{Q},{M}\n" for x, Q, M in points)


def secondary(model, x, b, name="S"):
    """200 × 300, from the side of B to a column."""
    beam = model.member("IfcBeam", name, (x, b / 2, 2850), (x, b / 2 + 3000, 2850), 200, 300)
    column(model, f"{name} column", x, b / 2 + 3200)
    model.stirrups(beam, every(50, 2950, 100), diameter=6)
    for y in (-55, 55):
        for z in (-105, 70):
            model.bar(beam, [(40 - b, y, z), (3350, y, z)], 12)


def example_9_9(run, supports, stations):
    model, _, past = girder(200, 400, 30, 4000, stations, supports)
    return run(model, forces=rows(past, (0, 90, 0), (2000, 0, 90), (4000, -90, 0)), **FLAGS)


def mirrored(half, span):
    return sorted({*half, *(span - x for x in half)})


@SUPPORTS
@pytest.mark.parametrize("middle", [[1250, 1500, 1750, 2000], [1100, 1250, 1400, 1550, 1700, 1850, 2000]])
def test_example_9_9(run, supports, middle):
    checked = example_9_9(
        run, supports, mirrored(every(50, 950, 150) + [1000] * (middle[0] > 1100) + middle, 4000)
    )
    assert verdicts(checked, "shear") == verdicts(checked, "stirrup-spacing") == {"pass"}
    assert checked.worst("shear-crushing")["limit"] == near(233.1)
    assert checked.worst("beam-stirrup-spacing")["limit"] == 150
    calculated = checked.worst("stirrup-spacing-for-shear")
    assert calculated["limit"] == near(183.5)
    assert shows(calculated, 342)
    assert shows(checked.worst("shear-strength"), 33.3)


def test_stirrups_wider_than_utt_fail_and_the_fix_passes(run):
    checked = example_9_9(run, "columns", every(100, 3900, 200))
    assert errors(checked, "shear", "stirrup-spacing") == {
        "shear-strength",
        "stirrup-spacing-for-shear",
        "beam-stirrup-spacing",
    }
    assert "Ø6 at 150 passes" in checked.worst("shear-strength")["fix"]


@pytest.mark.parametrize(("last", "verdict"), [(950, "pass"), (800, "fail")])
def test_the_support_zone_is_a_quarter_of_the_span(run, last, verdict):
    stations = mirrored(every(50, last, 150) + every(last + 200, 2000, 200), 4000)
    assert example_9_9(run, "columns", stations).verdict("beam-stirrup-spacing") == verdict


@pytest.mark.parametrize(
    ("shown_by", "verdict"), [("junction", "fail"), ("shear", "fail"), ("sway", "pass"), ("nothing", "pass")]
)
def test_the_support_zone_runs_to_the_first_point_load(run, shown_by, verdict):
    stations = mirrored(every(50, 1550, 150) + every(1750, 2950, 200), 6000)
    model, _, _ = girder(200, 400, 30, 6000, stations, "columns")
    forces = {
        "shear": rows(
            0, (0, 30, 0), (2400, 27, 68), (2400, 3, 68), (3600, -3, 68), (3600, -27, 68), (6000, -30, 0)
        ),
        "sway": rows(0, (0, 30, -60), (6000, 10, 60)),
    }
    if shown_by == "junction":
        secondary(model, 3000, 200)
    assert run(model, forces=forces.get(shown_by), **FLAGS).verdict("beam-stirrup-spacing", "B") == verdict


def example_9_10(run, supports, planes=(), secondaries=False, radius=5):
    """`planes` are the upper bend and the diameter of each pair of bent-up bars."""
    model, beam, past = girder(220, 450, 50, 3000, every(75, 2925, 150), supports, d=25)
    for (head, d), y in zip(planes, (40, 14), strict=False):
        half = [
            (max(head - 450, 25 - past if supports != "columns" else -350), 175),
            (head, 175),
            (head + 350, -175),
        ]
        for side in (-y, y):
            corners = half + [(3000 - x, z) for x, z in reversed(half)]
            model.bar(beam, [(past + x, side, z) for x, z in corners], d, mandrel=2 * radius * d)
    for x in (1000, 2000) * secondaries:
        secondary(model, x, 220, f"S{x}")
    forces = rows(
        past,
        (0, 170, 0),
        (1000, 170, 170),
        (1000, 0, 170),
        (2000, 0, 170),
        (2000, -170, 170),
        (3000, -170, 0),
    )
    return run(model, forces=forces, **FLAGS)


@SUPPORTS
def test_example_9_10_fails_with_stirrups_alone(run, supports):
    checked = example_9_10(run, supports)
    assert errors(checked, "shear") == {"shear-strength"}
    assert checked.worst("shear-crushing")["limit"] == near(277.2)
    finding = checked.worst("shear-strength")
    assert (finding["actual"], finding["limit"]) == (170, near(112.9))
    assert all(shows(finding, figure) for figure in (39.6, 60.3, 233, 385))


@pytest.mark.parametrize(
    ("supports", "secondaries", "planes", "radius"),
    [
        ("columns", False, [(50, 25), (550, 16)], 2.5),
        ("columns", True, [(200, 25), (650, 16)], 10),
        ("walls", True, [(100, 16), (670, 25)], 10),
        ("none", False, [(200, 25), (650, 16)], 10),
    ],
)
def test_example_9_10_passes_with_bent_up_bars(run, supports, secondaries, planes, radius):
    checked = example_9_10(run, supports, planes, secondaries, radius)
    assert verdicts(checked, "shear") == {"pass"}
    assert not errors(checked, "stirrup-spacing")
    assert checked.worst("shear-strength", "B")["limit"] == near(112.9 + 59.7)
    assert checked.worst("bent-bar-gap")["limit"] == near(233)


@pytest.mark.parametrize(
    ("planes", "failed"),
    [
        ([(50, 25), (550, 14)], {"shear-strength"}),
        ([(50, 25), (645, 16)], {"shear-strength", "bent-bar-gap"}),
        ([(245, 25), (650, 16)], {"shear-strength", "bent-bar-gap"}),
        ([(200, 25)], {"shear-strength", "bent-bar-gap"}),
    ],
)
def test_planes_too_light_or_too_far_apart(run, planes, failed):
    assert errors(example_9_10(run, "columns", planes), "shear") == failed


def test_a_first_gap_may_hold_a_support_that_is_not_modelled(run):
    finding = example_9_10(run, "none", [(300, 25), (660, 16)]).worst("bent-bar-gap")
    assert (finding["verdict"], finding["missing"]) == ("unknown", ["support"])


def example_9_11(tmp_path, supports, load, offsets, regular, **options):
    stations = mirrored(regular + [3000 - offset for offset in offsets], 6000)
    model, _, past = girder(300, 600, 40, 6000, stations, supports, d=22)
    secondary(model, 3000, 300)
    forces = {
        "shear": "member,x (mm),Q (kN)\nS,0,130\nS,3000,-130\n",
        "reaction": f"member,x (mm),F (kN)\nB,{past + 3000},130\n",
    }
    (tmp_path / "f.csv").write_text(forces[load], encoding="utf-8")
    path = model.write(tmp_path / "hangers.ifc")
    return Checked(path, forces=tmp_path / "f.csv", **FLAGS | {"stirrup_steel": "AI"} | options)


LAYOUTS = {
    "among the regular stirrups": ([150, 200, 250, 350, 400], every(100, 2900, 200)),
    "spread over Str": ([150, 250, 350, 450, 550], every(100, 2900, 200)),
    "close together": ([125, 175, 225, 275, 325], every(100, 2900, 200)),
    "in place of the regular stirrups": ([150, 250, 350, 450, 550], every(100, 2300, 200)),
    "from the faces": ([105, 205, 305, 405, 505], every(195, 2395, 200)),
}


@pytest.mark.parametrize(
    ("layout", "supports", "load"),
    list(
        zip(LAYOUTS, ("columns", "walls", "none", "columns", "none"), ("shear", "reaction") * 3, strict=False)
    ),
)
def test_example_9_11(tmp_path, supports, load, layout):
    offsets, regular = LAYOUTS[layout]
    checked = example_9_11(tmp_path, supports, load, offsets, regular)
    finding = checked.worst("hanger-area")
    assert verdicts(checked, "hanger") == {"pass"}, finding["working"]
    assert verdicts(checked, "beam-stirrup-spacing") == {"pass"}
    assert finding["limit"] == near(565)
    assert all(shows(finding, figure) for figure in (260, 1120, 230))

    sketched = example_9_11(tmp_path, supports, load, offsets[:4], regular)
    assert errors(sketched, "hanger") == {"hanger-area"}


def test_the_spacing_of_hangers_and_how_many_are_lacking(tmp_path):
    offsets, regular = LAYOUTS["spread over Str"]
    checked = example_9_11(tmp_path, "columns", "shear", offsets, regular)
    assert checked.worst("hanger-spacing")["limit"] == near(920 / 9)
    sketched = example_9_11(tmp_path, "columns", "shear", offsets[:4], regular)
    assert sketched.worst("hanger-area")["fix"].startswith("2 more")


def test_hangers_at_Rad(tmp_path):
    (tmp_path / "p.toml").write_text("[parameters]\nhangers_at_Rad = true\n", encoding="utf-8")
    options = {"project": tmp_path / "p.toml", "stirrup_steel": "CI"}
    checked = example_9_11(tmp_path, "columns", "shear", *LAYOUTS["spread over Str"], **options)
    finding = checked.worst("hanger-area")
    assert (finding["verdict"], finding["limit"]) == ("fail", near(812.5))
    assert "Rad" in " ".join(finding["working"])


@pytest.mark.parametrize(
    ("concrete", "verdict", "severity"),
    [("M200", "fail", "error"), ("M150", "fail", "warning"), ("C30/37", "unknown", "error")],
)
def test_only_a_confirmed_material_gives_an_error(run, concrete, verdict, severity):
    model, _, _ = girder(200, 400, 30, 4000, every(50, 3950, 150), "columns")
    checked = run(model, forces=rows(0, (0, 240, 0), (4000, -240, 0)), **FLAGS | {"concrete": concrete})
    finding = checked.worst("shear-crushing")
    assert (finding["verdict"], finding["severity"]) == (verdict, severity)


def test_shear_is_unknown_without_forces(run):
    model, _, _ = girder(200, 400, 30, 4000, every(50, 3950, 150), "columns")
    assert verdicts(run(model, **FLAGS), "shear") == {"unknown"}


def test_uct():
    assert [worked(PACK, f"uct({h} mm)") for h in (250, 450, 600, 1000)] == [125, 150, 200, 300]
