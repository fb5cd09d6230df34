"""The straight legs of the bars that lie in a plate, sorted by face and direction."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from checker.geometry.vectors import Array, Indexes, Mask, boxes_meeting, norms
from checker.measure.bodies import Body, Site
from checker.measure.cages import Cage, Held
from checker.measure.nearby import close_pairs
from checker.measure.plate.plan import Plan
from checker.model.members import FOUNDATIONS
from checker.model.values import bounds

_SQUARE = math.radians(1.5)
_SLOPE = 0.1  # of a leg to the plate, as in a tapered wall
_SKEW_SHARE = 0.15  # of the bars' length that diagonal trimmers may take
_BEYOND = 700.0  # mm to a member whose bars may run into this one, as over a beam
_SHORT = 500.0  # mm: a shorter leg is a hook's, or a chair's
_U_LEG = 1200.0
STAGGER = 100.0  # mm by which each of two lapped bars passes the other
COUPLER = 30.0  # mm between the ends of two bars that may still be joined
_STRAY = 300.0  # mm: a shorter bit of a bar out of line is a crank or a bend
_LONGEST_LAP = 120.0  # diameters; bars that stay together for longer are a bundle


@dataclass(eq=False)
class Mat:
    """The legs at one face in one direction, in order across it."""

    face: str
    axis: int
    held: list[Held]
    start: Array
    end: Array
    across: Array
    level: Array
    inset: Array  # from the face to the centre
    depth: Array  # the plate's thickness there
    diameter: Array
    tangents: Array  # (n, 2): where its straight part starts and ends
    tails: Array  # (n, 2): length of bar before and after that part
    minor: Mask  # of a hook, a chair, a flat tie or an edge U-bar
    starter: Mask  # another member's bar that enters a wall, or the middle of a slab, and soon ends

    @staticmethod
    def empty(face: str, axis: int) -> "Mat":
        none, ends, neither = np.empty(0), np.empty((0, 2)), np.empty(0, dtype=bool)
        return Mat(face, axis, [], none, none, none, none, none, none, none, ends, ends, neither, neither)

    @cached_property
    def areas(self) -> Array:
        """(n, 2): least and most."""
        return np.asarray(
            math.pi / 4 * np.array([bounds(held.size) for held in self.held]).reshape(-1, 2) ** 2
        )

    @cached_property
    def one_size(self) -> bool:
        return bool(self.diameter.min() == self.diameter.max())

    def gaps(self, legs: Indexes) -> Array:
        across = self.across[legs]
        return np.asarray(across[1:] - across[:-1])

    def clear(self, a: Indexes, b: Indexes) -> Array:
        apart = np.hypot(self.across[a] - self.across[b], self.level[a] - self.level[b])
        return np.asarray(apart - (self.diameter[a] + self.diameter[b]) / 2)

    def follows(self, a: Indexes, b: Indexes) -> Mask:
        """Whether `b` starts and ends later than `a`, and overlaps it no more than a lap would."""
        later = np.minimum(self.start[b] - self.start[a], self.end[b] - self.end[a]) > STAGGER
        return np.asarray(later & (self.end[a] - self.start[b] < _LONGEST_LAP * self.diameter[a]))

    @cached_property
    def lapped(self) -> tuple[Indexes, Indexes]:
        """Pairs side by side or end to end: the leg that ends, and the one that starts."""
        if not self.held or np.ptp(self.start) <= STAGGER:
            return np.empty(0, dtype=int), np.empty(0, dtype=int)
        a, b = close_pairs(np.column_stack([self.across, self.level]), 2 * self.diameter.max() + 0.3)
        a, b = np.where(self.start[a] < self.start[b], [a, b], [b, a])
        thicker, thinner = (pick(self.diameter[a], self.diameter[b]) for pick in (np.maximum, np.minimum))
        near = self.clear(a, b) + (thicker + thinner) / 2 < 2 * thicker + 0.3
        keep = near & self.follows(a, b) & (self.end[a] - self.start[b] > -COUPLER)
        return a[keep], b[keep]

    def passes(self, stations: Array) -> Mask:
        """(stations, legs). Of a lapped pair, only the thinner."""
        here = (self.start < stations[:, None]) & (self.end > stations[:, None])
        a, b = self.lapped
        if len(a):
            cut, pair = (here[:, a] & here[:, b]).nonzero()
            here[cut, np.where(self.diameter[a] > self.diameter[b] + 0.05, a, b)[pair]] = False
        return here

    def passing(self, station: float, once: bool = True) -> Indexes:
        """With `once`, only the thinner of a lapped pair."""
        if once and len(self.lapped[0]):
            return self.passes(np.array([station])).nonzero()[1]
        return ((self.start < station) & (self.end > station)).nonzero()[0]


def _segments(lines: list[Array]) -> tuple[Array, Indexes, Indexes]:
    """All the points, the first point of each segment, and its line."""
    owner = np.repeat(np.arange(len(lines)), [len(points) for points in lines])
    first = np.flatnonzero(owner[:-1] == owner[1:])
    return np.concatenate(lines), first, owner[first]


def axes_of(body: Body, cage: Cage) -> Array | None:
    """The plan's axes in the body's, turned to lie along the bars. None where they form no square grid."""
    axes = np.eye(3)[[0, 2, 1]] if body.kind == "wall" else np.eye(3)
    points, first, owner = _segments([held.bar.line.points for held in cage.bars])
    steps = (points[first + 1] - points[first]) @ (axes @ body.frame.axes).T
    lengths = norms(steps)
    flat = np.abs(steps[:, 2]) < 0.5 * lengths
    if body.kind == "slab":
        # The bars of a landing that is cast with its flight are level, and so out of the flight's plane.
        level = np.abs(points[first + 1, 2] - points[first, 2]) < _SLOPE * lengths
        flat &= ~level | (np.abs(steps[:, 2]) < _SLOPE * lengths)
    angles = np.arctan2(steps[:, 1], steps[:, 0])

    def square_to(turn: float) -> Mask:
        return np.asarray(np.abs((angles - turn + math.pi / 4) % (math.pi / 2) - math.pi / 4) < _SQUARE)

    turns = [0.0]
    if body.kind != "wall" and flat.any():
        degrees = np.round(np.degrees(angles[flat])).astype(int) % 90
        common = degrees == np.argmax(np.bincount(degrees, lengths[flat]))
        turns.append(float(np.angle(np.sum(np.exp(4j * angles[flat][common]) * lengths[flat][common]))) / 4)
    for turn in turns:
        aligned = flat & square_to(turn) & (np.abs(steps[:, 2]) < _SLOPE * lengths)
        along, every = (np.bincount(owner, lengths * mask) for mask in (aligned, flat))
        # Hooks and cranks do not make a bar skew.
        if every[along < 0.3 * every].sum() <= _SKEW_SHARE * every.sum():
            cos, sin = math.cos(turn), math.sin(turn)
            return np.asarray(np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) @ axes)
    return None


def _visitors(body: Body, cages: dict[Body, Cage], site: Site) -> list[Held]:
    """A bar has one host, but may serve several plates."""
    found = []
    for other in site.neighbours(body, _BEYOND):
        cage = cages[other]
        if len(cage.bars) > len(cage.along) + len(cage.stirrups):
            near = [cage.bars[i] for i in boxes_meeting(cage.boxes, body.element.box).tolist()]
            found += [held for held in near if not held.stations and held not in cage.along]
    return found


def bars_in(plan: Plan, cages: dict[Body, Cage]) -> list[Held]:
    """Its own first."""
    return cages[plan.body].bars + _visitors(plan.body, cages, plan.site)


def strays_of(plan: Plan, bars: list[Held]) -> Array:
    """(n, 2, 3): the ends of the skew and sloping stretches of bars, which belong to no mat."""
    world, first, _ = _segments([held.bar.line.points for held in bars])
    points = plan.frame.local(world)
    ends = np.stack([points[first], points[first + 1]], axis=1)
    steps = np.abs(ends[:, 1] - ends[:, 0])
    return np.asarray(ends[~_aligned(steps) & (norms(steps[:, :2]) > _STRAY)])


def _aligned(steps: Array) -> Mask:
    lengths = norms(steps)
    return np.asarray((steps[:, :2].min(axis=1) < _SQUARE * lengths) & (steps[:, 2] < _SLOPE * lengths))


def mats_of(plan: Plan, bars: list[Held], own: int) -> list[Mat]:
    """The first `own` bars are the plate's own."""
    world, first, owner = _segments([held.bar.line.points for held in bars])
    points = np.round(plan.frame.local(world), 2)
    steps = np.abs(points[first + 1] - points[first])
    # Segments that run straight on make one leg.
    keys = np.where(_aligned(steps), 2 * owner + (steps[:, 1] > steps[:, 0]), -1)
    heads = np.flatnonzero(np.diff(keys, prepend=-2))
    lasts = np.append(heads[1:], len(keys)) - 1
    p, q = first[heads], first[lasts] + 1
    middle = (points[p] + points[q]) / 2
    keep = (keys[heads] >= 0) & (norms(points[q] - points[p]) > STAGGER)
    keep &= (middle[:, 2] > 0) & (middle[:, 2] < plan.thickness)
    if not keep.any():
        return []
    p, q, middle, (bar, axis) = p[keep], q[keep], middle[keep], np.divmod(keys[heads][keep], 2)

    stations = np.concatenate([held.bar.line.stations for held in bars])
    whole, diameter = np.array([(held.bar.line.length, held.bar.diameter) for held in bars])[bar].T
    ends = np.column_stack([points[p, axis], points[q, axis]])
    tails = np.column_stack([stations[p], whole - stations[q]])
    tails = np.where(ends[:, :1] > ends[:, 1:], tails[:, ::-1], tails)
    start, end = (tangents := np.sort(ends, axis=1)).T
    # A leg reaches to the far side of the bend that ends it.
    firsts = first[np.searchsorted(owner, np.arange(len(bars)))]
    low, high = (pick.reduceat(points, firsts)[bar, axis] for pick in (np.minimum, np.maximum))
    start, end = (
        np.where(start - low < 6 * diameter, low, start),
        np.where(high - end < 6 * diameter, high, end),
    )

    extent, level = plan.size[axis], middle[:, 2]
    faces = _faces(plan, points[p], points[q])
    depth, below = faces[:, 1] - faces[:, 0], level - faces[:, 0]
    inset = np.minimum(below, depth - below)
    minor = end - start < np.minimum(_SHORT, 0.4 * extent)
    sides = np.where(_central(inset, depth, (end - start) * ~minor), 1, 2 * (below > depth / 2 + 0.05))
    brief = end - start < np.minimum(_U_LEG, extent / 2)
    at_face = [np.bincount(2 * bar + axis, brief & (sides == side))[2 * bar + axis] for side in (0, 2)]
    minor |= (at_face[0] == 1) & (at_face[1] == 1) & (np.bincount(bar, ~brief)[bar] == 0)
    # A closed tie that lies flat, as round a pile cap, is no part of a mat.
    closed = np.array([held.role == "link" for held in bars])[bar]
    minor |= closed & (np.bincount(bar, axis)[bar] > 0) & (np.bincount(bar, 1 - axis)[bar] > 0)
    within = np.minimum(end, plan.box[1, axis]) - np.maximum(start, plan.box[0, axis])
    wall = plan.body.kind == "wall"
    starter = (wall | (sides == 1)) & (bar >= own) & (within < extent / 2)

    mats = []
    across = middle[np.arange(len(axis)), 1 - axis]
    columns = (start, end, across, level, inset, depth, diameter, tangents, tails)
    for side, face in enumerate(("front", "middle", "back") if wall else ("bottom", "middle", "top")):
        for direction in (0, 1):
            i = np.flatnonzero((sides == side) & (axis == direction) & (within > 0))
            if len(i := i[np.lexsort((start[i], level[i], across[i]))]):
                a, b, c, d, e, f, g, h, k = (column[i] for column in columns)
                held = [bars[n] for n in bar[i].tolist()]
                mats.append(Mat(face, direction, held, a, b, c, d, e, f, g, h, k, minor[i], starter[i]))
    return mats


def _faces(plan: Plan, firsts: Array, lasts: Array) -> Array:
    """(n, 2): the faces on either side of each leg, probed along the most central leg of each level.

    A footing is probed at that leg's middle, under its column. Other plates count where they are thinnest.
    """
    middles = (firsts + lasts) / 2
    faces = np.tile([0.0, plan.thickness], (len(middles), 1))
    levels = np.round(middles[:, 2])
    shares = (0.5,) if plan.body.kind in FOUNDATIONS else (0.15, 0.5, 0.85)
    for level in [] if plan.even else np.unique(levels):
        some = np.flatnonzero(levels == level)
        lengths = norms(lasts[some] - firsts[some])
        longest = some[lengths > 0.9 * lengths.max()]
        leg = longest[np.argmin(norms(middles[longest] - middles[longest].mean(axis=0)))]
        spots = [firsts[leg, :2] + share * (lasts[leg, :2] - firsts[leg, :2]) for share in shares]
        faces[some] = min((plan.faces_at(spot, level) for spot in spots), key=lambda pair: pair[1] - pair[0])
    return faces


def _central(inset: Array, depth: Array, weights: Array) -> Mask:
    """A single mat near the middle, or a third one there. A thin slab's inner bars come close to it too."""
    near = inset > 0.35 * depth
    if weights[near].sum() > 0.9 * weights.sum():
        return np.asarray(near)
    return np.asarray(near & (inset > 90))


def hook_of(held: Held, tail: float) -> float:
    """The bend within `tail` of one end of a bar. Where both ends have one, the lesser."""
    line = held.bar.line
    # A leg may take in the first degrees of a bend, so the bend is placed by its middle.
    middles = [((turn.start + turn.end) / 2, turn.angle) for turn in line.turns]
    ends = (
        sum(angle for middle, angle in middles if middle <= tail + 1),
        sum(angle for middle, angle in middles if middle >= line.length - tail - 1),
    )
    return min(180.0, min(filter(None, ends), default=0.0)) if tail > 1 else 0.0
