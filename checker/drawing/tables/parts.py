"""Makes callouts and sizes of figures that a table gives in cells of their own."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from checker.cad.sheet import Text
from checker.drawing.tables.ruling import Cell
from checker.drawing.texts.measures import imperial_in, number_in
from checker.drawing.texts.survey import Callout, Survey

_USUAL_SIDE = 300.0  # mm, to tell the unit of a figure
# The list of headings for each part. The first that fits wins.
_HEADINGS = {
    "legs": "legs_heading",
    "spacing": "spacing_heading",
    "diameter": "diameter_heading",
    "count": "number_heading",
    "width": "width_heading",
    "depth": "depth_heading",
}


def part_of(survey: Survey, text: str, heading: str) -> tuple[str, str] | None:
    """What a cell gives, and its figure. Its own signs tell that, or else its heading does."""
    words = survey.words
    wording = survey.notation.parse(text)
    if wording and len(wording.specs) == 1 and not (wording.specs[0].count or wording.specs[0].spacings):
        return "diameter", text
    if match := words.pattern(r"<spacing_sign> ?(\d\d.*)|(\d.*?) ?<centres>\.?").fullmatch(text):
        return "spacing", match[1] or match[2]
    if match := words.pattern(r"(\d+) ?<count_word>").fullmatch(text):
        return "count", match[1]
    if not re.fullmatch(r"[\d.,/ '\"-]*\d['\"]*(?: ?mm)?", text):
        return None
    name = next((name for name, key in _HEADINGS.items() if words.says(key, heading)), None)
    return (name, f"ø{text}" if name == "diameter" else text) if name else None


def side_in(survey: Survey, text: str) -> float | None:
    """A width or a depth, in mm."""
    figure = number_in(text.removesuffix("mm").strip())
    if not figure:
        return imperial_in(text)
    return min((figure * unit for unit in survey.units), key=lambda side: abs(math.log(side / _USUAL_SIDE)))


def joined(survey: Survey, parts: Iterable[tuple[str, str, Cell]]) -> Iterator[Callout]:
    """`parts` are in the table's order. A second spacing is of the same stirrups; any other repeat is not."""
    group: dict[str, tuple[str, Cell]] = {}
    for name, figure, cell in parts:
        if name in group:
            yield from _callout(survey, group)
            group = {key: part for key, part in group.items() if name == "spacing" and key != "count"}
        group[name] = (figure, cell)
    yield from _callout(survey, group)


def _callout(survey: Survey, group: dict[str, tuple[str, Cell]]) -> Iterator[Callout]:
    if "diameter" not in group or not group.keys() & {"count", "spacing"}:
        return
    figures = {name: figure for name, (figure, _) in group.items()}
    spacing = f" @{figures['spacing']}" if "spacing" in figures else ""
    if wording := survey.notation.parse(figures["diameter"] + spacing):
        spec = wording.specs[0]
        for name in ("count", "legs"):
            if figures.get(name, "").isdecimal() and int(figures[name]):
                spec = replace(spec, **{name: int(figures[name])})  # type: ignore[arg-type]
        texts: list[Text] = [*group["diameter"][1].texts]
        texts += [text for name, (_, cell) in group.items() if name != "diameter" for text in cell.texts]
        survey.claimed.update(texts)
        yield Callout(texts, [spec], wording.words, cell=group["diameter"][1].box)
