"""Takes from the general notes what a member's own detail leaves unsaid."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from checker.coordination.scopes import holding_for, is_surely_for
from checker.model.details import TRANSVERSE, Anchorage, BarRun, Bars
from checker.model.layout import Hook, Lap, Splice
from checker.model.members import Member, Reading
from checker.model.places import Place
from checker.model.provisions import BY_NOTE, NOTED_LENGTH, Provision, Topic
from checker.model.values import Number, Stated, Unknown, assumed, between, bounds, known, unknown

_ANY_HOOK = Unknown(("bar_ends",), 0.0, 180.0)


def apply_notes(readings: Sequence[Reading]) -> None:
    """A sheet's own notes on a topic come before those of other sheets."""
    every = [provision for reading in readings for provision in reading.provisions if provision.general]
    for reading in readings:
        own = [provision for provision in reading.provisions if provision.general]
        for member in reading.members if reading.coverage and every else ():
            noted = _Noted(member, own, every)
            _set_mandrels(member, noted)
            _add_hooks(member, noted)
            _set_anchorages(member, noted)
            _add_laps(member, noted)


class _Noted:
    def __init__(self, member: Member, own: list[Provision], every: list[Provision]) -> None:
        self.member, self._sheets = member, (own, every)

    def provisions(self, topic: Topic, bars: Bars) -> list[Provision]:
        for sheet in self._sheets if known(bars.diameter) else ():
            alike = [p for p in sheet if p.topic == topic and p.scope.face in ("", known(bars.role))]
            if found := holding_for(alike, self.member, bars):
                return found
        return []

    def length(self, topic: Topic, bars: Bars) -> Number | None:
        """Also shows the note beside the bars' place. Of notes for tension and for compression, either."""
        found = self.provisions(topic, bars)
        if not found:
            return None
        bars.place = replace(bars.place, beside=found[0].region)
        lengths = [provision.length(bounds(bars.diameter)[0]) for provision in found]
        sure = all(is_surely_for(provision.scope, self.member, bars) for provision in found)
        if min(lengths) == max(lengths) and sure:
            return Stated(lengths[0], "written", BY_NOTE)
        return between(min(lengths), max(lengths) if len(found) > 1 else math.inf, "which_note")


def _like(run: BarRun, what: str) -> dict[str, Any]:
    names = ("role", "mark", "diameter", "count", "steel", "ribbed")
    return {name: getattr(run, name) for name in names} | {"place": replace(run.place, what=what)}


def _distinct(member: Member, roles: tuple[str, ...]) -> list[BarRun]:
    return list({(run.role, known(run.diameter)): run for run in member.bars if run.role in roles}.values())


def _set_mandrels(member: Member, noted: _Noted) -> None:
    for bend in (bend for bend in member.bends if bend.mandrel == unknown("mandrel")):
        bend.mandrel = noted.length("bend", bend) or bend.mandrel


def _add_hooks(member: Member, noted: _Noted) -> None:
    if member.unmeasured.get("hooks") != "mandrel":
        return
    shaped = {known(hook.diameter) for hook in member.hooks}
    hooks = [
        Hook(**_like(run, "hook"))
        for run in _distinct(member, TRANSVERSE)
        if known(run.diameter) not in shaped
    ]
    for hook in hooks:
        angles = {provision.angle for provision in noted.provisions("hook", hook)}
        if len(angles) != 1 or not (angle := angles.pop()):
            return
        hook.angle, hook.tail = Stated(angle, "written", BY_NOTE), noted.length("hook", hook) or hook.tail
    if hooks:
        member.hooks += hooks
        del member.unmeasured["hooks"]


def _set_anchorages(member: Member, noted: _Noted) -> None:
    """Where a dimension says only "Ld", and where a schedule or a section gives a member no elevation."""
    for anchorage in (anchorage for anchorage in member.anchorages if _awaits_note(anchorage.length)):
        anchorage.length = noted.length("anchorage", anchorage) or anchorage.length
    if "anchorages" not in member.silent or "anchorages" not in member.unmeasured:
        return
    anchorages = [
        Anchorage(hook=_ANY_HOOK, ends_here=True, h0=member.h0, **_like(run, "anchorage"))
        for run in _distinct(member, ("top", "bottom", "vertical"))
    ]
    lengths = [noted.length("anchorage", anchorage) for anchorage in anchorages]
    if anchorages and all(lengths):
        for anchorage, length in zip(anchorages, lengths, strict=True):
            anchorage.length = length or anchorage.length
        member.anchorages += anchorages
        del member.unmeasured["anchorages"]


def _awaits_note(length: Number) -> bool:
    return isinstance(length, Unknown) and NOTED_LENGTH in length.missing


def _add_laps(member: Member, noted: _Noted) -> None:
    """A column's bars are lapped in each storey, and in the worst case all at one level."""
    for lap in (lap for lap in member.laps if _awaits_note(lap.length)):
        lap.length = noted.length("lap", lap) or lap.length
    if "laps" not in member.silent or member.kind != "column" or not member.cross_sections:
        return
    area, laps = member.cross_sections[0].area, []
    for run in _distinct(member, ("vertical",)):
        lap = Lap(d_max=run.diameter, hook=_ANY_HOOK, As=area, h0=member.h0, **_like(run, "lap"))
        lap.tension, lap.apart = unknown("column_stress"), assumed(0.0, "contact_lap")
        lap.splices = [Splice(place=Place("lap"), offset=0.0, area=Unknown(("lap",), 0.0, bounds(area)[1]))]
        if (length := noted.length("lap", lap)) is None:
            return
        laps.append(replace(lap, length=length))
    if laps:
        member.laps += laps
        member.unmeasured.pop("laps", None)
