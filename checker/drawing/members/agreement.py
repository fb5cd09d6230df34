"""Sets a member's sections against their own callouts, and against its elevation and title."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from checker.cad.sheet import Circle
from checker.drawing.members.beam.anchorages import Cage
from checker.drawing.members.confirmation import CONTRADICTION
from checker.drawing.members.cross_section import Called, CrossSection
from checker.drawing.members.zones import Zone
from checker.model.details import TRANSVERSE
from checker.model.statements import Restatement, Tally
from checker.model.values import unknown


def _nearest(value: float, readings: Sequence[float]) -> float:
    return min(readings, key=lambda reading: abs(reading - value))


def _totals(called: list[Called]) -> list[float]:
    """A mark may be labelled twice for the same bars, or once for each of its rows."""
    once = {(one.spec.mark, one.spec.diameter, one.spec.total): one.spec.total or 0 for one in called}
    return [sum(one.spec.total or 0 for one in called), sum(once.values())]


def _level_with(section: CrossSection, dots: list[Circle]) -> list[Circle]:
    return [
        other
        for other in section.section.dots
        if any(abs(other.centre[1] - dot.centre[1]) < dot.radius + other.radius for dot in dots)
    ]


def against_callouts(section: CrossSection, by_face: bool) -> Iterator[Tally]:
    """A beam's faces are counted one by one, a column's bars all together."""
    if not section.section.dots or section.section.irregular:
        return
    groups: dict[str, list[Called]] = defaultdict(list)
    for one in section.called:
        if one.role not in (*TRANSVERSE, "other"):
            groups[one.role if by_face else ""].append(one)
    if not groups and not by_face:
        # In a table, the bars are listed in a row of their own.
        groups[""] = [one for one in section.called if one.role == "other" and one.callout.texts[0].axis == 0]
    for face, called in groups.items():
        if not called or not all(one.spec.total for one in called):
            continue
        dots = [dot for dot in section.section.dots if not face or section.face_of(dot.centre[1]) == face]
        pointed = list({dot: None for one in called for dot in section.dots_at(one.callout)})
        counts = [len(dots)]
        if pointed:
            # Its leaders may pick out some of the bars, or one layer.
            counts += [len(pointed), len(_level_with(section, pointed))][: 1 + bool(face)]
        if face == "side":
            counts.append(len(dots) // 2)
        pairs = [(count, written) for count in counts for written in _totals(called)]
        drawn, written = min(pairs, key=lambda pair: pair[0] != pair[1])
        place = section.place("section_bars", callouts=tuple(one.callout for one in called))
        if drawn != written and not section.is_firm(called):
            yield Tally(
                place=replace(place, detail=face or "all"),
                against="callouts",
                drawn=drawn,
                written=unknown(CONTRADICTION),
            )
            continue
        yield Tally(
            place=replace(place, detail=face or "all"), against="callouts", drawn=drawn, written=written
        )


def against_elevation(section: CrossSection, cage: Cage, x: float) -> Iterator[Tally]:
    """A cut mark is placed by eye, so a bar that ends near it may or may not be in the section."""
    near = max(0.3 * cage.view.band.main.depth, 2.5 * cage.view.band.survey.sheet.height)
    for face in ("top", "bottom") if section.section.dots else ():
        spots = [cage.passing(at, face) for at in (x - near, x, x + near)]
        maybe = {bar for bars in spots for bar in bars}
        sure = [bar for bar in maybe if all(bar in bars for bars in spots) and not (bar.doubt or bar.surplus)]
        maybe |= {bar for bar in cage.bars if bar.role == "other" and bar.low < x < bar.high}
        maybe |= {
            bar for at in (x - near, x, x + near) for bar in cage.passing(at, "side") if bar.role != "side"
        }
        if maybe and all(bar.spec.total for bar in maybe):
            low, high = (sum(bar.spec.total or 0 for bar in bars) for bars in (sure, maybe))
            drawn = sum(section.face_of(dot.centre[1]) == face for dot in section.section.dots)
            # An inner layer may be drawn so far in that it passes for side bars.
            half = sum(
                (dot.centre[1] > section.box.centre[1]) == (face == "top") for dot in section.section.dots
            )
            drawn = max(drawn, min(half, low))
            callouts = tuple(callout for bar in cage.bars if bar in maybe for callout in bar.callouts)
            place = replace(section.place("section_bars", callouts=callouts), detail=face)
            yield Tally(place=place, against="elevation", drawn=drawn, written=min(max(drawn, low), high))


def doubt_other_cuts(tallies: list[Tally]) -> None:
    """One cut may be stepped, with its two marks at different stations. Then it is right at either."""
    right = {tally.place.detail for tally in tallies if tally.drawn == tally.written}
    for tally in tallies:
        if tally.drawn != tally.written and tally.place.detail in right:
            tally.written = unknown(CONTRADICTION)


def restated_diameters(section: CrossSection, cage: Cage, x: float) -> Iterator[Restatement]:
    """For bars with no mark; those with one are compared by it."""
    for one in section.called:
        near = cage.view.band.main.depth
        sizes = [bar.spec.diameter for at in (x - near, x, x + near) for bar in cage.passing(at, one.role)]
        if sizes and one.spec.diameter and not one.spec.mark:
            place = section.place("restated_diameter", one.callout.box, (one.callout,))
            yield Restatement(
                place=place,
                subject="diameter",
                here=one.spec.diameter,
                elsewhere=_nearest(one.spec.diameter, sizes),
            )


def restated_stirrups(
    section: CrossSection, zones: list[Zone], x: float, near: float
) -> Iterator[Restatement]:
    survey = section.survey
    here = [zone for zone in zones if zone.low - near <= x <= zone.high + near and not zone.in_section]
    for one in section.stirrups if here else ():
        if one.spec.diameter and not (one.spec.mark and all(zone.spec.mark for zone in here)):
            other = _nearest(one.spec.diameter, [zone.spec.diameter or one.spec.diameter for zone in here])
            place = section.place("restated_diameter", one.callout.box, (one.callout,))
            yield Restatement(place=place, subject="diameter", here=one.spec.diameter, elsewhere=other)
        if one.spec.spacings and not one.spec.inferred:
            offered = [survey.spacing(zone.spec.spacings[0]) for zone in here]
            pairs = [(survey.spacing(s), _nearest(survey.spacing(s), offered)) for s in one.spec.spacings]
            written, other = min(pairs, key=lambda pair: abs(pair[0] - pair[1]))
            place = section.place("restated_spacing", one.callout.box, (one.callout,))
            yield Restatement(place=place, subject="spacing", here=written, elsewhere=other)


def restated_size(
    section: CrossSection, widths: Sequence[float], depths: Sequence[float]
) -> Iterator[Restatement]:
    for subject, written, others in zip(
        ("width", "depth"), section.dimensioned, (widths, depths), strict=True
    ):
        if written and others:
            place = section.place(f"restated_{subject}")
            yield Restatement(place=place, subject=subject, here=written, elsewhere=_nearest(written, others))
