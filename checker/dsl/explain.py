"""The working, derived from the rule itself: formula, values filled in, result.

Only what the verdict rests on is written: no branch that was not taken, and no unused step.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal, TypeAlias

from checker.dsl import syntax as s
from checker.dsl.equivalents import equivalent_of
from checker.dsl.judge import Judgement
from checker.dsl.notation import Notation
from checker.dsl.ranges import Range, Value, Word
from checker.dsl.scopes import Deferred, Scope, TableRow
from checker.dsl.types import Logical, Numeric, Type
from checker.dsl.units import Unit, figure, with_unit

Kind: TypeAlias = Literal["where", "let", "require"]

_PLAIN = Notation()
_OPPOSITES = {"<=": ">", ">=": "<", "<": ">=", ">": "<=", "==": "!=", "!=": "=="}
_LISTED = 12  # terms of a sum that are written out
_WORKED = 4  # terms of a sum whose formula is worked through


@dataclass(frozen=True)
class Line:
    kind: Kind
    name: str
    formula: str
    values: str
    result: str
    reasons: tuple[str, ...] = ()  # the conditions that chose this formula
    source: str = ""
    meaning: s.Texts = field(default_factory=dict, compare=False)
    depth: int = field(default=0, compare=False)  # how many steps lie between it and the requirement
    looked_up: bool = field(default=False, compare=False)  # it is a table's cell


def plain(line: Line) -> str:
    """name = formula = values = result, leaving out what only repeats."""
    stages = list(dict.fromkeys(filter(None, (line.name, line.formula, line.values))))
    text = " = ".join(dict.fromkeys([*stages, line.result]))
    if line.kind != "let":
        text = f"{line.kind} {': '.join(stages)} → {line.result}"
    reasons = f", as {'; '.join(line.reasons)}" if line.reasons else ""
    return text + reasons + (f" [{line.source}]" if line.source else "")


def show(value: Value, found: Type) -> str:
    if isinstance(value, Word):
        text = value.value
        return "?" if text is None else str(text).lower() if isinstance(text, bool) else text
    assert isinstance(found, Numeric)
    return show_in(value, found.unit)


def show_in(value: Range, unit: Unit) -> str:
    low, high = (figure(end / unit.size, coarse=unit.name == "mm") for end in (value.low, value.high))
    if low == high:
        return with_unit(low, unit.name)
    if math.isinf(value.high) and value.low <= 0:
        return "?"
    return with_unit(f"{low}…{high}", unit.name)


def open_ended(shown: str) -> str:
    """For running text: 200…∞ mm as ≥ 200 mm."""
    return "≥ " + shown.replace("…∞", "") if "…∞" in shown else shown


def cite(source: s.Source | None) -> str:
    return ", ".join(filter(None, (source.document, source.clause))) if source else ""


def working(judgement: Judgement, notation: Notation = _PLAIN) -> list[Line]:
    """The formulas, values and reasons are in `notation`; names and results are plain."""
    writer = _Writer(judgement, notation)
    rule, scope = judgement.rule, judgement.scope
    for step in rule.steps:
        # That a rule applies goes without saying, unless it is in doubt.
        if step.name is None and not writer.evaluation.truth(step.value, scope).known:
            writer.write("where", "", step.value, scope)
    writer.write("require", "", rule.requirement, scope)
    return list(dict.fromkeys(writer.lines))


def fix(judgement: Judgement) -> dict[str, str]:
    writer = _Writer(judgement)
    fitting = (
        fix.templates
        for fix in judgement.rule.fixes
        if not fix.condition or writer.evaluation.truth(fix.condition, judgement.scope).value
    )
    return {
        language: "".join(
            p if isinstance(p, str) else open_ended(writer.shown(p, judgement.scope)) for p in template
        )
        for language, template in next(fitting, {}).items()
    }


class _Writer:
    def __init__(self, judgement: Judgement, notation: Notation = _PLAIN) -> None:
        self.pen = notation
        self._depth = -1
        self.evaluation = judgement.evaluation.aside()
        self.rules = self.evaluation.rules
        self.lines: list[Line] = []
        self._reasons: list[str] = []
        self._written: set[Deferred] = set()

    def shown(self, node: s.Node, scope: Scope) -> str:
        return show(self.evaluation.value(node, scope), self.rules.types[node])

    def write(self, kind: Kind, name: str, node: s.Node, scope: Scope, source: str = "") -> None:
        """Adds a line, after the lines that it draws on."""
        outer, self._reasons = self._reasons, []
        self._depth += 1
        node = self._taken(node, scope)
        while isinstance(node, s.Unary) and node.operator == "(":
            node = self._taken(node.operand, scope)
        if kind == "let" and self._is_cited(node, scope):
            self._depth -= 1  # it is the same step
            self._cited(name, node, scope, tuple(self._reasons))
        else:
            formula, values = self._text(node, scope)
            if kind == "require":
                self._mention_tolerance(node, scope)
            reasons = tuple(dict.fromkeys(self._reasons))
            result = self.shown(node, scope)
            self.lines.append(Line(kind, name, formula, values, result, reasons, source, {}, self._depth))
            self._depth -= 1
        self._reasons = outer

    def _mention_tolerance(self, node: s.Node, scope: Scope) -> None:
        if (
            isinstance(node, s.Binary)
            and node.operator in _OPPOSITES
            and (margin := self.evaluation.tolerance(node))
        ):
            left, right = (self.evaluation.number(side, scope) for side in (node.left, node.right))
            if margin / 10 < min(abs(left.low - right.high), abs(left.high - right.low)) < margin:
                shown = show(Range(margin, margin), self.rules.types[node.left])
                self._reasons.append(self.pen.unary("±", self.pen.value(shown)))

    def _is_cited(self, node: s.Node, scope: Scope) -> bool:
        if isinstance(node, s.Field):
            return isinstance(self.evaluation.value(node.owner, scope), TableRow)
        return isinstance(node, s.Call) and isinstance(self.rules.visible(node).get(node.name), s.Formula)

    def _cited(self, name: str, node: s.Node, scope: Scope, reasons: tuple[str, ...] = ()) -> None:
        """The line for a table's cell or a named formula, each with its own source."""
        result, depth = self.shown(node, scope), self._depth + 1
        if isinstance(node, s.Field):
            row = self.evaluation.value(node.owner, scope)
            key = node.owner.arguments[0] if isinstance(node.owner, s.Call) else row.table.key
            cell = self.pen.cell(row.table.name, show(row.key, self.rules.types[key]), node.name)
            source = cite(row.table.source)
            if equivalent := equivalent_of(self.rules, row.table, row.key):
                sources = [cite(equivalent.table.source)]
                sources += [] if node.name in equivalent.own_columns else [source]
                source = "; ".join(filter(None, sources))
            self.lines.append(
                Line("let", name or node.name, cell, cell, result, reasons, source, {}, depth, True)
            )
            return
        assert isinstance(node, s.Call)
        formula = self.rules.visible(node)[node.name]
        assert isinstance(formula, s.Formula)
        texts = [self._text(argument, scope) for argument in node.arguments]
        numbers = [
            t for t, a in zip(texts, node.arguments, strict=True) if isinstance(self.rules.types[a], Numeric)
        ]
        if formula.steps and any(values == self.pen.value("?") for _, values in numbers):
            # Steps on a value that could be anything show nothing.
            call, values = (self.pen.call(node.name, side) for side in zip(*texts, strict=True))
            self.lines.append(
                Line("let", name or node.name, call, values, result, (), cite(formula.source), {}, depth)
            )
            self._amend(formula.meaning, reasons)
            return
        self.write(
            "let",
            name or node.name,
            formula.result,
            self.evaluation.enter(formula, node, scope),
            cite(formula.source),
        )
        self._amend(formula.meaning, reasons)

    def _taken(self, node: s.Node, scope: Scope) -> s.Node:
        """What is left of a choice that the values have decided."""
        if isinstance(node, s.Choice) and (truth := self.evaluation.truth(node.condition, scope)).known:
            self._because(node.condition, scope)
            return self._taken(node.then if truth.value else node.otherwise, scope)
        if isinstance(node, s.Binary) and node.operator == "otherwise":
            for side in (node.left, node.right):
                if self.evaluation.value(side, scope).known:
                    if side is node.right:
                        self._reasons.append(
                            self.pen.binary("==", self.pen.written(node.left), self.pen.value("?"))
                        )
                    return self._taken(side, scope)
        return node

    def _because(self, condition: s.Node, scope: Scope) -> None:
        """States a decided condition as what is so: `not bar.free`, or `d < 20 mm (18 mm < 20 mm)`."""
        holds = self.evaluation.truth(condition, scope).value
        if isinstance(condition, s.Unary):
            self._because(condition.operand, scope)
        elif isinstance(condition, s.Binary) and condition.operator in ("and", "or"):
            sides = [
                side
                for side in (condition.left, condition.right)
                if self.evaluation.truth(side, scope).value == holds
            ]
            for side in sides if holds == (condition.operator == "and") else sides[:1]:
                self._because(side, scope)
        elif isinstance(condition, s.Binary) and condition.operator in _OPPOSITES:
            left, right = self._text(condition.left, scope), self._text(condition.right, scope)
            sign = condition.operator if holds else _OPPOSITES[condition.operator]
            if isinstance(self.rules.types[condition.left], Numeric):
                formula, values = (self.pen.binary(sign, a, b) for a, b in zip(left, right, strict=True))
                self._reasons.append(self.pen.aside(formula, values))
            else:
                self._reasons.append(self.pen.binary("==", *left))
        elif isinstance(condition, s.Name) and isinstance(step := scope.get(condition.name), Deferred):
            self._because(self._taken(step.step.value, step.scope), step.scope)
        else:
            written = self.pen.written(condition)
            self._reasons.append(written if holds else self.pen.unary("not", written))

    def _text(self, node: s.Node, scope: Scope) -> tuple[str, str]:
        """The expression, and the same with its values."""
        node = self._taken(node, scope)
        match node:
            case s.Quantity():
                return (self.pen.quantity(node),) * 2
            case s.Literal():
                return (self.pen.literal(node),) * 2
            case s.Name(name="pi"):
                return (self.pen.name("π"),) * 2
            case s.Unary():
                inner = self._taken(node.operand, scope)
                bare = node.operator == "(" and not isinstance(inner, s.Binary | s.Choice | s.Unary)
                if bare:
                    return self._text(inner, scope)
                return self._combined(partial(self.pen.unary, node.operator), [inner], scope)
            case s.Binary():
                return self._combined(partial(self.pen.binary, node.operator), [node.left, node.right], scope)
            case s.Choice():
                return self._combined(self.pen.choice, [node.condition, node.then, node.otherwise], scope)
            case s.Call() if node.name not in self.rules.visible(node) and node.name != "count":
                return self._combined(lambda *parts: self.pen.call(node.name, parts), node.arguments, scope)
            case s.Aggregate():
                return self.pen.written(node), self._terms(node, scope)
        return self._named(node, scope)

    def _combined(self, join: Callable[..., str], parts: list[s.Node], scope: Scope) -> tuple[str, str]:
        formulas, values = zip(*(self._text(part, scope) for part in parts), strict=True)
        return join(*formulas), join(*values)

    def _named(self, node: s.Node, scope: Scope) -> tuple[str, str]:
        """A value that has a name. If it was worked out, its own line comes first."""
        label = self.pen.written(node)
        if isinstance(node, s.Name):
            self._step(node.name, scope)
        elif self._is_cited(node, scope):
            assert isinstance(node, s.Field | s.Call)
            if not isinstance(self.rules.types[node], Logical):
                self._cited("", node, scope)
                label = self.pen.name(node.name)
        value = self.evaluation.value(node, scope)
        if not isinstance(value, Range | Word):
            return label, label
        shown = show(value, self.rules.types[node])
        return label, self.pen.value(f"[{shown}]" if isinstance(value, Range) and "…" in shown else shown)

    def _step(self, name: str, scope: Scope) -> None:
        if isinstance(step := scope.get(name), Deferred) and step not in self._written:
            self._written.add(step)
            self.write("let", name, step.step.value, step.scope)
            self._amend(step.step.meaning)

    def _amend(self, meaning: s.Texts, reasons: tuple[str, ...] = ()) -> None:
        """Adds to the line that was written last."""
        last = self.lines.pop()
        self.lines.append(replace(last, meaning=meaning or last.meaning, reasons=reasons + last.reasons))

    def _terms(self, node: s.Aggregate, scope: Scope) -> str:
        for name in re.findall(r"(?<![.\w])\w+", node.spot.text):
            self._step(name, scope)
        if getattr(self.rules.types[node.collection], "swept", False):
            return self.pen.value(self.shown(node, scope))
        terms = [value for _, value in self.evaluation.terms(node, scope)[0]]
        if isinstance(node.value, s.Call) and self._is_cited(node.value, scope) and len(terms) <= _WORKED:
            for item in self.evaluation.value(node.collection, scope).items:
                inner = scope | {node.variable: item}
                if not node.condition or self.evaluation.truth(node.condition, inner).value is not False:
                    self._cited("", node.value, inner)
        if node.name == "count" or not 0 < len(terms) <= _LISTED:
            return self.pen.value(self.shown(node, scope))
        return self.pen.call(
            node.name, [self.pen.value(show(term, self.rules.types[node.value])) for term in terms]
        )
