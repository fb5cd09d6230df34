"""Follows each callout's leader to its tips, and joins the marks in circles to their callouts."""

import math
from dataclasses import replace

from checker.cad.sheet import Circle, Index, Segment, Stroke, Text
from checker.drawing.texts.notation import Spec, tidy_mark
from checker.drawing.texts.survey import Callout, Survey
from checker.model.sheets import XY, Box

# In text heights.
_TOUCH = 0.15
_LANDS = 0.3
_LONGEST_SHELF = 18.0  # beyond its text

_UNTIED = 1.0  # the least cost of a circle that no line ties to a callout
_USUALLY = 0.7


def follow_leaders(survey: Survey, bubbles: dict[Text, Circle]) -> None:
    marks = {circle: text for text, circle in bubbles.items() if text not in survey.claimed}
    tracer = _Tracer(survey, set(bubbles.values()))
    for callout in (callout for callout in survey.callouts if not callout.tabled):
        callout.rests_on = tracer.line_along(callout)
    _join_marks(survey, marks)
    for circle, text in marks.items():
        if text not in survey.claimed:
            survey.callouts.append(Callout([text], [Spec(0.0, mark=tidy_mark(text.plain))], bubbles=[circle]))
    tracer.entities()
    for callout in survey.callouts:
        if not (callout.leader or callout.dimension or callout.tabled):
            tracer.lines(callout)
    _share_stems(survey.callouts)
    _share_sums(survey.callouts)
    for callout in survey.callouts:
        # One line under a text, that happens to end on another, may be a bar.
        if callout.landed and (
            len(callout.leader) > 1 or callout.leader != [callout.rests_on] or callout.bubbles
        ):
            survey.annotation.update(callout.leader)


def pointed_at(survey: Survey, text: Text) -> list[XY]:
    """The tips of the leader of any text."""
    label, tracer = Callout([text], []), _Tracer(survey, set())
    near = survey.sheet.segments_in(text.box.grown(1.5 * text.height))
    entities = {line.stroke for line in near if line.stroke.kind == "leader"}
    if tips := [s.points[0] for s in entities if text.box.gap(Box.at(s.points[-1])) < 2.5 * text.height]:
        return tips
    label.rests_on = tracer.line_along(label)
    tracer.lines(label)
    return label.tips


def _rim(circle: Circle, point: XY) -> float:
    return max(0.0, math.dist(circle.centre, point) - circle.radius)


def _has_leader(survey: Survey, circle: Circle) -> bool:
    reach = _TOUCH * survey.sheet.height
    ends = (end for line in survey.lines(circle.box.grown(reach)) for end in (line.a, line.b))
    return any(abs(math.dist(circle.centre, end) - circle.radius) < reach for end in ends)


def _join_marks(survey: Survey, marks: dict[Circle, Text]) -> None:
    offers = []
    for callout in survey.callouts:
        if callout.specs[0].mark:
            continue
        height, axis, shelf = callout.height, callout.texts[0].axis or 0, callout.rests_on
        if shelf and (callout.dimension or shelf.length > 30 * height):
            shelf = None
        around = Box.of([callout.box, *([shelf.box] if shelf else [])]).grown(4 * height)
        for circle in (circle for circle in survey.sheet.circles_in(around) if circle in marks):
            off = abs(circle.centre[1 - axis] - callout.box.centre[1 - axis]) / height
            gap = circle.box.gap(callout.box) / height
            if shelf and min(_rim(circle, shelf.a), _rim(circle, shelf.b)) < _LANDS * height:
                misses = [
                    abs(math.dist(circle.centre, end) - r)
                    for end in (shelf.a, shelf.b)
                    for r in (0, circle.radius)
                ]
                offers.append((min(misses) / height + gap / 100, callout, circle))
            elif gap < 2.6 and off < 1.6 and not (callout.dimension and _has_leader(survey, circle)):
                offers.append((_UNTIED + gap + off, callout, circle))
    for _, callout, circle in _best_first(offers):
        if marks[circle] in survey.claimed or callout.bubbles:
            continue
        row = [circle]
        # "2Ø18+1Ø16" has a circle for each part.
        for other in survey.sheet.circles_in(
            circle.box.grown(2.5 * circle.radius * (len(callout.specs) - 1), 0)
        ):
            if other in marks and other is not circle and marks[other] not in survey.claimed:
                row.append(other)
        row = sorted(row, key=lambda one: one.centre[0]) if len(row) == len(callout.specs) else [circle]
        callout.bubbles = row
        callout.texts += [marks[one] for one in row]
        survey.claimed.update(marks[one] for one in row)
        if len(row) == len(callout.specs):
            callout.specs = [
                replace(spec, mark=tidy_mark(marks[one].plain))
                for spec, one in zip(callout.specs, row, strict=True)
            ]


def _best_first(offers: list[tuple[float, Callout, Circle]]) -> list[tuple[float, Callout, Circle]]:
    """A drafter puts the circles all before their texts, or all after them."""

    def leads(callout: Callout, circle: Circle) -> bool:
        return callout.texts[0].local(circle.centre)[0] < 0

    best = {callout: circle for _, callout, circle in sorted(offers, key=lambda offer: -offer[0])}
    beside = [leads(callout, circle) for callout, circle in best.items()]
    usual = [side for side in (True, False) if beside.count(side) > _USUALLY * len(beside)]

    served = {callout for _, callout, circle in offers if leads(callout, circle) in usual}

    def rank(offer: tuple[float, Callout, Circle]) -> tuple[bool, float]:
        cost, callout, circle = offer
        doubtful = callout in served or (cost >= _UNTIED and bool(usual))
        return doubtful and leads(callout, circle) not in usual, cost

    return sorted(offers, key=rank)


def _share_stems(callouts: list[Callout]) -> None:
    """Labels stacked on one leader, or in one MTEXT, point where it points."""
    stems = Index(((s, c) for c in callouts if c.landed for s in c.leader), lambda pair: pair[0].box)
    led = {callout.texts[0].owner: callout for callout in callouts if callout.tips}
    for callout in callouts:
        host = None if callout.tips or callout.dimension else led.get(callout.texts[0].owner)
        slack = _TOUCH * callout.height
        for tip in callout.tips:
            for segment, other in stems(Box.at(tip, slack)):
                on_stem = segment not in callout.leader and segment.distance(tip) < slack
                if (
                    on_stem
                    and all(math.dist(tip, end) > 2 * slack for end in other.tips)
                    and len(callout.tips) == 1
                ):
                    host = other if len(callout.leader) == 1 else host
        if host:
            callout.tips, callout.landed = host.tips, host.landed


def _share_sums(callouts: list[Callout]) -> None:
    """In "3-T12" over "+2-T16", the leader of either line is that of both."""
    index = Index((callout for callout in callouts if not callout.bare), lambda callout: callout.texts[0].box)
    for lower in index.items:
        text = lower.texts[0]
        over = index(
            text.box._replace(y0=text.box.y1 + _TOUCH * text.height, y1=text.box.y1 + 1.5 * text.height)
        )
        for upper in over[:1] if text.axis == 0 else ():
            summed = text.text.startswith("+") or upper.texts[0].text.endswith("+")
            if summed and upper.landed != lower.landed:
                host, guest = (upper, lower) if upper.landed else (lower, upper)
                guest.tips, guest.landed, guest.leader = host.tips, True, host.leader


class _Tracer:
    def __init__(self, survey: Survey, rings: set[Circle]) -> None:
        self.survey, self.rings = survey, rings

    def line_along(self, callout: Callout) -> Segment | None:
        text, height = callout.texts[0], callout.height
        if text.axis is None:
            return None
        box = Box.of(t.box for t in callout.texts if len(t.text) > 2 or t is text)
        found = []
        for segment in self.survey.sheet.segments_in(box.grown(1.3 * height)):
            if (
                segment.axis != text.axis
                or segment in self.survey.annotation
                or segment.stroke.kind == "fill"
            ):
                continue
            shared = segment.box.overlap(box, text.axis)
            up = text.local(segment.a)[1] / height
            if (
                shared > 0.4 * min(segment.length, box[text.axis + 2] - box[text.axis])
                and segment.length > height
            ):
                if up < 0.3:
                    found.append((abs(up), segment))
                elif up > 0.8:
                    found.append((up - 0.6, segment))
        return min(found, key=lambda pair: pair[0])[1] if found else None

    def entities(self) -> None:
        """A LEADER belongs to the text nearest to its tail; a MULTILEADER holds its own."""
        survey = self.survey
        of_text = {text: callout for callout in survey.callouts for text in callout.texts}
        by_handle: dict[str, dict[int, Callout]] = {}
        for text, owner in of_text.items():
            by_handle.setdefault(text.handle, {}).setdefault(text.owner, owner)
        for stroke in (stroke for stroke in survey.sheet.strokes if stroke.kind == "leader"):
            own = by_handle.get(stroke.handle, {})
            callout = next(iter(own.values())) if len(own) == 1 else self._at_tail(stroke, of_text)
            if callout:
                callout.tips.append(stroke.points[0])
                callout.leader += stroke.segments
                callout.landed = True

    def _at_tail(self, stroke: Stroke, of_text: dict[Text, Callout]) -> Callout | None:
        tail, last = stroke.points[-1], stroke.segments[-1]
        found = []
        for text in self.survey.sheet.texts_in(last.box.grown(5 * self.survey.sheet.height)):
            callout = of_text.get(text)
            gap = min(
                [text.box.gap(Box.at(tail)), *(_rim(c, tail) for c in (callout.bubbles if callout else ()))]
            )
            if callout and callout.rests_on is last:
                return callout
            ends = min(math.dist(tail, text.point(u, text.height / 2)) for u in (0, text.width))
            if gap < 2.5 * text.height and not text.dimension:
                found.append((gap + 0.2 * min(ends, 5 * text.height) + (callout is None) * text.height, text))
        return of_text.get(min(found, key=lambda pair: pair[0])[1]) if found else None

    def lines(self, callout: Callout) -> None:
        """A leader made of plain lines: a shelf under the text, or a line that ends beside it."""
        box, height, shelf = callout.box, callout.height, callout.rests_on
        starts = self._ending_beside(callout)
        if shelf and shelf.length < max(box.width, box.height) + _LONGEST_SHELF * height:
            if callout.bubbles or callout.texts[0].local(shelf.a)[1] < 0.5 * height:
                starts.insert(0, shelf)
            elif not all(self._touched(end, shelf, height) for end in (shelf.a, shelf.b)):
                starts.append(shelf)  # a line over the text may as well be the soffit
        for start in starts:
            path, tips = self._trace(callout, start)
            landed = [tip for tip in tips if self._lands(tip, path, height)]
            if landed or not callout.tips:
                callout.leader, callout.tips, callout.landed = path, landed or tips, bool(landed)
            if landed:
                return

    def _ending_beside(self, callout: Callout) -> list[Segment]:
        box, height = callout.box, callout.height
        found = []
        for segment in self.survey.lines(
            Box.of([box, *(c.box for c in callout.bubbles)]).grown(1.2 * height)
        ):
            stroke = segment.stroke
            for end in {stroke.points[0], stroke.points[-1]} & {segment.a, segment.b}:
                gaps = [3 * _rim(circle, end) for circle in callout.bubbles]
                gap = min(gaps if callout.bare and gaps else [*gaps, box.gap(Box.at(end))])
                if gap < 1.2 * height and not stroke.dash and segment is not callout.rests_on:
                    found += [] if self._touched(end, segment, height) else [(gap, segment)]
        return [segment for _, segment in sorted(found, key=lambda pair: pair[0])[:2]]

    def _touched(self, point: XY, own: Segment, height: float) -> bool:
        near = self.survey.lines(Box.at(point, _TOUCH * height))
        return any(other is not own and other.distance(point) < _TOUCH * height for other in near)

    def _trace(self, callout: Callout, start: Segment) -> tuple[list[Segment], list[XY]]:
        height, path = callout.height, [start]
        found: list[tuple[int, XY]] = []

        def walk(segment: Segment, end: XY, depth: int) -> None:
            if any(_rim(circle, end) < _LANDS * height for circle in callout.bubbles):
                return
            onward = [
                (other, far)
                for other, far in self._leaving(Box.at(end, _TOUCH * height), segment, path)
                if math.dist(end, other.a if far == other.b else other.b) < _TOUCH * height
                and not _doubles_back(segment, end, far, height)
            ]
            own = [pair for pair in onward if pair[0].stroke is segment.stroke]
            # What runs on from a line on the leader's own layer may be that line, and not the leader.
            ended = depth and self._lands(
                end, path + [other for other, _ in onward[:1]], height, segment.stroke.layer
            )
            onward = own or ([] if ended else onward)
            if not onward or depth > 3:
                found.append((depth, end))
                return
            path.extend(other for other, _ in onward)
            for other, far in onward:
                walk(other, far, depth + 1)

        ends = (start.a, start.b)
        if not callout.bubbles and all(
            self._leaving(Box.at(end, _TOUCH * height), start, path) for end in ends
        ):
            return [], []  # both ends run on, so it is an outline
        for end in ends:
            walk(start, end, 0)
        for shelf in [s for s in path if s.axis is not None and s.axis == callout.texts[0].axis][:2]:
            # Branches from the shelf to further bars.
            if min(shelf.distance(point) for point in (callout.box[:2], callout.box[2:])) < 6 * height:
                for other, far in self._leaving(shelf.box.grown(_TOUCH * height), shelf, path):
                    if other.axis != shelf.axis and other.length > height:
                        path.append(other)
                        walk(other, far, 1)
        deep = [tip for depth, tip in found if depth]
        tips = deep or [tip for _, tip in found if callout.box.gap(Box.at(tip)) > 0.5 * height]
        return path, [self._past_arrowhead(tip, height) for tip in tips]

    def _past_arrowhead(self, end: XY, height: float) -> XY:
        """An exploded leader's line stops at the back of its arrowhead."""
        for segment in self.survey.sheet.segments_in(Box.at(end, _TOUCH * height)):
            corners = set(segment.stroke.points)
            closed = segment.stroke.points[0] == segment.stroke.points[-1]
            if (
                closed
                and len(corners) == 3
                and math.dist(segment.box.centre, end) < 0.2 * segment.length < height
            ):
                self.survey.annotation.update(segment.stroke.segments)
                return max(corners, key=lambda corner: math.dist(corner, end))
        return end

    def _leaving(self, box: Box, segment: Segment, path: list[Segment]) -> list[tuple[Segment, XY]]:
        """Like lines with one end in `box`, and their other ends."""
        found = []
        for other in self.survey.lines(box):
            if other not in path and other.stroke.layer == segment.stroke.layer and not other.stroke.dash:
                if box.holds(other.a):
                    found.append((other, other.b))
                elif box.holds(other.b):
                    found.append((other, other.a))
        return found

    def _lands(self, tip: XY, path: list[Segment], height: float, layer: str | None = None) -> bool:
        reach = _LANDS * height
        box = Box.at(tip, reach)
        dots = (c for c in self.survey.sheet.circles_in(box) if c not in self.rings and c.radius < height)
        lines = (line for line in self.survey.lines(box) if layer in (None, line.stroke.layer))
        return any(_rim(dot, tip) < reach for dot in dots) or any(
            line not in path and line.distance(tip) < reach for line in lines
        )


def _doubles_back(segment: Segment, end: XY, far: XY, height: float) -> bool:
    """The wing of an arrowhead."""
    start = segment.a if end == segment.b else segment.b
    ahead = (end[0] - start[0]) * (far[0] - end[0]) + (end[1] - start[1]) * (far[1] - end[1])
    length = math.dist(end, far)
    return length < 1.6 * height and ahead < -0.7 * length * segment.length
