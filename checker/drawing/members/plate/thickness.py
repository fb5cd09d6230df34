"""The thickness of a slab or a stair, as a tag, a note or a section gives it."""

import re
from collections.abc import Iterable

from checker.cad.sheet import Text
from checker.drawing.members.detailed import written
from checker.drawing.members.plate.scale import PictureScale
from checker.drawing.notes.lines import kinds_in, sentences_in
from checker.drawing.texts.measures import IMPERIAL, imperial_mm, plain_quotes
from checker.drawing.texts.survey import Survey
from checker.drawing.views.pictures import Picture
from checker.model.sheets import Box
from checker.model.values import Number, either

THICKNESSES = (60.0, 600.0)  # mm: of any slab
_USUAL_SECTION = 4000.0  # mm long, to tell the unit of its dimensions
_THIN = 5.0  # a slab's length in a section, over its thickness
_FIGURE = r"(\d+(?:[.,]\d+)?) ?(mm|cm|m)?"
_STATED = (
    rf"(?<![a-z\d])(?:h ?[sb]? ?[=:]|[ted] ?=) ?{_FIGURE}(?![\dx])",
    rf"(?<![a-z\d])<thickness>(?: [a-z]+){{0,4}}? ?[=:]? ?{_FIGURE}(?![\dx])",
    rf"(?<![\d.,x@]){_FIGURE} ?<thickness>(?![a-z])",
)
_LONGEST_TAG = 30  # letters


def stated_in(survey: Survey, text: str) -> list[float]:
    """In mm. Blinding, finishes and walls have thicknesses too."""
    found = []
    text = IMPERIAL.sub(lambda match: f"{imperial_mm(match[0]):g}mm", plain_quotes(text))
    for sentence in (part for whole in sentences_in(text) for part in whole.split(", ")):
        if any(survey.words.says(key, sentence) for key in ("not_structural", "cover", "finish", "wall")):
            continue
        for match in (m for template in _STATED for m in survey.words.pattern(template).finditer(sentence)):
            figure = float(match[1].replace(",", "."))
            units = {"mm": [1.0], "cm": [10.0], "m": [1000.0]}.get(match[2], survey.units)
            found += [figure * u for u in units if THICKNESSES[0] <= figure * u <= THICKNESSES[1]][:1]
    return found


def tagged(survey: Survey, texts: Iterable[Text]) -> list[float]:
    """By short texts such as "hs=120"."""
    tags = (text for text in texts if len(text.text) < _LONGEST_TAG and not text.dimension)
    return [thickness for text in tags for thickness in stated_in(survey, text.plain)]


def noted(survey: Survey, kind: str) -> list[float]:
    """By any text of the sheet that names this kind of member."""
    texts = (text for text in survey.sheet.texts if re.search(r"\d", text.plain) and " " in text.plain)
    sentences = (sentence for text in texts for sentence in sentences_in(text.plain))
    own = (s for s in sentences if survey.words.says(kind, s) and kind in kinds_in(survey, s))
    return [thickness for sentence in own for thickness in stated_in(survey, sentence)]


def dimensioned(section: Picture) -> list[float]:
    """Between two long lines, across a slab's section, which may be drawn upright."""
    axis = int(section.core.height > section.core.width)
    scale, found = PictureScale(section, section.core.turned(axis).width, _USUAL_SECTION), []
    for dimension in (d for d in scale.dimensions if d.axis == 1 - axis and d.value):
        low, high = section.core.range(axis)
        probes = (
            Box(low, at, high, at).grown(0, scale.slack).turned(axis) for at in dimension.box.range(1 - axis)
        )
        lengths = [
            max((e.length for e in section.linework.edges(axis, probe)), default=0.0) for probe in probes
        ]
        value = dimension.value or 0.0
        if min(lengths) > _THIN * dimension.drawn and THICKNESSES[0] <= value <= THICKNESSES[1]:
            found.append(value)
    return found


def one_thickness(thicknesses: list[float]) -> Number:
    """Where several are given, any may be the one at a place. The commonest is shown."""
    ordered = sorted(dict.fromkeys(thicknesses), key=thicknesses.count, reverse=True)
    return (
        either(ordered, "thickness") if len(ordered) > 1 else written(next(iter(ordered), None), "thickness")
    )
