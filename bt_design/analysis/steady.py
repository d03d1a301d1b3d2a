"""The steady solution of a rotor, rigid or coupled to its blade's structure."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from bt_design.analysis.blade_response import FlexibleBlade, Response
from bt_design.analysis.body import Body
from bt_design.analysis.results import Cavitation, FlowSpan, Point, RigidLoads
from bt_design.analysis.turbine import RPM, Turbine, flow_warnings
from bt_design.analysis.water import BEYOND_BLOCKAGE_THEORY, confinement
from bt_design.arrays import Floats
from bt_design.coupling.steady import CONVERGED, DIVERGED, UNSETTLED, Equilibrium, unbending
from bt_design.formats.case import need
from bt_design.hydro.bemt import UNSOLVED
from bt_design.hydro.loads import RotorFlow


@dataclass(frozen=True, eq=False)
class Settled:
    """An equilibrium, and the open-water flow that it was found in."""

    flow: RotorFlow
    found: Equilibrium
    warnings: tuple[str, ...] = ()
    pitch: float = 0.0  # on a spring
    pitch_stiffness: float = np.inf  # of spring and flow together, per degree


class SteadySolver:
    """Solves operating points of one rotor. Nothing that one solution does affects the next."""

    def __init__(self, turbine: Turbine, body: Body | None) -> None:
        self.turbine = turbine
        self.blade = (
            FlexibleBlade(body, turbine.rotor.radius, turbine.water.density) if body else None
        )

    def settle(
        self, speed: float, omega: float, rigid: bool = False, pitching: bool = True
    ) -> Settled:
        """The equilibrium alone, without the checks on the structure. A rigid blade never pitches."""
        if self.turbine.case.passive_pitch and pitching and not rigid:
            return self._on_spring(speed, omega)
        return self._at_pitch(speed, omega, rigid, 0.0)

    def _at_pitch(self, speed: float, omega: float, rigid: bool, pitch: float) -> Settled:
        solve = unbending if rigid or not self.blade else self.blade.settle
        flow = self.turbine.flow(speed, omega)
        if pitch:
            flow = replace(flow, rotor=replace(flow.rotor, angle=flow.rotor.angle + pitch))
        if self.turbine.case.channel and abs(speed) > 1e-50:
            return self._confined(flow, solve)
        return Settled(flow, solve(flow))

    def _feathering(self, settled: Settled) -> float:
        return float(-settled.found.loads[-1, 2] @ self.turbine.rotor.weights[0])

    @property
    def preload_deg(self) -> float:
        """The spring's wind-up. "auto" holds zero pitch at the first operating point."""
        case = self.turbine.case
        assert case.passive_pitch is not None
        if case.passive_pitch.preload_deg != "auto":
            return float(case.passive_pitch.preload_deg)
        first = self.turbine.points(need(case, "operation", 'a preload of "auto"'))[0]
        return (
            self._feathering(self._at_pitch(*first, False, 0.0))
            / case.passive_pitch.stiffness_per_deg
        )

    def _on_spring(self, speed: float, omega: float) -> Settled:
        """The balance that the blade reaches from zero pitch, without friction."""
        from scipy.optimize import brentq

        spring, preload = self.turbine.case.passive_pitch, self.preload_deg
        assert spring is not None

        def excess(degrees: float) -> float:
            moment = self._feathering(self._at_pitch(speed, omega, False, np.radians(degrees)))
            return moment - spring.stiffness_per_deg * (preload + degrees)

        pitch, first, notes = 0.0, excess(0.0), []
        while abs(first) > 1e-9 * spring.stiffness_per_deg * abs(preload):
            ahead = float(np.clip(pitch + 2 * np.sign(first), *spring.stops_deg))
            if ahead == pitch:
                notes.append("The blade rests on an end stop.")
                break
            if excess(ahead) * first <= 0:
                pitch = brentq(excess, pitch, ahead, xtol=1e-7)
                break
            pitch = ahead
        stiffness = (excess(pitch - 0.1) - excess(pitch + 0.1)) / 0.2
        if stiffness <= 0 and not notes:
            notes.append(
                "The pitch is statically unstable: the flow's moment changes faster than the spring's."
            )
        if self.blade and abs(pitch) > 10:
            notes.append(
                "The blade pitches by over 10°, but its stresses are worked out at its set pitch."
            )
        found = self._at_pitch(speed, omega, False, np.radians(pitch))
        return replace(
            found,
            warnings=(*found.warnings, *notes),
            pitch=float(np.radians(pitch)),
            pitch_stiffness=stiffness,
        )

    def _confined(self, flow: RotorFlow, solve: Callable[[RotorFlow], Equilibrium]) -> Settled:
        assert self.turbine.case.channel is not None
        rotor, tried = flow.rotor, []
        force = flow.density / 2 * rotor.area * flow.speed * abs(flow.speed)

        def ct_at(ratio: float) -> float:
            faster = replace(flow, speed=ratio * flow.speed)
            tried.append(Settled(faster, solve(faster)))
            return flow.totals(tried[-1].found.loads[-1])[0] / force

        size = 2 * rotor.tip_radius
        _, valid, met = confinement(
            self.turbine.case.channel, size, size, rotor.area, flow.speed
        ).equivalent(ct_at)
        found = tried[-1].found if met else replace(tried[-1].found, status=UNSETTLED)
        warnings = (BEYOND_BLOCKAGE_THEORY,) * (not valid)
        return Settled(
            tried[-1].flow,
            found,
            warnings + ("The blockage iteration did not settle.",) * (not met),
        )

    def solve(
        self,
        speed: float,
        omega: float,
        rigid_omega: float | None = None,
        rated: float | None = None,
    ) -> Point:
        """One operating point. Under control, the rigid rotor may turn at another rate."""
        rigid_omega = omega if rigid_omega is None else rigid_omega
        turbine, settled = self.turbine, self.settle(speed, omega)
        flow, found = settled.flow, settled.found
        rotor, sections, loads, rigid = flow.rotor, found.flow, found.loads[-1], found.loads[0]
        spring = turbine.case.passive_pitch
        if spring or (self.blade and (turbine.case.channel or rigid_omega != omega)):
            rigid = self.settle(speed, rigid_omega, rigid=True).found.loads[0]
        top, top_loads = sections, None
        if turbine.sheared:
            upright = replace(flow, profile=turbine.profile_at(np.zeros(1)))
            top = upright.sections(found.twist[None])
            top_loads = upright.line_loads(top, found.twist[None])
        response = Response(found.twist)
        if self.blade:
            response = self.blade.respond(found.loads, found.changes, omega, top_loads)
        margin = turbine.cavitation_margin(top)
        cavitation, bubbles = _cavitation(rotor.radius, margin)
        status = UNSETTLED if (sections.flags & UNSOLVED).any() else found.status
        thrust, torque, root_moment = flow.totals(loads)
        if spring and (spring.blades or rotor.blades) < rotor.blades:
            held = flow.totals(self.settle(speed, omega, pitching=False).found.loads[-1])
            share = (spring.blades or 0) / rotor.blades
            thrust, torque = (share * a + (1 - share) * b for a, b in zip((thrust, torque), held))
        rigid_thrust, rigid_torque, rigid_moment = flow.totals(rigid)
        force, moving = flow.density / 2 * rotor.area * speed**2, abs(speed) > 1e-50
        notes = [*turbine.notes, *flow_warnings(sections), *settled.warnings, *bubbles]
        if rated and torque * omega > 1.002 * rated:
            notes.append(
                "The power is above operation.rated_power: the rotor may not turn fast enough to shed it."
            )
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
            tip_twist_deg=float(np.degrees(response.twist[-1])),
            tip_deflection=response.tip_deflection,
            iterations=len(response.history),
            passive_pitch_deg=float(np.degrees(settled.pitch)),
            equivalent_flow_speed=flow.speed,
            rigid=RigidLoads(
                rigid_thrust,
                rigid_torque,
                rigid_torque * rigid_omega,
                rigid_moment,
                rigid_omega / RPM,
            ),
            safety=response.safety,
            cavitation=cavitation,
            history=response.history,
            span=FlowSpan(
                position=rotor.radius.copy(),
                twist_deg=np.degrees(response.twist),
                alpha_deg=np.degrees(flow.mean(sections.alpha)[0]),
                reynolds=flow.mean(sections.reynolds)[0],
                cl=flow.mean(sections.cl)[0],
                cd=flow.mean(sections.cd)[0],
                normal_force=loads[0],
                tangential_force=-loads[1],
                rigid_normal_force=rigid[0],
                rigid_tangential_force=-rigid[1],
                cavitation_margin=margin,
            ),
            warnings=(*notes, *_status_warnings(found), *response.warnings),
            _amplitudes=response.amplitudes,
        )

    def displacement(self, point: Point) -> Floats:
        """The blade's nodal displacements at a solved point."""
        assert self.blade and point._amplitudes is not None
        return self.blade.influence.displacement @ point._amplitudes

    def nodal_loads(self, point: Point) -> Floats:
        """The loads on the blade's nodes at a solved point."""
        assert self.blade and point._amplitudes is not None
        return self.blade.nodal_loads(point._amplitudes)


def _cavitation(radius: Floats, margin: Floats | None) -> tuple[Cavitation | None, list[str]]:
    if margin is None or np.isnan(margin).all():
        return None, []
    worst = np.nanargmin(margin)
    found = Cavitation(float(margin[worst]), float(radius[worst]))
    warning = f"The blade cavitates at r = {found.position:.4g} m (margin {found.margin:.3g})."
    return found, [warning] * (found.margin < 0)


def _status_warnings(found: Equilibrium) -> list[str]:
    if found.status == DIVERGED:
        return [
            f"Static divergence: twist raises the load faster than the blade resists it (loop gain "
            f"{found.gain:.3g}). The blade twists until stall stops it; do not design on this point."
        ]
    if found.status == UNSETTLED and found.cycling:
        return [
            "Not converged: a section stalls and unstalls as the blade twists, so there is no "
            f"steady state. The twist is uncertain by {found.changes[-1]:.2%}."
        ]
    if found.status == UNSETTLED:
        return [
            f"Not converged: the twist still changed by {found.changes[-1]:.2%} in iteration "
            f"{len(found.changes)} (model.max_iterations)."
        ]
    return []
