"""Reads the IFC files of a submission, and measures each alone or with those that complete it."""

import hashlib
import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from checker.errors import NO_BARS, InputError
from checker.model.members import Member, Reading, Unread
from checker.partner import with_partner
from checker.submission import Outcome, Source, attempt
from checker.worker import run_apart

if TYPE_CHECKING:
    from checker.geometry.parts import Structure

Answer = TypeVar("Answer")

WORTH_A_PROCESS = 500_000  # bytes: a smaller model is read before a process could start
WORTH_A_PARTNER = 4000  # bars: fewer are measured before a second process could catch up


@dataclass
class _File:
    sha256: str
    structure: "Structure"
    unread: list[Unread]


Group = tuple[Source, ...]  # files that are measured as one model


def is_large(sources: Sequence[Source]) -> bool:
    return sum(source.size for source in sources) > WORTH_A_PROCESS


def read_models(
    sources: Sequence[Source], pool: Executor | None, done: Callable[[], None]
) -> dict[Source, Outcome]:
    """With a pool, each large model is read, and then measured, in a process of its own."""

    def read(group: Group) -> _File | None:
        try:
            given = group[0].path, group[0].data(), len(sources) > 1
            return run_apart(_read, *given) if pool and is_large(group) else _read(*given)
        finally:
            done()

    files: dict[Source, _File] = {}
    outcomes: dict[Source, Outcome] = {}
    for (source,), file in _for_each([(source,) for source in sources], read, pool).items():
        if isinstance(file, InputError):
            outcomes[source] = file
        else:
            files[source] = file
    return outcomes | (_measured(files, pool) if files else {})


def _measured(files: dict[Source, _File], pool: Executor | None) -> dict[Source, Outcome]:
    from checker.measure.federation.joining import Joined  # slow to import

    groups = _groups(files)
    pool = pool if len(groups) > 1 else None  # a lone model has a partner instead

    def measure(group: Group) -> list[list[Member]] | None:
        joined = Joined([files[source].structure for source in group], [source.name for source in group])
        if pool and is_large(group):
            members = run_apart(_measure, joined.structure, False)  # the other cores measure other files
        else:
            members = _measure(joined.structure, not pool)
        return None if members is None else joined.by_file(members)

    outcomes: dict[Source, Outcome] = dict.fromkeys(files, InputError(NO_BARS))
    for group, members in _for_each(groups, measure, pool).items():
        for number, source in enumerate(group):
            if isinstance(members, InputError):
                outcomes[source] = outcomes[source] if isinstance(outcomes[source], Reading) else members
                continue
            # Concrete may be measured with each of several revisions of its bars.
            file, before = files[source], outcomes[source]
            own = [*(before.members if isinstance(before, Reading) else ()), *members[number]]
            outcomes[source] = Reading(source.name, file.sha256, len(file.structure.bars), own, file.unread)
    return outcomes


def _groups(files: dict[Source, _File]) -> list[Group]:
    from checker.measure.federation.grouping import group_models

    # By name, so that the order in which the files were given changes nothing.
    sources = sorted(files, key=lambda source: source.name)
    groups = group_models([files[source].structure for source in sources])
    return [tuple(sources[number] for number in group) for group in groups]


def _for_each(
    groups: list[Group], work: Callable[[Group], Answer | None], pool: Executor | None
) -> dict[Group, Answer | InputError]:
    """The answer for each, or why its files cannot be used. The large ones go to the pool, largest first."""

    def answer(group: Group) -> Answer | InputError:
        return attempt(partial(work, group), ", ".join(source.name for source in group))

    large = sorted(filter(is_large, groups), key=lambda group: -sum(source.size for source in group))
    running = {group: pool.submit(copy_context().run, answer, group) for group in large} if pool else {}
    here = {group: answer(group) for group in groups if group not in running}
    return {group: running[group].result() if group in running else here[group] for group in groups}


def _read(path: Path, data: bytes, may_lack_bars: bool) -> _File:
    from checker.ifc.reader import read_ifc  # slow to import

    return _File(hashlib.sha256(data).hexdigest(), *read_ifc(path, data, may_lack_bars))


def _measure(structure: "Structure", spare_core: bool) -> list[Member]:
    from checker.measure.members import measure  # slow to import

    worth_it = spare_core and len(structure.bars) >= WORTH_A_PARTNER and _cores() > 1
    return (with_partner(measure, structure) if worth_it else None) or measure(structure)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
