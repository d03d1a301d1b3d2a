"""The steady solution of a rotor, rigid or coupled to its blade's structure."""

import numpy as np

from bt_design import limits
from bt_design.analysis.body import Body
from bt_design.analysis.inputs import need_densities
from bt_design.analysis.mass import submerged_load
from bt_design.analysis.results import FlowSpan, Iteration, Point, RigidLoads, Safety
from bt_design.analysis.safety import assess, is_rated, range_warnings
from bt_design.analysis.turbine import RPM, Turbine, flow_warnings
from bt_design.arrays import Floats
from bt_design.composites.failure import factor
from bt_design.coupling.steady import CONVERGED, DIVERGED, UNSETTLED, Equilibrium, equilibrium
from bt_design.errors import InputError
from bt_design.hydro.bemt import UNSOLVED, SectionFlow
from bt_design.hydro.loads import RotorFlow
from bt_design.structure.influence import Influence, body_load


class SteadySolver:
    """Solves operating points of one rotor. Nothing that one solution does affects the next."""

    def __init__(self, turbine: Turbine, body: Body | None) -> None:
        self.turbine, self.body, self.options = turbine, body, turbine.case.model
        if body is None:
            return
        radius = turbine.rotor.radius
        if len(body.mesh.quads) * len(radius) > limits.SHELL_STATIONS:
            raise InputError(f"mesh: shells times flow_stations exceeds {limits.SHELL_STATIONS:,}")
        spin = np.zeros(body.structure.size)
        if self.options.centrifugal:
            need_densities(body.case, "the centrifugal load (model.centrifugal)")
            spin = body_load(body.structure.nodal_mass, body.mesh.nodes * [0.0, 1.0, 1.0])
        weight = np.zeros(body.structure.size)
        if self.options.weight:
            azimuth = np.radians(self.options.azimuth_deg)
            down = -np.array([0.0, np.sin(azimuth), np.cos(azimuth)])
            weight = submerged_load(body, turbine.fluid.density, down)
        extra = np.column_stack([spin, weight])
        self.influence = Influence(body.structure, body.sections, radius, extra)

    def solve(self, speed: float, omega: float) -> Point:
        """One operating point."""
        flow = self.turbine.flow(speed, omega)
        if self.body is None:
            twist = np.zeros((1, len(flow.rotor.radius)))
            sections = flow.sections(twist)
            return self._point(flow, sections, flow.line_loads(sections, twist), twist[0])
        extra = np.array([omega**2, 1.0])
        lines, others = np.hsplit(self.influence.twist, [-len(extra)])
        tolerance, most = self.options.tolerance, self.options.max_iterations
        found = equilibrium(flow, lines, others @ extra, tolerance, most)
        return self._flexible_point(self.body, flow, found, extra)

    def displacement(self, point: Point) -> Floats:
        """The blade's nodal displacements at a solved point."""
        assert point._amplitudes is not None
        return self.influence.displacement @ point._amplitudes

    def nodal_loads(self, point: Point) -> Floats:
        """The loads on the blade's nodes at a solved point."""
        assert point._amplitudes is not None
        lines, extra = np.split(point._amplitudes, [self.influence.line_loads.shape[1]])
        return self.influence.line_loads @ lines + self.influence.extra @ extra

    def _flexible_point(
        self, body: Body, flow: RotorFlow, found: Equilibrium, extra: Floats
    ) -> Point:
        influence, failure = self.influence, body.structure.failure
        count = len(found.loads)
        amplitudes = np.hstack([found.loads.reshape(count, -1), np.tile(extra, (count, 1))])
        strains, final = influence.strains(amplitudes), amplitudes[-1]
        rated = is_rated(body.mesh)
        history = tuple(
            Iteration(float(change), *(factor(value) if rated else None for value in worst))
            for change, worst in zip(found.changes, failure.worst(strains))
        )
        deformation = None
        if self.options.buckling or body.foam.active:
            deformation = body.structure.by_element(influence.displacement @ final)
        safety, unsafe = assess(body, failure.by_stack(strains[-1]), deformation, deformation)
        twist, tip = influence.twist @ final, influence.tip @ final
        moved = np.linalg.norm(influence.edge @ final, axis=-1).max()
        warnings = [*body.notes, *_status_warnings(found), *unsafe]
        warnings += range_warnings(moved, body.length, np.degrees(np.abs(twist).max()))
        return self._point(
            flow,
            found.flow,
            found.loads,
            twist,
            status=found.status,
            tip_deflection=float(tip[np.abs(tip).argmax()]),
            safety=safety,
            history=history,
            warnings=tuple(warnings),
            amplitudes=final,
        )

    def _point(
        self,
        flow: RotorFlow,
        sections: SectionFlow,
        loads: Floats,
        twist: Floats,
        status: str = CONVERGED,
        tip_deflection: float = 0.0,
        safety: Safety = Safety(),  # noqa: B008  (frozen)
        history: tuple[Iteration, ...] = (),
        warnings: tuple[str, ...] = (),
        amplitudes: Floats | None = None,
    ) -> Point:
        rotor, speed, omega = flow.rotor, flow.speed, flow.omega
        thrust, torque, root_moment = flow.totals(loads[-1])
        rigid_thrust, rigid_torque, rigid_moment = flow.totals(loads[0])
        if status == CONVERGED and (sections.flags & UNSOLVED).any():
            status = UNSETTLED
        force = flow.density / 2 * rotor.area * speed**2
        moving = abs(speed) > 1e-50
        return Point(
            flow_speed=speed,
            rpm=omega / RPM,
            tsr=omega * rotor.tip_radius / abs(speed) if moving else None,
            thrust=thrust,
            torque=torque,
            power=torque * omega,
            cp=torque * omega / (force * abs(speed)) if moving else None,
            ct=thrust / force if moving else None,
            converged=status == CONVERGED,
            status=status,
            root_moment=root_moment,
            tip_twist_deg=float(np.degrees(twist[-1])),
            tip_deflection=tip_deflection,
            iterations=len(history),
            rigid=RigidLoads(rigid_thrust, rigid_torque, rigid_torque * omega, rigid_moment),
            safety=safety,
            history=history,
            span=FlowSpan(
                position=rotor.radius.copy(),
                twist_deg=np.degrees(twist),
                alpha_deg=np.degrees(sections.alpha[0]),
                reynolds=sections.reynolds[0],
                cl=sections.cl[0],
                cd=sections.cd[0],
                normal_force=loads[-1, 0],
                tangential_force=-loads[-1, 1],
                rigid_normal_force=loads[0, 0],
                rigid_tangential_force=-loads[0, 1],
            ),
            warnings=(*self.turbine.notes, *flow_warnings(sections), *warnings),
            _amplitudes=amplitudes,
        )


def _status_warnings(found: Equilibrium) -> list[str]:
    if found.status == DIVERGED:
        return [
            f"Static divergence: twist raises the load faster than the blade resists it (loop gain "
            f"{found.gain:.3g}). The blade twists until stall stops it; do not design on this point."
        ]
    if found.status == UNSETTLED:
        return [
            f"Not converged: the twist still changed by {found.changes[-1]:.2%} in iteration "
            f"{len(found.changes)} (model.max_iterations)."
        ]
    return []
