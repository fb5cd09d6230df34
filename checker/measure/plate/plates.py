"""Measures the bars of a slab, a stair flight, a wall, a footing or a pile cap."""

import numpy as np

from checker.measure.bodies import Body, Site
from checker.measure.cages import Cage
from checker.measure.plate.anchorage import anchorages_of
from checker.measure.plate.edges import edges_of
from checker.measure.plate.footings import is_raft
from checker.measure.plate.laps import laps_of
from checker.measure.plate.layers import Layers
from checker.measure.plate.legs import Mat, axes_of, bars_in, mats_of, strays_of
from checker.measure.plate.plan import THICKEST_WALL, Plan
from checker.measure.plate.supports import Supports
from checker.model.members import FOUNDATIONS, Member

_SOLID = 0.7  # of a slab's plan that is concrete at its bottom bars, unless it is ribbed


def measure_plate(member: Member, body: Body, cages: dict[Body, Cage], site: Site) -> None:
    suspended = body.kind == "slab" and not body.element.foundation
    names = ("layers", "laps", "anchorages", *(["edges"] if suspended else []))
    if not cages[body].bars:
        member.unmeasured |= dict.fromkeys(names, "bars")
        return
    axes = axes_of(body, cages[body])
    if axes is None:
        member.unmeasured |= dict.fromkeys(names, "shape")
        return
    plan = Plan(body, axes, site)
    if body.kind == "slab":
        member.h = plan.thickness_range
    elif body.kind == "wall":
        member.b = plan.thickness_range
    if body.kind in FOUNDATIONS:
        member.raft = is_raft(plan)
    bars = bars_in(plan, cages)
    mats = mats_of(plan, bars, len(cages[body].bars))
    if _is_folded(plan) or any(_in_ribs(mat, plan) for mat in mats):
        member.unmeasured |= dict.fromkeys(names, "shape")
        return
    supports = Supports(plan)
    layers = Layers(mats, strays_of(plan, bars), supports).all()
    member.laps = [lap for mat in mats for lap in laps_of(mat, supports)]
    if all(layer.bare for layer in layers):  # it has only starters, connectors or the like
        member.unmeasured |= dict.fromkeys(names, "bars")
        return
    member.layers = layers
    member.anchorages, missing = anchorages_of(mats, supports, cages)
    if missing:
        member.unmeasured["anchorages"] = missing
    if suspended:
        member.edges = edges_of(mats, supports)
        if supports.skew:
            member.unmeasured["edges"] = "shape"
    if plan.waist and not plan.waist.whole:  # its landings are not measured
        member.unmeasured |= dict.fromkeys(names, "shape")


def _is_folded(plan: Plan) -> bool:
    """A wall that turns a corner lies in no one plane."""
    return plan.body.kind == "wall" and not plan.even and plan.thickness > THICKEST_WALL


def _in_ribs(mat: Mat, plan: Plan) -> bool:
    if plan.even or mat.face != "bottom":
        return False
    return bool(plan.cut(plan.body, float(np.median(mat.level))).area < _SOLID * plan.outline.area)
