"""Tries a rule at every place of a family at once, to find the worst and to draw the diagram.

No verdict comes from here: the worst place is then judged like any other, which also gives its working.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any, Protocol

import numpy as np

from checker.dsl import bands
from checker.dsl import syntax as s
from checker.dsl.bands import ANY, NO, OPEN, YES, Band, exact
from checker.dsl.lookup import look_up
from checker.dsl.ranges import NOTHING, Range, Value, Word
from checker.dsl.scopes import Deferred, Scope, TableRow, entered
from checker.dsl.solvers import SOLVERS
from checker.dsl.tables import plain_key
from checker.dsl.types import Numeric, RuleSet, Textual
from checker.dsl.units import UNITS
from checker.model.facts import facts_of
from checker.model.members import Member
from checker.model.series import Picks, Series
from checker.model.values import known

_ARITHMETIC = {"*": bands.multiply, "/": bands.divide, "+": bands.add}
_PICKS = {"min": np.minimum, "max": np.maximum, "all": np.minimum, "any": np.maximum}
_MIRRORED = (">=", ">")


class Single(Protocol):
    """The evaluation for one place, which knows the values that are the same at all of them."""

    rules: RuleSet
    member: Member

    def defined(self, node: s.Name) -> Value | TableRow: ...
    def by_equivalent(self, row: TableRow, column: str) -> Value | None: ...
    def field(self, owner: Any, name: str) -> Any: ...
    def tolerance(self, node: s.Binary) -> float: ...


class Sweep:
    def __init__(self, single: Single) -> None:
        self.single, self.rules = single, single.rules
        self._worked: dict[object, tuple[Any, object]] = {}

    def worst(self, rule: s.Rule, scope: Scope, places: int) -> int | None:
        """None if the rule applies nowhere."""
        with np.errstate(all="ignore"):
            applies = self.applies(rule, scope)
            if bands.never(applies):
                return None
            holds = self.value(rule.requirement, scope)
            rank = np.where(holds.low, 0, np.where((holds.high == 0) & (applies.low == 1), 2, 1))
            rank = np.broadcast_to(np.where(applies.high, rank, -1), places)
            excess = np.nan_to_num(self._excess(rule.requirement, scope), nan=-1e300).clip(-1e300, 1e300)
            # Rounded, so that of equal places the first is taken, whatever the noise.
            return int(np.argmax(np.where(rank == rank.max(), np.round(excess.clip(-1e9, 1e30), 7), -np.inf)))

    def applies(self, rule: s.Rule, scope: Scope) -> Band:
        """Also enters the rule's steps in `scope`."""
        applies = YES
        for step in rule.steps:
            if step.name:
                scope[step.name] = Deferred(step, dict(scope))
            elif not bands.never(applies):
                applies = bands.rising(np.minimum, applies, self.value(step.value, scope))
        return applies

    def _excess(self, node: s.Node, scope: Scope) -> Any:
        if isinstance(node, s.Unary) and node.operator == "(":
            return self._excess(node.operand, scope)
        if isinstance(node, s.Binary) and node.operator in ("and", "or"):
            pick = np.maximum if node.operator == "and" else np.minimum
            return pick(self._excess(node.left, scope), self._excess(node.right, scope))
        if not (isinstance(node, s.Binary) and isinstance(self.rules.types[node.left], Numeric)):
            return np.where(self.value(node, scope).low, -np.inf, 0.0)
        actual, limit = (self.value(side, scope) for side in (node.left, node.right))
        if node.operator in _MIRRORED:
            actual, limit = bands.negate(actual), bands.negate(limit)
        holds = bands.at_most(actual, limit, 0.0).low
        value, bound = np.where(holds, actual.high, actual.low), np.where(holds, limit.low, limit.high)
        return (value - bound) / np.where(bound == 0, 1.0, np.abs(bound))

    def value(self, node: s.Node, scope: Scope) -> Any:
        match node:
            case s.Field():
                return self._field(self.value(node.owner, scope), node)
            case s.Name():
                return self._name(node, scope)
            case s.Quantity():
                return exact(node.low)
            case s.Binary():
                return self._binary(node, scope)
            case s.Literal():
                return self._spread(Word(node.value), node)
            case s.Call():
                return self._call(node, scope)
            case s.Choice():
                return self._choice(self.value(node.condition, scope), node.then, node.otherwise, scope)
            case s.Unary():
                operand = self.value(node.operand, scope)
                if node.operator == "(":
                    return operand
                return bands.negate(operand) if node.operator == "-" else bands.opposite(operand)
        assert isinstance(node, s.Aggregate)
        return self.aggregate(node, scope)

    def _spread(self, value: Any, node: s.Node) -> Any:
        """A value of one place, as that of all."""
        if isinstance(value, Range):
            return exact(value.low) if value.known else Band(value.low, value.high)
        if isinstance(value, Word):
            if isinstance(self.rules.types[node], Textual):
                return Picks([value.value], 0)  # type: ignore[list-item]
            return OPEN if value.value is None else YES if value.value else NO
        return value

    def _once(self, key: object, keep: object, work: Callable[[], Any]) -> Any:
        if key not in self._worked:
            self._worked[key] = work(), keep  # kept, so that no other object takes an id in the key
        return self._worked[key][0]

    def _name(self, node: s.Name, scope: Scope) -> Any:
        if node.name not in scope:
            found = self.single.defined(node)
            if isinstance(found, TableRow) and found.table.key:
                return found.table, self._spread(found.key, found.table.key)
            return self._spread(found, node)
        held = scope[node.name]
        if isinstance(held, Deferred):
            return self._once(held, None, lambda: self.value(held.step.value, held.scope))
        return self._spread(held, node)

    def _field(self, owner: Any, node: s.Field) -> Any:
        if isinstance(owner, tuple):
            return self._cell(owner[0], owner[1], node)
        held = getattr(owner, node.name)
        if isinstance(held, Series):
            size = UNITS[facts_of(type(owner))[node.name].unit].size
            return (
                Band(held.low, held.high)
                if size == 1
                else bands.rising(lambda x: x * size, Band(held.low, held.high))
            )
        if isinstance(held, Picks):
            return Picks([known(text) for text in held.texts], held.index)  # type: ignore[misc]
        return self._spread(self.single.field(owner, node.name), node)

    def _cell(self, table: s.Table, key: Any, node: s.Field) -> Any:
        keys: list[Value]
        if isinstance(key, Picks):
            keys, index = [Word(text) for text in key.texts], key.index  # type: ignore[arg-type]
        else:
            pairs, index = np.unique(
                np.stack(np.broadcast_arrays(*key), -1).reshape(-1, 2), axis=0, return_inverse=True
            )
            index = index.ravel() if len(pairs) > 1 else 0
            numeric = isinstance(table.rows[0][0], s.Quantity)
            keys = [Range(a, b) if numeric else Word(bool(a) if a == b else None) for a, b in pairs.tolist()]
        cells = [self._spread(self._look_up(table, one, node.name), node) for one in keys]
        if len(cells) == 1:
            return cells[0]
        if isinstance(cells[0], Picks):
            return Picks([cell.texts[0] for cell in cells], index)
        return bands.rising(lambda *ends: np.array(ends)[index], *cells)

    def _look_up(self, table: s.Table, key: Value, column: str) -> Value:
        assumed = self.single.by_equivalent(TableRow(table, key, NOTHING), column)
        return assumed or look_up(table, key, column, NOTHING)[0]

    def _choice(self, condition: Band, then: s.Node, otherwise: s.Node, scope: Scope) -> Any:
        if bands.surely(condition) or bands.never(condition):
            return self.value(then if bands.surely(condition) else otherwise, scope)
        return _either(condition, self.value(then, scope), self.value(otherwise, scope))

    def _binary(self, node: s.Binary, scope: Scope) -> Any:
        operator, left = node.operator, self.value(node.left, scope)
        if (operator == "and" and bands.never(left)) or (operator == "or" and bands.surely(left)):
            return left
        if operator == "otherwise" and bands.surely(_known(left)):
            return left
        right = self.value(node.right, scope)
        if operator in _ARITHMETIC:
            return _ARITHMETIC[operator](left, right)
        match operator:
            case "-":
                return bands.add(left, bands.negate(right))
            case "^":
                return bands.power(left, right.low)
            case "and" | "or":
                return bands.rising(np.minimum if operator == "and" else np.maximum, left, right)
            case "otherwise":
                sure, other = _known(left).low, _known(right).low
                return _either(Band(sure, np.maximum(sure, 1 - other)), left, right)
        if isinstance(left, Picks):
            equal = _same(left, right)
            return equal if operator == "==" else bands.opposite(equal)
        return bands.compare(operator, left, right, self.single.tolerance(node))

    def _call(self, node: s.Call, scope: Scope) -> Any:
        definition = self.rules.visible(node).get(node.name)
        values = [self.value(argument, scope) for argument in node.arguments]
        if isinstance(definition, s.Table):
            return definition, values[0]
        if isinstance(definition, s.Formula):
            return self._once(
                (definition, *map(id, values)),
                values,
                lambda: self.value(definition.result, entered(definition, self.single.member, values)),
            )
        first = values[0]
        match node.name:
            case "min" | "max":
                return bands.rising(lambda *ends: reduce(_PICKS[node.name], ends), *values)
            case "abs":
                return bands.absolute(first)
            case "sqrt":
                return bands.power(first, 0.5)
            case "floor":
                return bands.rising(lambda x: np.floor(x + 1e-9), first)
            case "ceil":
                return bands.rising(lambda x: np.ceil(x - 1e-9), first)
            case "count":
                return Band(len(first.items), np.inf) if first.missing else exact(len(first.items))
            case "between":
                return bands.hull(*values[:2])
            case "known":
                return _known(first)
            case "sin" | "cos" | "tan":
                sine, cosine = bands.sine(first), bands.sine(bands.add(first, exact(90.0)))
                return {"sin": sine, "cos": cosine}.get(node.name) or bands.divide(sine, cosine)
        return SOLVERS[node.name].solve(*values)

    def aggregate(self, node: s.Aggregate, scope: Scope) -> Band:
        collection = self.value(node.collection, scope)
        terms = []
        for item in collection.items:
            inner = scope | {node.variable: item}
            counts = self.value(node.condition, inner) if node.condition else YES
            if not bands.never(counts):
                value = self.value(node.value, inner)
                terms.append((counts, value if isinstance(value, Band) else YES))
        if collection.missing:
            terms.append((OPEN, ANY if node.name in ("sum", "min", "max") else OPEN))
        if node.name in ("sum", "count"):
            total = reduce(bands.add, (bands.choose(counts, value, NO) for counts, value in terms), NO)
            return Band(total.low, np.inf) if collection.missing else total
        if node.name in ("all", "any"):
            blank = YES if node.name == "all" else NO
            truths = (bands.choose(counts, value, blank) for counts, value in terms)
            return reduce(lambda a, b: bands.rising(_PICKS[node.name], a, b), truths, blank)
        least = _least(
            [(c, v if node.name == "min" else bands.negate(v)) for c, v in terms], _is_swept(self.rules, node)
        )
        return least if node.name == "min" else bands.negate(least)


def _is_swept(rules: RuleSet, node: s.Aggregate) -> bool:
    return bool(getattr(rules.types[node.collection], "swept", False))


def _least(terms: list[tuple[Band, Band]], over_places: bool) -> Band:
    """Of the terms that may count. With no term that surely does, it may be any of them."""
    gather = np.min if over_places else lambda ends: ends
    low, sure, negated = (np.inf,) * 3
    for counts, value in terms:
        low = np.minimum(low, gather(np.where(counts.high, value.low, np.inf)))
        sure = np.minimum(sure, gather(np.where(counts.low, value.high, np.inf)))
        negated = np.minimum(negated, gather(np.where(counts.high, -value.high, np.inf)))
    empty = np.isposinf(negated)
    return Band(np.where(empty, -np.inf, low), np.where(empty, np.inf, np.minimum(sure, -negated)))


def _known(value: Band | Picks) -> Band:
    if isinstance(value, Picks):
        return exact(np.array([1.0 * (text is not None) for text in value.texts])[value.index])
    return exact(1.0 * np.equal(value.low, value.high))


def _either(condition: Band, then: Any, otherwise: Any) -> Any:
    if isinstance(then, Band):
        return bands.choose(condition, then, otherwise)
    index = np.where(condition.high, -1, otherwise.index + len(then.texts))
    return Picks([*then.texts, *otherwise.texts, None], np.where(condition.low, then.index, index))  # type: ignore[list-item]


def _same(a: Picks, b: Picks) -> Band:
    pairs = [
        [OPEN if None in (x, y) else YES if plain_key(str(x)) == plain_key(str(y)) else NO for y in b.texts]
        for x in a.texts
    ]
    ends = np.array(pairs)[a.index, b.index]
    return Band(ends[..., 0], ends[..., 1])
