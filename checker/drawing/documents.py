"""Tells the drawings in a PDF from calculations and letters, which may name bars too."""

from collections.abc import Sequence

from checker.drawing.surveyed import Surveyed
from checker.drawing.texts.survey import Survey
from checker.pdf.plot import Plot

_A4 = 300.0  # mm, its longer side
_FRAMED = 0.7  # of a page's width and height, that a sheet's frame spans
_FEWEST_LABELS = 3  # leaders and dimensions, where something is drawn
_SENTENCE = 8  # words
_PROSE = 0.5  # of a page's letters that stand in sentences
_MOST_DOCUMENTS = 1 / 3  # of a file's pages. With more, its other pages are their figures and tables


def drawings_among(pages: Sequence[tuple[Plot, Surveyed]]) -> list[Surveyed]:
    documents = [plot for plot, sheet in pages if _is_document(plot, sheet.views.survey)]
    if len(documents) > _MOST_DOCUMENTS * len(pages):
        documents += [
            plot
            for plot, sheet in pages
            if max(plot.paper) < _A4 and not _is_surely_drawn(plot, sheet.views.survey)
        ]
    return [sheet for plot, sheet in pages if plot not in documents]


def _is_surely_drawn(plot: Plot, survey: Survey) -> bool:
    labels = sum(callout.landed for callout in survey.callouts) + len(plot.dimensions)
    return plot.from_cad or (_is_framed(plot) and labels >= _FEWEST_LABELS)


def _is_document(plot: Plot, survey: Survey) -> bool:
    if _is_surely_drawn(plot, survey):
        return False
    if any(survey.words.says("document", text.plain) for text in plot.texts):
        return True
    if any(survey.words.says("notes_heading", text.plain) for text in plot.texts):
        return False
    prose = sum(len(text.text) for text in plot.texts if len(text.text.split()) >= _SENTENCE)
    is_prose = prose > _PROSE * sum(len(text.text) for text in plot.texts)
    return is_prose and max(plot.paper) < _A4 and not _is_framed(plot)


def _is_framed(plot: Plot) -> bool:
    lines = [line for line in plot.segments_in.items if line.length > _FRAMED * min(plot.paper)]
    return all(sum(line.axis == axis for line in lines) > 1 for axis in (0, 1))
