"""Rewrites a callout, however an office spells it, in the few signs of grammar/callouts.lark."""

import re
from collections.abc import Callable
from typing import TypeAlias

from checker.drawing.texts.measures import IMPERIAL, imperial_mm, plain_quotes
from checker.vocabulary import Vocabulary

Rewrite: TypeAlias = tuple[str, str | Callable[[re.Match[str]], str]]

MARK = r"\d{1,3}[a-z]?['*]?|[a-z]\d{1,2}"
_BAR = r"(?<![\d.ø])([1-4]?\d(?:\.\d)?)"  # a figure that may be a diameter
_FIGURE = r"[1-5]?\d(?:\.\d)?(?!\d|\.\d)"
_STATION = r"(?:\d+|<rest>)? ?(?:@|at) ?[\d.]+(?: ?mm)?"  # "5 @ 100" in a list of zones


def _listed_zones(match: re.Match[str]) -> str:
    """One stirrup "at 50" is the distance to the first, and no spacing."""
    zones = re.findall(r"(\d*) ?(?:@|at) ?([\d.]+)", match[2])
    return f"{match[1]} @" + "/".join(spacing for count, spacing in zones if count != "1")


# These need the small words (mm, nos, c/c), so they run before those are dropped.
_SPOKEN: list[Rewrite] = [
    (r"^ *1 of (?=\d)", ""),  # 1 of 8-12Ø: the leader shows one of the eight
    (r"^(\d\d?) ?- ?([1-4]?\d)(?= ?@| ?\([tb]\)$)", r"\1ø\2"),  # 10-8 @ 150, 2-16 (T)
    (r"@ ?\.(?=\d)", "@0."),  # in metres
    (r"(?<=\d) ?(?:mm)? ?\( ?<middle>[ :]*[a@]? ?(\d{3}) ?(?:mm)? ?\)", r"/\1"),  # Ø8a100 (giữa nhịp 200)
    (r"\(([a-z])\)", " "),  # 3-T12(B): a letter that names the bar's ends
    (r"^ *\+ *", ""),  # the second line of "2-T16 +1-T12"
    (r"(?<=\d)x([12])e(?=[nø ])", " estribo "),  # 21x1eØ6: so many sets of one stirrup
    (r"^(\D*)# ?(\d\d?) ?-+ ?([1-4]\d) ?mm", r"\1\2ø\3"),  # #8 - 25MM
    (
        r"^(\d\d? +[o0]|o) +(?=[1-4]?\d\b)",
        lambda match: match[1][:-1] + "ø",
    ),  # an O, with a line drawn through it
    # 8 TOR 15 @ 75 + @ 150; Ø10 1@50, 5@100, rest@200
    (rf"^(.*?\d.*?)(?<!\d)({_STATION}(?: ?[+,&;] ?{_STATION})+)", _listed_zones),
    (rf"{_BAR} ?(?:mm\.?)? ?-? ?<diameter_after>(?![a-z]| *=? ?{_FIGURE}(?! ?<count_word>))", r"ø\1 "),
    # 4-16mm, or "8mm stirrups": with no sign, the unit shows the diameter.
    (rf"^([^ø#@]*?)(?<![a-z]){_BAR} ?mm(?=[^ø#]*$)", r"\1ø\2 \0"),
    (r"(?<![\d.øx])(\d\d?) ?- ?([1-4]?\d)(?= ?\+.*ø)", r"\1ø\2"),  # 3-25+3-32T
    (r"^(\D*)(ø[\d.]+ [^\d@]*|ø[\d.]+ .*@.*\D)(\d+) ?<count_word>(?![a-z])", r"\1\3\2"),  # 20mm dia 3 nos
    (
        r"(?<=\d)( ?(?:mm)? ?)(?:&|and|to) ?@? ?(?=\d{2,3}(?:\.\d)? ?(?:mm)? ?(?:<centres>|$))",
        "/",
    ),  # @100 & 150
    (r"(ø[\d.]+) *(?:&|and|va|, )(?= *\d+ ?-? ?ø)", r"\1+"),  # 2Ø16 & 1Ø12
    (r"(?<=\d) ?mm ?(?=/)", ""),
    (r"^([^@/]*?\d[^@/]*? )(\d{2,3}(?:\.\d)?(?:/\d+)*) ?(?:mm)? ?<centres>", r"\1@\2"),  # Ø8 150 c/c
]
_SIGNS: list[Rewrite] = [
    (r"(?<=\d) ?cm\b", "cm"),
    (r"^ *\(?(\d\d?) ?\+ ?\1(?!\d)\)?", r"2x\1"),  # 4+4Ø8: on both sides
    (r"^ *(\d+(?![\dx ]).*\d) ?x ?2 *$", r"2x\1"),  # 4Ø8a50x2
    (r"^ *(\d{3,5}) *\((.*)\) *$", r"\2 l=\1"),  # on a dimension: 1700 (Ø8a100)
    (r"\( ?(<length_sign> ?[\d.]+) ?\)", r" \1"),
    (rf"-? ?\[({MARK})\](?: ?-(?= ?[ø#]))?", r" №\1 "),
    (rf"^ *\(({MARK})\)", r" №\1 "),
    (r"\((\d\d?[a-z])\) *$", r" №\1 "),
    (rf"(?<![a-wyz])<mark_sign> ?({MARK})(?![\da-z.])", r" №\1 "),
    (r"(?<![a-z])<length_sign> ?(?=\d)", " ="),
    (r"(?:ø|(?<![a-z№])<diameter_sign>) ?=? ?(?:ø ?)?(?=\d)", "Ø"),
    (r"(?<![a-z])(?<!№\d)(?<!№\d\d)(?:<spacing_sign> *)+(?=\d)|@", "@"),
    (r"^ *(\d+(?:\.\d)?) *(?=@)", r"Ø\1"),
    (r"^( *Ø[\d.]+) ?- ?([5-9]\d) *$", r"\1@\2"),  # D10-75
    (r"(Ø[\d.]+) ?- ?(\d\d?)(?![\d.])(?! ?Ø)", r"\1 №\2 "),  # British: 12T10-03-200
    (r"^( *Ø[\d.]+ *@\d+) ?\(([1-4]\d\d)\)", r"\1/\2"),  # Ø8a100(200)
    (r"(Ø[\d.]+|№\w+ ) ?[-/] ?(?=\d)", r"\1@"),
    (r"(?<=\d) *- *(?=@)", ""),
    (r"(?<=\d) ?/ ?@", "/"),
    (r"(@[\d.]+)cm", lambda match: f"@{10 * float(match[1][1:]):g}"),
]


def tidied(text: str) -> str:
    """With one kind of dash, times sign and decimal point, and with inches as mm."""
    text = re.sub(r"(?<=\d),(?=\d(?!\d* ?@))", ".", re.sub("[×*]", "x", re.sub("[–—−~÷]", "-", text)))
    text = plain_quotes(text)
    if '"' not in text and "inch" not in text:
        return text  # a lone prime belongs to a mark, such as 2'
    text = re.sub(r'(?<=\d")/(?=\d)', " / ", text)
    text = re.sub(r'(?<![\d.])(\d+)-(?=\d/\d+" ?ø)', r"\1 - ", text)  # 4-5/8"Ø is four bars
    text = re.sub(r'"(?=[a-z])', '" ', text)
    return IMPERIAL.sub(lambda match: f"{imperial_mm(match[0]):g}mm", text).replace(" / ", "/")


def spoken_to_figures(words: Vocabulary, text: str) -> str:
    """Puts the count, the diameter and the spacing in their usual order."""
    text = _rewritten(words, _SPOKEN, text)
    if "\0" in text and not words.pattern(_SPEAKS_OF_BARS).search(text):
        return ""  # "cover 25mm" is only a length
    return text.replace("\0", "")


_SPEAKS_OF_BARS = r"\d ?- ?ø|@|(?<![a-z])(?:<count_word>|<stirrup>|<bar_word>)(?![a-z])"


def with_signs(words: Vocabulary, text: str) -> str:
    return _rewritten(words, _SIGNS, text)


def _rewritten(words: Vocabulary, rewrites: list[Rewrite], text: str) -> str:
    for template, replacement in rewrites:
        text = words.pattern(template).sub(replacement, text)
    return text
