"""Reads the rows of a table, which are written between bars: | B25 | 14.5 |."""

import re
from functools import lru_cache

from checker.dsl.syntax import Constant, Literal, Quantity, RuleError, Spot, suggestion
from checker.dsl.units import UNITS, Unit, find_unit

_HEADING = re.compile(r"([^\W\d]\w*)\s*(?:\(\s*(.*?)\s*\))?")
_NUMBERS = re.compile(r"(-?\d+(?:\.\d+)?)(?:\s+to\s+(-?\d+(?:\.\d+)?))?")


@lru_cache(maxsize=4096)
def plain_key(text: str) -> str:
    """`b25` is B25, `CB400V` is CB400-V, and `B22,5` is B22.5."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    return re.sub(r"[\s_–-]", "", text).casefold()


def read_rows(lines: list[Spot]) -> tuple[list[str], list[list[Constant | None]], set[tuple[int, int]]]:
    """The headings, the rows, and the cells that are marked as unverified."""
    lines = [line for line in lines if not re.fullmatch(r"(\|[\s:]*---+[\s:]*)+\|?\s*", line.text)]
    if len(lines) < 2:
        raise RuleError(lines[0], "a table needs a heading and at least one row")
    names: list[str] = []
    units = []
    for cell in _cells(lines[0]):
        heading = _HEADING.fullmatch(cell.text)
        if heading is None or heading[1] in names:
            raise RuleError(
                cell, "a column is headed by a name of its own, and a unit if it has one: Rb (MPa)"
            )
        if (unit := find_unit(heading[2] or "")) is None:
            raise RuleError(
                cell, f"'{heading[2]}' is not a unit.{suggestion(heading[2], filter(None, UNITS))}"
            )
        names.append(heading[1])
        units.append(unit)
    rows: list[list[Constant | None]] = []
    unverified = set()
    for line in lines[1:]:
        cells = _cells(line)
        if len(cells) != len(names):
            raise RuleError(line, f"this row has {len(cells)} cells, but the heading has {len(names)}")
        for i, cell in enumerate(cells):
            if marked := re.fullmatch(r"(.+?)\s*\?", cell.text):
                cells[i] = Spot(cell.file, cell.start, cell.start + marked.end(1))
                unverified.add((len(rows), i))
        rows.append([_value(cell, unit) for cell, unit in zip(cells, units, strict=True)])
    return names, rows, unverified


def _cells(line: Spot) -> list[Spot]:
    found = re.finditer(r"\|[ \t]*([^|]*?)[ \t]*(?=\||$)", line.text.rstrip().removesuffix("|"))
    return [Spot(line.file, line.start + cell.start(1), line.start + cell.end(1)) for cell in found]


def _value(cell: Spot, unit: Unit) -> Constant | None:
    text = cell.text
    if text in ("", "-"):
        return None
    if numbers := _NUMBERS.fullmatch(text):
        low, high = sorted(float(number) * unit.size for number in (numbers[1], numbers[2] or numbers[1]))
        return Quantity(cell, low, high, unit)
    if re.fullmatch(r"-?\d+,\d+", text):
        raise RuleError(cell, f"write decimals with a point: {text.replace(',', '.')}")
    if unit.name:
        raise RuleError(cell, f"this column holds numbers in {unit.name}")
    return Literal(cell, {"true": True, "false": False}.get(text, text.strip('"')))
