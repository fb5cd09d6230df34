"""Layers, edges and laps of slabs, walls and footings, against hand calculations."""

import math
import random

import pytest
from building import every
from modelling import Concrete, Model, Rebar, rectangle
from test_invariance import elsewhere

from checker.ifc.reader import read_ifc
from checker.measure.members import measure
from checker.model.values import Unknown, assumed, unknown

A8, A10, A12 = (math.pi / 4 * d**2 for d in (8, 10, 12))


def near(*values):
    return pytest.approx(values if len(values) > 1 else values[0], abs=0.6)


@pytest.fixture(params=[None, 1, 2], ids=["square", "turned", "turned again"])
def measured(request, tmp_path):
    def members(model, name="P"):
        path = tmp_path / "model.ifc"
        elsewhere(random.Random(request.param)).write(model, path) if request.param else model.write(path)
        (found,) = (m for m in measure(read_ifc(path, path.read_bytes())[0]) if m.name == name)
        return found

    return members


def along_x(model, ys, z=25, d=10, start=-75, end=6075):
    model.bars += [Rebar("x", [(start, y, z), (end, y, z)], d) for y in ys]


def along_y(model, xs, z=35, d=8, start=-75, end=4075):
    model.bars += [Rebar("y", [(x, start, z), (x, end, z)], d) for x in xs]


def slab(lines=(0, 6000), ys=None, **bars):
    """150 thick on beams 200 wide, at x in `lines` and y = 0 and 4000. Its soffit is z = 0."""
    model, length = Model(), lines[-1]
    plate = model.member("IfcSlab", "P", (-100, 2000, 75), (length + 100, 2000, 75), 4200, 150)
    for x in lines:
        model.member("IfcBeam", f"Y{x}", (x, -100, -50), (x, 4100, -50), 200, 400)
    for y in (0, 4000):
        model.member("IfcBeam", f"X{y}", (-100, y, -50), (length + 100, y, -50), 200, 400)
    along_x(model, every(200, 3800, 200) if ys is None else ys, **{"end": length + 75} | bars)
    along_y(model, [x for x in every(250, length - 250, 250) if x not in lines])
    return model, plate


def layer(member, direction="x", face="bottom"):
    fields = [one for one in member.layers if not (one.heavy or one.bare)]
    (found,) = (one for one in fields if (one.direction, one.face) == (direction, face))
    return found


def test_a_plain_mat(measured):
    member = measured(slab()[0])
    x, y = layer(member), layer(member, "y")
    assert (x.count, x.spacing, x.clear, x.area, x.total, x.h0) == near(19, 200, 190, 5 * A10, 19 * A10, 125)
    assert (y.spacing, y.area, y.h0) == near(250, 4 * A8, 115)
    assert (x.main, y.main) == (assumed(True, "outer_layer"), assumed(True, "support_kind"))
    assert not member.unmeasured and not member.laps and len(x.place.bars) == 19


def test_one_missing_bar_widens_the_spacing_but_leaves_the_area(measured):
    x = layer(measured(slab(ys=[y for y in every(200, 3800, 200) if y != 1400])[0]))
    assert (x.spacing, x.area) == near(400, 5 * A10)


def test_bars_through_two_panels_are_a_layer_in_each(measured):
    model, _ = slab((0, 3000, 8000))
    along_x(model, every(300, 3700, 200), start=3100, end=7900)
    layers = [one for one in measured(model).layers if one.direction == "x"]
    assert sorted((one.spacing, one.area) for one in layers) == [near(100, 10 * A10), near(200, 5 * A10)]


def test_a_sparse_part_sets_the_area(measured):
    member = measured(slab(ys=every(200, 2300, 100) + every(2500, 3700, 200) + [3850])[0])
    (strip,) = (one for one in member.layers if one.heavy)
    assert (layer(member).spacing, layer(member).area) == near(200, 5 * A10)
    assert (strip.count, strip.spacing, strip.area) == near(22, 100, 10 * A10)


def test_a_mat_that_stops_half_way_leaves_a_bare_layer(measured):
    member = measured(slab(ys=every(200, 2000, 200))[0])
    (bare,) = (one for one in member.layers if one.bare)
    assert (bare.direction, bare.area, bare.spacing, layer(member).spacing) == ("x", 0, near(1900), near(200))


def test_alternate_bars_are_thicker_and_stop_short(measured):
    model, _ = slab(ys=every(200, 3800, 400))
    along_x(model, every(400, 3600, 400), z=26, d=12, start=900, end=5100)
    member = measured(model)
    x = layer(member)
    assert (x.diameter, x.d_max, x.spacing, x.area) == near(10, 12, 200, 2.5 * (A10 + A12))
    (edge,) = (edge for edge in member.edges if edge.span > 5000)
    assert (edge.span_area, edge.bottom_area) == near(2.5 * (A10 + A12), 2.5 * A10)


def test_an_opening_with_trimmers_chairs_and_edge_bars(measured):
    cut = every(1600, 2400, 200)
    model, plate = slab(ys=[y for y in every(200, 3800, 200) if y not in cut])
    plate.openings.append(Concrete("", "hole", (3000, 2000, -10), (3000, 2000, 200), rectangle(900, 900)))
    model.bars = [bar for bar in model.bars if bar.name == "x" or abs(bar.corners[0][0] - 3000) > 450]
    for start, end in ((-75, 2525), (3475, 6075)):
        along_x(model, cut, start=start, end=end)
    for start, end in ((-75, 1525), (2475, 4075)):
        along_y(model, (2750, 3000, 3250), start=start, end=end)
    for z in (27, 120):
        along_x(model, (1450, 1500, 2500, 2550), z=z, d=14, start=1900, end=4100)
    model.bars.append(Rebar("diagonal", [(2000, 1900, 50), (2900, 1000, 50)], 12))
    for y in every(500, 3500, 500):
        chair = [(900, y + 150, 45), (900, y, 45), (900, y, 110), (1200, y, 110), (1200, y, 45)]
        model.bars.append(Rebar("chair", chair, 8))
        model.bars.append(Rebar("U", [(700, y, 25), (-70, y, 25), (-70, y, 125), (700, y, 125)], 8))
    member = measured(model)
    x = layer(member)
    assert (x.diameter, x.d_max, x.spacing, x.clear, x.area) == near(10, 10, 200, 190, 5 * A10)
    assert layer(member, "y").spacing == near(250)
    assert len(member.layers) == 2 and not member.unmeasured


def test_top_strips_and_the_edges_of_two_panels(measured):
    model, _ = slab((0, 3000, 8000))
    along_x(model, every(200, 3800, 150), z=125, d=12, start=2000, end=4300)
    along_y(model, (2100, 2350, 2600, 2850, 3200, 3450, 3700, 3950, 4200), z=115, d=6)
    for start, end in ((-75, 800), (3200, 4075)):
        along_y(model, every(200, 2800, 200) + every(3210, 7810, 200), z=126, d=10, start=start, end=end)
    along_x(model, (170, 420, 670, 3330, 3580, 3830), z=113, d=6, end=8075)
    member = measured(model)
    tops = {(t.direction, round(t.d_max), round(t.spacing)) for t in member.layers if t.face == "top"}
    assert tops == {("x", 12, 150), ("x", 6, 250), ("y", 10, 200), ("y", 6, 250)}
    assert {round(one.spacing) for one in member.layers if one.face == "bottom"} == {200, 250}
    edges = {(round(e.span), round(e.short_span), e.outer): e for e in member.edges}
    assert len(edges) == 6
    inner = edges[4800, 3800, False]
    assert (inner.long_span, inner.top_reach, inner.bottom_area) == near(4800, 1200, 5 * A10)
    assert inner.top_area == near(A12 / 0.15)
    assert edges[2800, 2800, False].top_reach == near(900)
    assert (edges[3800, 3800, True].top_area, edges[3800, 3800, True].top_reach) == near(5 * A10, 700)


def test_a_bar_that_is_bottom_in_the_span_and_top_at_the_supports(measured):
    model, _ = slab(ys=every(200, 3800, 400))
    shape = [(-75, 125), (900, 125), (1000, 25), (5000, 25), (5100, 125), (6075, 125)]
    model.bars += [Rebar("cranked", [(x, y, z) for x, z in shape], 10) for y in every(400, 3600, 400)]
    member = measured(model)
    assert (layer(member).spacing, layer(member, face="top").spacing) == near(200, 400)


@pytest.mark.parametrize(("centre", "tension"), [(3000, assumed(True, "support_kind")), (1200, unknown("M"))])
def test_laps_in_a_span(measured, centre, tension):
    model, _ = slab(end=centre + 200)
    along_x(model, every(210, 3810, 200), start=centre - 200)
    member = measured(model)
    (lap,) = member.laps
    assert (lap.count, lap.length, lap.apart, lap.gap, lap.cover, lap.As) == near(
        19, 400, 0, 180, 20, 19 * A10
    )
    assert (lap.tension, lap.hook, lap.splices[0].area) == (tension, 0, near(19 * A10))
    assert layer(member).area == pytest.approx(5 * A10, rel=0.01) and layer(member).clear >= 179


@pytest.mark.parametrize("aside", [19, 22, 90])
def test_bars_that_carry_on_from_others_are_lapped_however_far_aside(measured, aside):
    model, _ = slab(end=3200)
    along_x(model, every(200 + aside, 3899, 200), start=2800)
    (lap,) = measured(model).laps
    assert (lap.length, lap.apart) == near(400, aside - 10)


def test_extra_bars_that_overlap_among_bars_that_run_on_are_not_lapped(measured):
    model, _ = slab()
    along_x(model, every(260, 3700, 400), end=3050)
    along_x(model, every(340, 3800, 400), start=2950, end=6075)
    assert not measured(model).laps


def test_bars_that_overlap_on_a_beam_are_not_lapped(measured):
    model, _ = slab((0, 3000, 8000), end=3150)
    along_x(model, every(210, 3810, 200), start=2850, end=8075)
    assert not measured(model).laps


def test_skew_bars_are_left_to_the_reviewer(measured):
    model, _ = slab(ys=[])
    model.bars += [Rebar("skew", [(200, y, 25), (5800, y + 1000, 25)], 10) for y in every(200, 2800, 200)]
    member = measured(model)
    assert member.unmeasured["layers"] == "shape" and not member.layers


def test_ribs_are_no_mat(measured):
    outline = [(1000, 250), (-1000, 250)]
    for y in (-1000, -50, 900):
        outline += [(y, 190), (y, 0), (y + 100, 0), (y + 100, 190)]
    model = Model([Concrete("IfcSlab", "P", (-100, 0, 0), (6100, 0, 0), outline)])
    along_x(model, (-950, 0, 950))
    assert measured(model).unmeasured["layers"] == "shape"


def test_a_slab_without_supports_has_no_edges(measured):
    model, plate = slab()
    model.concrete = [plate]
    member = measured(model)
    assert not member.edges and layer(member).spacing == near(200)


def wall(ys):
    model = Model()
    plate = model.member("IfcWall", "P", (0, 0, 1500), (5000, 0, 1500), 200, 3000)
    for y in ys:
        model.bars += [Rebar("v", [(x, y, 20), (x, y, 2970)], 12) for x in every(100, 4900, 200)]
        along_x_at = [[(30, y - math.copysign(10, y), z), (4970, y - math.copysign(10, y), z)] for z in ZS]
        model.bars += [Rebar("h", corners, 8) for corners in along_x_at]
    return model, plate


ZS = every(125, 2875, 250)


def test_a_wall_lapped_with_the_starters_of_its_footing(measured):
    model, _ = wall((-60, 60))
    model.member("IfcFooting", "F", (0, 0, -400), (5000, 0, -400), 1500, 800)
    for y in (-60, 60):
        bars = [[(x, 9 * y, -740), (x, y, -740), (x, y, 620)] for x in every(113, 4913, 200)]
        model.bars += [Rebar("starter", corners, 14) for corners in bars]
    member = measured(model)
    for face in ("front", "back"):
        upright, level = layer(member, "vertical", face), layer(member, "horizontal", face)
        assert (upright.d_max, upright.spacing, upright.area, upright.h0) == near(12, 200, 5 * A12, 160)
        assert (level.spacing, level.area, upright.main) == (near(250), near(4 * A8), True)
    assert [(lap.count, lap.diameter, lap.d_max, lap.length) for lap in member.laps] == [
        near(25, 12, 14, 600)
    ] * 2
    assert isinstance(member.laps[0].tension, Unknown)
    assert not measured(model, "F").laps


def test_a_wall_with_one_mat(measured):
    assert [one.face for one in measured(wall((5,))[0]).layers] == ["middle"] * 2


def test_a_round_footing_with_a_square_mesh(measured):
    model = Model([Concrete("IfcFooting", "P", (0, 0, 0), (0, 0, 500), 2400.0)])
    for at in every(-1050, 1050, 150):
        half = math.sqrt(1150**2 - at**2)
        along_x(model, [at], z=56, d=12, start=-half, end=half)
        along_y(model, [at], z=68, d=12, start=-half, end=half)
    layers = measured(model).layers
    assert [(one.spacing, one.area, one.main) for one in layers] == [(near(150), near(A12 / 0.15), True)] * 2


def test_the_section_of_a_whole_slab_shows_its_bars_in_both_directions(measured):
    """The middle of the slab lies midway between two bars."""
    _, section = measured(slab(ys=every(300, 3700, 200))[0]).sketch.overview([])
    assert {(bar.diameter, len(bar.points) > 1) for bar in section.bars} == {(10, True), (8, False)}


def test_the_bars_at_an_opening_are_not_lapped_with_its_trimmers(measured):
    cut = every(1600, 2400, 200)
    model, plate = slab(ys=[y for y in every(200, 3800, 200) if y not in cut])
    plate.openings.append(Concrete("", "hole", (3000, 2000, -10), (3000, 2000, 200), rectangle(900, 900)))
    for start, end in ((-75, 2525), (3475, 6075)):
        along_x(model, cut, start=start, end=end)
    along_x(model, (1450, 1510, 2490, 2550), start=2100, end=3900)
    assert not measured(model).laps


def test_u_bars_that_overlap_beside_a_bar_that_runs_on_are_not_lapped(measured):
    model, _ = wall((-60, 60))
    for z in ZS:
        for tip, end, aside in ((2600, 30, 8), (2400, 4970, -8)):
            corners = [(x, y, z + aside) for x, y in ((tip, -50), (end, -50), (end, 50), (tip, 50))]
            model.bars.append(Rebar("U", corners, 8))
    assert not measured(model).laps
