"""Tells what the bars of each callout do, where no elevation shows it."""

from collections.abc import Sequence
from dataclasses import replace

from checker.drawing.members.cross_section import Called, CrossSection, sort_out_ties
from checker.drawing.tables.entries import Entry
from checker.drawing.texts.survey import Callout
from checker.model.details import TRANSVERSE


def roles_of(entry: Entry, sections: Sequence[CrossSection], kind: str) -> list[Called]:
    shown = [one for section in sections for one in section.called]
    dots = max((len(section.section.dots) for section in sections), default=0)
    loose = [Called(callout, spec, "other") for callout in entry.callouts for spec in callout.specs]
    loose = [replace(one, role=_said(one)) for one in loose]
    loose = [one for one in loose if one.role in TRANSVERSE or one.spec.count or one.callout.landed]
    called = sort_out_ties([*shown, *loose], dots if kind == "column" else 0)
    if kind == "column":
        called = [one if _is_no_main_bar(one) else replace(one, role="vertical") for one in called]
        return _without_strangers(called, dots)
    levels = [_level(one.callout) for one in called[len(shown) :] if one.role not in TRANSVERSE]
    middle = sections[0].box.centre[1] if sections and len(set(levels)) < 2 else None
    if levels and max(levels) - min(levels) > entry.callouts[0].height:
        middle = (min(levels) + max(levels)) / 2
    return [_by_level(one, middle if entry.middle is None else entry.middle) for one in called]


def _without_strangers(called: list[Called], dots: int) -> list[Called]:
    """Where the callouts with leaders count all the dots, another diameter beside them is not theirs."""
    bars = [one for one in called if one.role == "vertical"]
    led = [one for one in bars if one.callout.landed]
    if not dots or sum(one.spec.total or 0 for one in led) != dots:
        return called
    sizes = {one.spec.diameter for one in led}
    return [one for one in called if one not in bars or one.spec.diameter in sizes]


def _said(one: Called) -> str:
    words = one.callout.words
    if "hanger" in words or "dowel" in words:
        return "other"
    if "link" in words:
        return "link"
    if one.spec.spacings or ("stirrup" in words and len(one.callout.specs) == 1):
        return "side" if "side" in words and "stirrup" not in words else "stirrup"
    return next(
        (role for role in ("side", "top", "bottom") if role in words),
        "bent-up" if "bent_up" in words else "other",
    )


def _is_no_main_bar(one: Called) -> bool:
    return one.role in TRANSVERSE or "dowel" in one.callout.words


def _level(callout: Callout) -> float:
    return callout.tips[0][1] if callout.landed else callout.texts[0].centre[1]


def _by_level(one: Called, middle: float | None) -> Called:
    """Top bars are called out over the bottom ones, in an elevation as in a list."""
    unplaced = one.role == "other" and not one.callout.words & {"hanger", "dowel"}
    if not unplaced or middle is None or one.callout.texts[0].axis != 0:
        return one
    return replace(one, role="top" if _level(one.callout) > middle else "bottom")
