"""How much of each bar each body holds, and so which bodies are reinforced concrete."""

from functools import lru_cache

import numpy as np

from checker.geometry.vectors import Array, Mask
from checker.measure.bodies import Body, Site
from checker.measure.forms import Form, Stock
from checker.measure.sharing import Share, each
from checker.model.members import LINEAR

_BLINDING = 151.0  # mm thick, at most
_BATCH = 1000  # bars at a time, so that a raft takes no more memory than a beam


class Contents:
    def __init__(self, stock: Stock, counted: Mask, bodies: list[Body], share: Share) -> None:
        self._stock, self._counted = stock, counted
        self._samples = lru_cache(maxsize=2048)(_samples)
        self.shares: list[dict[Body, float]] = [{} for _ in stock.bars]  # of each bar's length
        held = each(share, self._held_by, bodies)
        self.concrete = self._without_blinding(self._concrete(held), held)
        self._rank = {
            body: (body.kind in LINEAR, round(float(body.size.prod()), -3), body.element.id)
            for body in self.concrete
        }

    def home_of(self, bar: int) -> Body | None:
        """The body that holds most of the bar; of equals, a flat one, then the smallest."""
        shares = self.shares[bar]
        most = max(shares.values(), default=0.0)
        homes = [body for body, share in shares.items() if share == most]
        return homes[0] if len(homes) == 1 else min(homes, key=self._rank.__getitem__, default=None)

    def in_plates(self, bar: int) -> float:
        """The share of the bar in flat bodies. What lies in the joint between two counts once."""
        plates = [body for body in self.shares[bar] if body.kind not in LINEAR]
        if len(plates) < 2:
            return sum(self.shares[bar][body] for body in plates)
        points = self._samples(self._stock.form_of(bar)).T + self._stock.starts[bar]
        return float(np.any([_inside(body, points) for body in plates], axis=0).mean())

    def _concrete(self, held: dict[Body, dict[int, float]]) -> list[Body]:
        concrete = []
        for body in sorted(held, key=lambda body: body.element.is_concrete == "if reinforced"):
            shares = held[body]
            if body.element.is_concrete == "if reinforced" and not any(
                share > 0.5 and sum(self.shares[bar].values()) < 0.5 for bar, share in shares.items()
            ):
                continue
            concrete.append(body)
            for bar, share in shares.items():
                self.shares[bar][body] = share
        return concrete

    def _held_by(self, body: Body) -> dict[int, float]:
        near = self._stock.index.meeting(body.element.box)
        near = near[self._counted[near]]
        shares: dict[int, float] = {}
        for first in range(0, len(near), _BATCH):
            rows = self._stock.rows(near[first : first + _BATCH])
            # Coordinate by coordinate, which is several times quicker than point by point.
            blocks = [row.starts.T[:, :, None] + self._samples(row.form)[:, None] for row in rows]
            counts = np.repeat([block.shape[2] for block in blocks], [len(row.bars) for row in rows])
            inside = _inside(body, np.concatenate([b.reshape(3, -1) for b in blocks], axis=1).T)
            found = np.add.reduceat(inside, counts.cumsum() - counts, dtype=int) / counts
            bars = [bar for row in rows for bar in row.bars]
            shares |= {bar: share for bar, share in zip(bars, found.tolist(), strict=True) if share}
        return shares

    def _without_blinding(self, concrete: list[Body], held: dict[Body, dict[int, float]]) -> list[Body]:
        plain = [body for body in concrete if max(held[body].values(), default=0.0) <= 0.5]
        site = Site(concrete)
        blinding = {body for body in plain if _under_foundation(body, site)}
        for hosts in self.shares if blinding else ():
            for body in blinding.intersection(hosts):
                del hosts[body]
        return sorted((body for body in concrete if body not in blinding), key=lambda body: body.element.id)


def _inside(body: Body, points: Array) -> Mask:
    with body.guarded():
        return body.element.contains(points)
    # Its bars are still its own, and no strays.
    low, high = body.element.box
    return np.asarray(((points >= low) & (points <= high)).all(axis=1))


def _samples(form: Form) -> Array:
    return form.samples(int(min(max(form.line.length / 49, 16), 160))).T.copy()


def _under_foundation(body: Body, site: Site) -> bool:
    """A thin, plain layer under a foundation is blinding, whatever it is called."""
    low, high = body.element.box
    return bool(high[2] - low[2] <= _BLINDING) and any(
        (other.element.foundation or other.kind in ("footing", "pile_cap"))
        and abs(other.element.box[0, 2] - high[2]) < 2
        for other in site.neighbours(body, 2.0)
    )
