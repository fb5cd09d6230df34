"""The plans of one floor laid over each other: its panels, and the bar groups that lie in them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from checker.drawing.members.plate.mats import Mat, face_said
from checker.drawing.members.plate.scale import plan_scale
from checker.drawing.members.slab.groups import BarGroup, groups_of, usual_layer
from checker.drawing.shapes.grillage import WIDEST_BEAM, Panel, find_beams, find_panels
from checker.drawing.views.pictures import Picture
from checker.drawing.views.plates import face_shown
from checker.model.places import Place
from checker.model.sheets import Box, Region
from checker.model.values import Number

_SAME_FLOOR = 0.02  # by which the sizes of two plans of one floor may differ
_STRAY_PEN = 0.1  # of the bar groups; with a pen that fewer have, a callout has missed its bar
_DIAGONAL = 0.6  # of a panel's width and height that the cross of an opening spans
_AT_THE_SIDE = 0.22  # of a panel's width from a beam: a bar along there only ties the top bars together


class Plan:
    def __init__(self, picture: Picture) -> None:
        self.picture, self.face = picture, face_shown(picture)
        self.scale = plan_scale(picture)
        self.groups: list[BarGroup] = []
        self.unplaced: list[Mat] = []  # callouts whose bars were not found
        layer = usual_layer(picture)
        for callout in (c for c in picture.spaced if c.specs[0].diameter):
            groups = groups_of(picture, callout, self.face, layer)
            self.groups += groups
            if not groups:
                face = face_said(callout) or self.face
                self.unplaced.append(Mat(callout.specs[0], callout, picture.survey, picture.view, face))
        pens = Counter(pen for group in self.groups for pen in {line.stroke.pen for line in group.lines})
        self.bar_pens = {pen for pen, groups in pens.items() if groups > _STRAY_PEN * len(self.groups)}
        self.panels = self._panels(self.scale.scale) if self.scale.scale else []

    def _panels(self, scale: float) -> list[Panel]:
        """Where bars have pens of their own, no line in one of those is a beam's."""
        linework, drawn = self.picture.linework, {line for group in self.groups for line in group.lines}
        edges = [edge for axis in (0, 1) for edge in linework.edges(axis, self.picture.core)]
        edges = [
            e for e in edges if not any(p in drawn or p.stroke.layer in linework.axis_layers for p in e.parts)
        ]
        concrete = [edge for edge in edges if edge.parts[0].stroke.pen not in self.bar_pens]
        return find_panels(find_beams(concrete, scale), scale) or find_panels(find_beams(edges, scale), scale)

    @property
    def extent(self) -> Box:
        return Box.of(panel.box for panel in self.panels)


@dataclass(frozen=True)
class Side:
    """Where a panel meets a beam."""

    panel: Panel
    axis: int  # of the bars that run towards it
    sign: int  # from the beam into the panel

    @property
    def face(self) -> float:
        return self.panel.box.range(self.axis)[self.sign < 0]

    @property
    def box(self) -> Box:
        low, high = self.panel.box.range(1 - self.axis)
        return Box(self.face, low, self.face, high).turned(self.axis)


class Floor:
    """All in the coordinates of the first plan that has panels."""

    def __init__(self, pictures: Sequence[Picture]) -> None:
        self.plans = [Plan(picture) for picture in pictures]
        self.main = next((plan for plan in self.plans if plan.panels), self.plans[0])
        self.scale = self.main.scale.scale or 1.0
        self.groups: list[BarGroup] = []
        self.unplaced = [mat for plan in self.plans for mat in plan.unplaced]
        self._laid = [plan for plan in self.plans if self.main.panels and self._matches(plan)]
        for plan in self.plans:
            if plan in self._laid:
                self.groups += [self._moved(group, plan) for group in plan.groups]
            else:
                self.unplaced += [group.mat for group in plan.groups]
        self.openings = [panel for panel in self.main.panels if self._is_opening(panel)]
        self.panels = [panel for panel in self.main.panels if panel not in self.openings]
        for group in self.groups:
            group.mat.face = group.mat.face or self._face_by_shape(group)
        self.ties = {group for group in self.groups if self._only_ties(group)}

    @property
    def mats(self) -> list[Mat]:
        return [group.mat for group in self.groups] + self.unplaced

    def _matches(self, plan: Plan) -> bool:
        if not (plan.panels and plan.scale.scale):
            return False
        sizes = ((plan.extent.width, self.main.extent.width), (plan.extent.height, self.main.extent.height))
        return all(abs(own * plan.scale.scale / (main * self.scale) - 1) < _SAME_FLOOR for own, main in sizes)

    @staticmethod
    def _carried(value: float, axis: int, source: Plan, target: Plan) -> float:
        ratio = (source.scale.scale or 1.0) / (target.scale.scale or 1.0)
        return target.extent[axis] + (value - source.extent[axis]) * ratio

    def _moved(self, group: BarGroup, plan: Plan) -> BarGroup:
        def along(value: float) -> float:
            return self._carried(value, group.axis, plan, self.main)

        def across(value: float) -> float:
            return self._carried(value, 1 - group.axis, plan, self.main)

        spread = (across(group.spread[0]), across(group.spread[1])) if group.spread else None
        ends = along(group.along[0]), along(group.along[1])
        return replace(group, along=ends, at=across(group.at), spread=spread)

    def showing(self, face: str) -> list[Plan]:
        return [plan for plan in self._laid if plan.face in ("", face)]

    def on(self, plan: Plan, box: Box) -> Box:
        return Box(*(self._carried(value, side % 2, self.main, plan) for side, value in enumerate(box)))

    def place(self, what: str, box: Box, face: str, ids: tuple[str, ...] = ()) -> Place:
        """On the plan that shows that face."""
        plan = next(iter(self.showing(face)), self.main)
        region = Region(plan.picture.survey.sheet, self.on(plan, box), plan.picture.view)
        return Place(what, ids=ids, region=region)

    def length(self, axis: int, a: float, b: float, face: str = "bottom") -> Number:
        plan = next(iter(self.showing(face)), self.main)
        return plan.scale.length(axis, *(self._carried(value, axis, self.main, plan) for value in (a, b)))

    def _is_opening(self, panel: Panel) -> bool:
        """It is crossed out, or called a void."""
        picture, box = self.main.picture, panel.box
        inner = box.grown(-0.05 * min(box.width, box.height))
        slanted = [
            s.box
            for s in picture.survey.sheet.segments_in(inner)
            if s.axis is None and s.stroke.kind == "line"
        ]
        crossed = any(s.width > _DIAGONAL * box.width and s.height > _DIAGONAL * box.height for s in slanted)
        named = any(
            picture.survey.words.says("void", text.plain) for text in picture.survey.sheet.texts_in(inner)
        )
        return crossed or (named and not any(self.is_in(group, panel) for group in self.groups))

    @staticmethod
    def is_in(group: BarGroup, panel: Panel) -> bool:
        """It crosses the panel's middle."""
        return group.passes(panel.box.centre[group.axis]) and group.lies_in(*panel.box.range(1 - group.axis))

    def _ends_in_a_panel(self, group: BarGroup) -> bool:
        """Well inside one, as top bars do."""
        inside = WIDEST_BEAM / 2 / self.scale
        ends = [(end, group.at)[:: 1 - 2 * group.axis] for end in group.along]
        return any(panel.box.holds((x, y), -inside) for panel in self.main.panels for x, y in ends)

    def _face_by_shape(self, group: BarGroup) -> str:
        """On a plan of both faces, bottom bars run from beam to beam, and top bars straddle a beam."""
        spanned = [panel for panel in self.panels if self.is_in(group, panel)]
        if not spanned:
            return "top"
        if group.cranked or not (group.has_legs or self._ends_in_a_panel(group)):
            return "bottom"
        others = [o for o in self.groups if o is not group and o.axis == group.axis and not o.has_legs]
        over_others = all(any(self.is_in(other, panel) for other in others) for panel in spanned)
        if group.has_legs and (over_others or self._ends_in_a_panel(group)):
            return "top"
        plain_bottoms = any(not o.has_legs and self.is_in(o, p) for o in self.groups for p in self.panels)
        return "bottom" if group.has_legs and not plain_bottoms else ""

    def _only_ties(self, group: BarGroup) -> bool:
        """Distribution bars, as are drawn beside a beam under its top bars."""
        if "distribution" in group.mat.callout.words:
            return True
        spanned = [panel for panel in self.panels if self.is_in(group, panel)]
        return bool(spanned) and all(self._lies_aside(group, panel) for panel in spanned)

    def _lies_aside(self, group: BarGroup, panel: Panel) -> bool:
        low, high = panel.box.range(1 - group.axis)
        first, last = group.spread or (group.at, group.at)
        reach = (high - low) * (2 * _AT_THE_SIDE if group.spread else _AT_THE_SIDE)
        others = [o for o in self.groups if o is not group and o.axis == group.axis and self.is_in(o, panel)]
        heavier = any(other.mat.area > group.mat.area for other in others) or group.mat.face == "top"
        return heavier and (last < low + reach or first > high - reach)

    def beyond(self, side: Side) -> Panel | None:
        """The panel on the other side of a beam, along most of it."""
        reach = 1.2 * WIDEST_BEAM / self.scale
        low, high = side.panel.box.range(1 - side.axis)
        behind = side.face - side.sign * reach
        panels = [
            p for p in self.panels if p is not side.panel and p.box[side.axis] < behind < p.box[side.axis + 2]
        ]
        shares = {panel: panel.box.overlap(side.panel.box, 1 - side.axis) for panel in panels}
        if sum(max(share, 0.0) for share in shares.values()) < (high - low) / 2:
            return None
        return max(shares, key=shares.__getitem__)
