"""Opens a PDF, or says why it cannot be opened. docs/pdf.md lists the limits."""

import io
import logging
import re
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import pypdfium2
import pypdfium2.raw as pdfium
from pypdf import PdfReader
from pypdf.errors import LimitReachedError
from pypdf.generic import StreamObject

from checker.cad.faults import is_damage
from checker.errors import InputError

MOST_PAGES = 500
LARGEST = 500_000_000  # bytes in the file
MOST_CONTENT = 70_000_000  # bytes that one page unpacks to, with each form as often as it is used
MOST_OBJECTS = 1_000_000  # lines, fills and texts on one page
DEEPEST = 30  # forms within forms

_PAINTS = re.compile(rb"\s(?:[SsfFBb]\*?|Do)(?=\s)|T[jJ]\s")
_USES = re.compile(rb"(/[^\s/<>\[\]()]+)\s+Do\b")
_SHORTEST_OBJECT = 8  # bytes; shorter content cannot hold too many, and need not be counted
_END = 2048  # bytes from the end of the file, in which its last line lies

# reports/messages.vi.toml translates these word for word.
_LOCKED = "it is locked with a password. Ask the designer for a PDF with no password, or for the CAD file"
_CUT_SHORT = "the file is cut short. Copy or save it again"
DAMAGED = "the PDF file is damaged. Ask the designer to plot it again"
_SPLIT = "Ask for the CAD file, or for a plot of only the sheets to check"
_TOO_LARGE = f"a part of it unpacks to more than {MOST_CONTENT // 1_000_000} MB. {_SPLIT}"

# Its remarks on small repairs mean nothing to a user.
logging.getLogger("pypdf").setLevel(logging.CRITICAL)


@dataclass(frozen=True)
class Contents:
    """What pdfium does not tell of a file."""

    hidden_layers: frozenset[str]
    doubtful_pages: frozenset[int]  # something is switched off there, and its objects do not say so


@contextmanager
def opened(data: bytes) -> Iterator[tuple[pypdfium2.PdfDocument, Contents]]:
    if not data.strip():
        raise InputError("the file is empty")
    if len(data) > LARGEST:
        raise InputError(f"it is larger than {LARGEST // 1_000_000} MB. {_SPLIT}")
    if b"%PDF" not in data[:_END]:
        raise InputError("this is not a PDF file")
    if b"%%EOF" not in data.rstrip(b"\0 \r\n")[-_END:]:
        raise InputError(_CUT_SHORT)
    try:
        document = pypdfium2.PdfDocument(data)
    except pypdfium2.PdfiumError as error:
        locked = error.err_code in (pdfium.FPDF_ERR_PASSWORD, pdfium.FPDF_ERR_SECURITY)
        raise InputError(_LOCKED if locked else DAMAGED) from None
    try:
        if len(document) > MOST_PAGES:
            raise InputError(f"it has more than {MOST_PAGES} pages. {_SPLIT}")
        yield document, _inspect(rewritten(document))
    except pypdfium2.PdfiumError:
        raise InputError(DAMAGED) from None
    finally:
        document.close()


def rewritten(document: pypdfium2.PdfDocument) -> bytes:
    """As pdfium understands it, for pypdf to read: with small faults mended, and with no encryption.

    A file that opens with no password may still be encrypted, to restrict printing or copying.
    """
    copy = io.BytesIO()
    document.save(copy, flags=pdfium.FPDF_REMOVE_SECURITY)
    return copy.getvalue()


def _inspect(data: bytes) -> Contents:
    """Before pdfium loads any page, since it expands all that a page holds, however much that is."""
    with damage_refused():
        reader = PdfReader(io.BytesIO(data))
        layers, doubtful = _Layers(reader), set()
        for index, page in enumerate(reader.pages):
            expansion = _Expansion(layers, index + 1)
            expansion.add_page(page)
            doubtful |= {index} if expansion.doubtful else set()
        return Contents(layers.hidden_names, frozenset(doubtful))


@contextmanager
def damage_refused() -> Iterator[None]:
    """Round any work with pypdf."""
    try:
        yield
    except LimitReachedError:
        raise InputError(_TOO_LARGE) from None
    except Exception as error:
        if not is_damage(error):
            raise
        raise InputError(DAMAGED) from None


def _entry(owner: Any, key: str, kind: type) -> Any:
    """Empty if it is missing, or of another kind."""
    value = owner[key] if isinstance(owner, dict) and key in owner else None
    return value if isinstance(value, kind) else kind()


class _Layers:
    def __init__(self, reader: PdfReader) -> None:
        properties = _entry(reader.root_object, "/OCProperties", dict)
        usual, every = _entry(properties, "/D", dict), _entry(properties, "/OCGs", list)
        off, on = _entry(usual, "/OFF", list), _entry(usual, "/ON", list)
        if usual.get("/BaseState") == "/OFF":
            off = [layer for layer in every if layer not in on]
        self._off = off
        self.hidden_names = frozenset(map(self._name, off))
        self._shown_names = frozenset(self._name(layer) for layer in every if layer not in off)

    @staticmethod
    def _name(layer: Any) -> str:
        return str(_entry(layer.get_object(), "/Name", str))

    def may_hide(self, switch: Any) -> bool:
        """`switch` is a layer, or a rule over several."""
        rule = switch.get("/Type") == "/OCMD"
        return bool(self._off) and (rule or getattr(switch, "indirect_reference", None) in self._off)

    def hides_unnamed(self, switch: Any) -> bool:
        """An object tells only the name of its layer."""
        return self.may_hide(switch) and self._name(switch) not in self.hidden_names - self._shown_names


class _Expansion:
    """Counts what one page expands to, without expanding it."""

    def __init__(self, layers: _Layers, number: int) -> None:
        self.doubtful = False
        self._layers, self._number = layers, number
        self._known: dict[int, tuple[int, int]] = {}

    def add_page(self, page: Any) -> None:
        contents = _entry(page, "/Contents", dict) or _entry(page, "/Contents", list)
        data = b""
        for part in contents if isinstance(contents, list) else [contents]:
            data += b"\n" + _unpacked(part.get_object())
            self._refuse_over(len(data), 0)
        self._count(data, _entry(page, "/Resources", dict), ())

    def _count(self, data: bytes, resources: Any, within: tuple[int, ...]) -> tuple[int, int]:
        """Its bytes, and at least its objects."""
        size, objects = len(data), len(data) // _SHORTEST_OBJECT
        if within or objects > MOST_OBJECTS or b"Do" in data:
            objects = _PAINTS.subn(b"", data)[1]
        self._refuse_over(size, objects)
        switches = (one.get_object() for one in _entry(resources, "/Properties", dict).values())
        self.doubtful |= any(isinstance(s, dict) and self._layers.hides_unnamed(s) for s in switches)
        for name, times in Counter(_USES.findall(data) if b"Do" in data else ()).items():
            form = _entry(_entry(resources, "/XObject", dict), _unescaped(name), dict)
            if form.get("/Subtype") == "/Form":
                each = self._form(form, resources, within)
                size, objects = size + times * each[0], objects + times * each[1]
                self._refuse_over(size, objects)
        return size, objects

    def _form(self, form: Any, resources: Any, within: tuple[int, ...]) -> tuple[int, int]:
        key = form.indirect_reference.idnum
        if key in within or len(within) >= DEEPEST:
            raise InputError(DAMAGED)
        if key not in self._known:
            self.doubtful |= self._layers.may_hide(_entry(form, "/OC", dict))
            own = _entry(form, "/Resources", dict) or resources
            self._known[key] = self._count(b"\n" + _unpacked(form) + b"\n", own, (*within, key))
        return self._known[key]

    def _refuse_over(self, size: int, objects: int) -> None:
        if size > MOST_CONTENT:
            raise InputError(_TOO_LARGE)
        if objects > MOST_OBJECTS:
            raise InputError(f"page {self._number} has more than {MOST_OBJECTS:,} objects. {_SPLIT}")


def _unpacked(stream: Any) -> bytes:
    """Both libraries would give what there is of a damaged stream, and say nothing."""
    if not isinstance(stream, StreamObject):
        raise InputError(DAMAGED)
    if stream.get("/Filter") in ("/FlateDecode", ["/FlateDecode"]):
        try:
            zlib.decompressobj().decompress(StreamObject.get_data(stream), MOST_CONTENT)
        except zlib.error:
            raise InputError(DAMAGED) from None
    return stream.get_data()


def _unescaped(name: bytes) -> str:
    return re.sub(rb"#([0-9a-fA-F]{2})", lambda code: bytes.fromhex(code[1].decode()), name).decode(
        "utf-8", "replace"
    )
