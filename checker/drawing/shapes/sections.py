"""Finds cross-sections: dots in the corners of a stirrup, inside the outline of the concrete."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import shapely

from checker.cad.sheet import Circle, Dimension, Index
from checker.drawing.shapes.linework import Linework
from checker.drawing.texts.survey import Callout, Survey
from checker.drawing.texts.titles import Title
from checker.model.sheets import Box

_MOST_CORNERS = 8  # of a T
_LARGEST_DOT = 0.95  # radius, in text heights

_SAME_SECTION = 10.0  # text heights from one dot to the next


@dataclass(eq=False)
class Section:
    survey: Survey
    linework: Linework
    box: Box  # the concrete; of a T, the web up to the top of the flange
    ring: Box | None  # the line of the stirrups
    dots: list[Circle]  # none, where only the outline is drawn or was recognised
    double: bool = False  # the stirrup is drawn with both its faces, and `ring` is the outer one
    round: bool = False
    irregular: bool = False  # an L or a T with bars in its limbs, of which `box` is only the extent
    title: Title | None = None
    callouts: list[Callout] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    owned: bool = False
    cut: bool = False  # its owner is an elevation

    @property
    def label(self) -> str:
        return self.title.label if self.title else ""

    @property
    def drawn(self) -> Box:
        """With its callouts and dimensions."""
        return Box.of([self.box, *(c.box for c in self.callouts), *(d.box for d in self.dimensions)])

    @property
    def view(self) -> Box:
        return Box.of([self.drawn, self.title.box]) if self.title else self.drawn


def find_dots(survey: Survey, bubbles: set[Circle]) -> Index[Circle]:
    """Bars seen end on. A circle, its hatch and a ring drawn round it are one dot."""
    limit = _LARGEST_DOT * survey.sheet.height
    dots: dict[Circle, None] = {}
    for circle in sorted(survey.sheet.circles, key=lambda circle: circle.radius):
        if circle.radius < limit and circle not in bubbles and circle not in survey.annotation:
            near = survey.sheet.circles_in(Box.at(circle.centre))
            if not any(o in dots and math.dist(o.centre, circle.centre) < 0.6 * circle.radius for o in near):
                dots[circle] = None
    dots |= dict.fromkeys(_polygons(survey, limit, Index(dots, lambda dot: dot.box)))
    every = Index(dots, lambda dot: dot.box)
    ends = _ends_of_leaders(survey, every)
    return Index((dot for dot in dots if dot not in ends), lambda dot: dot.box)


def _ends_of_leaders(survey: Survey, dots: Index[Circle]) -> set[Circle]:
    """A leader to a stirrup may end in a dot of its own, which has another size than the bars round it."""
    tips = Index((tip for callout in survey.callouts for tip in callout.tips), Box.at)
    ends = set()
    for tip in (tip for callout in survey.callouts if callout.spaced for tip in callout.tips):
        for dot in (dot for dot in dots(Box.at(tip)) if math.dist(dot.centre, tip) < dot.radius / 2):
            near = dots(dot.box.grown(_SAME_SECTION * survey.sheet.height))
            free = [other for other in near if not tips(other.box)]
            if free and not any(math.isclose(other.radius, dot.radius, rel_tol=0.03) for other in free):
                ends.add(dot)
    return ends


def _polygons(survey: Survey, limit: float, circles: Index[Circle]) -> Iterator[Circle]:
    """Dots that are drawn as small polygons."""
    for stroke in survey.sheet.strokes:
        if stroke.kind == "line" and len(stroke.points) > 5 and stroke.points[0] == stroke.points[-1]:
            box = stroke.box
            radius = max(box.width, box.height) / 2
            if (
                radius < limit / 2
                and min(box.width, box.height) > 1.6 * radius
                and not circles(Box.at(box.centre))
            ):
                yield Circle(box.centre, radius, stroke.layer, stroke.handle)


def find_sections(survey: Survey, linework: Linework, dots: Index[Circle]) -> list[Section]:
    sections: list[Section] = []
    done: set[Circle] = set()
    for dot in sorted(dots.items, key=lambda dot: sum(dot.centre)):
        if dot not in done and (section := _from_corner(survey, linework, dots, dot)):
            sections.append(section)
            done.update(section.dots)
    for circle in sorted(survey.sheet.circles, key=lambda circle: -circle.radius):
        if circle.radius > 2 * survey.sheet.height:
            inside = [dot for dot in dots(circle.box) if dot not in done]
            if section := _round(survey, linework, circle, inside):
                sections.append(section)
                done.update(section.dots)
    for dot in dots.items:
        if dot not in done and (section := _irregular(survey, linework, dots, dot)):
            done.update(section.dots)
            within = [other for other in sections if section.box.holds(other.box.centre)]
            # A T-beam's bars all lie in its web.
            limbs = [d for d in section.dots if not any(other.box.holds(d.centre) for other in within)]
            if len(limbs) > 1 or len(within) > 1:
                sections = [other for other in sections if other not in within] + [section]
    return sections


def _irregular(survey: Survey, linework: Linework, dots: Index[Circle], dot: Circle) -> Section | None:
    """An L or a T: a closed outline with square corners, and more of them than a rectangle has."""
    x, y = dot.centre
    for edge in linework.edges(1, Box(x - max(8 * dot.radius, 2 * survey.sheet.height), y, x, y)):
        path = linework.path(edge.parts[0])
        closed = len(path.points) > 4 and math.dist(path.points[0], path.points[-1]) < 6 * linework.slack
        if not closed or any(part.axis is None for part in path.parts):
            continue
        outline = shapely.Polygon(path.points).simplify(linework.slack)
        inside = [other for other in dots(path.box) if outline.contains(shapely.Point(other.centre))]
        limbs = outline.area < 0.9 * path.box.width * path.box.height
        if limbs and len(outline.exterior.coords) <= _MOST_CORNERS + 2 and dot in inside and len(inside) > 5:
            return Section(survey, linework, path.box, None, inside, irregular=True)
    return None


def _from_corner(survey: Survey, linework: Linework, dots: Index[Circle], dot: Circle) -> Section | None:
    """`dot` is tried as the bottom left bar."""
    reach = max(4 * dot.radius, survey.sheet.height)
    far = []
    for axis in (0, 1):
        along, across = dot.centre[axis], dot.centre[1 - axis]
        probe = Box(along, across - reach, along + 2 * dot.radius, across + 0.2 * dot.radius).turned(axis)
        edges = [edge for edge in linework.edges(axis, probe) if edge.high > along + 3 * dot.radius]
        if not edges or edges[-1].low < along - 1.5 * reach:
            return None
        far.append(edges[-1].high + dot.radius)
    start = Box.at(dot.centre, dot.radius)
    inside = [other for other in dots(Box(start.x0, start.y0, *far)) if other.radius < 3.5 * dot.radius]
    cage = Box.around(other.centre for other in inside)
    least = min(cage.width, cage.height)
    corners = [(x, y) for x in cage.range(0) for y in cage.range(1)]
    near = 0.2 * least + dot.radius
    if least < 2 * dot.radius or not all(any(math.dist(c, o.centre) < near for o in inside) for c in corners):
        return None

    sides = [_lines_outside(linework, cage, side, 0.7 * least + 4 * dot.radius) for side in range(4)]
    if sorted(map(len, sides))[1] < 2:  # the cover of a thin member is about as wide as its cage
        wider = [_lines_outside(linework, cage, side, 1.5 * least + 4 * dot.radius)[:2] for side in range(4)]
        sides = wider if all(len(lines) == 2 for lines in wider) else sides
    if not all(sides):
        return None
    counts = sorted(map(len, sides))
    if counts[1] < 2:
        # With no stirrup drawn, the one line round the bars is the concrete.
        box = Box(*(lines[0] for lines in sides))
        clear = min(abs(a - b) for a, b in zip(box, cage, strict=True)) > 2.2 * dot.radius
        return Section(survey, linework, box, None, inside) if clear else None
    ratio = 1.3 if counts[0] > 2 else 0.7
    double = counts[1] > 2 and all(abs(s[1] - s[0]) < ratio * abs(s[2] - s[1]) for s in sides if len(s) > 2)
    if (
        double
        and counts[0] > 1
        and _is_dimensioned(survey, Box(*(lines[1] for lines in sides)), linework.slack)
    ):
        third = Box(*(lines[min(2, len(lines) - 1)] for lines in sides))
        double = _is_dimensioned(survey, third, linework.slack)
    ring = Box(*(lines[min(double, len(lines) - 1)] for lines in sides))
    faces = [lines[1 + double] if len(lines) > 1 + double else None for lines in sides]
    # A side that a slab or a wall hides is taken to be like the one opposite.
    box = Box(
        *(
            face if face is not None else ring[i] - ((faces[i - 2] or 0.0) - ring[i - 2])
            for i, face in enumerate(faces)
        )
    )
    # A dot that lies on the stirrup's line ends a leader.
    typical = [o for o in inside if ring.holds(o.centre, -0.3 * o.radius)]
    return Section(survey, linework, box, ring, typical if len(typical) >= 4 else inside, double)


def _is_dimensioned(survey: Survey, box: Box, slack: float) -> bool:
    """Both ways. Then it is the concrete, and any lines beyond it are a table's or a sketch's."""
    near = survey.dimensions_in(box.grown(max(box.width, box.height)))
    return all(
        any(d.axis == axis and math.dist(d.box.range(axis), box.range(axis)) < 3 * slack for d in near)
        for axis in (0, 1)
    )


def _lines_outside(linework: Linework, cage: Box, side: int, reach: float) -> list[float]:
    """The lines along one side of the bars, nearest first. `side` indexes a Box."""
    axis, sign = 1 - side % 2, 1 if side > 1 else -1
    low, high = cage.range(axis)
    near, far = sorted((cage[side] - sign * linework.slack, cage[side] + sign * reach))
    covered: dict[float, float] = {}
    for edge in linework.edges(axis, Box(low, near, high, far).turned(axis)):
        at = next((at for at in covered if abs(at - edge.at) < linework.slack), edge.at)
        covered[at] = covered.get(at, 0.0) + edge.shares(low, high)
    return sorted((at for at, length in covered.items() if length > 0.4 * (high - low)), reverse=sign < 0)


def _round(survey: Survey, linework: Linework, outline: Circle, dots: list[Circle]) -> Section | None:
    radii = {dot: math.dist(dot.centre, outline.centre) / outline.radius for dot in dots}
    inside = [dot for dot, radius in radii.items() if 0.5 < radius < 0.98]
    if len(inside) < 5 or max(radii[d] for d in inside) - min(radii[d] for d in inside) > 0.1:
        return None
    if math.dist(Box.around(dot.centre for dot in inside).centre, outline.centre) > 0.2 * outline.radius:
        return None  # they lie along one part of a large circle
    rings = [
        circle.box
        for circle in survey.sheet.circles_in(Box.at(outline.centre))
        if radii[inside[0]] < circle.radius / outline.radius < 0.98
    ]
    return Section(
        survey, linework, outline.box, max(rings, key=lambda b: b.width, default=None), inside, round=True
    )
