"""The commands, as a user runs them."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import make_frame
import pytest
from building import portal

ROOT = Path(__file__).resolve().parents[1]
FRAME, FORCES = ROOT / "examples" / "frame.ifc", ROOT / "examples" / "forces.csv"
WIDE = """pack "office"
rule wide-beams
  source  "Office standard" clause "3.1"
  title   en "Beams are at least 300 mm wide"
  for     beam
  require beam.b >= 300 mm
end
"""


@pytest.fixture
def rebarcheck(tmp_path):
    def run(*arguments, source=ROOT):
        # The code page that Windows gives a redirected stream.
        env = os.environ | {"PYTHONPATH": str(source), "PYTHONIOENCODING": "cp1252"}
        command = [sys.executable, "-m", "checker", *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, encoding="utf-8")

    return run


def result_in(folder):
    return json.loads((folder / "result.json").read_text(encoding="utf-8"))


def test_the_example_has_its_planted_faults_and_no_other(rebarcheck, tmp_path):
    done = rebarcheck("check", FRAME, "--forces", FORCES, "-o", "báo cáo", "--lang", "vi")
    assert (done.returncode, done.stderr) == (1, "")
    assert "Không đạt" in done.stdout and done.stdout.strip().endswith("report.html")
    result = result_in(tmp_path / "báo cáo")
    names = {member["id"]: member["name"] for member in result["members"]}
    found = [
        (f["rule"], names[f["member"]], f["actual"], f["limit"])
        for f in result["findings"]
        if f["verdict"] != "pass"
    ]
    assert sorted(found) == [
        ("beam-anchorage", "DP2", 50, 5 * 14),
        ("beam-anchorage", "DP2", 50, 5 * 14),
        ("beam-stirrup-spacing", "D2-B", 350, 0.75 * 457),
        ("bent-bar-tail", "D1-B", 150, 20 * 18),
        ("cover", "C3-B", 10, 15),
        ("hangers-present", "D2-B", 0, 0),
    ]
    assert len({finding["id"] for finding in result["findings"]}) == len(result["findings"])


def test_the_example_file_is_what_its_script_writes(rebarcheck, tmp_path):
    make_frame.frame().write(tmp_path / "frame.ifc")
    kept, fresh = (json.loads(rebarcheck("extract", path, "--json").stdout) for path in (FRAME, "frame.ifc"))
    assert kept["members"] == fresh["members"]
    assert "findings" not in kept and kept["format"] == 1


def test_exit_codes(rebarcheck, tmp_path):
    portal(columns=False, top=-25, bottom=-25)[0].write(tmp_path / "m.ifc")
    assert rebarcheck("check", "m.ifc").returncode == 0
    assert rebarcheck("check", "m.ifc", "--strict").returncode == 1
    assert rebarcheck("check", "m.ifc", "--lang", "fr").returncode == 2
    before = (tmp_path / "rebarcheck-report" / "report.html").read_bytes()
    missing = rebarcheck("check", "none.ifc")
    assert (missing.returncode, missing.stderr) == (2, "error: none.ifc: no such file\n")
    assert (tmp_path / "rebarcheck-report" / "report.html").read_bytes() == before
    partly = rebarcheck("check", "m.ifc", "none.ifc", "--export", "junit", "--export", "xlsx")
    assert (partly.returncode, partly.stderr) == (2, missing.stderr)
    assert {path.name for path in (tmp_path / "rebarcheck-report").iterdir()} > {"junit.xml", "findings.xlsx"}


def test_help_loads_no_reader(tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "checker", "--help"]
    imported = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    assert "typer" in imported and "ifcopenshell" not in imported and "ezdxf" not in imported


def test_rules_replace_the_default_pack(rebarcheck, tmp_path):
    (tmp_path / "office.rules").write_text(WIDE)
    portal(b=250)[0].write(tmp_path / "a.ifc")
    portal(b=300)[0].write(tmp_path / "b.ifc")
    assert rebarcheck("check", "a.ifc", "b.ifc", "--rules", "office.rules", "-o", ".").returncode == 1
    findings = result_in(tmp_path)["findings"]
    assert {finding["rule"] for finding in findings} == {"wide-beams", "steel-not-checked"}
    first, second = (finding for finding in findings if finding["rule"] == "wide-beams")
    assert [first[key] for key in ("rule", "verdict", "actual", "limit", "unit")] == [
        "wide-beams",
        "fail",
        250,
        300,
        "mm",
    ]
    assert second["verdict"] == "pass" and second["member"] != first["member"]


def test_rules_commands(rebarcheck, tmp_path):
    assert "mandrel-diameter" in rebarcheck("rules", "list").stdout
    assert "table concrete" in rebarcheck("rules", "show", "beam-stirrup-spacing").stdout
    assert "Did you mean 'cover'" in rebarcheck("rules", "show", "covr").stderr
    (tmp_path / "office.rules").write_text(WIDE.replace("end", "  example pass beam.b = 200 mm\nend"))
    wrong = rebarcheck("rules", "test", "office.rules")
    assert wrong.returncode == 1 and "office.rules:7: wide-beams: expected pass, got fail" in wrong.stdout


def test_help_imports_nothing_heavy():
    code = "import sys, checker.cli; print({'ifcopenshell', 'numpy', 'lark'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"


def test_the_wheel_holds_its_packs_and_templates(rebarcheck, tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    assert rebarcheck("check", FRAME, "-o", "out", source=tmp_path / "site").returncode == 1
    assert "<svg" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
