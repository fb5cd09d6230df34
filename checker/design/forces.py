"""Reads a forces file into runs of rows, one for each label."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

import numpy as np

from checker.design.cells import Cell, Row, decimal_mark, folded, number, text_of
from checker.design.headings import AREAS, SIZES, Layout, is_units_row, read_layout
from checker.design.tables import Table, read_tables
from checker.errors import InputError
from checker.model.loading import FORCES, Array, Diagram, LoadCase

_FORCES = {*FORCES, "Q2"}  # Q2 goes with M2, and is used only when a column's axes are swapped
_GLOBAL_ID = re.compile(r"[0-3][\w$]{21}", re.ASCII)
_Point: TypeAlias = tuple[float, dict[str, float]]


@dataclass(frozen=True)
class Figure:
    """An area, a size or a reaction."""

    name: str  # of its column
    value: float
    x: float | None
    moment: float  # in the same row, or 0
    where: str


@dataclass(eq=False)
class Run:
    """The rows of one label in one table. Stations are as the file gives them."""

    label: str
    where: str
    story: str = ""
    unique: str = ""  # the label's other name in ETABS
    frame: bool = False  # stations run from joint to joint
    stationed: bool = True  # its forces come with an x
    per_metre: set[bool] = field(default_factory=set)  # of the units that its forces and areas use
    cases: list[LoadCase] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)

    def stations(self) -> Array:
        """The first and the last of each load case."""
        ends = [next(iter(case.forces.values())).stations[[0, -1]] for case in self.cases]
        return np.array(ends).reshape(-1, 2)

    def title(self) -> str:
        return f"{self.label}@{self.story}" if self.story else self.label


@dataclass
class Forces:
    path: Path
    runs: list[Run] = field(default_factory=list)
    # For each named load case: its name without the step, and its Case Type in lower case.
    kinds: dict[str, tuple[str, str]] = field(default_factory=dict)


def read_forces(path: Path) -> Forces:
    forces = Forces(path)
    for table in read_tables(path):
        forces.runs += _Reader(table, forces).runs()
    if not forces.runs:
        raise InputError(f"{path}: there are no rows under the heading")
    return forces


@dataclass
class _Gathered:
    run: Run
    given: set[str] | None = None
    named: dict[str, list[_Point]] = field(default_factory=dict)  # by load case; "" for none


class _Reader:
    def __init__(self, table: Table, forces: Forces) -> None:
        self.table, self.forces = table, forces
        (line, self.heading), *rows = table.rows
        units = rows.pop(0)[1] if rows and is_units_row(self.heading, rows[0][1]) else []
        # A table pasted under another brings its heading along.
        self.rows = [row for row in rows if row[1] != self.heading and row[1] != units]
        try:
            self.layout = read_layout(self.heading, units)
        except ValueError as error:
            raise table.error(line, str(error)) from None
        self.width = 1 + max(*self.layout.texts.values(), *(c.index for c in self.layout.numbers))
        self.unheaded = [i for i, cell in enumerate(self.heading) if cell == ""]
        self.has_x = any(column.name == "x" for column in self.layout.numbers)
        self.marks = _decimal_marks(self.layout, self.rows, table.commas)
        self.found: dict[tuple[str, ...], _Gathered] = {}
        self.spellings: dict[str, str] = {}

    def runs(self) -> list[Run]:
        for line, cells in self.rows:
            try:
                self._add(line, cells)
            except ValueError as error:
                raise self.table.error(line, str(error)) from None
        for gathered in self.found.values():
            gathered.run.cases = [_case(name, points) for name, points in self._cases(gathered)]
        return [gathered.run for gathered in self.found.values()]

    def _add(self, line: int, cells: list[Cell]) -> None:
        spare = cells[len(self.heading) :] + [cells[i] for i in self.unheaded if i < len(cells)]
        if any(cell != "" for cell in spare):
            raise ValueError("more cells than headings" + ". Write decimals with a point" * self.table.commas)
        if len(cells) < self.width:
            raise ValueError("fewer cells than headings")
        texts = {name: text_of(cells[index]) for name, index in self.layout.texts.items()}
        gathered = self._gathered(line, texts)
        run, values = gathered.run, self._values(cells, gathered.run)
        x = values.pop("x", None)
        forces = {name: value for name, value in values.items() if name in _FORCES}
        if self.has_x and x is None and (forces or not values):
            raise ValueError("every row needs a member and an x")
        if len(forces) < len(values):
            where = f"{self.forces.path.name}, {self.table.place(line)}"
            moment = forces.get("M", 0.0)
            run.figures += [Figure(n, v, x, moment, where) for n, v in values.items() if n not in forces]
            if not forces:
                return
        # A gap would be filled in from the other rows, as if it had been calculated.
        gathered.given = set(forces) if gathered.given is None else gathered.given
        if differing := gathered.given ^ forces.keys():
            raise ValueError(f"'{run.label}' has {min(differing)} in some rows only. Fill in every row")
        if forces:
            gathered.named.setdefault(self._case_name(texts), []).append((x or 0.0, forces))
            if "" in gathered.named and len(gathered.named) > 1:
                raise ValueError(f"'{run.label}' has a load case in some rows only. Fill in every row")

    def _gathered(self, line: int, texts: dict[str, str]) -> _Gathered:
        story, unique = texts.get("story", ""), texts.get("unique", "")
        label = texts.get("member") or unique
        if not label:
            raise ValueError(
                "every row needs a member and an x" if self.has_x else "every row needs a member"
            )
        key = (label if _GLOBAL_ID.fullmatch(label) else folded(label), folded(story), unique)
        if key not in self.found:
            where = f"{self.forces.path.name}, {self.table.place(line)}"
            self.found[key] = _Gathered(Run(label, where, story, unique, self.layout.frame, self.has_x))
        return self.found[key]

    def _values(self, cells: list[Cell], run: Run) -> dict[str, float]:
        values: dict[str, float] = {}
        for column in self.layout.numbers:
            name, cell = column.name, cells[column.index]
            if cell == "" or (cell in ("-", "–", "—") and name not in _FORCES):
                continue
            if name in values:
                raise ValueError(f"{name} is given twice")
            value = values[name] = number(cell, self.marks[column.index]) * column.size
            if name in _FORCES or name in AREAS:
                run.per_metre.add(column.per_metre)
            if name in SIZES and value <= 0:
                raise ValueError(f"{name} must be more than 0")
            if value < 0 and (name in AREAS or name == "Asw"):
                raise ValueError(f"{name} cannot be negative")
        if self.layout.frame and "N" in values:
            values["N"] = 0.0 - values["N"]  # P is positive in tension
        return values

    def _case_name(self, texts: dict[str, str]) -> str:
        case = texts.get("case", "")
        if not case:
            return ""
        case = self.spellings.setdefault(folded(case), case)
        name = " ".join(filter(None, (case, texts.get("step"), texts.get("step_number"))))
        if name not in self.forces.kinds:
            kind = _case_type(texts) if self.layout.frame else ""
            # Older releases of ETABS write the step after the name.
            stem = re.sub(r"(?i) (max|min)$", "", case) if self.layout.frame else case
            self.forces.kinds[name] = (stem, kind)
        return name

    def _cases(self, gathered: _Gathered) -> list[tuple[str, list[_Point]]]:
        if not self.has_x:  # each row stands alone
            rows = [(name, point) for name, points in gathered.named.items() for point in points]
            return [(name or str(i), [point]) for i, (name, point) in enumerate(rows, 1)]
        if "" not in gathered.named:
            return [(name, sorted(points, key=lambda p: p[0])) for name, points in gathered.named.items()]
        cases: list[list[_Point]] = []
        for point in gathered.named[""]:
            if not cases or point[0] < cases[-1][-1][0]:
                cases.append([])
            cases[-1].append(point)
        # Rows out of order would be read as load cases of one row each, constant along the member.
        if len({(case[0][0], case[-1][0]) for case in cases}) > 1:
            raise InputError(
                f"{self.table.path}: the rows of '{gathered.run.label}' ({gathered.run.where})"
                " must rise in x, from the same start in each load case"
            )
        return [(str(i), case) for i, case in enumerate(cases, 1)]


def _case_type(texts: dict[str, str]) -> str:
    """A table without the column still tells a mode by its Step Type."""
    if folded(texts.get("step", "")) == "mode":
        return "mode"
    return folded(texts.get("case_type") or "untyped")


def _decimal_marks(layout: Layout, rows: list[Row], commas: bool) -> dict[int, str]:
    """A person may type each column in its own way; a program writes them all alike."""
    indexes = [column.index for column in layout.numbers]
    marks: dict[int, str] = {}
    for group in [indexes] if layout.frame else [[index] for index in indexes]:
        mark = decimal_mark({cells[i] for _, cells in rows for i in group if i < len(cells)})
        marks |= dict.fromkeys(group, mark + "." * commas)
    return marks


def _case(name: str, points: list[_Point]) -> LoadCase:
    stations = np.array([x for x, _ in points])
    return LoadCase(name, {f: Diagram(stations, np.array([v[f] for _, v in points])) for f in points[0][1]})
