"""Runs a rule set over a member."""

from collections.abc import Iterator

from checker.dsl import syntax as s
from checker.dsl.checks import subject_of
from checker.dsl.evaluate import Evaluation
from checker.dsl.judge import Judgement, judge
from checker.dsl.types import RuleSet
from checker.model.details import Detail
from checker.model.facts import facts_of
from checker.model.members import Member


def run_rules(rules: RuleSet, member: Member) -> Iterator[Judgement]:
    """For each rule, every place that fails; if none does, the worst place."""
    for rule in rules.rules.values():
        subject = subject_of(rule).name
        # The bars in no concrete are no member, but their collections are checked like any other's.
        if subject == member.kind or (subject == "member" and (rule.collection or member.kind != "loose")):
            judgements = list(_judgements(rules, rule, member))
            failures = [judgement for judgement in judgements if judgement.verdict == "fail"]
            if failures:
                yield from failures
            elif judgements:
                yield max(judgements, key=lambda judgement: judgement.gravity)


def _judgements(rules: RuleSet, rule: s.Rule, member: Member) -> Iterator[Judgement]:
    items: list[Detail | None] = [None]
    stand_in: Detail | None = None
    lacking = None
    if isinstance(rule.collection, s.Field):
        name = rule.collection.name
        fact = facts_of(Member)[name]
        items = list(getattr(member, name))
        lacking = member.unmeasured.get(name)
        if not lacking and member.unread_bars and (not fact.kinds or member.kind in fact.kinds):
            lacking = "unread"
        if lacking and fact.item:
            stand_in = fact.item()
            items.append(stand_in)
    for item in items:
        judgement = judge(rule, Evaluation.of(rules, rule, member), item)
        if judgement is None:
            continue
        if lacking and item is stand_in:
            # It stands for what could not be measured, so its blank values say nothing.
            judgement.verdict, judgement.missing = "unknown", frozenset({lacking})
            judgement.comparison, judgement.unmeasured = None, True
            judgement.evaluation.assumptions.clear()
            judgement.evaluation.unlisted.clear()
        elif member.unread_bars and not (judgement.verdict == "fail" and item and item.stands_alone):
            judgement.verdict = "unknown"
            judgement.missing |= {"unread"}
        yield judgement
