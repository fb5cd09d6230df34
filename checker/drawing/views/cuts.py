"""Finds which section cuts which member where."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from checker.cad.sheet import Index, Text
from checker.drawing.shapes.bands import Band
from checker.drawing.shapes.sections import Section
from checker.drawing.texts.survey import Survey
from checker.drawing.texts.titles import Title
from checker.drawing.views.views import Views
from checker.model.sheets import Box

_CUTS = 30.0  # text heights from a cut's label to its member
_FARTHER_TWIN = 3.0  # times as far as the nearest like label: then it marks another cut
_BUBBLE = (0.6, 4.0)  # the radius of a circle round a text, in its heights
_OTHER_SHEET, _NEVER = 1e7, 1e9  # as distances, in text heights


def find_cuts(every: list[Views]) -> None:
    """A label may repeat from beam to beam; then each beam has its own section, nearby."""
    sections: dict[str, list[Section]] = defaultdict(list)
    for section in (
        section for views in every for section in views.sections if section.label and not section.owned
    ):
        sections[section.label].append(section)
    cuts: dict[str, dict[Band, list[float]]] = defaultdict(lambda: defaultdict(list))
    for views in every:
        for band, label, x in _cut_marks(views, set(sections)):
            known = cuts[label][band]
            if all(abs(x - other) > 3 * views.survey.sheet.height for other in known):
                known.append(x)
    for label, marked in cuts.items():
        # The members of one frame share its sections.
        sharing: dict[object, list[Band]] = defaultdict(list)
        for band in marked:
            sharing[band.frame or band].append(band)
        found = sections[label]
        costs = _distances([bands[0] for bands in sharing.values()], found)
        pairs = _cheapest_pairs(costs)
        for i, bands in enumerate(sharing.values()):
            j = pairs.get(i, 0 if len(found) == 1 else None)
            if j is not None and costs[i, j] < _NEVER:
                for band in bands:
                    band.cuts += [(x, found[j]) for x in marked[band]]
                found[j].owned = found[j].cut = True
    for views in every:
        _uncut_sections(views)


def _distances(bands: list[Band], sections: list[Section]) -> NDArray[np.float64]:
    """A row for each band. As arrays, since every beam of a job may have a section 1-1."""
    x0, y0, x1, y1 = np.array([section.box for section in sections]).T
    names = np.array([section.title.name if section.title else "" for section in sections])
    sheets, named = np.array([id(section.survey) for section in sections]), names != ""
    costs = np.empty((len(bands), len(sections)))
    for row, band in zip(costs, bands, strict=True):
        box = band.frame or band.box
        dx = np.maximum(0.0, np.maximum(x0 - box.x1, box.x0 - x1))
        dy = np.maximum(0.0, np.maximum(y0 - box.y1, box.y0 - y1))
        # Sections follow their beam: to its right, or under it.
        behind = (x1 < box.x0) | (y0 > max(box.y1, band.view.y1))
        row[:] = (np.hypot(dx, dy) + dy) * (1 + behind) / band.survey.sheet.height
        row[sheets != id(band.survey)] = _OTHER_SHEET
        if band.titles and named.any():
            row[named & ~np.isin(names, [title.name for title in band.titles])] = _NEVER
    return costs


def _cheapest_pairs(costs: NDArray[np.float64]) -> dict[int, int]:
    """A column for each row, as far as they go."""
    nearest = costs.argmin(axis=1).tolist()
    if len(set(nearest)) == len(nearest):
        return dict(enumerate(nearest))
    from scipy.optimize import linear_sum_assignment  # slow to import, and seldom needed

    return dict(zip(*linear_sum_assignment(costs), strict=True))


def _cut_marks(views: Views, labels: set[str]) -> Iterator[tuple[Band, str, float]]:
    """A cut runs across its member, so in a frame its direction tells a beam's from a column's."""
    survey, height = views.survey, views.survey.sheet.height
    index = Index(views.bands, lambda band: band.box)
    marks = [
        t for t in survey.free_texts() if t.plain in labels and not t.dimension and not _is_circled(survey, t)
    ]
    others = Index(marks, lambda text: text.box)
    for text in marks:
        twins = [
            t for t in others(text.box.grown(2 * _CUTS * height)) if t.plain == text.plain and t is not text
        ]
        nearest = min((twin.box.gap(text.box) for twin in twins), default=0.0)
        twins = [twin for twin in twins if twin.box.gap(text.box) <= _FARTHER_TWIN * nearest]
        offers = []
        for band in index(text.box.grown(_CUTS * height)):
            x = _cut_line(survey, text, band.axis)
            if x is not None and band.low < x < band.high:
                paired = any(_lie_across(band, text, twin) for twin in twins)
                if not paired and any(_cut_another(band, text, twin) for twin in twins):
                    continue
                untitled = not band.is_titled
                offers.append(((not paired, untitled, band.box.gap(text.box)), band, x))
        if offers:
            _, band, x = min(offers, key=lambda offer: offer[0])
            yield band, text.plain, x


def _is_circled(survey: Survey, text: Text) -> bool:
    """As a grid line's number is, or a bar's."""
    circles = survey.sheet.circles_in(Box.at(text.centre))
    return any(_BUBBLE[0] < circle.radius / text.height < _BUBBLE[1] for circle in circles)


def _lie_across(band: Band, first: Text, second: Text) -> bool:
    """At one station, on the two sides of the member and about as far from it."""
    (x0, y0), (x1, y1) = sorted((band.local(first.centre), band.local(second.centre)), key=lambda p: p[1])
    below, above = band.extent.y0 - y0, y1 - band.extent.y1
    evenly = abs(below - above) < _CUTS / 2 * first.height
    return abs(x0 - x1) < 2 * first.height and min(below, above) > -band.main.depth / 2 and evenly


def _cut_another(band: Band, first: Text, second: Text) -> bool:
    """They lie along the member, or both to one side of it."""
    (x0, y0), (x1, y1) = band.local(first.centre), band.local(second.centre)
    apart = min(_CUTS / 2 * first.height, 2 * band.main.depth + 6 * first.height)
    along = abs(y0 - y1) < first.height / 2 and abs(x0 - x1) < apart
    aside = min(y0, y1) > band.extent.y1 + apart / 2 or max(y0, y1) < band.extent.y0 - apart / 2
    return along or (aside and abs(x0 - x1) < first.height and abs(y0 - y1) < apart)


def _cut_line(survey: Survey, text: Text, axis: int) -> float | None:
    """Where the stroke beside a label crosses the member's axis."""
    near = [
        s for s in survey.sheet.segments_in(text.box.grown(1.8 * text.height)) if s not in survey.annotation
    ]
    across = [s for s in near if s.axis == 1 - axis and s.length > 0.5 * text.height]
    own = [s for s in across if s.stroke.layer == text.layer or s.stroke.handle == text.handle] or across
    if own:
        return min(own, key=lambda s: s.box.gap(text.box) + 0.3 * min(s.length, 10 * text.height)).a[axis]
    return text.centre[axis] if near else None


def _may_show(title: Title, band: Band) -> bool:
    """ "Section of lintel" is not of the grade beam beside it."""
    if not (title.worded and any(own.worded for own in band.titles)):
        return bool(band.titles) and title.kind in ("", band.kind)
    said = band.survey.words.word(title.kind).search(title.texts[0].plain)
    return said is not None and any(said[0] in own.texts[0].plain for own in band.titles)


def _uncut_sections(views: Views) -> None:
    """With no cut mark, a section goes with the member that it names, or the one that it stands beside."""
    index, height = Index(views.bands, lambda band: band.box), views.survey.sheet.height
    named = {title.name: band for band in views.bands for title in band.titles if title.name}
    for section in (section for section in views.sections if not section.owned):
        if any(band.holds(section.box.centre) for band in index(section.box)):
            continue  # a secondary beam, drawn in its main beam
        band = named.get(section.title.name) if section.title else None
        if band is None and section.title and not section.title.name:
            near = [
                b
                for b in index(section.box.grown(70 * height, 50 * height))
                if not b.cuts or b.cuts[0][0] is None
            ]
            near = [
                b
                for b in near
                if _may_show(section.title, b)
                and max(b.box.overlap(section.box, 0), b.view.overlap(section.box, 1)) > 0
            ]
            near = [b for b in near if b.view.holds(section.box.centre)] or near
            band = near[_distances(near, [section]).argmin()] if near else None
        if band:
            band.cuts.append((None, section))
            section.owned = section.cut = True
