"""Lays TEXT, ATTRIB and MTEXT out as single lines, in the entity's own block."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ezdxf.document import Drawing
from ezdxf.math import Vec3
from ezdxf.tools.text import MTextContext, MTextParser, TokenType

from checker.cad.encodings import Encoding, decode, encoding_of, unescape
from checker.cad.faults import Damaged
from checker.cad.limits import LONGEST_LINE, LONGEST_TEXT

LETTER = 0.8  # usual width of a letter, over its height
_PITCH = 5 / 3  # between the lines of an MTEXT
_BREAKS = (TokenType.NEW_PARAGRAPH, TokenType.NEW_COLUMN, TokenType.WRAP_AT_DIMLINE)
_CELL = re.compile(r"\S+(?: \S+)*")


@dataclass(frozen=True)
class Line:
    text: str
    origin: Vec3
    along: Vec3  # the whole baseline
    up: Vec3  # the height of a capital
    underlined: bool = False


class Lettering:
    def __init__(self, drawing: Drawing) -> None:
        self._code_page = drawing.encoding if drawing.dxfversion < "AC1021" else "cp1252"
        self._fonts = {}
        for style in drawing.styles:
            names = [style.get_extended_font_data()[0], style.dxf.get("font", "")]
            self._fonts[style.dxf.name.lower()] = encoding_of(*(names if any(names) else [style.dxf.name]))

    def _font(self, style: str) -> tuple[Encoding, bool]:
        return self._fonts.get(style.lower()) or encoding_of(style)

    def lines(self, entity: Any) -> Iterator[Line]:
        if entity.dxftype() == "MTEXT":
            return self._mtext(entity)
        if getattr(entity, "has_embedded_mtext_entity", False):
            return self._mtext(entity.virtual_mtext_entity())
        return self._text(entity)

    def paragraphs(self, raw: str, style: str, height: float = 1.0) -> list[tuple[str, float]]:
        """The lines of formatted text, each with its height."""
        _check_length(raw, LONGEST_TEXT)
        font = self._font(style)
        context = MTextContext()
        context.cap_height = height
        lines: list[tuple[str, float]] = []
        line = ""
        heights: list[float] = []
        for token in MTextParser(unescape(raw), context):
            if token.type in _BREAKS:
                lines.append((line, max(heights, default=height)))
                line, heights = "", []
            elif token.type in (TokenType.WORD, TokenType.STACK):
                word = token.data if token.type == TokenType.WORD else "/".join(filter(None, token.data[:2]))
                face = token.ctx.font_face
                own = font if face == context.font_face else encoding_of(face.family, face.filename)
                line += decode(word, own, self._code_page)
                heights.append(token.ctx.cap_height)
            else:
                line += "   " if token.type == TokenType.TABULATOR else " "
        lines.append((line, max(heights, default=height)))
        _check_length(max((text for text, _ in lines), key=len), LONGEST_LINE)
        return lines

    def _text(self, entity: Any) -> Iterator[Line]:
        dxf = entity.dxf
        _check_length(dxf.text, LONGEST_LINE)
        whole = decode(unescape(dxf.text), self._font(dxf.style), self._code_page)
        if not (text := whole.strip()):
            return
        _check_height(dxf.height)
        letter = LETTER * dxf.height * (dxf.width or 1.0)
        width, origin = letter * len(text), Vec3(dxf.insert)
        along = Vec3.from_deg_angle(dxf.rotation)
        anchor = Vec3(dxf.get("align_point", origin))
        if dxf.halign in (3, 5) and not anchor.isclose(origin):  # fitted between two points
            along, width = (anchor - origin).normalize(), anchor.distance(origin)
        up = along.orthogonal()
        along = -along if dxf.text_generation_flag & 2 else along
        if dxf.halign not in (3, 5) and (dxf.halign or dxf.valign):
            rise = 0.5 if dxf.halign == 4 else {1: -0.3, 2: 0.5, 3: 1.0}.get(dxf.valign, 0.0)
            origin = anchor - along * width * {0: 0, 2: 1}.get(dxf.halign, 0.5) - up * rise * dxf.height
        elif not dxf.halign:
            origin += along * 0.7 * letter * (len(whole) - len(whole.lstrip()))
        to_world = entity.ocs().to_wcs
        yield Line(
            text,
            to_world(origin),
            to_world(along * width),
            to_world(up * dxf.height),
            "%%u" in dxf.text.lower(),
        )

    def _mtext(self, entity: Any) -> Iterator[Line]:
        dxf = entity.dxf
        lines = self.paragraphs(entity.text, dxf.style, dxf.char_height)
        if any(text.strip() for text, _ in lines):
            _check_height(dxf.char_height)
        along = entity.get_text_direction().normalize()
        up = Vec3(dxf.extrusion).cross(along).normalize()
        drops = [lines[0][1]]
        for _, height in lines[1:]:
            drops.append(drops[-1] + height * _PITCH * dxf.get("line_spacing_factor", 1.0))
        row, column = divmod(min(max(dxf.attachment_point, 1), 9) - 1, 3)
        top = Vec3(dxf.insert) + up * drops[-1] * row / 2
        underlined = len(lines) < 3 and ("\\L" in entity.text or "%%u" in entity.text.lower())
        # A table typed with spaces is taken apart into its cells.
        table = sum(len(_CELL.findall(text)) > 3 for text, _ in lines) > 2
        for (text, height), drop in zip(lines, drops, strict=True):
            if not text.strip() or not 0 < height < math.inf:
                continue
            letter, text = LETTER * height, text if table else text.strip()
            start = top - up * drop - along * letter * len(text) * column / 2
            for at, cell in [(m.start(), m[0]) for m in _CELL.finditer(text)] if table else [(0, text)]:
                yield Line(
                    cell, start + along * letter * at, along * letter * len(cell), up * height, underlined
                )


def _check_length(text: str, limit: int) -> None:
    if len(text) > limit:
        raise Damaged(f"its text is longer than {limit:,} characters")


def _check_height(height: float) -> None:
    if not 0 < height < math.inf:
        raise Damaged("its text has no height")
