"""A section with a bent tail, whose flow leaves the suction side at a share f of the chord.

The theory is Kirchhoff's flow in linear form, with the stream's own pressure behind the separation
point. With ξ = ±√x on the two sides, the wetted surface is the line from −1 to √f. Put
ξ = m + h cos θ along it, and expand the local incidence g as g ξ = Σ bₙ cos nθ. Then the load on
dξ is 4 Σ bₙ sin nθ, and

    cl = 2π h b₁,    cd = 2π b₀²,    leading-edge suction = 2π √f A²,

where A, the leading edge's incidence, is the mean of g over θ. A flat plate has Kirchhoff's
cl = 2π α (1 + √f)² / 4, and f = 1 is Glauert's thin aerofoil.

A real section stalls as its leading edge is loaded, so its polar is read at A, and gives f. The
theory adds only what the bent chord has over a flat plate at A, which brings no suction.
"""

import math

import numpy as np

from bt_design.arrays import Floats
from bt_design.compiled import lean_kernel
from bt_design.foils.tables import Tables
from bt_design.hydro.dynamic_stall import lagged_coefficients
from bt_design.hydro.lookup import Blend, wrap
from bt_design.memo import remembered

EDGE, CAMBER, WAKE, MOMENT, LOADS = range(5)  # the rows of an influence table
PLATE, EVEN, SHAPES = range(3)  # and its columns
ROOTS = np.linspace(0, 1, 33)  # the values of √f in a table
_HARMONICS = 200


def kirchhoff_flow(x: Floats, root: float) -> Floats:
    """A, cl, b₀, cm about the quarter chord, and the load on each segment between some `x`.

    The columns are for unit incidence of the whole foil, and then of each segment. `root` is √f.
    """
    m, h = (root - 1) / 2, (root + 1) / 2
    ends = np.stack([-np.sqrt(x), np.minimum(np.sqrt(x), root)])
    theta = np.arccos(np.clip((ends - m) / h, -1, 1))
    n = np.arange(-1, _HARMONICS + 2)[:, None, None]
    pressure_side, suction_side = np.diff(theta * np.sinc(n * theta / np.pi)).swapaxes(0, 1)
    # The integrals of cos nθ over the whole foil, and over both sides of each segment.
    cosines = np.column_stack([np.pi * (n.ravel() == 0), pressure_side - suction_side])
    b = 2 / np.pi * (m * cosines[1:-1] + h / 2 * (cosines[:-2] + cosines[2:]))
    lift = 2 * np.pi * h * b[1]
    about_nose = np.pi * h * ((2 * m * m + h * h / 2) * b[1] + 2 * m * h * b[2] + h * h / 2 * b[3])
    loads = 2 * h * (cosines[1:-2, 1:] - cosines[3:, 1:]).T @ b[1:]
    return np.vstack([cosines[1] / np.pi, lift, b[0] / 2, lift / 4 - about_nose, loads])


@remembered(8)
def tail_influence(start: float, segments: int) -> Floats:
    """A table (√f from 0 to 1, rows, columns) for equal segments that turn trailing edge down.

    The rows give A; the lift, as a further incidence, b₀ and cm, each less a flat plate's at A;
    and each segment's load, less a flat plate's at the same lift. Before the segments' columns
    come those of a unit normal force, spread as on a flat plate and evenly.
    """
    x, tables = np.linspace(start, 1, segments + 1), []
    for root in ROOTS:
        flow = kirchhoff_flow(x, root)
        flat, bent = flow[:, 0], flow[:, 1:]
        table = np.zeros((len(flow), SHAPES + segments))
        table[LOADS:, PLATE], table[LOADS:, EVEN] = flat[LOADS:] / flat[1], np.diff(x)
        table[EDGE, SHAPES:], table[CAMBER, SHAPES:] = bent[0], bent[1] / flat[1] - bent[0]
        table[WAKE:LOADS, SHAPES:] = bent[2:4] - np.outer(flat[2:4], bent[0])
        table[LOADS:, SHAPES:] = bent[LOADS:] - np.outer(table[LOADS:, PLATE], bent[1])
        tables.append(table)
    return np.array(tables)


@lean_kernel
def influence_at(influence: Floats, attached: float, row: int, column: int) -> float:
    """One entry of a table, at a separation point."""
    at = math.sqrt(min(max(attached, 0.0), 1.0)) * (len(influence) - 1)
    k = min(int(at), len(influence) - 2)
    low = influence[k, row, column]
    return low + (at - k) * (influence[k + 1, row, column] - low)


@lean_kernel
def _of_shape(influence: Floats, attached: float, row: int, shape: Floats) -> float:
    total = 0.0
    for j in range(len(shape)):
        total += influence_at(influence, attached, row, SHAPES + j) * shape[j]
    return total


@lean_kernel
def bent_coefficients(
    state: Floats,
    alpha: float,
    speed: float,
    travel: float,
    tables: Tables,
    blend: Blend,
    line: Floats,
    influence: Floats,
    attached: float,
    shape: Floats,
    loads: Floats,
) -> tuple[float, float, float, float]:
    """`lagged_coefficients` for a bent section, and then the incidence at which its polar is read.

    `alpha` is the nose's, `attached` is f, and `shape` has an angle for each of the table's shapes.
    `loads` takes the coefficient of each of its loads. Normal force beyond Kirchhoff's comes from
    suction in the separated water, and is spread evenly.
    """
    root, slope = math.sqrt(max(attached, 0.0)), line[1]
    alpha += _of_shape(influence, attached, EDGE, shape)
    incidence = wrap(alpha - line[0])
    # Camber turns only the flow along the chord, and none of it in reverse.
    along, per_angle = max(math.cos(incidence), 0.0), slope * (1 + root) ** 2 / 4
    camber = along * _of_shape(influence, attached, CAMBER, shape)
    cl, cd, cm = lagged_coefficients(state, alpha, speed, travel, tables, blend, line, camber)
    effective, lift = state[6], per_angle * camber
    sin, cos = math.sin(effective), math.cos(effective)
    wake = along * _of_shape(influence, attached, WAKE, shape)
    cl += lift
    cd += slope * wake * (wake + (root - 1) * sin) + (incidence - effective) * lift
    scale = along * slope / (2 * math.pi)
    normal = cl * math.cos(incidence) + cd * math.sin(incidence)
    even = (1 - attached) * (normal - lift - per_angle * sin * max(cos, 0.0))
    for j in range(len(loads)):
        loads[j] = (
            influence_at(influence, attached, LOADS + j, PLATE) * (normal - even)
            + influence_at(influence, attached, LOADS + j, EVEN) * even
            + scale * _of_shape(influence, attached, LOADS + j, shape)
        )
    return cl, cd, cm + scale * _of_shape(influence, attached, MOMENT, shape), alpha
