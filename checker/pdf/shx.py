"""Text that is plotted as strokes, with its words in an annotation over them or in invisible text."""

import ctypes
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from statistics import median, mode
from typing import Any

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium
import shapely

from checker.cad.encodings import unescape
from checker.model.sheets import Box
from checker.pdf.lettering import Run
from checker.pdf.painting import Painting, TextObject
from checker.pdf.shapes import POINT, Shape

_AUTHOR = "AutoCAD SHX Text"
_ROUNDING = POINT  # an annotation's corners are whole points
MARGIN = 2.7 * POINT  # that an annotation leaves round its text
_FILLED = 0.35  # of its annotation's longer side, that a text's strokes must span
_STRAYS = 2  # strokes in a row that may reach out of an annotation, as a tail or an accent does
_WORD_GAP = 2.5  # times the size of a stroke
_MOST_JUMPS = 3  # from the strokes of other texts, at each end
_PITCHES = (0.45, 1.2)  # of letters, over their height
_LONGEST_MARK = 4  # letters, in a circle
_SHORT = 16  # letters, which are seldom set in two lines
_LONGEST_STROKE = 2.2  # times the height of its line
# Against an uneven margin of one point.
_IN_TURN, _UNLIKE = 1.5, 5.0
_TALL = 0.6  # of a line's height: shorter strokes may be accents or hyphens


@dataclass(frozen=True)
class Caption:
    """The words of some strokes."""

    words: str
    box: Box


@dataclass
class Annotations:
    captions: list[Caption] = field(default_factory=list)
    markups: list[Caption] = field(default_factory=list)  # text that someone has typed over the drawing


def read_annotations(page: pypdfium2.PdfPage, painting: Painting) -> Annotations:
    found, corners = Annotations(), pdfium.FS_RECTF()
    for i in range(pdfium.FPDFPage_GetAnnotCount(page)):
        annotation = pdfium.FPDFPage_GetAnnot(page, i)
        words = _value(annotation, b"Contents")
        if words.strip() and pdfium.FPDFAnnot_GetRect(annotation, corners):
            box = painting.matrix.box(corners.left, corners.bottom, corners.right, corners.top)
            if _value(annotation, b"T") == _AUTHOR:
                found.captions.append(Caption(unescape(words), box))
            elif pdfium.FPDFAnnot_GetSubtype(annotation) == pdfium.FPDF_ANNOT_FREETEXT:
                found.markups.append(Caption(words, box))
        pdfium.FPDFPage_CloseAnnot(annotation)
    return found


def _value(annotation: Any, key: bytes) -> str:
    size = pdfium.FPDFAnnot_GetStringValue(annotation, key, None, 0)
    buffer = (pdfium.FPDF_WCHAR * (size // 2 + 1))()
    pdfium.FPDFAnnot_GetStringValue(annotation, key, buffer, ctypes.sizeof(buffer))
    return bytes(buffer).decode("utf-16-le", "replace").rstrip("\0")


def take_glyphs(shapes: list[Shape], captions: Sequence[Caption]) -> tuple[list[Run], list[Shape]]:
    """The texts, and the shapes that are left. A caption with no strokes under it is out of sight."""
    if not (captions and shapes):
        return [], shapes
    # Dots and wide lines are most of a plot's shapes, and letters are seldom filled.
    lines = [shape for shape in shapes if not shape.filled]
    found = _glyphs(lines, captions)
    lacking = [caption for caption in captions if caption not in found]
    found |= _glyphs(shapes, lacking) if lacking else {}
    taken = {glyph for glyphs in found.values() for glyph in glyphs}
    angles = {caption: _angle(glyphs, caption) for caption, glyphs in found.items()}
    usual = mode([angle for angle in angles.values() if angle is not None] or [0])
    texts: list[Run] = []
    for caption, glyphs in sorted(found.items(), key=lambda pair: pair[1][0].order):
        angle = angles[caption]
        texts += _texts(caption, glyphs, usual if angle is None else angle)
    return texts, [shape for shape in shapes if shape not in taken]


def _glyphs(shapes: list[Shape], captions: Sequence[Caption]) -> dict[Caption, list[Shape]]:
    """The strokes of one text are painted one after the other with one pen, and texts in their own order."""
    if not shapes:
        return {}
    boxes = np.array([shape.box for shape in shapes])
    reach = np.array([caption.box.grown(_ROUNDING) for caption in captions])
    owners, near = shapely.STRtree(shapely.box(*boxes.T)).query(shapely.box(*reach.T))
    inside = np.all((boxes[near, :2] >= reach[owners, :2]) & (boxes[near, 2:] <= reach[owners, 2:]), axis=1)
    within: dict[int, list[int]] = {}
    for owner, i in zip(owners[inside].tolist(), near[inside].tolist(), strict=True):
        within.setdefault(owner, []).append(i)
    found, taken, last = {}, set[int](), -1
    for owner, indices in sorted(within.items()):
        caption = captions[owner]
        runs = list(_runs(shapes, _may_be_glyphs(shapes, sorted(set(indices) - taken), caption)))
        following = next((run for run in runs if run[0] > last and len(run) > 1), None)
        parts = [(part, run is following) for run in runs for part in _stretches(shapes, run, caption)]
        if len(parts) > 1:
            costs = [
                _misfit([shapes[i] for i in part], caption) - _IN_TURN * in_turn for part, in_turn in parts
            ]
            parts = [parts[costs.index(min(costs))]]
        best = parts[0][0] if parts else []
        if best and (len(caption.words.strip()) == 1 or _spans([shapes[i] for i in best], caption)):
            found[caption], last = [shapes[i] for i in best], best[-1]
            taken.update(best)
    return found


def _may_be_glyphs(shapes: list[Shape], indices: list[int], caption: Caption) -> list[int]:
    """The line under a title and the circle round a mark may lie within the annotation too."""

    def is_foreign(shape: Shape) -> bool:
        if shape.closed and not shape.filled and len(caption.words) <= _LONGEST_MARK:
            inside = shape.box.grown(-shape.size / 10)
            return any(inside.holds(shapes[i].box[:2]) and inside.holds(shapes[i].box[2:]) for i in indices)
        return len(shape.points) == 2 and shape.size > min(caption.box.width, caption.box.height) - MARGIN

    return [i for i in indices if not is_foreign(shapes[i])]


def _runs(shapes: list[Shape], indices: list[int]) -> Iterator[list[int]]:
    run = indices[:1]
    for before, i in pairwise(indices):
        if i - before > _STRAYS + 1 or shapes[i].pen != shapes[before].pen:
            yield run
            run = []
        run.append(i)
    yield from [run] if run else []


def _stretches(shapes: list[Shape], run: list[int], caption: Caption) -> Iterator[list[int]]:
    """The texts before and after one may reach into its annotation. The pen jumps between them."""
    size = max(median(shapes[i].size for i in run), _ROUNDING / 4)
    across = int(caption.box.width > caption.box.height)
    boxes = [shapes[i].box for i in run]
    jumps = [
        i
        for i in range(1, len(run))
        if boxes[i].gap(boxes[i - 1]) > _WORD_GAP * size
        or all(boxes[i].overlap(before, across) < -size / 3 for before in boxes[max(i - _STRAYS - 1, 0) : i])
    ]
    for start in [0, *jumps[:_MOST_JUMPS]]:
        yield from (run[start:end] for end in [*jumps[-_MOST_JUMPS:], len(run)] if end > start)


def _misfit(glyphs: list[Shape], caption: Caption) -> float:
    """Least for strokes that leave an even margin in the annotation, and could be its letters."""
    box, whole = Box.of(glyph.box for glyph in glyphs), caption.box
    margins = [box.x0 - whole.x0, box.y0 - whole.y0, whole.x1 - box.x1, whole.y1 - box.y1]
    margin = sum(margins) / len(margins)
    uneven = sum(abs(one - margin) for one in margins) + abs(margin - MARGIN)
    uneven += 3 * max(0.0, MARGIN / 2 - min(margins))
    letters = len(caption.words.replace(" ", ""))
    too_few = max(0.0, 1 - len(glyphs) / letters)
    unlike = too_few + (_unlike_lines(glyphs, caption) if sum(map(str.isalnum, caption.words)) > 1 else 0.0)
    return uneven / max(_ROUNDING, min(whole.width, whole.height) / 8) + _UNLIKE * unlike


def _unlike_lines(glyphs: list[Shape], caption: Caption) -> float:
    """0 for lines of letters that have just room for its words."""
    angle = _angle(glyphs, caption) or 0
    rows = _rows([_upright(glyph.box, angle) for glyph in glyphs], caption.words)
    height = max(row.height for row in rows)
    if not height or any(glyph.size > _LONGEST_STROKE * height for glyph in glyphs):
        return 1.0
    pitch = sum(row.width for row in rows) / height / len(caption.words.strip())
    short_in_rows = len(rows) > 1 and len(caption.words) < _SHORT
    return min(1.0, max(0.0, pitch / _PITCHES[1] - 1, 1 - pitch / _PITCHES[0]) + short_in_rows / 2)


def _spans(run: list[Shape], caption: Caption) -> bool:
    box = Box.of(shape.box for shape in run)
    return max(box.width, box.height) > _FILLED * (max(caption.box.width, caption.box.height) - 4 * _ROUNDING)


def _angle(glyphs: list[Shape], caption: Caption) -> int | None:
    """From the way that most strokes follow each other. None for a single letter."""
    if len(caption.words.strip()) < 2 or len(glyphs) < 2:
        return None
    steps = np.diff([glyph.box.centre for glyph in glyphs], axis=0)
    size = median(glyph.size for glyph in glyphs)
    dx, dy = steps[np.hypot(*steps.T) < 4 * size].sum(axis=0).tolist()
    if dx == dy == 0:
        return None
    return (0 if dx > 0 else 180) if abs(dx) >= abs(dy) else (90 if dy > 0 else 270)


def _upright(box: Box, angle: int) -> Box:
    """As it lies when the text is turned level."""
    x0, y0, x1, y1 = box
    return {0: box, 90: Box(y0, -x1, y1, -x0), 180: Box(-x1, -y1, -x0, -y0), 270: Box(-y1, x0, -y0, x1)}[
        angle
    ]


def _texts(caption: Caption, glyphs: list[Shape], angle: int) -> Iterator[Run]:
    rows = _rows([_upright(glyph.box, angle) for glyph in glyphs], caption.words)
    lines = _lines(caption.words, [row.width for row in rows])
    if len(lines) != len(rows):
        rows, lines = [Box.of(rows)], [" ".join(caption.words.split())]
    source = TextObject(glyphs[0].order, glyphs[0].pen)
    direction = {0: (1.0, 0.0), 90: (0.0, 1.0), 180: (-1.0, 0.0), 270: (0.0, -1.0)}[angle]
    for words, row in zip(lines, rows, strict=True):
        corner = _upright(Box.at(row[:2]), -angle % 360)[:2]
        # A dash or a dot has no height of its own.
        height = row.height if any(map(str.isalnum, words)) else max(row.height, row.width / len(words))
        if height > 0:
            yield Run(source, "", corner, direction, height, f"{words} ", row.width + height / 2)


def _rows(boxes: list[Box], words: str) -> list[Box]:
    """Each from its baseline to the top of its capitals. One ends where the pen goes back and down."""
    rows = [[boxes[0]]]
    start, foot = boxes[0].x0, boxes[0].y0
    tallest = max(box.height for box in boxes)
    for before, box in pairwise(boxes):
        if box.y1 < foot and box.x0 < max(before.x0, start + tallest) and box.y1 < before.y0 - tallest / 8:
            rows.append([])
            start, foot = box.x0, box.y0
        rows[-1].append(box)
    return [_row_box(row, words.upper() != words) for row in rows]


def _row_box(row: list[Box], has_small_letters: bool) -> Box:
    whole = Box.of(row)
    least = _TALL * max(box.height for box in row)
    tall = [box for box in row if box.height >= least]
    feet, tops = sorted(box.y0 for box in tall), sorted(box.y1 for box in tall)
    # A few letters have tails, most small ones are low, and brackets stand out at both ends.
    return whole._replace(
        y0=feet[len(feet) // 2], y1=tops[3 * len(tops) // 4 if has_small_letters else len(tops) // 2]
    )


def _lines(words: str, widths: list[float]) -> list[str]:
    """An annotation seldom keeps its line breaks, so its words are shared out by the widths of the rows."""
    broken = [" ".join(line.split()) for line in words.splitlines() if line.strip()]
    parts = words.split()
    if len(broken) == len(widths) or len(parts) < len(widths):
        return broken
    ends = list(accumulate(len(part) + 1 for part in parts))
    cuts = [0]
    for row, width in enumerate(widths[:-1]):
        done = ends[cuts[-1] - 1] if cuts[-1] else 0
        wanted = done + (ends[-1] - done) * width / (sum(widths[row:]) or 1.0)
        choices = range(cuts[-1] + 1, len(parts) - (len(widths) - row - 1) + 1)
        cuts.append(min(choices, key=lambda cut: abs(ends[cut - 1] - wanted)))
    return [" ".join(parts[a:b]) for a, b in pairwise([*cuts, len(parts)])]
