"""Momentum balance of one annulus, in every state of the flow.

For an inflow angle φ and the section's force coefficients, the balance gives the free stream
that would produce it: Vx = W X and Vy = W Y, with W the speed past the section. Written this
way round (after Ning 2014) nothing divides by Vx or Vy, so a parked rotor and still water need
no special case.
"""

import math
from typing import Any

import numpy as np

from bt_design.arrays import Floats
from bt_design.compiled import inlined_kernel, inner_kernel, kernel

# The mass flow that carries the swirl is held at a tenth of the free stream's or more. That acts
# only for axial induction between 0.9 and 1.1, where the simple balance is singular.
_LEAST_MASS_FLOW = 0.1

Skew = tuple[float, bool]  # the yaw that the wake feels, and whether it is a vortex cylinder
ALIGNED: Skew = (0.0, False)


_PIECES, _TERMS = 128, 5  # of Prandtl's factor: pieces to each unit of √f, and terms in each
_NO_LOSS = 6  # the √f past which e^−f is round-off


def _prandtl_pieces() -> Floats:
    """Polynomials that give (2/π) arccos(e^−f) / √f to 1e-13, in a fraction of the time."""
    nodes = (1 - np.cos(np.pi * (np.arange(_TERMS) + 0.5) / _TERMS)) / 2
    root = (np.arange(_PIECES * _NO_LOSS + 1) + nodes[:, None]) / _PIECES
    arccos = np.arctan(np.sqrt(np.expm1(2 * root**2)))
    return np.linalg.solve(np.vander(nodes), 2 / np.pi * arccos / root).T.copy()


_PRANDTL = _prandtl_pieces()


@inlined_kernel
def loss_factor(tip: float, hub: float, sin: float) -> float:
    """Prandtl's factor, given each end's exponent f times |sin φ|. A negative one means no loss."""
    steepness = 1 / max(abs(sin), 1e-12)
    return _at_one_end(tip * steepness) * _at_one_end(hub * steepness)


@inlined_kernel
def _at_one_end(exponent: float) -> float:
    if not 0 <= exponent < _NO_LOSS**2:
        return 1.0
    root = math.sqrt(exponent)
    piece = max(int(root * _PIECES), 0)
    c, along = _PRANDTL[piece], root * _PIECES - piece
    value = c[4] + along * (c[3] + along * (c[2] + along * (c[1] + along * c[0])))
    return min(root * value, 1.0)


@inner_kernel
def _on_glauerts_curve(sin: float, load: float) -> float:
    """X past a = 1/3, where `load` is the normal force over 4F.

    Ct = 4Fa(1 − a(5 − 3a)/4) up to a = 1 (Glauert, as Hansen 2008 gives it), and 2F + 4Fa(a − 1)
    beyond. With a = 1 − sin φ / X the balance is convex in X, so Newton's method cannot fail.
    """
    x = sin + math.sqrt(2 * load - sin * sin)
    if sin > 0:
        x += sin / 2
        for _ in range(30):
            cubic = 0.75 * sin**3 / x
            excess = x * (x / 2 - 0.75 * sin) + sin * sin - cubic - load
            step = excess / (x - 0.75 * sin + cubic / x)
            x -= step
            if abs(step) < 1e-9 * x:
                break
    return x


@inlined_kernel
def free_stream(
    sin: float,
    cos: float,
    normal: float,
    tangential: float,
    loss: float,
    skew: Skew = ALIGNED,
    glauert: bool = False,
) -> tuple[float, float]:
    """(X, Y) for Vx ≥ 0. `normal` and `tangential` are force coefficients times local solidity.

    The annulus's thrust coefficient is 4Fa(1 − a) up to a = 0.4, Buhl's (2005) parabola up to
    a = 1, where it reaches 2, and 2 + 4Fa(a − 1) beyond, which tends to a hovering propeller's.
    With `glauert`, his curve takes the place of Buhl's.
    In yaw, the stream along the disc adds to the mass flow.
    """
    flow = max(abs(sin), 1e-12)
    if glauert and normal > (2 if sin > 0 else 4) * loss * sin * sin:
        x = _on_glauerts_curve(sin, normal / (4 * loss))
    elif sin > 0 and normal > 8 / 3 * loss * sin * sin:
        b, c = (4 * loss - 60 / 9) * sin, (50 / 9 - 4 * loss) * sin * sin - normal
        x = (math.sqrt(max(b * b - 8 * c, 0.0)) - b) / 4
    elif sin <= 0 and normal > 4 * loss * sin * sin:
        x = loss * sin + math.sqrt((loss * sin) ** 2 + normal / 2 - 2 * loss * sin * sin)
    else:
        x = sin + normal / (4 * loss * flow)
    if skew[0] and normal:
        x = _skewed(x, sin, normal, loss, skew, glauert)
        flow = _mass_flow(flow, x, sin, skew)
    return x, cos - tangential / (4 * loss * max(flow, _LEAST_MASS_FLOW * x))


@inner_kernel
def _skewed(
    aligned: float, sin: float, normal: float, loss: float, skew: Skew, glauert: bool
) -> float:
    """X lies between sin φ and its value without yaw. It is found by false position."""
    reach = abs(sin) + math.sqrt(abs(normal) / (4 * loss)) / abs(math.tan(skew[0] / 2))
    a, fa, b = sin, -abs(normal), min(max(aligned, -reach), reach)
    fb = _thrust(b, sin, loss, skew, glauert) - abs(normal)
    for _ in range(60):
        if abs(fb) <= 1e-14 * abs(normal) or fa * fb > 0 or a == b:
            break
        c = b - fb * (b - a) / (fb - fa)
        fc = _thrust(c, sin, loss, skew, glauert) - abs(normal)
        if fc * fb < 0:
            a, fa = b, fb
        else:
            fa *= 1 - fc / fb if fc / fb < 1 else 0.5
        b, fb = c, fc
    return b


@inner_kernel
def _thrust(x: float, sin: float, loss: float, skew: Skew, glauert: bool) -> float:
    """The size of the thrust coefficient times X²: 4F times the induced speed times a mass flow."""
    induced, flow = x - sin, abs(sin)
    if glauert and sin > 0 and induced > x / 3:
        flow = x - induced * (5 - 3 * induced / x) / 4
    elif sin > 0 and induced > 0.4 * x:
        flow = (
            8 / 9 * x * x / induced + (4 * loss - 40 / 9) * x + (50 / 9 - 4 * loss) * induced
        ) / (4 * loss)
    elif sin <= 0 < x:
        flow += x * x / (2 * (1.0 if glauert else loss) * induced)
    return 4 * loss * abs(induced) * _mass_flow(flow, x, sin, skew)


@inner_kernel
def _mass_flow(aligned: float, x: float, sin: float, skew: Skew) -> float:
    """That of a yawed disc, from the one that the same speeds along its axis would give without yaw.

    Glauert (1926) takes the whole speed at the disc. A skewed vortex cylinder (Coleman et al. 1945) has
    Ct = 4a (cos γ + tan(χ/2) sin γ − a sec²(χ/2)), where a is on the whole stream (Burton et al. 2001).
    """
    yaw, across = abs(skew[0]), abs(x * math.tan(skew[0]))
    if not skew[1]:
        return math.hypot(aligned, across)
    tilt = _half_skew((x - sin) / max(x, 1e-300) * math.cos(yaw), yaw)
    return aligned + tilt * max(across - (x - sin) * tilt, 0.0)


@inner_kernel
def _half_skew(induction: float, yaw: float) -> float:
    """tan(χ/2), where the wake's angle χ is (1 + 0.6 a) times the yaw (Burton et al. 2001).

    A propeller's wake follows the flow through its disc, so that it is not skewed in still water.
    """
    angle = (1 + 0.6 * min(induction, 1.0)) * yaw
    if induction < 0:
        angle = math.atan(math.tan(yaw) / (1 - induction))
    return math.tan(min(max(angle, -math.pi / 2), math.pi / 2) / 2)


@kernel
def wake_tilt(induction: float, loss: float, yaw: float) -> float:
    """The share by which a skewed wake raises the induction at the tip, on its own side of the disc.

    It is (15π/32) tan(χ/2) (Pitt and Peters 1981), on the annulus's mean induction.
    """
    return 15 * math.pi / 32 * loss * _half_skew(induction, yaw)


def rotor_coefficients(
    thrust: Any, power: Any, density: float, area: float, speed: Any
) -> tuple[Any, Any]:
    """Ct and Cp: the thrust over ½ρAU², and the power over ½ρA|U|³. Each may be an array."""
    force = density / 2 * area * speed**2
    return thrust / force, power / (force * abs(speed))
