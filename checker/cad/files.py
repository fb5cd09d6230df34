"""Opens a DXF file, or says why it cannot be opened."""

import codecs
import io
import logging
import re
from pathlib import Path

from ezdxf import recover
from ezdxf.audit import AuditError
from ezdxf.document import Drawing
from ezdxf.filemanagement import dxf_stream_info
from ezdxf.lldxf.tagger import binary_tags_loader

from checker.cad.faults import Damaged, is_damage
from checker.cad.tags import read_tags
from checker.errors import InputError

_BINARY = b"AutoCAD Binary DXF"
# Each as ASCII, or as binary.
_SECTION = re.compile(rb"SECTION(?:\s+0*2\s+|\x00\x02\x00?)([A-Z]+)")
_END = re.compile(rb"ENDSEC(?:\s+(?:999[ \t]*\r?\n[^\n]*\n[ \t]*)*0+\s+|\x00{2,3})EOF")
_DELETIONS = (AuditError.UNDEFINED_BLOCK, AuditError.UNDEFINED_BLOCK_NAME)

# Its remarks on small repairs mean nothing to a user.
logging.getLogger("ezdxf").setLevel(logging.ERROR)


class DamagedDxfError(InputError):
    """Of a DXF that was made from a DWG, this is the converter's fault, and calls for other advice."""


def open_dxf(path: Path, data: bytes) -> Drawing:
    """`path` is only for messages: the file may be inside an archive."""
    data, encoding = _without_mark(data)
    if not data.strip():
        raise InputError(f"{path}: the file is empty")
    binary, first = data.startswith(_BINARY), _SECTION.search(data, 0, 65536)
    if not binary and not first:
        raise InputError(f"{path}: this is not a DXF file, or only the very start of one")
    if not _is_whole(data):
        raise InputError(f"{path}: the file is cut short. Copy or save it again")
    try:
        return Drawing.load(binary_tags_loader(data)) if binary else _ascii(data, encoding)
    except Exception as error:
        if not is_damage(error):
            raise
        cause = " ".join(str(error).split())[:200]
        raise DamagedDxfError(
            f"{path}: the DXF file is damaged ({cause}). Open it in your CAD program, and save it again"
        ) from None


def _without_mark(data: bytes) -> tuple[bytes, str | None]:
    """A text editor leaves a byte-order mark, which tells the encoding better than the header does."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace").encode(), "utf-8"
    if not data.startswith(codecs.BOM_UTF8):
        return data, None
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        data.decode()
    except UnicodeError:
        return data, None
    return data, "utf-8"


def _is_whole(data: bytes) -> bool:
    """ezdxf would read what there is of a file that was cut short, and say nothing."""
    sections = set(_SECTION.findall(data))
    # A file that has classes has objects too, after its entities.
    needed = {b"ENTITIES", b"OBJECTS"} if b"CLASSES" in sections else {b"ENTITIES"}
    return needed <= sections and bool(_END.search(data))


def _ascii(data: bytes, encoding: str | None) -> Drawing:
    # A download with a piece missing. ezdxf would step over the hole.
    if data.find(b"\0" * 16, 0, data.rfind(b"ENDSEC")) >= 0:
        raise Damaged("a part of it is blank")
    try:
        encoding = encoding or dxf_stream_info(io.TextIOWrapper(io.BytesIO(data), "utf-8", "ignore")).encoding
        return Drawing.from_tags(read_tags(io.TextIOWrapper(io.BytesIO(data), encoding, "surrogateescape")))
    except Exception as error:
        if not is_damage(error):
            raise
        drawing, audit = recover.read(io.BytesIO(data))
    # A repair deletes the references to missing blocks, which would then go unlisted.
    if lost := [fix.message for fix in audit.fixes if fix.code in _DELETIONS]:
        raise Damaged(lost[0])
    return drawing
