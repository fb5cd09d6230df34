"""Draws plans, footings, stairs and small tables from their figures, in any drafter's manner."""

import math
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from drafting import Sheet

Mesh = tuple[int, int]  # diameter and spacing


@dataclass
class Footing:
    title: str = "MÓNG M1"
    b: int = 1500
    length: int = 1800
    h: int = 400
    along: Mesh | None = (12, 150)  # the bottom bars along its length
    across: Mesh | None = (10, 200)
    top: Mesh | None = None
    edge: int | None = None  # the depth at the edges of a sloping one
    column: int = 300
    starters: tuple[int, int] | None = (4, 16)
    depth_in: int | None = None  # of the starters; down to the mat if not given
    foot: int = 300
    cover: int = 50
    cover_dimensioned: bool = False
    piles: bool = False
    ties: bool = True  # those of the column's stub are called out
    label: str = "7"


@dataclass
class Grid:
    """Beams on grid lines, with a column at each crossing."""

    xs: tuple[int, ...] = (0, 4000, 8000, 12000)
    ys: tuple[int, ...] = (0, 3600, 7200)
    beam: int = 220


@dataclass
class SlabPlan(Grid):
    title: str = "MẶT BẰNG THÉP SÀN"
    tag: str = "hs=120"
    x_bars: Mesh = (8, 200)
    y_bars: Mesh = (10, 150)
    top: Mesh = (10, 200)
    reach: int = 900  # of the top bars, from a beam's face
    two_plans: bool = False
    spread: bool = False  # each bar has a distribution line
    bare: tuple = ()  # (column, row, axis) of the panels' bottom bars that are left out
    no_top: tuple = ()  # (axis, grid line, panel along it) of the top bars that are left out
    openings: tuple = ()  # (column, row)
    texts: dict = field(default_factory=dict)  # by (column, row)


class PlateSheet(Sheet):
    def mesh(self, bars: Mesh, mark: str, tip, elbow) -> None:
        self.callout(self.size("", bars[0]), self.pitch(bars[1]), mark, tip, elbow)

    def table(self, title: str, rows: list[list], x: float = 0) -> None:
        h = self.letter
        xs = [
            x,
            *(
                x + at
                for at in accumulate(
                    h * (max(len(str(c)) for c in cells) + 3) for cells in zip(*rows, strict=True)
                )
            ),
        ]
        self.text(title, (x, self.y), 1.3)
        top = self.y - 1.5 * h
        for i, row in enumerate(rows):
            self.line([(x, top - 3 * h * i), (xs[-1], top - 3 * h * i)], "notes")
            for cell, left in zip(row, xs, strict=False):
                if cell != "":
                    self.text(str(cell), (left + h, top - 3 * h * i - 2 * h))
        self.y = top - 3 * h * len(rows)
        self.line([(x, self.y), (xs[-1], self.y)], "notes")
        for left in xs:
            self.line([(left, top), (left, self.y)], "notes")
        self.y -= 12 * h

    def footing(self, one: Footing) -> None:
        """Its plan, with its section to the right."""
        h = self.letter
        base = self.y - max(one.b, one.h + 1400) - 10 * h
        self._footing_plan(one, base)
        self._footing_section(one, one.length + 34 * h, base)
        self.y = base - 24 * h - 500

    def _footing_plan(self, one: Footing, y: float) -> None:
        h, c = self.letter, one.cover
        self.box(0, y, one.length, y + one.b, "concrete")
        x0, y0 = (one.length - one.column) / 2, y + (one.b - one.column) / 2
        self.box(x0, y0, x0 + one.column, y0 + one.column, "concrete")
        if one.along:
            self.line([(c, y + 0.2 * one.b), (one.length - c, y + 0.2 * one.b)], "bars")
            self.mesh(
                one.along, "1", (0.9 * one.length, y + 0.2 * one.b), (one.length + 2 * h, y + 0.05 * one.b)
            )
        if one.across:
            self.line([(0.8 * one.length, y + c), (0.8 * one.length, y + one.b - c)], "bars")
            self.mesh(
                one.across, "2", (0.8 * one.length, y + 0.8 * one.b), (one.length + 2 * h, y + 0.95 * one.b)
            )
        for x in (-2 * h, one.length + 0.6 * h):
            self.text(one.label, (x, y + one.b / 2))
        self.dimension((0, y), (one.length, y), y - 3 * h)
        self.dimension((0, y), (0, y + one.b), -5 * h, upright=True)
        self.title(one.title, one.length / 2, y - 8 * h, y + one.b + 5 * h)

    def _footing_section(self, one: Footing, x: float, y: float) -> None:
        h, c, right, top = self.letter, one.cover, x + one.length, y + one.h
        near, far = x + (one.length - one.column) / 2, x + (one.length + one.column) / 2
        edge = y + (one.edge or one.h)
        outline = [(near, top + 1200), (near, top), (x, edge), (x, y), (right, y), (right, edge), (far, top)]
        self.line([*outline, (far, top + 1200)], "concrete")
        self._break(near, far, top + 1200)
        self.line(
            [(x, y), (x - 100, y), (x - 100, y - 100), (right + 100, y - 100), (right + 100, y), (right, y)],
            "concrete",
        )
        for pile in (x + 150, right - 400) if one.piles else ():
            self.line([(pile, y - 450), (pile, y - 100)], "concrete")
            self.line([(pile + 250, y - 450), (pile + 250, y - 100)], "concrete")
        if one.along:
            self.line(
                [(x + c, y + c + 120), (x + c, y + c), (right - c, y + c), (right - c, y + c + 120)], "bars"
            )
            self.mesh(one.along, "1", (right - c - 130, y + c), (right + 3 * h, y - 2 * h))
        dots = [x + c + 40 + i * (one.length - 2 * c - 80) / 6 for i in range(7)]
        for at in dots if one.across else ():
            self.dot((at, y + c + 24), 12)
        if one.across:
            self.mesh(one.across, "2", (dots[-2], y + c + 24), (right + 3 * h, y + 3 * h))
        if one.top:
            self.line([(x + c, top - c), (right - c, top - c)], "bars")
            self.mesh(one.top, "5", (right - 250, top - c), (right + 3 * h, top + 4 * h))
        if one.starters:
            self._starters(one, near, far, top)
        self.dimension((x, y), (right, y), y - 500 - 2 * h)
        self.dimension((x, y), (near, top), x - 100 - 7 * h, upright=True)
        if one.edge:
            self.dimension((x, y), (x, edge), x - 100 - 4 * h, upright=True)
        if one.cover_dimensioned:
            self.dimension((x + 250, y), (x + 250, y + c), x - 100 - h, upright=True)
        self.title(f"{one.label}-{one.label}", (x + right) / 2, y - 500 - 6 * h, top + 1200 + 5 * h)

    def _starters(self, one: Footing, near: float, far: float, top: float) -> None:
        low = top - (one.depth_in or one.h - one.cover - 50)
        for at, side in ((near + 40, -1), (far - 40, 1)):
            self.line(
                [(at, top + 1100), (at, low), *([(at + side * one.foot, low)] if one.foot else [])], "bars"
            )
        for level in (top + 150, top + 350, top + 550):
            self.line([(near + 25, level), (far - 25, level)], "stirrups")
        elbow = far + 3 * self.letter
        self.callout(self.size(*one.starters), "", "3", (far - 40, top + 950), (elbow, top + 1150))
        if one.ties:
            self.callout(
                self.size("", 6), self.pitch(200), "4", ((near + far) / 2, top + 550), (elbow, top + 720)
            )

    def _grid(self, grid: Grid, x: float, y: float, columns=None) -> None:
        """Its axes and their dimensions, and a column at each crossing or at those that are given."""
        h, xs, ys = self.letter, [x + at for at in grid.xs], [y + at for at in grid.ys]
        for at in xs:
            self.line([(at, ys[0] - 1000), (at, ys[-1] + 400)], "axis")
        for at in ys:
            self.line([(xs[0] - 1000, at), (xs[-1] + 400, at)], "axis")
        for a, b in pairwise(xs):
            self.dimension((a, ys[0] - 900), (b, ys[0] - 900), ys[0] - 900 - 2 * h)
        for a, b in pairwise(ys):
            self.dimension((xs[0] - 900, a), (xs[0] - 900, b), xs[0] - 900 - 2 * h, upright=True)
        for cx, cy in [(a, b) for a in grid.xs for b in grid.ys] if columns is None else columns:
            self.box(x + cx - 200, y + cy - 150, x + cx + 200, y + cy + 150, "concrete")

    def _plan_title(self, text: str, grid: Grid, x: float, y: float) -> None:
        middle = x + (grid.xs[0] + grid.xs[-1]) / 2
        self.title(
            text, middle, y + grid.ys[0] - 1000 - 7 * self.letter, y + grid.ys[-1] + 900 + 4 * self.letter
        )

    def _next_plan(self, grid: Grid) -> float:
        base = self.y - grid.ys[-1] - 900 - 8 * self.letter
        self.y = base - 1000 - 30 * self.letter
        return base

    def framing_plan(self, title: str, grid: Grid, beams: list[tuple], marks: list[tuple] = ()) -> None:
        """Each beam is its label, its two ends and its width. Each mark is a text and where it stands."""
        y = self._next_plan(grid)
        self._grid(grid, 0, y)
        for label, (x0, y0), (x1, y1), width in beams:
            dx, dy = (0, width / 2) if y0 == y1 else (width / 2, 0)
            for side in (-1, 1):
                self.line(
                    [(x0 + side * dx, y + y0 + side * dy), (x1 + side * dx, y + y1 + side * dy)], "concrete"
                )
            off = width / 2 + self.letter
            middle = (0.7 * x0 + 0.3 * x1 - off * (y0 != y1), y + (y0 + y1) / 2 + off * (y0 == y1))
            self.text(label, middle, centred=True, angle=90 * (y0 != y1))
        for text, (mx, my) in marks:
            self.text(text, (mx, y + my))
        self._plan_title(title, grid, 0, y)

    def foundation_plan(self, grid: Grid, footings: list[tuple], side: int = 1500) -> None:
        """Each footing is its label and its centre."""
        y = self._next_plan(grid)
        self._grid(grid, 0, y)
        for label, (cx, cy) in footings:
            self.box(cx - side / 2, y + cy - side / 2, cx + side / 2, y + cy + side / 2, "concrete")
            self.text(label, (cx + 250, y + cy + 300))
        self._plan_title("MẶT BẰNG MÓNG", grid, 0, y)

    def slab_plan(self, plan: SlabPlan, faces: tuple[str, ...] = ("bottom", "top"), columns=None) -> None:
        y = self._next_plan(plan)
        groups = [(face,) for face in faces] if plan.two_plans else [faces]
        for number, shown in enumerate(groups):
            x = number * (plan.xs[-1] - plan.xs[0] + 3000 + 20 * self.letter)
            self._grid(plan, x, y, columns)
            self._panels(plan, x, y, "bottom" in shown)
            if "top" in shown:
                self._top_bars(plan, x, y)
            suffix = {("bottom",): " LỚP DƯỚI", ("top",): " LỚP TRÊN"}.get(shown, "")
            self._plan_title(plan.title + suffix, plan, x, y)

    def _panels(self, plan: SlabPlan, x: float, y: float, with_bars: bool) -> None:
        half = plan.beam / 2
        self.box(
            x + plan.xs[0] - half,
            y + plan.ys[0] - half,
            x + plan.xs[-1] + half,
            y + plan.ys[-1] + half,
            "concrete",
        )
        for i, (left, right) in enumerate(pairwise(plan.xs)):
            for j, (low, high) in enumerate(pairwise(plan.ys)):
                x0, y0, x1, y1 = x + left + half, y + low + half, x + right - half, y + high - half
                self.box(x0, y0, x1, y1, "hidden")
                if (i, j) in plan.openings:
                    self.line([(x0, y0), (x1, y1)], "concrete")
                    self.line([(x0, y1), (x1, y0)], "concrete")
                    continue
                if text := plan.texts.get((i, j), plan.tag if i == j == 0 else ""):
                    self.text(text, (x0 + 0.62 * (x1 - x0), y0 + 0.72 * (y1 - y0)))
                for axis, bars in enumerate((plan.x_bars, plan.y_bars) if with_bars else ()):
                    if (i, j, axis) not in plan.bare:
                        along, across = ((x0, x1), (y0, y1))[axis], ((x0, x1), (y0, y1))[1 - axis]
                        ends = (along[0] - plan.beam + 40, along[1] + plan.beam - 40)
                        at = across[0] + (0.38 + 0.04 * ((i + j) % 2)) * (across[1] - across[0])
                        self._plan_bar(plan, bars, axis, ends, at, across, hooked=True)

    def _top_bars(self, plan: SlabPlan, x: float, y: float) -> None:
        half = plan.beam / 2
        lines = ([x + at for at in plan.xs], [y + at for at in plan.ys])
        for axis in (0, 1):
            for n, line in enumerate(lines[axis]):
                for k, (low, high) in enumerate(pairwise(lines[1 - axis])):
                    beside = [
                        (m, k)[:: 1 - 2 * axis] if 0 <= m < len(lines[axis]) - 1 else None for m in (n - 1, n)
                    ]
                    solid = [panel is not None and panel not in plan.openings for panel in beside]
                    if any(solid) and (axis, n, k) not in plan.no_top:
                        reach = [half + plan.reach if there else half - 30 for there in solid]
                        at, ends = low + 0.58 * (high - low), (line - reach[0], line + reach[1])
                        self._plan_bar(
                            plan, plan.top, axis, ends, at, (low + half, high - half), hooked=False
                        )

    def _plan_bar(self, plan: SlabPlan, bars: Mesh, axis: int, ends, at: float, spread, hooked: bool) -> None:
        """A bottom bar ends in hooks and a top bar in legs. Its callout is written along it."""

        def point(along: float, across: float) -> tuple[float, float]:
            return (along, across)[:: 1 - 2 * axis]

        h, (start, end) = self.letter, ends
        turn = [(90, 60), (0, 60)] if hooked else [(0, -90)]
        points = [(start + a, at + b) for a, b in turn] + [(start, at), (end, at)]
        self.line([point(*p) for p in points + [(end - a, at + b) for a, b in turn[::-1]]], "bars")
        middle = start + ((0.25 if axis else 0.55) if hooked else 0.5) * (end - start)
        text = self.size("", bars[0]) + self.pitch(bars[1])
        self.text(text, point(middle, at + (1 - 2 * axis) * 0.9 * h), centred=True, angle=90 * axis)
        if plan.spread:
            cross = start + (0.8 if hooked else 0.9) * (end - start)
            self.line([point(cross, spread[0]), point(cross, spread[1])], "dimensions")
            self.circle(point(cross, at), 0.4 * h, "dimensions")
            for stop in spread:
                tick = [point(cross + side * 0.3 * h, stop + side * 0.3 * h) for side in (-1, 1)]
                self.line(tick, "dimensions")

    def stair(
        self, title: str = "MẶT CẮT VẾ THANG VT1", waist: int = 140, main: Mesh = (12, 150), gap=None
    ) -> None:
        """Ten steps between two landings. Over the stretch `gap` of the run, it has no main bars."""
        h, run, rise = self.letter, 2700, 1600
        y, slope = self.y - rise - 16 * h, rise / run
        cos = 1 / math.hypot(1, slope)
        drop = waist / cos

        def level(x: float, above: float) -> float:
            return y - drop + above / cos + x * slope

        steps = [(run * (i + back) / 10, y + rise * (i + 1) / 10) for i in range(10) for back in (0, 1)]
        self.line([(-1200, y), (0, y), *steps, (run + 1200, y + rise)], "concrete")
        foot, head = (drop - waist) / slope, run + (drop - waist) / slope
        soffit = [
            (-1200, y - waist),
            (foot, y - waist),
            (head, y + rise - waist),
            (run + 1200, y + rise - waist),
        ]
        self.line([(-1200, y), *soffit, (run + 1200, y + rise)], "concrete")
        for start, end in ((0, gap[0]), (gap[1], run)) if gap else ((0, run),):
            self.line([(start, level(start, 26)), (end, level(end, 26))], "bars")
        dots = range(150, run, 200)
        for x in dots:
            self.dot((x, level(x, 50)), 9)
        self.line([(1900, level(1900, waist - 26)), (run, level(run, waist - 26))], "bars")
        self.mesh(main, "1", (450, level(450, 26)), (1000, level(450, 0) - 2 * h))
        self.mesh(
            (8, 200), "2", (dots[10], level(dots[10], 50)), (dots[10] + 500, level(dots[10], 0) - 3 * h)
        )
        self.mesh((10, 200), "3", (2250, level(2250, waist - 26)), (2350, y + rise + 5 * h))
        self.text(f"Bản thang dày {waist}", (-1000, y + rise))
        self.dimension((0, y - 300), (run, y - 300), y - 400 - 3 * h)
        self.dimension((run + 1200, y), (run + 1200, y + rise), run + 1200 + 4 * h, upright=True)
        self.title(title, run / 2, y - 400 - 8 * h, y + rise + 11 * h)
        self.y = y - 400 - 26 * h
