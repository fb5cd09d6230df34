"""Keeps the page's compiled templates beside Python's own compiled files."""

from contextlib import suppress
from pathlib import Path

import jinja2
from jinja2.bccache import Bucket

FOLDER = Path(__file__).parent / "__pycache__"


class Compiled(jinja2.FileSystemBytecodeCache):
    """Whatever is wrong with the folder, or with what was kept, the template is still there to compile."""

    def __init__(self, options: str) -> None:
        """Jinja notices a changed template, but not a change of its own version or options."""
        super().__init__(str(FOLDER), f"%s.{jinja2.__version__}.{options}.jinja")

    def load_bytecode(self, bucket: Bucket) -> None:
        with suppress(Exception):
            super().load_bytecode(bucket)

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            FOLDER.mkdir(exist_ok=True)
            super().dump_bytecode(bucket)
