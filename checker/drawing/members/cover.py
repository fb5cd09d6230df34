"""Cover on a drawing, and the effective depth that follows from it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from checker.drawing.members.cross_section import CrossSection
from checker.drawing.members.detailed import NO_CALLOUT, sizes, written
from checker.drawing.notes.notes import Notes
from checker.model.details import Cover
from checker.model.members import Member
from checker.model.places import Place
from checker.model.values import (
    Number,
    Unknown,
    between,
    bounds,
    known,
    shown,
    total,
    unknown,
)

THICKEST_COVER = 75.0  # mm: no beam or column is taken to have more, where none is given


def stirrup_cover(
    kind: str, sections: Sequence[CrossSection], notes: Notes, stirrup: float, main: float
) -> tuple[Number, Place | None]:
    """The least cover to the outside of the stirrups, and where it is shown."""
    dimensioned = [(found, s) for s in sections if (found := s.written_cover(stirrup, main))]
    if dimensioned:
        (cover, box), section = min(dimensioned, key=lambda pair: bounds(pair[0][0]))
        return cover, section.place("section_cover", box)
    if noted := notes.covers_of(kind):
        noted = [note for note in noted if note.scope.bars == "stirrup"] or noted
        # A note seldom says whether it means the stirrups or the bars inside them.
        low = min(note.least - (note.scope.bars != "stirrup") * stirrup for note in noted)
        high = max(note.least - (note.scope.bars == "main") * stirrup for note in noted)
        single = len({note.least for note in noted}) == 1
        cover = written(low) if low == high else Unknown(("cover",), low, high, high if single else None)
        return cover, Place("noted_cover", region=noted[0].region)
    drawn = [(gap, s) for s in sections if (gap := s.drawn_cover(stirrup)) is not None]
    if drawn:
        cover, section = min(drawn, key=lambda pair: bounds(pair[0]))
        return cover, section.place("section_cover")
    return unknown("cover"), None


def add_covers(member: Member, sections: Sequence[CrossSection], notes: Notes) -> None:
    ties = [d for run in member.bars if run.role == "stirrup" and (d := known(run.diameter))]
    stirrup, main = min(ties, default=0.0), max(sizes(member, False), default=0.0)
    cover, place = stirrup_cover(str(member.kind), sections, notes, stirrup, main)
    member.cover = cover
    inside = total([cover, stirrup])
    if isinstance(inside, Unknown) and (drawn := shown(cover)) is not None:
        inside = replace(inside, drawn=drawn + stirrup)
    for run in {(run.role, known(run.diameter)): run for run in member.bars}.values():
        if run.role not in ("link", "other"):
            member.covers.append(
                Cover(
                    place=place or run.place,
                    role=run.role,
                    mark=run.mark,
                    diameter=run.diameter,
                    count=run.count,
                    depth=cover if run.role == "stirrup" else inside,
                    at_end=False,
                    load_bearing=unknown("bar_function")
                    if member.kind == "slab" and run.role == "horizontal"
                    else run.role not in ("side", "stirrup"),
                )
            )
    if not member.covers:
        member.unmeasured["covers"] = NO_CALLOUT


def effective_depth(
    depth: Number, cover: Number, stirrup: float, diameters: Sequence[float], layers: int
) -> Number:
    """Where there may be inner layers, they hold up to as much steel as the outer one."""
    if not diameters:
        return between(bounds(depth)[0] / 2, bounds(depth)[1], NO_CALLOUT) if known(depth) else depth
    thin, thick = bounds(cover)
    missing = {name for value in (depth, cover) if isinstance(value, Unknown) for name in value.missing}
    inner = (layers - 1) * (max(diameters) + max(30.0, *diameters)) / 2
    low = bounds(depth)[0] - min(thick, THICKEST_COVER) - stirrup - max(diameters) / 2 - inner
    high = bounds(depth)[1] - thin - stirrup - min(diameters) / 2
    if high == math.inf:
        return Unknown(tuple(sorted(missing)), max(low, 0.0))
    return between(
        max(low, 0.0), high, *(missing or {"layers"}), drawn=None if missing or layers > 1 else low
    )
