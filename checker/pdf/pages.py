"""Makes a Sheet of each page."""

from collections.abc import Iterable
from statistics import median
from typing import Literal

import pypdfium2

from checker.cad.copies import drop_copies
from checker.cad.limits import refuse_stacks
from checker.cad.sheet import Broken, Circle, Index, Stroke
from checker.cad.upright import stand_upright
from checker.model.sheets import Box
from checker.pdf.arrows import find_arrows
from checker.pdf.bare import find_bare_words
from checker.pdf.dashes import join_dashes
from checker.pdf.dimensions import Rebuilt, give_texts, rebuild_dimensions
from checker.pdf.files import Contents, opened
from checker.pdf.fills import refit_fills
from checker.pdf.grid import grain_of
from checker.pdf.lettering import read_runs
from checker.pdf.painting import paint
from checker.pdf.plot import Plot
from checker.pdf.rounds import Round
from checker.pdf.shapes import Shape, handle_of
from checker.pdf.shx import read_annotations
from checker.pdf.strokes import dots_as_dashes, join_arcs, split_hatching
from checker.pdf.texts import add_texts
from checker.pdf.unread import SCAN, SWITCHED_OFF, add_unread, is_scan

_USUAL_TEXT = 2.5  # mm, on a page that has none
_STAMP_LAYERS = 2  # that a document may have: its text, and a watermark


def read_pages(data: bytes, file: str) -> list[Plot]:
    with opened(data) as (document, contents):
        return [_read_page(document, index, contents, file) for index in range(len(document))]


def _read_page(document: pypdfium2.PdfDocument, index: int, contents: Contents, file: str) -> Plot:
    page = document[index]
    try:
        painting = paint(page, contents.hidden_layers)
        runs, annotations = read_runs(page, painting), read_annotations(page, painting)
    finally:
        page.close()
    plot = Plot(file, f"{index + 1}/{len(document)}", number=index + 1, to_file=painting.matrix.inverse())
    plot.paper = painting.box[2:]
    plot.from_cad = (
        bool(annotations.captions) or len({shape.pen.layer for shape in painting.shapes}) > _STAMP_LAYERS
    )
    if is_scan(painting):
        plot.illegible = SCAN
        return plot
    plot.grain = grain_of(painting.shapes)
    shapes = add_texts(plot, painting, runs, annotations)
    plot.height = median([text.height for text in plot.texts] or [_USUAL_TEXT])
    add_unread(plot, painting, *_add_lines(plot, shapes))
    if index in contents.doubtful_pages:
        plot.broken.append(Broken(plot.called, SWITCHED_OFF, anywhere=True))
    plot.finish()
    drop_copies(plot)
    refuse_stacks(plot)
    stand_upright(plot)
    return plot


def _add_lines(plot: Plot, shapes: list[Shape]) -> tuple[list[Box], list[Rebuilt]]:
    """Returns the words that cannot be read, and the dimensions that have no text."""
    height, grain = plot.height, plot.grain
    arrows = find_arrows(shapes, Index(plot.texts, lambda text: text.box), height, grain)
    figures = list(dots_as_dashes(refit_fills(arrows.rest, height, grain), height))
    figures = join_dashes(join_arcs(figures, grain), height, grain)
    bare = find_bare_words(figures, height, grain)
    figures = sorted([*figures, *arrows.heads], key=lambda figure: figure.order)
    rebuilt = rebuild_dimensions(figures, plot.number, height, grain)
    give_texts(rebuilt, plot.texts)
    lettered = {text.dimension for text in plot.texts}
    plot.dimensions = [one.dimension for one in rebuilt if one.dimension in lettered]
    trim = dict.fromkeys(part for one in rebuilt if one.dimension in lettered for part in one.parts)
    rest = [figure for figure in figures if isinstance(figure, Shape) and figure not in trim]
    hatching, lines = split_hatching([shape for shape in rest if not shape.filled], height, grain)
    _add_strokes(plot, "line", (line for line in lines if line.size > 0))
    _add_strokes(plot, "leader", arrows.leaders)
    _add_strokes(plot, "fill", (shape for shape in rest if shape.filled))
    _add_strokes(
        plot, "trim", [*hatching, *arrows.leader_heads, *(part for part in trim if isinstance(part, Shape))]
    )
    plot.circles = [
        Circle(one.centre, one.radius, one.pen.layer, handle_of(plot.number, one.order), one.filled)
        for one in figures
        if isinstance(one, Round) and one not in trim
    ]
    return bare, [one for one in rebuilt if one.dimension not in lettered]


def _add_strokes(
    plot: Plot, kind: Literal["line", "leader", "fill", "trim"], shapes: Iterable[Shape]
) -> None:
    for shape in shapes:
        layer, colour, dash = shape.pen
        plot.strokes.append(
            Stroke(shape.points, layer, handle_of(plot.number, shape.order), colour, dash, kind)
        )
