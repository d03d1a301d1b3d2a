"""Loads put on sections, and the movement read back from them."""

from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array

from bt_design.arrays import Flags, Floats, midpoints, shape_functions, skew, unit
from bt_design.geometry.mesh import Mesh, to_lines
from bt_design.structure.corotational import nearest_rotation


class SectionMap:
    """Links six resultants on each section of a mesh, taken about its origin, to its nodes."""

    def __init__(
        self, mesh: Mesh, movement: Floats | float = 0.0, origin: Floats | None = None
    ) -> None:
        """On nodes that have moved, and about any other origins than the mesh's own."""
        assert mesh.sections is not None
        self.sections = sections = mesh.sections
        self.z, self.origin = sections.z, sections.origin if origin is None else origin
        self._rest, self._nodes = mesh.nodes, mesh.nodes + movement
        self.points = sections.points @ self._nodes
        self.chord = self.points[sections.trailing] - self.points[sections.leading]

    @cached_property
    def slope(self) -> Floats:
        """dx/dz of the unloaded axis at each section."""
        return to_lines(np.diff(self.sections.origin[:, 0]) / np.diff(self.z), 0)

    def poses(self, movement: Floats) -> tuple[Floats, Floats]:
        """The rotation (sections, 3, 3) that best fits each section, and where it takes its origin."""
        owner, weight = self.sections.owner, self.sections.weight
        starts = np.searchsorted(owner, np.arange(len(self.z)))
        share = (weight / np.add.reduceat(weight, starts)[owner])[:, None]
        moved = self.points + self.sections.points @ movement
        before, after = (np.add.reduceat(share * points, starts) for points in (self.points, moved))
        pairs = (share * (moved - after[owner]))[:, :, None] * (self.points - before[owner])[
            :, None
        ]
        turns = nearest_rotation(np.add.reduceat(pairs, starts))
        return turns, after + np.einsum("sij,sj->si", turns, self.origin - before)

    @cached_property
    def _across(self) -> tuple[Floats, Floats]:
        """The twist per movement of each tail from its nose, and per turn of the section.

        Twist is the turn about the axis as seen along y, which leans if the blade is pre-bent. The
        chord is then not square to the axis, so bending alone would seem to turn it.
        """
        chord = self.chord * [1.0, 1.0, 0.0]
        across = np.cross(chord, self._tangent)
        square, along = np.vecdot(across, across)[:, None], np.vecdot(chord, self._tangent)[:, None]
        return across / square, -along * (chord - along * self._tangent) / square

    @cached_property
    def _tangent(self) -> Floats:
        return unit(np.column_stack([self.slope, 0 * self.z, 1 + 0 * self.z]))

    @cached_property
    def _to_nodes(self) -> csr_array:
        """Nodal loads per unit force at each section point, (dofs, 3 × points)."""
        points, axes = self.sections.points.tocoo(), np.arange(3)
        entries = (6 * points.col[:, None] + axes).ravel(), (3 * points.row[:, None] + axes).ravel()
        return csr_array(
            (np.repeat(points.data, 3), entries), (6 * points.shape[1], 3 * points.shape[0])
        )

    @cached_property
    def spread(self) -> csr_array:
        """Nodal loads per unit resultant, (dofs, 6 × sections)."""
        blocks, owner = self._tractions, self.sections.owner
        columns = np.repeat(6 * owner, 3)[:, None] + np.arange(6)
        rows = np.arange(0, blocks.size + 1, 6)
        shape = (3 * len(owner), 6 * len(self.z))
        return csr_array(self._to_nodes @ csr_array((blocks.ravel(), columns.ravel(), rows), shape))

    @cached_property
    def gather(self) -> csc_array:
        """Resultants per unit nodal force, (6 × sections, dofs), for nodes that lie on sections."""
        owner = np.searchsorted(midpoints(self.z), self._rest[:, 2])
        x, y, z = (self._nodes - self.origin[owner]).T
        one = np.ones_like(x)
        values = np.column_stack([one, z, -y, one, -z, x, one, y, -x])  # for each force, three
        rows = 6 * owner[:, None] + np.array([0, 4, 5, 1, 3, 5, 2, 3, 4])
        starts = np.append(0, np.cumsum(np.tile([3, 3, 3, 0, 0, 0], len(owner))))
        return csc_array((values.ravel(), rows.ravel(), starts), (6 * len(self.z), 6 * len(owner)))

    def mean_motion(self, displacement: Floats) -> Floats:
        """The rigid motion that best fits each section, (sections, 6, states): `spread` transposed."""
        moved = self.movement(displacement, np.arange(len(self.points)))
        starts = np.searchsorted(self.sections.owner, np.arange(len(self.z)))
        return np.add.reduceat(self._tractions.transpose(0, 2, 1) @ moved, starts)

    @cached_property
    def _tractions(self) -> Floats:
        """The smallest forces round each section that have a given resultant.

        They vary as a rigid-body velocity does, so they make no local dent.
        """
        owner, count = self.sections.owner, len(self.z)
        starts = np.searchsorted(owner, np.arange(count))
        weight = self.sections.weight / np.add.reduceat(self.sections.weight, starts)[owner]
        centre = np.add.reduceat(weight[:, None] * self.points, starts)
        reach = self.points - centre[owner]
        second = np.add.reduceat((weight[:, None] * reach)[:, :, None] * reach[:, None], starts)
        inertia = np.trace(second, axis1=1, axis2=2)[:, None, None] * np.eye(3) - second
        inverse = np.linalg.pinv(inertia, 1e-5, hermitian=True)
        turns = np.concatenate([inverse @ skew(self.origin - centre), inverse], axis=2)
        tractions = skew(-weight[:, None] * reach) @ turns.take(owner, axis=0)
        tractions[:, range(3), range(3)] += weight[:, None]
        return tractions

    def origin_at(self, z: float) -> Floats:
        """The point of the reference axis at a position along the span."""
        return (shape_functions(self.z, np.array([z])) @ self.origin)[0]

    def reaction(self, forces: Floats, fixed: Flags, moved: Floats | float = 0.0) -> Floats:
        """The force on the supported nodes, and its moment about the axis at the lowest of them."""
        held = fixed.any(axis=1)
        forces, root = forces.reshape(-1, 6)[held], self.origin_at(self._nodes[held, 2].min())
        moments = forces[:, 3:] + np.cross((self._nodes + moved)[held] - root, forces[:, :3])
        return np.append(forces[:, :3].sum(axis=0), moments.sum(axis=0))

    def chord_point(self, z: float, along: float, above: float = 0.0) -> Floats:
        """The point so many chords along a section's chord line and toward its suction side."""
        line = self.points[self.sections.leading] + along * self.chord
        line = line + above * np.cross(self.chord, [0.0, 0.0, 1.0])
        return (shape_functions(self.z, np.array([z])) @ line)[0]

    def in_chords(self, z: float, point: Floats) -> tuple[float, float]:
        """The `along` and `above` of a point."""
        nose = self.chord_point(z, 0.0)
        (cx, cy, _), (x, y, _) = self.chord_point(z, 1.0) - nose, point - nose
        return (x * cx + y * cy) / (cx * cx + cy * cy), (x * cy - y * cx) / (cx * cx + cy * cy)

    def section_load(self, z: float, point: Floats, force: Floats) -> Floats:
        """Nodal loads for a force through a point, on the sections nearest z."""
        resultant = np.concatenate([force, np.cross(point - self.origin_at(z), force)])
        return self.spread @ np.outer(shape_functions(self.z, np.array([z])), resultant).ravel()

    def line_load(
        self, ends: tuple[float, float], places: Floats, force: Floats, torque: float
    ) -> Floats:
        """Nodal loads for a force and a torque that are spread evenly between two positions.

        The force acts through each section's `chord_point`, for `places` (sections, [along, above]).
        """
        edges = np.unique(np.clip(self.z, *ends))
        shares = np.diff(edges) @ shape_functions(self.z, midpoints(edges)) / np.ptp(edges)
        points = self.points[self.sections.leading] + places[:, :1] * self.chord
        points += places[:, 1:] * np.cross(self.chord, [0.0, 0.0, 1.0])
        moments = np.cross(points - self.origin, force) + [0, 0, torque]
        return self.spread @ (shares[:, None] * np.hstack([0 * moments + force, moments])).ravel()

    def torque_load(self, z: float, torque: float) -> Floats:
        """Nodal loads for a torque about z: round a closed wall, a shear flow, which keeps its shape."""
        sections, shares = self.sections, shape_functions(self.z, np.array([z]))[0]
        steps = 0 * self.points if sections.girth is None else sections.girth @ self._nodes
        forces, wanted = np.zeros_like(steps), np.outer(shares, [0, 0, 0, 0, 0, torque])
        for section in np.flatnonzero(shares):
            own = sections.owner == section
            moment, girth = (
                np.cross(self.points[own], steps[own]).sum(axis=0),
                np.abs(steps[own]).sum(),
            )
            if (
                np.abs(steps[own].sum(axis=0)).max() < 1e-6 * girth
                and abs(moment[2]) > 1e-4 * girth**2
            ):
                flow = wanted[section, 5] / moment[2]
                forces[own] = flow * steps[own]
                wanted[section, 3:] -= flow * moment
        return self._to_nodes @ forces.ravel() + self.spread @ wanted.ravel()

    def point_load(self, point: Floats, force: Floats) -> Floats:
        """Nodal loads for a force at a point of a flat plate."""
        across = self.points[:, 1].reshape(len(self.z), -1)
        (along,), shares = shape_functions(self.z, point[2:]), np.zeros(across.shape)
        for section in np.flatnonzero(along):
            shares[section] = along[section] * shape_functions(across[section], point[1:2])
        return self._to_nodes @ np.outer(shares, force).ravel()

    def movement(self, displacement: Floats, points: np.ndarray) -> Floats:
        """Translations of some section points, (points, 3), with any states last."""
        picks = self.sections.points[points]
        nodal = (
            displacement.reshape(len(self._nodes), 6, -1)[picks.indices, :3]
            * picks.data[:, None, None]
        )
        if len(nodal) > len(points):
            nodal = np.add.reduceat(nodal, picks.indptr[:-1])
        return nodal.reshape(len(points), 3, *displacement.shape[1:])

    def edges(self, displacement: Floats) -> tuple[Floats, Floats]:
        """Translations of each section's leading and trailing edge."""
        both = np.concatenate([self.sections.leading, self.sections.trailing])
        moved = self.movement(displacement, both)
        return moved[: len(self.z)], moved[len(self.z) :]

    def twist(self, displacement: Floats, finite: bool = False) -> Floats:
        """Rotation of each chord line toward feather: to first order, or exactly if `finite`."""
        leading, trailing = self.edges(displacement)
        moved, (across, by_bending) = trailing - leading, self._across
        if finite and self.slope.any():
            return self.bent_twist(displacement.reshape(-1, 6)[:, :3])
        if finite:
            return self._turn_of(self.chord + moved)
        twist = np.einsum("si,si...->s...", across, moved)
        if self.slope.any():
            bending = self.mean_motion(displacement.reshape(len(displacement), -1))[:, 3:]
            twist += np.einsum("si,sim->sm", by_bending, bending).reshape(twist.shape)
        return twist

    def bent_twist(self, movement: Floats) -> Floats:
        """The twist that the flow sees at large deflection: each chord's, once it is bent back about y."""
        tangent = np.einsum("sij,sj->si", self.poses(movement)[0], self._tangent)
        points = self.sections.points @ movement
        chord = self.chord + points[self.sections.trailing] - points[self.sections.leading]
        x, y, z = (chord - np.vecdot(self.chord, self._tangent)[:, None] * tangent).T
        bend = np.arctan2(tangent[:, 0], tangent[:, 2]) - np.arctan(self.slope)
        sin, cos = np.sin(bend), np.cos(bend)
        return self._turn_of(np.column_stack([x * cos - z * sin, y, x * sin + z * cos]))

    def _turn_of(self, chord: Floats) -> Floats:
        across = self._across[0]
        along = np.cross(self._tangent, across)
        return np.unwrap(np.arctan2(np.vecdot(across, chord), np.vecdot(along, chord)))

    def twist_loads(self, weights: Floats) -> Floats:
        """The loads whose work is the sections' twists times weights (sections, states)."""
        across, by_bending = self._across
        forces = np.zeros((len(self.points), 3, weights.shape[1]))
        forces[self.sections.trailing] = across[:, :, None] * weights[:, None]
        forces[self.sections.leading] = -forces[self.sections.trailing]
        loads = self._to_nodes @ forces.reshape(3 * len(forces), -1)
        if not self.slope.any():
            return loads
        moments = np.pad(by_bending, ((0, 0), (3, 0)))[:, :, None] * weights[:, None]
        return loads + self.spread @ moments.reshape(-1, weights.shape[1])

    def tip_movement(self, displacement: Floats) -> Floats:
        """Downstream movement of every point of the tip section."""
        tip = np.flatnonzero(self.sections.owner == len(self.z) - 1)
        return self.movement(displacement, tip)[:, 0]
