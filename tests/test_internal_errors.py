"""A bug is never a verdict: wherever one is put, it is named, and the exit code is 2."""

import importlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from building import MATERIALS, Checked, portal
from sheets import drawn, simple
from test_ifc_files import with_product
from test_partner import columns, wait_for

import checker
from checker import bugs, models
from checker.measure import members
from checker.partner import with_partner

ROOT = Path(__file__).resolve().parents[1]
ERRORS = [NameError, KeyError, IndexError, ValueError, TypeError, AttributeError, ZeroDivisionError]
IN_MODELS = [
    "submission:_format",
    "ifc.files:_in_si",
    "ifc.damage:_built_from",
    "ifc.attributes:_layers",
    "ifc.properties:_value",
    "ifc.directrix:_indexed",
    "ifc.meshes:_arrays",
    "measure.members:find_doubles",
    "measure.axes:_edge_directions",
    "measure.members:measure_beam",
    "measure.members:measure_covers",
    "measure.schedule:bends",
    "job:apply_materials",
    "job:add_strength",
    "dsl.run:judge",
    "job:identify",
    "outputs.figures:of_member",
    "outputs.report:plans",
    "outputs.report:Listing",
    "outputs.document:_facts",
    "outputs.exports.bcf:failures",
]
IN_DRAWINGS = [
    "cad.tags:_tag",
    "cad.flatten:Stroke",
    "cad.lettering:_check_height",
    "drawing.texts.notation:_spec",
    "drawing.surveyed:find_views",
    "drawing.linear:find_bays",
    "drawing.reader:confirm",
    "dsl.run:judge",
]


def spoil(monkeypatch, where, kind=NameError):
    def failing(*_, **__):
        raise kind("planted")

    module, name = where.split(":")
    monkeypatch.setattr(importlib.import_module(f"checker.{module}"), name, failing)


def assert_named(path, out, kind, **options):
    result = checker.check(path, out=out, **MATERIALS, **options)
    assert result.exit_code() == 2
    named = json.loads((out / "result.json").read_text(encoding="utf-8"))["internal_errors"]
    assert named and all(one["error"].startswith(kind.__name__) for one in named)
    page = (out / "report.html").read_text(encoding="utf-8")
    assert f"internal error: {kind.__name__}" in page and "No verdict" in page and "--verbose" in page
    assert "Traceback" not in page


@pytest.mark.parametrize(("number", "where"), list(enumerate(IN_MODELS)))
def test_a_bug_at_any_depth_of_a_model_is_named(tmp_path, monkeypatch, number, where):
    model, beam = portal()
    beam.properties["StrengthClass"] = "B25"
    spoil(monkeypatch, where, kind := ERRORS[number % len(ERRORS)])
    assert_named(model.write(tmp_path / "m.ifc"), tmp_path / "out", kind, export="bcf")


@pytest.mark.parametrize(("number", "where"), list(enumerate(IN_DRAWINGS, 1)))
def test_a_bug_at_any_depth_of_a_drawing_is_named(tmp_path, monkeypatch, number, where):
    drawn(simple()).save(tmp_path / "a.dxf")
    spoil(monkeypatch, where, kind := ERRORS[number % len(ERRORS)])
    assert_named(tmp_path / "a.dxf", tmp_path / "out", kind)


def test_a_bug_in_the_covers_leaves_only_them_unknown(run, monkeypatch):
    model = portal(stations=[100, 3000, 5900])[0]
    sound = run(model, **MATERIALS)
    spoil(monkeypatch, "measure.members:measure_covers")
    checked = run(model, **MATERIALS)
    assert {(f["verdict"], *f["missing"]) for f in checked.findings("cover")} == {
        ("unknown", "internal_error")
    }
    assert ("beam-stirrup-spacing", "B") in checked.failures() and checked.failures() == sound.failures()
    assert len(checked.json["internal_errors"][0]["touched"]) == 3


def test_a_bug_in_one_kind_of_member_leaves_the_others_checked(run, monkeypatch):
    sound = run(portal()[0], **MATERIALS)
    spoil(monkeypatch, "measure.members:measure_beam", KeyError)
    checked = run(portal()[0], **MATERIALS)
    assert checked.worst("beam-stirrup-spacing", "B")["missing"] == ["internal_error"]
    assert checked.findings(member="C1") == sound.findings(member="C1")


def test_a_bug_in_drawings_leaves_a_model_checked(tmp_path, monkeypatch):
    drawn(simple()).save(tmp_path / "a.dxf")
    portal()[0].write(tmp_path / "m.ifc")
    spoil(monkeypatch, "drawing.reader:confirm")
    checked = Checked(tmp_path, **MATERIALS)
    assert checked.verdict("cover", "B") == "pass" and checked.result.exit_code() == 2


def test_what_a_bug_hides_is_not_taken_for_fixed(run, tmp_path, monkeypatch):
    model = portal(stations=[100, 3000, 5900])[0]
    (baseline := tmp_path / "old.json").write_text(json.dumps(run(model, **MATERIALS).json))
    spoil(monkeypatch, "measure.members:measure_beam")
    checked = run(model, baseline=baseline, **MATERIALS)
    assert checked.json["unsettled"] and checked.json["fixed"] == []


@pytest.mark.parametrize(
    "lines",
    [
        ["#90001=IFCSWEPTDISKSOLID(#80004,$,$,$,$)"],
        ["#90001=IFCSWEPTDISKSOLID(#80004,'six',$,$,$)"],
        ["#90001=IFCSWEPTDISKSOLID(#90002,6.,$,$,$)", "#90002=IFCINDEXEDPOLYCURVE($,$,$)"],
        ["#90001=IFCSWEPTDISKSOLID(#90002,6.,$,$,$)", "#90002=IFCPOLYLINE((#80001,#80003))"],
    ],
)
def test_an_entity_that_breaks_the_schema_is_no_bug(tmp_path, lines):
    text = portal()[0].write(tmp_path / "m.ifc").read_text()
    (tmp_path / "m.ifc").write_text(with_product(text, lines))
    checked = Checked(tmp_path / "m.ifc")
    assert [one["why"] for one in checked.json["unread"]] == ["its geometry is incomplete or malformed"]
    assert checked.json["internal_errors"] == []


def measure_with_a_bug_in_the_partner(given, share):
    structure, leader, done = given
    if os.getpid() == leader:
        wait_for(done)
    else:
        members.measure_covers = lambda *_: {}["planted"]
    found = members.measure(structure, share)
    done.touch()
    return found


def test_a_bug_that_only_the_partner_meets(run, monkeypatch, tmp_path):
    def shared(_, structure):
        return with_partner(measure_with_a_bug_in_the_partner, (structure, os.getpid(), tmp_path / "done"))

    monkeypatch.setattr(models, "WORTH_A_PARTNER", 0)
    monkeypatch.setattr(models, "_cores", lambda: 2)
    monkeypatch.setattr(models, "with_partner", shared)
    checked = run(columns(), **MATERIALS)
    assert checked.result.exit_code() == 2 and checked.verdict("cover") == "unknown"
    assert [one["error"] for one in checked.json["internal_errors"]] == ["KeyError: 'planted'"]


def stop_the_partner(leader, share):
    if os.getpid() != leader:
        raise IndexError("planted")
    while not share.bugs_that_stopped_it() and share.listener.is_alive():
        share.listener.join(0.01)
    return "done"


def test_a_bug_that_stops_the_partner():
    with bugs.collecting() as found:
        assert with_partner(stop_the_partner, os.getpid()) == "done"
    assert [bug.error for bug in found] == ["IndexError: planted"]


@pytest.fixture
def planted(tmp_path):
    """Runs a copy of the program with one function spoilt, so that its other processes have the bug too."""

    def run(file, function, *arguments):
        for folder in ("checker", "grammar", "reports", "rules"):
            shutil.copytree(ROOT / folder, tmp_path / "copy" / folder, dirs_exist_ok=True)
        for name, line in (
            (file, f"def {function}(*_): return misspelt"),
            ("models.py", "WORTH_A_PROCESS = 0"),
        ):
            with (tmp_path / "copy" / "checker" / name).open("a", encoding="utf-8") as source:
                source.write(f"\n{line}\n")
        portal()[0].write(tmp_path / "a.ifc")
        portal(b=400)[0].write(tmp_path / "b.ifc")
        env = os.environ | {"PYTHONPATH": str(tmp_path / "copy")}
        command = [sys.executable, "-m", "checker", *arguments]
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, encoding="utf-8")

    return run


@pytest.mark.parametrize(
    ("file", "function"), [("measure/cover/covers.py", "measure_covers"), ("ifc/files.py", "open_ifc")]
)
def test_a_bug_in_workers_on_the_terminal(planted, tmp_path, file, function):
    done = planted(file, function, "check", "a.ifc", "b.ifc", "-o", "out")
    assert done.returncode == 2 and "No verdict" in done.stdout
    assert f"internal error: NameError: name 'misspelt' is not defined (checker/{file}:" in done.stderr
    assert "--verbose" in done.stderr and "Traceback" not in done.stderr
    assert "misspelt" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_a_bug_under_extract_with_its_traceback(planted, tmp_path):
    done = planted("measure/axes.py", "_oriented", "extract", "a.ifc", "--json", "-o", "out", "--verbose")
    assert done.returncode == 2 and "Traceback" in done.stderr and "in _oriented" in done.stderr
    assert "misspelt" in json.loads(done.stdout)["internal_errors"][0]["error"]
    assert "misspelt" in (tmp_path / "out" / "reading.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("verbose", [[], ["--verbose"]])
def test_a_bug_in_another_command(planted, verbose):
    done = planted("outputs/rulebook.py", "list_rules", "rules", "list", *verbose)
    assert done.returncode == 2 and done.stderr.startswith("internal error: NameError")
    assert ("Traceback" in done.stderr) == bool(verbose)
