"""Evaluates checked expressions for one member."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from checker.dsl import ranges
from checker.dsl import syntax as s
from checker.dsl.bands import Band
from checker.dsl.equivalents import Equivalent, equivalent_of
from checker.dsl.lookup import constant_value, is_unverified, look_up
from checker.dsl.ranges import FALSE, NOTHING, TRUE, Missing, Range, Value, Word, exactly
from checker.dsl.scopes import Deferred, Items, Scope, TableRow, entered
from checker.dsl.solvers import SOLVERS
from checker.dsl.sweep import Sweep
from checker.dsl.tables import plain_key
from checker.dsl.types import RuleSet
from checker.dsl.units import LENGTH, UNITS, Dimension
from checker.model.facts import facts_of
from checker.model.members import Member
from checker.model.values import Stated, Unknown, bounds

TOLERANCE = 0.5  # mm, unless a rule says otherwise
_LAZY = ("and", "or", "otherwise")
_ARITHMETIC = {"*": ranges.multiply, "/": ranges.divide, "+": ranges.add, "-": ranges.subtract}
_MATERIALS = ("concrete", "steel", "stirrup_steel", "exposure")


@dataclass
class Evaluation:
    """One rule at one place. It remembers what the result rests on."""

    rules: RuleSet
    member: Member
    tolerances: dict[Dimension, float]
    parameters: dict[s.Parameter, s.Constant] | None = None  # in place of the rule set's settings
    assumptions: dict[str | Equivalent, None] = dataclasses.field(default_factory=dict)
    unlisted: dict[tuple[str, str], None] = dataclasses.field(default_factory=dict)  # table and key
    unverified: dict[s.Definition, None] = dataclasses.field(default_factory=dict)

    @classmethod
    def of(
        cls,
        rules: RuleSet,
        rule: s.Rule,
        member: Member,
        parameters: dict[s.Parameter, s.Constant] | None = None,
    ) -> "Evaluation":
        own = {rule.tolerance.unit.dimension: rule.tolerance.low} if rule.tolerance else {}
        evaluation = cls(rules, member, {LENGTH: TOLERANCE} | own, parameters)
        evaluation._note(rule)
        return evaluation

    def of_member(self, member: Member) -> "Evaluation":
        notes = self.assumptions, self.unlisted, self.unverified
        return Evaluation(self.rules, member, self.tolerances, self.parameters, *notes)

    def aside(self) -> "Evaluation":
        """A copy for work that the verdict does not rest on."""
        return Evaluation(self.rules, self.member, self.tolerances, self.parameters)

    def _note(self, definition: s.Definition) -> None:
        if definition.source and definition.source.unverified:
            self.unverified[definition] = None

    def number(self, node: s.Node, scope: Scope) -> Range:
        result = self.value(node, scope)
        assert isinstance(result, Range)
        return result

    def truth(self, node: s.Node, scope: Scope) -> Word:
        result = self.value(node, scope)
        assert isinstance(result, Word)
        return result

    def value(self, node: s.Node, scope: Scope) -> Any:
        return _BY_KIND[type(node)](self, node, scope)

    def _name(self, node: s.Name, scope: Scope) -> Any:
        held = scope.get(node.name)
        if not isinstance(held, Deferred):
            return self.defined(node) if held is None else held
        if held.value is None:
            held.value = self.value(held.step.value, held.scope)
        return held.value

    def _choice(self, node: s.Choice, scope: Scope) -> Any:
        condition = self.value(node.condition, scope)
        if condition.known:
            return self.value(node.then if condition.value else node.otherwise, scope)
        branches = [self.value(branch, scope) for branch in (node.then, node.otherwise)]
        return ranges.one_of(branches, condition.missing)

    def _unary(self, node: s.Unary, scope: Scope) -> Any:
        operand = self.value(node.operand, scope)
        if node.operator == "(":
            return operand
        return ranges.negate(operand) if node.operator == "-" else ranges.opposite(operand)

    def defined(self, node: s.Name) -> Value | TableRow:
        name = node.name
        if name == "pi":
            return exactly(math.pi)
        definition = self.rules.visible(node)[name]
        if isinstance(definition, s.Table):
            assert definition.key
            return self._row(definition, definition.key, {"member": self.member})
        assert isinstance(definition, s.Parameter)
        chosen = (self.rules.settings if self.parameters is None else self.parameters).get(definition)
        value = constant_value(chosen or definition.value, name)
        if chosen is None:
            self._note(definition)
            self.assumptions |= {name: None} if value.known else {}
        return value

    def _row(self, table: s.Table, key: s.Node, scope: Scope) -> TableRow:
        # A grade that the table lacks is settled by the same input as a grade that is not given.
        source = key.name if isinstance(key, s.Field) and key.name in _MATERIALS else table.name
        if isinstance(key, s.Field) and source == "steel":
            role = getattr(self.value(key.owner, scope), "role", None)
            source = "stirrup_steel" if role in ("stirrup", "link") else source
        return TableRow(table, self.value(key, scope), frozenset({source}))

    def by_equivalent(self, row: TableRow, column: str) -> Value | None:
        """None unless the row's key is one that the table has an equivalent for."""
        equivalent = equivalent_of(self.rules, row.table, row.key)
        if equivalent is None:
            return None
        self.assumptions[equivalent] = None
        self.unverified.update(dict.fromkeys(equivalent.unverified(row.table, column)))
        return equivalent.value(row.table, column, row.source)

    def field(self, owner: Any, name: str) -> Value | Items:
        if isinstance(owner, TableRow):
            if assumed := self.by_equivalent(owner, name):
                return assumed
            value, listed = look_up(owner.table, owner.key, name, owner.source)
            if is_unverified(owner.table, owner.key, name):
                self.unverified[owner.table] = None
            if not listed:
                key = owner.key
                self.unlisted[
                    owner.table.name, f"{key.low:g}" if isinstance(key, Range) else str(key.value)
                ] = None
            return value
        fact, held = facts_of(type(owner))[name], getattr(owner, name)
        if fact.type == "list":
            lacking = getattr(owner, "unmeasured", {}).get(name)
            return Items(held, frozenset({lacking}) if lacking else NOTHING)
        if fact.type == "number" and isinstance(held, float | int) and math.isfinite(held):
            return exactly(float(held) * UNITS[fact.unit].size)
        missing = frozenset(held.missing) if isinstance(held, Unknown) else NOTHING
        if isinstance(held, Stated) and held.note:
            self.assumptions[held.note] = None
        if fact.type == "number":
            low, high = bounds(held)
            size = UNITS[fact.unit].size
            return ranges.spanning(float(low) * size, float(high) * size, missing)
        if isinstance(held, Unknown):
            return Word(None, missing)
        held = held.value if isinstance(held, Stated) else held
        return Word(bool(held) if fact.type == "flag" else held)

    def tolerance(self, node: s.Binary) -> float:
        dimension = self.rules.compared.get(node)
        return self.tolerances.get(dimension, 0.0) if dimension else 0.0

    def _binary(self, node: s.Binary, scope: Scope) -> Value:
        operator = node.operator
        left = self.value(node.left, scope)
        # What cannot change the result is not read, so the result does not rest on it.
        if operator in _LAZY and left.known and (operator == "otherwise" or left.value == (operator == "or")):
            return left  # type: ignore[no-any-return]
        right = self.value(node.right, scope)
        if operator in _ARITHMETIC:
            return _ARITHMETIC[operator](left, right)
        match operator:
            case "^":
                return ranges.power(left, right.low)
            case "and":
                return ranges.every([left, right])
            case "or":
                return ranges.some([left, right])
            case "otherwise":
                return right if right.known else ranges.one_of([left, right], NOTHING)
        if isinstance(left, Range):
            return ranges.compare(operator, left, right, self.tolerance(node))
        if not (left.known and right.known):
            return Word(None, left.missing | right.missing)
        return Word((plain_key(str(left.value)) == plain_key(str(right.value))) == (operator == "=="))

    def enter(self, formula: s.Formula, call: s.Call, scope: Scope) -> Scope:
        return entered(formula, self.member, [self.value(argument, scope) for argument in call.arguments])

    def _call(self, node: s.Call, scope: Scope) -> Any:
        definition = self.rules.visible(node).get(node.name)
        if isinstance(definition, s.Table):
            return self._row(definition, node.arguments[0], scope)
        if isinstance(definition, s.Formula):
            self._note(definition)
            return self.value(definition.result, self.enter(definition, node, scope))
        values = [self.value(argument, scope) for argument in node.arguments]
        first, *rest = values
        if solver := SOLVERS.get(node.name):
            found = solver.solve(first, *(Band(value.low, value.high) for value in rest))
            missing = ranges.missing_in(rest) | set(first.doubt) or frozenset({"bar_layout"})
            return ranges.spanning(float(found.low), float(found.high), missing)
        match node.name:
            case "known":
                return Word(first.known)
            case "min":
                return ranges.smallest(values)
            case "max":
                return ranges.largest(values)
            case "abs":
                return ranges.absolute(first)
            case "sqrt":
                return ranges.power(first, 0.5)
            case "floor":
                return ranges.rising(lambda x: math.floor(x + 1e-9), first)
            case "ceil":
                return ranges.rising(lambda x: math.ceil(x - 1e-9), first)
            case "count":
                return ranges.spanning(
                    len(first.items), math.inf if first.missing else len(first.items), first.missing
                )
            case "between":
                return ranges.one_of(values[:2], frozenset({values[2].value}))
        sine, cosine = ranges.sine(first), ranges.sine(ranges.add(first, exactly(90)))
        return {"sin": sine, "cos": cosine}.get(node.name) or ranges.divide(sine, cosine)

    def terms(self, node: s.Aggregate, scope: Scope) -> tuple[list[tuple[Word, Any]], Missing]:
        """Each item that may count: whether it does, and its value."""
        collection = self.value(node.collection, scope)
        terms = []
        for item in collection.items:
            inner = scope | {node.variable: item}
            counts = self.truth(node.condition, inner) if node.condition else TRUE
            if counts != FALSE:
                terms.append((counts, self.value(node.value, inner)))
        return terms, collection.missing

    def _aggregate(self, node: s.Aggregate, scope: Scope) -> Value:
        if getattr(self.rules.types[node.collection], "swept", False):
            with np.errstate(all="ignore"):
                found = Sweep(self).aggregate(node, scope)
            lacking = self.value(node.collection, scope).missing
            return ranges.spanning(float(found.low), float(found.high), lacking or frozenset({"inputs"}))
        terms, lacking = self.terms(node, scope)
        unseen = [Word(None, lacking)] if lacking else []
        if node.name == "all":
            return ranges.every([ranges.some([ranges.opposite(counts), v]) for counts, v in terms] + unseen)
        if node.name == "any":
            return ranges.some([ranges.every([counts, value]) for counts, value in terms] + unseen)
        if node.name == "count":
            truths = [ranges.every([c, v]) if isinstance(v, Word) else c for c, v in terms]
            high = math.inf if lacking else sum(truth != FALSE for truth in truths)
            return ranges.spanning(truths.count(TRUE), high, lacking | ranges.missing_in(truths))
        if lacking:
            terms.append((Word(None, lacking), Range(-math.inf, math.inf, lacking)))
        if node.name == "sum":
            total = exactly(0.0)
            for counts, value in terms:
                term = value if counts.known else ranges.one_of([value, exactly(0.0)], counts.missing)
                assert isinstance(term, Range)
                total = ranges.add(total, term)
            return total
        if not terms:
            return Range(-math.inf, math.inf, frozenset({"items"}))
        pick = ranges.smallest if node.name == "min" else ranges.largest
        sure = [value for counts, value in terms if counts.known]
        extremes: list[Value] = [pick([value for _, value in terms])]
        extremes += [pick(sure)] if sure else [value for _, value in terms]
        return ranges.one_of(extremes, ranges.missing_in(counts for counts, _ in terms))


_BY_KIND: dict[type, Callable[[Evaluation, Any, Scope], Any]] = {
    s.Field: lambda self, node, scope: self.field(self.value(node.owner, scope), node.name),
    s.Quantity: lambda self, node, scope: Range(node.low, node.low),
    s.Literal: lambda self, node, scope: Word(node.value),
    s.Name: Evaluation._name,
    s.Binary: Evaluation._binary,
    s.Call: Evaluation._call,
    s.Choice: Evaluation._choice,
    s.Unary: Evaluation._unary,
    s.Aggregate: Evaluation._aggregate,
}
