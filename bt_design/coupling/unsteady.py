"""Time stepping of every blade: the flow, its lags, and the blade's modes and pitch.

Each blade has the same few coordinates: dry modes of the shell, then the pitch angle. They step by
second-order backward differences, with fluid forces at the extrapolated state. Added mass is in
the mass matrix. The twist that the modes leave out follows the loads statically.
Induction lags by Øye's two filters, toward what the momentum balance gives for the present loads.
"""

import math
from typing import NamedTuple

import numpy as np

from bt_design.arrays import Floats, Ints, aligned
from bt_design.compiled import inner_kernel, lean_kernel
from bt_design.coupling import section_steps as steps
from bt_design.coupling.section_steps import LANES, BladeElements
from bt_design.hydro.dynamic_stall import EFFECTIVE

FORCE, TORQUE, ROOT_MOMENT, TWIST, PITCH, FLAP_ANGLE, INCIDENCE = TOTALS = range(7)
# What the body loads follow, counted from the end of a blade's loads: −cos and sin of the azimuth,
# and the waves' pressure in metres of water, at the rotor's axis and per radius.
DIP, SIDE, HEAD, HEAD_SLOPE = SURROUNDINGS = range(-4, 0)


class Dynamics(NamedTuple):
    """One blade's coordinates.

    Its loads are one vector: (Fx, Fy, Mz) at each radius, any shapes of pressure, and last its
    SURROUNDINGS.
    """

    motion: Floats  # (coordinates, 3 radii): square to the span, y, and twist toward feather
    slopes: Floats  # (coordinates, radii) of the axis, downstream
    spanwise: Floats  # the mean stream toward the tip, which meets a change of that slope
    across: Floats  # that of a yawed current at an azimuth of 90°, which meets all of it
    work: Floats  # (coordinates, loads): generalised force per load
    added: Floats  # (coordinates, 3 radii): loads per acceleration, from added mass
    residual: Floats  # (radii, loads): twist per load that the modes leave out; empty if rigid
    preset: Floats  # twist from steady body loads, in the same way
    steady: Floats  # generalised forces of body loads and the spring's preload
    mass: Floats
    damping: Floats
    stiffness: Floats  # the diagonals of these two
    friction: Floats  # for each blade; infinite holds it
    stops: Floats
    pressure_columns: Ints  # (shapes, radii) in the loads, or −1; empty for spread loads
    inviscid_lift: Floats


class Samples(NamedTuple):
    """What a run fills in."""

    totals: Floats  # (samples, blades, TOTALS)
    # (samples, blades, loads and coordinates), for the first blade and, if it has room, the last
    record: Floats
    probes: Floats  # (probes, loads and coordinates)
    probed: Floats  # (samples, blades, probes): the product of those with every blade's values
    suction: Floats  # (samples, blades, radii or none, [speed, Cpmin])


class Workspace(NamedTuple):
    """One blade's state, and room for the sums of a step."""

    coordinates: Floats  # (9, coordinates), of which the first two are the last two steps'
    loads: Floats
    blocks: Floats  # of its sections, as `section_steps` holds them
    lines: Floats  # (3, 3 radii)
    row: Floats  # of the record


def workspace(start: Floats, blocks: Floats, loads: Floats, radii: int) -> Workspace:
    """For a blade that is at rest at the coordinates `start`."""
    coordinates, lines = np.zeros((9, len(start))), np.zeros((3, 3 * radii))
    coordinates[:2] = start
    return Workspace(
        coordinates, loads.copy(), aligned(blocks), aligned(lines), np.append(loads, start)
    )


@inner_kernel
def _combine(rows: Floats, weights: Floats, out: Floats) -> None:
    for i in range(len(out)):
        out[i] = 0.0
    for j in range(len(rows)):
        weight = weights[j]
        if weight != 0:
            for i in range(len(out)):
                out[i] += weight * rows[j, i]


@inner_kernel
def _product(matrix: Floats, vector: Floats, out: Floats) -> None:
    for i in range(matrix.shape[0]):
        total = 0.0
        for j in range(matrix.shape[1]):
            total += matrix[i, j] * vector[j]
        out[i] = total


@inner_kernel
def _to_block(
    block: Floats, radii: Ints, water: Floats, b: int, share: float, interval: float, w: Workspace
) -> None:
    """Give a block its motion, and blade b's stream at a share of the way between two times."""
    rate, twist, count = w.lines[1], w.lines[2], np.uint64(water.shape[2])
    for j in range(LANES):
        i = np.uint64(radii[j])
        for k in range(2):
            change = water[1, b, i, k] - water[0, b, i, k]
            block[steps.STREAM + k, j] = water[0, b, i, k] + share * change
            block[steps.SURGE + k, j] = change / interval
        block[steps.VELOCITY, j], block[steps.VELOCITY + 1, j] = rate[i], rate[count + i]
        block[steps.TURNING, j], block[steps.TWISTED, j] = rate[count + count + i], twist[i]


@inner_kernel
def _from_block(block: Floats, radii: Ints, pressure_columns: Ints, loads: Floats) -> None:
    """Put a block's loads among the blade's."""
    shapes, count = pressure_columns.shape
    for j in range(LANES):
        i = radii[j]
        for k in range(3):
            loads[np.uint64(k * count + i)] = block[steps.LOADS + k, j]
        for k in range(shapes if shapes and pressure_columns[0, i] >= 0 else 0):
            loads[np.uint64(pressure_columns[k, i])] = block[steps.PRESSURES + k, j]


@lean_kernel
def march(
    s: BladeElements,
    d: Dynamics,
    inflow: Floats,
    heads: Floats,
    inflow_step: float,
    dt: float,
    stride: int,
    sweep: Floats,
    inverse: Floats,
    out: Samples,
    b: int,
    mean: Floats,
    w: Workspace,
) -> int:
    """Step blade `b`, and fill its part of the samples. No blade affects another.

    `inflow` is (times, blades, radii, [axial, sweep]), and `heads` (times, blades, [HEAD, HEAD_SLOPE]).
    `inverse` is that of the step's matrix, and `mean` holds the coordinates of the steady state.
    `sweep` is the first blade's azimuth at the start, its rate, and 1 unless the azimuth is left out.
    Returns zero unless some section has left its polar's angles.
    """
    blades, count, size, rows = inflow.shape[1], len(s.radius), len(mean), w.coordinates
    q, before, v, v_before = rows[0], rows[1], rows[2], rows[3]
    guess, force, past, inertial, new = rows[4], rows[5], rows[6], rows[7], rows[8]
    moved, rate, twist, loads = w.lines[0], w.lines[1], w.lines[2], w.loads
    gain, outside = 1.5 / dt, 0
    for step in range((len(out.totals) - 1) * stride + 1):
        at = min(int(step * dt / inflow_step), len(inflow) - 2)
        share = step * dt / inflow_step - at
        for j in range(size):
            guess[j], new[j] = 2 * q[j] - before[j], 2 * v[j] - v_before[j]
        pitch = guess[-1]
        _combine(d.motion, guess, moved)
        _combine(d.motion, new, rate)
        azimuth = sweep[0] + sweep[1] * step * dt + 2 * math.pi * b / blades
        side = sweep[2] * math.sin(azimuth), sweep[2] * math.cos(azimuth)
        loads[DIP], loads[SIDE] = -side[1], side[0]
        for k in range(2):
            loads[HEAD + k] = (1 - share) * heads[at, b, k] + share * heads[at + 1, b, k]
        _product(d.residual, loads, twist)
        for i in range(count):
            twist[i] = (twist[i] if len(d.residual) else 0.0) + moved[2 * count + i] + d.preset[i]
        for j in range(size):
            bent, yawed = guess[j] - mean[j], side[0] * guess[j]
            for i in range(count):
                rate[i] += d.slopes[j, i] * (d.spanwise[i] * bent + d.across[i] * yawed)
        sample, sampled = step // stride, step % stride == 0
        suction = out.suction[sample, b, : count if sampled else 0]
        for n in range(len(w.blocks)):
            block, radii = w.blocks[n], s.loaded[n]
            _to_block(block, radii, inflow[at : at + 2], b, share, inflow_step, w)
            steps.meet_flow(s, block, radii, dt, side, step == 0)
            outside += steps.lag_sections(s, block, radii, suction)
            steps.load_sections(s, block, len(d.pressure_columns) > 0)
            steps.induce(s, block, dt)
            _from_block(block, radii, d.pressure_columns, loads)

        # With velocity = gain (q − past), and acceleration likewise.
        _product(d.work, loads, force)
        for j in range(size):
            past[j] = (4 * q[j] - before[j]) / 3
            guess[j] = gain * (gain * past[j] + (4 * v[j] - v_before[j]) / 3)
        _product(d.mass, guess, inertial)
        for j in range(size):
            force[j] += d.steady[j] + inertial[j] + d.damping[j] * gain * past[j]
        _product(inverse, force, new)
        give = inverse[-1, -1]
        held = max(min((past[-1] - new[-1]) / give, d.friction[b]), -d.friction[b])
        if d.friction[b] < math.inf:
            held = max(min(held, (d.stops[1] - new[-1]) / give), (d.stops[0] - new[-1]) / give)
        for j in range(size):
            before[j], q[j] = q[j], new[j] + held * inverse[j, -1]
            v_before[j], v[j] = v[j], gain * (q[j] - past[j])
            guess[j] = gain * gain * q[j] - guess[j]
        if not sampled:
            continue
        _combine(d.added, guess, moved)
        totals, row = out.totals[sample, b], w.row
        for i in range(len(loads)):
            row[i] = loads[i] + (moved[i] if i < 3 * count else 0.0)
        for j in range(size):
            row[len(loads) + j] = q[j]
        for k in range(ROOT_MOMENT + 1):
            total = 0.0
            for i in range(count):
                total += s.weights[k, 0, i] * row[i] + s.weights[k, 1, i] * row[count + i]
            totals[k] = total
        totals[TWIST], totals[PITCH] = twist[count - 1] - pitch, q[-1]
        flapped, lane = w.blocks[s.flap_middle // LANES], s.flap_middle % LANES
        totals[FLAP_ANGLE] = flapped[steps.FLAP, lane]
        totals[INCIDENCE] = flapped[EFFECTIVE, lane] - s.flap_terms[0] * totals[FLAP_ANGLE]
        _product(out.probes, row, out.probed[sample, b])
        if b == 0 or (b == blades - 1 and out.record.shape[1] > 1):
            for i in range(len(row)):
                out.record[sample, min(b, 1), i] = row[i]
    return outside
