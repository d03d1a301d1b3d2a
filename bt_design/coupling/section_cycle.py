"""One section through a repeating motion, rigid or with a tail that bends along the chord.

The tail is an elastica without inertia, under the pressure of Kirchhoff's flow.
"""

import math
from typing import NamedTuple

import numpy as np

from bt_design.arrays import Floats
from bt_design.compiled import kernel
from bt_design.foils.adjust import section_line
from bt_design.foils.tables import Tables
from bt_design.hydro.dynamic_stall import ATTACHED, STATES, lagged_coefficients
from bt_design.hydro.free_streamline import LOADS, bent_coefficients, tail_influence
from bt_design.hydro.lookup import blend_for, blended_polar, is_extrapolated
from bt_design.hydro.water import Water

NORMAL, TANGENTIAL, MOMENT, DEFLECTION, BENDING, ALPHA, OUT_OF_RANGE, UNSETTLED = range(8)
_SEGMENTS = 16


class OscillatingFoil(NamedTuple):
    """`compliance` is 1 / the tail's bending stiffness, and zero for a rigid section."""

    chord: float
    mount: float
    density: float
    viscosity: float
    downwash: float  # induced angle per unit cl, from a finite span
    line: Floats
    compliance: float
    segment: float  # length, in chords
    influence: Floats  # of the segments' slopes, which are positive trailing edge down


@kernel
def _bend(s: OscillatingFoil, slopes: Floats, loads: Floats, dynamic: float, out: Floats) -> float:
    """The slopes that the loads on the present shape would give; returns the root moment."""
    count, length = len(slopes), s.segment * s.chord
    fx = fy = moment = 0.0
    for j in range(count - 1, -1, -1):
        force, sin, cos = loads[j] * dynamic * s.chord, -math.sin(slopes[j]), math.cos(slopes[j])
        inner = moment + length * (cos * fy - sin * fx + force / 2)
        out[j] = -s.compliance * length * (moment + inner) / 2
        fx, fy, moment = fx - force * sin, fy + force * cos, inner
    turned = 0.0
    for j in range(count):
        out[j], turned = turned + out[j] / 2, turned + out[j]
    return moment


@kernel
def section_cycle(
    s: OscillatingFoil,
    tables: Tables,
    across: Floats,
    along: Floats,
    turning: Floats,
    dt: float,
    cycles: int,
) -> Floats:
    """The last of some cycles, (8, steps), with loads per length about the mount.

    `across` (toward the suction side) and `along` are the flow at the mount in the nose's axes,
    and `turning` is the rate of pitching nose up.
    """
    steps, count = len(across), s.influence.shape[1] - LOADS
    out, state, trial = np.zeros((8, steps)), np.zeros(STATES), np.zeros(STATES)
    slopes, wanted, last, loads = np.zeros((4, count))
    cl = cd = cm = cn = ct = bending = alpha = induced = 0.0
    for step in range(cycles * steps):
        i = step % steps
        front = across[i] + (0.25 - s.mount) * s.chord * turning[i]
        speed = max(math.hypot(front, along[i]), 1e-9)
        dynamic, travel = s.density / 2 * speed * speed, 2 * speed * dt / s.chord if step else 1e9
        blend, clamped = blend_for(tables, 0, 0, 0.0, s.density * speed * s.chord / s.viscosity)
        rear, relax, error = math.atan2(front + s.chord / 2 * turning[i], along[i]), 0.3, 0.0
        for count_so_far in range(400):
            # Ever shorter steps close in on the downwash even where the polar is very steep.
            induced += (s.downwash * cl - induced) / max(1.0, (count_so_far - 4) / 2)
            alpha = rear - induced
            for k in range(STATES):
                trial[k] = state[k]
            section = trial, alpha, speed, travel, tables, blend, s.line
            if s.compliance > 0:
                tail = s.influence, state[ATTACHED], slopes, loads
                cl, cd, cm, alpha = bent_coefficients(*section, *tail)
            else:
                cl, cd, cm = lagged_coefficients(*section)
            flow = math.atan2(front, along[i]) - induced
            cn, ct = (
                cl * math.cos(flow) + cd * math.sin(flow),
                cl * math.sin(flow) - cd * math.cos(flow),
            )
            error = abs(s.downwash * cl - induced)
            if s.compliance > 0:
                bending = _bend(s, slopes, loads, dynamic, wanted)
                top = bottom = 0.0
                for k in range(count):  # Aitken's relaxation
                    wanted[k] -= slopes[k]
                    top, bottom = (
                        top - last[k] * (wanted[k] - last[k]),
                        bottom + (wanted[k] - last[k]) ** 2,
                    )
                    error = max(error, abs(wanted[k]))
                if count_so_far and bottom > 0:
                    relax = min(max(relax * top / bottom, 0.02), 0.8)
                for k in range(count):
                    slopes[k], last[k] = (
                        slopes[k] + max(min(relax * wanted[k], 0.2), -0.2),
                        wanted[k],
                    )
            if error < 1e-7:
                break
        state, trial = trial, state
        ahead, behind = (i + 1) % steps, (i - 1) % steps
        rate = (
            across[ahead]
            - across[behind]
            + (0.5 - s.mount) * s.chord * (turning[ahead] - turning[behind])
        )
        added = s.density * math.pi / 4 * s.chord**2 * rate / (2 * dt)
        cm += (s.mount - 0.25) * cn
        out[NORMAL, i], out[TANGENTIAL, i] = dynamic * s.chord * cn + added, dynamic * s.chord * ct
        out[MOMENT, i] = s.chord * (dynamic * s.chord * cm + (s.mount - 0.5) * added)
        out[DEFLECTION, i], out[BENDING, i] = -s.segment * np.sin(slopes).sum(), bending
        out[ALPHA, i], out[UNSETTLED, i] = alpha, not error < 1e-3
        out[OUT_OF_RANGE, i] = clamped or is_extrapolated(tables.given, blend, alpha)
    return out


def wide_plate_moments(abd: Floats) -> Floats:
    """(Mx, My, Mxy) per unit curvature along x, of a plate that is free to stretch but not to curl."""
    return np.linalg.inv(np.linalg.inv(abd)[3:, 3:])[:, 0]


def oscillating_foil(
    tables: Tables,
    water: Water,
    chord: float,
    mount: float,
    speed: float,
    aspect_ratio: float,
    tail_start: float,
    compliance: float,
) -> OscillatingFoil:
    """A section at a typical speed past it. Its span is elliptically loaded."""
    polar = blended_polar(tables, 0, 0, 0.0, water.density * speed * chord / water.viscosity)
    line, downwash = section_line(polar, np.zeros(2)), 1 / (np.pi * aspect_ratio)
    tail = compliance, (1 - tail_start) / _SEGMENTS, tail_influence(tail_start, _SEGMENTS)
    return OscillatingFoil(chord, mount, water.density, water.viscosity, downwash, line, *tail)
