"""Shares out the callouts that point into no view."""

import math
from collections import defaultdict

from checker.cad.sheet import Index
from checker.drawing.shapes.bands import Band
from checker.drawing.shapes.linework import Linework, Path
from checker.drawing.shapes.sections import Section
from checker.drawing.texts.survey import Callout
from checker.drawing.texts.titles import Title
from checker.drawing.views.views import Views
from checker.model.sheets import Box

_WIDE_GAP = 24.0  # text heights
PULLED_OUT = 110.0  # text heights from an elevation to the last of the bars drawn outside it


def bar_of(callout: Callout, linework: Linework, axis: int) -> Path | None:
    """The bar that a callout points at or is written along, outside any elevation."""
    reach = 0.3 * callout.height
    for tip in callout.tips if callout.landed and len(callout.leader) > 1 else ():
        near = [s for s in linework.survey.lines(Box.at(tip, reach)) if s.distance(tip) < reach]
        for segment in sorted(near, key=lambda segment: segment.axis != axis):
            path = linework.path(segment)
            if segment.axis != 1 - axis or len(path.points) > 2:
                return path
    if callout.rests_on:
        return linework.path(callout.rests_on)
    near = [s for s in linework.survey.lines(callout.box.grown(3 * callout.height)) if s.axis == axis]
    return linework.path(min(near, key=lambda s: s.box.gap(callout.box))) if near else None


def share_loose_callouts(views: Views) -> None:
    """Those that point into no view: of bars that are pulled out, or written next to a section."""
    height = views.survey.sheet.height
    # An elevation with no title still keeps its bars from its neighbours.
    drawn = (band for band in views.bands if band.is_titled or band.looks_whole)
    bands = Index(drawn, lambda band: band.box)
    sections = Index((section for section in views.sections if section.cut), lambda section: section.box)
    unmatched = orphans(views)
    pulled: dict[Band, list[Callout]] = defaultdict(list)
    for callout in views.survey.callouts:
        if (
            callout.taken
            or callout.prose
            or (
                callout.bare and not (callout.specs[0].mark and (callout.specs[0].length or callout.rests_on))
            )
        ):
            continue
        offers: list[tuple[float, Section | Band]] = []
        for section in sections(callout.box.grown(32 * height)):
            aside = max(0.0, -section.box.overlap(callout.box, 0))
            if aside < 10 * height and not callout.bare and not _runs_along_bar(callout, section):
                offers.append((section.box.gap(callout.box) + aside, section))
        for band in bands(callout.box.grown(PULLED_OUT * height)):
            cost = math.inf if nearer_title(unmatched, callout, band) else _pulled_from(band, callout)
            offers += [(cost, band)] if cost < math.inf else []
        owner = min(offers, key=lambda offer: offer[0])[1] if offers else None
        if isinstance(owner, Band):
            pulled[owner].append(callout)
        elif owner:
            owner.callouts.append(callout)
            callout.taken = True
    for band, callouts in pulled.items():
        joining = _joining(band, callouts)
        band.pulled += [callout for callout in callouts if callout in joining]
        for callout in joining:
            callout.taken = True


def _runs_along_bar(callout: Callout, section: Section) -> bool:
    """It is written on a line too long to be a side of the section's stirrup."""
    line = callout.rests_on
    return (
        line is not None
        and not callout.landed
        and line.length > 2 * max(section.box.width, section.box.height)
    )


def _joining(band: Band, callouts: list[Callout]) -> set[Callout]:
    """Pulled-out bars follow one another. Past a wide gap they are another view's."""
    view, joined = band.view, set()
    for callout in sorted(callouts, key=lambda callout: band.box.gap(callout.box)):
        path = bar_of(callout, band.linework, band.axis)
        box = Box.of([callout.box, path.box]) if path else callout.box
        if (band.frame and band.frame.holds(box.centre)) or view.gap(
            box
        ) < _WIDE_GAP * band.survey.sheet.height:
            view = Box.of([view, box])
            joined.add(callout)
    return joined


def _pulled_from(band: Band, callout: Callout) -> float:
    axis, height = band.axis, band.survey.sheet.height
    path = bar_of(callout, band.linework, axis)
    if not (path or callout.specs[0].mark):
        return math.inf
    if callout.bubbles and len(callout.leader) > 1 and (not path or path.parts[0] in callout.leader):
        return math.inf  # it points at something that does not run along this member
    box = (path.box if path else callout.box).turned(axis)
    extent = band.extent
    if extent.overlap(box.grown(2 * height), 0) < 0.6 * box.width or extent.overlap(box, 0) < -4 * height:
        return math.inf
    gap = max(0.0, -extent.overlap(box, 1))
    if path and box.width > 2 * band.main.depth:
        slack = 2 * band.linework.slack
        lines = [part.box.turned(axis) for edge in band.edges(extent) for part in edge.parts]
        if any(abs(line.x0 - box.x0) < slack and abs(line.x1 - box.x1) < slack for line in lines):
            return gap / 5  # the same bar is drawn in place
    title = band.titles[0].box if band.titles else band.box
    # A title over a beam is the top of its view.
    beyond = axis == 0 and title.y0 > extent.y1 and box.y0 > title.y1
    return gap * (4 if beyond else 1 if path else 2)


def orphans(views: Views) -> Index[Title]:
    """Titles whose views were not recognised. What is written round them is not another member's."""
    titles = (t for t in views.titles if t.marked and (t.worded or t.sizes) and not t.used)
    return Index(
        (title for title in titles if title.height > views.survey.sheet.height), lambda title: title.box
    )


def nearer_title(orphans: Index[Title], callout: Callout, band: Band) -> bool:
    gap = min(box.gap(callout.box) for box in (band.box, *(title.box for title in band.titles)))
    return gap > 6 * callout.height and any(
        t.box.gap(callout.box) < gap for t in orphans(callout.box.grown(gap))
    )
