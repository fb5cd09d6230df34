"""Checks names and units when a rule file loads, so that no rule can fail to run."""

from typing import TypeAlias

from checker.dsl import syntax as s
from checker.dsl.equivalents import LIKE, names_in, plain_keys
from checker.dsl.solvers import SOLVERS
from checker.dsl.syntax import RuleError, Spot, suggestion
from checker.dsl.tables import plain_key
from checker.dsl.types import (
    Collection,
    Logical,
    Named,
    Numeric,
    Row,
    RuleSet,
    Textual,
    Thing,
    Type,
    describe,
    of_constant,
    of_fact,
    of_unit,
)
from checker.dsl.units import ANGLE, LENGTH, PLAIN, UNITS, Dimension
from checker.model.facts import facts_of
from checker.model.members import KINDS, Member, item_kinds

Scope: TypeAlias = dict[str, Type]

AGGREGATES = ("min", "max", "sum", "count", "all", "any")
_ARITY = dict.fromkeys(("abs", "sqrt", "floor", "ceil", "sin", "cos", "tan", "count", "known"), 1) | {
    "between": 3
}
FUNCTIONS = (*_ARITY, *AGGREGATES, *SOLVERS)
_ANY_MEMBER: Scope = {"member": Thing(Member)}


def subject_of(rule: s.Rule) -> s.Name:
    """The kind of member that a rule is for: `beam` in both `for beam` and `for zone in beam.spans`."""
    if rule.collection is None:
        return rule.variable
    if isinstance(rule.collection, s.Field) and isinstance(rule.collection.owner, s.Name):
        return rule.collection.owner
    raise RuleError(rule.collection.spot, "loop over a member's collection: for zone in beam.stirrup_zones")


def agree(spot: Spot, a: Type, b: Type, doing: str) -> Type:
    """The type that two values share."""
    if isinstance(a, Numeric) and isinstance(b, Numeric):
        if a.zero or b.zero:
            return b if a.zero else a
        if a.dimension == b.dimension:
            return Numeric(a.dimension, a.written or b.written)
    elif type(a) is type(b) and isinstance(a, Textual | Logical):
        return Textual() if isinstance(a, Textual) else a
    raise RuleError(spot, f"cannot {doing} {describe(a)} and {describe(b)}")


class Checker:
    def __init__(self, rules: RuleSet) -> None:
        self.rules = rules
        self._results: dict[Named, Type] = {}
        self._open: list[Named] = []
        self._compared: set[Dimension] = set()

    def check(self) -> None:
        for definition in (d for names in self.rules.scopes.values() for d in names.values()):
            if definition.name in (*KINDS, "member", "pi"):
                raise RuleError(definition.spot, f"'{definition.name}' already means something; rename it")
            self._defined(definition, definition.spot)
        for rule in self.rules.rules.values():
            self._rule(rule)

    def _defined(self, definition: Named, spot: Spot) -> Type:
        if definition in self._open:
            raise RuleError(spot, f"'{definition.name}' is defined in terms of itself")
        if definition not in self._results:
            self._open.append(definition)
            if isinstance(definition, s.Parameter):
                self._results[definition] = of_constant(definition.value)
            elif isinstance(definition, s.Table):
                self._table(definition)
                self._results[definition] = Row(definition)
            else:
                scope = _ANY_MEMBER | {argument: of_unit(unit) for argument, unit in definition.arguments}
                self._steps(definition.steps, scope)
                self._results[definition] = self._simple(definition.result, scope)
            self._open.pop()
        return self._results[definition]

    def _table(self, table: s.Table) -> None:
        for i in range(len(table.columns)):
            column_type(table, i)
        if not all(row[0] for row in table.rows):
            raise RuleError(table.spot, "every row needs a key in its first cell")
        keys = [row[0] for row in table.rows if row[0]]
        seen: list[float | str] = []
        for key in keys:
            value = key.low if isinstance(key, s.Quantity) else plain_key(str(key.value))
            if value in seen:
                raise RuleError(key.spot, "this key is in the table twice")
            ordered = isinstance(value, float) and all(isinstance(k, float) and k < value for k in seen)
            if table.lookup != "exact" and not ordered:
                raise RuleError(key.spot, f"for 'lookup {table.lookup}' the keys must be rising numbers")
            seen.append(value)
        if table.key:
            agree(table.key.spot, self.type_of(table.key, _ANY_MEMBER), column_type(table, 0), "match")
        if table.equivalents:
            self._equivalents(table, table.equivalents)

    def _equivalents(self, table: s.Table, name: s.Name) -> None:
        visible = self.rules.visible(name)
        others = visible.get(name.name)
        if not isinstance(others, s.Table):
            tables = [known for known, definition in visible.items() if isinstance(definition, s.Table)]
            raise RuleError(name.spot, f"there is no table '{name.name}'.{suggestion(name.name, tables)}")
        if others.columns[1:2] != [LIKE]:
            raise RuleError(others.spot, f"the second column of a table of equivalents is headed '{LIKE}'")
        for key, like, *_ in others.rows:
            if not (isinstance(key, s.Literal) and isinstance(like, s.Literal)):
                raise RuleError(others.spot, f"each of its rows needs a name, and a name under '{LIKE}'")
            for wanted in names_in(like):
                if plain_key(wanted) not in plain_keys(table):
                    raise RuleError(like.spot, f"the table '{table.name}' has no row '{wanted}'")
        for i, column in enumerate(others.columns[2:], 2):
            if column in table.columns:
                own = column_type(table, table.columns.index(column))
                agree(others.spot, own, column_type(others, i), f"mix, under '{column}',")

    def _rule(self, rule: s.Rule) -> None:
        self._compared.clear()
        subject = subject_of(rule)
        if subject.name not in (*KINDS, "member"):
            hint = suggestion(subject.name, (*KINDS, "member"))
            raise RuleError(subject.spot, f"'{subject.name}' is not a kind of member.{hint}")
        thing = Thing(Member, None if subject.name == "member" else subject.name)
        scope: Scope = {"member": thing, subject.name: thing}
        if rule.collection:
            self._bind(scope, rule.variable.name, rule.variable.spot, self._items(rule.collection, scope))
        self._steps(rule.steps, scope)
        self._logical(rule.requirement, scope)
        if rule.diagram and not self._is_swept(rule.collection):
            raise RuleError(rule.spot, "a diagram needs a rule for sections, cracks or loads")
        if rule.tolerance and rule.tolerance.unit.dimension not in self._compared:
            raise RuleError(rule.tolerance.spot, "the rule compares nothing in this unit")
        for fix in rule.fixes:
            if fix.condition:
                self._logical(fix.condition, scope)
            for part in (part for template in fix.templates.values() for part in template):
                if isinstance(part, s.Node):
                    self._simple(part, scope)
        for example in rule.examples:
            for given in example.givens:
                self._given(given, {name: held for name, held in scope.items() if isinstance(held, Thing)})

    def _is_swept(self, node: s.Node | None) -> bool:
        found = self.rules.types[node] if node else None
        return isinstance(found, Collection) and found.swept

    def _given(self, given: s.Given, scope: Scope, within: Thing | None = None) -> None:
        path = given.path
        if within:
            found: Type = within
        elif len(path) == 1 and isinstance(parameter := self.rules.visible(given).get(path[0]), s.Parameter):
            found, path = of_constant(parameter.value), path[1:]
        elif path[0] in scope:
            found, path = scope[path[0]], path[1:]
        else:
            raise RuleError(given.spot, f"an example cannot set '{path[0]}'.{suggestion(path[0], scope)}")
        for name in path:
            found = self._field(found, name, given.spot)
        if not isinstance(given.value, list):
            self._compare_choices(found, given.value)
            agree(given.spot, found, of_constant(given.value), "match")
        elif isinstance(found, Collection):
            for inner in (inner for item in given.value for inner in item):
                self._given(inner, scope, Thing(found.item))
        else:
            raise RuleError(given.spot, f"this is {describe(found)}, not a collection")

    def _bind(self, scope: Scope, name: str, spot: Spot, held: Type) -> None:
        if name in scope or name == "pi":
            raise RuleError(spot, f"'{name}' already means something here; choose another name")
        scope[name] = held

    def _steps(self, steps: list[s.Step], scope: Scope) -> None:
        for step in steps:
            if step.name is None:
                self._logical(step.value, scope)
            else:
                self._bind(scope, step.name, step.spot, self._simple(step.value, scope))

    def _expect(self, node: s.Node, scope: Scope, kinds: tuple[type, ...], wanted: str) -> Type:
        found = self.type_of(node, scope)
        if not isinstance(found, kinds):
            raise RuleError(node.spot, f"{wanted} is needed here, but this is {describe(found)}")
        return found

    def _simple(self, node: s.Node, scope: Scope) -> Type:
        return self._expect(node, scope, (Numeric, Textual, Logical), "a value")

    def _logical(self, node: s.Node, scope: Scope) -> Type:
        return self._expect(node, scope, (Logical,), "a condition")

    def _numeric(self, node: s.Node, scope: Scope) -> Numeric:
        found = self._expect(node, scope, (Numeric,), "a number")
        assert isinstance(found, Numeric)
        return found

    def _items(self, node: s.Node, scope: Scope) -> Thing:
        found = self._expect(node, scope, (Collection,), "a collection")
        assert isinstance(found, Collection)
        return Thing(found.item)

    def type_of(self, node: s.Node, scope: Scope) -> Type:
        self.rules.types[node] = found = self._infer(node, scope)
        return found

    def _infer(self, node: s.Node, scope: Scope) -> Type:
        match node:
            case s.Quantity() | s.Literal():
                return of_constant(node)
            case s.Name():
                return self._name(node, scope)
            case s.Field():
                spot = Spot(node.spot.file, node.spot.end - len(node.name), node.spot.end)
                return self._field(self.type_of(node.owner, scope), node.name, spot)
            case s.Unary():
                check = {"-": self._numeric, "not": self._logical, "(": self._simple}[node.operator]
                return check(node.operand, scope)
            case s.Binary():
                return self._binary(node, scope)
            case s.Choice():
                self._logical(node.condition, scope)
                branches = self._simple(node.then, scope), self._simple(node.otherwise, scope)
                return agree(node.spot, *branches, "choose between")
            case s.Call():
                return self._call(node, scope)
        assert isinstance(node, s.Aggregate)
        return self._aggregate(node, scope)

    def _name(self, node: s.Name, scope: Scope) -> Type:
        if node.name in scope:
            return scope[node.name]
        if node.name == "pi":
            return Numeric(PLAIN)
        definition = self.rules.visible(node).get(node.name)
        if definition is None:
            hint = suggestion(node.name, [*scope, *self.rules.visible(node)])
            if node.name in ("concrete", "steel"):
                hint = ' Material tables come from a pack: add a line such as use "tcvn5574-2018".'
            raise RuleError(node.spot, f"'{node.name}' is not known here.{hint}")
        if isinstance(definition, s.Formula) or (isinstance(definition, s.Table) and not definition.key):
            raise RuleError(node.spot, f"'{node.name}' needs its values in brackets: {node.name}(…)")
        return self._defined(definition, node.spot)

    def _field(self, owner: Type, name: str, spot: Spot) -> Type:
        if isinstance(owner, Row):
            columns = owner.table.columns
            if name not in columns:
                raise RuleError(
                    spot, f"'{owner.table.name}' has no column '{name}'.{suggestion(name, columns)}"
                )
            return column_type(owner.table, columns.index(name))
        if not isinstance(owner, Thing):
            raise RuleError(spot, f"{describe(owner)} has no '{name}'")
        facts = {
            key: fact
            for key, fact in facts_of(owner.owner).items()
            if not (fact.kinds and owner.kind and owner.kind not in fact.kinds)
        }
        if name not in facts:
            what = f"a {owner.kind}" if owner.kind else "this"
            raise RuleError(spot, f"{what} has no '{name}'.{suggestion(name, facts)}")
        return of_fact(facts[name])

    def _compare_choices(self, found: Type, other: s.Node) -> None:
        if isinstance(found, Textual) and found.choices and isinstance(other, s.Literal):
            text = other.value
            if isinstance(text, str) and plain_key(text) not in map(plain_key, found.choices):
                raise RuleError(other.spot, f'it is never "{text}".{suggestion(text, found.choices)}')

    def _binary(self, node: s.Binary, scope: Scope) -> Type:
        operator = node.operator
        if operator in ("and", "or"):
            self._logical(node.left, scope)
            return self._logical(node.right, scope)
        if operator in ("==", "!=", "otherwise"):
            left, right = self._simple(node.left, scope), self._simple(node.right, scope)
            if operator == "otherwise":
                return agree(node.spot, left, right, "choose between")
            self._compare_choices(left, node.right)
            self._compare_choices(right, node.left)
            return self._comparison(node, left, right)
        a, b = self._numeric(node.left, scope), self._numeric(node.right, scope)
        if operator == "^":
            assert isinstance(node.right, s.Quantity)
            agree(node.right.spot, b, Numeric(PLAIN), "match")
            return Numeric(a.dimension.to_the(node.right.low))
        if operator in ("*", "/"):
            dimension = a.dimension.times(b.dimension.to_the(1 if operator == "*" else -1))
            if operator == "/" and a.written == "mm2" and b.dimension == LENGTH:
                return Numeric(dimension, "mm2/m")
            # Scaling by a plain number keeps the unit.
            kept = (x.written for x, y in ((a, b), (b, a)) if x.dimension == dimension and not y.written)
            return Numeric(dimension, max(kept, default=""))
        if operator in ("+", "-"):
            return agree(node.right.spot, a, b, "add" if operator == "+" else "subtract")
        return self._comparison(node, a, b)

    def _comparison(self, node: s.Binary, left: Type, right: Type) -> Type:
        if isinstance(shared := agree(node.right.spot, left, right, "compare"), Numeric):
            self._compared.add(shared.dimension)
            # An area for each metre has the dimension of a length, but not its tolerance.
            if all(isinstance(side, Numeric) and side.written != "mm2/m" for side in (left, right)):
                self.rules.compared[node] = shared.dimension
        return Logical()

    def _call(self, node: s.Call, scope: Scope) -> Type:
        name, arguments = node.name, node.arguments
        definition = self.rules.visible(node).get(name)
        if isinstance(definition, s.Table | s.Formula):
            result = self._defined(definition, node.spot)
            if isinstance(definition, s.Table):
                wanted = [column_type(definition, 0)]
            else:
                wanted = [of_unit(unit) for _, unit in definition.arguments]
            self._match(node, wanted, scope)
            return result
        if solver := SOLVERS.get(name):
            self._match(node, [Thing(solver.item), *(of_unit(UNITS[unit]) for unit in solver.units)], scope)
            return of_unit(UNITS[solver.unit])
        if name not in FUNCTIONS:
            hint = suggestion(name, [*FUNCTIONS, *self.rules.visible(node)])
            raise RuleError(node.spot, f"there is no formula or table '{name}'.{hint}")
        if name in ("sum", "all", "any") or (name in ("min", "max") and len(arguments) < 2):
            raise RuleError(node.spot, f"write it over a collection: {name}(bar.… for bar in member.bars)")
        if len(arguments) != _ARITY.get(name, len(arguments)):
            raise RuleError(node.spot, f"'{name}' takes {_ARITY[name]} value(s), not {len(arguments)}")
        if name == "count":
            self._items(arguments[0], scope)
            if self._is_swept(arguments[0]):
                raise RuleError(
                    node.spot, "this collection has every place along the member: it has no count"
                )
            return Numeric(PLAIN)
        if name == "known":
            self._simple(arguments[0], scope)
            return Logical()
        if name == "between":
            *arguments, reason = arguments
            if not isinstance(reason, s.Literal) or not isinstance(reason.value, str):
                raise RuleError(reason.spot, 'say in "quotes" what is missing')
            self.type_of(reason, scope)
        shared: Type = self._numeric(arguments[0], scope)
        for argument in arguments[1:]:
            shared = agree(argument.spot, shared, self._numeric(argument, scope), "compare")
        assert isinstance(shared, Numeric)
        if name == "sqrt":
            return Numeric(shared.dimension.to_the(0.5))
        if name in ("floor", "ceil", "sin", "cos", "tan"):
            agree(arguments[0].spot, Numeric(PLAIN if name in ("floor", "ceil") else ANGLE), shared, "match")
            return Numeric(PLAIN)
        return shared

    def _match(self, call: s.Call, wanted: list[Type], scope: Scope) -> None:
        if len(call.arguments) != len(wanted):
            raise RuleError(
                call.spot, f"'{call.name}' takes {len(wanted)} value(s), not {len(call.arguments)}"
            )
        for argument, expected in zip(call.arguments, wanted, strict=True):
            if not isinstance(expected, Thing):
                agree(argument.spot, expected, self._simple(argument, scope), "match")
            elif self.type_of(argument, scope) != expected:
                kind = next(name for name, item in item_kinds().items() if item is expected.owner)
                raise RuleError(argument.spot, f"an item of the kind '{kind}' is needed here")

    def _aggregate(self, node: s.Aggregate, scope: Scope) -> Type:
        if node.name not in AGGREGATES:
            raise RuleError(
                node.spot, f"'{node.name}' cannot run over a collection; use {', '.join(AGGREGATES)}"
            )
        inner = dict(scope)
        self._bind(inner, node.variable, node.spot, self._items(node.collection, scope))
        if self._is_swept(node.collection) and node.name not in ("min", "max"):
            raise RuleError(node.spot, "this collection has every place along the member: use min or max")
        if node.condition:
            self._logical(node.condition, inner)
        if node.name == "count":
            self._expect(node.value, inner, (Thing, Logical), "an item or a condition")
            return Numeric(PLAIN)
        return (self._logical if node.name in ("all", "any") else self._numeric)(node.value, inner)


def column_type(table: s.Table, column: int) -> Type:
    cells = [cell for row in table.rows if (cell := row[column])]
    if not cells:
        raise RuleError(table.spot, f"the column '{table.columns[column]}' is empty")
    types = [of_unit(cell.unit) if isinstance(cell, s.Quantity) else of_constant(cell) for cell in cells]
    for cell, found in zip(cells, types, strict=True):
        agree(cell.spot, types[0], found, "mix, in one column,")
    return types[0]
