"""Other offices' drawings, scored against their labels. Both are read in place, from ../shared."""

import importlib.util
import json
import shutil
import sys
from collections import Counter
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
LABELS = [
    path for name in ("cad", "vn") for path in sorted((SHARED / "drawings" / name).glob("*.truth.json"))
]
LEAST_RIGHT = {("beam", "column"): 0.95, ("slab", "footing", "pile_cap", "stair"): 0.95}


@pytest.fixture
def scorer():
    if not LABELS:
        pytest.skip("the sample drawings are not in ../shared/drawings")
    spec = importlib.util.spec_from_file_location("score", SHARED / "tools" / "score.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def scored(scorer, truths):
    command = shutil.which("rebarcheck", path=Path(sys.executable).parent)
    total, notes = Counter(), []
    for path in truths:
        labels = json.loads(path.read_text(encoding="utf-8"))
        result = scorer.run(command, [path.parent / name for name in labels["inputs"]])
        tally, differences = scorer.score(labels, result)
        total.update(tally)
        notes += [f"{path.name}: {difference}" for difference in differences]
    assert [total[mistake] for mistake in ("wrong", "phantoms", "false alarms")] == [0, 0, 0], notes
    return total, notes


def test_the_members_of_plots_are_right_and_nothing_is_wrong(scorer):
    total, notes = scored(scorer, sorted((SHARED / "drawings" / "pdf").glob("*.truth.json")))
    assert total["right"] >= 0.85 * sum(total[grade] for grade in scorer.GRADES) > 0, notes


def test_members_are_right_faults_are_found_and_nothing_is_wrong(scorer):
    total, notes = scored(scorer, LABELS)
    assert total["faults found"] == total["faults"] > 0, notes
    for kinds, share in LEAST_RIGHT.items():
        labelled = sum(total[kind, grade] for kind in kinds for grade in scorer.GRADES)
        assert sum(total[kind, "right"] for kind in kinds) >= share * labelled > 0, notes
