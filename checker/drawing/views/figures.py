"""Divides a sheet into figures: an elevation, a section or a sketch, each with what is written on it.

Only the lines that a callout or a dimension refers to count, so frames, hatching and strays join nothing.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from checker.cad.sheet import Dimension, Index
from checker.drawing.shapes.bands import Band
from checker.drawing.shapes.sections import Section
from checker.drawing.texts.survey import Callout, Survey
from checker.drawing.texts.titles import Title
from checker.model.sheets import Box

# In text heights.
_WHITE_SPACE = 2.0  # parts that are closer are of one figure
_LONGEST_LINE = 300.0  # a longer one is the sheet's, and no figure's
_FEWEST_DIMENSIONS = 4  # of a figure with no callout, such as a plan


@dataclass(eq=False)
class Figure:
    box: Box
    bands: list[Band] = field(default_factory=list)  # several, where they cross as in a frame
    sections: list[Section] = field(default_factory=list)
    loose: list[Callout] = field(default_factory=list)  # those that point into neither
    dimensions: list[Dimension] = field(default_factory=list)  # likewise
    titles: list[Title] = field(default_factory=list)

    @property
    def callouts(self) -> list[Callout]:
        parts: list[Band | Section] = [*self.bands, *self.sections]
        return [*self.loose, *(callout for part in parts for callout in part.callouts)]

    @property
    def has_shape(self) -> bool:
        return bool(self.bands or self.sections)

    @property
    def stands_alone(self) -> bool:
        """It can be a view by itself, as a row of pulled-out bars or a stirrup's sketch cannot."""
        tied = [callout for callout in self.callouts if callout.landed or callout.dimension or callout.tabled]
        return (
            bool(self.bands)
            or (len(tied) > 1 and any(callout.spaced for callout in tied))
            or bool(self.sections and tied)
        )

    def absorb(self, other: "Figure") -> None:
        self.box = Box.of([self.box, other.box])
        self.bands += other.bands
        self.sections += other.sections
        self.loose += other.loose
        self.dimensions += other.dimensions


def find_figures(survey: Survey, bands: list[Band], sections: list[Section]) -> list[Figure]:
    parts = list(_shapes(bands, sections))
    shapes: list[Band | Section] = [*bands, *sections]
    measured = {dimension for shape in shapes for dimension in shape.dimensions}
    parts += [
        Figure(_reach_of(survey, callout), loose=[callout])
        for callout in survey.callouts
        if not callout.taken and (callout.landed or not callout.bare)
    ]
    parts += [
        Figure(_measured_by(survey, dimension), dimensions=[dimension])
        for dimension in survey.sheet.dimensions
        if dimension not in measured
    ]
    figures = _joined(parts, _WHITE_SPACE * survey.sheet.height)
    return [one for one in figures if one.has_shape or one.loose or len(one.dimensions) >= _FEWEST_DIMENSIONS]


def _shapes(bands: list[Band], sections: list[Section]) -> Iterator[Figure]:
    index = Index(bands, lambda band: band.box)
    figure_of: dict[Band, Figure] = {}
    for first in bands:
        if first not in figure_of:
            figure = figure_of[first] = Figure(first.view, [first])
            for band in figure.bands:  # which grows as it is gone through
                for other in index(band.box.grown(band.main.depth / 2)):
                    if other.axis != band.axis and other not in figure_of:
                        figure.absorb(Figure(other.view, [other]))
                        figure_of[other] = figure
            yield figure
    for section in sections:
        # One that lies in an elevation is a secondary beam.
        if not any(band.holds(section.box.centre) for band in index(section.box)):
            yield Figure(section.drawn, sections=[section])


def _reach_of(survey: Survey, callout: Callout) -> Box:
    """With its leader, and the lines that it points at or is written along."""
    lines = [callout.rests_on] if callout.rests_on else []
    for tip in callout.tips if callout.landed else ():
        lines += survey.lines(Box.at(tip, 0.3 * callout.height))
    boxes = [line.box for line in callout.leader] + [line.stroke.box for line in lines]
    if callout.cell:
        boxes.append(callout.cell.grown(2 * callout.height, 0))  # across the supports, to the next span's
    return Box.of([callout.box, *(box for box in boxes if _is_short(survey, box))])


def _measured_by(survey: Survey, dimension: Dimension) -> Box:
    """With the lines that it runs between."""
    boxes = [dimension.box, *(Box.at(foot) for foot in dimension.feet)]
    for end in (dimension.a, dimension.b) if dimension.axis is not None else ():
        near = survey.sheet.segments_in(Box.at(end, 0.1 * survey.sheet.height))
        across = [line for line in near if line.axis is not None and line.axis != dimension.axis]
        boxes += [line.box for line in across if _is_short(survey, line.box)]
    return Box.of(boxes)


def _is_short(survey: Survey, box: Box) -> bool:
    return max(box.width, box.height) < _LONGEST_LINE * survey.sheet.height


def _joined(parts: list[Figure], reach: float) -> list[Figure]:
    """The nearest first. Two that each have a shape of their own stay apart, however close."""
    index = Index(enumerate(parts), lambda pair: pair[1].box)
    pairs = [
        (part.box.gap(other.box), i, j)
        for i, part in enumerate(parts)
        if not part.has_shape
        for j, other in index(part.box.grown(reach))
        if i != j
    ]
    heads = list(range(len(parts)))

    def head(i: int) -> int:
        while heads[i] != i:
            heads[i] = heads[heads[i]]
            i = heads[i]
        return i

    for _, i, j in sorted(pairs):
        first, second = sorted((head(i), head(j)))
        if first != second and not (parts[first].has_shape and parts[second].has_shape):
            parts[first].absorb(parts[second])
            heads[second] = first
    return [part for i, part in enumerate(parts) if heads[i] == i]
