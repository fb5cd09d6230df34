"""Finds the member that each bar belongs to. Exports do not say, so this is geometry.

Stirrups go to the linear member that they ring, then bars to the linear members that they run
along, and the rest to the member that holds most of their length.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from checker.geometry.parts import Bar
from checker.geometry.vectors import Array, box_of, boxes_meeting, norm, norms, unit
from checker.measure.bodies import Body, Site
from checker.measure.cages import Cage, Held
from checker.measure.rings import Ring, is_loop, ring_round
from checker.model.members import LINEAR
from checker.model.values import assumed

ALONG = math.cos(math.radians(12))
_JOINT = 1200.0  # mm that a member's stirrups may go on into the joint beyond its end
_SLAB = 400.0  # mm that they may rise above a beam that stops under its slab
_BLINDING = 151.0  # mm thick, at most
_ASIDE = 25.0  # mm that a misplaced bar may lie outside its member


@dataclass(frozen=True)
class _Run:
    """A bar's length parallel to a member and within its section."""

    body: Body
    own: float  # between the member's ends
    whole: float  # beyond them too
    caged: bool  # inside the member's stirrups, which decides between members that overlap


class Hosting:
    def __init__(self, bars: list[Bar], bodies: list[Body]) -> None:
        self.bars = bars
        self._boxes = np.array([bar.line.box for bar in bars])
        self._inside: dict[Bar, dict[Body, float]] = defaultdict(dict)  # share of the bar's length
        self.site = Site(self._concrete(bodies))
        self.cages = {body: Cage(body) for body in self.site.bodies}
        self.loose = Cage(None)
        self.held: dict[Bar, Held] = {}
        self.cage_of: dict[Bar, Cage] = {}
        linear = [body for body in self.site.bodies if body.straight]
        self._host_stirrups(linear)
        self._host_longitudinal(linear)
        for bar in bars:
            if bar not in self.held:
                self._host_other(bar)

    def _near(self, box: Array) -> list[Bar]:
        return [self.bars[i] for i in boxes_meeting(self._boxes, box)]

    def _hold(self, cage: Cage, bar: Bar, role: str) -> Held:
        held = cage.hold(bar, role)
        held.primary = bar not in self.held
        if held.primary:
            self.held[bar], self.cage_of[bar] = held, cage
        return held

    def _concrete(self, bodies: list[Body]) -> list[Body]:
        """Measures how much of each bar each body holds, and drops those that prove not to be concrete."""
        samples = {bar: bar.line.samples(int(np.clip(bar.line.length / 49, 16, 160))) for bar in self.bars}
        concrete = []
        for body in sorted(bodies, key=lambda body: body.element.is_concrete == "if reinforced"):
            bars = self._near(body.element.box)
            shares = {}
            if bars:
                counts = np.array([len(samples[bar]) for bar in bars])
                inside = body.element.contains(np.concatenate([samples[bar] for bar in bars]))
                sums = np.add.reduceat(inside.astype(int), np.cumsum(counts) - counts)
                shares = {bar: n / count for bar, n, count in zip(bars, sums, counts, strict=True) if n}
            if body.element.is_concrete == "if reinforced" and not any(
                share > 0.5 and sum(self._inside[bar].values()) < 0.5 for bar, share in shares.items()
            ):
                continue
            concrete.append(body)
            for bar, share in shares.items():
                self._inside[bar][body] = share
        reinforced = {body for shares in self._inside.values() for body, n in shares.items() if n > 0.5}
        site = Site(concrete)
        blinding = {body for body in concrete if body not in reinforced and _under_foundation(body, site)}
        for hosts in self._inside.values():
            for body in blinding & hosts.keys():
                del hosts[body]
        return sorted(set(concrete) - blinding, key=lambda body: body.element.id)

    def _host_stirrups(self, linear: list[Body]) -> None:
        claims: dict[Bar, list[tuple[tuple[float, ...], Body, Ring]]] = defaultdict(list)
        for body in linear:
            headroom = _SLAB if body.kind == "beam" else 0.0
            for bar in self._near(body.reach(_JOINT, _ASIDE)):
                if ring := ring_round(bar, body, headroom):
                    beyond = max(0.0, -ring.x, ring.x - body.length)
                    if beyond == 0 or (beyond < _JOINT and self._inside[bar]):
                        share = self._inside[bar].get(body, 0.0)
                        claims[bar].append(((round(beyond), -share, -round(ring.fill, 3)), body, ring))
        for bar in filter(claims.__contains__, self.bars):
            _, body, ring = min(claims[bar], key=lambda claim: claim[0])
            if ring.stations or self._inside[bar]:
                held = self._hold(self.cages[body], bar, "stirrup" if ring.stations else "link")
                held.stations, held.legs, held.load_bearing = ring.stations, ring.legs, False

    def _host_longitudinal(self, linear: list[Body]) -> None:
        runs: dict[Bar, list[_Run]] = defaultdict(list)
        for body in linear:
            boxes = [held.line.box[:, 1:] for held in self.cages[body].stirrups]
            cage = box_of(np.concatenate(boxes)) if boxes else np.zeros((2, 2))
            top = max(body.size[2], cage[1, 1])
            for bar in self._near(body.reach(0.0, _ASIDE + top - body.size[2])):
                if bar not in self.held and (run := self._run(bar, body, top, cage)):
                    runs[bar].append(run)
        mat = _Mat([bar for bar in self.bars if bar not in self.held and not runs.get(bar)], self)
        for bar in self.bars:
            if not runs.get(bar):
                continue
            ranked = sorted(
                runs[bar], key=lambda r: (-round(r.own), not r.caged, -self._inside[bar].get(r.body, 0.0))
            )
            best = ranked[0]
            flat = sum(share for body, share in self._inside[bar].items() if body.kind not in LINEAR)
            linear_share = max(best.whole / bar.line.length, self._inside[bar].get(best.body, 0.0))
            if flat > 1.2 * linear_share:
                continue
            if home := mat.family_of(bar):
                self._host_other(bar, home)
                continue
            self._share(bar, ranked)

    def _run(self, bar: Bar, body: Body, top: float, cage: Array) -> _Run | None:
        points = body.frame.local(bar.line.points)
        steps = np.diff(points, axis=0)
        lengths = norms(steps)
        middles = points[:-1] + steps / 2
        share = self._inside[bar].get(body, 0.0)
        aside = _ASIDE if share or sum(self._inside[bar].values()) < 0.5 else 0.0
        within = (middles[:, 1:] > -aside).all(axis=1)
        within &= (middles[:, 1:] < np.array([body.size[1], top]) + aside).all(axis=1)
        parallel = within & (np.abs(steps[:, 0]) >= ALONG * lengths)
        if not parallel.any() or (not share and not aside and middles[parallel, 2].max() < body.size[2]):
            return None
        xs = np.sort(np.column_stack([points[:-1, 0], points[1:, 0]]), axis=1)
        sloping = within & (np.abs(steps[:, 0]) >= 0.25 * lengths)
        own = float(np.diff(np.clip(xs[sloping], 0, body.length), axis=1).sum())
        whole = float(lengths[sloping].sum())
        if own < min(100.0, body.length / 2) or whole < 0.25 * bar.line.length or is_loop(bar):
            return None
        spot = middles[parallel][np.argmax(lengths[parallel]), 1:]
        return _Run(body, own, whole, bool(((spot > cage[0]) & (spot < cage[1])).all()))

    def _share(self, bar: Bar, ranked: list[_Run]) -> None:
        """Gives a bar to its best member, and to each other that holds a different part of it."""
        taken: list[tuple[Held, Array]] = []
        main = ranked[0].body
        for run in ranked:
            in_line = abs(run.body.axis @ main.axis) > ALONG
            if not in_line and run.own < 0.3 * bar.line.length:
                continue
            local = run.body.frame.local(bar.line.samples(200))
            beyond = np.maximum(-local, local - run.body.size)
            distances = norms(np.maximum(beyond, 0))
            if any(((distances < 1) & (other < 1)).sum() > 0.8 * (distances < 1).sum() for _, other in taken):
                continue
            held = self._hold(self.cages[run.body], bar, "vertical")
            held.load_bearing = True
            self.cages[run.body].along.append(held)
            taken.append((held, distances))
        if len(taken) > 1:
            nearest = np.argmin(np.round([distances for _, distances in taken], 3), axis=0)
            for i, (held, _) in enumerate(taken):
                mine = np.flatnonzero(nearest == i)
                first, last = (mine[0], mine[-1] + 1) if len(mine) else (0, 0)
                held.stretch = (first * bar.line.length / 200, last * bar.line.length / 200)

    def home_of(self, bar: Bar) -> Body | None:
        """The body that holds most of the bar; of equals, a flat one, then the smallest."""
        shares = self._inside[bar]
        return min(
            shares,
            key=lambda body: (
                -shares[body],
                body.kind in LINEAR,
                round(body.size.prod(), -3),
                body.element.id,
            ),
            default=None,
        )

    def _host_other(self, bar: Bar, body: Body | None = None) -> None:
        body = body or self.home_of(bar)
        held = self._hold(self.cages[body] if body else self.loose, bar, "other")
        if is_loop(bar):
            held.role = "link" if body else "stirrup"
        elif body and body.kind not in (*LINEAR, "other"):
            held.role = _role_in_plate(held, body)


def _under_foundation(body: Body, site: Site) -> bool:
    """A thin, plain layer under a foundation is blinding, whatever it is called."""
    low, high = body.element.box
    return bool(high[2] - low[2] <= _BLINDING) and any(
        (other.element.foundation or other.kind in ("footing", "pile_cap"))
        and abs(other.element.box[0, 2] - high[2]) < 2
        for other in site.neighbours(body, 2.0)
    )


def _role_in_plate(held: Held, body: Body) -> str:
    start, end = held.line.longest_segment
    direction = np.abs(unit(end - start))
    if body.kind == "wall":
        return "link" if direction[1] > 0.7 else "vertical" if direction[2] > 0.7 else "horizontal"
    if direction[2] > 0.7:
        return "vertical"
    return "bottom" if (start[2] + end[2]) / 2 < body.size[2] / 2 else "top"


def mark_main_layers(cage: Cage) -> None:
    """In a slab the outer layer carries the load, and in a wall the vertical bars. Others may."""
    for role, sign in (("bottom", 1), ("top", -1)):
        layer = [
            (sign * held.line.longest_segment[:, 2].mean(), held) for held in cage.bars if held.role == role
        ]
        outermost = min((level for level, _ in layer), default=0.0)
        for level, held in layer:
            if level < outermost + held.bar.diameter / 2:
                held.load_bearing = assumed(True, "outer_layer")
    for held in cage.bars:
        if held.role == "vertical" and cage.body and cage.body.kind == "wall":
            held.load_bearing = True


class _Mat:
    """The bars of slabs and walls. One of their row that happens to lie along a beam is still theirs."""

    def __init__(self, bars: list[Bar], hosting: Hosting) -> None:
        homes = [(bar, hosting.home_of(bar)) for bar in bars]
        self.bars = [(bar, home) for bar, home in homes if home and home.kind not in LINEAR]
        self.middles = np.array([bar.line.longest_segment.mean(axis=0) for bar, _ in self.bars]).reshape(
            -1, 3
        )
        self.tree = KDTree(self.middles)

    def family_of(self, bar: Bar) -> Body | None:
        start, end = bar.line.longest_segment
        direction, middle = unit(end - start), (start + end) / 2
        family = []
        for i in sorted(self.tree.query_ball_point(middle, 1000.0)):
            other, home = self.bars[i]
            offset = self.middles[i] - middle
            through = home.frame.axes[1 if home.kind == "wall" else 2]
            if (
                abs(other.diameter - bar.diameter) < 0.1
                and abs(offset @ through) < 1.5
                and abs(unit(np.diff(other.line.longest_segment, axis=0)[0]) @ direction) > 0.9999
                and len(other.line.turns) == len(bar.line.turns)
            ):
                twin = abs(other.line.length - bar.line.length) < 5 and abs(offset @ direction) < 5
                family.append((norm(offset - (offset @ direction) * direction), twin, home))
        family.sort(key=lambda sibling: sibling[0])
        gaps = [gap for gap, _, _ in family if gap > bar.diameter]
        regular = any(abs(gap - 2 * gaps[0]) < 3 for gap in gaps)
        return family[0][2] if regular or sum(twin for _, twin, _ in family) >= 2 else None
