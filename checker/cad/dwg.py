"""Turns a DWG into a DXF, or says why it cannot.

The converter is young native code, which a damaged file can crash or hang. So it runs as a program of its
own, in `dwg_converter.py`.
"""

import json
import re
import struct
import subprocess
import zlib
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from checker import bugs
from checker.errors import InputError
from checker.partner import program

TIME_LIMIT = 300  # seconds for one file
_MEMORY_LIMIT = 4 * 2**30  # bytes: a damaged file may state any size for its parts

SIGNATURE = re.compile(rb"AC(?:10\d\d|[12]\.\d)")  # it is the version, too
_OLDEST, _NEWEST = b"AC1015", b"AC1032"  # AutoCAD 2000 and 2018

# The file's header gives its code page by a number.
_CODE_PAGE_AT = 0x13
_WESTERN = 30
_CODE_PAGES = {
    28: 1250, 29: 1251, _WESTERN: 1252, 32: 1253, 33: 1254, 34: 1255, 35: 1256, 36: 1257,
    37: 874, 38: 932, 39: 936, 40: 949, 41: 950, 44: 1258,
}  # fmt: skip

# The formats of 2004, and of 2010 onwards, keep their data in pages. Each has a masked header.
_FIRST_PAGE = 0x100
_PAGE_HEADER = struct.Struct("<8I")
_PAGE_MASK = 0x4164536B
_DATA_PAGE = 0x4163043B


@dataclass(frozen=True)
class Conversion:
    dxf: bytes
    losses: list[str]  # what the DXF lacks, in words for the user


def convert(dwg: bytes) -> Conversion:
    if cause := _obstacle(dwg):
        raise refusal(cause)
    # The converter fails on some code pages, the Vietnamese among them. Told that a file is Western, it
    # passes the bytes of its texts on unchanged, and the DXF is then given the true code page.
    code_page = _CODE_PAGES.get(dwg[_CODE_PAGE_AT], _CODE_PAGES[_WESTERN])
    western = bytearray(dwg)
    western[_CODE_PAGE_AT] = _WESTERN
    try:
        dxf, losses = _run_converter(bytes(western))
    except subprocess.TimeoutExpired:
        raise refusal(f"converting it took more than {TIME_LIMIT} seconds") from None
    except OSError as error:
        raise refusal(f"the converter could not be run: {error.strerror}") from None
    dxf = re.sub(rb"(?i)ANSI_1252", b"ANSI_%d" % code_page, dxf, count=1)
    return Conversion(dxf, [_with_advice(loss) for loss in losses])


def _with_advice(loss: str) -> str:
    return f"{loss}. If bars or their notes are missing, type SAVEAS in your CAD program and choose DXF"


def refusal(cause: str) -> InputError:
    return InputError(f"this DWG cannot be read ({cause}). In your CAD program, type SAVEAS and choose DXF")


def _obstacle(dwg: bytes) -> str:
    """What is known to stand in the way before the converter is tried."""
    if not dwg:
        return "the file is empty"
    if not SIGNATURE.match(dwg):
        return "it does not start as a DWG does"
    version = dwg[: len(_OLDEST)]
    if version < _OLDEST or b"." in version:
        return "it is older than AutoCAD 2000"
    if version > _NEWEST:
        return "its format is newer than that of AutoCAD 2018"
    if len(dwg) < _FIRST_PAGE or not _pages_are_sound(dwg):
        return "the file is cut short or damaged"
    if not (find_spec("acadsharp") and find_spec("acadsharp_native")):
        return "the converter is not available for this computer"
    return ""


def _pages_are_sound(dwg: bytes) -> bool:
    """The converter ignores the pages' checksums, and would give a damaged file's wrong figures."""
    start = _FIRST_PAGE
    while start + _PAGE_HEADER.size <= len(dwg):
        header = [word ^ _PAGE_MASK ^ start for word in _PAGE_HEADER.unpack_from(dwg, start)]
        kind, _, data_size, page_size, *_, checksum = header
        if kind != _DATA_PAGE or page_size < _PAGE_HEADER.size:
            break
        data_start = start + _PAGE_HEADER.size
        if zlib.adler32(dwg[data_start : data_start + data_size], 0) != checksum:
            return False
        start += page_size
    return True


def _run_converter(dwg: bytes) -> tuple[bytes, list[str]]:
    command, environment = program("checker.cad.dwg_converter")
    environment["DOTNET_GCHeapHardLimit"] = f"{_MEMORY_LIMIT:#x}"
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source, target = Path(folder, "drawing.dwg"), Path(folder, "drawing.dxf")
        source.write_bytes(dwg)
        done = subprocess.run(
            [*command, str(source), str(target)],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env=environment,
            timeout=TIME_LIMIT,
            check=False,
        )
        if done.returncode:
            raise refusal(f"the converter stopped with code {done.returncode}")
        answer = json.loads(done.stdout)
        if "bug" in answer:
            bugs.pass_on([bugs.Bug(**answer["bug"])])
            raise InputError(bugs.NOT_READ)
        if answer["cause"]:
            raise refusal(answer["cause"])
        return target.read_bytes(), answer["losses"]
