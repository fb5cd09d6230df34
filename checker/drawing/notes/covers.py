"""The cover that notes give: in a sentence, in a list under a heading, or in a table."""

import re
from collections.abc import Iterator

from checker.cad.sheet import Text
from checker.drawing.notes.lines import (
    bars_in,
    clauses_in,
    kinds_in,
    line_of,
    lines_under,
    region_of,
    sentences_in,
)
from checker.drawing.notes.tabled import Tabled
from checker.drawing.texts.accents import joined_text
from checker.drawing.texts.marks import MARKS, kind_of_mark
from checker.drawing.texts.measures import IMPERIAL, imperial_mm, plain_quotes
from checker.drawing.texts.survey import Survey
from checker.model.provisions import Provision, Scope
from checker.vocabulary import marks_of

# A figure that is no diameter, no limit in a comparison, and no part of a longer number or a code.
_COVER = re.compile(
    r"(?<![\d.,ø<>≤≥x/a-z-])(?<![<>≤≥ø][= ])(?<![<>]= )(100|\d\d?(?:[.,]\d)?)"
    r"(?!(?![cm]m)[a-z%°]) ?(mm|cm)?(?![\d/x]|[.,]\d)"
)
# Without its accents, "bằng 25mm" (equal to) begins as "bảng 25" (a table) does.
_REFERENCE = r"(?<![a-z])(?<!lay )<reference>\W*[a-z]{0,3}(?>[\d.:/-]+)(?! ?[cm]m\b)"
_COVERS = (5.0, 100.0)  # mm; any other figure is about something else
_MOST_CM = 8.0  # a smaller figure with no unit is in cm
_LONGEST_ITEM = 70  # letters in a line of a list
_LEAD_IN = 1  # lines that may stand between a heading and its list


def _lists_cover(survey: Survey, part: str) -> bool:
    """ "sàn 15mm" goes on with a list of covers; "sàn dày 120" does not."""
    named = kinds_in(survey, part) or bars_in(survey, part)
    return bool(named) and not survey.words.pattern(r"<steel_grade>|ø|<concrete>|\bday\b|thick|thk").search(
        part
    )


def covers_under(survey: Survey, heading: Text) -> Iterator[Provision]:
    """`heading` has the word for cover."""
    line = line_of(survey, heading)
    parts = sentences_in(_without_number(line))
    first = next((i for i, part in enumerate(parts) if survey.words.says("cover", part)), 0)
    joined = "; ".join([parts[first], *(part for part in parts[first + 1 :] if _lists_cover(survey, part))])
    opening = joined.split(":")[0]
    common = Scope(kinds_in(survey, opening), _marks_in(survey, opening), bars_in(survey, opening))
    yield from _covers_in(survey, line, joined, common)
    for number, text in enumerate(lines_under(survey, heading)):
        line = line_of(survey, text)
        joined = _without_number(line)
        if number < _LEAD_IN and joined.endswith(":") and not re.search(r"\d", joined):
            continue
        if (
            not _lists_cover(survey, joined)
            or survey.words.says("cover", joined)
            or len(joined) > _LONGEST_ITEM
            or _is_next_note(heading, text)
        ):
            return
        yield from _covers_in(survey, line, joined, common)


def cover_in_table(survey: Survey, cell: Tabled) -> Iterator[Provision]:
    unit = " cm" if re.search(r"\bcm\b", cell.context) else ""
    if (match := _COVER.fullmatch(_in_mm(cell.text.plain) + unit)) and (value := _value(match)):
        words = cell.headings
        if kinds := kinds_in(survey, words):
            scope = Scope(kinds, bars=bars_in(survey, words), face=_face_in(survey, words))
            yield Provision("cover", cell.written, cell.region, scope, least=value)


def _is_next_note(heading: Text, text: Text) -> bool:
    own, other = (re.match(r"\W*(\d+)[.)] ", one.plain) for one in (heading, text))
    return bool(own and other and int(other[1]) == int(own[1]) + 1 and not heading.plain.endswith(":"))


def _without_number(line: list[Text]) -> str:
    return re.sub(r"^\W*\d+[.)] ", "", joined_text(line))


def _in_mm(text: str) -> str:
    return IMPERIAL.sub(lambda match: f"{round(imperial_mm(match[0]))}mm", plain_quotes(text))


def _value(match: re.Match[str]) -> float | None:
    value = float(match[1].replace(",", "."))
    value *= 10 if match[2] == "cm" or (not match[2] and value < _MOST_CM) else 1
    return value if _COVERS[0] <= value <= _COVERS[1] and (match[2] or value == round(value)) else None


def _covers_in(survey: Survey, line: list[Text], joined: str, common: Scope) -> Iterator[Provision]:
    joined = survey.words.pattern(_REFERENCE).sub(" ", _in_mm(joined))
    joined = re.sub(r"(?<=[a-z]{3})-(?=\d)", " ", joined)  # FOOTING-40mm
    kinds, written = common.kinds, " ".join(text.text for text in line)
    for match, clause in clauses_in(joined, _COVER):
        # "Dầm: 40 (ngoài trời), 15 (trong nhà)" gives beams both.
        kinds = kinds_in(survey, clause) or kinds
        if value := _value(match):
            marks, bars = _marks_in(survey, clause) or common.marks, bars_in(survey, clause) or common.bars
            scope = Scope(kinds, marks, bars, _face_in(survey, clause))
            yield Provision("cover", written, region_of(survey, line), scope, least=value)


def _marks_in(survey: Survey, text: str) -> frozenset[str]:
    """ "Móng M1: ..." is for that footing alone."""
    named = survey.words.pattern(
        rf"(?<![a-z])(?:<footing>|<noted_cap>|<beam>|<column>|<slab>|<stair>) ({MARKS})"
    )
    found = [match[1] for match in named.finditer(text) if kind_of_mark(survey.words, match[1])]
    return frozenset(mark for name in found for mark in marks_of(name))


def _face_in(survey: Survey, text: str) -> str:
    faces = [face for face in ("bottom", "top", "side") if survey.words.says(f"{face}_face", text)]
    return faces[0] if len(faces) == 1 else ""
