"""The bottom bars of each panel of a plan, both ways, and the panels that have none."""

from collections.abc import Sequence

from checker.drawing.members.absence import uncovered
from checker.drawing.members.detailed import NO_CALLOUT
from checker.drawing.members.plate import thickness
from checker.drawing.members.plate.mats import FUNCTION, bare_layer, layer_of
from checker.drawing.members.slab.floor import Floor
from checker.drawing.members.slab.groups import BarGroup
from checker.drawing.members.slab.supports import BY_SUPPORTS
from checker.drawing.shapes.grillage import Panel
from checker.drawing.texts.titles import level_in
from checker.model.members import Member
from checker.model.plates import ONE_WAY, TWO_WAY
from checker.model.sheets import Box
from checker.model.values import Flag, assumed, known

HABIT = 0.6  # of the places that have bars drawn in them, from which a plan is taken to show them all
_BARE_STRETCH = 1000.0  # mm of a panel that no distribution line takes in
_CLEAR = 0.12  # of a panel's sides from its beams, where the ends of other panels' bars may lie


def spans(panel: Panel, axis: int) -> Flag:
    """Whether the bars along `axis` carry the panel's load."""
    size = panel.box.turned(axis)
    if TWO_WAY * size.height < size.width <= ONE_WAY * size.height:
        return FUNCTION
    return assumed(size.width <= TWO_WAY * size.height, BY_SUPPORTS)


def bottom_bars(floor: Floor, panel: Panel, axis: int) -> list[BarGroup]:
    """With those whose face is not known."""
    groups = [g for g in floor.groups if g.axis == axis and g.mat.face != "top" and floor.is_in(g, panel)]
    return [group for group in groups if group not in floor.ties] or groups


def add_panels(member: Member, floor: Floor, doubt: str) -> set[BarGroup]:
    """Gives the groups that it has made layers of. `doubt` is why any bars may be on the sheet, unread."""
    fields = {(panel, axis): bottom_bars(floor, panel, axis) for panel in floor.panels for axis in (0, 1)}
    made: set[tuple[BarGroup, frozenset[BarGroup], bool | None]] = set()
    for (panel, axis), groups in fields.items():
        for group in groups:
            rivals = frozenset(
                other for other in groups if other is not group and _share_a_stretch(group, other)
            )
            main = spans(panel, axis) if panel.regular and group.mat.face else FUNCTION
            if known(main) or not known(group.mat.main):
                group.mat.main = main
            if (group, rivals, known(main)) not in made:
                made.add((group, rivals, known(main)))
                layer = layer_of(member, group.mat, [other.mat for other in rivals])
                layer.main, layer.needed = main, True
                member.layers.append(layer)
    for (panel, axis), groups in fields.items() if floor.showing("bottom") else ():
        others = [found for (other, way), found in fields.items() if way == axis and other is not panel]
        usual = sum(map(bool, others)) >= max(1.0, HABIT * len(others))
        why = doubt or ("" if usual and not groups and _is_plainly_bare(floor, panel, axis) else NO_CALLOUT)
        for low, high in _bare_stretches(floor, panel, axis, groups):
            box = Box(panel.box[axis], low, panel.box[axis + 2], high).turned(axis)
            width = floor.length(1 - axis, low, high)
            place = floor.place("no_bars", box, "bottom")
            member.layers.append(bare_layer(member, place, "bottom", "xy"[axis], width, why))
    return {group for group, _, _ in made}


def _share_a_stretch(first: BarGroup, second: BarGroup) -> bool:
    """Two lines of one mark are the same bars."""
    if first.mat.spec.mark and first.mat.spec.mark == second.mat.spec.mark:
        return False
    return not (first.spread and second.spread) or first.lies_in(*second.spread)


def _bare_stretches(
    floor: Floor, panel: Panel, axis: int, groups: Sequence[BarGroup]
) -> list[tuple[float, float]]:
    low, high = panel.box.range(1 - axis)
    if not groups:
        return [(low, high)]
    gaps = uncovered([group.spread or (low, high) for group in groups], low, high, 0.0)
    return [(a, b) for a, b in gaps if (b - a) * floor.scale > _BARE_STRETCH]


def _is_plainly_bare(floor: Floor, panel: Panel, axis: int) -> bool:
    """Nothing is drawn or written in it that could stand for its bars, or say that it has no slab."""
    if not panel.regular:
        return False
    drawn = {line for plan in floor.plans for group in plan.groups for line in group.lines}
    for plan in floor.showing("bottom"):
        picture, box = plan.picture, floor.on(plan, panel.box)
        inner = box.grown(-_CLEAR * box.width, -_CLEAR * box.height)
        least = min(inner.width, inner.height) / 2
        if any(s.length > least and s.axis != 1 - axis and s not in drawn for s in picture.lines(inner)):
            return False
        callouts = {text for callout in picture.callouts if callout.read for text in callout.texts}
        for text in picture.survey.sheet.texts_in(inner):
            harmless = level_in(text) is not None or thickness.stated_in(picture.survey, text.plain)
            is_length = text.dimension is not None or text.plain.isdecimal()
            if not (text in callouts or harmless or is_length or _is_own_mark(floor, text.plain)):
                return False
    return True


def _is_own_mark(floor: Floor, text: str) -> bool:
    """A mark such as S3 that no other panel has, and so stands for no bars that are drawn elsewhere."""
    survey = floor.main.picture.survey
    alike = [other for other in survey.sheet.texts if other.plain == text]
    return bool(survey.words.pattern(r"<slab_mark> ?\d+").fullmatch(text)) and len(alike) <= len(floor.plans)
