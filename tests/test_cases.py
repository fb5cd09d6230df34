"""The models of ../shared/cases, each against the verdict and the figures that its README gives."""

from pathlib import Path

import pytest
from building import MATERIALS, Checked

CASES = Path(__file__).resolve().parents[2] / "shared" / "cases"
EN = {"rules": "en1992", "concrete": "C25/30", "steel": "B500B", "stirrup_steel": "B500B"}
BOTH_CODES = pytest.mark.parametrize("options", [MATERIALS, EN], ids=["tcvn", "en"])
pytestmark = pytest.mark.skipif(not CASES.is_dir(), reason="../shared/cases is absent")


def case(name, options=MATERIALS):
    beside = {"forces": CASES / f"{name}.csv", "project": CASES / f"{name}.toml"}
    given = {key: path for key, path in beside.items() if path.exists()}
    return Checked(CASES / f"{name}.ifc", **options, **given)


@BOTH_CODES
@pytest.mark.parametrize(
    ("name", "rule"),
    [
        ("slab_bars_stop_midspan", "slab-least-steel"),
        ("wall_verticals_half_height", "wall-least-steel"),
        ("wall_no_horizontal_bars", "missing-bars"),
        ("footing_top_mat_only", "missing-bars"),
        ("footing_one_way", "missing-bars"),
        ("slab_no_bottom_bars", "slab-least-steel"),
        ("beam_bottom_bars_gap", "beam-least-steel"),
        ("wall_boundary_thin_web", "wall-least-steel"),
        ("stair_bars_at_560", "slab-bar-spacing"),
        ("stirrups_open_at_bottom", "stirrups-wrap-bars"),
        ("slab_light_top", "slab-least-hogging-steel"),
        ("bar_two_body_representations", "cover"),
    ],
)
def test_steel_that_is_not_there_fails(name, rule, options):
    checked = case(name, options)
    assert checked.verdict(rule) == "fail" and checked.result.exit_code() == 1


@BOTH_CODES
@pytest.mark.parametrize(
    ("name", "rule", "missing"),
    [
        ("beam_duct_shear", "shear-strength", "opening"),
        ("hook_at_column_face", "beam-anchorage", "early_hook"),
    ],
)
def test_what_may_not_hold_is_unknown(name, rule, missing, options):
    finding = case(name, options).worst(rule, "B1")
    assert finding["verdict"] == "unknown" and missing in finding["missing"]


@BOTH_CODES
@pytest.mark.parametrize(
    "name",
    [
        "haunched_beam",
        "wall_door_coupling_beam",
        "wall_boundary_en",
        "beam_duct_chord_stirrups",
        "column_two_hoops",
    ],
)
def test_sound_models_have_no_failure(name, options):
    assert case(name, options).failures() == []


@pytest.mark.parametrize(
    ("name", "rule", "verdict"),
    [
        ("slab_bars_stop_midspan", "plate-bending", "fail"),
        ("column_corner_bars_inset", "column-least-steel", "pass"),
        ("column_casting", "column-axial", "unknown"),
        ("raft_as_footing", "plate-clear-gap", "fail"),
        ("beam_concrete_alone", "beam-stirrup-spacing", "pass"),
        ("column_thin_side_bars", "tie-spacing", "unknown"),
    ],
)
def test_verdicts_under_tcvn(name, rule, verdict):
    assert case(name).verdict(rule) == verdict


@pytest.mark.parametrize(
    ("name", "rule", "verdict", "figure", "value"),
    [
        ("slab_edge_bands", "plate-bending", "fail", "limit", pytest.approx(10.6, rel=0.03)),
        ("wall_boundary_thin_web", "wall-least-steel", "fail", "actual", pytest.approx(126, abs=0.5)),
        ("bar_two_body_representations", "cover", "fail", "actual", 2),
        ("laps_staggered", "lap-length", "fail", "limit", pytest.approx(1180, abs=0.5)),
        ("column_long_term", "column-axial", "fail", "utilisation", pytest.approx(1.08, abs=0.01)),
        ("column_second_moment", "column-bending", "fail", "utilisation", pytest.approx(1.11, abs=0.01)),
        ("hangers_deep_secondary", "hanger-area", "pass", "actual", pytest.approx(239, abs=0.5)),
        ("hangers_shallow_secondary", "hanger-area", "fail", "actual", pytest.approx(137, abs=0.5)),
    ],
)
def test_figures_under_tcvn(name, rule, verdict, figure, value):
    finding = case(name).worst(rule)
    assert (finding["verdict"], finding[figure]) == (verdict, value)


def test_bars_are_read_as_they_are_written():
    assert case("bar_two_body_representations").json["inputs"][0]["bars"] == 96
    assert case("swept_disk_trimmed").member("B1")["bars"][0]["length"] == 2000


def test_two_files_are_one_frame():
    checked = Checked([CASES / "two_files_concrete.ifc", CASES / "two_files_bars.ifc"], **MATERIALS)
    assert sum(member["bar_count"] for member in checked.members) == 94 and len(checked.members) == 3
    assert checked.result.exit_code() == 0
