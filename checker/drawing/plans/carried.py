"""Which beam carries which, by a framing plan; and where on the main beam's elevation that is."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from checker.drawing.members.elevation import Elevation
from checker.drawing.members.framing import Bay, Crossing
from checker.drawing.members.plate.scale import plan_scale
from checker.drawing.shapes.bands import Band
from checker.drawing.shapes.grillage import PlanBeam, find_beams
from checker.drawing.texts.titles import Title
from checker.drawing.views.layouts import Layout
from checker.model.sheets import Box, Region
from checker.vocabulary import marks_of

# In mm.
_AT_COLUMN = 900.0  # that a beam's lines may be broken off
_SAME_PLACE = 150.0  # on the plan and on the elevation
_AT_SUPPORT = 250.0  # from its face, within which another beam bears on the support

_TO_LABEL = 3.0  # text heights from a beam to its mark


@dataclass(eq=False)
class _Run:
    """One line of beams, from end to end."""

    axis: int
    box: Box  # along x
    labels: list[Title] = field(default_factory=list)

    def label_at(self, station: float) -> Title:
        return min(self.labels, key=lambda title: abs(title.box.centre[self.axis] - station))


@dataclass(frozen=True)
class Carried:
    """A secondary beam. Lengths are in mm along the main beam's line, from its left or lower end."""

    main: frozenset[str]
    length: float  # of that line
    at: float
    width: float
    label: Title
    others: tuple[float, ...]  # where any line crosses or meets it
    region: Region


def find_carried(layout: Layout) -> list[Carried]:
    picture, scale = layout.picture, plan_scale(layout.picture).scale
    if not scale:
        return []
    linework = picture.linework
    edges = [e for axis in (0, 1) for e in linework.edges(axis, picture.core)]
    edges = [edge for edge in edges if edge.parts[0].stroke.layer not in linework.axis_layers]
    runs = _runs(find_beams(edges, scale), scale)
    for title in (title for title in layout.marks if title.kind == "beam" or title.sizes):
        _give_label(runs, title)
    found = []
    for main in (run for run in runs if run.labels):
        across = linework.edges(1 - main.axis, main.box.turned(main.axis).grown(linework.slack))
        others = tuple((edge.at - main.box.x0) * scale for edge in across)
        for other in (run for run in runs if run.labels and run.axis != main.axis):
            at = other.box.centre[1]
            if main.box.x0 < at < main.box.x1 and _bears_on(other, main, scale):
                box = Box(other.box.y0, main.box.y0, other.box.y1, main.box.y1).turned(main.axis)
                region = Region(picture.survey.sheet, box, layout.box)
                label, marks = other.label_at(main.box.centre[1]), frozenset(marks_of(main.label_at(at).name))
                lengths = (main.box.width * scale, (at - main.box.x0) * scale, other.box.height * scale)
                found.append(Carried(marks, *lengths, label, others, region))
    return found


def _runs(beams: Sequence[PlanBeam], scale: float) -> list[_Run]:
    """The widest pair of lines comes first, since a grid line may halve a beam."""
    runs: list[_Run] = []
    for beam in sorted(beams, key=lambda beam: (-round(beam.width * scale), beam.box[beam.axis])):
        box = beam.box.turned(beam.axis)
        joined = [
            run
            for run in runs
            if run.axis == beam.axis and run.box.overlap(box, 1) > box.height / 2
            if run.box.overlap(box, 0) * scale > -_AT_COLUMN
        ]
        along = Box.of([box, *(run.box for run in joined)])
        across = joined[0].box if joined else box
        runs = [run for run in runs if run not in joined]
        runs.append(_Run(beam.axis, Box(along.x0, across.y0, along.x1, across.y1)))
    return runs


def _give_label(runs: list[_Run], title: Title) -> None:
    axis = title.texts[0].axis or 0
    box = title.box.turned(axis)
    near = [run for run in runs if run.axis == axis and run.box.x0 < box.centre[0] < run.box.x1]
    run = min(near, key=lambda run: run.box.gap(box), default=None)
    if run and run.box.gap(box) < _TO_LABEL * title.height:
        run.labels.append(title)


def _bears_on(other: _Run, main: _Run, scale: float) -> bool:
    """It ends on the main beam, or crosses it and is shallower."""
    reach = _SAME_PLACE / scale
    low, high = main.box.y0 - reach, main.box.y1 + reach
    if other.box.x1 < low or other.box.x0 > high:
        return False
    if other.box.x0 > low or other.box.x1 < high:
        return True
    own, carrying = other.label_at(main.box.centre[1]).sizes, main.label_at(other.box.centre[1]).sizes
    return bool(own and carrying) and own[0][1] < carrying[0][1]


def add_planned_crossings(
    band: Band, bays: Sequence[Bay], carried: Sequence[Carried], depths: dict[str, float]
) -> bool:
    """Those that the elevation omits. False if the plan's beam does not fit the elevation, and has more."""
    marks = {mark for title in band.titles for mark in marks_of(title.name)}
    own = [one for one in carried if one.main & marks]
    if not own:
        return True
    view = Elevation(band, [h for title in band.titles for _, h in title.sizes])
    scale, fitted = view.ruler.scale, True
    supports = {end for bay in bays for end in bay.ends if end}
    for one in own:
        stations = (
            _stations(band, bays, one, scale) if scale and view.ruler.to_scale(band.low, band.high) else []
        )
        if not (scale and stations):
            met = sum(other.region.view == one.region.view and other.length == one.length for other in own)
            fitted &= met <= sum(len(bay.crossings) for bay in bays) + sum(
                not _is_outer(s, bays) for s in supports
            )
            continue
        reach = _AT_SUPPORT / scale
        shown = [c for bay in bays for c in bay.crossings if any(abs(c.centre - x) < reach for x in stations)]
        for crossing in shown:
            crossing.planned = one.region
        if shown or any(s.low - reach < x < s.high + reach for s in supports for x in stations):
            continue
        x, half = stations[0], one.width / scale / 2
        if bay := next((bay for bay in bays if bay.low + reach < x < bay.high - reach), None):
            known = (depths[mark] for mark in marks_of(one.label.name) if mark in depths)
            depth = one.label.sizes[0][1] if one.label.sizes else next(known, None)
            crossing = Crossing(
                x - half, x + half, band.panel(x).bottom, False, one.label.name, planned=one.region
            )
            crossing.size, crossing.drawn = (round(one.width), depth) if depth else None, False
            bay.crossings.append(crossing)
    return fitted


def _is_outer(support: object, bays: Sequence[Bay]) -> bool:
    return sum(support in bay.ends for bay in bays) < 2


def _stations(band: Band, bays: Sequence[Bay], carried: Carried, scale: float) -> list[float]:
    """On the sheet: as the plan is read from the left, and from the right, wherever the supports then fit."""
    starts, ends = (
        (bays[0].low, band.low, (bays[0].low + band.low) / 2),
        (bays[-1].high, band.high, (bays[-1].high + band.high) / 2),
    )
    misfit, start, end = min((abs((b - a) * scale - carried.length), a, b) for a in starts for b in ends)
    if misfit > _SAME_PLACE:
        return []
    inner = [s for bay in bays[1:] if (s := bay.ends[0])]
    found = []
    for origin, sign in ((start, 1), (end, -1)):
        lines = [origin + sign * other / scale for other in carried.others]
        reach = _SAME_PLACE / scale
        if all(any(s.low - reach < x < s.high + reach for x in lines) for s in inner):
            found.append(origin + sign * carried.at / scale)
    return found
