"""Gives each member the collections that strength rules run over, or says what they lack."""

from collections.abc import Callable
from typing import Any

import numpy as np

from checker.mechanics.columns import loads_of
from checker.mechanics.cracks import cracks_of, force_at
from checker.mechanics.demands import add_demands
from checker.mechanics.plates import strips_of
from checker.mechanics.reaches import Reach, reaches_of
from checker.mechanics.sections import bending_sections, shear_sections
from checker.model.facts import facts_of
from checker.model.loading import Loading
from checker.model.members import Member
from checker.model.series import Families, Series
from checker.model.strength import Section
from checker.model.values import Number, Unknown, bounds, known

_END_COVER = 100.0  # mm
_LEAST_TORQUE = 0.05  # kNm: less is the rounding noise of an analysis, and within the rules' tolerance


def _run_on(reach: Reach) -> None:
    """Where no support is modelled, bars that stop at the end cover may go on into it."""
    for piece in reach.member.pieces:
        if not reach.held[0] and abs(piece.start - reach.start) <= _END_COVER:
            piece.start, piece.before = (
                min(piece.start, reach.start),
                _open(piece.before, piece.start - reach.start),
            )
        if not reach.held[1] and abs(piece.end - reach.end) <= _END_COVER:
            piece.end, piece.after = max(piece.end, reach.end), _open(piece.after, reach.end - piece.end)


def _open(beyond: Number, added: float) -> Number:
    return Unknown(("support",), max(bounds(beyond)[0] - max(added, 0.0), 0.0))


def _bending_sections(reach: Reach, loading: Loading) -> list[Section]:
    families = bending_sections(reach, loading)
    for family in families if loading.has("M_long") else ():
        places: Any = family
        moment = force_at(loading, "M_long", places.case.index, places.at.low)
        places.M_long = Series.exact(np.maximum(moment if family.face == "bottom" else -moment, 0.0))
    return families


def add_strength(member: Member) -> None:
    loading, reaches = member.loading or Loading(), reaches_of(member)
    member.twisted = loading.has("T") and loading.peak("T") >= _LEAST_TORQUE
    for reach in reaches or () if member.loading else ():
        _run_on(reach)
    add_demands(member, loading, reaches)

    def offer(name: str, force: str, lacking: str, make: Callable[[], list[Any]]) -> None:
        fact = facts_of(Member)[name]
        if member.kind not in fact.kinds:
            return
        if lacking := lacking if loading.has(force) else force:
            member.unmeasured[name] = lacking
        else:
            setattr(member, name, Families(make) if fact.swept else make())

    def along(families: Callable[[Reach, Loading], list[Any]]) -> Callable[[], list[Any]]:
        return lambda: [family for reach in reaches or () for family in families(reach, loading)]

    sizes = [size for size in (member.b, member.h) if isinstance(size, Unknown) and bounds(size)[0] <= 0]
    unsized = sizes[0].missing[0] if sizes else ""
    unplaced = "" if reaches else member.unmeasured.get("spans", "scale" if member.drawn else "shape")
    round_ = "shape" if known(member.round) else ""
    no_bars = "" if member.pieces or member.kind != "beam" else "bars"
    offer(
        "sections",
        "M",
        unplaced or unsized or round_ or member.unmeasured.get("pieces", no_bars),
        along(_bending_sections),
    )
    offer("shear_sections", "Q", unplaced or unsized, along(shear_sections))
    offer("cracks", "Q", unplaced or unsized or round_, along(cracks_of))
    offer(
        "strips",
        "Q" if loading.has("Q") else "M",
        member.unmeasured.get("layers", ""),
        lambda: strips_of(member, loading),
    )

    sections = member.cross_sections
    unknowns = [
        v for s in sections for v in (s.area, member.b, member.h) if isinstance(v, Unknown) and not s.dots
    ]
    shapeless = next(
        (
            unknowns[0].missing[0] if unknowns else "shape" if known(s.count) else "bars"
            for s in sections
            if not s.dots
        ),
        "" if sections else "bars",
    )
    offer(
        "loads",
        "N",
        member.unmeasured.get("cross_sections") or shapeless or unsized,
        lambda: [family for section in sections for family in loads_of(member, section, loading)],
    )
