"""A section's lag in attached flow and in stall (Hansen, Gaunaa and Madsen 2004).

Three states follow the shed wake, and one each the pressure, separation, the centre of pressure
and a vortex. In steady flow the static polar comes back exactly. Time is counted in semichords.
"""

import math

import numpy as np

from bt_design.arrays import Floats
from bt_design.compiled import inlined_kernel, lean_kernel
from bt_design.foils.tables import Tables
from bt_design.hydro.lookup import Blend, coefficient, lift_and_drag, locate, wrap
from bt_design.hydro.series import mean_decay, sin_cos

# Wagner's function as 1 − Σ A exp(−b s): R. T. Jones's form, with three terms for his two. These
# are not published constants but this project's fit to Theodorsen's function (NACA Report 496),
# which they follow within 0.6%. validation/theodorsen.py holds that, and makes the fit again.
WAKE_SHARES, WAKE_RATES = np.array([0.0677, 0.2805, 0.1518]), np.array([0.0213, 0.1391, 0.5253])
# The same for air (Leishman and Beddoes 1989).
_BEDDOES_SHARES, _BEDDOES_RATES = np.array([0.0, 0.3, 0.7]), np.array([1.0, 0.14, 0.53])
_PRESSURE_LAG, _SEPARATION_LAG, _VORTEX_LAG = 1.5, 6.0, 6.0
# Chords behind the quarter chord: the mean of Leishman and Beddoes's 0.2 (1 − cos) over a passage.
_VORTEX_ARM = 0.2
STATES = 12
# After the wake's three come the pressure's incidence and the attached share of the chord, and then the
# last inputs of those lags. Last are the vortex and the centre of pressure, each with its last input.
LAGGED, ATTACHED, _UPWASH, EFFECTIVE, _TO_ATTACH, _VORTEX, _TAKEN, _ARM, _TO_ARM = range(3, STATES)


@inlined_kernel
def _follow(state: float, before: float, now: float, span: float) -> float:
    """A first-order lag over `span` time constants, for an input that changes linearly."""
    mean = mean_decay(span)
    return state + span * mean * (before - state) + (now - before) * (1 - mean)


@lean_kernel
def mean_shed_upwash(alpha: Floats, speed: Floats, travel: Floats) -> float:
    """The mean over time of the upwash from a section's own wake, round a cycle of even steps.

    It is zero at a constant speed, since the wake then only delays the upwash.
    """
    count, total, mean = len(alpha), 0.0, 0.0
    for i in range(count):
        mean += speed[i] * math.sin(alpha[i]) * travel[i]
    for k in range(3):
        state, before = mean / travel.sum(), speed[-1] * math.sin(alpha[-1])
        for step in range(3 * count):
            i = step % count
            now = speed[i] * math.sin(alpha[i])
            state, before = _follow(state, before, now, WAKE_RATES[k] * travel[i]), now
            if step >= 2 * count:
                total += WAKE_SHARES[k] * (state - now) * max(math.cos(alpha[i]), 0.0)
    return total / count


@inlined_kernel
def _switch(angle: float) -> float:
    """A step at zero, spread over half a degree so that iterations across it can settle."""
    return min(max(0.5 + math.degrees(angle) * 2, 0.0), 1.0)


@inlined_kernel
def _attachment_root(cl: float, attached: float) -> float:
    """The square root of Kirchhoff's share of the chord that is attached."""
    if abs(attached) < 1e-6 or cl / attached >= 1:
        return 1.0
    return max(2 * math.sqrt(max(cl / attached, 0.0)) - 1, 0.0)


@inlined_kernel
def _arm(cl: float, cd: float, cm: float, sin: float, cos: float) -> float:
    """Moment over normal force, with `cd` and `cm` counted from their values at zero lift.

    The divisor has a floor, so that a polar's ripples near zero lift do not pass for separation.
    """
    normal = cl * cos + cd * sin
    return cm * normal / max(normal * normal, 0.01)


@lean_kernel
def lagged_coefficients(
    state: Floats,
    alpha: float,
    speed: float,
    travel: float,
    tables: Tables,
    blend: Blend,
    line: Floats,
    camber: float = 0.0,
    beddoes: bool = False,
) -> tuple[float, float, float]:
    """Advance a section by `travel` semichords; return its circulatory cl, cd and cm.

    `alpha` is at three quarters of the chord. `line` holds the zero-lift angle, the lift slope,
    the two shares of stall delay, and the incidences of least and most static lift.
    A huge `travel` sets the states to their steady values. `camber` is the further incidence of a
    bent chord, which sheds a wake but does not load the leading edge; its own lift is left out.
    """
    incidence, travel, column = wrap(alpha - line[0]), max(travel, 1e-12), state[:, None]
    lag_wake(column, 0, incidence, speed, travel, line[1], camber, beddoes)
    k, share = locate(tables.alpha, tables.bucket, line[0])
    cd0 = coefficient(tables.values, blend, k, share, 1)
    cm0 = coefficient(tables.values, blend, k, share, 2)
    cl, cd, cm = static_coefficients(tables, blend, line, state[LAGGED])
    lag_separation(column, 0, travel, line[1], cl, cd - cd0, cm - cm0)
    cl, cd, cm = static_coefficients(tables, blend, line, state[EFFECTIVE])
    return lag_stall(
        column, 0, incidence, travel, line[1], (line[4], line[5]), cl, cd, cm, cd0, cm0
    )


@inlined_kernel
def static_coefficients(
    tables: Tables, blend: Blend, line: Floats, incidence: float
) -> tuple[float, float, float]:
    """The polar's cl, cd and cm at an incidence from that of zero lift."""
    k, share = locate(tables.alpha, tables.bucket, wrap(incidence + line[0]))
    cl, cd = lift_and_drag(tables.values, blend, k, share, line[2], line[3])
    return cl, cd, coefficient(tables.values, blend, k, share, 2)


@inlined_kernel
def lag_wake(
    state: Floats,
    j: int,
    incidence: float,
    speed: float,
    travel: float,
    slope: float,
    camber: float,
    beddoes: bool,
) -> None:
    """A step's first stage, for column j of (STATES, sections): its EFFECTIVE and LAGGED incidences."""
    sin, cos = sin_cos(incidence)
    # The wake follows the upwash, not the angle, so that a change of speed lags too.
    # That of `beddoes` follows the angle alone, with the terms that AeroDyn takes.
    speed = 1.0 if beddoes else speed
    upwash = speed * (sin + camber)
    effective = _shed(state, 0, j, upwash, travel, beddoes)  # a loop here would not vectorise
    effective += _shed(state, 1, j, upwash, travel, beddoes)
    effective += _shed(state, 2, j, upwash, travel, beddoes)
    lagging = max(cos, 0.0) * (slope > 0)  # none for a cylinder or in reverse
    effective = incidence + lagging * max(min(effective / max(speed, 1e-9), 1.0), -1.0)
    state[LAGGED, j] = _follow(
        state[LAGGED, j], state[EFFECTIVE, j], effective, travel / _PRESSURE_LAG
    )
    state[_UPWASH, j], state[EFFECTIVE, j] = upwash, effective


@inlined_kernel
def _shed(state: Floats, k: int, j: int, upwash: float, travel: float, beddoes: bool) -> float:
    """Step one of the wake's terms, and give what it adds to the upwash."""
    rate = _BEDDOES_RATES[k] if beddoes else WAKE_RATES[k]
    state[k, j] = _follow(state[k, j], state[_UPWASH, j], upwash, rate * travel)
    return (_BEDDOES_SHARES[k] if beddoes else WAKE_SHARES[k]) * (state[k, j] - upwash)


@inlined_kernel
def lag_separation(
    state: Floats, j: int, travel: float, slope: float, cl: float, cd: float, cm: float
) -> None:
    """The second stage, for the polar at the pressure's incidence, as `_arm` takes it."""
    sin, cos = sin_cos(state[LAGGED, j])
    target, arm = _attachment_root(cl, slope * state[LAGGED, j]) ** 2, _arm(cl, cd, cm, sin, cos)
    span = travel / _SEPARATION_LAG
    state[ATTACHED, j] = _follow(state[ATTACHED, j], state[_TO_ATTACH, j], target, span)
    state[_ARM, j] = _follow(state[_ARM, j], state[_TO_ARM, j], arm, span)
    state[_TO_ATTACH, j], state[_TO_ARM, j] = target, arm


@inlined_kernel
def lag_stall(
    state: Floats,
    j: int,
    incidence: float,
    travel: float,
    slope: float,
    stalls: tuple[float, float],
    cl: float,
    cd: float,
    cm: float,
    cd0: float,
    cm0: float,
) -> tuple[float, float, float]:
    """The last stage, for the polar at the effective incidence and at zero lift: cl, cd and cm.

    `stalls` are the incidences of least and most static lift.
    """
    effective, attached = state[EFFECTIVE, j], slope * state[EFFECTIVE, j]
    sin, cos = sin_cos(effective)
    arm, root = _arm(cl, cd - cd0, cm - cm0, sin, cos), _attachment_root(cl, attached)
    steady = root * root
    # Attached less separated lift, in a form that holds as the flow becomes fully attached.
    gap = attached * (3 + root) / (4 * (1 + root)) if steady > 0 else attached - cl
    fade = min(max((math.pi / 3 - abs(effective)) / (math.pi / 12), 0.0), 1.0)
    cl += gap * (state[ATTACHED, j] - steady) * fade
    # Kirchhoff's normal force less Leishman and Beddoes's suction, which goes as √f, leaves a drag
    # of slope α² (1 − √f)² / 4. The centre of pressure moves with separation, as Hansen's does.
    lagged_root = math.sqrt(max(state[ATTACHED, j], 0.0))
    cd += fade * attached * effective * ((1 - lagged_root) ** 2 - (1 - root) ** 2) / 4
    cm += fade * (state[_ARM, j] - arm) * (cl * cos + (cd - cd0) * sin)
    # Lift that separation is taking away lingers in a vortex, whose force is normal to the chord
    # (Leishman and Beddoes 1989).
    taken = attached - cl
    stalled = _switch(max(state[LAGGED, j] - stalls[1], stalls[0] - state[LAGGED, j]))
    rising = _switch(abs(effective) - abs(state[LAGGED, j]))
    fed = (
        fade
        * stalled
        * rising
        * math.copysign(
            max((taken - state[_TAKEN, j]) * math.copysign(1.0, effective), 0.0), effective
        )
    )
    span = travel / _VORTEX_LAG
    state[_VORTEX, j] += (fed - span * state[_VORTEX, j]) * mean_decay(span)
    state[_TAKEN, j] = taken
    vortex = fade * state[_VORTEX, j]
    cl, cd = cl + vortex * cos, cd + vortex * sin
    return cl, cd + (incidence - effective) * cl, cm - _VORTEX_ARM * vortex
