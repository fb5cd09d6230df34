"""The limits of TCVN 5574:2018 and EN 1992-1-1.

The generator details to the harshest reading of a clause, and the oracle judges by the kindest.
"""

import math
from dataclasses import dataclass


def area(diameter):
    return math.pi * diameter**2 / 4


def mandrel(diameter):
    """Enough for ribbed bars under both codes: TCVN 10.3.7 and EN Table 8.1N."""
    return (5 if diameter <= 16 else 8) * diameter


@dataclass(frozen=True)
class Tcvn:
    concrete: str
    compressive: float  # Rb
    tensile: float  # Rbt

    pack = "tcvn5574-2018"
    steel, steel_strength = "CB400-V", 350
    link_steel, link_strength = "CB240-T", 170
    least_ratio = 0.001  # 10.3.3.1
    least_horizontal_ratio = 0  # Walls have only a spacing.
    least_link_ratio = 0
    least_beam_bars = 2  # 10.3.3.4, 10.3.3.5
    least_beam_link = 6  # 10.3.4.2
    beam_share_into_support, slab_share_into_support = 1 / 2, 1 / 3  # 10.3.3.5
    # In diameters: 10.3.5.7, 10.3.5.5 and 10.3.6.2.
    least_bearing, least_anchorage, least_lap = 5, 15, 20

    def anchorage(self, diameter, poor_bond=False):
        """10.3.5.4, which knows no poor bond."""
        return self.steel_strength * diameter / (4 * 2.5 * self.tensile)

    def compression_anchorage(self, diameter):
        return 0.75 * self.anchorage(diameter)

    def lap(self, diameter, poor_bond=False):
        """10.3.6.2, with all the bars lapped in one section."""
        return 2 * self.anchorage(diameter)

    def slab_spacing(self, thickness, main):
        """10.3.3.3, of which the kindest reading leaves distribution bars at 400."""
        if not main:
            return 400
        return 200 if thickness <= 150 else min(1.5 * thickness, 400)

    def wall_spacing(self, thickness):
        return min(2 * thickness, 400)

    def link_spacing(self, depth):
        """10.3.4.3, where the concrete alone carries the shear."""
        return min(0.75 * depth, 500)

    def tie_spacing(self, diameter, side):
        return min(15 * diameter, 500)

    def most_shear(self, width, depth, legs_per_mm):
        """8.1.3.3.1 on a crack of 2·h0, with the links counted in full."""
        return 0.75 * self.tensile * width * depth + self.link_strength * legs_per_mm * 2 * depth

    def safe_shear(self, width, depth, legs_per_mm):
        """Formulas (93) to (95)."""
        return 0.5 * self.tensile * width * depth + self.link_strength * legs_per_mm * depth


@dataclass(frozen=True)
class Eurocode:
    concrete: str
    fck: float

    pack = "en1992"
    steel, steel_strength = "B500B", 500 / 1.15
    link_steel, link_strength = steel, steel_strength
    least_horizontal_ratio = 0.0005  # 9.6.3, if the two faces share the 0.1 %.
    least_beam_bars = 1
    least_beam_link = 0
    beam_share_into_support, slab_share_into_support = 1 / 4, 1 / 2  # 9.2.1.4, 9.3.1.2
    # In diameters: 9.2.1.5, 8.4.4 and 8.7.3.
    least_bearing, least_anchorage, least_lap = 10, 10, 15

    @property
    def compressive(self):
        return self.fck / 1.5

    @property
    def fctm(self):
        return 0.3 * self.fck ** (2 / 3)

    @property
    def least_ratio(self):
        """9.2.1.1."""
        return max(0.26 * self.fctm / 500, 0.0013)

    @property
    def least_link_ratio(self):
        """9.2.2(5)."""
        return 0.08 * math.sqrt(self.fck) / 500

    def anchorage(self, diameter, poor_bond=False):
        """8.4.2 and 8.4.3."""
        bond = 2.25 * (0.7 if poor_bond else 1) * 0.7 * self.fctm / 1.5
        return self.steel_strength * diameter / (4 * bond)

    def compression_anchorage(self, diameter):
        return self.anchorage(diameter)

    def lap(self, diameter, poor_bond=False):
        """8.7.3, with all the bars lapped in one section."""
        return 1.5 * self.anchorage(diameter, poor_bond)

    def slab_spacing(self, thickness, main):
        """9.3.1.1, away from the greatest moment."""
        return min(3 * thickness, 400) if main else min(3.5 * thickness, 450)

    def wall_spacing(self, thickness):
        return min(3 * thickness, 400)

    def link_spacing(self, depth):
        return 0.75 * depth

    def tie_spacing(self, diameter, side):
        return min(20 * diameter, side, 400)

    def most_shear(self, width, depth, legs_per_mm):
        """6.2.2 with 2 % of steel, or 6.2.3 with cot θ = 2.5."""
        concrete = 0.12 * min(1 + math.sqrt(200 / depth), 2) * (2 * self.fck) ** (1 / 3) * width * depth
        return max(concrete, legs_per_mm * 0.9 * depth * self.link_strength * 2.5)

    def safe_shear(self, width, depth, legs_per_mm):
        """6.2.3 with cot θ = 1."""
        strut = width * 0.6 * (1 - self.fck / 250) * self.compressive / 2
        return 0.9 * depth * min(legs_per_mm * self.link_strength, strut)


CODES = (Tcvn("B25", 14.5, 1.05), Tcvn("B30", 17, 1.15), Eurocode("C25/30", 25), Eurocode("C30/37", 30))
