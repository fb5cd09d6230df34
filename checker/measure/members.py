"""Turns a model's bars and concrete into members."""

import math
from collections import defaultdict

from checker.geometry.parts import Bar, LostBar, Structure
from checker.measure import schedule
from checker.measure.axes import body_of
from checker.measure.beam.beams import measure_beam
from checker.measure.bodies import Body, Site
from checker.measure.cages import Cage, described
from checker.measure.column.columns import measure_column
from checker.measure.column.layout import column_layout
from checker.measure.cover.covers import measure_covers
from checker.measure.cover.outside import Outside
from checker.measure.forms import Stock
from checker.measure.hosting.doubles import find_doubles
from checker.measure.hosting.hosts import Hosting
from checker.measure.linear.arrangement import Neighbours
from checker.measure.linear.framing import Framing
from checker.measure.plate.plates import measure_plate
from checker.measure.sharing import Share, alone, each
from checker.measure.sketch.views import ModelSketch
from checker.model.details import TRANSVERSE
from checker.model.members import FOUNDATIONS, LINEAR, PLATES, Member
from checker.model.values import Stated, Unknown, assumed, bounds, least, shown

LOOSE_ID = "no-concrete"
_OF_LINEAR = ("stirrup_zones", "gaps", "laps", "hooks")
# What cannot be measured without bars, and what a curved or cranked member lacks besides.
_BY_KIND = {
    "beam": (*_OF_LINEAR, "anchorages", "faces", "span_ends", "webs", "pieces"),
    "column": (*_OF_LINEAR, "anchorages", "cross_sections", "joints"),
    "pile": (*_OF_LINEAR, "cross_sections"),
    **dict.fromkeys(PLATES, ("layers", "laps", "anchorages")),
}
_OF_BEAMS = ("spans", "supports", "bent_bars", "tails", "junctions", "flanges")
_SCHEDULED = ("bars", "bends", "doubled", "misdeclared")
_ALSO = {"column": ("storeys",), "slab": ("edges",)}  # what a broken one lacks, with its covers


def measure(structure: Structure, share: Share = alone) -> list[Member]:
    stock = Stock(structure.bars)
    doubles = find_doubles(stock)
    copies: dict[Bar, list[Bar]] = defaultdict(list)
    for copy, kept in doubles.items():
        copies[kept].append(copy)
    hosting = Hosting(stock, list(map(body_of, structure.elements)), doubles, share)
    site, cages = hosting.site, hosting.cages
    framing, outside, neighbours = Framing(site), Outside(site), Neighbours(site, cages)
    outside.follow(cages, share)

    def member_of(body: Body) -> Member:
        member = _measured_or_broken(body, neighbours, framing, outside)
        try:
            return _scheduled(member, cages[body], copies)
        except Exception as error:
            member.unmeasured |= dict.fromkeys(_SCHEDULED, body.blame(error))
            return member

    members: dict[Body | None, Member] = {}
    members.update(each(share, member_of, list(cages)).items())

    doubted = [body for lost in structure.lost_bars for body in _round(lost, site)]
    if hosting.loose.bars or None in doubted:
        loose = members[None] = Member(id=LOOSE_ID, kind="loose", name="", precast=False, foundation=False)
        loose.stray = schedule.stray(hosting.loose.bars + schedule.copies_in(hosting.loose, copies), site)
        loose.unmeasured["covers"] = "host"
        _scheduled(loose, hosting.loose, copies)
    for host in doubted:
        members[host].unread_bars += 1

    for host, member in members.items():
        cage = cages[host] if host else hosting.loose
        if (host and not host.broken) or (not host and cage.bars):
            slab = bounds(member.h)[0] - host.size[2] if host and host.kind == "beam" else 0.0
            member.sketch = ModelSketch(cage, site, structure.bars, max(0.0, slab))
    return list(members.values())


def _round(lost: LostBar, site: Site) -> set[Body | None]:
    """The bodies that may hold it, with None if it may be anywhere else."""
    bodies: set[Body | None] = {body for box in lost.boxes for body in site.near(box)}
    return bodies if bodies and lost.located else bodies | {None}


def _measured_or_broken(body: Body, neighbours: Neighbours, framing: Framing, outside: Outside) -> Member:
    if not body.broken:
        with body.guarded():
            member = _measured(body, neighbours, framing, outside)
    if body.broken:
        member = _member(body)
        lost = (*_by_shape(body), "covers", *_ALSO.get(body.kind, ()))
        member.unmeasured |= dict.fromkeys(lost, body.lacking)
    return member


def _measured(body: Body, neighbours: Neighbours, framing: Framing, outside: Outside) -> Member:
    member, cages = _member(body), neighbours.cages
    member.round = body.round
    if body.straight or body.kind not in LINEAR:
        member.length, member.b, member.h = body.size.tolist()
    if body.straight and body.kind == "beam":
        measure_beam(member, body, neighbours, framing, outside)
    elif body.straight:
        measure_column(member, body, cages, framing, outside)
        column_layout(member, body, neighbours)
    elif body.kind in LINEAR:
        member.unmeasured |= _by_shape(body)
    elif body.kind in PLATES:
        measure_plate(member, body, cages, framing.site)
    if cages[body].bars:
        _add_covers(member, body, cages[body], outside)
    else:
        member.unmeasured |= dict.fromkeys(("covers", *_BY_KIND.get(body.kind, ())), "bars")
        if member.junctions:
            member.junctions, member.unmeasured["junctions"] = [], "bars"
    return member


def _add_covers(member: Member, body: Body, cage: Cage, outside: Outside) -> None:
    """Nothing else rests on the covers, so a fault in measuring them spoils only them."""
    try:
        member.covers = measure_covers(cage, outside)
    except Exception as error:
        member.unmeasured["covers"] = lacking = body.blame(error)
        member.cover = Unknown((lacking,), -math.inf)
        return
    firm = [cover.depth for cover in member.covers if shown(cover.depth) is not None]
    member.cover = least(firm) if firm else member.cover


def _by_shape(body: Body) -> dict[str, str]:
    return dict.fromkeys(_BY_KIND.get(body.kind, ()) + (_OF_BEAMS if body.kind == "beam" else ()), "shape")


def _member(body: Body) -> Member:
    element = body.element
    member = Member(id=element.id, name=element.name, kind=body.kind)
    member.foundation = element.foundation or body.kind in FOUNDATIONS
    member.precast = Stated(True, "written") if element.precast else assumed(False, "cast_in_place")
    for name in ("storey", "concrete", "exposure"):
        if (value := getattr(element, name)) is not None:
            setattr(member, name, Stated(value, "written"))
    return member


def _scheduled(member: Member, cage: Cage, copies: dict[Bar, list[Bar]]) -> Member:
    doubtful = not cage.bars and cage.body and cage.body.element.is_concrete != "stated"
    member.bar_count = assumed(0.0, "concrete_by_class") if doubtful else len(cage.bars)
    member.bars = schedule.bar_runs(cage)
    member.bends = schedule.bends(cage)
    member.doubled = schedule.doubled(schedule.copies_in(cage, copies))
    member.misdeclared = schedule.misdeclared(cage)
    if main := [held for held in cage.bars if held.role not in TRANSVERSE]:
        member.steel = described(main)["steel"]
    if stirrups := [held for held in cage.bars if held.role in TRANSVERSE]:
        member.stirrup_steel = described(stirrups)["steel"]
    return member
