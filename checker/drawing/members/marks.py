"""Marks tie callouts together: one completes another, and each must agree with the rest."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from checker.drawing.members.detailed import Detailed, Mention
from checker.drawing.texts.notation import Spec
from checker.drawing.texts.survey import Callout
from checker.model.statements import Restatement


def complete_mats(callouts: Sequence[Callout]) -> None:
    """In a slab or a footing, where a spacing does not make bars stirrups."""
    known = [spec for callout in callouts for spec in callout.specs if spec.mark]
    for callout in callouts:
        for i, spec in enumerate(callout.specs):
            alike = [other for other in known if other.mark == spec.mark]
            spacings = {other.spacings for other in alike if other.spacings}
            spec = _completed(spec, alike)
            callout.specs[i] = (
                spec if spec.spacings or len(spacings) != 1 else replace(spec, spacings=spacings.pop())
            )


def complete_by_mark(callouts: Sequence[Callout]) -> None:
    """Fills in what a callout leaves out, where the others with its mark agree on it."""
    known = [spec for callout in callouts for spec in callout.specs if spec.diameter]
    spaced = {spec.mark for callout in callouts for spec in callout.specs if spec.spacings} - {""}
    for callout in callouts:
        for i, spec in enumerate(callout.specs):
            if spec.mark:
                alike = [other for other in known if other.mark == spec.mark]
                # Stirrups of one mark have several spacings, and the elevation may give those with no mark.
                unmarked = [other for other in known if other.spacings and not other.mark]
                sizes = {(other.diameter, other.spacings) for other in alike}
                diameters = {one.diameter for one in unmarked if (one.diameter, one.spacings) in sizes}
                alike += [one for one in unmarked if one.diameter in diameters and not spec.spacings]
            else:
                # A zone with no mark has the member's stirrups, if they are all alike.
                stirrups = [other for other in known if other.spacings or not other.count]
                alike = [
                    other for other in stirrups if spec.spacings and spec.diameter in (0, other.diameter)
                ]
            callout.specs[i] = _completed(spec, alike)
            if not spec.spacings and spec.mark in spaced:
                callout.words |= {"stirrup"}


def _completed(spec: Spec, alike: list[Spec]) -> Spec:
    def agreed(*names: str) -> dict[str, Any]:
        values = {
            tuple(getattr(other, name) for name in names) for other in alike if getattr(other, names[0])
        }
        wanted = len(values) == 1 and not getattr(spec, names[0])
        return dict(zip(names, values.pop(), strict=True)) if wanted else {}

    # A count of stirrups holds only for its own zone, unless the mark never has another.
    by_spacing = spec.spacings or any(other.spacings and not other.count for other in alike)
    inferred = ({} if by_spacing else agreed("count", "times")) | ({} if spec.count else agreed("spacings"))
    return replace(
        spec,
        **agreed("diameter"),
        **agreed("mark"),
        **({} if spec.diameter else agreed("legs")),
        **inferred,
        inferred=bool(inferred),
    )


def mark_diameters(detailed: Detailed) -> list[Restatement]:
    """One mark is one diameter."""
    first: dict[str, Mention] = {}
    found = []
    for mention in detailed.mentions:
        if (other := first.setdefault(mention.mark, mention)) is not mention:
            place = replace(mention.place, what="mark_diameter", detail=mention.mark.upper())
            found.append(
                Restatement(place=place, subject="diameter", here=mention.diameter, elsewhere=other.diameter)
            )
    return found
