"""Finds the models and drawings in what the user gives: files, folders and zip archives."""

import codecs
import hashlib
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import TypeAlias, TypeVar

from checker import bugs
from checker.cad.dwg import SIGNATURE as DWG_SIGNATURE
from checker.errors import InputError
from checker.model.members import Reading, Unread
from checker.textfiles import LARGEST_FILE, read_bytes

Answer = TypeVar("Answer")
Outcome: TypeAlias = Reading | InputError  # of reading one file

MOST_ENTRIES = 10_000
MOST_UNZIPPED = 4_000_000_000  # bytes in one archive
_GREATEST_RATIO = 200  # models and drawings pack up to about 30 to 1
_SMALL = 20_000_000  # bytes that may unpack at any ratio
_ZIP = b"PK\x03\x04"
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, OverflowError)

_START = 10_000  # bytes from which a file's format is told
_SIGNATURES = {
    "dwg": DWG_SIGNATURE,
    "dxf": re.compile(rb"AutoCAD Binary DXF|\s*(?:999[ \t]*\r?\n[^\n]*\n\s*)*0+\s+SECTION\s"),
    "ifc": re.compile(rb"\s*ISO-10303-21.*FILE_SCHEMA[\s(]*'IFC", re.DOTALL),
}
_READ = ("ifc", "dxf", "dwg", "pdf", "zip")
_BETTER = {"dwg": ("dxf",), "pdf": ("dxf", "dwg")}  # of two files with one name, these are checked
_UNREADABLE = {
    "rvt": "Revit projects cannot be read. Give an IFC model, exported with its rebar",
    **dict.fromkeys(("rar", "7z"), "only zip archives can be read. Unpack it and give the folder"),
}
# Our own marked copies, and a CAD program's backups and templates, are drawings but no part of a submission.
_BY_PRODUCTS = (".marked.dxf", ".marked.pdf", ".bak", ".sv$", ".ac$", ".tmp", ".dwt", ".dws")


@dataclass(frozen=True, eq=False)
class Source:
    name: str  # for the report: the path within its folder or archive
    path: Path  # for messages
    size: int
    load: Callable[[], bytes]
    format: str  # as the usual extension, without its dot
    sha256: str = ""  # of the file as it was handed in, where that is not the data itself
    optional: bool = False  # a PDF in a folder may be anything, so one that cannot be read is only listed

    @property
    def is_drawing(self) -> bool:
        return self.format in ("dxf", "dwg", "pdf")

    def data(self) -> bytes:
        data = self.load()
        if self.format in _UNREADABLE:
            raise InputError(f"{self.path}: {_UNREADABLE[self.format]}")
        return data


@dataclass
class Submission:
    sources: list[Source] = field(default_factory=list)
    refused: list[Unread] = field(default_factory=list)
    passed_over: list[Unread] = field(default_factory=list)  # worth a mention, but no input
    files: list[Path] = field(default_factory=list)  # on the disk, never to be overwritten

    def refuse(self, name: str, path: Path, error: Exception) -> None:
        self.refused.append(Unread(name, str(path), str(error).removeprefix(f"{path}: ")))


def attempt(work: Callable[[], Answer | None], name: str) -> Answer | InputError:
    """The answer, or why the file of this name cannot be used. `work` gives None if it has noted a bug."""
    try:
        answer = bugs.contained(work, name)
    except InputError as error:
        return error
    except MemoryError:
        return InputError("there is not enough memory to read it")
    return InputError(bugs.NOT_READ) if answer is None else answer


def gather(inputs: Sequence[Path]) -> Submission:
    if not inputs:
        raise InputError("no input file was given")
    found, seen = Submission(), set[Path]()
    for given in inputs:
        if given.is_dir():
            names = {path.relative_to(given).as_posix(): path for path in sorted(given.rglob("*"))}
            files = [_file(name, path) for name, path in names.items() if path.is_file() and _counts(name)]
            chosen = _chosen(files, given, found)
        else:
            chosen = [_file(given.name, given)]
        for source in chosen:
            if source.path.resolve() not in seen:
                seen.add(source.path.resolve())
                found.files.append(source.path)
                _add(source, found)
    return found


def _file(name: str, path: Path) -> Source:
    size, start = 0, b""
    if path.is_file():
        # A file that cannot be opened is refused, with the cause, when it is loaded.
        with suppress(OSError), path.open("rb") as file:
            size, start = path.stat().st_size, file.read(_START)
    return Source(name, path, size, partial(read_bytes, path), _format(name, start))


def _entry(name: str, archive: zipfile.ZipFile, entry: zipfile.ZipInfo, within: Path) -> Source:
    start = b""
    with suppress(InputError):  # it is refused, with the cause, when it is loaded
        start = _unpacked(archive, entry, _START)
    load = partial(_unpacked, archive, entry, entry.file_size + 1)
    return Source(name, within / name.lstrip("/"), entry.file_size, load, _format(name, start))


def _format(name: str, start: bytes) -> str:
    """By the file's first bytes. Where they tell nothing, its extension says what it was meant to be."""
    # Without its byte-order mark and its zeros, the start of a text is the same in UTF-8 and in UTF-16.
    text = start.lstrip(codecs.BOM_UTF8 + codecs.BOM_UTF16).replace(b"\0", b"")
    for kind, signature in _SIGNATURES.items():
        if signature.match(text):
            return kind
    extension = PurePosixPath(name.lower()).suffix.removeprefix(".")
    # Workbooks and documents are zip archives too, so only a file that claims to be an input is unpacked.
    if extension == "ifczip" or (extension in _READ and extension != "pdf" and start.startswith(_ZIP)):
        return "zip"
    if extension in ("dxf", "dwg") and start.startswith(b"%PDF"):
        return "pdf"
    return extension


def _counts(name: str) -> bool:
    """Whether a file of a folder or an archive is a part of the submission at all."""
    path = PurePosixPath(name.lower())
    hidden = any(part.startswith((".", "~$", "__macosx")) and part != ".." for part in path.parts)
    return not hidden and not path.name.endswith(_BY_PRODUCTS)


def _chosen(files: list[Source], folder: Path, found: Submission) -> list[Source]:
    """Those of a folder's or an archive's files that are to be read. Others may be refused or mentioned."""
    bare = {source: PurePosixPath(source.name.lower()).with_suffix("") for source in files}
    readable = {bare[source].name for source in files if source.format in _READ and source.format != "pdf"}
    paths = {kind: {bare[source] for source in files if source.format == kind} for kind in ("dxf", "dwg")}
    names = {kind: {path.name for path in own} for kind, own in paths.items()}
    chosen, refused = [], len(found.refused)
    for source, path in bare.items():
        if twins := [kind for kind in _BETTER.get(source.format, ()) if path.name in names[kind]]:
            # In another folder, the same name may be that of another drawing.
            if not any(path in paths[kind] for kind in twins):
                why = f"a {twins[0].upper()} of the same name, in another folder, is checked in its place"
                found.passed_over.append(Unread(source.name, str(source.path), why))
        elif source.format in _READ:
            is_pdf = source.format == "pdf" and source.path.suffix.lower() == ".pdf"
            chosen.append(replace(source, optional=is_pdf))
        elif source.format in _UNREADABLE and path.name not in readable:
            found.refused.append(Unread(source.name, str(source.path), _UNREADABLE[source.format]))
    if not chosen and len(found.refused) == refused:
        found.refused.append(Unread(folder.name, str(folder), "it holds no IFC, DXF, DWG or PDF file"))
    return chosen


def _add(source: Source, found: Submission, depth: int = 0) -> None:
    if source.format != "zip":
        found.sources.append(source)
        return
    try:
        if depth > 1:
            raise InputError("archives are nested more than two deep. Unpack it")
        data = source.load()
        archive = _opened(data)
    except InputError as error:
        found.refuse(source.name, source.path, error)
        return
    entries = {_entry_name(entry): entry for entry in archive.infolist() if not entry.is_dir()}
    if len(entries) < sum(not entry.is_dir() for entry in archive.infolist()):
        found.refuse(
            source.name, source.path, InputError("two of its entries have the same name. Pack it again")
        )
        return
    files = [_entry(name, archive, entries[name], source.path) for name in sorted(entries) if _counts(name)]
    chosen = _chosen(files, source.path, found)
    if source.path.suffix.lower() == ".ifczip" and len(chosen) == 1:
        chosen = [replace(chosen[0], name=source.name, sha256=hashlib.sha256(data).hexdigest())]
    for inner in chosen:
        _add(inner, found, depth + 1)


def _opened(data: bytes) -> zipfile.ZipFile:
    """Nothing is ever unpacked to the disk, so no entry's name can lead a file anywhere."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (*_DAMAGED, NotImplementedError):
        cause = "cut short or damaged" if data.startswith(_ZIP) else "no zip archive" if data else "empty"
        raise InputError(f"the file is {cause}") from None
    entries = archive.infolist()
    unzipped = sum(entry.file_size for entry in entries)
    if len(entries) > MOST_ENTRIES:
        raise InputError(f"it has more than {MOST_ENTRIES:,} entries")
    if unzipped > MOST_UNZIPPED or unzipped > max(_SMALL, _GREATEST_RATIO * len(data)):
        raise InputError(
            f"it would unpack to {unzipped / 1e6:,.0f} MB, which is too much for its size. Unpack it yourself"
        )
    return archive


def _entry_name(entry: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 without saying so."""
    name = entry.filename
    if not entry.flag_bits & 0x800:
        raw = name.encode("cp437", "replace")
        name = name if "\ufffd" in (text := raw.decode("utf-8", "replace")) else text
    return name.replace("\\", "/")


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, most: int) -> bytes:
    if entry.file_size > LARGEST_FILE:
        raise InputError(f"it is larger than {LARGEST_FILE / 1e9:g} GB")
    if entry.flag_bits & 0x1:
        raise InputError("it is locked with a password. Unpack it yourself")
    # The other methods unpack a whole block at once, whatever size the entry states.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("it is packed by a method that is not supported. Unpack it yourself")
    try:
        with archive.open(entry) as file:
            return file.read(most)
    except (*_DAMAGED, NotImplementedError):
        raise InputError("it is damaged in its archive") from None
