"""Other people's exports. Expected values are from the README beside them, to ±1 mm."""

from collections import Counter

import numpy as np
import pytest
from building import Checked
from pytest import approx

from checker.ifc.reader import read_ifc
from checker.outputs.language import Language
from checker.outputs.report import render

BARS = {
    "revit2025_ifc4_frame": 1843,
    "revit2021_ifc2x3_pilecap": 11,
    "revit2015_ifc2x3_wall_mesh": 237,
    "revit2019_ifc2x3_arc_bar": 1,
    "tekla2025_ifc4x3_edge_beam": 88,
    "tekla2026_ifc4x3_bridge": 515,
    "tekla2025_ifc4_hosts_as_parts": 123,
    "tekla20_ifc2x3_precast": 42,
    "allplan2014_ifc2x3_walls_footing": 189,
    "allplan2018_ifc2x3_two_stirrups": 3,
    "bsi_ifc4x3_beam_stirrups": 34,
    "geometrygym_ifc4_beam_composite": 34,
    "geometrygym_ifc4_polygonal_stirrup": 1,
    "trex_ifc4x1_meshed_bars": 10,
}


def near(value):
    return approx(value, abs=1)


def of_kind(checked, kind):
    return [m for m in checked.members if m["kind"] == kind]


def every(checked, collection):
    return [item for member in checked.members for item in member.get(collection, ())]


@pytest.mark.parametrize("name", BARS)
def test_every_bar_is_read_and_reported(sample, name):
    checked = sample(name)
    assert checked.json["inputs"][0]["bars"] == BARS[name]
    assert checked.json["unread"] == []
    assert "<svg" in render(checked.result, Language("vi"))


def test_revit_frame(sample):
    frame = sample("revit2025_ifc4_frame")
    assert Counter(m["kind"] for m in frame.members) == Counter(
        beam=25, column=11, slab=5, footing=1, loose=1
    )
    for beam in of_kind(frame, "beam"):
        assert (beam["b"], beam["h"], beam["cover"]) == near((200, 350, 25))
        assert all(144.8 <= zone["spacing"] <= 150.5 for zone in beam["stirrup_zones"])
        # The slabs' bars are Ø10 too, but have hooks; the beams' own are straight.
        assert {bend["role"] for bend in beam["bends"]} == {"stirrup"}
    for column in of_kind(frame, "column"):
        assert (column["b"], column["h"]) == near((200, 200))
        assert len(column["storeys"]) >= 2
        assert [zone["spacing"] for zone in column["stirrup_zones"]] == near([99] * len(column["storeys"]))
        assert {run["role"] for run in column["bars"]} == {"stirrup", "vertical"}
    assert {
        round(b["mandrel"] / b["diameter"], 1) for b in every(frame, "bends") if b["role"] == "stirrup"
    } == {3}

    beam = frame.member("36r3ElbBHASAWSgGOidPst")
    (zone,) = beam["stirrup_zones"]
    assert (beam["length"], zone["spacing"]) == near((3800, 145.8))
    assert zone["count"] == 26
    assert Counter(
        (a["role"], a["count"], a["diameter"], round(a["length"])) for a in beam["anchorages"]
    ) == {
        ("top", 2, 10, 175): 2,
        ("bottom", 2, 10, 175): 2,
    }
    assert frame.findings("hanger") == []
    assert sum(f["actual"] for f in frame.findings("doubled-bars")) == 243
    assert sum(bool(column["doubled"]) for column in of_kind(frame, "column")) == 3
    assert sum(f["actual"] for f in frame.findings("bars-outside-concrete")) == 70

    # Measured on ifcopenshell's meshes: straight top bars enter the columns by 175, which is under
    # 200; the slabs' hooks stop 5 and 15 below the top.
    errors = [f for f in frame.findings(verdict="fail") if f["severity"] == "error"]
    assert Counter((f["rule"], round(f["actual"])) for f in errors) == {
        ("beam-anchorage", 175): 50,
        # Beam 467418 has no bottom bars. The slabs are at most 150 thick, so 200 is their limit.
        ("beam-bar-count", 0): 1,
        ("beam-least-steel", 0): 1,
        # Four span both ways, and one the short way only.
        ("slab-bar-spacing", 279): 4,
        ("slab-bar-spacing", 282): 3,
        ("slab-bar-spacing", 298): 2,
        ("cover", 5): 5,
        ("cover", 15): 5,
    }


def test_revit_pile_cap(sample):
    (cap,) = sample("revit2021_ifc2x3_pilecap").members
    assert cap["kind"] == "pile_cap"
    assert (cap["b"], cap["length"], cap["h"], cap["cover"]) == near((400, 400, 900, 15))


def test_revit_mesh_is_drawn_at_twice_its_diameter(sample):
    (wrong,) = every(sample("revit2015_ifc2x3_wall_mesh"), "misdeclared")
    assert (wrong["drawn"], wrong["declared"]) == (19, 9.5)


def test_revit_arc_runs_on_past_360_degrees(sample):
    (bar,) = every(sample("revit2019_ifc2x3_arc_bar"), "bars")
    assert bar["length"] == near(13686)


def test_tekla_edge_beam(sample):
    checked = sample("tekla2025_ifc4x3_edge_beam")
    (beam,) = checked.members
    assert (beam["b"], beam["h"], beam["length"], beam["cover"]) == near((500, 900, 12500, -10))
    assert (beam["concrete"], beam["steel"], beam["exposure"]) == ("C30/37", "B500B", "XC4, XD3, XF4")
    assert sum(run["count"] for run in beam["bars"] if run["role"] == "stirrup") == 85
    mandrel = checked.worst("mandrel-diameter")
    assert (mandrel["verdict"], mandrel["actual"], mandrel["limit"]) == ("fail", near(50), 60)
    assert checked.verdict("cover") == "fail"


def test_tekla_bridge(sample):
    bridge = sample("tekla2026_ifc4x3_bridge")
    # Timber lagging and steel piles are IfcBeam, like the three concrete beams.
    assert sorted(beam["name"] for beam in of_kind(bridge, "beam")) == ["Pfahlkopf", "Randbord", "Randbord"]
    assert not of_kind(bridge, "loose")
    assert {f["rule"] for f in bridge.findings(verdict="fail")} == {
        "column-bars-unbroken",  # one pile has a spiral and no other bar
        "cover",
        "mandrel-diameter",
        "member-without-bars",
        "side-bar-spacing",
    }
    assert sorted(round(f["actual"]) for f in bridge.findings("mandrel-diameter", verdict="fail")) == [
        32,
        50,
        70,
    ]
    structure, _ = read_ifc(bridge.path, bridge.path.read_bytes())
    (spiral,) = (bar for bar in structure.bars if bar.name == "Wendel mitte")
    assert np.ptp(spiral.line.box, axis=0)[:2] == near([535, 535])
    assert all(turn.radius for turn in spiral.line.turns)


def test_tekla_parts_are_hosts(sample):
    checked = sample("tekla2025_ifc4_hosts_as_parts")
    assert not of_kind(checked, "loose")
    assert sum(member["bar_count"] for member in checked.members) == 123


def test_tekla_precast_bars_are_in_the_concrete_and_not_the_insulation(sample):
    checked = sample("tekla20_ifc2x3_precast")
    assert [(m["name"], m["bar_count"]) for m in checked.members if m["bar_count"]] == [("Balkon", 42)]
    assert [(w["count"], w["drawn"], w["declared"]) for w in every(checked, "misdeclared")] == [(42, 10, 8)]


def test_allplan_facets_give_radii(sample):
    # The file's points lie on circles of radius 35 (Ø10) and 42 (Ø12).
    bends = every(sample("allplan2014_ifc2x3_walls_footing"), "bends")
    assert bends
    assert all(bend["mandrel"] == near(6 * bend["diameter"]) for bend in bends)


def test_allplan_bars_without_concrete_still_get_the_bend_check(sample):
    checked = sample("allplan2018_ifc2x3_two_stirrups")
    assert [m["kind"] for m in checked.members] == ["loose"]
    assert checked.worst("mandrel-diameter")["actual"] < 60
    assert checked.verdict("cover") == "unknown"


@pytest.mark.parametrize("name", ["bsi_ifc4x3_beam_stirrups", "geometrygym_ifc4_beam_composite"])
def test_buildingsmart_beam(sample, name):
    (beam,) = sample(name).members
    (zone,) = beam["stirrup_zones"]
    assert (beam["b"], beam["h"], beam["length"]) == near((200, 400, 5000))
    assert (zone["diameter"], zone["spacing"], zone["count"]) == (12, near(150), 34)
    assert [bend["mandrel"] for bend in beam["bends"] if bend["mandrel"]] == near([84])
    assert {run["role"] for run in beam["bars"]} == {"stirrup"}
    # 19 at the start. At the far end ifcopenshell's mesh of the last stirrup reaches y = 4993 of 5000.
    assert sorted(cover["depth"] for cover in beam["covers"]) == near([7, 19, 25])


def test_fillet_radius_makes_the_bends(sample):
    (bend,) = every(sample("geometrygym_ifc4_polygonal_stirrup"), "bends")
    assert bend["mandrel"] == near(2 * 10 - 12)


def test_meshed_bars(sample):
    (bars,) = every(sample("trex_ifc4x1_meshed_bars"), "bars")
    assert (bars["count"], bars["diameter"], bars["length"]) == (10, 20, near(500))


def test_given_materials_replace_the_models(sample):
    path = sample("tekla2025_ifc4x3_edge_beam").path
    assert Checked(path, stirrup_steel="CB240-T").verdict("mandrel-diameter") == "pass"
