"""Writes the outputs, each whole or not at all."""

import html
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from checker import bugs
from checker.errors import InputError
from checker.outputs import document
from checker.outputs.exports import export
from checker.outputs.language import Language
from checker.outputs.reading import render_reading
from checker.outputs.report import render
from checker.result import Result

REPORT, RESULT, READING = "report.html", "result.json", "reading.html"


def write_outputs(result: Result, folder: Path, language: Language, exports: Sequence[str] = ()) -> None:
    def contents() -> dict[str, bytes]:
        files: dict[str, bytes] = {}
        for name in exports:
            files |= bugs.contained(partial(export, name, result, language), name) or {}
        findings = bugs.contained(lambda: document.dumps(document.checked(result, language)), RESULT)
        files[RESULT] = findings or document.dumps(
            document.checked(Result([], [], bugs=result.bugs), language)
        )
        return files | _page(REPORT, render, result, language)

    _write(_naming_their_own_bugs(contents, result), folder, result.files)


def write_reading(result: Result, folder: Path, language: Language) -> None:
    contents = partial(_page, READING, render_reading, result, language)
    _write(_naming_their_own_bugs(contents, result), folder, result.files)


def _naming_their_own_bugs(contents: Callable[[], dict[str, bytes]], result: Result) -> dict[str, bytes]:
    """Where making the outputs meets a bug, they are made again, so that each of them names it."""
    with bugs.collecting(result.bugs):
        before = len(result.bugs)
        made = contents()
        return made if len(result.bugs) == before else contents()


def _page(
    name: str, make: Callable[[Result, Language], str], result: Result, language: Language
) -> dict[str, bytes]:
    """An earlier page must not be left to stand for this check."""
    page = bugs.contained(partial(make, result, language), name)
    if page is None:
        lines = [language("verdict.internal_error"), *language.internal_errors(result.bugs)]
        lines.append(language("advice.internal_error"))
        head = f'<!DOCTYPE html><html lang="{language.code}"><meta charset="utf-8"><title>rebarcheck</title>'
        page = head + "".join(f"<p>{html.escape(line)}</p>" for line in lines)
    return {name: _encoded(page)}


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
