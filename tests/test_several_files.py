"""Files that complete each other give the verdicts of one file. Independent models stay independent."""

import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from building import MATERIALS, Checked, column, every, portal, secondary
from modelling import Model
from scipy.spatial.transform import Rotation

import checker
from checker import models, readings
from checker.outputs import terminal
from checker.outputs.language import Language


def frame(**options):
    """Its stirrups are too far apart, and its secondary beam has no hangers."""
    model, _ = portal(**{"stations": every(100, 5900, 580)} | options)
    secondary(model)
    return model


def verdicts(checked):
    return sorted((f["id"], f["verdict"], f["actual"] or 0, f["limit"] or 0) for f in checked.findings())


def written(folder, *parts, **options):
    return [part.write(folder / f"{number}.ifc", **options) for number, part in enumerate(parts)]


def together(checked):
    return checked.json["measured_together"]


def named(model, *starts):
    return [bar for bar in model.bars if bar.name.startswith(starts)]


SPLITS = {
    "concrete and bars": lambda m: [Model(m.concrete), Model([], m.bars)],
    "bars first": lambda m: [Model([], m.bars), Model(m.concrete)],
    "bars in three files": lambda m: [Model(m.concrete), *(Model([], m.bars[i::3]) for i in range(3))],
    "concrete in two files": lambda m: [Model(m.concrete[:2]), Model([], m.bars), Model(m.concrete[2:])],
    "concrete repeated": lambda m: [m, Model(m.concrete)],
    "a part repeated": lambda m: [Model(m.concrete[2:3], m.bars), Model(m.concrete)],
    "a part with the bars": lambda m: [Model(m.concrete[:2], m.bars), Model(m.concrete[2:])],
    "repeated with each half": lambda m: [Model(m.concrete, m.bars[i::2]) for i in range(2)],
    "more bars for a model": lambda m: [Model(m.concrete, m.bars[:-9]), Model([], m.bars[-9:])],
    "columns and beams": lambda m: [
        Model(m.concrete[:2], named(m, "C")),
        Model(m.concrete[2:], named(m, "B", "S")),
    ],
}


@pytest.mark.parametrize("split", SPLITS)
def test_the_verdicts_are_those_of_one_file(run, tmp_path, split):
    whole, paths = run(frame(), **MATERIALS), written(tmp_path, *SPLITS[split](frame()))
    checked = Checked(paths, **MATERIALS)
    assert together(checked) == [[path.name for path in paths]] and checked.json["unread"] == []
    assert verdicts(checked) == verdicts(whole) and checked.result.exit_code() == 1


def test_other_units_and_schemas_askew_in_an_archive_or_a_folder(tmp_path):
    model, matrix = frame(), np.eye(4)
    matrix[:3, :3] = Rotation.from_euler("z", 33, degrees=True).as_matrix()
    matrix[:3, 3] = 5e5, -2e6, 7000
    whole = Checked(model.write(tmp_path / "whole.ifc", matrix=matrix), **MATERIALS)
    (folder := tmp_path / "job").mkdir()
    Model(model.concrete).write(folder / "z.ifc", matrix=matrix, unit="ft", schema="IFC4X3_ADD2")
    Model([], model.bars).write(folder / "a.ifc", matrix=matrix, unit="m")
    with zipfile.ZipFile(tmp_path / "job.zip", "w") as archive:
        for path in folder.iterdir():
            archive.write(path, path.name)
    for given in (folder, tmp_path / "job.zip"):
        assert verdicts(Checked(given, **MATERIALS)) == verdicts(whole)


def test_files_that_are_read_in_other_processes(tmp_path, monkeypatch):
    elsewhere = Model()
    column(elsewhere, "Far", 90_000)
    paths = written(tmp_path, Model(frame().concrete), Model([], frame().bars), elsewhere)
    here = Checked(paths, **MATERIALS)
    monkeypatch.setattr(readings.os, "cpu_count", lambda: 2)
    monkeypatch.setattr(models, "WORTH_A_PROCESS", 0)
    assert Checked(paths, **MATERIALS).json == here.json and together(here) == [["0.ifc", "1.ifc"]]


def test_dowels_that_stand_mostly_outside_their_concrete(tmp_path):
    model = Model()
    footing = model.member("IfcFooting", "F", (0, 0, 0), (2000, 0, 0), 2000, 500)
    for x in every(800, 1200, 200):
        model.bar(footing, [(x, 0, -200), (x, 0, 1200)], 16)
    checked = Checked(written(tmp_path, Model(model.concrete), Model([], model.bars)), **MATERIALS)
    assert together(checked) and checked.member("F")["bar_count"] == 3


def other_building():
    model = Model()
    column(model, "K1", -300, size=500)
    column(model, "K2", 3000, size=500)
    return model


@pytest.mark.parametrize(
    "other",
    [
        frame(),
        frame(stations=every(170, 5900, 150), d=25),
        frame(b=350, h=700),
        Model(frame().concrete[1:], frame().bars),
        other_building(),
    ],
    ids=["a copy", "other bars", "other sizes", "a column left out", "another building"],
)
def test_complete_models_at_one_origin_stay_independent(tmp_path, other):
    paths = written(tmp_path, frame(), other)
    checked = Checked(paths, **MATERIALS)
    alone = [verdict[1:] for path in paths for verdict in verdicts(Checked(path, **MATERIALS))]
    assert together(checked) == [] and sorted(v[1:] for v in verdicts(checked)) == sorted(alone)


def test_two_revisions_of_the_bars_never_add_up(tmp_path):
    mended = frame(stations=every(100, 5900, 200))
    checked = Checked(
        written(tmp_path, Model(mended.concrete), Model([], frame().bars), Model([], mended.bars)),
        **MATERIALS,
    )
    assert together(checked) == [["0.ifc", "1.ifc"], ["0.ifc", "2.ifc"]]
    beams = {m["bar_inputs"][0]: m["id"] for m in checked.members if m["name"] == "B"}
    found = {name: checked.verdict("beam-stirrup-spacing", id_) for name, id_ in beams.items()}
    assert found["1.ifc"] == "fail" and found["2.ifc"] != "fail" and not checked.findings("doubled-bars")


def test_the_bars_are_measured_in_each_revision_of_the_concrete(tmp_path):
    parts = Model(frame().concrete), Model(frame(b=340).concrete), Model([], frame().bars)
    checked = Checked(written(tmp_path, *parts), **MATERIALS)
    assert together(checked) == [["0.ifc", "2.ifc"], ["1.ifc", "2.ifc"]]
    assert [(m["input"], m["b"]) for m in checked.members if m["name"] == "B"] == [
        ("0.ifc", 300),
        ("1.ifc", 340),
    ]


@pytest.mark.parametrize("shift", [(50_000, 0, 0), (0, 1500, 0)])
def test_bars_that_lie_elsewhere_are_not_joined(tmp_path, shift):
    matrix = np.eye(4)
    matrix[:3, 3] = shift
    paths = [
        Model(frame().concrete).write(tmp_path / "c.ifc"),
        Model([], frame().bars).write(tmp_path / "b.ifc", matrix=matrix),
    ]
    checked = Checked(paths, **MATERIALS)
    assert together(checked) == [] and [m["kind"] for m in checked.members] == ["loose"]
    assert [one["what"] for one in checked.json["refused"]] == ["c.ifc"] and checked.result.exit_code() == 2


def test_every_output_tells_the_files(tmp_path, capsys):
    model = frame()
    paths = written(
        tmp_path, Model(model.concrete), Model([], named(model, "B")), Model([], named(model, "C", "S"))
    )
    checked = Checked(paths, **MATERIALS)
    assert (checked.member("B")["input"], checked.member("B")["bar_inputs"]) == ("0.ifc", ["1.ifc"])
    assert [one["bars"] for one in checked.json["inputs"]] == [0, 15, len(model.bars) - 15]

    terminal.summary(checker.check(paths, out=tmp_path, export="bcf", **MATERIALS), tmp_path, Language("en"))
    said = "0.ifc, 1.ifc and 2.ifc complete each other, and were measured together."
    assert said in capsys.readouterr().out and said in (tmp_path / "report.html").read_text(encoding="utf-8")
    texts = "".join(path.read_text() for path in paths)
    with zipfile.ZipFile(tmp_path / "findings.bcf") as archive:
        names = archive.namelist()
        folders = [name for name in names if name.endswith("/")]
        assert folders and {name.split("/")[0] + "/" for name in names if "/" in name} == set(folders)
        for folder in folders:
            markup = ElementTree.fromstring(archive.read(f"{folder}markup.bcf"))
            assert [name.text for name in markup.iter("Filename")] == ["0.ifc", "1.ifc", "2.ifc"]
            view = ElementTree.fromstring(archive.read(f"{folder}viewpoint.bcfv"))
            assert all(one.get("IfcGuid") in texts for one in view.iter("Component"))
