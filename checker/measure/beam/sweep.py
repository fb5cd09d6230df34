"""The bars that one face of a span has, from end to end."""

from dataclasses import dataclass, replace

from checker.measure.linear.arrangement import Arrangement
from checker.measure.linear.continuity import Stretch, sweep
from checker.measure.linear.sections import BeamSection, area_of
from checker.measure.linear.spans import Bay
from checker.measure.linear.strands import Spot, Strand
from checker.model.values import Number, between, bounds, either

_AT_STEP = 150.0  # mm from a step, within which the bars of one level stop at their cover


@dataclass(frozen=True)
class Part:
    """A stretch of a face. Lapped pairs count once."""

    start: float
    end: float
    spots: list[Spot]
    doubtful: list[Spot]  # as in `Stretch`
    doubt: str = ""

    @property
    def count(self) -> Number:
        return between(len(self.spots), len(self.spots) + len(self.doubtful), self.doubt)

    @property
    def area(self) -> Number:
        if not self.doubtful:
            return area_of(self.spots)
        return either([area_of(self.spots + self.doubtful), area_of(self.spots)], self.doubt)

    @property
    def steel(self) -> tuple[int, int]:
        """For comparing parts: the least and the most area that it may have."""
        low, high = bounds(self.area)
        return round(low), round(high)

    @property
    def strands(self) -> tuple[set[Strand], set[Strand]]:
        return {spot.strand for spot in self.spots}, {spot.strand for spot in self.doubtful}

    def only(self, strands: set[Strand]) -> "Part":
        spots, doubtful = ([s for s in some if s.strand in strands] for some in (self.spots, self.doubtful))
        return replace(self, spots=spots, doubtful=doubtful)


def sweep_faces(bay: Bay, bars: Arrangement, section: BeamSection) -> dict[str, list[Part]]:
    start, end = bay.start, bay.end
    # At a free end the bars stop at their cover, or turn down before it.
    free = min(section.h / 2, bay.length / 4)
    start += 0.0 if bay.supports[0] or bay.following[0] else free
    end -= 0.0 if bay.supports[1] or bay.following[1] else free
    faces: dict[str, list[Part]] = {"bottom": [], "top": []}
    for stretch in sweep(bars.strands, start, end, section.changes, section.h / 2, laps=bars.pairs):
        for role, part in _parts(stretch, bars, section).items():
            parts = faces[role]
            if parts and parts[-1].strands == part.strands:
                parts[-1] = replace(parts[-1], end=part.end)
            else:
                parts.append(part)
    return {role: [p for p in parts if not _at_step(p, section)] for role, parts in faces.items()}


def _parts(stretch: Stretch, bars: Arrangement, section: BeamSection) -> dict[str, Part]:
    x = stretch.middle
    spots = [
        spot
        for strand in stretch.bars + stretch.doubtful
        if ((spot := strand.at(x)).parallel or strand.held.role != "bent-up") and section.embeds(x, spot.z)
    ]
    parts = {}
    for role, layer in section.layers(x, spots).items():
        face = [spot for spot in spots if spot in layer]
        running = bars.once([spot for spot in face if spot.strand not in stretch.doubtful], x)
        doubtful = [spot for spot in face if spot.strand in stretch.doubtful]
        parts[role] = Part(stretch.start, stretch.end, running, doubtful, stretch.doubt)
    return parts


def _at_step(part: Part, section: BeamSection) -> bool:
    return any(x - _AT_STEP < part.start and part.end < x + _AT_STEP for x in section.steps)
