"""Bars that are called out at a spacing, and the layers and covers that the rules know them by."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from checker.drawing.members.cover import THICKEST_COVER
from checker.drawing.members.detailed import NO_CALLOUT, Detailed, bar_run, described, written
from checker.drawing.members.fit import less
from checker.drawing.notes.notes import Notes
from checker.drawing.texts.notation import Spec
from checker.drawing.texts.survey import Callout, Survey
from checker.model.details import Cover
from checker.model.members import Member
from checker.model.places import Place
from checker.model.plates import Layer
from checker.model.sheets import Box, Region
from checker.model.values import (
    Flag,
    Number,
    Unknown,
    between,
    bounds,
    either,
    known,
    least,
    steel_area,
    unknown,
)

FUNCTION = unknown("bar_function")
_METRE = 1000.0


@dataclass(eq=False)
class Mat:
    """Like bars at one face, in one direction."""

    spec: Spec
    callout: Callout
    survey: Survey
    view: Box
    face: str = ""  # "bottom", "top" or "side"; empty where the sheet does not show it
    direction: str = ""  # "x" or "y"; likewise
    main: Flag = field(default=FUNCTION)

    @property
    def spacings(self) -> list[float]:
        return [self.survey.spacing(spacing) for spacing in self.spec.spacings]

    @property
    def spacing(self) -> float:
        """The widest, where the callout gives several."""
        return max(self.spacings, default=math.inf)

    @property
    def area(self) -> float:
        """For each metre."""
        return math.pi / 4 * self.spec.diameter**2 * _METRE / self.spacing

    @property
    def size(self) -> tuple[float, float]:
        return self.spec.diameter, self.spacing

    @property
    def role(self) -> str:
        return self.face or "other"

    def place(self, what: str, box: Box | None = None, other: str = "") -> Place:
        region = Region(self.survey.sheet, box or self.callout.box, self.view)
        return Place(what, other=other, ids=self.callout.handles, region=region)


def face_said(callout: Callout) -> str:
    """In words, or as the British write the layers: B1, T2."""
    layer = re.search(r"\d +([tb])[12]$", callout.texts[0].plain)
    faces = [face for face in ("top", "bottom") if face in callout.words or (layer and layer[1] == face[0])]
    return faces[0] if len(faces) == 1 else ""


def add_bars(member: Member, detailed: Detailed, mats: Iterable[Mat]) -> None:
    """Each mark, or each size, is listed once for each face."""
    listed = {(known(r.mark) or "", known(r.diameter), known(r.spacing), r.role) for r in member.bars}
    for mat in sorted(mats, key=lambda mat: not mat.face):
        mat.callout.read = True
        place = mat.place("bars")
        detailed.mention(mat.spec, (0, math.inf), place, repeats=True)
        spacings: Sequence[float | None] = mat.spacings or (None,)
        for spacing in spacings:
            key = (mat.spec.mark.upper(), mat.spec.diameter, spacing)
            if (*key, mat.role) not in listed and (mat.face or not any(key == one[:3] for one in listed)):
                listed.add((*key, mat.role))
                run = bar_run(mat.spec, mat.role, place, mat.survey)
                run.spacing = run.combined_spacing = written(spacing)
                member.bars.append(run)
    detailed.complete = False


def layer_of(member: Member, mat: Mat, rivals: Sequence[Mat] = ()) -> Layer:
    """`rivals` are other bars that may lie between these."""
    diameter, every = mat.spec.diameter, [mat, *rivals]
    closest = 1 / sum(1 / min(one.spacings) for one in every)
    spacing = between(closest, mat.spacing, "bar_ends") if rivals else written(mat.spacing)
    tightest = between(closest / len(every), min(mat.spacings), "bar_ends") if rivals else min(mat.spacings)
    return Layer(
        place=mat.place("layer"),
        face=mat.face or unknown("layers"),
        direction=mat.direction or unknown("plan"),
        d_max=written(diameter),
        spacing=spacing,
        clear=less(tightest, diameter),
        area=between(mat.area, sum(one.area for one in every), "bar_ends"),
        total=steel_area([(diameter, mat.spec.total)]) if mat.spec.total else unknown("plan"),
        h0=effective_depth(member, diameter),
        main=mat.main,
        **described(mat.spec, mat.role),
    )


def add_layers(member: Member, mats: Sequence[Mat]) -> None:
    """Where nothing shows over what stretch each mat lies. Hoops and side bars are no layer."""
    flat = [mat for mat in mats if mat.spacings and mat.face != "side"]
    distinct = list({(mat.size, mat.face, mat.direction): mat for mat in flat[::-1]}.values())[::-1]
    for mat in distinct:
        rivals = [other for other in distinct if other.size != mat.size and _may_share_a_layer(mat, other)]
        member.layers.append(layer_of(member, mat, rivals))
    if not flat or not all(mat.face for mat in flat):
        member.unmeasured.setdefault("layers", "layers" if flat else NO_CALLOUT)


def _may_share_a_layer(mat: Mat, other: Mat) -> bool:
    return other.face in (mat.face, "") and other.direction in (mat.direction, "")


def effective_depth(member: Member, diameter: float) -> Number:
    """The bars may be the outer layer, or lie on the thickest of the others."""
    thin, thick = bounds(member.cover)
    most = max((known(run.diameter) or 0.0 for run in member.bars if run.role != "vertical"), default=0.0)
    names = member.cover.missing if isinstance(member.cover, Unknown) else ("layers",)
    inset = between(thin + diameter / 2, min(thick, max(thin, THICKEST_COVER)) + most + diameter / 2, *names)
    depth = less(member.h, inset)
    if isinstance(depth, Unknown) and depth.low < 0:
        return Unknown(depth.missing, 0.0, depth.high)
    return depth


def bare_layer(member: Member, place: Place, face: str, direction: str, width: Number, doubt: str) -> Layer:
    """Concrete that needs bars, and is shown with none. `doubt` is what may hide them."""
    amount: Number = unknown(doubt) if doubt else 0.0
    thin, thick = bounds(member.h)
    return Layer(
        place=Place("no_bars", detail=f"{face}_{direction}", other=place.other, region=place.region),
        role=face,
        face=face,
        direction=direction,
        diameter=unknown("bars"),
        d_max=unknown("bars"),
        spacing=width,
        clear=width,
        h0=Unknown(("bars",), thin / 2, thick),
        main=FUNCTION,
        needed=True,
        bare=True,
        count=amount,
        area=amount,
        total=amount,
    )


def add_uncalled_directions(member: Member, mats: Sequence[Mat]) -> None:
    """Bottom bars are needed both ways. Those that no callout gives may still be meant."""
    bottom = [mat for mat in mats if mat.face == "bottom"]
    unplaced = {mat.size for mat in bottom if not mat.direction} - {m.size for m in bottom if m.direction}
    lacking = [way for way in "xy" if all(mat.direction != way for mat in bottom)]
    for direction in lacking[len(unplaced) :]:
        place = Place(region=member.region)
        member.layers.append(bare_layer(member, place, "bottom", direction, unknown("plan"), NO_CALLOUT))


def add_covers(
    member: Member, mats: Sequence[Mat], notes: Notes, dimensioned: tuple[float, Place] | None = None
) -> None:
    """`dimensioned` is the cover that a section gives under the bottom bars. It wins over a note."""
    depths: dict[str, tuple[Number, Place | None]] = {}
    for face in ("bottom", "top", "side"):
        noted = notes.covers_of(str(member.kind), face)
        figures = sorted({note.least for note in noted})
        depth = either(figures, "cover") if len(figures) > 1 else written(next(iter(figures), None), "cover")
        depths[face] = depth, Place("noted_cover", region=noted[0].region) if noted else None
    if dimensioned:
        depths["bottom"] = written(dimensioned[0]), dimensioned[1]
    depths[""] = either([depths["bottom"][0], depths["top"][0]], "layers"), depths["bottom"][1]
    if bounds(depths["bottom"][0]) == bounds(depths["top"][0]):
        depths[""] = depths["bottom"]
    faces = {mat.face for mat in mats}
    member.cover = least(depths[face][0] for face in faces or {""})
    for face in sorted(faces):
        # One note gives one finding for each face: on the bars that need the most cover.
        own = [mat for mat in mats if mat.face == face]
        mat = max(own, key=lambda mat: (known(mat.main) is True, mat.spec.diameter))
        depth, place = depths[face]
        cover = Cover(place=place or mat.place("bars"), **described(mat.spec, mat.role))
        cover.depth, cover.at_end, cover.load_bearing = depth, False, mat.main
        member.covers.append(cover)
    if not member.covers:
        member.unmeasured["covers"] = NO_CALLOUT
