"""Verdicts do not depend on how a file is written, and less information never passes more."""

import math
import random
import re
from collections import Counter
from copy import deepcopy
from pathlib import Path

import make_frame
import numpy as np
import pytest
from building import MATERIALS, Checked, every, portal, secondary
from modelling import Writer
from test_bends import bent_up

FORCES = Path(make_frame.__file__).with_name("forces.csv")


def faulty(seed):
    """A portal with a secondary beam and bent-up bars, each drawn at random around its limits."""
    pick = random.Random(seed).choice
    spacing = pick([150, 270, 290, 420])
    hangers = [3000 + side * offset for side in (-1, 1) for offset in pick([(), (160, 210, 260), (460,)])]
    model = bent_up(
        pick([(0,), (30,), (-40, 40)]),
        gap=pick([40, 300]),
        tail=pick([150, 315, 340]),
        mandrel=pick([60, 80, 120]),
        stations=sorted(every(55, 5950, spacing) + hangers),
        stirrup=pick([5, 6, 8]),
        top=pick([250, 400, 700, 790]),
        bottom=pick([80, 700]),
    )
    secondary(model, h=pick([300, 500]))
    for bar in model.bars:
        bar.grade = "CB400-V" if bar.diameter > 10 else "CB240-T"
    for member in model.concrete:
        member.material = "Concrete B25"
    return model


def verdicts(checked):
    return Counter((f["rule"], f["member"], f["verdict"]) for f in checked.findings())


def elsewhere(rng):
    angle = rng.uniform(0, math.tau)
    matrix = np.eye(4)
    matrix[:2, :2] = [[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]]
    matrix[:, 0] *= rng.choice([1, -1])
    matrix[:3, 3] = [rng.uniform(-6e8, 6e8), rng.uniform(-2.3e9, 2.3e9), rng.uniform(-1e5, 1e5)]
    return Writer(
        unit=rng.choice(["mm", "m", "ft"]), matrix=matrix, schema=rng.choice(["IFC4", "IFC4X3_ADD2"])
    )


def shuffle(path, rng):
    lines = path.read_text().splitlines()
    rows = [i for i, line in enumerate(lines) if line.startswith("#")]
    numbers = rng.sample(range(1, len(rows) + 1), len(rows))
    entities = [re.sub(r"#(\d+)", lambda m: f"#{numbers[int(m[1]) - 1]}", lines[i]) for i in rows]
    rng.shuffle(entities)
    lines[rows[0] : rows[-1] + 1] = entities
    path.write_text("\n".join(lines))


@pytest.mark.parametrize("seed", range(16))
def test_moving_turning_mirroring_units_and_order_change_nothing(run, seed):
    rng, model = random.Random(seed), faulty(seed)
    before = run(model)
    assert before.findings(verdict="fail")
    path = run(model, writer=elsewhere(rng)).path
    shuffle(path, rng)
    after = Checked(path)
    assert verdicts(after) == verdicts(before)
    assert {f["id"] for f in after.findings()} == {f["id"] for f in before.findings()}


@pytest.mark.parametrize("seed", range(3))
def test_the_example_with_its_forces_anywhere(tmp_path, seed):
    model, path = make_frame.frame(), tmp_path / "frame.ifc"
    before = verdicts(Checked(model.write(path), forces=FORCES))
    elsewhere(random.Random(seed)).write(model, path)
    assert verdicts(Checked(path, forces=FORCES)) == before


def without_grades(model):
    for bar in model.bars:
        bar.grade = None
    for member in model.concrete:
        member.material = None


def without_arcs(model):
    for bar in model.bars:
        bar.mandrel = None


def without(*names):
    def delete(model):
        model.concrete = [member for member in model.concrete if member.name not in names]

    return delete


@pytest.mark.parametrize("seed", range(8))
def test_deleting_information_never_turns_a_fail_into_a_pass(run, seed):
    model = faulty(seed)
    failed = {(f["rule"], f["member"]) for f in run(model).findings(verdict="fail")}
    assert failed
    for delete in (
        without_grades,
        without_arcs,
        without("C1"),
        without("C1", "C2"),
        without("B"),
        without("S"),
    ):
        poorer = deepcopy(model)
        delete(poorer)
        passed = {(f["rule"], f["member"]) for f in run(poorer).findings(verdict="pass")}
        assert not failed & passed


def test_deleting_the_one_support_where_anchorage_failed(run):
    model, beam = portal(bottom=None)
    for y in (-100, 100):
        model.bar(beam, [(-700, y, -250), (6050, y, -250)], 20)
    assert run(model, **MATERIALS).verdict("beam-anchorage") == "fail"
    without("C2")(model)
    assert run(model, **MATERIALS).verdict("beam-anchorage") == "unknown"
