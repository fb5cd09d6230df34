"""A view that is pasted twice on a sheet is still one member."""

from checker.drawing.members.detailed import Detailed
from checker.model.details import Detail
from checker.model.facts import facts_of
from checker.model.members import Member
from checker.model.values import Unknown


def without_copies(details: list[Detailed]) -> list[Detailed]:
    """Two with one name that differ in any value both stay, to be checked each."""
    kept: dict[str, list[Detailed]] = {}
    originals = []
    for detailed in details:
        namesakes = kept.setdefault(detailed.name, [])
        if not (detailed.name and any(_values(detailed) == _values(other) for other in namesakes)):
            namesakes.append(detailed)
            originals.append(detailed)
    return originals


def _values(detailed: Detailed) -> list[object]:
    parts: list[Member | Detail] = [*detailed.members]
    parts += [detail for member in detailed.members for detail in member.details()]
    values = (
        getattr(part, name)
        for part in parts
        for name, fact in facts_of(type(part)).items()
        if fact.type != "list"
    )
    return [_rounded(value) for value in values]


def _rounded(value: object) -> object:
    """A copy far from the origin differs in the last digits."""
    if isinstance(value, Unknown):
        return round(value.low, 0), round(value.high, 0)
    return round(value) if isinstance(value, float) else value
