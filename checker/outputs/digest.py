"""Findings sorted the way that a reviewer reads them."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache

from checker.bugs import INTERNAL_ERROR
from checker.dsl.completeness import NO_RULE, has_no_bars
from checker.dsl.syntax import Parameter, Rule
from checker.outputs.language import Language, pick
from checker.outputs.materials import MATERIALS
from checker.result import Finding, Result

OUTCOMES = ("error", "warning", "unknown", "accepted", "pass")
_CORE = ("stirrup-spacing", "anchorage", "bend", "hanger", "cover")
_STRENGTH = ("flexure", "shear", "torsion", "column", "calculation")
_OF_THE_INPUT = {"model": False, "drawing": True, "schedule": True, "coordination": True}
_BY_HAND = {
    "mandrel",
    "footing",
    "bar_layout",
    "biaxial",
    "bent_bars",
    "bar_stress",
    "casting",
    "position",
    "coupler",
    "opening",
    "steel_needed",
    "stirrup_anchorage",
    "open_stirrups",
    "early_hook",
    "inner_corner",
    "precast_joint",
    "broken_bars",
    "stair_supports",
    "panels",
}  # no input can give these
# Gaps that come before those that an input would settle, with their headings.
_FIRST: dict[tuple[str, ...], str] = {
    (INTERNAL_ERROR,): "text.left_by_error",
    (NO_RULE,): "text.no_steel_rule",
}
_ONE_INPUT = {"Q": "forces", "M": "forces", "N": "forces", "load": "forces"}


def outcome(finding: Finding) -> str:
    if (verdict := finding.judgement.verdict) != "pass" and finding.accepted:
        return "accepted"
    return finding.severity if verdict == "fail" else verdict


@cache
def _inputs(missing: frozenset[str]) -> tuple[str, ...]:
    return tuple(sorted({_ONE_INPUT.get(name, name) for name in missing}))


def _lacks_only_forces(finding: Finding) -> bool:
    """A strength check. Detailing that depends on a force is listed with the other detailing."""
    missing = finding.judgement.missing
    is_strength = finding.topic in _STRENGTH or missing == {"load"}
    return is_strength and bool(missing) and missing <= {*_ONE_INPUT, "forces", "T"}


def _heading(inputs: tuple[str, ...]) -> str:
    if inputs in _FIRST:
        return _FIRST[inputs]
    return "text.by_hand" if set(inputs) <= _BY_HAND else "text.give"


def _gap_order(inputs: tuple[str, ...]) -> int:
    """What can only be checked by hand comes last."""
    return list(_FIRST).index(inputs) if inputs in _FIRST else len(_FIRST) + (set(inputs) <= _BY_HAND)


def _topic_order(topic: str) -> tuple[int, str]:
    first = _CORE + _STRENGTH
    return (first.index(topic) if topic in first else len(first) + (topic in _OF_THE_INPUT)), topic


@dataclass(frozen=True)
class Item:
    """One rule's findings, worst first. Accepted ones keep their places, so that numbers do not shift."""

    rule: Rule
    severity: str
    findings: list[Finding]

    @property
    def members(self) -> int:
        return len({finding.member for finding in self.findings})

    @property
    def standing(self) -> list[Finding]:
        return [finding for finding in self.findings if not finding.accepted]

    @property
    def worst(self) -> Finding:
        return next((finding for finding in self.findings if not finding.accepted), self.findings[0])

    @property
    def outcome(self) -> str:
        return outcome(self.worst)


@dataclass(frozen=True)
class Gap:
    """The checks that one set of inputs would settle."""

    heading: str
    advice: list[str]
    items: list[Item]


def by_rule(findings: list[Finding]) -> list[Item]:
    groups: dict[tuple[Rule, str], list[Finding]] = defaultdict(list)
    for finding in findings:
        groups[finding.judgement.rule, finding.severity].append(finding)
    items = [
        Item(rule, severity, sorted(found, key=lambda f: (-f.judgement.gravity[1], str(f.subject.name))))
        for (rule, severity), found in groups.items()
    ]
    return sorted(
        items,
        key=lambda i: (
            i.severity != "error",
            _topic_order(i.rule.topic),
            i.rule.spot.file.name,
            i.rule.spot.start,
        ),
    )


class Digest:
    def __init__(self, result: Result, language: Language) -> None:
        self.result, self.language = result, language
        self._outcomes = list(map(outcome, result.findings))
        self.totals = Counter(self._outcomes)
        topics = {rule.topic for rules in result.rule_sets for rule in rules.rules.values()}
        self.topics: dict[str, Counter[str]] = {
            topic: Counter() for topic in sorted(topics, key=_topic_order)
        }
        # Checks of the input itself are listed only for the kind of input that they are for.
        drawn = {reading.coverage is not None for reading in result.readings}
        for topic, for_drawings in _OF_THE_INPUT.items():
            if for_drawings not in drawn and all(finding.topic != topic for finding in result.findings):
                self.topics.pop(topic, None)
        detailing, strength = list[Finding](), list[Finding]()
        for finding, its in zip(result.findings, self._outcomes, strict=True):
            if its == "unknown" and _lacks_only_forces(finding):
                strength.append(finding)
                continue
            self.topics.setdefault(finding.topic, Counter())[its] += 1
            if its == "unknown":
                detailing.append(finding)
        for topic in {finding.topic for finding in strength if not self.topics[finding.topic]}:
            del self.topics[topic]
        self.without_forces = self._without_forces(strength) if strength else None
        self.n_without_forces = len(strength)
        self.items = by_rule([finding for finding in result.findings if finding.verdict == "fail"])
        self.gaps = self._gaps(detailing)
        self.open_items = [item for gap in (*self.gaps, self.without_forces) if gap for item in gap.items]
        self.bare = {f.member for f in result.findings if has_no_bars(f.subject) and not f.accepted}
        self.lapsed = sum(finding.lapsed for finding in result.findings)
        self.undecided = sum(finding.verdict == "unknown" for finding in result.findings)  # accepted or not
        self.outcomes = [name for name in OUTCOMES if name != "accepted" or self.totals[name]]

    @property
    def verdict(self) -> str:
        """Never a plain pass while anything is unknown, unread or only accepted."""
        if self.result.bugs:
            return INTERNAL_ERROR
        if self.totals["error"]:
            return "error"
        left_out = self.bare or self.result.unread or self.result.refused
        if self.totals["unknown"] or left_out or not self.result.findings:
            return "unknown"
        return next((name for name in ("accepted", "warning") if self.totals[name]), "pass")

    def worst_items(self) -> list[tuple[int, Item]]:
        """Those still to correct, with their numbers: errors first, then by how far they miss."""
        standing = [(number, item) for number, item in enumerate(self.items, 1) if item.standing]
        return sorted(standing, key=lambda e: (e[1].severity != "error", -e[1].worst.judgement.gravity[1]))

    def _without_forces(self, findings: list[Finding]) -> Gap:
        members = self.language("text.n_members", n=len({finding.member for finding in findings}))
        heading = self.language("text.without_forces", n=len(findings), members=members)
        return Gap(heading, [self.language("advice.forces")], by_rule(findings))

    def _gaps(self, undecided: list[Finding]) -> list[Gap]:
        groups: dict[tuple[str, ...], list[Finding]] = defaultdict(list)
        for finding in undecided:
            missing = finding.judgement.missing
            groups[(INTERNAL_ERROR,) if INTERNAL_ERROR in missing else _inputs(missing)].append(finding)
        gaps = []
        for inputs, findings in sorted(
            groups.items(), key=lambda group: (_gap_order(group[0]), -len(group[1]), group[0])
        ):
            names, advice = zip(*(self._wanted(name, findings[0]) for name in inputs), strict=True)
            heading = self.language(_heading(inputs), what=self.language.listed(list(names)), n=len(findings))
            notes = []
            if set(inputs) & set(MATERIALS):
                for finding in findings:
                    notes += [*self.language.unlisted(finding), *self.language.equivalents(finding)]
            gaps.append(Gap(heading, list(dict.fromkeys(filter(None, [*notes, *advice]))), by_rule(findings)))
        return gaps

    def _wanted(self, name: str, finding: Finding) -> tuple[str, str]:
        language = self.language
        parameter = finding.judgement.evaluation.rules.names.get(name)
        if isinstance(parameter, Parameter):
            title = pick(parameter.title, language.code) or name
            return language("text.value_of", name=name), language(
                "text.set_parameter", name=name, title=title
            )
        return language.term("missing", name), language.term("advice", name) if language.has(
            "advice", name
        ) else ""
