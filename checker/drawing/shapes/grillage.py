"""The beams of a floor's plan, each a pair of parallel lines, and the panels that they enclose."""

from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from checker.drawing.shapes.linework import Edge
from checker.model.sheets import Box

# In mm.
_NARROWEST, WIDEST_BEAM = 90.0, 650.0
_SHORTEST = 800.0
_AT_COLUMN = 450.0  # that a beam's lines may stop short of the next beam's
_SMALLEST_PANEL = 550.0  # across

_SLENDER = 2.5  # a beam's length over its width; a stouter box is a column or a label
_RECTANGULAR = 0.85  # of the box round it that a panel fills, though columns and openings cut into it


@dataclass(frozen=True)
class PlanBeam:
    axis: int
    box: Box

    @property
    def width(self) -> float:
        return self.box.turned(self.axis).height


@dataclass(frozen=True)
class Panel:
    box: Box
    regular: bool


def find_beams(edges: Sequence[Edge], scale: float) -> list[PlanBeam]:
    """`scale` is the mm in a drawing unit."""
    beams = []
    for axis in (0, 1):
        along = sorted(
            (e for e in edges if e.axis == axis and e.length * scale > _SHORTEST), key=lambda e: e.at
        )
        for i, first in enumerate(along):
            for second in along[i + 1 :]:
                width, shared = second.at - first.at, first.shares(second.low, second.high)
                if width * scale > WIDEST_BEAM:
                    break
                if width * scale >= _NARROWEST and shared > max(_SHORTEST / scale, _SLENDER * width):
                    box = Box(max(first.low, second.low), first.at, min(first.high, second.high), second.at)
                    beams.append(PlanBeam(axis, box.turned(axis)))
    return beams


def find_panels(beams: Sequence[PlanBeam], scale: float) -> list[Panel]:
    """From the bottom left."""
    reach = _AT_COLUMN / scale
    strips = [shapely.box(*beam.box.turned(beam.axis).grown(reach, 0).turned(beam.axis)) for beam in beams]
    panels = []
    for part in shapely.get_parts(shapely.union_all(strips)) if strips else ():
        for ring in part.interiors:
            box = Box(*ring.bounds)
            if min(box.width, box.height) * scale >= _SMALLEST_PANEL:
                panels.append(Panel(box, shapely.Polygon(ring).area > _RECTANGULAR * box.width * box.height))
    return sorted(panels, key=lambda panel: (round(panel.box.y0 / reach), panel.box.x0))
