"""What cannot be read on a page, and what to ask the designer for."""

from checker.cad.sheet import Broken, Index
from checker.model.sheets import Box
from checker.pdf.dimensions import Rebuilt
from checker.pdf.painting import Painting
from checker.pdf.plot import Plot

_SCANNED = 0.3  # of a page that pictures cover
_FEWEST_LINES = 50  # on a page that is more than a scan with a frame or a stamp
_SMALLEST_PICTURE = 12.0  # text heights across; a smaller one is a logo or a signature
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
BARE_WORDS = (
    "some words are plotted as bare strokes, and cannot be read. Ask the designer for the CAD file,"
    " or for a plot with TrueType fonts or with PDFSHX set to 1"
)
MARKUP = "it is a markup that was added to the PDF, and is not read as a part of the drawing"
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


def is_scan(painting: Painting) -> bool:
    """Text that a scanner has recognised is not trusted with figures."""
    page, boxes = painting.box, (image.box for image in painting.images)
    covered = sum(max(box.overlap(page, 0), 0) * max(box.overlap(page, 1), 0) for box in boxes)
    return covered > _SCANNED * page.width * page.height and len(painting.shapes) < _FEWEST_LINES


def add_unread(plot: Plot, painting: Painting, bare: list[Box], blank: list[Rebuilt]) -> None:
    if not plot.texts and (len(bare) >= _FEWEST_WORDS or any(one.why == NO_LETTERS for one in plot.broken)):
        plot.illegible = BARE if len(bare) >= _FEWEST_WORDS else NO_LETTERS
        plot.broken.clear()
        return
    # A dimension that cannot be read only gives no length. Any other word may be about bars.
    dimensions = Index(blank, lambda one: one.dimension.box)
    words = [box for box in bare if not _is_figure(box, dimensions, plot.height)]
    if words:
        plot.broken.append(Broken(plot.called, BARE_WORDS, [box.centre for box in words]))
    if len(words) < len(bare):
        plot.broken.append(Broken(plot.called, BARE_FIGURES))
    boxes = (image.box for image in painting.images)
    if spots := [box.centre for box in boxes if min(box.width, box.height) > _SMALLEST_PICTURE * plot.height]:
        plot.broken.append(Broken(plot.called, SCAN, spots))


def _is_figure(word: Box, dimensions: Index[Rebuilt], height: float) -> bool:
    short, long = sorted((word.width, word.height))
    near = dimensions(word.grown(long + height))
    return long < _LONGEST_FIGURE * short and any(one.is_labelled_at(word, height) for one in near)
