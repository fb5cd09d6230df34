"""How the bars lie in a slab, a wall or a footing. Units: mm."""

from dataclasses import dataclass

from checker.model.details import Bars, Detail
from checker.model.facts import flag, number, text
from checker.model.values import Flag, Number, Text

LONGEST_SLAB_CANTILEVER = 20.0  # times its thickness
TWO_WAY = 1.5  # a panel's longer span over its shorter, up to which both surely carry the load
ONE_WAY = 2.0  # from which only the shorter is taken to


@dataclass(kw_only=True)
class Layer(Bars):
    """Parallel bars at one face of a slab, a wall or a footing, where they are weakest; or their absence."""

    diameter: Number = number("mm", "thinnest bar")
    d_max: Number = number("mm", "thickest bar")
    face: Text = text("where it lies", choices=("top", "bottom", "middle", "front", "back"))
    direction: Text = text("x is along the member's length", choices=("x", "y", "vertical", "horizontal"))
    spacing: Number = number("mm", "largest distance between centres, openings and beams left out")
    clear: Number = number("mm", "least clear distance; lapped bars have none", signed=True)
    area: Number = number("mm2/m", "area for each metre of width, where it is least")
    total: Number = number("mm2", "area of the whole row")
    h0: Number = number("mm", "effective depth")
    main: Flag = flag("the bars carry calculated load", missing="bar_function")
    needed: Flag = flag("the member's kind and supports call for bars here", default=False)
    bare: Flag = flag("it stands for concrete that has no such bars; `spacing` is its width", default=False)
    heavy: Flag = flag("it is a strip with much more steel than the rest of its panel", default=False)
    # For the strength: the most area for each metre that may lie where the moment is greatest, and
    # whether the supports show that the greater moment acts in this direction.
    at_peak: Number | None = None
    leads: bool = False


@dataclass(kw_only=True)
class Edge(Detail):
    """Where a panel of a slab meets a beam or a wall that carries it."""

    span: Number = number("mm", "the panel's clear span from this support")
    short_span: Number = number("mm", "the panel's shorter clear span")
    long_span: Number = number("mm", "the panel's longer clear span")
    outer: Flag = flag("the slab ends at this support")
    carries: Flag = flag("the panel's bottom bars span to this support", default=True)
    hogging: Flag = flag("the top of the slab is in tension here", missing="M")
    hogging_length: Number = number("mm", "how far into the panel it is taken to be so")
    span_area: Number = number("mm2/m", "bottom bars that run towards it, at mid-span")
    bottom_area: Number = number("mm2/m", "those of them that pass its face, where they are fewest")
    top_area: Number = number("mm2/m", "top bars that cross its face, where they are fewest")
    top_reach: Number = number("mm", "how far the longest of those run into the panel; 0 for none")
    top_h0: Number = number("mm", "their effective depth")
    direction: str = ""  # of the bars that run towards it, as a layer's
