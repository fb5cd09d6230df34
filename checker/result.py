"""The result of a check. Every output is made from this."""

import hashlib
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeVar

from checker.bugs import Bug
from checker.dsl import explain
from checker.dsl.completeness import has_no_bars
from checker.dsl.judge import Judgement, Verdict
from checker.dsl.ranges import Range
from checker.dsl.types import RuleSet
from checker.model.members import Member, Reading, Unread
from checker.model.places import Place
from checker.model.review import Decision, Former
from checker.model.series import Swept
from checker.model.sheets import Region
from checker.model.values import known, shown

T = TypeVar("T")


def rounded(value: float) -> float:
    """Two decimals, or four figures of a small ratio."""
    return (float(f"{value:.4g}") if 1e-4 < abs(value) < 1 else round(value, 2)) + 0.0


@dataclass(eq=False)
class Finding:
    """One rule's verdict at one place. Its public attributes are those of a finding in result.json."""

    id: str
    judgement: Judgement = field(repr=False)
    change: Literal["new", "unchanged"] | None = None  # against a baseline
    decision: Decision | None = None
    lapsed: bool = False  # the decision no longer holds, since the finding is worse

    @property
    def accepted(self) -> bool:
        return self.decision is not None and not self.lapsed

    @property
    def leaves_open(self) -> bool:
        """It is unknown, or it stands for all the checks that a member with no bars cannot have."""
        return self.verdict == "unknown" or has_no_bars(self.subject)

    @property
    def rule(self) -> str:
        return self.judgement.rule.name

    @property
    def topic(self) -> str:
        return self.judgement.rule.topic

    @property
    def severity(self) -> str:
        """What rests on an unverified fact cannot be an error."""
        return "warning" if self.judgement.evaluation.unverified else self.judgement.rule.severity

    @property
    def verdict(self) -> Verdict:
        return self.judgement.verdict

    @property
    def member(self) -> str:
        return self.subject.id

    @property
    def missing(self) -> list[str]:
        return sorted(self.judgement.missing)

    @property
    def unit(self) -> str | None:
        comparison = self.judgement.comparison
        return comparison.unit.name if comparison else None

    @property
    def actual(self) -> float | None:
        comparison = self.judgement.comparison
        return self._deciding(comparison.actual, comparison.operator.startswith("<")) if comparison else None

    @property
    def limit(self) -> float | None:
        comparison = self.judgement.comparison
        return self._deciding(comparison.limit, comparison.operator.startswith(">")) if comparison else None

    @property
    def utilisation(self) -> float | None:
        comparison = self.judgement.comparison
        share = comparison.utilisation if comparison else None
        return None if share is None else round(share, 3)

    def _deciding(self, value: Range, lower_is_safer: bool) -> float | None:
        """Of a range, the kindest end for a fail and the harshest for a pass."""
        assert self.judgement.comparison
        if self.verdict == "unknown" and not value.known:
            return None
        number = value.low if lower_is_safer == (self.verdict == "fail") else value.high
        return rounded(number / self.judgement.comparison.unit.size) if math.isfinite(number) else None

    @property
    def subject(self) -> Member:
        return self.judgement.evaluation.member

    @property
    def place(self) -> Place:
        return self.judgement.item.place if self.judgement.item else Place()

    @property
    def region(self) -> Region | None:
        return self.place.region or self.subject.region

    def shared(self, name: Hashable, make: Callable[["Finding"], T]) -> T:
        """`make`, once for all the places with the same values. It must not tell of the place."""
        judgement = self.judgement
        if (key := (name, judgement.verdict, judgement.missing)) not in judgement.texts:
            judgement.texts[key] = make(self)
        made: T = judgement.texts[key]
        return made

    @property
    def working(self) -> list[explain.Line]:
        return self.shared(
            "working", lambda f: [] if f.judgement.unmeasured else explain.working(f.judgement)
        )

    @property
    def fixes(self) -> dict[str, str]:
        """By language."""
        return self.shared("fixes", lambda finding: explain.fix(finding.judgement))


def identify(judgements: Iterable[Judgement]) -> list[Finding]:
    """Ids rest on the rule, the member and the place, never on entity numbers or the measured value."""
    seen: Counter[str] = Counter()
    findings = []
    for judgement in judgements:
        parts: list[object] = [judgement.rule.name, judgement.evaluation.member.id]
        if judgement.verdict == "fail" and (item := judgement.item):
            # The worst place of a family moves with the forces, so the family names it.
            station = getattr(item, "origin" if isinstance(item, Swept) else "at", None)
            station = station if isinstance(item, Swept) else station or getattr(item, "start", None)
            figures = (shown(value) for value in (getattr(item, "diameter", 0.0), station or 0.0))
            parts += [item.place.what, getattr(item, "role", ""), *(round(figure or 0) for figure in figures)]
            if item.place.region or isinstance(item, Swept):
                parts += [known(getattr(item, "mark", "")), item.place.detail, item.place.other]
        key = "|".join(map(str, parts))
        seen[key] += 1
        findings.append(Finding(hashlib.sha256(f"{key}|{seen[key]}".encode()).hexdigest()[:12], judgement))
    return findings


@dataclass
class Result:
    readings: list[Reading]
    unread: list[Unread]
    findings: list[Finding] = field(default_factory=list)
    rule_sets: list[RuleSet] = field(default_factory=list)
    project: str = ""
    checksums: dict[str, str] = field(default_factory=dict)  # of the project, forces, decisions and baseline
    refused: list[Unread] = field(default_factory=list)  # inputs that could not be read; also in `unread`
    stray_decisions: list[Decision] = field(default_factory=list)  # those that match no finding
    baseline: str = ""  # its file's name
    former: list[Former] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)  # all that was given, so that none is overwritten
    bugs: list[Bug] = field(default_factory=list)

    @property
    def fixed(self) -> list[str]:
        """The ids of the baseline's failures that are mended."""
        return [former.finding["id"] for former in self.former if former.state == "fixed"]

    @property
    def members(self) -> list[Member]:
        return [member for reading in self.readings for member in reading.members]

    @property
    def measured_together(self) -> list[tuple[str, ...]]:
        """The names of the inputs of each model that came in several files."""
        return sorted({member.measured_from for member in self.members} - {()})

    def exit_code(self, strict: bool = False) -> int:
        """That of `rebarcheck check`."""
        standing = [finding for finding in self.findings if not finding.accepted]
        failed = any(f.verdict == "fail" and f.severity == "error" for f in standing)
        undecided = bool(self.unread) or any(f.leaves_open for f in standing)
        return 2 if self.refused or self.bugs else int(failed or (strict and undecided))
