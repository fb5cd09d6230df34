"""result.json. docs/result.md describes it; names may be added, but none may change."""

import json
import math
from dataclasses import asdict, replace
from functools import cache, lru_cache
from typing import Any, TypeAlias

from checker.bugs import by_cause
from checker.dsl import explain
from checker.dsl.ranges import Range
from checker.model.details import Detail
from checker.model.facts import facts_of
from checker.model.members import Member, Reading
from checker.model.review import Decision
from checker.model.values import known, shown
from checker.outputs.language import Language
from checker.resources import version
from checker.result import Finding, Result, rounded

Json: TypeAlias = dict[str, Any]

FORMAT = 1
WORKED_PASSES = 5000  # with more findings than this, passes are written without their working


def dumps(document: Json, ascii_only: bool = False) -> bytes:
    """One line for each member and finding: quick to write, and easy to compare."""
    encoder = json.JSONEncoder(ensure_ascii=ascii_only, allow_nan=False, check_circular=False)

    def encode(value: object) -> bytes:
        return encoder.encode(value).encode(errors="replace")

    def written(value: object) -> bytes:
        if value and isinstance(value, list):
            return b"[\n  %b\n ]" % b",\n  ".join(map(encode, value))
        return encode(value)

    lines = (b" %b: %b" % (encode(name), written(value)) for name, value in document.items())
    return b"{\n%b\n}\n" % b",\n".join(lines)


def extracted(result: Result) -> Json:
    return {
        "format": FORMAT,
        "version": version(),
        "inputs": [_input(reading) for reading in result.readings],
        "members": [_member(member) for member in result.members],
        "unread": [asdict(unread) for unread in result.unread],
        "refused": [asdict(refused) for refused in result.refused],
        "measured_together": [list(names) for names in result.measured_together],
        "internal_errors": [
            {"error": bug.error, "where": bug.where, "touched": touched}
            for bug, touched in by_cause(result.bugs)
        ],
    }


def checked(result: Result, language: Language) -> Json:
    few = len(result.findings) <= WORKED_PASSES
    document = extracted(result) | {
        "packs": [rules.name for rules in result.rule_sets],
        "checksums": result.checksums,
        "findings": [_finding(one, language, few or one.verdict != "pass") for one in result.findings],
        "unmatched_decisions": [_decision(decision) for decision in result.stray_decisions],
    }
    if result.baseline:
        former = [(one.state, one.finding | {"change": one.state}) for one in result.former]
        document["fixed"] = [finding for state, finding in former if state == "fixed"]
        document["unsettled"] = [finding for state, finding in former if state != "fixed"]
    return document


def _member(member: Member) -> Json:
    found: Json = {"id": member.id, "input": member.input}
    if member.measured_from:
        found["bar_inputs"] = list(member.bar_inputs)
    if member.stands_for:
        return found | _facts(replace(member, kind="other")) | {"stands_for": member.stands_for}
    return found | _facts(member)


def _decision(decision: Decision) -> Json:
    return asdict(decision) | {"date": decision.date.isoformat()}


def _input(reading: Reading) -> Json:
    found: Json = {"name": reading.name, "sha256": reading.sha256, "bars": reading.bars}
    if coverage := reading.coverage:
        found |= {
            "views": coverage.views,
            "members_in_full": coverage.in_full,
            "members_in_part": coverage.in_part,
            "members_not_read": coverage.not_read,
            "texts_read": coverage.texts_read,
            "texts": coverage.texts,
        }
    return found


def _number(value: float | None) -> float | None:
    if value is None or not math.isfinite(value):
        return None
    number = rounded(float(value))
    return int(number) if number.is_integer() else number


@lru_cache(maxsize=2**16, typed=True)  # numpy's floats round otherwise, and slowly
def _figure(value: float) -> float | None:
    return _number(round(value, 2))


@cache
def _written(owner: type, kind: object) -> list[tuple[str, str]]:
    """The name and type of each fact that is written for a member of this kind, or for a detail."""
    return [
        (name, fact.type)
        for name, fact in facts_of(owner).items()
        if not fact.swept and (not fact.kinds or kind in fact.kinds or name == "stirrup_zones")
    ]


def _facts(owner: Member | Detail) -> Json:
    found: Json = {}
    values = vars(owner)
    its_class: type = type(owner)
    for name, type_ in _written(its_class, values.get("kind")):
        value = values[name]
        if type_ == "list":
            found[name] = [_facts(item) for item in value]
        elif type_ == "number":
            value = value if isinstance(value, (float, int)) else shown(value)
            found[name] = None if value is None else _figure(value)
        else:
            value = known(value)
            found[name] = bool(value) if type_ == "flag" and value is not None else value
    return found


def _finding(finding: Finding, language: Language, worked: bool) -> Json:
    place, region = finding.place, finding.region
    return finding.shared(("json", language.code, worked), lambda one: _judged(one, language, worked)) | {
        "id": finding.id,
        "member": finding.member,
        "place": {
            "text": language.place(finding),
            "start": _number(place.start),
            "end": _number(place.end),
            "bars": list(place.ids),
            "sheet": region and region.paper.where(region.box.centre),
        },
        "change": finding.change,
        "accepted": finding.accepted,
        "decision": finding.decision and _decision(finding.decision) | {"lapsed": finding.lapsed},
    }


def _judged(finding: Finding, language: Language, worked: bool) -> Json:
    """What like findings share. The names that stand at None keep their places for `_finding`."""
    rule, comparison = finding.judgement.rule, finding.judgement.comparison

    def ends(value: Range) -> list[float | None]:
        assert comparison
        return [_number(end / comparison.unit.size) for end in (value.low, value.high)]

    assert rule.source
    return {
        "id": None,
        "rule": finding.rule,
        "topic": finding.topic,
        "severity": finding.severity,
        "verdict": finding.verdict,
        "member": None,
        "actual": _number(finding.actual),
        "limit": _number(finding.limit),
        "unit": finding.unit,
        "missing": finding.missing,
        "utilisation": finding.utilisation,
        "relation": comparison and comparison.operator,
        "actual_range": comparison and ends(comparison.actual),
        "limit_range": comparison and ends(comparison.limit),
        "title": language.title(finding),
        "source": rule.source.document,
        "clause": rule.source.clause or None,
        "place": None,
        "working": [explain.plain(line) for line in finding.working] if worked else [],
        "fix": language.fix(finding) or None,
        "assumptions": language.assumptions(finding),
        "notes": [*language.unlisted(finding), *filter(None, [language.unverified(finding)])],
        "change": None,
        "accepted": None,
        "decision": None,
        "unverified": bool(finding.judgement.evaluation.unverified),
        "pack": finding.judgement.evaluation.rules.name,
    }
