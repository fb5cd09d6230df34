"""The faces and directions at which a plate must have bars, by its kind and its supports."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from checker.geometry.areas import Area
from checker.measure.linear.framing import GAP
from checker.measure.plate.footings import STRIP, as_strip, ribs_along, standing_on
from checker.measure.plate.legs import Mat
from checker.measure.plate.plan import Plan
from checker.measure.plate.regions import Region
from checker.measure.plate.supports import BY_SUPPORTS, Supports
from checker.model.values import Flag, assumed, known, unknown

NOT_MODELLED = unknown("bars")  # the bars may be in the concrete, but not in the model
_ROUND_COLUMN = 500.0  # mm from a column under a flat slab, within which the top is surely in tension
_BLOCK = 1.5  # a footing's side over its depth, up to which it may not bend
_GROUND_SLAB, _GROUND_SLAB_SIDE = 300.0, 15.0  # mm thick at the most, and thicknesses wide at the least
_APART = 1000.0  # mm between the columns or walls of a footing, from which it may hog between them


@dataclass(frozen=True)
class Need:
    """A part of the plate that is swept for the bars at one face in one direction."""

    face: str
    axis: int
    region: Region
    needed: Flag  # False where the bars that happen to be there are measured, and none are missed
    root: int = 0  # of a cantilever's main bars: the sign of the way from its support to its tip
    main: Flag | None = None  # where that does not depend on the panel
    bare_only: bool = False  # top bars that lie in strips, which are measured as such
    leads: bool = False  # the greater moment acts this way, whatever the panel


def needs_of(plan: Plan, supports: Supports, mats: list[Mat]) -> list[Need]:
    """With a need for each mat but the top ones, so that all the bars are measured."""
    faces = {(mat.face, mat.axis) for mat in mats if not mat.minor.all()}
    if plan.body.kind == "wall":
        needs = list(_of_wall(plan, faces))
    elif plan.body.kind == "slab" and not plan.body.element.foundation:
        needs = [
            *_of_spans(plan, supports, mats, faces),
            *_of_cantilevers(supports, faces),
            *_over_columns(supports),
        ]
    else:
        needs = list(_of_foundation(plan, faces))
    others = faces - {(need.face, need.axis) for need in needs}
    if plan.body.element.precast:
        needs = [need if (need.face, need.axis) in faces else _in_doubt(need) for need in needs]
    needs += [Need(face, axis, plan.free, False) for face, axis in sorted(others) if face != "top"]
    return [need for need in needs if not need.region.area.is_empty]


def _in_doubt(need: Need) -> Need:
    """A precast element may have strands or a maker's mesh, which models leave out."""
    return need if need.needed is False else replace(need, needed=NOT_MODELLED)


def _or_middle(face: str, axis: int, faces: set[tuple[str, int]]) -> str:
    """A single mat near the middle serves for either face."""
    return "middle" if (face, axis) not in faces and ("middle", axis) in faces else face


def _of_wall(plan: Plan, faces: set[tuple[str, int]]) -> Iterator[Need]:
    for axis in (0, 1):
        single = ("middle", axis) in faces or all(face == "middle" for face, _ in faces)
        single &= ("front", axis) not in faces and ("back", axis) not in faces
        for face in ("middle",) if single else ("front", "back"):
            yield Need(face, axis, plan.free, True, main=_wall_main(axis))


def _wall_main(axis: int) -> Flag:
    return axis == 1 or unknown("bar_function")


def _of_spans(plan: Plan, supports: Supports, mats: list[Mat], faces: set[tuple[str, int]]) -> Iterator[Need]:
    lower = [mat for mat in mats if mat.face != "top"]
    needed: Flag = True
    if _is_topping(plan):
        needed = NOT_MODELLED
    elif all(face == "top" for face, _ in faces) and not any(map(supports.sags, range(len(plan.panels)))):
        needed = unknown("support")
    # What may be a cantilever is taken for one, in doubt, if it has no bottom bars at all.
    fronts = [side.front for side in supports.sides if known(supports.cantilever[side]) is None]
    doubtful = shapely.union_all(
        [front for front in fronts if not any(_lies_in(mat, front) for mat in lower)]
    )
    sagging = supports.sagging if doubtful.is_empty else Region(supports.sagging.area.difference(doubtful))
    for axis in (0, 1):
        face = _or_middle("bottom", axis, faces)
        yield Need(face, axis, sagging, needed)
        if not doubtful.is_empty:
            yield Need(face, axis, Region(doubtful), unknown("support"))
        if supports.roots and face == "bottom":
            yield Need(face, axis, Region(supports.overhangs), False, main=False)


def _lies_in(mat: Mat, area: Area) -> bool:
    spots = np.array([(mat.start + mat.end) / 2, mat.across])[[mat.axis, 1 - mat.axis]]
    return bool(shapely.contains_xy(area, *spots[:, ~mat.minor]).any())


def _is_topping(plan: Plan) -> bool:
    """It lies on another slab, which may hold the bottom bars of both."""
    under = [plan.cut(other, -GAP) for other in plan.site.neighbours(plan.body, GAP) if other.kind == "slab"]
    return bool(shapely.union_all(under).intersection(plan.outline).area > plan.outline.area / 2)


def _of_cantilevers(supports: Supports, faces: set[tuple[str, int]]) -> Iterator[Need]:
    for side in supports.roots:
        region, needed, axis = Region(side.front), supports.cantilever[side], side.axis
        yield Need(
            _or_middle("top", axis, faces), axis, region, needed, root=side.sign, main=needed, leads=True
        )
        # The bars across may as well lie at the other face.
        doubt = unknown("bar_function")
        yield Need(_or_middle("top", 1 - axis, faces), 1 - axis, region, doubt, main=doubt)


def _over_columns(supports: Supports) -> Iterator[Need]:
    """A flat slab hogs over each column that it runs on past, and may where it ends on one."""
    outline = supports.plan.outline
    for axis in (0, 1):
        for inner, hogs in ((True, assumed(True, BY_SUPPORTS)), (False, unknown("M"))):
            heads = [
                column.envelope.buffer(_ROUND_COLUMN, join_style="mitre")
                for column in supports.columns
                if _runs_past(outline, column, axis) == inner
            ]
            region = Region(shapely.union_all(heads).intersection(outline))
            yield Need("top", axis, region, hogs, main=hogs, bare_only=True)


def _runs_past(outline: Area, column: Area, axis: int) -> bool:
    low, high = np.reshape(column.bounds, (2, 2))
    spots = np.array([(low + high) / 2] * 2)
    spots[:, axis] = low[axis] - 2 * _ROUND_COLUMN, high[axis] + 2 * _ROUND_COLUMN
    return bool(shapely.contains_xy(outline, spots).all())


def _of_foundation(plan: Plan, faces: set[tuple[str, int]]) -> Iterator[Need]:
    thickness, shorter = plan.thickness, float(plan.size[:2].min())
    on_ground = thickness <= _GROUND_SLAB and shorter > _GROUND_SLAB_SIDE * thickness
    strip = as_strip(plan)
    for axis in (0, 1):
        face = _or_middle("bottom", axis, faces)
        ribs = ribs_along(plan, axis)
        region = plan.free if ribs.is_empty else Region(plan.free.area.difference(ribs))
        if strip:
            # One that projects less than its depth may work as plain concrete.
            main = (axis == strip.across and strip.projection > thickness) or unknown("bar_function")
            needed = True if known(main) or (face, axis) in faces else unknown("bar_function")
            yield Need(face, axis, region, needed, main=main, leads=axis == strip.across)
            continue
        one_way = plan.size[:2].max() >= STRIP * shorter or plan.size[axis] <= _BLOCK * thickness
        may_lack = on_ground or (one_way and ("bottom", 1 - axis) in faces)
        needed = unknown("M") if may_lack and (face, axis) not in faces else True
        bends = bool(plan.size[axis] > thickness) or unknown("M")
        yield Need(face, axis, region, needed, main=bends if face == "bottom" else None)
    feet = list(standing_on(plan).values())
    for axis in (0, 1) if plan.body.kind != "pile_cap" and feet else ():
        low, high = shapely.bounds(feet)[:, [axis, axis + 2]].T
        if low.max() - high.min() > _APART:
            between_them = Region(plan.free.area.intersection(shapely.union_all(feet).envelope))
            yield Need("top", axis, between_them, unknown("M"), main=unknown("M"))
