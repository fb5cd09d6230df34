"""Recognises materials, members and grades by name. The words are in grammar/words.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import cache

from checker.resources import resource


@cache
def _patterns(section: str) -> dict[str, re.Pattern[str]]:
    words = tomllib.loads(resource("grammar", "words.toml").read_text(encoding="utf-8"))[section]
    return {key: re.compile("|".join(patterns), re.IGNORECASE) for key, patterns in words.items()}


@cache
def _plain(name: str) -> str:
    letters = unicodedata.normalize("NFD", name.lower().replace("đ", "d").replace("_", " "))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def grade_in(what: str, names: Iterable[str]) -> str | None:
    found = (_patterns("grade")[what].search(name.replace("_", " ")) for name in names)
    return next((match[0].upper() for match in found if match), None)


def is_concrete(material: str) -> bool | None:
    """None where the name does not tell."""
    patterns = _patterns("material")
    for key in ("blinding", "masonry", "concrete", "other"):
        if patterns[key].search(_plain(material)):
            return key == "concrete"
    return True if grade_in("concrete", [material]) else None


def says(key: str, name: str) -> bool:
    return bool(_patterns("material")[key].search(_plain(name)))


def kinds_in(name: str) -> list[str]:
    return [kind for kind, pattern in _patterns("member").items() if pattern.search(_plain(name))]
