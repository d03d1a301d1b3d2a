"""The steady twist of a loaded blade (Murray 2016, chapter 8), by a guarded Newton iteration.

Each iteration solves the flow on the twisted blade, and then the structure under those loads.
Sections of the flow are independent, so one more flow solution gives the whole Jacobian J of
that round trip. Its largest real eigenvalue is the loop gain: at 1 or more, a small twist
brings loads that cause a larger one, which is static divergence.
"""

from dataclasses import dataclass

import numpy as np

from bt_design.arrays import Floats
from bt_design.hydro.bemt import SectionFlow
from bt_design.hydro.loads import RotorFlow

CONVERGED, DIVERGED, UNSETTLED = "converged", "diverged", "not converged"
_PROBE = np.array([[0.0], [1e-6]])  # the twist, and a step for the slope of the loads
_LONGEST_STEP = np.radians(5.0)
_NO_TWIST = 1e-10


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Every iteration's loads. The first are the rigid blade's and the last are the answer."""

    status: str
    loads: Floats  # (iterations, 3, radii)
    changes: Floats  # of the twist, as a share of its largest value
    twist: Floats  # at which the last flow was solved
    flow: SectionFlow  # the last, as its first state
    gain: float
    cycling: bool = False  # across a jump in the loads, which leaves no equilibrium


def equilibrium(
    flow: RotorFlow, compliance: Floats, preset: Floats, tolerance: float, most_iterations: int
) -> Equilibrium:
    """Solve twist = compliance @ loads(twist) + preset, starting from the rigid blade."""
    count = len(preset)
    by_component = compliance.reshape(count, 3, count)
    twist, last_step = np.zeros(count), np.zeros(count)
    reach, last_size, runaway = _LONGEST_STEP, np.inf, 0.0
    history, changes = [], []
    for iteration in range(most_iterations):
        twist = twist + last_step
        sections = flow.sections(twist + _PROBE)
        loads, probed = flow.line_loads(sections, twist + _PROBE)
        slope = (probed - loads) / _PROBE[1]
        response = compliance @ loads.ravel() + preset
        mismatch = response - twist
        size = np.abs(mismatch).max()
        history.append(loads)
        changes.append(size / max(np.abs(response).max(), _NO_TWIST))
        jacobian = np.einsum("icj,cj->ij", by_component, slope)
        gain = loop_gain(jacobian)
        if response[-1] * loads[0].sum() < 0:  # twisting so as to raise the load
            runaway = max(runaway, gain)
        if changes[-1] < tolerance or iteration + 1 == most_iterations or reach < 1e-9:
            break
        # Shifting the Jacobian keeps the step pointing the way that the real blade would move.
        step = np.linalg.solve(max(1.0, 1.25 * gain) * np.eye(count) - jacobian, mismatch)
        if size > 0.9 * last_size and step @ last_step < 0:
            reach = np.abs(last_step).max() / 2
        elif size < last_size:
            reach = min(1.5 * reach, _LONGEST_STEP)
        last_step, last_size = step * min(1.0, reach / np.abs(step).max()), size
    settled = changes[-1] < tolerance
    if runaway >= 1 or (settled and gain >= 1):
        status, gain = DIVERGED, max(gain, runaway)
    else:
        status = CONVERGED if settled else UNSETTLED
    return Equilibrium(
        status, np.array(history), np.array(changes), twist, sections, gain, reach < 1e-5
    )


def loop_gain(jacobian: Floats) -> float:
    """The largest real eigenvalue, or a bound on it where that shows it to be under 0.8."""
    square = jacobian @ jacobian
    bound = float(np.abs(square @ square).sum(axis=1).max()) ** 0.25
    if bound < 0.8:
        return bound
    values = np.linalg.eigvals(jacobian)
    return float(values.real[np.abs(values.imag) < 1e-9].max(initial=0.0))


def unbending(flow: RotorFlow) -> Equilibrium:
    """The same for a rigid blade."""
    twist = np.zeros((1, len(flow.rotor.radius)))
    sections = flow.sections(twist)
    loads = flow.line_loads(sections, twist)
    return Equilibrium(CONVERGED, loads, np.zeros(1), twist[0], sections, 0.0)
