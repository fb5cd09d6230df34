"""Gives each general note a member of its own, with the job's bars, for the rules to judge it by."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from checker.coordination.scopes import is_for_bars, is_for_member, is_surely_for
from checker.model.details import TRANSVERSE, BarRun, Bend, Cover
from checker.model.layout import Hook
from checker.model.members import Member, Reading
from checker.model.places import Place
from checker.model.provisions import Provision, names_for
from checker.model.sheets import Region
from checker.model.statements import NotedLength
from checker.model.values import Number, Stated, Unknown, between, bounds, known, unknown

_LONGEST_NAME = 70  # letters
_CONTEXT = (
    "concrete",
    "exposure",
    "aggregate",
    "precast",
    "foundation",
    "parameters",
    "steel",
    "stirrup_steel",
)
_LENGTHWISE = ("top", "bottom", "vertical", "bent-up")
_KIND_OF = {"stair": "slab", "ground_beam": "beam", "lintel": "beam"}


def add_notes(readings: Sequence[Reading]) -> None:
    members = [m for reading in readings for m in reading.members if m.kind not in ("other", "loose")]
    taken: set[str] = set()
    for reading in readings:
        # One line, or one cell of a table, may say several things of one topic.
        notes: dict[tuple[Region, str], list[Provision]] = defaultdict(list)
        # One that names a member's mark is judged on that member.
        for provision in (provision for provision in reading.provisions if not provision.scope.marks):
            notes[provision.region, provision.topic].append(provision)
        for provisions in notes.values():
            assert reading.stand_in
            for member in _members_of(provisions, members, reading.stand_in):
                while member.id in taken:
                    member.id += "~"
                taken.add(member.id)
                member.input = reading.name
                reading.members.append(member)


def _members_of(provisions: list[Provision], job: list[Member], stand_in: Member) -> Iterator[Member]:
    """One for each concrete that the note is for; on cover, for each kind of member too."""
    first, notes = provisions[0], dict[tuple[object, ...], Member]()
    for provision in provisions:
        governed = [member for member in job if is_for_member(provision.scope, member)]
        for member in governed if _has_kind(provision, job) else _stand_ins(provision, stand_in):
            runs = {(run.role, bounds(run.diameter), known(run.steel)): run for run in member.bars}
            bars = [run for run in runs.values() if known(run.diameter) and _concerns(provision, member, run)]
            if not bars:
                continue
            place = (member.kind, known(member.foundation), known(member.exposure))
            key = (known(member.concrete), *(place if first.topic == "cover" else ()))
            note = notes[key] = notes.get(key) or _note(first, member)
            note.h = max(note.h, member.h, key=lambda depth: bounds(depth)[0])
            for run in bars:
                _add(note, provision, member, run)
    yield from notes.values()


def _has_kind(provision: Provision, job: list[Member]) -> bool:
    """The job has such members, with bars. If it has none, the note is still judged."""
    by_kind = replace(provision.scope, concrete=frozenset())
    read = (member for member in job if any(run.role in _LENGTHWISE for run in member.bars))
    return any(is_for_member(by_kind, member) for member in read)


def _stand_ins(provision: Provision, stand_in: Member) -> list[Member]:
    uses = sorted(provision.scope.kinds) or ["beam"]
    members = [replace(stand_in, kind=_KIND_OF.get(use, use), use=use) for use in uses]
    for member in members:
        member.foundation = "footing" in names_for(member.use)
        if member.kind not in ("beam", "column", "pile"):
            member.bars = [run for run in member.bars if run.role not in TRANSVERSE][:1]
    return [member for member in members if is_for_member(provision.scope, member)]


def _concerns(provision: Provision, member: Member, run: BarRun) -> bool:
    role = known(run.role)
    if provision.topic == "cover":
        return role not in ("link", "other") and provision.scope.face in ("", role)
    if provision.topic in ("anchorage", "lap"):
        if not _may_carry_load(member, run):
            return False
        return (
            role in _LENGTHWISE and provision.scope.face in ("", role) and is_for_bars(provision.scope, run)
        )
    return is_for_bars(provision.scope, run)


def _note(provision: Provision, governed: Member) -> Member:
    text = provision.text.lstrip("-+*• ")
    name = text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1].rstrip()}…"
    kind = governed.kind if provision.topic == "cover" else "other"
    note = Member(
        id=f"note:{provision.topic}:{name}", name=name, kind=kind, drawn=True, region=provision.region
    )
    note.stands_for, note.round = "note", False
    for fact in _CONTEXT:
        setattr(note, fact, getattr(governed, fact))
    return note


def _add(note: Member, provision: Provision, member: Member, run: BarRun) -> None:
    diameter = bounds(run.diameter)[0]
    length: Number = Stated(provision.length(diameter), "written")
    if not is_surely_for(provision.scope, member, run):
        length = unknown("steel" if known(member.concrete) or not provision.scope.concrete else "concrete")
    bars: dict[str, Any] = {name: getattr(run, name) for name in ("role", "diameter", "steel", "ribbed")}
    bars["place"] = Place("note", region=provision.region)
    if provision.topic == "cover":
        main = known(run.role) in _LENGTHWISE and (not member.layers or True in _functions(member, run))
        load_bearing = main or (known(run.role) not in ("side", "stirrup") and unknown("bar_function"))
        depth = _cover(provision, member, run)
        note.covers.append(Cover(depth=depth, at_end=False, load_bearing=load_bearing, **bars))
    elif provision.topic == "bend":
        note.bends.append(Bend(mandrel=length, **bars))
    elif provision.topic == "hook":
        note.hooks.append(Hook(tail=length, angle=provision.angle or unknown("mandrel"), **bars))
    else:
        # Bottom bars may end in a simple support, where far less is needed.
        bars["role"] = "bottom" if provision.scope.face == "bottom" else "other"
        noted = NotedLength(length=length, tension=provision.scope.stress != "compression", **bars)
        (note.noted_laps if provision.topic == "lap" else note.noted_anchorages).append(noted)


def _functions(member: Member, run: BarRun) -> set[bool | None]:
    """Whether a plate's bars of that size carry load, in each of their layers."""
    alike = (
        layer
        for layer in member.layers
        if (layer.role, known(layer.diameter)) == (run.role, known(run.diameter))
    )
    return {known(layer.main) for layer in alike}


def _may_carry_load(member: Member, run: BarRun) -> bool:
    return _functions(member, run) != {False}


def _cover(provision: Provision, member: Member, run: BarRun) -> Number:
    """A note seldom says whether it means the stirrups or the bars inside them."""
    ties = [bounds(other.diameter)[0] for other in member.bars if other.role == "stirrup"]
    stirrup, bars = min(ties, default=0.0), provision.scope.bars
    low = provision.least - stirrup * (bars != "stirrup")
    high = provision.least - stirrup * (bars == "main")
    inside = 0.0 if run.role == "stirrup" else stirrup
    depth = between(low + inside, high + inside, "cover")
    return depth if isinstance(depth, Unknown) else Stated(low + inside, "written")
