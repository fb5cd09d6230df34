"""rebarcheck: checks reinforcement against rule files. `check` and `InputError` are the public API."""

from typing import TYPE_CHECKING, Any

from checker.errors import InputError

if TYPE_CHECKING:
    from checker.job import check

__all__ = ["InputError", "check"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `rebarcheck --help` starts at once.
    if name == "check":
        from checker.job import check

        return check
    raise AttributeError(name)
