"""What a rule file says, as written."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TypeAlias

from checker.dsl.units import Unit
from checker.errors import InputError


@dataclass(frozen=True, eq=False)
class File:
    name: str
    text: str = field(repr=False)


@dataclass(frozen=True)
class Spot:
    """A stretch of a rule file."""

    file: File
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.file.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.file.text.count("\n", 0, self.start) + 1


class RuleError(InputError):
    def __init__(self, spot: Spot, problem: str) -> None:
        text = spot.file.text
        begins = text.rfind("\n", 0, spot.start) + 1
        line = text[begins:].partition("\n")[0].replace("\t", " ")
        column = spot.start - begins
        carets = "^" * max(1, min(spot.end - spot.start, len(line) - column))
        super().__init__(
            f"{spot.file.name}:{spot.line}:{column + 1}: {problem}\n  {line}\n  {' ' * column}{carets}"
        )


def suggestion(name: str, names: Iterable[str]) -> str:
    names = sorted(names)
    close = [n for n in names if n.lower() == name.lower()] or difflib.get_close_matches(name, names, 1)
    if close:
        return f" Did you mean '{close[0]}'?"
    return f" Known here: {', '.join(names)}." if 0 < len(names) <= 40 else ""


@dataclass(eq=False)
class Node:
    spot: Spot


@dataclass(eq=False)
class Quantity(Node):
    """A number, or a range, in the calculating units."""

    low: float
    high: float
    unit: Unit


@dataclass(eq=False)
class Literal(Node):
    value: str | bool


@dataclass(eq=False)
class Name(Node):
    name: str


@dataclass(eq=False)
class Field(Node):
    owner: Node
    name: str


@dataclass(eq=False)
class Unary(Node):
    operator: str  # "-", "not", or "(" for brackets
    operand: Node


@dataclass(eq=False)
class Binary(Node):
    operator: str
    left: Node
    right: Node


@dataclass(eq=False)
class Choice(Node):
    condition: Node
    then: Node
    otherwise: Node


@dataclass(eq=False)
class Call(Node):
    name: str
    arguments: list[Node]


@dataclass(eq=False)
class Aggregate(Node):
    name: str
    value: Node
    variable: str
    collection: Node
    condition: Node | None


Constant: TypeAlias = Quantity | Literal
Texts: TypeAlias = dict[str, str]


@dataclass(frozen=True)
class Source:
    document: str
    clause: str = ""
    unverified: bool = False  # it has not been checked against the standard's text


@dataclass(eq=False)
class Step(Node):
    """`let name = value`, or `where value` if it has no name."""

    name: str | None
    value: Node
    meaning: Texts


@dataclass(eq=False)
class Given(Node):
    path: list[str]
    value: "Constant | list[list[Given]]"


@dataclass(eq=False)
class Example(Node):
    verdict: str
    givens: list[Given]


@dataclass(eq=False)
class Definition(Node):
    name: str
    source: Source | None
    overrides: bool = field(default=False, kw_only=True)
    listing: str = field(default="", kw_only=True)


@dataclass(eq=False)
class Parameter(Definition):
    value: Constant
    title: Texts


@dataclass(eq=False)
class Table(Definition):
    key: Node | None
    lookup: str
    columns: list[str]
    rows: list[list[Constant | None]]
    unverified: set[tuple[int, int]]  # row and column of the cells that are marked with ?
    equivalents: Name | None  # the table that says what a key which is not listed is like


@dataclass(eq=False)
class Formula(Definition):
    arguments: list[tuple[str, Unit | str | type]]  # a unit, "text", "flag" or a kind of item
    steps: list[Step]
    result: Node
    meaning: Texts


@dataclass(frozen=True)
class Fix:
    condition: Node | None
    templates: dict[str, list[str | Node]]  # by language


@dataclass(eq=False)
class Rule(Definition):
    topic: str
    title: Texts
    severity: str
    tolerance: Quantity | None
    variable: Name
    collection: Node | None
    steps: list[Step]
    requirement: Node
    fixes: list[Fix]  # the first that holds is given
    examples: list[Example]
    diagram: bool  # the report draws its two sides along the member


@dataclass
class RuleFile:
    pack: str
    uses: list[Name] = field(default_factory=list)
    disabled: list[Name] = field(default_factory=list)
    settings: list[tuple[Name, Constant]] = field(default_factory=list)
    notes: list[Texts] = field(default_factory=list)
    unchecked: list[tuple[str, Texts]] = field(default_factory=list)  # clause, and what it asks
    definitions: list[Definition] = field(default_factory=list)
