"""What a sheet states about one member, apart from any elevation."""

from dataclasses import dataclass, field

from checker.drawing.shapes.sections import Section
from checker.drawing.tables.ruling import Cell
from checker.drawing.texts.accents import joined_text
from checker.drawing.texts.survey import Callout, Survey
from checker.drawing.texts.titles import Title
from checker.model.sheets import Box


@dataclass(eq=False)
class Entry:
    """A beam, or one storey of a column: in a schedule, in sections alone, or in lines not understood."""

    box: Box
    callouts: list[Callout] = field(default_factory=list)  # those that are not a section's
    sections: list[Section] = field(default_factory=list)
    sizes: list[tuple[float, float]] = field(default_factory=list)
    storey: str = ""
    height: float | None = None  # of the storey, in mm
    middle: float | None = None  # the level of a beam's axis, where its elevation was found
    blank: bool = False  # one of its cells for stirrups is empty
    unparsed: bool = False  # something that may be about its bars is damaged, or in an unknown notation

    @property
    def every_callout(self) -> list[Callout]:
        return [*self.callouts, *(callout for section in self.sections for callout in section.callouts)]


@dataclass(eq=False)
class Listing:
    """The entries under one title, from the lowest storey up."""

    survey: Survey
    title: Title
    kind: str  # "beam" or "column"
    entries: list[Entry]
    table: tuple[int, float] | None = None  # tells its schedule from others, if it is part of one
    lines_left: bool = False  # it has an elevation too, whose lines were not understood
    footing: "PlateRow | None" = None  # where a column's schedule gives that too

    @property
    def tabled(self) -> bool:
        """A schedule lists all of a member's bars."""
        return self.table is not None

    @property
    def box(self) -> Box:
        return Box.of([self.title.box, *(entry.box for entry in self.entries)])


@dataclass(eq=False)
class Field:
    """One cell of a member's row or column in a schedule."""

    cell: Cell
    headings: list[Cell]  # the nearest first
    callouts: list[Callout] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)

    @property
    def heading(self) -> str:
        return " ".join(joined_text(cell.texts) for cell in self.headings[::-1])


@dataclass(eq=False)
class PlateRow:
    survey: Survey
    title: Title
    subject: str  # "slab" or "foundation"
    caption: str
    fields: list[Field]
    table: Box  # with its headings

    @property
    def box(self) -> Box:
        return Box.of(one.cell.box for one in self.fields)
