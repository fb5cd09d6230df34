"""Steel that is missing from slabs, stair flights, walls and footings never conforms, in any pack."""

import math
import random

import pytest
from building import MATERIALS
from modelling import Concrete, Model, rectangle
from plates import beam, cut, flat_slab, floor, pad, remove, row, stair, wall
from test_invariance import elsewhere

INF = math.inf
EN = {"rules": "en1992", "concrete": "C25/30", "steel": "B500B", "stirrup_steel": "B500B"}
SOUND = {
    "floor": floor,
    "one span": lambda: floor(spans=(4200,), balcony=0, width=3000),
    "flat slab": flat_slab,
    "stair": stair,
    "stair without steps": lambda: stair(steps=False),
    "steep stair": lambda: stair(rise=2400),
    "wall": wall,
    "pad": pad,
}


def failed(result):
    return {finding["rule"] for finding in result.findings(member="P", verdict="fail")}


@pytest.mark.parametrize("options", [MATERIALS, EN], ids=["tcvn", "en"])
@pytest.mark.parametrize("name", SOUND)
def test_sound_plates_do_not_fail(run, name, options):
    assert failed(run(SOUND[name](), writer=elsewhere(random.Random(name)), **options)) - {"cover"} <= {
        "footing-least-steel"  # a warning, which the pad meets under TCVN only
    }


MISSING = {
    "a break in the span": (lambda: cut(floor(), "bottom", 0, 1300, 1400), "slab-least-steel"),
    "a break near a support": (lambda: cut(floor(), "bottom", 0, 500, 560), "missing-bars"),
    "a break at a support": (lambda: cut(floor(), "bottom", 0, 200, 300), "slab-bars-into-supports"),
    "one span bare": (lambda: cut(floor(), "bottom", 0, 3700, INF), "slab-least-steel"),
    "a band bare": (lambda: remove(floor(), "bottom", axis=1, low=2000, high=3200), "slab-least-steel"),
    "a side bare": (lambda: remove(floor(), "bottom", axis=1, low=3500), "slab-least-steel"),
    "three bars gone": (lambda: remove(floor(), "bottom", axis=1, low=2000, high=2600), "slab-bar-spacing"),
    "no bars across": (lambda: remove(floor(), "across"), "missing-bars"),
    "a token overlap": (lambda: cut(floor(), "bottom", 0, 1850, 1800, (0, 10, 0)), "lap-length"),
    "a token overlap, apart": (lambda: cut(floor(), "bottom", 0, 1850, 1800, (0, 70, 0)), "lap-length"),
    "short in the beam": (lambda: cut(floor(), "bottom", 0, -INF, 100), "plate-anchorage"),
    "no top bars": (lambda: remove(floor(), "top"), "missing-top-bars"),
    "half the top bars": (lambda: remove(floor(), "top", axis=1, low=2000), "missing-top-bars"),
    "three top bars gone": (lambda: remove(floor(), "top", axis=1, low=2000, high=2600), "missing-top-bars"),
    "no top bars at a free edge": (lambda: remove(floor(), "top", axis=1, high=800), "missing-top-bars"),
    "no balcony bars": (lambda: remove(floor(), "balcony"), "slab-least-steel"),
    "short balcony bars": (lambda: cut(floor(), "balcony", 0, 7300, INF), "missing-bars"),
    "loose balcony bars": (lambda: cut(floor(), "balcony", 0, -INF, 6620), "plate-anchorage"),
    "a stretch of balcony": (lambda: remove(floor(), "balcony", axis=1, high=1500), "missing-bars"),
    "no bars over a column": (lambda: remove(flat_slab(), "top y", low=4000, high=6000), "missing-bars"),
    "a flat slab's bottom": (lambda: remove(flat_slab(), "bottom y"), "slab-least-steel"),
    "a stair's main bars": (lambda: remove(stair(), "main"), "slab-least-steel"),
    "a stair's bars broken": (lambda: cut(stair(steps=False), "main", 0, 1500, 1700), "slab-least-steel"),
    "a stair's bars loose": (lambda: cut(stair(), "main", 0, 2680, INF), "plate-anchorage"),
    "an IfcStair": (lambda: remove(stair(ifc_class="IfcStair"), "main", axis=1, low=300), "missing-bars"),
    "a wall's face": (lambda: remove(wall(), "back vertical", "back horizontal"), "wall-least-steel"),
    "a wall's upper bars": (lambda: remove(wall(), "front horizontal", axis=2, low=1500), "missing-bars"),
    "a wall's end": (lambda: remove(wall(), "front vertical", low=2500), "wall-least-steel"),
    "a wall's bars broken": (lambda: cut(wall(), "back vertical", 2, 2000, 2100), "wall-least-steel"),
    "no starters": (lambda: remove(wall(), "front starter", "back starter"), "missing-starters"),
    "shallow starters": (lambda: cut(wall(), "front starter", 2, -INF, -100), "plate-anchorage"),
    "a pad's direction": (lambda: remove(pad(), "x"), "missing-bars"),
    "a pad's half": (lambda: remove(pad(), "y", low=1100), "missing-bars"),
    "a pad's short bars": (lambda: cut(pad(), "x", 0, 1500, INF), "plate-anchorage"),
}


@pytest.mark.parametrize("name", MISSING)
def test_missing_steel_fails(run, name):
    make, rule = MISSING[name]
    assert rule in failed(run(make(), writer=elsewhere(random.Random(name)), **MATERIALS))


@pytest.mark.parametrize("pack", ["en1992", "tcvn5574-2012", "tcvn5574-1991", "ba1945"])
@pytest.mark.parametrize("name", ["a band bare", "no balcony bars", "a wall's face", "a pad's direction"])
def test_in_every_pack(run, name, pack):
    assert "missing-bars" in failed(run(MISSING[name][0](), rules=pack))


def test_a_flight_is_as_thick_as_its_waist(run):
    flight = run(stair()).member("P")
    (main,) = (layer for layer in flight["layers"] if layer["diameter"] == 12)
    assert (flight["kind"], flight["h"], main["h0"]) == ("slab", 140, pytest.approx(140 - 31, abs=0.1))


def test_bars_that_meet_end_to_end_may_be_coupled(run):
    result = run(cut(floor(), "bottom", 0, 1800, 1810), **MATERIALS)
    assert not failed(result) and result.worst("lap-length", "P")["missing"].count("coupler") == 1


def test_a_slab_with_no_supports_and_only_top_bars_may_be_a_cantilever(run):
    model = remove(floor(), "bottom", "across")
    model.concrete, model.bars = model.concrete[:1], [bar for bar in model.bars if "Ø" not in bar.name]
    result = run(model, **MATERIALS)
    assert not failed(result) and result.worst("missing-bars", "P")["missing"] == ["support"]


def test_a_long_overhang_may_rest_on_what_is_not_modelled(run):
    result = run(floor(balcony=3400), **MATERIALS)
    assert not failed(result) and result.worst("missing-bars", "P")["missing"] == ["support"]


def test_a_balcony_round_a_corner_needs_top_bars_both_ways_and_no_bottom_bars(run):
    model = Model()
    model.member("IfcSlab", "P", (-125, 2500, 75), (5125, 2500, 75), 5250, 150)
    for name, start, end in (("W", (0, -125), (0, 4125)), ("E", (4000, -125), (4000, 4125))):
        beam(model, name, (*start, -100), (*end, -100))
    for name, start, end in (("S", (125, 0), (3875, 0)), ("N", (125, 4000), (3875, 4000))):
        beam(model, name, (*start, -100), (*end, -100))
    row(model, "bottom", 10, [(-95, 200, 30), (4095, 200, 30)], (0, 200, 0), 19)
    row(model, "bottom", 10, [(200, -95, 40), (200, 4095, 40)], (200, 0, 0), 19)
    row(model, "east", 10, [(3000, -50, 120), (5095, -50, 120)], (0, 200, 0), 26)
    row(model, "north", 10, [(-50, 3000, 110), (-50, 5095, 110)], (200, 0, 0), 26)
    assert not failed(run(model, **MATERIALS))
    assert "missing-bars" in failed(run(remove(model, "north"), **MATERIALS))


def banded(heavy):
    """5 m by 3 m and 160 thick, spanning along y. Ø8 at 200, with Ø16 between them at each of `heavy`."""
    model = Model()
    model.member("IfcSlab", "P", (0, 1500, 80), (5000, 1500, 80), 3000, 160)
    for y in (0, 3000):
        beam(model, "B", (0, y, -90), (5000, y, -90))
    row(model, "field", 8, [(100, -90, 30), (100, 3090, 30)], (200, 0, 0), 25)
    row(model, "across", 10, [(30, 200, 43), (4970, 200, 43)], (0, 150, 0), 18)
    for x in heavy:
        row(model, "band", 16, [(x, -90, 30), (x, 3090, 30)], (200, 0, 0), 5)
    return model


@pytest.mark.parametrize(
    ("heavy", "moment", "verdict"),
    [((200, 4000), 11, "pass"), ((200, 4000), 12, "fail"), ((2000,), 12, "unknown")],
)
def test_the_field_carries_the_moment_unless_a_heavy_strip_lies_where_it_is_greatest(
    run, heavy, moment, verdict
):
    # 251.3 × 350 = 88.0 kN; x = 6.1 mm; Mu = 88.0 × (130 − 3.0) = 11.2 kNm. The bars across are the stronger.
    result = run(banded(heavy), forces=f"member,M (kNm/m)\nP,{moment}", **MATERIALS)
    assert result.verdict("plate-bending", "P") == verdict


@pytest.mark.parametrize(("spacing", "verdict"), [(200, "pass"), (250, "fail")])
def test_top_steel_under_a_hogging_moment(run, spacing, verdict):
    # 0.1 % of 1000 × 125 is 125 mm²; Ø6 gives 141 at 200, and 113 at 250.
    model = floor(spans=(4200,), balcony=0, width=3000)
    row(model, "top", 6, [(-95, 100, 125), (4295, 100, 125)], (0, spacing, 0), 2800 // spacing + 1)
    result = run(model, forces="member,M (kNm/m)\nP,8\nP,-2", **MATERIALS)
    assert result.verdict("slab-least-hogging-steel", "P") == verdict


@pytest.mark.parametrize("options", [MATERIALS, EN], ids=["tcvn", "en"])
def test_a_window_with_links_over_it(run, options):
    model = wall()
    window = Concrete("", "window", (2000, -200, 1600), (2000, 200, 1600), rectangle(1200, 1200))
    model.concrete[0].openings.append(window)
    for side, y in (("front", -58), ("back", 58)):
        remove(model, f"{side} vertical", low=1400, high=2600)
        row(model, "sill", 12, [(1500, y, 0), (1500, y, 970)], (200, 0, 0), 6)
        remove(model, f"{side} horizontal", axis=2, low=1000, high=2200)
        for start, end in ((30, 1370), (2630, 3970)):
            row(model, "pier", 10, [(start, 1.19 * y, 1100), (end, 1.19 * y, 1100)], (0, 0, 200), 6)
    loop = [
        (1500, y, z) for y, z in ((0, 2960), (-58, 2960), (-58, 2240), (58, 2240), (58, 2960), (10, 2960))
    ]
    row(model, "link", 10, loop, (200, 0, 0), 6)
    assert not failed(run(model, **options)) - {"cover"}
    assert "missing-bars" in failed(run(remove(model, "link"), **options))


@pytest.mark.parametrize(("side", "verdict"), [(2600, "pass"), (3600, "unknown"), (5200, "fail")])
def test_a_thick_raft_needs_wider_gaps_than_a_pad(run, side, verdict):
    model = Model()
    model.member("IfcFooting", "P", (0, side / 2, 400), (side, side / 2, 400), side, 800)
    row(
        model, "x", 25, [(60, 80, 70), (side - 60, 80, 70)], (0, 80, 0), side // 80 - 1
    )  # 55 clear; 2.5d is 62.5
    row(model, "y", 25, [(100, 60, 95), (100, side - 60, 95)], (200, 0, 0), side // 200)
    assert run(model, **MATERIALS).verdict("plate-clear-gap", "P") == verdict


def test_a_wall_with_a_step_has_a_range_for_its_thickness(run):
    model = wall()
    model.concrete[0].outline = [
        (-100, -1500),
        (200, -1500),
        (200, -500),
        (100, -500),
        (100, 1500),
        (-100, 1500),
    ]
    # EN asks for 0.1 % of the thickness at each face: 200 to 300 mm²/m. Ø8 at 200 is 251.
    for bar in model.bars:
        bar.diameter = 8 if "vertical" in bar.name else bar.diameter
    assert run(model, **EN).verdict("wall-least-steel", "P") == "unknown"
