"""How the longitudinal bars lie in a member: their areas, gaps and laps. Units: mm, kNm."""

from dataclasses import dataclass, field

from checker.model.details import Bars, Detail, Support
from checker.model.facts import collection, flag, number
from checker.model.values import Flag, Number


@dataclass(kw_only=True)
class Piece(Bars):
    """Like bars of a beam over one straight stretch. Sections are cut from these; rules do not see them."""

    start: float = 0.0
    end: float = 0.0
    rise: tuple[Number, Number] = (0.0, 0.0)  # of their centres above the soffit, at the start and the end
    slope: float | None = None  # to the beam's axis; where it is not given, the soffit is level
    before: Number = 0.0  # length of bar before the start, hooks included
    after: Number = 0.0
    hooks: tuple[Number, Number] = (0.0, 0.0)  # degrees, at the bar's two ends
    doubt: str = ""  # what would tell whether the bars are there over the whole stretch


@dataclass(kw_only=True)
class Face(Bars):
    """A beam's bottom bars at mid-span, its top bars at a support's face, or a weaker stretch of them."""

    at: Number = number("mm", "the section", signed=True)
    diameter: Number = number("mm", "thinnest bar")
    d_max: Number = number("mm", "thickest bar")
    area: Number = number("mm2", "area of the bars; lapped pairs count once")
    h0: Number = number("mm", "their effective depth")
    spacing: Number = number("mm", "largest distance between centres in the outer layer; 0 for one bar")
    tension: Flag = flag("the bars are in tension", missing="M")
    support: Support | None = None


@dataclass(kw_only=True)
class SpanEnd(Detail):
    """The bottom bars that a span carries into one of its supports."""

    at: Number = number("mm", "the support's face", signed=True)
    count: Number = number("", "bottom bars that pass the face")
    area: Number = number("mm2", "their area")
    span_area: Number = number("mm2", "largest area of bottom bars in the span; lapped pairs count once")
    outer: Flag = flag("the beam ends at this support")
    Q: Number = number("kN", "shear at the face", missing="Q")


@dataclass(kw_only=True)
class Web(Detail):
    """The side faces of a beam at mid-span."""

    at: Number = number("mm", "the section", signed=True)
    h: Number = number("mm", "depth of the beam there")
    count: Number = number("", "side bars on the face that has fewer")
    spacing: Number = number(
        "mm", "largest vertical distance between bar centres on a side, corners included"
    )
    bar_area: Number = number("mm2", "area of the thinnest side bar; 0 for none")
    area: Number = number("mm2", "area of all the side bars")
    As: Number = number("mm2", "area of the bottom bars")


@dataclass(kw_only=True)
class Flange(Detail):
    """The slab, or the flange, on one side of a beam."""

    thickness: Number = number("mm", "thickness")
    overhang: Number = number("mm", "from the web to its edge, or half-way to the next beam")
    free: Flag = flag("no beam or wall carries its far side")


@dataclass(kw_only=True)
class Gap(Bars):
    """The tightest clear distance between neighbouring longitudinal bars. Two lapped bars have none."""

    diameter: Number = number("mm", "the thicker of the two; of a bundle, √Σd²")
    at: Number = number("mm", "the section", signed=True)
    clear: Number = number("mm", "between their surfaces", signed=True)
    layer: Number = number("", "the inner bar's layer, counted from the face; 1 in a column")
    between_layers: Flag = flag("the two lie in different layers")
    bundle: Number = number("", "bars in the larger bundle; 1 for single bars")


@dataclass(kw_only=True)
class Splice(Detail):
    """A lap, seen from another in the same face."""

    offset: Number = number("mm", "distance between the centres of the two laps, along the bars")
    area: Number = number("mm2", "area spliced")


@dataclass(kw_only=True)
class Lap(Bars):
    """Like laps at one place."""

    diameter: Number = number("mm", "the thinner of the two bars")
    d_max: Number = number("mm", "the thicker")
    start: Number = number("mm", "where the lap starts along the member", signed=True)
    end: Number = number("mm", "where it ends", signed=True)
    length: Number = number("mm", "length of the lap, without hooks")
    hook: Number = number("deg", "the lesser of the bends at the two ends; 0 for a straight end")
    apart: Number = number("mm", "clear distance between the two bars")
    gap: Number = number("mm", "clear distance to the nearest other lap or bar beside it", signed=True)
    cover: Number = number("mm", "least cover to the two bars", signed=True)
    height: Number = number("mm", "of their centres above the soffit; in a beam or a slab")
    As: Number = number("mm2", "area of all the bars of that face, or of the column; lapped pairs count once")
    h0: Number = number("mm", "effective depth of that face")
    tension: Flag = flag("the bars are in tension", missing="M")
    M: Number = number("kNm", "largest moment over the lap that stretches these bars, or 0", missing="M")
    M_reverse: Number = number("kNm", "largest that compresses them, or 0", missing="M")
    splices: list[Splice] = collection(Splice, "all the laps of that face, these included")


@dataclass(kw_only=True)
class Hook(Bars):
    """The end of like stirrups, ties or links that has the least tail for its angle."""

    angle: Number = number("deg", "how far the last bend turns; 0 for a straight end")
    tail: Number = number("mm", "straight length past that bend")


@dataclass(frozen=True)
class Dot:
    """A bar in a column's section, from the centre: y along b, z along h."""

    y: float
    z: float
    diameter: Number
    held: Flag = False  # in the corner of a tie, or the hook of a link


@dataclass(kw_only=True)
class Side(Detail):
    """One face of a rectangular column."""

    width: Number = number("mm", "width of the face")
    depth: Number = number("mm", "the column's other side")
    count: Number = number("", "bars along it, corners included")
    area: Number = number("mm2", "their area")
    h0: Number = number("mm", "their effective depth")
    spacing: Number = number("mm", "largest distance between their centres")
    held_spacing: Number = number("mm", "largest distance between bars that ties or links hold")
    loose: Number = number("", "most bars in a row that nothing holds")
    loose_distance: Number = number("mm", "furthest that a bar is from a held one")


@dataclass(kw_only=True)
class CrossSection(Bars):
    """A column or a pile in one storey, where it has the least steel."""

    diameter: Number = number("mm", "thinnest bar")
    d_max: Number = number("mm", "thickest bar")
    start: Number = number("mm", "foot of the clear height", signed=True)
    end: Number = number("mm", "head of the clear height", signed=True)
    H: Number = number("mm", "from floor to floor")
    framed: Flag = flag("a beam, slab or footing holds each end", missing="support")
    Ac: Number = number("mm2", "area of the concrete")
    radius: Number = number("mm", "least radius of gyration")
    area: Number = number("mm2", "area of all the bars")
    area_max: Number = number("mm2", "the most steel in any section of the storey, laps included")
    spacing: Number = number("mm", "largest distance between neighbouring bars round the section")
    corners: Flag = flag("every corner has a bar")
    corners_held: Flag = flag("a tie holds every corner bar")
    symmetric: Flag = flag("opposite faces have the same steel")
    spread: Flag = flag("all four faces have bars between the corners, or the section is round")
    all_round: Flag = flag("no side of the section is left without bars; measured in models")
    unbroken: Number = number("%", "share of the area that runs on through the storey; measured in models")
    starters: Number = number("%", "share of the area that crosses the joint at its foot; measured in models")
    N: Number = number("kN", "largest compression in the storey", missing="N")
    sides: list[Side] = collection(Side, "the four faces; none for other shapes")
    dots: tuple[Dot, ...] = ()  # empty unless the section is a rectangle or a circle
    # Where bars start or stop within the storey: each stretch, with the dots that it has.
    stretches: tuple[tuple[float, float, tuple[Dot, ...]], ...] = ()
    inward: float = 0.0  # how much further from the faces the dots may lie
    doubt: str = ""  # what would settle that
    unmeasured: dict[str, str] = field(default_factory=dict)  # "sides", where the dots could not be placed


@dataclass(kw_only=True)
class Joint(Detail):
    """Where beams meet a column."""

    start: Number = number("mm", "soffit of the deepest beam", signed=True)
    end: Number = number("mm", "top of the beams", signed=True)
    ties: Number = number("", "closed ties and U-bars between the two")
    anchors: Flag = flag("a beam ends here, so its bars are anchored in the joint")
