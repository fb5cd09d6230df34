"""Opens an IFC file and finds its units."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import ifcopenshell

from checker.errors import InputError

Entity: TypeAlias = Any

_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
_INSTANCE = re.compile(r"^#(\d+) *= *(\w+)", re.MULTILINE)
# ifcopenshell knows one name for each family. Reinforcement and solids are the same throughout one.
_FAMILIES = (("IFC2X3", "IFC2X3"), ("IFC4X", "IFC4X3_ADD2"), ("IFC4", "IFC4"))
_PREFIXES = {None: 1.0, "KILO": 1e3, "HECTO": 1e2, "DECA": 10.0, "DECI": 0.1, "CENTI": 0.01}
_PREFIXES |= {"MILLI": 1e-3, "MICRO": 1e-6}


@dataclass(frozen=True)
class Units:
    mm: float  # in one of the file's length units
    radians: float  # in one of its angle units


def open_ifc(path: Path, data: bytes) -> tuple[Entity, dict[str, int]]:
    """The model, and the kinds of entity that its schema does not have, each with its first line."""
    text = _decoded(data).strip(" \t\r\n\0\x1a")
    if not text:
        raise InputError(f"{path}: the file is empty")
    schema = _SCHEMA.search(text, 0, 100_000)
    if "ISO-10303-21" not in text[:10_000]:
        raise InputError(f"{path}: this is not an IFC file (it does not start with ISO-10303-21)")
    if "END-ISO-10303-21" not in text[-10_000:]:
        raise InputError(f"{path}: the file is cut short (its last line is missing). Export or copy it again")
    stated = schema[1] if schema else ""
    family = next((name for prefix, name in _FAMILIES if stated.upper().startswith(prefix)), None)
    if schema is None or family is None:
        raise InputError(f"{path}: the schema '{stated}' is not supported. Export as IFC2X3, IFC4 or IFC4X3")
    try:
        model = ifcopenshell.file.from_string(text[: schema.start(1)] + family + text[schema.end(1) :])
    except Exception as error:
        raise InputError(f"{path}: the file cannot be parsed as IFC ({error})") from None
    return model, _dropped(model, text, family, path)


def _dropped(model: Entity, text: str, schema: str, path: Path) -> dict[str, int]:
    """ifcopenshell skips what it cannot parse, and stops at a broken line, without an error."""
    read = set(model.entity_names())
    if len(read) >= len(_INSTANCE.findall(text)):
        return {}
    text = re.sub(r"(?ms)^\s*/\*.*?\*/", lambda comment: "\n" * comment[0].count("\n"), text)
    known = {entity.name().upper() for entity in ifcopenshell.schema_by_name(schema).entities()}
    foreign: dict[str, int] = {}
    for instance in _INSTANCE.finditer(text):
        if int(instance[1]) not in read and instance[2] not in foreign:
            foreign[instance[2]] = line = text.count("\n", 0, instance.start()) + 1
            if instance[2].upper() in known:
                raise InputError(
                    f"{path}: the file is damaged at or just before line {line}. Export it again"
                )
    return foreign


def _decoded(data: bytes) -> str:
    """The format allows only ASCII, but exporters write names in UTF-8 or a code page too."""
    if data.isascii():
        return data.decode("ascii")
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("latin-1")
    return re.sub(r"[^\x00-\x7f]+", lambda m: f"\\X2\\{m[0].encode('utf-16-be').hex().upper()}\\X0\\", text)


def units_of(model: Entity, path: Path) -> Units:
    projects = model.by_type("IfcProject")
    assignment = projects[0].UnitsInContext if projects else None
    by_type = {getattr(unit, "UnitType", None): unit for unit in (assignment.Units if assignment else ())}
    if "LENGTHUNIT" not in by_type:
        raise InputError(f"{path}: the project states no length unit, so nothing can be measured")
    angle = by_type.get("PLANEANGLEUNIT")
    try:
        radians = in_si(angle) if angle else 1.0
        # Some files round the degree to 0.01745, which opens a gap at the end of every arc.
        if math.isclose(radians, math.pi / 180, rel_tol=0.01):
            radians = math.pi / 180
        return Units(1000 * in_si(by_type["LENGTHUNIT"]), radians)
    except (AttributeError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path}: the project's length or angle unit cannot be understood") from None


def in_si(unit: Entity) -> float:
    if unit.is_a("IfcSIUnit"):
        return _PREFIXES[unit.Prefix]
    factor = unit.ConversionFactor
    return float(factor.ValueComponent.wrappedValue) * in_si(factor.UnitComponent)
