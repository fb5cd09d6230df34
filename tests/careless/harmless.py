"""Changes that leave a sound member sound. Each says what it did, or gives None where it does not apply."""

import math
from dataclasses import replace
from itertools import pairwise

from careless.members.spans import SPARE

# TCVN 10.3.2 asks 30 between top bars and 50 between upright ones. In a mat, more than 4 diameters keeps
# a new bar from being a lap.
CLEAR_IN_BEAMS, CLEAR_IN_MATS = 32, 55


def has_room(run, new, but=None):
    clear = CLEAR_IN_BEAMS if run.kind == "beam" else CLEAR_IN_MATS
    for bar in run.bars:
        beside = bar is not but and bar.start < new.end and new.start < bar.end
        apart = math.hypot(bar.at - new.at, bar.level - new.level) - (bar.diameter + new.diameter) / 2
        if beside and apart < clear:
            return False
    return True


def nothing(building, run, group):
    return "left as it is"


def reorder(building, run, group):
    building.shuffled = True
    return "written in another order, with all else, and half the bars reversed"


def nudge(building, run, group):
    along, across = building.rng.uniform(-4, 4), building.rng.uniform(-2, 2)
    for each in run.groups:
        each.bars = [bar.shifted(along, across) for bar in each.bars]
    return f"shifted {along:.1f} along and {across:.1f} across, with all else in that direction"


def split_and_lap(building, run, group):
    bar = building.rng.choice(group.bars)
    lap = SPARE * building.code.lap(bar.diameter, poor_bond=True)
    # A column's bars must stay in the corners of its ties, and a wall's are lapped at their ends already.
    if run.kind in ("column", "wall") or bar.end - bar.start < lap + 1600:
        return None
    start = building.rng.uniform(bar.start + 800, bar.end - 800 - lap)
    low, high = min(each.at for each in run.bars), max(each.at for each in run.bars)
    inward = bar.diameter if bar.at < (low + high) / 2 else -bar.diameter
    second = bar.cut(start, bar.end).shifted(across=inward)
    if not has_room(run, second, but=bar) or not keeps_spacing(run, bar, inward):
        return None
    group.bars = [each for each in group.bars if each is not bar] + [bar.cut(bar.start, start + lap), second]
    return f"the bar at {bar.at:.0f} split, with a lap of {lap:.0f} from {start:.0f}"


def keeps_spacing(run, bar, step):
    """The gap that a bar leaves behind stays within 200, the closest limit of either code."""
    behind = [
        abs(each.at - bar.at)
        for each in run.bars
        if each.level == bar.level and (each.at - bar.at) * step < 0
    ]
    return (
        "trimmers" not in [group.name for group in run.groups] and min(behind, default=0) + abs(step) <= 200
    )


def between_two(building, run, group):
    """A bar like its neighbours, half-way between two of them."""
    if run.kind == "column" or "cage" in group.name:
        return None
    twins = [(a, b) for a, b in pairwise(group.bars) if replace(a, at=b.at) == b and b.at - a.at <= 200]
    if not twins:
        return None
    first, second = building.rng.choice(twins)
    return replace(first, at=(first.at + second.at) / 2)


def add_bar(building, run, group):
    bar = between_two(building, run, group)
    if bar is None or run.kind == "wall" or not has_room(run, bar):
        return None
    group.bars.append(bar)
    return f"given one more bar at {bar.at:.0f}"


def add_trimmer(building, run, group):
    """A short bar in the middle of a mat, as beside a sleeve that is not modelled."""
    bar = between_two(building, run, group)
    if bar is None or run.kind == "beam" or bar.end - bar.start < 2400:
        return None
    centre = (bar.start + bar.end) / 2
    bar = bar.cut(centre - 600, centre + 600)
    if not has_room(run, bar):
        return None
    group.bars.append(bar)
    return f"given a short bar at {bar.at:.0f}"


def thicken(building, run, group):
    if not group.may_thicken:
        return None
    group.bars = [replace(bar, diameter=bar.diameter + 2) for bar in group.bars]
    return f"thickened to Ø{group.bars[0].diameter:g}"


def add_link(building, links):
    gaps = [(a, b) for a, b in pairwise(links.stations) if 120 <= b - a <= 200]
    if not gaps:
        return None
    station = sum(building.rng.choice(gaps)) / 2
    links.stations.append(station)
    return f"given one more at {station:.0f}"


def nudge_links(building, links):
    links.stations = [x + building.rng.uniform(-3, 3) for x in links.stations]
    return "each shifted by up to 3"


TO_BARS = (nothing, reorder, nudge, split_and_lap, add_bar, add_trimmer, thicken)
TO_LINKS = (add_link, nudge_links)
