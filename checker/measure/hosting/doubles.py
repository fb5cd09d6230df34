"""Finds bars that are modelled twice."""

import numpy as np

from checker.geometry.parts import Bar
from checker.geometry.vectors import segment_distances
from checker.measure.forms import GRAIN, Stock
from checker.measure.nearby import close_pairs

_SAMPLES = 40


def find_doubles(stock: Stock) -> dict[Bar, Bar]:
    """Maps each copy to the bar that is kept: the thinnest, so that no check gains by the choice."""
    bars = stock.bars
    centres = stock.spots(form.samples(_SAMPLES).sum(axis=0) / _SAMPLES for form in stock.forms)
    pairs = np.transpose(close_pairs(centres, 10.0)).tolist()
    # Two ties in one place have slightly different centres if their hooks are in different corners.
    tied = np.flatnonzero([len(bar.line.turns) >= 4 for bar in bars])
    pairs += tied[np.transpose(close_pairs(stock.boxes[tied].mean(axis=1), 5.0))].tolist()

    def rank(i: int) -> tuple[float, int]:
        return bars[i].diameter, i

    kept: dict[Bar, Bar] = {}
    judged: dict[object, bool] = {}
    for i, j in sorted((sorted(pair, key=rank) for pair in pairs), key=lambda p: (rank(p[0]), rank(p[1]))):
        original, copy = bars[i], bars[j]
        if original in kept or copy in kept:
            continue
        if abs(original.line.length - copy.line.length) > 0.02 * original.line.length:
            continue
        shift = np.rint((stock.starts[j] - stock.starts[i]) / GRAIN)
        key = (stock.form_of(i), stock.form_of(j), *shift.tolist())
        if key not in judged:
            judged[key] = _lies_on(copy, original)
        if judged[key]:
            kept[copy] = original
    return kept


def _lies_on(copy: Bar, original: Bar) -> bool:
    points, spots = original.line.points, copy.line.samples(_SAMPLES)[:, None]
    apart = segment_distances(spots, spots, points[:-1], points[1:])[0].min(axis=1)
    return bool((apart < original.diameter / 2).mean() >= 0.7)
