"""Shares out the callouts that point into no view."""

import math

from checker.cad.sheet import Index
from checker.drawing.texts.survey import Callout
from checker.drawing.views.bands import Band
from checker.drawing.views.linework import Linework, Path
from checker.drawing.views.views import PULLED_OUT, Views, nearer_title, orphans
from checker.model.sheets import Box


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
    bands = Index((band for band in views.bands if band.titles), lambda band: band.box)
    sections = Index((section for section in views.sections if section.owned), lambda section: section.box)
    unmatched = orphans(views)
    for callout in views.survey.callouts:
        if (
            callout.taken
            or callout.prose
            or (
                callout.bare and not (callout.specs[0].mark and (callout.specs[0].length or callout.rests_on))
            )
        ):
            continue
        offers: list[tuple[float, list[Callout]]] = []
        for section in sections(callout.box.grown(32 * height)):
            aside = max(0.0, -section.box.overlap(callout.box, 0))
            if aside < 10 * height and not callout.bare:
                offers.append((section.box.gap(callout.box) + aside, section.callouts))
        for band in bands(callout.box.grown(PULLED_OUT * height)):
            cost = math.inf if nearer_title(unmatched, callout, band) else _pulled_from(band, callout)
            offers += [(cost, band.pulled)] if cost < math.inf else []
        if offers:
            min(offers, key=lambda offer: offer[0])[1].append(callout)
            callout.taken = True


def _pulled_from(band: Band, callout: Callout) -> float:
    axis, height = band.axis, band.survey.sheet.height
    path = bar_of(callout, band.linework, axis)
    if not (path or callout.specs[0].mark):
        return math.inf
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
    title = band.titles[0].box
    # A title over a beam is the top of its view.
    beyond = axis == 0 and title.y0 > extent.y1 and box.y0 > title.y1
    return gap * (4 if beyond else 1 if path else 2)
