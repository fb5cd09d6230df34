"""One sheet as it is being read: what has been accounted for so far."""

from dataclasses import dataclass, field
from functools import cached_property

from checker.cad.sheet import Circle, Dimension, Index, Segment, Sheet, Text, box_of
from checker.drawing.texts.measures import IMPERIAL, INCH, UNITS, imperial_mm, plain_quotes
from checker.drawing.texts.notation import DIAMETERS, Notation, Spec
from checker.model.sheets import XY, Box
from checker.vocabulary import Vocabulary


@dataclass(eq=False)
class Callout:
    """What is written about some bars, and what it points at."""

    texts: list[Text]  # the first holds the diameter
    specs: list[Spec]
    words: frozenset[str] = frozenset()
    prose: bool = False
    bubbles: list[Circle] = field(default_factory=list)
    dimension: Dimension | None = None  # the range that it is written on
    leader: list[Segment] = field(default_factory=list)
    tips: list[XY] = field(default_factory=list)
    landed: bool = False  # a tip touches something, so the lines are surely a leader
    rests_on: Segment | None = None  # a line that it is written along
    cell: Box | None = None  # of the table that it stands in
    taken: bool = False  # a view has claimed it
    read: bool = False  # it is part of a member
    of_stub: bool = False  # it is of the column or the rib in a foundation's detail

    @property
    def box(self) -> Box:
        return box_of(self.texts)

    @property
    def height(self) -> float:
        return self.texts[0].height

    @property
    def tabled(self) -> bool:
        return self.cell is not None

    @property
    def spaced(self) -> bool:
        return any(spec.spacings for spec in self.specs)

    @property
    def bare(self) -> bool:
        """Only a mark or a length, which may as well belong to a grid line or a dimension."""
        return not any(spec.diameter or spec.count or spec.spacings for spec in self.specs)

    @property
    def handles(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(text.handle for text in self.texts))

    @property
    def written(self) -> str:
        return " ".join(text.text for text in self.texts)


@dataclass(eq=False)
class Survey:
    sheet: Sheet
    notation: Notation
    claimed: set[Text] = field(default_factory=set)  # by a callout, title, dimension, note or table
    annotation: set[Segment | Circle] = field(default_factory=set)  # leaders and exploded dimensions
    headings: set[Text] = field(default_factory=set)  # the titles of views
    callouts: list[Callout] = field(default_factory=list)
    unit: float = 1.0  # mm in the unit of most written lengths

    @cached_property
    def in_inches(self) -> bool:
        """Then a length with no unit is in inches too, or in mm, but never in cm."""
        lengths = (
            m[0]
            for text in self.sheet.texts
            if '"' in (quoted := plain_quotes(text.text))
            for m in IMPERIAL.finditer(quoted)
        )
        return (
            sum(imperial_mm(length) > DIAMETERS[1] for length in lengths) > 1
        )  # bars alone may be in inches

    @cached_property
    def dimensions_in(self) -> Index[Dimension]:
        """With the exploded ones, so it is not to be asked for before those are found."""
        return Index(self.sheet.dimensions, lambda dimension: dimension.box)

    @property
    def units(self) -> tuple[float, ...]:
        """The mm in each unit that a length may be written in."""
        return (1.0, INCH) if self.in_inches else UNITS

    @property
    def words(self) -> Vocabulary:
        return self.notation.words

    def free_texts(self, box: Box | None = None) -> list[Text]:
        texts = self.sheet.texts if box is None else self.sheet.texts_in(box)
        return [text for text in texts if text not in self.claimed]

    def lines(self, box: Box) -> list[Segment]:
        return [
            segment
            for segment in self.sheet.segments_in(box)
            if segment.stroke.kind == "line" and segment not in self.annotation
        ]

    def spacing(self, written: float) -> float:
        """In mm. No bars lie at 15 mm or at 150 cm, whatever the sheet's unit."""
        if self.in_inches and written < 30:
            return round(written * INCH, 1)
        if written < 1:
            return written * 1000
        return written * 10 if written < 30 or (written < 50 and self.unit == 10) else written

    def length(self, written: float, about: float | None = None) -> float:
        """In mm: in the unit that brings it nearest to what is drawn, or else in the sheet's."""
        for unit in (self.unit, *self.units):
            if about and 0.4 < written * unit / about < 2.5:
                return written * unit
        return written * (1000.0 if written < 20 and written % 1 else self.unit)
