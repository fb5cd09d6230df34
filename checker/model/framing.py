"""Which face of a beam is in tension, by the kinds of its supports. Moments replace this."""

from checker.model.details import Support
from checker.model.values import Flag, Stated, assumed, known, unknown

LONGEST_CANTILEVER = 6.0  # times its depth
HOGGING_TO, SAGGING_FROM = 0.2, 0.3  # shares of a span, from a support that restrains it
_BY_SUPPORT = "support_kind"


def restraint(kind: str, outer: bool, precast: bool = False) -> tuple[Flag, Flag]:
    """Whether a support is a simple one, and whether the beam hogs over it."""
    if outer and (precast or kind == "beam"):
        return assumed(True, _BY_SUPPORT), assumed(False, _BY_SUPPORT)
    if not precast and (kind == "column" or (not outer and kind != "footing")):
        return unknown("M"), assumed(True, _BY_SUPPORT)
    return unknown("M"), unknown("M")


def hogging_at(share: float, supports: tuple[Support | None, Support | None], cantilever: bool) -> Flag:
    """At a share of a span from its start. A fixed end hogs for about a fifth of the span."""
    if cantilever:
        return assumed(True, "cantilever")
    support, near = supports[share > 0.5], abs(share - (share > 0.5))
    if support and known(support.hogging) is False:
        return assumed(False, _BY_SUPPORT)
    if support and near <= HOGGING_TO:
        return support.hogging
    return assumed(False, _BY_SUPPORT) if near >= SAGGING_FROM and all(supports) else unknown("M")


def in_tension(hogging: Flag, upper: bool) -> Flag:
    if isinstance(hogging, Stated):
        return Stated(hogging.value == upper, hogging.origin, hogging.note)
    return hogging
