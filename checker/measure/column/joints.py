"""Counts a column's ties where beams meet it."""

import numpy as np

from checker.measure.bodies import Body
from checker.measure.cages import Cage, Held, placed
from checker.measure.hosting.hosts import ALONG
from checker.measure.linear.framing import GAP, Bearing, Framing
from checker.measure.linear.stirrups import stirrup_sets
from checker.model.layout import Joint


def joints_of(column: Body, cages: dict[Body, Cage], framing: Framing) -> list[Joint]:
    joints = []
    for floor in framing.floors(column):
        # A column that only stands on a beam has no joint there.
        if floor.kind != "beam" or floor.end < GAP:
            continue
        stack = _stack(column, floor, framing)
        # Of two column elements that share a joint, the lower reports it.
        if floor.start < GAP and any(foot < min(floor.start, 0.0) - GAP for foot in stack.values()):
            continue
        stations: list[tuple[float, Held]] = [
            (foot + x, held)
            for body, foot in stack.items()
            for held in cages[body].stirrups
            for x in held.stations
            if floor.start - 0.5 <= foot + x <= floor.end + 0.5
        ]
        sets = [ties for ties in stirrup_sets(stations) if ties.legs >= 2]
        point = np.array([(floor.start + floor.end) / 2, *column.size[1:] / 2])
        place = placed("joint", [held for ties in sets for held in ties.bars], floor.start, floor.end, point)
        anchors = any(
            not all(framing.goes_on(beam, bearing))
            for beam in floor.bodies
            if beam.kind == "beam"
            for bearing in framing.uprights(beam)
            if any(body in stack for body in bearing.bodies)
        )
        joints.append(Joint(place=place, start=floor.start, end=floor.end, ties=len(sets), anchors=anchors))
    return joints


def _stack(column: Body, floor: Bearing, framing: Framing) -> dict[Body, float]:
    """The column elements in line that reach the joint, with the station of each one's foot."""
    box = np.array([[floor.start, 0.0, 0.0], [floor.end, *column.size[1:]]])
    stack = {column: 0.0}
    for other in framing.site.near(column.frame.world_box(box), GAP):
        if other.kind == "column" and other.straight and other.axis @ column.axis > ALONG:
            foot = column.frame.local(other.frame.world(np.array([0.0, *other.size[1:] / 2])))
            within = np.maximum(column.size[1:], other.size[1:]) / 2
            if (np.abs(foot[1:] - column.size[1:] / 2) < within).all():
                stack[other] = float(foot[0])
    return stack
