"""The decisions file (TOML), in which reviewers accept findings."""

import datetime
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError

from checker.errors import InputError
from checker.model.review import Decision
from checker.result import Finding, Result
from checker.textfiles import read_toml

_Words = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
_Figure = Annotated[float, Field(allow_inf_nan=False)]
_ROUNDING = 0.0051  # results have two decimals


class _Acceptance(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    id: _Words
    finding: str = ""
    verdict: Literal["fail", "unknown"] = "fail"
    actual: _Figure | None = None
    limit: _Figure | None = None
    name: _Words
    reason: _Words
    date: datetime.date


class _File(BaseModel):
    model_config = ConfigDict(extra="forbid")

    format: Literal[1] = 1
    accept: list[_Acceptance] = []


def read_decisions(path: Path) -> list[Decision]:
    try:
        entries = _File.model_validate(read_toml(path)).accept
    except ValidationError as error:
        problem = min(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        where = " ".join(f"{step + 1}:" if isinstance(step, int) else str(step) for step in problem["loc"])
        cause = {
            "extra_forbidden": f"is no setting. Under [[accept]] go: {', '.join(_Acceptance.model_fields)}",
            "missing": "is missing",
            "string_too_short": "is empty",
            "list_type": "needs double brackets: [[accept]]",
        }.get(
            problem["type"],
            "should be written as 2026-12-31" if where.endswith("date") else f"is wrong: {problem['msg']}",
        )
        raise InputError(f"{path}: {where} {cause}") from None
    return [replace(Decision(**entry.model_dump()), id=entry.id.lower()) for entry in entries]


def apply_decisions(result: Result, decisions: list[Decision], path: Path) -> None:
    """Of several decisions on one finding, the latest holds."""
    findings = {finding.id: finding for finding in result.findings}
    for decision in sorted(decisions, key=lambda decision: decision.date):
        finding = findings.get(decision.id)
        if finding is None or finding.verdict == "pass":
            result.stray_decisions.append(decision)
            continue
        if (
            decision.verdict == finding.verdict == "fail"
            and decision.actual is None
            and finding.actual is not None
        ):
            raise InputError(
                f"{path}: the acceptance of {decision.id} needs the value accepted, so that it can lapse"
                f" if that gets worse. Today's is: actual = {finding.actual:g}"
            )
        finding.decision, finding.lapsed = decision, _is_worse(finding, decision)


def _is_worse(finding: Finding, decision: Decision) -> bool:
    """A harsher limit is worse too: less capacity under the same load."""
    comparison = finding.judgement.comparison
    if finding.verdict != decision.verdict or (finding.actual is None and decision.actual is not None):
        return True
    if comparison is None or finding.actual is None or decision.actual is None:
        return False
    slack = _ROUNDING if abs(decision.actual) >= 1 else 1e-3 * abs(decision.actual)
    limit = finding.limit or 0.0
    then = limit if decision.limit is None or finding.limit is None else decision.limit
    if comparison.operator in ("==", "!="):
        return abs(finding.actual - limit) > abs(decision.actual - then) + slack
    sign = 1 if comparison.operator.startswith("<") else -1
    return max(sign * (finding.actual - decision.actual), sign * (then - limit)) > slack
