"""Materials and parameters that the user gives. They beat what the input says."""

import json
import math
import re
from collections.abc import Sequence
from functools import cache
from typing import Annotated, Self, TypeAlias

from pydantic import Field, field_validator, model_validator

from checker.design.cells import fits, folded
from checker.design.matching import names_of
from checker.design.settings import Names, Settings
from checker.model.details import TRANSVERSE, Bars
from checker.model.layout import CrossSection, Face, Lap
from checker.model.members import KINDS, Member, Unread
from checker.model.plates import Layer
from checker.model.values import Stated, Text, Unknown, assumed, bounds, known, unknown

DEFAULT_EXPOSURE = "indoor"
Parameters: TypeAlias = dict[str, bool | int | float | str]
_SIZE = r"(\d{1,3}(?:\.\d)?)"
_STEP = 0.1  # mm: diameters are compared to this


def written(value: bool | int | float | str) -> str:
    """A parameter in the rule language. "10 %" is a quantity there; any other string is text."""
    quantity = isinstance(value, str) and re.match(r"\s*(-?\d|true\s*$|false\s*$)", value)
    return str(value) if quantity else json.dumps(value, ensure_ascii=False)


class Materials(Settings):
    concrete: str | None = None
    steel: str | None = None
    stirrup_steel: str | None = None
    exposure: str | None = None

    def given(self) -> dict[str, str]:
        return {name: value for name in Materials.model_fields if (value := getattr(self, name))}


class Defaults(Materials):
    aggregate: Annotated[float, Field(ge=4, le=150)] | None = None  # mm

    @field_validator("aggregate", mode="before")
    @classmethod
    def _in_mm(cls, value: object) -> object:
        return value.lower().strip().removesuffix("mm").strip() if isinstance(value, str) else value


class Group(Defaults):
    """A [[members]] table: what it selects, and what it gives them."""

    name: Names = Field(default_factory=list)
    kind: Names = Field(default_factory=list)
    storey: Names = Field(default_factory=list)
    diameter: str = ""
    parameters: Parameters = Field(default_factory=dict)

    @field_validator("kind")
    @classmethod
    def _known_kinds(cls, kinds: list[str]) -> list[str]:
        kinds = [re.sub(r"[ -]", "_", kind.lower()).removesuffix("s") for kind in kinds]
        if wrong := [kind for kind in kinds if kind not in KINDS]:
            raise ValueError(f"'{wrong[0]}' is not a kind of member. Known: {', '.join(KINDS[:-1])}")
        return kinds

    @field_validator("diameter", mode="before")
    @classmethod
    def _readable(cls, value: object) -> str:
        _diameters(str(value))
        return str(value)

    @model_validator(mode="after")
    def _gives_something(self) -> Self:
        others = self.concrete or self.exposure or self.aggregate or self.parameters
        if self.diameter and others:
            raise ValueError("a table with a diameter can give only steel and stirrup_steel")
        if not (others or self.steel or self.stirrup_steel):
            raise ValueError("the table gives no material, exposure, aggregate or parameter")
        return self

    def selects(self, member: Member) -> bool:
        return (
            (not self.kind or known(member.kind) in self.kind)
            and (not self.storey or fits(folded(known(member.storey)), self.storey))
            and (not self.name or member.id in self.name or any(fits(n, self.name) for n in names_of(member)))
        )

    def sizes(self) -> tuple[float, float]:
        return _diameters(self.diameter) if self.diameter else (0.0, math.inf)

    def selector(self) -> str:
        parts = {"name": self.name, "kind": self.kind, "storey": self.storey, "diameter": [self.diameter]}
        return "; ".join(f"{key} = {', '.join(values)}" for key, values in parts.items() if any(values))


@cache
def _diameters(text: str) -> tuple[float, float]:
    """The thinnest and the thickest bar that "< 10", ">= 10", "12" or "10 to 18" takes in."""
    bare = re.sub(r"\s|mm|[øφϕ∅⌀d]", "", text.lower()).replace("≤", "<=").replace("≥", ">=")
    if (match := re.fullmatch(rf"{_SIZE}(?:to|-|–|\.\.){_SIZE}", bare)) and float(match[1]) <= float(
        match[2]
    ):
        return float(match[1]), float(match[2])
    if not (match := re.fullmatch(rf"([<>]?)(=?){_SIZE}", bare)):
        raise ValueError(f'\'{text}\' is not a range of diameters. Write "< 10", ">= 10", "12" or "10 to 18"')
    size, step = float(match[3]), 0.0 if match[2] else _STEP
    return {"<": (0.0, round(size - step, 1)), ">": (round(size + step, 1), math.inf)}.get(
        match[1], (size, size)
    )


def apply_materials(
    members: list[Member],
    flags: Materials,
    defaults: Defaults | None = None,
    groups: Sequence[Group] = (),
    project: str = "",
) -> list[Unread]:
    """Later tables beat earlier ones, and flags beat them all. Returns the tables that select nothing."""
    first = Group.model_construct(**(defaults or Defaults()).model_dump())
    last = Group.model_construct(**flags.model_dump())
    idle = dict(enumerate(groups, 1))
    for member in members:
        own = {number: group for number, group in enumerate(groups, 1) if group.selects(member)}
        bars = [detail for detail in member.details() if isinstance(detail, Bars)]
        for number, group in own.items():
            for name, value in group.parameters.items():
                member.parameters[name] = (f"{project}: members {number}: parameters.{name}", written(value))
            if number in idle and (not group.diameter or any(_takes_any(group, each) for each in bars)):
                del idle[number]
        _apply(member, bars, [first, *own.values(), last])
    why = "this table of the project file selects no member or bar"
    return [Unread(group.selector(), f"{project}, members {number}", why) for number, group in idle.items()]


def _apply(member: Member, bars: list[Bars], groups: list[Group]) -> None:
    for group in groups:
        for name in ("concrete", "exposure", "aggregate"):
            if value := getattr(group, name):
                setattr(member, name, Stated(value, "given"))
    if isinstance(member.exposure, Unknown):
        member.exposure = assumed(DEFAULT_EXPOSURE, "indoor")
    main = [(group.sizes(), group.steel) for group in groups if group.steel]
    # "Ø < 10 is CB240-T" speaks of stirrups too, unless they are given a grade of their own.
    ties = [(group.sizes(), group.steel) for group in groups if group.steel and group.diameter]
    ties += [(group.sizes(), group.stirrup_steel) for group in groups if group.stirrup_steel]
    for name, grades in (("steel", main), ("stirrup_steel", ties)):
        own = [each for each in bars if (known(each.role) in TRANSVERSE) == (name == "stirrup_steel")]
        if grades:
            _grade_bars(member, name, own, grades)


_Grades: TypeAlias = list[tuple[tuple[float, float], str]]


def _grade_bars(member: Member, name: str, bars: list[Bars], grades: _Grades) -> None:
    for each in bars:
        if (grade := _grade(grades, _sizes(each), each.steel, name)) is not None:
            # The surface that the input states went with the grade that has been replaced.
            each.steel, each.ribbed = grade, unknown(name)
    # Other details repeat the bars, some without a diameter.
    listed = {id(each) for each in (*member.bars, *member.stirrup_zones, *member.pieces)}
    found = [each.steel for each in [each for each in bars if id(each) in listed] or bars]
    if found:
        alike = len({folded(known(grade)) for grade in found}) == 1
        setattr(member, name, found[0] if alike else unknown(name))
    elif (grade := _grade(grades, (0.0, math.inf), getattr(member, name), name)) is not None:
        setattr(member, name, grade)


def _sizes(bars: Bars) -> tuple[float, float]:
    low, high = bounds(bars.diameter)
    if isinstance(bars, Face | Lap | Layer | CrossSection):
        high = max(high, bounds(bars.d_max)[1])
    return round(low, 1), round(high, 1)


def _takes_any(group: Group, bars: Bars) -> bool:
    return group.sizes()[0] <= _sizes(bars)[1] and _sizes(bars)[0] <= group.sizes()[1]


def _grade(grades: _Grades, sizes: tuple[float, float], stated: Text, name: str) -> Text | None:
    """The one grade of all the diameters in a range; None if the user gives none of them a grade."""
    edges = [round(size, 1) for (low, high), _ in grades for size in (low - _STEP, low, high, high + _STEP)]
    found = [
        next((grade for (low, high), grade in reversed(grades) if low <= size <= high), None)
        for size in (*sizes, *edges)
        if sizes[0] <= size <= sizes[1]
    ]
    if not any(found):
        return None
    alike = len({folded(grade or known(stated)) for grade in found}) == 1
    return Stated(next(filter(None, found)), "given") if alike else unknown(name)
