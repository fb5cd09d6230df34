"""The scale of a picture, and the lengths that follow from it."""

import math
from dataclasses import replace

from checker.cad.sheet import Dimension
from checker.drawing.shapes.scale import Ruler, common_scale, is_to_scale
from checker.drawing.views.pictures import Picture
from checker.model.values import Number

_USUAL_TEXT = 150.0  # mm that the letters of a floor's plan are high


class PictureScale:
    def __init__(self, picture: Picture, drawn: float, usual: float) -> None:
        """A length `drawn` on the sheet is about `usual` mm, which tells mm from cm and m."""
        self._units, self.slack = picture.survey.units, 2 * picture.linework.slack
        dimensions = [d for d in picture.dimensions if d.value and d.drawn > 0]
        self.unit = picture.survey.unit
        self.scale: float | None = None  # mm in a drawing unit, where the dimensions vouch for it
        self.dimensions: list[Dimension] = []  # in mm
        agreeing: list[Dimension] = []
        if dimensions:
            ratio = common_scale(dimensions, 1.0)[0]
            self.unit = min(self._units, key=lambda unit: abs(math.log(drawn * ratio * unit / usual)))
            scale = common_scale(dimensions, self.unit)[0]
            self.dimensions = [self._in_mm(dimension, scale) for dimension in dimensions]
            agreeing = [d for d in self.dimensions if is_to_scale(d, 1.0, scale)]
            self.scale = scale if len(agreeing) >= max(2, len(dimensions) / 2) else None
        self._rulers = [
            Ruler(
                [dimension for dimension in self.dimensions if dimension.axis == axis],
                axis,
                1.0,
                self.scale if any(dimension.axis != 1 - axis for dimension in agreeing) else None,
                self.slack,
            )
            for axis in (0, 1)
        ]

    def _in_mm(self, dimension: Dimension, scale: float) -> Dimension:
        """One picture may give its spans in metres and its thickness in cm."""
        value = dimension.value or 0.0
        fitting = (u for u in self._units if is_to_scale(dimension, u, scale))
        unit = next(fitting, self.unit)
        return replace(dimension, value=value * unit, step=dimension.step * unit)

    def length(self, axis: int, a: float, b: float) -> Number:
        return self._rulers[axis].length(*sorted((a, b)))

    def written(self, axis: int, a: float, b: float) -> Dimension | None:
        """The dimension that runs just from `a` to `b`."""
        for dimension in (dimension for dimension in self.dimensions if dimension.axis == axis):
            ends = zip(dimension.box.range(axis), sorted((a, b)), strict=True)
            if all(abs(end - at) <= self.slack for end, at in ends):
                return dimension
        return None


def plan_scale(picture: Picture) -> PictureScale:
    return PictureScale(picture, picture.survey.sheet.height, _USUAL_TEXT)
