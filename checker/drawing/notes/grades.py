"""The grades of concrete and steel that notes give."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from checker.cad.sheet import Text
from checker.drawing.notes.lines import (
    bars_in,
    clauses_in,
    diameters_in,
    kinds_in,
    line_of,
    lines_under,
    region_of,
    sentences_in,
    with_signs,
)
from checker.drawing.texts.accents import joined_text
from checker.drawing.texts.survey import Survey
from checker.model.provisions import Scope
from checker.model.sheets import Box, Region


@dataclass(frozen=True)
class Grade:
    name: str
    region: Region
    scope: Scope


def without_cover(survey: Survey, text: str) -> str:
    """ "Lớp bê tông bảo vệ" names concrete, and is not about its grade."""
    return "; ".join(part for part in sentences_in(text) if not survey.words.says("cover", part))


def concrete_in(survey: Survey, text: Text) -> Iterator[Grade]:
    words = survey.words
    grade = words.pattern(r"(?<![a-z\d])<concrete_grade>(?![a-z\d])")
    lines = [line_of(survey, text)]
    if not grade.search(joined_text(lines[0])):
        # The grades may be listed under a heading.
        for below in lines_under(survey, text) if len(text.plain) < 30 else ():
            line = line_of(survey, below)
            joined = joined_text(line)
            if not grade.search(joined) or words.says("concrete", joined):
                break
            lines.append(line)
    for line in lines:
        joined = without_cover(survey, joined_text(line))
        joined = words.pattern(", ?(?=<concrete>(?![a-z]))").sub("; ", joined)
        if line is not lines[0] and words.says("not_structural", text.plain):
            return
        # "B25 (M350)" is one concrete by two names.
        joined = re.sub(r"(b ?\d[\d.,]*)[^a-z\d;]*(?:tuong (?:duong|ung)\W*)?(?:m|mac) ?\d{3}", r"\1", joined)
        joined = re.sub(r"(?:m|mac) ?\d{3}[^a-z\d;]*(b ?\d\d)", r"\1", joined)
        for match, clause in clauses_in(joined, grade):
            if not words.says("not_structural", clause):
                name = re.sub(r"\s", "", match[0]).upper().replace("MAC", "M")
                yield Grade(name, region_of(survey, line), Scope(kinds_in(survey, clause)))


def steel_in(survey: Survey, text: Text) -> Iterator[Grade]:
    x, y = text.origin
    before = survey.sheet.texts_in(Box(x - 14 * text.height, y, x - 0.1 * text.height, y + 0.6 * text.height))
    before = [t for t in before if t is not text and "@" not in t.plain]
    line = [*sorted(before, key=lambda t: t.box.x0)[-1:], text]
    grade = survey.words.pattern(r"(?<![a-z\d])<steel_grade>(?![a-z\d])")
    line = line[-1:] if grade.search(line[0].plain) else line
    joined = with_signs(joined_text(line))
    if not re.search(r"thep|steel|reinf|bars?\b|aco|stal|cb|b500|ø", joined):
        return
    # "CB240-T (A-I)" is one steel by two names.
    joined = re.sub(r"(cb[\d -]+[tv])\W*(?:hoac )?[ac] ?-? ?[iv]+\b", r"\1", joined)
    joined = re.sub(r"\b[ac] ?-? ?[iv]+\W*(?=cb)", "", joined)
    for match, clause in clauses_in(joined, grade):
        name = re.sub(r"^(CB)[ -]*(\d+)[ -]*", r"\1\2-", match[0].upper()).replace(" ", "")
        for sizes in diameters_in(clause):
            scope = Scope(kinds_in(survey, clause), bars=bars_in(survey, clause), diameters=sizes)
            yield Grade(name, region_of(survey, line), scope)
        survey.claimed.update(line)
