"""Runs a rule set over members."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

from checker import bugs
from checker.dsl import syntax as s
from checker.dsl.checks import subject_of
from checker.dsl.evaluate import Evaluation
from checker.dsl.judge import Judgement, applicability, judge, scope_of
from checker.dsl.packs import settings_of
from checker.dsl.reads import Reads
from checker.dsl.sweep import Sweep
from checker.dsl.types import RuleSet
from checker.model.details import Detail
from checker.model.facts import facts_of
from checker.model.members import Member
from checker.model.series import pick


class Runner:
    """A building repeats itself, so each rule remembers the values that it has judged."""

    def __init__(self, rules: RuleSet) -> None:
        self.rules = rules
        self._checks = [_Check(rules, rule) for rule in rules.rules.values()]
        self._for_kind = cache(lambda kind: [check for check in self._checks if check.is_for(kind)])

    def run(self, member: Member) -> Iterator[Judgement]:
        """For each rule, every place that fails; if none does, the worst place."""
        settings = settings_of(self.rules, member.parameters)
        for check in self._for_kind(member.kind):
            if member.stands_for and not check.name:
                continue  # it has no concrete to judge
            try:
                yield from check.run(member, settings)
            except Exception as error:
                bugs.note(error, check.rule.name)
                evaluation = Evaluation.of(self.rules, check.rule, member, settings)
                missing = frozenset({bugs.INTERNAL_ERROR})
                yield Judgement(check.rule, evaluation, None, "unknown", missing, None, unmeasured=True)


class _Check:
    def __init__(self, rules: RuleSet, rule: s.Rule) -> None:
        self.rules, self.rule, self.reads = rules, rule, Reads(rules, rule)
        self.name = rule.collection.name if isinstance(rule.collection, s.Field) else ""
        self.fact = facts_of(Member).get(self.name)
        self.stand_in: Detail | None = self.fact.item() if self.fact and self.fact.item else None
        self._judged: dict[Hashable, dict[Hashable, Judgement | None]] = {}
        self._may_apply: dict[Hashable, bool] = {}

    def is_for(self, kind: str) -> bool:
        subject = subject_of(self.rule).name
        # The bars in no concrete are no member, but their collections are checked like any other's.
        return subject == kind or (subject == "member" and (bool(self.name) or kind != "loose"))

    def run(self, member: Member, settings: dict[s.Parameter, s.Constant]) -> list[Judgement]:
        items: list[Any] = list(getattr(member, self.name)) if self.name else [None]
        lacking = member.unmeasured.get(self.name)
        if member.unread_bars and not lacking and self.fact and not self.fact.written:
            lacking = "unread" if member.kind in (self.fact.kinds or [member.kind]) else None
        if not (items or lacking):
            return []
        blank = partial(Evaluation.of, self.rules, self.rule, member, settings)
        key = (self.reads.of(member), *member.parameters.items())
        places: list[tuple[Judgement, Any]] = []
        if self.fact and self.fact.swept:
            worst = self._worst_places(blank(), items) if items else ()
            places += [(one, item) for item in worst if (one := judge(self.rule, blank(), item))]
        else:
            judged = self._judged.setdefault(key, {})
            for item in items:
                if (values := self.reads.of(item)) not in judged:
                    judged[values] = judge(self.rule, blank(), item)
                if one := judged[values]:
                    places.append((one, item))
        if member.unread_bars:
            places = [(_in_doubt(one, item), item) for one, item in places]
        if lacking and key not in self._may_apply:
            scope = scope_of(self.rule, member, self.stand_in)
            self._may_apply[key] = applicability(self.rule, blank().aside(), scope).value is not False
        if lacking and self._may_apply[key]:
            # It stands for what could not be measured, so its blank values say nothing.
            unmeasured = Judgement(
                self.rule, blank(), self.stand_in, "unknown", frozenset({lacking}), None, True
            )
            places.append((unmeasured, self.stand_in))

        failures = [one.moved(member, item) for one, item in places if one.verdict == "fail"]
        if failures:
            failures[0].open_elsewhere = any(one.verdict == "unknown" for one, _ in places)
        elif places:
            one, item = max(places, key=lambda place: place[0].gravity)
            return [one.moved(member, item)]
        return failures

    def _worst_places(self, blank: Evaluation, families: list[Any]) -> Iterator[Detail]:
        for family in families:
            scope = scope_of(self.rule, blank.member, family)
            place = Sweep(blank.aside()).worst(self.rule, scope, len(family.extent[0]))
            if place is not None:
                yield pick(family, place)


def _in_doubt(judgement: Judgement, item: Detail | None) -> Judgement:
    """The bars that could not be read may change any verdict but a bar's own failure."""
    if judgement.verdict == "fail" and item and item.stands_alone:
        return judgement
    return replace(judgement, verdict="unknown", missing=judgement.missing | {"unread"})
