"""Which members and bars a general note holds for."""

from checker.model.details import TRANSVERSE, Bars
from checker.model.members import Member
from checker.model.provisions import Provision, Scope, grade_key, names_for
from checker.model.values import bounds, known
from checker.vocabulary import Vocabulary, marks_of

_WORDS = Vocabulary()


def surface_of(bars: Bars) -> str:
    """ "plain" or "ribbed", by the name of its grade; empty if that is not known."""
    grade = known(bars.steel)
    return "" if grade is None else "plain" if _WORDS.names("plain_grade", grade_key(grade)) else "ribbed"


def is_for_member(scope: Scope, member: Member) -> bool:
    concrete = known(member.concrete)
    return (
        (not scope.kinds or not scope.kinds.isdisjoint(names_for(member.use or str(member.kind))))
        and (not scope.marks or not scope.marks.isdisjoint(marks_of(known(member.name) or "")))
        and (not scope.concrete or concrete is None or grade_key(concrete) in scope.concrete)
    )


def is_for_bars(scope: Scope, bars: Bars) -> bool:
    """Or it may be, where their grade is not known."""
    steel, role = known(bars.steel), known(bars.role)
    return (
        scope.bars in ("", "stirrup" if role in TRANSVERSE else "main")
        and scope.takes(bounds(bars.diameter)[0])
        and (not scope.surface or surface_of(bars) in ("", scope.surface))
        and (not scope.steel or steel is None or grade_key(steel) in scope.steel)
    )


def is_surely_for(scope: Scope, member: Member, bars: Bars) -> bool:
    by_grade = known(bars.steel) is not None or not (scope.surface or scope.steel)
    return by_grade and (known(member.concrete) is not None or not scope.concrete)


def holding_for(provisions: list[Provision], member: Member, bars: Bars) -> list[Provision]:
    """Those that speak most closely of these bars."""
    fitting = [p for p in provisions if is_for_member(p.scope, member) and is_for_bars(p.scope, bars)]
    closest = max((p.scope.precision for p in fitting if is_surely_for(p.scope, member, bars)), default=0)
    return [provision for provision in fitting if provision.scope.precision >= closest]
