"""Reads the titles of views, and matches them to what is drawn."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field

from checker.cad.sheet import Index, Text, box_of
from checker.drawing.texts.survey import Survey
from checker.model.sheets import Box
from checker.vocabulary import plain

_KINDS = ("beam", "column", "slab", "frame")
_JOIN = "\x1f"  # stands for "_", which joins the parts of a mark
_MARK = (
    rf"(?:\d{{1,2}}[-.]?)?[a-z]{{1,5}}[-.{_JOIN}]?\d+[a-z]?(?:[-.{_JOIN}][a-z\d]{{1,4}}|\d+|['*])*(?![a-z\d])"
)
_MARKS = rf"{_MARK}(?: ?[=,&] ?{_MARK})*"
_START = r"^[\s(\[*:.,-]*"
_LARGE = 1.12  # times the height of the callouts
_NUMBER = r"\d+(?:[.,]\d+)?"
_SIZE = re.compile(
    rf"(?:b ?x ?h ?[=:]? ?)?(?<![\da-wyz.,ø{_JOIN}])({_NUMBER}) ?(?:[x×*]|(?<=\(\d\d)/) ?"
    rf"({_NUMBER})((?:/\d+)*)(?![\d.,]| ?ø) ?(?:[cm]m)?"
)
_LABEL = r"(?<![a-z\d])([a-z\d]{1,3}['*]?) ?[-–] ?\1['*]?(?![a-z\d])"
_COPIES = (
    r"(?<![a-z])<copies> ?[:=]? ?(\d+)(?: ?<pieces>)?|(?:(?<=[\d)] )|(?<=\())x ?(\d\d?)\b|(\d+) ?<pieces>\b"
)
_LENGTH = re.compile(rf"(?<![a-z])l ?= ?({_NUMBER}) ?(?:[cm]?m)?")
_SCALE = re.compile(r"(?:t\.?/?l|t[iy] le|scale|esc\w*)?\.? ?:? ?\b1 ?[:/] ?\d{1,3}(?:[.,]\d)?\b")


@dataclass(eq=False)
class Title:
    texts: list[Text]
    name: str = ""  # the member's mark
    kind: str = ""  # as the title says, or as the mark suggests
    marked: bool = False  # its name is a mark, such as D1
    worded: bool = False  # it says its kind
    label: str = ""  # of a section: "1" for 1-1
    sizes: list[tuple[float, float]] = field(default_factory=list)  # b and h, in mm
    unit: float | None = None  # that the size is written in
    copies: int | None = None
    length: float | None = None  # as written
    storey: str = ""
    firm: bool = False  # it is surely a title
    used: bool = False

    @property
    def box(self) -> Box:
        return box_of(self.texts)

    @property
    def height(self) -> float:
        return self.texts[0].height


def size_in(text: str) -> list[tuple[float, float, float]]:
    """Each b and h in mm, and the unit that they are written in."""
    sizes = []
    for match in _SIZE.finditer(text):
        b, h = (float(number.replace(",", ".")) for number in match.group(1, 2))
        unit = 1000.0 if max(b, h) < 4 else 10.0 if min(b, h) < 100 and "mm" not in match[0] else 1.0
        if min(b, h) * unit >= 80 and max(b, h) * unit <= 6000:
            depths = [h, *map(float, match[3].split("/")[1:])]  # 300x650/400 has two
            sizes += [(round(b * unit, 1), round(depth * unit, 1), unit) for depth in depths]
    return sizes


def kind_of_mark(survey: Survey, name: str) -> str:
    letters = re.match(r"[\d.-]*([a-z]*)", plain(name))
    kinds = ("beam", "column", "slab", "wall")
    return next((k for k in kinds if letters and survey.words.names(f"{k}_mark", letters[1])), "")


def names_storey(survey: Survey, text: Text) -> bool:
    return (
        len(text.text) < 25
        and bool(survey.words.pattern(r"(?:\S{1,6} )??<storey>(?![a-z])").match(text.plain))
        and text.plain[0].isalnum()
    )


def _plain(text: Text) -> str:
    return plain(text.text.replace("_", _JOIN))


def find_titles(survey: Survey, circled: Container[Text]) -> list[Title]:
    titles = [title for text in survey.free_texts() if (title := read_title(survey, text))]
    heads = {title.texts[0] for title in titles}
    for title in titles:
        _add_subtitles(survey, title, heads)
        large = title.height > _LARGE * survey.sheet.height and title.texts[0] not in circled
        # A mark alone may label a support, or be a diameter. It stays free, and is a title at need.
        title.firm = bool(title.worded or title.sizes or title.label or large)
        if title.firm and title.kind != "typical":
            survey.claimed.update(title.texts)
            survey.headings.add(title.texts[0])
    return titles


class _Rest:
    """What is left of a text. Parts are blanked out, so that the rest keeps its place."""

    def __init__(self, text: Text) -> None:
        self.left = _plain(text)
        self._source = text.text if len(text.text) == len(self.left) else self.left.upper()

    def cut(self, match: re.Match[str] | None) -> re.Match[str] | None:
        if match:
            self.left = self.left[: match.start()] + " " * len(match[0]) + self.left[match.end() :]
        return match

    def written(self, match: re.Match[str], group: int = 0) -> str:
        return self._source[match.start(group) : match.end(group)].strip()


def read_title(survey: Survey, text: Text) -> Title | None:
    words, rest = survey.words, _Rest(text)
    whole, large = rest.left, text.height > _LARGE * survey.sheet.height
    if (
        text.dimension
        or len(whole) > 70
        or "ø" in whole
        or words.says("plan", whole)
        or _SIZE.fullmatch(whole)
    ):
        return None
    if (
        (wording := survey.notation.parse(whole))
        and (wording.specs[0].count or wording.specs[0].spacings)
        and not wording.prose
    ):
        return None
    if whole[0] in "a@" and survey.notation.partial(whole):
        return None
    title = Title([text])
    while rest.cut(words.pattern(rf"{_START}<title_filler>(?![a-z{_JOIN}])").match(rest.left)):
        pass
    section = rest.cut(words.pattern(r"(?<![a-z])<section>(?![a-z])").search(rest.left))
    label = rest.cut(re.search(_LABEL, rest.left) if section else re.match(_START + _LABEL, rest.left))
    if section and not label:
        label = rest.cut(
            re.compile(r" *(\d{1,2}[a-z]?|[a-z])['*]?(?=\s*$|\s*[(-])").match(rest.left, section.end())
        )
    title.label = label[1] if label else ""
    for kind in _KINDS:
        if rest.cut(words.pattern(rf"{_START}<{kind}>(?![a-z{_JOIN}])").match(rest.left)):
            title.kind, title.worded = kind, True
            break
    rest.left = _read_particulars(survey, title, rest.left)
    mark = re.match(rf"{_START}({_MARKS})", rest.left)
    if not mark and title.worded and large:
        mark = re.search(rf"(?<![a-z\d])({_MARKS})", rest.left)
    if mark := rest.cut(mark):
        title.name, title.marked = re.sub(r"\s*=\s*", "=", rest.written(mark, 1)), True
    elif large and (words.says("hanger", whole) or words.says("typical", whole)):
        return Title([text], kind="typical", worded=True)
    others = re.search(r"[a-z\d][a-z\d .,'/-]*[a-z\d']|[a-z\d]", rest.left)
    if others and mark:
        by_storey = words.says("storey", others[0])
        if not (large or title.sizes or by_storey) or not (title.worded or title.sizes or by_storey):
            return None  # a note that begins with a mark
        title.storey = rest.written(others) if by_storey else ""
    elif others:
        # "DẦM TRỤC 2" has no mark. Only its size tells it from a note.
        if (
            not title.worded
            or not (title.sizes or large)
            or re.search("[:,]", others[0])
            or len(others[0]) > 30
        ):
            return None
        title.name = rest.written(others)
    elif title.kind == "slab" and not (mark or label) and large:
        title.name = text.text
    if not title.worded and title.name:
        spoken = (kind for kind in _KINDS if words.word(kind).match(plain(title.name)))
        title.kind = next(spoken, "") or kind_of_mark(survey, title.name)
    return title if title.name or title.label else None


def _read_particulars(survey: Survey, title: Title, text: str) -> str:
    """Takes the size, the number off and the length, and returns what is left."""

    def blank(match: re.Match[str]) -> str:
        return " " * len(match[0])

    if sizes := size_in(_SCALE.sub(blank, text)):
        if not title.sizes:
            title.sizes, title.unit = [(b, h) for b, h, _ in sizes], sizes[0][2]
        text = _SIZE.sub(blank, _SCALE.sub(blank, text))
    if copies := survey.words.pattern(_COPIES).search(text):
        title.copies = int(next(filter(None, copies.groups()))) or None
    if length := _LENGTH.search(text):
        title.length = float(length[1].replace(",", "."))
    for pattern in (survey.words.pattern(_COPIES), _LENGTH, _SCALE):
        text = pattern.sub(blank, text)
    return text


def _add_subtitles(survey: Survey, title: Title, heads: set[Text]) -> None:
    """A size or "(SL: 02; L=9900)", beside the title or under it."""
    head = title.texts[0]
    for text in survey.free_texts(head.box.grown(8 * head.height)):
        u, v = head.local(text.origin)
        beside = abs(v) < 0.6 * head.height and 0 < u < 1.3 * head.width + 3 * head.height
        under = -3.2 * head.height < v < 0 and -text.width < u < head.width
        if text not in heads and not text.dimension and text.axis == head.axis and (beside or under):
            trial = Title([text])
            if not re.search(r"[a-z\d]", _read_particulars(survey, trial, text.plain)):
                _read_particulars(survey, title, text.plain)
                title.texts += [text] if trial.sizes or trial.copies or trial.length else []


def match_titles(
    views: Sequence[Box], titles: Sequence[Title], height: float, farthest: float
) -> list[list[Title]]:
    """The titles of each view: one, or a row of them. A sheet puts them all over, or all under.

    `farthest` is in text heights.
    """
    index = Index(enumerate(views), lambda pair: pair[1])
    reach = farthest * height
    offers: dict[int, dict[int, list[tuple[float, Title]]]] = {-1: {}, 0: {}, 1: {}}
    for title in titles:
        box = title.box
        nearest: dict[int, tuple[float, int]] = {}
        for i, view in index(box.grown(25 * height, reach)):
            shared = view.overlap(box, 0)
            if view.y0 < box.centre[1] < view.y1:
                side = 0
            elif shared > -4 * height:
                side = 1 if box.centre[1] > view.y1 else -1
            else:
                continue
            # Of two views side by side, the one that it is more squarely under.
            cost = view.gap(box) + 2 * abs(max(view.x0 - box.centre[0], box.centre[0] - view.x1, 0))
            nearest[side] = min(nearest.get(side, (cost, i)), (cost, i))
        for side, (cost, i) in nearest.items():
            offers[side].setdefault(i, []).append((cost, title))

    def weight(title: Title) -> float:
        return title.height * (1 + 0.15 * title.worded + 0.15 * bool(title.sizes))

    def best(found: list[tuple[float, Title]]) -> tuple[float, list[Title]]:
        """The nearest of the largest, since supports and secondary beams are labelled too."""
        largest = max(weight(title) for _, title in found)
        cost, first = min((pair for pair in found if weight(pair[1]) > 0.87 * largest), key=lambda p: p[0])
        row = [
            title
            for _, title in found
            if abs(weight(title) / weight(first) - 1) < 0.05
            and abs(title.box.y1 - first.box.y1) < 2.5 * first.height
        ]
        return cost, sorted(row, key=lambda title: title.box.x0)

    def merit(side: int) -> tuple[float, float]:
        chosen = [best(found) for found in offers[side].values()]
        return round(sum(weight(row[0]) for _, row in chosen) / height, 1), -sum(cost for cost, _ in chosen)

    matched: list[list[Title]] = [[] for _ in views]
    taken: set[Title] = set()
    for side in (*sorted((-1, 1), key=merit, reverse=True), 0):
        for i, found in offers[side].items():
            if not matched[i] and (free := [pair for pair in found if pair[1] not in taken]):
                matched[i] = best(free)[1]
                taken.update(matched[i])
    return matched
