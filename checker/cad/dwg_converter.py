"""The program that `dwg.py` runs: it reads a DWG with ACadSharp, and writes a DXF.

ACadSharp reads more than it writes. What its writer would drop is first put in a form that it keeps.
"""

import json
import math
import sys
from collections import Counter
from dataclasses import asdict
from functools import cache
from typing import Any

from acadsharp import native

from checker import bugs
from checker.partner import answer_stream

_READ = ["System.String", "ACadSharp.IO.DwgReaderConfiguration", "ACadSharp.IO.NotificationEventHandler"]
_VIEWPORT_OFF = 0x20000  # one of a viewport's flags
_CONSTANT = 2  # one of an attribute's flags


class Converter:
    def __init__(self) -> None:
        self.runtime = native.load()
        self.cad: Any = self.runtime.ACadSharp
        self.geometry: Any = self.runtime.CSMath
        self.losses: list[str] = []

    def read(self, path: str) -> Any:
        """Left to itself, ACadSharp skips an object that it cannot parse and says nothing."""
        options = self.cad.IO.DwgReaderConfiguration()
        options.KeepUnknownEntities = True
        options.Failsafe = False
        try:
            return self.cad.IO.DwgReader.Read(path, options, None, signature=_READ)
        except native.NativeError:
            options.Failsafe = True
            self.losses.append("some objects of this DWG could not be read")
            return self.cad.IO.DwgReader.Read(path, options, None, signature=_READ)

    def mend(self, document: Any) -> None:
        foreign: Counter[str] = Counter()
        for block in list(document.BlockRecords):
            for entity in list(block.Entities):
                self._index_colour(entity)
                match entity.type_name.removeprefix("ACadSharp.Entities."):
                    case "TableEntity":
                        block.Entities.Add(self._table(entity))
                    case "MultiLeader" if entity.ContextData.HasContentsBlock:
                        self._detach_tag(entity, block)
                    case "Polyline2D":
                        _give_vertices_width(entity)
                    case "Viewport" if entity.Status & _VIEWPORT_OFF:
                        entity.ActiveStatus = 0
                    case "ProxyEntity" | "UnknownEntity":
                        foreign[entity.DxfClass.DxfName if entity.DxfClass else entity.ObjectName] += 1
        self.losses += [
            f"objects of the kind {kind} in this DWG could not be read: {count}"
            for kind, count in sorted(foreign.items())
        ]

    def _index_colour(self, entity: Any) -> None:
        """Lines are told apart by their colour's index, and none is written beside a true colour."""
        colour = entity.Color
        if colour.IsTrueColor:
            index = _nearest_index((colour.R, colour.G, colour.B))
            entity.Color = self.cad.Color(index, signature=["System.Int16"])

    def _reference(self, block: Any, like: Any) -> Any:
        reference = self.cad.Entities.Insert(block)
        for name in ("Layer", "Color", "LineType", "IsInvisible"):
            reference.set(name, like.get(name))
        return reference

    def _table(self, table: Any) -> Any:
        """A table is not written, but its block is, which holds its lines and texts."""
        reference = self._reference(table.Block, like=table)
        for name in ("InsertPoint", "Normal", "Rotation", "XScale", "YScale", "ZScale"):
            reference.set(name, table.get(name))
        return reference

    def _detach_tag(self, leader: Any, owner: Any) -> None:
        """The block at the end of a multileader is not written, so it becomes a reference of its own."""
        content = leader.ContextData
        content.HasContentsBlock = False
        if content.BlockContent is None:
            return
        tag = self._reference(content.BlockContent, like=leader)
        tag.InsertPoint, tag.Rotation = content.BlockContentLocation, content.BlockContentRotation
        tag.XScale, tag.YScale = content.BlockContentScale.X, content.BlockContentScale.Y
        values = {
            value.AttributeDefinition.Tag: value.Text
            for value in leader.BlockAttributes
            if value.AttributeDefinition
        }
        # The reference is made with an attribute for each definition, measured from the block's base point.
        for attribute in tag.Attributes:
            attribute.Value = values.get(attribute.Tag, attribute.Value) or ""
            attribute.IsInvisible = bool(attribute.Flags & _CONSTANT)  # the block shows that one itself
            attribute.InsertPoint = self._placed(attribute.InsertPoint, tag)
            attribute.AlignmentPoint = self._placed(attribute.AlignmentPoint, tag)
            attribute.Height *= abs(tag.YScale)
            attribute.Rotation += tag.Rotation
        owner.Entities.Add(tag)

    def _placed(self, point: Any, reference: Any) -> Any:
        x, y, origin = point.X * reference.XScale, point.Y * reference.YScale, reference.InsertPoint
        cos, sin = math.cos(reference.Rotation), math.sin(reference.Rotation)
        return self.geometry.XYZ(origin.X + x * cos - y * sin, origin.Y + x * sin + y * cos, origin.Z)


@cache
def _nearest_index(rgb: tuple[int, int, int]) -> int:
    """ACadSharp's own approximation takes a grey for yellow."""
    from ezdxf.colors import aci2rgb  # slow to import

    return min(range(1, 256), key=lambda index: math.dist(aci2rgb(index), rgb))


def _give_vertices_width(polyline: Any) -> None:
    """The width of a whole polyline is not written, and a bar's dot is often a wide one."""
    if polyline.StartWidth or polyline.EndWidth:
        for vertex in polyline.Vertices:
            if not (vertex.StartWidth or vertex.EndWidth):
                vertex.StartWidth, vertex.EndWidth = polyline.StartWidth, polyline.EndWidth


def _convert(source: str, target: str) -> tuple[str, list[str]]:
    """The cause of a failure, if there is one, and what the DXF lacks."""
    try:
        converter = Converter()
    except OSError:  # the library is installed, but this system cannot load it
        return "the converter is not available for this computer", []
    try:
        document = converter.read(source)
    except native.NativeError:
        return "the file is cut short or damaged", []
    try:
        converter.mend(document)
        converter.runtime.write(document, target)
    except native.NativeError as error:
        return f"the converter failed with {error.managed_type}", []
    return "", converter.losses


if __name__ == "__main__":
    with answer_stream() as answer:
        try:
            cause, losses = _convert(*sys.argv[1:])
        except Exception as error:
            answer.write(json.dumps({"bug": asdict(bugs.described(error))}).encode())
            sys.exit()
        answer.write(json.dumps({"cause": cause, "losses": losses}).encode())
