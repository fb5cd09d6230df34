"""To-scale views of a measured member, with a place marked."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from checker.geometry.areas import Area, Rectangle, hull_of, rectangle_area
from checker.geometry.parts import Bar, Element
from checker.geometry.vectors import UP, Array, Frame, box_of, cross, square_to, unit
from checker.measure.bodies import Body, Site
from checker.measure.cages import Cage
from checker.measure.sketch.projection import simplified, sliced, within
from checker.model.members import LINEAR
from checker.model.places import Dimension, Footprint, Line, Place, Stroke, View

_STRETCHES = {"zone", "end_gap", "no_stirrups", "anchorage", "tail", "junction", "span", "storey", "support"}
_STRETCHES |= {"lap", "cross_section", "joint", "section", "crack", "load", "face", "span_end"}
# These are cut just where they are; others at the nearest stirrup.
_EXACT = ("cover", "end_cover", "bent_bar", "face", "span_end", "web", "gap", "lap", "hook", "section")
_SLICE = 60.0  # mm on each side of a section within which bars are drawn in full
_MOST_TRIANGLES = 600  # a finer mesh stands on a plan as its convex hull


@dataclass(frozen=True)
class ModelSketch:
    cage: Cage
    site: Site
    every_bar: list[Bar]
    slab: float = 0.0  # what a slab adds to the depth of a beam that is cut back under it

    def views(self, place: Place) -> list[View]:
        marked = [self.every_bar[i] for i in place.bars]
        body = self.cage.body
        if body is None:
            return self._loose(place, marked)
        stretch = None if place.start is None or place.end is None else (place.start, place.end)
        spot = np.array(place.point) if place.point else body.size / 2
        if stretch and not place.point:
            spot[0] = sum(stretch) / 2
        if body.kind in LINEAR:
            views = [
                self._elevation(body, place, spot, marked),
                self._cross_section(body, place, spot, marked),
            ]
        else:
            views = self._plate(body, place, spot, marked)
        return [views[0], self._shape(place, marked[0])] if place.what == "bend" else views

    def overview(self, stations: Sequence[float]) -> list[View]:
        body = self.cage.body
        if body is None or body.kind not in LINEAR:
            return self.views(Place())
        spots = [np.array([x, *body.size[1:] / 2]) for x in stations or [body.length / 2]]
        whole = self._elevation(body, Place(), spots[0], [], whole=True)
        return [whole, *(self._cross_section(body, Place(), spot, []) for spot in spots)]

    def footprint(self) -> Footprint | None:
        body = self.cage.body
        if body is None:
            return None
        element, solids = body.element, body.element.solids
        simple = body.straight or len(element.vertices) <= 8
        if simple or sum(len(solid.triangles) for solid in solids) > _MOST_TRIANGLES:
            area = hull_of(element.vertices[:, :2])
        else:
            lying = [solid.vertices[solid.triangles[np.abs(solid.normals[:, 2]) > 0.05]] for solid in solids]
            area = shapely.union_all(shapely.polygons(np.concatenate(lying)[..., :2]), grid_size=1.0)
        rings = [ring for part in _rings(area) for ring in part]
        return Footprint(rings, float(element.box[1, 2])) if rings else None

    def _elevation(
        self, body: Body, place: Place, spot: Array, marked: list[Bar], whole: bool = False
    ) -> View:
        depth = float(body.size[2])
        start, end = -max(400.0, depth), body.length + max(400.0, depth)
        widest = max(12 * depth, 3000.0) if body.kind == "beam" else max(5 * depth, 1500.0)
        stretch = place.what in _STRETCHES and place.start is not None and place.end is not None
        if stretch:
            assert place.start is not None and place.end is not None
            widest = max(widest, min(place.end - place.start + 2 * depth, 3 * widest))
        if end - start > 1.15 * widest and not whole:
            start = float(np.clip(spot[0] - widest / 2, min(start, spot[0] - depth), end - widest))
            end = start + widest
        above = max(depth, self.cage.stirrups_top)
        box = np.array([[start, -0.45 * depth], [end, above + 0.45 * depth]])
        order = [0, 2, 1] if body.kind == "beam" else [2, 0, 1]
        turn: slice = slice(None) if body.kind == "beam" else slice(None, None, -1)
        plane = Frame(body.frame.world(np.array([0.0, body.size[1] / 2, 0.0])), body.frame.axes[order])
        view = self._view("elevation", plane, box[:, turn], marked, None, self._point(place))
        if stretch:
            a, b = place.start or 0.0, place.end or 0.0
            view.marked_box = _flat(np.array([[a, 0.0], [b, above]])[:, turn])
            view.marked_point = None
            if start <= a and b <= end and b - a > 0.5:
                view.dimensions.append(Dimension([a, -0.2 * depth][turn], [b, -0.2 * depth][turn]))
        if whole:
            ends = ([x, -0.2 * depth][turn] for x in (0.0, body.length))
            view.dimensions.append(Dimension(*ends))
        if body.kind == "beam":
            # Secondary beams stop at the face, so the cut along the axis would miss them.
            beams = [other for other in self.site.neighbours(body, 30) if other.kind == "beam"]
            for y in (-20.0, body.size[1] + 20):
                beside = Frame(body.frame.world(np.array([0.0, y, 0.0])), plane.axes)
                view.beside += self._outlines(beside, box, beams)
        return view

    def _cross_section(self, body: Body, place: Place, spot: Array, marked: list[Bar]) -> View:
        inset = 1.0 if place.what == "cover" else 30.0  # a cut on the end face shows nothing
        beyond = place.what == "cover" and not -1 < spot[0] < body.length + 1
        x = float(spot[0] if beyond else np.clip(spot[0], inset, body.length - inset))
        if place.what == "anchorage":
            x += 30.0 if x < body.length / 2 else -30.0
        elif place.what == "hook":
            x = float(spot[0])  # a tie may lie in the joint, beyond the member's end
        stations = [at for held in self.cage.stirrups for at in held.stations]
        nearest = min(stations, key=lambda at: abs(at - x), default=x)
        if place.what not in _EXACT and abs(nearest - x) < 150:
            x = nearest
        width, depth = body.size[1:].tolist()
        above = max(depth, self.cage.stirrups_top)
        margin = 0.22 * max(width, depth)
        box = np.array([[-margin, -margin], [width + margin, above + margin]])
        view = self._view("section", body.frame.plane(0, x), box, marked, _SLICE, self._point(place))
        view.station = x
        if place.what in ("face", "span_end", "web", "lap"):
            view.marked_point = None  # the bars themselves are marked
        view.dimensions += [
            Dimension((0.0, -margin / 2), (width, -margin / 2)),
            Dimension((-margin / 2, body.soffit(x)), (-margin / 2, body.top(x) + self.slab)),
        ]
        return view

    def _plate(self, body: Body, place: Place, spot: Array, marked: list[Bar]) -> list[View]:
        through = 1 if body.kind == "wall" else 2
        flat = [i for i in range(3) if i != through]
        face = body.frame.plane(through, body.size[through] / 2)
        margin = 0.06 * body.size[flat].max()
        whole = np.array([[-margin, -margin], body.size[flat] + margin])
        title = "elevation" if body.kind == "wall" else "plan"
        overview = self._view(title, face, whole, marked, None, self._point(place))

        # Cut along the marked bar, so that its ends and bends show.
        heading = np.diff(marked[0].line.longest_segment, axis=0)[0] if marked else body.axis
        along, cut = sorted(flat, key=lambda i: -abs(heading @ body.frame.axes[i]))
        if marked and (normal := marked[0].line.normal) is not None:
            cut = int(np.argmax(np.abs(body.frame.axes @ normal)))
            along = next(i for i in (along, *flat) if i != cut)
        shown = [i for i in range(3) if i != cut]
        if not (marked or place.point):  # a cut between two bars would show only those that cross it
            spot[cut] = self._nearest_bar(body, along, cut, spot[cut])
        thickness = body.size[through]
        half = np.minimum(body.size[shown] / 2 + 100, max(450.0, thickness))
        centre = np.clip(spot[shown], half - 100, body.size[shown] - half + 100)
        plane = body.frame.plane(cut, float(np.clip(spot[cut], 1, body.size[cut] - 1)))
        detail = self._view(
            "section", plane, np.array([centre - half, centre + half]), marked, _SLICE, self._point(place)
        )
        return [overview, detail]

    def _nearest_bar(self, body: Body, along: int, across: int, at: float) -> float:
        """The place on one of the body's axes of the nearest bar that runs along another."""
        bars = [held for held in self.cage.bars if abs(held.form.direction @ body.frame.axes[along]) > 0.99]
        places = [float(held.line.longest_segment[0, across]) for held in bars]
        return min(places, key=lambda place: abs(place - at), default=at)

    def _shape(self, place: Place, bar: Bar) -> View:
        """The bar in its own plane, close up on the bend if it is long."""
        point = self._point(place)
        assert point is not None and bar.line.normal is not None
        plane = _facing(bar.line.normal, point, np.diff(bar.line.longest_segment, axis=0)[0])
        box = box_of(plane.local(bar.line.points))[:, :2].clip(-40 * bar.diameter, 40 * bar.diameter)
        view = View("bar", _flat(box + np.array([[-4], [4]]) * bar.diameter), marked_point=(0.0, 0.0))
        view.bars.append(Stroke(plane.local(bar.line.points)[:, :2].tolist(), bar.diameter, marked=True))
        return view

    def _loose(self, place: Place, marked: list[Bar]) -> list[View]:
        marked = marked or [held.bar for held in self.cage.bars]
        if place.what == "bend":
            return [self._shape(place, marked[0])]
        first = marked[0].line
        heading = unit(np.diff(first.longest_segment, axis=0)[0])
        normal = square_to(UP, cross(heading, UP) if abs(heading[2]) < 0.99 else first.normal)
        plane = _facing(normal, first.samples(8).mean(axis=0))
        box = box_of(plane.local(np.concatenate([bar.line.points for bar in marked])))[:, :2]
        return [self._view("elevation", plane, box + np.array([[-500], [500]]), marked, 500.0, None)]

    def _point(self, place: Place) -> Array | None:
        if place.point is None:
            return None
        point = np.array(place.point)
        return self.cage.body.frame.world(point) if self.cage.body else point

    def _view(
        self,
        title: str,
        plane: Frame,
        box: Array,
        marked: list[Bar],
        depth: float | None,
        point: Array | None,
    ) -> View:
        """Concrete is cut by the plane. Bars are drawn within `depth` of it, or all of them for None."""
        body = self.cage.body
        view = View(title, _flat(box))
        near = self.site.near(plane.world_box(np.column_stack([box, [0.0, 0.0]])))
        view.concrete = self._outlines(plane, box, [body] if body else [])
        view.neighbours = self._outlines(plane, box, [other for other in near if other is not body])
        chosen = set(marked)
        bars = [held.bar for held in self.cage.bars if held.bar not in chosen] + marked
        lines = []
        for bar, points, away in within(bars, plane, box):
            if depth is None or (bar in chosen and title == "elevation"):
                lines.append((bar, points[:, :2]))
            elif away <= depth:
                lines += [(bar, np.array(line)) for line in sliced(points.tolist(), depth)]
        simple = simplified([line for _, line in lines])
        view.bars = [
            Stroke(line, b.diameter, b in chosen) for (b, _), line in zip(lines, simple, strict=True)
        ]
        if point is not None:
            view.marked_point = plane.local(point)[:2].tolist()
        return view

    def _outlines(self, plane: Frame, box: Array, bodies: list[Body]) -> list[list[Line]]:
        x0, y0, x1, y1 = _flat(box)
        window = x0 - 50, y0 - 50, x1 + 50, y1 + 50
        return [rings for body in bodies for rings in _cut(body.element, plane, window)]


def _facing(normal: Array, origin: Array, up_if_level: Array = UP) -> Frame:
    up = square_to(normal, UP if abs(normal[2]) < 0.9 else up_if_level)
    return Frame(origin, np.array([cross(up, normal), up, normal]))


def _flat(box: Array) -> tuple[float, float, float, float]:
    x0, y0, x1, y1 = box.ravel().tolist()
    return x0, y0, x1, y1


def _cut(element: Element, plane: Frame, window: Rectangle) -> list[list[Line]]:
    if len(element.solids) > 1 or not (box := element.solids[0].box_square_to(plane)):
        return _rings(element.section(plane).intersection(rectangle_area(window)))
    (x0, y0, z0), (x1, y1, z1) = box
    x0, y0, x1, y1 = max(x0, window[0]), max(y0, window[1]), min(x1, window[2]), min(y1, window[3])
    seen = z0 < 0 <= z1 and x0 < x1 and y0 < y1
    return [[[(x0, y0), (x0, y1), (x1, y1), (x1, y0), (x0, y0)]]] if seen else []


def _rings(area: Area) -> list[list[Line]]:
    """The outline and the holes of each part."""
    parts = [area] if type(area) is shapely.Polygon else shapely.get_parts(area)
    return [
        [
            shapely.get_coordinates(ring).tolist()
            for ring in (shapely.get_rings(one) if one.interiors else [one])
        ]
        for one in (part.simplify(0.3) for part in parts if part.area > 0)
    ]
