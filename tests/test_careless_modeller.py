"""A careless modeller changes sound buildings. `python tests/careless/run.py --help` runs more seeds."""

import pytest
from careless import oracle, seeds
from careless.codes import Eurocode, Tcvn
from careless.needs import AreaPerMetre, Bending, Spacing, Zone
from careless.parts import BOTTOM, Axes, Bar, Group, Run
from careless.scenes import SCENES
from careless.trial import Seen, noticed, trial

# The last four have what few seeds have: a square two-way panel, the top of a raft, the head of a wall.
SEEDS = [*range(60), 358, 731, 1677, 1218]


@pytest.mark.parametrize("seed", SEEDS)
def test_deficient_members_are_noticed_and_sound_ones_have_no_error(seed, tmp_path):
    assert trial(seed, tmp_path).wrong == []


def test_the_oracle_finds_every_generated_building_sound():
    for seed in range(200):
        building, _, scene = seeds.sound_building(seed)
        shortfall = oracle.worst(building)
        assert shortfall.ratio >= 1, (seed, scene, shortfall)


def test_the_seeds_assert_something_of_every_kind_of_member():
    asserted = {(case.kind, case.verdict) for case in map(seeds.case, SEEDS)}
    assert asserted >= {(kind, verdict) for kind in SCENES for verdict in ("deficient", "harmless")}


def test_the_oracle_agrees_with_a_hand_calculation():
    tcvn = Tcvn("B25", 14.5, 1.05)
    assert tcvn.anchorage(18) == pytest.approx(600)  # 350 × 18 / (4 × 2.5 × 1.05)
    assert Eurocode("C25/30", 25).anchorage(20) == pytest.approx(807, abs=1)  # 435 × 20 / (4 × 2.69)

    # Ø10 at 200, 120 below the top of a slab: 393 mm²/m, and at most 350 × 393 × 120 = 16.5 kNm/m.
    group = Group("bottom", [Bar(0, 4000, at, -45, 10) for at in range(100, 3000, 200)])
    run = Run("slab", ("S",), "main bars", Axes(), 150, [group])
    zone = Zone("span", (1000, 3000), (0, 3000), BOTTOM)
    needs = AreaPerMetre(zone, 393), Spacing(zone, 200), Bending(zone, 16.5e6, tcvn)

    def ratios():
        return [min(need.shares(run)).ratio for need in needs]

    assert ratios() == pytest.approx([1, 1, 1], abs=0.01)
    group.bars = group.bars[::2]
    assert ratios() == pytest.approx([0.5, 0.5, 0.5], abs=0.05)
    group.bars = [bar.cut(0, 2500) for bar in group.bars]
    assert ratios() == pytest.approx([0, 200 / 3000, 0])


def test_only_what_the_member_gains_counts_as_noticed():
    old = {Seen("S", "bending", "unknown", "error"), Seen("S", "least", "pass", "error")}
    assert noticed(old, old, ("S",)) == "clean"
    assert noticed(old, old | {Seen("B", "least", "fail", "error")}, ("S",)) == "clean"
    assert noticed(old, old | {Seen("S", "least", "unknown", "error")}, ("S",)) == "unknown"
    assert noticed(old, old | {Seen("S", "least", "fail", "warning")}, ("S",)) == "warned"
    assert noticed(old, old | {Seen("S", "bending", "fail", "error")}, ("S",)) == "failed"
