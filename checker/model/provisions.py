"""What the general notes of a job lay down for all the bars that no detail shows. Units: mm, degrees."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

from checker.model.sheets import Region

Topic: TypeAlias = Literal["cover", "anchorage", "lap", "bend", "hook"]
ANY_DIAMETER = (0.0, math.inf)
BY_NOTE = "general_note"  # what a value rests on that is taken from one
NOTED_LENGTH = "noted_length"  # what is missing of a length that is dimensioned only as "Ld"

# What notes call members by, beyond their kinds. Each falls back on the notes for the second.
_BROADER = {"stair": "slab", "ground_beam": "beam", "pile_cap": "footing", "pile": "footing"}


def names_for(use: str) -> list[str]:
    """The names under which a note may speak of such a member, the closest first."""
    return [use, _BROADER[use]] if use in _BROADER else [use]


@dataclass(frozen=True)
class Scope:
    """The members and the bars that a note is for. What is empty sets no limit."""

    kinds: frozenset[str] = frozenset()
    marks: frozenset[str] = frozenset()
    bars: str = ""  # "stirrup" or "main"
    face: str = ""  # "top", "bottom" or "side"
    diameters: tuple[float, float] = ANY_DIAMETER
    surface: str = ""  # "plain" or "ribbed"
    stress: str = ""  # "tension" or "compression"
    concrete: frozenset[str] = frozenset()  # grades, as `grade_key` gives them
    steel: frozenset[str] = frozenset()

    @property
    def precision(self) -> int:
        limits = (self.kinds, self.marks, self.bars, self.face, self.surface, self.concrete, self.steel)
        return sum(map(bool, limits)) + (self.diameters != ANY_DIAMETER)

    def takes(self, diameter: float) -> bool:
        return self.diameters[0] <= diameter <= self.diameters[1]


def grade_key(name: str) -> str:
    """For comparing grades: "CB 300-V" is "cb300v", and "B22,5" is "b225"."""
    return "".join(letter for letter in name.lower().replace("mac", "m") if letter.isalnum())


@dataclass(frozen=True)
class Provision:
    """A length: so many diameters, and at least so many mm. For a bend, that is the mandrel's diameter."""

    topic: Topic
    text: str
    region: Region
    scope: Scope
    times: float = 0.0
    least: float = 0.0
    angle: float | None = None  # of a hook
    general: bool = True  # else it is written on one detail, and holds for nothing else

    def length(self, diameter: float) -> float:
        return max(self.times * diameter, self.least)
