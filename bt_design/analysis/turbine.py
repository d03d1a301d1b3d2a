"""The rotor and water that a case describes."""

import math

import numpy as np

from bt_design.analysis.inputs import foils_of, loft_of
from bt_design.formats.case import Case, need
from bt_design.formats.schema.flow import Fluid, Operation
from bt_design.hydro.bemt import BRAKING, EXTRAPOLATED, REYNOLDS_CLAMPED, UNSOLVED, SectionFlow
from bt_design.hydro.loads import RotorFlow
from bt_design.hydro.rotor import flow_radii, sample_rotor
from bt_design.records import as_tuple

RPM = math.pi / 30  # in rad/s
_FLAG_WARNINGS = {
    UNSOLVED: "The momentum balance has no solution at some radii; their loads lack induction.",
    REYNOLDS_CLAMPED: "The Reynolds number is outside a foil's tables; it is clamped to the nearest.",
    EXTRAPOLATED: "Some sections work outside their polar's angles, on the Viterna extension.",
    BRAKING: "The flow through part of the rotor stops or turns back (induction above 0.9), "
    "outside the range of momentum theory.",
}


class Turbine:
    """The flow side of a model."""

    def __init__(self, case: Case) -> None:
        self.case = case
        hub = need(case, "rotor", "a rotor")
        self.fluid: Fluid = need(case, "fluid", "a rotor")
        self.foils = foils_of(case)
        loft = loft_of(case, with_shapes=False)
        radius = flow_radii(loft.radius[0], loft.radius[-1], case.mesh.flow_stations)
        self.rotor = sample_rotor(loft, self.foils, hub.blades, hub.hub_radius, radius)
        self.notes = self._notes()

    def flow(self, speed: float, omega: float) -> RotorFlow:
        """The rotor at an operating point."""
        fluid, moment = self.fluid, self.case.model.pitching_moment
        return RotorFlow(self.rotor, fluid.density, fluid.viscosity, speed, omega, moment)

    def points(self, operation: Operation) -> list[tuple[float, float]]:
        """Flow speed and rotation rate of each operating point."""
        return operating_points(operation, self.rotor.tip_radius)

    def _notes(self) -> tuple[str, ...]:
        foils, blade = dict.fromkeys(self.foils), self.case.blade
        notes = [note for foil in foils for note in foil.notes]
        if blade and blade.plies and self.case.model.pitching_moment:
            notes += [
                f"The polar of {foil.name} has no moment column, so its pitching moment is taken "
                "as zero. The moment also drives twist."
                for foil in foils
                if not all(polar.has("cm") for polar in foil.polars)
            ]
        if self.rotor.tip_radius == 1.0:
            notes.append("The tip radius is exactly 1. If the radii are r/R, give them in metres.")
        return tuple(notes)


def operating_points(operation: Operation, tip_radius: float) -> list[tuple[float, float]]:
    """Flow speed and rotation rate of every combination, with the flow speed outermost."""
    return [
        (speed, omega)
        for speed in as_tuple(operation.flow_speed)
        for omega in [tsr * abs(speed) / tip_radius for tsr in as_tuple(operation.tsr)]
        + [rpm * RPM for rpm in as_tuple(operation.rpm)]
    ]


def flow_warnings(flow: SectionFlow) -> list[str]:
    """What the flags of a solution mean. The wording is the same at every operating point."""
    raised = int(np.bitwise_or.reduce(flow.flags, axis=None))
    return [warning for flag, warning in _FLAG_WARNINGS.items() if raised & flag]
