"""Parses each rule file once. A shipped one is also kept beside Python's own compiled files."""

import hashlib
import os
import pickle
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

from checker.dsl import syntax as s
from checker.resources import resource

_HERE = Path(__file__).parent
FOLDER = _HERE / "__pycache__"


@lru_cache(maxsize=256)
def parsed(name: str, text: str, shipped: bool) -> tuple[s.File, s.RuleFile]:
    if not shipped:
        return _parse(name, text)
    kept = FOLDER / f"{name.replace('/', '.')}.pickle"
    key = hashlib.sha256(_parser_version() + text.encode()).digest()
    # Whatever is wrong with what was kept, the text is still there to parse.
    data = b""
    with suppress(OSError):
        data = kept.read_bytes()
    if data.startswith(key):
        with suppress(Exception):  # a damaged pickle raises errors of every kind
            earlier: tuple[s.File, s.RuleFile] = pickle.loads(data[len(key) :])
            return earlier
    found = _parse(name, text)
    with suppress(OSError):
        FOLDER.mkdir(exist_ok=True)
        draft = kept.with_suffix(f".{os.getpid()}")
        draft.write_bytes(key + pickle.dumps(found))
        draft.replace(kept)
    return found


def _parse(name: str, text: str) -> tuple[s.File, s.RuleFile]:
    from checker.dsl.parser import parse_file  # slow to import

    file = s.File(name, text)
    return file, parse_file(file)


@cache
def _parser_version() -> bytes:
    sources = [_HERE / f"{name}.py" for name in ("parser", "syntax", "tables", "units")]
    return hashlib.sha256(
        b"".join(map(Path.read_bytes, [*sources, resource("grammar", "rules.lark")]))
    ).digest()
