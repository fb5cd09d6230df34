"""Gives a page the texts that can be seen on it, real or stroked."""

import re

import shapely

from checker.cad.sheet import Broken, Index, Text
from checker.pdf.lettering import UNKNOWN, Run
from checker.pdf.painting import Painting
from checker.pdf.paragraphs import as_text, join_lines, join_paragraphs
from checker.pdf.plot import Plot
from checker.pdf.shapes import Shape
from checker.pdf.shx import MARGIN, Annotations, Caption, take_glyphs
from checker.pdf.unread import MARKUP, NO_LETTERS

_LONGEST_QUOTE = 80  # letters of a markup


def add_texts(plot: Plot, painting: Painting, runs: list[Run], annotations: Annotations) -> list[Shape]:
    """Returns the shapes that are no letters."""
    covers, captions = painting.covers, list(annotations.captions)
    shown = [run for run in runs if run.source.clip and run.source.clip.shows(run.at(run.width / 2))]
    garbled = []
    for line in join_lines(shown, painting.shapes):
        text = as_text(line, plot.number)
        if line.source.hidden or _is_covered(text, covers):
            plot.hidden.append(text)
        elif line.source.invisible:
            captions.append(Caption(text.text, text.box.grown(MARGIN)))
        else:
            plot.texts += [text] if line.legible else []
            garbled += [text.centre] if not line.legible or re.search(rf"{UNKNOWN} ?\d", text.text) else []
    if garbled:
        plot.broken.append(Broken(plot.called, NO_LETTERS, garbled))
    stroked, shapes = take_glyphs(painting.shapes, captions)
    for text in (as_text(line, plot.number) for line in join_lines(stroked, shapes)):
        (plot.hidden if _is_covered(text, covers) else plot.texts).append(text)
    plot.texts = join_paragraphs(plot.texts, shapes)
    # One with a figure may change a callout.
    for markup in (one for one in annotations.markups if re.search(r"\d", one.words)):
        plot.broken.append(
            Broken(" ".join(markup.words.split())[:_LONGEST_QUOTE], MARKUP, [markup.box.centre])
        )
    return shapes


def _is_covered(text: Text, covers: Index[Shape]) -> bool:
    """The middle of any of its letters is."""
    later = [cover for cover in covers(text.box) if cover.order > text.owner]
    if not later:
        return False
    pitch = text.width / len(text.text)
    middles = shapely.multipoints(
        [text.point((i + 0.5) * pitch, text.height / 2) for i in range(len(text.text))]
    )
    return any(shapely.make_valid(shapely.Polygon(cover.points)).intersects(middles) for cover in later)
