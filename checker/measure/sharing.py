"""Work on each body that two processes may divide between them.

Both run all of `measure` on the same structure. So shared work may fill caches, but whatever else it
changes that a later step or another body looks at must be in its answer, which must be plain data.
"""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

import numpy as np

from checker.measure.bodies import Body

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Share(Protocol):
    def __call__(self, work: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
        """The answer for each item, whoever works it out."""


def alone(work: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
    return list(map(work, items))


def each(share: Share, work: Callable[[Body], Answer], bodies: Sequence[Body]) -> dict[Body, Answer]:
    """In the order given. A body that either process finds broken is so in both."""
    ordered = _end_to_end(bodies)
    answers = share(lambda body: (work(body), body.broken, body.lacking, body.element.id), ordered)
    found = dict(zip(ordered, answers, strict=True))
    for body, (_, broken, lacking, answered) in found.items():
        if answered != body.element.id:
            raise RuntimeError("the two processes that measure a model are out of step")
        if broken and not body.broken:
            body.broken, body.lacking = True, lacking
    return {body: found[body][0] for body in bodies}


def _end_to_end(bodies: Sequence[Body]) -> list[Body]:
    """Along the building, so that neighbours, which need the same caches, go to the same process."""
    if not bodies:
        return []
    corners = np.array([body.element.box[0] for body in bodies])
    return [bodies[i] for i in corners[:, np.ptp(corners, axis=0).argmax()].argsort(kind="stable")]
