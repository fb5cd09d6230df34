"""Makes a slab from its section: the thickness, and the size and spacing of its bars."""

import math

from checker.cad.sheet import Circle, Index
from checker.drawing.members.beam.beams import span_of
from checker.drawing.members.cover import add_covers
from checker.drawing.members.detailed import Detailed, bar_run, finish
from checker.drawing.members.elevation import Elevation
from checker.drawing.members.framing import find_bays
from checker.drawing.members.marks import complete_by_mark, mark_diameters
from checker.drawing.members.shapes import shape_of
from checker.drawing.members.slab.bare import add_bare_layers
from checker.drawing.members.slab.edges import add_edges
from checker.drawing.members.slab.layers import add_layers
from checker.drawing.members.slab.steel import SlabBars, SlabSteel
from checker.drawing.notes.notes import Notes
from checker.drawing.shapes.bands import Band
from checker.drawing.texts.survey import Callout
from checker.drawing.views.loose import bar_of
from checker.model.sheets import Box, Region
from checker.model.values import between, bounds

_USUAL_THICKNESS = 120.0  # mm, to tell the unit of a section's dimensions
_THIN = 8.0  # its length over its depth: a footing is stouter


def is_slab(band: Band, dots: Index[Circle]) -> bool:
    """All its bars are given by spacing, and none of them is a stirrup."""
    if any(title.kind == "slab" and title.worded for title in band.titles):
        return True
    called = [callout for callout in band.callouts if not callout.bare]
    if not called or any(title.kind == "beam" for title in band.titles):
        return False
    spaced = all(callout.spaced and not callout.dimension for callout in called)
    return (
        spaced
        and band.high - band.low > _THIN * band.main.depth
        and sum(band.holds(dot.centre) for dot in dots(band.box)) >= 4
    )


def read_slab(band: Band, dots: Index[Circle], notes: Notes) -> Detailed:
    title = band.titles[0]
    detailed = Detailed.titled(band.survey, title, title.name or f"{title.label}-{title.label}".upper())
    complete_by_mark([*band.callouts, *band.pulled])
    bays = find_bays(band)
    view = Elevation(band, [], usual_depth=_USUAL_THICKNESS)
    member = detailed.add("slab", Region(band.survey.sheet, band.box, band.view), title.storey)
    member.h, member.length = (
        view.depth((band.main.low + band.main.high) / 2),
        view.ruler.length(band.low, band.high),
    )
    member.spans = [span_of(view, bay, False) for bay in bays if all(bay.ends)]

    layers: dict[object, SlabBars] = {}
    for callout in (*band.callouts, *band.pulled):
        spec = callout.specs[0]
        if not spec.diameter:
            continue
        role = _pointed_at(band, callout, dots)
        layer = layers.setdefault(spec.mark or (spec, role), SlabBars(spec, role, []))
        layer.callouts.append(callout)
        # The bar that is pulled out shows its ends; those in place hide one another.
        if callout in band.pulled and (path := bar_of(callout, band.linework, 0)):
            layer.pulled.append(shape_of(path, band))
        detailed.mention(spec, (0, math.inf), view.place("bars", callout.box, [callout]), repeats=True)
        callout.read = True
    for layer in layers.values():
        place = view.place("bars", layer.callouts[0].box, layer.callouts)
        layer.run = run = bar_run(layer.spec, layer.role, place, band.survey)
        if layer.spec.spacings:
            layer.partners = [
                other for other in layers.values() if other is layer or _alternate(layer, other)
            ]
            run.combined_spacing = bounds(run.spacing)[0] / len(layer.partners)
            if any(
                not (layer.reaches and other.reaches) for other in layers.values() if _rivals(layer, other)
            ):
                run.combined_spacing = between(bounds(run.spacing)[0] / 2, bounds(run.spacing)[0], "bar_ends")
        member.bars.append(run)
    detailed.complete = False
    add_covers(member, [], notes)
    add_layers(member, view, list(layers.values()), dots)
    steel = SlabSteel(view, list(layers.values()))
    add_edges(member, steel, bays, dots)
    add_bare_layers(member, steel, bays, dots)
    member.unmeasured["laps"] = "lap"
    member.restatements = mark_diameters(detailed)
    finish(member, notes)
    return detailed


def _pointed_at(band: Band, callout: Callout, dots: Index[Circle]) -> str:
    """Dots are the bars across the section, which may be at either face."""
    tips = [tip for tip in callout.tips if band.holds(tip)]
    if not tips:
        return "other"
    reach = 0.2 * callout.height
    if all(
        any(abs(dot.centre[0] - tip[0]) < reach / 2 + dot.radius / 2 for dot in dots(Box.at(tip, reach)))
        for tip in tips
    ):
        return "horizontal"
    panel = band.panel(tips[0][0])
    return "top" if tips[0][1] > panel.bottom + panel.depth / 2 else "bottom"


def _rivals(layer: SlabBars, other: SlabBars) -> bool:
    one_face = layer.role == other.role and layer.role in ("top", "bottom")
    return other is not layer and one_face and layer.spec.spacings == other.spec.spacings


def _alternate(layer: SlabBars, other: SlabBars) -> bool:
    """Two marks at one face and one spacing, over the same stretch, lie between each other."""
    return _rivals(layer, other) and any(
        min(b, d) - max(a, c) > 0.7 * min(b - a, d - c) for a, b in layer.reaches for c, d in other.reaches
    )
