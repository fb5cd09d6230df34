"""Finds elevations: two long edges of concrete with bars just inside them.

A band along y (a column) is described with x and y exchanged, so `low` and `high` always run along it.
"""

from dataclasses import dataclass, field, replace
from functools import cache
from itertools import combinations

from checker.cad.sheet import Dimension, Index, Text
from checker.drawing.shapes.linework import Edge, Linework
from checker.drawing.shapes.sections import Section
from checker.drawing.texts.survey import Callout, Survey
from checker.drawing.texts.titles import Title
from checker.model.sheets import XY, Box

_DEEPEST = 50.0  # text heights
_FARTHEST = 30.0  # text heights from a callout with no leader to its band
_LONG = 3.0  # times its depth: no section, footing or joint is as long
_NEARLY_ALL = 0.8
_RIM = 0.27  # of the depth: how far inside an edge its bars lie


@dataclass(frozen=True)
class Panel:
    """A stretch with one depth."""

    low: float
    high: float
    bottom: float
    top: float

    @property
    def depth(self) -> float:
        return self.top - self.bottom

    @property
    def box(self) -> Box:
        return Box(self.low, self.bottom, self.high, self.top)


@dataclass(eq=False)
class Band:
    survey: Survey
    linework: Linework
    axis: int
    low: float
    high: float
    panels: list[Panel]
    titles: list[Title] = field(default_factory=list)
    callouts: list[Callout] = field(default_factory=list)  # those that point into it, or lie along it
    pulled: list[Callout] = field(default_factory=list)  # those of bars that are drawn outside it
    dimensions: list[Dimension] = field(default_factory=list)
    unparsed: bool = False  # something that may be about its bars is damaged, or in an unknown notation
    cuts: list[tuple[float | None, Section]] = field(default_factory=list)
    name_in_frame: str = ""  # for a member of a frame that has no title of its own
    frame: Box | None = None  # round all that belongs to it: the building frame that it is in, or a ruled box
    joints: list[XY] = field(default_factory=list)  # the stretches where other members of its frame cross it

    @property
    def kind(self) -> str:
        """As its direction suggests."""
        return "column" if self.axis else "beam"

    @property
    def is_titled(self) -> bool:
        """By a title of its own, or by its place in a frame."""
        return bool(self.titles or self.name_in_frame)

    @property
    def is_long(self) -> bool:
        return self.high - self.low > _LONG * self.main.depth

    @property
    def is_pointed_at(self) -> bool:
        """A leader or a range ties a callout to it, and not only nearness."""
        return self.is_long and any(c.landed or c.dimension for c in self.callouts if not c.bare)

    @property
    def looks_whole(self) -> bool:
        """It is long, and has both stirrups and bars."""
        return self.is_long and len({callout.spaced for callout in self.callouts if not callout.bare}) == 2

    @property
    def extent(self) -> Box:
        if len(self.panels) == 1:
            return Box(self.low, self.panels[0].bottom, self.high, self.panels[0].top)
        return Box(self.low, min(p.bottom for p in self.panels), self.high, max(p.top for p in self.panels))

    @property
    def box(self) -> Box:
        return self.extent.turned(self.axis)

    @property
    def main(self) -> Panel:
        if len(self.panels) == 1:
            return self.panels[0]
        return max(
            self.panels, key=lambda panel: (round(panel.depth / self.linework.slack), panel.high - panel.low)
        )

    @property
    def view(self) -> Box:
        parts: list[Title | Callout | Dimension] = [
            *self.titles,
            *self.callouts,
            *self.pulled,
            *self.dimensions,
        ]
        return Box.of([self.box, *(part.box for part in parts)])

    def panel(self, x: float) -> Panel:
        if len(self.panels) == 1:
            return self.panels[0]
        return min(self.panels, key=lambda panel: max(panel.low - x, x - panel.high, 0.0))

    def local(self, point: XY) -> XY:
        return point[self.axis], point[1 - self.axis]

    def holds(self, point: XY) -> bool:
        x, y = self.local(point)
        panel, slack = self.panel(x), 6 * self.linework.slack
        return self.low - slack <= x <= self.high + slack and panel.bottom - slack <= y <= panel.top + slack

    def edges(self, box: Box, across: bool = False) -> list[Edge]:
        """`box` is in the band's own axes."""
        return self.linework.edges(self.axis ^ across, box.turned(self.axis))


def find_bands(survey: Survey, linework: Linework, sections: list[Section], axis: int) -> list[Band]:
    """They are looked for where callouts point, the surest callouts first."""
    finder = _Finder(survey, linework, sections, axis)
    callouts = [callout for callout in survey.callouts if not callout.taken]
    ranges = [c.dimension.box.centre for c in callouts if c.dimension and c.dimension.axis == axis]
    led = [
        callout
        for callout in callouts
        if callout.landed and (callout.leader != [callout.rests_on] or callout.bubbles)
    ]
    for tip in (tip for callout in led for tip in callout.tips):
        finder.seed(tip, 0.0)
    for point in ranges:
        finder.seed(point, _FARTHEST)
    for callout in callouts:
        if callout.spaced and callout.tips:
            finder.seed(callout.tips[0], 0.0)
        if not (callout.landed or callout.dimension or callout.bare) and callout.texts[0].axis == axis:
            finder.seed(callout.box.centre, _FARTHEST / 2)
    # Where all the bars are pulled out, there is only the outline.
    for point in ranges:
        finder.seed(point, _FARTHEST, outline_only=True)
    for tip in (callout.tips[0] for callout in callouts if callout.spaced and callout.tips):
        finder.seed(tip, 0.0, outline_only=True)
    return finder.bands


class _Finder:
    def __init__(self, survey: Survey, linework: Linework, sections: list[Section], axis: int) -> None:
        self.survey, self.linework, self.axis = survey, linework, axis
        self.height = survey.sheet.height
        self.sections = Index(sections, lambda section: section.box)
        self.bands: list[Band] = []
        self.written = Box.of([text.box for text in survey.sheet.texts] or [survey.sheet.box])
        self._cells: dict[tuple[int, int], list[Band]] = {}
        # Lines that a callout is written along are bars that have been pulled out, or shelves.
        self.labelled = {c.rests_on for c in survey.callouts if c.rests_on and not c.dimension}
        self.led = {text for c in survey.callouts if c.landed and len(c.leader) > 1 for text in c.texts}
        self.tips = Index((tip for c in survey.callouts for tip in c.tips), Box.at)
        self.bar_tips = Index(
            (tip for c in survey.callouts if c.landed and not c.spaced and not c.bare for tip in c.tips),
            Box.at,
        )
        self.ranges = Index((c.dimension for c in survey.callouts if c.dimension), lambda d: d.box)
        # Every seed near an edge asks again.
        self._pointed_at = cache(self._is_pointed_at)
        self._is_foreign = cache(lambda edge: self._is_in_section(edge) or self._is_border(edge))

    def _keys(self, box: Box) -> list[tuple[int, int]]:
        x0, y0, x1, y1 = (int(v // (100 * self.height)) for v in box)
        return [(i, j) for i in range(x0, min(x1, x0 + 200) + 1) for j in range(y0, min(y1, y0 + 200) + 1)]

    def _known(self, box: Box) -> list[Band]:
        near = dict.fromkeys(band for key in self._keys(box) for band in self._cells.get(key, ()))
        return [band for band in near if band.extent.gap(box) == 0]

    def seed(self, point: XY, reach: float, outline_only: bool = False) -> None:
        x, y = point[self.axis], point[1 - self.axis]
        reach = max(reach, 0.3) * self.height
        if self._known(Box(x, y - (reach if outline_only else 0), x, y + (reach if outline_only else 0))):
            return
        panels = self._panels(x, y - reach, y + reach, outline_only)
        if not panels:
            return
        panel = min(panels, key=lambda panel: max(panel.bottom - y, y - panel.top, 0.0))
        if not self._known(panel.box):
            band = self._grown(panel)
            for other in self._known(band.extent.grown(-self.height, -0.3 * panel.depth)):
                other.low, other.high = min(band.low, other.low), max(band.high, other.high)
                other.panels += [p for p in band.panels if _continues(p, other.panels)]
                band = other
                break
            else:
                self.bands.append(band)
            for key in self._keys(band.extent):
                self._cells.setdefault(key, []).append(band)

    def _edges(self, box: Box, across: bool = False) -> list[Edge]:
        return self.linework.edges(self.axis ^ across, box.turned(self.axis))

    def _panels(self, x: float, low: float, high: float, outline_only: bool = False) -> list[Panel]:
        """Those that cross `x` and touch the stretch from `low` to `high`."""
        reach = _DEEPEST * self.height
        stack = [e for e in self._edges(Box(x, low - reach, x, high + reach)) if e.length > 2 * self.height]
        stack = sorted(stack, key=lambda edge: max(low - edge.at, edge.at - high))[:48]
        stack = sorted((edge for edge in stack if not self._is_foreign(edge)), key=lambda edge: edge.at)
        solid = [edge for edge in stack if not edge.dashed and not self._pointed_at(edge)]
        found: dict[Panel, float] = {}  # with how far inside its edges the bars lie
        for bottom, top in combinations(solid, 2):
            depth = top.at - bottom.at
            if bottom.at > high or top.at < low or not 0.7 * self.height < depth < reach:
                continue
            panel = Panel(max(bottom.low, top.low), min(bottom.high, top.high), bottom.at, top.at)
            if panel.high - panel.low > 0.5 * depth:
                gap = (
                    self._outlined(bottom, top, panel) * depth
                    if outline_only
                    else self._rim(stack, bottom, top, panel)
                )
                found |= {panel: gap} if gap and self._clear(panel) else {}
        # Side bars can pass for an edge and its bar, but lie further apart.
        nested = [(p, q) for p in found for q in found if p != q and p.bottom <= q.bottom and q.top <= p.top]
        beaten = {q if found[p] < 0.6 * found[q] else p for p, q in nested}
        least = [panel for panel in found if panel not in beaten]
        # The gap between two beams can look like a beam, from the bars of one to the bars of the other.
        chosen: list[Panel] = []
        for panel in sorted(least, key=lambda p: (len(self._texts(p)) - 2 * self._tips(p), p.depth)):
            if all(panel.box.overlap(other.box, 1) <= 0 for other in chosen):
                chosen.append(panel)
        return chosen

    def _is_pointed_at(self, edge: Edge) -> bool:
        """By the leader of some bars."""
        return bool(self.bar_tips(edge.box.grown(self.linework.slack)))

    def _rim(self, stack: list[Edge], bottom: Edge, top: Edge, panel: Panel) -> float:
        """How far inside the edges their bars lie. 0 if there are none, or if a line lies just outside."""
        least = min(0.4 * (panel.high - panel.low), 1.5 * panel.depth)
        bars = [
            e
            for e in stack
            if e.length > panel.depth and e.shares(panel.low, panel.high) > least and not e.dashed
        ]
        inside = [bar.at for bar in bars if panel.bottom < bar.at < panel.top]
        if len(inside) < 2:
            return 0.0
        gaps, rim = (inside[0] - panel.bottom, panel.top - inside[-1]), _RIM * panel.depth
        # Bars that are pulled out lie further apart than this, to leave room for their callouts.
        widest = 1.0 if self.labelled.intersection(bottom.parts + top.parts) else 3.5
        if max(gaps) > min(rim, widest * self.height, 4 * min(gaps)):
            return 0.0
        if self._lettered(panel, panel.bottom, inside[0]) or self._lettered(panel, inside[-1], panel.top):
            return 0.0
        for edge in self._edges(panel.box.grown(0, rim)):
            shared = edge.shares(panel.low, panel.high)
            long = shared > 0.5 * (panel.high - panel.low) or shared > 3 * panel.depth
            outside = not panel.bottom - self.linework.slack < edge.at < panel.top + self.linework.slack
            if outside and long and not edge.dashed:
                low, high = (edge.at, panel.bottom) if edge.at < panel.bottom else (panel.top, edge.at)
                pulled_out = high - low > self.height and self.labelled.intersection(edge.parts)
                if not pulled_out and not self._lettered(panel, low, high):
                    return 0.0
        return max(gaps)

    def _lettered(self, panel: Panel, bottom: float, top: float) -> bool:
        return top - bottom > self.height and bool(self._texts(replace(panel, bottom=bottom, top=top)))

    def _is_in_section(self, edge: Edge) -> bool:
        box = edge.box.grown(self.linework.slack)
        return any(s.box.overlap(box, self.axis) > 0.4 * edge.length for s in self.sections(box))

    def _is_border(self, edge: Edge) -> bool:
        """Of the sheet: it runs past nearly all that is written, and nothing is written beyond it."""
        written = self.written.turned(self.axis)
        beyond = not written.y0 < edge.at < written.y1
        corners = (
            self._edges(Box.at((end, edge.at), self.height), across=True) for end in (edge.low, edge.high)
        )
        return (
            beyond
            and edge.shares(written.x0, written.x1) > _NEARLY_ALL * written.width
            and all(
                any(side.shares(written.y0, written.y1) > _NEARLY_ALL * written.height for side in sides)
                for sides in corners
            )
        )

    def _texts(self, panel: Panel) -> list[Text]:
        box = panel.box.turned(self.axis)
        return [text for text in self.survey.sheet.texts_in(box) if box.holds(text.centre)]

    def _tips(self, panel: Panel) -> int:
        return len(self.tips(panel.box.turned(self.axis)))

    def _clear(self, panel: Panel) -> bool:
        """Not a cross-section, a table or a frame round other views."""
        box = panel.box.turned(self.axis)
        area = box.width * box.height
        if any(s.box.overlap(box, 1 - self.axis) < 0.3 * panel.depth for s in self.sections(box)):
            return False
        texts = self._texts(panel)
        lettered = sum(text.width * text.height for text in texts if text not in self.led)
        titled = any(text.height > 1.4 * self.height and len(text.text) > 3 for text in texts)
        busy = len(texts) > 5 or any(text in self.survey.headings or text.dimension for text in texts)
        return lettered < 0.12 * area and not titled and not (panel.depth > 20 * self.height and busy)

    def _outlined(self, bottom: Edge, top: Edge, panel: Panel) -> bool:
        """With no bars drawn in it, a beam shows by the lines that meet the ends of its edges."""
        if not 2 < (panel.high - panel.low) / panel.depth < 35 or self.ranges(panel.box.turned(self.axis)):
            return False
        slack = 4 * self.linework.slack
        return all(
            not (self.tips(edge.box.grown(slack)) or self.labelled.intersection(edge.parts))
            and all(self._edges(Box.at((end, edge.at), slack), across=True) for end in (edge.low, edge.high))
            for edge in (bottom, top)
        )

    def _grown(self, first: Panel) -> Band:
        """Bars and edges that run on through the supports make one band."""
        low, high, slack = first.low, first.high, 3 * self.linework.slack
        panels, tried = [first], set()
        while True:
            bottom, top = min(p.bottom for p in panels), max(p.top for p in panels)
            edges = [
                edge for edge in self._edges(Box(low, bottom, high, top).grown(slack)) if not edge.dashed
            ]
            reach = (min([low, *(e.low for e in edges)]), max([high, *(e.high for e in edges)]))
            count = len(panels)
            nearby = self._edges(Box(reach[0], bottom - first.depth, reach[1], top + slack))
            for x in (x for edge in nearby for x in _probes(edge, first.depth) if reach[0] < x < reach[1]):
                if round(x / self.height) not in tried and not any(p.low <= x <= p.high for p in panels):
                    tried.add(round(x / self.height))
                    found = self._like(first, x) or self._panels(x, bottom + slack, top - slack)
                    panels += [p for p in found if _continues(p, panels)][:1]
            if reach == (low, high) and count == len(panels):
                return Band(
                    self.survey, self.linework, self.axis, low, high, sorted(panels, key=lambda p: p.low)
                )
            low, high = reach

    def _like(self, first: Panel, x: float) -> list[Panel]:
        """The same two edges further on, whatever lies between them."""
        slack = 2 * self.linework.slack
        pair = [self._edges(Box.at((x, y), slack)) for y in (first.bottom, first.top)]
        if not all(pair):
            return []
        low, high = max(edges[0].low for edges in pair), min(edges[0].high for edges in pair)
        return [Panel(low, high, first.bottom, first.top)] if high - low > 0.5 * first.depth else []


def _probes(edge: Edge, depth: float) -> tuple[float, ...]:
    return (edge.low + edge.high) / 2, edge.low + depth / 2, edge.high - depth / 2


def _continues(panel: Panel, others: list[Panel]) -> bool:
    """It lies end to end with the others, and mostly at their level."""
    apart = all(panel.box.overlap(other.box, 0) < 0.3 * panel.depth for other in others)
    return apart and any(
        panel.box.overlap(other.box, 1) > 0.6 * min(panel.depth, other.depth)
        and panel.depth < 3 * other.depth
        for other in others
    )
