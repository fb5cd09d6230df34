"""Measures the bars of a slab, a wall, a footing or a pile cap."""

import numpy as np

from checker.measure.bodies import Body, Site
from checker.measure.cages import Cage
from checker.measure.plate.edges import edges_of
from checker.measure.plate.laps import laps_of
from checker.measure.plate.layers import layers_of
from checker.measure.plate.legs import Mat, axes_of, mats_of
from checker.measure.plate.plan import Plan
from checker.model.members import Member

_SOLID = 0.7  # of a slab's plan that is concrete at its bottom bars, unless it is ribbed


def measure_plate(member: Member, body: Body, cages: dict[Body, Cage], site: Site) -> None:
    suspended = body.kind == "slab" and not body.element.foundation
    names = ("layers", "laps", "edges") if suspended else ("layers", "laps")
    if not cages[body].bars:
        member.unmeasured |= dict.fromkeys(names, "bars")
        return
    axes = axes_of(body, cages[body])
    if axes is None:
        member.unmeasured |= dict.fromkeys(names, "shape")
        return
    plan = Plan(body, axes, site)
    mats = mats_of(plan, cages)
    if any(_in_ribs(mat, plan) for mat in mats):
        member.unmeasured |= dict.fromkeys(names, "shape")
        return
    member.layers = layers_of(mats, plan)
    member.laps = [lap for mat in mats if mat.face != "top" for lap in laps_of(mat, plan)]
    if not member.layers:  # it has only starters, connectors or the like
        member.unmeasured |= dict.fromkeys(names, "bars")
    elif suspended:
        member.edges, complete = edges_of(mats, plan)
        if not complete:
            member.unmeasured["edges"] = "shape"


def _in_ribs(mat: Mat, plan: Plan) -> bool:
    if plan.even or mat.face != "bottom":
        return False
    return bool(plan.cut(plan.body, float(np.median(mat.level))).area < _SOLID * plan.outline.area)
