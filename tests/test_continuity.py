"""Steel that is missing or broken in beams, columns and piles."""

import math

import pytest
from building import MATERIALS, every
from frames import PACKS, Beam, Stack, failed, turned
from modelling import Concrete, Model, Writer


def broken(at, gap, *, top=False, shift=0):
    beam = Beam(7000, 250, 650).hoops()
    whole, cut = (beam.bottom, beam.top) if top else (beam.top, beam.bottom)
    return beam.run(whole).run(cut, end=at).run(cut, start=at + gap, inset=50 + shift)


@pytest.mark.parametrize("pack", PACKS)
@pytest.mark.parametrize("at", [500, 1900, 4400])
def test_a_break_in_the_bottom_bars_fails_wherever_it_is(run, pack, at):
    options = {"rules": pack, "writer": Writer(matrix=turned(at / 10))} | PACKS[pack]
    rule = "beam-bars-unbroken" if pack in ("ba1945", "tcvn5574-1991") else "beam-least-steel"
    finding = run(broken(at, 120).model, **options).worst(rule, "B")
    assert finding["verdict"] == "fail"
    assert (finding["place"]["start"], finding["place"]["end"]) == pytest.approx((at, at + 120), abs=1)


@pytest.mark.parametrize(
    ("gap", "shift", "verdict"),
    [(0, 22, "fail"), (-60, 22, "fail"), (-100, 0, "fail"), (10, 0, "unknown"), (-1400, 22, "pass")],
)
def test_bars_that_merely_meet_are_no_continuous_steel(run, gap, shift, verdict):
    assert run(broken(2300, gap, shift=shift).model, **MATERIALS).verdict("beam-least-steel", "B") == verdict


@pytest.mark.parametrize(
    ("at", "verdict"), [(600, "fail"), (1700, "unknown"), (3400, "pass"), (6000, "fail")]
)
def test_a_break_in_the_top_bars_fails_where_the_beam_hogs(run, at, verdict):
    assert run(broken(at, 200, top=True).model, **MATERIALS).verdict("beam-least-steel", "B") == verdict


@pytest.mark.parametrize("at", [700, 1700, 2300])
def test_a_thin_stretch_is_the_face(run, at):
    beam = Beam().hoops()
    beam.run(beam.top).run(beam.bottom, end=at).run(beam.bottom, start=at + 300)
    beam.run(beam.bottom, at - 500, at + 800, d=8, inset=65)
    checked = run(beam.model, **MATERIALS)
    assert {"beam-least-steel", "bars-into-supports"} <= failed(checked, "B")
    assert min(face["area"] for face in checked.member("B")["faces"]) == pytest.approx(32 * math.pi, abs=0.1)


@pytest.mark.parametrize("pack", PACKS)
@pytest.mark.parametrize("load", [None, 25])
def test_ordinary_curtailment_raises_no_alarm(run, pack, load):
    def check(curtailed):
        beam = Beam().hoops()
        beam.run(beam.bottom).run(beam.top, d=14)
        if curtailed:
            beam.run(beam.bottom, 900, 5100, inset=115)
            beam.run(beam.top, end=1500, inset=115).run(beam.top, start=4500, inset=115)
        else:
            beam.run(beam.bottom, inset=115).run(beam.top, inset=115)
        return run(beam.model, rules=pack, forces=load and beam.forces(load), **PACKS[pack])

    assert failed(check(True), "B") == failed(check(False), "B")


@pytest.mark.parametrize(("end", "verdict"), [(1975, "pass"), (1800, "pass"), (1300, "fail")])
def test_a_cantilever_needs_top_bars_all_along(run, end, verdict):
    beam = Beam(2000, cantilever=True).hoops()
    beam.run(beam.top, end=end).run(beam.bottom, end=1975, d=14)
    assert run(beam.model, **MATERIALS).verdict("beam-least-steel", "B") == verdict


@pytest.mark.parametrize("cantilever", [False, True])
def test_no_top_bars_at_a_column_fails(run, cantilever):
    beam = Beam(2400, cantilever=cantilever).hoops()
    beam.run(beam.bottom, end=2375 if cantilever else None)
    assert "beam-least-steel" in failed(run(beam.model, **MATERIALS), "B")


def test_side_bars_are_no_bottom_bars(run):
    beam = Beam(6000, 300, 900).hoops()
    beam.run(beam.top).run(-320, -300, 6300, d=14).run(-580, -300, 6300, d=14)
    assert "beam-least-steel" in failed(run(beam.model, **MATERIALS), "B")


def test_stirrups_alone_are_a_beam_with_bare_faces(run):
    assert "beam-least-steel" in failed(run(Beam().hoops().model, **MATERIALS), "B")


@pytest.mark.parametrize("elements", [1, 2])
def test_lapped_column_bars_are_continuous(run, elements):
    stack = Stack(elements=elements).mat().bars(-600, 900, shift=21).bars(20, 4200).bars(3320, 6560, shift=21)
    checked = run(stack.model, writer=Writer(matrix=turned(25)), **MATERIALS)
    for rule in ("column-starters", "column-bars-unbroken", "column-bars-all-round"):
        assert checked.verdict(rule) == "pass"


@pytest.mark.parametrize(("elements", "beams"), [(1, True), (2, True), (2, False)])
@pytest.mark.parametrize(
    ("end", "start", "verdict"), [(3260, 3340, "fail"), (3350, 3310, "fail"), (3295, 3305, "unknown")]
)
def test_bars_that_are_broken_between_storeys(run, elements, beams, end, start, verdict):
    stack = Stack(300, 500, elements=elements, beams=beams).mat().bars(-600, end).bars(start, 6560)
    assert run(stack.model, **MATERIALS).verdict("column-starters", stack.upper) == verdict


@pytest.mark.parametrize("pack", PACKS)
@pytest.mark.parametrize("base", ["IfcFooting", "IfcSlab"])
def test_a_column_with_no_starters_fails(run, pack, base):
    stack = Stack(elements=1, base=base).mat().bars(40, 6560)
    assert run(stack.model, rules=pack, **PACKS[pack]).verdict("column-starters", "K1") == "fail"


@pytest.mark.parametrize(
    ("stack", "missing"),
    [
        (lambda: Stack(elements=1, base=None), "support"),
        (lambda: Stack(elements=1), "bars"),
        (lambda: Stack(elements=1, properties={"ConstructionMethod": "Precast"}).mat(), "precast_joint"),
        (
            lambda: Stack(elements=1).mat().bars(-600, 900, shift=21, corners=[(1, 1), (1, -1)]),
            "steel_needed",
        ),
    ],
)
def test_starters_are_unknown_where_it_cannot_be_told(run, stack, missing):
    finding = run(stack().bars(40, 6560).model, **MATERIALS).worst("column-starters", "K1")
    assert (finding["verdict"], finding["missing"]) == ("unknown", [missing])


@pytest.mark.parametrize(("end", "start"), [(1500, 1700), (6560, None), (5850, None)])
def test_a_column_with_a_bare_stretch(run, end, start):
    stack = Stack(elements=1).mat().bars(-600, end)
    if start:
        stack.bars(start, 6560)
    verdict = run(stack.model, rules="ba1945").verdict("column-bars-unbroken", "K1")
    assert verdict == ("pass" if end == 6560 else "fail")


@pytest.mark.parametrize("corners", [[(1, 1), (-1, 1)], [(1, 1), (1, -1)], [(1, 1), (1, -1), (-1, 1)]])
def test_a_column_with_a_bare_face_or_corner(run, corners):
    stack = Stack(300, 450, elements=1).mat().bars(-600, 6560, d=25, corners=corners)
    assert "column-bars-all-round" in failed(run(stack.model, **MATERIALS), "K1")


@pytest.mark.parametrize(
    ("stretches", "verdict"),
    [
        ([(50, 8950)], "pass"),
        ([(4000, 8950)], "pass"),
        ([(50, 4000), (4400, 8950)], "fail"),
        ([(50, 7500)], "fail"),
    ],
)
def test_a_piles_cage_may_stop_above_its_toe_only(run, stretches, verdict):
    model = Model([pile := Concrete("IfcPile", "P", (0, 0, -9000), (0, 0, 0), [])])
    pile.outline = [(-200, -200), (200, -200), (200, 200), (-200, 200)]
    for start, end in stretches:
        model.stirrups(pile, every(start + 20, end, 150), cover=45)
        for y, z in ((-130, -130), (-130, 130), (130, -130), (130, 130)):
            model.bar(pile, [(start, y, z), (end, y, z)], 20)
    assert run(model, **MATERIALS).verdict("column-bars-unbroken", "P") == verdict


@pytest.mark.parametrize(("apart", "skipped", "spacing"), [(40, 0, 180), (90, 0, 180), (40, 3, 720)])
def test_two_hoops_at_different_heights_are_one_set(run, apart, skipped, spacing):
    model = Model()
    column = model.member("IfcColumn", "K", (0, 0, 0), (0, 0, 3000), 350, 1000)
    stations = every(20, 2900, 180)
    model.stirrups(column, stations, box=(-175, -500, 175, 200))
    others = [x + apart for x in stations[:5] + stations[5 + skipped :]]
    model.stirrups(column, others, box=(-175, -200, 175, 500))
    for y in (-128, 128):
        for z in (-452, -152, 152, 452):
            model.bar(column, [(30, y, z), (2970, y, z)], 20)
    checked = run(model, **MATERIALS)
    assert max(zone[2] for zone in checked.zones("K")) == pytest.approx(
        spacing, abs=apart * bool(skipped) + 0.1
    )
    assert checked.verdict("tie-spacing", "K") == ("fail" if skipped else "pass")


def test_an_empty_corner_fails_though_both_its_faces_have_bars(run):
    corners = [(y, z) for y in (-1, 0, 1) for z in (-1, 0, 1) if (y, z) not in ((0, 0), (1, 1))]
    stack = Stack(400, 600, elements=1).mat().bars(-600, 6560, corners=corners)
    assert "column-bars-all-round" in failed(run(stack.model, **MATERIALS), "K1")


@pytest.mark.parametrize("pack", ["tcvn5574-2018", "tcvn5574-2012"])
def test_corner_bars_that_are_set_in_belong_to_both_faces(run, pack):
    model = Model()
    column = model.member("IfcColumn", "K", (0, 0, 0), (0, 0, 1500), 700, 700)
    model.stirrups(column, every(50, 1450, 200))
    for y, z in [(y, z) for y in (-230, 0, 230) for z in (-305, 305)] + [(-305, 0), (305, 0)]:
        model.bar(column, [(30, y, z), (1470, y, z)], 16)
    checked = run(model, rules=pack, **PACKS[pack])
    assert checked.verdict("column-least-steel", "K") == "pass"
    assert checked.verdict("column-bars-all-round", "K") == "pass"


def test_bars_that_overlap_a_little_and_far_apart_are_in_doubt(run):
    beam = Beam().hoops()
    beam.run(beam.top).run(beam.bottom, end=2000).run(beam.bottom + 110, 1700, 4300).run(
        beam.bottom, start=4000
    )
    finding = run(beam.model, **MATERIALS).worst("beam-least-steel", "B")
    assert (finding["verdict"], finding["missing"]) == ("unknown", ["lap"])


def test_a_break_between_two_elements_of_one_span_fails(run):
    beam = Beam().hoops()
    beam.model.concrete.remove(beam.concrete)
    for name, start, end in (("B", 0, 2500), ("B2", 2500, 6000)):
        beam.model.member("IfcBeam", name, (start, 0, -300), (end, 0, -300), 300, 600)
    beam.run(beam.top).run(beam.bottom, end=2470).run(beam.bottom, start=2530)
    assert run(beam.model, **MATERIALS).verdict("beam-least-steel", "B") == "fail"


@pytest.mark.parametrize("base", ["IfcFooting", "IfcSlab"])
@pytest.mark.parametrize(("start", "verdict"), [(40, "fail"), (-600, "pass")])
def test_a_ground_beam_does_not_stand_in_for_the_footing(run, base, start, verdict):
    stack = Stack(elements=1, base=base).mat().bars(start, 6560)
    stack.model.member("IfcBeam", "G", (-3000, 0, 250), (3000, 0, 250), 250, 500)
    assert run(stack.model, **MATERIALS).verdict("column-starters", "K1") == verdict
