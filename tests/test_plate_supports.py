"""Bars of slabs, stairs and footings that are there, but not where or how their supports need them."""

import math

import pytest
from building import MATERIALS, every
from modelling import Concrete, Model
from plates import beam, cut, flat_slab, floor, remove, row, stair, wall


def failed(result, name="P"):
    return {finding["rule"] for finding in result.findings(member=name, verdict="fail")}


@pytest.mark.parametrize(("past", "verdict"), [(40, "unknown"), (210, "pass")])
def test_a_balcony_hook_must_come_near_the_far_side_of_its_beam(run, past, verdict):
    model = remove(floor(), "balcony")
    x = 6725 - past
    row(model, "hooked", 10, [(x, 100, -290), (x, 100, 120), (7895, 100, 120)], (0, 200, 0), 25)
    result = run(model, **MATERIALS)
    hooked = [bar for bar in result.member("P")["anchorages"] if bar["hook"]]
    assert [bar["hook"] for bar in hooked] == [90] and result.verdict("plate-anchorage", "P") == verdict


@pytest.mark.parametrize(("edges", "verdict"), [((0, 4200), "pass"), ((0,), "unknown")])
def test_a_hogging_moment_in_one_span_may_be_at_either_edge(run, edges, verdict):
    model = floor(spans=(4200,), balcony=0, width=3000)
    for x in edges:
        out = 1 if x else -1
        corners = [(x + 90 * out, 100, -250), (x + 90 * out, 100, 120), (x - 1100 * out, 100, 120)]
        row(model, "top", 10, corners, (0, 200, 0), 15)
    result = run(model, forces="member,M (kNm/m)\nP,8\nP,-6", **MATERIALS)
    assert result.verdict("plate-bending", "P") == verdict and not failed(result)


def test_a_flat_slab_may_hog_at_its_edge_columns(run):
    assert run(flat_slab(), **MATERIALS).verdict("missing-bars", "P") is None
    result = run(cut(flat_slab(), "top x", 0, -math.inf, 1500), **MATERIALS)
    assert result.verdict("missing-bars", "P") == "unknown"


def test_a_balcony_whose_bars_lie_mostly_in_the_floor_is_still_checked(run):
    model = remove(floor(), "balcony", "balcony across")
    model.concrete[0].end = (6725, 2500, 75)
    model.member("IfcSlab", "Balcony", (6725, 2500, 75), (7925, 2500, 75), 5000, 150)
    row(model, "light", 6, [(4900, 100, 120), (7895, 100, 120)], (0, 200, 0), 25)
    # 141 mm² × 350 MPa × 118 mm is 5.8 kNm.
    result = run(model, forces="member,M (kNm/m)\nBalcony,-8", **MATERIALS)
    assert "plate-bending" in failed(result, "Balcony")


def stair_between_beams(start):
    """No beam lies under its folds. The upper landing's bottom bars start at `start`."""
    model = remove(stair(), "landing", low=2000)
    beam(model, "foot", (-1325, 0, -250), (-1325, 1200, -250))
    beam(model, "head", (4025, 0, 1250), (4025, 1200, 1250))
    row(model, "upper", 12, [*start, (4110, 40, 1355)], (0, 160, 0), 8)
    return model


def test_a_landing_that_spans_with_its_flight_is_anchored_in_it(run):
    def at_the_fold(start):
        found = run(stair_between_beams(start), **MATERIALS).findings("plate-anchorage", verdict="fail")
        return [finding["actual"] for finding in found if "at P" in finding["place"]["text"]]

    assert at_the_fold([(2760, 40, 1355)]) == [0]
    assert at_the_fold([(2200, 40, 1200), (2480, 40, 1355)]) == []


def test_bottom_bars_that_follow_an_inner_corner_are_not_relied_on(run):
    assert "inner_corner" not in run(stair(), **MATERIALS).worst("plate-anchorage", "P")["missing"]
    model = remove(stair(), "main")
    z = 31 * math.hypot(1, 15 / 27) - 140 * math.hypot(1, 15 / 27)
    fold = (1351 - z) * 27 / 15  # where the bar comes to 31 above the landing's soffit
    corners = [(-500, 60, z), (0, 60, z), (fold, 60, 1351), (3800, 60, 1351)]
    row(model, "main", 12, corners, (0, 180, 0), 7)
    assert "inner_corner" in run(model, **MATERIALS).worst("plate-anchorage", "P")["missing"]


def test_a_flight_in_one_piece_with_long_landings_is_judged_along_its_slope(run):
    model = stair(steps=False)
    drop = 140 * math.hypot(1, 15 / 27)
    top, soffit = [(-1600, 0), (0, 0), (2700, 1500), (4300, 1500)], [(4300, 1500 - drop), (2700, 1500 - drop)]
    outline = [*top, *soffit, (0, -drop), (-1600, -drop)]
    model.concrete = [Concrete("IfcStair", "P", (0, 1200, 0), (0, 0, 0), outline, across=(1, 0, 0))]
    assert not failed(run(model, **MATERIALS)) - {"cover"}  # these landings are thinner
    assert "missing-bars" in failed(run(cut(model, "main", 0, 1300, 1400), **MATERIALS))


@pytest.mark.parametrize(("moment", "verdict"), [(58, "pass"), (62, "fail")])
def test_a_strip_footing_bends_across_its_wall(run, moment, verdict):
    """Ø10 at 200 across: 393 mm² × 350 MPa × (444 − 4.7) mm = 60.4 kNm. The Ø12 along are the stronger."""
    model = wall()
    for bar in model.bars:
        bar.diameter = 10 if bar.name == "footing" else bar.diameter
    result = run(model, forces=f"member,M (kNm/m)\nF,{moment}", **MATERIALS)
    assert result.verdict("plate-bending", "F") == verdict


def test_a_wide_strip_footing_needs_bars_across(run):
    assert "missing-bars" in failed(run(remove(wall(), "footing"), **MATERIALS), "F")


def test_the_bars_of_a_rib_fill_the_gap_in_its_flange(run):
    model = Model()
    model.member("IfcFooting", "P", (0, 0, 175), (8000, 0, 175), 1600, 350)
    rib = model.member("IfcBeam", "rib", (0, 0, 400), (8000, 0, 400), 400, 800)
    model.stirrups(rib, every(100, 7900, 200), cover=62)
    for y in (-115, 0, 115):
        model.bar(rib, [(50, y, -315), (7950, y, -315)], 20)
    row(model, "across", 12, [(100, -750, 46), (100, 750, 46)], (200, 0, 0), 40)
    for y in (-720, 320):
        row(model, "along", 12, [(50, y, 58), (7950, y, 58)], (0, 200, 0), 3)
    assert run(model, **MATERIALS).verdict("slab-bar-spacing", "P") == "pass"


def test_starters_have_the_cover_of_their_wall_however_deep_the_footing(run):
    model = remove(wall(), "front starter", "back starter", "footing", "footing along")
    model.concrete.pop()
    model.member("IfcFooting", "F", (0, 0, -750), (4000, 0, -750), 1400, 1500)
    for y in (-66, 66):
        row(model, "starter", 12, [(112, y, -1400), (112, y, 850)], (200, 0, 0), 20)
    row(model, "footing", 12, [(100, -650, -1444), (100, 650, -1444)], (200, 0, 0), 20)
    assert run(model, **MATERIALS).verdict("cover", "F") == "pass"
