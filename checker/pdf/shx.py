"""Text that is plotted as strokes, with its words in an annotation over them or in invisible text."""

import ctypes
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import median, mode
from typing import Any

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium
import shapely

from checker.cad.encodings import decode, likeliest_encoding, unescape
from checker.cad.sheet import Text
from checker.model.sheets import Box
from checker.pdf.lettering import handle_of
from checker.pdf.painting import Painting
from checker.pdf.shapes import POINT, Shape

_AUTHOR = "AutoCAD SHX Text"
_ROUNDING = POINT  # an annotation's corners are whole points
_FILLED = 0.35  # of its annotation's longer side, that a text's strokes must span
_MARGIN = 0.2  # of an annotation's shorter side, round its letters
_TALL = 0.6  # of a line's height: shorter strokes may be accents or hyphens


@dataclass(frozen=True)
class Caption:
    """The words of some strokes."""

    words: str
    box: Box


def read_captions(page: pypdfium2.PdfPage, painting: Painting) -> list[Caption]:
    """A reviewer's comments are annotations too, and are no part of the drawing."""
    found, corners = [], pdfium.FS_RECTF()
    for i in range(pdfium.FPDFPage_GetAnnotCount(page)):
        annotation = pdfium.FPDFPage_GetAnnot(page, i)
        if _value(annotation, b"T") == _AUTHOR and pdfium.FPDFAnnot_GetRect(annotation, corners):
            box = painting.matrix.box(corners.left, corners.bottom, corners.right, corners.top)
            found.append((unescape(_value(annotation, b"Contents")), box))
        pdfium.FPDFPage_CloseAnnot(annotation)
    encoding = likeliest_encoding([words for words, _ in found], "unicode")
    return [Caption(decode(words, (encoding, False)), box) for words, box in found if words.strip()]


def _value(annotation: Any, key: bytes) -> str:
    size = pdfium.FPDFAnnot_GetStringValue(annotation, key, None, 0)
    buffer = (pdfium.FPDF_WCHAR * (size // 2 + 1))()
    pdfium.FPDFAnnot_GetStringValue(annotation, key, buffer, ctypes.sizeof(buffer))
    return bytes(buffer).decode("utf-16-le", "replace").rstrip("\0")


def take_glyphs(
    shapes: list[Shape], captions: Sequence[Caption], page: int
) -> tuple[list[Text], list[Shape]]:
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
    texts: list[Text] = []
    for caption, glyphs in sorted(found.items(), key=lambda pair: pair[1][0].order):
        angle = angles[caption]
        texts += _texts(caption, glyphs, usual if angle is None else angle, page)
    return texts, [shape for shape in shapes if shape not in taken]


def _glyphs(shapes: list[Shape], captions: Sequence[Caption]) -> dict[Caption, list[Shape]]:
    """The strokes of one text are painted one after the other, with one pen."""
    if not shapes:
        return {}
    boxes = np.array([shape.box for shape in shapes])
    reach = np.array([caption.box.grown(_ROUNDING) for caption in captions])
    owners, near = shapely.STRtree(shapely.box(*boxes.T)).query(shapely.box(*reach.T))
    inside = np.all((boxes[near, :2] >= reach[owners, :2]) & (boxes[near, 2:] <= reach[owners, 2:]), axis=1)
    within: dict[int, list[int]] = {}
    for owner, i in zip(owners[inside].tolist(), near[inside].tolist(), strict=True):
        within.setdefault(owner, []).append(i)
    found = {}
    for owner, indices in within.items():
        caption = captions[owner]
        runs = [_trimmed(run, caption) for run in _runs(shapes, sorted(indices))]
        best = max(runs, key=lambda run: _likeness(run, caption))
        if len(caption.words.strip()) == 1 or _spans(best, caption):
            found[caption] = best
    return found


def _runs(shapes: list[Shape], indices: list[int]) -> Iterator[list[Shape]]:
    run = [shapes[indices[0]]]
    for before, i in pairwise(indices):
        # A stroke or two may reach out of the annotation, as a tail or an accent does.
        if i - before > 3 or shapes[i].pen != run[-1].pen:
            yield run
            run = []
        run.append(shapes[i])
    yield run


def _trimmed(run: list[Shape], caption: Caption) -> list[Shape]:
    """Without the strokes of the texts before and after it, which may reach into its annotation."""
    if len(run) < 3:
        return run
    box = caption.box
    reach = min(box.width, box.height) / 2
    jumps = [i for i in range(1, len(run)) if _jumps(run[i - 1].box, run[i].box, reach)]
    parts = [run[a:b] for a, b in pairwise([0, *jumps, len(run)])]
    core = box.grown(-_MARGIN * min(box.width, box.height))
    kept = [part for part in parts if core.holds(Box.of(shape.box for shape in part).centre)]
    return [shape for part in kept for shape in part] if kept and len(parts) <= 3 else run


def _jumps(before: Box, after: Box, reach: float) -> bool:
    return (
        before.gap(after) > 2 * reach or max(before.overlap(after, 0), before.overlap(after, 1)) < -reach / 4
    )


def _likeness(run: list[Shape], caption: Caption) -> float:
    """Greater for strokes that fill the annotation, and are enough for its letters."""
    box, whole = Box.of(shape.box for shape in run), caption.box
    misfit = sum(abs(a - b) for a, b in zip(box, whole, strict=True)) / (whole.width + whole.height or 1.0)
    return min(1.0, len(run) / len(caption.words.replace(" ", ""))) - misfit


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


def _texts(caption: Caption, glyphs: list[Shape], angle: int, page: int) -> Iterator[Text]:
    rows = _rows([_upright(glyph.box, angle) for glyph in glyphs])
    lines = _lines(caption.words, [row.width for row in rows])
    if len(lines) != len(rows):
        rows, lines = [Box.of(rows)], [" ".join(caption.words.split())]
    order, layer = glyphs[0].order, glyphs[0].pen.layer
    for words, row in zip(lines, rows, strict=True):
        corner = _upright(Box.at(row[:2]), -angle % 360)[:2]
        # A dash or a dot has no height of its own.
        height = row.height if any(map(str.isalnum, words)) else max(row.height, row.width / len(words))
        if height > 0:
            yield Text(words, corner, height, row.width, angle, layer, handle_of(page, order), order)


def _rows(boxes: list[Box]) -> list[Box]:
    """Each from its baseline to the top of its capitals. A new one starts where the pen goes back and down."""
    rows = [[boxes[0]]]
    start, foot = boxes[0].x0, boxes[0].y0
    tallest = max(box.height for box in boxes)
    for before, box in pairwise(boxes):
        if box.y1 < foot and box.x0 < max(before.x0, start + tallest) and box.y1 < before.y0 - tallest / 8:
            rows.append([])
            start, foot = box.x0, box.y0
        rows[-1].append(box)
    return [_row_box(row) for row in rows]


def _row_box(row: list[Box]) -> Box:
    whole = Box.of(row)
    tall = [box for box in row if box.height >= _TALL * max(one.height for one in row)]
    return whole._replace(
        y0=sorted(box.y0 for box in tall)[len(tall) // 2], y1=sorted(box.y1 for box in tall)[len(tall) // 2]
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
