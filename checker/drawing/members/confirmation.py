"""Decides whether a sheet contradicts itself, or was only misread.

A contradiction is first evidence against our reading. It stands as the drafter's only where all of its member
was understood, and the like statements of the other members agree. Any other becomes unknown.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from checker.cad.sheet import Index
from checker.drawing.members.detailed import Detailed
from checker.model.details import Detail
from checker.model.members import Member
from checker.model.sheets import Box
from checker.model.values import Number, Unknown, bounds, known

CONTRADICTION = "contradiction"
_RARE = 0.1  # of the other members: if more of them disagree in the same way, we read them all wrongly
_STRAYED = 20.0  # text heights from a view to a callout that may be its own
_SPARE_STIRRUPS = 3  # more or fewer than length ÷ spacing are no sign of a misreading
_GROSS = 3.0  # a count that is out by this factor was read against the wrong length
_SAME_LENGTH = 10.0  # mm


@dataclass(eq=False)
class _Pair:
    """Two statements of one thing. `value` names the field of `item` that gives way in doubt."""

    kind: str
    owner: Detailed
    item: Detail
    value: str
    agrees: bool
    plausible: bool = True  # as a slip


def confirm(details: list[Detailed], loose: list[Box]) -> None:
    """`details` are those of one sheet, and `loose` are its callouts that no member has."""
    pairs = [pair for one in details for member in one.members for pair in _pairs(one, member)]
    stating: dict[str, set[Detailed]] = defaultdict(set)
    odd: dict[str, set[Detailed]] = defaultdict(set)
    for pair in pairs:
        stating[pair.kind].add(pair.owner)
        odd[pair.kind].update([] if pair.agrees else [pair.owner])
    strangers, strays = _strangers(pairs), Index(loose, lambda box: box)
    for one in details:
        if _has_strays(one, strays):
            _doubt_absences(one)
    for pair in (pair for pair in pairs if not pair.agrees):
        owner = pair.owner
        rare = len(odd[pair.kind]) - 1 <= _RARE * (len(stating[pair.kind]) - 1)
        whole = all(map(owner.is_read_in_full, owner.members)) and not _has_strays(owner, strays)
        if not (rare and whole and pair.plausible) or (owner, pair.item.place.other) in strangers:
            setattr(pair.item, pair.value, Unknown((CONTRADICTION,)))


def _has_strays(owner: Detailed, strays: Index[Box]) -> bool:
    views = [region.view for m in owner.members for region in (m.region, *m.section_views) if region]
    return any(strays(view.grown(_STRAYED * owner.survey.sheet.height)) for view in views)


def _doubt_absences(owner: Detailed) -> None:
    """A callout that was left over may be of the very bars that seem to be missing."""
    unread = Unknown(("unread",))
    for member in owner.members:
        for face in (face for face in member.faces if face.count == 0):
            face.count = face.area = face.spacing = unread
        for layer in (layer for layer in member.layers if layer.count == 0):
            layer.count = layer.area = layer.total = unread
        for edge in (edge for edge in member.edges if edge.top_area == 0):
            edge.top_area = edge.top_reach = unread


def _strangers(pairs: list[_Pair]) -> set[tuple[Detailed, str]]:
    """Sections that differ from their member in two unrelated ways, and so are likely another member's."""
    ways = {(pair.owner, pair.item.place.other, type(pair.item)) for pair in pairs if not pair.agrees}
    counts = Counter((owner, section) for owner, section, _ in ways if section)
    return {section for section, count in counts.items() if count > 1}


def _pairs(owner: Detailed, member: Member) -> Iterator[_Pair]:
    for tally in member.tallies:
        yield _Pair(f"dots and {tally.against}", owner, tally, "written", _same(tally.drawn, tally.written))
    for size in member.restatements:
        yield _Pair(str(size.subject), owner, size, "elsewhere", _same(size.here, size.elsewhere))
    for zone in member.counted_zones:
        fitting = bounds(zone.length)[0] / bounds(zone.spacing)[0]
        fills = math.ceil(fitting) - 1 <= bounds(zone.count)[0] < math.ceil(fitting) + _SPARE_STIRRUPS
        plausible = 1 / _GROSS < bounds(zone.count)[0] / fitting < _GROSS
        yield _Pair("stirrups", owner, zone, "length", fills, plausible)
    for row in (row for row in member.schedule if row.compared):
        if (shown := known(row.in_details)) is not None:
            yield _Pair("marks", owner, row, "in_details", shown)
        if shown:
            yield _Pair(
                "row diameter", owner, row, "detail_diameter", _same(row.diameter, row.detail_diameter)
            )
            yield _Pair("row count", owner, row, "detail_count", _same(row.count, row.detail_count))
        if row.has_detail_length:
            agrees = _same(row.length, row.detail_length, _SAME_LENGTH)
            yield _Pair("row length", owner, row, "detail_length", agrees)
    for bars in member.unscheduled:
        yield _Pair("marks", owner, bars, "rows", False)


def _same(first: Number, second: Number, margin: float = 0.1) -> bool:
    """Or they may be."""
    (low, high), (other_low, other_high) = bounds(first), bounds(second)
    return low <= other_high + margin and other_low <= high + margin
