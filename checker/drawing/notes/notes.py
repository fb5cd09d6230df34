"""All that the notes of a sheet or a job say, and which of it holds for a member."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from checker.cad.sheet import Text
from checker.drawing.notes.covers import cover_in_table, covers_under
from checker.drawing.notes.grades import Grade, concrete_in, steel_in, without_cover
from checker.drawing.notes.lengths import length_in_table, lengths_under, topics_in
from checker.drawing.notes.tabled import figures_under, is_figure
from checker.drawing.tables.ruling import Ruling
from checker.drawing.texts.survey import Callout, Survey
from checker.model import values
from checker.model.provisions import Provision, grade_key, names_for
from checker.model.sheets import Region
from checker.model.values import Stated, Unknown, unknown
from checker.vocabulary import marks_of

_LONGEST_CAPTION = 90  # letters


@dataclass
class Notes:
    concrete: list[Grade] = field(default_factory=list)
    steel: list[Grade] = field(default_factory=list)
    provisions: list[Provision] = field(default_factory=list)  # those of this sheet
    elsewhere: list[Provision] = field(default_factory=list)  # those of the job's other sheets
    hangers: list[Callout] = field(default_factory=list)  # of a typical detail
    hangers_from: float = 0.0  # the least depth of beam that the detail is for
    hangers_mentioned: bool = False  # outside any beam's view
    use: str = ""  # what notes call the member that is being read, where that is not its kind
    name: str = ""  # its mark
    own: list[Provision] = field(default_factory=list)  # those that are written on its detail

    def over(self, others: list["Notes"]) -> "Notes":
        """A sheet's own notes, completed from the other sheets of the job."""
        merged = Notes(provisions=self.provisions)
        merged.elsewhere = [one for notes in others if notes is not self for one in notes.provisions]
        merged.hangers_mentioned = any(notes.hangers_mentioned for notes in others)
        merged.hangers_from = max((notes.hangers_from for notes in others), default=0.0)
        for name in ("concrete", "steel", "hangers"):
            setattr(
                merged, name, getattr(self, name) or [n for notes in others for n in getattr(notes, name)]
            )
        return merged

    def about(self, name: str, use: str = "") -> "Notes":
        return replace(self, name=name, use=use)

    def concrete_of(self, kind: str) -> values.Text:
        return _agreed(self._for_member(self.concrete, kind), "concrete")

    def steel_of(self, kind: str, transverse: bool, diameter: float | None) -> values.Text:
        bars = "stirrup" if transverse else "main"
        fitting = [
            grade
            for grade in self.steel
            if grade.scope.bars in ("", bars) and (diameter is None or grade.scope.takes(diameter))
        ]
        return _agreed(self._for_member(fitting, kind), "stirrup_steel" if transverse else "steel")

    def _for_member(self, grades: list[Grade], kind: str) -> list[Grade]:
        """The most precise of those that hold for it."""
        named = ([g for g in grades if name in g.scope.kinds] for name in names_for(self.use or kind))
        grades = next(filter(None, named), []) + [grade for grade in grades if not grade.scope.kinds]
        best = max((grade.scope.precision for grade in grades), default=0)
        return [grade for grade in grades if grade.scope.precision == best]

    def covers_of(self, kind: str, face: str = "") -> list[Provision]:
        """What its detail says comes first, then a note with its mark, then this sheet's notes."""
        sheets = [
            [p for p in found if p.topic == "cover" and (not face or p.scope.face in ("", face))]
            for found in (self.provisions, self.elsewhere)
        ]
        tiers = [[p for p in self.own if not face or p.scope.face in ("", face)]]
        tiers.append([p for found in sheets for p in found if p.scope.marks & marks_of(self.name)])
        for found in ([p for p in found if not p.scope.marks] for found in sheets):
            tiers += [[p for p in found if name in p.scope.kinds] for name in names_for(self.use or kind)]
            tiers.append([p for p in found if not p.scope.kinds])
        covers = next(filter(None, tiers), [])
        return [p for p in covers if face and p.scope.face == face] or covers

    def regions(self) -> list[Region]:
        return [grade.region for grade in (*self.concrete, *self.steel)] + [p.region for p in self.provisions]

    def disagreements(self) -> list[list[Grade]]:
        """Notes that give different grades for the same members and bars."""
        alike: dict[object, list[Grade]] = defaultdict(list)
        for name, grades in (("concrete", self.concrete), ("steel", self.steel)):
            for grade in grades:
                alike[name, grade.scope].append(grade)
        return [grades for grades in alike.values() if isinstance(_agreed(grades, ""), Unknown)]


def _agreed(grades: Sequence[Grade], missing: str) -> values.Text:
    names = {grade_key(grade.name) for grade in grades}
    return Stated(grades[0].name, "written") if len(names) == 1 else unknown(missing)


def read_notes(survey: Survey, ruling: Ruling) -> Notes:
    notes, words = Notes(), survey.words
    texts = [text for text in survey.free_texts() if not text.dimension and re.search("[a-z]{2}", text.plain)]
    notes.provisions = list(_provisions(ruling, texts))
    for text in texts:
        # A grade beside a length only says what that length is for.
        if text in survey.claimed:
            continue
        if words.says("concrete", without_cover(survey, text.plain)):
            notes.concrete += concrete_in(survey, text)
        if words.pattern(r"(?<![a-z\d])<steel_grade>(?![a-z\d])").search(text.plain):
            notes.steel += steel_in(survey, text)
    return notes


def _provisions(ruling: Ruling, texts: list[Text]) -> Iterator[Provision]:
    """A table is read first, so that its rows are not taken for the lines of a list."""
    survey, tabled = ruling.survey, set[Text]()
    captions = [t for t in texts if survey.words.says("cover", t.plain) or topics_in(survey, t.plain)]
    for caption in (text for text in captions if len(text.text) < _LONGEST_CAPTION):
        read = cover_in_table if survey.words.says("cover", caption.plain) else length_in_table
        for cell in list(figures_under(ruling, caption)):
            if found := list(read(survey, cell)):
                own = [cell.text, *(text for one in (*cell.row, *cell.column) for text in one.texts)]
                tabled.update([caption, *own])
                survey.claimed.add(cell.text)
                yield from found
    survey.claimed |= {text for text in tabled if text not in captions or is_figure(text.plain)}
    for caption in (text for text in captions if text not in tabled):
        if survey.words.says("cover", caption.plain):
            yield from covers_under(survey, caption)
        if topics_in(survey, caption.plain):
            yield from lengths_under(survey, caption)


def with_surfaces(provisions: list[Provision], elsewhere: list[Provision]) -> list[Provision]:
    """Where plain bars have a note of their own, one that names no surface is for the ribbed ones."""
    plain = {p.topic for p in (*provisions, *elsewhere) if p.scope.surface == "plain"}
    return [
        replace(p, scope=replace(p.scope, surface="ribbed"))
        if p.topic in plain
        and p.general
        and not (p.scope.surface or p.scope.steel or p.scope.bars == "stirrup")
        else p
        for p in provisions
    ]
