"""What the line under a text says of it: a title is underlined, and a label sits on a leader."""

import math

from checker.cad.sheet import Segment, Text
from checker.drawing.texts.survey import Survey
from checker.model.sheets import Box

# In text heights.
_UNDER = 0.9
_TOUCH = 0.15
_BESIDE = 1.5


def _line_under(survey: Survey, text: Text) -> Segment | None:
    """About as long as the text, whose width is only estimated."""
    x, y = text.centre[0], text.box.y0
    lines = survey.sheet.segments_in(Box(x, y - _UNDER * text.height, x, y)) if text.axis == 0 else []
    longest = 1.5 * text.width + 4 * text.height
    return next((line for line in lines if line.axis == 0 and 0.5 * text.width < line.length < longest), None)


def _runs_on(survey: Survey, line: Segment, height: float) -> list[bool]:
    """At each end, whether a line in another direction meets it."""
    return [
        any(
            other.axis != 0 and other.distance(end) < _TOUCH * height
            for other in survey.sheet.segments_in(Box.at(end, _TOUCH * height))
        )
        for end in (line.a, line.b)
    ]


def is_underlined(survey: Survey, text: Text) -> bool:
    line = _line_under(survey, text)
    return line is not None and not any(_runs_on(survey, line, text.height))


def is_label(survey: Survey, text: Text) -> bool:
    """It names what its leader points at, and so is no title. A table's rule meets two lines."""
    line = _line_under(survey, text)
    if line and sum(_runs_on(survey, line, text.height)) == 1:
        return True
    ends = [text.point(along, text.height / 2) for along in (0, text.width)]
    near = survey.sheet.segments_in(text.box.grown(_BESIDE * text.height))
    tails = [line.stroke.points[-1] for line in near if line.stroke.kind == "leader"]
    return any(math.dist(tail, end) < _BESIDE * text.height for tail in tails for end in ends)
