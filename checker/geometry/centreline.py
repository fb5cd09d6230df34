"""A bar's centreline: its points and its bends."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from checker.geometry.curves import Piece, lines
from checker.geometry.facets import faceted_bends
from checker.geometry.faults import Unreadable
from checker.geometry.vectors import (
    Array,
    Vector,
    angle_between,
    box_of,
    cross,
    norm,
    norms,
    segment_distances,
    transform,
)

KINK = 6.0  # degrees: exporters twist a stirrup by less, to let its ends pass each other
JOIN = 0.5  # mm between pieces that still meet


@dataclass(frozen=True)
class Turn:
    """A bend, from `start` to `end` along the bar. A sharp corner has no radius."""

    start: float
    end: float
    angle: float
    radius: float | None
    error: float = 0.0


@dataclass(eq=False)
class Centreline:
    """Many bars share one, or its parts: never change it."""

    points: Array
    stations: Array  # length along the bar at each point
    turns: tuple[Turn, ...]

    @property
    def original(self) -> "Centreline":
        """Lines with one original differ only by their `shift`, so what is found for one holds for all."""
        return self

    @property
    def shift(self) -> Vector:
        return 0.0, 0.0, 0.0

    @property
    def length(self) -> float:
        return self.stations.item(-1)

    @cached_property
    def box(self) -> Array:
        return box_of(self.points)

    def at(self, stations: Array) -> Array:
        return np.array([np.interp(stations, self.stations, column) for column in self.points.T]).T.copy()

    def between(self, start: float, end: float) -> Array:
        if start <= 0 and end >= self.length:
            return self.points
        inner = self.stations[(self.stations > start + 1e-3) & (self.stations < end - 1e-3)]
        return self.at(np.concatenate([[start], inner, [end]]))

    def samples(self, count: int) -> Array:
        """The middles of `count` equal parts."""
        return self.at((np.arange(count) + 0.5) * self.length / count)

    def distances(self, spots: Array) -> Array:
        """From each spot to the nearest point of the line."""
        each = spots[:, None]
        return np.asarray(segment_distances(each, each, self.points[:-1], self.points[1:])[0].min(axis=1))

    def legs(self) -> list[tuple[float, float]]:
        """The stretch before each turn, and the one after the last. Some have no length."""
        starts = [0.0, *(turn.end for turn in self.turns)]
        return list(zip(starts, [*(turn.start for turn in self.turns), self.length], strict=True))

    @cached_property
    def longest_segment(self) -> Array:
        i = int((self.stations[1:] - self.stations[:-1]).argmax())
        return self.points[i : i + 2]

    @cached_property
    def normal(self) -> Array | None:
        """Square to the plane that fits best; None for a straight bar."""
        if not self.turns:
            return None
        if self.original is not self:
            return self.original.normal
        points = self.samples(32)
        return np.asarray(np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2][2])

    def followed_by(self, other: "Centreline") -> "Centreline":
        later = (replace(t, start=t.start + self.length, end=t.end + self.length) for t in other.turns)
        stations = np.concatenate([self.stations, other.stations[1:] + self.length])
        return Centreline(np.concatenate([self.points, other.points[1:]]), stations, (*self.turns, *later))

    def moved(self, matrix: Array, scale: float) -> "Centreline":
        """`scale` is the matrix's own, the same on all axes."""
        turns = self.turns
        if not math.isclose(scale, 1, rel_tol=1e-6):
            turns = tuple(
                Turn(t.start * scale, t.end * scale, t.angle, t.radius and t.radius * scale, t.error * scale)
                for t in turns
            )
        return Centreline(transform(self.points, matrix), self.stations * scale, turns)


class Shifted(Centreline):
    """The points of most stirrups are never asked for."""

    def __init__(self, original: Centreline, shift: Vector) -> None:
        self._original, self._shift = original, shift
        self.stations, self.turns = original.stations, original.turns

    @property
    def original(self) -> Centreline:
        return self._original

    @property
    def shift(self) -> Vector:
        return self._shift

    @cached_property
    def points(self) -> Array:  # type: ignore[override]
        return self._original.points + self._shift


def trace(pieces: list[Piece], diameter: float, error: float = 0.0) -> Centreline:
    """Joins pieces that follow each other. `error` is how far their points may be off."""
    pieces = _joined(_without_overlaps(pieces, diameter))
    if not pieces:
        raise Unreadable("its centreline has no length")
    points = np.concatenate([pieces[0].points[:1], *(piece.points[1:] for piece in pieces)])
    stations = [0.0, *norms(points[1:] - points[:-1]).cumsum().tolist()]
    firsts = np.cumsum([0] + [len(piece.points) - 1 for piece in pieces]).tolist()

    turns = []
    rounded: set[int] = set()
    for straight, group in groupby(range(len(pieces)), key=lambda i: pieces[i].radius is None):
        indexes = list(group)
        if straight:
            base = firsts[indexes[0]]
            for bend in faceted_bends(points[base : firsts[indexes[-1] + 1] + 1], diameter):
                first, last = base + bend.first, base + bend.last
                rounded.update(range(first, last + 1))
                off = bend.error + error
                turns.append(Turn(stations[first], stations[last], bend.turn, bend.radius, off))
            continue
        for i in indexes:
            turn = Turn(stations[firsts[i]], stations[firsts[i + 1]], pieces[i].turn, pieces[i].radius)
            if i > indexes[0] and _same_bend(pieces[i - 1], pieces[i]):
                before = turns.pop()
                turn = replace(turn, start=before.start, angle=before.angle + turn.angle)
            turns.append(turn)
    for i in range(1, len(pieces)):
        angle = angle_between(pieces[i - 1].leaves, pieces[i].enters)
        if angle > KINK and firsts[i] not in rounded:
            turns.append(Turn(stations[firsts[i]], stations[firsts[i]], angle, None))
    return Centreline(
        points, np.array(stations), tuple(sorted(turns, key=lambda turn: (turn.start, turn.end)))
    )


def _without_overlaps(pieces: list[Piece], diameter: float) -> list[Piece]:
    """Tekla's spirals overshoot each arc and step back along a short line. No bar does that."""
    kept: list[Piece] = []
    stepped_back = False
    for piece in pieces:
        if kept and not piece.radius and kept[-1].leaves @ piece.enters < -0.99:
            stepped_back = norm(piece.points[1] - piece.points[0]) < 4 * diameter
            if stepped_back:
                continue
        if stepped_back:
            end = kept[-1].points[-1]
            ahead = np.flatnonzero((piece.points - end) @ piece.enters > JOIN)
            if not len(ahead):
                continue
            piece = replace(piece, points=np.vstack([end, piece.points[ahead[0] :]]))
        kept.append(piece)
        stepped_back = False
    return kept


def _joined(pieces: list[Piece]) -> list[Piece]:
    """Bridges gaps with lines, and makes one line of lines that run straight on."""
    joined: list[Piece] = []
    for piece in pieces:
        gap = joined and norm(piece.points[0] - joined[-1].points[-1]) > JOIN
        bridge = lines(np.array([joined[-1].points[-1], piece.points[0]])) if gap else []
        for step in (*bridge, piece):
            last = joined[-1] if joined else None
            if last and not last.radius and not step.radius and last.leaves @ step.enters > 1 - 1e-8:
                joined[-1:] = lines(np.array([last.points[0], step.points[-1]]))
            else:
                joined.append(step)
    return joined


def _same_bend(a: Piece, b: Piece) -> bool:
    if a.radius is None or b.radius is None or abs(a.radius - b.radius) > JOIN:
        return False
    before = cross(a.points[-1] - a.points[-2], a.leaves)
    return bool(before @ cross(b.enters, b.points[1] - b.points[0]) > 0)
