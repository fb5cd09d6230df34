"""The words of the outputs. They are in reports/en.toml and reports/vi.toml."""

import math
import re
import tomllib
from collections.abc import Iterable, Mapping
from functools import cache

from checker.bugs import Bug, by_cause
from checker.dsl.equivalents import Equivalent
from checker.dsl.explain import cite, show_in
from checker.dsl.ranges import exactly
from checker.dsl.syntax import Parameter
from checker.dsl.units import figure
from checker.errors import InputError
from checker.model.details import Bars
from checker.model.members import Member, Reading, Unread
from checker.model.series import Swept
from checker.model.strength import ColumnLoad, Crack
from checker.model.values import Number, known, shown
from checker.outputs.messages import Messages
from checker.resources import resource
from checker.result import Finding

LANGUAGES = ("en", "vi")
_MOST_NAMED = 3  # of the things that one bug touched
_RELATIONS = {"<=": "≤ ", ">=": "≥ ", "<": "< ", ">": "> ", "==": "", "!=": "≠ "}


def pick(texts: Mapping[str, str], code: str) -> str:
    """A rule's own text, in another language if it lacks this one."""
    return texts.get(code) or next(iter(texts.values()), "")


def printed(value: Number, blank: str) -> str:
    return blank if (found := shown(value)) is None else figure(round(found, 1))


class Language:
    def __init__(self, code: str) -> None:
        if code not in LANGUAGES:
            raise InputError(f"the language '{code}' is not known. Use one of: {', '.join(LANGUAGES)}")
        self.code = str(code)
        self._words = tomllib.loads(resource("reports", f"{code}.toml").read_text(encoding="utf-8"))
        self._messages = Messages(self.code)
        self.place, self.source = cache(self._place), cache(self._source)  # asked for again and again

    def __call__(self, key: str, /, **values: object) -> str:
        """`key` is section.name. A pair of texts is the singular and the plural, by `n`."""
        section, name = key.split(".")
        text = self._words[section][name]
        return str((text[str(values["n"]) != "1"] if isinstance(text, list) else text).format(**values))

    def term(self, section: str, name: str) -> str:
        """Rule files may bring names of their own, which stand as they are."""
        return str(self._words[section].get(name, name))

    def section(self, name: str) -> dict[str, str]:
        return dict(self._words[name])

    def has(self, section: str, name: str) -> bool:
        return name in self._words[section]

    def listed(self, names: list[str]) -> str:
        *first, last = names
        return self("text.and", first=", ".join(first), last=last) if first else last

    def title(self, finding: Finding) -> str:
        return pick(finding.judgement.rule.title, self.code)

    def kind(self, member: Member) -> str:
        """A note on cover also says which members it is judged for."""
        kind = self.term(
            "kind", member.stands_for or (member.use if member.use == "stair" else str(member.kind))
        )
        judged_as = member.stands_for and member.kind != "other"
        return f"{kind} ({self.term('kind', str(member.kind))})" if judged_as else kind

    def member(self, member: Member) -> str:
        kind = self.kind(member)
        return (known(member.name) or "").strip() or kind[:1].upper() + kind[1:]

    def contents(self, reading: Reading) -> str:
        if (coverage := reading.coverage) is None:
            return f"{self('text.n_bars', n=reading.bars)}, {self('text.n_members', n=reading.member_count)}"
        members = self("text.members_read", n=coverage.in_full, part=coverage.in_part, none=coverage.not_read)
        texts = self("text.texts_read", read=coverage.texts_read, n=coverage.texts)
        return f"{members}; {self('text.n_views', n=coverage.views)}; {texts}"

    def together(self, names: tuple[str, ...]) -> str:
        return self("text.together", names=self.listed(list(names)))

    def internal_errors(self, bugs: Iterable[Bug]) -> list[str]:
        lines = []
        for bug, touched in by_cause(bugs):
            line = self("text.internal_error", error=bug.error, where=bug.where)
            names = touched[:_MOST_NAMED]
            if more := len(touched) - len(names):
                names.append(self("text.n_more", n=more))
            lines.append(f"{line} {self('text.touched', names=self.listed(names))}" if names else line)
        return lines

    def size(self, member: Member) -> str:
        sizes = [shown(value) for value in (member.b, member.h)]
        flat = member.kind in ("slab", "footing", "pile_cap")
        if member.stands_for or sizes[1] is None or (sizes[0] is None and not flat):
            return ""
        b, h = (figure(round(size or 0)) for size in sizes)
        if known(member.round):
            return f"Ø{h}"
        return {"slab": h, "wall": b, "footing": h}.get(str(member.kind), f"{b}×{h}" if sizes[0] else h)

    def _place(self, finding: Finding) -> str:
        item, place = finding.judgement.item, finding.place
        parts = []
        # A section or a face may mix sizes, and its diameter is only the thinnest.
        mixed = shown(getattr(item, "d_max", 0.0)) not in (0.0, shown(getattr(item, "diameter", 0.0)))
        if isinstance(item, Bars) and mixed and place.what in ("face", "cross_section", "layer"):
            parts.append(self.term("role", str(item.role)))
        elif isinstance(item, Bars) and (diameter := shown(item.diameter)):
            count = (
                ""
                if place.what in ("zone", "end_gap", "gap", "layer", "strip")
                else figure(shown(item.count) or 1)
            )
            count = "" if place.region and (shown(item.count) is None or item.role == "stirrup") else count
            parts.append(
                self("text.bars", bars=f"{count}Ø{figure(diameter)}", role=self.term("role", str(item.role)))
            )
        elif isinstance(item, Bars) and place.what == "face":  # one without bars
            parts.append(self.term("role", str(item.role)))
        if what := self.term("place", place.what):
            parts.append(what.format(detail=self.term("face", place.detail)))
        if place.what.startswith(("section_", "restated_")):
            parts += [self("text.in_section", name=place.other)] * bool(place.other)
        elif place.other.strip():
            parts.append(self("text.near" if place.what == "stray" else "text.at", name=place.other))
        if isinstance(item, Crack) and (length := shown(item.C)):
            parts.append(f"C = {figure(round(length))}")
        if isinstance(item, ColumnLoad) and (force := shown(item.N)) is not None:
            parts.append(f"N = {figure(force)} kN")
        loading = finding.subject.loading
        if (
            isinstance(item, Swept)
            and loading
            and len(loading.cases) > 1
            and (case := known(getattr(item, "case", "")))
        ):
            parts.append(self("text.in_case", name=case))
        at = shown(item.at) if item and hasattr(item, "at") else None
        if at is not None:
            parts.append(f"x = {figure(round(at))}")
        elif place.region and place.start is not None and place.start == place.end:
            parts.append(f"x = {figure(round(place.start))}")
        elif place.start is not None and place.end is not None:
            parts.append(f"x = {figure(round(place.start))}…{figure(round(place.end))}")
        elif place.point and finding.subject.kind != "loose":
            parts.append(f"x = {figure(round(place.point[0]))}")
        return ", ".join(filter(None, parts))

    def measured(self, finding: Finding) -> str:
        comparison = finding.judgement.comparison
        return show_in(comparison.actual, comparison.unit) if comparison else ""

    def required(self, finding: Finding) -> str:
        comparison = finding.judgement.comparison
        if comparison is None:
            return ""
        limit = show_in(comparison.limit, comparison.unit)
        if finding.verdict == "fail" and comparison.operator.startswith(">"):
            limit = limit.replace("…∞", "")
        return _RELATIONS[comparison.operator] + limit

    def utilisation(self, finding: Finding) -> str:
        share = finding.utilisation
        if share is None:
            return ""
        # A failure must not read as 100 %.
        return "> 999 %" if share > 9.99 else f"{max(round(100 * share), 101 * (share > 1.0005))} %"

    def unverified(self, finding: Finding) -> str:
        names = [
            cite(d.source) if d is finding.judgement.rule else d.name
            for d in finding.judgement.evaluation.unverified
        ]
        return self("text.unverified", names=self.source("; ".join(names))) if names else ""

    def fix(self, finding: Finding) -> str:
        """With a limit that is a range, it says which end is sure to pass."""
        comparison = finding.judgement.comparison
        text = pick(finding.fixes, self.code) if finding.verdict == "fail" else ""
        # The limit of a strength rule is a capacity, which is no size to aim for.
        sized = comparison and comparison.unit.name not in ("kN", "kNm")
        if text and comparison and sized and not comparison.limit.known and comparison.operator[0] in "<>":
            strict = comparison.limit.low if comparison.operator[0] == "<" else comparison.limit.high
            if 0 < strict < math.inf:
                return f"{text} {self('text.sure', value=show_in(exactly(strict), comparison.unit))}"
            return f"{text} {self('text.unsure')}"
        return text

    def _source(self, text: str) -> str:
        """A citation, with the documents and the words that [source] has in this language."""
        names = "|".join(map(re.escape, sorted(self._words["source"], key=len, reverse=True)))
        # Only in a range of formulas: "to" may also be a word in the title of an office's own document.
        pattern = rf"(?<!\w)(?!to [^(\d])({names})(?!\w)"
        return re.sub(pattern, lambda word: self.term("source", word[0]), text)

    def why(self, text: str) -> str:
        return self._messages("why", text)

    def unread(self, unread: Unread) -> Unread:
        # A drawing's own text is quoted, to be searched for there.
        what = unread.what if ", handle " in unread.where else self._messages("what", unread.what)
        return Unread(what, self._messages("where", unread.where), self.why(unread.why))

    def assumptions(self, finding: Finding) -> list[str]:
        evaluation = finding.judgement.evaluation
        texts = []
        for name in evaluation.assumptions:
            if isinstance(name, Equivalent):
                texts.append(self._equivalent(name))
            elif isinstance(parameter := evaluation.rules.names.get(name), Parameter):
                title = pick(parameter.title, self.code) or name
                value = self.term("truth", parameter.value.spot.text)
                texts.append(self("text.parameter", title=title, value=value, name=name))
            else:
                texts.append(self.term("assumption", name))
        return texts

    def equivalents(self, finding: Finding) -> list[str]:
        assumptions = finding.judgement.evaluation.assumptions
        return [self._equivalent(one) for one in assumptions if isinstance(one, Equivalent)]

    def _equivalent(self, equivalent: Equivalent) -> str:
        key = "text.equivalent" if len(equivalent.like) == 1 else "text.equivalent_between"
        sentences = [self(key, name=equivalent.name, like=self.listed(list(equivalent.like)))]
        if equivalent.own_columns:
            sentences.append(self("text.equivalent_own", name=equivalent.name))
        if source := cite(equivalent.table.source):
            sentences.append(self("text.equivalent_source", source=self.source(source)))
        return " ".join(sentences)

    def unlisted(self, finding: Finding) -> list[str]:
        unlisted = finding.judgement.evaluation.unlisted
        return list(dict.fromkeys(self("text.unlisted", key=key) for _, key in unlisted))
