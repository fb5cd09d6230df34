"""Two processes find what one does, and the first needs nothing of the second."""

import os
import sys
import time

import pytest
from building import MATERIALS, column, every
from modelling import Model

from checker import models
from checker.measure import members
from checker.measure.cages import alike
from checker.partner import with_partner


def wait_for(path):
    deadline = time.monotonic() + 60
    while not path.exists():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def measure_last(given, share):
    """The leader starts when the partner has done all, and so takes the partner's answers."""
    structure, leader, done = given
    if os.getpid() == leader:
        wait_for(done)
    found = members.measure(structure, share)
    done.touch()
    return found


def squares(given, share):
    leader, done = given

    def square(number):
        if os.getpid() == leader:
            wait_for(done)
        elif number == 5:
            done.touch()
            os._exit(1)
        return number**2

    return share(square, range(10)), share(square, range(3))


def columns(missing=None, moved=None):
    """Six alike, each with starters that stand out of its head."""
    model = Model()
    for i in range(6):
        ties = [x for x in every(50, 2950, 150) if i != missing or not 1000 < x < 1600]
        member = column(model, f"C{i}", 3000 * i, ties=ties)
        model.bar(member, [(2000, 0, 185 if i == moved else 140), (3800, 0, 185 if i == moved else 140)], 20)
    return model


def test_a_fault_in_one_of_several_like_members_is_found_only_there(run, monkeypatch, tmp_path):
    model = columns(missing=1, moved=4)
    sound, alone = run(columns(), **MATERIALS), run(model, **MATERIALS)
    faults = set(alone.failures()) - set(sound.failures())
    assert ("cover", "C4") in faults and {name for _, name in faults} == {"C1", "C4"}

    measured, real = [], members._measured
    monkeypatch.setattr(members, "_measured", lambda *given: measured.append(1) or real(*given))
    monkeypatch.setattr(models, "WORTH_A_PARTNER", 0)
    monkeypatch.setattr(models, "_cores", lambda: 2)
    monkeypatch.setattr(
        models, "with_partner", lambda _, it: with_partner(measure_last, (it, os.getpid(), tmp_path / "done"))
    )
    shared = type(alone)(alone.path, **MATERIALS)
    assert len(measured) < 6
    assert shared.json == alone.json


def test_the_work_of_a_partner_that_dies_is_done_here(tmp_path):
    found = with_partner(squares, (os.getpid(), tmp_path / "done"))
    assert found == ([number**2 for number in range(10)], [0, 1, 4])


def test_a_model_is_measured_though_no_process_can_be_started(run, monkeypatch, tmp_path):
    monkeypatch.setattr(models, "WORTH_A_PARTNER", 0)
    monkeypatch.setattr(models, "_cores", lambda: 2)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    assert len(run(columns()).members) == 6


@pytest.mark.parametrize("noise", [-1e-9, 0.0, 1e-9])
def test_rounding_noise_does_not_order_like_values(noise):
    values = {"a": 25.0, "b": 25.0 + noise, "c": 24.9}
    assert alike(values, key=lambda _: 0, value=values.get) == [["c", "a", "b"]]
