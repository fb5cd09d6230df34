"""A beam's supports and spans, and which face they put in tension."""

from dataclasses import dataclass

from checker.measure.bodies import Body
from checker.measure.linear.framing import Bearing, Framing
from checker.measure.linear.sections import BeamSection, area_of
from checker.model.details import Span, Support
from checker.model.framing import LONGEST_CANTILEVER, hogging_at, restraint
from checker.model.places import Place
from checker.model.values import Flag, Unknown, assumed, bounds, unknown


@dataclass
class Bay:
    """A span, with what it has at each end: a support, the next beam in line, or neither."""

    start: float
    end: float
    supports: tuple[Support | None, Support | None]
    following: tuple[Body | None, Body | None] = (None, None)
    cantilever: bool = False
    spanning: bool = False  # it has a support at each end, or beyond the beams that follow it

    @property
    def length(self) -> float:
        return self.end - self.start

    def open_end(self, side: int) -> bool:
        """Nothing is modelled there, and it does not look like a cantilever's tip."""
        return not (self.supports[side] or self.following[side] or self.cantilever)

    def hogging(self, x: float) -> Flag:
        return hogging_at((x - self.start) / self.length, self.supports, self.cantilever)

    def span(self) -> Span:
        cantilever: Flag = assumed(True, "cantilever") if self.cantilever else False
        if self.open_end(0) or self.open_end(1):
            cantilever = unknown("support")
        length = Unknown(("shape",), self.length) if any(self.following) else self.length
        place = Place("span", self.start, self.end)
        return Span(place=place, start=self.start, end=self.end, length=length, cantilever=cantilever)


def _support(beam: Body, bearing: Bearing, framing: Framing) -> Support:
    outer = not all(framing.goes_on(beam, bearing))
    free, hogging = restraint(bearing.kind, outer, bool(beam.element.precast))
    if not bearing.certain:
        free = hogging = unknown("M")
    return Support(
        place=Place("support", bearing.start, bearing.end, other=bearing.bodies[0].element.name),
        start=bearing.start,
        end=bearing.end,
        kind=bearing.kind,
        outer=outer,
        free=free,
        hogging=hogging,
    )


def find_bays(beam: Body, section: BeamSection, framing: Framing) -> tuple[list[Support], list[Bay]]:
    bearings = framing.bearings(beam)
    supports = [_support(beam, bearing, framing) for bearing in bearings]
    faces = [0.0, *(face for bearing in bearings for face in (bearing.start, bearing.end)), beam.length]
    ends: list[Support | None] = [None, *supports, None]
    bays = []
    for i in range(len(ends) - 1):
        bay = Bay(faces[2 * i], faces[2 * i + 1], (ends[i], ends[i + 1]))
        # A stub past the last support is no span.
        if bay.length < (1.0 if not supports else 50.0 if all(bay.supports) else section.h / 2):
            continue
        before, after = (
            None if bay.supports[side] else framing.next_beam(beam, bool(side)) for side in (0, 1)
        )
        bay.following = (before, after)
        bay.cantilever = not any(bay.following) and _is_cantilever(bay, section)
        bay.spanning = all(
            support or (other and _leads_to_support(other, beam, framing))
            for support, other in zip(bay.supports, bay.following, strict=True)
        )
        bays.append(bay)
    return supports, bays


def _leads_to_support(beam: Body, came_from: Body, framing: Framing) -> bool:
    seen = {came_from, beam}
    while not framing.bearings(beam):
        ends = (framing.next_beam(beam, False), framing.next_beam(beam, True))
        if not (further := [other for other in ends if other and other not in seen]):
            return False
        beam = further[0]
        seen.add(beam)
    return True


def _is_cantilever(bay: Bay, section: BeamSection) -> bool:
    """Else its other support has been left out of the model."""
    if (bay.supports[0] is None) == (bay.supports[1] is None) or bay.length > LONGEST_CANTILEVER * section.h:
        return False
    root, beyond_tip = (bay.start + 1, bay.end + 1) if bay.supports[0] else (bay.end - 1, bay.start - 1)
    top = area_of(section.layers(root)["top"])
    bottom = area_of(section.layers((bay.start + bay.end) / 2)["bottom"])
    return not section.passing(beyond_tip) and bounds(top)[0] >= bounds(bottom)[0] - 1 and bounds(top)[0] > 0
