"""Puts together the texts that a plot has broken up: letters into lines, and lines into paragraphs."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

from checker.cad.encodings import decode, encoding_of, likeliest_encoding
from checker.cad.sheet import Text
from checker.model.sheets import XY
from checker.pdf.lettering import SPACE, Run
from checker.pdf.shapes import Shape, handle_of, offsets

# In text heights.
_TOUCHING = 0.08
_SAME_LINE = (-0.8, 1.3)  # between two pieces of one line
_LINE_PITCH = (1.15, 1.95)
_ALIGNED = 0.35

_WRAPPED = 6  # words, in a line that may have been too long for its paragraph
_ITEM = re.compile(r"[-+*•]|\(?\w{1,3}[.)/] ")


class Interruptions:
    """The pieces of one text are painted with no line between them."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        self._orders = [shape.order for shape in shapes]

    def between(self, first: int, second: int) -> bool:
        return bisect_left(self._orders, first) != bisect_left(self._orders, second)


def join_lines(runs: list[Run], painted: Interruptions, is_ruled: Callable[[XY, XY], bool]) -> list[Run]:
    """A change of font begins a new object, and some drivers write each letter as one. Decodes them too.

    `is_ruled` tells whether a line runs between two points, as it does between the cells of a table.
    """
    lines: list[list[Run]] = []
    for run in runs:
        last = lines[-1][-1] if lines else None
        if (
            last
            and not painted.between(last.source.order, run.source.order)
            and _runs_on(last, run, is_ruled)
        ):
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


def _runs_on(last: Run, run: Run, is_ruled: Callable[[XY, XY], bool]) -> bool:
    along, up = (value / last.height for value in offsets(run.origin, last.origin, last.direction))
    gap = along - last.width / last.height
    seen_alike = (last.source.hidden, last.source.invisible) == (run.source.hidden, run.source.invisible)
    in_line = abs(last.angle - run.angle) < 1 and abs(up) < _ALIGNED and along > 0
    if not (seen_alike and in_line and _SAME_LINE[0] < gap < _SAME_LINE[1]):
        return False
    return gap < _TOUCHING or (
        last.source.pen == run.source.pen and not is_ruled(last.at(last.width), run.at(0))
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
    space = min(line.width / len(letters), line.height)
    before, after = (space * (len(letters) - len(kept)) for kept in (letters.lstrip(), letters.rstrip()))
    words, width = " ".join(letters.split()), max(line.width - before - after, line.height / 4)
    layer, handle = line.source.pen.layer, handle_of(page, order)
    return Text(words, line.at(before, 0), line.height, width, line.angle, layer, handle, owner=order)


def join_paragraphs(texts: list[Text], painted: Interruptions) -> list[Text]:
    """Lines that are painted each under the last were one text. A sentence that was wrapped is one line again."""
    kept: list[Text] = []
    above: Text | None = None
    for text in sorted(texts, key=lambda text: text.owner):
        follows = above and not painted.between(above.owner, text.owner) and _is_next_line(above, text)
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
