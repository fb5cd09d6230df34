"""Plots DXF drawings to PDF in the ways that CAD programs do. ezdxf draws; no code of the reader is used."""

import io
import math
from dataclasses import dataclass
from statistics import median

import ezdxf
import shapely
from ezdxf.addons.drawing import RenderContext
from ezdxf.addons.drawing.backend import Backend
from ezdxf.addons.drawing.config import BackgroundPolicy, Configuration
from ezdxf.addons.drawing.frontend import UniversalFrontend
from ezdxf.addons.drawing.pipeline import RenderPipeline2d, prepare_string_for_rendering
from ezdxf.math import Vec2
from ezdxf.path import make_polygon_structure, winding_deconstruction
from pypdf import PdfWriter
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    NumberObject,
    TextStringObject,
)

POINTS = 72 / 25.4  # in a mm
CAPITAL = 0.58  # of Courier's size
ADVANCE = 0.6  # of its every letter


@dataclass(frozen=True)
class Manner:
    text: str = "real"  # or "letters" (one object each), "shx", "invisible" or "bare"
    turn: str = ""  # "rotate" for /Rotate 270, or "sideways"
    layers: bool = True
    triangles: bool = True
    grid: float = 0.12  # points
    letter: float = 2.5  # mm that the usual text is high
    paper: tuple = ()  # mm; if given, the drawing is fitted to it instead
    bare: tuple = ()  # layers whose letters are bare strokes, whatever the others are
    hidden: tuple = ()  # layers that are switched off


MANNERS = {
    "real": Manner(),
    "shx": Manner("shx", "rotate", grid=0.06, letter=2.0),
    "printer": Manner("letters", "sideways", layers=False, triangles=False),
}


class _Recorder(Backend):
    """Each item is (kind, layer, colour, data)."""

    def __init__(self):
        super().__init__()
        self.items = []

    def add(self, kind, properties, data):
        self.items.append((kind, properties.layer, properties.color[:7], data))

    def draw_point(self, pos, properties):
        self.add("line", properties, [pos, pos])

    def draw_line(self, start, end, properties):
        self.add("line", properties, [start, end])

    def draw_path(self, path, properties):
        for part in path.sub_paths():
            self.add("line", properties, _points(part.to_path()))

    def draw_filled_polygon(self, points, properties):
        self.add("fill", properties, [points.vertices()])

    def draw_filled_paths(self, paths, properties):
        for polygon in make_polygon_structure(part.to_path() for path in paths for part in path.sub_paths()):
            outer, holes = winding_deconstruction([polygon])
            self.add("fill", properties, [_points(path) for path in (outer[0], *holes)])

    def draw_image(self, *_):
        pass

    set_background = clear = draw_image


def _points(path):
    return [Vec2(point) for point in path.flattening(math.inf, segments=4)]


class _Pipeline(RenderPipeline2d):
    def draw_text(self, text, transform, properties, cap_height, dxftype="TEXT"):
        text = prepare_string_for_rendering(ezdxf.decode_dxf_unicode(text), dxftype)
        if text.strip():
            width = self.text_engine.get_text_line_width(
                text, properties.font or self.default_font_face, cap_height
            )
            corners = [Vec2(transform.transform(point)) for point in ((0, 0), (width, 0), (0, cap_height))]
            self.backend.add("text", properties, (text, *corners))


def drawn(path):
    drawing, recorder = ezdxf.readfile(path), _Recorder()
    config = Configuration(background_policy=BackgroundPolicy.WHITE, pdsize=0, pdmode=0, min_dash_length=0)
    UniversalFrontend(RenderContext(drawing), _Pipeline(recorder), config).draw_layout(drawing.modelspace())
    return recorder.items


def plot(drawings, target, manner=MANNERS["real"]):
    """One page for each DXF file."""
    writer, layers = PdfWriter(), {}
    for path in drawings:
        _Page(writer, drawn(path), manner, layers).write()
    if manner.layers:
        off = [layer for name, layer in layers.items() if name in manner.hidden]
        properties = {"/OCGs": list(layers.values()), "/D": {"/OFF": off}}
        writer.root_object[NameObject("/OCProperties")] = pdf(properties)
    writer.write(target)
    return target


def pdf(value):
    """Strings that begin with a slash are names."""
    if isinstance(value, dict) and not isinstance(value, DictionaryObject):
        return DictionaryObject({NameObject(key): pdf(item) for key, item in value.items()})
    if isinstance(value, list | tuple):
        return ArrayObject(map(pdf, value))
    if isinstance(value, str):
        return NameObject(value) if value.startswith("/") else TextStringObject(value)
    if isinstance(value, int | float):
        return NumberObject(value) if isinstance(value, int) else FloatObject(value)
    return value


def stream(writer, data, **entries):
    content = DecodedStreamObject()
    content.set_data(data.encode("latin-1") if isinstance(data, str) else data)
    content.update(pdf({f"/{key}": value for key, value in entries.items()}))
    return writer._add_object(content.flate_encode())


def written(writer):
    data = io.BytesIO()
    writer.write(data)
    return data.getvalue()


def text_at(x, y, words):
    return f" BT /F 10 Tf {x} {y} Td ({words}) Tj ET "


def one_page(content, form="", annotations=()):
    """An A4 page with the font /F and the form /X."""
    writer = PdfWriter()
    font = {"/Type": "/Font", "/Subtype": "/Type1", "/BaseFont": "/Courier"}
    forms = {"/X": stream(writer, form, Subtype="/Form", BBox=[0, 0, 595, 842])}
    entries = {"/Resources": {"/Font": {"/F": font}, "/XObject": forms}, "/Contents": stream(writer, content)}
    writer.add_blank_page(595, 842).update(pdf(entries | {"/Annots": annotations}))
    return written(writer)


class _Page:
    def __init__(self, writer, items, manner, layers):
        self.writer, self.items, self.manner, self.layers = writer, items, manner, layers
        heights = [data[1].distance(data[3]) for kind, *_, data in items if kind == "text"]
        self.scale = manner.letter * POINTS / median(heights)
        points = [point for kind, *_, data in items for point in _corners(kind, data)]
        margin = 10 * median(heights)
        self.low = Vec2(min(p.x for p in points) - margin, min(p.y for p in points) - margin)
        high = Vec2(max(p.x for p in points) + margin, max(p.y for p in points) + margin)
        if manner.paper:
            self.scale = POINTS * min(
                side / drawn for side, drawn in zip(manner.paper, high - self.low, strict=True)
            )
        self.size = (high - self.low) * self.scale
        self.lines, self.annotations, self.codes = [], [], {}
        self.free = [
            code for code in range(128, 256) if bytes([code]).decode("cp1252", "ignore").strip("\xa0\xad")
        ]

    def at(self, point):
        x, y = (Vec2(point) - self.low) * self.scale
        x, y = (y, self.size.x - x) if self.manner.turn else (x, y)
        return tuple(round(round(value / self.manner.grid) * self.manner.grid, 4) for value in (x, y))

    def path(self, points):
        return " ".join(f"{x} {y} {'l' if i else 'm'}" for i, (x, y) in enumerate(map(self.at, points)))

    def write(self):
        names = {}
        for kind, layer, colour, data in self.items:
            rgb = " ".join(f"{int(colour[i : i + 2], 16) / 255:.3f}" for i in (1, 3, 5))
            name = names.setdefault(layer, f"/oc{len(names)}")
            self.lines.append(f"/OC {name} BDC" * self.manner.layers + f" {rgb} RG {rgb} rg")
            self.lettering = "bare" if layer in self.manner.bare else self.manner.text
            getattr(self, kind)(data)
            self.lines.append("EMC" * self.manner.layers)
        for layer in names.keys() - self.layers.keys():
            self.layers[layer] = self.writer._add_object(pdf({"/Type": "/OCG", "/Name": layer}))
        page = self.writer.add_blank_page(*(tuple(self.size)[::-1] if self.manner.turn else self.size))
        resources = {
            "/Font": {"/F": self.font()},
            "/Properties": {n: self.layers[one] for one, n in names.items()},
        }
        content = stream(self.writer, "0.2 w\n" + "\n".join(self.lines))
        page.update(pdf({"/Resources": resources, "/Contents": content, "/Annots": self.annotations}))
        page.rotate(270 if self.manner.turn == "rotate" else 0)

    def line(self, points):
        self.lines.append(f"{self.path(points)} S")

    def fill(self, rings):
        if not self.manner.triangles:
            self.lines.append(" ".join(f"{self.path(ring)} h" for ring in rings) + " f*")
        elif len(rings[0]) > 2:
            outer, *holes = ([(point.x, point.y) for point in ring] for ring in rings)
            area = shapely.make_valid(shapely.Polygon(outer, holes))
            for part in (part for part in shapely.get_parts(shapely.get_parts(area)) if part.area > 0):
                triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(part))
                self.lines += [f"{self.path(one.exterior.coords[:3])} h b" for one in triangles]

    def text(self, data):
        words, origin, end, top = data
        along, up = (end - origin) / len(words), top - origin
        if self.lettering in ("shx", "invisible", "bare"):
            for i, letter in enumerate(words):
                for stroke in [_glyph(letter)] if letter != " " else []:
                    self.line([origin + along * (i + u) + up * v for u, v in stroke])
        if self.lettering == "shx":
            xs, ys = zip(*map(self.at, _corners("text", data)), strict=True)
            box = [
                math.ceil(max(xs) + 2),
                math.floor(min(ys) - 2),
                math.floor(min(xs) - 2),
                math.ceil(max(ys) + 2),
            ]
            annotation = {"/Subtype": "/Square", "/Rect": box, "/T": "AutoCAD SHX Text", "/Border": [0, 0, 0]}
            self.annotations.append(
                self.writer._add_object(pdf(annotation | {"/Contents": TextStringObject(words)}))
            )
        elif self.lettering == "letters":
            for i, letter in enumerate(words):
                self.show(letter.strip(), origin + along * i, along, up)
        elif self.lettering != "bare":
            self.show(words, origin, along, up)

    def show(self, words, origin, along, up):
        axes = [along * self.scale / ADVANCE, up * self.scale / CAPITAL]
        matrix = [f"{value:.4f}" for x, y in axes for value in ((y, -x) if self.manner.turn else (x, y))]
        for letter in words:
            if letter not in self.codes:
                self.codes[letter] = ord(letter) if letter.isascii() else self.free.pop()
        codes = bytes(self.codes[letter] for letter in words).hex()
        mode, (x, y) = 3 if self.lettering == "invisible" else 0, self.at(origin)
        self.lines.append(f"BT /F 1 Tf {mode} Tr {' '.join(matrix)} {x} {y} Tm <{codes}> Tj ET")

    def font(self):
        pairs = "".join(
            f"1 beginbfchar <{code:02x}> <{ord(letter):04x}> endbfchar\n"
            for letter, code in self.codes.items()
        )
        letters = stream(
            self.writer, f"begincmap 1 begincodespacerange <00> <ff> endcodespacerange\n{pairs}endcmap"
        )
        widths = {"/FirstChar": 0, "/LastChar": 255, "/Widths": [round(1000 * ADVANCE)] * 256}
        font = {
            "/Type": "/Font",
            "/Subtype": "/Type1",
            "/BaseFont": "/Courier",
            "/Encoding": "/WinAnsiEncoding",
        }
        return font | widths | {"/ToUnicode": letters}


def _corners(kind, data):
    if kind == "text":
        return [*data[1:], data[2] + data[3] - data[1]]
    return data if kind == "line" else data[0]


def _glyph(letter):
    """A scribble that is as high as a capital, and differs from letter to letter."""
    turns = 6 + ord(letter) % 4
    return [(0.1 + 0.7 * ((i * (ord(letter) % 5 + 2)) % 7) / 6, i / turns) for i in range(turns + 1)]
