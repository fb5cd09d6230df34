"""The parts of a member that rules loop over. Units: mm, kN, kNm, degrees."""

from dataclasses import dataclass, field
from typing import ClassVar

from checker.model.facts import collection, flag, number, text
from checker.model.places import Place
from checker.model.values import Flag, Number, Text

ROLES = ("top", "bottom", "side", "bent-up", "vertical", "horizontal", "stirrup", "link", "other")
TRANSVERSE = ("stirrup", "link")


@dataclass(kw_only=True)
class Detail:
    place: Place = field(default_factory=Place)
    # True where a failure holds even if some of the member's other bars could not be read.
    stands_alone: ClassVar[bool] = False


@dataclass(kw_only=True)
class Bars(Detail):
    """Bars that are alike."""

    role: Text = text("what the bars do in the member", choices=ROLES)
    mark: Text = text("their number on a drawing")
    diameter: Number = number("mm", "diameter")
    count: Number = number("", "how many bars")
    steel: Text = text("steel grade", missing="steel")
    ribbed: Flag = flag("the input says that the bars are ribbed", missing="steel")


@dataclass(kw_only=True)
class BarRun(Bars):
    start: Number = number("mm", "where the bars start along the member", signed=True)
    end: Number = number("mm", "where they end", signed=True)
    length: Number = number("mm", "cut length of one bar")
    area: Number = number("mm2", "area of all the bars")
    spacing: Number = number("mm", "spacing that a drawing gives for them")
    combined_spacing: Number = number("mm", "in a drawn slab, with the bars that they alternate with")


@dataclass(kw_only=True)
class StirrupZone(Bars):
    start: Number = number("mm", "first set, or the support's face", signed=True)
    end: Number = number("mm", "last set, or the support's face", signed=True)
    spacing: Number = number("mm", "largest distance between sets")
    legs: Number = number("", "legs in one set")
    area: Number = number("mm2", "area of the legs of one set")
    h0: Number = number("mm", "least effective depth in the zone")
    h0_bottom: Number = number("mm", "effective depth of a beam's bottom bars")
    h0_top: Number = number("mm", "effective depth of a beam's top bars")
    Q: Number = number("kN", "largest shear in the zone", missing="Q")
    d_min: Number = number("mm", "thinnest longitudinal bar in the zone", missing="bars")
    d_max: Number = number("mm", "thickest longitudinal bar in the zone", missing="bars")
    closed: Flag = flag("a closed stirrup rings the section")
    wraps: Flag = flag("a beam's stirrups bend round its bottom and its top bars; measured in models")
    leg_spacing: Number = number("mm", "largest distance between legs across the width")
    face_ratio: Number = number("%", "a column's steel on its heaviest face, over b·h0", missing="bars")


@dataclass(kw_only=True)
class Support(Detail):
    start: Number = number("mm", "near face", signed=True)
    end: Number = number("mm", "far face", signed=True)
    kind: Text = text("what the support is", choices=("column", "wall", "footing", "beam"))
    outer: Flag = flag("the beam ends here")
    free: Flag = flag("it acts as a simple support", missing="M")
    hogging: Flag = flag("the top of the beam is in tension here", missing="M")


@dataclass(kw_only=True)
class Span(Detail):
    """A beam between two supports, or a column between two floors."""

    start: Number = number("mm", "face of the first support", signed=True)
    end: Number = number("mm", "face of the second, or the free end", signed=True)
    length: Number = number("mm", "clear length")
    centres: Number = number("mm", "on a drawing, length between the centres of the supports")
    cantilever: Flag = flag("one end is free", missing="support")
    # Service holes through a beam: where each starts and ends, and the share of the web that it takes.
    holes: tuple[tuple[float, float, float], ...] = ()
    steps: tuple[float, ...] = ()  # where a beam's soffit or top jumps


@dataclass(kw_only=True)
class Anchorage(Bars):
    at: Number = number("mm", "the support's face", signed=True)
    length: Number = number("mm", "length along the bar past the face, hooks included")
    hook: Number = number("deg", "largest bend past the face; 0 for a straight end")
    ends_here: Flag = flag("the bar does not run on into another span")
    height: Number = number("mm", "of a beam bar's centre above the soffit, at the face")
    cover: Number = number("mm", "least cover to the bar in the member's section at the face", signed=True)
    gap: Number = number("mm", "clear distance to the next bar beside it there", signed=True)
    free: Flag = flag("the support is a simple one at the beam's end", missing="M")
    tension: Flag = flag("the bar is in tension at the face", missing="M")
    As: Number = number("mm2", "area of all the top (or bottom) bars at the face")
    h0: Number = number("mm", "effective depth of those bars")
    Q: Number = number("kN", "shear at the face", missing="Q")
    M: Number = number("kNm", "moment at the face that stretches these bars, or 0", missing="M")
    M_reverse: Number = number("kNm", "moment at the face that compresses them, or 0", missing="M")
    support: Support | None = None


@dataclass(kw_only=True)
class Bend(Bars):
    stands_alone: ClassVar[bool] = True
    mandrel: Number = number("mm", "inside diameter of the bar's tightest bend", missing="bend_radius")
    angle: Number = number("deg", "how far that bend turns")


@dataclass(kw_only=True)
class BentBar(Bars):
    """One inclined leg of a bent-up bar."""

    angle: Number = number("deg", "slope to the beam's axis")
    out_of_plane: Number = number("mm", "how far the bar moves sideways between its two bends")
    corner: Flag = flag("it is bent up from a corner of the stirrups")
    hanger: Flag = flag("it dips under a secondary beam")
    share: Number = number("%", "area bent at this section, over the bottom steel there")
    asymmetry: Number = number("mm", "distance from its mirror image to the nearest like bent bar")
    first: Flag = flag("it rises towards a support, and no other bend plane is nearer")
    distance: Number = number("mm", "from the upper bend to that support's face", signed=True)
    reaches_support: Flag = flag("its upper tail runs past that face")
    free: Flag = flag("that support is a simple one", missing="M")
    h0: Number = number("mm", "effective depth there")
    support: Support | None = None


@dataclass(kw_only=True)
class Tail(Bars):
    """What follows the last bend at one end of a bent-up bar."""

    at: Number = number("mm", "the end of the bend", signed=True)
    length: Number = number("mm", "length along the bar past the bend, hooks included")
    upper: Flag = flag("it lies at the top of the beam")
    tension: Flag = flag("the concrete round it is in tension", missing="M")


@dataclass(kw_only=True)
class Hanger(Bars):
    """A set of extra stirrups, or one leg of a bar bent down under the load."""

    offset: Number = number("mm", "distance from the secondary beam's centre")
    gap: Number = number("mm", "widest gap between sets from the secondary beam's face to here")
    area: Number = number("mm2", "area beyond the regular stirrups; A·sin α for a bent bar")


@dataclass(kw_only=True)
class Junction(Detail):
    at: Number = number("mm", "centre of the secondary beam", signed=True)
    b: Number = number("mm", "width of the secondary beam")
    h: Number = number("mm", "depth of the secondary beam")
    h1: Number = number("mm", "from its soffit to the centroid of the main beam's bottom steel")
    carries: Flag = flag("this beam is the one that carries the other", missing="main_beam")
    load: Number = number("kN", "reaction of the secondary beam", missing="load")
    hangers: list[Hanger] = collection(Hanger, "the steel beyond the regular stirrups")
    # Each secondary beam's id, with where this beam's two faces lie along it.
    secondaries: tuple[tuple[str, float, float], ...] = ()


@dataclass(kw_only=True)
class Cover(Bars):
    stands_alone: ClassVar[bool] = True
    depth: Number = number("mm", "from the bar's surface to the outside", signed=True, missing="host")
    at_end: Flag = flag("measured from the bar's cut end")
    load_bearing: Flag = flag("the bar carries calculated load", missing="bar_function")


@dataclass(kw_only=True)
class Fault(Bars):
    """Bars that are modelled wrongly."""

    stands_alone: ClassVar[bool] = True
    drawn: Number = number("mm", "diameter in the geometry")
    declared: Number = number("mm", "diameter in the bar's attributes or properties")
