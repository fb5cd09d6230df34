"""One page of a PDF, as a Sheet."""

from dataclasses import dataclass

from checker.cad.sheet import Sheet
from checker.model.sheets import XY
from checker.pdf.shapes import Matrix

UNMOVED = Matrix(1, 0, 0, 1, 0, 0)


@dataclass(eq=False)
class Plot(Sheet):
    number: int = 1
    to_file: Matrix = UNMOVED  # from the page as it is shown, before any `turn`
    paper: XY = (0.0, 0.0)  # its width and height
    from_cad: bool = False  # it has layers or SHX text, as no word processor gives it
    illegible: str = ""  # why nothing on it can be read

    @property
    def called(self) -> str:
        """Its `name` is only figures, such as 2/5, since that stands in reports of any language."""
        return f"page {self.number}"
