"""Findings in other programs' formats. Each exporter gives file names with their contents."""

from collections.abc import Callable, Sequence
from importlib import import_module

from checker.errors import InputError
from checker.outputs.language import Language
from checker.result import Result

FORMATS = ("bcf", "dxf", "pdf", "xlsx", "junit")


def chosen_formats(names: Sequence[str], writing: bool) -> list[str]:
    formats = list(dict.fromkeys(part.strip().lower() for name in names for part in name.split(",")))
    if unknown := [name for name in formats if name not in FORMATS]:
        raise InputError(f"there is no export '{unknown[0]}'. Use one of: {', '.join(FORMATS)}")
    if formats and not writing:
        raise InputError("an export needs a folder to be written to: give out=")
    return formats


def export(name: str, result: Result, language: Language) -> dict[str, bytes]:
    # Imported when asked for: their libraries are slow to load.
    files: Callable[[Result, Language], dict[str, bytes]] = import_module(f"{__name__}.{name}").files
    return files(result, language)
