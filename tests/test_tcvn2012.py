"""The pack tcvn5574-2012, against an office frame's calculation and a textbook's examples."""

import itertools
import math
from functools import partial

import pytest
from building import Checked, every, portal, secondary
from formulas import worked as worked_in
from modelling import Model, Rebar

from checker.model.layout import Flange
from checker.model.strength import Crack, CrackStirrups

PACK = "tcvn5574-2012"
MATERIALS = {"concrete": "B20", "steel": "CII", "stirrup_steel": "CI"}
LONG_TERM = {"long_term_loads_only": "true"}
BEAM = "member,x (mm),Q (kN),M (kNm)\n"
worked = partial(worked_in, PACK)


def near(value):
    return pytest.approx(value, rel=0.01)


@pytest.fixture
def check(tmp_path):
    numbers = itertools.count()

    def checked(model, forces=None, length_factor=0.7, **materials):
        path = model.write(tmp_path / f"model{next(numbers)}.ifc")
        project, table = path.with_suffix(".toml"), path.with_suffix(".csv")
        # The worked frame takes no factor for casting.
        parameters = f'effective_length_factor = "{length_factor}"\ncolumn_casting_factor = 1.0'
        project.write_text(f'pack = "{PACK}"\n[parameters]\n{parameters}\n')
        table.write_text(forces or "", encoding="utf-8")
        return Checked(path, project=project, forces=table if forces else None, **MATERIALS | materials)

    return checked


def governing(result, rule, member):
    return max(result.findings(rule, member), key=lambda finding: finding["utilisation"] or 0)


def beam(h=700, *, top=(), bottom=(), inset=36, stations=None):
    """220 wide, with a clear span of 6000. Its bars run 750 into the columns."""
    model, member = portal(b=220, h=h, top=None, bottom=None, stations=stations)
    for diameters, z in ((top, h / 2 - inset), (bottom, inset - h / 2)):
        for i, d in enumerate(diameters):
            y = 140 * (i / (len(diameters) - 1) - 0.5)
            model.bar(member, [(-750, y, z), (6750, y, z)], d)
    return model, member


@pytest.mark.parametrize(
    ("h", "bars", "M", "Mu"),
    [(700, (22, 20, 20, 20, 22), 265.09, 271.7), (350, (22, 22), 50, 57.9), (350, (14, 14), 20, 25.6)],
)
def test_moment_at_a_support(check, h, bars, M, Mu):
    model, _ = beam(h, top=bars)
    for moment, verdict in ((M, "pass"), (1.01 * Mu, "fail")):
        result = check(model, BEAM + f"B,0,30,{-moment}\nB,3000,0,0\nB,6000,-30,{-moment}\n")
        found = governing(result, "beam-bending", "B")
        assert (found["verdict"], found["severity"], found["limit"]) == (verdict, "error", near(Mu))


def test_moment_in_a_flanged_span(check):
    model, _ = beam(bottom=(20, 22, 20))
    model.member("IfcSlab", "P", (0, 0, 2925), (6000, 0, 2925), 2060, 150)
    result = check(model, BEAM + "B,0,60,0\nB,3000,0,179.73\nB,6000,-60,0\n")
    found = governing(result, "beam-bending", "B")
    assert (found["verdict"], found["limit"]) == ("pass", near(185.8))


def crack(h0, C, area, spacing, **more):
    zones = [CrackStirrups(steel="CI", diameter=8, area=area, spacing=spacing, near=0, far=C)]
    return {"crack": Crack(h0=h0, C=C, zones=zones, **{"N": 0, "flange": False, "bent_area": 0} | more)}


def test_shear_by_its_parts():
    value = partial(worked, concrete="B20", b=220, items=crack(665, 2217, 100.53, 200))
    assert value("Mb(1, crack.h0)") == near(175.1)
    assert value("qsw(crack) / 1 kN/m") == near(88.0)
    assert (value("Qb(crack, 1)"), value("Qsw(crack, 1)")) == (near(79.0), near(117.0))
    assert value("smax(crack.h0, 214.56 kN)") == near(612)


def sheared(Q, q=23.325):
    rest = Q - 3 * q
    return BEAM + f"B,0,{Q},-100\nB,3000,{rest},100\nB,3000,{-rest},100\nB,6000,{-Q},-100\n"


def test_the_worst_crack_is_that_of_the_calculation(check):
    model, _ = beam(top=(22, 22), bottom=(22, 22), inset=35)
    result = check(model, sheared(214.56))
    found = governing(result, "shear-strength", "B")
    assert (found["verdict"], found["actual"], found["limit"]) == ("pass", near(162.9), near(196.0))
    assert (214.56 - found["actual"]) / 23.325 == near(2.217)
    assert result.verdict("shear", "B") == "pass"


def test_the_spacing_in_the_fix_passes(check):
    bars = {"top": (22, 22), "bottom": (22, 22), "inset": 35}
    found = check(beam(**bars)[0], sheared(290)).worst("shear-strength", "B")
    assert (found["verdict"], found["severity"]) == ("fail", "error")
    # qsw = (238.3 − 79.0)² / 175.1 = 144.9 kN/m, so s = 121 mm.
    assert "Ø8 at 120" in found["fix"]
    assert check(beam(**bars, stations=every(60, 5940, 120))[0], sheared(290)).verdict("shear", "B") == "pass"


def test_a_flange_counts_only_in_compression():
    flanges = [Flange(thickness=100, overhang=900, free=False)] * 2
    value = partial(worked, concrete="B20", b=220, flanges=flanges)
    assert value("k_limited(crack)", items=crack(665, 2000, 100, 200)) == 1
    # 0.75 × 300 × 100 / (220 × 665)
    assert value("k_limited(crack)", items=crack(665, 2000, 100, 200, flange=True)) == near(1.154)


def column(height=4500):
    """440 × 600, with 2Ø28 + 1Ø25 on each narrow face, 40 from it."""
    model = Model()
    member = model.member("IfcColumn", "C", (0, 0, 0), (0, 0, height), 440, 600)
    model.stirrups(member, every(50, height - 50, 200), cover=18)
    for z in (-260, 260):
        for y, d in ((-180, 28), (0, 25), (180, 28)):
            model.bar(member, [(0, y, z), (height, y, z)], d)
    return model


def loaded(N, M):
    return f"member,N (kN),M (kNm)\nC,{N},{M}\n"


@pytest.mark.parametrize(
    ("N", "M", "Ne", "most"), [(2669.7, 191.54, 885.7, 1009.4), (2695.6, 226.75, 927.6, 1011.0)]
)
def test_column(check, N, M, Ne, most):
    found = governing(check(column(), loaded(N, M)), "column-bending", "C")
    # The calculation takes moments about the tension bars, 260 mm from the centre.
    assert (found["verdict"], found["actual"], found["limit"]) == (
        "pass",
        near(Ne - 0.26 * N),
        near(most - 0.26 * N),
    )
    assert worked("ξR(steel.Rs)", **MATERIALS) == near(0.623)


def test_buckling_is_a_warning_and_overload_an_error(check):
    slender = partial(check, column(), length_factor=1.5)
    result = slender(loaded(2669.7, 290))
    assert (result.verdict("column-bending"), result.worst("column-bending")["severity"]) == (
        "fail",
        "warning",
    )
    assert result.verdict("column-section") == "pass"
    found = slender(loaded(2669.7, 320)).worst("column-section")
    assert (found["verdict"], found["severity"]) == ("fail", "error")


def test_bars_between_the_faces_are_not_ignored(check):
    # About the weak axis the two faces' 2Ø28 carry 178 kNm at this N, and the Ø25 lie between them.
    forces = "member,N (kN),M (kNm),M2 (kNm)\nC,300,0,{}\n"
    assert check(column(), forces.format(195)).verdict("column-bending") == "pass"
    found = check(column(), forces.format(300)).worst("column-bending")
    assert (found["verdict"], found["severity"]) == ("fail", "error")


def slab(d, spacing, reach=1000):
    """150 thick, 4000 by 6000 clear, with h0 = 135 across its short span."""
    model = Model()
    model.member("IfcSlab", "P", (-200, 3000, 75), (4200, 3000, 75), 6400, 150)
    for x in (-100, 4100):
        model.member("IfcBeam", f"Y{x}", (x, -200, -50), (x, 6200, -50), 200, 400)
    for y in every(100, 5900, spacing):
        model.bars.append(Rebar("bottom", [(-150, y, 15), (4150, y, 15)], d))
        for ends in ((-150, reach), (4000 - reach, 4150)):
            model.bars.append(Rebar("top", [(x, y, 135) for x in ends], d))
    return model


@pytest.mark.parametrize(("M", "As", "d", "spacing"), [(13.68, 466, 10, 165), (-18.855, 651, 12, 170)])
def test_slab(check, M, As, d, spacing):
    needed = f"tension_area({abs(M)} kNm, 1 m, 135 mm, 0 mm, 0 mm)"
    assert worked(needed, kind="slab", concrete="B20", steel="CI") == near(As)
    forces = f"member,M (kNm/m),Q (kN/m)\nP,{M},29.8\n"
    result = check(slab(d, spacing), forces, steel="CI")
    for rule in ("plate-bending", "slab-shear", "slab-top-bar-reach"):
        assert result.verdict(rule, "P") == "pass"
    result = check(slab(d, spacing + 10, reach=950), forces, steel="CI")
    assert result.verdict("plate-bending", "P") == result.verdict("slab-top-bar-reach", "P") == "fail"


def test_slab_shear_takes_the_coefficient_of_this_edition(check, run):
    """The calculation's 97.2 kN is 0.8·Rbt·b·h0, as in the 1991 edition. Here it is not a sure pass."""
    forces = "member,M (kNm/m),Q (kN/m)\nP,10,{}\n"
    assert check(slab(10, 165), forces.format(29.8)).worst("slab-shear")["limit"] == near(72.9)
    assert check(slab(10, 165), forces.format(97.2)).verdict("slab-shear") == "unknown"
    older = {"slab_shear_factor": 0.8}
    found = run(slab(10, 165), forces=forces.format(29.8), parameters=older, rules=PACK, **MATERIALS)
    assert found.worst("slab-shear")["limit"] == near(97.2)


@pytest.mark.parametrize(("d", "as_chosen"), [(12, "pass"), (18, "fail")])
def test_pile_cap(check, d, as_chosen):
    model = Model()
    model.member("IfcFooting", "M", (0, 0, 350), (2400, 0, 350), 1600, 700)
    model.bars += [Rebar("x", [(50, y, 150), (2350, y, 150)], d) for y in every(-715, 715, 110)]
    result = check(model, "member,M (kNm),As_chosen (mm2)\nM,219.3,1584\n")
    found = result.worst("footing-steel", "M")
    assert (found["verdict"], found["limit"]) == ("pass", near(1582))
    assert found["actual"] == near(14 * math.pi / 4 * d**2)
    assert result.verdict("bars-against-calculation", "M") == as_chosen


def test_a_pile_that_is_not_the_one_calculated(check):
    model = Model()
    pile = model.member("IfcPile", "K", (0, 0, -6000), (0, 0, 0), 300, 300)
    model.stirrups(pile, every(50, 5950, 150), diameter=6)
    for y, z in itertools.product((-105, 105), repeat=2):
        model.bar(pile, [(40, y, z), (5960, y, z)], 16)
    result = check(model, "member,b (mm),h (mm),As_chosen (mm2)\nK,250,250,616\n")
    assert result.verdict("size-against-calculation") == result.verdict("bars-against-calculation") == "fail"


def test_textbook_bending():
    needed = "tension_area(190 kNm, 300 mm, 440 mm, 40 mm, 0 mm)"
    assert worked(needed, concrete="B15", steel="A-II", parameters=LONG_TERM) == near(2234)


def test_textbook_shear():
    """The book takes one crack, c = c0 = 2h0."""
    value = partial(worked, concrete="B15", steel="CII", b=300, parameters=LONG_TERM)
    assert (value("Mb(1, 560 mm)"), value("smax(560 mm, 200 kN)")) == (near(127), near(476.3))
    items = crack(560, 1120, 56.6, 200, Q=200)
    assert value("175 MPa * 56.6 mm2 / qsw_needed(crack)", items=items) == near(128)
    assert value("Qu(crack)", items=items) == near(168.9)
    assert value("Qu(crack)", items=crack(560, 1120, 56.6, 200, bent_area=195 / math.sqrt(2))) == near(200)


def test_anchorage_and_lap_multiples():
    value = partial(worked, concrete="B30")
    assert value("bond_length(10 mm, 435 MPa, 0.7, 11)") == near(289)
    assert value("Llap(10 mm, 435 MPa, true, true)") == near(340)
    assert value("Llap(10 mm, 435 MPa, false, true)") == near(246)


def test_reduced_hanger_load():
    assert worked("hung_load(28.035 kN, 375 mm, 645 mm)") == near(11.74)
    assert worked("tearing_zone(220 mm, 375 mm)") == near(970)


@pytest.mark.parametrize(("dense", "verdict"), [(1500, "pass"), (1100, "fail")])
def test_stirrups_close_up_over_a_quarter_of_the_span(check, dense, verdict):
    stations = [*every(100, dense, 200), *every(dense, 6000 - dense, (6000 - 2 * dense) / 10)[1:-1]]
    model, _ = portal(stations=stations + every(6000 - dense, 5900, 200))
    assert check(model).verdict("beam-stirrup-spacing", "B") == verdict


def test_every_core_topic_can_give_an_error(check):
    model, member = portal(stations=every(100, 5900, 290), top=300)
    model.bar(member, [(500, 0, -280), (5500, 0, -280)], 20)
    secondary(model)
    result = check(model)
    errors = {f["topic"] for f in result.findings(member="B", verdict="fail") if f["severity"] == "error"}
    assert errors >= {"stirrup-spacing", "anchorage", "hanger", "cover"}


def test_strength_does_not_pass_without_forces_or_on_an_unlisted_steel(check):
    model, _ = beam(top=(22, 22), bottom=(22, 22))
    result = check(model)
    assert {f["verdict"] for topic in ("shear", "flexure", "column") for f in result.findings(topic)} == {
        "unknown"
    }
    forces = BEAM + "B,0,30,-150\nB,3000,0,0\nB,6000,-30,-150\n"
    assert check(model, forces, steel="B500B").verdict("beam-bending", "B") == "unknown"
