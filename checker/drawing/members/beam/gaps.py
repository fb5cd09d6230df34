"""The clear distances between a drawn beam's bars."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from checker.drawing.members.beam.placing import FACES, Placing
from checker.drawing.members.detailed import NO_CALLOUT
from checker.drawing.members.fit import Fit, layer_gap, one_of, spanning
from checker.drawing.members.rows import LAYOUT, Shown, diameters_of, touch
from checker.model.layout import Gap
from checker.model.values import Number, Unknown, between, bounds, greatest, known


def gaps_of(shown: Shown, fit: Fit, at: Number) -> Iterator[Gap]:
    section = shown.section
    callouts = tuple(one.callout for one in section.called if one.role == shown.face)
    place = replace(section.place("gap", callouts=callouts), start=known(at), end=known(at))
    blank = Gap(place=place, role=shown.face, at=at, between_layers=False, bundle=1.0)
    for layer, row in enumerate(shown.rows, 1):
        if len(row.dots) > 1:
            clear = fit.clear(section, row)
            gap = replace(blank, count=len(row.dots), diameter=greatest(row.sizes), clear=clear, layer=layer)
            if isinstance(clear, Unknown) and any(touch(a, b) for a, b in pairwise(row.dots)):
                gap.bundle = between(1.0, 2.0, LAYOUT)
            yield gap
    for layer, (outer, inner) in enumerate(pairwise(shown.rows), 2):
        if (between_rows := layer_gap(shown, outer, inner)) is not None:
            if any(touch(a, b) for a in outer.dots for b in inner.dots):
                # They may be a bundle, or dots that are drawn too large.
                between_rows = Unknown((LAYOUT,), min(0.0, bounds(between_rows)[0]))
            elif not any(abs(a.centre[0] - b.centre[0]) < a.radius for a in outer.dots for b in inner.dots):
                # No bar is over another, so they are further apart than their rows are.
                between_rows = Unknown((LAYOUT,), bounds(between_rows)[0])
            sizes = outer.sizes + inner.sizes
            gap = replace(blank, count=len(sizes), diameter=greatest(sizes), clear=between_rows, layer=layer)
            yield replace(gap, between_layers=True)


def add_gaps(placing: Placing) -> None:
    """From every section, and for the most crowded place of each span that no section shows."""
    member, view = placing.member, placing.view
    for x, shown in {(one.section, one.face): (x, one) for x, one in placing.shown}.values():
        for gap in gaps_of(shown, placing.fit, Unknown((LAYOUT,)) if x is None else view.station(x)):
            if _in_lap(placing, x, shown):
                gap.clear = spanning(gap.clear, Unknown(("lap",)), "lap")  # two lapped bars have no gap
            member.gaps.append(gap)
    if placing.lacking or not placing.cage.bars:
        member.unmeasured["gaps"] = placing.lacking or NO_CALLOUT
    for bay in placing.bays:
        for face in FACES:
            found = {x: placing.at(x, face) for x in placing.stations(bay.low, bay.high)}
            if any(not bar.spec.total for present in found.values() for bar in present.bars):
                member.unmeasured.setdefault("gaps", NO_CALLOUT)
                continue
            x = max(found, key=lambda x: sum(d + 25 for d in diameters_of(b.spec for b in found[x].bars)))
            present = found[x]
            every = diameters_of(bar.spec for bar in present.bars)
            if len(every) < 2 or _covered(placing, face, every):
                continue
            clear = placing.fit.unshown_clear(every)
            if len(diameters_of(bar.spec for bar in present.sure)) < 2:
                clear = spanning(clear, Unknown(present.missing), LAYOUT)
            callouts = [callout for bar in present.bars for callout in bar.callouts]
            member.gaps.append(
                Gap(
                    place=view.place("gap", view.stretch(x, x), callouts),
                    role=face,
                    count=present.count,
                    diameter=present.extreme(thickest=True),
                    at=view.station(x),
                    clear=clear,
                    layer=1.0 if len(every) < 4 else between(1.0, 2.0, "layers"),
                    between_layers=False,
                    bundle=1.0,
                )
            )


def _in_lap(placing: Placing, x: float | None, shown: Shown) -> bool:
    """The section has the bars from both sides of an overlap."""
    near, face = 0.3 * placing.view.band.main.depth, shown.face
    return any(
        overlap.face == face
        and (x is None or overlap.low - near < x < overlap.high + near)
        and shown is placing.showing((overlap.low + overlap.high) / 2, face)
        for overlap in placing.overlaps
    ) or (x is not None and placing.lapped(x, face, -near))


def _covered(placing: Placing, face: str, diameters: list[float]) -> bool:
    return any(one.face == face and one.diameters == diameters for _, one in placing.shown)


def gap_beside(placing: Placing, x: float, face: str) -> Number:
    """From any bar of a face to the next in its row."""
    shown, present = placing.showing(x, face), placing.at(x, face)
    if shown and not placing.lapped(x, face) and all(len(row.dots) > 1 for row in shown.rows):
        clears = [placing.fit.clear(shown.section, row) for row in shown.rows]
        return one_of(clears, "layers")
    every = diameters_of(bar.spec for bar in present.bars)
    if len(every) < 2 or present.open:
        return Unknown((LAYOUT,))
    clear = placing.fit.unshown_clear(every)
    return clear if len(every) == 2 and not present.maybe else Unknown(("layers",), bounds(clear)[0])
