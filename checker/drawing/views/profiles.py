"""The outline of a footing or a pile cap in section: two sides on a soffit, and a column standing on it."""

from collections import Counter
from dataclasses import dataclass

from checker.cad.sheet import Circle, Index, Segment
from checker.drawing.shapes.linework import Edge
from checker.drawing.views.pictures import Picture
from checker.model.sheets import XY, Box

# In text heights.
_LOWEST, _NARROWEST = 0.8, 4.0  # of a footing's side, and its soffit
_STUB = 1.5  # that a column rises over the footing, at the least

_SOFFIT = 0.35  # of its length that is drawn, where piles enter it
_BAR = 0.55  # of the width: a level line this long, clear of both sides, is a bar of the footing
_FEWEST_DOTS = 3
_BOTTOM, _TOP = 0.45, 0.7  # of its depth: the bottom bars lie under the one, the top bars over the other
_WIDEST_COLUMN = 0.45  # of the footing; what is wider may be a step
_MOST_STEPS = 8
_SLENDEREST = 16.0  # a footing's width over its depth; what is thinner is a slab under a wall
_RISER = 1.6  # times the side's height: what rises further is the column
_FLAT = 0.7  # a section's depth over its width; a plan is mostly stouter


@dataclass(frozen=True)
class Profile:
    left: float
    right: float
    soffit: float
    edge: float  # the top of its sides
    top: float  # at the column
    stub: XY | None  # the outer faces of the columns, or of the rib
    dotted: bool  # a row of bottom bars is seen end on

    @property
    def box(self) -> Box:
        return Box(self.left, self.soffit, self.right, self.top)

    def face_at(self, y: float) -> str:
        share = (y - self.soffit) / (self.top - self.soffit)
        return "bottom" if share < _BOTTOM else "top" if share > _TOP else "side"

    def is_in_stub(self, x: float) -> bool:
        return self.stub is not None and self.stub[0] <= x <= self.stub[1]

    def is_bar(self, line: Segment) -> bool:
        return line.axis == 0 and line.length > _BAR * (self.right - self.left)


def find_profile(picture: Picture, dots: Index[Circle]) -> Profile | None:
    """The widest outline with bars in it. Blinding has none, and a cage of bars is narrower."""
    title = picture.title
    if title and title.kind == "plan" and not title.view:
        return None
    linework, height = picture.linework, picture.survey.sheet.height
    uprights = [e for e in linework.edges(1, picture.core) if e.length > _LOWEST * height and not e.dashed]
    levels: dict[int, list[Edge]] = {}
    for edge in (edge for edge in linework.edges(0, picture.core) if not edge.dashed):
        levels.setdefault(round(edge.at / linework.slack / 2), []).append(edge)
    outlines = [found for floor in levels.values() if (found := _standing_on(picture, floor, uprights, dots))]
    named = bool(title and (title.view or title.label))
    sections = [profile for profile in outlines if _is_a_section(profile, named)]
    return max(sections, key=lambda p: (round(p.box.width / (4 * linework.slack)), p.soffit), default=None)


def _is_a_section(profile: Profile, named: bool) -> bool:
    """And not a plan, or the section of the column. `named` is whether its title says so."""
    signs = [profile.stub is not None, profile.dotted, named, profile.box.height < _FLAT * profile.box.width]
    return any(signs[:2]) and sum(signs) > 1 and profile.box.width < _SLENDEREST * profile.box.height


def _standing_on(
    picture: Picture, floor: list[Edge], uprights: list[Edge], dots: Index[Circle]
) -> Profile | None:
    slack, height = 4 * picture.linework.slack, picture.survey.sheet.height
    soffit = floor[0].at
    sides = [
        side
        for side in uprights
        if side.low < soffit + slack and side.high > soffit + _LOWEST * height
        if any(edge.low - slack < side.at < edge.high + slack for edge in floor)
    ]
    if not sides or sides[-1].at - sides[0].at < _NARROWEST * height:
        return None
    left, right = sides[0], sides[-1]
    edge = min(left.high, right.high)
    drawn = sum(max(0.0, one.shares(left.at, right.at)) for one in floor)
    low_side, sign = (left, 1) if left.high <= right.high else (right, -1)
    top = _top(picture, (low_side.at, edge), sign, right.at - left.at, edge - soffit)
    if drawn < _SOFFIT * (right.at - left.at) or top is None:
        return None
    inside = Box(left.at, soffit, right.at, max(edge, (soffit + top) / 2)).grown(-slack / 2)
    low = inside._replace(y1=min(inside.y1, soffit + _BOTTOM * (top - soffit)))
    rows = Counter(round(dot.centre[1] / slack) for dot in dots(low) if low.holds(dot.centre))
    dotted = max(rows.values(), default=0) >= _FEWEST_DOTS
    lines = [e for e in picture.linework.edges(0, inside) if e.length > _BAR * inside.width and not e.dashed]
    if not (dotted or any(inside.x0 < line.low and line.high < inside.x1 for line in lines)):
        return None
    rising = [
        side.at
        for side in uprights
        if left.at - slack < side.at < right.at + slack and side.low < top + slack
        if side.high > top + _STUB * height
    ]
    stub = (rising[0], rising[-1]) if len(rising) > 1 else None
    return Profile(left.at, right.at, soffit, edge, top, stub, dotted)


def _top(picture: Picture, corner: XY, sign: int, width: float, side: float) -> float | None:
    """Follows the outline inwards from the top of a side, up its slopes and steps. None if it stops there."""
    start, point = corner[0], _inwards(picture, corner, sign)
    if point is None:
        return None
    for _ in range(_MOST_STEPS):
        onward = _inwards(picture, point, sign)
        left = width - 2 * abs(point[0] - start)
        if onward is None and left > _WIDEST_COLUMN * width and (riser := _riser(picture, point)):
            tread = _inwards(picture, riser, sign) if riser[1] - point[1] < _RISER * side else None
            onward = tread if tread and abs(tread[0] - riser[0]) < left / 2 else None
        if onward is None:
            break
        point = onward
    return point[1]


def _inwards(picture: Picture, point: XY, sign: int) -> XY | None:
    """The far end of a line that runs on from a point, level or gently rising."""
    slack = 4 * picture.linework.slack
    ends = []
    for line in picture.lines(Box.at(point, slack)):
        end = max((line.a, line.b), key=lambda end: sign * end[0])
        run, rise = sign * (end[0] - point[0]), end[1] - point[1]
        if line.distance(point) < slack and run > 2 * slack and -slack < rise < 1.2 * run:
            ends.append(end)
    return max(ends, key=lambda end: end[1], default=None)


def _riser(picture: Picture, point: XY) -> XY | None:
    edges = picture.linework.edges(1, Box.at(point, 4 * picture.linework.slack))
    return next(((e.at, e.high) for e in edges if e.high > point[1] + picture.survey.sheet.height), None)
