"""Puts together the texts that a plot has broken up: letters into lines, and lines into paragraphs."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import shapely

from checker.cad.encodings import decode, encoding_of, likeliest_encoding
from checker.cad.sheet import Index, Text
from checker.model.sheets import XY, Box
from checker.pdf.lettering import SPACE, Run
from checker.pdf.shapes import Shape, handle_of, offsets

# In text heights.
_TOUCHING = 0.08
_SAME_LINE = (-0.8, 1.3)  # between two pieces of one line
_LINE_PITCH = (1.15, 1.95)
_ALIGNED = 0.35

_WRAPPED = 6  # words, in a line that may have been too long for its paragraph
_ITEM = re.compile(r"[-+*•]|\(?\w{1,3}[.)/] ")


class _Between:
    """What is painted between two pieces of text."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        self._shapes, self._orders = shapes, [shape.order for shape in shapes]

    def in_time(self, first: int, second: int) -> bool:
        """The pieces of one text follow each other with no line between them."""
        return bisect_left(self._orders, first) != bisect_left(self._orders, second)

    @cached_property
    def _lines(self) -> Index[Shape]:
        return Index((shape for shape in self._shapes if not shape.filled), lambda shape: shape.box)

    def in_place(self, a: XY, b: XY) -> bool:
        """As a rule is between the cells of a table."""
        gap = shapely.LineString([a, b])
        return any(
            gap.intersects(shapely.LineString(line.points)) for line in self._lines(Box.around((a, b)))
        )


def join_lines(runs: list[Run], shapes: Sequence[Shape]) -> list[Run]:
    """A change of font begins a new object, and some drivers write each letter as one. Decodes them too."""
    between = _Between(shapes)
    lines: list[list[Run]] = []
    for run in runs:
        last = lines[-1][-1] if lines else None
        if last and _runs_on(last, run, between):
            gap = offsets(run.origin, last.origin, last.direction)[0] - last.width
            last.letters += " " if gap > SPACE * last.height else ""
            if run.font == last.font:
                lines[-1][-1] = _joined([last, run])
            else:
                lines[-1].append(run)
        else:
            lines.append([run])
    _decode([run for line in lines for run in line])
    return [line for line in map(_joined, lines) if line.letters.strip()]


def _runs_on(last: Run, run: Run, between: _Between) -> bool:
    along, up = (value / last.height for value in offsets(run.origin, last.origin, last.direction))
    gap = along - last.width / last.height
    seen_alike = (last.source.hidden, last.source.invisible) == (run.source.hidden, run.source.invisible)
    in_line = abs(last.angle - run.angle) < 1 and abs(up) < _ALIGNED and along > 0
    if between.in_time(last.source.order, run.source.order):
        return False
    if not (seen_alike and in_line and _SAME_LINE[0] < gap < _SAME_LINE[1]):
        return False
    return (gap < _TOUCHING and not last.letters.endswith(" ")) or (
        last.source.pen == run.source.pen
        and not between.in_place(
            last.at(last.width - last.height / 2 * last.letters.endswith(" ")), run.at(0)
        )
    )


def _joined(runs: list[Run]) -> Run:
    first = runs[0]
    width = max(offsets(run.origin, first.origin, first.direction)[0] + run.width for run in runs)
    height = max(runs, key=lambda run: len(run.letters)).height
    return replace(first, letters="".join(run.letters for run in runs), width=width, height=height)


def _decode(runs: list[Run]) -> None:
    by_font: dict[str, list[Run]] = defaultdict(list)
    for run in runs:
        by_font[run.font].append(run)
    for font, own in by_font.items():
        named, capitals = encoding_of(font.split("+")[-1])  # a subset's name has six letters before it
        encoding = likeliest_encoding([run.letters for run in own], named)
        for run in own:
            run.letters = decode(run.letters, (encoding, capitals))


def as_text(line: Run, page: int) -> Text:
    """Without the spaces at its ends."""
    letters, order = line.letters, line.source.order
    space = line.height / 2
    before, after = (space * (len(letters) - len(kept)) for kept in (letters.lstrip(), letters.rstrip()))
    words, width = " ".join(letters.split()), max(line.width - before - after, line.height / 4)
    layer, handle = line.source.pen.layer, handle_of(page, order)
    return Text(words, line.at(before, 0), line.height, width, line.angle, layer, handle, owner=order)


def join_paragraphs(texts: list[Text], shapes: Sequence[Shape]) -> list[Text]:
    """Lines that are painted each under the last were one text. A wrapped sentence is one line again."""
    between, kept = _Between(shapes), list[Text]()
    above: Text | None = None
    for text in sorted(texts, key=lambda text: text.owner):
        follows = above and not between.in_time(above.owner, text.owner) and _is_next_line(above, text)
        if above and follows and _is_wrapped(kept[-1].text, above.text, text.text):
            kept[-1] = replace(kept[-1], text=f"{kept[-1].text} {text.text}")
        else:
            kept.append(replace(text, owner=kept[-1].owner) if follows else text)
        above = text
    return kept


def _is_next_line(above: Text, text: Text) -> bool:
    along, up = (value / above.height for value in above.local(text.origin))
    spare = (above.width - text.width) / above.height
    aligned = min(abs(along), abs(along - spare / 2), abs(along - spare)) < _ALIGNED
    indented = bool(_ITEM.match(above.text)) and 0 < along < 4
    alike = abs(text.angle - above.angle) < 1 and abs(text.height / above.height - 1) < 0.1
    return (
        alike
        and above.layer == text.layer
        and (aligned or indented)
        and _LINE_PITCH[0] < -up < _LINE_PITCH[1]
    )


def _is_wrapped(sentence: str, above: str, below: str) -> bool:
    is_open = len(above.split()) >= _WRAPPED and above[-1] not in ".:;"
    return is_open and not _ITEM.match(below) and (below[0].islower() or bool(_ITEM.match(sentence)))
