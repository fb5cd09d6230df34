"""The materials that the members have, wherever they were given."""

from itertools import product

from checker.design.materials import Materials
from checker.dsl.equivalents import equivalent_of
from checker.dsl.lookup import keys_of
from checker.dsl.ranges import Word
from checker.dsl.syntax import Table
from checker.dsl.tables import plain_key
from checker.dsl.types import RuleSet
from checker.model.details import TRANSVERSE
from checker.model.members import Member
from checker.model.values import Stated, Text, bounds, known
from checker.outputs.language import Language
from checker.outputs.symbols import Symbols
from checker.result import Result

MATERIALS = tuple(Materials.model_fields)


def materials_line(result: Result, language: Language) -> str:
    texts, word = [], Symbols(language).choice
    for name in MATERIALS:
        stated = _stated(result, name)
        given, written = (" / ".join(map(word, stated[origin])) for origin in ("given", "written"))
        parts = [given] * bool(given) + [language("text.from_model", names=written)] * bool(written)
        if parts and (
            lacking := sum(_lacks(member, name) for member in result.members if not member.stands_for)
        ):
            parts.append(language("text.not_given_for", n=lacking))
        texts.append(f"{language.term('material', name)}: {', '.join(parts) or language('text.not_given')}")
    return "; ".join(texts)


def unknown_materials(result: Result, language: Language) -> list[str]:
    """Names that the rules do not know. The user's own come first: most are slips in typing."""
    warnings, stated = [], {name: _stated(result, name) for name in MATERIALS}
    for origin in ("given", "written"):
        for name in MATERIALS:
            for value, rules in product(stated[name][origin], result.rule_sets):
                table = rules.names.get(name.removeprefix("stirrup_"))
                if isinstance(table, Table) and not _knows(rules, table, value):
                    warnings.append(language("text.not_known", value=value, known=", ".join(keys_of(table))))
    return list(dict.fromkeys(warnings))


def _knows(rules: RuleSet, table: Table, name: str) -> bool:
    listed = plain_key(name) in map(plain_key, keys_of(table))
    return listed or equivalent_of(rules, table, Word(name)) is not None


def _stated(result: Result, name: str) -> dict[str, list[str]]:
    """The names in use, by their origin."""
    values = (value for member in result.members for value in (getattr(member, name), *_used(member, name)))
    found = {(value.origin, value.value) for value in values if isinstance(value, Stated)}
    return {origin: sorted(v for its, v in found if its == origin) for origin in ("given", "written")}


def _lacks(member: Member, name: str) -> bool:
    return any(not isinstance(v, Stated) or v.origin == "assumed" for v in _used(member, name))


def _used(member: Member, name: str) -> list[Text]:
    """A member whose bars differ in grade has none of its own, so the bars are asked."""
    if name in ("concrete", "exposure"):
        return [] if member.kind == "loose" else [getattr(member, name)]
    return [
        bars.steel
        for bars in (*member.bars, *member.stirrup_zones)
        if (known(bars.role) in TRANSVERSE) == (name == "stirrup_steel") and bounds(bars.count)[1] > 0
    ]
