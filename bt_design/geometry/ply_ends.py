"""The radii at which a layup changes, which the mesh must have lines on or be graded toward."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from bt_design.arrays import Floats
from bt_design.composites.material import elastic
from bt_design.geometry.layup import Along, Layer
from bt_design.geometry.stress_raisers import NEAREST_ROWS

_SLIGHT = 0.05  # of a wall's stiffness or of a layer's thickness
_STEEPEST_TAPER, _STEEPEST_EDGE = 0.5, 3.0  # of a thickness, and of an edge across the span
_SLIGHT_TURN, _SLIGHT_SHIFT = np.radians(2.0), 0.01


def cut_at_steps(
    layer: Layer, length: float, chord_at: Callable[[Floats], Floats] | None
) -> list[Layer]:
    """A layer in pieces that butt together wherever one of its tables steps, on a wall of some length.

    No mesh follows a step within a layer, and no check would find the drop that it makes.
    """
    if not (layer.thickness.varies or layer.angle.varies or layer.edges.varies):
        return [layer]
    chord = chord_at(layer.edges.radius[:-1]) if chord_at else 0.0
    steps = [
        *_steps(layer.thickness, 0.0, 1 / _STEEPEST_TAPER, length),
        *_steps(layer.angle, 0.0, 0.0, length),
        *_steps(layer.edges, _SLIGHT_SHIFT, chord / _STEEPEST_EDGE, length),
    ]
    start, stop = layer.span
    cuts = [(start, start)]
    for low, high in sorted(step for step in steps if start < step[0] and step[1] < stop):
        joined = low <= cuts[-1][1]
        cuts += [(cuts[-1][0], max(high, cuts.pop()[1])) if joined else (low, high)]
    if len(cuts) == 1:
        return [layer]
    pieces = []
    for before, after in zip(cuts, [*cuts[1:], (stop, stop)]):
        own, ends = (before[1], after[0]), (sum(before) / 2, sum(after) / 2)
        thickness, angle, edges = (
            _part(t, own, ends) for t in (layer.thickness, layer.angle, layer.edges)
        )
        knots = tuple(knot for knot in layer.knots if own[0] <= knot <= own[1])
        pieces.append(replace(layer, thickness=thickness, angle=angle, edges=edges, knots=knots))
    return [piece for piece in pieces if piece.thickness.values.any()]


def _steps(
    table: Along, least: float, run: Floats | float, length: float
) -> list[tuple[float, float]]:
    """The intervals in which a table changes by over `least`, and in less than `run` per unit of change."""
    low, high = table.radius[:-1], table.radius[1:]
    change = np.abs(np.diff(table.values, axis=0)).reshape(len(low), -1).max(axis=1)
    abrupt = (change > least) & (
        high - low < np.maximum(run * change, 1.25 * NEAREST_ROWS * length)
    )
    return list(zip(low[abrupt].tolist(), high[abrupt].tolist()))


def _part(table: Along, own: tuple[float, float], ends: tuple[float, float]) -> Along:
    """A table between two radii, held from there to the `ends`."""
    radius = np.unique(
        [*ends, *own, *table.radius[(own[0] < table.radius) & (table.radius < own[1])]]
    )
    return Along(radius, table.at(np.clip(radius, *own)))


def ply_drops(
    layers: Sequence[Layer], ends: Sequence[float], length_at: Callable[[float], float]
) -> list[float]:
    """Where the layers of one wall change abruptly, between the wall's own `ends`.

    That is the end of a layer, or a change in its table that is shorter than the averaging length. A
    table that runs out to nothing is no drop, nor is a counted ply that is slight beside its wall.
    """
    drops = []
    for layer in layers:
        depth = layer.thickness.values
        drops += [
            end
            for end, thickness in zip(layer.span, depth[[0, -1]])
            if ends[0] < end < ends[-1]
            and (thickness > 0 or not layer.knots)
            and not (layer.count and _share_of_wall(layer, layers, end) < _SLIGHT)
        ]
        for step in zip(layer.knots, layer.knots[1:]):
            if step[1] - step[0] < length_at(step[0]) and _changes(layer, np.array(step)):
                drops += step
    return drops


def _changes(layer: Layer, z: Floats) -> bool:
    thicker, turn, shift = (
        np.abs(np.diff(table.at(z), axis=0)).max()
        for table in (layer.thickness, layer.angle, layer.edges)
    )
    most = layer.thickness.values.max()
    return bool(thicker > _SLIGHT * most or turn > _SLIGHT_TURN or shift > _SLIGHT_SHIFT)


def _share_of_wall(layer: Layer, layers: Sequence[Layer], end: float) -> float:
    """The share of the wall's stiffness that all the plies which stop there have, in a layer's middle."""
    z = np.array([end])
    edges = layer.edges.at(z)[0]
    side = np.diff(edges).argmax()
    stopping = whole = 1e-300
    for other in layers:
        fore, aft = other.edges.at(z)[0, side]
        if other.span[0] <= end <= other.span[1] and fore <= edges[side].mean() <= aft:
            stiffness = other.thickness.at(z)[0] * elastic(other.laminae[0].material).E1
            whole += stiffness
            stopping += stiffness * (end in other.span)
    return float(stopping / whole)
