"""Finds the bar callouts of a sheet, joining those that are split over several texts."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace

from checker.cad.sheet import Circle, Text
from checker.drawing.texts.measures import number_in
from checker.drawing.texts.notation import Wording, is_mark, tidy_mark
from checker.drawing.texts.survey import Callout, Survey
from checker.model.sheets import Box

# Gaps between the parts of one callout, in text heights.
_COUNT_GAP, _WORD_GAP, _ROW_GAP = 1.9, 3.3, 2.3
_MOST_LINES = 4  # of one callout
# Nominal diameters in mm, from ASTM A615.
_BAR_NUMBERS: dict[float, float] = {
    3: 9.5,
    4: 12.7,
    5: 15.9,
    6: 19.1,
    7: 22.2,
    8: 25.4,
    9: 28.7,
    10: 32.3,
    11: 35.8,
}


@dataclass(eq=False)
class _Draft:
    texts: list[Text]
    joined: str
    wording: Wording
    mark: str = ""

    @property
    def anchor(self) -> Text:
        return self.texts[0]


def find_bubbles(survey: Survey) -> dict[Text, Circle]:
    """Marks written in a circle, or in a small polygon."""
    bubbles = {}
    for text in survey.free_texts():
        if is_mark(text.plain) and not text.dimension:
            around = Box.at(text.centre, 2 * text.height)
            rings = survey.sheet.circles_in(around) + [
                Circle(s.box.centre, s.box.width / 2, s.layer, s.handle)
                for s in {segment.stroke: None for segment in survey.lines(around)}
                if len(s.points) > 6 and s.points[0] == s.points[-1] and s.box.height > text.height
            ]
            rings = [
                ring
                for ring in rings
                if 0.55 < ring.radius / text.height < 3.5
                and math.dist(ring.centre, text.centre) < 0.75 * ring.radius
            ]
            if rings:
                bubbles[text] = min(rings, key=lambda ring: ring.radius)
    return bubbles


def find_callouts(survey: Survey, bubbles: dict[Text, Circle]) -> None:
    """Marks in circles are joined later, along the leaders."""
    drafts = _tags(survey)
    drafts += _sentences(survey)
    for text in survey.free_texts():
        if text not in bubbles and (wording := survey.notation.parse(text.plain)):
            drafts.append(_Draft([text], text.plain, wording))
    survey.claimed |= {text for draft in drafts for text in draft.texts}
    joiner = _Joiner(survey, set(bubbles))
    for direction in (-1, 1):
        for draft in drafts:
            joiner.along(draft, direction)
    for _ in range(2):
        joiner.across(drafts)
    for draft in _without_asides(drafts):
        wording, first = draft.wording, draft.wording.specs[0]
        if wording.lettered and not (
            first.count or first.spacings or first.length or first.mark or draft.anchor.tag
        ):
            survey.claimed -= set(draft.texts)
            continue
        specs = [replace(first, mark=first.mark or draft.mark), *wording.specs[1:]]
        callout = Callout(draft.texts, specs, wording.words, wording.prose and not first.length)
        callout.bubbles = [bubbles[text] for text in draft.texts if text in bubbles]
        joiner.remarks(callout)
        survey.callouts.append(callout)
    for text in survey.free_texts():
        if text not in bubbles and text not in survey.claimed and (repeat := joiner.repeated(text)):
            survey.callouts.append(repeat)
            survey.claimed.update(repeat.texts)
    for text in survey.free_texts():
        if text not in bubbles and (spec := survey.notation.partial(text.plain)):
            survey.callouts.append(Callout([text], [spec]))
            survey.claimed.update([text] if spec.spacings or not text.dimension else [])
    _size_numbered_bars(survey)


def _sentences(survey: Survey) -> list[_Draft]:
    """A callout in words may run over several lines of one text, none of which says it all."""
    paragraphs: dict[int, list[Text]] = defaultdict(list)
    for text in survey.free_texts():
        if not text.tag:
            paragraphs[text.owner].append(text)
    broken = [[text, under] for text in survey.free_texts() if (under := _continuation(survey, text))]
    drafts = []
    for lines in (*paragraphs.values(), *broken):
        if not 1 < len(lines) <= _MOST_LINES or survey.claimed.intersection(lines):
            continue
        joined = " ".join(line.plain for line in lines)
        alone = [wording for line in lines if (wording := survey.notation.parse(line.plain))]
        wording = survey.notation.parse(joined)
        if wording and len(alone) < 2 and len(wording.specs) == 1 and (wording.prose or not alone):
            drafts.append(_Draft(lines, joined, wording))
            survey.claimed.update(lines)
    return drafts


def _continuation(survey: Survey, text: Text) -> Text | None:
    """The line under one that breaks off in a list of spacings."""
    if not re.search(r"@.*[+,&] ?@?$", text.plain):
        return None
    under = [t for t in survey.free_texts(text.box.grown(0, text.height)) if t.centre[1] < text.box.y0]
    return max(under, key=lambda other: other.centre[1], default=None)


def _size_numbered_bars(survey: Survey) -> None:
    """#4 is an American bar of half an inch, but #12 is 12 mm. The sheet's other bars tell which is meant."""
    numbers = {spec.diameter for callout in survey.callouts for spec in callout.specs if spec.numbered}
    if survey.in_inches and numbers <= _BAR_NUMBERS.keys() and numbers - {6, 8, 10}:
        for callout in survey.callouts:
            callout.specs = [
                replace(spec, diameter=_BAR_NUMBERS[spec.diameter]) if spec.numbered else spec
                for spec in callout.specs
            ]


def _tags(survey: Survey) -> list[_Draft]:
    """Blocks whose attributes say which is the mark, the diameter and the spacing."""
    blocks: dict[int, list[Text]] = defaultdict(list)
    for text in survey.free_texts():
        if text.tag:
            blocks[text.owner].append(text)
    drafts = []
    for texts in blocks.values():
        named = {
            key: found[0]
            for key in ("diameter", "spacing", "count", "mark")
            if (found := [t for t in texts if survey.words.names(f"{key}_tag", t.tag.lower())])
        }
        mark = named.pop("mark", None)
        others = [t for t in texts if t is not mark and survey.notation.parse(t.plain)]
        if "diameter" not in named and len(others) == 1:
            named = {"diameter": others[0]} | named
        if "diameter" not in named:
            continue
        parts = {key: text.plain for key, text in named.items()}
        for key, sign in (("diameter", "ø"), ("spacing", "@")):
            if re.fullmatch(r"[\d.,/ -]+", parts.get(key, "")):
                parts[key] = sign + parts[key]
        joined = " ".join(parts.get(key, "") for key in ("count", "diameter", "spacing")).strip()
        if wording := survey.notation.parse(joined):
            used = [*named.values(), *filter(None, [mark])]
            drafts.append(_Draft(used, joined, wording, tidy_mark(mark.plain) if mark else ""))
            survey.claimed |= set(used)
    return drafts


def _without_asides(drafts: list[_Draft]) -> list[_Draft]:
    """A later line in brackets explains the callout above it: "(2-Y8 on one face)"."""
    first: dict[int, _Draft] = {}
    kept = []
    for draft in drafts:
        main = first.setdefault(draft.anchor.owner, draft)
        if main is not draft and draft.anchor.text.startswith("(") and draft.wording.prose:
            main.texts += draft.texts
        else:
            kept.append(draft)
    return kept


class _Joiner:
    def __init__(self, survey: Survey, circled: set[Text]) -> None:
        self.survey, self.circled = survey, circled

    def _near(self, texts: list[Text]) -> list[Text]:
        anchor = texts[0]
        box = Box.of(text.box for text in texts).grown(_WORD_GAP * anchor.height)
        return [
            text
            for text in self.survey.free_texts(box)
            if text not in self.circled
            and abs((text.angle - anchor.angle + 180) % 360 - 180) < 5
            and 0.6 < text.height / anchor.height < 1.6
            and (text.dimension is None or text.dimension is anchor.dimension)
        ]

    def _join(self, draft: _Draft, text: Text, joined: str) -> bool:
        """Only if it adds to the callout."""
        wording = self.survey.notation.parse(joined)
        if not wording or wording.prose > draft.wording.prose or wording.specs == draft.wording.specs:
            return False
        if [spec.diameter for spec in wording.specs] != [spec.diameter for spec in draft.wording.specs]:
            return False
        draft.texts.append(text)
        draft.joined, draft.wording = joined, wording
        self.survey.claimed.add(text)
        return True

    def along(self, draft: _Draft, direction: int) -> None:
        end = draft.anchor
        while True:
            gaps = []
            for text in self._near([end]):
                u, v = end.local(text.origin)
                gap = (u - end.width if direction > 0 else -u - text.width) / end.height
                if abs(v) < 0.4 * end.height and u * direction > 0:
                    gaps.append((gap, text))
            if not gaps:
                return
            gap, end = min(gaps, key=lambda pair: pair[0])
            number = number_in(end.plain) if end.plain[0] != "(" else None
            if number is not None and direction < 0:
                fits = gap < _COUNT_GAP and number < 400 and end.layer == draft.anchor.layer
            else:
                fits = gap < _WORD_GAP and (number is None or draft.wording.unfinished)
            joined = f"{draft.joined} {end.plain}" if direction > 0 else f"{end.plain} {draft.joined}"
            if not (fits and self._join(draft, end, joined)):
                return

    def across(self, drafts: list[_Draft]) -> None:
        """The rows above and below. Where two callouts could take a text, the nearer does."""
        offers = []
        for draft in drafts:
            anchor = draft.anchor
            spans = [(anchor.local(text.origin), text.width) for text in draft.texts]
            start, end = min(u for (u, _), _ in spans), max(u + width for (u, _), width in spans)
            for text in self._near(draft.texts):
                u, v = anchor.local(text.origin)
                rows = min(abs(v - row) for (_, row), _ in spans) / anchor.height
                aside = max(start - u - text.width, u - end, 0.0) / anchor.height
                if abs(v) > 0.4 * anchor.height and rows < _ROW_GAP and aside < 1.2:
                    # A spacing is written under its diameter far more often than over it.
                    offers.append((round(rows + (v > 0) * 0.8, 1), u, draft, text, v))
        for *_, draft, text, v in sorted(offers, key=lambda offer: offer[:2]):
            if text in self.survey.claimed:
                continue
            last, addition = draft.wording.specs[-1], text.plain
            if text.plain[0] != "(" and (number := number_in(text.plain)) and not draft.wording.unfinished:
                if last.count or last.spacings or v > 0 or not 50 <= number <= 400:
                    continue
                addition = f"@{text.plain}"
            self._join(draft, text, f"{draft.joined} {addition}")

    def repeated(self, spacing: Text) -> Callout | None:
        """ "11", "N1" and "C/13" as three texts: bars whose diameter is given elsewhere, with their mark."""
        words = self.survey.words
        if not words.pattern(r"<spacing_sign> ?\d+").fullmatch(spacing.plain):
            return None
        marks = [t for t in self._near([spacing]) if words.pattern(r"<mark_sign> ?\d+").fullmatch(t.plain)]
        mark = min(marks, key=lambda text: text.box.gap(spacing.box), default=None)
        if mark is None:
            return None
        counts = [t for t in self._near([mark]) if t.plain.isdecimal() and t.layer == mark.layer]
        texts = [*sorted(counts, key=lambda text: text.box.gap(mark.box))[:1], mark, spacing]
        spec = self.survey.notation.partial(" ".join(text.plain for text in texts))
        return Callout(texts[::-1], [spec]) if spec else None

    def remarks(self, callout: Callout) -> None:
        """Words next to a callout that say what its bars are for."""
        words, notation = self.survey.words, self.survey.notation
        for text in self._near(callout.texts):
            if text.box.gap(callout.box) > 1.6 * callout.height:
                continue
            layer = words.names("inner_layer", text.plain)
            said = notation.remarks(text.plain) if not re.search(r"\d", text.plain) else frozenset()
            if layer or (said and len(text.plain) < 30):
                callout.words |= said | ({"inner_layer"} if layer else set())
                callout.texts.append(text)
                self.survey.claimed.add(text)
