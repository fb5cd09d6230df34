"""Applies one rule at one place."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

from checker.dsl import ranges
from checker.dsl import syntax as s
from checker.dsl.checks import agree, subject_of
from checker.dsl.evaluate import Evaluation
from checker.dsl.ranges import FALSE, NOTHING, TRUE, Missing, Range, Word
from checker.dsl.scopes import Deferred, Scope
from checker.dsl.types import Numeric
from checker.dsl.units import Unit
from checker.model.details import Detail
from checker.model.members import Member

Verdict: TypeAlias = Literal["pass", "fail", "unknown"]

_GRAVITY = {"pass": 0, "unknown": 1, "fail": 2}
_MIRRORED = {"<=": ">=", "<": ">", ">=": "<=", ">": "<", "==": "==", "!=": "!="}


@dataclass(frozen=True)
class Comparison:
    """What was measured against what is required, in the calculating units."""

    actual: Range
    operator: str
    limit: Range
    unit: Unit
    truth: Word

    @property
    def excess(self) -> float:
        """By what share of the limit the value is on the wrong side, at best; negative if it is safe."""
        actual, limit = self.actual, self.limit
        if self.operator in (">=", ">"):
            actual, limit = ranges.negate(actual), ranges.negate(limit)
        value, bound = (actual.high, limit.low) if self.truth.value else (actual.low, limit.high)
        if math.isinf(value) or math.isinf(bound):
            return -math.inf
        excess = (value - bound) / (abs(bound) or 1.0)
        return abs(excess) if self.operator == "==" else excess

    @cached_property
    def rank(self) -> float:
        """`excess`, without the noise that would order equals."""
        return round(self.excess, 4)

    @property
    def utilisation(self) -> float | None:
        """What is asked over what is there: 1 at the limit. At best for a fail, at worst for a pass."""
        asked, there = (self.limit, self.actual) if self.operator[0] == ">" else (self.actual, self.limit)
        if self.operator[0] not in "<>" or not (self.truth.known or (asked.known and there.known)):
            return None
        a, b = (asked.high, there.low) if self.truth.value else (asked.low, there.high)
        return a / b if 0 <= a < math.inf and 0 < b < math.inf else None


@dataclass
class Judgement:
    rule: s.Rule
    evaluation: Evaluation
    item: Detail | None
    verdict: Verdict
    missing: Missing
    comparison: Comparison | None
    unmeasured: bool = False  # it stands for items that could not be measured
    open_elsewhere: bool = False  # it fails, and at another place of the member the rule is unknown

    # What is written of it, which all the places with the same values share.
    texts: dict[Hashable, Any] = field(default_factory=dict)

    def moved(self, member: Member, item: Detail | None) -> "Judgement":
        """For another place with the same values."""
        evaluation = self.evaluation.of_member(member)
        return Judgement(
            self.rule,
            evaluation,
            item,
            self.verdict,
            self.missing,
            self.comparison,
            self.unmeasured,
            texts=self.texts,
        )

    @cached_property
    def scope(self) -> Scope:
        scope = scope_of(self.rule, self.evaluation.member, self.item)
        for step in self.rule.steps:
            if step.name:
                scope[step.name] = Deferred(step, dict(scope))
        return scope

    @property
    def gravity(self) -> tuple[int, float]:
        return _GRAVITY[self.verdict], self.comparison.rank if self.comparison else -math.inf


def scope_of(rule: s.Rule, member: Member, item: Detail | None) -> Scope:
    scope: Scope = dict.fromkeys(("member", subject_of(rule).name), member)
    if item is not None:
        scope[rule.variable.name] = item
    return scope


def applicability(rule: s.Rule, evaluation: Evaluation, scope: Scope) -> Word:
    """Also enters the rule's steps in `scope`."""
    applies = TRUE
    for step in rule.steps:
        if step.name:
            scope[step.name] = Deferred(step, dict(scope))
        elif (applies := ranges.every([applies, evaluation.truth(step.value, scope)])) == FALSE:
            break
    return applies


def judge(rule: s.Rule, evaluation: Evaluation, item: Detail | None) -> Judgement | None:
    """None where the rule does not apply. Where it only may, it cannot fail."""
    scope = scope_of(rule, evaluation.member, item)
    if (applies := applicability(rule, evaluation, scope)) == FALSE:
        return None
    holds = evaluation.truth(rule.requirement, scope)
    comparisons = list(_comparisons(rule.requirement, evaluation, scope))
    # The one that decides: a failure, or else an open one, or else the closest.
    governing = max(
        (c for c in comparisons if c.truth.value == holds.value),
        key=lambda comparison: comparison.excess,
        default=None,
    )
    if holds == TRUE:
        return Judgement(rule, evaluation, item, "pass", NOTHING, governing)
    verdict: Verdict = "fail" if holds == FALSE and applies == TRUE else "unknown"
    missing = holds.missing | applies.missing
    return Judgement(rule, evaluation, item, verdict, missing, governing)


def _comparisons(node: s.Node, evaluation: Evaluation, scope: Scope) -> Iterator[Comparison]:
    if isinstance(node, s.Unary) and node.operator == "(":
        yield from _comparisons(node.operand, evaluation, scope)
    elif isinstance(node, s.Binary) and node.operator in ("and", "or"):
        for side in (node.left, node.right):
            yield from _comparisons(side, evaluation, scope)
    elif isinstance(node, s.Binary) and node.operator in _MIRRORED:
        types = evaluation.rules.types
        shared = agree(node.spot, types[node.left], types[node.right], "compare")
        if isinstance(shared, Numeric):
            left, operator, right = node.left, node.operator, node.right
            if isinstance(left, s.Quantity) or (isinstance(right, s.Field) and isinstance(left, s.Call)):
                left, operator, right = right, _MIRRORED[operator], left
            actual, limit = evaluation.number(left, scope), evaluation.number(right, scope)
            yield Comparison(actual, operator, limit, shared.unit, evaluation.truth(node, scope))
