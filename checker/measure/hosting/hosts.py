"""Finds the member that each bar belongs to. Exports do not say, so this is geometry.

Stirrups go to the linear member that they ring, then bars to the linear members that they run
along, and the rest to the member that holds most of their length.
"""

import math
from collections import defaultdict
from collections.abc import Container, Hashable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from checker.geometry.parts import Bar
from checker.geometry.vectors import Array, Indexes, box_of, norms
from checker.measure.bodies import Body, Site
from checker.measure.cages import Cage, Held
from checker.measure.forms import Form, Row, Segment, Stock, segments_along
from checker.measure.hosting.contents import Contents
from checker.measure.hosting.plate_bars import PlateRows, name_roles
from checker.measure.hosting.rehoming import rehomed
from checker.measure.hosting.rings import ACROSS, Rings, facing, rings_round
from checker.measure.hosting.slopes import follows_face
from checker.measure.sharing import Share, each

ALONG = math.cos(math.radians(12))
_JOINT = 1200.0  # mm that a member's stirrups may go on into the joint beyond its end
_ASIDE = 25.0  # mm that a misplaced bar may lie outside its member
_LONGEST_FACET = 10.0  # diameters: a longer segment is no part of a bend

_Along = tuple[int, float, float, bool]  # a bar and the figures of its `_Run`, as plain data


@dataclass(frozen=True)
class _Run:
    """A bar's length parallel to a member and within its section."""

    body: Body
    own: float  # between the member's ends
    whole: float  # beyond them too
    caged: bool  # inside the member's stirrups, which decides between members that overlap


class Hosting:
    """Bars are known here by their place in the stock."""

    def __init__(self, stock: Stock, bodies: list[Body], doubles: Container[Bar], share: Share) -> None:
        self._stock = stock
        self._free = np.array([bar not in doubles for bar in stock.bars], dtype=bool)  # held by nothing yet
        self._contents = Contents(stock, self._free, bodies, share)
        self._inside = self._contents.shares
        self.site = Site(self._contents.concrete)
        self.cages = {body: Cage(body) for body in self.site.bodies}
        self.loose = Cage(None)
        linear = [body for body in self.site.bodies if body.straight]
        self._host_stirrups(linear, share)
        homes = self._host_longitudinal(linear, share)
        homes |= rehomed(homes, self._inside, stock)
        for bar in _by_body(homes):
            self._host_other(bar, homes[bar])
        for cage in self.cages.values():
            cage.boxes = stock.boxes.take([held.bar.index for held in cage.bars], axis=0)
            name_roles(cage, stock)

    def _near(self, box: Array) -> Indexes:
        near = self._stock.index.meeting(box)
        return np.asarray(near[self._free[near]])

    def _hold(self, cage: Cage, bar: int, role: str) -> Held:
        held = cage.hold(self._stock.bars[bar], self._stock.form_of(bar), role)
        held.primary, self._free[bar] = self._free.item(bar), False
        return held

    def _host_stirrups(self, linear: list[Body], share: Share) -> None:
        normals, coiled = facing(self._stock.forms)

        def rings_of(body: Body) -> list[Rings]:
            near = self._near(body.reach(_JOINT, _ASIDE))
            forms = self._stock.numbers[near]
            across = np.abs(normals.take(forms, axis=0).dot(body.axis)) >= ACROSS
            with body.guarded():
                rows = self._stock.rows(near[across | coiled[forms]])
                return [rings for row in rows for rings in rings_round(row, body)]
            return []

        claims: dict[int, tuple[tuple[float, ...], Body, Rings, float]] = {}
        for body, found in each(share, rings_of, linear).items():
            length = body.length
            for rings in found:
                fill = -round(rings.ring.fill, 3)
                for bar, x in rings.bars:
                    inside, within = self._inside[bar], 0 <= x <= length
                    if within or (inside and -_JOINT < x < length + _JOINT):
                        rank = (0 if within else round(max(-x, x - length)), -inside.get(body, 0.0), fill)
                        if bar not in claims or rank < claims[bar][0]:
                            claims[bar] = rank, body, rings, x
        firsts: dict[Hashable, Held] = {}
        for bar in _by_body({bar: claim[1] for bar, claim in claims.items()}):
            _, body, (ring, place, _), x = claims.pop(bar)
            if ring.stations or self._inside[bar]:
                held = self._hold(cage := self.cages[body], bar, "stirrup" if ring.stations else "link")
                held.stations = (x,) if len(ring.stations) == 1 else ring.stations
                held.legs, held.load_bearing = ring.legs, False
                if ring.stations:
                    held.like = firsts.setdefault((body, held.form, place, ring.legs, held.likeness), held)
                    cage.stirrups.append(held)

    def _runs_in(self, body: Body) -> list[_Along]:
        boxes = [held.line.box[:, 1:] for held in self.cages[body].like_stirrups]
        cage = box_of(np.concatenate(boxes)) if boxes else np.zeros((2, 2))
        top = max(body.size[2], cage[1, 1])
        rows = self._stock.rows(self._near(body.reach(0.0, _ASIDE + top - body.size[2])))
        return [run for row in rows for run in self._runs(row, body, top, cage)]

    def _host_longitudinal(self, linear: list[Body], share: Share) -> dict[int, Body | None]:
        """Returns the home of each bar that is left."""
        runs: dict[int, list[_Run]] = defaultdict(list)
        for body, found in each(share, self._runs_in, linear).items():
            for bar, own, whole, caged in found:
                runs[bar].append(_Run(body, own, whole, caged))
        others = [bar for bar in self._free.nonzero()[0].tolist() if bar not in runs]
        homes = {bar: self._contents.home_of(bar) for bar in others}
        plates = PlateRows(self._stock, homes)
        for bar in sorted(runs):
            inside = self._inside[bar]
            ranked = sorted(runs[bar], key=lambda r: (-round(r.own), not r.caged, -inside.get(r.body, 0.0)))
            best = ranked[0]
            flat = self._contents.in_plates(bar)
            if flat > 1.2 * max(best.whole / self._stock.bars[bar].line.length, inside.get(best.body, 0.0)):
                homes[bar] = self._contents.home_of(bar)
            elif home := plates.family_of(bar):
                self._host_other(bar, home)
            else:
                self._share(bar, ranked)
        return homes

    def _runs(self, row: Row, body: Body, top: float, cage: Array) -> Iterator[_Along]:
        if row.form.is_loop:
            return
        steps = segments_along(row.form.posed(body.frame), 0.25)
        lengthwise = [step for step in steps if step.along >= ALONG or _in_haunch(step, row.form, body)]
        if not (lines := {(step.y, step.z) for step in lengthwise}):
            return
        (length, b, h), ((y0, z0), (y1, z1)) = body.size.tolist(), cage.tolist()
        for bar, (x, y, z) in zip(row.bars, body.frame.local(row.starts).tolist(), strict=True):
            if not any(-_ASIDE < y + dy < b + _ASIDE and -_ASIDE < z + dz < top + _ASIDE for dy, dz in lines):
                continue
            share = self._inside[bar].get(body, 0.0)
            aside = _ASIDE if share or sum(self._inside[bar].values()) < 0.5 else 0.0
            within = [s for s in steps if -aside < y + s.y < b + aside and -aside < z + s.z < top + aside]
            parallel = [step for step in within if step in lengthwise]
            if not parallel or (not share and not aside and z + max(step.z for step in parallel) < h):
                continue
            spans = [(x + step.start, x + step.end) for step in within]
            own = sum(
                [min(end, length) - max(start, 0.0) for start, end in spans if end > 0 and start < length]
            )
            whole = sum([step.length for step in within])
            if own >= min(100.0, length / 2) and whole >= 0.25 * row.form.line.length:
                longest = max(parallel, key=lambda step: step.length)
                yield bar, own, whole, y0 < y + longest.y < y1 and z0 < z + longest.z < z1

    def _share(self, bar: int, ranked: list[_Run]) -> None:
        """Gives a bar to its best member, and to each other that holds a different part of it."""
        line, main = self._stock.bars[bar].line, ranked[0].body
        ranked = [r for r in ranked if abs(r.body.axis @ main.axis) > ALONG or r.own >= 0.3 * line.length]
        if len(ranked) == 1:
            self._hold_along(bar, main)
            return
        taken: list[tuple[Held, Array]] = []
        samples = line.samples(200)
        for run in ranked:
            local = run.body.frame.local(samples)
            beyond = np.maximum(-local, local - run.body.size)
            distances = norms(np.maximum(beyond, 0))
            if any(((distances < 1) & (other < 1)).sum() > 0.8 * (distances < 1).sum() for _, other in taken):
                continue
            taken.append((self._hold_along(bar, run.body), distances))
        if len(taken) > 1:
            nearest = np.argmin(np.round([distances for _, distances in taken], 3), axis=0)
            for i, (held, _) in enumerate(taken):
                mine = np.flatnonzero(nearest == i)
                first, last = (mine[0], mine[-1] + 1) if len(mine) else (0, 0)
                held.stretch = (first * line.length / 200, last * line.length / 200)

    def _hold_along(self, bar: int, body: Body) -> Held:
        held = self._hold(self.cages[body], bar, "vertical")
        held.load_bearing = True
        self.cages[body].along.append(held)
        return held

    def _host_other(self, bar: int, body: Body | None) -> None:
        held = self._hold(self.cages[body] if body else self.loose, bar, "other")
        if held.form.is_loop:
            held.role = "link" if body else "stirrup"


def _in_haunch(step: Segment, form: Form, body: Body) -> bool:
    return step.length > _LONGEST_FACET * form.diameter and follows_face(body, step.along)


def _by_body(hosts: Mapping[int, Body | None]) -> list[int]:
    """Body by body, each in the stock's order: what is made together is quicker to use together."""
    bars: dict[Body | None, list[int]] = defaultdict(list)
    for bar, body in hosts.items():
        bars[body].append(bar)
    return [bar for own in bars.values() for bar in sorted(own)]
