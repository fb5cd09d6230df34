"""From a seed to a sound building, and to the one change that is made to it."""

import copy
import math
import random
from dataclasses import dataclass

import numpy as np

from careless import harmful, harmless, oracle
from careless.codes import CODES
from careless.parts import Building
from careless.scenes import SCENES

# The kinds take turns, and those with more scenes or more rules have more.
KINDS = ("beam", "slab", "wall", "column", "stair", "foundation", "slab", "beam", "wall", "slab", "column")
LOADED = 0.4  # The share of the seeds that may have forces.
HARMLESS_EVERY = 4
TRIES = 20  # Groups on which a change is tried, so that one which fits few is not rare.


@dataclass(frozen=True)
class Case:
    """`members` are those on which the product must notice a deficiency."""

    seed: int
    kind: str
    scene: str
    mutation: str
    what: str
    verdict: str
    why: str
    members: tuple
    code: object
    matrix: object
    forces: list
    sound: object
    mutated: object


def sound_building(seed):
    """Gives the building, the kind of member that is to be changed, and the scene's name."""
    rng = random.Random(seed)
    kind = KINDS[seed % len(KINDS)]
    scene = rng.choice(SCENES[kind])
    building = Building(rng.choice(CODES), rng, loaded=rng.random() < LOADED)
    scene(building)
    return building, kind, scene.__name__


def placement(rng):
    angle = rng.choice((0, math.pi / 2, rng.uniform(0, math.tau), rng.uniform(0, math.tau)))
    matrix = np.eye(4)
    matrix[:2, :2] = [[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]]
    matrix[:3, 3] = rng.uniform(-1e5, 1e5), rng.uniform(-1e5, 1e5), rng.uniform(0, 2e4)
    return matrix


def change_links(building, kind, change):
    candidates = [links for links in building.links if links.kind == kind]
    if not candidates:
        return None
    links = building.rng.choice(candidates)
    done = change(building, links)
    return done and f"{links.members[0]}, links: {done}"


def change_bars(building, kind, change):
    run = building.rng.choice([run for run in building.runs if run.kind == kind])
    # Large groups are drawn more often, since losing a trimmer or one extra bar decides little.
    (group,) = building.rng.choices(run.groups, [len(group.bars) for group in run.groups])
    done = change(building, run, group)
    return done and f"{run.members[0]}, {run.name}, {group.name}: {done}"


def mutate(building, kind, changes):
    """Draws changes until one applies. Gives its name and what it did."""
    while True:
        change = building.rng.choice(changes.TO_BARS + changes.TO_LINKS)
        apply = change_links if change in changes.TO_LINKS else change_bars
        for _ in range(TRIES):
            if what := apply(building, kind, change):
                return change.__name__, what


def changed(sound, kind, changes):
    """A changed copy, the change's name and what it did. An undecided change is drawn again, once."""
    for _ in range(2):
        building = copy.deepcopy(sound, {id(sound.rng): sound.rng})
        mutation, what = mutate(building, kind, changes)
        if oracle.judge(oracle.worst(building), changes is harmless) != "undecided":
            break
    return building, mutation, what


def case(seed):
    building, kind, scene = sound_building(seed)
    matrix, sound = placement(building.rng), building.model()
    meant_harmless = seed % HARMLESS_EVERY == 0
    building, mutation, what = changed(building, kind, harmless if meant_harmless else harmful)
    shortfall = oracle.worst(building)
    return Case(
        seed=seed,
        kind=kind,
        scene=scene,
        mutation=mutation,
        what=what,
        verdict=oracle.judge(shortfall, meant_harmless),
        why=shortfall.why,
        members=shortfall.members,
        code=building.code,
        matrix=matrix,
        forces=building.forces,
        sound=sound,
        mutated=building.model(),
    )
