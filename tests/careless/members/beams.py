"""A beam on columns: single, continuous or cantilevered."""

from dataclasses import dataclass, replace

from modelling import Concrete, rectangle

from careless.codes import area
from careless.members.spans import leg, middle
from careless.needs import Area, Count, Cover, LinkArea, LinkDiameter, LinkSpacing, Zone
from careless.parts import BOTTOM, TOP, Bar, Links, spread

COVER, LINK = 30, 8
INSET = COVER + LINK + 4  # To the main bars, which sit in the bends of the links.
TOP_LEG, BOTTOM_LEG = 60, 105  # From the far side of an end column.
TIP_COVER = 45


@dataclass(frozen=True)
class Section:
    """`drop` lowers the top of the cage, to pass under the bars of a beam that crosses it."""

    b: float
    h: float
    top: float
    bottom: float
    bottom_count: int
    close: float
    drop: float = 0

    @property
    def top_level(self):
        return self.h / 2 - INSET - self.top / 2 - self.drop

    @property
    def bottom_level(self):
        return INSET + self.bottom / 2 - self.h / 2

    @property
    def depth(self):
        return self.h / 2 + min(self.top_level, -self.bottom_level)

    @property
    def wide(self):
        """The spacing of links in mid-span: within half the depth, whatever the shear."""
        return min(0.48 * self.depth, 200)


def choose_section(building, spans, h, drop=0):
    rng, code = building.rng, building.code
    b = rng.choice((250, 280))
    least = 1.1 * code.least_ratio * b * h
    top = rng.choice([d for d in (14, 16, 18, 20) if 2 * area(d) >= least])
    embedded = spans.support - BOTTOM_LEG
    fitting = [d for d in (12, 14, 16, 18, 20) if leg(code.anchorage(d), embedded, d) <= h - 130 - drop]
    bottom, count = rng.choice([(d, n) for d in fitting for n in (2, 3) if n * area(d) >= least])
    return Section(b, h, top, bottom, count, rng.choice((100, 125, 150)), drop)


def beam(building, name, place, spans, section):
    """`place` is on its top, at the inner face of the first column. Gives its bars and its links."""
    axes = place.moved(0, 0, -section.h / 2)
    ends = axes.origin, axes.point(spans.inner_end, 0, 0)
    concrete = Concrete("IfcBeam", name, *ends, rectangle(section.b, section.h))
    building.concrete.append(concrete)

    run = building.run("beam", (name,), "main bars", axes, section.h)
    add_bottom_bars(run, building.code, spans, section)
    add_top_bars(run, building.code, spans, section)
    run.needs += bar_needs(building.code, spans, section)

    y, z = section.b / 2 - COVER, section.h / 2 - COVER
    links = Links(
        "beam", (name,), concrete, (-y, -z, y, z - section.drop), LINK, link_stations(spans, section)
    )
    links.needs += link_needs(building.code, spans, section)
    building.links.append(links)
    return run, links


def anchored(spans, level, diameter, setback, bend):
    """A bar from end to end, with a leg of `bend` in each end column."""
    bar = Bar(setback - spans.support, spans.end - setback, 0, level, diameter, ((0, bend),), ((0, bend),))
    return replace(bar, end=spans.end - TIP_COVER, end_bend=()) if spans.overhang else bar


def add_bottom_bars(run, code, spans, section):
    d = section.bottom
    bend = leg(code.anchorage(d), spans.support - BOTTOM_LEG, d)
    bar = anchored(spans, section.bottom_level, d, BOTTOM_LEG, bend)
    y = section.b / 2 - INSET - d / 2
    places = (-y, y) if section.bottom_count == 2 else (-y, 0, y)
    run.add("bottom bars", [bar.shifted(across=at) for at in places])


def add_top_bars(run, code, spans, section):
    d = section.top
    bend = leg(code.anchorage(d, poor_bond=True), spans.support - TOP_LEG, d)
    bar = anchored(spans, section.top_level, d, TOP_LEG, -bend)
    if spans.overhang:
        bar = replace(bar, end_bend=((0, 150 - section.h),))
    y = section.b / 2 - INSET - d / 2
    run.add("top bars", [bar.shifted(across=at) for at in (-y, y)])
    for number, strip in enumerate(spans.strips(1 / 3), 1):
        run.add(f"extra top bar over support {number}", [bar.cut(*strip)])


def link_stations(spans, section):
    stations = []
    for start, end in spans.clear:
        first, last = middle(start, end, 0.5)
        stations += spread(start + 50, first, section.close)
        stations += spread(first, last, section.wide)[1:-1]
        stations += spread(last, end - 50, section.close)
    if spans.overhang:
        stations += spread(spans.root + 50, spans.end - 80, section.close)
    return stations


def bar_needs(code, spans, section):
    least = code.least_ratio * section.b * (section.depth - INSET)
    width = (-section.b / 2, section.b / 2)
    needs = [Cover(20)]
    for start, end in spans.clear:
        needs.append(Area(Zone("least bottom steel", middle(start, end, 0.5), width, BOTTOM), least))
        run_on = Zone("bottom bars into the supports", (start, end), width, BOTTOM, code.least_bearing)
        needs += [Area(run_on, code.beam_share_into_support * least), Count(run_on, code.least_beam_bars)]
    for face in spans.faces:
        if face.must_hog:
            stretch = face.stretch(0.6 if face.overhang else 0.05)
            needs.append(Area(Zone("anchored top steel", stretch, width, TOP, code.least_anchorage), least))
    return needs


def link_needs(code, spans, section):
    stretches = [*spans.clear, (spans.root, spans.end)] if spans.overhang else spans.clear
    needs = [LinkSpacing(stretch, code.link_spacing(section.h - INSET)) for stretch in stretches]
    if code.least_beam_link:
        needs.append(LinkDiameter(code.least_beam_link))
    if code.least_link_ratio:
        needs += [LinkArea(stretch, code.least_link_ratio * section.b) for stretch in stretches]
    return needs
