"""The lag of a rotor's induction behind its loads, by Øye's two filters in series."""

import numpy as np

from bt_design.arrays import Floats
from bt_design.compiled import inlined_kernel
from bt_design.hydro.rotor import Rotor


def wake_times(rotor: Rotor, ct: float, speed: float) -> Floats:
    """The two time constants at each radius, (2, radii).

    τ1 = 1.1 R / [(1 − 1.3 a) U] and τ2 = [0.39 − 0.26 (r/R)²] τ1, for the disc's induction a.
    """
    induction, tip = (1 - np.sqrt(1 - np.clip(abs(ct), 0, 1))) / 2, rotor.tip_radius
    slow = 1.1 / (1 - 1.3 * induction) * tip / abs(speed)
    return slow * np.array([np.ones_like(rotor.radius), 0.39 - 0.26 * (rotor.radius / tip) ** 2])


@inlined_kernel
def lag_induction(
    state: Floats, k: int, j: int, wanted: float, dt: float, slow: float, fast: float
) -> None:
    """Step one induced velocity toward the quasi-steady one.

    From row k on, column j holds the velocity after both filters, after the first, and before either.
    """
    state[k + 1, j] += 0.6 * (wanted - state[k + 2, j]) + dt / slow * (wanted - state[k + 1, j])
    state[k, j] += (state[k + 1, j] - state[k, j]) * dt / (dt + fast)
    state[k + 2, j] = wanted
