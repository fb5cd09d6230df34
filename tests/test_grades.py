"""Names of materials that a pack knows only by their equivalents."""

import json
import math
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from building import portal

import checker
from checker.dsl.evaluate import Evaluation
from checker.dsl.packs import load_rules
from checker.dsl.sweep import Sweep
from checker.model.members import Member

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
NEW, MIDDLE, OLD = "tcvn5574-2018", "tcvn5574-2012", "tcvn5574-1991"
RULE = 'rule probe source "test" title en "Probe" for member require {} >= 0 MPa end'


def ends(tmp_path, pack, cell):
    """The range of a cell, from the evaluator and from the sweep."""
    path = tmp_path / "probe.rules"
    path.write_text(f'pack "probe" use "{pack}" {RULE.format(cell)}', encoding="utf-8")
    (rules,) = load_rules([path])
    rule = rules.rules["probe"]
    evaluation = Evaluation.of(rules, rule, Member())
    single = evaluation.number(rule.requirement.left, {})
    swept = Sweep(evaluation).value(rule.requirement.left, {})
    assert (float(np.min(swept.low)), float(np.max(swept.high))) == (single.low, single.high)
    return single.low, single.high


# The figures are those of the neighbouring classes in each edition's tables.
@pytest.mark.parametrize(
    ("pack", "cell", "expected"),
    [
        (NEW, 'concrete("B22.5").Rb', (11.5, 14.5)),
        (NEW, 'concrete("b 22,5").Rbt', (0.9, 1.05)),
        (NEW, 'concrete("M200").Rb', (8.5, 8.5)),
        (NEW, 'concrete("M250").Rb', (11.5, 11.5)),
        (NEW, 'concrete("M300").Rb', (11.5, 14.5)),
        (NEW, 'concrete("M350").Rbt', (1.05, 1.15)),
        (NEW, 'concrete("M100").Rb', (0, math.inf)),
        (MIDDLE, 'concrete("M350").Rbt', (1.05, 1.2)),
        (MIDDLE, 'steel("CB300V").Rs', (260, 280)),
        (MIDDLE, 'steel("CB400-V").Es', (200000, 200000)),
        (OLD, 'concrete("B15").Rn', (9, 9)),
        (OLD, 'concrete("B25").Rn', (13, 15.5)),
        (OLD, 'steel("CB240-T").Ra', (200, 230)),
    ],
)
def test_values(tmp_path, pack, cell, expected):
    assert ends(tmp_path, pack, cell) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("names", "yields", "in_2012"),
    [(("AI", "CI"), 235, 225), (("A-II", "CII"), 295, 280), (("AIII", "C-III"), 390, 365)],
)
def test_an_old_steel_spans_both_editions(tmp_path, names, yields, in_2012):
    for name in names:
        assert ends(tmp_path, NEW, f'steel("{name}").Rs') == (math.floor(yields / 1.15), in_2012)


@cache
def verdicts(pack, concrete, steel, stirrup_steel):
    """For the example frame with its forces: the verdicts of each rule on each member."""
    materials = {"concrete": concrete, "steel": steel, "stirrup_steel": stirrup_steel}
    result = checker.check(EXAMPLES / "frame.ifc", rules=pack, forces=EXAMPLES / "forces.csv", **materials)
    return {(finding.rule, finding.member): finding.verdict for finding in result.findings}


@pytest.mark.parametrize(
    ("pack", "ranged", "neighbours"),
    [
        (NEW, ("B22,5", "CB400-V", "CB240-T"), [(name, "CB400-V", "CB240-T") for name in ("B20", "B25")]),
        (NEW, ("B25", "AIII", "AI"), [("B25", "CB400-V", "CB240-T")]),
        (MIDDLE, ("M300", "CB300-V", "CB240-T"), [(name, "CII", "CI") for name in ("B20", "B25")]),
        (OLD, ("B25", "CB300-V", "CB240-T"), [("M300", "CII", "CI"), ("M350", "AII", "AI")]),
    ],
)
def test_a_verdict_holds_for_each_neighbour(pack, ranged, neighbours):
    decided = {key: verdict for key, verdict in verdicts(pack, *ranged).items() if verdict != "unknown"}
    for materials in neighbours:
        exact = verdicts(pack, *materials)
        # A rule that only may apply can pass, and then need not apply to a neighbour.
        assert {key: exact.get(key, "pass") for key in decided} == decided
    unlisted = verdicts(pack, "C30/37", "S500", "S500")
    assert len(decided) > sum(verdict != "unknown" for verdict in unlisted.values())


def test_the_strictest_limit_is_that_of_the_weaker_class_and_the_stronger_steel(run):
    """By 10.3.5, a ribbed bar needs Rs·d / (4·2.5·Rbt). The bars are Ø20."""
    finding = run(portal()[0], concrete="B22.5", steel="AIII").worst("beam-anchorage")
    assert finding["limit_range"][1] == pytest.approx(365 * 20 / (4 * 2.5 * 0.9), abs=0.01)


@pytest.mark.parametrize(
    ("lang", "words"), [("en", "anything between B20 and B25"), ("vi", "trong khoảng giữa B20 và B25")]
)
def test_the_assumption_is_shown(tmp_path, lang, words):
    model = portal()[0].write(tmp_path / "a.ifc")
    checker.check(model, concrete="B22,5", steel="A-II", lang=lang, out=tmp_path)
    findings = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))["findings"]
    finding = next(one for one in findings if one["rule"] == "beam-anchorage")
    assert any(words in text and "GOST 26633-91" in text for text in finding["assumptions"])
    assert any("AII" in text and "CB300-V" in text for text in finding["assumptions"])
    assert finding["notes"] == []
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert words in page and "do not know" not in page


@pytest.mark.parametrize(("concrete", "unverified"), [("M250", False), ("M450", True)])
def test_an_unverified_pair_is_marked(run, concrete, unverified):
    assert (
        run(portal()[0], concrete=concrete, steel="CB400-V").worst("beam-anchorage")["unverified"]
        is unverified
    )


@pytest.mark.parametrize(
    ("others", "message"),
    [
        ("table other\n| class | like |\n| M250 | B20 |\nend", "no table 'others'. Did you mean 'other'"),
        ("table others\n| class | as |\n| M250 | B20 |\nend", "headed 'like'"),
        ("table others\n| class | like |\n| M250 | - |\n| M300 | B20 |\nend", "needs a name"),
        ("table others\n| class | like |\n| M300 | B20 to B25 |\nend", "has no row 'B25'"),
        ("table others\n| class | like | Rb (mm) |\n| M250 | B20 | 3 |\nend", "cannot mix, under 'Rb'"),
    ],
)
def test_mistakes_in_a_table_of_equivalents(tmp_path, others, message):
    main = "table own\nequivalents others\n| class | Rb (MPa) |\n| B20 | 11.5 |\nend"
    rule = RULE.format("own(member.concrete).Rb")
    (tmp_path / "a.rules").write_text(f'pack "a"\n{main}\n{others}\n{rule}', encoding="utf-8")
    with pytest.raises(checker.InputError, match=message):
        load_rules([tmp_path / "a.rules"])
