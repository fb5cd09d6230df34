"""What a careless modeller does. The oracle, not this list, says whether the member is then deficient.

Each function changes the building and says what it did, or gives None where it does not apply.
"""

from dataclasses import replace

from careless.parts import BOTTOM, TOP

SHORTEST = 150  # A piece of bar that is shorter goes with the rest.


def length_of(group):
    return min(bar.start for bar in group.bars), max(bar.end for bar in group.bars)


def width_of(group):
    return min(bar.at for bar in group.bars), max(bar.at for bar in group.bars)


def keep(group, pieces):
    group.bars = [bar for bar in pieces if bar.end - bar.start >= SHORTEST]


def somewhere(rng, low, high, width):
    start = rng.uniform(low, high - width)
    return start, start + width


def delete_layer(building, run, group):
    group.bars = []
    return "deleted"


def delete_face(building, run, group):
    side = TOP if building.rng.choice(group.bars).level > 0 else BOTTOM
    for other in building.runs:
        if other.members[0] == run.members[0]:
            for each in other.groups:
                each.bars = [bar for bar in each.bars if bar.level * side <= 0]
    return "deleted with all else at one face"


def delete_direction(building, run, group):
    run.groups = []
    return "deleted with all else in that direction"


def delete_stretch_along(building, run, group):
    """Leaves a gap in every bar."""
    low, high = length_of(group)
    start, end = somewhere(building.rng, low, high, building.rng.uniform(0.03, 0.3) * (high - low))
    keep(group, [piece for bar in group.bars for piece in (bar.cut(low, start), bar.cut(end, high))])
    return f"cut out from {start:.0f} to {end:.0f}"


def delete_stretch_across(building, run, group):
    low, high = width_of(group)
    if len(group.bars) < 6 or high - low < 800:
        return None
    width = building.rng.uniform(400, max(700, (high - low) / 2))
    start, end = somewhere(building.rng, low - 200, high + 200, width)
    group.bars = [bar for bar in group.bars if not start < bar.at < end]
    return f"deleted from {start:.0f} to {end:.0f} across"


def shorten(building, run, group):
    low, high = length_of(group)
    by = building.rng.choice((building.rng.uniform(200, 700), building.rng.uniform(0.2, 0.55) * (high - low)))
    start, end = building.rng.choice(((low + by, high), (low, high - by)))
    keep(group, [bar.cut(start, end) for bar in group.bars])
    return f"shortened from {low:.0f}…{high:.0f} to {start:.0f}…{end:.0f}"


def thin_diameter(building, run, group):
    diameter = building.rng.choice([d for d in (4, 5, 6, 8, 10) if d <= 0.65 * group.bars[0].diameter])
    group.bars = [replace(bar, diameter=diameter) for bar in group.bars]
    return f"thinned to Ø{diameter}"


def drop_bars(building, run, group):
    if len(group.bars) < 2:
        return None
    step = building.rng.choice((2, 3, 4))
    group.bars = group.bars[::step]
    return f"thinned to one bar in {step}"


def shift_along(building, run, group):
    by = building.rng.choice((-1, 1)) * building.rng.uniform(300, 1500)
    group.bars = [bar.shifted(along=by) for bar in group.bars]
    return f"shifted {by:.0f} along"


def shift_across(building, run, group):
    low, high = width_of(group)
    by = building.rng.choice((-1, 1)) * building.rng.uniform(0.25, 0.6) * max(high - low, 600)
    group.bars = [bar.shifted(across=by) for bar in group.bars]
    return f"shifted {by:.0f} across"


def shift_in_depth(building, run, group):
    """Out into the cover, or in past the middle, as top bars are when they are given the wrong face."""
    bar = group.bars[0]
    cover = run.thickness / 2 - abs(bar.level) - bar.diameter / 2
    outward = building.rng.choice(
        (cover - building.rng.uniform(2, 10), -building.rng.uniform(1, 1.7) * abs(bar.level))
    )
    by = outward if bar.level > 0 else -outward
    group.bars = [bar.shifted(normal=by) for bar in group.bars]
    return f"shifted {abs(by):.0f} {'outward' if outward > 0 else 'inward'}"


def remove_starters(building, run, group):
    if "starters" not in group.name:
        return None
    run.groups = [each for each in run.groups if "starters" not in each.name]
    return "deleted with all other starters"


def break_between_storeys(building, run, group):
    """The lower bars stop under the floor, or just above it."""
    floor = group.bars[0].crank
    if floor is None:
        return None
    end = floor + building.rng.uniform(-200, 200)
    for each in run.groups:
        each.bars = [replace(bar, end=end, crank=None) if bar.crank else bar for bar in each.bars]
    return f"stopped at {end:.0f} with all else in that storey"


def delete_links(building, links):
    links.stations = []
    return "deleted"


def delete_link_stretch(building, links):
    start, end = somewhere(building.rng, 0, max(links.stations), building.rng.uniform(400, 1200))
    links.stations = [x for x in links.stations if not start < x < end]
    return f"deleted from {start:.0f} to {end:.0f}"


def drop_links(building, links):
    step = building.rng.choice((2, 3, 4))
    links.stations = links.stations[::step]
    return f"thinned to one in {step}"


def thin_links(building, links):
    links.diameter = building.rng.choice((3, 4))
    return f"thinned to Ø{links.diameter}"


def shift_links(building, links):
    by = building.rng.choice((-1, 1)) * building.rng.uniform(400, 1000)
    links.stations = [x + by for x in links.stations]
    return f"shifted {by:.0f} along"


TO_BARS = (
    delete_layer,
    delete_face,
    delete_direction,
    delete_stretch_along,
    delete_stretch_across,
    shorten,
    thin_diameter,
    drop_bars,
    shift_along,
    shift_across,
    shift_in_depth,
    remove_starters,
    break_between_storeys,
)
TO_LINKS = (delete_links, delete_link_stretch, drop_links, thin_links, shift_links)
