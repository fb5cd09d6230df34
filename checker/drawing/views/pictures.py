"""Divides a sheet by its ink into pictures: one plan, one section or one bar's sketch each.

Beams and columns are found by their shapes. Plans, footings and stairs have no one shape to look for.
"""

import math
from dataclasses import dataclass, field

import numpy as np
import shapely

from checker.cad.sheet import Dimension, Index, Segment, Stroke
from checker.drawing.shapes.linework import Edge, Linework, connected
from checker.drawing.texts.survey import Callout, Survey
from checker.drawing.texts.titles import Title
from checker.drawing.views.titling import match_titles
from checker.drawing.views.views import Views
from checker.model.provisions import Provision
from checker.model.sheets import Box

# In text heights.
_TOUCH = 0.6  # lines this close are of one picture
_SMALLEST = 5.0  # across a picture with no callout; a smaller one is a symbol
_TO_CALLOUT = 6.0  # from a picture to a callout with no leader
_TO_DIMENSION = 32.0
_TO_TITLE = 45.0
_SECOND_LINE = 3.0  # from a title to the line under it
_ROUND = (3.5, 25.0)  # the radius of a round section; a smaller circle holds a mark
_TO_MARK = 14.0  # to a title that is only a mark
_SHORTEST_FRAME = 25.0

_FRAME_LINES = 8  # of a plain frame, with two borders at the most
_HEADING = 1.3  # the least height of a title that says no kind of view, for lines round it to be a frame


@dataclass(eq=False)
class Picture:
    linework: Linework
    core: Box  # its lines, without leaders and dimensions
    callouts: list[Callout] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    titles: list[Title] = field(default_factory=list)  # first the one that says which view it is
    covers: list[Provision] = field(default_factory=list)  # written beside it

    @property
    def survey(self) -> Survey:
        return self.linework.survey

    @property
    def box(self) -> Box:
        return Box.of([self.core, *(c.box for c in self.callouts), *(d.box for d in self.dimensions)])

    @property
    def view(self) -> Box:
        return Box.of([self.box, *(title.box for title in self.titles)])

    @property
    def title(self) -> Title | None:
        return self.titles[0] if self.titles else None

    @property
    def caption(self) -> Title | None:
        """The title that says most of what it shows."""
        return max(
            self.titles,
            key=lambda title: (bool(title.subject) and title.marked, bool(title.subject), title.marked),
            default=None,
        )

    @property
    def spaced(self) -> list[Callout]:
        return [callout for callout in self.callouts if callout.spaced]

    def lines(self, box: Box | None = None) -> list[Segment]:
        return [line for line in self.survey.lines(box or self.core) if _is_ink(self.linework, line.stroke)]


def find_pictures(views: Views) -> tuple[list[Picture], dict[Title, Box]]:
    """With the frame that is drawn round each heading, as far as there is one."""
    survey, linework, height = views.survey, views.linework, views.survey.sheet.height
    headings = [title for title in views.titles if _is_heading(title, height)]
    frames = {title: _frame_round(linework, title) for title in headings}
    outside = [title for title in headings if not _may_label_a_panel(survey, title)]
    framing = {part for title in outside for edge in frames[title] for part in edge.parts}
    boxes = _patches(linework, framing, outside, headings) + _grids(linework) + _rounds(survey)
    pictures = [Picture(linework, box) for box in _joined(boxes, _TOUCH * height)]
    index = Index(pictures, lambda picture: picture.core)
    for callout in survey.callouts:
        if picture := _picture_of(index, callout):
            picture.callouts.append(callout)
    pictures = [picture for picture in pictures if not _is_symbol(picture)]
    index = Index(pictures, lambda picture: picture.core)
    for dimension in survey.sheet.dimensions:
        if picture := _measured_by(index, dimension, height):
            picture.dimensions.append(dimension)
    boxed = {title: _inside(edges, title.box) for title, edges in frames.items()}
    # One in a frame with no picture is in the title block, and names the whole sheet.
    centres = [picture.core.centre for picture in pictures]
    of_sheet = {title for title, frame in boxed.items() if not any(map(frame.holds, centres))}
    _give_titles(pictures, views, [title for title in main_titles(views) if title not in of_sheet])
    return pictures, boxed


def _is_symbol(picture: Picture) -> bool:
    small = min(picture.core.width, picture.core.height) < _SMALLEST * picture.survey.sheet.height
    return small and all(callout.bare for callout in picture.callouts)


def main_titles(views: Views) -> list[Title]:
    """Without a second line such as "(150 THK RC SLAB)", which only says more of the title over it."""
    firm = Index((title for title in views.titles if title.firm), lambda title: title.box)

    def is_second_line(title: Title) -> bool:
        over = firm(title.box._replace(y0=title.box.y1, y1=title.box.y1 + _SECOND_LINE * title.height))
        return "(" in title.plain and any(other.height > title.height for other in over)

    return [title for title in firm.items if title.texts[0].axis == 0 and not is_second_line(title)]


def names_view(title: Title) -> bool:
    return title.kind == "plan" or bool(title.view or title.label)


def _is_heading(title: Title, height: float) -> bool:
    return title.firm and (names_view(title) or title.height > _HEADING * height)


def _may_label_a_panel(survey: Survey, title: Title) -> bool:
    """Then the lines round it are beams, and no frame."""
    bare_mark = title.marked and (not title.worded or title.kind == "slab")
    return not names_view(title) and (bare_mark or survey.words.says("void", title.plain))


def _is_ink(linework: Linework, stroke: Stroke) -> bool:
    """Axes run on from one picture to the next."""
    return stroke.kind == "line" and stroke.dash != "chain" and stroke.layer not in linework.axis_layers


def _frame_round(linework: Linework, title: Title) -> list[Edge]:
    """The lines that pass a title, and turn at both ends to run on past it."""
    whole, found = linework.survey.sheet.box, []
    for axis in (0, 1):
        along, across = title.box.centre[axis], title.box.centre[1 - axis]
        low, high = whole.range(1 - axis)
        for edge in linework.edges(axis, Box(along, low, along, high).turned(axis)):
            if edge.length > _SHORTEST_FRAME * linework.survey.sheet.height and all(
                _turns_towards(linework, edge, end, across) for end in (edge.low, edge.high)
            ):
                found.append(edge)
    return found


def _turns_towards(linework: Linework, edge: Edge, end: float, level: float) -> bool:
    corner = Box.at((end, edge.at), _TOUCH * linework.survey.sheet.height).turned(edge.axis)
    return any(other.low < level < other.high for other in linework.edges(1 - edge.axis, corner))


def _inside(frame: list[Edge], title: Box) -> Box:
    sides = []
    for side in range(4):
        levels = [edge.at for edge in frame if edge.axis != side % 2]
        middle = title.centre[side % 2]
        before = max((at for at in levels if at < middle), default=-math.inf)
        after = min((at for at in levels if at > middle), default=math.inf)
        sides.append(before if side < 2 else after)
    return Box(*sides)


def _touching(lines: list[Segment], reach: float) -> list[list[Segment]]:
    if not lines:
        return []
    shapes = shapely.linestrings(np.array([(line.a, line.b) for line in lines]))
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", reach)
    return [[lines[i] for i in group] for group in connected(len(lines), pairs)]


def _patches(
    linework: Linework, framing: set[Segment], outside: list[Title], headings: list[Title]
) -> list[Box]:
    """The boxes round lines that touch. `outside` are the headings that stand in no picture."""
    survey, reach = linework.survey, _TOUCH * linework.survey.sheet.height
    lines = [
        line
        for line in survey.sheet.segments_in.items
        if _is_ink(linework, line.stroke) and line not in survey.annotation and line not in framing
    ]
    titles = Index((Box.at(title.box.centre) for title in outside), lambda box: box)
    framed = [*(dimension.box for dimension in survey.sheet.dimensions), *(title.box for title in headings)]
    contents = Index(framed, lambda box: box)
    tips = Index((tip for callout in survey.callouts for tip in _tips(callout)), Box.at)
    boxes = []
    for group in _touching(lines, reach):
        box = Box.of(line.box for line in group)
        # A frame or a title block lies round titles and dimensions, and nothing points at it.
        frames = bool(titles(box)) or (len(group) <= _FRAME_LINES and _count_within(contents, box) > 1)
        if not frames or any(tips(line.box.grown(reach)) for line in group):
            boxes.append(box)
    return boxes


def _rounds(survey: Survey) -> list[Box]:
    """The sections of piles."""
    height = survey.sheet.height
    return [c.box for c in survey.sheet.circles if _ROUND[0] * height < c.radius < _ROUND[1] * height]


def _grids(linework: Linework) -> list[Box]:
    """Where grid lines cross. They join the columns and footings of a plan, which stand apart."""
    sheet = linework.survey.sheet
    lines = [s for s in sheet.segments_in.items if s.axis is not None and s.stroke.kind == "line"]
    lines = [s for s in lines if not _is_ink(linework, s.stroke) and s.length > _SMALLEST * sheet.height]
    boxes = []
    for net in _touching(lines, linework.slack):
        ys, xs = ({round(s.a[1 - axis], 6) for s in net if s.axis == axis} for axis in (0, 1))
        if len(xs) > 1 and len(ys) > 1:
            boxes.append(Box(min(xs), min(ys), max(xs), max(ys)))
    return boxes


def _count_within(boxes: Index[Box], frame: Box) -> int:
    return sum(frame.holds(box[:2]) and frame.holds(box[2:]) for box in boxes(frame))


def _joined(boxes: list[Box], reach: float) -> list[Box]:
    while boxes:
        shapes = shapely.box(*np.array([box.grown(reach / 2) for box in boxes]).T)
        groups = connected(len(boxes), shapely.STRtree(shapes).query(shapes))
        if len(groups) == len(boxes):
            break
        boxes = [Box.of(boxes[i] for i in group) for group in groups]
    return boxes


def _tips(callout: Callout) -> list[tuple[float, float]]:
    """Where it touches its bars."""
    if callout.landed:
        return callout.tips
    return [callout.rests_on.box.centre] if callout.rests_on else []


def _picture_of(index: Index[Picture], callout: Callout) -> Picture | None:
    for tip in _tips(callout):
        if found := index(Box.at(tip, _TOUCH * callout.height)):
            return found[0]
    if callout.dimension:
        return _measured_by(index, callout.dimension, callout.height)
    near = [] if callout.prose else index(callout.box.grown(_TO_CALLOUT * callout.height))
    return min(near, key=lambda picture: picture.core.gap(callout.box), default=None)


def _measured_by(index: Index[Picture], dimension: Dimension, height: float) -> Picture | None:
    """The nearest that lies abreast of it, on the side of its extension lines."""
    reach = Box.of([dimension.box, *map(Box.at, dimension.feet)])
    near = index(reach.grown(_TO_DIMENSION * height))
    if dimension.axis is not None:
        near = [p for p in near if p.core.overlap(dimension.box, dimension.axis) > -_TOUCH * height]

    def cost(picture: Picture) -> float:
        beyond = dimension.drawn - picture.core.overlap(dimension.box, dimension.axis or 0)
        return picture.core.gap(reach) + max(beyond, 0.0) * (dimension.axis is not None)

    return min(near, key=cost, default=None)


def _give_titles(pictures: list[Picture], views: Views, titles: list[Title]) -> None:
    """A bar's sketch has no title, and may lie between a picture and its own."""
    height = views.survey.sheet.height
    titles = [t for t in titles if t.large or t.worded or t.view or t.label]
    main = [p for p in pictures if p.dimensions or any(c.landed for c in p.callouts) or len(p.callouts) > 1]
    cores = Index((picture.core for picture in main), lambda box: box)
    # What is written within a picture labels its parts.
    titles = [title for title in titles if _is_heading(title, height) or not cores(Box.at(title.box.centre))]
    titles = [t for t in titles if t.kind == "plan" or not any(_lies_deep(t, core) for core in cores(t.box))]
    # A picture may have one title that says which view it is, and another that says of what.
    for alike in ([t for t in titles if names_view(t)], [t for t in titles if not names_view(t)]):
        for picture, own in zip(
            main, match_titles([p.view for p in main], alike, height, _TO_TITLE), strict=True
        ):
            own = [
                title for title in own if title.worded or names_view(title) or _is_its_mark(picture, title)
            ]
            picture.titles += sorted(own, key=lambda t: abs(t.box.centre[0] - picture.core.centre[0]))[:1]


def _is_its_mark(picture: Picture, title: Title) -> bool:
    height = picture.survey.sheet.height
    return title.height > _HEADING * height and picture.view.gap(title.box) < _TO_MARK * height


def _lies_deep(title: Title, core: Box) -> bool:
    return core.holds(title.box.centre, -2 * title.height)
