"""Drops the accents of texts, without making two Vietnamese words one."""

import re
from collections.abc import Sequence

from checker.cad.sheet import Text
from checker.vocabulary import plain

# Without accents, a pile cap (đài) and a length (dài) would be a stirrup (đai), and a soffit a thickness.
_TOLD_BY_ACCENT = {"đài(?! cọc)": "đài cọc", r"\bdài\b|chieu dai": "length", r"\bđáy\b": "mặt dưới"}


def joined_text(line: Sequence[Text]) -> str:
    text = " ".join(text.text for text in line)
    for accented, unmistakable in _TOLD_BY_ACCENT.items():
        text = re.sub(accented, unmistakable, text, flags=re.IGNORECASE)
    return plain(text)
