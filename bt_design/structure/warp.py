"""The shape that a structure takes when its materials shrink or swell and nothing holds it.

A ply's free strain ε* is the one at which it has no stress. It loads the nodes with ∫ Bᵀ C ε* dV, which
has no resultant. A blade is bolted on after its cure, so the clamp must not resist that load. It is
solved with one node held, and the result is then moved rigidly to sit on the clamp.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from bt_design.arrays import Floats, Ints, skew
from bt_design.composites.material import Material
from bt_design.errors import InputError
from bt_design.geometry.layup import WEB
from bt_design.geometry.mesh import Mesh
from bt_design.structure.elements.core import core_normals, lame
from bt_design.structure.linear import FiniteElementModel
from bt_design.structure.solvers.interface import NotPositiveDefiniteError
from bt_design.structure.solvers.ordering import dissect

FreeStrain = Callable[[Material], tuple[float, float]]  # along the fibres, and across them


@dataclass(frozen=True, eq=False)
class Swollen:
    """A structure with no load on it, and the free strains of its parts."""

    displacement: Floats  # from the shape of the mould
    plies: Floats  # (plies, 2) along the fibres and across them
    solids: Floats  # (solids, 3, 3)

    def times(self, factor: float) -> "Swollen":
        """With that multiple of the free strains."""
        return Swollen(factor * self.displacement, factor * self.plies, factor * self.solids)

    def __add__(self, other: "Swollen") -> "Swollen":
        return Swollen(
            self.displacement + other.displacement,
            self.plies + other.plies,
            self.solids + other.solids,
        )


def swell(fem: FiniteElementModel, causes: Sequence[FreeStrain]) -> list[Swollen]:
    """The state under each of some free strains."""
    mesh = fem.mesh
    plies = [np.array([cause(material) for material in mesh.stacks.materials]) for cause in causes]
    solids = [_in_solids(mesh, cause, own) for cause, own in zip(causes, plies)]
    loads = np.column_stack([_loads(fem, *pair) for pair in zip(plies, solids)])
    roots, free = _roots(fem), np.ones(mesh.fixed.shape, bool)
    area = np.bincount(mesh.quads.ravel(), fem.corner_areas.ravel(), len(mesh.nodes))
    volume = np.bincount(
        mesh.quads.ravel(), (fem.corner_areas * mesh.stacks.depth[:, None]).ravel()
    )
    depth = np.pad(volume, (0, len(area) - len(volume))) / np.maximum(area, 1e-300)
    for _, root in roots:
        free[root[(area * depth**3)[root].argmax()]] = False
    ordering = dissect(fem.dofs, fem.places, free.ravel())
    try:
        moved = (
            fem.backend.solver(ordering, fem.dofs, fem.size).factorise(fem.matrices).solve(loads)
        )
    except NotPositiveDefiniteError:
        raise InputError("cure: the structure does not hold together without its clamp") from None
    moved = moved.reshape(-1, 6, len(causes))
    for part, root in roots:
        rigid = _rigid_motions(mesh.nodes - mesh.nodes[root].mean(axis=0))
        weight = np.repeat(np.column_stack([area * depth, area * depth**3 / 12])[root], 3, axis=1)
        weighted = rigid[root] * weight[:, :, None]
        fit = np.linalg.solve(
            *(np.tensordot(weighted, a[root], ((0, 1),) * 2) for a in (rigid, moved))
        )
        moved[part] -= rigid[part] @ fit
    return [Swollen(*parts) for parts in zip(moved.reshape(fem.size, -1).T.copy(), plies, solids)]


def _rigid_motions(arms: Floats) -> Floats:
    """Each node's six displacements (nodes, 6, 6) per translation and turn about the arms' origin."""
    motions = np.tile(np.eye(6), (len(arms), 1, 1))
    motions[:, :3, 3:] = -skew(arms)
    return motions


def _roots(fem: FiniteElementModel) -> list[tuple[Ints, Ints]]:
    """The nodes of each part that only the clamp joins to the rest, and those of them in the clamp."""
    from scipy.sparse.csgraph import connected_components

    elements = [dofs // 6 for dofs in fem.dofs]
    first = np.concatenate([np.repeat(nodes[:, 0], nodes.shape[1]) for nodes in elements])
    others, count = np.concatenate([nodes.ravel() for nodes in elements]), len(fem.mesh.nodes)
    links = csr_array((np.ones(len(first)), (first, others)), (count, count))
    label, clamped = connected_components(links, directed=False)[1], fem.mesh.fixed[:, 0]
    parts = [np.flatnonzero(label == k) for k in np.intersect1d(label[clamped], label[first])]
    return [(part, part[clamped[part]]) for part in parts]


def _in_solids(mesh: Mesh, cause: FreeStrain, plies: Floats) -> Floats:
    """A solid spans half of each skin too, and those swell through their thickness as across the fibres."""
    if (core := mesh.core) is None:
        return np.zeros((0, 3, 3))
    assert mesh.cell is not None and mesh.region is not None
    skin, width = mesh.region < WEB, int(mesh.cell[:, 1].max()) + 1
    of_shell, of_solid = (cell.astype(int) @ [width, 1] for cell in (mesh.cell[skin], core.cell))
    swelling, depth = (
        np.bincount(of_shell, values[skin])[of_solid]
        for values in (mesh.stacks.thickness @ plies[:, 1], mesh.stacks.depth)
    )
    foam = cause(core.material)[0] if core.material else 0.0
    beyond_foam = (1 - core.fill * bool(core.material)) * (swelling / depth - foam)
    normal = core_normals(mesh.nodes, core)
    return foam * np.eye(3) + beyond_foam[:, None, None] * normal[:, :, None] * normal[:, None]


def _loads(fem: FiniteElementModel, plies: Floats, solids: Floats) -> Floats:
    """An element's strain at its centre is also its mean, so one point gives the integral."""
    mesh = fem.mesh
    loads = fem.strain_loads(mesh.areas[:, None] * mesh.stacks.free_forces(plies))
    if (core := mesh.core) is None:
        return loads
    lam, mu = np.multiply.outer(lame(core.material), core.fill)[..., None, None]
    normal = core_normals(mesh.nodes, core)
    across = normal[:, :, None] * normal[:, None]
    stress = 2 * mu * solids + lam * np.trace(solids, axis1=1, axis2=2)[:, None, None] * np.eye(3)
    stress += (core.through[:, 0] * (solids * across).sum(axis=(1, 2)))[:, None, None] * across
    volume = np.abs(fem.core_volume).sum(axis=1)
    local = np.einsum("e,eij,ejn->eni", volume, stress, fem.core_gradient)
    return loads + np.bincount(fem.dofs[1].ravel(), local.ravel(), fem.size)
