"""Gives each callout and dimension to the section or the elevation that it points into."""

from checker.cad.sheet import Dimension, Index
from checker.drawing.shapes.bands import Band
from checker.drawing.shapes.sections import Section
from checker.drawing.texts.survey import Callout, Survey
from checker.drawing.views.views import Views
from checker.model.sheets import Box

_LARGER = 1.4  # the most that a section can be over what was taken for it
_SHARED = 5.0  # text heights from a section to a dimension that it shares
_NEXT_ROW = 4.0  # text heights from one row of dimensions to the next
_DIMENSIONS = 32.0  # text heights from an elevation to the last of its dimensions


def point_into_sections(survey: Survey, sections: list[Section]) -> None:
    index = Index(sections, lambda section: section.box)
    for callout in survey.callouts:
        found = [s for tip in callout.tips for s in index(Box.at(tip, 0.2 * callout.height))]
        if found and not (callout.dimension or callout.taken):
            found[0].callouts.append(callout)
            callout.taken = True


def point_into_bands(survey: Survey, bands: list[Band]) -> None:
    index, height = Index(bands, lambda band: band.box), survey.sheet.height
    for callout in (callout for callout in survey.callouts if not callout.taken):
        if (line := callout.dimension) and callout.spaced and line.axis is not None:
            band = _nearest_band(index, line, _DIMENSIONS * height)
        else:
            tips = [] if _along_own_bar(callout) else callout.tips
            hit = [(b, tip) for tip in tips for b in index(Box.at(tip, height)) if b.holds(tip)]
            # Where a beam meets a column, a stirrup lies across its member and a bar along it.
            band = min(hit, key=lambda pair: _misfit(callout, *pair))[0] if hit else None
            on_range = callout.spaced and callout.rests_on and {line.axis for line in callout.leader} == {0}
            led = callout.landed and not on_range
            if not (band or led or callout.bare):
                near = index(callout.box.grown(_reach(callout) * height))
                near = [b for b in near if _beside(callout, b)]
                band = min(near, key=lambda b: b.box.gap(callout.box), default=None)
        if band:
            band.callouts.append(callout)
            callout.taken = True
    for band in bands:
        for callout in _ranges_of_neighbour(band):
            band.callouts.remove(callout)
            callout.taken = False


def _ranges_of_neighbour(band: Band) -> list[Callout]:
    """Of two rows of ranges over one stretch, one on each side, a much further one is another elevation's."""
    ranges = [(c, c.dimension.box.turned(band.axis)) for c in band.callouts if c.dimension and c.spaced]
    extent, further = band.extent, []
    for callout, box in ranges:
        opposite = [other for _, other in ranges if (other.y0 > extent.y1) != (box.y0 > extent.y1)]
        rivals = [other for other in opposite if other.overlap(box, 0) > 0]
        if any(box.gap(extent) > other.gap(extent) + _NEXT_ROW * callout.height for other in rivals):
            further.append(callout)
    return further


def _reach(callout: Callout) -> float:
    """In text heights, from a callout with no leader to its elevation."""
    return 20.0 if callout.tabled else 12.0 if callout.spaced and not callout.rests_on else 4.0


def _along_own_bar(callout: Callout) -> bool:
    return not callout.landed and callout.rests_on is not None and not callout.spaced


def _beside(callout: Callout, band: Band) -> bool:
    """Written on the member or next to it, and not along a bar that is drawn outside it."""
    x = callout.box.centre[band.axis]
    own_line = callout.rests_on and band.box.grown(callout.height / 4).gap(callout.rests_on.box) > 0
    if callout.tabled:
        return band.low < x < band.high and band.axis == 0 and band.box.y0 > callout.box.y1
    return band.low < x < band.high and not callout.prose and not (own_line and not callout.spaced)


def _misfit(callout: Callout, band: Band, tip: tuple[float, float]) -> tuple[bool, int]:
    near = band.survey.lines(Box.at(tip, 0.3 * callout.height))
    return not any((line.axis == band.axis) != callout.spaced for line in near), band.axis


def _nearest_band(index: Index[Band], dimension: Dimension, reach: float) -> Band | None:
    box = Box.of([dimension.box, *(Box.at(foot) for foot in dimension.feet)])
    along = dimension.axis or 0
    found = [
        band
        for band in index(box.grown(reach))
        if band.axis == along and band.box.overlap(dimension.box, along) > 0.6 * dimension.drawn
    ]
    return min(found, key=lambda band: band.box.gap(box) + 0.1 * band.box.gap(dimension.box), default=None)


def _between(band: Band, dimension: Dimension) -> Box:
    """The line from the middle of a dimension straight to the band's axis."""
    x, y = band.local(dimension.box.centre)
    return Box.around([(x, y), (x, band.extent.centre[1])]).turned(band.axis)


def _points_away(dimension: Dimension, band: Band, height: float) -> bool:
    """Its extension lines lead to another view."""
    gap = band.box.gap(dimension.box)
    feet = [band.box.gap(Box.at(foot)) for foot in dimension.feet]
    return gap > _NEXT_ROW * height and bool(feet) and min(feet) > gap + height


def share_dimensions(views: Views) -> None:
    height, slack = views.survey.sheet.height, 4 * views.linework.slack
    sections, bands = Index(views.sections, lambda s: s.box), Index(views.bands, lambda b: b.box)
    # The ranges of an elevation that was not recognised. What lies beyond them is no other's.
    ranges = [c.dimension for c in views.survey.callouts if c.dimension and c.spaced and not c.taken]
    others = Index(ranges, lambda dimension: dimension.box)
    for dimension in views.survey.sheet.dimensions:
        if (axis := dimension.axis) is None:
            continue
        box = Box.of([dimension.box, *(Box.at(foot) for foot in dimension.feet)])
        reach = (2 if dimension.feet else 9) * height
        offers: list[tuple[float, Section | Band]] = []
        for section in sections(box.grown(reach + 6 * height)):
            if (
                section.box.overlap(dimension.box, axis)
                > min(dimension.drawn, section.box[axis + 2] - section.box[axis]) - slack
            ):
                short = dimension.drawn < 2 * max(section.box.width, section.box.height)
                offers += [(section.box.gap(box), section)] * short
        band = _nearest_band(bands, dimension, _DIMENSIONS * height)
        if band and not others(_between(band, dimension)) and not _points_away(dimension, band, height):
            offers.append((band.box.gap(box), band))
        for band in bands(box.grown(reach + 8 * height)):
            low, high = dimension.box.range(axis)
            if band.axis != axis and band.box[axis] - slack < low and high < band.box[axis + 2] + slack:
                offers.append((band.box.gap(box), band))
        if offers:
            min(offers, key=lambda offer: offer[0])[1].dimensions.append(dimension)
    for section in views.sections:
        _fit_to_dimensions(section, slack)
        # A dimension between two sections, from face to face of both, is of both.
        for other in sections(section.box.grown(_SHARED * height)):
            lacking = {0, 1} - {dimension.axis for dimension in section.dimensions}
            section.dimensions += [
                d for d in other.dimensions if d.axis in lacking and _spans(d, section, slack)
            ]


def _fit_to_dimensions(section: Section, slack: float) -> None:
    """Links that overlap can pass for the concrete's face. The overall dimension shows where that is."""
    for axis in (0, 1):
        along = [d for d in section.dimensions if d.axis == axis and d.value]
        low, high = section.box.range(axis)
        overall = max(along, key=lambda dimension: dimension.drawn, default=None)
        if not overall or any(_spans(dimension, section, slack) for dimension in along):
            continue
        start, end = overall.box.range(axis)
        middle = section.box.centre[1 - axis]
        faces = [
            section.linework.edges(1 - axis, Box.at((at, middle), slack).turned(axis)) for at in (start, end)
        ]
        if start - slack < low and high < end + slack and end - start < _LARGER * (high - low) and all(faces):
            box = section.box.turned(axis)
            section.box = Box(start, box.y0, end, box.y1).turned(axis)


def _spans(dimension: Dimension, section: Section, slack: float) -> bool:
    axis = dimension.axis or 0
    ends = zip(dimension.box.range(axis), section.box.range(axis), strict=True)
    near = section.box.gap(dimension.box) < _SHARED * section.survey.sheet.height
    return near and all(abs(end - face) < slack for end, face in ends)
