"""Sound sheets, and the means to take steel or concrete away from them."""

from dataclasses import replace
from itertools import pairwise

from drafting import Bar, Beam, Column, Sheet, Zone
from make_drawing import NOTES
from pens import Style

ZONES = [Zone(1200, 100), Zone(2600, 200), Zone(1200, 100)]
TOP, BOTTOM = 457, 43
CONTINUOUS = Beam(
    ["D1"],
    220,
    500,
    [500, 400, 400, 0],
    [ZONES, ZONES, [Zone(1500, 100)]],
    [],
    cuts={"1": 1000},
)  # its faces are at 500, 5500, 5900, 10900 and 11300, and its tip at 12800


def top(start=50, end=12750, mark="1", count=3):
    hook = [(start, 100)] if start < 500 else []
    return Bar(mark, count, 20, [*hook, (start, TOP), (end, TOP)], tag=start + 0.3 * (end - start))


def bottom(start=90, end=11250, mark="2", count=3):
    return Bar(mark, count, 18, [(start, BOTTOM), (end, BOTTOM)], tag=start + 0.7 * (end - start))


class Altered(Sheet):
    """`change` gives the lines that are drawn in place of one. `added` are (points, pen) on the member."""

    def __init__(self, change=None, added=(), circles=(), **style):
        super().__init__(Style(**style))
        self.change, self.added, self.circles, self.origin = change, added, circles, None

    def line(self, points, pen, polyline=None):
        if not (self.change and self.origin):
            return super().line(points, pen, polyline)
        x0, y0 = self.origin
        for line in self.change([(round(x - x0, 6), round(y - y0, 6)) for x, y in points], pen):
            super().line([(x + x0, y + y0) for x, y in line], pen, polyline)

    def _start(self, x0, y0):
        self.origin = x0, y0
        for points, pen in self.added:
            super().line([(x + x0, y + y0) for x, y in points], pen)
        for (x, y), radius in self.circles:
            self.circle((x + x0, y + y0), radius, "concrete")

    def _outline(self, beam, y):
        self._start(0, y)
        super()._outline(beam, y)

    def _column(self, column, x0, base):
        self._start(x0, base)
        super()._column(column, x0, base)


class OpenStirrups(Altered):
    """The stirrup of each section lacks its top side."""

    def box(self, x0, y0, x1, y1, pen):
        if pen == "stirrups":
            self.line([(x0, y1), (x0, y0), (x1, y0), (x1, y1)], pen)
        else:
            super().box(x0, y0, x1, y1, pen)


class Uncalled(Altered):
    """A column with no callouts of one mark between two levels."""

    def __init__(self, mark, low, high):
        super().__init__()
        self.mark, self.low, self.high = mark, low, high

    def callout(self, size, spacing, mark, tip, elbow):
        if not (mark == self.mark and self.low < tip[1] - self.origin[1] < self.high):
            super().callout(size, spacing, mark, tip, elbow)


def beam_sheet(*bars, sheet=None, **changes):
    sheet = sheet or Altered()
    sheet.beam(replace(CONTINUOUS, bars=list(bars or (top(), bottom())), **changes))
    sheet.notes(*NOTES)
    return sheet


def soffit(*points):
    """The first span's soffit takes this line."""
    return lambda line, pen: [points] if line == [(500, 0), (5500, 0)] else [line]


def rectangle(x0, y0, x1, y1):
    return [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)], "concrete"


STOREY = [Zone(900, 100), Zone(2100, 200)]


def column_sheet(*stretches, storeys=3, sheet=None):
    """400 square, with floors at 0, 3500 and 7000. Its bars are drawn over `stretches`, if any are given."""

    def change(line, pen):
        if pen != "bars" or not stretches:
            return [line]
        x = line[-1][0]
        inwards = 25 if x < 200 else -25
        return [
            [(x + inwards * (i % 2), low), (x + inwards * (i % 2), high)]
            for i, (low, high) in enumerate(stretches)
        ]

    sheet = sheet or Altered()
    sheet.change = sheet.change or change
    sheet.columns([Column("C1", 400, 400, (4, 22), [STOREY] * storeys, "A")])
    sheet.notes(*NOTES)
    return sheet


def slab_sheet(bottoms=None, tops=None, across=True, overhang=0, spans=(3600, 3600), **style):
    """140 thick, on beams 220 wide whose centres are `spans` apart.

    Bars are (start, end). One with a third item has no callout.
    """
    sheet, thickness = Sheet(Style(**style)), 140
    lefts = [sum(spans[:i]) for i in range(len(spans) + 1)]
    last, letter = lefts[-1] + 220, sheet.letter
    end = last + overhang
    under = [point for x in lefts for point in ((x, 0), (x, -300), (x + 220, -300), (x + 220, 0))]
    under = [*under[1:], (end, 0)] if overhang else under[1:-1]
    sheet.line([(0, -300), (0, thickness), (end, thickness), under[-1]], "concrete")
    sheet.line(under, "concrete")
    if bottoms is None:
        bottoms = [(40, last - 40)]
    if tops is None:
        tops = [(max(30, x - 900), min(end - 30, x + 1120)) for x in lefts[:-1]] + [(last - 1120, end - 30)]

    def call(diameter, spacing, mark, tip, level):
        sheet.callout(sheet.size("", diameter), sheet.pitch(spacing), str(mark), tip, (tip[0], level))

    for mark, (a, b, *silent) in enumerate(bottoms, 1):
        sheet.line([(a, 20), (b, 20)], "bars")
        if not silent:
            call(10, 150, mark, (round(a + 0.3 * (b - a), -2) + 20, 20), -3 * letter)
    for mark, (a, b, *silent) in enumerate(tops, 5):
        sheet.line([(a, 40), (a, thickness - 20), (b, thickness - 20), (b, 40)], "bars")
        if not silent:
            call(10, 150, mark, (a + 0.7 * (b - a), thickness - 20), thickness + 3 * letter)
    for number, (a, b) in enumerate(pairwise(lefts)):
        if across is True or (across and number in across):
            for x in range(a + 350, b, 200):
                sheet.dot((x, 32), 6)
            call(8, 200, 9, (a + 1750, 32), thickness + 3 * letter)
        sheet.dimension((a + 110, -300), (b + 110, -300), -300 - 4 * letter)
    if overhang and across:
        for x in range(last + 100, end - 50, 200):
            sheet.dot((x, thickness - 32), 6)
        call(8, 200, 9, (last + 100, thickness - 32), thickness + 6 * letter)
    sheet.dimension((end, 0), (end, thickness), end + 4 * letter, upright=True)
    sheet.title("MẶT CẮT SÀN S1", end / 2, -300 - 8 * letter, thickness + 8 * letter)
    sheet.y = -300 - 15 * letter
    sheet.notes(*NOTES, "- Lớp bê tông bảo vệ: sàn 20mm.")
    return sheet
