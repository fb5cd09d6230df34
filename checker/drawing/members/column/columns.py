"""Makes columns, storey by storey: from an elevation with its sections, or from sections alone."""

import math

from checker.drawing.members import agreement
from checker.drawing.members.beam.layout import shape_stirrups
from checker.drawing.members.column.column_layout import add_cross_section, frame
from checker.drawing.members.column.continuity import note_breaks
from checker.drawing.members.complete import add_sections_and_depth, set_size
from checker.drawing.members.cross_section import CrossSection
from checker.drawing.members.detailed import (
    NO_CALLOUT,
    Detailed,
    bar_run,
    give_materials,
    sizes,
)
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.fit import Fit
from checker.drawing.members.framing import Bay
from checker.drawing.members.laps import add_column_laps
from checker.drawing.members.marks import complete_by_mark, mark_diameters
from checker.drawing.members.shapes import inner_lines, lines_at, shape_of
from checker.drawing.members.zones import Cut, add_zone, find_zones, position
from checker.drawing.notes.notes import Notes
from checker.drawing.shapes.bands import Band
from checker.drawing.texts.notation import Spec
from checker.drawing.texts.titles import names_storey
from checker.model.details import Span
from checker.model.members import Member
from checker.model.sheets import Box, Region
from checker.model.values import known


def read_column(band: Band, bays: list[Bay], notes: Notes, name: str = "") -> Detailed:
    names = ",".join(dict.fromkeys(title.name for title in band.titles)) if band.name_in_frame else ""
    title = band.titles[0] if band.titles else None
    size = (
        title.sizes[0]
        if title and len({size for t in band.titles for size in t.sizes}) == len(title.sizes) == 1
        else None
    )
    sections = {section: CrossSection(section, size, of_beam=False) for _, section in band.cuts}
    complete_by_mark([*band.callouts, *band.pulled, *(c for section in sections for c in section.callouts)])
    cuts: list[Cut] = [(x, sections[section]) for x, section in band.cuts]
    sides = [side for section in sections.values() for side in (section.width, section.height) if side]
    view = Elevation(band, [*(size or ()), *sides])
    detailed = Detailed.titled(band.survey, title, name or names)
    storeys = []
    for number, bay in enumerate(bays, 1):
        storey = _storey_name(band, bay) or (str(number) if len(bays) > 1 else title.storey if title else "")
        own = [(x, section) for x, section in cuts if x is None or bay.low <= x <= bay.high]
        if not own and len(sections) == 1:
            own = [(None, cuts[0][1])]
        member, specs = _storey(view, detailed, bay, own, storey, size)
        shown = list(dict.fromkeys(section for _, section in own))
        add_sections_and_depth(member, detailed, shown, notes, lowest=number == 1)
        storeys.append((member, bay, shown, specs))
    if len(storeys) == 1:
        member, _, shown, specs = storeys[0]
        _add_pulled_out_bars(view, detailed, member, shown, specs)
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
        note_breaks(member, view, bay, lines, lowest=bay is bays[0])
        add_column_laps(member, view, bay, lines, fit, sizes(member, False) + below)
        shape_stirrups(member, shown, fit)
        give_materials(member, notes)
        below = sizes(member, False)
    if detailed.members:
        detailed.members[0].restatements += mark_diameters(detailed)
    return detailed


def _add_pulled_out_bars(
    view: Elevation, detailed: Detailed, member: Member, shown: list[CrossSection], specs: list[Spec]
) -> None:
    """Bars drawn beside a storey are its own if it has no others, and they are as many as its dots."""
    pulled = [c for c in view.band.pulled if c.texts[0].axis == 1 and not c.spaced and not c.bare]
    count = sum(callout.specs[0].total or 0 for callout in pulled)
    if sizes(member, False) or {len(section.section.dots) for section in shown} != {count}:
        return
    for callout in pulled:
        spec, place = callout.specs[0], view.place("bars", callout.box, [callout])
        member.bars.append(bar_run(spec, "vertical", place, view.band.survey))
        detailed.mention(spec, (spec.total or 0, spec.total or 0), place, repeats=False)
        specs.append(spec)
        view.band.pulled.remove(callout)
        callout.read = True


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
    own = [t.name for t in band.titles if band.name_in_frame and bay.low < t.box.centre[1] < bay.high]
    member = detailed.add("column", Region(band.survey.sheet, box, band.view), storey, *own[:1])
    set_size(member, [section for _, section in cuts], [size] if size else [])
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
