"""Turns a sheet that lies on its side."""

import math
from collections import Counter
from dataclasses import replace

from checker.cad.sheet import Sheet
from checker.model.sheets import XY


def stand_upright(sheet: Sheet) -> None:
    """So that its text reads level."""
    angles = Counter(round(text.angle) % 360 for text in sheet.texts)
    letters: Counter[int] = Counter()
    for text in sheet.texts:
        letters[round(text.angle) % 360] += len(text.text)
    # Turned clockwise, a sheet's upright dimensions read level, and all its other text reads downwards.
    is_clockwise = letters[270] > letters[0] + letters[90]
    if not angles or (angles[0] > 0.15 * angles.total() and not is_clockwise):
        return
    usual = 270 if is_clockwise else angles.most_common(1)[0][0]
    # Upright text is a quarter turn ahead of level text, and there may be more of it.
    usual = (usual - 90) % 360 if angles[(usual - 90) % 360] > 0.15 * angles.total() else usual
    sheet.turn = -next(text.angle for text in sheet.texts if round(text.angle) % 360 == usual)
    cos, sin = math.cos(math.radians(sheet.turn)), math.sin(math.radians(sheet.turn))

    def turned(point: XY) -> XY:
        return point[0] * cos - point[1] * sin, point[0] * sin + point[1] * cos

    sheet.strokes = [replace(s, points=list(map(turned, s.points))) for s in sheet.strokes]
    for circle in sheet.circles:
        circle.centre = turned(circle.centre)
    for dimension in sheet.dimensions:
        dimension.a, dimension.b = turned(dimension.a), turned(dimension.b)
        dimension.feet = tuple(map(turned, dimension.feet))
    for texts in (sheet.texts, sheet.hidden, sheet.leftovers):
        texts[:] = [replace(t, origin=turned(t.origin), angle=t.angle + sheet.turn) for t in texts]
    for broken in sheet.broken:
        broken.spots = list(map(turned, broken.spots))
