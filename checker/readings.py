"""Reads a submission's files into members. One that cannot be read does not stop the others."""

import gc
import hashlib
import os
import zlib
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from checker.cad import dwg
from checker.errors import InputError, NoDrawingError
from checker.model.members import Member, Reading, Unread
from checker.models import is_large, read_models
from checker.submission import Outcome, Source, Submission, attempt

if TYPE_CHECKING:
    from checker.drawing.reader import Drawings

_MOST_PROCESSES = 4  # each holds a whole model


def read_all(
    submission: Submission, words: Mapping[str, Sequence[str]], done: Callable[[], None]
) -> list[Reading]:
    """In the order given. `done` is called after each file."""
    outcomes = _outcomes(submission.sources, words, done)
    readings = []
    for source in submission.sources:
        if isinstance(outcome := outcomes[source], Reading):
            outcome.name, outcome.sha256 = source.name, source.sha256 or outcome.sha256
            outcome.source = outcome.source or source.load
            readings.append(outcome)
        elif source.optional or isinstance(outcome, NoDrawingError):
            submission.passed_over.append(Unread(source.name, str(source.path), str(outcome)))
        else:
            submission.refuse(source.name, source.path, outcome)
    _tell_apart(readings)
    return readings


def _outcomes(
    sources: list[Source], words: Mapping[str, Sequence[str]], done: Callable[[], None]
) -> dict[Source, Outcome]:
    drawings = [source for source in sources if source.is_drawing]
    models = [source for source in sources if not source.is_drawing]
    large = [source for source in models if is_large([source])]
    cores = min(os.cpu_count() or 1, _MOST_PROCESSES)
    if cores == 1 or len(large) + bool(drawings) < 2:
        return _drawings(drawings, words, done, bool(models)) | read_models(models, None, done)
    # One thread tends the models' processes, while this one reads the drawings.
    pool = ThreadPoolExecutor(cores - bool(drawings) + 1)
    try:
        of_models = pool.submit(copy_context().run, read_models, models, pool, done)
        return _drawings(drawings, words, done, bool(models)) | of_models.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _drawings(
    sources: list[Source], words: Mapping[str, Sequence[str]], done: Callable[[], None], with_models: bool
) -> dict[Source, Outcome]:
    if not sources:
        return {}
    from checker.drawing.reader import Drawings  # slow to import

    drawings, outcomes, added = Drawings(words), dict[Source, Outcome](), dict[Source, _Converted]()
    for source in sources:
        kept = attempt(partial(_add, drawings, source), source.name)
        if isinstance(kept, InputError):
            outcomes[source] = kept
        else:
            added[source] = kept
        if len(sources) > 1:
            gc.collect(0)  # a parsed drawing refers to itself, and a job does not collect otherwise
        done()
    read = attempt(partial(drawings.read, with_models), ", ".join(source.name for source in added))
    for source, kept in added.items():
        outcome = outcomes[source] = read if isinstance(read, InputError) else read[source.path]
        if isinstance(outcome, Reading) and kept.packed_dxf:
            outcome.sha256, outcome.source = kept.sha256, partial(zlib.decompress, kept.packed_dxf)
            outcome.unread += [Unread(source.name, str(source.path), loss) for loss in kept.losses]
        elif kept.losses:  # what was lost may be why nothing was found
            outcomes[source] = InputError(kept.losses[0])
    return outcomes


@dataclass(frozen=True)
class _Converted:
    """What is kept of a DWG once the reader has its DXF. Of a DXF, nothing is."""

    sha256: str = ""  # of the DWG
    packed_dxf: bytes = b""  # for a marked copy
    losses: Sequence[str] = ()


def _add(drawings: "Drawings", source: Source) -> _Converted:
    from checker.cad.files import DamagedDxfError  # slow to import

    data = source.data()
    if source.format != "dwg":
        (drawings.add_plot if source.format == "pdf" else drawings.add)(source.path, data)
        return _Converted()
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
    renamed: dict[tuple[tuple[str, ...] | int, str], str] = {}
    models: list[tuple[tuple[str, ...] | int, Member]] = []
    for number, reading in enumerate(readings, 1):
        for member in reading.members:
            model, wanted = member.measured_from or number, member.id
            while member.id in taken:
                member.id = renamed[model, wanted] = f"{member.id}~{number}"
            member.input = reading.name
            taken.add(member.id)
            models.append((model, member))
    for model, member in models:
        for junction in member.junctions:
            junction.secondaries = tuple(
                (renamed.get((model, id_), id_), a, b) for id_, a, b in junction.secondaries
            )
