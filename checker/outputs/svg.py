"""Draws a View as SVG, to one scale in both directions."""

import math
from collections.abc import Iterable
from itertools import groupby

from markupsafe import Markup, escape

from checker.dsl.units import figure
from checker.model.places import Dimension, Line, Point, Stroke, View

_PAD = 6  # px
_FOOT = 24  # px under the drawing, for the scale bar
_SCALE_BARS = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000)


def draw(view: View, width: int, height: int, label: str) -> Markup:
    """As large as fits in `width` by `height` pixels."""
    return _Canvas(view, width, height).markup(label)


class _Canvas:
    def __init__(self, view: View, width: int, height: int) -> None:
        self.view = view
        x0, y0, x1, y1 = view.window
        self.scale = min(width / max(x1 - x0, 1), height / max(y1 - y0, 1))
        self.width, self.height = (x1 - x0) * self.scale, (y1 - y0) * self.scale

    def at(self, point: Point) -> tuple[float, float]:
        x0, _, _, y1 = self.view.window
        return round((point[0] - x0) * self.scale, 1), round((y1 - point[1]) * self.scale, 1)

    def path(self, line: Line) -> str:
        (x0, _, _, y1), scale = self.view.window, self.scale
        every = [f"{(x - x0) * scale:.1f} {(y1 - y) * scale:.1f}" for x, y in line]
        points = [point for point, _ in groupby(every)]
        return "M" + " ".join(points).replace(".0", "") + ("h0" if len(points) == 1 else "")

    def areas(self, areas: list[list[Line]], style: str) -> Iterable[str]:
        for rings in areas:
            yield f'<path class="{style}" d="{"".join(self.path(ring) + "z" for ring in rings)}"/>'

    def bars(self, strokes: list[Stroke]) -> Iterable[str]:
        groups: dict[tuple[bool, bool, float], dict[str, None]] = {}
        for stroke in strokes:
            dot = len(stroke.points) == 1
            width = max(stroke.diameter * self.scale, 2.0 if dot else 1.5 if stroke.marked else 0.7)
            groups.setdefault((stroke.marked, dot, round(width, 1)), {})[self.path(stroke.points)] = None
        for (marked, dot, width), paths in sorted(groups.items()):
            style = "bar" + " marked" * marked + " dot" * dot
            yield f'<path class="{style}" stroke-width="{width:g}" d="{"".join(paths)}"/>'

    def dimension(self, dimension: Dimension) -> str:
        (x0, y0), (x1, y1) = self.at(dimension.start), self.at(dimension.end)
        text = figure(round(math.dist(dimension.start, dimension.end)))
        x, y = round((x0 + x1) / 2, 1), round((y0 + y1) / 2, 1)
        ticks = "".join(f"M{a - 3:g} {b + 3:g}l6 -6" for a, b in ((x0, y0), (x1, y1)))
        upright = abs(y1 - y0) > abs(x1 - x0)
        spot = (
            f'transform="translate({x - 4:g} {y:g}) rotate(-90)"' if upright else f'x="{x:g}" y="{y + 12:g}"'
        )
        return f'<path class="dim" d="M{x0:g} {y0:g}L{x1:g} {y1:g}{ticks}"/><text {spot}>{text}</text>'

    def marks(self) -> Iterable[str]:
        if box := self.view.marked_box:
            (x0, y0), (x1, y1) = self.at((box[0], box[3])), self.at((box[2], box[1]))
            size = f'width="{x1 - x0 + 4:g}" height="{y1 - y0 + 4:g}"'
            yield f'<rect class="mark" x="{x0 - 2:g}" y="{y0 - 2:g}" {size}/>'
        if point := self.view.marked_point:
            x, y = self.at(point)
            yield f'<circle class="mark" cx="{x:g}" cy="{y:g}" r="14"/>'

    def markup(self, label: str) -> Markup:
        view = self.view
        parts = [
            *self.areas(view.neighbours, "neighbour"),
            *self.areas(view.concrete, "concrete"),
            *self.areas(view.beside, "beside"),
            *self.bars(view.bars),
            *self.marks(),
        ]
        length = max((bar for bar in _SCALE_BARS if bar * self.scale <= 70), default=_SCALE_BARS[0])
        bar, foot = length * self.scale, self.height + _PAD + 18
        width, height = max(self.width, 130) + 2 * _PAD, self.height + 2 * _PAD + _FOOT
        return Markup(
            f'<svg role="img" aria-label="{escape(label)}" width="{width:.0f}"'
            f' viewBox="0 0 {width:.0f} {height:.0f}"><svg x="{(width - self.width) / 2:.1f}" y="{_PAD}"'
            f' width="{self.width:.1f}" height="{self.height:.1f}">'
            f"{''.join(parts)}</svg>"
            f'<g transform="translate({(width - self.width) / 2:.1f} {_PAD})">'
            f"{''.join(map(self.dimension, view.dimensions))}</g>"
            f'<path class="dim" d="M{_PAD} {foot - 4:.0f}v4h{bar:.1f}v-4"/>'
            f'<text class="scale" x="{_PAD + bar + 5:.0f}" y="{foot + 2:.0f}">{length} mm</text></svg>'
        )
