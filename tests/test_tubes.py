"""Centrelines from meshes that are built here, so the right answer is known."""

import numpy as np
import pytest
from scipy.spatial import ConvexHull, Delaunay, cKDTree
from scipy.spatial.transform import Rotation

from checker.geometry.tubes import NotATube, fit_tubes


def unit(a):
    return a / np.linalg.norm(a, axis=-1, keepdims=True)


def turtle(*moves, radius=24.0, step=15):
    """A flat path of alternating leg lengths and bend angles."""
    points, heading = [np.zeros(3)], 0.0
    for i, move in enumerate(moves):
        half = np.radians(step) / 2
        chords = [(2 * radius * np.sin(half), half)] * (move // step) if i % 2 else [(move, 0)]
        for length, turn in chords:
            points.append(points[-1] + length * np.array([np.cos(heading + turn), np.sin(heading + turn), 0]))
            heading += 2 * turn
    return np.array(points)


def helix(count, per_turn, pitch, radius=200.0):
    angle = 2 * np.pi * np.arange(count) / per_turn
    return np.c_[radius * np.cos(angle), radius * np.sin(angle), pitch * angle / (2 * np.pi)]


FLAT_STIRRUP = turtle(80, 135, 200, 90, 400, 90, 200, 90, 400, 135, 80)
PATHS = {
    "straight": turtle(500),
    "L": turtle(300, 90, 200),
    "U": turtle(300, 180, 300, step=45),
    "stirrup": FLAT_STIRRUP + np.outer(np.linspace(0, 12.1, len(FLAT_STIRRUP)), [0, 0, 1]),
    "mitred": np.array([[0, 0, 0], [300, 0, 0], [300, 200, 0], [300, 50, 150.0]]),
    "arc": helix(8, 24, 0),
    "hoop": helix(36, 36, 0),
    "mitred hoop": np.array([[0, 0, 0], [300, 0, 0], [300, 200, 0], [0, 200, 0.0]]),
}


def sweep(path, sides=8, caps="ears", closed=False, mitre=True, angles=None, radius=6.0, seed=0):
    """Rings round `path`: slanting cuts through its legs, or circles if not `mitre`."""
    rng = np.random.default_rng(seed)
    chords = unit(np.diff(np.r_[path, path[:1]] if closed else path, axis=0))
    before = np.roll(chords, 1, axis=0) if closed else np.r_[chords[:1], chords]
    after = chords if closed else np.r_[chords, chords[-1:]]
    angles = 2 * np.pi * np.arange(sides) / sides if angles is None else np.radians(angles)
    u = unit(np.cross(before[0], [0, 0, 1]))
    section = radius * (np.outer(np.cos(angles), u) + np.outer(np.sin(angles), np.cross(before[0], u)))
    rings = []
    for centre, leg, normal in zip(path, before, unit(before + after), strict=True):
        slide = leg if mitre else leg + normal  # along the bisector, sliding is a rotation
        rings.append(centre + section - np.outer(section @ normal / (slide @ normal), slide))
        section = section - 2 * np.outer(section @ normal, normal)
    vertices, n = np.concatenate(rings), len(angles)
    triangles = []
    for i in range(len(chords)):
        for k in range(n):
            a, b = i * n + k, i * n + (k + 1) % n
            c, d = (b + n) % len(vertices), (a + n) % len(vertices)
            triangles += [(a, b, c), (a, c, d)] if rng.random() < 0.5 else [(a, b, d), (b, c, d)]
    for i in () if closed else (0, len(path) - 1):
        rim = list(range(i * n, i * n + n))
        if caps == "fan":
            triangles += [(len(vertices), rim[k - 1], rim[k]) for k in range(n)]
            vertices = np.r_[vertices, path[i : i + 1]]
        while caps == "ears" and len(rim) > 2:
            k = rng.integers(len(rim))
            triangles.append((rim[k - 2], rim[k - 1], rim[k]))
            del rim[k - 1]
    return vertices, np.array(triangles)


def shuffled(vertices, triangles, seed=0):
    """Every triangle with its own vertices, in any order and either orientation."""
    rng = np.random.default_rng(seed)
    corners = rng.permuted(rng.permutation(triangles), axis=1).ravel()
    order = rng.permutation(len(corners))
    return vertices[corners][order], np.argsort(order).reshape(-1, 3)


def joined(first, second):
    return np.r_[first[0], second[0]], np.r_[first[1], second[1] + len(first[0])]


def deviation(points, path, closed=False):
    """The largest distance between matching points, whichever way and wherever `points` starts."""
    if closed:
        assert np.array_equal(points[0], points[-1])
        points = points[1:]
    assert points.shape == path.shape
    shifts = range(len(path) if closed else 1)
    options = [np.roll(way, shift, axis=0) for way in (points, points[::-1]) for shift in shifts]
    return min(np.linalg.norm(option - path, axis=1).max() for option in options)


@pytest.mark.parametrize("caps", ["none", "fan", "ears"])
@pytest.mark.parametrize("sides", [3, 4, 6, 8, 12, 32])
@pytest.mark.parametrize("name", PATHS)
def test_points_are_the_ring_centres(name, sides, caps, seed=0):
    path, closed = PATHS[name], "hoop" in name
    mitre = "mitred" in name or caps == "fan"
    vertices, triangles = shuffled(*sweep(path, sides, caps, closed, mitre, seed=seed), seed)
    (tube,) = fit_tubes(vertices, triangles)
    assert deviation(tube.points, path, closed) < 1e-6
    assert tube.diameter == pytest.approx(12, abs=1e-6)
    assert tube.error < 1e-6

    turn = Rotation.from_rotvec(np.random.default_rng([sides, seed]).normal(size=3))
    (tube,) = fit_tubes(np.round(turn.apply(vertices) + 1e9, 2), triangles)
    assert deviation(tube.points, turn.apply(path) + 1e9, closed) <= tube.error < 0.1
    assert tube.diameter == pytest.approx(12, abs=0.02)


def test_spiral():
    path = helix(3000, 36, 50)
    (tube,) = fit_tubes(*sweep(path, 6))
    assert deviation(tube.points, path) < 1e-6


def test_unevenly_spaced_vertices_do_not_shift_the_centre():
    angles = [*range(0, 180, 10), *range(180, 360, 30)]
    (tube,) = fit_tubes(*sweep(PATHS["mitred"], angles=angles))
    assert deviation(tube.points, PATHS["mitred"]) < 1e-6


def test_crossing_bars_stay_apart():
    crossing = np.array([[100, -200, 0], [100, 200, 0.0]])
    tubes = fit_tubes(*shuffled(*joined(sweep(turtle(500)), sweep(crossing, radius=8))))
    assert sorted(tube.diameter for tube in tubes) == pytest.approx([12, 16])


def test_bundled_solids_with_coincident_vertices_stay_apart():
    tubes = fit_tubes(*joined(sweep(turtle(500)), sweep(turtle(500) + np.array([0, 12, 0]))))
    assert sorted(tube.points[0, 1] for tube in tubes) == pytest.approx([0, 12], abs=1e-6)


def test_stirrup_whose_hooks_pass_through_each_other():
    (tube,) = fit_tubes(*sweep(FLAT_STIRRUP))
    assert deviation(tube.points, FLAT_STIRRUP) < 1e-6


def scattered(bend_radius, seed, bulge=0.0):
    """Legs of 200 and a 90 degree bend whose vertices form no rings; also the true centreline."""
    rng = np.random.default_rng(seed)
    arc = bend_radius * np.pi / 2
    even = np.arange(24) * 2 * np.pi / 24
    count = int(arc * 5)
    along = np.r_[np.repeat([-200, 0, arc, arc + 200], 24), rng.uniform(1, arc - 1, count)]
    around = np.r_[np.tile(even, 4), rng.uniform(0, 2 * np.pi, count)]
    # Triangulate three turns of the unrolled side and keep the middle one, which closes the seam.
    sheet = np.c_[np.tile(along, 3), 6 * np.r_[around - 2 * np.pi, around, around + 2 * np.pi]]
    triangles = Delaunay(sheet).simplices
    triangles = triangles[triangles.min(axis=1) // len(along) == 1] % len(along)

    def place(s, angle, radius):
        turn = np.clip(s, 0, arc) / bend_radius
        reach, leg = bend_radius + radius * np.cos(angle), s - np.clip(s, 0, arc)
        x, y = reach * np.cos(turn) - leg * np.sin(turn), reach * np.sin(turn) + leg * np.cos(turn)
        return np.c_[x, y, radius * np.sin(angle)]

    vertices = place(along, around, 6 + bulge * np.exp(-(((along - arc / 2) / 5) ** 2)))
    dense = np.linspace(-200, arc + 200, 50_000)
    return vertices, triangles, place(dense, 0 * dense, 0)


@pytest.mark.parametrize("bend_radius", [24, 60, 300])
def test_bend_without_rings(bend_radius, seed=0):
    vertices, triangles, truth = scattered(bend_radius, seed)
    (tube,) = fit_tubes(vertices, triangles)
    assert cKDTree(truth).query(tube.points)[0].max() <= tube.error < 0.6
    assert deviation(tube.points[[0, -1]], truth[[0, -1]]) < 1e-6
    assert np.linalg.norm(np.diff(tube.points, axis=0), axis=1)[[0, -1]].min() > 198
    assert tube.diameter == pytest.approx(12)


def hull(points):
    return points, ConvexHull(points).simplices


def box(*size):
    return hull(np.indices((2, 2, 2)).reshape(3, -1).T * np.array(size, dtype=float))


def distorted(change, path=PATHS["straight"], caps="ears"):
    vertices, triangles = sweep(path, 12, caps)
    return change(vertices), triangles


def branched():
    vertices, triangles = sweep(np.outer([0, 200, 400], [1.0, 0, 0]))
    return shuffled(*joined((vertices, triangles), sweep(np.array([[200, 0, 0], [200, 200, 0.0]]))))


def pipe():
    vertices, triangles = sweep(np.outer([0, 1, 2, 3], [1.0, 0, 0]), 12, "none")
    vertices[:, 0] = np.repeat([0, 500, 500, 0], 12)
    vertices[24:, 1:] *= 0.7
    return vertices, np.r_[triangles, (triangles[:24] + 36) % 48]


NOT_BARS = {
    "plate": box(300, 300, 10),
    "flat": box(500, 20, 10),
    "nearly square": box(500, 20, 19),
    "cube": box(20, 20, 20),
    "column": box(3000, 300, 300),
    "disc": sweep(turtle(5), 24, radius=40),
    "blob": hull(np.random.default_rng(0).normal(size=(200, 3)) * [100, 10, 10]),
    "ball": hull(20 * unit(np.random.default_rng(0).normal(size=(200, 3)))),
    "oval": distorted(lambda v: v * [1, 1, 0.9]),
    "tapered": distorted(lambda v: v * (1 + v[:, :1] / 5000)),
    "sheared": distorted(lambda v: v + v[:, :1] * [0, 0.5, 0]),
    "pointed": distorted(lambda v: np.r_[v[:-1], [[520, 0, 0]]], caps="fan"),
    "bulging": scattered(60, 0, bulge=2)[:2],
    "branched": branched(),
    "pipe": pipe(),
    "bar and plate": joined(sweep(turtle(500)), box(300, 300, 10)),
    "one triangle": (np.eye(3), np.array([[0, 1, 2]])),
    "no area": (np.zeros((3, 3)), np.array([[0, 1, 2]])),
    "empty": (np.zeros((0, 3)), np.zeros((0, 3), dtype=np.int64)),
    "not a number": distorted(lambda v: v * np.nan),
    "missing vertices": distorted(lambda v: v[:-1]),
}


@pytest.mark.parametrize("name", NOT_BARS)
def test_other_shapes_are_refused(name):
    with pytest.raises(NotATube):
        fit_tubes(*NOT_BARS[name])
