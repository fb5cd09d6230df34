"""Makes the beams of one elevation."""

import math
from collections import defaultdict
from dataclasses import replace

from checker.drawing.members import agreement
from checker.drawing.members.beam.anchorages import Cage, add_anchorages, add_bent_bars, area_of
from checker.drawing.members.beam.bars import find_bars
from checker.drawing.members.beam.junctions import Junctions, are_hangers, hanger_for
from checker.drawing.members.beam.layout import lay_out
from checker.drawing.members.cover import add_covers, effective_depth
from checker.drawing.members.cross_section import CrossSection
from checker.drawing.members.detailed import (
    NO_CALLOUT,
    Detailed,
    add_section_bars,
    bar_run,
    finish,
    sizes,
    written,
)
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.framing import Bay, Bearing, Crossing
from checker.drawing.members.lengths import settle_length
from checker.drawing.members.marks import complete_by_mark, mark_diameters
from checker.drawing.members.shapes import DrawnBars, lines_at
from checker.drawing.members.zones import Cut, Zone, add_zone, find_zones, pick_drawn_spacing, position
from checker.drawing.notes.notes import Notes
from checker.drawing.shapes.bands import Band
from checker.drawing.shapes.scale import agrees
from checker.drawing.texts.survey import Callout
from checker.drawing.texts.titles import Title, sizes_written
from checker.model.details import BarRun, Span, StirrupZone, Support
from checker.model.framing import LONGEST_CANTILEVER, restraint
from checker.model.sheets import Box, Overlay, Region
from checker.model.statements import Restatement
from checker.model.values import Flag, Number, assumed, bounds, either, greatest, known, least, shown, unknown


def read_beams(band: Band, bays: list[Bay], notes: Notes, name: str = "") -> list[Detailed]:
    """One elevation may run through several beams, each with its title under its own spans."""
    sized = _sizes(band)
    sections = {
        section: CrossSection(section, sized[0] if len(sized) == 1 else None, of_beam=True)
        for _, section in band.cuts
    }
    complete_by_mark([*band.callouts, *band.pulled, *(c for section in sections for c in section.callouts)])
    cuts: list[Cut] = [(x, sections[section]) for x, section in band.cuts]
    depths = [h for _, h in sized] or [section.height for section in sections.values() if section.height]
    view = Elevation(band, depths)

    crossings = [crossing for bay in bays for crossing in bay.crossings]
    hangers: dict[Crossing, list[Callout]] = defaultdict(list)
    stirrups, longitudinal = [], []
    for callout in band.callouts:
        pick_drawn_spacing(view, callout, sections.values())
        if crossing := hanger_for(view, callout, crossings):
            hangers[crossing].append(callout)
        elif callout.spaced:
            if len(callout.specs) == 1 and not (
                callout.words & {"link", "side"} or are_hangers(band, callout)
            ):
                stirrups.append(callout)
        elif not (callout.words & {"stirrup", "link", "hanger", "dowel"} or lines_at(band, callout)[1]):
            longitudinal.append(callout)
    bars, whole = find_bars(view, longitudinal, cuts)
    lengths = {bar: settle_length(view, bar) for bar in bars}

    groups: dict[str, tuple[Title | None, list[Bay]]] = {}
    for bay in bays:
        title = min(band.titles, key=lambda title: abs(title.box.centre[0] - bay.centre), default=None)
        groups.setdefault(title.name if title else name, (title, []))[1].append(bay)
    beams = [
        _Beam(view, Detailed.titled(band.survey, title, name), title, own, bays, cuts, notes)
        for title, own in groups.values()
    ]
    for beam in beams:
        beam.add_bars(bars, lengths, whole)
        beam.add_stirrups(stirrups)
    _read_repeats(view, [beam.detailed for beam in beams], hangers)
    for beam in beams:
        beam.finish(hangers)
    return [beam.detailed for beam in beams]


def _sizes(band: Band) -> list[tuple[float, float]]:
    """Those of its title, or else those written along its spans. Some offices write the depth first."""
    for title in band.titles:
        if len(title.sizes) == 1 and (b := title.sizes[0][0]) > title.sizes[0][1]:
            upright = any(section.box.height > section.box.width for _, section in band.cuts)
            if upright or agrees(b, Elevation(band, [b]).drawn_depth, 10):
                title.sizes = [title.sizes[0][::-1]]
    titled = next((title.sizes for title in band.titles if title.sizes), [])
    if titled or any(section.dimensions for _, section in band.cuts):
        return titled
    return sizes_written(band.survey, band.view._replace(x0=band.box.x0, x1=band.box.x1))


def _read_repeats(view: Elevation, beams: list[Detailed], hangers: dict[Crossing, list[Callout]]) -> None:
    """Tags and sketches of stirrups that the zones already give, and links."""
    band = view.band
    placed = {callout for callouts in hangers.values() for callout in callouts}
    given = [(run, beam) for beam in beams for run in beam.members[0].bars if run.role == "stirrup"]
    for callout in (*band.callouts, *band.pulled):
        spec = callout.specs[0]
        if callout.read or callout in placed or not spec.diameter or are_hangers(band, callout):
            continue
        alike = [
            (run, beam)
            for run, beam in given
            if known(run.diameter) == spec.diameter
            and known(run.mark) in (None, spec.mark.upper() or known(run.mark))
        ]
        spacings = {known(run.spacing) for run, _ in alike}
        repeats = (
            alike
            and all(band.survey.spacing(s) in spacings for s in spec.spacings)
            and (spec.mark or not spec.count)
        )
        if beams and ("link" in callout.words or repeats):
            beam = alike[0][1] if alike else beams[0]
            place = view.place("bars", callout.box, [callout])
            beam.members[0].bars += [bar_run(spec, "link", place, band.survey)] * (not repeats)
            beam.mention(spec, (0, math.inf), place, repeats=True)
            callout.read = True


class _Beam:
    def __init__(
        self,
        view: Elevation,
        detailed: Detailed,
        title: Title | None,
        bays: list[Bay],
        every: list[Bay],
        cuts: list[Cut],
        notes: Notes,
    ) -> None:
        self.view, self.detailed, self.title, self.bays, self.notes = view, detailed, title, bays, notes
        self.low, self.high = bays[0].reach[0], bays[-1].reach[1]
        self.cuts = [(x, section) for x, section in cuts if x is None or self.low <= x <= self.high]
        self.sections = list(dict.fromkeys(section for _, section in self.cuts))
        self.zones: dict[Bay, list[tuple[Zone, StirrupZone]]] = {}
        self.bent: list[BarRun] = []
        view.origin = self.low
        box = view.stretch(self.low, self.high)
        self.member = member = detailed.add(
            "beam", Region(view.band.survey.sheet, box, view.box), title.storey if title else ""
        )
        widths = [b for b, _ in (title and title.sizes) or _sizes(view.band)]
        member.b = written(min(widths or [s.width for s in self.sections if s.width], default=None), "size")
        member.h = max((view.depth(bay.centre) for bay in bays), key=lambda depth: shown(depth) or 0.0)
        if title and len(title.sizes) == 1 and len(view.band.titles) > 1:
            member.h = written(title.sizes[0][1])
        member.length = view.ruler.length(self.low, self.high)
        if not known(member.length) and title and title.length:
            member.length = written(view.band.survey.length(title.length))
        self.supports = {end: self._support(end, every) for bay in bays for end in bay.ends if end}
        member.supports = list(self.supports.values())
        if not all(end.drawn for end in self.supports):
            member.unmeasured["junctions"] = "drawn_support"

    def _support(self, bearing: Bearing, bays: list[Bay]) -> Support:
        view = self.view
        outer = sum(bearing in bay.ends for bay in bays) < 2
        free, hogging = restraint(bearing.kind or "wall", outer)
        box = view.stretch(bearing.low, bearing.high)
        self.detailed.overlays.append(Overlay("support", box))
        start, end = view.station(bearing.low), view.station(bearing.high)
        place = view.place("support", box, other=bearing.name)
        return Support(
            place=place,
            start=start,
            end=end,
            kind=bearing.kind or unknown("drawn_support"),
            outer=outer,
            free=free,
            hogging=hogging,
        )

    def add_bars(self, bars: list[DrawnBars], lengths: dict[DrawnBars, Number], whole: bool) -> None:
        view, member = self.view, self.member
        view.origin = self.low
        first, last = self.bays[0].low, self.bays[-1].high
        alone = (self.low, self.high) == (view.band.low, view.band.high) or len(
            {t.name for t in view.band.titles}
        ) < 2
        bars = [
            bar for bar in bars if alone or (bar.low < last - view.slack and bar.high > first + view.slack)
        ]
        self.cage = Cage(view, bars, self.supports, self.h0, whole)
        for bar in bars:
            place = view.place("bars", bar.shape.box if bar.shape else bar.callouts[0].box, bar.callouts)
            run = bar_run(bar.spec, bar.role, place, view.band.survey)
            run.length = lengths[bar]
            if bar.shape and not (bar.doubt or bar.surplus):
                run.start, run.end = view.station(bar.low), view.station(bar.high)
            member.bars.append(run)
            count = bar.spec.total or 0
            exact = count and not bar.doubt and (bar.role != "side" or not bar.in_place)
            self.detailed.mention(bar.spec, (count, count if exact else math.inf), place)
            if bar.shape:
                self.bent += [run] * (len(bar.shape.points) > 2)
                label = f"{bar.spec.total or '?'}Ø{bar.spec.diameter:g}"
                self.detailed.overlays.append(Overlay("bar", bar.shape.box, label, bar.shape.points))
        self.detailed.complete &= whole

    def add_stirrups(self, callouts: list[Callout]) -> None:
        view, member = self.view, self.member
        landmarks = [end for bar in self.cage.bars for end in (bar.low, bar.high)]
        landmarks += [x for bay in self.bays for c in bay.crossings for x in (c.low, c.centre, c.high)]
        landmarks += [x for bar in self.cage.bars if bar.shape for x, _ in bar.shape.points]
        for bay in self.bays:
            zones, filled = find_zones(view, bay, callouts, self.cuts, landmarks)
            self.zones[bay] = [
                (
                    zone,
                    add_zone(view, zone, self._section_at((zone.low + zone.high) / 2), member, self.detailed),
                )
                for zone in zones
            ]
            if not filled:
                member.unmeasured["stirrup_zones"] = NO_CALLOUT
                self.detailed.complete = False

    def _section_at(self, x: float) -> CrossSection | None:
        return min(
            self.cuts, key=lambda cut: math.inf if cut[0] is None else abs(cut[0] - x), default=(0, None)
        )[1]

    def h0(self, x: float, role: str) -> Number:
        bars = self.cage.passing(x, role)
        diameters = [bar.spec.diameter for bar in bars]
        rows = max((section.rows(role) for section in self.sections), default=0)
        levels = {
            round((bar.shape.level(x) or 0.0) / self.view.slack) for bar in bars if bar.shape and bar.in_place
        }
        count = sum(bar.spec.total or 2 for bar in bars)
        fits = count * (max(diameters, default=0.0) + 25) + 50 <= bounds(self.member.b)[0] + 25
        layers = (
            max(rows, 1)
            if self.sections and len(levels) < 2 and fits
            else max(rows, len(levels), 2 - (fits and len(bars) < 2))
        )
        if not bars:
            diameters = [d for run in self.member.bars if run.role == role and (d := known(run.diameter))]
        depth = (
            self.member.h if len({title.name for title in self.view.band.titles}) > 1 else self.view.depth(x)
        )
        return effective_depth(
            depth,
            self.member.cover,
            max(sizes(self.member, True), default=0.0),
            diameters,
            min(layers, max(count // 2, 1)) if bars else 2,
        )

    def finish(self, hangers: dict[Crossing, list[Callout]]) -> None:
        view, member, cage = self.view, self.member, self.cage
        view.origin = self.low
        placed = {callout for callouts in hangers.values() for callout in callouts}
        unread = [
            c
            for c in view.band.callouts
            if not (c.read or c in placed) and self.low <= position(c, view) <= self.high
        ]
        unread = [c for c in unread + [c for c in view.band.pulled if not c.read] if not c.bare or c.landed]
        for section in self.sections:
            add_section_bars(member, self.detailed, section)
        add_covers(member, self.sections, self.notes)
        cantilevers = {bay for bay in self.bays if self._is_cantilever(bay)}
        junctions = Junctions(view, member, self.detailed, self.notes)
        stray = view.band.unparsed or any(
            c.spaced or not c.specs[0].count or lines_at(view.band, c)[1] for c in unread
        )
        for bay in self.bays:
            self._add_span(bay, bay in cantilevers)
            add_anchorages(member, cage, bay, bay in cantilevers)
            for crossing in bay.crossings:
                zones = [zone for zone, _ in self.zones[bay]]
                junctions.add(
                    crossing,
                    hangers.get(crossing, []),
                    cage.bars,
                    zones,
                    self.h0(crossing.centre, "bottom"),
                    bool(stray),
                )
                self.detailed.overlays.append(Overlay("junction", view.stretch(crossing.low, crossing.high)))
        add_bent_bars(member, cage, self.bays, cantilevers)
        spans = [bay for bay in self.bays if bay not in cantilevers]
        member.h0 = least(self.h0(bay.centre, "bottom" if spans else "top") for bay in spans or self.bays)
        if stray:
            member.unmeasured["stirrup_zones"] = "unread"
        if any(not c.spaced for c in unread) or view.band.unparsed or not cage.whole:
            member.unmeasured["anchorages"] = "unread" if unread or view.band.unparsed else NO_CALLOUT
        if any(are_hangers(view.band, c) for c in unread):
            member.unmeasured["junctions"] = "unread"
        self.detailed.complete &= not (unread or view.band.unparsed)
        self.detailed.understood = cage.whole and not (unread or view.band.unparsed)
        self._cross_check(cage.whole and not unread and not view.band.unparsed)
        lacking = view.band.unparsed or any(not c.spaced for c in unread)
        lay_out(member, cage, self.bays, cantilevers, self.cuts, lacking)
        finish(member, self.notes, self.bent)

    def _is_cantilever(self, bay: Bay) -> bool:
        """Else its other support is not drawn, or was not recognised."""
        view = self.view
        if (
            sum(end is not None for end in bay.ends) != 1
            or bay.high - bay.low > LONGEST_CANTILEVER * view.band.main.depth
        ):
            return False
        root = bay.low + view.slack if bay.ends[0] else bay.high - view.slack
        top, bottom = (
            area_of(self.cage.passing(root, "top")),
            area_of(self.cage.passing(bay.centre, "bottom")),
        )
        return bounds(top)[0] >= max(bounds(bottom)[0] - 1, 1)

    def _add_span(self, bay: Bay, cantilever: bool) -> None:
        view, member = self.view, self.member
        flag: Flag = assumed(True, "cantilever") if cantilever else False
        if not (cantilever or all(bay.ends)):
            flag = unknown("drawn_support")
            member.unmeasured["anchorages"] = "drawn_support"
        member.spans.append(span_of(view, bay, flag))
        for zone, stirrups in self.zones[bay]:
            xs = [zone.low + share * (zone.high - zone.low) for share in (0.02, 0.25, 0.5, 0.75, 0.98)]
            for role in ("bottom", "top"):
                present = [x for x in xs if self.cage.passing(x, role)] or xs
                setattr(stirrups, f"h0_{role}", least(self.h0(x, role) for x in present))
            hogging = {known(self.cage.hogging(bay, x, cantilever)) for x in xs}
            both = [stirrups.h0_bottom, stirrups.h0_top]
            if cantilever or hogging == {False}:
                stirrups.h0 = both[cantilever]
            else:
                stirrups.h0 = either([least(both), both[0] if False in hogging else greatest(both)], "M")
            if found := [
                bar.spec.diameter
                for x in xs
                for role in ("top", "bottom")
                for bar in self.cage.passing(x, role)
            ]:
                stirrups.d_min, stirrups.d_max = min(found), max(found)

    def _cross_check(self, whole: bool) -> None:
        member, view = self.member, self.view
        zones = [zone for found in self.zones.values() for zone, _ in found]
        widths = [b for b, _ in self.title.sizes] if self.title else []
        for section in self.sections:
            member.tallies += agreement.against_callouts(section, by_face=True)
            xs = [x for x, other in self.cuts if other is section and x is not None]
            depths = [
                depth for x in xs or [bay.centre for bay in self.bays] if (depth := known(view.depth(x)))
            ]
            member.restatements += agreement.restated_size(section, widths, depths)
            if not xs:
                member.restatements += agreement.restated_stirrups(section, zones, self.low, math.inf)
            checks = {
                x: list(agreement.against_elevation(section, self.cage, x)) if whole else [] for x in xs
            }
            agreement.doubt_other_cuts([tally for tallies in checks.values() for tally in tallies])
            for x, tallies in checks.items():
                at = known(view.station(x))
                found = list(agreement.restated_stirrups(section, zones, x, 0.3 * view.band.main.depth))
                found += agreement.restated_diameters(section, self.cage, x) if whole else []
                for item in (*found, *tallies):
                    cut = Region(view.band.survey.sheet, view.stretch(x, x), view.box)
                    item.place = replace(item.place, start=at, end=at, beside=cut)
                member.restatements += found
                member.tallies += tallies
        x = self.bays[0].centre
        if (
            self.title
            and len(self.title.sizes) == 1
            and view.titled_depth()
            and (dimensioned := view.dimensioned_depth(x))
        ):
            place = view.place("restated_depth", Box.of([self.title.box, view.stretch(self.low, self.high)]))
            titled = self.title.sizes[0][1]
            member.restatements.append(
                Restatement(place=place, subject="depth", here=dimensioned, elsewhere=titled)
            )
        member.restatements += mark_diameters(self.detailed)


def span_of(view: Elevation, bay: Bay, cantilever: Flag) -> Span:
    span = Span(
        place=view.place("span", view.stretch(bay.low, bay.high)),
        start=view.station(bay.low),
        end=view.station(bay.high),
        length=view.ruler.length(bay.low, bay.high),
        cantilever=cantilever,
    )
    if bay.ends[0] and bay.ends[1]:
        span.centres = view.ruler.length(*((end.low + end.high) / 2 for end in bay.ends if end))
    return span
