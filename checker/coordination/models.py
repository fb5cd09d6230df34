"""Sets each drawn member against the members of a model that have its mark."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from checker.model.details import Detail
from checker.model.members import Member, Reading, Unread
from checker.model.places import Place
from checker.model.statements import Counterpart, ModelledSteel
from checker.model.values import Number, known
from checker.vocabulary import marks_of

# reports/messages.vi.toml translates these word for word.
ONLY_DRAWN = "no member of a model has this mark, so the two were not compared"
ONLY_MODELLED = "no drawing details this mark, so the two were not compared"

_ALIKE = {"pile_cap": "footing", "pile": "column"}  # kinds that a model and a drawing may name differently
_MOST_LISTED = 12


class _Figure(NamedTuple):
    value: float
    place: Place
    member: Member


def compare_with_models(readings: Sequence[Reading]) -> list[Unread]:
    """Returns the marks that match nothing: once for the drawings, and once for the models."""
    drawn, modelled = _by_mark(readings, drawn=True), _by_mark(readings, drawn=False)
    if not (drawn and modelled):
        return []
    groups: dict[tuple[str, ...], tuple[list[Member], list[Member]]] = {}
    for key in sorted(drawn.keys() & modelled.keys()):
        namesakes = groups.setdefault(tuple(member.id for member in drawn[key]), (drawn[key], []))[1]
        namesakes += [member for member in modelled[key] if known(member.bar_count) != 0]
    for details, namesakes in (pair for pair in groups.values() if pair[1]):
        _compare(details, namesakes)
    return [*_unmatched(drawn, modelled, ONLY_DRAWN), *_unmatched(modelled, drawn, ONLY_MODELLED)]


_Marks = dict[tuple[str, str], list[Member]]


def _by_mark(readings: Sequence[Reading], drawn: bool) -> _Marks:
    found: _Marks = defaultdict(list)
    for member in (member for reading in readings for member in reading.members if member.drawn == drawn):
        kind = _ALIKE.get(str(member.kind), str(member.kind))
        for mark in marks_of(known(member.name) or "") if kind not in ("other", "loose") else ():
            found[kind, mark].append(member)
    return found


def _unmatched(own: _Marks, others: _Marks, why: str) -> Iterator[Unread]:
    matched = {member.id for key in own.keys() & others.keys() for member in own[key]}
    members = [member for found in own.values() for member in found if member.id not in matched]
    names = list(dict.fromkeys(known(member.name) or "" for member in members))
    if names:
        listed = ", ".join(names[:_MOST_LISTED]) + (", …" if len(names) > _MOST_LISTED else "")
        yield Unread(listed, ", ".join(dict.fromkeys(member.input for member in members)), why)


def _compare(details: list[Member], namesakes: list[Member]) -> None:
    """A model may divide a beam by spans and a column by storeys, and the drawing otherwise."""
    for subject, what in (("width", "b"), ("depth", "h")):
        here, there = (
            [figure for member in side if (figure := _figure(member, member, getattr(member, what)))]
            for side in (details, namesakes)
        )
        _match(subject, "size", here, there, whole=True)
    whole = not any(member.unmeasured.get(name) for member in details for name in ("stirrup_zones", "layers"))
    for collection, role in (("stirrup_zones", "stirrup"), ("layers", "bottom"), ("layers", "top")):
        for subject in ("diameter", "spacing"):
            here, there = (_figures(side, collection, role, subject) for side in (details, namesakes))
            if subject == "spacing":  # a model's closer ones include hangers, and bars that fit an odd length
                widest = max((figure.value for figure in there), default=0.0)
                there = [
                    f
                    for f in there
                    if f.value == widest or f.value <= max((h.value for h in here), default=0)
                ]
                _match(subject, role, here, there, whole=False)
                there = [figure for figure in there if figure.value == widest]
                here = sorted(here, key=lambda figure: figure.value)[-1:]
            _match(subject, role, here, there, whole)
    for collection, role in (("faces", "bottom"), ("faces", "top"), ("cross_sections", "vertical")):
        _match_steel(role, *(_figures(side, collection, role, "area") for side in (details, namesakes)))


def _figure(member: Member, owner: Member | Detail, value: Number) -> _Figure | None:
    place = owner.place if isinstance(owner, Detail) else Place(region=member.region)
    figure = known(value)
    return _Figure(figure, place, member) if figure else None


def _figures(members: list[Member], collection: str, role: str, name: str) -> list[_Figure]:
    found = (
        _figure(member, item, getattr(item, name))
        for member in members
        for item in getattr(member, collection)
        if item.role == role and not getattr(item, "bare", False) and not getattr(item, "heavy", False)
    )
    return [figure for figure in found if figure]


def _pairs(here: list[_Figure], there: list[_Figure], whole: bool) -> list[tuple[_Figure, _Figure]]:
    """Each with the nearest on the other side. A model's count only where the drawing was read `whole`."""

    def nearest(figure: _Figure, others: list[_Figure]) -> _Figure:
        return min(others, key=lambda other: abs(other.value - figure.value))

    if not (here and there):
        return []
    pairs = [(figure, nearest(figure, there)) for figure in here]
    return pairs + [(nearest(figure, here), figure) for figure in there if whole]


def _place(drawn: _Figure, modelled: _Figure, what: str, detail: str) -> Place:
    region = drawn.place.region or drawn.member.region
    return replace(
        drawn.place, what=what, detail=detail, other=modelled.member.input, region=region, beside=None
    )


def _match(subject: str, of: str, here: list[_Figure], there: list[_Figure], whole: bool) -> None:
    for drawn, modelled in _pairs(here, there, whole):
        place = _place(drawn, modelled, f"modelled_{subject}", "stirrups" if of == "stirrup" else of)
        found = Counterpart(
            place=place, against="model", subject=subject, here=drawn.value, elsewhere=modelled.value
        )
        alike = (other for other in drawn.member.counterparts if other.place.what == place.what)
        if all(
            (o.place.detail, o.here, o.elsewhere) != (place.detail, found.here, found.elsewhere)
            for o in alike
        ):
            drawn.member.counterparts.append(found)


def _match_steel(role: str, here: list[_Figure], there: list[_Figure]) -> None:
    """Place by place, from either end, where both have the same places."""
    pairs = _pairs(here, there, whole=len(here) >= len(there))
    if len(here) == len(there) and len({figure.member.id for figure in there}) == 1:
        orders = [list(zip(here, order, strict=True)) for order in (there, there[::-1])]
        pairs = min(orders, key=lambda order: sum(abs(a.value - b.value) for a, b in order))
    for drawn, modelled in {(id(a), round(b.value)): (a, b) for a, b in pairs}.values():
        place = _place(drawn, modelled, "modelled_steel", "all" if role == "vertical" else role)
        drawn.member.modelled_steel.append(
            ModelledSteel(place=place, here=drawn.value, elsewhere=modelled.value)
        )
