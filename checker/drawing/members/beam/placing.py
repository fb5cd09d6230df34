"""Which bars of an elevation are at a station, and how far from their face they lie."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise, permutations

from checker.drawing.members.absence import doubt_of_gap, uncovered
from checker.drawing.members.beam.anchorages import Cage
from checker.drawing.members.beam.junctions import dips_under
from checker.drawing.members.beam.presence import Overlap, Present
from checker.drawing.members.detailed import NO_CALLOUT
from checker.drawing.members.fit import Fit, less, one_of
from checker.drawing.members.framing import Bay
from checker.drawing.members.rows import Shown, diameters_of, show
from checker.drawing.members.shapes import DrawnBars, same_bars
from checker.drawing.members.zones import Cut
from checker.model.members import Member
from checker.model.sheets import XY
from checker.model.values import Number, Unknown, bounds, greatest, least, scaled, total

FACES = ("bottom", "top")
_LONGEST_LAP = 150  # diameters; a longer overlap is no lap
_FACE = 0.4  # of the depth: any line as near a face may be its bars
_SIDE_BY_SIDE = 25.0  # mm clear: bars on one line that have this much room are taken to be in one layer


class Placing:
    """`lacking` names what is missing where the elevation may have more bars than were read."""

    def __init__(
        self, member: Member, cage: Cage, bays: Sequence[Bay], cuts: Sequence[Cut], lacking: str
    ) -> None:
        self.member, self.cage, self.view, self.bays, self.cuts = member, cage, cage.view, bays, cuts
        self.lacking = lacking
        self.fit = Fit(member, [section for _, section in cuts])
        self._insets: dict[tuple[DrawnBars, str], Number] = {}
        self._passing: dict[tuple[float, str], list[DrawnBars]] = {}
        self._there: dict[tuple[float, str], list[DrawnBars]] = {}
        crossings = [crossing for bay in bays for crossing in bay.crossings]
        bent = [bar for bar in cage.bars if bar.role == "bent-up" and bar.shape]
        self._hangers = {bar for bar in bent if any(dips_under(self.view, bar, c) for c in crossings)}

    def passing(self, x: float, face: str) -> list[DrawnBars]:
        if (x, face) not in self._passing:
            self._passing[x, face] = self.cage.passing(x, face)
        return self._passing[x, face]

    def depth(self, x: float) -> Number:
        several = len({title.name for title in self.view.band.titles}) > 1
        return self.member.h if several else self.view.depth(x)

    @cached_property
    def _ends(self) -> list[float]:
        return sorted({x for bar in self.cage.bars if bar.shape for x, _ in bar.shape.points})

    def stations(self, low: float, high: float) -> list[float]:
        """One in each stretch over which the bars stay the same."""
        xs = [low, *(x for x in self._ends if low < x < high), high]
        return [(a + b) / 2 for a, b in pairwise(xs) if b - a > self.view.slack] or [(low + high) / 2]

    def gaps(self, bay: Bay, face: str) -> list[XY]:
        """The stretches of a span where a face has no bars, not even doubtful ones."""
        slack, reaches = self.view.slack, []
        xs = [bay.low, *(x for x in self._ends if bay.low < x < bay.high), bay.high]
        stretches = [(a, b) for a, b in pairwise(xs) if b - a > slack]
        for bar in self.cage.bars:
            own = [(a, b) for a, b in stretches if bar in self._present((a + b) / 2, face)]
            # One bar's stretches run on into one another; the ends of two bars only meet.
            reaches += [(a - slack * (i > 0), b + slack * (i < len(own) - 1)) for i, (a, b) in enumerate(own)]
        return uncovered(reaches, bay.low, bay.high, slack)

    def _present(self, x: float, face: str) -> list[DrawnBars]:
        if (x, face) not in self._there:
            self._there[x, face] = self.passing(x, face) + self.at(x, face).maybe
        return self._there[x, face]

    def doubt(self, gap: XY, face: str) -> str:
        """Why a gap may have bars all the same. Of bars that are only pulled out, the face may be misread."""
        if self.lacking or not any(bar.shape and bar.in_place for bar in self.cage.bars):
            return self.lacking or NO_CALLOUT
        return doubt_of_gap(self.view, gap, face, _FACE)

    @cached_property
    def overlaps(self) -> list[Overlap]:
        found, slack = [], self.view.slack
        for a, b in permutations([bar for bar in self.cage.bars if bar.shape], 2):
            if a.low + slack < b.low < a.high - slack and a.high < b.high - slack and self._short(a, b):
                x = (b.low + a.high) / 2
                face = self.cage.role_at(a, x)
                if face in FACES and face == self.cage.role_at(b, x) and not {a, b} & self._hangers:
                    others = [o for o in self.cage.bars if o.role == "other"] + self.passing(x, face)
                    on = [o for o in others if o.low < b.low - slack and o.high > a.high + slack]
                    held = any(s.low < a.high and b.low < s.high for s in self.cage.supports)
                    few = sum(o.spec.total or 2 for o in on) < 2 and not self.lacking
                    found.append(Overlap(a, b, face, few and not held, held))
        return found

    def _short(self, a: DrawnBars, b: DrawnBars) -> bool:
        """Bars that lie side by side for most of their length are not lapped."""
        shared, own = a.high - b.low, (b.low - a.low, b.high - a.high)
        longest = _LONGEST_LAP * max(a.spec.diameter, b.spec.diameter)
        return shared < 4 * min(own) and bounds(self.view.ruler.length(b.low, a.high))[0] < longest

    def lapped(self, x: float, face: str, near: float = 0.0) -> bool:
        return any(o.face == face and o.low - near < x < o.high + near for o in self.overlaps)

    def at(self, x: float, face: str, without: Sequence[DrawnBars] = ()) -> Present:
        """Of two groups that may be lapped there, only the lighter is sure."""
        passing = [bar for bar in self.passing(x, face) if bar not in without]
        doubts = {bar: bar.doubt for bar in passing if bar.doubt}
        for bar in self.cage.bars:
            scale = self.view.ruler.scale
            play = abs(bar.surplus) / scale if scale else math.inf if bar.surplus else 0.0
            if (bar.role == "other" and bar.low < x < bar.high) or (bar.role == face and not bar.shape):
                doubts[bar] = NO_CALLOUT
            elif min(abs(x - bar.low), abs(x - bar.high)) < play and (
                bar in passing or (bar.role == face and bar.surplus > 0)
            ):
                doubts[bar] = "bar_ends"
            elif bar in self._hangers and bar in passing:
                doubts[bar] = "bar_function"
        for overlap in self.overlaps:
            pair = (overlap.first, overlap.second)
            if all(bar in passing and bar not in doubts for bar in pair):
                light, heavy = sorted(pair, key=_weight)
                if overlap.lap and _weight(light) == _weight(heavy):
                    passing.remove(heavy)
                else:
                    doubts[heavy] = "lap"
        missing = tuple(sorted({*doubts.values(), self.lacking} - {""}))
        return Present(
            [bar for bar in passing if bar not in doubts], list(doubts), missing, bool(self.lacking)
        )

    @cached_property
    def shown(self) -> list[tuple[float | None, Shown]]:
        """A cut mark is placed by eye, so the bars a little to each side may be meant."""
        found, near = [], 0.3 * self.view.band.main.depth
        for x, section in self.cuts:
            xs = [bay.centre for bay in self.bays] if x is None else [x, x - near, x + near]
            for face in FACES:
                offered = [diameters_of(bar.spec for bar in self.passing(at, face)) for at in xs]
                if rows := show(section, face, offered):
                    found.append((x, rows))
        return found

    def showing(self, x: float, face: str) -> Shown | None:
        """The nearest section that has the very bars that are there."""
        diameters = diameters_of(bar.spec for bar in self.passing(x, face))
        alike = [(at, one) for at, one in self.shown if one.face == face and one.diameters == diameters]
        alike.sort(key=lambda pair: math.inf if pair[0] is None else abs(pair[0] - x))
        return alike[0][1] if alike else None

    def inset(self, bar: DrawnBars, face: str) -> Number:
        """From the face to the centre of a group of bars."""
        if (bar, face) not in self._insets:
            xs = [x for x in self.stations(bar.low, bar.high) if bar in self.passing(x, face)]
            seen = {id(one): (x, one) for x in xs if (one := self.showing(x, face))}.values()
            insets = [self._shown_inset(bar, x, one) for x, one in seen]
            inset = one_of(insets, "layers") if insets else self._unshown(bar, face, xs)
            self._insets[bar, face] = self._or_as_drawn(bar, face, xs, inset) if xs else inset
        return self._insets[bar, face]

    def _shown_inset(self, bar: DrawnBars, x: float, shown: Shown) -> Number:
        d, count, others = bar.spec.diameter, bar.spec.total or 1, self.passing(x, shown.face)
        slots = [
            (layer, dot)
            for layer, row in enumerate(shown.rows)
            for dot, size in zip(row.dots, row.sizes, strict=True)
            if bounds(size)[0] <= d <= bounds(size)[1]
        ]
        layers = [layer for layer, _ in slots]
        if len(layers) > count:
            called = [one for one in shown.section.called if one.spec.mark and same_bars(one.spec, bar.spec)]
            dots = {dot for one in called for dot in shown.section.dots_at(one.callout)}
            pointed = {layer for layer, dot in slots if dot in dots}
            levels = self._levels(others, x, shown.face)
            if not pointed and bar in levels and len(set(levels.values())) == len(shown.rows):
                pointed = {levels[bar]}
            if len(narrowed := [layer for layer in layers if layer in pointed]) >= count:
                layers = narrowed
        means = [
            scaled(total(self.fit.inset(shown, layer, d) for layer in some), 1 / len(some))
            for some in (layers[:count], layers[-count:])
        ]
        return one_of(means, "layers")

    def _levels(self, bars: list[DrawnBars], x: float, face: str) -> dict[DrawnBars, int]:
        """The order of their lines, from the face inwards."""
        sign = 1 if face == "bottom" else -1
        ys = {b: sign * y for b in bars if b.shape and b.in_place and (y := b.shape.level(x)) is not None}
        order = sorted(ys.values())
        steps = [b for a, b in pairwise(order) if b - a > self.view.slack]
        return {bar: sum(y >= step for step in steps) for bar, y in ys.items()}

    def _unshown(self, bar: DrawnBars, face: str, xs: list[float]) -> Number:
        """Bars that are alone somewhere are in the first layer, if they fit; others may be in the next."""
        d, count, room = bar.spec.diameter, bar.spec.total or 2, bounds(self.fit.room(self.member.b))[0]
        crowds = [self.passing(x, face) for x in xs] or [[bar]]

        def layers(bars: list[DrawnBars]) -> int:
            needed = sum((o.spec.total or 2) * (o.spec.diameter + _SIDE_BY_SIDE) for o in bars)
            return min(3, math.ceil(needed / max(room + _SIDE_BY_SIDE, 2 * (d + _SIDE_BY_SIDE))))

        if min(map(len, crowds)) == 1:
            further = 0.0 if count <= 2 else (layers([bar]) - 1) / 2
        else:
            further = max(1, *(layers(bars) - 1 for bars in crowds))
        thickest = max(other.spec.diameter for bars in crowds for other in bars)
        return self.fit.unshown_inset(face, d, thickest, further)

    def _or_as_drawn(self, bar: DrawnBars, face: str, xs: list[float], inset: Number) -> Number:
        """A line that is drawn to scale, and much further in, may be meant so."""
        x = xs[len(xs) // 2]
        y = bar.shape.level(x) if bar.shape and bar.in_place and self.view.rise_scale else None
        if y is None:
            return inset
        drawn = self.view.rise(y - getattr(self.view.band.panel(x), face), x)
        # Lines at one face are also set apart so that each can be seen.
        beside = any(self._levels(self.passing(at, face), at, face).get(bar) for at in xs)
        if bounds(drawn)[0] - bounds(inset)[1] > (bar.spec.diameter + _SIDE_BY_SIDE * 2 * beside):
            return one_of([inset, drawn], "bar_layout")
        return inset

    def rise(self, bar: DrawnBars, x: float, face: str) -> Number:
        """Of its centre above the soffit."""
        if face in FACES:
            inset = self.inset(bar, face)
            return inset if face == "bottom" else less(self.depth(x), inset)
        low, high = (bounds(self.fit.outer(side, bar.spec.diameter))[0] for side in FACES)
        y = bar.shape.level(x) if bar.shape and bar.in_place else None
        if y is not None and self.view.rise_scale and ((bar.spec.total or 3) <= 2 or bar.role != "side"):
            return self.view.rise(y - self.view.band.panel(x).bottom, x)
        return Unknown(("bar_layout",), low, max(low, bounds(self.depth(x))[1] - high))

    def h0(self, x: float, face: str, present: Present) -> Number:
        insets = [self.inset(bar, face) for bar in present.bars if bar.shape and bar.role != "other"]
        if not insets or len(insets) < len(present.bars):
            return self.cage.h0(x, face)
        if not present.diameters:
            return less(self.depth(x), one_of([least(insets), greatest(insets)], "layers"))
        weights = [_weight(bar) for bar in present.bars]
        mean = total(scaled(inset, w / sum(weights)) for inset, w in zip(insets, weights, strict=True))
        return less(self.depth(x), mean)


def _weight(bar: DrawnBars) -> float:
    return (bar.spec.total or 1) * bar.spec.diameter**2
