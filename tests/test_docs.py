"""The manual's examples run, and its generated page is current."""

import re
import runpy
from pathlib import Path

import pytest
from building import portal

from checker.dsl.examples import run_examples
from checker.dsl.packs import load_rules

DOCS = Path(__file__).resolve().parents[1] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("number", [0, 1])
def test_rule_files(tmp_path, number):
    (tmp_path / "x.rules").write_text(blocks("rules.md", "rules")[number], encoding="utf-8")
    trials = run_examples(load_rules([tmp_path / "x.rules"])[0])
    assert trials and all(trial.agrees for trial in trials)


def test_project_file(run, tmp_path):
    (tmp_path / "p.toml").write_text(blocks("usage.md", "toml")[0], encoding="utf-8")
    assert run(portal()[0], project=tmp_path / "p.toml").member("B")["concrete"] == "B25"


def test_names_page_is_current():
    assert (DOCS / "names.md").read_text(encoding="utf-8") == runpy.run_path(DOCS / "make_names.py")["page"]()
