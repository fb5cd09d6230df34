"""The lines, lists and clauses that notes are made of, and the members and bars that they name."""

import math
import re
from collections.abc import Iterator

from checker.cad.sheet import Text
from checker.drawing.texts.survey import Survey
from checker.model.provisions import ANY_DIAMETER
from checker.model.sheets import Box, Region

# Each with its list of words. A word that is found is taken out, so "giằng móng" names no footing.
_KINDS = {
    "ground_beam": "ground_beam",
    "lintel": "lintel",
    "stair": "stair",
    "pile_cap": "noted_cap",
    "pile": "pile",
    "footing": "footing",
    "wall": "noted_wall",
    "beam": "beam",
    "column": "column",
    "slab": "slab",
}
_SIZE = r"(?:ø|(?<![a-z])(?:d|phi|duong kinh)(?![a-z]))"
_COMPARED = re.compile(rf"(?:(\d+) ?(?:mm)? ?(<=?) ?)?{_SIZE} ?(?:(<=?|>=?) ?(\d+))?")
_LISTED = re.compile(rf"{_SIZE} ?=? ?(\d+)(?: ?(?:-|den|to|÷) ?{_SIZE}? ?(\d+))?")
_SPOKEN = {
    "≤": "<=", "≥": ">=", "=<": "<=", "=>": ">=", "nho hon hoac bang": "<=", "lon hon hoac bang": ">=",
    "nho hon": "<", "lon hon": ">",
}  # fmt: skip


def sentences_in(text: str) -> list[str]:
    return re.split(r";|\. (?=\D)", text)


def line_of(survey: Survey, text: Text, reach: float = 12.0) -> list[Text]:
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


def lines_under(survey: Survey, text: Text) -> Iterator[Text]:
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


def region_of(survey: Survey, texts: list[Text]) -> Region:
    box = Box.of(text.box for text in texts)
    return Region(survey.sheet, box, box.grown(12 * texts[0].height))


def kinds_in(survey: Survey, text: str) -> frozenset[str]:
    text, found = re.sub(r"cot (thep|dai|doc|chu|chiu|cau)", " ", text), set()
    for kind, key in _KINDS.items():
        text, times = survey.words.word(key).subn(" ", text)
        found |= {kind} if times else set()
    return frozenset(found)


def with_signs(text: str) -> str:
    """With each comparison as <, <=, > or >=."""
    for spoken, sign in _SPOKEN.items():
        text = text.replace(spoken, sign)
    return text


def bars_in(survey: Survey, text: str) -> str:
    stirrups, main = (
        survey.words.says("stirrup", text.replace("dai coc", "")),
        survey.words.says("main_bars", text),
    )
    return "stirrup" if stirrups and not main else "main" if main and not stirrups else ""


def clauses_in(text: str, value: re.Pattern[str]) -> Iterator[tuple[re.Match[str], str]]:
    """Each value, with the words that go with it: those before it, or after it if it leads."""
    for part in sentences_in(text):
        matches = list(value.finditer(part))
        edges = [0, *(at for match in matches for at in match.span()), len(part)]
        gaps = [part[a:b] for a, b in zip(edges[::2], edges[1::2], strict=True)]
        leads = bool(re.search(r"\b(cho|for|doi voi|voi|khi)\b|[<>]|ø", gaps[-1])) and len(matches) > 0
        for i, match in enumerate(matches):
            if len(matches) == 1:
                yield match, part
            else:
                yield match, gaps[i + 1] if leads else gaps[i]


def diameters_in(clause: str) -> list[tuple[float, float]]:
    low, high = 0.0, math.inf
    for least, sign, relation, limit in _COMPARED.findall(clause):
        if least:
            low = float(least) + 0.01 * (sign == "<")
        if relation.startswith("<"):
            high = float(limit) - 0.01 * (relation == "<")
        elif relation:
            low = float(limit) + 0.01 * (relation == ">")
    if (low, high) != ANY_DIAMETER:
        return [(low, high)]
    listed = [(float(first), float(last or first)) for first, last in _LISTED.findall(clause)]
    if listed and re.search("tro len|and above", clause):
        return [(listed[0][0], math.inf)]
    if listed and re.search("tro xuong|and below", clause):
        return [(0.0, listed[0][1])]
    return listed or [(low, high)]
