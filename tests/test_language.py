"""The rule language. Expected values are worked by hand."""

import math
import random

import pytest
from building import portal

from checker import InputError
from checker.dsl import compiled, explain, ranges
from checker.dsl.examples import run_examples
from checker.dsl.packs import load_rules, shipped_packs
from checker.dsl.ranges import Range

HEAD = 'rule r\n  source "S" clause "1"\n  title en "T"\n'
TABLES = """
table phi
  lookup linear
  | slenderness | value | h (mm) |
  | 10          | 0.9   | 100    |
  | 20          | 0.7   | 300    |
  | 30          | 0.8   | -      |
end
table step
  lookup steps
  | d (mm) | k |
  | 16     | 4 |
  | 32     | 7 |
end
formula area(d: mm)
  let r = d / 2
  result pi * r^2
end
parameter gap = 10 mm to 20 mm end
"""
BARS = 'beam.bars = [(role = "top", area = 100 mm2), (role = "bottom", area = 300 mm2), (area = 50 mm2)]'


@pytest.fixture
def load(tmp_path):
    def load(text, name="office"):
        path = tmp_path / f"{name}.rules"
        path.write_text(f'pack "{name}"\n{text}', encoding="utf-8")
        return load_rules([path])[0]

    return load


@pytest.fixture
def judge(load):
    def judge(body, givens=""):
        rules = load(f'use "tcvn5574-2018"\n{TABLES}{HEAD} for beam\n{body}\n example pass {givens}\nend')
        return next(trial for trial in run_examples(rules) if trial.rule.name == "r").judgement

    return judge


@pytest.mark.parametrize(
    ("expression", "unit", "givens", "low", "high"),
    [
        ("2 + 3 * 4 - 10 / 5", "", "", 12, 12),
        ("-2^2 + sqrt(9) + abs(-1) + floor(2.7) + ceil(2.1)", "", "", 5, 5),
        ("0.3 m + 2 cm", "mm", "", 320, 320),
        ("2 MPa * 500 mm2 + 1 kN", "kN", "", 2000, 2000),
        ("sin(30 deg) + cos(60°) + tan(45 deg)", "", "", 2, 2),
        ("area(20 mm)", "mm2", "", 100 * math.pi, 100 * math.pi),
        ("phi(12.5).value", "", "", 0.85, 0.85),
        ("phi(beam.h / 10 mm).value", "", "beam.h = 150 mm to 300 mm", 0.7, 0.8),
        ("phi(31).value", "", "", 0, math.inf),
        ("phi(25).h", "mm", "", 150, math.inf),
        ("step(16 mm).k + step(17 mm).k", "", "", 11, 11),
        ("concrete.Rbt", "MPa", "", 0.75, 2.2),
        ("concrete.Rbt", "MPa", 'beam.concrete = "b 25"', 1.05, 1.05),
        ("concrete.Rbt", "MPa", 'beam.concrete = "C30/37"', 0, math.inf),
        ('steel("cb400v").Rs', "MPa", "", 350, 350),
        ("if beam.precast then 5 mm else gap", "mm", "", 5, 20),
        ("beam.h otherwise 7 mm", "mm", "", 7, 7),
        ("100 mm2 / beam.h", "mm", "", 0, math.inf),
        ("sum(bar.area for bar in beam.bars)", "mm2", BARS, 450, 450),
        ('sum(bar.area for bar in beam.bars where bar.role == "top")', "mm2", BARS, 100, 150),
        ('min(bar.area for bar in beam.bars where bar.role == "bottom")', "mm2", BARS, 50, 300),
        ('count(bar for bar in beam.bars where bar.role != "top")', "", BARS, 1, 2),
        ("count(beam.bars)", "", "", 0, math.inf),
    ],
)
def test_values(judge, expression, unit, givens, low, high):
    actual = judge(f"let x = {expression}\n require x <= 1 {unit}", givens).comparison.actual
    assert (actual.low, actual.high) == pytest.approx((low, high))


@pytest.mark.parametrize(
    ("body", "givens", "verdict"),
    [
        ("require beam.b >= 25 mm", "beam.b = 24.9999 mm", "pass"),
        ("require beam.b >= 25 mm", "beam.b = 24.5 mm", "fail"),
        ("require 100 mm2 / beam.b >= 600 mm2/m", "beam.b = 200 mm", "fail"),
        ("require beam.b < 20 mm", "beam.b = 19.9999 mm", "fail"),
        ("tolerance 2 mm require beam.b == 25 mm", "beam.b = 26.5 mm", "pass"),
        ("require beam.b > 0 or beam.h > 0", "beam.h = 1 m", "pass"),
        ("require beam.b > 9 mm require beam.h > 9 mm", "beam.h = 1 mm", "fail"),
        ("where beam.precast require beam.b > 9 mm", "beam.b = 1 mm", "unknown"),
        ("where beam.precast require beam.b > 9 mm", "beam.b = 10 mm", "pass"),
        ("require all(bar.area > 60 mm2 for bar in beam.bars)", BARS, "fail"),
        ('require any(bar.role == "side" for bar in beam.bars)', BARS, "unknown"),
        ("require all(bar.area > 0 for bar in beam.bars)", "", "unknown"),
        ("require max(bar.area for bar in beam.bars) < 9 mm2", "beam.bars = []", "unknown"),
        ("require 1 mm2 / beam.b < 9 mm", "beam.b = 0 mm", "unknown"),
    ],
)
def test_verdicts(judge, body, givens, verdict):
    assert judge(body, givens).verdict == verdict


def test_ranges_hold_every_value_that_the_operands_allow():
    rng = random.Random(1)
    operations = {
        ranges.add: lambda x, y: x + y,
        ranges.multiply: lambda x, y: x * y,
        ranges.divide: lambda x, y: x / y,
        lambda a, b: ranges.smallest([a, b]): min,
        lambda a, b: ranges.power(a, 2): lambda x, y: x**2,
        lambda a, b: ranges.power(a, 3): lambda x, y: x**3,
        lambda a, b: ranges.sine(ranges.multiply(a, b)): lambda x, y: math.sin(math.radians(x * y)),
    }
    for _ in range(500):
        a, b = (Range(*sorted(rng.choice([0, rng.uniform(-20, 20)]) + i for i in (0, 1))) for _ in "ab")
        x, y = rng.uniform(a.low, a.high), rng.uniform(b.low, b.high)
        for on_ranges, on_numbers in operations.items():
            result = on_ranges(a, b)
            assert result.low - 1e-9 <= on_numbers(x, y) <= result.high + 1e-9


def test_the_working_comes_from_the_rule(judge):
    body = """
        let unused = beam.length * 2
        let limit = if beam.h > 400 mm then min(0.5 * beam.h, 300 mm) else 150 mm
        require beam.b * concrete.Rbt <= limit * 1 MPa
        fix en "Keep to {limit}."
    """
    judgement = judge(body, 'beam.h = 500 mm, beam.b = 260 mm, beam.concrete = "B25"')
    assert [explain.plain(line) for line in explain.working(judgement)] == [
        "Rbt = concrete(B25).Rbt = 1.05 MPa [TCVN 5574:2018, Tables 7, 10; 6.1.4.2]",
        "limit = min(0.5 × beam.h, 300 mm) = min(0.5 × 500 mm, 300 mm) = 250 mm, "
        "as beam.h > 400 mm (500 mm > 400 mm)",
        "require beam.b × Rbt ≤ limit × 1 MPa: 260 mm × 1.05 MPa ≤ 250 mm × 1 MPa → false",
    ]
    assert explain.fix(judgement) == {"en": "Keep to 250 mm."}


def test_a_unit_error_shows_its_place(load):
    with pytest.raises(InputError) as error:
        load(HEAD + "  for beam\n  require beam.b >= 300 kN\nend")
    assert str(error.value).endswith(
        "office.rules:6:21: cannot compare a length (mm) and a force (kN)\n"
        "    require beam.b >= 300 kN\n"
        "                      ^^^^^^"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "for beam require beam.lenght > 0 end", "Did you mean 'length'"),
        (HEAD + "for baem require 1 > 0 end", "Did you mean 'beam'"),
        (HEAD + "for slab require count(slab.supports) > 0 end", "a slab has no 'supports'"),
        (HEAD + "for beam require beam.b > 300 end", "a plain number"),
        (HEAD + "for beam require beam.b > 3 mn end", "not a unit"),
        (HEAD + "for beam require beam.b > 0,5 mm end", "with a point"),
        (HEAD + "for beam require beam.b > max(0,75 * beam.h, 1 mm) end", "with a point"),
        (HEAD + "for beam\n requires beam.b > 0 end", "Did you mean 'require'"),
        (HEAD + "tolerance 5 % for beam require beam.b > 0 end", "compares nothing in this unit"),
        ('use "tcvn5574-2018" set straight_end_reduction = 20', "write it with %"),
        ('use "tcvn5574-2018" set bent_end_reduction = 40 %', "within 0 % to 30 %"),
        (HEAD + "for beam require beam.b end", "a condition is needed"),
        (HEAD + 'for member require member.kind == "colum" end', "Did you mean 'column'"),
        (HEAD + "for beam\n requre beam.b > 0 end", "Did you mean 'require'"),
        (HEAD + "for beam require beam.b > 0", "stops before 'end'"),
        (HEAD + "for beam end", "needs a 'require' line"),
        (HEAD + 'for beam require beam.b > 0 fix en "{limt}" end', "'limt' is not known"),
        (HEAD + "for beam require beam.b > 0 example pass beam.b = 3 kN end", "cannot match"),
        (HEAD + 'for beam require open("x") end', "no formula or table 'open'"),
        (HEAD + "for beam require beam.sketch end", "has no 'sketch'"),
        (HEAD + "for beam require " + "(" * 500 + "true" + ")" * 500 + " end", "nested too deeply"),
        ("rule r title en “T” end", "straight double quotes"),
        ("formula f(x: mm) result f(x) end", "in terms of itself"),
        ("table t\n| a | b |\n| 1 |\nend", "1 cells, but the heading has 2"),
        ("table t lookup linear\n| a | b |\n| 2 | 1 |\n| 1 | 1 |\nend", "rising numbers"),
        ('use "../secret"', "in this folder"),
        ('use "office"', "uses this file in turn"),
        ('use "tcvn5574-2018" disable covr', "Did you mean 'cover'"),
        ('use "tcvn5574-2018" set bent_end_reduction = 3 mm', "cannot match"),
        ((HEAD + "for beam require true end ") * 2, "already defined"),
        ("", "no rule"),
    ],
)
def test_mistakes_are_found_at_load(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_use_override_disable_and_set(load, tmp_path):
    load('use "tcvn5574-2018"\ndisable cover\nset bent_end_reduction = 20 %', "base")
    rules = load(
        'use "base"\noverride ' + HEAD.replace("rule r", "rule tie-spacing") + "for column require true end"
    )
    assert "cover" not in rules.rules and "mandrel-diameter" in rules.rules
    assert rules.rules["tie-spacing"].source.document == "S"
    assert rules.settings[rules.names["bent_end_reduction"]].low == pytest.approx(0.2)
    # Naming the pack as well or a second user of it, must not bring back what the office switched off.
    load('use "tcvn5574-2018"\ndisable tie-diameter', "other")
    (merged,) = load_rules(["tcvn5574-2018", tmp_path / "office.rules", tmp_path / "other.rules"])
    assert not {"cover", "tie-diameter"} & set(merged.rules)


@pytest.mark.parametrize(("word", "pack_holds"), [("", True), ("override", False)])
def test_a_formula_reaches_into_the_used_pack_only_by_override(load, word, pack_holds):
    rules = load(f'use "tcvn5574-2018" {word} formula Str(b: mm, h1: mm) result 9 * b end')
    assert all(trial.agrees for trial in run_examples(rules)) == pack_holds


@pytest.mark.parametrize("pack", shipped_packs())
def test_every_shipped_rule_has_examples_that_hold(pack):
    (rules,) = load_rules([pack])
    assert [trial.example.spot.text for trial in run_examples(rules) if not trial.agrees] == []
    for rule in rules.rules.values():
        assert {"pass", "fail"} <= {example.verdict for example in rule.examples}
        assert rule.fixes and not rule.fixes[-1].condition
        assert all(set(texts) == {"en", "vi"} for texts in (rule.title, *(f.templates for f in rule.fixes)))


def test_two_codes_run_side_by_side_and_their_common_rules_once():
    first, second = load_rules(["tcvn5574-2018", "en1992"])
    assert "doubled-bars" in first.rules and "doubled-bars" not in second.rules
    assert [rules.rules["cover"].source.document[:2] for rules in (first, second)] == ["TC", "EN"]


UNSURE = """pack "office"
table widths
  | h (mm) | b (mm) |
  | 600    | 350{cell} |
  | 700    | 400? |
end
formula doubtful() source "memory" unverified result 500 mm end
rule wide source "Office" {rule} title en "Wide" for beam
  require beam.b >= (if beam.h > {deep} mm then doubtful() else widths(beam.h).b)
end
"""


@pytest.mark.parametrize(
    ("changes", "severity"),
    [
        ({}, "error"),
        ({"cell": "?"}, "warning"),
        ({"rule": "unverified"}, "warning"),
        ({"deep": 0}, "warning"),
    ],
)
def test_only_what_rests_on_an_unverified_fact_is_a_warning(run, tmp_path, changes, severity):
    path = tmp_path / "unsure.rules"
    path.write_text(UNSURE.format(**{"cell": "", "rule": "", "deep": 900} | changes), encoding="utf-8")
    checked = run(portal()[0], rules=path)
    (found,) = checked.findings("wide")
    assert (found["verdict"], found["severity"], checked.result.exit_code()) == (
        "fail",
        severity,
        severity == "error",
    )
    assert any("Unverified" in note for note in found["notes"]) == (severity == "warning")


def test_a_member_may_have_parameters_of_its_own(run, tmp_path):
    rule = 'pack "p" parameter least = 100 mm end rule r source "s" title en "t" for member'
    rule += " require member.b >= least end"
    (tmp_path / "p.rules").write_text(rule, encoding="utf-8")
    project = tmp_path / "p.toml"
    project.write_text(
        'rules = "p.rules"\n[[members]]\nname = "C2"\nparameters = { least = "900 mm" }', encoding="utf-8"
    )
    assert run(portal()[0], project=project).failures() == [("r", "C2")]
    project.write_text(project.read_text(encoding="utf-8").replace("least", "lest"), encoding="utf-8")
    with pytest.raises(InputError, match="Did you mean 'least'"):
        run(portal()[0], project=project)


def test_what_is_kept_of_a_shipped_file_follows_its_text(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled, "FOLDER", tmp_path)
    parse = compiled.parsed.__wrapped__
    assert [parse("p/a.rules", f'pack "{name}"', True)[1].pack for name in "aab"] == ["a", "a", "b"]
    (kept,) = tmp_path.iterdir()
    kept.write_bytes(kept.read_bytes()[:40])
    assert parse("p/a.rules", 'pack "b"', True)[1].pack == "b"
