"""An elevation's scale, and the lengths and places that follow from it."""

import math
from collections.abc import Sequence
from functools import cached_property

from checker.cad.sheet import Dimension
from checker.drawing.shapes.bands import Band, Panel
from checker.drawing.shapes.scale import NO_SCALE, Ruler, agrees, common_scale, is_to_scale
from checker.drawing.texts.survey import Callout
from checker.model.places import Place
from checker.model.sheets import Box, Region
from checker.model.values import Number, Stated, Unknown, bounds, either, known, shown, unknown

_VOUCHED = 0.6  # the share of a view that its dimensions must span, if its depth does not bear them out


class Elevation:
    def __init__(self, band: Band, depths: Sequence[float], usual_depth: float = 400.0) -> None:
        """`depths` are those that its title and sections give, the most telling first.

        With none, `usual_depth` tells mm from cm and m.
        """
        self.band, self.origin = band, band.low
        self.slack = 2 * band.linework.slack
        along = [d for d in band.dimensions if d.axis == band.axis and d.value]
        self.unit, scale = band.survey.unit, None
        agreeing: list[Dimension] = []
        if along:
            scale, _ = common_scale(along, 1.0)
            drawn, usual = band.main.depth * scale, depths[0] if depths else usual_depth
            self.unit = min(band.survey.units, key=lambda unit: abs(math.log(drawn * unit / usual)))
            scale, agreeing = common_scale(along, self.unit)
            agreeing += [d for d in along if d not in agreeing and self._convert(d, scale)]
        self.drawn_depth = band.main.depth * (scale or 0.0)
        self._dimensioned = {panel: self._written_depth(panel) for panel in band.panels}
        self._depths = list(depths)
        self.rise_scale = None  # across the member
        if scale:
            for panel in band.panels:
                written = [self._dimensioned[panel]] if self._dimensioned[panel] else depths
                if any(agrees(depth or 0.0, panel.depth * scale, 0.02 * (depth or 0.0)) for depth in written):
                    self.rise_scale = scale
            spanned = _union([d.box.range(band.axis) for d in along]) / (band.high - band.low)
            if not self.rise_scale and (len(agreeing) < max(2, len(along) / 2) or spanned < _VOUCHED):
                scale = None
        self.ruler = Ruler(along, band.axis, self.unit, scale, self.slack)

    def _convert(self, dimension: Dimension, scale: float) -> bool:
        """One view may give its spans in metres and its zones in cm. Puts such a value in the view's unit."""
        for unit in self.band.survey.units:
            if is_to_scale(dimension, unit, scale):
                dimension.value = (dimension.value or 0.0) * unit / self.unit
                dimension.step *= unit / self.unit
                return True
        return False

    @cached_property
    def box(self) -> Box:
        """With its titles, callouts and dimensions."""
        return self.band.view

    def _written_depth(self, panel: Panel) -> float | None:
        across = [d for d in self.band.dimensions if d.axis == 1 - self.band.axis and d.value]
        ruler = Ruler(across, 1 - self.band.axis, self.unit, None, self.slack)
        return known(ruler.length(panel.bottom, panel.top))

    def station(self, x: float) -> Number:
        """From the member's start."""
        return self.ruler.length(self.origin, x)

    def depth(self, x: float) -> Number:
        panel, titled, dimensioned = self.band.panel(x), self.titled_depth(), self.dimensioned_depth(x)
        if titled and dimensioned:
            return either([Stated(titled, "written"), dimensioned], "size")
        if written := titled or dimensioned:
            return Stated(written, "written")
        if self.rise_scale:
            return self.ruler.rounded(round(panel.depth * self.rise_scale))
        if len(set(self._depths)) > 1:
            return Unknown((NO_SCALE,), min(self._depths), max(self._depths))
        return (
            Stated(self._depths[0], "written")
            if self._depths and panel == self.band.main
            else unknown("size")
        )

    def titled_depth(self) -> float | None:
        """From its title or its sections, if it is drawn with one depth."""
        depths = [panel.depth for panel in self.band.panels]
        one_depth = len(set(self._depths)) == 1 and max(depths) - min(depths) < self.slack
        return self._depths[0] if one_depth else None

    def dimensioned_depth(self, x: float) -> float | None:
        depth = self.band.panel(x).depth
        alike = (
            written for panel, written in self._dimensioned.items() if abs(panel.depth - depth) < self.slack
        )
        return next(filter(None, alike), None)

    def rise(self, drawn: float, x: float) -> Number:
        """A length across the member."""
        if self.rise_scale:
            return self.ruler.rounded(round(abs(drawn) * self.rise_scale, 1)) if drawn else 0.0
        return Unknown((NO_SCALE,), 0.0, bounds(self.depth(x))[1] if drawn else 0.0)

    def stretch(self, low: float, high: float) -> Box:
        """Of the member, on the sheet."""
        panel = self.band.panel((low + high) / 2)
        return Box(low, panel.bottom, high, panel.top).turned(self.band.axis)

    def place(
        self,
        what: str,
        box: Box,
        callouts: Sequence[Callout] = (),
        other: str = "",
        between: tuple[Number, Number] | None = None,
    ) -> Place:
        start, end = map(shown, between or map(self.station, box.range(self.band.axis)))
        return Place(
            what,
            start,
            end,
            other=other,
            ids=tuple(handle for callout in callouts for handle in callout.handles),
            region=Region(self.band.survey.sheet, box, self.box),
        )


def _union(ranges: list[tuple[float, float]]) -> float:
    total, end = 0.0, -math.inf
    for low, high in sorted(ranges):
        total, end = total + max(0.0, high - max(low, end)), max(end, high)
    return total
