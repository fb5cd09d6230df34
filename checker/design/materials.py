"""Materials that the user gives. They beat what the input says."""

from pydantic import BaseModel, ConfigDict

from checker.model.details import TRANSVERSE, Bars
from checker.model.members import Member
from checker.model.values import Stated, Unknown, assumed, unknown

DEFAULT_EXPOSURE = "indoor"


class Materials(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)

    concrete: str | None = None
    steel: str | None = None
    stirrup_steel: str | None = None
    exposure: str | None = None

    def given(self) -> dict[str, str]:
        return {name: value for name, value in self.model_dump().items() if value}

    def over(self, weaker: "Materials") -> "Materials":
        return Materials(**weaker.given() | self.given())


def apply_materials(members: list[Member], materials: Materials) -> None:
    given = materials.given()
    for member in members:
        for name, value in given.items():
            setattr(member, name, Stated(value, "given"))
        if isinstance(member.exposure, Unknown):
            member.exposure = assumed(DEFAULT_EXPOSURE, "indoor")
        for bars in member.details():
            if isinstance(bars, Bars):
                name = "stirrup_steel" if bars.role in TRANSVERSE else "steel"
                if name in given:
                    # The surface that the input states went with the grade that has been replaced.
                    bars.steel, bars.ribbed = Stated(given[name], "given"), unknown(name)
