"""Gives a member the hooks and legs that only its schedule's sketches show."""

from dataclasses import replace

from checker.drawing.members.confirmation import CONTRADICTION
from checker.drawing.members.detailed import Detailed, written
from checker.drawing.shapes.scale import NO_SCALE
from checker.drawing.tables.sketches import BarShape
from checker.model.details import TRANSVERSE, Anchorage
from checker.model.layout import Hook
from checker.model.members import Member
from checker.model.places import Place
from checker.model.values import Unknown, assumed, between, bounds, known

_SLANTED_HOOK = 135.0  # degrees


def use_shapes(detailed: Detailed, shapes: dict[str, BarShape]) -> None:
    """`shapes` are by mark."""
    for member in detailed.members:
        _add_hooks(member, shapes)
        for anchorage in member.anchorages if member.kind == "beam" else ():
            if (shape := shapes.get(known(anchorage.mark) or "")) and anchorage.ends_here is True:
                _add_leg(member, anchorage, shape)


def _add_hooks(member: Member, shapes: dict[str, BarShape]) -> None:
    runs = {known(run.mark) or "": run for run in member.bars if run.role in TRANSVERSE}
    shaped = {mark: shape for mark in runs if (shape := shapes.get(mark)) and shape.tail}
    for mark, shape in shaped.items():
        run = runs[mark]
        hook = Hook(place=Place("hook", region=shape.region), role=run.role, mark=run.mark, count=run.count)
        hook.diameter, hook.steel, hook.ribbed, hook.tail = (
            run.diameter,
            run.steel,
            run.ribbed,
            written(shape.tail),
        )
        hook.angle = (
            assumed(_SLANTED_HOOK, "slanted_hook") if shape.slanted else between(90.0, 180.0, "mandrel")
        )
        member.hooks.append(hook)
    if shaped and shaped.keys() == runs.keys():
        member.unmeasured.pop("hooks", None)


def _add_leg(member: Member, anchorage: Anchorage, shape: BarShape) -> None:
    """The elevation's own length stands, where its leg is to scale."""
    at, length = known(anchorage.at), known(member.length)
    legs = shape.legs if at is None or length is None else (shape.legs[at > length / 2],)
    (low, high), turn = bounds(anchorage.length), bounds(anchorage.hook)
    if not max(legs):
        return
    if isinstance(anchorage.length, Unknown) and anchorage.length.missing == (NO_SCALE,) and turn[0] >= 80:
        # A leg that is not to scale was taken as anything up to the beam's depth.
        straight = high - bounds(member.h)[1]
        anchorage.length = between(low + min(legs), max(low, straight) + max(legs), NO_SCALE)
    elif turn[1] == 0:
        anchorage.length = between(low, high + max(legs), CONTRADICTION)
        anchorage.hook = between(0.0, 90.0, CONTRADICTION)
    else:
        return
    anchorage.place = replace(anchorage.place, beside=shape.region)
