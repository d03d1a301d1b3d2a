"""The steady state of an axial rotor: rigid or flexible, on springs, in a channel, under control."""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np

from bt_design.analysis.build.built_case import BuiltCase
from bt_design.analysis.build.inputs import hinge_of
from bt_design.analysis.build.operation import fastest_rate
from bt_design.analysis.refinement import finer_cases, refinement
from bt_design.analysis.steady.blade_response import bent_in_yaw
from bt_design.analysis.steady.points import steady_point
from bt_design.analysis.steady.results import RigidLoads, SteadyPoint
from bt_design.analysis.steady.rigid import rigid_points
from bt_design.analysis.structural.results import factors_of
from bt_design.arrays import Floats, Ints
from bt_design.case.case import need
from bt_design.case.design_shape import design_of, has_design
from bt_design.case.flow import Operation
from bt_design.constants import RPM
from bt_design.coupling.channel import confined_equilibrium
from bt_design.coupling.control import ABOVE_RATED, is_above_rated, regulated
from bt_design.coupling.large_deflection import Correction, Kinds, bent_equilibrium
from bt_design.coupling.passive_pitch import sprung_equilibrium
from bt_design.coupling.spring import Spring
from bt_design.coupling.steady import CONVERGED, Equilibrium, coupled_equilibrium, rigid_equilibrium
from bt_design.errors import InputError, located
from bt_design.hydro.loads import RotorFlow
from bt_design.hydro.rotor_flaps import RotorFlaps
from bt_design.progress import counted
from bt_design.warning import warn_if


class SteadySolver:
    """Solves operating points of one rotor. Nothing that one solution does affects the next.

    `extra_twist` is twist at the flow's radii that the flow sees but the mesh lacks.
    """

    def __init__(self, built: BuiltCase, extra_twist: Floats | float = 0.0) -> None:
        self.case, self.turbine, self.blade = built.case, built.turbine, built.blade
        self._extra_twist = extra_twist
        self._corrections: Sequence[Correction] = ()  # of the blades that pitch, and of any others
        self._preloaded: dict[tuple[Operation, bool], Equilibrium] = {}

    def solve(self, operation: Operation) -> SteadyPoint:
        """The one point of an operation."""
        return self._controlled(operation, *self.turbine.points(operation)[0])

    def equilibrium(
        self, speed: float, omega: float, rigid: bool = False, pitching: bool = True
    ) -> Equilibrium:
        """One linear blade's state, without the checks on it. A rigid blade never pitches.

        Murray's iteration is innermost. Round it come any channel, and then any spring.
        """
        blade, options = None if rigid else self.blade, self.case.model

        def in_open_water(flow: RotorFlow) -> Equilibrium:
            if blade is None:
                return rigid_equilibrium(flow)
            preset = blade.influence.body_twist(flow) + extra_twist
            return coupled_equilibrium(
                flow, blade.influence.compliance, preset, tolerance, options.max_iterations
            )

        def in_channel(flow: RotorFlow) -> Equilibrium:
            walls = self.turbine.confinement(speed, flow.rotor) if abs(speed) > 1e-50 else None
            return (
                confined_equilibrium(in_open_water, flow, walls) if walls else in_open_water(flow)
            )

        flow, extra_twist, tolerance = (
            self.turbine.flow(speed, omega),
            self._extra_twist,
            options.tolerance,
        )
        if blade and self._corrections:
            own = self._corrections[0 if pitching else -1]
            flow = self.turbine.flow(speed, omega, own.movement)
            extra_twist, tolerance = own.twist, tolerance / 20
        if not rigid and self.flaps:
            flow = replace(flow, flaps=self.flaps)
        if pitching and not rigid and self.spring:
            return sprung_equilibrium(in_channel, flow, self.spring, blade is not None)
        return in_channel(flow)

    def run(self, operation: Operation) -> list[SteadyPoint]:
        """Every point of an operation."""
        case, turbine, points = self.case, self.turbine, self.turbine.points(operation)
        if self.blade or case.passive_pitch or case.flap or has_design(case):
            return [self._controlled(operation, *point) for point in counted(points, "point")]
        return rigid_points(turbine, operation, *map(np.array, zip(*points)))

    def point(self, speed: float, omega: float, rigid_omega: float) -> SteadyPoint:
        """One operating point of the linear blade at given rotation rates, with all its checks."""
        return self._checked(speed, self.blades(speed, omega), rigid_omega)

    def bent(self, operation: Operation, speed: float, omega: float) -> Kinds:
        """Each kind of blade at large deflection, under an operation's control."""
        assert self.blade is not None
        _ = self.spring, self.flaps  # so that the copy keeps their preloads
        options, corrected = self.case.model, copy(self)

        def solve(corrections: Sequence[Correction]) -> Kinds:
            corrected._corrections = corrections
            return corrected.blades(speed, corrected.rate(operation, speed, omega))

        parts = self.blade.influence, self.blade.bending
        return bent_equilibrium(solve, *parts, options.tolerance, options.max_iterations)

    def _checked(self, speed: float, kinds: Kinds, rigid_omega: float) -> SteadyPoint:
        case, first = self.case, kinds[0][1]
        rigid, other_rate = first.loads[0], rigid_omega != first.flow.omega
        if (
            case.passive_pitch
            or case.flap
            or first.bent
            or (self.blade and (case.channel or other_rate))
        ):
            rigid = self.equilibrium(speed, rigid_omega, rigid=True).loads[0]
        if self.blade and self.turbine.yaw and not first.bent:
            kinds = [(share, bent_in_yaw(self.blade, state)) for share, state in kinds]
        point = steady_point(
            self.turbine, self.blade, speed, kinds, rigid, rigid_omega, self.preload_deg
        )
        unsure = warn_if(
            any(state.status != CONVERGED for state in self._preloaded.values()),
            "preload_not_converged",
            "The point that sets a preload has no steady state, so that preload is uncertain.",
        )
        return replace(point, warnings=(*point.warnings, *unsure)) if unsure else point

    def blades(
        self, speed: float, omega: float, rigid: bool = False, pitching: bool = True
    ) -> Kinds:
        """Each kind of blade with its share of the rotor. Any that pitch come first."""
        first, spring = self.equilibrium(speed, omega, rigid, pitching), self.case.passive_pitch
        share = spring.blades / self.turbine.rotor.blades if spring and spring.blades else 1.0
        if rigid or not pitching or share == 1:
            return [(1.0, first)]
        return [(share, first), (1 - share, self.equilibrium(speed, omega, pitching=False))]

    def rate(
        self,
        operation: Operation,
        speed: float,
        omega: float,
        rigid: bool = False,
        pitching: bool = True,
    ) -> float:
        """The rotation rate under an operation's control."""

        def power_at(rate: Floats, _: Ints) -> Floats:
            kinds = self.blades(speed, rate.item(), rigid, pitching)
            return np.array([sum(share * kind.power for share, kind in kinds)])

        limits = operation.rated_power, fastest_rate(operation)
        return float(regulated(power_at, np.array([omega]), *limits)[0])

    def under_control(
        self, operation: Operation, rigid: bool = False, pitching: bool = True
    ) -> Equilibrium:
        """The state at an operation's first point."""
        speed, omega = self.turbine.points(operation)[0]
        return self.equilibrium(
            speed, self.rate(operation, speed, omega, rigid, pitching), rigid, pitching
        )

    def preloaded(self, given: Operation | None, in_line: bool = False) -> Equilibrium:
        """The unpitched state that a spring is preloaded for, or a flap that is held `in_line`."""
        operation = given or need(self.case, "operation", "an automatic preload")
        if (operation, in_line) not in self._preloaded:
            held = copy(self)
            held.flaps = None if in_line else self.flaps
            self._preloaded[operation, in_line] = held.under_control(operation, pitching=False)
        return self._preloaded[operation, in_line]

    @property
    def preload_deg(self) -> float | None:
        """The wind-up of any spring."""
        if (table := self.case.passive_pitch) is None:
            return None
        if table.preload_deg != "auto":
            return float(table.preload_deg)
        return self.preloaded(table.preload_at).feathering / table.stiffness_per_deg

    @cached_property
    def spring(self) -> Spring | None:
        """The case's [passive_pitch], wound up."""
        if (table := self.case.passive_pitch) is None:
            return None
        return Spring(
            stiffness=math.degrees(table.stiffness_per_deg),
            preload=table.stiffness_per_deg * (self.preload_deg or 0.0),
            damping=math.degrees(table.damping_per_deg),
            inertia=table.inertia,
            friction=table.friction,
            stops=(math.radians(table.stops_deg[0]), math.radians(table.stops_deg[1])),
        )

    @cached_property
    def flaps(self) -> RotorFlaps | None:
        """The case's [flap], preloaded."""
        if (table := self.case.flap) is None:
            return None
        from bt_design.coupling.blade_elements import preloaded_flaps

        flaps = preloaded_flaps(hinge_of(table), table.span, self.preloaded(table.preload_at, True))
        if not flaps.cover.any():
            root, tip = self.turbine.rotor.radius[[0, -1]]
            raise InputError(f"flap.span: lies outside the blade, {root:g} to {tip:g} m")
        return flaps

    @property
    def baseline(self) -> "SteadySolver":
        """The solver whose rigid rotor has the design's shape: this one, unless it is pre-twisted."""
        return self.of_design or self

    @cached_property
    def of_design(self) -> "SteadySolver | None":
        """That solver, if it is another. One that held itself would keep its blade until a collection."""
        if not has_design(self.case):
            return None
        rigid: dict[str, object] = {"blade.plies": [], "blade.webs": [], "blade.core": None}
        return SteadySolver(BuiltCase(design_of(self.case).replace(rigid)))

    def _with_baseline(self, point: SteadyPoint, operation: Operation, omega: float) -> SteadyPoint:
        if self.baseline is self:
            return point
        speed = point.flow_speed
        omega = self.baseline.rate(operation, speed, omega, rigid=True)
        state = self.baseline.equilibrium(speed, omega, rigid=True)
        (thrust, torque, moment), loads = state.totals, state.loads[-1]
        span = replace(
            point.span, baseline_normal_force=loads[0], baseline_tangential_force=-loads[1]
        )
        return replace(
            point, baseline=RigidLoads(thrust, torque, state.power, moment, omega / RPM), span=span
        )

    def _controlled(self, operation: Operation, speed: float, omega: float) -> SteadyPoint:
        """The rigid rotor has a controller of its own."""
        if self.blade and self.case.model.large_deflection:
            kinds = self.bent(operation, speed, omega)
        else:
            kinds = self.blades(speed, self.rate(operation, speed, omega))
        point = self._checked(speed, kinds, self.rate(operation, speed, omega, rigid=True))
        point = self._with_baseline(point, operation, omega)
        if not is_above_rated(point.power, operation.rated_power):
            return point
        return replace(point, warnings=(*point.warnings, ABOVE_RATED))


def refined_run(built: BuiltCase, operation: Operation) -> list[SteadyPoint]:
    """Every point of an operation, with the error that the mesh leaves in each figure."""

    def solved(own: BuiltCase) -> tuple[int, list[SteadyPoint]]:
        return len(own.structure.mesh.quads) if own.blade else 0, SteadySolver(own).run(operation)

    def figures(point: SteadyPoint) -> dict[str, float]:
        names = ["thrust", "torque", "power", "root_moment"]
        names += ["tip_twist_deg", "tip_deflection"] * bool(built.blade)
        return {name: getattr(point, name) for name in names} | factors_of(point.safety)

    meshes, refined = [solved(built)], []
    with located("on a finer mesh"):
        meshes += [
            solved(BuiltCase(case)) for case in counted([*finer_cases(built.case)], "finer mesh")
        ]
    for point, *finer in zip(*(points for _, points in meshes)):
        errors, warnings = refinement(
            [shells for shells, _ in meshes],
            [figures(each) for each in (point, *finer)],
            all(each.converged for each in finer),
        )
        refined.append(replace(point, refinement=errors, warnings=(*point.warnings, *warnings)))
    return refined
