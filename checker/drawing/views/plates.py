"""Gathers the pictures that show one slab, one foundation or one stair."""

import math
import re
from dataclasses import dataclass, field

from checker.drawing.texts.survey import Callout, Survey
from checker.drawing.texts.titles import Title
from checker.drawing.views.pictures import Picture, main_titles, names_view
from checker.drawing.views.profiles import find_profile
from checker.drawing.views.sorting import set_aside
from checker.drawing.views.views import View, Views
from checker.model.sheets import Box
from checker.vocabulary import marks_of

_SUBJECTS = ("foundation", "stair", "slab")
_OTHER = "other"
# In text heights.
_SAME_DETAIL = 30.0  # the white space between two pictures of one detail
_SAME_FRAME = 90.0  # the same, under one heading in a frame, or for a section
_CUT_MARK = 12.0  # from a picture to the label of a cut through it
_NARROWEST_PLAN = 15.0

_FLATTEST_PLAN = 0.3  # its height over its width; a section with its beams and sketches is flatter
_FEWEST_IN_A_PLAN = 3  # callouts in each direction, where no title says that it shows a slab


@dataclass(eq=False)
class PlateDetail:
    subject: str  # one of _SUBJECTS; empty while only a mark is known
    titles: list[Title]
    pictures: list[Picture] = field(default_factory=list)
    frame: Box | None = None  # that is drawn round it, and round no other detail

    @property
    def survey(self) -> Survey:
        return self.pictures[0].survey

    @property
    def name(self) -> str:
        """That of its largest mark. "P1 e P4" is P1,P4."""
        marked = [title for title in self.titles if title.marked]
        name = max(marked, key=lambda title: title.height).name if marked else ""
        return re.sub(r"(?i) (?:e|and|và) ", ",", name)

    @property
    def words(self) -> str:
        return "; ".join(title.plain for title in self.titles)

    @property
    def box(self) -> Box:
        return Box.of([*(p.view for p in self.pictures), *(title.box for title in self.titles)])

    @property
    def callouts(self) -> list[Callout]:
        return [callout for picture in self.pictures for callout in picture.callouts]

    @property
    def plans(self) -> list[Picture]:
        return [picture for picture in self.pictures if is_plan(picture)]


def is_plan(picture: Picture) -> bool:
    """By its title, or else by its breadth."""
    if (title := picture.title) and names_view(title):
        return title.kind == "plan"
    return min(picture.core.width, picture.core.height) > _NARROWEST_PLAN * picture.survey.sheet.height


def face_shown(picture: Picture) -> str:
    """ "top" or "bottom", where the title of a plan says that it shows only those bars."""
    words = picture.survey.words
    texts = [title.plain for title in picture.titles]
    for title in picture.titles[:1]:  # a title may run over two lines
        near = picture.survey.sheet.texts_in(title.box.grown(0, 1.5 * title.height))
        texts += [text.plain for text in near if text.height > picture.survey.sheet.height]
    faces = [face for face in ("top", "bottom") if any(words.says(face, text) for text in texts)]
    return faces[0] if len(faces) == 1 else ""


def completes(first: Picture, second: Picture) -> bool:
    """Two plans show different bars of one floor: their titles differ in no figure, but in some word."""
    if not (first.title and second.title):
        return False
    figures = [re.findall(r"\d+", title.plain) for title in (first.title, second.title)]
    differ = first.title.plain != second.title.plain or face_shown(first) != face_shown(second)
    return figures[0] == figures[1] and differ and bool(face_shown(first) or face_shown(second))


def set_slab_plans_aside(views: Views, pictures: list[Picture]) -> None:
    """Any two of their lines could pass for a beam, or for a slab's section."""
    for picture in (picture for picture in pictures if len(picture.spaced) > 1 and is_plan(picture)):
        tall = picture.core.height > _FLATTEST_PLAN * picture.core.width
        if tall and (_subject(picture) == "slab" or (not _subject(picture) and _shows_mats(picture))):
            view = View("plan", picture.titles, [])
            for figure in [f for f in views.figures if not set(f.callouts).isdisjoint(picture.callouts)]:
                for title in (title for band in figure.bands for title in band.titles):
                    title.used = title in picture.titles
                set_aside(views, view, figure)


def find_plate_details(
    views: Views, pictures: list[Picture], frames: dict[Title, Box], taken: set[Title]
) -> list[PlateDetail]:
    """Among the pictures that nothing was read from. `taken` are the titles of the plans of members."""
    gatherer = _Gatherer(views, pictures, frames, taken)
    gatherer.start_at_frames()
    gatherer.start_at_titles()
    gatherer.start_at_headings()
    gatherer.grow()
    while gatherer.start_at_any():
        gatherer.grow()
    for detail in gatherer.details:
        if not any(map(_subject, detail.pictures)):
            detail.subject = _subject_shown(views, detail)
    return [detail for detail in gatherer.details if detail.subject]


def _subject(picture: Picture) -> str:
    """What the words of its titles say that it shows."""
    title = picture.caption
    if title is None:
        return ""
    if title.kind == "typical" and title.subject == "slab":  # "typical floor" heads a whole plan
        return "slab" if is_plan(picture) and len(picture.spaced) > _FEWEST_IN_A_PLAN else _OTHER
    return _subject_of(title)


def _subject_of(title: Title) -> str:
    if title.kind in ("joint", "schedule") or (title.kind == "typical" and title.subject in ("", "slab")):
        return _OTHER
    return title.subject


def _subject_shown(views: Views, detail: PlateDetail) -> str:
    """A mark's letters mean different things in different countries, so the shape comes first."""
    if any(_is_footing(views, picture) for picture in detail.pictures):
        return "foundation"
    said = [detail.subject, *(title.kind for title in detail.titles)]
    return next((subject for subject in said if subject in _SUBJECTS), "")


def _is_footing(views: Views, picture: Picture) -> bool:
    profile = find_profile(picture, views.dots)
    return profile is not None and profile.dotted and profile.stub is not None


class _Gatherer:
    def __init__(
        self, views: Views, pictures: list[Picture], frames: dict[Title, Box], taken: set[Title]
    ) -> None:
        self.views, self.frames, self.height = views, frames, views.survey.sheet.height
        self.details: list[PlateDetail] = []
        self._pictures = pictures
        self._given = taken | {title for picture in pictures for title in picture.titles}
        self.free = [picture for picture in pictures if _is_free(picture)]
        self.others = [p for p in pictures if not _is_free(p) and (p.titles or p.callouts)]

    def _add(self, detail: PlateDetail, picture: Picture) -> None:
        self.free.remove(picture)
        detail.pictures.append(picture)
        detail.subject = detail.subject or _subject(picture)
        detail.titles += [title for title in picture.titles if title not in detail.titles]
        if detail not in self.details:
            self.details.append(detail)

    def start_at_frames(self) -> None:
        """All that stands in a frame with one mark is one member's."""
        marks = [title for title in self.frames if title.marked and not title.used]
        for title in (
            title for title in marks if math.isfinite(self.frames[title].width * self.frames[title].height)
        ):
            frame = self.frames[title]
            inside = [p for p in self.free if frame.holds(p.core[:2]) and frame.holds(p.core[2:])]
            alone = all(other.name == title.name or not frame.holds(other.box.centre) for other in marks)
            alone &= not any(frame.holds(picture.core.centre) for picture in self.others)
            alone &= all(t.name == title.name for p in inside for t in p.titles if t.marked and t.worded)
            subjects = {_subject(picture) for picture in inside} - {""}
            if alone and len(subjects) < 2 and any(_is_footing(self.views, picture) for picture in inside):
                words = [
                    t for t in self.views.titles if t.subject == "foundation" and frame.holds(t.box.centre)
                ]
                detail = PlateDetail(
                    "foundation", [title, *(t for t in words if t is not title)], frame=frame
                )
                for picture in inside:
                    self._add(detail, picture)

    def start_at_titles(self) -> None:
        """ "FOOTING PLAN" and "FOOTING SECTION" may be one footing, so they wait."""
        for picture in list(self.free):
            title, subject = picture.caption, _subject(picture)
            if subject == "slab" and not picture.spaced:
                continue
            if title and (title.marked or (subject and not names_view(title))):
                alike = (
                    d for d in self.details if marks_of(d.name) == marks_of(title.name) and _fits(d, picture)
                )
                self._add((title.marked and next(alike, None)) or PlateDetail(subject, []), picture)

    def start_at_headings(self) -> None:
        """A heading stands further off than a title, and its pictures may have titles of their own."""
        taken = self._given | {title for detail in self.details for title in detail.titles}
        for title in main_titles(self.views):
            subject = _subject_of(title)
            if title in taken or subject not in _SUBJECTS or not (title.large and title.worded):
                continue
            frame = self.frames.get(title)
            near = [p for p in (*self.free, *self.others, *self._gathered()) if p.dimensions or p.spaced]
            near = [p for p in near if not frame or frame.holds(p.core.centre)]
            picture = min(near, key=lambda p: p.view.gap(title.box), default=None)
            if not picture or not picture.core.gap(title.box) > 0:
                continue
            if picture.view.gap(title.box) > _SAME_DETAIL * max(self.height, title.height):
                continue
            if picture in self.free and _subject(picture) in ("", subject):
                self._add(PlateDetail(subject, [title]), picture)
            for detail in (d for d in self.details if picture in d.pictures and title not in d.titles):
                if detail.subject in ("", subject) and not (title.marked and detail.name):
                    detail.subject = subject
                    detail.titles.append(title)

    def _gathered(self) -> list[Picture]:
        return [picture for detail in self.details for picture in detail.pictures]

    def start_at_any(self) -> bool:
        """At the fullest picture that says what it is, or that plainly shows a footing or a slab's plan."""
        for picture in sorted(self.free, key=lambda picture: -len(picture.spaced)):
            subject = _subject(picture)
            if not subject and picture.spaced:
                subject = "foundation" if _is_footing(self.views, picture) else "slab" * _shows_mats(picture)
            if subject and (picture.spaced or subject != "slab"):
                self._add(PlateDetail(subject, []), picture)
                return True
        return False

    def grow(self) -> None:
        """The picture that is nearest to any detail joins it, until none is near."""
        for detail in self.details:
            detail.frame = detail.frame or self._own_frame(detail)
        costs = {(d, p): self._cost(d, p) for d in self.details for p in self.free}
        while offers := {pair: cost for pair, cost in costs.items() if cost is not None}:
            detail, picture = min(offers, key=offers.__getitem__)
            self._add(detail, picture)
            costs = {pair: cost for pair, cost in offers.items() if pair[1] is not picture}
            costs |= {(detail, other): self._cost(detail, other) for other in self.free}

    def _own_frame(self, detail: PlateDetail) -> Box | None:
        frame = next((self.frames[title] for title in detail.titles if title in self.frames), None)
        strangers = [p for p in (*self.others, *self._gathered()) if p.titles and p not in detail.pictures]
        return frame if frame and not any(frame.holds(p.core.centre) for p in strangers) else None

    def _cost(self, detail: PlateDetail, picture: Picture) -> float | None:
        """None if it cannot be of this detail."""
        if not _fits(detail, picture):
            return None
        nearest = min(detail.pictures, key=lambda own: own.view.gap(picture.view))
        gap, title = nearest.view.gap(picture.view), picture.title
        if title and title.label and any(self._is_cut_by(own, title.label) for own in detail.pictures):
            return gap / 10
        in_line = max(nearest.core.overlap(picture.core, axis) for axis in (0, 1)) > 0
        framed = detail.frame is not None and detail.frame.holds(picture.core.centre)
        titled = title is not None and names_view(title) and (in_line or bool(_subject(picture)))
        if gap > (_SAME_FRAME if framed or titled else _SAME_DETAIL) * self.height:
            return None
        if not (framed or title) and any(other.view.gap(picture.view) < gap for other in self.others):
            return None
        return gap * (1 if in_line else 2) * (1 if framed else 2)

    def _is_cut_by(self, picture: Picture, label: str) -> bool:
        """A grid line's or a bar's number stands in a circle."""
        sheet = picture.survey.sheet
        texts = [t for t in sheet.texts_in(picture.box.grown(_CUT_MARK * self.height)) if t.plain == label]
        labels = [text for text in texts if not (text.dimension or sheet.circles_in(Box.at(text.centre)))]
        return any(min(self._pictures, key=lambda p: p.core.gap(text.box)) is picture for text in labels)


def _is_free(picture: Picture) -> bool:
    read = any(callout.read and not callout.bare for callout in picture.callouts)
    return not read and _subject(picture) in ("", *_SUBJECTS)


def _fits(detail: PlateDetail, picture: Picture) -> bool:
    title, subject = picture.caption, _subject(picture)
    if subject and detail.subject and subject != detail.subject:
        return False
    if title and title.marked and detail.name and marks_of(detail.name) != marks_of(title.name):
        return False
    if title and title.subject and not title.marked and any(title.plain == t.plain for t in detail.titles):
        return False
    if detail.subject != "slab":
        return True
    if is_plan(picture) and picture.spaced:
        return all(completes(plan, picture) for plan in detail.plans if plan.spaced)
    return bool(picture.spaced or (picture.title and (picture.title.label or picture.title.view)))


def _shows_mats(picture: Picture) -> bool:
    """Bars at a spacing, written along their lines in both directions."""
    axes = [callout.texts[0].axis for callout in picture.spaced if not callout.tabled]
    titled = picture.title is not None and picture.title.kind == "plan"
    both_ways = min(axes.count(0), axes.count(1)) >= _FEWEST_IN_A_PLAN
    return is_plan(picture) and (both_ways or (titled and bool(face_shown(picture)) and len(axes) > 1))
