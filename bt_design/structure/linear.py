"""A meshed structure, assembled and factorised once.

Displacements and loads are vectors of six entries a node: translations, then rotations about
the blade's axes. Several states stand side by side as columns.
"""

from functools import cached_property, partial

import numpy as np

from bt_design.arrays import Floats, Ints
from bt_design.compiled import both
from bt_design.errors import InputError
from bt_design.geometry.layup import WEB
from bt_design.geometry.mesh import Core, Mesh
from bt_design.memo import remembered_last
from bt_design.structure.backends import Backend, BackendName, backend_named
from bt_design.structure.elements.shape_functions import HEX_VALUES
from bt_design.structure.elements.shell import DRILLING, corner_areas
from bt_design.structure.solvers.interface import Factors, NotPositiveDefiniteError, moves_freely
from bt_design.structure.solvers.ordering import remembered_order
from bt_design.structure.solvers.root_springs import SprungFactors, turning


def dofs_of(elements: Ints, per_node: int) -> Ints:
    """The degrees of freedom of elements that use the first `per_node` of each node's six."""
    return (6 * elements[:, :, None] + np.arange(per_node)).reshape(
        -1, per_node * elements.shape[1]
    )


class FiniteElementModel:
    """The linear elastic model of a mesh. `matrices` and `dofs` list shells, then any solids.

    Every element matrix comes from `backend`, and every system of equations goes to `solver`.
    """

    def __init__(
        self, mesh: Mesh, drilling: float = DRILLING, backend: BackendName = "compiled"
    ) -> None:
        self.mesh, self.drilling, self.backend = mesh, drilling, backend_named(backend)
        self.dofs = [dofs_of(mesh.quads, 6), *([dofs_of(mesh.core.hexes, 3)] if mesh.core else [])]
        self.places = _places(mesh)
        order = partial(remembered_order, self.dofs, self.places, ~mesh.fixed.ravel())
        self.matrices, self.ordering = both(self._elements, order, len(mesh.quads) > 2000)
        self.size = mesh.fixed.size
        self.solver = self.backend.solver(self.ordering, self.dofs, self.size)

    def _elements(self) -> list[Floats]:
        mesh, backend = self.mesh, self.backend
        stiffness, self.strain_operator = backend.shell_matrices(mesh, self.drilling)
        if mesh.core is None:
            return [stiffness]
        solids, self.core_volume, self.core_gradient = _core_matrices(
            backend, mesh.nodes, mesh.core
        )
        _check_solids(mesh, self.core_volume)
        return [stiffness, solids]

    @cached_property
    def factors(self) -> Factors:
        """The factorised stiffness."""
        try:
            clamped = self.solver.factorise(self.matrices)
            if self.mesh.cell is None:  # only a user's own mesh can hold a hinge
                own = np.einsum("eii->ei", self.matrices[0])
                diagonal = np.bincount(self.dofs[0].ravel(), own.ravel(), self.size)
                if moves_freely(diagonal, clamped.solve, self.internal_forces):
                    raise NotPositiveDefiniteError
        except NotPositiveDefiniteError:
            raise InputError(
                "the structure is not held: a part is loose from the clamp, or so thin or soft "
                "beside the rest that its stiffness is lost to round-off"
            ) from None
        if (compliance := self.mesh.root_compliance) is None:
            return clamped
        rigid, springs = (
            turning(self.mesh.nodes - self.root, compliance),
            compliance[compliance > 0],
        )
        free = ~self.mesh.fixed.ravel()
        return SprungFactors(clamped, self.internal_forces, free, rigid, np.diag(1 / springs))

    @property
    def root(self) -> Floats:
        """The point about which the clamp turns on any springs."""
        assert self.mesh.sections is not None
        return self.mesh.sections.origin[0]

    def tangent_factors(self, tangents: list[Floats], moved: Floats) -> Factors | None:
        """Those of a tangent stiffness with any root springs, or None if it is not positive."""
        try:
            clamped = self.solver.factorise(tangents)
        except NotPositiveDefiniteError:
            return None
        if (compliance := self.mesh.root_compliance) is None:
            return clamped
        rigid = turning(self.mesh.nodes + moved - self.root, compliance)
        multiply, free = partial(self.internal_forces, matrices=tangents), ~self.mesh.fixed.ravel()
        sprung = SprungFactors.of_tangent(
            clamped, multiply, free, rigid, 1 / compliance[compliance > 0]
        )
        return sprung if sprung.is_positive else None

    def solve(self, loads: Floats) -> Floats:
        """Displacements under loads."""
        return self.factors.solve(loads)

    def strains(self, displacement: Floats, rows: int = 6) -> Floats:
        """Laminate strains at element centres, (elements, rows), with any states last."""
        states = np.ascontiguousarray(displacement.reshape(self.size, -1))
        result = self.backend.apply_operator(self.strain_operator, self.dofs[0], states, rows)
        return result.reshape(len(result), rows, *displacement.shape[1:])

    def strain_loads(self, weights: Floats) -> Floats:
        """The transpose of `strains`: nodal loads for weights (elements, 6 or 8)."""
        local = weights[:, None] @ self.strain_operator[:, : weights.shape[1]]
        return np.bincount(self.dofs[0].ravel(), local.ravel(), self.size)

    def internal_forces(self, displacement: Floats, matrices: list[Floats] | None = None) -> Floats:
        """K u, with its own matrices or others. At a support it is the reaction plus any load there."""
        forces = np.zeros(self.size)
        for stiffness, dofs in zip(matrices or self.matrices, self.dofs):
            local = stiffness @ displacement[dofs][:, :, None]
            forces += np.bincount(dofs.ravel(), local.ravel(), self.size)
        return forces

    @cached_property
    def corner_areas(self) -> Floats:
        """The area that each corner of each shell stands for."""
        return corner_areas(self.mesh)

    def by_element(self, displacement: Floats) -> list[Floats]:
        """Each element's own displacements, for shells and then solids."""
        return [displacement.take(dofs, axis=0) for dofs in self.dofs]

    def shell_strains(self, by_element: list[Floats], rows: int = 8) -> Floats:
        """The first of each shell's eight laminate strains."""
        return (self.strain_operator[:, :rows] @ by_element[0][:, :, None])[..., 0]

    @cached_property
    def nodal_mass(self) -> Floats:
        """Mass lumped at the nodes."""
        return lumped_mass(self.mesh, self.core_volume if self.mesh.core else None)


@remembered_last
def _core_matrices(backend: Backend, nodes: Floats, core: Core) -> tuple[Floats, Floats, Floats]:
    return backend.core_matrices(nodes, core)


def _places(mesh: Mesh) -> list[Floats]:
    """Where each kind of element lies, to guide the solver's ordering: by row, column and skin if known."""
    if mesh.cell is None:
        return [mesh.centres]
    if mesh.region is None:
        return [mesh.cell, *([mesh.core.cell] if mesh.core else [])]
    shells = np.column_stack([mesh.cell, np.where(mesh.region < WEB, mesh.region, 0.5)])
    return [
        shells,
        *([np.pad(mesh.core.cell, ((0, 0), (0, 1)), constant_values=0.5)] if mesh.core else []),
    ]


def lumped_mass(mesh: Mesh, core_volume: Floats | None) -> Floats:
    """The mass of a mesh at its nodes, given its solids' volumes at their Gauss points."""
    shares = corner_areas(mesh) * (mesh.stacks.inertia(0) * mesh.volume_share)[:, None]
    mass: Floats = np.bincount(mesh.quads.ravel(), shares.ravel(), len(mesh.nodes))
    if mesh.core and mesh.core.material and core_volume is not None:
        density = mesh.core.volume_share * (mesh.core.material.density or 0.0)
        shares = density[:, None] * (np.abs(core_volume) @ HEX_VALUES)
        mass = mass + np.bincount(mesh.core.hexes.ravel(), shares.ravel(), len(mesh.nodes))
    return sum((line.density * line.volume for line in mesh.bond_lines), mass)


def _check_solids(mesh: Mesh, volume: Floats) -> None:
    """Refuse foam that is inside out, as the twist between two sections can make it.

    Where the skins touch at a cusp, a solid has next to no height, and ties them whichever way up it is.
    """
    assert mesh.core is not None
    inverted = ~(volume.sum(axis=1) > 0) & (mesh.core.fill > 0.5) & bool(mesh.core.material)
    inverted |= ~np.isfinite(volume).all(axis=1) | ~volume.all(axis=1)
    if inverted.any():
        radius = mesh.nodes[mesh.core.hexes[inverted.argmax()], 2].mean()
        part = "core's elements" if mesh.core.material else "elements that join the skins"
        raise InputError(
            f"the {part} turn inside out at r = {radius:.4g} m, where the section "
            "changes quickly; raise mesh.spanwise"
        )
