"""One time step of a blade's sections: the flow that they meet, its lags, their loads and their induction.

The sections stand in blocks, (rows, LANES), with a row for each quantity. The distance between rows is
then a constant, so the compiler can tell that they do not overlap, and takes a whole row at once. That
holds for a loop over `_width` that touches no other array, and calls only inlined kernels.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from bt_design.arrays import Floats, Ints
from bt_design.compiled import inlined_kernel, inner_kernel
from bt_design.foils.tables import Tables
from bt_design.hydro.dynamic_inflow import lag_induction
from bt_design.hydro.dynamic_stall import (
    EFFECTIVE,
    LAGGED,
    STATES,
    lag_separation,
    lag_stall,
    lag_wake,
    static_coefficients,
)
from bt_design.hydro.lookup import coefficient, locate, wrap
from bt_design.hydro.momentum import ALIGNED, Skew, free_stream, loss_factor, wake_tilt
from bt_design.hydro.rotor_flaps import STOP
from bt_design.hydro.series import direction, sin_cos
from bt_design.hydro.surface_pressure import pressure_amplitudes

LANES = 8
# The rows that last from step to step. The lag's own come first. Each induction has three, as
# `lag_induction` takes them.
_AXIAL, _SWIRL, FLAP, _FLAP_RATE = STATES, STATES + 3, STATES + 6, STATES + 7
# Those that never change.
_FIXED = FLAP + 2
_CHORD, _ANGLE, _AXIS, _STRETCH, _SOLIDITY, _CURVED_ALPHA, _CURVED_TURN = range(_FIXED, 27)
_TIP, _HUB, _SLOW, _FAST, _ZERO, _SLOPE, _LOW_STALL, _HIGH_STALL, _CD0, _CM0 = range(27, 37)
_INVISCID_ZERO, _INVISCID_SLOPE = 37, 38
# What the march gives. The stream has an axial and a sweeping part, and so have its rate and the
# section's own velocity.
STREAM, SURGE, VELOCITY, TURNING, TWISTED = 39, 41, 43, 45, 46
# What is found within a step.
_U, _V, _SPEED, _SIN, _COS, _ALPHA, _INCIDENCE, _TRAVEL, _CAMBER, _LOSS, _X, _Y = range(47, 59)
_NORMAL, _TANGENTIAL, _LATE_CL, _LATE_CD, _LATE_CM, _CL, _CD, _CM = range(59, 67)
LOADS, PRESSURES, _ROWS = 67, 70, 75  # Fx, Fy and Mz, and the amplitude of each shape of pressure


class BladeElements(NamedTuple):
    """What is fixed about each radius."""

    radius: Floats
    chord: Floats
    angle: Floats
    pitch_axis: Floats
    loaded: Ints  # (blocks, LANES) the radii that carry a load; the last fills any spare lanes
    solidity: Floats
    exponents: Floats  # (2, radii) of the tip and hub loss
    glauert: bool
    wake_times: Floats  # (2, radii) of Øye's filters
    line: Floats  # (radii, 6), as lagged_coefficients takes it
    polars: Tables  # one table for each radius
    at_no_lift: Floats  # (radii, [cd, cm])
    stretch: Floats
    skew: Skew
    sideways: (
        Floats  # (2, radii) a section lies toward a positive yaw by these times sin and cos azimuth
    )
    beddoes: (
        bool  # AeroDyn's lag in attached flow, and no added mass under the stream's acceleration
    )
    curving: Floats  # Rotor.curving, at the rotor's speed
    weights: Floats  # ([force, torque, root moment], [Fx, Fy], radii), for one blade
    density: float
    moment_share: float  # 0 leaves out the polar's moment
    flap: Floats  # (radii, [share with a flap, preload]); flaps are free of one another
    flap_terms: Floats  # FlapTerms' first seven, then the hinge's stiffness, damping and inertia
    flap_middle: int  # the place in `loaded` of the radius whose flap is reported


def in_lanes(radii: Ints) -> Ints:
    """Some radii's numbers as `BladeElements.loaded`. They are unsigned, so that none is from the end."""
    return np.pad(radii, (0, -len(radii) % LANES), "edge").reshape(-1, LANES).astype(np.uint32)


def blocks_of(s: BladeElements, inviscid_lift: Floats, induced: Floats, flap: Floats) -> Floats:
    """(blocks, rows, LANES) in a steady state, with induced velocities ([axial, swirl], radii)."""
    rows = np.zeros((_ROWS, len(s.radius)))
    rows[_AXIAL:FLAP], rows[FLAP] = np.repeat(induced, 3, axis=0), flap
    form = s.chord, s.angle, s.pitch_axis, s.stretch, s.solidity, s.curving, s.exponents
    lift = s.line.T[[0, 1, 4, 5]], s.at_no_lift.T, inviscid_lift.T
    rows[_FIXED:STREAM] = np.vstack([*form, s.wake_times, *lift])
    return np.ascontiguousarray(rows[:, s.loaded].swapaxes(0, 1))


@inlined_kernel
def _width(block: Floats) -> int:
    """LANES, but not as a constant: the compiler would then unroll a loop, and not vectorise it."""
    assert block.shape[1] == LANES
    return block.size // _ROWS


@inner_kernel
def meet_flow(
    s: BladeElements, b: Floats, radii: Ints, dt: float, side: tuple[float, float], first: bool
) -> None:
    """The flow past each section of a block, and its flap. `side` is the azimuth's sine and cosine."""
    lanes = _width(b)
    for j in range(lanes):
        b[_U, j] = b[STREAM, j] - b[_AXIAL, j] - b[VELOCITY, j]
        b[_V, j] = b[STREAM + 1, j] + b[_SWIRL, j] - b[VELOCITY + 1, j]
    for j in range(lanes if s.skew[0] else 0):
        if b[STREAM, j]:
            i, sin = radii[j], b[_U, j] / max(math.sqrt(b[_U, j] ** 2 + b[_V, j] ** 2), 1e-300)
            loss = loss_factor(b[_TIP, j], b[_HUB, j], sin)
            aside = s.sideways[0, i] * side[0] + s.sideways[1, i] * side[1]
            tilt = wake_tilt(b[_AXIAL, j] / b[STREAM, j], loss, s.skew[0])
            b[_U, j] -= b[_AXIAL, j] * aside * tilt
    for j in range(lanes):
        u, v, (sin, cos) = b[_U, j], b[_V, j], sin_cos(b[_ANGLE, j] + b[TWISTED, j])
        speed = max(math.sqrt(u * u + v * v), 1e-9)
        turning = (0.75 - b[_AXIS, j]) * b[_CHORD, j] * b[TURNING, j]
        b[_SIN, j], b[_COS, j], b[_SPEED, j] = sin, cos, speed
        across = u * cos - v * sin - turning + b[_CURVED_ALPHA, j]
        b[_ALPHA, j] = direction(across, u * sin + v * cos)
        b[_TRAVEL, j] = 1e9 if first else max(2 * speed * dt / b[_CHORD, j], 1e-12)
    for j in range(lanes):
        share = s.flap[radii[j], 0]
        if share > 0:
            if not first:
                unit = s.density / 2 * (b[_SPEED, j] * b[_CHORD, j]) ** 2
                _swing_flap(s.flap_terms, s.flap[radii[j], 1], b, j, unit, dt)
            b[_CAMBER, j], swing = share * b[FLAP, j], share * b[_FLAP_RATE, j] * dt / b[_TRAVEL, j]
            b[_ALPHA, j] += s.flap_terms[0] * b[_CAMBER, j] + s.flap_terms[1] * swing


@inner_kernel
def _swing_flap(terms: Floats, preload: float, b: Floats, j: int, unit: float, dt: float) -> None:
    """Step a flap's angle and rate backward, under the hinge moment of the last effective incidence."""
    semichord_time, angle = dt / b[_TRAVEL, j], b[FLAP, j]
    spring = unit * terms[3] + terms[7]
    damping = unit * terms[4] * semichord_time + terms[8]
    inertia = unit * terms[5] * semichord_time**2 + terms[9]
    moment = preload - unit * terms[2] * b[EFFECTIVE, j] - spring * angle
    rate = (moment + inertia * b[_FLAP_RATE, j] / dt) / (inertia / dt + damping + spring * dt)
    reached = min(max(angle + dt * rate, -STOP), STOP)
    b[FLAP, j], b[_FLAP_RATE, j] = reached, (reached - angle) / dt


@inner_kernel
def lag_sections(s: BladeElements, b: Floats, radii: Ints, suction: Floats) -> int:
    """The stages of `lagged_coefficients`. Returns how many lanes left their polar.

    `suction`, unless it is empty, takes each section's speed and Cpmin.
    """
    lanes = _width(b)
    polars, outside = s.polars, 0
    for j in range(lanes):
        b[_INCIDENCE, j] = incidence = wrap(b[_ALPHA, j] - b[_ZERO, j])
        lag_wake(b, j, incidence, b[_SPEED, j], b[_TRAVEL, j], b[_SLOPE, j], 0.0, s.beddoes)
    for j in range(lanes):
        table: Any = np.int64(radii[j])  # as in any other blend
        i, alone = radii[j], ((table, table, table, table), (1.0, 0.0, 0.0, 0.0))
        for at, row in ((_LATE_CL, LAGGED), (_CL, EFFECTIVE)):
            found = static_coefficients(polars, alone, s.line[i], b[row, j])
            b[at, j], b[at + 1, j], b[at + 2, j] = found
        if len(suction):  # at the incidence that the section's own wake leaves
            k, part = locate(polars.alpha, polars.bucket, wrap(b[EFFECTIVE, j] + b[_ZERO, j]))
            suction[i, 0], suction[i, 1] = (
                b[_SPEED, j],
                coefficient(polars.values, alone, k, part, 3),
            )
        outside += not polars.given[i, 0] <= b[_ALPHA, j] <= polars.given[i, 1]
    for j in range(lanes):
        travel, slope, cd0, cm0 = b[_TRAVEL, j], b[_SLOPE, j], b[_CD0, j], b[_CM0, j]
        cl, cd, cm = b[_LATE_CL, j], b[_LATE_CD, j] - cd0, b[_LATE_CM, j] - cm0
        lag_separation(b, j, travel, slope, cl, cd, cm)
        cl, cd, cm, stalls = b[_CL, j], b[_CD, j], b[_CM, j], (b[_LOW_STALL, j], b[_HIGH_STALL, j])
        b[_CL, j], b[_CD, j], b[_CM, j] = lag_stall(
            b, j, b[_INCIDENCE, j], travel, slope, stalls, cl, cd, cm, cd0, cm0
        )
    return outside


@inner_kernel
def load_sections(s: BladeElements, b: Floats, pressed: bool) -> None:
    """Their LOADS, less their own added-mass reaction, and their PRESSURES if they are `pressed`."""
    lanes = _width(b)
    flap_moment = s.flap_terms[6]
    for j in range(lanes):
        chord, axis, turning, speed = b[_CHORD, j], b[_AXIS, j], b[TURNING, j], b[_SPEED, j]
        sin_t, cos_t, cl, cd = b[_SIN, j], b[_COS, j], b[_CL, j], b[_CD, j]
        sin, cos, cm = b[_U, j] / speed, b[_V, j] / speed, b[_CM, j] + flap_moment * b[_CAMBER, j]
        normal, tangential = cl * cos + cd * sin, cl * sin - cd * cos
        b[_NORMAL, j], b[_TANGENTIAL, j] = normal, tangential
        pressure = s.density / 2 * speed * speed * chord
        water = s.density * math.pi / 4 * chord * chord
        # Added mass under the stream's acceleration and the turning of the chord.
        surge = 0.0 if s.beddoes else b[SURGE, j] * cos_t - b[SURGE + 1, j] * sin_t
        push = water * (surge - speed * turning)
        b[LOADS, j] = pressure * normal + push * cos_t
        b[LOADS + 1, j] = (-pressure * tangential - push * sin_t) * b[_STRETCH, j]
        moment = pressure * (
            (axis - 0.25) * (normal * cos_t + tangential * sin_t) + s.moment_share * cm
        )
        moment += water * speed * (turning - b[_CURVED_TURN, j] / chord) / 4
        b[LOADS + 2, j] = chord * (moment + (axis - 0.5) * push)
    if pressed:
        for j in range(lanes):
            zero, slope = b[_INVISCID_ZERO, j], b[_INVISCID_SLOPE, j]
            dynamic = s.density / 2 * b[_SPEED, j] ** 2
            shapes = pressure_amplitudes(dynamic, b[_ALPHA, j], b[_CL, j], b[_CD, j], zero, slope)
            b[PRESSURES, j], b[PRESSURES + 1, j], b[PRESSURES + 2, j] = shapes[:3]
            b[PRESSURES + 3, j], b[PRESSURES + 4, j] = shapes[3:]


@inner_kernel
def induce(s: BladeElements, b: Floats, dt: float) -> None:
    """Step the induction toward that which balances the momentum of the present loads."""
    lanes = _width(b)
    for j in range(lanes):
        b[_LOSS, j] = loss_factor(b[_TIP, j], b[_HUB, j], b[_U, j] / b[_SPEED, j])
    if s.skew[0] or s.glauert:  # these iterate, and so take one lane at a time
        for j in range(lanes):
            _balance(b, j, s.skew, s.glauert)
    else:
        for j in range(lanes):
            _balance(b, j, ALIGNED, False)
    for j in range(lanes):
        speed, slow, fast = b[_SPEED, j], b[_SLOW, j], b[_FAST, j]
        axial, swirl = speed * b[_X, j] - b[_U, j], b[_V, j] - speed * b[_Y, j]
        lag_induction(b, _AXIAL, j, max(min(axial, speed), -speed), dt, slow, fast)
        lag_induction(b, _SWIRL, j, max(min(swirl, speed), -speed), dt, slow, fast)


@inlined_kernel
def _balance(b: Floats, j: int, skew: Skew, glauert: bool) -> None:
    """One lane's free stream over its speed, as the momentum balance gives it."""
    sign, speed, solidity = -1.0 if b[STREAM, j] < 0 else 1.0, b[_SPEED, j], b[_SOLIDITY, j]
    normal, tangential = sign * solidity * b[_NORMAL, j], solidity * b[_TANGENTIAL, j]
    sin, cos = sign * b[_U, j] / speed, b[_V, j] / speed
    x, y = free_stream(sin, cos, normal, tangential, b[_LOSS, j], skew, glauert)
    b[_X, j], b[_Y, j] = sign * x, y
