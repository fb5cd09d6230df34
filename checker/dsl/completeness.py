"""Accounts for every member: for one with no bars, and for one whose steel no rule has judged."""

from collections.abc import Iterator, Sequence
from functools import cache

from checker.dsl import compiled
from checker.dsl import syntax as s
from checker.dsl.evaluate import Evaluation
from checker.dsl.judge import Judgement
from checker.dsl.reads import facts_read
from checker.dsl.solvers import SOLVERS
from checker.dsl.types import RuleSet
from checker.model.details import StirrupZone
from checker.model.facts import facts_of
from checker.model.members import Member
from checker.model.strength import StirrupDemand
from checker.model.values import Unknown, known
from checker.resources import resource
from checker.textfiles import read_text

NO_RULE = "steel_rule"  # what a member is missing whose steel no rule judged

# Facts of the concrete, its materials and its forces, in whichever item they stand.
_OF_THE_CONCRETE = frozenset(
    (
        *("name", "kind", "storey", "round", "precast", "foundation", "drawn", "twisted"),
        *("concrete", "exposure", "aggregate", "b", "h", "h1", "hf", "bf", "H", "Ac", "Ic", "radius"),
        *("framed", "span", "short_span", "long_span", "centres", "cantilever", "thickness", "overhang"),
        *("case", "M", "Q", "N", "T", "load"),
    )
)
_PARTS_OF_THE_CONCRETE = ("spans", "storeys", "supports", "flanges", "sizes")
_STIRRUPS = (StirrupZone, StirrupDemand)
_AMOUNTS = ("mm2", "mm2/m", "%")
# Their rules may ask for an area too, but not for that of the main bars.
_OTHER_TOPICS = (
    *("stirrup-spacing", "shear", "torsion", "hanger", "anchorage", "lap", "bend", "cover"),
    *("bar-spacing", "detailing", "drawing", "schedule", "coordination", "model"),
)


def has_no_bars(member: Member) -> bool:
    """A drawing may only have left them to another sheet."""
    return not member.drawn and member.kind != "loose" and known(member.bar_count) == 0


class Completeness:
    def __init__(self, rule_sets: Sequence[RuleSet]) -> None:
        self._rules = rule_sets[0]
        every = [(rules, rule) for rules in rule_sets for rule in rules.rules.values()]
        self._ask_for_steel = {rule for rules, rule in every if _asks_for_steel(rules, rule)}
        sets = {rule: rules for rules, rule in every}
        self._facts = cache(lambda rule: _facts_of_rule(sets[rule], rule))

    def of(self, member: Member, judgements: list[Judgement]) -> list[Judgement]:
        """The member's judgements as they are reported."""
        if member.stands_for:
            return judgements
        if has_no_bars(member):
            return self._without_bars(member, judgements)
        if member.kind == "loose":  # the consistency rules and the cover rules have said it already
            accounted_for = any(one.verdict == "unknown" for one in judgements)
        else:
            accounted_for = any(one.rule in self._ask_for_steel for one in judgements)
        return judgements if accounted_for else [*judgements, self._unchecked(member, NO_RULE)]

    def _without_bars(self, member: Member, judgements: list[Judgement]) -> list[Judgement]:
        said = [one for one in judgements if one.verdict != "pass" and self._only_counts_bars(one.rule)]
        kept = [one for one in judgements if one.verdict == "fail" and self._holds_whatever_the_bars(one)]
        return kept + (said or [self._unchecked(member, "unread" if member.unread_bars else "bars")])

    def _only_counts_bars(self, rule: s.Rule) -> bool:
        others = {name for _, name in self._facts(rule)} - _OF_THE_CONCRETE
        return rule.collection is None and others == {"bar_count"}

    def _holds_whatever_the_bars(self, judgement: Judgement) -> bool:
        """All that it reads is of the concrete, or is unknown: a failure holds for every value of that."""
        member, item, collection = judgement.evaluation.member, judgement.item, judgement.rule.collection
        of_a_part = isinstance(collection, s.Field) and collection.name in _PARTS_OF_THE_CONCRETE
        for owner, name in self._facts(judgement.rule):
            holder = member if owner is Member else item if isinstance(item, owner) else None
            if name in _OF_THE_CONCRETE or (holder is member and name == "length"):
                continue
            if not (isinstance(getattr(holder, name, None), Unknown) or (of_a_part and holder is item)):
                return False
        return True

    def _unchecked(self, member: Member, missing: str) -> Judgement:
        rule = _steel_not_checked()
        evaluation = Evaluation.of(self._rules, rule, member)
        return Judgement(rule, evaluation, None, "unknown", frozenset({missing}), None, unmeasured=True)


@cache
def _steel_not_checked() -> s.Rule:
    path = resource("rules", "completeness.rules")
    (rule,) = compiled.parsed(path.name, read_text(path), True)[1].definitions
    assert isinstance(rule, s.Rule)
    return rule


def _facts_of_rule(rules: RuleSet, rule: s.Rule) -> set[tuple[type, str]]:
    return facts_read(rules, [*(step.value for step in rule.steps), rule.requirement])


def _asks_for_steel(rules: RuleSet, rule: s.Rule) -> bool:
    """It sets a least amount. A greatest amount, or one share of another, holds with no steel at all."""
    if rule.topic in _OTHER_TOPICS:
        return False

    def is_steel(side: s.Node) -> bool:
        read = {fact for fact in facts_read(rules, [side], rule.steps) if fact[0] not in _STIRRUPS}
        areas = any(facts_of(owner)[name].unit in _AMOUNTS and name != "Ac" for owner, name in read)
        return areas or any(solver.item is owner for solver in SOLVERS.values() for owner, _ in read)

    sides = list(_lesser_and_greater(rule.requirement))
    against_forces = rule.topic != "steel-ratio"
    return any(is_steel(greater) and (against_forces or not is_steel(lesser)) for lesser, greater in sides)


def _lesser_and_greater(node: s.Node) -> Iterator[tuple[s.Node, s.Node]]:
    if isinstance(node, s.Unary) and node.operator == "(":
        yield from _lesser_and_greater(node.operand)
    elif isinstance(node, s.Binary) and node.operator in ("and", "or"):
        yield from _lesser_and_greater(node.left)
        yield from _lesser_and_greater(node.right)
    elif isinstance(node, s.Binary) and node.operator in ("<", "<="):
        yield node.left, node.right
    elif isinstance(node, s.Binary) and node.operator in (">", ">="):
        yield node.right, node.left
