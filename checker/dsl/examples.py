"""Runs the examples that a rule carries. What an example does not set is unknown."""

from dataclasses import dataclass
from typing import Any

from checker.dsl import syntax as s
from checker.dsl.checks import subject_of
from checker.dsl.evaluate import Evaluation
from checker.dsl.judge import Judgement, judge
from checker.dsl.types import Collection, RuleSet
from checker.dsl.units import UNITS
from checker.model.facts import facts_of
from checker.model.members import Member
from checker.model.values import between


@dataclass(frozen=True)
class Trial:
    rule: s.Rule
    example: s.Example
    judgement: Judgement | None

    @property
    def verdict(self) -> str:
        return self.judgement.verdict if self.judgement else "skip"

    @property
    def agrees(self) -> bool:
        return self.verdict == self.example.verdict


def run_examples(rules: RuleSet) -> list[Trial]:
    return [_try(rules, rule, example) for rule in rules.rules.values() for example in rule.examples]


def _try(rules: RuleSet, rule: s.Rule, example: s.Example) -> Trial:
    member = Member()
    if (kind := subject_of(rule).name) != "member":
        member.kind = kind
    member.unmeasured = {name: "items" for name, fact in facts_of(Member).items() if fact.item}
    collection = rules.types[rule.collection] if rule.collection else None
    item = collection.item() if isinstance(collection, Collection) else None
    evaluation = Evaluation.of(rules, rule, member)
    # An example starts from the parameters' defaults, whatever a pack has set.
    evaluation.parameters = {}
    for given in example.givens:
        if len(given.path) == 1:
            parameter = rules.visible(given)[given.path[0]]
            assert isinstance(parameter, s.Parameter) and not isinstance(given.value, list)
            evaluation.parameters[parameter] = given.value
        else:
            _set(item if item and given.path[0] == rule.variable.name else member, given)
    return Trial(rule, example, judge(rule, evaluation, item))


def _set(owner: Any, given: s.Given) -> None:
    name, value = given.path[-1], given.value
    fact = facts_of(type(owner))[name]
    if isinstance(value, list):
        assert fact.item
        items = [fact.item() for _ in value]
        for item, givens in zip(items, value, strict=True):
            for inner in givens:
                _set(item, inner)
        setattr(owner, name, items)
        getattr(owner, "unmeasured", {}).pop(name, None)
    elif isinstance(value, s.Quantity):
        size = UNITS[fact.unit].size
        setattr(owner, name, between(value.low / size, value.high / size, name))
    else:
        setattr(owner, name, value.value)
