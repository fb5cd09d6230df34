"""Every finding and member in words, numbered for the page and its script."""

import json
import re
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from markupsafe import Markup

from checker.model.members import Member
from checker.model.review import Decision, Former
from checker.model.values import known
from checker.outputs.digest import OUTCOMES, Digest, Item, by_rule, outcome
from checker.outputs.language import Language, pick
from checker.result import Finding, Result

_FORCES = ("kN", "kNm", "kNm/m")


@dataclass(eq=False)
class Entry:
    """A member."""

    index: int
    member: Member
    name: str
    about: str  # kind, size and storey
    storey: str
    hint: str = ""
    outcome: str = "none"
    tally: Counter[str] = field(default_factory=Counter)
    rows: list["Row"] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Row:
    """A finding."""

    index: int
    finding: Finding
    entry: Entry
    group: int
    number: str  # item.place, of a failure
    outcome: str
    place: str
    measured: str
    required: str
    share: str


def headings(finding: Finding) -> tuple[str, str]:
    """The labels of its two sides."""
    comparison = finding.judgement.comparison
    if not comparison or finding.unit not in _FORCES or comparison.operator[0] not in "<>":
        return "label.measured", "label.required"
    return (
        ("label.demand", "label.capacity")
        if "<" in comparison.operator
        else ("label.capacity", "label.demand")
    )


def former_words(result: Result, language: Language, former: Former) -> tuple[str, str]:
    """The title and the place of an earlier failure, though the baseline be in another language."""
    old = former.finding
    place = old["place"] if isinstance(old.get("place"), dict) else {}
    rule = next((rules.rules[old["rule"]] for rules in result.rule_sets if old["rule"] in rules.rules), None)
    title = pick(rule.title, language.code) if rule else str(old.get("title") or old["rule"])
    text = str(place.get("text") or "")
    if rule and old.get("title") != title and old.get("title") in rule.title.values():
        # Of its words, only the figures read the same in every language.
        text = ", ".join(re.findall(r"\d*Ø[\d.]+|x = [−\d.…]+", text)) or text
    return title, text


class Listing:
    """A group is one rule's findings of one verdict: an item, or its undecided or passed checks."""

    def __init__(self, digest: Digest) -> None:
        self.result, self.language = result, language = digest.result, digest.language
        self.entries = _entries(result.members, language)
        self.passed = by_rule([finding for finding in result.findings if finding.verdict == "pass"])
        self.waived = by_rule([f for f in result.findings if f.verdict == "unknown" and f.accepted])
        self.groups = [*digest.items, *digest.open_items, *self.waived, *self.passed]
        self.rows: dict[Finding, Row] = {}
        for group, item in enumerate(self.groups):
            for place, finding in enumerate(item.findings, 1):
                number = f"{group + 1}.{place}" if group < len(digest.items) else ""
                self._add(finding, group, number)
        for entry in self.entries.values():
            entry.tally = Counter(row.outcome for row in entry.rows)
            entry.outcome = next((name for name in OUTCOMES if entry.tally[name]), "none")
            entry.hint = f"{entry.name}: {language.term('outcome', entry.outcome)}"

    def _add(self, finding: Finding, group: int, number: str) -> None:
        t, entry = self.language, self.entries[finding.member]
        figures = finding.shared("figures", lambda f: (t.measured(f), t.required(f), t.utilisation(f)))
        row = Row(len(self.rows), finding, entry, group, number, outcome(finding), t.place(finding), *figures)
        self.rows[finding] = row
        entry.rows.append(row)

    def of(self, item: Item) -> list[Row]:
        return [self.rows[finding] for finding in item.findings]

    def worst_first(self) -> list[Entry]:
        ranks = (*OUTCOMES, "none")
        return sorted(
            self.entries.values(), key=lambda e: (ranks.index(e.outcome), -e.tally[e.outcome], e.name)
        )

    def data(self) -> Markup:
        """What the script needs to list any finding; page.js names the columns."""
        language, result = self.language, self.result
        decisions = [f.decision for f in result.findings if f.decision] + result.stray_decisions
        clauses = [
            language.source(item.rule.source.clause) if item.rule.source else "" for item in self.groups
        ]
        data = {
            "words": {name: language.term("outcome", name) for name in OUTCOMES} | language.section("script"),
            "members": [
                [e.name, e.about, e.storey, e.member.listed_kind, e.member.id] for e in self.entries.values()
            ],
            "groups": [
                [language.title(item.worst), clause, item.rule.topic, item.rule.name]
                for item, clause in zip(self.groups, clauses, strict=True)
            ],
            "findings": [_columns(row) for row in self.rows.values()],
            "decisions": [_decision(decision) for decision in decisions],
        }
        text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
        return Markup(text.replace("<", "\\u003c"))  # so that no name can end the <script>


def _entries(members: list[Member], language: Language) -> dict[str, Entry]:
    entries = {}
    for index, member in enumerate(members):
        storey = known(member.storey) or ""
        kind = f"{language.kind(member)} {language.size(member)}".strip()
        about = ", ".join(filter(None, (kind, storey))) if member.kind != "loose" else ""
        entries[member.id] = Entry(index, member, language.member(member), about, storey)
    alike = Counter((entry.name, entry.storey, entry.member.input) for entry in entries.values())
    # A model and its drawing have the same marks.
    inputs = Counter(name for name, _ in {(name, input_) for name, _, input_ in alike})
    for entry in entries.values():
        if inputs[entry.name] > 1:
            entry.about = ", ".join(filter(None, (entry.about, entry.member.input)))
        if alike[entry.name, entry.storey, entry.member.input] > 1:
            entry.about += f" [{entry.member.id}]"
    return entries


def _columns(row: Row) -> list[Any]:
    finding = row.finding
    columns: list[Any] = [finding.id, row.group, row.entry.index, row.outcome]
    columns += [row.place, row.measured, row.required, row.share]
    if finding.verdict != "pass":
        return [*columns, finding.change, row.number, finding.verdict, finding.actual, finding.limit]
    return [*columns, finding.change] if finding.change else columns


def _decision(decision: Decision) -> dict[str, Any]:
    return vars(decision) | {"date": decision.date.isoformat()[:10]}
