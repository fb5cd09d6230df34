"""What columns and stated beams share: the size from their sections, the cover and the effective depth."""

from collections.abc import Sequence

from checker.drawing.members import agreement
from checker.drawing.members.column.column_layout import face_ratio
from checker.drawing.members.cover import add_covers, effective_depth
from checker.drawing.members.cross_section import CrossSection
from checker.drawing.members.detailed import Detailed, add_section_bars, finish, sizes, written
from checker.drawing.notes.notes import Notes
from checker.model.members import Member
from checker.model.values import either


def set_size(member: Member, sections: Sequence[CrossSection], stated: Sequence[tuple[float, float]]) -> None:
    """Sections come first. Where the sizes differ, any of them may be the one at a place."""
    shown = [(section.width, section.height) for section in sections if section.width and section.height]
    sides = shown or list(stated)
    if member.kind == "column":
        sides = [(min(size), max(size)) for size in sides]
    member.b = member.h = written(None, "size")
    if sides and not any(section.section.irregular for section in sections):
        for name, values in zip(("b", "h"), zip(*sides, strict=True), strict=True):
            setattr(member, name, either(values, "size") if len(set(values)) > 1 else written(values[0]))
    member.round = any(section.section.round for section in sections)


def add_sections_and_depth(
    member: Member, detailed: Detailed, sections: list[CrossSection], notes: Notes, lowest: bool
) -> None:
    for section in sections:
        add_section_bars(member, detailed, section)
        member.tallies += agreement.against_callouts(section, by_face=member.kind == "beam")
    add_covers(member, sections, notes)
    main = sizes(member, False)
    layers = (
        max((section.rows(face) for section in sections for face in ("top", "bottom")), default=1)
        if member.kind == "beam"
        else 1
    )
    if member.kind == "beam" and not any(section.section.dots for section in sections):
        layers = 2
    member.h0 = effective_depth(member.h, member.cover, max(sizes(member, True), default=0.0), main, layers)
    for zone in member.stirrup_zones:
        zone.h0 = member.h0
        if main:
            zone.d_min, zone.d_max = min(main), max(main)
            zone.face_ratio = face_ratio(member, sections, main)
    if lowest and member.kind == "column":
        member.unmeasured["anchorages"] = "footing"
    finish(member, notes)
