"""Openings, haunches and steps in beams, and anchorages that do not hold."""

import pytest
from building import MATERIALS, every, portal
from frames import COLUMN, PACKS, Beam, box, failed, turned
from modelling import Writer

STRENGTH = ("beam-bending", "shear-strength", "shear-crushing")


def plain(**more):
    beam = Beam(**more)
    return beam.run(beam.top).run(beam.bottom)


def strength(run, beam, load=30):
    checked = run(beam.model, forces=beam.forces(load), writer=Writer(matrix=turned(140)), **MATERIALS)
    return checked, {checked.verdict(rule, "B") for rule in STRENGTH}


@pytest.mark.parametrize("diameter", [50, 110])
def test_a_service_hole_leaves_a_beam_with_margin_passing(run, diameter):
    beam = plain().hoops(every(50, 5950, 200)).cut(diameter, 950, -300)
    checked, verdicts = strength(run, beam)
    assert (verdicts, failed(checked, "B")) == ({"pass"}, set())


def test_a_service_hole_takes_its_share_of_the_web(run):
    # The web crushes at 0.3 × 14.5 × 300 × 550 = 718 kN, or with 140 of its 600 gone at 550 kN.
    beam = plain().hoops(every(50, 5950, 200)).cut(140, 350, -300)
    finding = strength(run, beam, load=230)[0].worst("shear-crushing", "B")
    assert (finding["verdict"], finding["missing"]) == ("unknown", ["opening"])


def deep():
    return plain(h=800).run(-200, 50, 5950, d=12).run(-600, 50, 5950, d=12)


def ducted(outline, *, chords=(True, True), spacing=80):
    beam = deep().hoops(every(50, 3950, 100) + every(4850, 5950, 100))
    stations = every(4030, 4780, spacing)
    if chords[0]:
        beam.hoops(stations, top=-550)
    if chords[1]:
        beam.hoops([x + 30 for x in stations], soffit=-250)
    return beam.cut(outline, 4400, -400)


@pytest.mark.parametrize("outline", [box(-400, 400, -150, 150), 300])
def test_a_duct_leaves_strength_unknown(run, outline):
    checked, verdicts = strength(run, ducted(outline, spacing=80) if outline != 300 else round_duct())
    assert (verdicts, failed(checked, "B")) == ({"unknown"}, set())


def round_duct():
    beam = deep().hoops(every(50, 4200, 100) + every(4600, 5950, 100)).cut(300, 4400, -400)
    return beam.hoops([4290, 4370, 4450, 4530], top=-550).hoops([4290, 4370, 4450, 4530], soffit=-250)


@pytest.mark.parametrize("pack", ["tcvn5574-2018", "en1992"])
@pytest.mark.parametrize("chords", [(True, True), (True, False), (False, True)])
def test_each_chord_needs_its_stirrups(run, pack, chords):
    checked = run(ducted(box(-400, 400, -150, 150), chords=chords).model, rules=pack, **PACKS[pack])
    assert (checked.verdict("beam-stirrup-spacing", "B") == "fail") != all(chords)


@pytest.mark.parametrize("stopped", [False, True])
def test_a_notch_that_cuts_the_bottom_bars_fails(run, stopped):
    beam = Beam().hoops(every(50, 2150, 100) + every(2550, 5950, 100)).cut(box(2200, 2500, -700, -450))
    beam.run(beam.top)
    if stopped:
        beam.run(beam.bottom, end=2170).run(beam.bottom, start=2530)
    else:
        beam.run(beam.bottom)
    assert "beam-least-steel" in failed(run(beam.model, **MATERIALS), "B")


def test_a_notch_with_bars_over_it_is_unknown(run):
    beam = Beam().hoops(every(50, 2150, 100) + every(2550, 5950, 100)).cut(box(2200, 2500, -700, -450))
    beam.hoops([2250, 2350, 2450], soffit=-450).run(beam.top).run(-400, 1300, 3400)
    beam.run(beam.bottom, end=2170).run(beam.bottom, start=2530)
    checked, verdicts = strength(run, beam, load=10)
    assert (verdicts, failed(checked, "B")) == ({"unknown"}, set())


def haunched(slope, *, length=900, haunch_bars=True):
    drop = slope * length
    outline = [
        (0, -600 - drop),
        (length, -600),
        (6000 - length, -600),
        (6000, -600 - drop),
        (6000, 0),
        (0, 0),
    ]
    beam = Beam(elevation=outline)
    beam.run(beam.top)
    for x in every(50, 5950, 100):
        beam.hoops([x], soffit=-600 - slope * max(length - min(x, 6000 - x) - 8, 0) + 4)
    if not haunch_bars:
        return beam.run(beam.bottom)
    level = -535 - drop
    for face, inwards in ((0, 1), (6000, -1)):
        ends = [(face + inwards * x, level + slope * x) for x in (-390, length + 450)]
        beam.bars((ends[0][0], ends[0][1] + 500), *ends, inset=75)
    return beam.run(beam.bottom, 100, 5900)


@pytest.mark.parametrize("pack", ["tcvn5574-2018", "tcvn5574-2012", "en1992"])
@pytest.mark.parametrize(("slope", "haunch_bars"), [(0.15, True), (0.33, True), (0.5, True), (0.33, False)])
def test_a_sound_haunch_raises_no_alarm(run, pack, slope, haunch_bars):
    def failures(beam):
        return failed(run(beam.model, rules=pack, forces=beam.forces(30), **PACKS[pack]), "B")

    assert failures(haunched(slope, haunch_bars=haunch_bars)) <= failures(plain().hoops())


@pytest.mark.parametrize(("moment", "verdict"), [(110, "pass"), (120, "fail")])
def test_a_haunched_beam_has_its_own_depth_at_mid_span(run, moment, verdict):
    # 2Ø20: 219.9 kN × (550 − 50.6 / 2) = 115.4 kNm
    forces = f"B,0,0,0\nB,2000,0,0\nB,3000,0,{moment}\nB,4000,0,0\nB,6000,0,0\n"
    assert run(haunched(0.33).model, forces=forces, **MATERIALS).verdict("beam-bending", "B") == verdict


@pytest.mark.parametrize("upper", [False, True])
def test_a_step_is_unknown_and_no_alarm(run, upper):
    if upper:
        beam = Beam(elevation=[(0, -600), (6000, -600), (6000, 0), (1000, 0), (1000, 250), (0, 250)])
        beam.hoops(every(50, 950, 100), top=250).hoops(every(1050, 5950, 100)).run(beam.bottom)
        beam.run(beam.top, start=100).bars((-440, -300), (-440, 200), (940, 200), (940, -450), inset=75)
    else:
        beam = Beam(elevation=[(0, -900), (2400, -900), (2400, -600), (6000, -600), (6000, 0), (0, 0)])
        beam.hoops(every(50, 2350, 100), soffit=-900).hoops(every(2450, 5950, 100)).run(beam.top)
        beam.run(beam.bottom, start=1400).bars(
            (-390, -450), (-390, -850), (2340, -850), (2340, -150), inset=75
        )
    checked, verdicts = strength(run, beam, load=20)
    assert (verdicts, failed(checked, "B")) == ({"unknown"}, set())


def test_a_dapped_end_is_unknown_and_no_alarm(run):
    beam = Beam(elevation=[(0, -300), (250, -300), (250, -600), (6000, -600), (6000, 0), (0, 0)])
    beam.hoops([40, 120, 200], soffit=-300).hoops(every(290, 5950, 100)).run(beam.top)
    beam.run(beam.bottom, start=290).run(-250, -400, 1300, d=16)
    checked, verdicts = strength(run, beam, load=20)
    assert (verdicts, failed(checked, "B")) == ({"unknown"}, set())
    assert checked.verdict("bars-into-supports", "B") == "unknown"


def test_a_beam_that_is_cut_back_for_another_has_no_notch(run):
    beam = plain().hoops().cut(box(2900, 3100, -300, 100))
    beam.model.member("IfcBeam", "S", (3000, -2000, -150), (3000, 2000, -150), 200, 300)
    assert strength(run, beam)[1] == {"pass"}


SHAPES = {
    "inverted, short": ([(-121, -490), (-121, -29), (121, -29), (121, -490)], "fail"),
    "ring, short": ([(-121, -29), (-121, -480), (121, -480), (121, -29), (-121, -29)], "fail"),
    "U, short": ([(-121, -120), (-121, -571), (121, -571), (121, -120)], "fail"),
    "inverted, straight ends": ([(-121, -571), (-121, -29), (121, -29), (121, -571)], "unknown"),
    "U, hooked": ([(-30, -29), (-121, -29), (-121, -571), (121, -571), (121, -29), (30, -29)], "pass"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_stirrups_carry_shear_only_if_they_wrap_the_bars(run, shape):
    corners, verdict = SHAPES[shape]
    beam = plain().links(*corners)
    checked = strength(run, beam, load=70)[0]
    assert checked.verdict("stirrups-wrap-bars", "B") == verdict
    assert (checked.verdict("shear-strength", "B") == "pass") == (verdict == "pass")


def test_stirrups_that_leave_the_corner_bars_outside_are_in_doubt(run):
    model, beam = portal(stations=[])
    loop = [(0, 270), (-75, 270), (-75, -270), (75, -270), (75, 270), (-20, 270)]
    for x in every(100, 5900, 200):
        model.bar(beam, [(x, y, z) for y, z in loop], 8)
    for z in (-250, 250):
        model.bar(beam, [(-700, 0, z), (6700, 0, z)], 20)
    assert run(model, **MATERIALS).verdict("stirrups-wrap-bars", "B") == "unknown"


@pytest.mark.parametrize("pack", PACKS)
def test_every_pack_fails_stirrups_that_miss_the_bottom_bars(run, pack):
    beam = plain().links(*SHAPES["inverted, short"][0])
    assert "stirrups-wrap-bars" in failed(run(beam.model, rules=pack, **PACKS[pack]), "B")


@pytest.mark.parametrize("pack", ["tcvn5574-2018", "tcvn5574-2012", "en1992"])
@pytest.mark.parametrize(("past", "verdict"), [(80, "unknown"), (COLUMN - 60, "pass")])
def test_a_hook_at_the_face_of_its_support_is_not_relied_on(run, pack, past, verdict):
    beam = Beam().hoops()
    beam.run(beam.bottom).bars(
        (-past, -1300), (-past, -50), (6000 + past, -50), (6000 + past, -1300), inset=80
    )
    checked = run(beam.model, rules=pack, forces=beam.forces(25), **PACKS[pack])
    assert checked.verdict("beam-anchorage", "B") == verdict
