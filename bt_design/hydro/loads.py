"""A rotor at one operating point: its blade loads for any induced twist."""

from dataclasses import dataclass

import numpy as np

from bt_design.arrays import Floats
from bt_design.hydro.bemt import SectionFlow, solve_sections
from bt_design.hydro.rotor import Rotor


@dataclass(frozen=True, eq=False)
class RotorFlow:
    """A rotor turning at `omega` in a stream."""

    rotor: Rotor
    density: float
    viscosity: float
    speed: float
    omega: float
    pitching_moment: bool = True

    def sections(self, twist: Floats) -> SectionFlow:
        """The flow for each row of twists, (states, radii)."""
        axial, sweep = np.array(self.speed), self.omega * self.rotor.radius
        return solve_sections(self.rotor, axial, sweep, twist, self.density, self.viscosity)

    def line_loads(self, flow: SectionFlow, twist: Floats) -> Floats:
        """(Fx, Fy, Mz) per length on the pitch axis, (states, 3, radii)."""
        rotor = self.rotor
        angle = rotor.angle + twist
        across_chord = flow.normal * np.cos(angle) + flow.tangential * np.sin(angle)
        moment = (rotor.pitch_axis - 0.25) * rotor.chord * across_chord
        return np.stack(
            [flow.normal, -flow.tangential, moment + self.pitching_moment * flow.moment], axis=1
        )

    def totals(self, loads: Floats) -> tuple[float, float, float]:
        """Rotor thrust and torque, and one blade's flapwise moment at the hub, from (3, radii)."""
        (force, moment), (_, drag) = loads[:2] @ self.rotor.weights.T
        blades = self.rotor.blades
        root_moment = moment - self.rotor.hub_radius * force
        return float(blades * force), float(0.0 - blades * drag), float(root_moment)
