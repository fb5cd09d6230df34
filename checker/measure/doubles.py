"""Finds bars that are modelled twice."""

import numpy as np
from scipy.spatial import KDTree

from checker.geometry.parts import Bar
from checker.geometry.vectors import segment_distances

_SAMPLES = 40


def find_doubles(bars: list[Bar]) -> dict[Bar, Bar]:
    """Maps each copy to the bar that is kept: the thinnest, so that no check gains by the choice."""
    samples = np.array([bar.line.samples(_SAMPLES) for bar in bars])
    # Two ties in one place have slightly different centres if their hooks are in different corners.
    pairs = KDTree(samples.mean(axis=1)).query_pairs(10.0, output_type="ndarray").tolist()
    tied = [i for i, bar in enumerate(bars) if len(bar.line.turns) >= 4]
    if tied:
        centres = np.array([bars[i].line.box.mean(axis=0) for i in tied])
        pairs += [[tied[i], tied[j]] for i, j in KDTree(centres).query_pairs(5.0)]

    def rank(i: int) -> tuple[float, int]:
        return bars[i].diameter, i

    kept: dict[Bar, Bar] = {}
    for i, j in sorted((sorted(pair, key=rank) for pair in pairs), key=lambda p: (rank(p[0]), rank(p[1]))):
        original, copy = bars[i], bars[j]
        if original in kept or copy in kept:
            continue
        if abs(original.line.length - copy.line.length) > 0.02 * original.line.length:
            continue
        points = original.line.points
        spots = samples[j][:, None]
        apart = segment_distances(spots, spots, points[:-1], points[1:])[0].min(axis=1)
        if (apart < original.diameter / 2).mean() >= 0.7:
            kept[copy] = original
    return kept
