"""Makes one structure of several files, and traces what was measured back to them."""

from collections.abc import Sequence
from dataclasses import replace

from checker.geometry.parts import Element, Structure
from checker.measure.federation.files import ModelFile
from checker.model.members import Member


class Joined:
    def __init__(self, parts: Sequence[Structure], names: Sequence[str]) -> None:
        self._names = tuple(names)
        self._file_of_element: dict[str, int] = {}
        self._file_of_bar: list[int] = []
        self.structure = parts[0] if len(parts) == 1 else self._joined(parts)

    def _joined(self, parts: Sequence[Structure]) -> Structure:
        """In the order in which one file would have been read."""
        found = [(bar, number) for number, part in enumerate(parts) for bar in part.bars]
        found.sort(key=lambda pair: pair[0].id)
        self._file_of_bar = [number for _, number in found]
        bars = [replace(bar, index=index) for index, (bar, _) in enumerate(found)]
        lost = [bar for part in parts for bar in part.lost_bars]
        return Structure(bars, sorted(self._elements(parts), key=lambda element: element.id), lost)

    def _elements(self, parts: Sequence[Structure]) -> list[Element]:
        """Of copies, that of a file without bars is kept: such a file is the concrete's own model."""
        elements: list[Element] = []
        earlier: list[ModelFile] = []
        for number in sorted(range(len(parts)), key=lambda number: bool(parts[number].bars)):
            for element in parts[number].elements:
                if any(file.repeats(element) for file in earlier):
                    continue
                taken = self._file_of_element.get(element.id, number) != number
                elements.append(replace(element, id=f"{element.id}~{number + 1}") if taken else element)
                self._file_of_element[elements[-1].id] = number
            earlier.append(ModelFile(parts[number]))
        return elements

    def by_file(self, members: list[Member]) -> list[list[Member]]:
        """Each member goes to the file of its concrete, and is told which files hold its bars."""
        if len(self._names) == 1:
            return [members]
        files: list[list[Member]] = [[] for _ in self._names]
        for member in members:
            holders = sorted({self._file_of_bar[bar] for run in member.bars for bar in run.place.bars})
            member.measured_from = self._names
            member.bar_inputs = tuple(self._names[number] for number in holders)
            loose_in = holders[0] if holders else 0
            files[self._file_of_element.get(member.id, loose_in)].append(member)
        return files
