"""Cover: from a bar's surface to the outside of all the concrete."""

import math
from bisect import bisect

import numpy as np

from checker.geometry.vectors import Array, box_of
from checker.measure.cages import Cage, Held, alike, described, placed
from checker.measure.cover.depths import END, SEARCH, SIDE, Least, Stretch, protruding
from checker.measure.cover.embedded import Embedded
from checker.measure.cover.outside import Outside
from checker.measure.cover.skins import Skin
from checker.model.details import Cover
from checker.model.values import Number, Unknown, between

_CLEAR = 75.0  # mm: a change of section this far from a stirrup has no bearing on any usual cover


def measure_covers(cage: Cage, outside: Outside) -> list[Cover]:
    assert cage.body
    bars = cage.bars
    radii = np.array([held.bar.diameter / 2 for held in bars])
    whole: list[int] = []  # the bars that are inside from end to end
    inner: list[Stretch] = []
    outer: list[Stretch] = []
    starters: dict[Held, Array] = {}
    passes: dict[Skin, list[int]] = {}
    for owner, held in enumerate(bars):
        if not held.stretch and held.bar not in outside.exits:
            whole.append(owner)
            continue
        at, last = held.stretch or (0.0, held.bar.line.length)
        for out in outside.exits.get(held.bar, ()):
            for skin in out.through:
                passes.setdefault(skin, []).append(owner)
            start, end = max(at, out.start), min(last, out.end)
            if end > start:
                inner += _stretch(owner, held, at, start)
                at = end
                if out.starter:
                    starters[held] = held.line.at(np.array([start or end]))[0]
                else:
                    outer += _stretch(owner, held, start, end, step=20.0)
        inner += _stretch(owner, held, at, last)

    least = Least(len(bars))
    corners = np.concatenate([cage.boxes.take(whole, axis=0).reshape(-1, 3), *(s.points for s in inner)])
    if len(corners) and (skins := outside.skins(box_of(corners), SEARCH)):
        _embedded(Embedded(skins, cage.body.frame, passes, least), whole, inner, bars, radii)
    if outer:
        protruding(outer, radii, outside, least)
    covers = _grouped(cage, least)
    for group in alike(starters, key=lambda held: held.likeness):
        place = placed("starter", group, point=starters[group[0]])
        covers.append(
            Cover(place=place, at_end=False, load_bearing=group[0].load_bearing, **described(group))
        )
    return covers


def _embedded(
    embedded: Embedded, whole: list[int], parts: list[Stretch], bars: list[Held], radii: Array
) -> None:
    """Like stirrups with no change of section near or between them have one cover, measured once."""
    likes = {held.like for held in bars if held.like is not held}
    halves = {like: (like.line.box.item(1, 0) - like.line.box.item(0, 0)) / 2 for like in likes}
    changes = embedded.changes(_CLEAR) if likes else []
    firsts: dict[tuple[Held, int], int] = {}
    measured, copied = [], []
    for owner in whole:
        held, first = bars[owner], owner
        if changes and held.like in halves and len(held.stations) == 1:
            x, half = held.stations[0], halves[held.like]
            if (gap := bisect(changes, x - half)) % 2 == 0 and gap == bisect(changes, x + half):
                first = firsts.setdefault((held.like, gap), owner)
        if first == owner:
            measured.append(owner)
        else:
            copied.append((first, owner))

    def stretches(owners: list[int]) -> list[Stretch]:
        return [Stretch(owner, bars[owner].bar.line.points, (True, True)) for owner in owners]

    embedded.measure(stretches(measured) + parts, radii)
    shallow = (embedded.least.depths[:, SIDE] + radii < _CLEAR - 1).tolist()
    if pairs := [(first, owner) for first, owner in copied if shallow[first]]:
        shifts = np.array([bars[other].stations[0] - bars[first].stations[0] for first, other in pairs])
        sources, targets = np.array(pairs).T
        embedded.least.copy(sources, targets, shifts[:, None] * embedded.frame.axes[0])
    embedded.measure(stretches([owner for first, owner in copied if not shallow[first]]), radii)


def _stretch(owner: int, held: Held, start: float, end: float, step: float | None = None) -> list[Stretch]:
    line = held.bar.line
    if end - start < 0.05:
        return []
    points = line.between(start, end)
    if step:
        even = np.linspace(start, end, 2 * min(100, math.ceil((end - start) / step)) + 1)
        points = line.at(np.union1d(even.round(2), line.stations.clip(start, end).round(2)))
    return [Stretch(owner, points, (start < 0.01, end > line.length - 0.01))]


def _grouped(cage: Cage, least: Least) -> list[Cover]:
    assert cage.body
    reported = least.depths < least.depths[:, [SIDE]] - 0.05
    reported[:, SIDE] = measured = np.isfinite(least.depths[:, SIDE])
    owners, kinds = (column.tolist() for column in reported.nonzero())
    depths = least.depths[reported].tolist()
    found = [(cage.bars[i], kind, depth, i) for i, kind, depth in zip(owners, kinds, depths, strict=True)]
    covers = []
    for group in alike(found, key=lambda f: (f[0].likeness, f[0].load_bearing, f[1]), value=lambda f: f[2]):
        held, kind, depth, i = group[0]
        point, skin = least.points[i, kind], least.skins[least.faces[i, kind]]
        bars = [entry[0] for entry in group]
        what = ("cover", "end_cover", "joint_cover")[kind]
        covers.append(
            Cover(
                place=placed(what, bars, point=cage.body.frame.local(point), detail=_face_name(skin)),
                depth=_depth(depth, skin, held, kind),
                at_end=kind == END,
                load_bearing=held.load_bearing,
                **described(bars),
            )
        )
    for bars in alike((cage.bars[i] for i in np.flatnonzero(~measured)), key=lambda held: held.likeness):
        deep = Unknown(("measurement",), SEARCH - bars[0].bar.diameter)
        covers.append(Cover(place=placed("cover", bars), depth=deep, at_end=False, **described(bars)))
    return covers


def _depth(depth: float, skin: Skin, held: Held, kind: int) -> Number:
    if skin.joint:
        return Unknown(("host",), depth)
    if not (skin.body.element.finish or skin.body.facet_depth or isinstance(held.size, Unknown)):
        return depth
    slack = {
        "finish": (-skin.body.element.finish, 0.0),
        "facets": (0.0, 0.0 if skin.is_end else skin.body.facet_depth),
    }
    if isinstance(held.size, Unknown) and kind == SIDE:
        drawn = held.bar.diameter
        slack["diameter"] = ((drawn - held.size.high) / 2, (drawn - held.size.low) / 2)
    slack = {name: (less, more) for name, (less, more) in slack.items() if more - less > 0.25}
    low, high = (depth + sum(pair[side] for pair in slack.values()) for side in (0, 1))
    return between(low, high, *slack, drawn=depth)


def _face_name(skin: Skin) -> str:
    rise = skin.face.normal[2]
    if abs(rise) > 0.7:
        return "top_face" if rise > 0 else "bottom_face"
    return "end_face" if skin.is_end else "side_face"
