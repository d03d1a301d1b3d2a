"""What a small change of a mesh does, worked out on the elements that it touches."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from bt_design.arrays import Flags, Floats, Ints
from bt_design.geometry.mesh import Core, Mesh
from bt_design.structure.body_loads import centrifugal_load
from bt_design.structure.linear import FiniteElementModel, dofs_of, lumped_mass


class MeshChange:
    """A structure and its mesh after a small step. Every result is new minus old."""

    def __init__(self, fem: FiniteElementModel, mesh: Mesh) -> None:
        self._fem, self.mesh, old = fem, mesh, fem.mesh
        shifted = (mesh.nodes != old.nodes).any(axis=1)
        self.moved = bool(shifted.any())
        turned = (mesh.stacks.angles != old.stacks.angles) & (old.stacks.thickness > 0)
        laid = mesh.stacks.thickness != old.stacks.thickness
        touched, self._same_mass = (turned | laid).any(axis=1), not (self.moved or laid.any())
        touched |= mesh.stacks.first_face != old.stacks.first_face
        self.shells = np.flatnonzero(touched | shifted[mesh.quads].any(axis=1))
        solids = _touched_solids(old.core, mesh.core, shifted)
        self._old, self._new = (_part(m, self.shells, kept) for m, kept in zip((old, mesh), solids))
        self._stiffness, self._strain = fem.backend.shell_matrices(self._new, fem.drilling)
        _patch(mesh.stacks, old.stacks, self._new.stacks, self.shells, "stiffness")
        _patch(mesh, old, self._new, self.shells, "frames", "centres")
        self._solids = solids[0]
        core = self._new.core
        self._core = fem.backend.core_matrices(mesh.nodes, core) if core else None

    def work(self, left: Floats, right: Floats) -> Floats:
        """leftᵀ K right, for pairs of columns."""
        old, new, fem = self._old, self._new, self._fem
        total = _work(self._stiffness - fem.matrices[0][self.shells], old.quads, 6, left, right)
        if self._core and new.core:
            total += _work(self._core[0], new.core.hexes, 3, left, right)
        if old.core:
            total -= _work(fem.matrices[1][self._solids], old.core.hexes, 3, left, right)
        return total

    def strains(self, displacement: Floats) -> Floats:
        """The eight strains of every shell."""
        own = _relative(displacement[:, None], self._old.quads, 6)
        change = np.zeros((len(self.mesh.quads), 8))
        change[self.shells] = ((self._strain - self._fem.strain_operator[self.shells]) @ own)[
            ..., 0
        ]
        return change

    def local(self, function: Callable[[Mesh, Floats], float], displacement: Floats) -> float:
        """Of a sum over shells of a function of their six strains."""
        own = _relative(displacement[:, None], self._old.quads, 6)
        old, new = (
            (operator[:, :6] @ own)[:, :, 0]
            for operator in (self._fem.strain_operator[self.shells], self._strain)
        )
        return function(self._new, new) - function(self._old, old)

    @cached_property
    def mass(self) -> Floats:
        """Nodal mass."""
        if self._same_mass:
            return np.zeros(len(self.mesh.nodes))
        before = self._fem.core_volume[self._solids] if self._old.core else None
        return lumped_mass(self._new, self._core[1] if self._core else None) - lumped_mass(
            self._old, before
        )

    def spin_load(self, cone: float) -> Floats:
        """The centrifugal load at 1 rad/s."""
        nodes = self._fem.mesh.nodes
        load = centrifugal_load(self.mass, nodes, cone)
        if self.moved:
            load += centrifugal_load(self._fem.nodal_mass, self.mesh.nodes - nodes, cone)
        return load


def _patch(new: object, old: object, part: object, shells: Ints, *names: str) -> None:
    """Give the new whole some cached properties: the old one's, but for the shells of the part."""
    for name in names:
        values = vars(new)[name] = getattr(old, name).copy()
        values[shells] = getattr(part, name)


def _touched_solids(old: Core | None, new: Core | None, shifted: Flags) -> list[Flags]:
    if (
        old is None or new is None or not np.array_equal(old.hexes, new.hexes)
    ):  # a bond came or went
        return [np.ones(len(core.hexes) if core else 0, bool) for core in (old, new)]
    touched = shifted[old.hexes].any(axis=1) | (old.through != new.through).any(axis=1)
    return 2 * [touched | (old.fill != new.fill) | (old.volume_share != new.volume_share)]


def _part(mesh: Mesh, shells: Ints, solids: Flags) -> Mesh:
    core = None
    if mesh.core and solids.any():
        arrays = ("hexes", "fill", "through", "volume_share")
        core = replace(mesh.core, **{name: getattr(mesh.core, name)[solids] for name in arrays})
    share = np.broadcast_to(mesh.volume_share, len(mesh.quads))[shells]
    stacks = mesh.stacks.subset(shells)
    return Mesh(
        mesh.nodes,
        mesh.quads[shells],
        mesh.inward[shells],
        stacks,
        mesh.fixed,
        core=core,
        volume_share=share,
    )


def _relative(states: Floats, elements: Ints, per_node: int) -> Floats:
    """Element displacements without their common translation, which would only add round-off."""
    own = states.take(dofs_of(elements, per_node), axis=0)
    nodal = own.reshape(*elements.shape, per_node, states.shape[1])
    nodal[:, :, :3] -= nodal[:, :1, :3].copy()
    return own


def _work(matrices: Floats, elements: Ints, per_node: int, left: Floats, right: Floats) -> Floats:
    return np.einsum(
        "eik,eik->k",
        _relative(left, elements, per_node),
        matrices @ _relative(right, elements, per_node),
    )
