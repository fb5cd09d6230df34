"""10.3.5. For Ø20 CB400-V in B25, L0,an = 350 × 20 / (4 × 2.5 × 1.05) = 666.7, and 15d = 300."""

import math

import pytest
from building import MATERIALS, column, every, portal, secondary
from modelling import Model


@pytest.mark.parametrize(
    ("top", "bottom", "verdict"),
    [
        (667, 667, "pass"),
        (665, 700, "unknown"),
        (300, 700, "unknown"),
        (299, 700, "fail"),
        (700, 100, "unknown"),
        (700, 99, "fail"),
        (700, -30, "fail"),
    ],
)
def test_without_forces(run, top, bottom, verdict):
    assert run(portal(top=top, bottom=bottom)[0], **MATERIALS).verdict("beam-anchorage") == verdict


@pytest.mark.parametrize(
    ("shear", "bottom", "verdict"),
    [(86, 100, "pass"), (86, 99, "fail"), (87, 300, "pass"), (87, 299, "fail")],
)
def test_at_a_simple_support(run, shear, bottom, verdict):
    forces = f"B,0,{shear},0\nB,3000,0,100\nB,6000,-{shear},0"
    checked = run(portal(top=20, bottom=bottom)[0], forces=forces, **MATERIALS)
    assert checked.verdict("beam-anchorage") == verdict


@pytest.mark.parametrize(("top", "verdict"), [(516, "pass"), (514, "fail")])
def test_the_moment_sets_the_length(run, top, verdict):
    # M = 90: x = 550 − √(550² − 2 × 90e6 / (14.5 × 300)) = 39.0, As,cal = 14.5 × 300 × 39.0 / 350 = 484.7.
    # Lan = 666.7 × 484.7 / 628.3 = 514.3.
    forces = "B,0,100,-90\nB,3000,0,60\nB,6000,-100,-90"
    checked = run(portal(top=top - 0.3, bottom=300)[0], forces=forces, **MATERIALS)
    assert checked.verdict("beam-anchorage") == verdict


def test_a_hook_counts_along_its_arc(run):
    model, beam = portal(top=None)
    model.bar(beam, [(-200, 0, -50), (-200, 0, 250), (6200, 0, 250), (6200, 0, -50)], 20)
    top = [a for a in run(model).member("B")["anchorages"] if a["role"] == "top"]
    along = 200 + 300 - 2 * 90 + math.pi / 2 * 90
    assert [(a["length"], a["hook"]) for a in top] == [(pytest.approx(along, abs=0.2), 90)] * 2


@pytest.mark.parametrize(("steel", "verdict"), [("CB240-T", "fail"), ("CB400-V", None), (None, "unknown")])
def test_plain_bars_need_a_hook(run, steel, verdict):
    assert run(portal()[0], steel=steel).verdict("plain-bar-hook", "B") == verdict


def test_a_secondary_beam_is_simply_supported_on_the_main_one(run):
    model, _ = portal()
    secondary(model)
    supports = run(model).member("S")["supports"]
    assert [(s["kind"], s["start"], s["end"], s["free"]) for s in supports] == [
        ("beam", -300, 0, True),
        ("column", 3000, 3400, None),
    ]


def test_bars_lapped_with_a_u_bar_are_not_a_sure_failure(run):
    model, beam = portal(top=50, bottom=50)
    for y in (-80, 80):
        for face, sign in ((0, 1), (6000, -1)):
            inner, outer = face + sign * 900, face - sign * 700
            model.bar(beam, [(inner, y, 250), (outer, y, 250), (outer, y, -250), (inner, y, -250)], 20)
    finding = run(model, **MATERIALS).worst("beam-anchorage")
    assert finding["verdict"] == "unknown" and "lap" in finding["missing"]


@pytest.mark.parametrize(("depth", "verdict"), [(667, "pass"), (300, "unknown"), (299, "fail")])
def test_column_bars_in_a_footing(run, depth, verdict):
    model = Model()
    member = column(model, "C", 0)
    model.member("IfcFooting", "F", (0, 0, -800), (0, 0, 0), 1500, 1500)
    model.bar(member, [(-depth, 120, 140), (900, 120, 140)], 20)
    assert run(model, **MATERIALS).verdict("column-anchorage") == verdict


@pytest.mark.parametrize(("past", "verdict"), [(700, "pass"), (299, "fail")])
def test_a_cantilever(run, past, verdict):
    model = Model()
    column(model, "C", -400, size=800)
    beam = model.member("IfcBeam", "B", (0, 0, 2800), (1500, 0, 2800), 200, 400)
    model.stirrups(beam, every(50, 1450, 100))
    for y in (-50, 50):
        model.bar(beam, [(-past, y, 150), (1470, y, 150)], 20)
        model.bar(beam, [(-500, y, -150), (1470, y, -150)], 12)
    checked = run(model, **MATERIALS)
    assert [span["cantilever"] for span in checked.member("B")["spans"]] == [True]
    assert checked.verdict("beam-anchorage") == verdict


def test_no_top_bars_fail_once_the_moments_show_hogging(run):
    model, _ = portal(top=None)
    assert run(model, **MATERIALS).verdict("beam-anchorage") == "unknown"
    assert (
        run(model, forces="B,0,100,-90\nB,3000,0,60\nB,6000,-100,-90", **MATERIALS).verdict("anchorage")
        == "fail"
    )
