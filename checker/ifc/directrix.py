"""The curve of a swept disk, as lines and arcs."""

import math

import numpy as np

from checker.geometry.curves import Piece, arc, arc_through, check_points, fillet, lines, reverse
from checker.geometry.faults import Unreadable
from checker.geometry.vectors import UP, Array, norm, norms
from checker.ifc import limits
from checker.ifc.entities import Entity, optional
from checker.ifc.placement import Placer, direction
from checker.ifc.sweep_range import is_whole

Trim = float | Array  # a parameter or a point
_SPLINE_STEPS = 16  # from knot to knot


def directrix(disk: Entity, placer: Placer) -> list[Piece]:
    curve = disk.Directrix
    if curve.is_a("IfcLine") or curve.is_a("IfcConic"):
        if disk.StartParam is not None and disk.EndParam is not None:
            return _trimmed(curve, disk.StartParam, disk.EndParam, True, placer)
        return _trimmed(curve, 0.0, 0.0, True, placer)
    segments = _count_segments(curve, {})
    pieces = _pieces(curve, placer)
    if not is_whole(disk, pieces, segments, placer.units):
        pieces = _swept_part(disk, segments, placer)
    radius = optional(disk, "FilletRadius")
    return fillet(pieces, radius * placer.units.mm) if radius else pieces


def _swept_part(disk: Entity, segments: int, placer: Placer) -> list[Piece]:
    """Only along a polyline does a parameter have one meaning: it counts the segments."""
    curve, start = disk.Directrix, float(disk.StartParam or 0.0)
    end = float(segments if disk.EndParam is None else disk.EndParam)
    # Below 1, it may be a share of the whole instead.
    is_plain = 0 <= start < end <= segments and (segments == 1 or end > 1)
    if not (curve.is_a("IfcPolyline") and is_plain):
        raise Unreadable(
            f"it is swept along only a part of its centreline (from {start:g} to {end:g}),"
            " and exporters differ on which part that is"
        )
    return _trimmed(curve, start, end, True, placer)


def _count_segments(curve: Entity, known: dict[int, int], depth: int = 0) -> int:
    """Refuses a curve that is beyond the limits, before any of it is worked out."""
    if curve.id() in known:
        return known[curve.id()]
    if depth > limits.NESTED_CURVES:
        raise Unreadable(f"its centreline refers to itself, or is nested over {limits.NESTED_CURVES} deep")
    kind, count = curve.is_a(), 1
    if curve.is_a("IfcCompositeCurve"):
        parents = (segment.get_argument("ParentCurve") for segment in curve.Segments)
        count = sum(_count_segments(parent, known, depth + 1) for parent in parents)
    elif kind == "IfcTrimmedCurve":
        count = _count_segments(curve.get_argument("BasisCurve"), known, depth + 1)
    elif kind == "IfcPolyline":
        count = len(curve.get_argument("Points")) - 1
    elif kind == "IfcIndexedPolyCurve":
        runs = [segment.get_argument(0) for segment in curve.Segments or ()] or [curve.Points.CoordList]
        count = sum(len(run) - 1 for run in runs)
    elif curve.is_a("IfcBSplineCurve"):
        count = _SPLINE_STEPS * len(curve.ControlPointsList)
    if count > limits.SEGMENTS_OF_A_BAR:
        raise Unreadable(f"its centreline has more than {limits.SEGMENTS_OF_A_BAR:,} segments")
    known[curve.id()] = max(count, 1)
    return known[curve.id()]


def _pieces(curve: Entity, placer: Placer) -> list[Piece]:
    if curve.is_a("IfcPolyline"):
        return lines(np.array([placer.point(point) for point in curve.Points]))
    if curve.is_a("IfcIndexedPolyCurve"):
        return _indexed(curve, placer)
    if curve.is_a("IfcCompositeCurve"):
        return _composite(curve, placer)
    if curve.is_a("IfcTrimmedCurve"):
        start, end = (_trim(trim, placer) for trim in (curve.Trim1, curve.Trim2))
        return _trimmed(curve.BasisCurve, start, end, curve.SenseAgreement, placer)
    if curve.is_a("IfcConic"):
        return _trimmed(curve, 0.0, 0.0, True, placer)
    if curve.is_a("IfcBSplineCurveWithKnots"):
        return _spline(curve, placer)
    raise Unreadable(f"its centreline is an {curve.is_a()}, which is not supported")


def _indexed(curve: Entity, placer: Placer) -> list[Piece]:
    points = placer.points(curve.Points.CoordList)
    if not curve.Segments:
        return lines(points)
    pieces, count = [], 0
    for segment in curve.Segments:
        numbers = segment.get_argument(0)
        if not 0 < min(numbers) <= max(numbers) <= len(points):
            raise Unreadable("its centreline names a point that it does not have")
        chosen = points.take([i - 1 for i in numbers], axis=0)
        part = arc_through(*chosen) if segment.is_a() == "IfcArcIndex" else lines(chosen)
        check_points(count := count + sum(len(piece.points) for piece in part))
        pieces += part
    return pieces


def _composite(curve: Entity, placer: Placer) -> list[Piece]:
    parts, count = [], 0
    for segment in curve.Segments:
        if segment.is_a("IfcCurveSegment"):
            part = _curve_segment(segment, placer)
        else:
            part = _pieces(segment.ParentCurve, placer)
            part = part if segment.SameSense else reverse(part)
        check_points(count := count + sum(len(piece.points) for piece in part))
        if part:
            parts.append(part)
    # SameSense is often wrong, so a part is turned round where that makes it meet its neighbour.
    if len(parts) > 1:
        ends = np.array([parts[1][0].points[0], parts[1][-1].points[-1]])
        if norms(ends - parts[0][0].points[0]).min() + 0.5 < norms(ends - parts[0][-1].points[-1]).min():
            parts[0] = reverse(parts[0])
    pieces: list[Piece] = []
    for part in parts:
        if pieces:
            end = pieces[-1].points[-1]
            if norm(part[-1].points[-1] - end) + 0.5 < norm(part[0].points[0] - end):
                part = reverse(part)
        pieces += part
    return pieces


def _curve_segment(segment: Entity, placer: Placer) -> list[Piece]:
    """IFC4X3: the piece starts at its placement's origin, along its x."""
    x, y, _, start = placer.axes(segment.Placement)[:3].T
    parent, measure = segment.ParentCurve, segment.SegmentLength
    by_parameter = measure.is_a("IfcParameterValue")
    length = measure.wrappedValue * placer.units.mm
    if parent.is_a("IfcLine"):
        return lines(
            np.array([start, start + abs(length) * (parent.Dir.Magnitude if by_parameter else 1) * x])
        )
    if parent.is_a("IfcCircle"):
        radius = parent.Radius * placer.units.mm
        sweep = measure.wrappedValue * placer.units.radians if by_parameter else length / radius
        inward = math.copysign(1, sweep) * y
        return [arc(start + radius * inward, -inward, x, radius, 0.0, abs(sweep))]
    raise Unreadable(f"its centreline has an {parent.is_a()}, which is not supported")


def _trim(choices: tuple[Entity, ...], placer: Placer) -> Trim:
    points = [placer.point(choice) for choice in choices if choice.is_a("IfcCartesianPoint")]
    values = [float(choice.wrappedValue) for choice in choices if not choice.is_a("IfcCartesianPoint")]
    # A point cannot be in the wrong angle unit, so it wins even where the file prefers the parameter.
    return points[0] if points else values[0]


def _trimmed(basis: Entity, start: Trim, end: Trim, forwards: bool, placer: Placer) -> list[Piece]:
    if basis.is_a("IfcLine"):
        origin = placer.point(basis.Pnt)
        step = direction(basis.Dir.Orientation, UP) * basis.Dir.Magnitude * placer.units.mm
        return lines(np.array([origin + t * step if isinstance(t, float) else t for t in (start, end)]))
    if basis.is_a("IfcPolyline"):
        return _part_of_polyline(np.array([placer.point(point) for point in basis.Points]), start, end)
    if not basis.is_a("IfcConic"):
        raise Unreadable(f"its centreline is a trimmed {basis.is_a()}, which is not supported")

    u, v, _, centre = placer.axes(basis.Position)[:3].T
    circle = basis.is_a("IfcCircle")
    a, b = np.array([basis.Radius] * 2 if circle else [basis.SemiAxis1, basis.SemiAxis2]) * placer.units.mm
    first, last = (
        t * placer.units.radians
        if isinstance(t, float)
        else math.atan2((t - centre) @ v / b, (t - centre) @ u / a)
        for t in (start, end)
    )
    sense = 1 if forwards else -1
    sweep = (sense * (last - first)) % math.tau
    sweep = sense * (math.tau if sweep < 1e-9 else sweep)
    if circle:
        return [arc(centre, u, v, a, first, sweep)]
    angles = np.linspace(first, first + sweep, 3 + int(abs(math.degrees(sweep)) / 3))[:, None]
    return lines(centre + a * np.cos(angles) * u + b * np.sin(angles) * v)


def _part_of_polyline(points: Array, start: Trim, end: Trim) -> list[Piece]:
    def parameter(trim: Trim) -> float:
        if isinstance(trim, float):
            return trim
        steps = np.diff(points, axis=0)
        along = np.clip(((trim - points[:-1]) * steps).sum(axis=1) / norms(steps) ** 2, 0, 1)
        nearest = int(np.argmin(norms(points[:-1] + along[:, None] * steps - trim)))
        return nearest + float(along[nearest])

    first, last = parameter(start), parameter(end)
    low, high = sorted(min(max(at, 0.0), len(points) - 1.0) for at in (first, last))
    at = [low, *range(math.floor(low) + 1, math.ceil(high)), high]
    part = lines(np.column_stack([np.interp(at, range(len(points)), points[:, i]) for i in range(3)]))
    return part if first <= last else reverse(part)


def _spline(curve: Entity, placer: Placer) -> list[Piece]:
    from scipy.interpolate import BSpline  # slow to import

    control = np.array([placer.point(point) for point in curve.ControlPointsList])
    weights = np.array(optional(curve, "WeightsData") or [1.0] * len(control))[:, None]
    if sum(curve.KnotMultiplicities) > 2 * len(control) + 2:
        raise Unreadable("its centreline has more knots than its points allow")
    knots = np.repeat(curve.Knots, curve.KnotMultiplicities)
    spline = BSpline(knots, np.hstack([control * weights, weights]), curve.Degree)
    breaks = np.unique(knots[curve.Degree : len(knots) - curve.Degree])
    steps = np.linspace(0, len(breaks) - 1, _SPLINE_STEPS * (len(breaks) - 1) + 1)
    values = spline(np.interp(steps, range(len(breaks)), breaks))
    return lines(values[:, :3] / values[:, 3:])
