"""Sorts what is on a sheet into elevations and sections, with their callouts, dimensions and titles."""

from dataclasses import dataclass

from checker.cad.sheet import Circle, Dimension, Index
from checker.drawing.texts.survey import Callout, Survey
from checker.drawing.texts.titles import Title, match_titles
from checker.drawing.views.bands import Band, find_bands
from checker.drawing.views.linework import Linework
from checker.drawing.views.sections import Section, find_dots, find_sections
from checker.model.sheets import Box

# In text heights.
_DIMENSIONS = 32.0


PULLED_OUT = 110.0


@dataclass(eq=False)
class Views:
    survey: Survey
    linework: Linework
    titles: list[Title]
    sections: list[Section]
    bands: list[Band]
    dots: Index[Circle]


def find_views(survey: Survey, titles: list[Title], bubbles: set[Circle]) -> Views:
    linework = Linework(survey)
    dots = find_dots(survey, bubbles)
    sections = find_sections(survey, linework, dots)
    _point_into_sections(survey, sections)
    bands = find_bands(survey, linework, sections, 0) + find_bands(survey, linework, sections, 1)
    _point_into_bands(survey, bands)
    bands = [
        band for band in bands if any(not callout.bare for callout in band.callouts) or len(band.callouts) > 1
    ]
    views = Views(survey, linework, titles, sections, bands, dots)
    _share_dimensions(views)
    _give_titles(views)
    unmatched = orphans(views)
    for band in bands:
        for callout in [c for c in band.callouts if c.dimension and nearer_title(unmatched, c, band)]:
            band.callouts.remove(callout)
            callout.taken = False
    return views


def _point_into_sections(survey: Survey, sections: list[Section]) -> None:
    index = Index(sections, lambda section: section.box)
    for callout in survey.callouts:
        found = [s for tip in callout.tips for s in index(Box.at(tip, 0.2 * callout.height))]
        if found and not callout.dimension:
            found[0].callouts.append(callout)
            callout.taken = True


def _point_into_bands(survey: Survey, bands: list[Band]) -> None:
    index, height = Index(bands, lambda band: band.box), survey.sheet.height
    for callout in (callout for callout in survey.callouts if not callout.taken):
        if (line := callout.dimension) and callout.spaced and line.axis is not None:
            band = _nearest_band(index, line, _DIMENSIONS * height)
        else:
            tips = [] if _along_own_bar(callout) else callout.tips
            hit = [(b, tip) for tip in tips for b in index(Box.at(tip, height)) if b.holds(tip)]
            # Where a beam meets a column, a stirrup lies across its member and a bar along it.
            band = min(hit, key=lambda pair: _misfit(callout, *pair))[0] if hit else None
            if not (band or callout.landed or callout.bare):
                near = index(
                    callout.box.grown((12 if callout.spaced and not callout.rests_on else 4) * height)
                )
                near = [b for b in near if _beside(callout, b)]
                band = min(near, key=lambda b: b.box.gap(callout.box), default=None)
        if band:
            band.callouts.append(callout)
            callout.taken = True


def _along_own_bar(callout: Callout) -> bool:
    return not callout.landed and callout.rests_on is not None and not callout.spaced


def _beside(callout: Callout, band: Band) -> bool:
    """Written on the member or next to it, and not along a bar that is drawn outside it."""
    x = callout.box.centre[band.axis]
    own_line = callout.rests_on and band.box.grown(callout.height / 4).gap(callout.rests_on.box) > 0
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


def _share_dimensions(views: Views) -> None:
    height, slack = views.survey.sheet.height, 4 * views.linework.slack
    sections, bands = Index(views.sections, lambda s: s.box), Index(views.bands, lambda b: b.box)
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
        if band := _nearest_band(bands, dimension, _DIMENSIONS * height):
            offers.append((band.box.gap(box), band))
        for band in bands(box.grown(reach + 8 * height)):
            low, high = dimension.box.range(axis)
            if band.axis != axis and band.box[axis] - slack < low and high < band.box[axis + 2] + slack:
                offers.append((band.box.gap(box), band))
        if offers:
            min(offers, key=lambda offer: offer[0])[1].dimensions.append(dimension)


def _give_titles(views: Views) -> None:
    survey, height = views.survey, views.survey.sheet.height
    level = [t for t in views.titles if t.texts[0].axis == 0 and (t.firm or t.texts[0] not in survey.claimed)]
    labels = [title for title in level if title.label and title.kind != "slab"]
    for section, found in zip(
        views.sections, match_titles([s.box for s in views.sections], labels, height, 30), strict=True
    ):
        if found:
            section.title = min(found, key=lambda title: abs(title.box.centre[0] - section.box.centre[0]))
            section.title.used = True
    for axis, kinds in ((0, ("beam", "slab", "typical", "")), (1, ("column",))):
        bands = [band for band in views.bands if band.axis == axis]
        for firm in (True, False):
            bands = [band for band in bands if not band.titles]
            titles = [
                t for t in level if not t.used and t.firm == firm and t.kind in kinds and (firm or t.kind)
            ]
            titles = [t for t in titles if t.name or t.kind == "typical" or (axis == 0 and t.label)]
            reach = PULLED_OUT if firm else 40
            for band, found in zip(
                bands, match_titles([b.box for b in bands], titles, height, reach), strict=True
            ):
                band.titles = found if firm or len({t.name for t in found}) == 1 else []
                for title in band.titles:
                    title.used = True
    survey.headings = {title.texts[0] for title in views.titles if title.used}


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
