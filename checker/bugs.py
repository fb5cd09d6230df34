"""Faults of rebarcheck's own, which the outputs call internal errors. A bug is never a verdict.

Code that goes on after an error that its input cannot have caused calls `note`, and leaves what it was
working on unknown. The job collects the notes, names them in every output, and exits with 2.
"""

import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from checker.errors import InputError

Answer = TypeVar("Answer")

INTERNAL_ERROR = "internal_error"  # what an unknown is missing, where a bug left it so
NOT_READ = "an internal error of rebarcheck kept it from being read"

_PACKAGE = Path(__file__).parent
_LONGEST = 300  # letters of an error's message


@dataclass(frozen=True)
class Bug:
    what: str  # the file, member or rule that was being worked on; empty for the job as a whole
    error: str
    where: str  # the last line of our own code that it came through
    traceback: str


_noted: ContextVar[list[Bug]] = ContextVar("noted")


@contextmanager
def collecting(found: list[Bug] | None = None) -> Iterator[list[Bug]]:
    """The bugs that are noted meanwhile. Another thread must be given a copy of the context."""
    token = _noted.set([] if found is None else found)
    try:
        yield _noted.get()
    finally:
        _noted.reset(token)


def note(error: Exception, what: str = "") -> None:
    """Raises the error again if it is no bug, or if nobody is there to report it."""
    found = _noted.get(None)
    if found is None or isinstance(error, InputError | MemoryError):
        raise error
    found.append(described(error, what))


def contained(work: Callable[[], Answer], what: str) -> Answer | None:
    """None where a bug stopped it."""
    try:
        return work()
    except Exception as error:
        note(error, what)
        return None


def pass_on(found: Iterable[Bug]) -> None:
    """For bugs that were collected apart, as in another process."""
    for bug in found:
        if (noted := _noted.get(None)) is None:
            raise RuntimeError(bug.traceback)
        noted.append(bug)


def described(error: Exception, what: str = "") -> Bug:
    steps = traceback.walk_tb(error.__traceback__)
    where, lines = _trace(tuple((frame.f_code.co_filename, n, frame.f_code.co_name) for frame, n in steps))
    said = " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")[:_LONGEST]
    return Bug(what, said, where, f"Traceback (most recent call last):\n{lines}{said}")


@lru_cache(maxsize=64)  # one bug may strike every bar of a building
def _trace(steps: tuple[tuple[str, int, str], ...]) -> tuple[str, str]:
    ours = [
        f"{Path(file).relative_to(_PACKAGE.parent).as_posix()}:{line}"
        for file, line, _ in steps
        if Path(file).is_relative_to(_PACKAGE)
    ]
    frames = [traceback.FrameSummary(*step) for step in steps]
    return ours[-1] if ours else "", "".join(traceback.format_list(frames))


def by_cause(found: Iterable[Bug]) -> list[tuple[Bug, list[str]]]:
    """One bug for each line of code at fault, with the names of all that it touched."""
    causes: dict[tuple[str, str], tuple[Bug, list[str]]] = {}
    for bug in sorted(set(found), key=lambda bug: (bug.where, bug.what, bug.error, bug.traceback)):
        kind = bug.error.partition(":")[0]
        _, touched = causes.setdefault((bug.where, kind), (bug, []))
        if bug.what and bug.what not in touched[-1:]:
            touched.append(bug.what)
    return list(causes.values())
