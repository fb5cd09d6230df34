"""Finds the plans that show where members lie, by their marks: framing, column and foundation plans."""

from dataclasses import dataclass

from checker.cad.sheet import Index
from checker.drawing.texts.titles import Title
from checker.drawing.views.pictures import Picture
from checker.drawing.views.views import Views
from checker.model.sheets import Box

_FEWEST_MARKS = 3
_MARGIN = 5.0  # text heights round a plan's lines, where marks are written too


@dataclass(eq=False)
class Layout:
    title: Title
    picture: Picture
    marks: list[Title]

    @property
    def box(self) -> Box:
        return Box.of(
            [self.picture.view, self.picture.core.grown(_MARGIN * self.picture.survey.sheet.height)]
        )


def find_layouts(views: Views, pictures: list[Picture]) -> list[Layout]:
    height = views.survey.sheet.height
    marks = Index((title for title in views.titles if title.marked and not title.label), lambda t: t.box)
    layouts: list[Layout] = []
    for picture in pictures:
        title = picture.caption
        if (
            not title
            or title.marked
            or not (any(t.kind == "plan" for t in picture.titles) or title.subject == "foundation")
        ):
            continue
        own = marks(picture.core.grown(_MARGIN * height))
        has_bars = any(callout.spaced or callout.specs[0].count for callout in picture.callouts)
        if len(own) >= _FEWEST_MARKS and not has_bars:
            layouts.append(Layout(title, picture, own))
    return layouts
