"""Makes a Sheet of each page."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median
from typing import Literal

import numpy as np
import pypdfium2
import shapely

from checker.cad.copies import drop_copies
from checker.cad.limits import refuse_stacks
from checker.cad.sheet import Broken, Circle, Index, Sheet, Stroke, Text
from checker.cad.upright import stand_upright
from checker.model.sheets import XY, Box
from checker.pdf.arrows import find_arrows
from checker.pdf.bare import find_bare_words
from checker.pdf.dashes import join_dashes
from checker.pdf.dimensions import Rebuilt, give_texts, rebuild_dimensions
from checker.pdf.files import Contents, opened
from checker.pdf.fills import refit_fills
from checker.pdf.lettering import Run, read_runs
from checker.pdf.painting import Painting, paint
from checker.pdf.paragraphs import as_text, join_lines, join_paragraphs
from checker.pdf.rounds import Round
from checker.pdf.shapes import POINT, Matrix, Shape, handle_of
from checker.pdf.shx import MARGIN, Caption, read_captions, take_glyphs
from checker.pdf.strokes import dots_as_dashes, join_arcs, split_hatching

UNMOVED = Matrix(1, 0, 0, 1, 0, 0)
_USUAL_TEXT = 2.5  # mm, on a page that has none
_FINEST, _COARSEST = 0.005 * POINT, 0.5 * POINT  # the steps that plots round to
_SCANNED = 0.3  # of a page that pictures cover
_FEWEST_LINES = 50  # on a page that is more than a scan with a frame or a stamp
_SMALLEST_PICTURE = 12.0  # text heights across; a smaller one is a logo or a signature
_STAMP_LAYERS = 2  # that a document may have: its text, and a watermark
_LONGEST_FIGURE = 4.5  # its width over its height; a longer word on a dimension may call out stirrups
_FEWEST_WORDS = 5  # bare ones, on a page with no text

# reports/messages.vi.toml translates these word for word.
SCAN = (
    "it is a scan or a picture, which cannot be read."
    " Ask the designer for a PDF that is plotted from CAD, or for the CAD file"
)
BARE = (
    "its letters are plotted as bare strokes, with no text behind them. Ask the designer for the CAD file,"
    " or for a plot with TrueType fonts or with PDFSHX set to 1"
)
BARE_FIGURES = (
    "the figures of some dimensions are plotted as bare strokes, and cannot be read."
    " Ask the designer for the CAD file, or for a plot with a TrueType font in the dimensions"
)
NO_LETTERS = (
    "its font does not say which letters it shows. Ask the designer for the CAD file, or for a new plot"
)
SWITCHED_OFF = (
    "a layer is switched off, and what lies on it cannot be told from the rest. Ask for a plot without layers"
)


@dataclass(eq=False)
class Plot(Sheet):
    number: int = 1
    to_file: Matrix = UNMOVED  # from the page as it is shown, before any `turn`
    paper: XY = (0.0, 0.0)  # its width and height
    from_cad: bool = False  # it has layers or SHX text, as no word processor gives it
    illegible: str = ""  # why nothing on it can be read


def read_pages(data: bytes, file: str) -> list[Plot]:
    with opened(data) as (document, contents):
        return [_read_page(document, index, contents, file) for index in range(len(document))]


def _read_page(document: pypdfium2.PdfDocument, index: int, contents: Contents, file: str) -> Plot:
    page = document[index]
    try:
        painting = paint(page, contents.hidden_layers)
        runs, captions = read_runs(page, painting), read_captions(page, painting)
    finally:
        page.close()
    plot = Plot(file, f"page {index + 1}", number=index + 1, to_file=painting.matrix.inverse())
    plot.paper = painting.box[2:]
    plot.from_cad = bool(captions) or len({shape.pen.layer for shape in painting.shapes}) > _STAMP_LAYERS
    if _is_scan(painting):
        plot.illegible = SCAN
        return plot
    plot.grain = _grain(painting.shapes)
    shapes = _add_texts(plot, painting, runs, captions)
    plot.height = median([text.height for text in plot.texts] or [_USUAL_TEXT])
    _add_unread(plot, painting, *_add_lines(plot, shapes))
    if index in contents.doubtful_pages:
        plot.broken.append(Broken(plot.name, SWITCHED_OFF, anywhere=True))
    plot.finish()
    drop_copies(plot)
    refuse_stacks(plot)
    stand_upright(plot)
    return plot


def _is_scan(painting: Painting) -> bool:
    """Text that a scanner has recognised is not trusted with figures."""
    page = painting.box
    covered = sum(max(box.overlap(page, 0), 0) * max(box.overlap(page, 1), 0) for box in painting.images)
    return covered > _SCANNED * page.width * page.height and len(painting.shapes) < _FEWEST_LINES


def _grain(shapes: list[Shape]) -> float:
    """The step of the grid that the ends of its lines lie on."""
    ends = np.array(
        [
            end
            for shape in shapes[:: len(shapes) // 5000 + 1]
            if len(shape.points) <= 5
            for end in shape.points
        ]
    )
    if len(ends) == 0:
        return _FINEST
    steps = np.concatenate([np.diff(np.unique(ends[:, axis])) for axis in (0, 1)])
    steps = steps[steps > _FINEST / 2]
    for step in np.unique(np.round(steps[steps < _COARSEST], 4))[:50][::-1].tolist():
        near = steps[steps < 8.5 * step] / step
        if (
            np.mean(np.abs(near - np.round(near)) * step < _FINEST / 2 + 0.02 * step) > 0.8
            and near.min() > 0
            and np.mean(near < 0.9) < 0.2
        ):
            return float(step)
    return _FINEST


def _add_texts(plot: Plot, painting: Painting, runs: list[Run], captions: list[Caption]) -> list[Shape]:
    """Returns the shapes that are no letters."""
    masks, illegible = Index(painting.masks, lambda mask: mask.box), []
    shown = [run for run in runs if run.source.clip and run.source.clip.shows(run.at(run.width / 2))]
    for line in join_lines(shown, painting.shapes):
        text = as_text(line, plot.number)
        if line.source.hidden or _is_masked(text, masks):
            plot.hidden.append(text)
        elif not line.legible:
            illegible.append(text.centre)
        elif line.source.invisible:
            captions = [*captions, Caption(text.text, text.box.grown(MARGIN))]
        else:
            plot.texts.append(text)
    if illegible:
        plot.broken.append(Broken(plot.name, NO_LETTERS, illegible))
    stroked, shapes = take_glyphs(painting.shapes, captions)
    plot.texts += [as_text(line, plot.number) for line in join_lines(stroked, shapes)]
    plot.texts = join_paragraphs(plot.texts, shapes)
    return shapes


def _is_masked(text: Text, masks: Index[Shape]) -> bool:
    later = [
        shapely.Polygon(mask.points).buffer(0)
        for mask in masks(text.box)
        if mask.order > text.owner and len(mask.points) > 2
    ]
    return bool(later) and shapely.union_all(later).covers(shapely.box(*text.box.grown(-text.height / 10)))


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


def _add_unread(plot: Plot, painting: Painting, bare: list[Box], blank: list[Rebuilt]) -> None:
    if not plot.texts and (len(bare) >= _FEWEST_WORDS or plot.broken):
        plot.illegible = BARE if len(bare) >= _FEWEST_WORDS else NO_LETTERS
        plot.broken.clear()
        return
    # A dimension that cannot be read only gives no length. Any other word may be about bars.
    dimensions = Index(blank, lambda one: one.dimension.box)
    words = [box for box in bare if not _is_figure(box, dimensions, plot.height)]
    if words:
        plot.broken.append(Broken(plot.name, BARE, [box.centre for box in words]))
    if len(words) < len(bare):
        plot.broken.append(Broken(plot.name, BARE_FIGURES))
    for box in painting.images:
        if min(box.width, box.height) > _SMALLEST_PICTURE * plot.height:
            plot.broken.append(Broken(plot.where(box.centre), SCAN, [box.centre]))


def _is_figure(word: Box, dimensions: Index[Rebuilt], height: float) -> bool:
    short, long = sorted((word.width, word.height))
    near = dimensions(word.grown(long + height))
    return long < _LONGEST_FIGURE * short and any(one.is_labelled_at(word, height) for one in near)
