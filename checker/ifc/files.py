"""Opens an IFC file and finds its units."""

import math
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import ifcopenshell

from checker.errors import InputError
from checker.geometry.faults import Unreadable
from checker.ifc.damage import Damage, damage_of
from checker.ifc.entities import Entity, optional
from checker.ifc.validity import Validity

WORTH_A_FILE = 1_000_000  # bytes

_SCHEMA = re.compile(rb"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
# ifcopenshell knows one name for each family. Reinforcement and solids are the same throughout one.
_FAMILIES = (("IFC2X3", "IFC2X3"), ("IFC4X", "IFC4X3_ADD2"), ("IFC4", "IFC4"))
_NESTED_UNITS = 10  # each defined by the next
_PREFIXES = {None: 1.0, "KILO": 1e3, "HECTO": 1e2, "DECA": 10.0, "DECI": 0.1, "CENTI": 0.01}
_PREFIXES |= {"MILLI": 1e-3, "MICRO": 1e-6}
# Đ, Ư, or a tone mark after a vowel, in Windows' Vietnamese code page.
_VIETNAMESE = re.compile(
    rb"[\xd0\xf0\xdd\xfd]|[aeiouyAEIOUY\xc2\xc3\xca\xd4\xd5\xe2\xe3\xea\xf4\xf5][\xcc\xd2\xde\xec\xf2]"
)


@dataclass(frozen=True)
class Units:
    mm: float  # in one of the file's length units
    radians: float  # in one of its angle units


def open_ifc(path: Path, data: bytes) -> tuple[Entity, Damage]:
    text = _in_ascii(data)
    if not (text.startswith(b"ISO") and text[-100:].rstrip().endswith(b";")):  # stripping makes a copy
        text = text.strip(b" \t\r\n\0\x1a")
    if not text:
        raise InputError(f"{path}: the file is empty")
    if b"ISO-10303-21" not in text[:10_000]:
        raise InputError(f"{path}: this is not an IFC file (it does not start with ISO-10303-21)")
    if b"END-ISO-10303-21" not in text[-10_000:]:
        raise InputError(f"{path}: the file is cut short (its last line is missing). Export or copy it again")
    schema = _SCHEMA.search(text[:100_000])
    stated = schema[1].decode() if schema else ""
    family = next((name for prefix, name in _FAMILIES if stated.upper().startswith(prefix)), None)
    if schema is None or family is None:
        raise InputError(f"{path}: the schema '{stated}' is not supported. Export as IFC2X3, IFC4 or IFC4X3")
    if stated != family:
        text = text[: schema.start(1)] + family.encode() + text[schema.end(1) :]
    model = _parsed(text, path)
    return model, damage_of(model, text, ifcopenshell.get_log(), family, path)


def _parsed(text: bytes, path: Path) -> Entity:
    """ifcopenshell reads a file a third faster than a string, and in less memory."""
    if len(text) > WORTH_A_FILE:
        ifcopenshell.get_log()  # empties it
        # The disk may be full, and a damaged file gets a better message below.
        with suppress(OSError, ifcopenshell.Error), TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            copy = Path(folder, "model.ifc")
            copy.write_bytes(text)
            return ifcopenshell.open(copy)
    ifcopenshell.get_log()
    decoded = text.decode()
    try:
        return ifcopenshell.file.from_string(decoded)
    except MemoryError:
        raise
    except Exception as error:  # the parser's errors are of many kinds
        raise InputError(f"{path}: the file cannot be parsed as IFC ({error})") from None


def _in_ascii(data: bytes) -> bytes:
    """The format allows only ASCII, but exporters write names in UTF-8 or a code page too."""
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        text = data.decode("utf-16", "replace")
    elif data[:4] in (b"I\0S\0", b"\0I\0S"):
        text = data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    elif data.isascii():
        return data
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            code_page = "cp1258" if _VIETNAMESE.search(data) else "cp1252"
            text = data.decode(code_page, "replace")
    # A letter is taken with the marks after it, to be composed with them.
    return (text if text.isascii() else re.sub(r"[A-Za-z]?[^\x00-\x7f]+", _escaped, text)).encode()


def _escaped(letters: re.Match[str]) -> str:
    return "".join(
        c if c.isascii() else f"\\X2\\{ord(c):04X}\\X0\\" if ord(c) <= 0xFFFF else f"\\X4\\{ord(c):08X}\\X0\\"
        for c in unicodedata.normalize("NFC", letters[0])
    )


def units_of(model: Entity, path: Path) -> Units:
    projects = model.by_type("IfcProject")
    try:
        units = _units_of(projects[0]) if projects else None
    except Exception as error:
        if not Validity(model).explains(error, projects[0]):
            raise
        raise InputError(f"{path}: the project's length or angle unit cannot be understood") from None
    if units is None:
        raise InputError(f"{path}: the project states no length unit, so nothing can be measured")
    return units


def _units_of(project: Entity) -> Units | None:
    assignment = project.UnitsInContext
    by_type = {optional(unit, "UnitType"): unit for unit in (assignment.Units if assignment else ())}
    if "LENGTHUNIT" not in by_type:
        return None
    angle = by_type.get("PLANEANGLEUNIT")
    radians = _in_si(angle) if angle else 1.0
    # Some files round the degree to 0.01745, which opens a gap at the end of every arc.
    if math.isclose(radians, math.pi / 180, rel_tol=0.01):
        radians = math.pi / 180
    return Units(1000 * _in_si(by_type["LENGTHUNIT"]), radians)


def _in_si(unit: Entity, depth: int = 0) -> float:
    if unit.is_a("IfcSIUnit") and unit.Prefix in _PREFIXES:
        return _PREFIXES[unit.Prefix]
    factor = optional(unit, "ConversionFactor")
    size = factor.ValueComponent.wrappedValue if factor and depth < _NESTED_UNITS else None
    if not isinstance(size, int | float) or size <= 0:
        raise Unreadable
    return size * _in_si(factor.UnitComponent, depth + 1)
