"""Compiled polar look-up: linear in angle, in Reynolds number and between two foils."""

import math

import numpy as np

from bt_design.arrays import Floats, Ints
from bt_design.compiled import inlined_kernel, inner_kernel, lean_kernel
from bt_design.foils.polar import Polar
from bt_design.foils.tables import BUCKETS, Tables

# Up to four tables with their weights: two Reynolds numbers of each of two foils.
Blend = tuple[tuple[int, int, int, int], tuple[float, float, float, float]]
LIFT, DRAG, MOMENT, CPMIN, _LOST_LIFT, _GAINED_DRAG = range(6)  # the columns of a table


@inner_kernel
def _bracket(tables: Tables, foil: int, reynolds: float) -> tuple[int, int, float, bool]:
    low, last = tables.first[foil], tables.first[foil + 1] - 1
    if low == last:
        return low, low, 0.0, False
    while low + 1 < last and tables.reynolds[low + 1] < reynolds:
        low += 1
    share = (reynolds - tables.reynolds[low]) / (tables.reynolds[low + 1] - tables.reynolds[low])
    return low, low + 1, min(max(share, 0.0), 1.0), not -1e-9 <= share <= 1 + 1e-9


@inlined_kernel
def blend_for(
    tables: Tables, inner: int, outer: int, share: float, reynolds: float
) -> tuple[Blend, bool]:
    """The blend with `share` of the outer foil, and whether the Reynolds number was clamped."""
    a, b, s, clamped_inner = _bracket(tables, inner, reynolds)
    c, d, t, clamped_outer = _bracket(tables, outer, reynolds)
    weights = ((1 - share) * (1 - s), (1 - share) * s, share * (1 - t), share * t)
    return ((a, b, c, d), weights), (clamped_inner and share < 1) or (clamped_outer and share > 0)


@inlined_kernel
def wrap(angle: float) -> float:
    """The same angle within ±π."""
    if abs(angle) < math.pi:
        return angle
    return angle - 2 * math.pi * np.floor(angle / (2 * math.pi) + 0.5)


@inlined_kernel
def locate(grid: Floats, bucket: Ints, alpha: float) -> tuple[int, float]:
    """The grid interval of an angle within ±π, and the share of the way along it."""
    k = bucket[min(max(int((alpha + math.pi) * (BUCKETS / (2 * math.pi))), 0), BUCKETS)]
    k = max(k, 0)
    while k < len(grid) - 2 and grid[k + 1] < alpha:
        k += 1
    return k, (alpha - grid[k]) / (grid[k + 1] - grid[k])


@inlined_kernel
def coefficient(values: Floats, blend: Blend, k: int, share: float, column: int) -> float:
    """One blended coefficient at a located angle."""
    total, k = 0.0, max(k, 0)  # an index that cannot be negative is quicker
    for i in range(4):
        weight, table = blend[1][i], max(blend[0][i], 0)
        if weight > 0:
            low = values[table, k, column]
            total += weight * (low + share * (values[table, k + 1, column] - low))
    return total


@inlined_kernel
def lift_and_drag(
    values: Floats, blend: Blend, k: int, share: float, more_lift: float, less_drag: float
) -> tuple[float, float]:
    """cl and cd, with shares of the losses to stall given back."""
    cl, cd = coefficient(values, blend, k, share, LIFT), coefficient(values, blend, k, share, DRAG)
    if more_lift > 0:
        cl += more_lift * coefficient(values, blend, k, share, _LOST_LIFT)
        cd -= less_drag * coefficient(values, blend, k, share, _GAINED_DRAG)
    return cl, cd


@lean_kernel
def is_extrapolated(given: Floats, blend: Blend, alpha: float) -> bool:
    """Whether an angle lies outside the user's data in any of the blended tables."""
    outside = False
    for i in range(4):
        table = blend[0][i]
        outside |= blend[1][i] > 0 and not given[table, 0] <= alpha <= given[table, 1]
    return outside


def blended_polar(tables: Tables, inner: int, outer: int, share: float, reynolds: float) -> Polar:
    """One section's whole polar."""
    (rows, weights), _ = blend_for(tables, inner, outer, share, reynolds)
    return Polar(tables.alpha, np.tensordot(weights, tables.values[list(rows)], 1))
