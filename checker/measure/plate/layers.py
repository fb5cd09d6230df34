"""A plate's layers: each panel's field of bars, the concrete that lacks them, and the strips of top bars."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from checker.geometry.vectors import Array, Indexes
from checker.measure.plate.amounts import direction_of, role_of
from checker.measure.plate.fields import field_of, regular_bars
from checker.measure.plate.groups import main_if_outermost
from checker.measure.plate.legs import Mat
from checker.measure.plate.merging import merged
from checker.measure.plate.needs import NOT_MODELLED, Need, needs_of
from checker.measure.plate.regions import Region
from checker.measure.plate.rows import Patch, Row, Sweep
from checker.measure.plate.strips import strips_of
from checker.measure.plate.supports import Supports
from checker.model.places import Place
from checker.model.plates import Layer
from checker.model.values import Flag, Number, Unknown, known, unknown

# mm from a support, an edge or an opening within which some of the bars may be curtailed
_MARGINS = {"slab": 1500.0, "wall": 300.0, "footing": 500.0, "pile_cap": 500.0}
_WIDEST_FILL = 600.0  # mm between other bars that could stand in for a mat


class Layers:
    def __init__(self, mats: list[Mat], strays: Array, supports: Supports) -> None:
        self.mats = {(mat.face, mat.axis): mat for mat in mats}
        self.strays, self.supports, self.plan = strays, supports, supports.plan

    def all(self) -> list[Layer]:
        plan, supports = self.plan, self.supports
        found = [
            layer
            for need in needs_of(plan, supports, list(self.mats.values()))
            for layer in self._swept(need)
        ]
        spans = Region(plan.free.area.difference(supports.overhangs)) if supports.roots else plan.free
        for mat in self.mats.values():
            if mat.face == "top" and not spans.area.is_empty:
                found += strips_of(mat, plan, spans, self._outermost("top"))
        return merged(found)

    def _swept(self, need: Need) -> Iterator[Layer]:
        plan = self.plan
        mat = self.mats.get((need.face, need.axis)) or Mat.empty(need.face, need.axis)
        sweep = Sweep(mat, plan, need.region, _MARGINS[plan.body.kind], need.root)
        patches = {patch.panel: patch for patch in sweep.patches()}
        bare = {panel: self._bare(mat, need, patch) for panel, patch in patches.items()}
        panels: dict[int, list[Row]] = defaultdict(list)
        for row in [] if need.bare_only else sweep.rows():
            panels[row.panel].append(row)
        for panel, rows in panels.items():
            own = regular_bars(mat, plan, rows, filled=panel not in patches and need.needed is not False)
            if not len(own):
                continue
            uneven_moments = plan.body.kind != "slab" or self.supports.is_flat(panel) or bool(need.root)
            layers = field_of(mat, plan, rows, own, uneven_moments)
            for layer in layers:
                layer.main = self._main(mat, need, panel, own)
            field = layers[0]
            field.needed, field.leads = need.needed, self._leads(need, panel)
            if panel in patches and patches[panel].severs and bare[panel].area == 0:
                field.at_peak = field.total = 0.0
            yield from layers
        if need.needed is not False:
            yield from bare.values()

    def _main(self, mat: Mat, need: Need, panel: int, own: Indexes) -> Flag:
        main = self.supports.is_main(panel, need.axis) if need.main is None else need.main
        if main is not None:
            return main
        return main_if_outermost(mat, own, self._outermost(mat.face)) if len(own) else unknown("bar_function")

    def _leads(self, need: Need, panel: int) -> bool:
        return need.leads or (need.main is None and self.supports.leads(panel, need.axis))

    def _outermost(self, face: str) -> float:
        insets = [mat.inset[~mat.minor] for mat in self.mats.values() if mat.face == face]
        return float(np.concatenate(insets).min(initial=np.inf))

    def _bare(self, mat: Mat, need: Need, patch: Patch) -> Layer:
        """A layer with no bars. Where bars that belong to no mat cross the patch, its area is unknown."""
        plan, thickness = self.plan, self.plan.thickness
        level = {"bottom": 0.0, "front": 0.0, "middle": thickness / 2}.get(mat.face, thickness)
        point = plan.point(mat.axis, (patch.start + patch.end) / 2, (patch.low + patch.high) / 2, level)
        direction, width = direction_of(mat, plan), patch.high - patch.low
        main = self._main(mat, need, patch.panel, np.flatnonzero(~mat.minor))
        layer = Layer(
            place=Place("no_bars", point=tuple(point.tolist()), detail=f"{mat.face}_{direction}"),
            role=role_of(mat, plan),
            face=mat.face,
            direction=direction,
            spacing=width,
            clear=width,
            h0=Unknown(("bars",), thickness / 2, thickness),
            main=main if known(need.needed) else need.needed,
            needed=need.needed,
            bare=True,
            leads=self._leads(need, patch.panel),
        )
        layer.diameter = layer.d_max = unknown("bars")
        amount: Number = unknown("shape") if self._may_be_filled(mat, patch) else 0.0
        amount = NOT_MODELLED if need.needed == NOT_MODELLED else amount
        layer.count = layer.area = layer.total = amount
        return layer

    def _may_be_filled(self, mat: Mat, patch: Patch) -> bool:
        """By skew or sloping bars, or by bars that may have been given to the wrong face."""
        along, across = self.strays[:, :, mat.axis], self.strays[:, :, 1 - mat.axis]
        crossing = _crossing(patch, along.min(axis=1), along.max(axis=1), across.mean(axis=1))
        for other in self.mats.values():
            if other.axis == mat.axis and other is not mat and (other.face == "middle" or not self.plan.even):
                crossing += _crossing(patch, other.start, other.end, other.across)
        return crossing * _WIDEST_FILL > patch.high - patch.low


def _crossing(patch: Patch, start: Array, end: Array, across: Array) -> int:
    middle = (patch.start + patch.end) / 2
    return int(
        np.count_nonzero((start < middle) & (end > middle) & (across > patch.low) & (across < patch.high))
    )
