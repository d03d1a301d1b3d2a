"""A free flap on a real section, stepped in time through attached and separated flow.

The pressure is that of Kirchhoff's flow. In unsteady flow the pressure answers g + ∫ ġ dx / U as it
answers the local incidence g in steady flow, and the wake sets only the leading edge's load. So
the second term gives the apparent mass, which separation lessens as it does the hinge moment.
On a flat plate in attached flow the whole is Theodorsen's theory.
"""

from typing import NamedTuple

import numpy as np

from bt_design.arrays import Floats, midpoints
from bt_design.compiled import lean_kernel
from bt_design.foils.tables import Tables
from bt_design.hydro.dynamic_stall import ATTACHED
from bt_design.hydro.flap import FlapHinge, flap_terms
from bt_design.hydro.free_streamline import (
    LOADS,
    ROOTS,
    SHAPES,
    bent_coefficients,
    influence_at,
    kirchhoff_flow,
    tail_influence,
)
from bt_design.hydro.lookup import Blend
from bt_design.memo import remembered

# A flap's state: β and its rate in time, the coefficients of apparent-mass lift and of the
# circulation's moment against β, and room for its shape.
ANGLE, RATE, ADDED_LIFT, HINGE_MOMENT, _SHAPE = range(5)
FLAP_STATES = 6
_SEGMENTS = 32


class FreeFlap(NamedTuple):
    """What is fixed about a flap, whatever its chord. Primes are per semichord travelled."""

    hinge: FlapHinge
    influence: Floats  # of β and β'; the one load is the hinge moment
    apparent: Floats  # (√f, [lift, hinge moment], [α', β', β''])
    attached_stiffness: float
    attached_damping: float


@remembered(8)
def free_flap(hinge: FlapHinge) -> FreeFlap:
    """A straight tail, whose rate of turning adds to the incidence in proportion to the arm."""
    start, t = hinge.position, flap_terms(hinge.position)
    x = np.interp(np.linspace(0, 2, 2 * _SEGMENTS + 1), [0, 1, 2], [0, start, 1])
    arms = np.maximum(midpoints(x) - start, 0)
    tail, own = tail_influence(start, _SEGMENTS), arms[_SEGMENTS:]
    turned = tail[..., SHAPES:] @ np.column_stack([np.ones(_SEGMENTS), 2 * own])
    table = np.concatenate([tail[..., :SHAPES], turned], axis=2)
    influence = np.concatenate([table[:, :LOADS], (own @ table[:, LOADS:])[:, None]], axis=1)
    flow = np.array([kirchhoff_flow(x, root) for root in ROOTS])
    shapes = np.column_stack([2 * midpoints(x), 2 * arms, 2 * arms**2])
    loads = (flow[..., 1:] - flow[..., :1] * flow[:, :1, 1:]) @ shapes
    apparent = np.stack([loads[:, 1], arms @ loads[:, LOADS:]], axis=1)
    stiffness = t.hinge_lift * t.incidence + t.hinge_spring
    return FreeFlap(hinge, influence, apparent, stiffness, t.hinge_damping)


@lean_kernel
def flapped_coefficients(
    state: Floats,
    alpha: float,
    speed: float,
    travel: float,
    tables: Tables,
    blend: Blend,
    line: Floats,
    flap: FreeFlap,
    own: Floats,
    unit: float,
    preload: float,
    alpha_rate: float,
    dt: float,
) -> tuple[float, float, float, float]:
    """`bent_coefficients` for a section with a free flap, whose state `own` is stepped by `dt`.

    `unit` is ½ρU²c², and `alpha_rate` is c / 2U² times the rate of the flow across the chord.
    With a `dt` of zero the flap is held, and `unit` × own[HINGE_MOMENT] is the preload that holds it.
    The flow meets the flap at its extrapolated angle, which one Newton step then corrects.
    """
    hinge, time, f = flap.hinge, dt / travel, state[ATTACHED]  # the time of a semichord
    angle, rate, change = own[ANGLE] + dt * own[RATE], own[RATE], 0.0
    own[_SHAPE], own[_SHAPE + 1] = angle, rate * time
    shape, load = own[_SHAPE:FLAP_STATES], own[HINGE_MOMENT:_SHAPE]
    coefficients = bent_coefficients(
        state, alpha, speed, travel, tables, blend, line, flap.influence, f, shape, load
    )
    if dt > 0:
        water = load[0] + influence_at(flap.apparent, f, 1, 0) * alpha_rate
        water += influence_at(flap.apparent, f, 1, 1) * rate * time
        moment = preload - unit * water - hinge.stiffness * angle - hinge.damping * rate
        inertia = hinge.inertia + unit * influence_at(flap.apparent, f, 1, 2) * time**2
        # Twice a flat plate's stiffness keeps long steps stable on a steeper polar.
        stiffness = hinge.stiffness + 2 * unit * flap.attached_stiffness
        damping = hinge.damping + unit * flap.attached_damping * time
        change = moment / (inertia / dt + damping + stiffness * dt)
        own[ANGLE], own[RATE] = angle + dt * change, rate + change
    own[ADDED_LIFT] = (
        influence_at(flap.apparent, f, 0, 0) * alpha_rate
        + influence_at(flap.apparent, f, 0, 1) * own[RATE] * time
        + influence_at(flap.apparent, f, 0, 2) * change * time / travel
    )
    return coefficients
