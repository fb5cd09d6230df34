"""Matches titles to what is drawn over or under them."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from checker.cad.sheet import Index
from checker.drawing.texts.titles import NOT_READ, Title
from checker.model.sheets import Box

_UNDER, _WITHIN, _OVER = -1, 0, 1  # where a title is, from its view
_USUAL_GAP = 10.0  # text heights
NEAR = 30.0  # text heights from a figure to its title
_SAME_VIEW = 20.0  # text heights: a title this much further off than another is not of the same view


class _Offer(NamedTuple):
    cost: float  # in text heights
    title: Title


def match_titles(
    views: Sequence[Box], titles: Sequence[Title], height: float, farthest: float
) -> list[list[Title]]:
    """The titles of each view: one, or a row of them. A sheet puts most of them over, or most under.

    `farthest` is in text heights, and holds for a title that stands out. Any other must be near.
    """
    index = Index(enumerate(views), lambda pair: pair[1])
    offers: dict[int, dict[int, list[_Offer]]] = {
        side: defaultdict(list) for side in (_UNDER, _WITHIN, _OVER)
    }
    for title in titles:
        stands_out = title.marked and (title.large or title.worded)
        unit = max(height, title.height / 2)
        for side, (cost, i) in _nearest_views(
            index, title, (farthest if stands_out else min(farthest, NEAR)) * unit, height
        ).items():
            offers[side][i].append(_Offer(cost / unit, title))

    def merit(side: int) -> float:
        rows = (_best_row(found) for found in offers[side].values())
        return sum(_weight(row[0].title) / (_USUAL_GAP + row[0].cost) for row in rows)

    usual, unusual = sorted((_UNDER, _OVER), key=merit, reverse=True)
    matched: list[list[Title]] = [[] for _ in views]
    taken: set[Title] = set()
    for side in (usual, unusual, _WITHIN):
        for i, found in offers[side].items():
            free = [o for o in found if o.title not in taken and (side == usual or o.cost < NEAR)]
            if any(o.title.marked and o.title.large and not o.cost for o in offers[_WITHIN].get(i, ())):
                free = [o for o in free if o.title.marked or o.title.kind in NOT_READ]
            if free and not matched[i]:
                matched[i] = [offer.title for offer in _best_row(free)]
                taken.update(matched[i])
    return matched


def _nearest_views(
    index: Index[tuple[int, Box]], title: Title, reach: float, height: float
) -> dict[int, tuple[float, int]]:
    """On each side of the title: how far it is, and which."""
    box, nearest = title.box, dict[int, tuple[float, int]]()
    for i, view in index(box.grown(25 * height, reach)):
        if view.y0 < box.centre[1] < view.y1:
            side = _WITHIN
        elif view.overlap(box, 0) > -4 * height:
            side = _OVER if box.centre[1] > view.y1 else _UNDER
        else:
            continue
        # Of two views side by side, the one that it is more squarely under.
        cost = view.gap(box) + 2 * max(view.x0 - box.centre[0], box.centre[0] - view.x1, 0)
        if view.holds(box.centre, -2 * height) and not title.large:
            return {_WITHIN: (cost, i)}  # a mark on a plan
        nearest[side] = min(nearest.get(side, (cost, i)), (cost, i))
    return nearest


def _weight(title: Title) -> float:
    return title.height * (1 + 0.15 * title.worded + 0.15 * bool(title.sizes))


def _best_row(found: list[_Offer]) -> list[_Offer]:
    """The nearest of the largest, with those in line with it. Small ones label supports and crossings."""
    if any(offer.title.marked and (offer.title.large or offer.title.view) for offer in found):
        found = [o for o in found if o.title.marked or o.title.kind in NOT_READ]  # the others head the sheet
    sure = [o for o in found if o.title.large and (o.title.marked or o.cost < NEAR)]
    nearest = min(offer.cost for offer in sure or found)
    found = [offer for offer in found if offer.cost < nearest + _SAME_VIEW]
    largest = max(_weight(offer.title) for offer in found)
    first = min((o for o in found if _weight(o.title) > 0.87 * largest), key=lambda offer: offer.cost).title
    row = [
        offer
        for offer in found
        if abs(offer.title.height / first.height - 1) < 0.05
        and abs(offer.title.box.y1 - first.box.y1) < 2.5 * first.height
        and (offer.title.marked, offer.title.worded) == (first.marked, first.worded)
        and (offer.title is first or offer.title.box.overlap(first.box, 0) < 0)
    ]
    return sorted(row, key=lambda offer: offer.title.box.x0)
