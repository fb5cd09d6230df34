"""Finds letters that are only strokes or outlines, with no words behind them. They cannot be read."""

from collections.abc import Iterator, Sequence

from checker.model.sheets import Box
from checker.pdf.rounds import Round, as_round
from checker.pdf.shapes import Shape

_FEWEST_LETTERS = 3
_TALLEST = 3.0  # text heights
_TALL = 0.7  # of its word's height, that a capital or a figure has
_CURVED = 7  # points in a stroke, as most figures have
_WORD_GAP = 1.3  # letter heights
_WIDEST = 1.2  # a letter's width over its height
_ON_THE_LINE = 0.15  # letter heights


def find_bare_words(shapes: Sequence[Shape | Round], height: float, grain: float) -> list[Box]:
    """Small shapes that are painted one after the other along a line, and are not all alike."""
    return [box for run in _runs(shapes, _TALLEST * height) if (box := _as_word(run, grain))]


def _runs(shapes: Sequence[Shape | Round], tallest: float) -> Iterator[list[Shape | Round]]:
    run: list[Shape | Round] = []
    size = 0.0
    for shape in shapes:
        small = shape.size < tallest
        if run and not (
            small
            and shape.pen == run[-1].pen
            and shape.box.gap(run[-1].box) < _WORD_GAP * max(size, shape.size)
        ):
            yield from [run] if len(run) >= _FEWEST_LETTERS else []
            run, size = [], 0.0
        if small:
            run.append(shape)
            size = max(size, shape.size)
    yield from [run] if len(run) >= _FEWEST_LETTERS else []


def _as_word(run: list[Shape | Round], grain: float) -> Box | None:
    whole = Box.of(shape.box for shape in run)
    strokes = [shape for shape in run if isinstance(shape, Shape)]
    for axis in (0, 1):
        boxes = {shape: shape.box.turned(axis) for shape in strokes}
        height = max((box.height for box in boxes.values()), default=0.0)
        tall = [
            shape
            for shape, box in boxes.items()
            if _TALL * height < box.height and box.width < _WIDEST * box.height
        ]
        curved = [
            shape
            for shape in tall
            if len(shape.points) >= _CURVED and not as_round(shape.points, shape, grain)
        ]
        for level in {boxes[shape].y0 for shape in curved[:4]}:
            row = [shape for shape in tall if abs(boxes[shape].y0 - level) < _ON_THE_LINE * height]
            places = {round(boxes[shape].centre[0] / (height / 2)) for shape in row}
            forms = {(len(shape.points), round(4 * boxes[shape].width / height)) for shape in row}
            if len(places) >= _FEWEST_LETTERS and len(forms) > 1:
                return whole
    return None
