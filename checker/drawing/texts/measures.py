"""Lengths and sizes as they are written: in mm, cm or metres, or in feet and inches."""

import re
from typing import NamedTuple

INCH = 25.4  # mm
UNITS = (1.0, 10.0, 1000.0)  # mm in a mm, a cm and a metre
_QUOTES = str.maketrans(
    {"”": '"', "“": '"', "″": '"', "’": "'", "′": "'", "½": " 1/2", "¼": " 1/4", "¾": " 3/4"}
)
_INCHES = r"""(?:(?:\d{1,3}(?:\.\d+)?[ -]?)??\d/\d\d?|\d{1,3}(?:\.\d+)?) ?(?:"|inch(?:es)?\b)"""
IMPERIAL = re.compile(rf"(?<![\d.])(?:\d{{1,3}}'(?: ?-? ?{_INCHES})?|{_INCHES})")
NUMBER = r"\d+(?:[.,]\d+)?|\.\d\d"
_SIZE = re.compile(
    rf"(?:b ?x ?[hd] ?[=:]? ?)?(?<![\da-wyz.,ø\x1f])({NUMBER}) ?(?:[cm]?m ?)?(?:[x×*]|(?<=\(\d\d)/) ?"
    rf"({NUMBER})((?:/\d+)*)(?![\d.,]| ?ø) ?(?:[cm]m)?"
)
_IMPERIAL_SIZE = re.compile(rf"({IMPERIAL.pattern}|(?<![\d.])\d\d?) ?[x×*] ?({IMPERIAL.pattern})")
SIDES = (80.0, 6000.0)  # mm: of any member's section


class Size(NamedTuple):
    b: float  # mm
    h: float
    unit: float  # mm in the unit that it is written in


def plain_quotes(text: str) -> str:
    return text.translate(_QUOTES).replace("''", '"')


def imperial_mm(written: str) -> float:
    """Of a text that IMPERIAL matches: 1'-6", 4 1/2"."""
    feet, _, rest = written.rpartition("'")
    inches = 12.0 * int(feet or 0)
    if fraction := re.search(r"(\d)/([1-9]\d?)", rest):
        inches += int(fraction[1]) / int(fraction[2])
        rest = rest[: fraction.start()]
    if whole := re.search(r"\d+(?:\.\d+)?", rest):
        inches += float(whole[0])
    return round(inches * INCH + 1e-9, 1)  # 19.05 goes up


def imperial_in(text: str) -> float | None:
    """The mm of a text that is only a length in feet and inches."""
    match = IMPERIAL.fullmatch(plain_quotes(text).strip("() "))
    return imperial_mm(match[0]) if match else None


def number_in(text: str) -> float | None:
    """The value of a text that is only a number."""
    match = re.fullmatch(r"[(~]?\s*(\d+(?:[.,]\d+)?|\.\d+)\s*\)?", text)
    return float(match[1].replace(",", ".")) if match else None


def sizes_in(text: str, in_inches: bool) -> list[Size]:
    """The sections that a text gives. 300x650/400 has two depths."""
    sizes = [
        Size(imperial_mm(match[1]), imperial_mm(match[2]), 1.0)
        for match in _IMPERIAL_SIZE.finditer(plain_quotes(text))
    ]
    for match in () if sizes else _SIZE.finditer(text):
        b, h = (float(number.replace(",", ".")) for number in match.group(1, 2))
        unit = 1000.0 if max(b, h) < 4 else 10.0 if min(b, h) < 100 and "mm" not in match[0] else 1.0
        if in_inches and unit == 10.0 and "cm" not in match[0]:
            unit = INCH
        if unit == 1000.0 and not (b % 1 or h % 1):
            continue  # 2x3 counts bars
        depths = [h, *map(float, match[3].split("/")[1:])]
        sizes += [Size(round(b * unit, 1), round(depth * unit, 1), unit) for depth in depths]
    return [size for size in sizes if SIDES[0] <= min(size[:2]) and max(size[:2]) <= SIDES[1]]


def without_sizes(text: str) -> str:
    """With blanks in their place, so that the rest of the text stays where it is."""
    for pattern in (_IMPERIAL_SIZE, _SIZE):
        text = pattern.sub(lambda match: " " * len(match[0]), text)
    return text
