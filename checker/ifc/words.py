"""Recognises materials, members and grades by name. The words are in grammar/words.toml."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from checker.vocabulary import plain, word_lists


@cache
def _patterns(section: str) -> dict[str, re.Pattern[str]]:
    words = word_lists("words.toml")[section]
    return {key: re.compile("|".join(patterns), re.IGNORECASE) for key, patterns in words.items()}


def grade_in(what: str, names: Iterable[str]) -> str | None:
    for name in names:
        if grade := _grade(what, name):
            return grade
    return None


@lru_cache(maxsize=4096)
def _grade(what: str, name: str) -> str | None:
    match = _patterns("grade")[what].search(name.replace("_", " "))
    return match[0].upper() if match else None


@lru_cache(maxsize=4096)
def is_concrete(material: str) -> bool | None:
    """None where the name does not tell."""
    patterns = _patterns("material")
    for key in ("blinding", "masonry", "concrete", "other"):
        if patterns[key].search(plain(material)):
            return key == "concrete"
    return True if grade_in("concrete", [material]) else None


@lru_cache(maxsize=4096)
def says(key: str, name: str) -> bool:
    return bool(_patterns("material")[key].search(plain(name)))


def kinds_in(name: str) -> list[str]:
    return [kind for kind, pattern in _patterns("member").items() if pattern.search(plain(name))]
