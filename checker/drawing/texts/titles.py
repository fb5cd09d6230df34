"""Reads the titles of views: what kind of thing each names, and its mark and size."""

import re
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass, field

from checker.cad.sheet import Text, box_of
from checker.drawing.texts.marks import JOIN, LETTERS_ALONE, MARKS, kind_of_mark
from checker.drawing.texts.measures import NUMBER, sizes_in, without_sizes
from checker.drawing.texts.survey import Survey
from checker.drawing.texts.underlines import is_label, is_underlined
from checker.model.sheets import Box
from checker.vocabulary import Vocabulary, plain

# Views of these kinds are recognised so that nothing in them is taken for a beam or a column.
NOT_READ = ("plan", "joint", "typical", "foundation", "stair", "wall", "schedule")
_THINGS = ("beam", "foundation", "column", "stair", "wall", "slab", "frame")
_START = r"^[\s(\[*:.,-]*"
_LARGE = 1.125  # times the height of the callouts; just over the usual 2.8 to 2.5
_LONGEST = 80  # letters
_MOST_WORDS = 12
_SHORT = 6  # words
_LABEL = r"(?<![a-z\d])([a-z]{0,3}\d{0,3}[a-z]?(?<=\w)['*]?) ?[-–:] ?\1['*]?(?![a-z\d])"
_COPIES = (
    r"(?<![a-z])<copies> ?[:=]? ?(\d+)(?![\d.-])(?: ?<pieces>)?|(?:(?<=[\d)] )|(?<=\())x ?(\d\d?)\b"
    r"|(?<![a-z\d])(\d+) ?<pieces>\b"
)
_LENGTH = re.compile(rf"(?<![a-z])l ?= ?({NUMBER}) ?(?:[cm]?m)?")
_SCALE = re.compile(
    r"(?:t\.?/?l|t[iy] le|scale|esc\w*)\W*1 ?[:/] ?\d{1,3}(?:[.,]\d)?\b|(?<![\w.-])1 ?[:/] ?\d{2,3}\b"
)
_SPACED_OUT = re.compile(r"(?:[^\W\d] +){3,}[^\W\d]")  # P L A N
_LEVEL = re.compile(r"[+±-] ?\d{1,3}[.,]\d{2,3}(?!\d)")


@dataclass(eq=False)
class Title:
    texts: list[Text]
    name: str = ""  # the member's mark
    kind: str = ""  # as the title says, or as the mark suggests
    subject: str = ""  # the kind of member that its words name, even if it is a plan or a typical detail
    marked: bool = False  # its name is a mark, such as D1
    worded: bool = False  # it says its kind
    label: str = ""  # of a section: "1" for 1-1
    view: str = ""  # "section" or "elevation", if it says which
    sizes: list[tuple[float, float]] = field(default_factory=list)  # b and h, in mm
    unit: float | None = None  # that the size is written in
    copies: int | None = None
    length: float | None = None  # as written
    storey: str = ""
    large: bool = False
    firm: bool = False  # it is surely a title
    used: bool = False

    @property
    def box(self) -> Box:
        return box_of(self.texts)

    @property
    def height(self) -> float:
        return self.texts[0].height

    @property
    def plain(self) -> str:
        return self.texts[0].plain


def names_storey(survey: Survey, text: Text) -> bool:
    return (
        len(text.text) < 25
        and bool(survey.words.pattern(r"(?:\S{1,6} )??<storey>(?![a-z])").match(text.plain))
        and text.plain[0].isalnum()
        and not survey.words.says("see", text.plain)
    )


def speaks_of_storey(words: Vocabulary, text: str) -> bool:
    """By a word or by a level: "Từ +3.900 đến +7.500"."""
    return words.says("storey", text) or bool(_LEVEL.search(text) or re.search(r"\d ?m? to [+-]?\d", text))


def level_in(text: Text) -> float | None:
    """In metres, of a text that is only a level, such as +3.900."""
    match = _LEVEL.fullmatch(text.plain)
    return float(re.sub("[ ±]", "", match[0]).replace(",", ".")) if match else None


def sizes_written(survey: Survey, box: Box) -> list[tuple[float, float]]:
    """Sizes that stand alone in a view, as under each span."""
    texts = [
        text.plain for text in survey.free_texts(box) if not re.search("[a-z]", without_sizes(text.plain))
    ]
    return list(
        dict.fromkeys((size.b, size.h) for text in texts for size in sizes_in(text, survey.in_inches))
    )


def find_titles(survey: Survey, circled: Container[Text]) -> list[Title]:
    titles = [title for text in survey.free_texts() if (title := read_title(survey, text))]
    titles = [title for title in titles if title.large or not is_label(survey, title.texts[0])]
    titles = _without_grades(survey, titles)
    heads = {title.texts[0] for title in titles}
    for title in titles:
        _add_subtitles(survey, title, heads)
        title.large = (title.large or is_underlined(survey, title.texts[0])) and title.texts[0] not in circled
        # A mark alone may label a support, or be a diameter. It stays free, and is a title at need.
        title.firm = bool(title.worded or title.sizes or title.label or title.view or title.large)
        if title.firm and title.kind not in ("typical", "schedule"):
            survey.claimed.update(title.texts)
            survey.headings.add(title.texts[0])
    return titles


def _without_grades(survey: Survey, titles: list[Title]) -> list[Title]:
    """M25 could be a footing's mark, but a schedule gives it again and again as the concrete's grade."""
    grades = Counter(
        t.plain for t in titles if t.kind == "foundation" and survey.words.names("concrete_grade", t.plain)
    )
    return [title for title in titles if grades[title.plain] < 2]


class _Rest:
    """What is left of a text. Parts are blanked out, so that the rest keeps its place."""

    def __init__(self, text: Text, words: Vocabulary) -> None:
        written = text.text.replace(" ", "") if _SPACED_OUT.fullmatch(text.text) else text.text
        self.left, self._words = plain(written.replace("_", JOIN)), words
        self._source = written if len(written) == len(self.left) else self.left.upper()

    def cut(self, template: str, start: int = 0) -> re.Match[str] | None:
        """Takes out the first match."""
        if match := self._words.pattern(template).search(self.left, start):
            self.left = self.left[: match.start()] + " " * len(match[0]) + self.left[match.end() :]
        return match

    def cut_word(self, key: str) -> re.Match[str] | None:
        return self.cut(rf"(?<![a-z])<{key}>(?![a-z{JOIN}])")

    def written(self, start: int, end: int) -> str:
        return self._source[start:end].strip()


def read_title(survey: Survey, text: Text) -> Title | None:
    if not _may_be_title(survey, text):
        return None
    words, rest = survey.words, _Rest(text, survey.words)
    title = Title([text], large=text.height > _LARGE * survey.sheet.height or text.underlined)
    _read_view(title, rest)
    formal = title.large or bool(title.view) or _opens_as_title(words, text.plain)
    while rest.cut_word("title_filler"):
        formal = True
    rest.left = _read_particulars(survey, title, rest.left)
    formal |= bool(title.sizes)
    title.subject = _thing_named(words, rest.left)[0]
    kind_word = _read_kind(words, title, rest, formal)
    _read_mark(words, title, rest, formal)

    others = re.search(r"[a-z\d][a-z\d .,'/-]*[a-z\d']|[a-z\d]", rest.left)
    if formal and not title.marked and _is_typical(words, text.plain):
        title.kind, title.worded = "typical", True
    elif others and title.marked:
        if words.says("storey", others[0]):
            title.storey = rest.written(*others.span())
        elif not (formal and (title.worded or title.sizes or title.view)):
            return None  # a note that begins with a mark
    elif not title.marked and title.worded and title.kind not in NOT_READ:
        if not (formal or title.label) or (others and words.pattern("[:,]|^<mark_word>$").search(others[0])):
            return None
        title.name = _spoken_name(title, rest, kind_word, others)
    elif others and not (formal and (title.worded or title.view or title.label)):
        return None
    if not title.worded and title.name:
        spoken = (kind for kind in _THINGS if words.word(kind).match(plain(title.name)))
        title.kind = next(spoken, "") or kind_of_mark(words, title.name)
    says_something = title.name or title.label or title.view or (title.worded and formal)
    return title if says_something else None


def _may_be_title(survey: Survey, text: Text) -> bool:
    whole = text.plain
    if text.dimension or len(whole) > _LONGEST or len(whole.split()) > _MOST_WORDS or "ø" in whole:
        return False
    is_sentence = whole.endswith(".") and len(whole.split()) > _SHORT and not text.text.isupper()
    if (
        is_sentence
        or survey.words.says("cover", whole)
        or whole.count(")") > whole.count("(") + bool(re.match(r"\w\)", whole))
    ):
        return False  # a note, or the last line of one
    if survey.words.says("see", re.sub(r"(?<=\d)x", " ", whole)) and (
        text.height < _LARGE * survey.sheet.height or whole[0] == "("
    ):
        return False  # it points to a view elsewhere
    if not re.search("[a-z]|[-–:]", without_sizes(whole)) or re.match(r"[-+*•] |\d+[.)] \S+ \S+ ", whole):
        return False  # a figure, or an item of a list
    wording = survey.notation.parse(whole)
    if wording and (wording.specs[0].count or wording.specs[0].spacings):
        return False
    return not (whole[0] in "a@" and survey.notation.partial(whole))


def _opens_as_title(words: Vocabulary, text: str) -> bool:
    """A few words that begin with a kind of thing, and are no sentence."""
    opens = any(words.word(kind).match(text) for kind in ("plan", *_THINGS))
    return opens and len(text.split()) <= _SHORT and not re.search(r"[:;]|\.$|\d{3}", without_sizes(text))


def _is_typical(words: Vocabulary, text: str) -> bool:
    return words.says("hanger", text) or (words.says("typical", text) and not words.says("plan", text))


def _read_view(title: Title, rest: _Rest) -> None:
    """Whether it is an elevation or a section, and the label of the cut."""
    if rest.cut_word("elevation"):
        title.view = "elevation"
    section = rest.cut_word("section")
    label = rest.cut(_LABEL if section or title.view else _START + _LABEL)
    if section and not label:
        label = rest.cut(r"(?<=\s\s)(\d{1,2}[a-z]?|[a-z])['*]?(?=\s*$|\s*[(]|\s+-)", section.end())
    title.label = label[1] if label else ""
    title.view = title.view or ("section" if section else "")


def _read_kind(words: Vocabulary, title: Title, rest: _Rest, formal: bool) -> re.Match[str] | None:
    for kind in ("plan", "schedule", "joint"):
        if words.says(kind, rest.left) and (formal or kind != "joint"):
            title.kind, title.worded = kind, True
            return rest.cut_word(kind)
    kind, start = _thing_named(words, rest.left)
    if not kind or (not formal and re.search(r"[a-z\d]", rest.left[:start])):
        return None
    title.kind, title.worded = kind, True
    return rest.cut_word(title.kind)


def _thing_named(words: Vocabulary, text: str) -> tuple[str, int]:
    """The first, and where it starts. Of two in a row, as in COLUMN FOOTING, the earlier of _THINGS."""
    named = {kind: found for kind in _THINGS if (found := words.word(kind).search(text))}
    named = {kind: found for kind, found in named.items() if text[found.end() :][:1] != JOIN}
    if not named:
        return "", 0
    first = min(named.values(), key=lambda found: found.start())
    return next(kind for kind, found in named.items() if found.start() <= first.end() + 1), first.start()


def _read_mark(words: Vocabulary, title: Title, rest: _Rest, formal: bool) -> None:
    anywhere = formal and (title.worded or bool(title.view))
    mark = rest.cut(rf"{_START}({MARKS})")
    if not mark and anywhere:
        mark = rest.cut(rf"(?<![a-z\d])({MARKS})")
    if not mark and (formal or title.worded):
        mark = rest.cut(f"({LETTERS_ALONE})" if anywhere else rf"{_START}({LETTERS_ALONE})\W*$")
    if mark:
        title.name, title.marked = re.sub(r"\s*=\s*", "=", rest.written(*mark.span(1))), True


def _spoken_name(title: Title, rest: _Rest, kind: re.Match[str] | None, others: re.Match[str] | None) -> str:
    """Of a member with no mark: "DẦM TRỤC 2" is TRỤC 2, and "GRADE BEAM DETAIL" is GRADE BEAM."""
    if others and kind and others.start() < kind.start():
        return rest.written(others.start(), kind.end())
    if others:
        return rest.written(*others.span())
    return title.texts[0].text if title.kind == "slab" and not title.label else ""


def _read_particulars(survey: Survey, title: Title, text: str) -> str:
    """Takes the size, the number off and the length, and returns what is left."""

    def blank(match: re.Match[str]) -> str:
        return " " * len(match[0])

    text = re.sub(r"(?<![\w/.-])([1-9]\d)/([2-9]\d)(?![\d/])", r"\1x\2", _SCALE.sub(blank, text))  # V1 14/50
    if sizes := sizes_in(text, survey.in_inches):
        if not title.sizes:
            title.sizes, title.unit = [(size.b, size.h) for size in sizes], sizes[0].unit
        text = without_sizes(text)
    if copies := survey.words.pattern(_COPIES).search(text):
        title.copies = int(next(filter(None, copies.groups()))) or None
    if length := _LENGTH.search(text):
        title.length = float(length[1].replace(",", "."))
    return _LENGTH.sub(blank, survey.words.pattern(_COPIES).sub(blank, text))


def _add_subtitles(survey: Survey, title: Title, heads: set[Text]) -> None:
    """A size or "(SL: 02; L=9900)", beside the title or under it."""
    head = title.texts[0]
    for text in survey.free_texts(head.box.grown(8 * head.height)):
        u, v = head.local(text.origin)
        beside = abs(v) < 0.6 * head.height and 0 < u < 1.3 * head.width + 3 * head.height
        under = -3.2 * head.height < v < 0 and -text.width < u < head.width
        # A small mark labels a support, and the size of a span may stand under it.
        under &= title.large or title.worded or v > -2 * head.height
        if text not in heads and not text.dimension and text.axis == head.axis and (beside or under):
            trial = Title([text])
            if not re.search(r"[a-z\d]", _read_particulars(survey, trial, text.plain)):
                _read_particulars(survey, title, text.plain)
                title.texts += [text] if trial.sizes or trial.copies or trial.length else []
