"""Turns CAD text into Unicode. The font and the words tell the encoding, whatever the file claims."""

import re
import unicodedata
from contextlib import suppress
from functools import cache
from typing import Literal, TypeAlias

Encoding: TypeAlias = Literal["unicode", "tcvn3", "vni", "symbol"]

# Stands for Ø until the font's letters are decoded, since they use its code.
_SIGN = "\u2300"
_SIGNS = str.maketrans(dict.fromkeys("\u2300\u2205φϕΦФфø\uf066\uf046\uf0c6", "Ø"))
_CODES = {"c": _SIGN, "d": "°", "p": "±", "%": "%", "u": "", "o": "", "k": ""}
_GRAVE, _HOOK, _TILDE, _ACUTE, _DOT = _TONES = "\u0300\u0309\u0303\u0301\u0323"
_HAT, _BREVE = "\u0302\u0306"

# TCVN 5712:1993. Each vowel's codes, in the order of _TONES.
_TCVN3_TONED = {
    "a": "b5b6b7b8b9", "ă": "bbbcbdbec6", "â": "c7c8c9cacb", "e": "cccecfd0d1", "ê": "d2d3d4d5d6",
    "i": "d7d8dcddde", "o": "dfe1e2e3e4", "ô": "e5e6e7e8e9", "ơ": "eaebecedee", "u": "eff1f2f3f4",
    "ư": "f5f6f7f8f9", "y": "fafbfcfdfe",
}  # fmt: skip
_TCVN3 = dict(enumerate("ĂÂÊÔƠƯĐăâêôơưđ", 0xA1)) | {
    code: vowel + tone
    for vowel, codes in _TCVN3_TONED.items()
    for code, tone in zip(bytes.fromhex(codes), _TONES, strict=True)
}
# VNI writes the marks as a second letter, after the vowel.
_VNI_MARKS = {"â": _HAT, "ê": _BREVE} | {
    letter: base + tone
    for base, letters in (("", "øûõùï"), (_HAT, "àåãáä"), (_BREVE, "èúüéë"))
    for letter, tone in zip(letters, _TONES, strict=True)
}
_VNI_LETTERS = str.maketrans("ôöñæóòîÔÖÑÆÓÒÎ", "ơưđỉĩịỵƠƯĐỈĨỊỴ")
_VNI_PAIR = re.compile(f"([aeouyôö])([{''.join(_VNI_MARKS)}])", re.IGNORECASE)

_WORDS = frozenset(
    "dầm cột thép cốt mặt cắt bằng tiết bê tông móng sàn giằng đai bảng thống kê lớp bảo vệ tầng trục "  # noqa: SIM905
    "lượng đường kính chiều dài số hiệu kiện đà kiềng đài cọc nút điển hình".split()
)
_ONLY_UNICODE = re.compile("[ĂăĐđƠơƯư\u1ea0-\u1ef9]")
# Signs that stand inside a word only in TCVN3, for a text whose font has been replaced.
_ONLY_TCVN3 = re.compile("[a-zA-Z][¡-©«-®¶¸¹¼-¾][a-zA-Z]")
_DIAMETER = re.compile(r"(?<![^\W\d_])Ø|[Øø](?=\d)")
# What drafters type for Ø in fonts that lack it.
_LOOK_ALIKE = re.compile(r"(?<![^\W\d_])[Þþθ∮¢ƒ](?= ?[\d<>=≤≥]|$)")


@cache
def encoding_of(*fonts: str) -> tuple[Encoding, bool]:
    """Also whether the font has only capitals. `fonts` are its names, the most telling first."""
    for font in fonts:
        name = re.split(r"[\\/]", font.lower())[-1].removesuffix(".shx").removesuffix(".ttf")
        if name.startswith(("symbol", "greek")):
            return "symbol", False
        if name.startswith(("vni", "vhelv", "vtime", "varial")):
            return "vni", False
        if name.startswith((".vn", "vn", "vh")):
            return "tcvn3", name.startswith("vh") or name.split("-")[0].endswith("h")
    return "unicode", False


def unescape(raw: str) -> str:
    """Resolves \\U+1EA7 and the %% codes."""

    def code(match: re.Match[str]) -> str:
        if not match[1].isdigit():
            return _CODES[match[1].lower()]
        # 129 to 133 are the bar signs of structural SHX fonts.
        return _SIGN if 129 <= int(match[1]) <= 133 else chr(int(match[1]))

    raw = re.sub(r"\\[Uu]\+([0-9A-Fa-f]{4})", lambda match: chr(int(match[1], 16)), raw)
    return re.sub(r"%%(\d{3}|[cdpuok%])", code, raw, flags=re.IGNORECASE)


def decode(text: str, font: tuple[Encoding, bool], code_page: str = "cp1252") -> str:
    encoding, capitals = font
    text = _LOOK_ALIKE.sub(_SIGN, text)
    if encoding == "symbol":
        text = re.sub("[fFjÆ]", _SIGN, text)
    elif not text.isascii():
        if encoding != "unicode" and code_page != "cp1252":
            with suppress(UnicodeError):
                text = _SIGN.join(part.encode(code_page).decode("latin-1") for part in text.split(_SIGN))
        if not _ONLY_UNICODE.search(text):
            text = _from_legacy(
                text, "tcvn3" if encoding == "unicode" and _ONLY_TCVN3.search(text) else encoding
            )
    text = text.translate(_SIGNS).encode("utf-8", errors="replace").decode()
    return unicodedata.normalize("NFC", text.upper() if capitals else text)


def _from_legacy(text: str, encoding: Encoding) -> str:
    """Fonts get renamed and replaced, so another encoding wins if it gives more words of the trade."""
    readings = _readings(text)
    return max((readings[encoding], *readings.values()), key=_known_words)


def likeliest_encoding(texts: list[str], named: Encoding) -> Encoding:
    """Of texts in one font, where its name may tell nothing. Most are too short to tell it alone."""
    if named == "symbol":
        return named
    readings = [_readings(text) for text in texts if not text.isascii()]
    encodings: tuple[Encoding, ...] = (named, "unicode", "vni", "tcvn3")
    return max(encodings, key=lambda encoding: sum(_known_words(one[encoding]) for one in readings))


def _readings(text: str) -> dict[Encoding, str]:
    signed = _DIAMETER.sub(_SIGN, text)
    return {
        "unicode": text,
        "vni": _from_vni(signed),
        # A multiplication sign between numbers has a letter's code too.
        "tcvn3": re.sub(r"(?<=\d)( ?)×", r"\1x", signed).translate(_TCVN3),
    }


def _known_words(reading: str) -> int:
    return len(_WORDS.intersection(re.findall(r"\w+", unicodedata.normalize("NFC", reading).lower())))


def _from_vni(text: str) -> str:
    pieces = _VNI_PAIR.split(text)
    return "".join(
        _VNI_MARKS[piece.lower()] if i % 3 == 2 else piece.translate(_VNI_LETTERS)
        for i, piece in enumerate(pieces)
    )
