"""Reads a submission's files into members. One that cannot be read does not stop the others."""

import gc
import hashlib
import os
import zlib
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from checker.cad import dwg
from checker.errors import InputError
from checker.model.members import Reading, Unread
from checker.submission import Source, Submission
from checker.worker import read_apart, read_model

if TYPE_CHECKING:
    from checker.drawing.reader import Drawings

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
            outcome.name, outcome.sha256 = source.name, source.sha256 or outcome.sha256
            outcome.source = outcome.source or source.load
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
    converted: dict[Source, _Converted] = {}
    for source in sources:
        try:
            if source.format == "dwg":
                converted[source] = _add_dwg(drawings, source)
            else:
                drawings.add(source.path, source.data())
            paths[source.path] = source
        except Exception as error:
            outcomes[source] = error
        if len(sources) > 1:
            gc.collect(0)  # a parsed drawing refers to itself, and a job does not collect otherwise
        done()
    outcomes |= {paths[path]: outcome for path, outcome in drawings.read().items()}
    for source, kept in converted.items():
        if isinstance(reading := outcomes[source], Reading):
            reading.sha256, reading.source = kept.sha256, partial(zlib.decompress, kept.packed_dxf)
            reading.unread += [Unread(source.name, str(source.path), loss) for loss in kept.losses]
        elif kept.losses:  # what was lost may be why nothing was found
            outcomes[source] = InputError(kept.losses[0])
    return outcomes


@dataclass(frozen=True)
class _Converted:
    """What is kept of a DWG once the reader has its DXF."""

    sha256: str  # of the DWG
    packed_dxf: bytes  # for a marked copy
    losses: list[str]


def _add_dwg(drawings: "Drawings", source: Source) -> _Converted:
    from checker.cad.files import DamagedDxfError  # slow to import

    data = source.data()
    conversion = dwg.convert(data)
    try:
        drawings.add(source.path, conversion.dxf)
    except DamagedDxfError:
        raise dwg.refusal("the converter made a faulty DXF of it") from None
    packed = zlib.compress(conversion.dxf, zlib.Z_BEST_SPEED)
    return _Converted(hashlib.sha256(data).hexdigest(), packed, conversion.losses)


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
