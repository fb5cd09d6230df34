"""Hosts, sizes and spans, however the model is put together."""

import math

import pytest
from building import MATERIALS, column, every, portal
from modelling import Concrete, Model, Rebar


def roles(member):
    counts = {}
    for run in member["bars"]:
        counts[run["role"]] = counts.get(run["role"], 0) + run["count"]
    return counts


def test_a_right_portal_has_no_failure(run):
    checked = run(portal()[0], **MATERIALS)
    beam = checked.member("B")
    assert (beam["b"], beam["h"], beam["length"], beam["h0"], beam["cover"]) == (300, 600, 6000, 550, 25)
    assert roles(beam) == {"stirrup": 30, "top": 2, "bottom": 2}
    assert checked.failures() == []


def test_one_beam_through_two_spans_and_an_overhang(run):
    model = Model()
    for x in (200, 5000, 9000):
        column(model, f"C{x}", x)
    beam = model.member("IfcBeam", "B", (0, 0, 2750), (10500, 0, 2750), 220, 500)
    model.stirrups(beam, every(50, 10450, 200))
    for y in (-60, 60):
        for z in (-200, 200):
            model.bar(beam, [(30, y, z), (10470, y, z)], 18)
    spans = run(model).member("B")["spans"]
    assert [(s["start"], s["end"], s["cantilever"]) for s in spans] == [
        (400, 4800, False),
        (5200, 8800, False),
        (9200, 10500, True),
    ]


def test_a_span_made_of_two_elements(run):
    model, beam = portal()
    model.member("IfcBeam", "B2", (2500, 0, 2700), beam.end, 300, 600)
    beam.end = (2500, 0, 2700)
    checked = run(model, **MATERIALS)
    assert checked.failures() == []
    assert [checked.verdict("stirrup-spacing", name) for name in ("B", "B2")] == ["pass", "pass"]


@pytest.mark.parametrize("joint", ["overlapping", "beam cut back", "slab cut back"])
def test_slab_bars_are_not_the_beams(run, joint):
    model, beam = portal()
    edges = [(-2000, -150), (150, 2000)] if joint == "slab cut back" else [(-2000, 2000)]
    for a, b in edges:
        model.member("IfcSlab", f"slab{a}", (0, (a + b) / 2, 2940), (6000, (a + b) / 2, 2940), b - a, 120)
    if joint == "beam cut back":
        beam.outline = [(-150, -300), (150, -300), (150, 180), (-150, 180)]
    model.bars += [Rebar("along", [(30, y, 2915), (5970, y, 2915)], 10) for y in every(-1800, 1800, 200)]
    model.bars += [Rebar("across", [(x, -1970, 2905), (x, 1970, 2905)], 10) for x in every(150, 5850, 200)]
    checked = run(model, **MATERIALS)
    found = checked.member("B")
    assert roles(found) == {"stirrup": 30, "top": 2, "bottom": 2}
    assert (found["b"], found["h"], found["h0"], found["hf"], found["bf"]) == pytest.approx(
        (300, 600, 550, 120, 4000), abs=0.5
    )
    assert checked.findings(member="B", verdict="fail") == []


def test_a_t_beam_is_as_wide_as_its_web(run):
    model, beam = portal()
    half = [(150, -300), (150, 180), (500, 180), (500, 300)]
    beam.outline = half + [(-y, z) for y, z in reversed(half)]
    found = run(model).member("B")
    assert (found["b"], found["h"], found["hf"], found["bf"]) == pytest.approx((300, 600, 120, 1000), abs=0.5)


def test_a_sloped_beam(run):
    model = Model()
    beam = model.member("IfcBeam", "B", (0, 0, 0), (4000, 0, 3000), 200, 400)
    model.stirrups(beam, every(50, 4950, 140))
    checked = run(model)
    found = checked.member("B")
    assert (found["b"], found["h"], found["length"], found["cover"]) == (200, 400, 5000, 25)
    assert checked.zones("B") == [(50, 4950, 140)]


def test_layers_and_side_bars(run):
    model, beam = portal(h=900)
    for y in (-100, 100):
        model.bar(beam, [(500, y, -350), (5500, y, -350)], 20)
        model.bar(beam, [(-200, y, 0), (6200, y, 0)], 12)
    found = run(model).member("B")
    assert roles(found) == {"stirrup": 30, "top": 2, "bottom": 4, "side": 2}
    assert found["h0"] == 900 - 75


def test_a_curved_beam_is_unknown_and_not_wrong(run):
    angles = [math.radians(a) for a in range(0, 91, 5)]
    ring = [(r * math.cos(a), r * math.sin(a)) for r, way in ((4000, 1), (3700, -1)) for a in angles[::way]]
    model = Model([Concrete("IfcBeam", "B", (0, 0, 0), (0, 0, 500), ring)])
    model.bars.append(Rebar("arc", [(3850 * math.cos(a), 3850 * math.sin(a), 50) for a in angles[1:-1]], 16))
    checked = run(model, **MATERIALS)
    assert checked.worst("beam-stirrup-spacing")["missing"] == ["shape"]
    assert (checked.verdict("cover"), checked.failures()) == ("pass", [])


@pytest.mark.parametrize(
    ("ifc_class", "name", "end", "b", "h", "kind"),
    [
        ("IfcBeam", "x", (0, 0, 3000), 300, 300, "column"),
        ("IfcBeam", "x", (3000, 0, 0), 2000, 200, "slab"),
        ("IfcBuildingElementProxy", "x", (3000, 0, 0), 200, 400, "beam"),
        ("IfcBuildingElementProxy", "x", (3000, 0, 0), 200, 2500, "wall"),
        ("IfcSlab", "Đài cọc Đ1", (2000, 0, 0), 2000, 900, "pile_cap"),
        ("IfcColumn", "Cọc 1", (0, 0, 9000), 300, 300, "pile"),
        ("IfcBeam", "Dầm móng", (3000, 0, 0), 200, 400, "beam"),
    ],
)
def test_kinds(run, ifc_class, name, end, b, h, kind):
    model = Model()
    model.bar(model.member(ifc_class, name, (0, 0, 0), end, b, h), [(50, 0, 0), (1000, 0, 0)], 12)
    assert run(model).member(name)["kind"] == kind


def test_faults_of_the_model(run):
    model, beam = portal()
    model.stirrups(beam, [100, 300, 500])
    model.bar(beam, [(0, 0, 2000), (900, 0, 2000)], 12)
    model.bar(beam, [(900, 0, -250), (5000, 0, -250)], 16, declared=20)
    model.member("IfcBeam", "bare", (0, 5000, 0), (3000, 5000, 0), 200, 400)
    model.member("IfcBeam", "steel", (0, 7000, 0), (3000, 7000, 0), 200, 400, material="S355")
    checked = run(model, **MATERIALS)
    assert checked.failures() == [
        ("bars-outside-concrete", ""),
        ("declared-diameter", "B"),
        ("doubled-bars", "B"),
        ("member-without-bars", "bare"),
    ]
    assert checked.worst("doubled-bars")["actual"] == 3
    assert [zone["legs"] for zone in checked.member("B")["stirrup_zones"]] == [2]
    assert [finding["rule"] for finding in checked.findings(member="bare")] == ["member-without-bars"]
    assert {finding["severity"] for finding in checked.findings("model")} == {"warning"}


def test_a_verdict_must_hold_for_both_diameters(run):
    model, beam = portal(stations=[])
    model.stirrups(beam, every(100, 5900, 200), diameter=6, declared=5)
    assert run(model, **MATERIALS).worst("beam-stirrup-diameter")["missing"] == ["diameter"]
