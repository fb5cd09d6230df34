"""The panels of a plate mostly repeat, so details with the same figures are reported once."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import TypeVar

from checker.model.details import Detail
from checker.model.facts import facts_of
from checker.model.values import bounds

D = TypeVar("D", bound=Detail)


def merged(details: Iterable[D]) -> list[D]:
    """The first of each kind stands for the others, and names their bars too."""
    alike: dict[Hashable, D] = {}
    for detail in details:
        if (first := alike.setdefault(_figures(detail), detail)) is not detail:
            a, b = first.place, detail.place
            bars, ids = tuple(dict.fromkeys(a.bars + b.bars)), tuple(dict.fromkeys(a.ids + b.ids))
            first.place = replace(a, bars=bars, ids=ids)
    return list(alike.values())


def _figures(detail: Detail) -> Hashable:
    """To the millimetre. Where it lies along the member does not count."""
    figures: list[Hashable] = []
    for name, fact in facts_of(type(detail)).items():
        value = getattr(detail, name)
        if fact.type != "number":
            figures.append(value)
        elif name != "at":
            figures += [round(end, 0) for end in bounds(value)]
    return tuple(figures)
