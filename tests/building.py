"""Small models for the tests, and a way to ask about their results."""

import json

import numpy as np
from modelling import Model

import checker
from checker.outputs import document
from checker.outputs.language import Language

MATERIALS = {"concrete": "B25", "steel": "CB400-V", "stirrup_steel": "CB240-T"}
SPARSE_COLUMNS = {
    (rule, name) for rule in ("column-bar-spacing", "column-held-bars") for name in ("C1", "C2")
}
RANK = ("pass", "unknown", "fail")


def not_read(unread):
    """What the entries are about, but for the marks that only a model or only a drawing has."""
    entries = [one if isinstance(one, dict) else vars(one) for one in unread]
    return [one["what"] for one in entries if "were not compared" not in one["why"]]


class Checked:
    def __init__(self, path, **options):
        self.path = path
        self.result = checker.check(path, **options)
        self.json = json.loads(document.dumps(document.checked(self.result, Language("en"))))
        self.members = [member for member in self.json["members"] if "stands_for" not in member]

    def member(self, name):
        (found,) = (m for m in self.json["members"] if name in (m["name"], m["id"]))
        return found

    def findings(self, rule=None, member=None, verdict=None):
        return [
            f
            for f in self.json["findings"]
            if rule in (None, f["rule"], f["topic"])
            and verdict in (None, f["verdict"])
            and (member is None or f["member"] == self.member(member)["id"])
        ]

    def worst(self, rule, member=None):
        return max(self.findings(rule, member), key=lambda f: RANK.index(f["verdict"]))

    def verdict(self, rule, member=None):
        return self.worst(rule, member)["verdict"] if self.findings(rule, member) else None

    def failures(self):
        """The portal's columns have too few bars for their size, which is beside the point of its tests."""
        names = {m["id"]: m.get("stands_for") or m["name"] for m in self.json["members"]}
        found = ((f["rule"], names[f["member"]]) for f in self.findings(verdict="fail"))
        return sorted(one for one in found if one not in SPARSE_COLUMNS)

    def zones(self, name):
        return [(z["start"], z["end"], z["spacing"]) for z in self.member(name)["stirrup_zones"]]


def every(start, end, step):
    return np.arange(start, end + 1e-6, step).tolist()


def column(model, name, x, y=0, *, size=400, d=20, ties=None, tie=8, top=3000):
    """From z = 0, with four corner bars. Its ties have 25 of cover."""
    member = model.member("IfcColumn", name, (x, y, 0), (x, y, top), size, size)
    model.stirrups(member, every(50, top - 50, 150) if ties is None else ties, diameter=tie)
    corner = size / 2 - 25 - tie - d / 2 - 5
    for a in (-corner, corner):
        for b in (-corner, corner):
            model.bar(member, [(40, a, b), (top - 40, a, b)], d)
    return member


def portal(
    *, b=300, h=600, span=6000, stations=None, stirrup=8, bottom=700, top=700, d=20, columns=True, model=None
):
    """Beam B stops at the faces of columns C1 and C2, 800 square, with its top at z = 3000.

    Two bars top and bottom lie 50 from those faces, so h0 = h − 50. They enter the columns
    by `top` and `bottom`.
    """
    model = model or Model()
    if columns:
        column(model, "C1", -400, size=800)
        column(model, "C2", span + 400, size=800)
    beam = model.member("IfcBeam", "B", (0, 0, 3000 - h / 2), (span, 0, 3000 - h / 2), b, h)
    model.stirrups(beam, every(100, span - 100, 200) if stations is None else stations, diameter=stirrup)
    for y in (-b / 2 + 50, b / 2 - 50):
        for z, past in ((h / 2 - 50, top), (50 - h / 2, bottom)):
            if past is not None:
                model.bar(beam, [(-past, y, z), (span + past, y, z)], d)
    return model, beam


def secondary(model, x=3000, *, name="S", b=200, h=300, side=1, length=3000, face=150):
    """From the side of B, flush with its top, to a column."""
    start, end = (x, side * face, 3000 - h / 2), (x, side * (face + length), 3000 - h / 2)
    beam = model.member("IfcBeam", name, start, end, b, h)
    column(model, f"{name} column", x, side * (face + length + 200))
    model.stirrups(beam, every(50, length - 50, 100), diameter=6)
    for y in (-b / 2 + 45, b / 2 - 45):
        model.bar(beam, [(-250, y, 45 - h / 2), (length + 350, y, 45 - h / 2)], 12)
        model.bar(beam, [(-250, y, h / 2 - 80), (length + 350, y, h / 2 - 80)], 12)
    return beam
