"""Sections whose bars are not drawn, or not as dots: an outline with its two dimensions."""

from checker.cad.sheet import Dimension, Index
from checker.drawing.shapes.linework import Linework
from checker.drawing.shapes.sections import Section
from checker.drawing.texts.survey import Survey
from checker.drawing.texts.titles import Title
from checker.model.sheets import Box

# In text heights.
_NEAR = 25.0  # from its title
_DIMENSION = 8.0  # from the outline to the line of a dimension
_SLENDEREST = 8.0  # its longer side over its shorter


def find_outlines(survey: Survey, linework: Linework, titles: list[Title], taken: list[Box]) -> list[Section]:
    """Near the titles of sections, and clear of the shapes in `taken`."""
    height = survey.sheet.height
    dimensions = Index((d for d in survey.sheet.dimensions if d.value), lambda dimension: dimension.box)
    shapes = Index(taken, lambda box: box)
    found: list[Section] = []
    for title in titles:
        near = dimensions(title.box.grown(_NEAR * height))
        boxes = [
            box
            for level in near
            for upright in near
            if level.axis == 0 and upright.axis == 1 and (box := _outlined(linework, level, upright))
            if box.overlap(title.box.grown(2 * height), 0) > 0 and not shapes(box)
        ]
        if not boxes:
            continue
        nearest = min(boxes, key=title.box.gap)
        # Smaller dimensions within it run to the stirrup, or to the slab.
        box = max((box for box in boxes if box.holds(nearest.centre)), key=lambda box: box.width * box.height)
        if not any(box.gap(other.box) == 0 for other in found):
            found.append(Section(survey, linework, box, None, []))
    return found


def _outlined(linework: Linework, level: Dimension, upright: Dimension) -> Box | None:
    box = Box(level.box.x0, upright.box.y0, level.box.x1, upright.box.y1)
    reach = _DIMENSION * linework.survey.sheet.height
    if max(box.width, box.height) > _SLENDEREST * min(box.width, box.height):
        return None
    if max(box.gap(level.box), box.gap(upright.box)) > reach + box.width:
        return None
    for side in range(4):
        axis = 1 - side % 2
        low, high = box.range(axis)
        probe = Box(low, box[side], high, box[side]).grown(0, 3 * linework.slack).turned(axis)
        if sum(edge.shares(low, high) for edge in linework.edges(axis, probe)) < 0.4 * (high - low):
            return None
    return box
