"""Tells which swept disks are one shape in different places, far faster than working each out.

Revit writes the curve of every stirrup anew. All that `directrix` reads of a curve must be noted here.
"""

from collections.abc import Hashable

from checker.ifc.entities import Entity

Point = tuple[float, float, float]

_STEP = 1e-6  # mm to which points must agree
_DIGITS = 12  # to which radii, directions and angles must agree
_PARAMETER_DIGITS = 6
_MOST_POINTS = 10_000  # beyond which a curve is not compared


def likeness(disk: Entity, mm: float) -> tuple[Hashable, Point] | None:
    """A key that equal shapes share, and this one's first point in mm. None for the rarer curves."""
    words: list[object] = [disk.get_argument("Radius")]
    words += _rounded(disk.get_argument("StartParam")), _rounded(disk.get_argument("EndParam"))
    points: list[tuple[float, ...]] = []
    curve = disk.get_argument("Directrix")
    if curve.is_a() == "IfcCompositeCurve":
        for segment in curve.get_argument("Segments"):
            if segment.is_a() != "IfcCompositeCurveSegment":
                return None
            words.append(segment.get_argument("SameSense"))
            if not _note(segment.get_argument("ParentCurve"), words, points):
                return None
    elif not _note(curve, words, points):
        return None
    if set(map(len, points)) != {3}:  # points in a plane
        return None
    step, (x0, y0, z0) = _STEP / mm, points[0]
    # From half a step before the first point, so that round lengths lie in the middle of a step.
    a, b, c = x0 - step / 2, y0 - step / 2, z0 - step / 2
    words += [((x - a) // step, (y - b) // step, (z - c) // step) for x, y, z in points]
    return tuple(words), (x0 * mm, y0 * mm, z0 * mm)


def _note(curve: Entity, words: list[object], points: list[tuple[float, ...]]) -> bool:
    """Adds what a shift changes to `points`, and the rest to `words`."""
    kind, get = curve.is_a(), curve.get_argument
    if kind == "IfcIndexedPolyCurve":
        points += get("Points").get_argument("CoordList")
        words.append(curve.to_string().partition(",")[2])  # its segments
    elif kind == "IfcPolyline":
        points += [point.get_argument("Coordinates") for point in get("Points")]
    elif kind == "IfcTrimmedCurve" and (basis := get("BasisCurve")).is_a() == "IfcCircle":
        position = basis.get_argument("Position")
        if position.is_a() != "IfcAxis2Placement3D":
            return False
        points.append(position.get_argument("Location").get_argument("Coordinates"))
        words += get("SenseAgreement"), round(basis.get_argument("Radius"), _DIGITS)
        words += _direction(position.get_argument("Axis")), _direction(position.get_argument("RefDirection"))
        for end in ("Trim1", "Trim2"):
            for trim in get(end):
                if trim.is_a() == "IfcCartesianPoint":
                    points.append(trim.get_argument("Coordinates"))
                else:
                    words.append(round(trim.get_argument(0), _DIGITS))
            words.append(len(points))
    else:
        return False
    words += kind, len(points)
    return len(points) < _MOST_POINTS


def _rounded(parameter: float | None) -> float | None:
    return None if parameter is None else round(parameter, _PARAMETER_DIGITS)


def _direction(entity: Entity) -> tuple[float, ...] | None:
    return (
        None if entity is None else tuple([round(r, _DIGITS) for r in entity.get_argument("DirectionRatios")])
    )
