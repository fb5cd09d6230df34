"""A plan of each storey, and each sheet, with the members marked by verdict and linked to their pages."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from markupsafe import Markup, escape

from checker.model.members import Reading
from checker.model.places import Footprint
from checker.model.sheets import XY, Box, Page
from checker.outputs import sheet_svg
from checker.outputs.digest import OUTCOMES
from checker.outputs.listing import Entry

_SIZE = (1000, 520)  # px
_PAD = 22
_LAYERS = ("slab", "pile_cap", "footing", "other", "wall", "beam", "pile", "column")  # from below
_UPRIGHT = ("column", "wall", "pile")
_MARKS = {"error": "✕", "warning": "!", "unknown": "?", "accepted": "≈"}
_FLOOR_GAP = 1500.0  # mm between the tops of members that would hide each other on one plan
_MOST_INKED = 150  # members; a larger sheet shows only their frames
_INK_BYTES = 2_500_000


@dataclass(frozen=True, eq=False)
class Plan:
    title: str  # empty where the input names no storey
    level: str
    entries: list[Entry]
    drawing: Markup

    @property
    def tally(self) -> Counter[str]:
        return Counter(entry.outcome for entry in self.entries)

    @property
    def faulty(self) -> bool:
        return any(entry.outcome in ("error", "warning") for entry in self.entries)


def plans(readings: list[Reading], entries: dict[str, Entry]) -> list[Plan]:
    found: list[Plan] = []
    models: dict[object, list[Entry]] = defaultdict(list)  # the files of one model share its plans
    for number, reading in enumerate(readings):
        for member in reading.members:
            models[member.measured_from or number].append(entries[member.id])
    for own in models.values():
        files = own[0].member.measured_from or (own[0].member.input,)
        found += _storeys(own, " + ".join(files) if len(readings) > len(files) else "")
    for reading in readings:
        own = [entries[member.id] for member in reading.members]
        for page in reading.pages:
            if on := [e for e in own if e.member.region and e.member.region.paper is page.paper]:
                inked = len(on) <= _MOST_INKED and sum(len(plan.drawing) for plan in found) < _INK_BYTES
                found.append(Plan(f"{reading.name}, {page.paper.name}", "", on, _sheet(page, on, inked)))
    return found


def _storeys(entries: list[Entry], file: str) -> Iterator[Plan]:
    storeys: dict[str, dict[Entry, Footprint]] = defaultdict(dict)
    for entry in entries:
        if footprint := entry.member.sketch and entry.member.sketch.footprint():
            storeys[entry.storey][entry] = footprint
    floors: dict[tuple[float, str], dict[Entry, Footprint]] = defaultdict(dict)
    # A model may put several floors in one storey, or name none.
    levels = [
        (level, name)
        for name, storey in storeys.items()
        for level in _levels(f.top for e, f in storey.items() if e.member.kind not in _UPRIGHT)
    ]
    for name, storey in storeys.items():
        own = [level for level in levels if level[1] == name]
        own = own or [(level, name) for level in _levels(footprint.top for footprint in storey.values())]
        for entry, footprint in storey.items():
            # Revit puts a column in the storey of its foot, but it is read with the beams that it carries.
            carried = [level for level in levels if abs(level[0] - footprint.top) < _FLOOR_GAP / 2]
            among = carried if carried and entry.member.kind in _UPRIGHT else own
            floors[min((abs(level[0] - footprint.top), level) for level in among)[1]][entry] = footprint
    for (level, name), floor in sorted(floors.items()):
        title = ", ".join(filter(None, (file, name)))
        yield Plan(title, f"{level / 1000:+.3f}".replace("-", "−"), list(floor), _floor(floor, title))


def _levels(tops: Iterable[float]) -> list[float]:
    return [top for top, above in pairwise([*sorted(tops), math.inf]) if above - top > _FLOOR_GAP]


def _floor(floor: dict[Entry, Footprint], label: str) -> Markup:
    window = Box.around(
        (p[0], p[1]) for footprint in floor.values() for ring in footprint.rings for p in ring
    )
    scale = min(_SIZE[0] / max(window.width, 1), _SIZE[1] / max(window.height, 1), 0.06)

    def order(entry: Entry) -> tuple[int, int]:
        kind = str(entry.member.kind)
        return _LAYERS.index(kind) if kind in _LAYERS else 0, -(*OUTCOMES, "none").index(entry.outcome)

    shapes = {
        entry: [
            [((p[0] - window.x0) * scale + _PAD, (window.y1 - p[1]) * scale + _PAD) for p in ring]
            for ring in floor[entry].rings
        ]
        for entry in sorted(floor, key=order)
    }
    width, height = window.width * scale + 2 * _PAD, window.height * scale + 2 * _PAD
    return Markup(
        f'<svg class="plan" role="group" aria-label="{escape(label)}" width="{width:.0f}"'
        f' viewBox="0 0 {width:.0f} {height:.0f}">{_members(shapes)}</svg>'
    )


def _sheet(page: Page, entries: list[Entry], inked: bool) -> Markup:
    boxes = {entry: entry.member.region.box for entry in entries if entry.member.region}
    views = [entry.member.region.view for entry in entries if entry.member.region]
    views += [r.view for entry in entries for r in entry.member.section_views if r.paper is page.paper]
    window = Box.of([*boxes.values(), *views]).grown(6 * page.paper.height)
    canvas = sheet_svg.fitted(page.paper, window, (1040, 760))
    shapes = {
        entry: [[canvas.at(p) for p in ((b.x0, b.y0), (b.x1, b.y0), (b.x1, b.y1), (b.x0, b.y1))]]
        for entry, b in sorted(boxes.items(), key=lambda pair: -pair[1].width * pair[1].height)
    }
    return canvas.markup(
        page.paper.name, [f'<g class="plan">{_members(shapes, not inked)}</g>'], inked, "group"
    )


def _members(shapes: dict[Entry, list[list[XY]]], named: bool = True) -> str:
    """The marks and names lie over all the shapes."""
    areas, marks = [], []
    for entry, rings in shapes.items():
        link = f'<a href="#m-{entry.index}" class="{entry.outcome} {escape(entry.member.kind)}">'
        path = "".join("M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in ring) + "z" for ring in rings)
        areas.append(f'{link}<title>{escape(entry.hint)}</title><path d="{path}"/></a>')
        if mark := _mark(entry, rings[0], named):
            marks.append(f"{link[:-1]} tabindex=-1>{mark}</a>")
    return "".join(areas + marks)


def _mark(entry: Entry, outline: Sequence[XY], named: bool) -> str:
    box, parts = Box.around(outline), []
    x, y = box.centre
    if min(box.width, box.height) > 44 and entry.member.sketch and entry.member.kind != "beam":
        # The middle of a slab or a footing is taken by what stands on it.
        x, y = x - 0.25 * box.width, y + 0.32 * box.height
    elif entry.member.kind == "beam" and entry.member.sketch:
        # A secondary beam often meets the middle.
        x, y = (x - 0.12 * box.width, y) if box.width > box.height else (x, y + 0.12 * box.height)
    if sign := _MARKS.get(entry.outcome):
        parts.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="7"/>')
        parts.append(f'<text class="sign" x="{x:.0f}" y="{y + 4:.0f}">{sign}</text>')
    if named and entry.member.kind == "column" and len(entry.name) <= 8:
        parts.append(f'<text x="{x:.0f}" y="{min(box.y0, y - 7) - 3:.0f}">{escape(entry.name)}</text>')
    elif named and 6.5 * len(entry.name) < max(box.width, box.height, 20) - 2:
        lift = 11 if sign or min(box.width, box.height) < 30 else -4
        upright = box.height > 2 * box.width
        turn = f' transform="rotate(-90 {x:.0f} {y:.0f})"' if upright else ""
        parts.append(f'<text x="{x:.0f}" y="{y - lift:.0f}"{turn}>{escape(entry.name)}</text>')
    return "".join(parts)
