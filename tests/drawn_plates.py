"""Sheets of slabs, foundations and notes, and what the tests ask of them."""

from dataclasses import replace

from pens import Style
from plate_drafting import PlateSheet

MATERIALS = ("- Bê tông cấp độ bền B25.", "- Thép %%c<10: CB240-T; thép %%c>=10: CB400-V.")
COVERS = "- Lớp bê tông bảo vệ: móng 50mm; sàn, cầu thang 20mm."
SEEDS = range(10)


def sheet(seed=None, notes=(*MATERIALS, COVERS)):
    """In the usual manner, or in another drafter's."""
    drawn = PlateSheet(None if seed is None else replace(Style.chosen(seed), shake=0))
    if notes:
        drawn.notes(*notes)
        drawn.y -= 10 * drawn.letter
    return drawn


def mats(member):
    return sorted(
        {(bar["role"], bar["diameter"], bar["spacing"]) for bar in member["bars"] if bar["spacing"]}
    )


def failed(checked):
    return sorted({finding["rule"] for finding in checked.findings(verdict="fail")})
