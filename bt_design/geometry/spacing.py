"""Mesh lines that fall on given places."""

from collections.abc import Iterable

import numpy as np

from bt_design.arrays import Floats


def divide(
    start: float, stop: float, count: int, required: Iterable[float], wanted: Iterable[float] = ()
) -> Floats:
    """About `count` even intervals, with a line on each required place.

    Places within a twentieth of an interval share a line. A wanted place gets a line unless it
    would leave a sliver. There are more intervals than `count` only where the places need them.
    """
    size = (stop - start) / count
    lines = [start, stop]
    for places, clearance in ((required, 0.05 * size), (wanted, 0.3 * size)):
        for place in places:
            if start < place < stop and min(abs(place - line) for line in lines) > clearance:
                lines.append(place)
    edges = np.sort(lines)
    lengths = np.diff(edges)
    counts = np.maximum(np.floor(lengths / size + 1e-9), 1).astype(int)
    while counts.sum() < count:
        counts[np.argmax(np.round(lengths / counts / size, 9))] += 1
    pieces = [np.linspace(a, b, n, endpoint=False) for a, b, n in zip(edges, edges[1:], counts)]
    return np.concatenate([*pieces, [stop]])
