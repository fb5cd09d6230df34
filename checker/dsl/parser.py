"""Rule text -> syntax. Every mistake is reported with its place."""

import re
from functools import cache
from typing import Any, TypeAlias

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedInput, UnexpectedToken

from checker.dsl import syntax as s
from checker.dsl.syntax import File, RuleError, Spot, suggestion
from checker.dsl.tables import read_rows
from checker.dsl.units import UNITS, Unit, find_unit
from checker.model.members import item_kinds
from checker.resources import resource

Branch: TypeAlias = Any  # a lark Tree; the grammar says what its children are

VERDICTS = ("pass", "fail", "unknown", "skip")
_SPELLINGS = {"×": "*", "≤": "<=", "≥": ">=", "≠": "!=", "=": "=="}
_CLAUSES = ("require", "example", "title", "source", "where", "let", "fix", "end", "for", "topic")
_DEEPEST = 60
_TERMINALS = {
    "NAME": "a name",
    "SLUG": "a name",
    "NUMBER": "a number",
    "STRING": 'text in "quotes"',
    "LANGUAGE": 'en "…" or vi "…"',
    "ROW": "a | table row |",
    "COMPARE": "a comparison",
}


@cache
def _grammar() -> Lark:
    text = resource("grammar", "rules.lark").read_text(encoding="utf-8")
    return Lark(text, parser="lalr", start=["start", "expr", "value"], propagate_positions=True)


def parse_file(file: File) -> s.RuleFile:
    return _Builder(file).rule_file()


def parse_constant(file: File) -> s.Constant:
    builder = _Builder(file)
    return builder.constant(builder.parse(file.text, "value"))


class _Builder:
    def __init__(self, file: File, offset: int = 0) -> None:
        self.file, self.offset = file, offset

    def parse(self, text: str, start: str) -> Branch:
        try:
            return _grammar().parse(text, start=start)
        except UnexpectedInput as error:
            raise self._complaint(error, text) from None

    def _complaint(self, error: UnexpectedInput, text: str) -> RuleError:
        ended = isinstance(error, UnexpectedToken) and error.token.type == "$END"
        at = len(text.rstrip()) if ended else error.pos_in_stream or 0
        word = re.match(r"\w+|\S?", text[at:])
        found = word[0] if word else ""
        spot = Spot(self.file, self.offset + at, self.offset + at + len(found))
        names = error.allowed if isinstance(error, UnexpectedCharacters) else getattr(error, "accepts", ())
        patterns = {terminal.name: terminal.pattern.value for terminal in _grammar().terminals}
        words = {patterns[name] for name in names if patterns.get(name, "").isalpha()}
        if found and found in "“”‘’'":
            return RuleError(spot, 'text goes between straight double quotes: "…"')
        if found == '"' and text[at:].partition("\n")[0].count('"') % 2:
            return RuleError(spot, "this text has no closing quote on its line")
        if re.search(r"\d,\d", text[max(0, at - 2) : at + 2]):
            return RuleError(spot, "write decimals with a point, not a comma")
        # "requires" is read as "require s", so the complaint would come a word too late.
        begins = text.rfind("\n", 0, at) + 1
        first = re.compile(r"[ \t]*(\w+)").match(text, begins)
        if first and first[1] not in _CLAUSES and first[1].startswith(_CLAUSES[:5]):
            spot = Spot(self.file, self.offset + first.start(1), self.offset + first.end(1))
            return RuleError(spot, f"'{first[1]}' is not expected here.{suggestion(first[1], _CLAUSES)}")
        if ended and "end" in words:
            return RuleError(spot, "the file stops before 'end'")
        hint = suggestion(found, words) if found else ""
        if "Did you mean" not in hint:
            wanted = {_TERMINALS[name] for name in names if name in _TERMINALS}
            wanted |= {f"'{patterns[n]}'" for n in names if patterns.get(n) in (*words, ")", "=", ",", "]")}
            hint = f" Expected {', '.join(sorted(wanted))}."
        return RuleError(
            spot, (f"'{found}' is not expected here." if found else "the text stops too soon.") + hint
        )

    def spot(self, item: Branch | Token) -> Spot:
        where = item if isinstance(item, Token) else item.meta
        return Spot(self.file, self.offset + (where.start_pos or 0), self.offset + (where.end_pos or 0))

    def name(self, token: Token) -> s.Name:
        return s.Name(self.spot(token), str(token))

    def one_of(self, token: Token, choices: tuple[str, ...]) -> str:
        if token not in choices:
            raise RuleError(self.spot(token), f"'{token}' should be one of: {', '.join(choices)}")
        return str(token)

    def unit(self, tree: Branch | None) -> Unit:
        name = str(tree.children[0]) if tree else ""
        if unit := find_unit(name):
            return unit
        assert tree
        if "\n" in self.file.text[: self.spot(tree).start].rpartition(self._last_digit(tree))[2]:
            raise RuleError(self.spot(tree), f"'{name}' is not expected here.{suggestion(name, _CLAUSES)}")
        hint = suggestion(name, filter(None, UNITS))
        hint = hint if "Did you mean" in hint else f" To multiply, write * {name}."
        raise RuleError(self.spot(tree), f"'{name}' is not a unit.{hint}")

    def _last_digit(self, tree: Branch) -> str:
        return self.file.text[: self.spot(tree).start].rstrip()[-1:]

    def constant(self, tree: Branch) -> s.Constant:
        spot, parts = self.spot(tree), tree.children
        if tree.data == "string":
            return s.Literal(spot, _unquoted(parts[0]))
        if tree.data == "boolean":
            return s.Literal(spot, parts[0] == "true")
        if tree.data == "quantity":
            if re.match(r",\d", self.file.text[spot.end : spot.end + 2]) and not parts[1]:
                raise RuleError(spot, "write decimals with a point, and a space after a comma between values")
            unit = self.unit(parts[1])
            value = float(parts[0]) * unit.size
            return s.Quantity(spot, value, value, unit)
        first, last = self.constant(parts[0]), self.constant(parts[-1])
        assert isinstance(first, s.Quantity) and isinstance(last, s.Quantity)
        if tree.data == "negative":
            return s.Quantity(spot, -first.low, -first.low, first.unit)
        if first.unit.dimension != last.unit.dimension or first.low > last.low:
            raise RuleError(spot, "a range runs from low to high, with a unit at both ends: 10 mm to 20 mm")
        return s.Quantity(spot, first.low, last.low, first.unit)

    def expr(self, tree: Branch, depth: int = 0) -> s.Node:
        spot, kind = self.spot(tree), tree.data
        if depth > _DEEPEST:
            raise RuleError(spot, "this expression is nested too deeply; split it with 'let'")
        if kind in ("quantity", "string", "boolean"):
            return self.constant(tree)
        parts: list[Any] = [self.expr(p, depth + 1) if isinstance(p, Tree) else p for p in tree.children]
        match kind:
            case "name":
                return s.Name(spot, str(parts[0]))
            case "field":
                return s.Field(spot, parts[0], str(parts[1]))
            case "binary":
                return s.Binary(spot, _SPELLINGS.get(parts[1], str(parts[1])), parts[0], parts[2])
            case "choice":
                return s.Choice(spot, *parts)
            case "call":
                return s.Call(spot, str(parts[0]), [part for part in parts[1:] if part])
            case "aggregate":
                return s.Aggregate(spot, str(parts[0]), parts[1], str(parts[2]), parts[3], parts[4])
        return s.Unary(spot, {"minus": "-", "not_": "not", "brackets": "("}[kind], parts[-1])

    def texts(self, tree: Branch | None) -> dict[str, Token]:
        words = tree.children[-1].children if tree else []
        return dict(zip(map(str, words[::2]), words[1::2], strict=True))

    def plain_texts(self, tree: Branch | None) -> s.Texts:
        return {language: _unquoted(token) for language, token in self.texts(tree).items()}

    def template(self, token: Token) -> list[str | s.Node]:
        """Text with {expressions} in it."""
        parts: list[str | s.Node] = []
        for piece in re.finditer(r"\{([^{}]*)\}|[^{]+|\{", token[1:-1]):
            if piece[1] is None:
                parts.append(_unquoted(f'"{piece[0]}"'))
            else:
                inner = _Builder(self.file, self.spot(token).start + 1 + piece.start(1))
                parts.append(inner.expr(inner.parse(piece[1], "expr")))
        return parts

    def fix(self, tree: Branch) -> s.Fix:
        templates = {language: self.template(token) for language, token in self.texts(tree).items()}
        return s.Fix(tree.children[0] and self.expr(tree.children[0]), templates)

    def source(self, tree: Branch | None) -> s.Source | None:
        if not tree:
            return None
        document, clause, unverified = tree.children
        return s.Source(_unquoted(document), _unquoted(clause or '""'), unverified is not None)

    def step(self, tree: Branch) -> s.Step:
        if tree.data == "where":
            return s.Step(self.spot(tree), None, self.expr(tree.children[0]), {})
        name, value, meaning = tree.children
        return s.Step(self.spot(name), str(name), self.expr(value), self.plain_texts(meaning))

    def givens(self, trees: list[Branch | None]) -> list[s.Given]:
        found = []
        for tree in filter(None, trees):
            *path, value = tree.children
            items = value.data == "items"
            held = [self.givens(i.children) for i in value.children if i] if items else self.constant(value)
            found.append(s.Given(self.spot(tree), list(map(str, path)), held))
        return found

    def rule_file(self) -> s.RuleFile:
        pack, *statements = self.parse(self.file.text, "start").children
        result = s.RuleFile(_unquoted(pack))
        for statement in statements:
            first = statement.children[0]
            match statement.data:
                case "use":
                    result.uses.append(s.Name(self.spot(first), _unquoted(first)))
                case "disable":
                    result.disabled.append(self.name(first))
                case "setting":
                    result.settings.append((self.name(first), self.constant(statement.children[1])))
                case "scope":
                    result.notes.append(self.plain_texts(statement))
                case "omission":
                    result.unchecked.append((_unquoted(first), self.plain_texts(statement)))
                case _:
                    body = statement.children[1]
                    definition: s.Definition = getattr(self, body.data)(body)
                    definition.overrides = first is not None
                    definition.listing = self.spot(body).text
                    result.definitions.append(definition)
        return result

    def parameter(self, tree: Branch) -> s.Parameter:
        name, value, source, title = tree.children
        return s.Parameter(
            self.spot(name), str(name), self.source(source), self.constant(value), self.plain_texts(title)
        )

    def table(self, tree: Branch) -> s.Table:
        name, source, key, lookup, equivalents, *lines = tree.children
        mode = self.one_of(lookup.children[0], ("exact", "linear", "steps")) if lookup else "exact"
        cells = read_rows([self.spot(line) for line in lines])
        others = self.name(equivalents.children[0]) if equivalents else None
        return s.Table(
            self.spot(name), str(name), self.source(source), key and self.expr(key), mode, *cells, others
        )

    def formula(self, tree: Branch) -> s.Formula:
        name, *middle, result, meaning = tree.children
        parts = {kind: [p for p in middle if p and p.data == kind] for kind in ("argument", "source", "let")}
        arguments: list[tuple[str, Unit | str | type]] = []
        for argument, kind in (part.children for part in parts["argument"]):
            word = str(kind.children[0])
            if word in ("text", "flag") or word in item_kinds():
                arguments.append((str(argument), item_kinds().get(word, word)))
            else:
                arguments.append((str(argument), self.unit(None if word == "number" else kind)))
        source = self.source(next(iter(parts["source"]), None))
        steps = [self.step(let) for let in parts["let"]]
        return s.Formula(
            self.spot(name), str(name), source, arguments, steps, self.expr(result), self.plain_texts(meaning)
        )

    def rule(self, tree: Branch) -> s.Rule:
        name, *clauses = tree.children
        single: dict[str, Branch] = {}
        for clause in clauses:
            if clause.data in single and clause.data not in ("where", "let", "require", "fix", "example"):
                word = self.spot(clause).text.split()[0]
                raise RuleError(self.spot(clause), f"a rule has only one '{word}' line")
            single[clause.data] = clause
        for kind, word in (("source", "source"), ("title", "title"), ("loop", "for"), ("require", "require")):
            if kind not in single:
                raise RuleError(self.spot(name), f"the rule '{name}' needs a '{word}' line")

        requirement, *more = (self.expr(c.children[0]) for c in clauses if c.data == "require")
        for other in more:
            requirement = s.Binary(other.spot, "and", requirement, other)
        variable, collection = single["loop"].children
        severity, tolerance, topic = (single.get(kind) for kind in ("severity", "tolerance", "topic"))
        margin = self.constant(tolerance.children[0]) if tolerance else None
        assert not isinstance(margin, s.Literal)
        return s.Rule(
            self.spot(name),
            str(name),
            self.source(single["source"]),
            topic=str(topic.children[0]) if topic else "other",
            title=self.plain_texts(single["title"]),
            severity=self.one_of(severity.children[0], ("error", "warning")) if severity else "error",
            tolerance=margin,
            variable=self.name(variable),
            collection=collection and self.expr(collection),
            steps=[self.step(clause) for clause in clauses if clause.data in ("let", "where")],
            requirement=requirement,
            fixes=[self.fix(clause) for clause in clauses if clause.data == "fix"],
            examples=[
                s.Example(self.spot(c), self.one_of(c.children[0], VERDICTS), self.givens(c.children[1:]))
                for c in clauses
                if c.data == "example"
            ],
            diagram="diagram" in single,
        )


def _unquoted(token: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", token[1:-1])
