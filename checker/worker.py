"""Runs one function in a process of its own."""

import gc
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from checker import bugs
from checker.errors import InputError
from checker.partner import answer_stream, program

Answer = TypeVar("Answer")


def run_apart(function: Callable[..., Answer], *arguments: object) -> Answer | None:
    """The bugs that it meets are noted here. None if one of them stopped it."""
    command, environment = program(__name__)
    given = pickle.dumps((function, arguments))
    done = subprocess.run(command, input=given, capture_output=True, env=environment, check=False)
    if done.returncode:
        last = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise RuntimeError(f"a worker stopped with code {done.returncode}. {last}")
    heard: tuple[Answer | InputError | MemoryError | None, list[bugs.Bug]] = pickle.loads(done.stdout)
    answer, found = heard
    bugs.pass_on(found)
    if isinstance(answer, InputError | MemoryError):
        raise answer
    return answer


def _serve() -> None:
    stream = answer_stream()
    gc.disable()
    answer: Any = None
    with bugs.collecting() as found:
        try:
            function, arguments = pickle.load(sys.stdin.buffer)
            answer = function(*arguments)
        except (InputError, MemoryError) as error:
            answer = error
        except Exception as error:
            bugs.note(error)
    with stream:
        pickle.dump((answer, found), stream)


if __name__ == "__main__":
    _serve()
