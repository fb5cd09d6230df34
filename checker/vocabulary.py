"""The words that readers look for. They are data, in grammar/."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

from checker.resources import resource


@cache
def word_lists(file: str) -> dict[str, Any]:
    return tomllib.loads(resource("grammar", file).read_text(encoding="utf-8"))


@lru_cache(maxsize=65536)
def plain(name: str) -> str:
    """In lower case and without accents: "Bê tông lót" is "be tong lot"."""
    letters = unicodedata.normalize("NFD", name.lower().replace("đ", "d").replace("_", " "))
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))


def drawing_lists() -> dict[str, list[str]]:
    return {key: words for group in word_lists("drawing.toml").values() for key, words in group.items()}


class Vocabulary:
    """grammar/drawing.toml, with the words that a project adds. Those are words, not patterns."""

    def __init__(self, added: Mapping[str, Sequence[str]] | None = None) -> None:
        self._lists = {
            key: [re.escape(plain(word).strip()) for word in (added or {}).get(key, ())] + patterns
            for key, patterns in drawing_lists().items()
        }
        self._compiled: dict[str, re.Pattern[str]] = {}

    def __getitem__(self, key: str) -> str:
        """A pattern for any word of a list."""
        return f"(?:{'|'.join(self._lists[key])})"

    def pattern(self, template: str) -> re.Pattern[str]:
        """In `template`, <key> stands for any word of that list."""
        if template not in self._compiled:
            self._compiled[template] = re.compile(re.sub(r"(?<!\?P)<(\w+)>", lambda m: self[m[1]], template))
        return self._compiled[template]

    def word(self, key: str) -> re.Pattern[str]:
        """Finds a word of a list, but not within a longer word."""
        return self.pattern(f"(?<![a-z])<{key}>(?![a-z])")

    def says(self, key: str, text: str) -> bool:
        return bool(self.word(key).search(text))

    def names(self, key: str, text: str) -> bool:
        """The whole text is a word of the list."""
        return bool(self.pattern(f"<{key}>").fullmatch(text))


def marks_of(name: str) -> set[str]:
    """For comparing names: "VN3- 1" is "vn31", and "V1=V2" is two marks."""
    return {re.sub(r"[\s-]", "", part) for part in re.split("[=,&/]", plain(name))} - {""}
