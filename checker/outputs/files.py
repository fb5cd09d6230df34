"""Writes the outputs, each whole or not at all."""

import os
from collections.abc import Sequence
from pathlib import Path

from checker.errors import InputError
from checker.outputs import document
from checker.outputs.exports import export
from checker.outputs.language import Language
from checker.outputs.reading import render_reading
from checker.outputs.report import render
from checker.result import Result

REPORT, RESULT, READING = "report.html", "result.json", "reading.html"


def write_outputs(result: Result, folder: Path, language: Language, exports: Sequence[str] = ()) -> None:
    contents = {name: data for one in exports for name, data in export(one, result, language).items()}
    contents[RESULT] = document.dumps(document.checked(result, language))
    contents[REPORT] = _encoded(render(result, language))
    _write(contents, folder, result.files)


def write_reading(result: Result, folder: Path, language: Language) -> None:
    _write({READING: _encoded(render_reading(result, language))}, folder, result.files)


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", errors="replace")


def _write(contents: dict[str, bytes], folder: Path, sources: list[Path]) -> None:
    """All are written beside their places first, and only then moved in."""
    drafts = {folder / name: folder / f".{name}.{os.getpid()}.tmp" for name in contents}
    for path in filter(Path.exists, drafts):
        if any(source.exists() and path.samefile(source) for source in sources):
            raise InputError(f"{path}: this is an input, and would be overwritten. Choose another folder")
    where = folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for where, draft in drafts.items():
            # On Windows a workbook that is open cannot be replaced; find that out before anything is.
            if where.exists():
                where.open("r+b").close()
            draft.write_bytes(contents[where.name])
        for where, draft in drafts.items():
            draft.replace(where)
    except OSError as error:
        hint = " Close it, if another program has it open." if where.is_file() else ""
        raise InputError(f"{where}: the report cannot be written here ({error.strerror}).{hint}") from None
    finally:
        for draft in filter(os.path.exists, drafts.values()):
            draft.unlink()
