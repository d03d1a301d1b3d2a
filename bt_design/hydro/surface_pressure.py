"""The pressure on a section's skin, as the amplitudes of five shapes.

The first three are those of potential flow (`foils.inviscid.pressure_shapes`), at the incidence
where that flow has the section's true lift. The last two are even pressures on the suction side and
on the pressure side, which take over in deep stall and in reversed flow.
"""

import math

import numpy as np

from bt_design.arrays import Floats
from bt_design.compiled import inlined_kernel, kernel
from bt_design.foils.inviscid import pressure_shapes
from bt_design.geometry.loft import Loft
from bt_design.hydro.lookup import wrap
from bt_design.hydro.series import sin_cos

SHAPES = 5
_ATTACHED, _SEPARATED = math.radians(20.0), math.radians(35.0)  # from the incidence of no lift


def inviscid_lift(loft: Loft, radius: Floats) -> Floats:
    """The α0 and A of cl = A sin(α − α0) in potential flow, (radii, 2)."""
    shares = loft.shape_shares(radius).items()
    level, upward = np.sum(
        [np.outer(pressure_shapes(s).lift, share) for s, share in shares], axis=0
    )
    return np.column_stack([-np.arctan2(level, upward), np.hypot(level, upward)])


@inlined_kernel
def pressure_amplitudes(
    dynamic: float, alpha: float, cl: float, cd: float, zero: float, slope: float
) -> tuple[float, float, float, float, float]:
    """In Pa, for a dynamic pressure. `zero` and `slope` are as `inviscid_lift` gives them.

    In separated flow the windward side takes the mean pressure of Rayleigh's free-streamline plate,
    2π sin α / (4 + π sin α), and the lee side takes the rest of the normal force.
    """
    share = min(max((abs(wrap(alpha - zero)) - _ATTACHED) / (_SEPARATED - _ATTACHED), 0.0), 1.0)
    attached, separated = dynamic * (1 - share), dynamic * share
    ahead = min(max(cl / slope, -1.0), 1.0)  # the sine of the incidence from `zero`
    level, (sin_0, cos_0) = math.sqrt((1 - ahead) * (1 + ahead)), sin_cos(zero)
    sin, cos = sin_0 * level + cos_0 * ahead, cos_0 * level - sin_0 * ahead
    sin_alpha, cos_alpha = sin_cos(alpha)
    normal, across = cl * cos_alpha + cd * sin_alpha, abs(sin_alpha)
    windward = min(abs(normal), 2 * math.pi * across / (4 + math.pi * across))
    lee = windward - abs(normal)
    upper, lower = (lee, windward) if normal >= 0 else (windward, lee)
    return (
        attached * cos * cos,
        attached * sin * sin,
        attached * sin * cos,
        separated * upper,
        separated * lower,
    )


@kernel
def pressure_fields(dynamic: Floats, alpha: Floats, cl: Floats, cd: Floats, lift: Floats) -> Floats:
    """The same for arrays (states, radii), as (SHAPES, states, radii)."""
    fields = np.empty((SHAPES, *dynamic.shape))
    for m in range(dynamic.shape[0]):
        for i in range(dynamic.shape[1]):
            amplitudes = pressure_amplitudes(
                dynamic[m, i], alpha[m, i], cl[m, i], cd[m, i], lift[i, 0], lift[i, 1]
            )
            for k in range(SHAPES):
                fields[k, m, i] = amplitudes[k]
    return fields
