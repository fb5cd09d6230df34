"""The member, where the readers meet the rules."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache

from checker.model.details import (
    Anchorage,
    BarRun,
    Bend,
    BentBar,
    Cover,
    Detail,
    Fault,
    Junction,
    Span,
    StirrupZone,
    Support,
    Tail,
)
from checker.model.facts import collection, facts_of, flag, number, text
from checker.model.layout import (
    CrossSection,
    Face,
    Flange,
    Gap,
    Hook,
    Joint,
    Lap,
    Piece,
    SpanEnd,
    Web,
)
from checker.model.loading import Loading
from checker.model.places import Sketch
from checker.model.plates import Edge, Layer
from checker.model.provisions import Provision
from checker.model.sheets import Page, Region
from checker.model.statements import (
    CountedZone,
    Counterpart,
    ModelledSteel,
    NotedLength,
    PlanMark,
    Restatement,
    ScheduleRow,
    SummaryRow,
    Tally,
    Unscheduled,
)
from checker.model.strength import ColumnLoad, Crack, Demand, Section, Size, StirrupDemand, Strip
from checker.model.values import Flag, Number, Text

# "loose" stands for the bars of an input that lie in no concrete.
KINDS = ("beam", "column", "slab", "wall", "footing", "pile_cap", "pile", "other", "loose")
FOUNDATIONS = ("footing", "pile_cap", "pile")
LINEAR = ("beam", "column", "pile")
BEAM = ("beam",)
UPRIGHT = ("column", "pile")
_OTHER = ("other",)
PLATES = ("slab", "wall", "footing", "pile_cap")


@dataclass(kw_only=True)
class Member:
    id: str = ""
    input: str = ""
    name: Text = text("the IFC Name, or the mark on a drawing")
    kind: Text = text("kind of member", choices=KINDS)
    storey: Text = text("name of its storey")
    b: Number = number("mm", "width: a beam's web, a column's shorter side, a wall's thickness")
    h: Number = number("mm", "depth: a column's longer side, a slab's thickness, a wall's height")
    length: Number = number("mm", "length as modelled or drawn")
    h0: Number = number("mm", "least effective depth at mid-span", kinds=LINEAR)
    hf: Number = number("mm", "thickness of the flange; 0 for none", kinds=BEAM)
    bf: Number = number("mm", "flange width there is, up to half-way to the next beams", kinds=BEAM)
    cover: Number = number("mm", "least cover to any bar", signed=True, missing="bars")
    bar_count: Number = number("", "bars in the member, doubles counted once")
    concrete: Text = text("concrete class", missing="concrete")
    steel: Text = text("grade of the main bars", missing="steel")
    stirrup_steel: Text = text("grade of the stirrups", missing="stirrup_steel")
    exposure: Text = text("exposure", missing="exposure")
    aggregate: Number = number("mm", "largest size of the aggregate", missing="aggregate")
    round: Flag = flag("its section is round")
    precast: Flag = flag("it is precast")
    drawn: bool = flag("it was read from a drawing", default=False)
    twisted: bool = flag("its forces include a torque", default=False)
    foundation: Flag = flag("it is part of the foundations")
    raft: Flag = flag("it is a foundation slab, and not a pad or a strip", default=False)

    bars: list[BarRun] = collection(BarRun, "all its bars, by role and size")
    bends: list[Bend] = collection(Bend, "the tightest bend of each group of bent bars")
    covers: list[Cover] = collection(Cover, "the least cover of each group of bars")
    stirrup_zones: list[StirrupZone] = collection(StirrupZone, "stirrups or ties by spacing", kinds=LINEAR)
    anchorages: list[Anchorage] = collection(
        Anchorage, "bars that enter a support", kinds=("beam", "column", *PLATES)
    )
    storeys: list[Span] = collection(Span, "clear heights between floors", kinds=("column",))
    spans: list[Span] = collection(
        Span, "clear spans and cantilevers; of a slab, only if drawn", kinds=("beam", "slab")
    )
    supports: list[Support] = collection(Support, "what carries the beam", kinds=BEAM)
    bent_bars: list[BentBar] = collection(BentBar, "inclined legs of bent-up bars", kinds=BEAM)
    tails: list[Tail] = collection(Tail, "ends of bent-up bars", kinds=BEAM)
    junctions: list[Junction] = collection(Junction, "where secondary beams bear on it", kinds=BEAM)
    faces: list[Face] = collection(Face, "bottom bars at mid-span, top bars at supports", kinds=BEAM)
    span_ends: list[SpanEnd] = collection(SpanEnd, "bottom bars carried into each support", kinds=BEAM)
    webs: list[Web] = collection(Web, "the side faces of each span", kinds=BEAM)
    flanges: list[Flange] = collection(Flange, "the slab on each side, level with its top", kinds=BEAM)
    gaps: list[Gap] = collection(Gap, "the tightest gap in each layer and between layers", kinds=LINEAR)
    hooks: list[Hook] = collection(Hook, "ends of stirrups, ties and links", kinds=LINEAR)
    laps: list[Lap] = collection(Lap, "lapped bars", kinds=LINEAR + PLATES)
    cross_sections: list[CrossSection] = collection(CrossSection, "the bars of each storey", kinds=UPRIGHT)
    joints: list[Joint] = collection(Joint, "where beams meet it", kinds=("column",))
    layers: list[Layer] = collection(Layer, "rows of bars, by face and direction", kinds=PLATES)
    edges: list[Edge] = collection(Edge, "the supports of its panels", kinds=("slab",))

    sections: Iterable[Section] = collection(
        Section, "every section, judged by span and stretched face", kinds=BEAM, swept=True
    )
    shear_sections: Iterable[Section] = collection(
        Section, "every section, judged by end of span", kinds=("beam", "column"), swept=True
    )
    cracks: Iterable[Crack] = collection(
        Crack, "every inclined crack, judged by end of span", kinds=("beam", "column"), swept=True
    )
    loads: Iterable[ColumnLoad] = collection(
        ColumnLoad, "every load point, judged by storey and axis", kinds=UPRIGHT, swept=True
    )
    strips: list[Strip] = collection(
        Strip, "the largest forces on each face", kinds=("slab", "footing", "pile_cap")
    )
    demands: list[Demand] = collection(Demand, "areas of main bars that the forces file gives", written=True)
    stirrup_demands: list[StirrupDemand] = collection(
        StirrupDemand, "areas of stirrups that it gives", written=True
    )
    sizes: list[Size] = collection(Size, "sizes that it gives", written=True)

    doubled: list[Fault] = collection(Fault, "bars modelled twice")
    misdeclared: list[Fault] = collection(Fault, "bars whose declared diameter is not the drawn one")
    stray: list[Fault] = collection(Fault, "bars in no concrete", kinds=("loose",))
    tallies: list[Tally] = collection(Tally, "bars drawn in a section, against what is written", written=True)
    restatements: list[Restatement] = collection(
        Restatement, "sizes that a drawing gives twice", written=True
    )
    counted_zones: list[CountedZone] = collection(
        CountedZone, "stirrups given by count and by spacing", written=True
    )
    schedule: list[ScheduleRow] = collection(ScheduleRow, "its rows in a bar schedule", written=True)
    unscheduled: list[Unscheduled] = collection(
        Unscheduled, "bars in its details that its schedule lacks", written=True
    )
    summary: list[SummaryRow] = collection(
        SummaryRow, "a bar schedule's totals by diameter", kinds=_OTHER, written=True
    )
    marks: list[PlanMark] = collection(PlanMark, "its mark, or those of a plan", written=True)
    counterparts: list[Counterpart] = collection(
        Counterpart, "its sizes against a plan or a model", written=True
    )
    modelled_steel: list[ModelledSteel] = collection(
        ModelledSteel, "its main bars against a model", written=True
    )
    noted_anchorages: list[NotedLength] = collection(
        NotedLength, "anchorage that a note gives", kinds=_OTHER, written=True
    )
    noted_laps: list[NotedLength] = collection(
        NotedLength, "laps that a note gives", kinds=_OTHER, written=True
    )

    # Collections that may lack items, with what is missing. Rules over them cannot pass.
    unmeasured: dict[str, str] = field(default_factory=dict)
    unread_bars: int = 0
    # Where it is no concrete, but what findings on a drawing's text belong to: "note", "plan" or "summary".
    # A note on cover has the kind of the members that it is for, so that their rules judge it.
    stands_for: str = ""
    silent: tuple[str, ...] = ()  # the collections that its detail leaves to the general notes
    use: str = ""  # what a drawing's notes would call it, where that is not its kind: "stair", "ground_beam"
    measured_from: tuple[str, ...] = ()  # the inputs that make up its model, where there are several
    bar_inputs: tuple[str, ...] = ()  # those of them that hold its bars
    sketch: Sketch | None = None
    region: Region | None = None  # on a drawing
    section_views: tuple[Region, ...] = ()
    pieces: list[Piece] = field(default_factory=list)  # of a beam; may be listed in `unmeasured`
    depths: tuple[tuple[float, Number], ...] = ()  # (station, h) along a beam whose depth varies
    loading: Loading | None = None
    parameters: dict[str, tuple[str, str]] = field(default_factory=dict)  # its own: (where set, as written)

    @property
    def listed_kind(self) -> str:
        """Its kind in the outputs."""
        return "other" if self.stands_for else str(self.kind)

    def details(self) -> Iterator[Detail]:
        for name, fact in facts_of(Member).items():
            if fact.type == "list" and not fact.swept:
                yield from getattr(self, name)
        for junction in self.junctions:
            yield from junction.hangers
        yield from self.pieces


@cache
def item_kinds() -> dict[str, type]:
    """The items of all collections, by the name that rules know them by: StirrupZone is stirrup_zone."""
    owners: list[type] = [Member]
    for owner in owners:
        owners += dict.fromkeys(f.item for f in facts_of(owner).values() if f.item and f.item not in owners)
    return {re.sub(r"\B([A-Z])", r"_\1", item.__name__).lower(): item for item in owners[1:]}


@dataclass(frozen=True)
class Unread:
    what: str
    where: str
    why: str


@dataclass
class Coverage:
    """How much of a drawing was read. The rows of bar schedules count toward none of it."""

    views: int = 0  # whose kind was recognised
    in_full: int = 0  # members
    in_part: int = 0
    not_read: int = 0
    texts: int = 0  # about bars
    texts_read: int = 0
    callouts: int = 0  # those of the texts that give a count or a spacing


@dataclass
class Reading:
    """What one input file held."""

    name: str
    sha256: str
    bars: int
    members: list[Member]
    unread: list[Unread]
    pages: list[Page] = field(default_factory=list)  # of a drawing
    coverage: Coverage | None = None  # of a drawing
    source: Callable[[], bytes] | None = None  # gives the file again, for a marked copy
    provisions: list[Provision] = field(default_factory=list)  # of a drawing's notes
    # It has the materials of those notes, for a job with no bars to judge them by.
    stand_in: Member | None = None
    plotted: bool = False  # it is a PDF

    @property
    def member_count(self) -> int:
        return sum(member.kind != "loose" and not member.stands_for for member in self.members)
