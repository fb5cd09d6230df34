"""Parses bar callouts. The grammar is grammar/callouts.lark; its words are in grammar/drawing.toml."""

import re
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from lark import Lark, LarkError, Token

from checker.drawing.texts.spelling import MARK, spoken_to_figures, tidied, with_signs
from checker.resources import resource
from checker.vocabulary import Vocabulary

DIAMETERS = (3.0, 57.0)  # mm; any other "Ø" is a pipe, a hole or a pile
SPACINGS = (0.02, 2000.0)  # as written: the least in m, the greatest in mm
MOST_BARS = 10_000
_WORDS = (
    *("each_side", "hanger", "link", "stirrup", "side", "top", "bottom", "dowel", "bent_up"),
    *("both_ways", "distribution"),
)
_LEGS = r"(?<![\d.ø])([1-9]) ?-? ?<legs>(?![a-z]{2})\.? ?-?|(?<![a-z])n ?= ?([1-8])\b"
_LOOKS_LIKE = (
    r"ø ?[=<>≤≥]* ?([3-9]|[1-5]\d)(?!\d)|\d ?(mm)? ?ø(?! ?\d)|^[a@] ?=? ?\d{2,3}$"
    r"|\d ?ø ?\d|^\d\d? ?[^\d\sx×.,:/+=*°-] ?[1-4]\d$|\d ?[a@]=? ?\d{3}\b|\d c/\d\d"
    r"|(?<![a-z\d.])\d+ ?l? ?-? ?<diameter_sign>([4-9]|[1-4]\d)(?![\d.]*\d)"
    r"|(?<![\d.])\d\d? ?(?:mm)? ?<diameter_after>(?![a-z/])|\d ?(?:mm|\")? ?<centres>(?![a-z])|@ ?\d"
    r"|\d ?-? ?(?:<count_word>|<bar_word>)\W+(?:of )?\d\d? ?mm|(?<![\d.])\d\d? ?- ?[1-4]\d ?mm"
    r"|^<stirrup> \d|(?<![a-z])<diameter_sign> ?=? ?\d\d? ?<spacing_sign> ?\d"
)
_A_SPACING = (
    r"(?:(?<![a-z])[au] ?=?|@) ?\d{2,3}(?!\d)|(?<![a-z])<spacing_word>(?![a-z]).*(?<![\d.])\d{3}(?!\d)"
)


@dataclass(frozen=True)
class Spec:
    """Like bars, as written. Spacings and lengths are in the sheet's own unit."""

    diameter: float  # 0 until it is found by the mark
    count: int | None = None
    times: int = 1  # the 2 of 2x4
    spacings: tuple[float, ...] = ()
    mark: str = ""
    length: float | None = None
    extent: float | None = None
    legs: int | None = None
    also: tuple[tuple[str, int], ...] = ()  # marks, and how many of each at one station
    numbered: bool = False  # written with #, which on a sheet in inches is the American bar number
    inferred: bool = False  # its count or spacing is taken from another callout with its mark

    @property
    def total(self) -> int | None:
        return None if self.count is None else self.count * self.times


@dataclass(frozen=True)
class Wording:
    specs: tuple[Spec, ...]
    words: frozenset[str] = frozenset()  # keys of the vocabulary: "hanger", "side"
    prose: bool = False  # there are other words round it
    unfinished: bool = False  # it ends in a spacing sign
    lettered: bool = False  # its diameter sign is a letter, so it could be a member's mark


@cache
def _grammar() -> Lark:
    return Lark(resource("grammar", "callouts.lark").read_text(encoding="utf-8"), parser="lalr")


class Notation:
    def __init__(self, words: Vocabulary) -> None:
        self.words = words
        self._parsed: dict[str, Wording | None] = {}

    def looks_like_bars(self, text: str) -> bool:
        if self.words.pattern(_LOOKS_LIKE).search(text) or self.speaks_of_spacing(text):
            return True
        wording = self.parse(text)
        return bool(wording and (wording.specs[0].count or wording.specs[0].spacings))

    def speaks_of_spacing(self, text: str) -> bool:
        """Of stirrups, with no diameter: "giữa nhịp a200", "khoảng cách đai là 150"."""
        about = self.words.says("stirrup", text) or self.words.says("middle", text)
        return about and bool(self.words.pattern(_A_SPACING).search(text))

    def parse(self, text: str) -> Wording | None:
        """`text` is plain: lower case, without accents."""
        if text not in self._parsed:
            self._parsed[text] = self._parse(text) if len(text) < 200 and re.search(r"\d", text) else None
        return self._parsed[text]

    def partial(self, text: str) -> Spec | None:
        """A callout that leaves its diameter to its mark: "a150", "9 N5 c/15", "L=3600"."""
        marked = self.words.pattern(rf"(\d+ ?(?:x ?\d+ )?)?<mark_sign> ?(?:{MARK})(?![\da-z])").match(text)
        if not marked and not self.words.pattern(r"(?:<spacing_sign>|<length_sign>) ?\d").match(text):
            return None
        at = marked.end() if marked else 0
        found = self.parse(f"{text[:at]} ø10 {text[at:]}")
        if not found or found.prose or len(found.specs) > 1:
            return None
        # "C25" and "S1" are marks of members.
        plausible = marked or text[0] in "a@" or min(found.specs[0].spacings, default=50) >= 50
        return replace(found.specs[0], diameter=0.0) if plausible else None

    def remarks(self, text: str) -> frozenset[str]:
        return self._without_words(text)[1]

    def _without_words(self, text: str) -> tuple[str, frozenset[str]]:
        found = set()
        for key in (*_WORDS, "filler"):
            text, n = self.words.word(key).subn(" ", text)
            found |= {key} if n and key != "filler" else set()
        return text, frozenset(found)

    def _parse(self, text: str) -> Wording | None:
        lettered, numbered = "ø" not in text and "#" not in text, "#" in text and "mm" not in text
        text = tidied(text)
        if legs := self.words.pattern(_LEGS).search(text):
            text = f"{text[: legs.start()]} {text[legs.end() :]}"
        text, words = self._without_words(spoken_to_figures(self.words, text))
        core, prose = _core(with_signs(self.words, text))
        try:
            groups = _grammar().parse(core).children
            specs = tuple(map(_spec, groups))
        except (LarkError, _NoCallout):
            return None
        if any(spec.extent for spec in specs) and re.search(r"\([^()]*[a-z]{3}[^()]*\d{3}", text):
            return None  # a figure among words in brackets may be another spacing
        if legs:
            specs = tuple(replace(spec, legs=int(legs[1] or legs[2])) for spec in specs)
        if numbered:
            specs = tuple(replace(spec, numbered=True) for spec in specs)
        return Wording(specs, words, prose, core.endswith("@") or "@ №" in core, lettered)


class _NoCallout(Exception):
    """The text fits the grammar, but means no bars."""


def _core(text: str) -> tuple[str, bool]:
    """The callout without the words in and round it, and whether there were any."""
    # A word that touches a figure stays, and so is refused: "a35O" is a slip, and not 35.
    text, words = re.subn(r"(?<![\w№'])[^\W\dØ]{2,}(?![\w])|(?<![\w№'])[a-wyz](?!\w)", " ", text)
    text = re.sub(r"\([^\d()]*\)|[,;:&]|\.(?!\d)", " ", text)
    text = re.sub(r"^[^\dØ№(]+(?:(?<![a-z])|(?=[Ø№(]))|[^\w@)'*]+$", "", text)
    if re.fullmatch(r"\([^()]*\)", text):
        text = text[1:-1]
    if text.count("(") != text.count(")"):
        text = text.strip("() ")
    return re.sub(r"-(?: *-)+", "-", text), bool(words)


def _spec(group: Any) -> Spec:
    fields: dict[str, Any] = {}

    def put(name: str, value: object) -> None:
        if name in fields:
            raise _NoCallout(f"two values for {name}")
        fields[name] = value

    also = []
    for part in group.children:
        if isinstance(part, Token):
            put(*(("mark", tidy_mark(part[1:])) if part.type == "MARK" else ("diameter", float(part))))
        elif part.data == "also":
            also.append((tidy_mark(part.children[1][1:]), _whole(part.children[0])))
        elif part.data == "spacing":
            put("spacings", tuple(map(float, part.children)))
        elif part.data in ("length", "extent"):
            put(str(part.data), float(part.children[0]))
        else:
            *factors, last = map(_whole, part.children)
            fields["count"], fields["times"] = last, (factors or [1])[0] * (factors[1:] or [1])[0]
    if "extent" in fields and "mark" not in fields and not also and fields["extent"] < 100:
        fields["mark"] = f"{fields.pop('extent'):g}"
    spec = Spec(**fields, also=tuple(also))
    if not DIAMETERS[0] <= spec.diameter <= DIAMETERS[1] or not all(
        SPACINGS[0] <= s <= SPACINGS[1] for s in spec.spacings
    ):
        raise _NoCallout("no bar has this size or spacing")
    if spec.total is not None and not 0 < spec.total <= MOST_BARS:
        raise _NoCallout("not a number of bars")
    return spec


def _whole(number: str) -> int:
    if "." in number:
        raise _NoCallout("not a number of bars")
    return int(number)


def tidy_mark(mark: str) -> str:
    """So that N01, 01 and 1 are one mark."""
    return re.sub(r"^n?0*(?=\d)", "", mark.strip(" ()[].").lower())


def is_mark(text: str) -> bool:
    return bool(re.fullmatch(MARK, text))
