"""The real text of a page, in the pieces that it is painted in."""

import ctypes
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pypdfium2
import pypdfium2.raw as pdfium

from checker.model.sheets import XY
from checker.pdf.painting import Painting, TextObject, address
from checker.pdf.shapes import Matrix, heading, offsets

_CAPITAL = 0.71  # of a font's size, where its own capitals cannot be measured
_FLAT_TOPPED = "1457BDEFHIKLMNPRTXY"
_SQUARE = 0.5  # degrees from level or upright that come from rounding
_LETTER = 0.8  # the width of a slanted letter, over its height
# In text heights.
SPACE = 0.22
_APART = 1.6  # within one object, between two texts

_SYMBOLIC = range(0xF000, 0xF100)  # where a font keeps its own codes
_SYMBOLIC_DIAMETERS = (0xF046, 0xF066, 0xF0C6)
UNKNOWN = "\ufffd"
_NO_LETTER = re.compile("[\x00-\x08\x0e-\x1f\ufffd\ufffe\uffff]")


@dataclass(eq=False)
class Run:
    """Letters of one object that follow each other."""

    source: TextObject
    font: str
    origin: XY
    direction: XY
    height: float
    letters: str = ""
    width: float = 0.0

    @property
    def legible(self) -> bool:
        """Its font says which letters most of its signs are."""
        return self.letters.count(UNKNOWN) < len(self.letters.replace(" ", "")) / 2

    @property
    def angle(self) -> float:
        angle = math.degrees(math.atan2(self.direction[1], self.direction[0]))
        square = 90.0 * round(angle / 90)
        return square if abs(angle - square) < _SQUARE else angle

    def at(self, along: float, up: float = 0.5) -> XY:
        """`up` is in text heights."""
        (x, y), (cos, sin) = self.origin, self.direction
        return x + along * cos - up * self.height * sin, y + along * sin + up * self.height * cos


def read_runs(page: pypdfium2.PdfPage, painting: Painting) -> list[Run]:
    """In the order of painting, as their fonts encode them."""
    covered = {key for key, text in painting.texts.items() if _may_be_out_of_sight(text, painting)}
    runs: list[Run] = []
    capitals: dict[str, float] = {}
    # pdfium drops a letter that lies on a like one, though the first may be hidden and the second seen.
    for own in filter(None, (painting.texts.keys() - covered, covered)):
        for key in painting.texts if covered else ():
            pdfium.FPDFPageObj_SetIsActive(ctypes.cast(key, pdfium.FPDF_PAGEOBJECT), key in own)
        letters = page.get_textpage()
        runs += _Reader(letters.raw, painting, capitals).runs()
        letters.close()
    return sorted(runs, key=lambda run: run.source.order)


def _may_be_out_of_sight(text: TextObject, painting: Painting) -> bool:
    covers = painting.covers(text.box) if text.box else []
    return text.hidden or text.invisible or any(cover.order > text.order for cover in covers)


class _Reader:
    def __init__(self, letters: Any, painting: Painting, capitals: dict[str, float]) -> None:
        self._letters, self._painting = letters, painting
        self._doubles = [ctypes.c_double() for _ in range(4)]
        self._capitals = capitals  # their height in each font, over its size
        self._rectangle = pdfium.FS_RECTF()

    def runs(self) -> Iterator[Run]:
        by_object: dict[int, list[int]] = defaultdict(list)
        for i in range(pdfium.FPDFText_CountChars(self._letters)):
            if not pdfium.FPDFText_IsGenerated(self._letters, i):
                by_object[address(pdfium.FPDFText_GetTextObject(self._letters, i))].append(i)
        for key, indices in by_object.items():
            if source := self._painting.texts.get(key):
                yield from self._of_object(source, indices)

    def _of_object(self, source: TextObject, indices: list[int]) -> Iterator[Run]:
        own = pdfium.FS_MATRIX()
        pdfium.FPDFText_GetMatrix(self._letters, indices[0], own)
        matrix = Matrix(own.a, own.b, own.c, own.d, 0.0, 0.0).then(self._painting.matrix)
        direction = heading((0.0, 0.0), (matrix.a, matrix.b))
        size = pdfium.FPDFText_GetFontSize(self._letters, indices[0])
        size *= offsets((matrix.c, matrix.d), (0.0, 0.0), direction)[1]
        square = min(map(abs, direction)) < math.radians(_SQUARE)
        letters, font, run = {i: self._letter(i) for i in indices}, self._font(indices[0]), None
        if not 0 < abs(size) < math.inf:
            return
        # Measured once for each font, so that texts of one size have one height.
        flat = next((i for i, letter in letters.items() if letter in _FLAT_TOPPED), None)
        if font not in self._capitals and flat is not None and square and self._height(flat, direction):
            self._capitals[font] = self._height(flat, direction) / abs(size)
        height = self._capitals.get(font, _CAPITAL) * abs(size)
        for i, letter in letters.items():
            origin = self._origin(i)
            along, up = offsets(origin, run.origin, direction) if run else (0.0, 0.0)
            if run is None or along - run.width > _APART * height or abs(up) > height or along < -height:
                yield from filter(None, [run])
                run, along = Run(source, font, origin, direction, height), 0.0
            elif along - run.width > SPACE * height and " " not in (letter, run.letters[-1]):
                run.letters += " "
            run.letters += letter
            run.width = max(run.width, self._end(i, run) if square else along + _LETTER * height)
        yield from filter(None, [run])

    def _letter(self, i: int) -> str:
        code = pdfium.FPDFText_GetUnicode(self._letters, i)
        if pdfium.FPDFText_IsHyphen(self._letters, i) == 1:  # at the end of a line, it has a code of its own
            return "-"
        if code in _SYMBOLIC and code not in _SYMBOLIC_DIAMETERS:
            code -= _SYMBOLIC.start
        letter = chr(min(code, 0xFFFF))
        if letter in " \xa0":
            return " "
        unknown = pdfium.FPDFText_HasUnicodeMapError(self._letters, i) == 1 or _NO_LETTER.match(letter)
        return UNKNOWN if unknown else letter

    def _origin(self, i: int) -> XY:
        x, y = self._doubles[:2]
        pdfium.FPDFText_GetCharOrigin(self._letters, i, x, y)
        return self._painting.matrix.apply([(x.value, y.value)])[0]

    def _height(self, i: int, direction: XY) -> float:
        left, right, bottom, top = self._doubles
        pdfium.FPDFText_GetCharBox(self._letters, i, left, right, bottom, top)
        corners = self._painting.matrix.apply([(left.value, bottom.value), (right.value, top.value)])
        return abs(offsets(corners[0], corners[1], direction)[1])

    def _end(self, i: int, run: Run) -> float:
        box = self._rectangle
        pdfium.FPDFText_GetLooseCharBox(self._letters, i, box)
        corners = self._painting.matrix.apply([(box.left, box.bottom), (box.right, box.top)])
        return max(offsets(corner, run.origin, run.direction)[0] for corner in corners)

    def _font(self, i: int) -> str:
        name = ctypes.create_string_buffer(256)
        pdfium.FPDFText_GetFontInfo(self._letters, i, name, len(name), None)
        return name.value.decode("utf-8", "replace")
