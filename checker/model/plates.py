"""How the bars lie in a slab, a wall or a footing. Units: mm."""

from dataclasses import dataclass

from checker.model.details import Bars, Detail
from checker.model.facts import flag, number, text
from checker.model.values import Flag, Number, Text


@dataclass(kw_only=True)
class Layer(Bars):
    """A row of parallel bars at one face of a slab, a wall or a footing."""

    diameter: Number = number("mm", "thinnest bar")
    d_max: Number = number("mm", "thickest bar")
    face: Text = text("where it lies", choices=("top", "bottom", "middle", "front", "back"))
    direction: Text = text("x is along the member's length", choices=("x", "y", "vertical", "horizontal"))
    spacing: Number = number("mm", "largest distance between centres, openings and beams left out")
    clear: Number = number("mm", "least clear distance; lapped bars have none", signed=True)
    area: Number = number("mm2/m", "area for each metre of width")
    total: Number = number("mm2", "area of the whole row")
    h0: Number = number("mm", "effective depth")
    main: Flag = flag("the bars carry calculated load", missing="bar_function")


@dataclass(kw_only=True)
class Edge(Detail):
    """Where a panel of a slab meets a beam or a wall that carries it."""

    span: Number = number("mm", "the panel's clear span from this support")
    short_span: Number = number("mm", "the panel's shorter clear span")
    long_span: Number = number("mm", "the panel's longer clear span")
    outer: Flag = flag("the slab ends at this support")
    span_area: Number = number("mm2/m", "bottom bars that run towards it, at mid-span")
    bottom_area: Number = number("mm2/m", "those of them that pass its face")
    top_area: Number = number("mm2/m", "top bars that cross its face")
    top_reach: Number = number("mm", "how far the longest of those run into the panel; 0 for none")
