"""Where forces meet the steel: sections, cracks and load points. Units: mm, kN, kNm.

A swept collection holds families: each is one detail whose numbers are a `Series` over many places.
A rule is judged at the worst place of each family.
"""

from dataclasses import dataclass, field
from typing import TypeAlias

from checker.model.details import Bars, Detail
from checker.model.facts import collection, flag, number, text
from checker.model.series import Swept
from checker.model.values import Flag, Number, Text

# A column's bars: each one's distance from the centre along b and along h, and its area.
Layout: TypeAlias = tuple[tuple[float, float, float], ...]


@dataclass(kw_only=True)
class SectionBars(Bars):
    """Like longitudinal bars where they pass a section."""

    area: Number = number("mm2", "their area, along the beam's axis; 0 where they do not pass")
    tension: Flag = flag("they lie in the half of the section that is stretched")
    inset: Number = number("mm", "how far they lie behind the outer layer of their face")
    height: Number = number("mm", "of their centres above the soffit")
    reach: Number = number("mm", "length of bar from the section to its nearer end, hooks included")
    hook: Number = number("deg", "bend at that end; 0 for a straight end")


@dataclass(kw_only=True)
class Section(Swept):
    """A section of a beam in one load case."""

    at: Number = number("mm", "the section", signed=True)
    origin: Number = number("mm", "the same for all the sections that are judged together", signed=True)
    case: Text = text("name of the load case")
    face: Text = text("the face that is stretched", choices=("top", "bottom"))
    M: Number = number("kNm", "moment that stretches that face, or 0", missing="M")
    M_long: Number = number("kNm", "the same under the long-term loads alone", missing="long_term")
    Q: Number = number("kN", "shear, without its sign", missing="Q")
    Q_beyond: Number = number("kN", "shear h0 from the support's face, if the section is nearer", missing="Q")
    N: Number = number("kN", "axial force, compression positive; 0 if not given", missing="N", signed=True)
    T: Number = number("kNm", "torque, without its sign; 0 if not given", missing="T")
    h: Number = number("mm", "depth")
    h0: Number = number("mm", "effective depth of all the bars at that face")
    h0_outer: Number = number("mm", "effective depth of their outer layer")
    a: Number = number("mm", "from the other face to the centroid of its bars")
    As: Number = number("mm2", "area of the bars at the stretched face")
    As_other: Number = number("mm2", "area of the bars at the other face")
    As_side: Number = number("mm2", "area of the bars along one side, a corner bar of each face included")
    As_total: Number = number("mm2", "area of all the longitudinal bars")
    count: Number = number("", "how many longitudinal bars there are")
    d_other: Number = number("mm", "thinnest bar at the other face")
    span: Number = number("mm", "clear length of the span")
    distance: Number = number("mm", "from the nearest face of a support")
    Asw: Number = number("mm2", "area of the legs of one set of stirrups, hangers left out")
    spacing: Number = number("mm", "their spacing")
    stirrup_diameter: Number = number("mm", "their diameter")
    stirrup_steel: Text = text("their grade", missing="stirrup_steel")
    legs: Number = number("", "legs in one set")
    closed: Flag = flag("they are closed")
    bent_area: Number = number("mm2", "area of the plane of bent-up bars that is here, or next; 0 for none")
    bent_angle: Number = number("deg", "its slope")
    bent_gap: Number = number(
        "mm", "length of the gap between planes, or to the support, that holds the section"
    )
    bent_pitch: Number = number("mm", "length of beam that this plane serves: its own and the gap before it")
    bars: list[SectionBars] = collection(SectionBars, "the longitudinal bars")
    unmeasured: dict[str, str] = field(default_factory=dict)


@dataclass(kw_only=True)
class CrackStirrups(Bars):
    """A zone of stirrups, as a crack sees it."""

    near: Number = number("mm", "from the crack's tip back to where the zone starts; 0 at the least")
    far: Number = number("mm", "from the tip back to where it ends; 0 at the least")
    area: Number = number("mm2", "area of the legs of one set")
    spacing: Number = number("mm", "spacing")
    Q: Number = number("kN", "largest shear in the zone", missing="Q")


@dataclass(kw_only=True)
class Crack(Swept):
    """An inclined crack, from the stretched face away from the support, in one load case."""

    at: Number = number("mm", "its tip", signed=True)
    origin: Number = number("mm", "the same for all the cracks that are judged together", signed=True)
    case: Text = text("name of the load case")
    C: Number = number("mm", "its length along the member, up to 4·h0")
    Q: Number = number("kN", "shear at its tip, without its sign", missing="Q")
    N: Number = number("kN", "axial force, compression positive; 0 if not given", missing="N", signed=True)
    T: Number = number("kNm", "torque at its tip, without its sign; 0 if not given", missing="T")
    h0: Number = number("mm", "effective depth")
    As_side: Number = number("mm2", "area of the bars along one side, a corner bar of each face included")
    flange: Flag = flag("the top is in compression at its tip", missing="M")
    Asw: Number = number("mm2", "area of the legs of one set of stirrups at its tip")
    spacing: Number = number("mm", "their spacing")
    stirrup_diameter: Number = number("mm", "their diameter")
    stirrup_steel: Text = text("their grade", missing="stirrup_steel")
    bent_area: Number = number("mm2", "A·sin α of the bent-up bars that it crosses")
    zones: list[CrackStirrups] = collection(CrackStirrups, "the stirrups of its span, hangers left out")


@dataclass(kw_only=True)
class ColumnLoad(Swept):
    """The forces on a column's section in one load case, for bending about one axis."""

    at: Number = number("mm", "the section", signed=True)
    origin: Number = number("mm", "the same for all the loads that are judged together", signed=True)
    case: Text = text("name of the load case")
    N: Number = number("kN", "axial force, compression positive", missing="N", signed=True)
    M: Number = number("kNm", "moment about this axis, without its sign", missing="M")
    M_other: Number = number("kNm", "moment about the other axis; 0 if not given", missing="M")
    N_long: Number = number("kN", "permanent and long-term part of N", missing="long_term", signed=True)
    M_long: Number = number("kNm", "that of M; negative if it is against M", missing="long_term", signed=True)
    M_other_long: Number = number("kNm", "the same for M_other", missing="long_term", signed=True)
    long_term: bool = flag("the forces are a load case's permanent and long-term part alone", default=False)
    b: Number = number("mm", "side across the plane of bending")
    h: Number = number("mm", "side in the plane of bending")
    H: Number = number("mm", "from floor to floor")
    framed: Flag = flag("a beam, slab or footing holds each end", missing="support")
    Ac: Number = number("mm2", "area of the concrete")
    Ic: Number = number("mm4", "second moment of the concrete")
    Is: Number = number("mm4", "second moment of all the bars, about the centre")
    Ic_other: Number = number("mm4", "that of the concrete about the other axis")
    Is_other: Number = number("mm4", "that of the bars about the other axis")
    As: Number = number("mm2", "bars at the stretched, or less compressed, face")
    As_other: Number = number("mm2", "bars at the opposite face")
    As_total: Number = number("mm2", "all the bars")
    a: Number = number("mm", "from the stretched face to the centroid of its bars")
    a_other: Number = number("mm", "the same for the opposite face")
    a_side: Number = number("mm", "the same for the face that M_other stretches")
    inner_bars: Flag = flag("it is round, or has bars between those two faces")
    diameter: Number = number("mm", "thickest bar")
    steel: Text = text("grade of the bars", missing="steel")
    layouts: tuple[Layout, ...] = ()  # for the solvers: each way that the bars may lie
    doubt: tuple[str, ...] = ()
    round: bool = False


@dataclass(kw_only=True)
class Strip(Bars):
    """One face of a slab or a footing, in one direction, with its largest forces."""

    b: Number = number("mm", "width that the forces act on: a metre of a slab, or all of a footing")
    M: Number = number("kNm", "moment over that width that stretches the face, or 0", missing="M")
    Q: Number = number("kN", "shear over that width", missing="Q")
    As: Number = number("mm2", "area of the bars in that width")
    h0: Number = number("mm", "their effective depth")
    first: Flag = flag("it is the direction of M, not of M2")


@dataclass(kw_only=True)
class Demand(Detail):
    """An area in the calculation, against the steel that is there."""

    at: Number = number("mm", "the section", signed=True)
    what: Text = text("which steel", choices=("top", "bottom", "either", "all"))
    calculated: Number = number("mm2", "area in the calculation; in a slab, of one metre")
    provided: Number = number("mm2", "area that is there")
    chosen: Flag = flag("the calculation gives it as the bars chosen, not as the area needed")


@dataclass(kw_only=True)
class StirrupDemand(Detail):
    """The stirrups that the calculation needs, against those that are there."""

    at: Number = number("mm", "the section", signed=True)
    calculated: Number = number("mm2/m", "area of legs in the calculation")
    provided: Number = number("mm2/m", "area of legs that is there")


@dataclass(kw_only=True)
class Size(Detail):
    """A size in the calculation, against the member's."""

    what: Text = text("which size", choices=("b", "h"))
    calculated: Number = number("mm", "in the calculation")
    provided: Number = number("mm", "as modelled or drawn")
