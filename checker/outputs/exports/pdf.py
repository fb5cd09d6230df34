"""NAME.marked.pdf: each PDF's own pages, with a cloud and a numbered comment at each failure."""

import io
import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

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

from checker.errors import InputError
from checker.model.members import Reading
from checker.model.sheets import XY, Box
from checker.outputs.exports.comments import Comment, clean
from checker.outputs.exports.marking import (
    cloud_points,
    comments_by_place,
    corners,
    marked_name,
    original,
    standing_of,
)
from checker.outputs.language import Language
from checker.pdf.files import damage_refused, opened, rewritten
from checker.pdf.plot import Plot
from checker.pdf.shapes import Matrix
from checker.result import Result

_COLOURS = {"error": (0.85, 0.0, 0.0), "warning": (0.95, 0.5, 0.0), "accepted": (0.0, 0.55, 0.2)}
_PRINTED = 4  # among an annotation's flags
# In text heights.
_CHORD = 2.0
_PEN = 0.14
_FONT_SIZE = 2.0
_FIGURE = 0.56 * _FONT_SIZE  # the width of one, in Helvetica
_BULGE = 0.4  # of an arc's chord


def files(result: Result, language: Language) -> dict[str, bytes]:
    by_paper = comments_by_place(result, language)
    marked: dict[str, bytes] = {}
    for reading in (reading for reading in result.readings if reading.plotted):
        writer = _copy_of(reading)
        for plot in (page.paper for page in reading.pages if isinstance(page.paper, Plot)):
            labels: list[Box] = []
            for box, comments in by_paper[plot].items():
                cloud = box.grown(plot.height)
                for comment in comments:
                    labels.append(_label_box(cloud, comment.number, plot.height, labels))
                    writer.add_annotation(
                        plot.number - 1, _annotation(writer, plot, comment, cloud, labels[-1])
                    )
        data = io.BytesIO()
        writer.write(data)
        marked[marked_name(reading.name, "pdf", marked)] = data.getvalue()
    return marked


def _copy_of(reading: Reading) -> PdfWriter:
    data = original(reading)
    try:
        with opened(data) as (document, _), damage_refused():
            return PdfWriter(clone_from=io.BytesIO(rewritten(document)))
    except InputError as error:
        raise InputError(f"{reading.name}: no marked copy can be made, since {error}") from None


def _label_box(cloud: Box, number: str, height: float, taken: list[Box]) -> Box:
    """Over the cloud's left end, or further along where another number stands there."""
    bottom = cloud.y1 + _BULGE * _CHORD * height
    box = Box(
        cloud.x0, bottom, cloud.x0 + (len(number) * _FIGURE + 0.6) * height, bottom + _FONT_SIZE * height
    )
    while clash := next(
        (other for other in taken if min(other.overlap(box, 0), other.overlap(box, 1)) > 0), None
    ):
        box = box._replace(x0=clash.x1, x1=clash.x1 + box.width)
    return box


def _annotation(writer: PdfWriter, plot: Plot, comment: Comment, cloud: Box, label: Box) -> DictionaryObject:
    """It carries its own picture, since not every viewer can draw a cloud."""
    cos, sin = math.cos(math.radians(plot.turn)), math.sin(math.radians(plot.turn))
    to_file = Matrix(cos, -sin, sin, cos, 0.0, 0.0).then(plot.to_file)
    colour = _COLOURS[standing_of([comment])]
    extent = to_file.box(*Box.of([cloud, label]).grown(_CHORD * plot.height))
    picture = DecodedStreamObject()
    picture.set_data(
        f"{_figures(to_file)} cm {_drawing(cloud, label, comment.number, plot.height, colour)}".encode()
    )
    font = _entries(Type="/Font", Subtype="/Type1", BaseFont="/Helvetica-Bold")
    picture.update(_entries(Subtype="/Form", BBox=extent, Resources=_entries(Font=_entries(F=font))))
    return _entries(
        Type="/Annot",
        Subtype="/Polygon",
        IT="/PolygonCloud",
        BE=_entries(S="/C", I=1),
        Rect=extent,
        Vertices=tuple(value for point in to_file.apply(corners(cloud)) for value in point),
        C=colour,
        F=_PRINTED,
        T=TextStringObject("rebarcheck"),
        Subj=TextStringObject(clean(comment.title)),
        Contents=TextStringObject(f"{clean(comment.title)}\n{comment.description}"),
        AP=_entries(N=writer._add_object(picture)),  # pypdf has no public way to add a stream
    )


def _drawing(cloud: Box, label: Box, number: str, height: float, colour: tuple[float, ...]) -> str:
    points = cloud_points(cloud, _CHORD * height)
    arcs = " ".join(_arc(a, b) for a, b in pairwise([*points, points[0]]))
    ink = f"{_figures(colour)} RG {_figures(colour)} rg {_PEN * height:.3f} w 1 j"
    plate = f"{_figures((label.x0, label.y0, label.width - _PEN * height, label.height))} re f"
    at = _figures((label.x0 + 0.3 * height, label.y0 + 0.3 * height))
    text = f"1 g BT /F {_FONT_SIZE * height:.3f} Tf {at} Td ({number}) Tj ET"
    return f"{ink} {_figures(points[0])} m {arcs} S {plate} {text}"


def _arc(a: XY, b: XY) -> str:
    dx, dy = _BULGE * (b[1] - a[1]), _BULGE * (a[0] - b[0])
    return f"{_figures((a[0] + dx, a[1] + dy, b[0] + dx, b[1] + dy, *b))} c"


def _figures(values: Iterable[float]) -> str:
    return " ".join(f"{value:.5f}" for value in values)


def _entries(**entries: Any) -> DictionaryObject:
    """Plain strings are names, and tuples are arrays of numbers."""

    def converted(value: Any) -> Any:
        if isinstance(value, tuple):
            return ArrayObject(map(FloatObject, value))
        return (
            NameObject(value) if type(value) is str else NumberObject(value) if type(value) is int else value
        )

    return DictionaryObject({NameObject(f"/{key}"): converted(value) for key, value in entries.items()})
