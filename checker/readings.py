"""Reads a submission's files into members. One that cannot be read does not stop the others."""

import gc
import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeAlias

from checker.errors import InputError
from checker.model.members import Reading
from checker.submission import Source, Submission
from checker.worker import read_apart, read_model

Outcome: TypeAlias = Reading | Exception

_WORTH_A_PROCESS = 500_000  # bytes: a smaller model is read before a process could start
_MOST_PROCESSES = 4  # each holds a whole model


def read_all(
    submission: Submission, words: Mapping[str, Sequence[str]], done: Callable[[], None]
) -> list[Reading]:
    """In the order given. `done` is called after each file."""
    sources = submission.sources
    drawings = [source for source in sources if source.is_drawing]
    models = sorted((source for source in sources if not source.is_drawing), key=lambda source: -source.size)
    large = [source for source in models if source.size > _WORTH_A_PROCESS]
    cores = min(os.cpu_count() or 1, _MOST_PROCESSES)
    apart = large if cores > 1 and len(large) + bool(drawings) > 1 else []

    def model(source: Source) -> Outcome:
        try:
            return (read_apart if source in apart else read_model)(source.path, source.data())
        except Exception as error:
            return error
        finally:
            done()

    pool = ThreadPoolExecutor(max(1, cores - bool(drawings)))
    try:
        running = {source: pool.submit(model, source) for source in apart}
        outcomes = _drawings(drawings, words, done) | {s: model(s) for s in models if s not in running}
        outcomes |= {source: future.result() for source, future in running.items()}
    finally:
        pool.shutdown(wait=False, cancel_futures=True)

    readings = []
    for source in sources:
        if isinstance(outcome := outcomes[source], Reading):
            outcome.name, outcome.sha256, outcome.source = (
                source.name,
                source.sha256 or outcome.sha256,
                source.load,
            )
            readings.append(outcome)
        else:
            submission.refuse(source.name, source.path, _explained(outcome))
    _tell_apart(readings)
    return readings


def _explained(error: Exception) -> InputError:
    if isinstance(error, InputError):
        return error
    if isinstance(error, MemoryError):
        return InputError("there is not enough memory to read it")
    return InputError(f"it could not be read: it is damaged, or rebarcheck has a fault ({error!r})")


def _drawings(
    sources: list[Source], words: Mapping[str, Sequence[str]], done: Callable[[], None]
) -> dict[Source, Outcome]:
    if not sources:
        return {}
    from checker.drawing.reader import Drawings  # slow to import

    drawings, outcomes, paths = Drawings(words), dict[Source, Outcome](), dict[Path, Source]()
    for source in sources:
        try:
            drawings.add(source.path, source.data())
            paths[source.path] = source
        except Exception as error:
            outcomes[source] = error
        if len(sources) > 1:
            gc.collect(0)  # a parsed drawing refers to itself, and a job does not collect otherwise
        done()
    return outcomes | {paths[path]: outcome for path, outcome in drawings.read().items()}


def _tell_apart(readings: list[Reading]) -> None:
    """Two exports of one model share GlobalIds, and findings name their member by id."""
    taken: set[str] = set()
    for number, reading in enumerate(readings, 1):
        renamed = {}
        for member in reading.members:
            member.input, wanted = reading.name, member.id
            while member.id in taken:
                member.id = renamed[wanted] = f"{member.id}~{number}"
            taken.add(member.id)
        for junction in (junction for member in reading.members for junction in member.junctions):
            junction.secondaries = tuple((renamed.get(id_, id_), a, b) for id_, a, b in junction.secondaries)
