"""Callouts, and the encodings that they come in."""

import random
import time

import pytest

from checker.cad.encodings import decode, encoding_of, unescape
from checker.drawing.texts.notation import DIAMETERS, MOST_BARS, Notation
from checker.vocabulary import Vocabulary, plain

NOTATION = Notation(Vocabulary())


def shown(raw, font="arial.ttf"):
    return decode(unescape(raw), encoding_of(font))


def parsed(raw, notation=NOTATION):
    wording = notation.parse(plain(shown(raw)))
    return wording and [(spec.total, spec.diameter, spec.spacings, spec.mark) for spec in wording.specs]


@pytest.mark.parametrize(
    ("raw", "count", "diameter", "spacings", "mark"),
    [
        *(
            (f"{sign}8a150", None, 8, (150,), "")
            for sign in ("%%C", "%%c", "Ø", "∅", "⌀", "φ", "Φ", "Ф", "D", "d")
        ),
        ("φ6u150", None, 6, (150,), ""),
        ("Ø8@150", None, 8, (150,), ""),
        ("8a=170", None, 8, (170,), ""),
        ("21%%c10a100", 21, 10, (100,), ""),
        ("%%C6a100-200", None, 6, (100, 200), ""),
        ("Ø8a100(200)", None, 8, (100, 200), ""),
        ("2%%C16", 2, 16, (), ""),
        ("2x2Ø12", 4, 12, (), ""),
        ("3(1x4)%%C20", 12, 20, (), ""),
        ("4+4Ø8a50", 8, 8, (50,), ""),
        ("2-Y16", 2, 16, (), ""),
        ("2L-Y8@100/200/100C/C", None, 8, (100, 200, 100), ""),
        ("5#20-[1]", 5, 20, (), "1"),
        ("2*28#10-[4]-150", 56, 10, (150,), "4"),
        ("15 %%C 6.3 C/22 N12 (310)", 15, 6.3, (22,), "12"),
        ("2 N3 Ø12,5 C=490", 2, 12.5, (), "3"),
        ("12T10-03-200", 12, 10, (200,), "3"),
        ("2Ø18 (3a)", 2, 18, (), "3a"),
        ("2 nos 16 dia", 2, 16, (), ""),
        ("đai Ø8a100 (4 nhánh)", None, 8, (100,), ""),
        ("1700 (Ø8u100)", None, 8, (100,), ""),
        ("Ø8 - 150", None, 8, (150,), ""),
        ("4-10Ø", 4, 10, (), ""),
        ("8T @ 150 C/C", None, 8, (150,), ""),
        ("8 TOR @ 100 & 150 C/C", None, 8, (100, 150), ""),
        ("3 Nos. of 20mm dia bars", 3, 20, (), ""),
        ("2 legged 8mm stirrups at 150mm c/c", None, 8, (150,), ""),
        ("4 thanh phi 18", 4, 18, (), ""),
        ("ĐAI PHI 6 KHOẢNG CÁCH 200", None, 6, (200,), ""),
        ("10mmØ 1@50, 8@100, REST @200 O.C.", None, 10, (100, 200), ""),
        # An inch is 25.4 mm.
        ('10mmØ @ 4"c/c', None, 10, (101.6,), ""),
        ('Ø10 @ 4½"/9" c/c', None, 10, (114.3, 228.6), ""),
        ('4-5/8"Ø', 4, 15.9, (), ""),
    ],
)
def test_spellings(raw, count, diameter, spacings, mark):
    assert parsed(raw) == [(count, diameter, spacings, mark)]


def test_two_sizes_on_one_leader():
    assert parsed("2Ø18+1Ø16") == [(2, 18, (), ""), (1, 16, (), "")]


@pytest.mark.parametrize(
    "raw", ["Ø110", "D1", "thép Ø<10", "Ø8a0", "Ø8a35O", "2Ø16 Ø18", "99999Ø16", "Ø8a100 a200", '#4@12"x3']
)
def test_what_is_no_callout_is_refused(raw):
    assert parsed(raw) is None


def test_a_project_adds_signs():
    assert parsed("2&16 rải 150") is None
    notation = Notation(Vocabulary({"diameter_sign": ["&"], "spacing_sign": ["Rải"]}))
    assert parsed("2&16 rải 150", notation) == [(2, 16, (150,), "")]


# The legacy spellings are from the code tables of TCVN 5712:1993 and of VNI.
@pytest.mark.parametrize(
    ("raw", "font", "text"),
    [
        ("mÆt c¾t dÇm", ".VnTime", "mặt cắt dầm"),
        ("®\xadêng kÝnh chØ dÉn", "vnsimli.shx", "đường kính chỉ dẫn"),
        ("b¶ng thèng kª", "VnArialH.ttf", "BẢNG THỐNG KÊ"),
        ("thÐp Ø<10; 2Ø16; ®aiØ8", "vnsimli.shx", "thép Ø<10; 2Ø16; đaiØ8"),
        ("220×500", "vnsimli.shx", "220x500"),
        ("MAËT CAÉT DAÀM", "VNI-Helve", "MẶT CẮT DẦM"),
        ("ñöôøng kính, troïng löôïng", "VNI-Times", "đường kính, trọng lượng"),
        ("DAØI 2Ø16 Ø8", "VNI-Times", "DÀI 2Ø16 Ø8"),
        ("2f16", "symbol.ttf", "2Ø16"),
        ("M\\U+1EB6T %%c8 %%p0", "arial.ttf", "MẶT Ø8 ±0"),
        ("Dầm chính", ".VnTime", "Dầm chính"),
        ("mÆt c¾t", "txt.shx", "mặt cắt"),
        ("ARMAÇÃO", "txt.shx", "ARMAÇÃO"),
    ],
)
def test_encodings(raw, font, text):
    assert shown(raw, font) == text


@pytest.mark.parametrize(
    "raw",
    ["999999999Ø20", "9999x9999Ø20", "0Ø20", "Ø8a0", "Ø8a0.001", "Ø8a100/0", "9" * 5000 + "Ø20"],
    ids=len,
)
def test_a_callout_beyond_the_limits_is_not_read_but_is_noticed(raw):
    assert parsed(raw) is None
    assert NOTATION.looks_like_bars(plain(raw))


def test_damaged_callouts_give_bars_or_nothing():
    chance, start = random.Random(6), time.process_time()
    sound = ["2Ø18+1Ø16", "2L-Y8@100/200/100C/C", "2*28#10-[4]-150", "15 Ø 6.3 C/22 N12 (310)", "3(1x4)Ø20"]
    sound += ["đai Ø8a100 (4 nhánh)", "1700 (Ø8u100)", "12T10-03-200", "9 N5 c/15", "Ø8a15cm L=3600"]
    pieces = [*"0123456789.,x+-/()[]@=#№Ø al\n\0²٣½", "cm", "..", "1e9", "nan", "%%c", "\\U+D800"]
    for _ in range(4000):
        text = chance.choice(sound)
        for _ in range(chance.randint(1, 3)):
            at = chance.randint(0, len(text))
            put = chance.choice([*pieces, text[:at]]) * chance.choice([0, 1, 1, 1, 2, 60])
            text = text[:at] + put + text[at + chance.randint(0, 2) :]
        text = plain(shown(text[:4000]))
        NOTATION.looks_like_bars(text), NOTATION.partial(text)
        for spec in wording.specs if (wording := NOTATION.parse(text)) else ():
            assert DIAMETERS[0] <= spec.diameter <= DIAMETERS[1], text
            assert spec.total is None or 0 < spec.total <= MOST_BARS, text
    assert time.process_time() - start < 20
