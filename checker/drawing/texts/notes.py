"""General notes: materials, cover, and hangers that hold for every junction."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from checker.cad.sheet import Text
from checker.drawing.texts.measures import IMPERIAL, imperial_mm, plain_quotes
from checker.drawing.texts.survey import Callout, Survey
from checker.model import values
from checker.model.sheets import Box, Region
from checker.model.values import Stated, Unknown, unknown
from checker.vocabulary import plain

T = TypeVar("T")

_KINDS = ("beam", "column", "slab", "footing")
_SIZE = r"(?:ø|(?<![a-z])(?:d|phi|duong kinh)(?![a-z]))"
_COMPARED = re.compile(rf"(?:(\d+) ?(?:mm)? ?(<=?) ?)?{_SIZE} ?(?:(<=?|>=?) ?(\d+))?")
_LISTED = re.compile(rf"{_SIZE} ?=? ?(\d+)(?: ?(?:-|den|to|÷) ?{_SIZE}? ?(\d+))?")
# A figure that is no diameter, no limit in a comparison, and no part of a longer number or a code.
_COVER = re.compile(
    r"(?<![\d.,ø<>≤≥x/a-z-])(?<![<>≤≥ø][= ])(?<![<>]= )(\d\d?(?:[.,]\d)?) ?(mm|cm)?(?![\d/x]|[.,]\d)"
)
_SPOKEN = {
    "≤": "<=", "≥": ">=", "=<": "<=", "=>": ">=", "nho hon hoac bang": "<=", "lon hon hoac bang": ">=",
    "nho hon": "<", "lon hon": ">",
}  # fmt: skip


@dataclass(frozen=True)
class Note(Generic[T]):
    """A value, and the members and bars that it is for."""

    value: T
    region: Region
    kinds: frozenset[str] = frozenset()
    bars: str = ""  # "stirrup" or "main"
    diameters: tuple[float, float] = (0.0, math.inf)

    @property
    def precision(self) -> int:
        return bool(self.kinds) + bool(self.bars) + (self.diameters != (0.0, math.inf))


@dataclass
class Notes:
    concrete: list[Note[str]] = field(default_factory=list)
    steel: list[Note[str]] = field(default_factory=list)
    cover: list[Note[float]] = field(default_factory=list)
    hangers: list[Callout] = field(default_factory=list)  # of a typical detail
    hangers_from: float = 0.0  # the least depth of beam that the detail is for
    hangers_mentioned: bool = False  # outside any beam's view

    def over(self, others: list["Notes"]) -> "Notes":
        """A sheet's own notes, completed from the other sheets of the job."""
        merged = Notes(hangers_mentioned=any(notes.hangers_mentioned for notes in others))
        merged.hangers_from = max((notes.hangers_from for notes in others), default=0.0)
        for name in ("concrete", "steel", "cover", "hangers"):
            setattr(
                merged, name, getattr(self, name) or [n for notes in others for n in getattr(notes, name)]
            )
        return merged

    def concrete_of(self, kind: str) -> values.Text:
        return _agreed(_closest([n for n in self.concrete if not n.kinds or kind in n.kinds]), "concrete")

    def steel_of(self, kind: str, transverse: bool, diameter: float | None) -> values.Text:
        bars = "stirrup" if transverse else "main"
        fitting = [
            note
            for note in self.steel
            if note.bars in ("", bars)
            and (not note.kinds or kind in note.kinds)
            and (diameter is None or note.diameters[0] <= diameter <= note.diameters[1])
        ]
        return _agreed(_closest(fitting), "stirrup_steel" if transverse else "steel")

    def regions(self) -> list[Region]:
        return [note.region for note in (*self.concrete, *self.steel)] + [note.region for note in self.cover]

    def disagreements(self) -> list[list[Note[str]]]:
        """Notes that give different grades for the same members and bars."""
        alike: dict[object, list[Note[str]]] = defaultdict(list)
        for name, notes in (("concrete", self.concrete), ("steel", self.steel)):
            for note in notes:
                alike[name, note.kinds, note.bars, note.diameters].append(note)
        return [notes for notes in alike.values() if isinstance(_agreed(notes, ""), Unknown)]

    def covers_of(self, kind: str) -> list[Note[float]]:
        fitting = [note for note in self.cover if kind in note.kinds]
        return fitting or [note for note in self.cover if not note.kinds]


def _closest(notes: list[Note[T]]) -> list[Note[T]]:
    best = max((note.precision for note in notes), default=0)
    return [note for note in notes if note.precision == best]


def _agreed(notes: list[Note[str]], missing: str) -> values.Text:
    grades = {re.sub(r"\W", "", note.value) for note in notes}
    return Stated(notes[0].value, "written") if len(grades) == 1 else unknown(missing)


def read_notes(survey: Survey) -> Notes:
    notes, words = Notes(), survey.words
    for text in survey.free_texts():
        if text.dimension or text in survey.claimed:
            continue
        if words.says("cover", text.plain):
            notes.cover += _covers(survey, text)
        if words.says("concrete", _without_cover(survey, text.plain)):
            notes.concrete += _concrete(survey, text)
        if re.search(r"[a-z]{2}", text.plain) and words.pattern(
            r"(?<![a-z\d])<steel_grade>(?![a-z\d])"
        ).search(text.plain):
            notes.steel += _steel(survey, text)
    return notes


def _joined(line: list[Text]) -> str:
    """Without its accent, a pile cap (đài) would be a stirrup (đai)."""
    return plain(re.sub("(?i)đài(?! cọc)", "đài cọc", " ".join(text.text for text in line)))


def _sentences(text: str) -> list[str]:
    return re.split(r";|\. (?=\D)", text)


def _without_cover(survey: Survey, text: str) -> str:
    """ "Lớp bê tông bảo vệ" names concrete, and is not about its grade."""
    return "; ".join(part for part in _sentences(text) if not survey.words.says("cover", part))


def _line(survey: Survey, text: Text, reach: float = 12.0) -> list[Text]:
    """A text with those that follow it on its line: a note may be set out in columns."""
    line = [text]
    while len(line) < 6:
        end = line[-1]
        after = survey.sheet.texts_in(
            Box(end.box.x1, end.box.y0, end.box.x1 + reach * text.height, end.box.y1)
        )
        after = [
            t
            for t in after
            if t.box.x0 > end.centre[0] and abs(t.origin[1] - text.origin[1]) < 0.4 * text.height
        ]
        if not after:
            break
        line.append(min(after, key=lambda t: t.box.x0))
    return line


def _under(survey: Survey, text: Text) -> Iterator[Text]:
    """The lines of a list under a heading."""
    for _ in range(8):
        box = Box(
            text.box.x0 - 4 * text.height,
            text.box.y0 - 3 * text.height,
            text.box.x0 + 8 * text.height,
            text.box.y0,
        )
        below = [t for t in survey.sheet.texts_in(box) if t.centre[1] < text.box.y0 and t.box.x0 > box.x0]
        if not below:
            return
        text = max(below, key=lambda t: (round(t.centre[1] / t.height), -t.box.x0))
        yield text


def _region(survey: Survey, texts: list[Text]) -> Region:
    box = Box.of(text.box for text in texts)
    return Region(survey.sheet, box, box.grown(12 * texts[0].height))


def _kinds(survey: Survey, text: str) -> frozenset[str]:
    text = re.sub(r"cot (thep|dai|doc|chu|chiu|cau)", " ", text)
    return frozenset(kind for kind in _KINDS if survey.words.says(kind, text))


def _bars(survey: Survey, text: str) -> str:
    stirrups, main = (
        survey.words.says("stirrup", text.replace("dai coc", "")),
        survey.words.says("main_bars", text),
    )
    return "stirrup" if stirrups and not main else "main" if main and not stirrups else ""


def _clauses(text: str, value: re.Pattern[str]) -> Iterator[tuple[re.Match[str], str]]:
    """Each value, with the words that go with it: those before it, or after it if it leads."""
    for part in _sentences(text):
        matches = list(value.finditer(part))
        edges = [0, *(at for match in matches for at in match.span()), len(part)]
        gaps = [part[a:b] for a, b in zip(edges[::2], edges[1::2], strict=True)]
        leads = bool(re.search(r"\b(cho|for|doi voi|voi|khi)\b|[<>]|ø", gaps[-1])) and len(matches) > 0
        for i, match in enumerate(matches):
            if len(matches) == 1:
                yield match, part
            else:
                yield match, gaps[i + 1] if leads else gaps[i]


def _concrete(survey: Survey, text: Text) -> Iterator[Note[str]]:
    words = survey.words
    grade = words.pattern(r"(?<![a-z\d])<concrete_grade>(?![a-z\d])")
    lines = [_line(survey, text)]
    if not grade.search(_joined(lines[0])):
        # The grades may be listed under a heading.
        for below in _under(survey, text) if len(text.plain) < 30 else ():
            line = _line(survey, below)
            joined = _joined(line)
            if not grade.search(joined) or words.says("concrete", joined):
                break
            lines.append(line)
    for line in lines:
        joined = _without_cover(survey, _joined(line))
        joined = words.pattern(", ?(?=<concrete>(?![a-z]))").sub("; ", joined)
        if line is not lines[0] and words.says("not_structural", text.plain):
            return
        # "B25 (M350)" is one concrete by two names.
        joined = re.sub(r"(b ?\d[\d.,]*)[^a-z\d;]*(?:tuong (?:duong|ung)\W*)?(?:m|mac) ?\d{3}", r"\1", joined)
        joined = re.sub(r"(?:m|mac) ?\d{3}[^a-z\d;]*(b ?\d\d)", r"\1", joined)
        for match, clause in _clauses(joined, grade):
            if not words.says("not_structural", clause):
                name = re.sub(r"\s", "", match[0]).upper().replace("MAC", "M")
                yield Note(name, _region(survey, line), _kinds(survey, clause))


def _steel(survey: Survey, text: Text) -> Iterator[Note[str]]:
    x, y = text.origin
    before = survey.sheet.texts_in(Box(x - 14 * text.height, y, x - 0.1 * text.height, y + 0.6 * text.height))
    before = [t for t in before if t is not text and "@" not in t.plain]
    line = [*sorted(before, key=lambda t: t.box.x0)[-1:], text]
    grade = survey.words.pattern(r"(?<![a-z\d])<steel_grade>(?![a-z\d])")
    line = line[-1:] if grade.search(line[0].plain) else line
    joined = _joined(line)
    for spoken, sign in _SPOKEN.items():
        joined = joined.replace(spoken, sign)
    if not re.search(r"thep|steel|reinf|bars?\b|aco|stal|cb|b500|ø", joined):
        return
    # "CB240-T (A-I)" is one steel by two names.
    joined = re.sub(r"(cb[\d -]+[tv])\W*(?:hoac )?[ac] ?-? ?[iv]+\b", r"\1", joined)
    joined = re.sub(r"\b[ac] ?-? ?[iv]+\W*(?=cb)", "", joined)
    for match, clause in _clauses(joined, grade):
        name = re.sub(r"^(CB)[ -]*(\d+)[ -]*", r"\1\2-", match[0].upper()).replace(" ", "")
        for sizes in _diameters(clause):
            yield Note(name, _region(survey, line), _kinds(survey, clause), _bars(survey, clause), sizes)
        survey.claimed.update(line)


def _diameters(clause: str) -> list[tuple[float, float]]:
    low, high = 0.0, math.inf
    for least, sign, relation, limit in _COMPARED.findall(clause):
        if least:
            low = float(least) + 0.01 * (sign == "<")
        if relation.startswith("<"):
            high = float(limit) - 0.01 * (relation == "<")
        elif relation:
            low = float(limit) + 0.01 * (relation == ">")
    if (low, high) != (0.0, math.inf):
        return [(low, high)]
    listed = [(float(first), float(last or first)) for first, last in _LISTED.findall(clause)]
    if listed and re.search("tro len|and above", clause):
        return [(listed[0][0], math.inf)]
    if listed and re.search("tro xuong|and below", clause):
        return [(0.0, listed[0][1])]
    return listed or [(low, high)]


def _lists_cover(survey: Survey, part: str) -> bool:
    """ "sàn 15mm" goes on with a list of covers; "sàn dày 120" does not."""
    named = _kinds(survey, part) or _bars(survey, part)
    return bool(named) and not survey.words.pattern(r"<steel_grade>|ø|<concrete>|\bday\b|thick|thk").search(
        part
    )


def _covers(survey: Survey, heading: Text) -> Iterator[Note[float]]:
    for_bars, for_kinds = "", frozenset[str]()
    for text in (heading, *_under(survey, heading)):
        line = _line(survey, text)
        joined = re.sub(r"^\W*\d+[.)] ", "", _joined(line))
        if text is heading:
            parts = _sentences(joined)
            first = next((i for i, part in enumerate(parts) if survey.words.says("cover", part)), 0)
            joined = "; ".join(
                [parts[first], *(part for part in parts[first + 1 :] if _lists_cover(survey, part))]
            )
            for_bars, for_kinds = _bars(survey, joined.split(":")[0]), _kinds(survey, joined.split(":")[0])
        elif not _lists_cover(survey, joined) or survey.words.says("cover", joined) or len(joined) > 70:
            return
        kinds = for_kinds
        joined = IMPERIAL.sub(lambda match: f"{round(imperial_mm(match[0]))}mm", plain_quotes(joined))
        joined = survey.words.pattern(r"(?<![a-z])<reference>\W*[a-z]{0,3}[\d.:/-]+").sub(" ", joined)
        for match, clause in _clauses(joined, _COVER):
            value = float(match[1].replace(",", "."))
            value *= 10 if match[2] == "cm" or (not match[2] and value < 8) else 1
            # "Dầm: 40 (ngoài trời), 15 (trong nhà)" gives beams both.
            kinds = _kinds(survey, clause) or kinds
            if 5 <= value <= 99 and (match[2] or value == round(value)):
                yield Note(value, _region(survey, line), kinds, _bars(survey, clause) or for_bars)
