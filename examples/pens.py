"""Puts lines, texts, leaders and dimensions into a DXF, in any of the manners that drafters have."""

import math
import random
import unicodedata
from dataclasses import dataclass, field
from itertools import pairwise

import ezdxf
from ezdxf.enums import TextEntityAlignment
from ezdxf.math import Vec2
from ezdxf.render import mleader

PENS = ("concrete", "hidden", "axis", "bars", "stirrups", "notes", "dimensions")
FONTS = {"unicode": "arial.ttf", "tcvn3": "vnsimli.shx", "vni": "VNI-Helve.ttf"}

# The letters that these sheets use, with their codes in TCVN3 and in VNI.
LETTERS = {
    "à": ("µ", "aø"), "ả": ("¶", "aû"), "ầ": ("Ç", "aà"), "ấ": ("Ê", "aá"), "ắ": ("¾", "aé"),
    "ặ": ("Æ", "aë"), "ạ": ("¹", "aï"), "é": ("Ð", "eù"), "ê": ("ª", "eâ"), "ề": ("Ò", "eà"),
    "ệ": ("Ö", "eä"), "ế": ("Õ", "eá"), "ể": ("Ó", "eå"), "í": ("Ý", "í"), "ì": ("×", "ì"),
    "ô": ("«", "oâ"), "ố": ("è", "oá"), "ộ": ("é", "oä"), "ổ": ("æ", "oå"), "ọ": ("ä", "oï"),
    "ớ": ("í", "ôù"), "ờ": ("ê", "ôø"), "ợ": ("î", "ôï"), "ư": ("\xad", "ö"), "ú": ("ó", "uù"),
    "ụ": ("ô", "uï"), "đ": ("®", "ñ"), "ỗ": ("ç", "oã"), "á": ("¸", "aù"), "ó": ("ã", "où"),
    "ằ": ("»", "aè"), "ơ": ("¬", "ô"), "ẽ": ("Ï", "eõ"),
}  # fmt: skip


@dataclass
class Style:
    layers: tuple[str, ...] = ("KC-BAO", "KC-KHUAT", "KC-TRUC", "KC-THEP", "KC-DAI", "KC-CHU", "KC-DIM")
    letter: float = 75  # text height, in mm of the structure
    units: float = 1.0  # drawing units in a mm
    section_scale: float = 2.0
    origin: tuple[float, float] = (0.0, 0.0)
    sign: str = "%%c"
    spacing: str = "a"
    encoding: str = "unicode"
    mtext: bool = False
    tags: str = "plain"  # plain, split, block
    leaders: str = "polyline"  # polyline, lines, leader, multileader
    dimensions: str = "entity"  # entity, ticks, arrows
    zones: str = "leader"  # leader, dimension
    dots: str = "donut"  # donut, circle, hatch
    polylines: bool = True
    titles_over: bool = False
    schedule: str = "grid"  # grid, blocks
    nested: bool = False  # the whole sheet is a scaled block within a block
    version: str = "R2013"
    binary: bool = False
    shake: float = 0.0  # mm that a hand misses by
    seed: int = field(default=0, compare=False)

    @staticmethod
    def chosen(seed: int) -> "Style":
        pick = random.Random(seed)
        style = Style(
            layers=pick.choice(
                [Style.layers, ("0",) * 7, tuple("2834157"), tuple(f"L{i}" for i in range(7))]
            ),
            letter=pick.choice([50, 62.5, 75, 100, 125]),
            units=pick.choice([1, 1, 0.1, 0.001, 0.04]),
            section_scale=pick.choice([1, 1.25, 2, 2.5]),
            origin=(pick.uniform(-1e5, 1e5), pick.uniform(-1e5, 1e5)),
            sign=pick.choice(["%%c", "%%C", "Ø", "φ", "Φ", "∅", "⌀", "Ф", "d", "D"]),
            spacing=pick.choice(["a", "a", "@", "u", "a="]),
            encoding=pick.choice(list(FONTS)),
            mtext=pick.random() < 0.5,
            tags=pick.choice(["plain", "split", "block"]),
            leaders=pick.choice(["polyline", "lines", "leader", "multileader"]),
            dimensions=pick.choice(["entity", "entity", "ticks", "arrows"]),
            zones=pick.choice(["leader", "dimension"]),
            dots=pick.choice(["donut", "circle", "hatch"]),
            polylines=pick.random() < 0.5,
            titles_over=pick.random() < 0.3,
            schedule=pick.choice(["grid", "blocks"]),
            nested=pick.random() < 0.3,
            version=pick.choice(["R12", "R2000", "R2004", "R2007", "R2010", "R2018"]),
            binary=pick.random() < 0.2,
            shake=pick.choice([0, 0, 4]),
            seed=seed,
        )
        if style.version == "R12":
            style.mtext, style.leaders, style.dots = False, "lines", "circle"
        return style


class Pens:
    """Points are in mm of the structure."""

    def __init__(self, style: Style) -> None:
        self.style, self.letter = style, style.letter
        self.doc = ezdxf.new(style.version, setup=["linetypes"])
        self.doc.styles.add("CHU", font=FONTS[style.encoding])
        self.shaky = random.Random(style.seed)
        self.units = style.units
        self.space = self.doc.modelspace()
        if style.nested:
            self.space, self.units = self.doc.blocks.new("DETAILS"), 7 * style.units
            self.doc.blocks.new("SHEET").add_blockref("DETAILS", (0, 0), {"xscale": -0.5, "yscale": 0.5})
            self.doc.modelspace().add_blockref("SHEET", (0, 0), {"xscale": -2 / 7, "yscale": 2 / 7})
        for name in set(style.layers) - {"0"}:
            self.doc.layers.add(name)

    def save(self, path) -> None:
        self.doc.saveas(path, fmt="bin" if self.style.binary else "asc")

    def at(self, point) -> Vec2:
        return (Vec2(point) + Vec2(self.style.origin)) * self.units

    def pen(self, name: str) -> dict:
        linetype = {"hidden": "DASHED", "axis": "CENTER"}.get(name, "BYLAYER")
        return {"layer": self.style.layers[PENS.index(name)], "linetype": linetype}

    def encoded(self, text: str) -> str:
        if self.style.encoding == "unicode":
            return unicodedata.normalize("NFC", text)
        column = self.style.encoding == "vni"
        codes = [LETTERS[c.lower()][column] if c.lower() in LETTERS else c for c in text]
        return "".join(
            code.upper() if column and c.isupper() else code for code, c in zip(codes, text, strict=True)
        )

    def line(self, points, pen: str, polyline: bool | None = None) -> None:
        points = [self.at(point) for point in points]
        if len(points) == 2 or not (self.style.polylines if polyline is None else polyline):
            for a, b in pairwise(points):
                self.space.add_line(a, b, self.pen(pen))
        elif self.style.version == "R12":
            self.space.add_polyline2d(points, dxfattribs=self.pen(pen))
        else:
            self.space.add_lwpolyline(points, dxfattribs=self.pen(pen))

    def box(self, x0, y0, x1, y1, pen: str) -> None:
        self.line([(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)], pen)

    def circle(self, centre, radius: float, pen: str = "notes") -> None:
        self.space.add_circle(self.at(centre), radius * self.units, self.pen(pen) | {"linetype": "BYLAYER"})

    def dot(self, centre, radius: float) -> None:
        (x, y), r = self.at(centre), radius * self.units
        if self.style.dots == "donut":
            ring = [(x - r / 2, y, 1), (x + r / 2, y, 1)]
            self.space.add_lwpolyline(
                ring, "xyb", close=True, dxfattribs=self.pen("bars") | {"const_width": r}
            )
        elif self.style.dots == "hatch":
            hatch = self.space.add_hatch(dxfattribs=self.pen("bars"))
            hatch.paths.add_polyline_path([(x - r, y, 1), (x + r, y, 1)])
        else:
            self.circle(centre, radius, "bars")

    def text(
        self, text: str, point, size: float = 1.0, centred: bool = False, angle: float = 0, pen="notes"
    ) -> None:
        """`point` starts the baseline, or is the text's middle."""
        settings, height = (
            self.pen(pen) | {"style": "CHU", "rotation": angle},
            size * self.letter * self.units,
        )
        if self.style.mtext:
            mtext = self.space.add_mtext(self.encoded(text), settings | {"char_height": height})
            mtext.set_location(self.at(point), attachment_point=5 if centred else 7)
        else:
            align = TextEntityAlignment.MIDDLE_CENTER if centred else TextEntityAlignment.LEFT
            entity = self.space.add_text(self.encoded(text), height=height, dxfattribs=settings)
            entity.set_placement(self.at(point), align=align)

    def block(self, name: str, point, fields: dict[str, tuple[str, float, float]], radius: float = 0) -> None:
        """Each field is a value, and where it stands from `point`."""
        if name not in self.doc.blocks:
            block = self.doc.blocks.new(name)
            if radius:
                block.add_circle((0, 0), radius * self.units)
        insert = self.space.add_blockref(name, self.at(point), self.pen("notes"))
        for tag, (value, dx, dy) in fields.items():
            settings = self.pen("notes") | {"style": "CHU", "height": self.letter * self.units}
            insert.add_attrib(tag, self.encoded(value), self.at(Vec2(point) + Vec2(dx, dy)), settings)

    def callout(self, size: str, spacing: str, mark: str, tip, elbow) -> None:
        """A leader from `tip` to `elbow`, then a shelf with the text, and the mark in a circle."""
        style, h = self.style, self.letter
        tip = Vec2(tip) + Vec2(0, self.shaky.uniform(-1, 1) * style.shake)
        x, y = elbow
        if style.leaders == "multileader":
            builder = self.space.add_multileader_mtext(dxfattribs=self.pen("notes"))
            content = self.encoded(f"({mark}) " * bool(mark) + size + spacing)
            builder.set_content(content, char_height=h * self.units, style="CHU")
            builder.set_arrow_properties(size=0.6 * h * self.units)
            builder.set_connection_properties(landing_gap=0.3 * h * self.units, dogleg_length=h * self.units)
            builder.add_leader_line(mleader.ConnectionSide.left, [self.at(tip)])
            builder.build(insert=self.at((x + 1.3 * h, y + 0.5 * h)))
            return
        split = style.tags != "plain"
        end = (x + 0.85 * h * (len(size.replace("%%", "")) + (0 if split else len(spacing))) + 1.4 * h, y)
        if style.leaders == "leader":
            arrow = {"dimasz": 0.6 * h * self.units}
            self.space.add_leader(
                [self.at(p) for p in (tip, elbow, end)], override=arrow, dxfattribs=self.pen("notes")
            )
        else:
            self.line([tip, elbow, end], "notes", polyline=style.leaders == "polyline")
        centre, back = (end[0] + 1.1 * h, y), x - end[0] - 0.6 * h
        if style.tags == "block" and mark:
            fields = {"SH": (mark, -0.4 * h * len(mark), -0.5 * h), "DK": (size, back, 0.3 * h)}
            self.block(
                "TAG", centre, fields | ({"KC": (spacing, back, -1.3 * h)} if spacing else {}), 1.1 * h
            )
            return
        self.text(size if split else size + spacing, (x + 0.5 * h, y + 0.3 * h))
        if split and spacing:
            self.text(spacing, (x + 0.5 * h, y - 1.3 * h))
        if mark:
            self.circle(centre, 1.1 * h)
            self.text(mark, centre, centred=True)

    def dimension(
        self, a, b, level: float, upright: bool = False, scale: float = 1, text: str = "<>"
    ) -> None:
        """Between two points, with its line at `level`. The view is enlarged by `scale`."""
        h = self.letter
        ends = [Vec2(level, p[1]) if upright else Vec2(p[0], level) for p in (a, b)]
        value = f"{math.dist(*ends) / scale:.0f}"
        if self.style.dimensions == "entity":
            sizes = {"dimtxt": 1, "dimtsz": 0.4, "dimexe": 0.5, "dimexo": 0.5, "dimgap": 0.3}
            settings = {name: size * h * self.units for name, size in sizes.items()}
            settings |= {"dimlfac": 1 / (scale * self.units), "dimtad": 1, "dimdec": 0, "dimtxsty": "CHU"}
            self.space.add_linear_dim(
                self.at(ends[0]), self.at(a), self.at(b), text=self.encoded(text), angle=90 * upright,
                dimstyle="Standard", override=settings, dxfattribs=self.pen("dimensions"),
            ).render()  # fmt: skip
            return
        along = (ends[1] - ends[0]).normalize()
        self.line(ends, "dimensions")
        for point, end, inwards in zip((a, b), ends, (along, -along), strict=True):
            outwards = (end - Vec2(point)).normalize(0.5 * h)
            self.line([Vec2(point) + outwards, end + outwards], "dimensions")
            if self.style.dimensions == "ticks":
                self.line([end - Vec2(0.3 * h, 0.3 * h), end + Vec2(0.3 * h, 0.3 * h)], "dimensions")
            else:
                size = min(0.8 * h, 0.45 * math.dist(*ends))
                wings = [end + inwards * size + inwards.orthogonal() * side * 0.2 * size for side in (-1, 1)]
                self.space.add_solid([self.at(p) for p in (end, *wings)], self.pen("dimensions"))
        middle = ends[0].lerp(ends[1]) + (Vec2(-0.85 * h, 0) if upright else Vec2(0, 0.85 * h))
        self.text(text.replace("<>", value), middle, centred=True, angle=90 * upright, pen="dimensions")
