"""10.3.7, and the practice rules for bent-up bars."""

import math

import pytest
from building import MATERIALS, portal
from modelling import Model, Rebar

SIMPLE = "B,0,80,0\nB,3000,0,120\nB,6000,-80,0"
FIXED = "B,0,80,-90\nB,3000,0,60\nB,6000,-80,-90"


@pytest.mark.parametrize(
    ("steel", "diameter", "limit"),
    [("CB240-T", 8, 20), ("CB240-T", 20, 80), ("CB400-V", 18, 90), ("CB400-V", 20, 160)],
)
def test_mandrel(run, steel, diameter, limit):
    for mandrel, verdict in ((limit, "pass"), (limit - 1, "fail")):
        model = Model(bars=[Rebar("L", [(0, 0, 0), (900, 0, 0), (900, 0, 400)], diameter, mandrel, steel)])
        finding = run(model).worst("mandrel-diameter")
        assert (finding["verdict"], finding["actual"], finding["limit"]) == (verdict, mandrel, limit)


def test_a_sharp_corner_is_unknown(run):
    model = Model(bars=[Rebar("L", [(0, 0, 0), (900, 0, 0), (900, 0, 400)], 12, None, "CB400-V")])
    assert run(model).worst("mandrel-diameter")["missing"] == ["bend_radius"]


def test_stirrups_take_the_stirrup_steel(run):
    model, _ = portal()  # on a mandrel of 4d
    assert run(model, **MATERIALS).verdict("mandrel-diameter") == "pass"
    assert run(model, steel="CB400-V").worst("mandrel-diameter")["missing"] == ["stirrup_steel"]
    assert run(model, stirrup_steel="CB400-V").verdict("mandrel-diameter") == "fail"


def bent_up(ys=(0,), *, d=16, angle=45, gap=400, tail=900, shift=0, mandrel=80, h=600, **portal_options):
    """Bars that rise to both supports. The upper bends are `gap` from the faces."""
    model, beam = portal(h=h, **portal_options)
    z = h / 2 - 50
    run = 2 * z / math.tan(math.radians(angle))
    reach = tail + ((mandrel + d) / 2 * math.tan(math.radians(angle / 2)) if mandrel else 0)
    for y in ys:
        half = [(gap - reach, y + shift, z), (gap, y + shift, z), (gap + run, y, -z)]
        model.bar(beam, half + [(6000 - x, y, z) for x, y, z in reversed(half)], d, mandrel=mandrel)
    return model


def test_a_right_bent_up_bar_passes_everything(run):
    checked = run(bent_up(), **MATERIALS)
    assert {f["verdict"] for f in checked.findings(member="B") if "bent-bar" in f["rule"]} == {"pass"}
    assert len([f for f in checked.findings() if "bent-bar" in f["rule"]]) == 7


@pytest.mark.parametrize(
    ("tail", "forces", "verdict"),
    [
        (160, SIMPLE, "pass"),
        (159, SIMPLE, "fail"),
        (320, FIXED, "pass"),
        (319, FIXED, "fail"),
        (320, None, "pass"),
        (319, None, "fail"),
    ],
)
def test_tail(run, tail, forces, verdict):
    finding = run(bent_up(tail=tail), forces=forces).worst("bent-bar-tail")
    assert (finding["verdict"], finding["actual"]) == (verdict, pytest.approx(tail, abs=0.1))


@pytest.mark.parametrize(
    ("rule", "options", "verdict"),
    [
        ("angle", {"angle": 46.5}, "pass"),
        ("angle", {"angle": 47.5}, "fail"),
        ("angle", {"angle": 60, "h": 810}, "pass"),
        ("angle", {"angle": 60, "h": 800}, "fail"),
        ("angle", {"angle": 30, "h": 390}, "pass"),
        ("angle", {"angle": 30, "h": 400}, "fail"),
        ("plane", {"shift": 15}, "pass"),
        ("plane", {"shift": 18}, "fail"),
        ("symmetry", {"ys": (8,)}, "pass"),
        ("symmetry", {"ys": (9,)}, "fail"),
        ("symmetry", {"ys": (-40, 40)}, "pass"),
        ("symmetry", {"ys": (-40, 10)}, "fail"),
        ("corner", {"ys": (-55, 55)}, "pass"),
        ("corner", {"ys": (-100, 100), "bottom": None}, "fail"),
        ("share", {"ys": (-35, 35), "d": 20, "mandrel": 160}, "pass"),
        ("share", {"ys": (-35, 35), "d": 22, "mandrel": 176}, "fail"),
    ],
)
def test_limits_of_bent_up_bars(run, rule, options, verdict):
    assert run(bent_up(**options)).verdict(f"bent-bar-{rule}") == verdict


@pytest.mark.parametrize(
    ("gap", "forces", "verdict"),
    [
        (50, SIMPLE, "pass"),
        (49, SIMPLE, "fail"),
        (275, FIXED, "pass"),
        (274, FIXED, "fail"),
        (100, None, "unknown"),
    ],
)
def test_distance_from_the_support(run, gap, forces, verdict):
    assert run(bent_up(gap=gap, tail=700), forces=forces).verdict("bent-bar-position") == verdict


def test_cranks_and_hooks_are_not_bent_up_bars(run):
    model, beam = portal()
    model.bar(beam, [(500, 0, -250), (2000, 0, -250), (2120, 0, -230), (3000, 0, -230)], 20)
    model.bar(beam, [(3500, 0, -250), (5500, 0, -250), (5250, 0, 0)], 12)
    assert run(model).member("B")["bent_bars"] == []
