"""Runs one job in this process and in a second one, which divide its long loops between them.

They start from opposite ends of each loop and tell each other their answers, until they meet. Neither ever
waits for the other, so a partner that is slow, or fails, or cannot be started, costs only time.
Each answer comes with the bugs that were met on the way to it.

A process is started as a plain program. multiprocessing would run the caller's script again on Windows.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import IO, TypeVar

from checker import bugs

Given = TypeVar("Given")
Item = TypeVar("Item")
Answer = TypeVar("Answer")

_BUFFER = 2**20  # bytes
_LAST_WORDS = 1.0  # seconds, at most, to read what the partner said before it was ended
_STOPPED = (0, 0)  # in place of a loop and an item: the bugs that stopped the partner


class Partner:
    """The other process, as either sees it. Threads tend the pipes, so that a full one holds nobody up."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes], leads: bool) -> None:
        self._leads, self._loops = leads, 0
        self._heard: dict[tuple[int, int], bytes] = {}  # by loop and item
        self._unsent: SimpleQueue[bytes | None] = SimpleQueue()
        self.listener = Thread(target=self._listen, args=(incoming,), daemon=True)
        self.listener.start()
        Thread(target=self._speak, args=(outgoing,), daemon=True).start()

    def __call__(self, work: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """The answer for each item. Both processes must come to the same loops, with the same items."""
        self._loops += 1
        answers: dict[int, Answer] = {}
        for i in range(len(items))[:: 1 if self._leads else -1]:
            if (heard := self._heard.pop((self._loops, i), None)) is not None:
                answers[i], found = pickle.loads(heard)
            else:
                with bugs.collecting() as found:
                    answers[i] = work(items[i])
                self.tell(((self._loops, i), pickle.dumps((answers[i], found))))
            bugs.pass_on(found)
        return [answers[i] for i in range(len(items))]

    def bugs_that_stopped_it(self) -> list[bugs.Bug]:
        heard = self._heard.get(_STOPPED)
        return [] if heard is None else list(pickle.loads(heard))

    def tell(self, message: object) -> None:
        self._unsent.put(pickle.dumps(message))

    def hang_up(self) -> None:
        self._unsent.put(None)

    def _listen(self, incoming: IO[bytes]) -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError), incoming:
            while True:
                key, answer = pickle.load(incoming)
                self._heard[key] = answer

    def _speak(self, outgoing: IO[bytes]) -> None:
        with suppress(OSError), outgoing:
            for message in iter(self._unsent.get, None):
                outgoing.write(message)
                if self._unsent.empty():  # after each flush, this thread waits long for its turn
                    outgoing.flush()


def with_partner(job: Callable[[Given, Partner], Answer], given: Given) -> Answer | None:
    """What `job` returns in this process. None if no other can be started."""
    command, environment = program(__name__)
    try:
        process = subprocess.Popen(
            command,
            _BUFFER,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
        )
    except OSError:
        return None
    assert process.stdin and process.stdout
    partner = Partner(process.stdout, process.stdin, leads=True)
    try:
        partner.tell(job)  # by itself, so that the partner imports it meanwhile
        partner.tell(given)
        return job(given, partner)
    finally:
        process.kill()
        partner.hang_up()
        process.wait()
        partner.listener.join(_LAST_WORDS)
        bugs.pass_on(partner.bugs_that_stopped_it())


def program(module: str) -> tuple[list[str], dict[str, str]]:
    """The command that runs one of our modules, and its environment."""
    paths = os.pathsep.join(filter(None, [str(Path(__file__).parents[1]), *sys.path]))
    return [sys.executable, "-P", "-m", module], os.environ | {"PYTHONPATH": paths}


def answer_stream() -> IO[bytes]:
    """Standard output, taken aside: whatever a library prints must not get into an answer."""
    stream = os.fdopen(os.dup(sys.stdout.fileno()), "wb", _BUFFER)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return stream


def _stopped_by(error: Exception) -> tuple[tuple[int, int], bytes]:
    return _STOPPED, pickle.dumps([bugs.described(error)])


def _work(job: Callable[[Given, Partner], object], given: Given, partner: Partner) -> None:
    try:
        with bugs.collecting():  # outside the loops, the leader meets the same ones
            job(given, partner)
    except MemoryError:
        return
    except Exception as error:
        partner.tell(_stopped_by(error))


def _serve() -> None:
    incoming, outgoing = os.fdopen(sys.stdin.fileno(), "rb", _BUFFER), answer_stream()
    gc.disable()
    try:
        job, given = pickle.load(incoming), pickle.load(incoming)
    except (EOFError, pickle.UnpicklingError, MemoryError):  # the leader has gone, or can do without
        return
    except Exception as error:
        with outgoing:
            pickle.dump(_stopped_by(error), outgoing)
        return
    partner = Partner(incoming, outgoing, leads=False)
    Thread(target=_work, args=(job, given, partner), daemon=True).start()
    partner.listener.join()  # so that it does not outlive a leader that is killed
    os._exit(0)


if __name__ == "__main__":
    _serve()
