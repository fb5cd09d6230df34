"""Faces, gaps, laps and hooks of beams and columns, against hand calculation."""

import math
import random

import numpy as np
import pytest
from building import column, every, portal
from modelling import Model, Writer
from test_invariance import elsewhere, shuffle

from checker.job import extract
from checker.model.values import Unknown, bounds, known

A20 = math.pi * 100


def near(value):
    return pytest.approx(value, abs=0.06)


@pytest.fixture(params=["plain", "mirrored"])
def measured(request, tmp_path):
    def members(model):
        rng, path = random.Random(request.param), tmp_path / "model.ifc"
        writer = Writer() if request.param == "plain" else elsewhere(rng)  # turned, moved, in other units
        if request.param != "plain":
            writer.matrix[:, 0] *= np.sign(np.linalg.det(writer.matrix)) * -1
        writer.write(model, path)
        if request.param != "plain":
            shuffle(path, rng)
        return {member.name: member for member in extract([path]).members}

    return members


def beam_with(*bars, bottom=None, **options):
    """Each bar is (start, end, y, z) and perhaps a diameter; z = −250 is the bottom layer."""
    model, beam = portal(bottom=bottom, **options)
    for start, end, y, z, *d in bars:
        model.bar(beam, [(start, y, z), (end, y, z)], *(d or [20]))
    return model


def full(y, z=-250, d=20):
    return (-700, 6700, y, z, d)


def gaps(member, role="bottom"):
    return {(g.layer, g.between_layers): g for g in member.gaps if g.role == role}


def test_faces_ends_and_anchorages_of_a_plain_beam(measured):
    beam = measured(beam_with((1000, 5000, 0, -250, 16), (1000, 5000, 0, -200, 16), bottom=700))["B"]
    bottom, *tops = beam.faces
    assert (bottom.at, bottom.count, bottom.diameter, bottom.d_max) == near((3000, 4, 16, 20))
    assert (bottom.area, bottom.spacing) == near((1030.44, 100))
    assert bottom.h0 == near(550 - 50 * 256 / 1312)
    assert [(f.role, round(f.at), f.count, known(f.tension)) for f in tops] == [
        ("top", 0, 2, True),
        ("top", 6000, 2, True),
    ]
    for end in beam.span_ends:
        assert (end.count, end.area, end.span_area, end.outer) == near((2, 2 * A20, 1030.44, True))
    assert len(beam.span_ends) == 2 and not beam.laps and not beam.flanges
    for anchorage in beam.anchorages:
        height = 550 if anchorage.role == "top" else 50
        assert (anchorage.height, anchorage.cover, anchorage.gap) == near((height, 40, 180))
    assert {key: round(gap.clear) for key, gap in gaps(beam).items()} == {(1, False): 82, (2, True): 34}
    assert [(z.closed, round(z.leg_spacing)) for z in beam.stirrup_zones] == [(True, 242)]


@pytest.mark.parametrize(
    ("bars", "clear", "bundle", "diameter"),
    [
        ([full(-100), full(-79.1), full(100)], 159.1, 2, 28.28),
        ([full(-100), full(-78.8), full(100)], 1.2, 1, 20),
        ([full(-100), full(-85), full(100)], -5, 1, 20),
        ([full(y) for y in (-100, -80, -60, 100)], 0, 1, 20),
        ([full(y) for y in every(-50, 50, 20)], 0, 1, 20),
        ([full(y, z) for y in (-100, -80, 80, 100) for z in (-250, -230)], 140, 4, 40),
        ([full(-100), full(100), (2000, 4000, -80, -250)], 160, 2, 28.28),
    ],
)
def test_bundles_and_crammed_bars(measured, bars, clear, bundle, diameter):
    beam = measured(beam_with(*bars))["B"]
    (gap,) = gaps(beam).values()
    assert (gap.clear, gap.bundle, gap.diameter) == near((clear, bundle, diameter))
    assert not beam.laps


@pytest.mark.parametrize(("higher", "layers"), [(18, [(1, False)]), (20, [(2, True)])])
def test_thin_bars_placed_by_eye_are_one_layer(measured, higher, layers):
    assert list(gaps(measured(beam_with(full(-100, d=8), full(100, higher - 250, 8)))["B"])) == layers


def test_a_wider_gap_between_thicker_bars_is_kept(measured):
    beam = measured(beam_with(full(-100, d=12), full(-62, d=12), full(40, d=32), full(100, d=32)))["B"]
    assert [(round(g.clear), round(g.diameter)) for g in beam.gaps if g.role == "bottom"] == [
        (26, 12),
        (28, 32),
    ]


def lapped(shift, length=800, z=-250, at=2600):
    sides = ((-110, 1), (110, -1))
    return [bar for y, s in sides for bar in ((-700, at + length, y, z), (at, 6700, y + s * shift, z))]


@pytest.mark.parametrize(("shift", "apart"), [(0, 0), (20, 0), (50, 30), (99, 79)])
def test_a_lap(measured, shift, apart):
    beam = measured(beam_with(*lapped(shift)))["B"]
    (lap,) = beam.laps
    assert (lap.count, lap.start, lap.length, lap.apart, lap.hook) == near((2, 2600, 800, apart, 0))
    assert (lap.gap, lap.cover, lap.height, lap.h0) == near((200 - 2 * shift, 30, 50, 550))
    assert (lap.As, beam.faces[0].area, beam.span_ends[0].span_area) == near((2 * A20,) * 3)
    assert known(lap.tension) is True and gaps(beam)[1, False].clear == near(200 - 2 * shift)


@pytest.mark.parametrize(("shift", "through", "count"), [(99, True, 1), (102, True, 0), (102, False, 1)])
def test_far_bars_are_lapped_only_if_nothing_else_runs_on(measured, shift, through, count):
    bars = [(-700, 3400, -110, -250), (2600, 6700, shift - 110, -250), *[full(110)] * through]
    assert len(measured(beam_with(*bars))["B"].laps) == count


def test_staggered_laps_see_each_other(measured):
    bars = lapped(20, at=400)[:2] + lapped(20, at=1500)[2:]
    first, second = measured(beam_with(*bars))["B"].laps
    assert [(round(s.offset), round(s.area)) for s in first.splices] == [(0, 314), (1100, 314)]
    assert known(first.tension) is False and known(second.tension) is True


def test_cranked_and_hooked_bars(measured):
    model, beam = portal(bottom=None)
    for y in (-100, 100):
        model.bar(beam, [(-700, y, -250), (3400, y, -250)], 20)
        model.bar(beam, [(2600, y, -230), (3420, y, -230), (3620, y, -250), (6700, y, -250)], 20)
    for start, end, y in ((-700, 3300, 0), (6700, 2700, 10)):
        model.bar(
            beam,
            [(start, y, -250), (end, y, -250), (end, y, -200), (end + (start - end) / 40, y, -200)],
            10,
            mandrel=39,
        )
    found = measured(model)["B"]
    assert [(round(lap.length), round(lap.hook), lap.count) for lap in found.laps] == [
        (800, 0, 2),
        (600, 180, 1),
    ]
    assert min(gap.clear for gap in found.gaps) == near(75)


@pytest.mark.parametrize(("space", "count"), [(0, 1), (29, 1), (32, 0)])
def test_butted_bars_may_be_coupled(measured, space, count):
    laps = measured(beam_with(*lapped(0, length=-space)))["B"].laps
    assert [lap.length for lap in laps] == [Unknown(("coupler",))] * count


def test_a_splice_bar_makes_two_laps(measured):
    bars = [(-700, 2995, -100, -250), (3005, 6700, -100, -250), (2300, 3700, -80, -250), full(100)]
    assert [round(lap.length) for lap in measured(beam_with(*bars))["B"].laps] == [695, 695]


def test_curtailed_bars_are_no_laps(measured):
    layer = [(-700, 3100, -50, 200), (2900, 6700, 0, 200)]
    in_turn = [(-700, 5000, -30, -250), (1000, 6700, 30, -250)]
    beam = measured(beam_with(*layer, *in_turn, bottom=700))["B"]
    assert not beam.laps and beam.faces[0].count == 4
    assert [end.count for end in beam.span_ends] == [3, 3]


def test_extra_top_bars_that_meet_may_or_may_not_be_lapped(measured):
    (lap,) = measured(beam_with((-700, 3100, 0, 250), (2900, 6700, 0, 250), bottom=700))["B"].laps
    assert lap.length.missing == ("bar_function",) and bounds(lap.length) == (near(200), math.inf)


def two_spans(*bars):
    model = Model()
    for name, x in (("C1", -200), ("C2", 4200), ("C3", 8600)):
        column(model, name, x)
    first = model.member("IfcBeam", "B1", (0, 0, 2700), (4000, 0, 2700), 300, 600)
    model.member("IfcBeam", "B2", (4400, 0, 2700), (8400, 0, 2700), 300, 600)
    for start, end, y, z in bars:
        model.bar(first, [(start, y, z), (end, y, z)], 20)
    return model


def test_bars_of_two_spans_in_a_support_are_neither_laps_nor_gaps(measured):
    bars = [(-350, 4600, -100, -250), (-350, 4600, 100, -250)]
    bars += [(3800, 8750, y, -250) for y in (-100, 0, 100)]
    found = measured(two_spans(*bars))
    for name, count in (("B1", 2), ("B2", 3)):
        assert not found[name].laps and gaps(found[name])[1, False].clear == near(80)
        assert [(e.count, round(e.span_area / A20)) for e in found[name].span_ends] == [(count, count)] * 2


def test_a_lap_over_a_support_is_reported_once(measured):
    found = measured(two_spans((-350, 4900, 0, 250), (3500, 8750, 20, 250)))
    (lap,) = found["B1"].laps + found["B2"].laps
    assert lap.length == near(1400) and known(lap.tension) is True


def test_a_lapped_bar_carries_another_into_the_support(measured):
    bars = [(100, 6700, -100, -250), (-700, 900, -80, -250), (100, 6700, 100, -250)]
    assert [end.count for end in measured(beam_with(*bars))["B"].span_ends] == [1, 2]


def test_bent_up_bars_do_not_pass(measured):
    model, beam = portal()
    model.bar(beam, [(-700, 0, 250), (100, 0, 250), (600, 0, -250), (6700, 0, -250)], 20)
    found = measured(model)["B"]
    assert [end.count for end in found.span_ends] == [2, 3]
    # The top has a second face, from where the bar turns down.
    assert [face.count for face in found.faces] == [3, 3, 2, 2]


def test_side_bars(measured):
    bars = [full(-100, 0, 12), full(100, -120, 10), full(100, 150, 12)]
    (web,) = measured(beam_with(*bars, bottom=700, h=900))["B"].webs
    assert (web.h, web.count, web.spacing, web.bar_area, web.area) == near((900, 1, 400, 78.54, 304.73))


def test_flanges(measured):
    model, _ = portal()
    model.member("IfcSlab", "S", (0, 1500, 2940), (6000, 1500, 2940), 5000, 120)
    model.member("IfcWall", "W", (0, 3250, 1440), (6000, 3250, 1440), 200, 2880)
    beam = measured(model)["B"]
    found = sorted((round(f.overhang), round(f.thickness), f.free) for f in beam.flanges)
    assert found == [(850, 120, True), (1500, 120, False)] and beam.bf == pytest.approx(2650, abs=0.5)


def test_column_laps_with_starters_and_the_storey_below(measured):
    model = Model()
    model.member("IfcFooting", "F", (-1000, 0, -400), (1000, 0, -400), 2000, 800)
    lower = model.member("IfcColumn", "C1", (0, 0, 0), (0, 0, 3000), 400, 400)
    model.member("IfcColumn", "C2", (0, 0, 3000), (0, 0, 6000), 400, 400)
    for y in (-150, 150):
        for z in (-150, 150):
            inner = y * 130 / 150
            model.bar(lower, [(-700, inner * 6, z), (-700, inner, z), (500, inner, z)], 20)
            model.bar(lower, [(0, y, z), (3700, y, z)], 20)
            model.bar(lower, [(3000, y, z), (5950, y, z)], 20)
    found = measured(model)
    for name, length, gap in (("C1", 500, 240), ("C2", 700, 280)):
        (lap,) = found[name].laps
        assert (lap.count, lap.length, lap.gap, lap.cover, lap.As) == near((4, length, gap, 40, 4 * A20))
        assert lap.tension == Unknown(("column_stress",)) and "laps" not in found[name].unmeasured
        assert [g.clear for g in found[name].gaps] == [near(gap)]
    assert {(round(a.cover), round(a.gap)) for a in found["C1"].anchorages} == {(40, 240), (40, 260)}


def test_columns_with_no_bar_between_them_cannot_pass(measured):
    model = Model()
    column(model, "C1", 0)
    upper = model.member("IfcColumn", "C2", (0, 0, 3000), (0, 0, 6000), 400, 400)
    model.bar(upper, [(40, 150, 150), (2960, 150, 150)], 20)
    assert measured(model)["C2"].unmeasured["laps"] == "bars"


U = [(-121, 271), (-121, -271), (121, -271), (121, 271)]


def stirruped(*shapes, **options):
    model, beam = portal(stations=[])
    for x in (1000, 1200):
        for i, shape in enumerate(shapes):
            model.bar(beam, [(x + 8 * i, y, z) for y, z in shape], 8, **{"mandrel": 32} | options)
    return model


def test_hooks(measured):
    (hook,) = measured(portal()[0])["B"].hooks
    assert (hook.angle, hook.tail, hook.count) == near((135, 40.12, 30))
    (hook,) = measured(stirruped([(-21, 271), *U, (61, 271)]))["B"].hooks
    assert (hook.angle, hook.tail) == near((90, 40))
    (hook,) = measured(stirruped([(-21, 271), *U, (61, 271)], mandrel=None))["B"].hooks
    assert bounds(hook.tail) == near((24, 60))


@pytest.mark.parametrize(
    ("shapes", "closed", "angle"),
    [
        ([U], False, 0.0),
        ([[*U, U[0]]], True, Unknown(("hooks",))),
        ([U, [(y, -z) for y, z in U]], Unknown(("shape",)), Unknown(("lap",))),
    ],
)
def test_open_and_closed_stirrups(measured, shapes, closed, angle):
    beam = measured(stirruped(*shapes))["B"]
    assert {zone.closed for zone in beam.stirrup_zones} == {closed}
    assert [hook.angle for hook in beam.hooks] == [angle]


def test_legs_across_the_width(measured):
    model, beam = portal(b=600)
    model.stirrups(beam, every(108, 5908, 200), box=(-129, -300, 129, 300))
    assert [(z.closed, round(z.leg_spacing)) for z in measured(model)["B"].stirrup_zones] == [(True, 200)]


def test_pieces(measured):
    model, beam = portal(bottom=None, top=None)
    for y in (-100, 100):
        model.bar(beam, [(-500, y, -50), (-500, y, 250), (100, y, 250), (600, y, -250), (4000, y, -250)], 20)
        model.bar(beam, [(6700, y, -250), (4010, y, -250)], 20)
    top, slope, bottom, butted = sorted(measured(model)["B"].pieces, key=lambda piece: piece.start)
    assert top.count == 2 and (*top.rise, *top.hooks) == near((550, 550, 90, 0))
    assert (slope.start, slope.end, *slope.rise) == near((100, 600, 550, 50))
    assert (top.end, bottom.start, bottom.end, *bottom.rise) == near((100, 600, 4000, 50, 50))
    assert bottom.after == butted.before == Unknown(("coupler",)) and butted.after == 0
    whole = 300 + 600 + 500 * math.sqrt(2) + 3400 - 90 * (2 - math.pi / 2) - 180 * (2 * 0.41421 - math.pi / 4)
    assert bottom.before + 3400 == pytest.approx(whole, abs=5)


def test_what_cannot_be_measured_is_listed(measured):
    model = Model()
    model.member("IfcBeam", "B", (0, 0, 0), (4000, 0, 0), 300, 600)
    model.member("IfcSlab", "S", (0, 9000, 0), (4000, 9000, 0), 3000, 150)
    column(model, "C", 9000)
    found = measured(model)
    names = ("gaps", "laps", "hooks", "faces", "span_ends", "webs", "pieces")
    assert {found["B"].unmeasured[name] for name in names} == {found["S"].unmeasured["layers"]} == {"bars"}


def test_every_place_can_be_sketched(measured):
    model = beam_with(*lapped(20), full(100, 0, 12))
    model.member("IfcSlab", "S", (0, 0, 2940), (6000, 0, 2940), 3000, 120)
    beam = measured(model)["B"]
    for detail in beam.details():
        views = beam.sketch.views(detail.place)
        assert views
        if detail.place.what in ("face", "span_end", "web", "gap", "lap", "hook"):
            assert all(any(bar.marked for bar in view.bars) for view in views)


@pytest.mark.parametrize("pack", ["tcvn5574-2018", "tcvn5574-2012", "en1992"])
def test_bars_that_may_be_coupled_fail_no_rule_for_laps(run, pack):
    """All the bottom bars butt at mid-span, 25 apart, in tension."""
    bars = [(start, end, y, -250) for y in (-22.5, 22.5) for start, end in ((-700, 3000), (3000, 6700))]
    forces = "member,x (m),M (kNm),Q (kN)\nB,0,0,60\nB,3,90,0\nB,6,0,-60\n"
    grades = {"tcvn5574-2012": ("B25", "CIII"), "en1992": ("C25/30", "B500B")}.get(pack, ("B25", "CB400-V"))
    checked = run(beam_with(*bars), rules=pack, forces=forces, concrete=grades[0], steel=grades[1])
    assert [f["rule"] for f in checked.findings("lap", "B", "fail")] == []
    assert checked.verdict("lap", "B") == "unknown"
