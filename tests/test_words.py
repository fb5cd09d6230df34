"""Nothing that the outputs can say lacks a translation."""

import ast
import re
import tomllib

import pytest

from checker.dsl import syntax
from checker.dsl.packs import load_rules, shipped_packs
from checker.model.facts import facts_of
from checker.model.members import KINDS, Member, Unread, item_kinds
from checker.outputs.language import Language
from checker.outputs.symbols import Symbols
from checker.resources import resource

ROOT = resource("reports").parent
# The section that each function's names are in, and which of its arguments they are.
NAMERS = {
    "Place": ("place", slice(0, 1)),
    "assumed": ("assumption", slice(1, 2)),
    "unknown": ("missing", slice(0, 1)),
    "Unknown": ("missing", slice(0, 1)),
    "between": ("missing", slice(2, None)),
}
# Where texts for "Not read" are written. Any phrase in these files is taken for one.
READERS = (
    "submission.py readings.py ifc/*.py geometry/*.py cad/*.py drawing/ledger.py drawing/reader.py"
    " design/loading.py design/matching.py design/placing.py design/reactions.py design/stations.py"
)
# Phrases that are no such text, or only a part of one; {} is what varies.
NOT_MESSAGES = {
    "if reinforced",
    "no input file was given",
    "the file is {}",
    "cut short or damaged",
    "no zip archive",
    "it has more than {} {}",
    "no reinforcement found that can be read{}",
    "no reinforcement found in model space or in any layout.{}",
}
# Names that are written the same in every language.
SYMBOLS = re.compile(r"min|max|sin|cos|tan|abs|sqrt|sum|ceil|floor|pi|cot[αθ]|Δλ|dur|rqd|inc|tmax|\w\w?")


def texts(node):
    match node:
        case ast.Constant(value=str(text)):
            return [text]
        case ast.IfExp():
            return texts(node.body) + texts(node.orelse)
        case ast.Tuple():
            return [text for part in node.elts for text in texts(part)]
    return []


def names_in_code():
    for path in (ROOT / "checker").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call):
                if (name := getattr(node.func, "id", "")) in NAMERS:
                    section, which = NAMERS[name]
                    yield from ((section, text) for given in node.args[which] for text in texts(given))
                for keyword in node.keywords:
                    yield from (
                        ("missing", text) for text in texts(keyword.value) if keyword.arg == "missing"
                    )
    yield from (("kind", kind) for kind in KINDS)
    for owner in (Member, *item_kinds().values()):
        if role := facts_of(owner).get("role"):
            yield from (("role", choice) for choice in role.choices)


def names_in_templates():
    for path in resource("reports").glob("*.j[2s]"):
        text = path.read_text(encoding="utf-8")
        yield from re.findall(r'"(label|text|script)\.(\w+)"(?! ~)', text)
        yield from (("script", name) for name in re.findall(r'say\("(\w+)"', text))


def test_the_code_and_the_templates_name_nothing_that_has_no_words():
    language = Language("vi")
    assert {name for name in (*names_in_code(), *names_in_templates()) if not language.has(*name)} == set()


@pytest.mark.parametrize("pack", sorted(shipped_packs()))
def test_the_packs_have_all_their_words(pack):
    language, (rules,) = Language("vi"), load_rules([pack], {})
    names = {("topic", rule.topic) for rule in rules.rules.values()}
    for file in rules.scopes:
        names |= {("missing", name) for name in re.findall(r'between\(.*?, "(\w+)"\)', file.text)}
    assert {name for name in names if not language.has(*name) and name[1] not in rules.names} == set()
    for rule in rules.rules.values():
        for words in (rule.title, *(fix.templates for fix in rule.fixes)):
            assert set(words) == {"en", "vi"}, rule.name


def test_both_languages_have_the_same_words():
    def shape(code):
        words = tomllib.loads(resource("reports", f"{code}.toml").read_text(encoding="utf-8"))
        return {
            (section, key): set(re.findall(r"\{(\w+)\}", str(text)))
            for section, texts in words.items()
            for key, text in texts.items()
        }

    assert shape("en") == shape("vi")


def nodes(tree):
    if isinstance(tree, list):
        for branch in tree:
            yield from nodes(branch)
    elif isinstance(tree, syntax.Node):
        yield tree
        yield from nodes([part for name, part in vars(tree).items() if name not in ("examples", "fixes")])


@pytest.mark.parametrize("pack", sorted(shipped_packs()))
def test_the_workings_and_the_clauses_have_no_english(pack):
    language, (rules,) = Language("vi"), load_rules([pack], {})
    glossary = tomllib.loads(resource("reports", "names.vi.toml").read_text(encoding="utf-8"))
    symbols, names = Symbols(language), set()
    cited = {clause for clause, _ in rules.unchecked if re.search(r"\d", clause)}
    for node in nodes([*rules.names.values(), *rules.rules.values()]):
        if source := getattr(node, "source", None):
            cited |= {source.document, source.clause}
        if not isinstance(node, syntax.Rule):
            names |= {
                getattr(node, "name", None),
                getattr(node, "variable", None),
                *getattr(node, "columns", ()),
            }
    # Of a symbol, such as Rs_thin, only what follows the first _ is in words.
    worded = {
        name if symbols.markup(name).startswith("<mtext>") else name.partition("_")[2]
        for name in names - {None} - set(glossary) - set(language.section("keyword"))
    }
    assert {name for name in worded - {""} - set(glossary) if not SYMBOLS.fullmatch(name)} == set()
    for text in cited:
        if not language.has("source", text):
            assert not set(re.findall(r"[A-Za-z][a-z]+", text)) & set(language.source(text).split()), text


def phrases(path):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    skipped = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr):
            skipped.update(node.values)
            yield "".join(part.value if isinstance(part, ast.Constant) else "{}" for part in node.values)
        elif node not in skipped and isinstance(node, ast.Constant):
            yield from texts(node)


def test_every_reason_for_not_reading_has_a_translation():
    language = Language("vi")
    found = {
        text.removeprefix("{}: ")
        for pattern in READERS.split()
        for path in (ROOT / "checker").glob(pattern)
        for text in phrases(path)
        if re.search(r"\b[a-z]{2,} [a-z]{2,}\b", text) and "\\" not in text
    }
    assert len(found) > 90
    samples = {text.replace("{}", "7") for text in found - NOT_MESSAGES}
    assert {text for text in samples if language.why(text) == text} == set()


def test_messages_keep_their_blanks_and_are_translated_within_each_other():
    sections = tomllib.loads(resource("reports", "messages.vi.toml").read_text(encoding="utf-8"))
    for english, text in (pair for section in sections.values() for pair in section.items()):
        assert sorted(re.findall(r"\{\w*\}", english)) == sorted(re.findall(r"\{\w*\}", text))
    why = "the model is too large: it has more than 5 bars. Export it in parts"
    unread = Unread("Forces for {D1}", "f.csv, line 3", why)
    assert Language("en").unread(unread) == unread
    assert Language("vi").unread(unread) == Unread(
        "Nội lực của {D1}", "f.csv, dòng 3", "mô hình quá lớn: có hơn 5 thanh thép. Hãy xuất thành nhiều phần"
    )
    quoted = Unread("Beams: 2Ø16", "a.dxf, Model, (0, 0), handle 2F", "")
    assert Language("vi").unread(quoted) == quoted
