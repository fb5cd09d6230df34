"""The supports, spans and secondary beams that an elevation shows. All in the band's own axes."""

from dataclasses import dataclass, field
from itertools import pairwise

from checker.cad.sheet import Text
from checker.drawing.shapes.bands import Band
from checker.drawing.shapes.linework import Edge
from checker.drawing.texts.titles import level_in, names_storey, read_title
from checker.model.framing import LONGEST_CANTILEVER
from checker.model.sheets import XY, Box, Region

_SHORT_ZONE = 2.0  # times the depth: a shorter zone may lie within a support
_MOSTLY = 0.6
_LOWEST_STOREY = 2.0  # m
_FLOOR_NAMES = 30.0  # text heights beside a column


@dataclass(eq=False)
class Bearing:
    """A support, or a floor that a column passes."""

    low: float
    high: float
    kind: str = "column"  # empty if the lines do not tell
    name: str = ""
    drawn: bool = True  # else only the tables under the spans show it, and it may be a secondary beam


@dataclass(eq=False)
class Crossing:
    """Another beam, seen end on."""

    low: float
    high: float
    soffit: float
    full: bool  # it is as deep as this one
    name: str = ""
    size: tuple[float, float] | None = None  # as written beside it
    planned: Region | None = None  # where a plan shows it bearing on this beam
    drawn: bool = True  # else only that plan shows it

    @property
    def centre(self) -> float:
        return (self.low + self.high) / 2


@dataclass(eq=False)
class Bay:
    low: float
    high: float
    ends: tuple[Bearing | None, Bearing | None]
    crossings: list[Crossing] = field(default_factory=list)

    @property
    def centre(self) -> float:
        return (self.low + self.high) / 2

    @property
    def reach(self) -> tuple[float, float]:
        """With its supports."""
        before, after = self.ends
        return before.low if before else self.low, after.high if after else self.high


def find_bays(band: Band) -> list[Bay]:
    """Also moves the band's ends to those of the concrete."""
    _close_ends(band)
    bearings = _bearings(band, -1) + (_bearings(band, 1) if band.axis else [])
    if band.joints:
        bearings = _with_joints(band, bearings)
    elif band.axis:
        near = 2 * band.main.depth
        bearings += [
            f for f in _floors(band) if all(f.high < b.low - near or b.high + near < f.low for b in bearings)
        ]
    crossings = [] if band.axis else _crossings(band, bearings)
    ranges = [c.dimension.box.range(band.axis) for c in band.callouts if c.dimension and c.spaced]
    slack = 0.15 * band.main.depth

    def stirrups_through(low: float, high: float) -> bool:
        return sum(max(0.0, min(b, high) - max(a, low)) for a, b in ranges) > 0.8 * (high - low)

    for crossing in [crossing for crossing in crossings if crossing.full]:
        at_end = crossing.low < band.low + slack or crossing.high > band.high - slack
        stops = sum(
            abs(end - face) < slack
            for pair in ranges
            for end in pair
            for face in (crossing.low, crossing.high)
        )
        if at_end or (stops >= 2 and not stirrups_through(crossing.low, crossing.high)):
            bearings.append(Bearing(crossing.low, crossing.high, "beam"))
            crossings.remove(crossing)
    bearings = _joined(bearings + _between_tables(band, bearings), band.linework.slack)
    crossings = [c for c in crossings if not any(b.low < c.centre < b.high for b in bearings if not b.drawn)]
    # Stirrups that run to the very end show a cantilever, which carries the beam at its tip.
    for end, inner in ((0, 1), (-1, -2)) if len(bearings) > 1 else ():
        tip = bearings[end]
        if len(bearings) > 1 and tip.kind == "beam" and stirrups_through(tip.low, tip.high):
            root = bearings[inner]
            if root.kind != "beam" and abs(tip.low - root.low) < (LONGEST_CANTILEVER + 1) * band.main.depth:
                crossings.append(Crossing(tip.low, tip.high, band.panel(tip.low).bottom, True))
                bearings.remove(tip)
    _name(band, bearings, crossings)

    faces = [band.low, *(face for bearing in bearings for face in (bearing.low, bearing.high)), band.high]
    ends: list[Bearing | None] = [None, *bearings, None]
    bays = [Bay(faces[2 * i], faces[2 * i + 1], pair) for i, pair in enumerate(pairwise(ends))]
    bays = [bay for bay in bays if bay.high - bay.low > (0.1 if all(bay.ends) else 0.5) * band.main.depth]
    for bay in bays:
        bay.crossings = [crossing for crossing in crossings if bay.low < crossing.centre < bay.high]
    return bays


def is_understood(band: Band, bays: list[Bay]) -> bool:
    """A beam's stirrups lie in its spans. If not, what was taken for supports is something else."""
    for line in (c.dimension for c in band.callouts if c.dimension and c.spaced and band.axis == 0):
        low, high = line.box.range(0)
        within = sum(max(0.0, min(high, bay.high) - max(low, bay.low)) for bay in bays)
        if high - low > _SHORT_ZONE * band.main.depth and within < _MOSTLY * (high - low):
            return False
    return bool(bays)


def _between_tables(band: Band, bearings: list[Bearing]) -> list[Bearing]:
    """Spans that each have a mark and a table of stirrups are parted where their tables are."""
    if band.axis or len({title.name for title in band.titles}) < 2:
        return []
    cells = sorted(callout.cell for callout in band.callouts if callout.cell and callout.spaced)
    marks = [
        min(band.titles, key=lambda title: abs(title.box.centre[0] - cell.centre[0])).name for cell in cells
    ]
    found = []
    for (before, first), (after, second) in pairwise(zip(cells, marks, strict=True)):
        if first != second and not any(
            before.centre[0] < b.high and b.low < after.centre[0] for b in bearings
        ):
            found.append(Bearing(before.x1, max(before.x1, after.x0), kind="", drawn=False))
    return found


def has_lost_crossing(band: Band, bays: list[Bay]) -> bool:
    """A plot breaks dashed lines up. What is left of them in a span may have been a secondary beam."""
    near = band.main.depth / 4
    for bay in bays if band.survey.sheet.grain else ():
        panel = band.panel(bay.centre)
        for edge in _uprights(
            band, Box(bay.low + near, panel.bottom + near, bay.high - near, panel.top - near)
        ):
            within = edge.high < panel.top + near and edge.low > panel.bottom - near
            if (
                edge.dashed
                and within
                and not any(c.low - near < edge.at < c.high + near for c in bay.crossings)
            ):
                return True
    return False


def _with_joints(band: Band, bearings: list[Bearing]) -> list[Bearing]:
    """A frame's other members show its joints better than the lines do, where ties run through them."""
    near = band.main.depth
    apart = [
        b for b in bearings if all(b.high < low - near or high + near < b.low for low, high in band.joints)
    ]
    return apart + [Bearing(low, high) for low, high in band.joints]


def _floors(band: Band) -> list[Bearing]:
    """With no beam to show it, a floor shows by its name or its level, at a line beside the column."""
    survey, height = band.survey, band.survey.sheet.height
    texts = [
        t
        for t in survey.free_texts(band.frame or band.box.grown(_FLOOR_NAMES * height, height))
        if t.axis == 0
    ]
    floors = []
    for text in [text for text in texts if names_storey(survey, text)] or _storeys_apart(texts):
        near = survey.sheet.segments_in(text.box.grown(2 * height, 1.5 * height))
        lines = [line for line in near if line.axis == 0 and line.length > height]
        floors += [line.a[1] for line in sorted(lines, key=lambda line: -line.length)[:1]]
    ends = 2 * band.main.depth
    return [Bearing(floor, floor) for floor in floors if band.low + ends < floor < band.high - ends]


def _storeys_apart(texts: list[Text]) -> list[Text]:
    """Of the levels that are written, the lowest, and each that is a storey above the last."""
    levels = {level: text for text in texts if (level := level_in(text)) is not None}
    kept: list[float] = []
    for level in sorted(levels):
        if not kept or level - kept[-1] >= _LOWEST_STOREY:
            kept.append(level)
    return [levels[level] for level in kept]


def _uprights(band: Band, box: Box) -> list[Edge]:
    """The lines across the band, but for grid lines, which end in a circle."""
    height = band.survey.sheet.height

    marks = {circle for callout in band.callouts if not callout.bare for circle in callout.bubbles}

    def is_grid(edge: Edge) -> bool:
        if all(part.stroke.layer in band.linework.axis_layers for part in edge.parts):
            return True
        panel = band.panel(edge.at)
        if (
            not edge.low < panel.top - 0.3 * panel.depth < edge.high
            and not edge.low < panel.bottom + 0.3 * panel.depth < edge.high
        ):
            return False
        ends = (Box.at((edge.at, end), height).turned(band.axis) for end in (edge.low, edge.high))
        circles = (c for box in ends for c in band.survey.sheet.circles_in(box) if c not in marks)
        return any(
            c.radius > 0.9 * height and abs(c.centre[band.axis] - edge.at) < 0.1 * height for c in circles
        )

    return [edge for edge in band.edges(box, across=True) if not is_grid(edge)]


def _close_ends(band: Band) -> None:
    """No line along the beam need reach the far face of an end column; and a slab's may run past it."""
    slack = 3 * band.linework.slack
    for sign, name in ((-1, "low"), (1, "high")):
        x = getattr(band, name)
        panel = band.panel(x)
        middle = panel.bottom + 0.35 * panel.depth
        probe = Box(x - 3 * panel.depth, middle, x + 3 * panel.depth, middle)
        whole = [
            e.at
            for e in _uprights(band, probe)
            if e.low < panel.bottom + slack and e.high > panel.top - slack
        ]
        inner = band.edges(
            Box(band.low, panel.bottom + slack, band.high, panel.top - 0.02 * panel.depth - slack)
        )
        inner = [edge for edge in inner if edge.at < panel.top - 0.45 * panel.depth or not edge.dashed]
        bars = max((sign * (edge.high if sign > 0 else edge.low) for edge in inner), default=sign * x)
        soffit = max(sign * (p.high if sign > 0 else p.low) for p in band.panels)
        beyond = [at for at in whole if sign * at > max(bars, soffit) - slack and sign * at > soffit + slack]
        # With a soffit to the end and no support there, the view stops, as at an axis of symmetry.
        under = band.edges(Box.at((sign * soffit, panel.bottom - 2 * slack), slack), across=True)
        if not under and soffit > sign * x - slack:
            continue
        if beyond and not any(abs(at - x) < slack for at in whole):
            closed = band.edges(Box.at((x, panel.top), slack), across=True)
            nearest = min(beyond, key=lambda at: sign * at)
            # The first line may be one of the column's bars, with its face just behind.
            nearest = max(
                (at for at in beyond if abs(at - nearest) < 0.2 * panel.depth), key=lambda at: sign * at
            )
            setattr(band, name, nearest if sign * (nearest - x) < 0 or not closed else x)


def _bearings(band: Band, side: int) -> list[Bearing]:
    """Between lines that leave one edge (-1 for the soffit) and go outwards."""
    slack, extent = 3 * band.linework.slack, band.extent
    faces: dict[float, tuple[float, float]] = {}  # how far each goes out, and in, as shares of the depth
    for edge in _uprights(band, extent.grown(slack)):
        for panel in {band.panel(edge.at - slack), band.panel(edge.at + slack)}:
            level = panel.top if side > 0 else panel.bottom
            out, into = (edge.high - level, level - edge.low)[::side]
            if out > max(0.12 * panel.depth, 2 * slack) and into > -slack:
                faces[edge.at] = (out / panel.depth, into / panel.depth)
    # The soffit stops at a support, even if the support's own lines were not recognised.
    stops = [
        end for p in band.panels for end in (p.low, p.high) if all(abs(end - at) > slack for at in faces)
    ]
    cuts = [
        band.low,
        *(
            at
            for at in sorted([*faces, *stops * (not band.axis)])
            if band.low + slack < at < band.high - slack
        ),
        band.high,
    ]
    stretches = [(a, b) for a, b in pairwise(cuts) if b - a > slack]

    def face(x: float) -> tuple[float, float] | None:
        return next((found for at, found in faces.items() if abs(at - x) <= slack), None)

    bare = [
        (a, b)
        for a, b in stretches
        if (face(a) or face(b) or (not band.axis and b - a > 0.3 * band.main.depth))
        and not _has_edge(band, a, b, side, bool(face(a) or face(b)))
    ]
    # Where the edge is drawn through a support, that shows only as two like lines close together.
    stirrups = [c.dimension.box.centre[band.axis] for c in band.callouts if c.dimension and c.spaced]
    widest = max(b - a for a, b in stretches)
    narrow = min(max(2.2 * band.main.depth, 0.15 * widest), 0.6 * widest)
    bare += [
        (a, b)
        for a, b in stretches
        if (first := face(a)) and (second := face(b))
        if b - a < narrow and not any(a < x < b for x in stirrups)
        if not bare
        or (abs(first[0] - second[0]) < 0.1 and not any(a == end or b == start for start, end in bare))
    ]
    bearings = _joined([Bearing(a, b) for a, b in bare], 0.7 * band.main.depth)
    for bearing in bearings:
        first, second = face(bearing.low), face(bearing.high)
        if not (first or second):
            bearing.kind = ""
        elif not (first and second):
            bearing.kind = "wall" if bearing.high - bearing.low > 1.2 * band.main.depth else "column"
        else:
            bearing.kind = _kind(band, bearing, first, second, side)
    return bearings


def _has_edge(band: Band, low: float, high: float, side: int, faced: bool) -> bool:
    """The concrete has an edge along most of a stretch, level or sloping."""
    slack, panel = 3 * band.linework.slack, band.panel((low + high) / 2)
    levels = {
        p.top if side > 0 else p.bottom for p in band.panels if p.high > low - slack and p.low < high + slack
    }
    level = panel.top if side > 0 else panel.bottom
    covered = sum(
        edge.shares(low, high)
        for at in levels or {level}
        for edge in band.edges(Box(low, at, high, at).grown(0, slack))
    )
    around = Box(low, panel.bottom - panel.depth, high, panel.top + panel.depth * (side > 0)).turned(
        band.axis
    )
    sloping = any(
        line.axis is None and line.box.overlap(around, band.axis) > 0.7 * (high - low) > 0.7 * panel.depth
        for line in band.survey.lines(around)
    )
    # In a joint, a column's tie may lie level with the soffit.
    panelled = any(p.low < (low + high) / 2 < p.high for p in band.panels) or high - low > 1.5 * panel.depth
    return sloping or ((panelled or not faced) and covered > 0.5 * (high - low))


def _kind(band: Band, bearing: Bearing, first: XY, second: XY, side: int) -> str:
    """A deeper beam is closed underneath by a plain line. A column ends in a break line, or in nothing."""
    panel, slack = band.panel(bearing.low), 3 * band.linework.slack
    drop = min(first[0], second[0])
    y = (panel.top if side > 0 else panel.bottom) + side * drop * panel.depth
    closed = any(
        abs(edge.low - bearing.low) < slack and abs(edge.high - bearing.high) < slack
        for edge in band.edges(Box(bearing.low, y, bearing.high, y).grown(0, slack))
    )
    if not closed or max(first[1], second[1]) > 1.2 or drop > 2.5:
        return "column"
    # Closed, long and stopping at the soffit, it may be either.
    return "beam" if drop < 0.5 or min(first[1], second[1]) > 0.5 else ""


def _joined(bearings: list[Bearing], slack: float) -> list[Bearing]:
    joined: list[Bearing] = []
    for bearing in sorted(bearings, key=lambda bearing: bearing.low):
        if joined and bearing.low < joined[-1].high + slack:
            joined[-1].high = max(joined[-1].high, bearing.high)
            joined[-1].kind = joined[-1].kind if bearing.kind == "beam" else bearing.kind
        else:
            joined.append(bearing)
    return joined


def _crossings(band: Band, bearings: list[Bearing]) -> list[Crossing]:
    """Two lines that hang from the top and are closed underneath. Stirrups stop short of the edges."""
    slack = 2.5 * band.linework.slack
    tips = [tip for callout in band.callouts if callout.spaced for tip in callout.tips]
    uprights = _uprights(band, band.extent.grown(slack, -slack))
    stirrups = {
        part.stroke.pen
        for edge in uprights
        if any(edge.box.holds(tip, slack) for tip in tips)
        for part in edge.parts
        if part.stroke.layer in band.linework.bar_layers or edge.high > band.panel(edge.at).top - slack
    }
    sides = []
    for edge in uprights:
        panel = band.panel(edge.at)
        within = any(b.low + slack < edge.at < b.high - slack for b in bearings)
        high_up = (
            edge.high > panel.top - 0.4 * panel.depth
            and min(edge.high, panel.top) - edge.low > 0.1 * panel.depth
        )
        if high_up and not within and not all(part.stroke.pen in stirrups for part in edge.parts):
            sides.append(edge)
    found: list[Crossing] = []
    for i, left in enumerate(sides):
        panel = band.panel(left.at)
        for right in sides[i + 1 :]:
            if not 0.1 * panel.depth < right.at - left.at < 1.6 * panel.depth or (
                found and left.at < found[-1].high - slack
            ):
                continue
            if any(b.low - slack < (left.at + right.at) / 2 < b.high + slack for b in bearings):
                continue
            soffit = max(left.low, right.low)
            full = soffit < panel.bottom + slack and min(left.high, right.high) > panel.top - slack
            floor = band.edges(Box(left.at, soffit, right.at, soffit).grown(0, slack))
            closed = any(abs(e.low - left.at) < slack and abs(e.high - right.at) < slack for e in floor)
            ends = left.at < band.low + slack or right.at > band.high - slack
            through = max(left.high, right.high) > panel.top + 0.7 * panel.depth and not ends
            lid = band.edges(Box(left.at, left.high, right.at, left.high).grown(0, slack))
            opening = (
                left.high < panel.top - slack
                and not left.dashed
                and any(e.length < right.at - left.at + 2 * slack for e in lid)
            )
            # At a cantilever's tip, one side is the end of the beam.
            level = abs(left.low - right.low) < slack or (ends and (left.dashed or right.dashed))
            if (full and not through) or (closed and level and not opening):
                found.append(
                    Crossing(left.at, right.at, max(soffit, panel.bottom), soffit < panel.bottom + slack)
                )
                break
    return found


def _name(band: Band, bearings: list[Bearing], crossings: list[Crossing]) -> None:
    """From the small labels next to them."""
    height, survey = band.survey.sheet.height, band.survey
    own = survey.headings | {t for c in band.callouts for t in c.texts}
    parts: list[Bearing | Crossing] = [*bearings, *crossings]
    for text in (
        survey.sheet.texts_in(band.box.grown(4 * height, band.main.depth + 4 * height))
        if parts and not band.axis
        else ()
    ):
        title = read_title(survey, text) if text not in own else None
        if not title or not title.kind or (text in survey.claimed and not (title.sizes or title.worded)):
            continue
        # A support is labelled under the beam, and a secondary beam mostly over it.
        under = text.box.y1 < band.extent.y0
        gaps = {p: max(p.low - text.box.x1, text.box.x0 - p.high, 0.0) for p in parts}
        part = min(parts, key=lambda p: gaps[p] + height * (isinstance(p, Crossing) == under))
        if gaps[part] < 2 * height and not part.name:
            part.name = title.name
            if isinstance(part, Crossing):
                part.size = title.sizes[0] if title.sizes else None
            elif title.kind == "beam" or not part.kind:
                part.kind = title.kind if title.kind in ("beam", "column", "wall") else ""
