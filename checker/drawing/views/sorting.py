"""Sorts a sheet into views, and decides what each one is before anything in it is read."""

from checker.cad.sheet import Circle, Index
from checker.drawing.tables.members import find_member_schedules
from checker.drawing.tables.ruling import Ruling
from checker.drawing.texts.survey import Survey
from checker.drawing.texts.titles import NOT_READ, Title
from checker.drawing.views.bands import Band, find_bands
from checker.drawing.views.figures import Figure, find_figures
from checker.drawing.views.frames import is_frame, set_out_frame
from checker.drawing.views.linework import Linework
from checker.drawing.views.loose import PULLED_OUT, nearer_title, orphans
from checker.drawing.views.outlines import find_outlines
from checker.drawing.views.pointing import point_into_bands, point_into_sections, share_dimensions
from checker.drawing.views.sections import find_dots, find_sections
from checker.drawing.views.titling import NEAR, as_one_beam, match_titles
from checker.drawing.views.views import View, Views
from checker.model.sheets import Box

_FEWEST_IN_A_PLAN = 3  # callouts in each direction
_WEAK_TITLE = 40.0  # text heights from an elevation to a bare mark that names it


def find_views(survey: Survey, ruling: Ruling, titles: list[Title], bubbles: set[Circle]) -> Views:
    views = _find_shapes(survey, titles, bubbles)
    views.listings = find_member_schedules(ruling, titles, views.sections, views.bands)
    tabled = Index((entry.box for listing in views.listings for entry in listing.entries), lambda box: box)
    views.bands = [band for band in views.bands if not tabled(Box.at(band.box.centre))]
    _label_sections(views)
    figures = find_figures(survey, views.bands, [section for section in views.sections if not section.owned])
    views.figures = [figure for figure in figures if not tabled(Box.at(figure.box.centre))]
    _sort_figures(views)
    _title_elevations(views)
    unmatched = orphans(views)
    for band in views.bands:
        for callout in [c for c in band.callouts if c.dimension and nearer_title(unmatched, c, band)]:
            band.callouts.remove(callout)
            callout.taken = False
    return views


def _find_shapes(survey: Survey, titles: list[Title], bubbles: set[Circle]) -> Views:
    linework = Linework(survey)
    dots = find_dots(survey, bubbles)
    sections = find_sections(survey, linework, dots)
    point_into_sections(survey, sections)
    drawn = Index(sections, lambda section: section.box)
    idle = [t for t in titles if (t.label or t.view == "section") and not drawn(t.box.grown(_beside(t)))]
    outlines = find_outlines(survey, linework, idle, [section.box for section in sections])
    bands = find_bands(survey, linework, sections, 0) + find_bands(survey, linework, sections, 1)
    # An outline that is part of something long is no section.
    long = Index((band for band in bands if band.is_long), lambda band: band.box)
    outlines = [outline for outline in outlines if not long(outline.box)]
    inside = Index(outlines, lambda outline: outline.box)
    bands = [band for band in bands if not inside(Box.at(band.box.centre))]
    point_into_sections(survey, outlines)
    point_into_bands(survey, bands)
    bands = [band for band in bands if len(band.callouts) > 1 or any(not c.bare for c in band.callouts)]
    views = Views(survey, linework, titles, dots, sections + outlines, bands)
    share_dimensions(views)
    return views


def _beside(title: Title) -> float:
    return 2 * title.height


def _level_titles(views: Views) -> list[Title]:
    """Those still free. A bare mark may have turned out to be a bar's."""
    claimed = views.survey.claimed
    return [
        t
        for t in views.titles
        if t.texts[0].axis == 0 and not t.used and (t.firm or t.texts[0] not in claimed)
    ]


def _label_sections(views: Views) -> None:
    labels = [
        t
        for t in _level_titles(views)
        if (t.label or t.view == "section") and t.kind not in ("slab", *NOT_READ)
    ]
    sections = views.sections
    matched = match_titles([section.box for section in sections], labels, views.survey.sheet.height, NEAR)
    for section, found in zip(sections, matched, strict=True):
        if found:
            section.title = min(found, key=lambda title: abs(title.box.centre[0] - section.box.centre[0]))
            section.title.used = True


def _sort_figures(views: Views) -> None:
    """Takes out the figures whose titles say that they are no beam or column, and names the frames."""
    titles = [title for title in _level_titles(views) if title.firm]
    figures = [figure for figure in views.figures if not any(section.title for section in figure.sections)]
    matched = match_titles([figure.box for figure in figures], titles, views.survey.sheet.height, NEAR)
    for figure, found in zip(figures, matched, strict=True):
        title = min(found, key=lambda title: title.box.gap(figure.box), default=None)
        if title and title.kind in NOT_READ and not _is_mistitled(figure, title):
            title.used = True
            set_aside(views, View(title.kind, [title], []), figure)
        elif _shows_mats(figure) and not (title and title.kind == "frame"):
            set_aside(views, View("plan", [], []), figure)
    frames = [title for title in titles if title.kind == "frame"]
    for figure in views.figures:
        if is_frame(figure, bool(frames)):
            set_out_frame(
                views, figure, min(frames, key=lambda title: title.box.gap(figure.box), default=None)
            )


def set_aside(views: Views, view: View, figure: Figure) -> None:
    if not view.figures:
        views.set_aside.append(view)
    view.figures.append(figure)
    views.figures.remove(figure)
    views.bands = [band for band in views.bands if band not in figure.bands]
    for callout in figure.callouts:
        callout.taken = True
    for section in figure.sections:
        views.sections.remove(section)


def _is_mistitled(figure: Figure, title: Title) -> bool:
    """A bare PLAN is written under many a beam's elevation, and SCHEDULE over many a sheet of details."""
    if title.kind == "schedule":
        return bool(figure.sections) or any(band.is_pointed_at for band in figure.bands)
    bare = title.kind == "plan" and len(title.texts[0].text.split()) == 1
    return bare and len(figure.bands) == 1 and figure.bands[0].looks_whole


def _shows_mats(figure: Figure) -> bool:
    """Bars at a spacing, written along their lines in both directions, are those of a slab or a footing."""
    axes = [c.texts[0].axis for c in figure.callouts if c.spaced and c.rests_on and not c.landed]
    return min(axes.count(0), axes.count(1)) >= _FEWEST_IN_A_PLAN


def _title_elevations(views: Views) -> None:
    survey, height = views.survey, views.survey.sheet.height
    for axis, kinds in ((0, ("beam", "slab", "")), (1, ("column",))):
        bands = [band for band in views.bands if band.axis == axis]
        for firm in (True, False):
            bands = [band for band in bands if not band.titles]
            titles = [
                t for t in _level_titles(views) if t.firm == firm and t.kind in kinds and (firm or t.kind)
            ]
            titles = [t for t in titles if t.name or t.worded or (axis == 0 and (t.label or t.view))]
            reach = PULLED_OUT if firm else _WEAK_TITLE
            for band, found in zip(
                bands, match_titles([b.box for b in bands], titles, height, reach), strict=True
            ):
                if firm or len({title.name for title in found}) == 1:
                    _give(band, found)
    survey.headings = {title.texts[0] for title in views.titles if title.used}


def _give(band: Band, titles: list[Title]) -> None:
    if band.name_in_frame:
        titles = [
            title for title in titles if title.marked and title.box.gap(band.box) < NEAR * title.height / 2
        ]
    for title in titles:
        title.used = True
    band.titles = as_one_beam(titles, band.callouts)
