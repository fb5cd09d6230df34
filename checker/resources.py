"""Where the grammars, packs and templates are, and which release this is."""

from functools import cache
from importlib import metadata
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def resource(*parts: str) -> Path:
    """A path under `grammar/`, `rules/` or `reports/`: inside a wheel, or beside the package."""
    packed = _PACKAGE / "_data"
    return (packed if packed.is_dir() else _PACKAGE.parent).joinpath(*parts)


@cache
def version() -> str:
    try:
        return metadata.version("rebarcheck")
    except metadata.PackageNotFoundError:
        return "unknown"
