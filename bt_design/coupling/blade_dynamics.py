"""A blade's equations of motion: a few dry modes of the shell, and then its pitch."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from bt_design.arrays import Flags, Floats, shape_functions
from bt_design.coupling.spring import Spring
from bt_design.coupling.steady import Equilibrium
from bt_design.coupling.unsteady import DIP, HEAD, HEAD_SLOPE, SIDE, SURROUNDINGS, Dynamics
from bt_design.hydro.added_mass import strip_added_mass
from bt_design.hydro.loads import RotorFlow
from bt_design.structure.gravity import Gravity
from bt_design.structure.influence import Influence
from bt_design.structure.strength.check import Loaded
from bt_design.structure.vibration import mass_matrix, natural_modes

_MODES, _MAIN_WAYS = 6, 8


class ModalBlade:
    """A flexible blade's unit loads and lowest modes, which no flow changes.

    Its amplitudes are those of the unit loads, then of the four loads of gravity, and then of the modes.
    """

    def __init__(
        self, influence: Influence, flooded: Floats, damping_ratio: float, gravity: Gravity
    ) -> None:
        self.influence, self.flooded, self.damping_ratio = influence, flooded, damping_ratio
        self.rates, self.shapes = natural_modes(influence.fem, _MODES)
        self._gravity, self._split = gravity, [influence.basis.size]
        self._further = np.hstack([gravity.displacement, self.shapes])

    def static_law(self, flow: RotorFlow, weighed: bool) -> tuple[Floats, Floats]:
        """The loads' amplitudes in a flow that has none of its own, and their gain from SURROUNDINGS.

        Unless the blade is `weighed`, gravity stays as the unit loads have it.
        """
        basis = self.influence.basis
        level, gain = np.zeros(basis.size + 4), np.zeros((len(SURROUNDINGS), basis.size + 4))
        level[basis.body] = basis.body_amplitudes(flow)
        deeper = basis.body_amplitudes(replace(flow, hub_depth=flow.hub_depth + 1))
        gain[[DIP, HEAD_SLOPE], basis.body] = basis.per_dip(flow)
        gain[HEAD, basis.body] = deeper - level[basis.body]
        if weighed:
            level[-4:], gain[[DIP, SIDE], -4:] = self._gravity.law(flow.density)
        return level, gain

    def displacements(self, amplitudes: Floats) -> Floats:
        """(dofs, states) for amplitudes (states, amplitudes)."""
        static, further = np.hsplit(amplitudes, self._split)
        moved = self.influence.displacement @ static.T
        moved += self._further @ further.T
        return moved

    def pressures(self, amplitudes: Floats) -> Floats:
        """The water's, (shells, states)."""
        return self.influence.basis.pressure(np.hsplit(amplitudes, self._split)[0].T)

    def loaded(self, amplitudes: Floats) -> Loaded:
        """The state under one row of amplitudes."""
        static, further = np.split(amplitudes, self._split)
        return self.influence.loaded(static, self._further @ further)

    def read(self, measure: Callable[[Floats], Floats]) -> Floats:
        """A linear measure of displacements (dofs, states) per unit of each amplitude, which come last."""
        return np.concatenate([measure(self.influence.displacement), measure(self._further)], -1)

    def read_shape(self, measure: Callable[[Floats], Floats]) -> Floats:
        """The same of the movement from the mould, which includes any warp."""
        return np.concatenate([measure(self.influence.shape), measure(self._further)], -1)

    def by_pressure(self, weights: Floats) -> Floats:
        """The row over the amplitudes, for weights on each shell's pressure."""
        return np.pad(self.influence.basis.by_pressure(weights), (0, self._further.shape[1]))

    def static_work(self, shapes: Floats) -> Floats:
        """(shapes, loads): that of each load on some displacements (dofs, shapes)."""
        return np.vstack([self.influence.basis.nodal.T @ shapes, self._gravity.nodal.T @ shapes]).T

    def main_ways(self, record: Floats) -> Floats:
        """The ways in which a record of amplitudes varies with most strain energy, largest first.

        Each is a row of amplitudes, as large as one standard deviation.
        """
        scores = self.scores(record)
        return scores.T @ (record - record.mean(axis=0)) / len(record)

    def scores(self, record: Floats) -> Floats:
        """How far each sample lies along each of those ways, in standard deviations."""
        weighted = (record - record.mean(axis=0)) @ self._energy_root
        variances, ways = np.linalg.eigh(weighted.T @ weighted / len(record))
        kept = np.flatnonzero(variances > 1e-12 * variances[-1])[::-1][:_MAIN_WAYS]
        scores = weighted @ ways[:, kept] / np.sqrt(variances[kept])
        # Round-off picks the sign of an eigenvector, and would then pick the instants that are checked.
        return scores * np.where(scores.max(axis=0) < -scores.min(axis=0), -1.0, 1.0)

    @cached_property
    def _energy_root(self) -> Floats:
        """R such that |a R|² is twice the strain energy of amplitudes a."""
        static, mixed = np.hsplit(
            self.read(lambda moved: self.static_work(moved).T), [-len(self.rates)]
        )
        energy = np.block([[static, mixed], [mixed.T, np.diag(self.rates**2)]])
        size = np.sqrt(np.diag(energy)) + 1e-150
        values, vectors = np.linalg.eigh(energy / size / size[:, None])
        return size[:, None] * vectors * np.sqrt(np.maximum(values, 0))


def blade_dynamics(
    steady: Equilibrium,
    blade: ModalBlade | None,
    spring: Spring | None,
    pitching: Flags,
    weighed: bool,
) -> Dynamics:
    """For a rotor whose `pitching` blades are on the spring, and whose others are held."""
    flow, rotor, count = steady.flow, steady.flow.rotor, len(steady.twist)
    size = 1 + (len(blade.rates) if blade else 0)
    lines, loads = (
        3 * count,
        len(SURROUNDINGS) + (blade.influence.basis.flow.stop if blade else 3 * count),
    )
    motion, work, mass = np.zeros((3, count, size)), np.zeros((size, loads)), np.eye(size)
    stiffness, damping, forces = np.ones(size), np.zeros(size), np.zeros(size)
    residual, preset = np.zeros((0, loads)), np.zeros(count)
    columns = blade.influence.basis.columns[3:] if blade else np.zeros((0, count), int)
    motion[:2, :, -1], motion[2, :, -1] = (rotor.place[:, 1::-1] * [1, -1]).T, 1.0
    motion[0, :, -1] /= rotor.stretch
    work[-1, :lines] = rotor.feathering.ravel()
    if spring:
        stiffness[-1], damping[-1] = spring.stiffness, spring.damping
        mass[-1, -1], forces[-1] = spring.inertia, -spring.preload
    if blade:
        influence, shapes, rates = blade.influence, blade.shapes, blade.rates
        sections, basis = influence.sections, influence.basis
        to_radii = shape_functions(sections.z, rotor.radius)
        x, y, z = to_radii @ sections.mean_motion(shapes)[:, :3].swapaxes(0, 1)
        motion[:2, :, :-1] = (x - rotor.tangent[:, :1] * z) / rotor.stretch[:, None], y
        motion[2, :, :-1] = to_radii @ sections.twist(shapes)
        modal, (level, gain) = blade.static_work(shapes), blade.static_law(flow, weighed)
        work[:-1], forces[:-1] = np.hstack([modal[:, basis.flow], modal @ gain.T]), modal @ level
        stiffness[:-1], damping[:-1] = rates**2, 2 * blade.damping_ratio * rates
        static = motion[2, :, :-1] / rates**2
        twist = to_radii @ blade.read_shape(sections.twist)[:, : len(level)]
        residual = np.hstack([twist[:, basis.flow], twist @ gain.T]) - static @ work[:-1]
        preset = twist @ level - static @ forces[:-1]
        moves = shapes.reshape(-1, 6, len(rates))[:, :3]
        mass[:-1, :-1] += np.einsum("n,nai,naj->ij", flow.density * blade.flooded, moves, moves)
        if spring:
            turn = _feathering_motion(influence.fem.mesh.nodes)
            momentum = mass_matrix(influence.fem) @ turn
            mass[-1, :-1] = mass[:-1, -1] = momentum @ shapes
            mass[-1, -1] = max(spring.inertia, momentum @ turn)
            work[-1, SIDE] = blade.static_work(turn[:, None])[0] @ gain[SIDE]
    added = strip_added_mass(
        flow.density, rotor.chord * rotor.loaded, rotor.angle, rotor.pitch_axis, motion
    )
    added = added.reshape(lines, size)
    slopes = np.gradient(motion[0], rotor.radius, axis=0) / rotor.stretch[:, None]
    return Dynamics(
        motion=motion.reshape(lines, size).T.copy(),
        slopes=slopes.T.copy(),
        spanwise=flow.spanwise(rotor.flow_curvature),
        across=flow.speed * np.sin(flow.yaw) * flow.profile.mean(axis=0) * np.cos(rotor.lean),
        work=work,
        added=added.T.copy(),
        residual=np.ascontiguousarray(residual),
        preset=preset,
        steady=forces,
        mass=mass - work[:, :lines] @ added,
        damping=damping,
        stiffness=stiffness,
        friction=np.where(pitching, spring.friction if spring else 0.0, np.inf),
        stops=np.array(spring.stops) if spring else np.zeros(2),
        pressure_columns=np.ascontiguousarray(columns),
        inviscid_lift=np.zeros((count, 2)) if flow.inviscid_lift is None else flow.inviscid_lift,
    )


def _feathering_motion(nodes: Floats) -> Floats:
    """The nodes' displacements per radian of pitch."""
    turn = np.zeros((len(nodes), 6))
    turn[:, :2], turn[:, 5] = nodes[:, 1::-1] * [1, -1], -1.0
    return turn.ravel()
