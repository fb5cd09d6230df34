"""How far a plate's bars run past its supports: a slab's beams, a flight's landings, a wall's base.

In a footing it is the column or the pile that the bars must run past.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from checker.geometry.areas import Area, hull_of
from checker.geometry.vectors import Array, Indexes
from checker.measure.bodies import Body
from checker.measure.cages import Cage, described, placed
from checker.measure.linear.framing import GAP
from checker.measure.plate.amounts import area_of, effective_depth, role_of
from checker.measure.plate.edges import entering, mats_towards
from checker.measure.plate.folds import folds_of, follows_inner_corner
from checker.measure.plate.footings import standing_on
from checker.measure.plate.legs import Mat, hook_of
from checker.measure.plate.merging import merged
from checker.measure.plate.plan import Plan
from checker.measure.plate.rows import END_ZONE, has_bare_stretch
from checker.measure.plate.supports import BY_SUPPORTS, INSIDE, SMALLEST, Supports
from checker.model.details import Anchorage
from checker.model.hooks import turns_early
from checker.model.places import Place
from checker.model.values import Flag, Number, assumed, either, known, unknown

_RUNS_ON = 1500.0  # mm of straight bar past the face, from which it does not end there
_PROBE = 200.0  # mm between the places that are tried along a wall's base
_UNDER = 2 * GAP  # mm below the base, where what carries the wall surely is
_STUB = 300.0  # mm: a footing that projects less does not bend


@dataclass(frozen=True)
class _Face:
    """The line that bars are anchored beyond."""

    at: float
    sign: int  # towards the plate's own concrete
    name: str
    tension: Flag
    free: Flag = False
    width: float = 0.0  # of the beam or the wall, whose far side a hook must come near


def anchorages_of(
    mats: list[Mat], supports: Supports, cages: dict[Body, Cage]
) -> tuple[list[Anchorage], str]:
    """With what is missing, if there may be others."""
    plan = supports.plan
    if plan.body.kind == "wall":
        found, missing = _of_wall(mats, plan, cages)
    elif plan.body.kind != "slab" or plan.body.element.foundation:
        found = list(_of_footing(mats, plan))
        missing = "" if standing_on(plan) else "support"
    elif plan.flight is not None and not supports.sides:
        found, missing = _of_flight(mats, plan, plan.flight, cages)
    else:
        found = [*_of_slab(mats, supports), *_of_landing(mats, supports)]
        missing = "shape" if supports.skew else "" if supports.sides or supports.columns else "support"
    return merged(found), missing


def _of_slab(mats: list[Mat], supports: Supports) -> Iterator[Anchorage]:
    for side in supports.sides:
        bottom, top = mats_towards(side, mats)
        hogging = supports.hogging(side)
        simple = assumed(True, BY_SUPPORTS) if known(hogging) is False else False
        main = supports.is_main(side.number, side.axis)
        faces = [(top, _Face(side.face, side.sign, side.name, hogging, width=abs(side.back - side.face)))]
        if not known(supports.cantilever[side]) and (main is None or known(main)):
            faces.append((bottom, _Face(side.face, side.sign, side.name, simple, simple)))
        for mat, face in faces:
            if len(legs := entering(mat, side)):
                yield _shortest(mat, supports.plan, legs, face, _beyond(mat, legs, face))


def _of_landing(mats: list[Mat], supports: Supports) -> Iterator[Anchorage]:
    """Where no beam lies under the fold and the landing does not span across, it sags with its flight."""
    plan = supports.plan
    for fold in folds_of(supports):
        for mat in mats:
            legs = mat.passing(fold.at + fold.sign * END_ZONE, once=False)
            legs = legs[(mat.across[legs] > fold.low) & (mat.across[legs] < fold.high)]
            if (mat.face, mat.axis) == ("bottom", fold.axis) and len(legs):
                face = _Face(fold.at, fold.sign, fold.flight.element.name, assumed(True, BY_SUPPORTS))
                yield _shortest(mat, plan, legs, face, _beyond(mat, legs, face))


def _of_flight(
    mats: list[Mat], plan: Plan, axis: int, cages: dict[Body, Cage]
) -> tuple[list[Anchorage], str]:
    """Its bottom bars are in tension where it is folded into a landing."""
    mat = next((mat for mat in mats if (mat.face, mat.axis) == ("bottom", axis)), None)
    found, missing = [], ""
    low, high = np.reshape(plan.outline.bounds, (2, 2))
    for at, sign in ((low[axis], 1), (high[axis], -1)):
        spot = np.array([at, (low + high)[1 - axis] / 2])[[axis, 1 - axis]]
        holder = _holder_of_flight(plan, plan.frame.world(np.append(spot, plan.thickness / 2)))
        if holder is None or not cages[holder].bars or plan.body.element.precast:
            missing = "bars" if holder else "support"
        elif mat and len(legs := mat.passing(at + sign * END_ZONE, once=False)):
            simple = assumed(holder.kind != "slab", BY_SUPPORTS)
            face = _Face(float(at), sign, holder.element.name, assumed(True, BY_SUPPORTS), simple)
            found.append(_shortest(mat, plan, legs, face, _joined(mat, legs, face)))
    return found, missing


def _holder_of_flight(plan: Plan, end: Array) -> Body | None:
    """A beam at a flight's end carries it, even where a landing lies on that beam."""
    near = [other for other in plan.site.near(np.array([end, end]), plan.thickness) if other is not plan.body]
    return min(near, key=lambda other: (other.kind == "slab", other.element.id), default=None)


def _of_wall(mats: list[Mat], plan: Plan, cages: dict[Body, Cage]) -> tuple[list[Anchorage], str]:
    """At the foot of each storey, in every stretch that stands on concrete."""
    upright = [mat for mat in mats if mat.axis == 1 and not mat.minor.all()]
    found, missing = list[Anchorage](), ""
    for panel in plan.panels:
        base = panel.area.bounds[1]
        _, lows, highs = panel.all_chords(0, np.array([base + INSIDE]))
        for low, high in zip(lows.tolist(), highs.tolist(), strict=True):
            if min(high - low, panel.size[1]) < SMALLEST:
                continue
            holder = _holder_of_wall(plan, base, low, high)
            if holder is None or not cages[holder].bars or plan.body.element.precast:
                missing = "bars" if holder else "support"
                continue
            face = _Face(base, 1, holder.element.name, unknown("column_stress"))
            found += _starters(upright, plan, face, low, high)
    return found, missing


def _holder_of_wall(plan: Plan, base: float, low: float, high: float) -> Body | None:
    """The concrete under most of this stretch. A wall that spans between columns has none."""
    xs = np.arange(low + _PROBE / 2, high, _PROBE)
    points = plan.frame.world(
        np.column_stack([xs, np.full(len(xs), base - _UNDER), np.full(len(xs), plan.thickness / 2)])
    )
    under = {other: other.element.contains(points) for other in plan.site.neighbours(plan.body, GAP)}
    if not under or np.logical_or.reduce(list(under.values())).mean() < 0.8:
        return None
    return max(under, key=lambda other: (np.count_nonzero(under[other]), other.element.id))


def _starters(mats: list[Mat], plan: Plan, face: _Face, low: float, high: float) -> Iterator[Anchorage]:
    crossing = {}
    for mat in mats:
        across_joint = (mat.start < face.at - 1) & (mat.end > face.at + 1)
        crossing[mat] = np.flatnonzero(across_joint & (mat.across > low) & (mat.across < high))
    every = np.sort(np.concatenate([[], *(mat.across[legs] for mat, legs in crossing.items())]))
    for mat in [mat for mat in mats if mat.face != "middle"] or mats:
        if len(legs := crossing[mat]):
            yield _shortest(mat, plan, legs, face, _joined(mat, legs, face))
        if has_bare_stretch(every, low, high):
            yield _none(mat, plan, face, (low + high) / 2, 0.0)
        elif has_bare_stretch(mat.across[legs], low, high):
            # One row of dowels may have been meant for both faces.
            yield _none(mat, plan, face, (low + high) / 2, unknown("bars"))


def _none(mat: Mat, plan: Plan, face: _Face, across: float, length: Number) -> Anchorage:
    point = plan.point(mat.axis, face.at, across, plan.thickness / 2)
    return Anchorage(
        place=Place("no_starters", point=tuple(point.tolist()), other=face.name),
        role=role_of(mat, plan),
        count=0,
        diameter=unknown("bars"),
        length=length,
        hook=0.0,
        ends_here=False,
        free=False,
        tension=face.tension,
    )


def _of_footing(mats: list[Mat], plan: Plan) -> Iterator[Anchorage]:
    loads = _piles_under(plan) or standing_on(plan)
    for mat in mats if loads else []:
        if mat.face != "bottom":
            continue
        for sign in (1, -1):
            at, body = _outermost(plan, loads, mat.axis, sign)
            projection = sign * (at - plan.box[int(sign < 0), mat.axis])
            legs = mat.passing(at + sign * 0.5, once=False)
            if projection > _STUB and len(legs := legs[~mat.minor[legs]]):
                face = _Face(at, sign, body.element.name, True)
                yield _shortest(mat, plan, legs, face, _beyond(mat, legs, face))


def _piles_under(plan: Plan) -> dict[Body, Area]:
    """Two or more, which the bars tie together."""
    piles = [other for other in plan.site.neighbours(plan.body, GAP) if other.kind == "pile"]
    heads = {pile: hull_of(plan.frame.local(pile.element.vertices)[:, :2]) for pile in piles}
    heads = {pile: head for pile, head in heads.items() if plan.outline.contains(head.centroid)}
    return heads if len(heads) > 1 else {}


def _outermost(plan: Plan, loads: dict[Body, Area], axis: int, sign: int) -> tuple[float, Body]:
    """A column's outer face, or the inner face of an outer pile, where its thrust begins to load the bars."""
    faces = {}
    for body, area in loads.items():
        low, high = shapely.bounds(area)[[axis, axis + 2]].tolist()
        faces[body] = low if (sign > 0) != (body.kind == "pile") else high
    body = min(faces, key=lambda body: (round(sign * faces[body]), body.element.id))
    return faces[body], body


def _beyond(mat: Mat, legs: Indexes, face: _Face) -> Array:
    """Along each bar past the face, with its hook. The bar may bend just before the face."""
    end = int(face.sign < 0)
    return np.asarray(np.maximum(face.sign * (face.at - mat.tangents[legs, end]) + mat.tails[legs, end], 0.0))


def _joined(mat: Mat, legs: Indexes, face: _Face) -> Array:
    """A starter holds only as far as it runs on both sides of the joint."""
    back = _Face(face.at, -face.sign, face.name, face.tension)
    return np.asarray(np.minimum(_beyond(mat, legs, face), _beyond(mat, legs, back)))


def _shortest(mat: Mat, plan: Plan, legs: Indexes, face: _Face, lengths: Array) -> Anchorage:
    """The place where three neighbours together are anchored worst. Odd bars may end anywhere."""
    count = min(3, len(legs))
    windows = np.lib.stride_tricks.sliding_window_view(lengths.round(1), count)
    first = int(windows.max(axis=1).argmin())
    best = first + int(windows[first].argmax())
    leg, end = int(legs[best]), int(face.sign < 0)
    like = legs[(np.abs(lengths - lengths[best]) < 1) & (mat.diameter[legs] == mat.diameter[leg])]
    held = [mat.held[i] for i in like.tolist()]
    point = plan.point(mat.axis, face.at, mat.across[leg], mat.level[leg])
    straight = face.sign * (face.at - mat.tangents[leg, end])
    gaps = mat.gaps(legs) - mat.diameter[leg]
    gaps = gaps[gaps > mat.diameter[leg]]  # not between lapped bars
    length: Number = float(lengths[best])
    hook = hook_of(mat.held[leg], mat.tails[leg, end])
    reach = max(0.0, face.sign * (face.at - (mat.end if end else mat.start)[leg]))
    if face.width and turns_early(reach, face.width, hook, mat.diameter[leg]):
        length = either([length, reach], "early_hook")
    elif mat.face == "bottom" and hook and follows_inner_corner(mat, plan, leg, end):
        length = either([length, reach], "inner_corner")
    anchorage = Anchorage(
        place=placed("anchorage", held, point=point, other=face.name),
        length=length,
        hook=hook,
        ends_here=bool(straight < _RUNS_ON),
        height=float(mat.level[leg]),
        cover=float(mat.inset[leg] - mat.diameter[leg] / 2),
        free=face.free,
        tension=face.tension,
        As=area_of(mat, legs),
        h0=effective_depth(mat, legs),
        **described(held, role=role_of(mat, plan)),
    )
    if len(gaps):
        anchorage.gap = float(gaps.min())
    return anchorage
