"""What users stored with a released version still opens whole. The files are in ../shared/released."""

import json
import re
import tomllib
from pathlib import Path

import pytest
from building import Checked

from checker.dsl.packs import load_rules

ROOT = Path(__file__).resolve().parents[1]
RELEASED = ROOT.parent / "shared" / "released" / "25f661f"

pytestmark = pytest.mark.skipif(not RELEASED.is_dir(), reason="../shared/released is absent")


def keys_of(value, path=""):
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item, path)}
    if isinstance(value, dict):
        return {
            key
            for name, item in value.items()
            for key in {f"{path}/{name}", *keys_of(item, f"{path}/{name}")}
        }
    return set()


@pytest.mark.parametrize("kind", ["ifc", "dxf"])
def test_a_stored_job(kind):
    baseline, decisions = RELEASED / f"result.{kind}.json", RELEASED / f"decisions.{kind}.toml"
    job = {"path": RELEASED / f"frame.{kind}", "project": RELEASED / "project.toml"}
    stored, compared = json.loads(baseline.read_text(encoding="utf-8")), Checked(**job, baseline=baseline)
    failures = {finding["id"]: finding["change"] for finding in compared.findings(verdict="fail")}
    assert failures == {f["id"]: "unchanged" for f in stored["findings"] if f["verdict"] == "fail"}
    assert keys_of(stored) <= keys_of(compared.json)

    decided = Checked(**job, decisions=decisions)
    accepted = {one["id"] for one in tomllib.loads(decisions.read_text(encoding="utf-8"))["accept"]}
    assert {finding["id"] for finding in decided.findings() if finding.get("accepted")} == accepted
    assert decided.json["unmatched_decisions"] == []


def test_every_name_of_the_rule_language_remains():
    def names(path):
        parts = path.read_text(encoding="utf-8").split("\n## ")
        return {
            (part.split("\n")[0], name) for part in parts for name in re.findall(r"(?m)^\| `(\w+)`", part)
        }

    assert set() < names(RELEASED / "names.md") <= names(ROOT / "docs" / "names.md")


def test_every_rule_that_a_pack_could_override_remains():
    stored = [line.split() for line in (RELEASED / "rules.txt").read_text(encoding="utf-8").splitlines()]
    rules = {pack: load_rules([pack])[0].rules for pack in {pack for pack, _ in stored}}
    assert stored and [(pack, rule) for pack, rule in stored if rule not in rules[pack]] == []
