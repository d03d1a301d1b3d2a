"""Potential flow round a section, by linear vortex panels on the stream function (Drela 1989)."""

from typing import NamedTuple

import numpy as np

from bt_design.arrays import Floats, Ints, midpoints
from bt_design.foils.shape import Shape, chord_angle
from bt_design.memo import remembered

_PANELS_A_SIDE = 160


def surface_speeds(shape: Shape, panels_a_side: int = _PANELS_A_SIDE) -> tuple[Floats, Floats]:
    """Points in Selig order, and the clockwise surface speed for unit streams along x and y.

    A blunt trailing edge is closed by thinning the last part of the section.
    """
    points = shape.outline(panels_a_side)
    gap = (points[0, 1] - points[-1, 1]) / 2
    side = np.sign(len(points) / 2 - 0.5 - np.arange(len(points)))
    points[:, 1] -= side * gap * points[:, 0] ** 8
    count, (plain, ramp) = len(points), _log_integrals(points)
    matrix = np.zeros((count + 1, count + 1))
    matrix[:count, : count - 1] += (plain - ramp) / (2 * np.pi)
    matrix[:count, 1:count] += ramp / (2 * np.pi)
    matrix[:count, count] = -1.0
    stream = np.zeros((count + 1, 2))
    stream[:count] = points[:, ::-1] * [-1, 1]
    matrix[count, [0, count - 1]] = 1.0  # the Kutta condition
    # The first and last points coincide, so one equation gives way to a smooth run-off.
    matrix[count - 1], stream[count - 1] = 0.0, 0.0
    matrix[count - 1, [0, 1, 2, count - 3, count - 2, count - 1]] = 1, -2, 1, -1, 2, -1
    return points, np.linalg.solve(matrix, stream)[:count]


def _log_integrals(points: Floats) -> tuple[Floats, Floats]:
    """∫ ln r ds and ∫ (s/l) ln r ds along each panel of length l, from each point: (points, panels)."""
    step = np.diff(points, axis=0)
    length = np.hypot(*step.T)
    (cos, sin), (dx, dy) = step.T / length, points.T[:, :, None] - points.T[:, None]
    square = dx * dx + dy * dy
    log = np.log(np.maximum(square, 1e-300)) / 2
    x, y = dx[:, :-1] * cos + dy[:, :-1] * sin, dy[:, :-1] * cos - dx[:, :-1] * sin  # panel's axes
    subtended = np.arctan2(y * length, square[:, :-1] - x * length)
    plain = x * log[:, :-1] - (x - length) * log[:, 1:] + y * subtended - length
    return plain, (x * plain + np.diff(square * (log - 0.5)) / 2) / length


def least_pressure(shape: Shape, alpha: Floats, cl: Floats) -> Floats:
    """Cpmin of a section whose boundary layers cut its lift to `cl`.

    Lift that is lost near the trailing edge eases the peak at the nose as if the angle of attack
    were lower by half of what would lose that lift (thin-aerofoil theory of a short flap).
    """
    points, speeds = surface_speeds(shape)
    lift = _lift(points, speeds)
    lost = lift[0] * np.cos(alpha) + lift[1] * np.sin(alpha) - cl
    angle = alpha - lost / (2 * np.hypot(*lift))
    speeds = speeds[points[:, 0] < 0.95]  # the boundary layers hide the tail's own shape
    return 1 - ((speeds @ np.array([np.cos(angle), np.sin(angle)])) ** 2).max(axis=0)


class PressureShapes(NamedTuple):
    """At an incidence α, Cp = shapes @ (cos² α, sin² α, sin α cos α) and cl = lift @ (cos α, sin α)."""

    x: Floats  # chord fractions, from nose to tail
    girth: Floats  # (side, x) the distance along the surface, suction side first
    integrals: Floats  # (shape, side, x) of each shape along that distance
    lift: Floats

    def means(self, x: Floats, side: Ints) -> Floats:
        """The mean of each shape between pairs of chord fractions, (shape, pairs), each on its side."""
        beta, knots = chord_angle(x), chord_angle(self.x)
        means = np.empty((3, len(x)))
        for k in (0, 1):
            tables = (self.girth[k], *self.integrals[:, k])
            way, *sums = (
                np.diff(np.interp(beta[side == k], knots, table))[:, 0] for table in tables
            )
            means[:, side == k] = np.array(sums) / way
        return means


@remembered(64)
def pressure_shapes(shape: Shape) -> PressureShapes:
    """The speed is v0 cos α + v1 sin α, so three shapes of pressure cover every incidence."""
    from bt_design.compiled import serial_blas  # loads numba

    with (
        serial_blas()
    ):  # the result is shared, so its last digits must not depend on who asks first
        points, speeds = surface_speeds(shape)
    sides = np.array([np.arange(_PANELS_A_SIDE, -1, -1), np.arange(-_PANELS_A_SIDE - 1, 0)])
    steps = np.linalg.norm(np.diff(points[sides], axis=1), axis=2)
    v0, v1 = speeds[sides].transpose(2, 0, 1)
    pressure = np.array([1 - v0**2, 1 - v1**2, -2 * v0 * v1])
    parts = steps * (pressure[..., :-1] + pressure[..., 1:]) / 2
    girth, integrals = (np.cumsum(np.insert(v, 0, 0.0, axis=-1), axis=-1) for v in (steps, parts))
    return PressureShapes(points[sides[0], 0], girth, integrals, _lift(points, speeds))


def _lift(points: Floats, speeds: Floats) -> Floats:
    """cl for unit streams along x and y, from the circulation."""
    return 2 * np.hypot(*np.diff(points, axis=0).T) @ midpoints(speeds)
