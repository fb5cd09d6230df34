"""Folders and archives, files that cannot be read, and writing the outputs."""

import gc
import hashlib
import json
import shutil
import zipfile
from pathlib import Path

import pytest
from building import MATERIALS, Checked, not_read, portal
from ezdxf.document import Drawing

import checker
from checker import models, readings, submission
from checker.outputs import files, terminal
from checker.outputs.language import Language

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


@pytest.fixture
def folder(tmp_path):
    root = tmp_path / "Hồ sơ"
    (root / "bản vẽ").mkdir(parents=True)
    portal()[0].write(root / "Dầm.IFC")
    shutil.copy(EXAMPLES / "frame.dxf", root / "bản vẽ" / "KC01.DXF")
    for name in ("notes.txt", "bản vẽ/KC01.dwg", "bản vẽ/KC01.marked.dxf", ".hidden.ifc"):
        (root / name).write_text("x", encoding="utf-8")
    return root


def zipped(path, entries, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, data in entries.items():
            archive.writestr(name, data)
    return path


def test_a_folder_and_its_zip_give_one_and_the_same_result(folder, tmp_path):
    archive = shutil.make_archive(tmp_path / "all", "zip", folder)
    unpacked, packed = (Checked(given, **MATERIALS).json for given in (folder, archive))
    assert sorted(one["name"] for one in unpacked["inputs"]) == ["Dầm.IFC", "bản vẽ/KC01.DXF"]
    assert not_read(unpacked["unread"]) == [] and packed == unpacked


def test_an_ifczip_reads_as_its_model(tmp_path):
    model = portal()[0].write(tmp_path / "a.ifc")
    archive = zipped(tmp_path / "a.IFCZIP", {"a.ifc": model.read_bytes()})
    packed = Checked(archive).json
    assert packed["findings"] == Checked(model).json["findings"]
    assert packed["inputs"][0]["sha256"] == hashlib.sha256(archive.read_bytes()).hexdigest()


def test_files_that_cannot_be_read_are_listed_and_the_rest_checked(folder, tmp_path, capsys):
    drawing = (EXAMPLES / "frame.dxf").read_bytes()
    bad = {"empty.ifc": b"", "cut.dxf": drawing[:50_000], "only.dwg": b"AC1032", "cut.zip": b"PK\x03\x04.."}
    for name, data in (bad | {"calculation.pdf": b"%PDF"}).items():
        (folder / name).write_bytes(data)
    result = checker.check(folder, out=tmp_path / "out", **MATERIALS)
    written = json.loads((tmp_path / "out" / "result.json").read_text(encoding="utf-8"))
    assert (result.exit_code(), len(written["inputs"])) == (2, 2)
    assert {one["what"] for one in written["refused"]} == set(bad)
    assert set(not_read(written["unread"])) == {*bad, "calculation.pdf"}
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert all(name in page for name in bad)

    terminal.refusals(result, Language("vi"))
    terminal.summary(result, tmp_path / "out", Language("vi"))
    printed = capsys.readouterr()
    assert (printed.out + printed.err).count("\n") <= 24 and printed.out.strip().endswith("report.html")


def test_models_read_in_other_processes_give_the_same_report(folder, tmp_path, monkeypatch):
    shutil.copy(EXAMPLES / "frame.ifc", folder)
    (folder / "bad.ifc").write_text("no model", encoding="utf-8")
    pages, started, run_apart = [], [], models.run_apart
    monkeypatch.setattr(readings.os, "cpu_count", lambda: 2)
    monkeypatch.setattr(models, "run_apart", lambda *given: started.append(1) or run_apart(*given))
    for size in (10**9, 0):
        monkeypatch.setattr(models, "WORTH_A_PROCESS", size)
        checker.check(folder, out=tmp_path / "out")
        pages.append([(tmp_path / "out" / name).read_bytes() for name in ("result.json", "report.html")])
    assert len(started) == 5 and pages[0] == pages[1]


def test_progress_is_told(folder):
    told = []
    checker.check(folder, progress=lambda *step: told.append(step))
    assert ("reading", 2, 2) in told and told[-1][0] == "checking"


def test_entries_are_never_written_anywhere(tmp_path):
    model = portal()[0].write(tmp_path / "a.ifc").read_bytes()
    drawing = (EXAMPLES / "frame.dxf").read_bytes()
    (tmp_path / "in").mkdir()
    archive = zipped(tmp_path / "in" / "a.zip", {"../up.ifc": model, "../../up.dxf": drawing})
    checker.check(archive, out=tmp_path / "in" / "out", export="dxf")
    written = {path.parent.name for path in tmp_path.rglob("*") if path.is_file() and "up" in path.name}
    assert written == {"out"}


@pytest.mark.parametrize(
    ("entries", "method", "message"),
    [
        ({"notes.txt": "x"}, zipfile.ZIP_DEFLATED, "holds no IFC, DXF, DWG or PDF"),
        ({"a.ifc": bytes(30_000_000)}, zipfile.ZIP_DEFLATED, "would unpack to 30 MB"),
        ({"a.ifc": "x"}, zipfile.ZIP_BZIP2, "method that is not supported"),
        ({f"{n}.txt": "" for n in range(submission.MOST_ENTRIES + 1)}, zipfile.ZIP_STORED, "10,000 entries"),
    ],
    ids=["no input", "bomb", "method", "entries"],
)
def test_archives_that_are_refused(tmp_path, entries, method, message):
    with pytest.raises(checker.InputError, match=rf"a\.zip.*{message}"):
        checker.check(zipped(tmp_path / "a.zip", entries, method))


def test_archives_within_archives_have_an_end(tmp_path):
    data = b"x"
    for _ in range(4):
        data = zipped(tmp_path / "a.zip", {"a.zip": data}).read_bytes()
    with pytest.raises(checker.InputError, match="nested more than two deep"):
        checker.check(tmp_path / "a.zip")


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "office.rules").open("wb") as file:
        file.truncate(20_000_001)
    with pytest.raises(checker.InputError, match=r"office\.rules: it is larger than 20 MB"):
        checker.check(EXAMPLES / "frame.dxf", rules=tmp_path / "office.rules")


@pytest.mark.parametrize("fault", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_a_run_that_stops_while_writing_leaves_the_earlier_report(tmp_path, monkeypatch, fault):
    model, out = portal()[0].write(tmp_path / "a.ifc"), tmp_path / "out"
    checker.check(model, out=out)
    earlier, write_bytes = {path: path.read_bytes() for path in out.iterdir()}, Path.write_bytes

    def write_half(path, data):
        write_bytes(path, data[: len(data) // 2])
        if files.REPORT in path.name:
            raise fault

    monkeypatch.setattr(Path, "write_bytes", write_half)
    with pytest.raises((KeyboardInterrupt, checker.InputError)):
        checker.check(model, out=out, **MATERIALS)
    assert {path: path.read_bytes() for path in out.iterdir()} == earlier


def test_an_input_is_never_overwritten(tmp_path):
    model, forces = portal()[0].write(tmp_path / "a.ifc"), tmp_path / "junit.xml"
    forces.write_text("member,x (mm),Q (kN)\nB,0,10\n", encoding="utf-8")
    with pytest.raises(checker.InputError, match="would be overwritten"):
        checker.check(model, forces=forces, out=tmp_path, export="junit")
    assert forces.read_text(encoding="utf-8").startswith("member")


def test_a_parsed_drawing_is_let_go_before_the_next_is_read(tmp_path):
    def parsed():
        return sum(type(thing) is Drawing for thing in gc.get_objects())

    def note(stage, done, total):
        if stage == "reading":
            held.append(parsed())

    held, sheets = [], [shutil.copy(EXAMPLES / "frame.dxf", tmp_path / f"KC0{n}.dxf") for n in (1, 2, 3)]
    gc.collect()
    checker.check(sheets, progress=note)
    assert held == [held[0]] * 4
