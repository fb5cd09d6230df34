"""Names that a table lacks, but that its table of equivalents likens to one of its rows, or to two."""

from dataclasses import dataclass
from functools import lru_cache

from checker.dsl import ranges
from checker.dsl import syntax as s
from checker.dsl.lookup import is_unverified, look_up
from checker.dsl.ranges import Missing, Value, Word
from checker.dsl.tables import plain_key
from checker.dsl.types import RuleSet

LIKE = "like"  # the column that names the rows


@dataclass(frozen=True)
class Equivalent:
    """A row of a table of equivalents."""

    table: s.Table
    name: str
    like: tuple[str, ...]  # one name, or the two that it lies between
    own_columns: tuple[str, ...]  # where it has a value of its own

    def value(self, main: s.Table, column: str, source: Missing) -> Value:
        """`source` is the input that the name came from, which would settle a range."""
        cells = [look_up(table, key, column, source)[0] for table, key in self._rows(main, column)]
        return ranges.one_of(cells, source)

    def unverified(self, main: s.Table, column: str) -> list[s.Table]:
        """The tables whose unverified cells the value rests on."""
        tables = [table for table, key in self._rows(main, column) if is_unverified(table, key, column)]
        if is_unverified(self.table, Word(self.name), LIKE):
            tables.append(self.table)
        return tables

    def _rows(self, main: s.Table, column: str) -> list[tuple[s.Table, Word]]:
        if column in self.own_columns:
            return [(self.table, Word(self.name))]
        return [(main, Word(name)) for name in self.like]


def equivalent_of(rules: RuleSet, table: s.Table, key: Value) -> Equivalent | None:
    """None for a key that the table lists itself."""
    if not (table.equivalents and isinstance(key, Word) and isinstance(key.value, str)):
        return None
    others = rules.visible(table.equivalents)[table.equivalents.name]
    assert isinstance(others, s.Table)
    return _equivalents(table, others).get(plain_key(key.value))


def names_in(cell: s.Literal) -> tuple[str, ...]:
    """Of a cell in the column `like`: "B20", or "B20 to B25"."""
    return tuple(name.strip() for name in str(cell.value).split(" to ", 1))


def plain_keys(table: s.Table) -> set[str]:
    return {plain_key(str(row[0].value)) for row in table.rows if isinstance(row[0], s.Literal)}


@lru_cache(maxsize=256)
def _equivalents(main: s.Table, others: s.Table) -> dict[str, Equivalent]:
    found, listed = {}, plain_keys(main)
    for name, like, *cells in others.rows:
        assert isinstance(name, s.Literal) and isinstance(like, s.Literal)
        own = tuple(column for column, cell in zip(others.columns[2:], cells, strict=True) if cell)
        if (key := plain_key(str(name.value))) not in listed:
            found[key] = Equivalent(others, str(name.value), names_in(like), own)
    return found
