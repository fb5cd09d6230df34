"""Gives the figures that no elevation has taken to the titles that are left, and to the views set aside."""

import heapq
from collections.abc import Iterator
from itertools import pairwise

from checker.cad.sheet import Index
from checker.drawing.shapes.bands import Band
from checker.drawing.shapes.sections import Section
from checker.drawing.tables.entries import Entry, Listing
from checker.drawing.tables.members import storey_height
from checker.drawing.texts.survey import Callout
from checker.drawing.texts.titles import NOT_READ, Title, names_storey, sizes_written
from checker.drawing.views.figures import Figure
from checker.drawing.views.sorting import set_aside
from checker.drawing.views.titling import NEAR, match_titles
from checker.drawing.views.views import View, Views
from checker.model.sheets import Box

# In text heights.
_UNDER_ITS_MARK = 16.0  # from a section to a bare mark that names it
_SAME_VIEW = 22.0  # the white space between two figures of one view
_MOST_SECTIONS = 3  # of a member with no mark
_CUT_MARK = 6.0  # from a figure to the label of a cut through it
_CUT = 150.0  # from a view to a section whose label is written in it


def gather(views: Views) -> None:
    free = [figure for figure in views.figures if _is_free(figure)]
    stated = _titled(views, free)
    _grow(views, stated, [figure for figure in free if all(figure not in view.figures for view in stated)])
    for view in stated:
        if view.kind in ("beam", "column"):
            views.listings += _listings(views, view)


def _is_free(figure: Figure) -> bool:
    named = any(band.name_in_frame or any(t.name or t.worded for t in band.titles) for band in figure.bands)
    return not (named or any(band.cuts for band in figure.bands) or any(s.owned for s in figure.sections))


def _titled(views: Views, free: list[Figure]) -> list[View]:
    """Each title that names a beam or a column, with the figure that it stands at."""
    height, claimed = views.survey.sheet.height, views.survey.claimed
    by_name: dict[tuple[str, str], View] = {}
    for figure in free:
        for title in (section.title for section in figure.sections):
            if title and title.kind in ("beam", "column"):
                by_name.setdefault((title.kind, title.name), View(title.kind, [title], [])).figures.append(
                    figure
                )
    found = list(by_name.values())
    for figure in (figure for figure in free if figure.titles and not any(t.used for t in figure.titles)):
        if figure.titles[0].name or figure.titles[0].worded:
            found.append(View(figure.titles[0].kind, figure.titles, [figure]))
    placed = {title for view in found for title in view.titles}
    others = [figure for view in views.set_aside for figure in view.figures]
    for firm, reach in ((True, NEAR), (False, _UNDER_ITS_MARK)):
        titles = [t for t in views.titles if t.firm == firm and not t.used and t not in placed]
        # A title of another kind keeps what is under it from being taken for its neighbour's.
        titles = [t for t in titles if t.kind in ("beam", "column") or (t.large and t.marked)]
        titles = [t for t in titles if t.texts[0].axis == 0 and (firm or t.texts[0] not in claimed)]
        taken = {figure for view in found for figure in view.figures}
        # A title at a figure that is taken already is no other figure's.
        figures = [figure for figure in (*views.figures, *others) if figure.callouts or figure.sections]
        open_to_titles = set(free) - taken
        for figure, own in zip(
            figures,
            match_titles([f.box for f in figures], titles, height, reach),
            strict=True,
        ):
            if own and figure in open_to_titles and (firm or _is_marked_by(figure, own)):
                found.append(
                    View(own[0].kind, [title for title in own if title.kind == own[0].kind], [figure])
                )
    return found


def _is_marked_by(figure: Figure, marks: list[Title]) -> bool:
    """One bare mark, over or under a section. Beside it, D6 is a diameter."""
    level = any(section.box.overlap(marks[0].box, 1) > 0 for section in figure.sections)
    return bool(figure.sections) and len(marks) == 1 and not level


def _grow(views: Views, stated: list[View], free: list[Figure]) -> None:
    """The nearest figure first, unless an elevation that has its title is nearer to it."""
    height = views.survey.sheet.height
    index = Index(free, lambda figure: figure.box)
    elevations = Index(
        (figure for figure in views.figures if not _is_free(figure)), lambda figure: figure.box
    )
    offers: list[tuple[float, int, int, bool]] = []
    every, numbers = [*stated, *views.set_aside], {figure: i for i, figure in enumerate(free)}

    seeds = Index((view.figures[0] for view in every), lambda figure: Box.at(figure.box.centre))

    def offer(number: int) -> None:
        view = every[number]
        box = view.box
        labels = {
            text.plain for text in views.survey.free_texts(view.figures[0].box.grown(_CUT_MARK * height))
        }
        for figure in index(box.grown(_CUT * height)):
            gap = box.gap(figure.box)
            if labels & _labels_of(figure):
                heapq.heappush(offers, (gap / 10, number, numbers[figure], True))
            elif gap < _SAME_VIEW * height and _may_join(view, figure):
                rivals = elevations(figure.box.grown(gap + height))
                if all(rival.box.gap(figure.box) > gap for rival in rivals):
                    heapq.heappush(offers, (gap + _wrong_side(view, figure), number, numbers[figure], False))

    for number in range(len(every)):
        offer(number)
    placed: set[int] = set()
    while offers:
        _, number, i, is_cut = heapq.heappop(offers)
        if i not in placed and (is_cut or not _engulfs(seeds, every[number].box, free[i].box)):
            placed.add(i)
            if every[number].kind in NOT_READ:
                set_aside(views, every[number], free[i])
            else:
                every[number].figures.append(free[i])
            offer(number)


def _engulfs(seeds: Index[Figure], view: Box, figure: Box) -> bool:
    """Views lie side by side, so one that would grow over another's first figure has gone too far."""
    return len(seeds(Box.of([view, figure]))) > len(seeds(view))


def _labels_of(figure: Figure) -> set[str]:
    titles = [
        *(section.title for section in figure.sections),
        *(t for band in figure.bands for t in band.titles),
    ]
    return {title.label for title in titles if title and title.label}


def _may_join(view: View, figure: Figure) -> bool:
    return view.kind not in NOT_READ or not any(band.looks_whole for band in figure.bands)


def _wrong_side(view: View, figure: Figure) -> float:
    """A title is at the top of its view or at the bottom, so what lies beyond it is more likely another's."""
    if not view.titles:
        return 0.0
    title, first = view.titles[0].box, view.figures[0].box
    if title.y0 > first.centre[1]:
        beyond = figure.box.y0 > title.y1 or figure.box.x1 < min(title.x0, first.x0)
    else:
        beyond = figure.box.y1 < title.y0
    return beyond * _SAME_VIEW * view.titles[0].height


def _listings(views: Views, view: View) -> Iterator[Listing]:
    sections = [section for figure in view.figures for section in figure.sections]
    bands = [band for figure in view.figures for band in figure.bands]
    callouts = [c for figure in view.figures for c in figure.loose if not c.taken]
    callouts += [callout for band in bands for callout in band.callouts]
    callouts = [c for c in callouts if not c.bare and (c.landed or c.dimension or not c.prose)]
    specs = [spec for c in (*callouts, *(c for s in sections for c in s.callouts)) for spec in c.specs]
    has_bars = any(spec.count and spec.diameter and not spec.spacings for spec in specs)
    vouched = view.titles[0].sizes or any(section.dots for section in sections)
    if not (has_bars and (vouched or any(spec.spacings for spec in specs))):
        return  # what is called out is not like the steel of a beam or a column
    pointed = sections or sum(callout.landed for callout in callouts) > 1
    if not view.titles[0].marked and (_heads_many(views, view) or not pointed):
        return
    views.bands = [band for band in views.bands if band not in bands]
    for callout in callouts:
        callout.taken = True
    for section in sections:
        section.owned = True
    titles = list({title.name: title for title in view.titles}.values())
    for title in view.titles:
        title.used = True
    for title in titles:
        views.survey.claimed.update(title.texts)
        own = [c for c in callouts if _nearest(titles, c.box) is title]
        whole = Entry(view.box, own, [s for s in sections if _nearest(titles, _cut_at(view, s)) is title])
        entries = _storeys(views, whole) if view.kind == "column" else [whole]
        for entry in entries:
            entry.sizes = (
                sizes_written(views.survey, entry.box) if len(titles) == 1 and not title.sizes else []
            )
        drawn = any(figure.bands or figure.dimensions for figure in view.figures if not figure.sections)
        yield Listing(views.survey, title, view.kind, entries, lines_left=drawn or not sections)


def _cut_at(view: View, section: Section) -> Box:
    """Where its label is written in the view's first figure, or else where it is drawn."""
    around = view.figures[0].box.grown(_CUT_MARK * section.survey.sheet.height)
    marks = [text for text in section.survey.free_texts(around) if text.plain == section.label]
    return marks[0].box if marks else section.box


def _heads_many(views: Views, view: View) -> bool:
    """A title with no mark, over marks or over many sections, heads a table or a whole sheet."""
    box = view.box
    marks = [t for t in views.titles if t.marked and t.kind == view.kind and box.holds(t.box.centre)]
    if any(
        one.tabled and one.box.gap(box) < _SAME_VIEW * views.survey.sheet.height for one in views.listings
    ):
        return True
    return len(marks) > 1 or sum(len(figure.sections) for figure in view.figures) > _MOST_SECTIONS


def listings_of(views: Views, band: Band) -> list[Listing]:
    """What is stated of an elevation, for when its lines are not understood."""
    titles = band.titles or [Title([band.callouts[0].texts[0]], band.name_in_frame)]
    callouts = [callout for callout in (*band.callouts, *band.pulled) if not callout.bare]
    sections = list(dict.fromkeys(section for _, section in band.cuts))
    listings = []
    for title in {title.name: title for title in titles}.values():
        own = [callout for callout in callouts if _nearest(titles, callout.box).name == title.name]
        whole = Entry(band.view, own, sections, middle=band.box.centre[1], unparsed=band.unparsed)
        whole.sizes = [] if title.sizes else sizes_written(band.survey, band.view)
        entries = _storeys(views, whole) if band.axis else [whole]
        listings.append(Listing(band.survey, title, band.kind, entries, lines_left=True))
    return listings


def _nearest(titles: list[Title], box: Box) -> Title:
    """Of a row of titles under the spans of one elevation."""
    return min(titles, key=lambda title: abs(title.box.centre[0] - box.centre[0]))


def _storeys(views: Views, whole: Entry) -> list[Entry]:
    """Sections over one another are of different storeys, parted by the floors' lines or by white space."""
    rows: list[list[Section]] = []
    for section in sorted(whole.sections, key=lambda section: section.box.y0):
        if rows and rows[-1][-1].box.overlap(section.box, 1) > 0 and _alike(rows[-1][-1], section):
            rows[-1].append(section)
        else:
            rows.append([section])
    if len(rows) < 2:
        return [whole]
    if any(below[0].box.overlap(above[0].box, 1) > 0 for below, above in pairwise(rows)):
        return _side_by_side(whole, rows)
    floors = [_floor(views, whole.box, below[0].box, above[0].box) for below, above in pairwise(rows)]
    entries = []
    for row, (low, high) in zip(rows, pairwise([whole.box.y0, *floors, whole.box.y1]), strict=True):
        box = whole.box._replace(y0=low, y1=high)
        entry = Entry(box, [c for c in whole.callouts if low <= _level_of(c) < high], row)
        names = [text for text in views.survey.free_texts(box) if names_storey(views.survey, text)]
        entry.storey = min(names, key=lambda text: text.centre[1]).text if names else ""
        entry.height = storey_height(box, views.survey.dimensions_in, 4 * views.linework.slack)
        entries.append(entry)
    return entries


def _alike(first: Section, second: Section) -> bool:
    """The ends and the middle of one storey have the same bars."""
    return len(first.dots) == len(second.dots) and _counted(first) == _counted(second)


def _counted(section: Section) -> set[tuple[int | None, float]]:
    return {(spec.total, spec.diameter) for c in section.callouts for spec in c.specs if not spec.spacings}


def _side_by_side(whole: Entry, rows: list[list[Section]]) -> list[Entry]:
    entries = [Entry(Box.of(section.view for section in row), [], row) for row in rows]
    for callout in whole.callouts:
        min(entries, key=lambda entry: entry.box.gap(callout.box)).callouts.append(callout)
    return sorted(entries, key=lambda entry: entry.box.x0)


def _level_of(callout: Callout) -> float:
    return callout.dimension.box.centre[1] if callout.dimension else callout.texts[0].centre[1]


def _floor(views: Views, view: Box, below: Box, above: Box) -> float:
    between = view._replace(y0=below.y1, y1=above.y0)
    lines = [s for s in views.survey.sheet.segments_in(between) if s.axis == 0 and s.length > view.width / 2]
    lines = [line for line in lines if line.box.overlap(below, 0) > 0]
    return min((line.box.y0 for line in lines), default=between.centre[1])
