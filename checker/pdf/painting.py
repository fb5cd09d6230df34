"""Walks the objects of a page, and keeps what can be seen of them, in the order of painting."""

import ctypes
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import pypdfium2
import pypdfium2.raw as pdfium
import shapely

from checker.cad.sheet import Index
from checker.errors import InputError
from checker.model.sheets import XY, Box
from checker.pdf.files import DAMAGED
from checker.pdf.shapes import POINT, Dash, Matrix, Pen, Shape, points_of

_WHITE = 0xFFFFFF
_BACKGROUND = 0.8  # of the page that the first fill covers, if it gives the paper a colour
_CURVE_STEPS = (0.25, 0.5, 0.75)
_PASTED = 0.2  # of a page's shorter side
_UNIT_SQUARE = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)]
_NO_LAYER = "0"


class Clip:
    def __init__(self, area: Any) -> None:
        self.area = area
        self.box = None if area.is_empty else Box(*area.bounds)
        self._square = self.box is not None and area.area > 0.9999 * self.box.width * self.box.height
        shapely.prepare(area)

    def shows(self, point: XY) -> bool:
        return bool(
            self.box and self.box.holds(point) and (self._square or self.area.covers(shapely.Point(point)))
        )

    def cut(self, shape: Shape) -> list[Shape]:
        """A fill that is partly hidden stays whole, so that its mesh does."""
        if self.box is None:
            return []
        (x0, y0, x1, y1), points = self.box, shape.points
        if self._square and all(x0 <= x <= x1 and y0 <= y <= y1 for x, y in points):
            return [shape]
        if self.box.gap(shape.box) > 0:
            return []
        line = shapely.LineString(points)
        if shape.filled or self.area.covers(line):
            return [shape] if self.area.intersects(line.envelope) else []
        parts = [part for part in shapely.get_parts(line.intersection(self.area)) if part.length > 0]
        lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(parts))) if parts else ()
        return [Shape(points_of(part), shape.pen, shape.order) for part in lines]


class TextObject(NamedTuple):
    order: int
    pen: Pen
    clip: Clip | None = None
    hidden: bool = False  # its layer is off, or it has the colour of the paper
    invisible: bool = False  # it is only there to be searched for
    box: Box | None = None


@dataclass
class Painting:
    box: Box
    matrix: Matrix  # from the file's coordinates
    shapes: list[Shape] = field(default_factory=list)
    texts: dict[int, TextObject] = field(default_factory=dict)  # by pdfium's address
    masks: list[Shape] = field(default_factory=list)  # fills in the colour of the paper
    images: list[Shape] = field(default_factory=list)

    @cached_property
    def covers(self) -> Index[Shape]:
        """What hides anything that is painted before it. A large picture may be a watermark."""
        small = [
            image for image in self.images if image.size < _PASTED * min(self.box.width, self.box.height)
        ]
        return Index((one for one in (*self.masks, *small) if len(one.points) > 2), lambda one: one.box)


def address(pointer: Any) -> int:
    return ctypes.addressof(pointer.contents) if pointer else 0


def paint(page: pypdfium2.PdfPage, hidden_layers: frozenset[str]) -> Painting:
    left, bottom, right, top = page.get_bbox()
    cos, sin = {0: (1, 0), 90: (0, -1), 180: (-1, 0), 270: (0, 1)}[page.get_rotation()]
    turn = Matrix(cos * POINT, sin * POINT, -sin * POINT, cos * POINT, 0.0, 0.0)
    turned = turn.box(left, bottom, right, top)
    painting = Painting(Box(0, 0, turned.width, turned.height), turn._replace(e=-turned.x0, f=-turned.y0))
    objects = (pdfium.FPDFPage_GetObject(page, i) for i in range(pdfium.FPDFPage_CountObjects(page)))
    whole = _Within(painting.matrix, Clip(shapely.box(*painting.box.grown(POINT))), _NO_LAYER, False)
    _Walker(painting, hidden_layers).walk(objects, whole)
    return painting


class _Within(NamedTuple):
    """What an object has from the forms round it."""

    matrix: Matrix
    clip: Clip
    layer: str
    hidden: bool


class _Walker:
    def __init__(self, painting: Painting, hidden_layers: frozenset[str]) -> None:
        self._painting, self._hidden_layers = painting, hidden_layers
        self._order, self._paper = 0, _WHITE
        self._layers: dict[int, str] = {}
        self._clips: dict[tuple[int, Clip], Clip] = {}
        self._matrices: dict[tuple[bytes, Matrix], Matrix] = {}
        # pdfium writes its answers into these.
        self._x, self._y = ctypes.c_float(), ctypes.c_float()
        self._fill, self._stroke = ctypes.c_int(), ctypes.c_int()
        self._rgba = [ctypes.c_uint() for _ in range(4)]
        self._matrix = pdfium.FS_MATRIX()

    def walk(self, objects: Iterator[Any], outer: _Within) -> None:
        for one in objects:
            self._order += 1
            kind, layers = pdfium.FPDFPageObj_GetType(one), self._layers_of(one)
            layer = layers[-1] if layers else outer.layer
            hidden = outer.hidden or not self._hidden_layers.isdisjoint(layers)
            clip, matrix = self._clip_of(one, outer), self._matrix_of(one, outer)
            if kind == pdfium.FPDF_PAGEOBJ_PATH and not hidden:
                self._path(one, matrix, clip, layer)
            elif kind == pdfium.FPDF_PAGEOBJ_TEXT:
                self._text(one, _Within(outer.matrix, clip, layer, hidden))
            elif kind == pdfium.FPDF_PAGEOBJ_IMAGE and not hidden:
                self._painting.images.append(
                    Shape(matrix.apply(_UNIT_SQUARE), Pen(layer, 0), self._order, filled=True)
                )
            elif kind == pdfium.FPDF_PAGEOBJ_FORM:
                inner = (
                    pdfium.FPDFFormObj_GetObject(one, i) for i in range(pdfium.FPDFFormObj_CountObjects(one))
                )
                self.walk(inner, _Within(matrix, clip, layer, hidden))

    def _layers_of(self, one: Any) -> list[str]:
        layers = []
        for i in range(pdfium.FPDFPageObj_CountMarks(one)):
            mark = pdfium.FPDFPageObj_GetMark(one, i)
            if (key := address(mark)) not in self._layers:
                self._layers[key] = _layer_name(mark)
            if self._layers[key]:
                layers.append(self._layers[key])
        return layers

    def _matrix_of(self, one: Any, outer: _Within) -> Matrix:
        own = self._matrix
        pdfium.FPDFPageObj_GetMatrix(one, own)
        if (key := (bytes(own), outer.matrix)) not in self._matrices:
            self._matrices[key] = Matrix(own.a, own.b, own.c, own.d, own.e, own.f).then(outer.matrix)
        return self._matrices[key]

    def _clip_of(self, one: Any, outer: _Within) -> Clip:
        paths = pdfium.FPDFPageObj_GetClipPath(one)
        count = pdfium.FPDFClipPath_CountPaths(paths)
        if count <= 0:
            return outer.clip
        # Objects under one clip share its points.
        key = address(pdfium.FPDFClipPath_GetPathSegment(paths, count - 1, 0)), outer.clip
        if key not in self._clips:
            area = outer.clip.area
            for path in range(count):
                length = pdfium.FPDFClipPath_CountPathSegments(paths, path)
                rings = self._subpaths(
                    [pdfium.FPDFClipPath_GetPathSegment(paths, path, i) for i in range(length)]
                )
                area = area.intersection(_enclosed([outer.matrix.apply(ring) for ring in rings]))
            self._clips[key] = Clip(area)
        return self._clips[key]

    def _subpaths(self, segments: list[Any]) -> list[list[XY]]:
        """With curves as short lines."""
        x, y, get_point, get_kind = (
            self._x,
            self._y,
            pdfium.FPDFPathSegment_GetPoint,
            pdfium.FPDFPathSegment_GetType,
        )
        subpaths: list[list[XY]] = []
        points: list[XY] = []
        controls: list[XY] = []
        for segment in segments:
            get_point(segment, x, y)
            point, kind = (x.value, y.value), get_kind(segment)
            if kind == pdfium.FPDF_SEGMENT_MOVETO or not points:
                points = [point]
                subpaths.append(points)
            elif kind == pdfium.FPDF_SEGMENT_LINETO:
                if point != points[-1] or len(points) == 1:
                    points.append(point)
            elif len(controls) < 2:
                controls.append(point)
            else:
                points += _curve(points[-1], controls[0], controls[1], point)
                controls = []
        if not math.isfinite(sum(sum(map(sum, points)) for points in subpaths)):
            raise InputError(DAMAGED)
        return [points for points in subpaths if len(points) > 1]

    def _colour(self, one: Any, filled: bool) -> int | None:
        """None if it is transparent."""
        red, green, blue, alpha = self._rgba
        get = pdfium.FPDFPageObj_GetFillColor if filled else pdfium.FPDFPageObj_GetStrokeColor
        if not get(one, red, green, blue, alpha):
            return 0
        return red.value << 16 | green.value << 8 | blue.value if alpha.value else None

    def _path(self, one: Any, matrix: Matrix, clip: Clip, layer: str) -> None:
        pdfium.FPDFPath_GetDrawMode(one, self._fill, self._stroke)
        fill = self._colour(one, filled=True) if self._fill.value else None
        get = pdfium.FPDFPath_GetPathSegment
        subpaths = self._subpaths([get(one, i) for i in range(pdfium.FPDFPath_CountSegments(one))])
        outlines = [matrix.apply(points) for points in subpaths]
        if fill is not None and fill != self._paper:
            if outlines and not self._painting.shapes and self._covers_page(outlines[0]):
                self._paper = fill
                return
            pen = Pen(layer, fill)
            for points in outlines:
                ring = points if points[0] == points[-1] else [*points, points[0]]
                self._painting.shapes += clip.cut(Shape(ring, pen, self._order, filled=True))
            return
        if fill is not None:
            self._painting.masks += [
                Shape(points, Pen(layer, fill), self._order, True) for points in outlines
            ]
        colour = self._colour(one, filled=False) if self._stroke.value else None
        if colour is not None and colour != self._paper:
            pen = Pen(layer, colour, _dash(one))
            for points in outlines:
                self._painting.shapes += clip.cut(Shape(points, pen, self._order))

    def _covers_page(self, points: list[XY]) -> bool:
        box, page = Box.around(points), self._painting.box
        is_rectangle = len(set(points)) == 4
        return is_rectangle and box.width * box.height > _BACKGROUND * page.width * page.height

    def _text(self, one: Any, within: _Within) -> None:
        matrix, clip, layer, hidden = within
        sides = [ctypes.c_float() for _ in range(4)]
        pdfium.FPDFPageObj_GetBounds(one, *sides)
        box = matrix.box(*(side.value for side in sides))
        mode = pdfium.FPDFTextObj_GetTextRenderMode(one)
        colour = self._colour(one, filled=mode != pdfium.FPDF_TEXTRENDERMODE_STROKE)
        invisible = colour is None or mode == pdfium.FPDF_TEXTRENDERMODE_INVISIBLE
        hidden |= colour == self._paper and not invisible
        self._painting.texts[address(one)] = TextObject(
            self._order, Pen(layer, colour or 0), clip, hidden, invisible, box
        )


def _layer_name(mark: Any) -> str:
    """Empty if the mark is not that of a layer."""
    buffer, length = (pdfium.FPDF_WCHAR * 512)(), ctypes.c_ulong()
    if not pdfium.FPDFPageObjMark_GetParamStringValue(mark, b"Name", buffer, ctypes.sizeof(buffer), length):
        return ""
    return bytes(buffer)[: length.value].decode("utf-16-le", "replace").rstrip("\0")


def _dash(one: Any) -> Dash:
    count = pdfium.FPDFPageObj_GetDashCount(one)
    return "" if count <= 0 else "dashed" if count <= 2 else "chain"


def _curve(start: XY, first: XY, second: XY, end: XY) -> list[XY]:
    points = []
    for t in _CURVE_STEPS:
        a, b, c, d = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
        x = a * start[0] + b * first[0] + c * second[0] + d * end[0]
        points.append((x, a * start[1] + b * first[1] + c * second[1] + d * end[1]))
    return [*points, end]


def _enclosed(rings: list[list[XY]]) -> Any:
    """A ring within another is a hole."""
    area = shapely.Polygon()
    for ring in (ring for ring in rings if len(set(ring)) > 2):
        area = area.symmetric_difference(
            shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)
        )
    return area
