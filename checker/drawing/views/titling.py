"""Matches titles to what is drawn over or under them."""

from collections.abc import Sequence
from dataclasses import replace

from checker.cad.sheet import Index
from checker.drawing.texts.survey import Callout
from checker.drawing.texts.titles import Title
from checker.model.sheets import Box

NEAR = 30.0  # text heights from a figure to its title
_SAME_VIEW = 20.0  # text heights: a title this much further off than another is not of the same view


def as_one_beam(titles: list[Title], callouts: list[Callout]) -> list[Title]:
    """The columns of one table of stirrups, headed B1a, B1b, are the spans of one beam."""
    stems = {title.name[:-1] if title.name[-1:].isalpha() else title.name for title in titles}
    alike = len({tuple(title.sizes) for title in titles if title.sizes}) < 2
    if len(titles) < 2 or len(stems) > 1 or not alike or not any(callout.tabled for callout in callouts):
        return titles
    sized = next((title for title in titles if title.sizes), titles[0])
    texts = [text for title in titles for text in title.texts]
    return [replace(sized, texts=texts, name=",".join(dict.fromkeys(title.name for title in titles)))]


def match_titles(
    views: Sequence[Box], titles: Sequence[Title], height: float, farthest: float, usual_side: int = 0
) -> list[list[Title]]:
    """The titles of each view: one, or a row of them. A sheet puts them all over, or all under.

    `farthest` is in text heights. `usual_side` is 1 for over and -1 for under, if that is known.
    """
    index = Index(enumerate(views), lambda pair: pair[1])
    offers: dict[int, dict[int, list[tuple[float, Title]]]] = {-1: {}, 0: {}, 1: {}}
    for title in titles:
        box = title.box
        nearest: dict[int, tuple[float, int]] = {}
        for i, view in index(box.grown(25 * height, farthest * max(height, title.height / 2))):
            shared = view.overlap(box, 0)
            if view.y0 < box.centre[1] < view.y1:
                side = 0
            elif shared > -4 * height:
                side = 1 if box.centre[1] > view.y1 else -1
            else:
                continue
            # Of two views side by side, the one that it is more squarely under.
            cost = view.gap(box) + 2 * abs(max(view.x0 - box.centre[0], box.centre[0] - view.x1, 0))
            nearest[side] = min(nearest.get(side, (cost, i)), (cost, i))
        for side, (cost, i) in nearest.items():
            offers[side].setdefault(i, []).append((cost, title))

    def weight(title: Title) -> float:
        return title.height * (1 + 0.15 * title.worded + 0.15 * bool(title.sizes))

    def best(found: list[tuple[float, Title]]) -> tuple[float, list[Title]]:
        """The nearest of the largest, since supports and secondary beams are labelled too."""
        if any(title.marked and title.large for _, title in found):
            found = [pair for pair in found if pair[1].marked]  # the others head the whole sheet
        nearest = min(cost for cost, title in found if title.large or not any(t.large for _, t in found))
        found = [pair for pair in found if pair[0] < nearest + _SAME_VIEW * height]
        largest = max(weight(title) for _, title in found)
        cost, first = min((pair for pair in found if weight(pair[1]) > 0.87 * largest), key=lambda p: p[0])
        row = [
            title
            for _, title in found
            if abs(weight(title) / weight(first) - 1) < 0.05
            and abs(title.box.y1 - first.box.y1) < 2.5 * first.height
        ]
        return cost, sorted(row, key=lambda title: title.box.x0)

    def merit(side: int) -> tuple[float, float]:
        chosen = [best(found) for found in offers[side].values()]
        return round(sum(weight(row[0]) for _, row in chosen) / height, 1), -sum(cost for cost, _ in chosen)

    matched: list[list[Title]] = [[] for _ in views]
    taken: set[Title] = set()
    sides = sorted((-1, 1), key=lambda side: (side == usual_side, merit(side)), reverse=True)
    for side in (*sides, 0):
        for i, found in offers[side].items():
            if not matched[i] and (free := [pair for pair in found if pair[1] not in taken]):
                matched[i] = best(free)[1]
                taken.update(matched[i])
    return matched
