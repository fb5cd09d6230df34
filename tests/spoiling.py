"""Adds junk to a drawing, or breaks it, and compares what is then read with what was."""

import math

from ezdxf import bbox
from ezdxf.math import Vec2

STRAY_TEXTS = ("REV A", "xem lại", "123", "?", "CHECKED 12/03", "A", "old", "7")
LINES = "LINE LWPOLYLINE POLYLINE LEADER"


class Spoiler:
    def __init__(self, doc, chance):
        self.doc, self.space, self.chance = doc, doc.modelspace(), chance
        self.entities = list(self.space)
        texts = [e for e in self.entities if e.dxftype() in ("TEXT", "MTEXT")]
        heights = sorted(e.dxf.height if e.dxftype() == "TEXT" else e.dxf.char_height for e in texts)
        self.letter = heights[len(heights) // 2]
        self.spots = [Vec2(e.dxf.insert) for e in texts]

    def somewhere(self):
        """Among the views, where junk does most harm."""
        return self.chance.choice(self.spots) + self.step(5, 30)

    def step(self, least, most):
        """Never level or upright, as a line of the structure would be."""
        angle = self.chance.uniform(10, 80) + 90 * self.chance.randrange(4)
        return Vec2.from_deg_angle(angle, self.chance.uniform(least, most) * self.letter)

    def huge_circles(self):
        for _ in range(3):
            self.space.add_circle(self.somewhere(), self.chance.uniform(60, 5000) * self.letter)

    def hatching(self):
        """As an entity, and exploded."""
        corner, size = self.somewhere(), 20 * self.letter
        if self.doc.dxfversion > "AC1009":
            hatch = self.space.add_hatch()
            hatch.paths.add_polyline_path(
                [corner + step for step in ((0, 0), (size, 0), (size, size), (0, size))]
            )
        corner = self.somewhere()
        for i in range(25):
            start = corner + Vec2(0.8 * i * self.letter, 0)
            self.space.add_line(start, start + Vec2(size, size), dxfattribs={"layer": "JUNK"})

    def stray_lines(self):
        for _ in range(8):
            start = self.somewhere()
            self.space.add_line(start, start + self.step(10, 300), dxfattribs={"layer": "JUNK"})

    def stray_texts(self):
        """In the white space: a figure written against a callout does change what it says."""
        inked = [box for entity in self.entities if (box := bbox.extents([entity], fast=True)).has_data]
        small = [box for box in inked if min(box.size.x, box.size.y) < 40 * self.letter]
        for text in STRAY_TEXTS * 3:
            at = self.somewhere()
            clear = 4 * self.letter + len(text) * self.letter
            if all(_gap(at, box) > clear for box in small):
                self.space.add_text(text, height=self.letter, dxfattribs={"insert": at, "layer": "JUNK"})

    def redefined_linetypes(self):
        for name in ("Continuous", "ByLayer"):
            if self.doc.linetypes.has_entry(name):
                self.doc.linetypes.get(name).setup_pattern([0.6, 0.5, -0.1])

    def pasted_over_itself(self):
        for entity in self.entities:
            self.space.add_entity(entity.copy())

    def pasted_beside_itself(self):
        shift = 2 * bbox.extents(self.entities, fast=True).size.x
        for entity in self.entities:
            self.space.add_entity(entity.copy().translate(shift, 0, 0))

    def deleted_line(self):
        self.chance.choice(self.space.query(LINES)).destroy()

    def moved_callout(self):
        def is_callout(entity):
            words = entity.text if entity.dxftype() == "MTEXT" else entity.dxf.text
            return any(sign in words.lower() for sign in ("%%c", "ø", "@", "-t"))

        if callouts := [entity for entity in self.space.query("TEXT MTEXT") if is_callout(entity)]:
            self.chance.choice(callouts).translate(*self.step(8, 25), 0)


JUNK = ("huge_circles", "hatching", "stray_lines", "stray_texts", "redefined_linetypes", "pasted_over_itself")
BREAKS = ("deleted_line", "moved_callout")


def _gap(point, box):
    dx = max(box.extmin.x - point.x, point.x - box.extmax.x, 0)
    return math.hypot(dx, max(box.extmin.y - point.y, point.y - box.extmax.y, 0))


def values_of(member):
    """As sets, in which an unknown is left out."""
    zones, along = member.get("stirrup_zones", []), ("top", "bottom", "side", "bent-up", "vertical")
    found = {
        "b": {member["b"]},
        "h": {member["h"]},
        "stirrups": {(z["diameter"], z["spacing"]) for z in zones if z["diameter"] and z["spacing"]},
        "bars": {bar["diameter"] for bar in member["bars"] if bar["role"] in along},
        "count": {section["count"] for section in member.get("cross_sections", [])},
    }
    return {name: values - {None} for name, values in found.items()}


def summary(document):
    members = {m["id"]: values_of(m) for m in document["members"] if m["kind"] != "other"}
    return members, sorted((f["member"], f["rule"]) for f in document["findings"] if f["verdict"] == "fail")


def inventions(sound, broken):
    """Values and failures that only the broken sheet has. A storey may lose its name."""

    def by_name(members):
        merged = {}
        for id_, values in members.items():
            for name, found in values.items():
                merged.setdefault((*id_.split("~")[0].split(":")[:2], name), set()).update(found)
        return merged

    (members, failures), (now, failing) = summary(sound), summary(broken)
    known = by_name(members)
    values = [(key, found) for key, found in by_name(now).items() if not found <= known.get(key, set())]
    failed = {(*member.split(":")[:2], rule) for member, rule in failures}
    return values + [one for member, rule in failing if (one := (*member.split(":")[:2], rule)) not in failed]
