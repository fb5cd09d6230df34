"""Makes a member from what is stated about it: its size, its stirrups and its bars, with no stations."""

import math
from collections.abc import Sequence

from checker.drawing.members import agreement
from checker.drawing.members.beam.layout import lay_out_sections, shape_stirrups
from checker.drawing.members.column.column_layout import add_cross_section
from checker.drawing.members.complete import add_sections_and_depth, set_size
from checker.drawing.members.cross_section import Called, CrossSection
from checker.drawing.members.detailed import NO_CALLOUT, Detailed, bar_run, described, give_materials, written
from checker.drawing.members.fit import Fit
from checker.drawing.members.laps import NO_LAP
from checker.drawing.members.marks import complete_by_mark, mark_diameters
from checker.drawing.members.roles import roles_of
from checker.drawing.members.zones import legs
from checker.drawing.notes.notes import Notes
from checker.drawing.tables.entries import Entry, Listing
from checker.model.details import TRANSVERSE, Span, StirrupZone
from checker.model.members import Member
from checker.model.places import Place
from checker.model.sheets import Box, Region
from checker.model.values import Unknown, bounds, known, steel_area

_NEED_ELEVATION = ("anchorages", "junctions", "bent_bars", "tails")


def read_listing(listing: Listing, notes: Notes) -> Detailed:
    detailed = Detailed.titled(listing.survey, listing.title)
    detailed.understood = not listing.lines_left
    complete_by_mark([callout for entry in listing.entries for callout in entry.every_callout])
    for number, entry in enumerate(listing.entries, 1):
        storey = entry.storey or listing.title.storey or (str(number) if len(listing.entries) > 1 else "")
        shown = Box.of([section.box for section in entry.sections] or [entry.box])
        view = Box.of([entry.box, *(section.view for section in entry.sections)])
        member = detailed.add(listing.kind, Region(listing.survey.sheet, shown, view), storey)
        _fill(member, detailed, listing, entry, notes)
    detailed.members[0].restatements += mark_diameters(detailed)
    return detailed


def _fill(member: Member, detailed: Detailed, listing: Listing, entry: Entry, notes: Notes) -> None:
    sizes = entry.sizes or listing.title.sizes
    size = sizes[0] if len(sizes) == 1 else None
    sections = [CrossSection(section, size, listing.kind == "beam") for section in entry.sections]
    set_size(member, sections, sizes)
    member.length = written(entry.height, "size")
    if listing.kind == "column" and entry.height:
        place = Place("storey", region=member.region)
        member.storeys = [Span(place=place, start=0.0, end=member.length, cantilever=False)]
    for section in sections if size else ():
        member.restatements += agreement.restated_size(section, sizes[0], sizes[0])

    called = roles_of(entry, sections, listing.kind)
    _add_stirrups(member, detailed, called, sections)
    _add_bars(member, detailed, called, entry)
    told = {one.callout for one in called if one.spec.diameter}
    unread = entry.unparsed or any(
        callout not in told and not callout.bare for callout in entry.every_callout
    )
    if unread or entry.blank or not member.stirrup_zones:
        member.unmeasured["stirrup_zones"] = "unread" if unread else NO_CALLOUT
        detailed.complete = False
    add_sections_and_depth(member, detailed, sections, notes, lowest=entry is listing.entries[0])
    if listing.kind == "beam":
        member.unmeasured |= dict.fromkeys(_NEED_ELEVATION, "elevation")
        lay_out_sections(member, sections)
    else:
        fit = Fit(member, sections)
        bars = [one for one in called if one.role == "vertical" and one.callout in entry.callouts]
        # Those with leaders are of a section that was not recognised, and may repeat the list.
        listed = listing.tabled and not unread and len({bool(one.callout.leader) for one in bars}) < 2
        add_cross_section(member, sections, [one.spec for one in bars], fit, listed)
        member.cross_sections[0].H = written(entry.height, "elevation")
        member.unmeasured["laps"] = NO_LAP
        shape_stirrups(member, sections, fit)
    member.silent = () if listing.lines_left else ("anchorages", "laps")
    give_materials(member, notes)


def _place(member: Member, what: str, one: Called) -> Place:
    assert member.region
    region = Region(member.region.paper, one.callout.box, member.region.view)
    return Place(what, ids=one.callout.handles, region=region)


def _add_stirrups(
    member: Member, detailed: Detailed, called: list[Called], sections: Sequence[CrossSection]
) -> None:
    height = known(member.length)
    spaced = [one for one in called if one.role == "stirrup" and one.spec.spacings and one.spec.diameter]
    ranged = [one for one in spaced if one.callout.dimension]
    given = {(one.spec.diameter, spacing) for one in ranged for spacing in one.spec.spacings}
    zones = {(one.spec.diameter, s, one.callout.dimension): one for one in ranged for s in one.spec.spacings}
    marks = {one.spec.mark for one in ranged} - {""}
    # Where the ranges have marks, another mark is of ties elsewhere, as in the footing.
    for one in (one for one in spaced if not marks or one.spec.mark in (*marks, "")):
        zones |= {
            (one.spec.diameter, s, None): one
            for s in one.spec.spacings
            if (one.spec.diameter, s) not in given
        }
    for (_, spacing, _), one in zones.items():
        section = next((s for s in sections if one.callout in s.section.callouts), next(iter(sections), None))
        place = (
            section.place("zone", Box.of([section.box, one.callout.box]), (one.callout,))
            if section
            else _place(member, "zone", one)
        )
        zone = StirrupZone(
            place=place, spacing=written(detailed.survey.spacing(spacing)), **described(one.spec, "stirrup")
        )
        zone.start = zone.end = Unknown(("zone_length",), 0.0, height or math.inf)
        if height and len(zones) == 1 and ranged:
            zone.start, zone.end = 0.0, height
        zone.legs = legs(one.spec, section, member)
        zone.area = steel_area([(zone.diameter, bounds(zone.legs)[0])])
        if one.spec.count and len(one.spec.spacings) == 1:
            zone.count = written(one.spec.count)
        member.stirrup_zones.append(zone)


def _add_bars(member: Member, detailed: Detailed, called: list[Called], entry: Entry) -> None:
    """A callout with a length is the one that counts the bars of its mark. Others may repeat it."""
    counting_first = sorted(called, key=lambda one: not one.counts)
    for one in (one for one in counting_first if one.spec.diameter):
        spec, place = one.spec, _place(member, "bars", one)
        if not one.counts and one.callout not in entry.callouts:
            continue  # its section adds it
        repeats = any(
            (run.role, known(run.diameter)) == (one.role, spec.diameter)
            and known(run.mark) in (None, spec.mark.upper() or known(run.mark))
            and (one.role in TRANSVERSE or known(run.count) == spec.total)
            for run in member.bars
        )
        if one.counts or not repeats:
            member.bars.append(bar_run(spec, one.role, place, detailed.survey))
        count = spec.total or 0
        detailed.mention(
            spec, (count, count) if one.counts else (0, 0 if repeats else math.inf), place, not one.counts
        )
        one.callout.read = True
