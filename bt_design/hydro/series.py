"""Elementary functions for time stepping, by Taylor's series on a reduced argument.

Each is exact to round-off. They call no library, so a loop over them takes several sections at once.
"""

import math

import numpy as np

from bt_design.compiled import inlined_kernel

_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(8))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in range(8))
_ARCTANGENT = tuple((-1) ** k / (2 * k + 1) for k in range(16))
_DECAY = tuple((-1) ** k / math.factorial(k + 1) for k in range(16))
_LOG_2 = math.log(2)
_GONE = 50.0  # the span past which exp(−span) is round-off


@inlined_kernel
def _eight_terms(c: tuple[float, ...], x: float) -> float:
    """A polynomial by Estrin's scheme, whose parts need not wait for one another."""
    square = x * x
    low = c[0] + c[1] * x + square * (c[2] + c[3] * x)
    return low + square * square * (c[4] + c[5] * x + square * (c[6] + c[7] * x))


@inlined_kernel
def _sixteen_terms(c: tuple[float, ...], x: float) -> float:
    fourth = x * x * x * x
    return _eight_terms(c[:8], x) + fourth * fourth * _eight_terms(c[8:], x)


@inlined_kernel
def sin_cos(angle: float) -> tuple[float, float]:
    """The sine and the cosine, from those of what is left after the nearest right angle."""
    quarters = np.rint(angle * (2 / math.pi))
    rest, quarters = angle - quarters * (math.pi / 2), quarters - 4 * np.rint(quarters / 4)
    sin, cos = rest * _eight_terms(_SINE, rest * rest), _eight_terms(_COSINE, rest * rest)
    along, across = 1 - abs(quarters), quarters * (2 - abs(quarters))
    return sin * along + cos * across, cos * along - sin * across


@inlined_kernel
def direction(y: float, x: float) -> float:
    """atan2(y, x), from the tangent of a quarter of the angle to the nearest axis."""
    rise, run = min(abs(x), abs(y)), max(abs(x), abs(y)) + math.sqrt(x * x + y * y)
    tangent = rise / max(run + math.sqrt(run * run + rise * rise), 1e-300)
    angle = 4 * tangent * _sixteen_terms(_ARCTANGENT, tangent * tangent)
    angle = math.pi / 2 - angle if abs(y) > abs(x) else angle
    return math.copysign(math.pi - angle if x < 0 else angle, y)


@inlined_kernel
def mean_decay(span: float) -> float:
    """The mean of exp(−s) from 0 to a positive `span`, which is (1 − exp(−span)) / span."""
    rest = span if span < _GONE else _GONE
    halvings = np.int32(rest / _LOG_2)
    rest -= halvings * _LOG_2
    mean = _sixteen_terms(_DECAY, rest)
    power = float(np.int64((1023 - np.int64(halvings)) << 52).view(np.float64))  # by its bits
    return (1 - power * (1 - rest * mean)) / span if halvings else mean
