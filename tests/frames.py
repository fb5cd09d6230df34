"""Sound beams and columns, to take steel away from."""

import math

import numpy as np
from building import MATERIALS, every
from modelling import Concrete, Model

PACKS = {
    "tcvn5574-2018": MATERIALS,
    "tcvn5574-2012": {"concrete": "B25", "steel": "CIII", "stirrup_steel": "CI"},
    "tcvn5574-1991": {"concrete": "M300", "steel": "AIII", "stirrup_steel": "AI"},
    "en1992": {"concrete": "C25/30", "steel": "B500B", "stirrup_steel": "B500B"},
    "ba1945": {},
}
COLUMN = 500  # the width of the columns under a beam


def turned(degrees):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array([[cos, -sin, 0, 9000], [sin, cos, 0, -4000], [0, 0, 1, 700], [0, 0, 0, 1]])


def failed(checked, member):
    return {f["rule"] for f in checked.findings(member=member, verdict="fail") if f["severity"] == "error"}


class Beam:
    """Beam B from x = 0, with its top at z = 0, between bare columns. Bars are given as (x, z) corners."""

    def __init__(self, span=6000, b=300, h=600, *, cantilever=False, elevation=None):
        self.model, self.span, self.b, self.h = Model(), span, b, h
        self.top, self.bottom = -50, 50 - h
        for name, x in (("C1", -COLUMN / 2), ("C2", span + COLUMN / 2))[: 1 if cantilever else 2]:
            self.model.member("IfcColumn", name, (x, 0, -3000), (x, 0, 600), COLUMN, COLUMN)
        # Bars are placed about this line, whether or not the concrete is a prism along it.
        self.axis = Concrete(
            "IfcBeam", "B", (0, 0, 0), (span, 0, 0), [(-b / 2, -h), (b / 2, -h), (b / 2, 0), (-b / 2, 0)]
        )
        self.concrete = self.axis
        if elevation:
            self.concrete = Concrete(
                "IfcBeam", "B", (0, b / 2, 0), (0, -b / 2, 0), elevation, across=(1, 0, 0)
            )
        self.model.concrete.append(self.concrete)

    def bars(self, *corners, d=20, inset=50):
        """A pair, one at each side."""
        for y in (inset - self.b / 2, self.b / 2 - inset):
            self.model.bar(self.axis, [(x, y, z) for x, z in corners], d)
        return self

    def run(self, z, start=None, end=None, **more):
        """An end that is not given is hooked at the far side of its column."""
        back = 60 if z > -self.h / 2 else 110
        tail = z - 400 if z > -self.h / 2 else z + 400
        left, right = back - COLUMN, self.span + COLUMN - back
        first = [(left, tail), (left, z)] if start is None else [(start, z)]
        last = [(right, z), (right, tail)] if end is None else [(end, z)]
        return self.bars(*first, *last, **more)

    def hoops(self, stations=None, soffit=None, top=0):
        stations = every(50, self.span - 50, 100) if stations is None else stations
        box = (-self.b / 2, -self.h if soffit is None else soffit, self.b / 2, top)
        self.model.stirrups(self.axis, stations, box=box)
        return self

    def links(self, *corners):
        """Stirrups of any shape, as (y, z) corners."""
        for x in every(50, self.span - 50, 100):
            self.model.bar(self.axis, [(x, y, z) for y, z in corners], 8, mandrel=32)
        return self

    def cut(self, outline, x=0, z=0):
        """Through the web. `outline` is (x, z) corners, or the diameter of a hole at (x, z)."""
        ends = (x, self.b, z), (x, -self.b, z)
        self.concrete.openings.append(Concrete("IfcOpeningElement", "O", *ends, outline, across=(1, 0, 0)))
        return self

    def forces(self, load):
        """Of a span with fixed ends, under an even load in kN/m."""
        length = self.span / 1000
        rows = [
            f"B,{1000 * x},{load * (length / 2 - x)},{load * (x * (length - x) / 2 - length**2 / 12)}\n"
            for x in np.linspace(0, length, 21)
        ]
        return "".join(rows)


def box(start, end, low, high):
    return [(start, low), (end, low), (end, high), (start, high)]


class Stack:
    """A column of two storeys of 3,300 on a footing 700 deep, with a beam 500 deep at each floor."""

    def __init__(self, b=400, h=400, *, elements=2, base="IfcFooting", beams=True, **more):
        self.model, self.b, self.h = Model(), b, h
        levels = {"K1": (0, 3300), "K2": (3300, 6600)} if elements == 2 else {"K1": (0, 6600)}
        for name, (foot, head) in levels.items():
            self.model.member("IfcColumn", name, (0, 0, foot), (0, 0, head), b, h, **more)
        self.upper, self.axis = list(levels)[-1], self.model.concrete[0]
        self.model.stirrups(self.axis, every(75, 6550, 150))
        for level in (3050, 6350) if beams else ():
            self.model.member("IfcBeam", f"B{level}", (b / 2, 0, level), (4000, 0, level), 250, 500)
        if base:
            self.base = self.model.member(base, "F", (-1500, 0, -350), (1500, 0, -350), 3000, 700)

    def mat(self):
        for at in every(-1400, 1400, 200):
            self.model.bar(self.base, [(60, at, -290), (2940, at, -290)], 14)
            self.model.bar(self.base, [(1500 + at, -1440, -276), (1500 + at, 1440, -276)], 14)
        return self

    def bars(self, start, end, *, d=20, shift=0, corners=((1, 1), (1, -1), (-1, 1), (-1, -1))):
        for a, c in corners:
            y, z = a * (self.b / 2 - 48 - shift), c * (self.h / 2 - 48)
            self.model.bar(self.axis, [(start, y, z), (end, y, z)], d)
        return self
