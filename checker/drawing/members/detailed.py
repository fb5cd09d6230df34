"""What every kind of drawn member has: marks, bars, cover, bends and materials."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from checker.drawing.members.cross_section import CrossSection
from checker.drawing.notes.notes import Notes
from checker.drawing.texts.notation import Spec
from checker.drawing.texts.survey import Survey
from checker.drawing.texts.titles import Title
from checker.model.details import TRANSVERSE, BarRun, Bars, Bend
from checker.model.members import Member
from checker.model.places import Place
from checker.model.sheets import Overlay, Region
from checker.model.values import (
    Number,
    Stated,
    Text,
    Unknown,
    assumed,
    known,
    steel_area,
    total,
    unknown,
)

NO_CALLOUT = "callout"
_USUAL_BARS = (("bottom", 12.0), ("bottom", 20.0), ("stirrup", 8.0))


@dataclass(frozen=True)
class Mention:
    """Bars of one mark in a detail, for the schedule to be checked against."""

    mark: str
    diameter: float
    count: tuple[float, float]  # at least, at most
    place: Place
    length: float | None = None
    repeats: bool = False  # they may be bars that another mention counts too


@dataclass(eq=False)
class Detailed:
    """The members under one title: a beam, a slab, or the storeys of a column."""

    survey: Survey
    name: str
    members: list[Member] = field(default_factory=list)
    mentions: list[Mention] = field(default_factory=list)
    overlays: list[Overlay] = field(default_factory=list)
    copies: int | None = None
    marked: bool = False  # its name is a mark that its title gives
    sizes: list[tuple[float, float]] = field(default_factory=list)  # those of its title
    understood: bool = True  # no line or callout of its elevation is left over
    complete: bool = True  # every bar in it has been read, with its mark

    @staticmethod
    def titled(survey: Survey, title: Title | None, name: str = "") -> "Detailed":
        """`name` is for a member that its title gives no mark, or not all of its marks."""
        detailed = Detailed(survey, name or (title.name if title else ""))
        alike = len(detailed.name.split("="))
        detailed.copies = (title and title.copies) or (alike if alike > 1 else None)
        detailed.marked, detailed.sizes = (title.marked, title.sizes) if title else (False, [])
        return detailed

    def is_read_in_full(self, member: Member) -> bool:
        has_bars = any(run.role not in TRANSVERSE for run in member.bars)
        return self.understood and has_bars and "stirrup_zones" not in member.unmeasured

    def add(self, kind: str, region: Region, storey: str = "", name: str = "") -> Member:
        """`name` is for a storey that has a mark of its own."""
        name = name or self.name
        member = Member(
            id=":".join(filter(None, (kind, name or "untitled", storey))),
            name=name or unknown("title"),
            kind=kind,
            storey=storey or unknown("title"),
            round=False,
            drawn=True,
            precast=assumed(False, "cast_in_place"),
            foundation=False,
            region=region,
        )
        self.members.append(member)
        return member

    def mention(self, spec: Spec, count: tuple[float, float], place: Place, repeats: bool = False) -> None:
        self.complete &= bool(spec.mark) or repeats
        if spec.mark and spec.diameter:
            length = self.survey.length(spec.length) if spec.length else None
            self.mentions.append(Mention(spec.mark, spec.diameter, count, place, length, repeats))


def written(value: float | None, missing: str = NO_CALLOUT) -> Number:
    return Stated(value, "written") if value else unknown(missing)


def described(spec: Spec, role: str, **instead: object) -> dict[str, Any]:
    """The fields of any group of bars."""
    mark: Text = Stated(spec.mark.upper(), "written") if spec.mark else unknown("mark")
    count = written(spec.total) if spec.total else Unknown((NO_CALLOUT,), 1.0)
    return {"role": role, "mark": mark, "diameter": written(spec.diameter), "count": count, **instead}


def bar_run(spec: Spec, role: str, place: Place, survey: Survey) -> BarRun:
    run = BarRun(place=place, **described(spec, role))
    if spec.total and spec.diameter:
        run.area = steel_area([(spec.diameter, spec.total)])
    if spec.length:
        run.length = written(survey.length(spec.length))
    if len(spec.spacings) == 1:
        run.spacing = written(survey.spacing(spec.spacings[0]))
    return run


def add_section_bars(member: Member, detailed: Detailed, section: CrossSection) -> None:
    """What a section calls out. Bars that the member has already are only noted."""
    member.section_views += (Region(section.survey.sheet, section.box, section.section.view),)
    for one in section.called:
        spec = one.spec
        if not spec.diameter:
            continue
        place = section.place("bars", one.callout.box, (one.callout,))
        role = "vertical" if member.kind == "column" and one.role not in TRANSVERSE else one.role
        alike = [
            run
            for run in member.bars
            if (
                known(run.mark) == spec.mark.upper()
                if spec.mark and known(run.mark)
                else (run.role, known(run.diameter)) == (role, spec.diameter)
            )
        ]
        if not member.spans and {role, *(run.role for run in alike)} == {"top", "bottom"}:
            alike = [run for run in alike if run.role == role]  # one mark may serve both faces
        if not alike and role in ("top", "bottom"):
            alike = [
                run for run in member.bars if run.role == "bent-up" and known(run.diameter) == spec.diameter
            ]
        if not alike:
            member.bars.append(bar_run(spec, role, place, section.survey))
        least = 0 if alike or role in TRANSVERSE else spec.total or 0
        detailed.mention(
            spec,
            (least, 0 if alike and all(known(run.mark) for run in alike) else math.inf),
            place,
            repeats=True,
        )
        one.callout.read = True


def sizes(member: Member, transverse: bool) -> list[float]:
    runs = (run for run in member.bars if (run.role in TRANSVERSE) == transverse and run.role != "other")
    return [diameter for run in runs if (diameter := known(run.diameter))]


def finish(member: Member, notes: Notes, bent: Iterable[BarRun] = ()) -> None:
    """Bends, the count of bars, and the materials."""
    runs = [run for run in member.bars if run.role in TRANSVERSE] + list(bent)
    for run in {(run.role, known(run.diameter)): run for run in runs}.values():
        # A drawing's corners are symbols: they do not show the mandrel.
        bend = Bend(place=run.place, role=run.role, mark=run.mark, diameter=run.diameter, count=run.count)
        bend.mandrel = unknown("mandrel")
        member.bends.append(bend)
    member.bar_count = total(run.count for run in member.bars) if member.bars else Unknown((NO_CALLOUT,))
    give_materials(member, notes)


def give_materials(member: Member, notes: Notes) -> None:
    kind, member.use = str(member.kind), notes.use
    member.concrete = notes.concrete_of(kind)
    member.steel = notes.steel_of(kind, False, max(sizes(member, False), default=None))
    member.stirrup_steel = notes.steel_of(kind, True, min(sizes(member, True), default=None))
    for bars in member.details():
        if isinstance(bars, Bars):
            bars.steel = notes.steel_of(kind, bars.role in TRANSVERSE, known(bars.diameter))
            if isinstance(bars.steel, Unknown):
                bars.ribbed = bars.steel


def stand_in(notes: Notes) -> Member:
    """With usual bars in the notes' materials, to judge the notes by where a job has no such members."""
    member = Member(kind="beam", drawn=True, precast=assumed(False, "cast_in_place"))
    member.bars = [BarRun(role=role, diameter=assumed(size, "usual_bars")) for role, size in _USUAL_BARS]
    give_materials(member, notes)
    return member
