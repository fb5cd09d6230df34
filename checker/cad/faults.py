"""Tells a drawing's damage from a bug."""

import traceback

from ezdxf.lldxf.const import DXFError

_PARSERS = ("ezdxf", "pypdf")


class Damaged(ValueError):
    """A part of a drawing cannot be used. The message is for the user."""


def is_damage(error: Exception) -> bool:
    """The parsers raise errors of every kind on damaged data, so all of theirs are taken for damage."""
    if isinstance(error, MemoryError):
        return False
    steps = traceback.walk_tb(error.__traceback__)
    packages = [frame.f_globals.get("__name__", "").partition(".")[0] for frame, _ in steps]
    innermost = next((name for name in reversed(packages) if name in ("checker", *_PARSERS)), "")
    return innermost in _PARSERS or isinstance(error, Damaged | DXFError | UnicodeError)
