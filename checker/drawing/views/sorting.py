"""Sorts a sheet into views, and decides what each one is before anything in it is read."""

from checker.cad.sheet import Circle, Index
from checker.drawing.shapes.bands import Band, find_bands
from checker.drawing.shapes.linework import Linework
from checker.drawing.shapes.outlines import find_outlines
from checker.drawing.shapes.sections import Section, find_dots, find_sections
from checker.drawing.tables.members import read_strips
from checker.drawing.tables.ruling import Ruling
from checker.drawing.tables.strips import Strip, find_strips
from checker.drawing.texts.survey import Survey
from checker.drawing.texts.titles import NOT_READ, Title
from checker.drawing.views.figures import Figure, find_figures
from checker.drawing.views.frames import in_lines, is_frame, set_out_frame
from checker.drawing.views.loose import PULLED_OUT, nearer_title, orphans
from checker.drawing.views.pointing import point_into_bands, point_into_sections, share_dimensions
from checker.drawing.views.titling import NEAR, match_titles
from checker.drawing.views.views import View, Views
from checker.model.sheets import Box

_FEWEST_IN_A_PLAN = 3  # callouts in each direction
_VIEWS_OF_ONE = 2  # elevations that one member may have, as from two sides
_IN_A_FRAME = 10.0  # heights of a mark from its member


def find_views(survey: Survey, ruling: Ruling, titles: list[Title], bubbles: set[Circle]) -> Views:
    views = _find_shapes(survey, titles, bubbles)
    strips = [
        strip
        for strip in find_strips(ruling, titles, ("beam", "column"))
        if not _frames_elevation(views, strip)
    ]
    views.listings = read_strips(ruling, strips, views.sections)
    tabled = Index((entry.box for listing in views.listings for entry in listing.entries), lambda box: box)
    views.bands = [band for band in views.bands if not tabled(Box.at(band.box.centre))]
    listed = {
        callout for listing in views.listings for entry in listing.entries for callout in entry.callouts
    }
    views.bands = [band for band in views.bands if not listed.issuperset(band.callouts)]
    figures = find_figures(survey, views.bands, [section for section in views.sections if not section.owned])
    views.figures = [figure for figure in figures if not tabled(Box.at(figure.box.centre))]
    _label_sections(views)
    _sort_figures(views)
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
    idle = [
        t
        for t in titles
        if (t.label or t.view == "section" or (t.marked and t.worded)) and not drawn(t.box.grown(_beside(t)))
    ]
    outlines = find_outlines(survey, linework, idle, [section.box for section in sections])
    bands = find_bands(survey, linework, sections, 0) + find_bands(survey, linework, sections, 1)
    # An outline that is part of something long is no section.
    long = Index((band for band in bands if band.is_long), lambda band: band.box)
    outlines = [outline for outline in outlines if not long(outline.box)]
    inside = Index(outlines, lambda outline: outline.box)
    bands = [band for band in bands if not inside(Box.at(band.box.centre))]
    bands = in_lines([band for band in bands if band.axis]) + [band for band in bands if not band.axis]
    point_into_sections(survey, outlines)
    point_into_bands(survey, bands)
    bands = [band for band in bands if len(band.callouts) > 1 or any(not c.bare for c in band.callouts)]
    views = Views(survey, linework, titles, dots, sections + outlines, bands)
    share_dimensions(views)
    return views


def _frames_elevation(views: Views, strip: Strip) -> bool:
    """Then it is no part of a schedule. If it has the whole elevation in it, its mark is the title."""
    near = strip.box.grown(views.survey.sheet.height)
    bands = [band for band in views.bands if band.box.gap(near) == 0 and band.is_pointed_at]
    inside = [band for band in bands if near.holds(band.box[:2]) and near.holds(band.box[2:])]
    own = [band for band in inside if band.kind == strip.title.kind and not band.titles]
    if own and len(inside) <= _VIEWS_OF_ONE and not any(title.used for title in strip.titles):
        main = max(own, key=lambda band: len(band.callouts))
        _give(main, strip.titles[:1])
        main.frame = strip.box
        views.bands = [band for band in views.bands if band is main or band not in own]
    return bool(bands)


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
    # A section that was not recognised keeps its label from the next one.
    others = [figure.box for figure in views.figures if figure.stands_alone and not figure.has_shape]
    matched = match_titles([s.box for s in sections] + others, labels, views.survey.sheet.height, NEAR)
    for section, found in zip(sections, matched, strict=False):
        if found:
            section.title = min(found, key=lambda title: abs(title.box.centre[0] - section.box.centre[0]))
            section.title.used = True
    for section in (section for section in sections if not section.title):
        _take_over_label(section, sections, [title for title in labels if title.label and not title.used])


def _take_over_label(section: Section, sections: list[Section], spare: list[Title]) -> None:
    """In a close stack, one section's label lies nearer to the next, whose own label is then spare."""
    reach = NEAR * section.survey.sheet.height / 2

    def is_at(title: Title, one: Section) -> bool:
        return title.box.overlap(one.box, 0) > 0 and title.box.gap(one.box) < reach

    def is_under(title: Title, one: Section) -> bool:
        return title.box.centre[1] < one.box.centre[1]

    for other in sections if spare else ():
        own = [title for title in spare if is_at(title, other)]
        if (
            own
            and other.title
            and is_at(other.title, section)
            and is_under(other.title, section) == is_under(other.title, other)
        ):
            section.title, other.title = other.title, min(own, key=lambda title: title.box.gap(other.box))
            other.title.used = True
            return


def _sort_figures(views: Views) -> None:
    """Gives each figure its title, which says what it is."""
    height = views.survey.sheet.height
    titles = [title for title in _level_titles(views) if title.firm]
    unlabelled = [figure for figure in views.figures if not any(section.title for section in figure.sections)]
    # Pulled-out bars and sketches may lie between an elevation and its title.
    main = [figure for figure in unlabelled if figure.stands_alone]
    for figure, found in zip(
        main, match_titles([f.box for f in main], titles, height, PULLED_OUT), strict=True
    ):
        figure.titles = found
    given = {title for figure in main for title in figure.titles}
    lesser = [figure for figure in unlabelled if not figure.stands_alone]
    spare = [title for title in titles if title.kind in NOT_READ and title not in given]
    for figure, found in zip(lesser, match_titles([f.box for f in lesser], spare, height, NEAR), strict=True):
        figure.titles = found

    frames = [title for title in titles if title.kind == "frame"]
    for figure in unlabelled:
        title = min(figure.titles, key=lambda title: title.box.gap(figure.box), default=None)
        if title and title.kind in NOT_READ and not _is_mistitled(figure, title):
            title.used = True
            set_aside(views, View(title.kind, [title], []), figure)
        elif is_frame(figure, bool(frames)):
            set_out_frame(
                views, figure, min(frames, key=lambda title: title.box.gap(figure.box), default=None)
            )
            _title_in_frame(figure, _level_titles(views))
        elif _shows_mats(figure):
            set_aside(views, View("plan", [], []), figure)
        elif title and title.kind not in NOT_READ:
            _title_elevation(figure, title, titles)
    _give_bare_marks(views)
    views.survey.headings = {title.texts[0] for title in views.titles if title.used}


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


def _title_elevation(figure: Figure, title: Title, titles: list[Title]) -> None:
    """A mark's letters only suggest its kind, so a long elevation may be of the other."""
    axis = int(title.kind == "column")
    fitting = [band for band in figure.bands if band.axis == axis or (band.looks_whole and not title.worded)]
    if fitting and not any(band.titles for band in fitting):
        band = max(fitting, key=lambda band: (band.axis == axis, len(band.callouts)))
        _give(band, _titles_before(band, title, titles) or figure.titles)


def _titles_before(band: Band, title: Title, titles: list[Title]) -> list[Title]:
    """On a crowded sheet a figure may run on into the next, past its own titles to that one's."""
    if band.axis or not title.marked:
        return []
    low, high = sorted((band.box.centre[1], title.box.centre[1]))
    between = Box(band.low, low + 2 * title.height, band.high, high - 2 * title.height)
    alike = (
        t for t in titles if t.marked and t.kind == title.kind and abs(t.height / title.height - 1) < 0.05
    )
    return [t for t in alike if t.large and not t.used and between.holds(t.box.centre)]


def _title_in_frame(frame: Figure, titles: list[Title]) -> None:
    """A member of a frame may have a mark written beside it, or one for each span or storey."""
    # A bare mark on a beam is more often a secondary beam's.
    for title in (t for t in titles if t.marked and (t.worded or t.sizes or t.kind == "column")):
        bands = [band for band in frame.bands if band.kind == title.kind]
        bands = [band for band in bands if band.low < title.box.centre[band.axis] < band.high]
        band = min(bands, key=lambda band: band.box.gap(title.box), default=None)
        if band and band.box.gap(title.box) < _IN_A_FRAME * title.height:
            band.titles.append(title)
            title.used = True


def _give_bare_marks(views: Views) -> None:
    for axis, kinds in ((0, ("beam", "slab")), (1, ("column",))):
        bands = [band for band in views.bands if band.axis == axis]
        marks = [title for title in _level_titles(views) if title.kind in kinds and not title.firm]
        matched = match_titles([band.view for band in bands], marks, views.survey.sheet.height, NEAR)
        for band, found in zip(bands, matched, strict=True):
            # Several along a beam label its supports.
            if not band.is_titled and len({title.name for title in found}) == 1:
                _give(band, found)


def _give(band: Band, titles: list[Title]) -> None:
    for title in titles:
        title.used = True
        if title.kind == "frame":  # some programs call a continuous beam so
            title.name = title.texts[0].text
    band.titles = titles
