"""The rotor speed that the controller chooses."""

from bt_design.analysis.results import Point
from bt_design.analysis.steady import Settled, SteadySolver
from bt_design.analysis.turbine import RPM
from bt_design.errors import InputError
from bt_design.formats.schema.flow import Operation
from bt_design.records import as_tuple


def power_of(settled: Settled) -> float:
    """Shaft power."""
    return settled.flow.totals(settled.found.loads[-1])[1] * settled.flow.omega


def one_rate(operation: Operation, speed: float, tip_radius: float) -> float:
    """The rotation rate at any flow speed, for an [operation] with a single tsr or rpm."""
    (rate, *others) = as_tuple(operation.tsr) + as_tuple(operation.rpm)
    if others:
        raise InputError("operation: has several rotor speeds, and this needs one")
    return rate * RPM if operation.tsr is None else rate * abs(speed) / tip_radius


def regulated(
    solver: SteadySolver, operation: Operation, speed: float, omega: float, rigid: bool = False
) -> float:
    """The rate after overspeeding as far as holds the rated power, and no further than max_rpm."""
    fastest = float("inf") if operation.max_rpm is None else operation.max_rpm * RPM
    rated, low = operation.rated_power, max(min(omega, fastest), -fastest)

    def excess(rate: float) -> float:
        return power_of(solver.settle(speed, rate, rigid)) - (rated or 0.0)

    if rated is None or low <= 0 or excess(low) <= 0:
        return low
    from scipy.optimize import brentq

    for _ in range(60):
        high = min(1.1 * low, fastest)
        if excess(high) <= 0:
            return float(brentq(excess, low, high, rtol=1e-11, xtol=1e-14))
        if high == low:
            break
        low = high
    return low


def controlled(solver: SteadySolver, operation: Operation, speed: float, omega: float) -> Point:
    """A point under control. The rigid rotor has a controller of its own."""
    rates = [regulated(solver, operation, speed, omega, rigid) for rigid in (False, True)]
    return solver.solve(speed, rates[0], rates[1], operation.rated_power)
