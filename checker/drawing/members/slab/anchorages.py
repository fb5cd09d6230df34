"""How far the bars of a slab's section run past the faces of its supports."""

from checker.drawing.members.detailed import described
from checker.drawing.members.fit import less, one_of
from checker.drawing.members.lengths import past_face
from checker.drawing.members.shapes import DrawnBars
from checker.drawing.members.slab.steel import SlabBars, SlabSteel, any_depth
from checker.drawing.members.slab.supports import BY_SUPPORTS
from checker.model.details import Anchorage
from checker.model.members import Member
from checker.model.plates import Edge
from checker.model.values import Flag, Number, Unknown, assumed, bounds, known

_LEAST_IN_SPAN = 3.0  # times the thickness; a shorter end belongs to the span beyond the support


def add_anchorages(member: Member, steel: SlabSteel, edge: Edge, face: float, sign: int) -> None:
    """`sign` points from the support into the panel."""
    simple: Flag = assumed(True, BY_SUPPORTS) if known(edge.hogging) is False else False
    faces = [("bottom", edge.bottom_area, simple)] if edge.carries else []
    if not simple:
        faces.append(("top", edge.top_area, edge.hogging))
    for role, area, tension in faces:
        if isinstance(area, Unknown):
            member.unmeasured.setdefault("anchorages", area.missing[0])
        for bars in steel.sure(face - sign * steel.view.slack, role):
            if ends := _ends(steel, bars, face, sign):
                anchorage = _anchorage(member, steel, bars, face, edge)
                anchorage.length = one_of([length for length, _ in ends], "bar_ends")
                anchorage.hook = one_of([hook for _, hook in ends], "bar_ends")
                anchorage.tension, anchorage.free = tension, simple
                member.anchorages.append(anchorage)


def _ends(steel: SlabSteel, bars: SlabBars, face: float, sign: int) -> list[tuple[Number, Number]]:
    """The length and the hook past the face, for each line that may be these bars."""
    view, depth = steel.view, steel.view.band.main.depth
    drawn = [(shape, shape) for shape in bars.pulled] or steel.in_place(bars)
    found: list[tuple[Number, Number]] = []
    for line, whole in drawn:
        behind, ahead = line.box.range(0)[::sign]
        if sign * (face - behind) <= 0 or sign * (ahead - face) < _LEAST_IN_SPAN * depth:
            continue
        # Where it touches another bar's line, only its straight part is surely its own.
        alone = bool(bars.pulled) or len(steel.runs_of(whole)) == 1
        bar = DrawnBars(bars.spec, bars.callouts, bars.role, whole if alone else line, not bars.pulled)
        length, hook = past_face(view, bar, face, -sign)
        if not alone:
            length, hook = Unknown(("bar_ends",), bounds(length)[0]), Unknown(("bar_ends",), 0.0, 180.0)
        found.append((length, hook))
    return found


def _anchorage(member: Member, steel: SlabSteel, bars: SlabBars, face: float, edge: Edge) -> Anchorage:
    view = steel.view
    depths = [layer.h0 for layer in bars.layers if layer.face == bars.role]
    h0 = depths[0] if depths else any_depth(member)
    return Anchorage(
        place=view.place("anchorage", view.stretch(face, face), bars.callouts, edge.place.other),
        at=view.station(face),
        ends_here=edge.outer,
        height=h0 if bars.role == "top" else less(member.h, h0),
        cover=member.cover,
        gap=less(bars.run.combined_spacing, bars.spec.diameter),
        h0=h0,
        **described(bars.spec, bars.role),
    )
