"""Every member is accounted for, and what is undecided is told briefly."""

import json

import pytest
from building import MATERIALS, column, every, portal
from modelling import Model
from sheets import drawn, simple

from checker.outputs import terminal
from checker.outputs.digest import Digest
from checker.outputs.language import Language
from checker.outputs.report import render

OFFICE = 'pack "office"\nrule ours\n  source "Office"\n  title en "Ours"\n  {}\nend\n'
WIDE = "for beam\n  require beam.b >= 300 mm"
UNCHECKED = "steel-not-checked"


@pytest.fixture
def office(tmp_path):
    def write(body):
        (path := tmp_path / "office.rules").write_text(OFFICE.format(body), encoding="utf-8")
        return path

    return write


def verdict_of(checked):
    return Digest(checked.result, Language("en")).verdict


def with_bare_members():
    model = Model()
    column(model, "C", 30_000)
    for name, x in (("C1", -200), ("C2", 5200)):
        model.member("IfcColumn", name, (x, 0, 0), (x, 0, 3000), 400, 400)
    model.member("IfcBeam", "B", (0, 0, 2750), (5000, 0, 2750), 250, 500)
    model.member("IfcSlab", "S", (0, 2125, 2940), (5000, 2125, 2940), 4000, 120)
    model.member("IfcWall", "W", (0, 9000, 1500), (4000, 9000, 1500), 200, 3000)
    model.member("IfcFooting", "F", (-1200, 0, -300), (800, 0, -300), 2000, 600)
    return model


@pytest.mark.parametrize("pack", ["tcvn5574-2018", "tcvn5574-2012", "tcvn5574-1991", "en1992"])
def test_a_member_with_no_bars_has_one_finding(run, pack):
    checked = run(with_bare_members(), rules=pack, forces="B,0,90,-40\nB,5000,-90,-40\n", **MATERIALS)
    for name in ("C1", "B", "S", "W", "F"):
        assert [(f["rule"], f["verdict"]) for f in checked.findings(member=name)] == [
            ("member-without-bars", "fail")
        ]


def test_it_is_never_green_or_strict_until_it_is_accepted(run, tmp_path):
    checked = run(with_bare_members(), **MATERIALS)
    result = checked.result
    result.findings = [f for f in result.findings if f.rule == "member-without-bars"]
    assert (result.exit_code(), result.exit_code(strict=True), verdict_of(checked)) == (0, 1, "unknown")

    entry = '[[accept]]\nid = "{}"\nactual = 0\nname = "A"\nreason = "Plain concrete"\ndate = 2026-01-05\n'
    (decisions := tmp_path / "d.toml").write_text(
        "".join(entry.format(f.id) for f in result.findings if f.verdict == "fail")
    )
    result = run(with_bare_members(), decisions=decisions, **MATERIALS).result
    result.findings = [f for f in result.findings if f.rule == "member-without-bars"]
    assert result.exit_code(strict=True) == 0


def test_a_failure_that_no_bars_could_mend_survives(run):
    """l0/b is at least 0.7 × 12000 / 150 = 56, against 52 at most."""
    model = with_bare_members()
    model.member("IfcColumn", "Thin", (20_000, 0, 0), (20_000, 0, 12_000), 150, 150)
    checked = run(model, rules="tcvn5574-1991", parameters={"effective_length_factor": 0.7}, **MATERIALS)
    assert {f["rule"] for f in checked.findings(member="Thin")} == {
        "column-slenderness",
        "member-without-bars",
    }


def test_a_failure_of_size_survives(run, office):
    rules = office("for span in beam.spans\n  require span.length <= 8 * beam.h")
    checked = run(with_bare_members(), rules=[rules, "tcvn5574-2018"], **MATERIALS)
    found = {(f["rule"], f["actual"], f["limit"]) for f in checked.findings(member="B")}
    assert found == {("ours", 5000, 4000), ("member-without-bars", 0, 1)}


def test_an_office_file_alone_accounts_for_a_member_with_no_bars(run, office):
    checked = run(with_bare_members(), rules=office(WIDE))
    assert [(f["rule"], f["verdict"]) for f in checked.findings(member="B")] == [
        ("ours", "fail"),
        (UNCHECKED, "unknown"),
    ]
    assert [f["missing"] for f in checked.findings(member="S")] == [["bars"]]


def test_taking_a_members_bars_away_fixes_nothing(run, tmp_path):
    model = portal(stations=[100, 3000, 5900])[0]
    (baseline := tmp_path / "old.json").write_text(json.dumps(run(model, **MATERIALS).json))
    model.bars = [bar for bar in model.bars if not bar.name.startswith("B")]
    checked = run(model, baseline=baseline, **MATERIALS)
    assert checked.json["unsettled"] and checked.json["fixed"] == []


def test_a_member_of_no_known_kind_is_not_green(run):
    model = Model()
    block = model.member("IfcBuildingElementProxy", "P", (0, 0, 0), (900, 0, 0), 800, 700)
    for y in every(-300, 300, 200):
        model.bar(block, [(50, y, -290), (850, y, -290)], 12)
    checked = run(model, **MATERIALS)
    assert checked.member("P")["kind"] == "other" and checked.worst(UNCHECKED)["missing"] == ["steel_rule"]
    assert (verdict_of(checked), checked.result.exit_code(), checked.result.exit_code(True)) == (
        "unknown",
        0,
        1,
    )


@pytest.mark.parametrize(
    ("rule", "counts"),
    [
        ("for one in column.cross_sections\n  require one.area >= 0.004 * one.Ac", True),
        ("for one in column.cross_sections\n  let share = one.area / one.Ac\n  require 0.4 % <= share", True),
        ("for one in column.cross_sections\n  require one.area <= 0.04 * one.Ac", False),
        ("for one in column.cross_sections\n  where column.b > 2000 mm\n  require one.area >= 9 mm2", False),
        ("for zone in column.stirrup_zones\n  require zone.area >= 50 mm2", False),
        ("for one in member.covers\n  require one.depth >= 20 mm", False),
    ],
)
def test_only_a_least_amount_of_main_steel_is_a_check_of_it(run, office, rule, counts):
    model = Model()
    column(model, "C", 0)
    checked = run(model, rules=office(rule))
    assert bool(checked.findings(UNCHECKED)) != counts and (verdict_of(checked) == "pass") == counts


def test_a_drawn_member_is_accounted_for_too(read, office):
    assert not read(drawn(simple())).findings(UNCHECKED)
    assert (
        read(drawn(simple()), rules=office(WIDE.replace("300", "200"))).verdict(UNCHECKED, "D1") == "unknown"
    )


def test_strength_that_lacks_only_forces_is_one_line(run, tmp_path, capsys):
    checked, language = run(portal()[0], **MATERIALS), Language("en")
    strength = [
        f for f in checked.findings(verdict="unknown") if f["topic"] in ("flexure", "shear", "column")
    ]
    digest = Digest(checked.result, language)
    assert digest.n_without_forces >= len(strength) > 5
    assert not {item.rule.name for gap in digest.gaps for item in gap.items} & {f["rule"] for f in strength}
    terminal.summary(checked.result, tmp_path, language)
    printed = capsys.readouterr().out
    assert printed.count("Strength: ") == 1 and "Bending" not in printed and "Shear" not in printed
    assert 'id="without-forces"' in render(checked.result, language)
