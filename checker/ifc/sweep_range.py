"""What a swept disk's StartParam and EndParam leave of a curve that has ends of its own.

Exporters write 0 to 1, a count of segments, a length, or a sum of those and of angles, and all mean the whole
curve. Values within its range that fit none of these ask for a part of it.
"""

import math

import numpy as np

from checker.geometry.curves import Piece
from checker.geometry.vectors import norms
from checker.ifc.entities import Entity
from checker.ifc.files import Units

_AGREES = 0.005  # share to which a value fits a way of counting
_USUAL_UNITS = (1.0, 10.0, 25.4, 304.8, 1000.0)  # mm; an exporter may keep to its own unit here
_PER_CORNER = 2.0  # diameters by which a scheduled length may fall short of the centreline, at each corner


def is_whole(disk: Entity, pieces: list[Piece], segments: int, units: Units) -> bool:
    """`pieces` are those of its whole curve, which the file gives in so many `segments`."""
    start, end = disk.StartParam or 0.0, disk.EndParam
    if end is None:
        return start <= 0
    span = abs(end - start)
    if not span or not pieces or (start == 0 and end == 1):
        return True
    straights = [_length(piece) for piece in pieces if not piece.radius]
    length = sum(map(_length, pieces))
    turn = sum(piece.turn for piece in pieces)

    counts = [len(straights), sum(straights) / units.mm]
    angles = [turn, math.radians(turn), len(pieces) - len(straights)]
    wholes = [count + angle for count in counts for angle in angles]
    wholes += [segments, _own_range(disk.Directrix, units), length / units.mm]
    if any(math.isclose(span, whole, rel_tol=_AGREES) for whole in wholes):
        return True
    own_ranges = (
        segments,
        _own_range(disk.Directrix, units),
        len(straights) + math.radians(turn) / units.radians,
    )
    if span < max(own_ranges):
        return False
    # Beyond the curve's range, any figure is found. Only along a bare polyline is it sure to be a length.
    if not disk.Directrix.is_a("IfcPolyline"):
        return True
    short_by = _PER_CORNER * 2 * disk.Radius * (len(pieces) - 1)
    in_other_unit = any(math.isclose(span, length / unit, rel_tol=_AGREES) for unit in _USUAL_UNITS)
    return in_other_unit or bool(span >= length / units.mm - short_by)


def _length(piece: Piece) -> float:
    return float(norms(np.diff(piece.points, axis=0)).sum())


def _own_range(curve: Entity, units: Units) -> float:
    """The range of the curve's parameter by the schema, as far as the file states it."""
    if curve.is_a("IfcCompositeCurve"):
        return sum(_own_range(segment.ParentCurve, units) for segment in curve.Segments)
    if curve.is_a("IfcPolyline"):
        return len(curve.Points) - 1.0
    if curve.is_a("IfcBSplineCurveWithKnots"):
        return float(curve.Knots[-1] - curve.Knots[0])
    if curve.is_a("IfcTrimmedCurve"):
        ends = [one.wrappedValue for one in (*curve.Trim1, *curve.Trim2) if one.is_a("IfcParameterValue")]
        if len(ends) == 2 and curve.BasisCurve.is_a("IfcConic"):
            onwards = (ends[1] - ends[0]) * (1 if curve.SenseAgreement else -1)
            return float(onwards % (math.tau / units.radians))
        return float(abs(ends[1] - ends[0])) if len(ends) == 2 else 0.0
    return 0.0
