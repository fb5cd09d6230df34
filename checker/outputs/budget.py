"""What the page has room for, worst first. result.json has everything."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain, islice, zip_longest
from typing import TypeVar

from markupsafe import Markup

from checker import bugs
from checker.outputs.digest import Digest
from checker.outputs.listing import Entry, Listing, Row, headings

T = TypeVar("T")

# The most of each, and the most letters of markup for them all.
DRAWN = 120, 2_000_000
WORKED = 500, 1_500_000
WORKED_PASSES = 40, 600_000
DRAWN_MEMBERS = 300, 1_800_000
CHARTED_MEMBERS = 300, 2_000_000
# Rows that are written out; the script lists the others.
_FAILED, _UNDECIDED, _OF_MEMBERS = 6000, 1000, 1500


def within(things: Iterable[T], make: Callable[[T], Markup], room: tuple[int, int]) -> dict[T, Markup]:
    made, left = {}, room[1]
    for thing in islice(things, room[0]):
        if left <= 0:
            break
        made[thing] = bugs.contained(partial(make, thing), "") or Markup()
        left -= len(made[thing])
    return made


def _in_turn(lists: Iterable[list[Row]]) -> list[Row]:
    """The worst of each rule, then the second worst, so that one common fault leaves room for the rest."""
    return [row for row in chain.from_iterable(zip_longest(*lists)) if row]


class Budget:
    def __init__(self, digest: Digest, listing: Listing) -> None:
        self.failed = _in_turn(
            sorted(listing.of(i), key=lambda row: row.finding.accepted) for i in digest.items
        )
        self.undecided = _in_turn(listing.of(item) for item in digest.open_items)
        self.listed = {*self.failed[:_FAILED], *self.undecided[:_UNDECIDED]}
        # An acceptance is on the record, however many there are.
        self.listed |= {row for row in listing.rows.values() if row.finding.decision}
        self.members = listing.worst_first()
        self.full: list[Entry] = []
        left = _OF_MEMBERS
        for entry in self.members:
            if (left := left - len(entry.rows)) >= 0:
                self.full.append(entry)

    def to_draw(self) -> list[Row]:
        # On a drawing, the place shows what could not be read.
        return self.failed + [row for row in self.undecided[:30] if row.finding.region]

    def to_work(self) -> list[Row]:
        """A share is kept for the undecided."""
        return self.failed[:250] + self.undecided[:100] + self.failed[250:]

    def passes_to_work(self) -> list[Row]:
        """The strength checks nearest to their limits."""
        rows = [row for entry in self.full for row in entry.rows if row.outcome == "pass"]
        rows = [row for row in rows if headings(row.finding)[0] != "label.measured"]
        return sorted(rows, key=lambda row: -(row.finding.utilisation or 0))
