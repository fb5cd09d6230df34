"""Sets a result against that of an earlier revision."""

import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeAlias

from checker.dsl.completeness import has_no_bars
from checker.errors import InputError
from checker.model.review import Former
from checker.result import Finding, Result
from checker.textfiles import LARGEST_FILE, read_text

Json: TypeAlias = dict[str, Any]

_NEAR = 500.0  # mm that a fault may move along its member and still be the same one


@dataclass(frozen=True)
class Baseline:
    name: str
    findings: list[Json]
    names: dict[str, str]  # of its members, by id


def read_baseline(path: Path) -> Baseline:
    text = read_text(path, LARGEST_FILE)
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}: this is not JSON, or is cut short (line {error.lineno}). Give a result.json"
        ) from None
    except (RecursionError, ValueError):  # nested too deeply, or a number of endless digits
        document = None
    document = document if isinstance(document, dict) else {}
    if isinstance(document.get("format"), int) and document["format"] > 1:
        raise InputError(f"{path}: a later release of rebarcheck wrote this. Update the program")
    members = document.get("members", [])
    has_findings = _have_texts(document.get("findings"), "id", "rule", "member", "verdict")
    if not ("format" in document and has_findings and _have_texts(members, "id")):
        raise InputError(f"{path}: this is not a result.json written by rebarcheck check")
    names = {member["id"]: str(member.get("name") or "") for member in members}
    return Baseline(path.name, document["findings"], names)


def _have_texts(records: object, *names: str) -> bool:
    return isinstance(records, list) and all(
        isinstance(record, dict) and isinstance(record.get(name), str) for record in records for name in names
    )


def apply_baseline(result: Result, baseline: Baseline) -> None:
    result.baseline = baseline.name
    earlier = {(one["id"], one["verdict"]) for one in baseline.findings}
    today: dict[tuple[str, str], list[Finding]] = defaultdict(list)
    for finding in result.findings:
        finding.change = "unchanged" if (finding.id, finding.verdict) in earlier else "new"
        today[finding.rule, finding.member].append(finding)
    failing = {finding.id for finding in result.findings if finding.verdict == "fail"}
    members = {member.id for member in result.members}
    bare = {member.id for member in result.members if has_no_bars(member)}
    rules = {name for rules in result.rule_sets for name in rules.rules}

    for old in baseline.findings:
        if old["verdict"] != "fail" or old["id"] in failing:
            continue
        now = today[old["rule"], old["member"]]
        # A fault that has only moved a little has another id.
        if moved := [f for f in now if f.verdict == "fail" and _same_place(old, f)]:
            if new := [finding for finding in moved if finding.change == "new"]:
                new[0].change = "unchanged"
                continue
            if any(_same_place(old, finding, 0.0) for finding in moved):
                continue
        state: Literal["fixed", "unknown", "member_gone", "rule_gone"] = "fixed"
        if old["member"] not in members:
            state = "member_gone"
        elif old["rule"] not in rules:
            state = "rule_gone"
        elif _is_undecided(now, may_be_left_out=bool(result.bugs) or old["member"] in bare):
            state = "unknown"
        result.former.append(Former(state, old, baseline.names.get(old["member"], "")))


def _is_undecided(findings: list[Finding], may_be_left_out: bool) -> bool:
    """A rule gives no finding where it no longer applies, but also where it had nothing to judge."""
    if not findings:
        return may_be_left_out
    return any(finding.verdict == "unknown" or finding.judgement.open_elsewhere for finding in findings)


def _same_place(old: Json, finding: Finding, margin: float = _NEAR) -> bool:
    """With no margin, the new place must hold the old one, as when two faulty zones have become one."""
    place = old.get("place") if isinstance(old.get("place"), dict) else {}
    start, end, here = place.get("start"), place.get("end"), finding.place  # type: ignore[union-attr]
    if (
        not (isinstance(start, int | float) and isinstance(end, int | float))
        or here.start is None
        or here.end is None
    ):
        return bool(margin)
    if not margin:
        return here.start <= start + 1 and end - 1 <= here.end and here.end - here.start > end - start + 1
    return start - margin <= here.end and here.start <= end + margin
