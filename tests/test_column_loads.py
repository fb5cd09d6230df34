"""Columns under two moments, under the long-term part of their forces, and cast in high lifts."""

import math
from functools import partial

import numpy as np
import pytest
from building import MATERIALS
from designs import column, simple_beam, table, two_faces

near = partial(pytest.approx, rel=0.006)
SET = {"effective_length_factor": 1.0, "column_casting_factor": 1.0}
OLD = {"rules": ["tcvn5574-2012"], "concrete": "B20", "steel": "CII", "stirrup_steel": "CI"}
NAMES = ("N (kN)", "M (kNm)", "M2 (kNm)", "N_long (kN)", "M_long (kNm)", "M2_long (kNm)")


def forces(*values):
    return table([values], ",".join(["member", *NAMES[: len(values)]]), "C")


def at_failure(b, h, bars, angle, depth, Rb=14.5, Rs=350):
    """N, M and M2 from a grid of 1 mm, with the neutral axis `depth` from the most compressed corner."""
    y, z = np.mgrid[0.5 - b / 2 : b / 2, 0.5 - h / 2 : h / 2]
    sine, cosine = math.sin(math.radians(angle)), math.cos(math.radians(angle))

    def strain(y, z):
        return 0.0035 * (1 - ((b / 2 - y) * sine + (h / 2 - z) * cosine) / depth)

    stress = Rb * np.clip(strain(y, z) / 0.0015, 0, 1)
    ys, zs, ds = np.array(bars).T
    pulls = np.pi / 4 * ds**2 * np.clip(200000 * strain(ys, zs), -Rs, Rs)
    moments = [((stress * arm).sum() + pulls @ arms) / 1e6 for arm, arms in ((z, zs), (y, ys))]
    return (stress.sum() + pulls.sum()) / 1e3, *moments


@pytest.mark.parametrize("share", [0.97, 1.03])
@pytest.mark.parametrize(
    ("b", "h", "count", "angle", "depth"),
    [(300, 500, 3, 30, 330), (400, 700, 4, 75, 300), (450, 450, 2, 40, 420), (300, 600, 2, 50, 60)],
)
def test_two_moments_against_a_sum_over_the_area(run, b, h, count, angle, depth, share):
    bars = two_faces(b, h, count, 22, 45)
    N, M, M2 = at_failure(b, h, bars, angle, depth)
    # Too short to buckle.
    checked = run(
        column(b, h, bars, height=1100), forces=forces(N, share * M, -share * M2), parameters=SET, **MATERIALS
    )
    found = checked.worst("column-bending")
    assert (found["verdict"], found["utilisation"]) == ("pass" if share < 1 else "fail", near(share))
    assert len(checked.findings("column-bending")) == 1


def test_two_moments_with_buckling_in_both_planes(run):
    # 187.0 and 130.8 kNm after buckling, against 289.1 and 202.2, by an independent calculation.
    bars = two_faces(400, 600, 3, 22, 45) + [(y, z, 22) for y in (-155, 155) for z in (-85, 85)]
    loads = forces(1200, 180, 120, 900, 100, 60)
    found = run(column(400, 600, bars, height=4200), forces=loads, parameters=SET, **MATERIALS).worst(
        "column"
    )
    assert (found["verdict"], found["actual"], found["limit"]) == ("pass", near(187.0), near(289.1))


@pytest.mark.parametrize(
    ("M", "M2", "verdict"),
    [(100, 0, "pass"), (100, 0.0003, "pass"), (100, 8.4, "fail"), (93, 1, "unknown"), (85, 8.4, "pass")],
)
def test_a_second_moment_within_the_accidental_eccentricity_is_not_dropped(run, M, M2, verdict):
    # By an independent calculation, 100 and 8.4 kNm use 111 % of the section, and 100 alone 99 %.
    model = column(220, 400, two_faces(220, 400, 2, 20, 43), height=3600)
    loads = forces(850, M, M2, 680, 0.57 * M, 0.8 * M2)
    found = run(model, forces=loads, parameters=SET, **MATERIALS).worst("column")
    assert found["verdict"] == verdict
    assert verdict != "fail" or found["utilisation"] == near(1.113)
    assert verdict != "unknown" or found["missing"] == ["reading"]


@pytest.mark.parametrize(("share", "verdict"), [(0.95, "pass"), (1.04, "fail")])
def test_two_moments_under_the_2012_edition_are_a_warning(run, share, verdict):
    bars = two_faces(350, 500, 2, 25, 45)
    N, M, M2 = at_failure(350, 500, bars, 45, 380, Rb=11.5, Rs=280)
    loads = forces(N, share * M, share * M2)
    found = run(column(350, 500, bars, height=2000), forces=loads, parameters=SET, **OLD).worst("column")
    assert found["verdict"] == verdict and (verdict == "pass" or found["severity"] == "warning")


def squash(Rb):
    """Of the column below, in kN."""
    return (Rb * 350 * 350 + 350 * 400 * math.pi) / 1000


def square(height):
    return column(350, 350, two_faces(350, 350, 2, 20, 40), height=height)


@pytest.mark.parametrize(("N_long", "verdict"), [(1400, "pass"), (1750, "fail")])
def test_the_long_term_part_is_checked_by_itself(run, N_long, verdict):
    # L0/h = 15: φ is 0.875 under all the loads, and 0.83 in the long term.
    checked = run(square(5250), forces=forces(1900, 0, 0, N_long), parameters=SET, **MATERIALS)
    found = checked.worst("column-axial")
    limit = 0.875 * squash(14.5) if verdict == "pass" else 0.83 * squash(0.9 * 14.5)
    assert (checked.verdict("column"), found["limit"]) == (verdict, near(limit))


@pytest.mark.parametrize(("options", "Rb", "Rs"), [(MATERIALS, 14.5, 350), (OLD, 11.5, 280)])
def test_a_long_term_moment_meets_weaker_concrete(run, options, Rb, Rs):
    def capacity(Rb):
        return 600 * (350 - 600e3 / (Rb * 350)) / 2e3 + Rs * 200 * math.pi * 270 / 1e6

    M = (capacity(Rb) + capacity(0.9 * Rb)) / 2
    check = partial(run, square(1300), parameters=SET, **options)
    assert check(forces=forces(600, M, 0, 300, M / 2)).verdict("column") == "pass"
    found = check(forces=forces(600, M, 0, 600, M)).worst("column")
    assert (found["verdict"], found["limit"]) == ("fail", near(capacity(0.9 * Rb)))


@pytest.mark.parametrize(("M_long", "verdict"), [(120, "pass"), (165, "unknown")])
def test_a_beam_near_its_capacity_under_long_term_loads_does_not_pass(run, M_long, verdict):
    # 3Ø20 carry 170.6 kNm.
    rows = [(0, 0, 0), (3000, 168, M_long), (6000, 0, 0)]
    loads = table(rows, "member,x (mm),M (kNm),M_long (kNm)")
    assert run(simple_beam(300, 600, [(3, 20, 45)]), forces=loads, **MATERIALS).verdict("flexure") == verdict


@pytest.mark.parametrize(
    ("N", "factor", "verdict"),
    [
        (1700, None, "pass"),
        (1900, None, "unknown"),
        (2150, None, "fail"),
        (1900, 1.0, "pass"),
        (1900, 0.85, "fail"),
        (1700, 0.72, "fail"),
    ],
)
def test_casting_is_open_until_it_is_set(run, N, factor, verdict):
    # φ = 0.9, so 1755 kN with γb3 = 0.85 and 1994 kN without.
    parameters = {"effective_length_factor": 1.0} | ({"column_casting_factor": factor} if factor else {})
    found = run(square(3500), forces=forces(N, 0), parameters=parameters, **MATERIALS).worst("column")
    assert found["verdict"] == verdict
    assert ("column_casting_factor" in found["missing"]) == (verdict == "unknown")
