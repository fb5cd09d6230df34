"""Makes columns, storey by storey: from an elevation with its sections, or from sections alone."""

import math
from collections.abc import Sequence

from checker.drawing.members import agreement
from checker.drawing.members.beam.layout import lay_out_sections, shape_stirrups
from checker.drawing.members.column.column_layout import add_cross_section, face_ratio, frame
from checker.drawing.members.cover import add_covers, effective_depth
from checker.drawing.members.cross_section import CrossSection
from checker.drawing.members.detailed import (
    NO_CALLOUT,
    Detailed,
    add_section_bars,
    bar_run,
    described,
    finish,
    give_materials,
    sizes,
    written,
)
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.fit import Fit
from checker.drawing.members.framing import Bay, find_bays
from checker.drawing.members.laps import NO_LAP, add_column_laps
from checker.drawing.members.marks import complete_by_mark, mark_diameters
from checker.drawing.members.shapes import inner_lines, lines_at, shape_of
from checker.drawing.members.zones import Cut, add_zone, find_zones, legs, position
from checker.drawing.texts.notation import Spec
from checker.drawing.texts.notes import Notes
from checker.drawing.texts.titles import Title, names_storey
from checker.drawing.views.bands import Band
from checker.drawing.views.cells import Cell
from checker.model.details import Span, StirrupZone
from checker.model.members import Member
from checker.model.sheets import Box, Region
from checker.model.values import Unknown, bounds, known, steel_area


def read_column(band: Band, notes: Notes, name: str = "") -> Detailed:
    title = band.titles[0] if band.titles else None
    size = title.sizes[0] if title and len(title.sizes) == 1 else None
    sections = {section: CrossSection(section, size) for _, section in band.cuts}
    complete_by_mark([*band.callouts, *band.pulled, *(c for section in sections for c in section.callouts)])
    cuts: list[Cut] = [(x, sections[section]) for x, section in band.cuts]
    bays = find_bays(band)
    sides = [side for section in sections.values() for side in (section.width, section.height) if side]
    view = Elevation(band, [*(size or ()), *sides])
    detailed = Detailed.titled(band.survey, title, name)
    storeys = []
    for number, bay in enumerate(bays, 1):
        storey = _storey_name(band, bay) or (str(number) if len(bays) > 1 else title.storey if title else "")
        own = [(x, section) for x, section in cuts if x is None or bay.low <= x <= bay.high]
        if not own and len(sections) == 1:
            own = [(None, cuts[0][1])]
        member, specs = _storey(view, detailed, bay, own, storey, size)
        shown = list(dict.fromkeys(section for _, section in own))
        _complete(member, detailed, shown, notes, number == 1)
        storeys.append((member, bay, shown, specs))
    for callout in [*band.pulled, *(c for c in band.callouts if not c.read)]:
        spec = callout.specs[0]
        alike = [m for m in detailed.mentions if (m.mark, m.diameter) == (spec.mark, spec.diameter)]
        if detailed.members and (alike or (spec.diameter and not callout.spaced)):
            # Starter bars, ties within the joints, and sketches of bars that the storeys have.
            place = view.place("bars", callout.box, [callout])
            detailed.members[0].bars += [bar_run(spec, "other", place, band.survey)] * (not alike)
            detailed.mention(spec, (0, math.inf), place, repeats=True)
            callout.read = True
    unread = band.unparsed or any(
        not c.read and not c.bare and any(b.low < position(c, view) < b.high for b in bays)
        for c in band.callouts
    )
    for member in detailed.members if unread else ():
        member.unmeasured["stirrup_zones"] = "unread"
    detailed.complete &= not unread
    lines = [shape_of(path, band) for path in inner_lines(band)]
    below = [
        d for m in detailed.members for run in m.bars if run.role == "other" and (d := known(run.diameter))
    ]
    for member, bay, shown, specs in storeys:
        view.origin, fit = bay.low, Fit(member, shown)
        add_cross_section(member, shown, specs, fit)
        frame(member, view, bay)
        add_column_laps(member, view, bay, lines, fit, sizes(member, False) + below)
        shape_stirrups(member, shown, fit)
        give_materials(member, notes)
        below = sizes(member, False)
    if detailed.members:
        detailed.members[0].restatements += mark_diameters(detailed)
    return detailed


def _storey_name(band: Band, bay: Bay) -> str:
    """The floor that it stands on, or a name written beside it."""
    height = band.survey.sheet.height
    box = Box(band.box.x0 - 30 * height, bay.reach[0], band.box.x1 + 30 * height, bay.high - 3 * height)
    named = [t for t in band.survey.free_texts(box) if names_storey(band.survey, t)]
    return min(named, key=lambda text: text.box.gap(band.box)).text if named else ""


def _storey(
    view: Elevation,
    detailed: Detailed,
    bay: Bay,
    cuts: list[Cut],
    storey: str,
    size: tuple[float, float] | None,
) -> tuple[Member, list[Spec]]:
    """Also the bars that the elevation calls out in it."""
    band = view.band
    view.origin = bay.low
    box = view.stretch(bay.low, bay.high)
    member = detailed.add("column", Region(band.survey.sheet, box, band.view), storey)
    _size(member, [section for _, section in cuts], size)
    member.length = view.ruler.length(bay.low, bay.high)
    member.storeys = [
        Span(
            place=view.place("storey", box),
            start=0.0,
            end=member.length,
            length=member.length,
            cantilever=False,
        )
    ]
    seen: dict[Spec, None] = {}
    for callout in band.callouts:
        paths, across = lines_at(band, callout)
        if callout.spaced or across or not bay.low <= position(callout, view) <= bay.high:
            continue
        for spec in (spec for spec in callout.specs if spec.diameter):
            place = view.place("bars", paths[0].box if paths else callout.box, [callout])
            member.bars += [bar_run(spec, "vertical", place, band.survey)] * (spec not in seen)
            seen[spec] = None
            # An elevation's callout may count only the bars of the face that it shows.
            detailed.mention(spec, (spec.total or 0, math.inf), place, repeats=True)
            callout.read = True
    ties = [callout for callout in band.callouts if callout.spaced and "link" not in callout.words]
    zones, filled = find_zones(view, bay, ties, cuts, [])
    for zone in zones:
        add_zone(view, zone, cuts[0][1] if cuts else None, member, detailed)
    if not filled:
        member.unmeasured["stirrup_zones"] = NO_CALLOUT
        detailed.complete = False
    for x, section in cuts:
        if x is not None:
            member.restatements += agreement.restated_stirrups(section, zones, x, 0.3 * band.main.depth)
        if size:
            member.restatements += agreement.restated_size(section, size, size)
    return member, list(seen)


def read_cells(title: Title, cells: Sequence[Cell], notes: Notes) -> Detailed:
    """A member that is shown only by sections: a column's storeys in a table, or a beam's ends and middle."""
    survey = cells[0].section.survey
    detailed = Detailed.titled(survey, title)
    kind = "beam" if title.kind == "beam" else "column"
    size = title.sizes[0] if len(title.sizes) == 1 else None
    complete_by_mark([callout for cell in cells for callout in cell.section.callouts])
    groups = (
        [list(cells)]
        if kind == "beam"
        else [[cell] for cell in sorted(cells, key=lambda c: c.section.box.y0)]
    )
    for number, group in enumerate(groups, 1):
        sections = [CrossSection(cell.section, size) for cell in group]
        storey = group[0].storey or title.storey or (str(number) if len(groups) > 1 else "")
        view = Box.of(cell.section.view for cell in group)
        member = detailed.add(kind, Region(survey.sheet, Box.of(s.box for s in sections), view), storey)
        _size(member, sections, size)
        member.length = written(group[0].height, "size")
        if kind == "column" and group[0].height:
            member.storeys = [
                Span(place=sections[0].place("storey"), start=0.0, end=member.length, cantilever=False)
            ]
        for section in sections:
            _ties_of(member, detailed, section, known(member.length))
            if size:
                member.restatements += agreement.restated_size(section, size, size)
        if any(cell.unparsed for cell in group) or not member.stirrup_zones:
            member.unmeasured["stirrup_zones"] = "unread" if member.stirrup_zones else NO_CALLOUT
            detailed.complete = False
        if kind == "beam":
            member.unmeasured |= dict.fromkeys(("anchorages", "junctions"), "elevation")
        _complete(member, detailed, sections, notes, number == 1)
        if kind == "beam":
            lay_out_sections(member, sections)
        else:
            fit = Fit(member, sections)
            add_cross_section(member, sections, [], fit)
            member.cross_sections[0].H = written(group[0].height, "elevation")
            member.unmeasured["laps"] = NO_LAP
            shape_stirrups(member, sections, fit)
        give_materials(member, notes)
    detailed.members[0].restatements += mark_diameters(detailed)
    return detailed


def _size(member: Member, sections: Sequence[CrossSection], size: tuple[float, float] | None) -> None:
    b, h = (sections[0].width, sections[0].height) if sections else size or (None, None)
    if member.kind == "column" and b and h:
        b, h = sorted((b, h))
    member.b, member.h = written(b, "size"), written(h, "size")
    member.round = any(section.section.round for section in sections)


def _ties_of(member: Member, detailed: Detailed, section: CrossSection, height: float | None) -> None:
    survey = section.survey
    spaced = [one for one in section.stirrups if one.spec.spacings]
    ranged = [one for one in spaced if one.callout.dimension]
    for one in {
        (one.spec.diameter, one.spec.spacings, one.callout.dimension): one for one in ranged or spaced
    }.values():
        place = section.place("zone", Box.of([section.box, one.callout.box]), (one.callout,))
        for spacing in map(survey.spacing, one.spec.spacings):
            zone = StirrupZone(place=place, spacing=written(spacing), **described(one.spec, "stirrup"))
            zone.start = zone.end = Unknown(("zone_length",), 0.0, height or math.inf)
            zone.legs = legs(one.spec, section, member)
            zone.area = steel_area([(zone.diameter, bounds(zone.legs)[0])])
            if one.spec.count and len(one.spec.spacings) == 1:
                zone.count = written(one.spec.count)
            if height and len(ranged) == 1 == len(one.spec.spacings):
                zone.start, zone.end = 0.0, height
            member.stirrup_zones.append(zone)
    for one in section.called:
        spec, place = one.spec, section.place("bars", one.callout.box, (one.callout,))
        # With its length written, a callout is the one that counts the bars of its mark.
        if spec.length and spec.total and not spec.inferred and spec.diameter:
            role = one.role if one.role in ("stirrup", "link") or member.kind == "beam" else "vertical"
            member.bars.append(bar_run(spec, role, place, survey))
            detailed.mention(spec, (spec.total, spec.total), place)


def _complete(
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
    member.h0 = effective_depth(member.h, member.cover, max(sizes(member, True), default=0.0), main, layers)
    for zone in member.stirrup_zones:
        zone.h0 = member.h0
        if main:
            zone.d_min, zone.d_max = min(main), max(main)
            zone.face_ratio = face_ratio(member, sections, main)
    if lowest and member.kind == "column":
        member.unmeasured["anchorages"] = "footing"
    finish(member, notes)
