"""The anchorage, laps, mandrels and hooks that notes and typical details give, mostly in bar diameters."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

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
from checker.drawing.notes.tabled import Tabled
from checker.drawing.texts.accents import joined_text
from checker.drawing.texts.measures import imperial_in, number_in
from checker.drawing.texts.notation import DIAMETERS
from checker.drawing.texts.survey import Survey
from checker.model.provisions import ANY_DIAMETER, Provision, Scope, Topic, grade_key

TOPICS: tuple[Topic, ...] = ("anchorage", "lap", "bend", "hook")
# A figure outside these, in diameters, is about something else.
_PLAUSIBLE = {"anchorage": (5, 100), "lap": (10, 120), "bend": (1, 20), "hook": (2, 20)}
_TIMES = re.compile(
    r"(?<![\d.,a-z/ø-])(?<!\w\+)(?<!\w \+ )(\d{1,3}(?:[.,]\d\d?)?) ?(?:x ?|lan |times (?:the )?)?"
    r"(?:(?:bar )?dia(?:meters?)?|duong kinh|d[bs]?|ø|phi)(?![a-z\d]| ?\d{1,2}(?!\d|[.,]\d| ?d\b))"
)
_AT_LEAST = r"(?:<at_least>) ?(\d{2,4}) ?(mm|cm)?(?![\d%°]| ?(?:d\b|ø|%|do\b))"
_ANGLE = re.compile(r"(?<!\d)(90|135|180)(?!\d)(?! ?mm)")
_LONGEST_LINE = 200  # letters


def topics_in(survey: Survey, text: str) -> list[tuple[int, Topic]]:
    """With where each is named. In "móc neo" and "uốn móc" the hook is meant."""
    found = [
        (m.start(), topic) for topic in TOPICS for m in survey.words.word(f"noted_{topic}").finditer(text)
    ]
    return sorted(found)


def lengths_under(survey: Survey, heading: Text) -> Iterator[Provision]:
    """`heading` names a topic. The lines under it that name none go on with it."""
    line = line_of(survey, heading)
    line = line[:1] + [text for text in line[1:] if not (text.dimension or topics_in(survey, text.plain))]
    yield from _in_line(survey, line, None, Scope())
    topics = {topic for _, topic in topics_in(survey, heading.plain)}
    if len(topics) != 1 or (_TIMES.search(heading.plain) and heading.plain[-1] not in ",;"):
        return
    (topic,) = topics
    common = next(_scopes(survey, joined_text([heading]), Scope()))
    for text in lines_under(survey, heading):
        line = line_of(survey, text)
        said = joined_text(line)
        if text.dimension or topics_in(survey, said) or not _TIMES.search(said) or len(line) > 2:
            return
        yield from _in_line(survey, line, topic, common)


def _in_line(survey: Survey, line: list[Text], topic: Topic | None, common: Scope) -> Iterator[Provision]:
    words, whole = survey.words, with_signs(joined_text(line))[:_LONGEST_LINE]
    written, region = " ".join(text.text for text in line), region_of(survey, line)
    least = words.pattern(_AT_LEAST).search(whole)
    listed, floor = common, float(least[1]) * (10 if least[2] == "cm" else 1) if least else 0.0
    for sentence in sentences_in(whole):
        named = topics_in(survey, sentence)
        opening = sentence.split(":")[0] if ":" in sentence else ""
        if opening and not _TIMES.search(opening):
            common = next(_scopes(survey, opening, listed))
        for match, clause in _with_own_words(sentence):
            topic = next((one for at, one in reversed(named) if at < match.start()), topic)
            topic = topic or next((one for _, one in named), None)
            if topic is None or _is_other_length(survey, match, sentence if len(named) < 2 else clause):
                continue
            times = float(match[1].replace(",", ".")) * _radius_factor(survey, topic, clause, sentence)
            angle = _ANGLE.search(clause) or _ANGLE.search(sentence)
            for scope in _scopes(survey, _TIMES.sub(" ", clause), common):
                provision = Provision(topic, written, region, scope, times, floor if topic != "bend" else 0.0)
                yield from _if_plausible(survey, provision, sentence, float(angle[1]) if angle else None)
        topic = named[-1][1] if named else topic


def _is_other_length(survey: Survey, length: re.Match[str], clause: str) -> bool:
    """That of a weld, or a spacing. In "nối so le, chiều dài nối 45d" the lap has words of its own."""
    own = [part for part in clause.split(", ") if length[0] in part and topics_in(survey, part)]
    return survey.words.says("weld", clause) or survey.words.says("no_length", own[0] if own else clause)


def _with_own_words(sentence: str) -> list[tuple[re.Match[str], str]]:
    """Each length, with the words between the commas round it, if that parts it from the others."""
    commas = [0, *(match.end() for match in re.finditer(r", | va | and ", sentence)), len(sentence)]
    parts = [(list(_TIMES.finditer(sentence, a, b)), sentence[a:b]) for a, b in pairwise(commas)]
    if len(parts) > 1 and all(len(found) == 1 for found, _ in parts):
        return [(found[0], words) for found, words in parts]
    return list(clauses_in(sentence, _TIMES))


def length_in_table(survey: Survey, cell: Tabled) -> Iterator[Provision]:
    named = topics_in(survey, cell.headings) or topics_in(survey, cell.subject)
    if len({topic for _, topic in named}) > 1:  # the headings nearest to the cell tell which
        near = (topics_in(survey, one.plain) for one in (*cell.column, *cell.row))
        named = next((found for found in near if len({topic for _, topic in found}) == 1), [])
    headed = [
        c for c in cell.column if survey.words.pattern(r"<diameter_heading>(?: \(?mm\)?)?").fullmatch(c.plain)
    ]
    if not named or headed or any(survey.words.says(key, cell.headings) for key in ("weld", "no_length")):
        return
    topic, headings = named[0][1], with_signs(cell.headings)
    diameter = _diameter_of(survey, cell)
    times, least = _figure_of(cell, diameter)
    factor = _radius_factor(survey, topic, headings, cell.subject)
    caption = Scope(bars=bars_in(survey, cell.subject), stress=_one_of(survey, cell.subject, _STRESSES))
    angle = _ANGLE.search(cell.context)
    for scope in _scopes(survey, headings, caption) if times or least else ():
        scope = replace(scope, diameters=(diameter, diameter)) if diameter else scope
        provision = Provision(topic, cell.written, cell.region, scope, times * factor, least * factor)
        yield from _if_plausible(survey, provision, cell.context, float(angle[1]) if angle else None)


def _diameter_of(survey: Survey, cell: Tabled) -> float | None:
    """From the first cell of its row, or the top of its column."""
    size = survey.words.pattern(r"(?:ø|<diameter_sign>)? ?(\d\d?) ?(?:mm)? ?(?:<diameter_after>)?")
    for heading in (*cell.row[-1:], *cell.column[::-1][:2]):
        match = size.fullmatch(heading.plain)
        signed = not heading.plain.isdecimal() or (heading in cell.row and not _TIMES.search(cell.text.plain))
        if match and signed and DIAMETERS[0] <= int(match[1]) <= DIAMETERS[1]:
            return float(match[1])
    return None


def _figure_of(cell: Tabled, diameter: float | None) -> tuple[float, float]:
    """In diameters, or else in mm."""
    if match := _TIMES.search(cell.text.plain):
        return float(match[1].replace(",", ".")), 0.0
    figure = number_in(re.sub(r" ?[cm]m$", "", cell.text.plain))
    if not diameter:
        in_diameters = re.search(r"[(x] ?(?:d|ø)\b|/d\b|so lan|times", cell.context)
        return (figure or 0.0) if in_diameters else 0.0, 0.0
    if figure is None:
        return 0.0, imperial_in(cell.text.plain) or 0.0
    in_cm = re.search(r"\bcm\b", f"{cell.text.plain} {cell.context}")
    return 0.0, figure * (1000 if figure % 1 and not in_cm else 10 if in_cm else 1)


def _radius_factor(survey: Survey, topic: Topic, clause: str, sentence: str) -> int:
    """A mandrel's diameter is twice the bend's radius."""
    if topic != "bend":
        return 1
    said = (text for text in (clause, sentence) if survey.words.pattern("<radius>|<mandrel>").search(text))
    text = next(said, "")
    radius, mandrel = (survey.words.pattern(f"<{key}>").search(text) for key in ("radius", "mandrel"))
    return 2 if radius and not (mandrel and mandrel.start() < radius.start()) else 1


def _if_plausible(
    survey: Survey, provision: Provision, words: str, angle: float | None
) -> Iterator[Provision]:
    """Of hooks, only those of stirrups are read."""
    low, high = _PLAUSIBLE[provision.topic]
    times = provision.times or provision.least / max(provision.scope.diameters[0], 1.0)
    if not low <= times <= high:
        return
    if provision.topic != "hook":
        yield provision
    elif survey.words.says("stirrup", words) or angle == 135:
        yield replace(provision, scope=replace(provision.scope, bars="stirrup"), angle=angle)


_STRESSES, _SURFACES, _FACES = ("tension", "compression"), ("plain", "ribbed"), ("top", "bottom")


def _one_of(survey: Survey, text: str, keys: tuple[str, str]) -> str:
    said = [key for key in keys if survey.words.says(key, text)]
    return said[0] if len(said) == 1 else ""


def _scopes(survey: Survey, text: str, common: Scope) -> Iterator[Scope]:
    def grades(key: str) -> frozenset[str]:
        found = survey.words.pattern(rf"(?<![a-z\d])<{key}_grade>(?![a-z\d])").findall(text)
        return frozenset(map(grade_key, found))

    # "Neo thép dầm vào cột" is about the bars of beams.
    of_members = survey.words.pattern(r"(?<![a-z])<into>(?![a-z]).*").sub(" ", text)
    for diameters in diameters_in(text):
        yield Scope(
            kinds=kinds_in(survey, of_members) or common.kinds,
            bars=bars_in(survey, text) or common.bars,
            face=_one_of(survey, of_members, _FACES),
            diameters=common.diameters if diameters == ANY_DIAMETER else diameters,
            surface=_one_of(survey, text, _SURFACES) or common.surface,
            stress=_one_of(survey, text, _STRESSES) or common.stress,
            concrete=grades("concrete") or common.concrete,
            steel=grades("steel") or common.steel,
        )


def length_in_sketch(survey: Survey, title: Text, text: Text, labels: list[Text]) -> Iterator[Provision]:
    """A dimension such as "40d" in a typical detail of laps or of anchorage, with the words beside it."""
    topics = {topic for _, topic in topics_in(survey, title.plain)}
    match = _TIMES.fullmatch(text.plain.lstrip(">=≥ "))
    if match and len(topics) == 1 and topics <= {"lap", "anchorage"}:
        words = "; ".join(joined_text([one]) for one in (title, *labels))
        region = replace(region_of(survey, [text]), view=region_of(survey, [text, title]).view)
        for scope in _scopes(survey, words, Scope()):
            times = float(match[1].replace(",", "."))
            provision = Provision(next(iter(topics)), f"{title.text}: {text.text}", region, scope, times)
            yield from _if_plausible(survey, provision, words, None)
