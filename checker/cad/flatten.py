"""Flattens model space and each layout of a drawing into a Sheet."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from ezdxf import path as curves
from ezdxf.document import Drawing
from ezdxf.math import Matrix44, Vec3

from checker.cad.context import Context, broken
from checker.cad.copies import drop_copies
from checker.cad.curves import as_circle, dash_named, dash_of, pen_width, points_of
from checker.cad.faults import Damaged
from checker.cad.lettering import LETTER, Lettering, Line
from checker.cad.limits import DEEPEST, MOST, Expansion, refuse_stacks, too_many
from checker.cad.scales import split_by_scale
from checker.cad.sheet import Circle, Dimension, Sheet, Stroke, Text
from checker.cad.upright import stand_upright
from checker.cad.viewports import set_leftovers_aside, viewports_of
from checker.model.sheets import Box

_BY_BLOCK, _BY_LAYER = 0, 256
_CURVES = ("LWPOLYLINE", "POLYLINE", "ARC", "ELLIPSE", "SPLINE")
_COMPOUND = ("ACAD_TABLE", "MLINE", "ACAD_PROXY_ENTITY", "ARC_DIMENSION")
_ALWAYS_SOLID = ("continuous", "bylayer", "byblock")  # CAD programs ignore a pattern given to these
_ENDLESS = "block '{}' holds itself, or is nested too deeply"


@np.errstate(all="ignore")  # a damaged entity is listed, and needs no warning
def flatten(drawing: Drawing, file: str) -> list[Sheet]:
    flattener = _Flattener(drawing, file)
    model = flattener.sheet("Model", drawing.modelspace())
    sheets = [model]
    for layout in drawing.layouts:
        if not layout.is_modelspace:
            sheets.append(flattener.layout(layout, model))
    for sheet in sheets:
        sheet.finish()
        refuse_stacks(sheet)
        drop_copies(sheet)
    set_leftovers_aside(model, flattener.windows)
    sheets[:1] = split_by_scale(model)
    for sheet in sheets:
        stand_upright(sheet)
    return [sheet for sheet in sheets if sheet.texts or sheet.hidden or sheet.broken]


class _Flattener:
    def __init__(self, drawing: Drawing, file: str) -> None:
        self.drawing, self.file, self.lettering = drawing, file, Lettering(drawing)
        self.layers = {layer.dxf.name.lower(): layer for layer in drawing.layers}
        self.dashes = {lt.dxf.name.lower(): dash_of(lt) for lt in drawing.linetypes}
        self.dashes |= dict.fromkeys(_ALWAYS_SOLID, "")
        self.windows: list[Box] = []  # what the viewports show of model space
        self.endless = Expansion(drawing, file).endless
        self.counter = itertools.count(1)
        self.into = Sheet(file, "")
        # Converters switch every layer off, and the drawing is still meant to be read.
        used = Counter(entity.dxf.get("layer", "0").lower() for entity in drawing.modelspace())
        self.off = {name for name, layer in self.layers.items() if layer.is_off() or layer.is_frozen()}
        if sum(used[name] for name in self.off) > 0.8 * used.total():
            self.off = set()

    def sheet(self, name: str, entities: Iterable[Any], matrix: Matrix44 | None = None) -> Sheet:
        self.into = Sheet(self.file, name)
        self.add(entities, Context(matrix or Matrix44()))
        return self.into

    def layout(self, layout: Any, model: Sheet) -> Sheet:
        """What is drawn over a viewport annotates the model, and joins it."""
        paper = self.sheet(layout.name, layout)
        for port in viewports_of(layout):
            try:
                self._join(port, layout, paper, model)
            except Exception as error:
                paper.broken.append(broken(port, Context(Matrix44()), error))
        return paper

    def _join(self, port: Any, layout: Any, paper: Sheet, model: Sheet) -> None:
        frame = Box.at(port.dxf.center.vec2).grown(0.55 * port.dxf.width, 0.6 * port.dxf.height)
        window = Box(*port.get_modelspace_limits())
        if all(map(math.isfinite, window)):
            self.windows.append(window)
        boxes = [(item.handle, item.box) for items in (paper.strokes, paper.texts) for item in items]
        inside = {handle for handle, box in boxes if frame.holds(box[:2]) and frame.holds(box[2:])}
        inside |= {circle.handle for circle in paper.circles if frame.holds(circle.centre)}
        shown = sum(window.holds(stroke.box.centre) for stroke in model.strokes) if inside else 0
        if shown > 3 and sum(s.handle in inside for s in paper.strokes) < 5 * shown:
            matrix = port.get_transformation_matrix()
            matrix.inverse()
            self.into = model
            self.add((e for e in layout if e.dxf.handle in inside), Context(matrix))
            for items in (paper.strokes, paper.texts, paper.circles, paper.dimensions):
                items[:] = [item for item in items if item.handle not in inside]  # type: ignore[misc]

    def add(self, entities: Iterable[Any], outer: Context) -> None:
        for entity in entities:
            if (number := next(self.counter)) > MOST:
                raise too_many(self.file)
            # ezdxf is slow to give the default of an attribute that is not set.
            own, context = vars(entity.dxf), outer
            try:
                if not own.get("invisible"):
                    context = self._within(own, outer, number)
                    if own.get("handle") in self.endless:
                        raise Damaged(_ENDLESS.format(own.get("name") or own.get("geometry")))
                    self._entity(entity, context)
            except Exception as error:  # one damaged entity must not stop the rest
                self.into.broken.append(broken(entity, context, error))

    def _within(self, own: dict[str, Any], outer: Context, number: int) -> Context:
        name = outer.layer if own.get("layer", "0") == "0" else own["layer"]
        layer = self.layers.get(name.lower())
        colour, linetype = own.get("color", _BY_LAYER), own.get("linetype", "bylayer").lower()
        if colour in (_BY_BLOCK, _BY_LAYER):
            colour = outer.colour if colour == _BY_BLOCK or not layer else abs(layer.dxf.color)
        if linetype in ("byblock", "bylayer"):
            linetype = outer.linetype if linetype == "byblock" or not layer else layer.dxf.linetype.lower()
        return Context(
            outer.matrix,
            outer.handle or own.get("handle") or "",
            name,
            colour,
            linetype,
            outer.blocks,
            outer.hidden or name.lower() in self.off,
            outer.kind,
            outer.owner or number,
            outer.dimension,
        )

    def _entity(self, entity: Any, context: Context) -> None:
        kind, dxf = entity.dxftype(), entity.dxf
        if kind in ("TEXT", "MTEXT") or (kind == "ATTDEF" and (entity.is_const or not context.blocks)):
            self._lines(self.lettering.lines(entity), context)
        elif kind == "ATTRIB" and not entity.is_invisible:
            self._lines(self.lettering.lines(entity), context, dxf.tag)
        elif kind == "INSERT":
            for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                self._insert(insert, context)
        elif kind == "DIMENSION":
            self._dimension(entity, context)
        elif kind in _COMPOUND:
            self.add(entity.virtual_entities(), context._replace(owner=0))
        elif kind in ("MULTILEADER", "MLEADER"):
            self.add(entity.virtual_entities(), context._replace(kind="trim"))
            # The lines that it draws stop short of their arrowheads.
            for leader in entity.context.leaders if not context.hidden else ():
                for line in leader.lines:
                    self._stroke([*line.vertices, leader.last_leader_point], context._replace(kind="leader"))
        elif not context.hidden:
            self._shape(entity, context)

    def _shape(self, entity: Any, context: Context) -> None:
        kind, dxf = entity.dxftype(), entity.dxf
        if kind == "LINE":
            self._stroke([dxf.start, dxf.end], context)
        elif kind == "LEADER":
            self._stroke(entity.vertices, context._replace(kind="leader"))
        elif kind == "CIRCLE":
            centre = entity.ocs().to_wcs(dxf.center)
            self._circle(centre, abs(dxf.radius), context, filled=False)
        elif kind in ("SOLID", "TRACE"):
            self._stroke(entity.wcs_vertices(close=True), context, filled=True)
        elif kind == "LWPOLYLINE" and not entity.has_arc:
            points = list(entity.vertices_in_wcs())
            self._stroke(points + points[:1] * entity.closed, context)
        elif kind in _CURVES and (kind != "POLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline):
            points = points_of(curves.make_path(entity))
            if circle := as_circle(points):
                pen = pen_width(entity)
                self._circle(circle[0], circle[1] + pen / 2, context, filled=pen > circle[1])
            else:
                self._stroke(points, context)
        elif kind == "HATCH" and len(entity.paths) <= 64 and dxf.solid_fill:
            for circle in filter(None, (as_circle(points_of(loop)) for loop in curves.from_hatch(entity))):
                self._circle(*circle, context, filled=True)

    def _stroke(self, points: Iterable[Any], context: Context, filled: bool = False) -> None:
        placed = [point for point, _ in itertools.groupby(map(context.at, points))]
        if len(placed) > 1:
            dash = self.dashes.get(context.linetype) or dash_named(context.linetype)
            kind: Any = context.kind if not filled else "fill" if context.kind == "line" else "trim"
            self.into.strokes.append(
                Stroke(placed, context.layer, context.handle, context.colour, dash, kind)
            )

    def _circle(self, centre: Vec3, radius: float, context: Context, filled: bool) -> None:
        at = context.at(centre)
        radius = math.dist(at, context.at(centre + Vec3(radius, 0)))
        if radius > 0 and not context.dimension:
            self.into.circles.append(Circle(at, radius, context.layer, context.handle, filled))

    def _lines(self, lines: Iterable[Line], context: Context, tag: str = "") -> None:
        for line in lines:
            start, end = context.at(line.origin), context.at(line.origin + line.along)
            top = context.at(line.origin + line.up)
            along, up = Vec3(end) - Vec3(start), Vec3(top) - Vec3(start)
            if along.magnitude == 0 or up.magnitude == 0:
                continue
            # Mirrored text keeps its place, and is read the right way round.
            if along.cross(up).z < 0:
                if -89 < along.angle_deg <= 91:
                    start = top
                else:
                    start, along = end, -along
            text = Text(
                line.text,
                start,
                up.magnitude,
                along.magnitude,
                along.angle_deg,
                context.layer,
                context.handle,
                context.owner,
                tag.upper(),
                context.dimension,
                line.underlined,
            )
            (self.into.hidden if context.hidden else self.into.texts).append(text)

    def _insert(self, insert: Any, context: Context) -> None:
        name, block = insert.dxf.name, insert.block()
        if block is None or block.block.is_xref:
            raise Damaged(f"block '{name}' is not in this file. Bind external references before saving")
        if name in context.blocks or len(context.blocks) >= DEEPEST:
            raise Damaged(_ENDLESS.format(name))
        self.add(insert.attribs, context)
        matrix = insert.matrix44()
        if not (all(map(math.isfinite, matrix)) and insert.dxf.xscale and insert.dxf.yscale):
            raise Damaged(f"block '{name}' has no scale or no position")
        inner = context._replace(
            matrix=matrix @ context.matrix,
            blocks=(*context.blocks, name),
            owner=context.owner if context.kind != "line" else 0,
            # Switching a block's layer off hides only what is on layer 0 in it; freezing hides all.
            hidden=context.hidden and self._frozen(context.layer),
        )
        self.add(block, inner)

    def _frozen(self, name: str) -> bool:
        layer = self.layers.get(name.lower())
        return layer is None or not layer.is_off() or layer.is_frozen()

    def _dimension(self, entity: Any, context: Context) -> None:
        dxf, dimension = entity.dxf, None
        if entity.dimtype in (0, 1):
            first, second, line = Vec3(dxf.defpoint2), Vec3(dxf.defpoint3), Vec3(dxf.defpoint)
            along = entity.ocs().to_wcs(Vec3.from_deg_angle(dxf.get("angle", 0)))
            if entity.dimtype == 1 and not first.isclose(second):
                along = (second - first).normalize()
            a, b = (line + along * (point - line).dot(along) for point in (first, second))
            dimension = Dimension(context.at(a), context.at(b), context.handle)
            dimension.feet = (context.at(first), context.at(second))
        inner = context._replace(kind="trim", dimension=dimension or Dimension((0, 0), (0, 0), ""))
        before = len(self.into.texts)
        if (picture := entity.get_geometry_block()) is not None:
            # Copying it is slow, and is needed only to move it.
            moved = entity.is_virtual or dxf.get("insert") or entity.ocs().transform
            self.add(entity.virtual_entities() if moved else picture, inner)
        if dimension is None or dimension.drawn == 0:
            return
        # The picture stored with a dimension can be missing, or older than its text.
        typed = dxf.get("text", "") or "<>"
        shown = "".join(text.text for text in self.into.texts[before:])
        if not shown or ("<>" not in typed and _figures(shown) != _figures(self._typed(entity, typed))):
            del self.into.texts[before:]
            self._lines(self._redrawn(entity, typed, a, b), inner)
            self._stroke([first, a, b, second], inner)
        if not context.hidden:
            self.into.dimensions.append(dimension)

    def _typed(self, entity: Any, typed: str) -> str:
        style = entity.override().get("dimtxsty", "Standard")
        return "\n".join(text for text, _ in self.lettering.paragraphs(typed, style))

    def _redrawn(self, entity: Any, typed: str, a: Vec3, b: Vec3) -> Iterator[Line]:
        style = entity.override()
        value = a.distance(b) * abs(style.get("dimlfac", 1.0) or 1.0)
        height = (style.get("dimtxt", 2.5) or 2.5) * (style.get("dimscale", 1.0) or 1.0)
        along = (b - a).normalize() * (1 if -89 < (b - a).angle_deg <= 91 else -1)
        lines = self._typed(entity, typed.replace("<>", f"{round(value, 3):.10g}")).split("\n")
        for i, text in enumerate(lines):
            baseline, up = along * LETTER * height * len(text), along.orthogonal() * height
            if text.strip():
                yield Line(text.strip(), a.lerp(b) - baseline / 2 + up * (0.4 - 1.7 * i), baseline, up)


def _figures(text: str) -> str:
    return re.sub(r"\D", "", text)
