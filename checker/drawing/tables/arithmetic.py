"""Tells a bar schedule's columns by its own arithmetic, where their headings do not."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, permutations

Figures = Mapping[str, float]

_BY_SUMS = ("count", "length", "total_length", "members", "total_count", "mass")
_MOST_UNNAMED = 5
_CLOSE = 0.03  # of a result: this tells a column's meaning, and is no limit for a check
_MASS = 7850 * math.pi / 4 / 1e6  # kg in a metre of steel bar, over its diameter in mm squared
_STOCK = frozenset((4, 4.2, 5, 6, 6.3, 8, 10, 12, 12.5, 13, 14, 16, 18, 19, 20, 22, 25, 28, 30, 32, 36, 40))


def are_diameters(figures: Sequence[float]) -> bool:
    return len(figures) > 1 and set(figures) <= _STOCK


def name_columns(rows: Sequence[Figures], unnamed: Sequence[str]) -> dict[str, str]:
    """A name for each of the `unnamed` columns that makes more of the rows' sums come out."""
    missing = [name for name in _BY_SUMS if not any(name in row for row in rows)]
    columns = [column for column in unnamed if sum(column in row for row in rows) > len(rows) / 2]

    def merit(names: dict[str, str]) -> int:
        renamed = [{names.get(key, key): value for key, value in row.items()} for row in rows[:20]]
        holding = (
            sum(bool(holds(row)) for row in renamed) for holds in (count_holds, length_holds, mass_holds)
        )
        return sum(count for count in holding if count > len(renamed) / 2)

    choices = [
        dict(zip(some, names, strict=True))
        for size in range(min(len(columns), _MOST_UNNAMED) + 1)
        for some in combinations(columns[:_MOST_UNNAMED], size)
        for names in permutations(missing, size)
    ]
    return max(choices, key=merit)  # the first of equals, which has the fewest names, in the usual order


def count_holds(row: Figures) -> bool | None:
    """None where the row lacks a figure, as for the other sums."""
    if not {"count", "members", "total_count"} <= row.keys():
        return None
    return row["count"] * row["members"] == row["total_count"]


def length_holds(row: Figures) -> bool | None:
    count = _total_count(row)
    if not (count and {"length", "total_length"} <= row.keys()):
        return None
    return _equal_in_some_unit(count * row["length"], row["total_length"])


def mass_holds(row: Figures) -> bool | None:
    length = row.get("total_length") or _total_count(row) * row.get("length", 0.0)
    if not (length and {"diameter", "mass"} <= row.keys()):
        return None
    return _equal_in_some_unit(_MASS * row["diameter"] ** 2 * length, row["mass"])


def _total_count(row: Figures) -> float:
    return row.get("total_count") or row.get("count", 0.0) * row.get("members", 1.0)


def _equal_in_some_unit(first: float, second: float) -> bool:
    return any(math.isclose(first, second * unit, rel_tol=_CLOSE) for unit in (1, 100, 1000))
